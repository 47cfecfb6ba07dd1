//! The error of a series that has no solution to be held against, from its last terms and its residual.
//!
//! The next term is about the integral of the residual, and the terms are taken to go on shrinking as they have.

use homotopia_algebra::Scalar;
use homotopia_method::Point;
use homotopia_question::{Quantity, abscissa};
use homotopia_solution::Measure;
use homotopia_syntax::{Choice, Note, Result, message};

use crate::accuracy::{THREE_DIGITS, rounded};
use crate::{Approximation, Judge};

/// Terms that shrink by less than this over two orders are taken not to shrink.
const STALLED: f64 = 0.999;

/// Terms below this share of a value may fail to shrink by chance. They are taken to go on for so many orders.
const TINY: f64 = 1e-8;
const STALLED_ORDERS: f64 = 20.0;

/// Changes below this share of a value are the rounding of doubles.
const NOISE: f64 = 1e-15;

/// For each point, a number for each quantity.
type Rows = Vec<Vec<f64>>;

/// What the last four orders added to one value, in two pairs, since every other term may vanish.
#[derive(Clone, Copy)]
struct Changes {
    last: f64,
    before: f64,
}

impl Changes {
    /// The ratio by which the terms shrink in two orders. Where nothing came before, they say nothing.
    fn ratio(self, value: f64) -> f64 {
        if self.before == 0.0 || self.last <= NOISE * value.abs() { 0.0 } else { self.last / self.before }
    }
}

impl Approximation {
    /// The same, `steps` orders or degrees earlier. Before the guess there is none.
    fn earlier(&self, steps: usize) -> Option<Self> {
        match self {
            Self::Sum(order) => order.checked_sub(steps).map(Self::Sum),
            Self::Pade(degree) => degree.checked_sub(steps).map(Self::Pade),
            Self::Stages(_) => None,
        }
    }
}

impl Judge<'_> {
    fn doubles(&self, approximation: &Approximation, quantities: &[Quantity], points: &[Point]) -> Result<Rows> {
        Ok(approximation.rough_values(self.posed, quantities, points)?.in_doubles())
    }

    /// For each point and place, the size of the next term relative to its unknown: at most N t^μ over the factor in L.
    fn next_terms(&self, points: &[Point]) -> Result<Rows> {
        let (posed, problem) = (self.posed, self.posed.problem());
        let start = problem.domain().start();
        let halfway = |point: &Point| match point {
            Point::Finite(t) => Point::Finite(&(t + start) * &Scalar::ratio(1, 2)),
            Point::Infinity => Point::Infinity,
        };
        let mut residuals = self.posed.residuals();
        residuals.iter_mut().enumerate().for_each(|(k, own)| own.term = problem.over_leading_factor(k, &own.term));
        let residuals = posed.at_each_place(&residuals)?;
        let at_ends = self.doubles(self.approximation, &residuals, points)?;
        let inside = self.doubles(self.approximation, &residuals, &Vec::from_iter(points.iter().map(halfway)))?;
        let mut rows = Vec::new();
        for ((point, ends), inside) in points.iter().zip(&at_ends).zip(&inside) {
            let length = (abscissa(point) - start.estimate()).abs();
            let orders = problem.equations.iter().map(|equation| equation.order.value.estimate()).cycle();
            let size = |((end, middle), order): ((&f64, &f64), f64)| match length {
                0.0 => 0.0,
                _ if end.is_nan() => f64::INFINITY,
                _ => end.abs().max(middle.abs()) * length.powf(order),
            };
            rows.push(ends.iter().zip(inside).zip(orders).map(size).collect());
        }
        Ok(rows)
    }

    /// For each point and quantity, its value and the estimate of its error.
    fn estimates(&self, points: &[Point]) -> Result<Vec<Vec<(f64, f64)>>> {
        let zeros = vec![vec![0.0; self.quantities.len()]; points.len()];
        let sum = |steps: usize| {
            self.approximation
                .earlier(steps)
                .map_or(Ok(zeros.clone()), |own| self.doubles(&own, self.quantities, points))
        };
        let sums: Vec<Rows> = (0..5).map(sum).collect::<Result<_>>()?;
        let next = self.next_terms(points)?;
        let (places, unknowns) = (self.posed.place_count(), self.posed.problem().equations.len());
        // A lone number is taken at the place in the middle.
        let place_of = |column: usize| column.checked_div(self.quantities.len() / places).unwrap_or(places / 2);
        let of_entry = |row: usize, column: usize| {
            let change = |steps: usize| (sums[steps][row][column] - sums[steps + 1][row][column]).abs();
            let (value, changes) =
                (sums[0][row][column], Changes { last: change(0) + change(1), before: change(2) + change(3) });
            let of_place = &next[row][place_of(column) * unknowns..][..unknowns];
            let operands = self.posed.in_unknowns(&self.quantities[column].term);
            let held = operands.operands().into_iter().chain(operands.point_values().into_iter().map(|(u, _)| u));
            let next = held.filter_map(|u| u.unknown.as_function()).map(|k| of_place[k]).fold(0.0, f64::max);
            let is_solved = of_place.iter().all(|size| *size == 0.0);
            let error = match changes.ratio(value) {
                _ if is_solved => 0.0,
                ratio if ratio < STALLED => (changes.last * ratio / (1.0 - ratio)).max(next / (1.0 - ratio.sqrt())),
                _ if changes.last.max(next) <= TINY * value.abs() => STALLED_ORDERS * changes.last.max(next),
                _ => f64::INFINITY,
            };
            (value, error)
        };
        Ok((0..points.len())
            .map(|row| (0..self.quantities.len()).map(|column| of_entry(row, column)).collect())
            .collect())
    }

    /// The verdict on the values at `points`, by the estimate alone.
    pub(crate) fn estimated(&self, points: &[Point]) -> Result<Note> {
        let fixed = self.quantities.iter().flat_map(|own| own.term.point_values()).map(|(_, point)| point.clone());
        let times = if self.points.is_none() { fixed.collect() } else { points.to_vec() };
        let times = if times.is_empty() { points } else { &times };
        let rows = self.estimates(times)?;
        let scales = self.column_scales(|column| rows.iter().map(|row| row[column].0.abs()).fold(0.0, f64::max));
        let mut errors = Vec::new();
        for (row, entries) in rows.iter().enumerate() {
            for (column, &(value, error)) in entries.iter().enumerate().filter(|(_, (value, _))| !value.is_nan()) {
                let size = if self.measure == Measure::Value && value != 0.0 { value.abs() } else { scales[column] };
                errors.push((row, column, if error == 0.0 { 0.0 } else { error / size }));
            }
        }
        let (subject, worst) =
            (self.subject(), errors.iter().copied().max_by(|a, b| a.2.total_cmp(&b.2)).unwrap_or_default());
        let (row, column, most) = worst;
        if most <= THREE_DIGITS && self.posed.may_miss_a_condition() {
            return Ok(Note::warning(format!(
                "the terms of {subject} die out, but that does not bring it near a solution with the conditions in space"
            )));
        }
        if most <= THREE_DIGITS {
            let (size, relative) = (rounded(most.max(NOISE), 1), self.reference_size());
            return Ok(Note::info(format!(
                "by its last terms and its residual, {subject} is within about {size} of the solution, relative to \
                 {relative}; that is an estimate, and `exact[u] = ...` gives a comparison"
            )));
        }
        let all = self.place(times, errors.iter().filter(|own| own.2 > THREE_DIGITS).map(|own| own.0).collect());
        let own = Some(self.place(times, vec![row])).filter(|own| *own != all).unwrap_or_default();
        let label = self.label(column);
        let sign = match most.is_finite() && most < 1.0 {
            true => format!(
                "by its last terms and its residual, the relative error of {label}{own} is about {}",
                rounded(most, 1)
            ),
            false => format!("{label}{own} may be wholly wrong, since its terms do not die out"),
        };
        let text = format!(
            "{subject} may have fewer than three digits right{all}: {sign}. Try a shorter time, a higher order or "
        );
        Ok(Note::warning(message![text, Choice::Pade]))
    }
}
