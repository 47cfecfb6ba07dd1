//! A series beside the numerical solution.

use homotopia_method::Point;
use homotopia_question::{Interval, Quantity, Reference, Values, abscissa};
use homotopia_solution::{Effort, Goal, Measure};
use homotopia_syntax::{Note, Result};

use crate::{Approximation, Estimate, Posed};

/// The interval is searched for its first large error in this many steps, and that step again in as many.
const STEPS: usize = 400;

/// That step is searched at most this often.
const MAX_SEARCHES: usize = 3;

/// The numerical solution is solved to this many digits.
const DIGITS: usize = 13;

/// How far along an interval a series is within a tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    /// Not even at its start.
    Nowhere,
    /// From its start to this point.
    UpTo(f64),
    /// On all of it.
    Everywhere,
}

/// What a comparison is asked for.
pub struct ComparisonRequest<'a> {
    /// What stands for the solution.
    pub approximation: &'a Approximation,
    /// What is compared.
    pub quantities: &'a [Quantity],
    /// Where the error is searched.
    pub interval: &'a Interval,
    /// The points of the table.
    pub points: &'a [Point],
    /// The error that is allowed: relative, or absolute for values below 1.
    pub tolerance: f64,
    /// The digits in the table.
    pub digits: usize,
}

/// A series and a numerical solution at some points, and their distance on an interval.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The series at the points.
    pub series: Values,
    /// What it is held against.
    pub reference: Reference,
    /// For each point, the numerical value of each quantity.
    pub numerical: Vec<Vec<Estimate>>,
    /// For each point, the distance between the two.
    pub errors: Vec<Vec<Estimate>>,
    /// For each quantity, an estimate of the numerical solution's largest error.
    pub accuracy: Vec<f64>,
    /// The interval.
    pub interval: Interval,
    /// For each quantity, its largest error on the interval.
    pub largest_errors: Vec<Estimate>,
    /// The tolerance, unless it is finer than the numerical solution, whose accuracy then takes its place.
    pub tolerance: Option<f64>,
    /// How far the series is within that.
    pub reach: Reach,
    /// What calls for care.
    pub notes: Vec<Note>,
}

/// The series and the numerical solution at some points, in double precision.
pub(crate) struct SideBySide {
    /// For each point, the value of each quantity.
    series: Vec<Vec<f64>>,
    numerical: Vec<Vec<Estimate>>,
    pub notes: Vec<Note>,
}

/// What an error in `value` is measured against.
fn scale(value: f64) -> f64 {
    value.abs().max(1.0)
}

impl SideBySide {
    pub fn new(
        posed: &Posed,
        approximation: &Approximation,
        quantities: &[Quantity],
        points: &[Point],
    ) -> Result<Self> {
        let numerical = posed.numerical(quantities, points, Comparison::GOAL)?;
        let values = approximation.rough_values(posed, quantities, points)?;
        Ok(Self { series: values.in_doubles(), numerical, notes: values.notes })
    }

    /// The error of each quantity at a point. It is NaN where either side has no value.
    pub fn errors(&self, point: usize) -> Vec<Estimate> {
        let error = |(series, own): (&f64, &Estimate)| Estimate { value: (series - own.value).abs(), ..*own };
        self.series[point].iter().zip(&self.numerical[point]).map(error).collect()
    }

    /// Whether each error at a point is within the tolerance, or within what the numerical solution resolves there.
    fn agrees_at(&self, point: usize, tolerance: f64) -> bool {
        let allowed = self.numerical[point].iter().map(|own| (tolerance * scale(own.value)).max(own.accuracy));
        self.errors(point).iter().zip(allowed).all(|(error, allowed)| error.value.is_finite() && error.value <= allowed)
    }

    /// Whether the numerical solution is within the tolerance at a point.
    fn resolves(&self, point: usize, tolerance: f64) -> bool {
        self.numerical[point].iter().all(|own| own.accuracy <= tolerance * scale(own.value))
    }

    /// The largest error of quantity j at the first `count` points. One that does not exist counts as the largest.
    fn largest_error(&self, j: usize, count: usize) -> Estimate {
        let at = |k: usize| self.errors(k)[j];
        let bound = |error: &Estimate| (error.value + error.accuracy).abs();
        (1..count).map(at).fold(at(0), |a, b| std::cmp::max_by(a, b, |a, b| bound(a).total_cmp(&bound(b))))
    }
}

impl Comparison {
    /// What a comparison asks of the numerical solution.
    pub const GOAL: Goal = Goal { digits: DIGITS, measure: Measure::Column, effort: Effort::Full };

    /// The points at which a comparison needs the numerical solution: a grid on `interval`, and then `points`.
    pub fn sampled_points(interval: &Interval, points: &[Point]) -> Result<Vec<Point>> {
        Ok([&interval.grid(STEPS)?, points].concat())
    }

    /// Compares the series of `posed` with its numerical solution.
    pub fn new(posed: &Posed, request: &ComparisonRequest<'_>) -> Result<Self> {
        let ComparisonRequest { approximation, quantities, interval, points, tolerance, digits } = *request;
        let sampled = Self::sampled_points(interval, points)?;
        let all = SideBySide::new(posed, approximation, quantities, &sampled)?;
        let series = approximation.values(posed, quantities, Some(points), digits)?;

        let agreeing = (0..=STEPS).take_while(|&k| all.agrees_at(k, tolerance)).count();
        let reach = match agreeing {
            0 => Reach::Nowhere,
            k @ ..=STEPS => Reach::UpTo(last_good_point(posed, request, &sampled[k - 1], &sampled[k])?),
            _ => Reach::Everywhere,
        };
        let mut notes = all.notes.clone();
        let resolves = (0..agreeing).all(|k| all.resolves(k, tolerance));
        if !resolves {
            notes.push(Note::warning(
                "the tolerance is finer than the numerical solution, so only its accuracy could be checked",
            ));
        }
        let table = sampled.len() - points.len()..sampled.len();
        let grid = posed.grid();
        let series = grid.tabulated(series);
        // The columns that hold quantity j, of which a PDE has one for each place.
        let columns = |j: usize| (j..quantities.len()).step_by(series.labels.len());
        let largest_error = |j: usize| {
            let errors = columns(j).map(|column| all.largest_error(column, STEPS + 1));
            errors.reduce(|a, b| if b.value.is_nan() || b.value > a.value { b } else { a }).expect("there is a place")
        };
        let accuracy =
            |j: usize| all.numerical.iter().flat_map(|row| columns(j).map(|k| row[k].accuracy)).fold(0.0, f64::max);
        Ok(Self {
            reference: posed.reference(),
            numerical: grid.stacked(&all.numerical[table.clone()]),
            errors: grid.stacked(&Vec::from_iter(table.map(|k| all.errors(k)))),
            largest_errors: (0..series.labels.len()).map(largest_error).collect(),
            accuracy: (0..series.labels.len()).map(accuracy).collect(),
            series,
            interval: interval.clone(),
            tolerance: resolves.then_some(tolerance),
            reach,
            notes,
        })
    }
}

/// Searches the step from a `good` point to a `bad` one, until the point where the agreement ends has four digits.
fn last_good_point(posed: &Posed, request: &ComparisonRequest<'_>, good: &Point, bad: &Point) -> Result<f64> {
    let (mut good, mut bad) = (good.clone(), bad.clone());
    for _ in 0..MAX_SEARCHES {
        let Point::Finite(start) = good.clone() else { break };
        let fine = Interval::new(start, bad).grid(STEPS)?;
        let all = SideBySide::new(posed, request.approximation, request.quantities, &fine)?;
        let failure = (1..=STEPS).find(|&k| !all.agrees_at(k, request.tolerance)).unwrap_or(STEPS);
        (good, bad) = (fine[failure - 1].clone(), fine[failure].clone());
        if abscissa(&bad) - abscissa(&good) <= 1e-4 * abscissa(&good).abs() {
            break;
        }
    }
    Ok(abscissa(&good))
}
