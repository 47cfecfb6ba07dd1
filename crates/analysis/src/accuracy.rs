//! Says how far the values of a series are from those of the solution.

use homotopia_method::Point;
use homotopia_notation::Decimal;
use homotopia_question::{Quantity, Reference, Values, listed, point_as_given};
use homotopia_solution::{Effort, Goal, Measure};
use homotopia_syntax::{Choice, Diagnostic, ErrorKind, Note, Result, message};

use crate::{Approximation, Estimate, Posed};

/// A value whose relative error is below this has three digits right.
pub(crate) const THREE_DIGITS: f64 = 5e-4;
/// Half a unit in the third digit of a number from 1 to 10.
const HALF_UNIT: f64 = 5e-3;
/// The solution is solved to this many digits of each column, and in a table to this many of each value.
const COLUMN_DIGITS: usize = 10;
const VALUE_DIGITS: usize = 4;
/// Of more points than this, only so many are judged.
const MAX_POINTS: usize = 400;

/// Holds an approximation against the solution.
pub struct Judge<'a> {
    /// The problem, with every value known.
    pub posed: &'a Posed,
    /// What stands for the solution.
    pub approximation: &'a Approximation,
    /// What is judged.
    pub quantities: &'a [Quantity],
    /// Where, unless each quantity is one number.
    pub points: Option<&'a [Point]>,
    /// What an error is measured against.
    pub measure: Measure,
    /// What the note says of the series beside its order, such as ` at hbar = -0.8`.
    pub qualifier: &'a str,
}

/// One value of the series beside the solution's.
struct Pair {
    row: usize,
    column: usize,
    series: f64,
    solution: f64,
    /// The least and the most that its relative error can be.
    least: f64,
    most: f64,
    /// The relative error of half a unit in the third digit of what it is measured against.
    allowed: f64,
    /// Whether the solution is zero where it should give the size.
    is_of_zero: bool,
}

pub(crate) fn rounded(x: f64, digits: usize) -> String {
    if x.is_finite() {
        Decimal::of_float(&rug::Float::with_val(53, x), digits).to_string()
    } else {
        "no value".to_owned()
    }
}

/// All of `items`, or of many some at equal steps back from the last.
fn thinned<T: Clone>(items: &[T]) -> Vec<T> {
    let step = items.len().div_ceil(MAX_POINTS);
    items.iter().skip((items.len() - 1) % step).step_by(step).cloned().collect()
}

impl Judge<'_> {
    /// Reviews the notes of `values`, which are those of this approximation.
    pub fn review_values(&self, values: &mut Values) {
        let rows: Vec<Vec<f64>> = values.rows.iter().map(|row| row.iter().map(Decimal::to_f64).collect()).collect();
        let known = (values.digits >= COLUMN_DIGITS).then_some(rows.as_slice());
        values.notes = self.review(std::mem::take(&mut values.notes), known);
    }

    /// The points that are judged.
    fn sampled(&self) -> Vec<Point> {
        self.points.map_or_else(|| vec![Point::Finite(self.posed.problem().domain().start().clone())], thinned)
    }

    fn solution(&self, points: &[Point]) -> Result<Vec<Vec<Estimate>>> {
        let goal = Goal { digits: COLUMN_DIGITS, measure: Measure::Column, effort: Effort::Brief };
        let rows = self.posed.numerical(self.quantities, points, goal)?;
        let is_vague = |own: &Estimate| own.value != 0.0 && own.accuracy > 0.1 * THREE_DIGITS * own.value.abs();
        if self.measure == Measure::Column || !rows.iter().flatten().any(is_vague) {
            return Ok(rows);
        }
        self.posed.numerical(self.quantities, points, Goal { digits: VALUE_DIGITS, measure: Measure::Value, ..goal })
    }

    /// For each column, the `largest` value of its quantity at any place, or 1 if that is zero.
    pub(crate) fn column_scales(&self, largest: impl Fn(usize) -> f64) -> Vec<f64> {
        let (count, width) =
            (self.quantities.len(), self.quantities.len() / self.posed.place_count().min(self.quantities.len()));
        let of_quantity =
            |first: usize| Some((first..count).step_by(width).map(&largest).fold(0.0, f64::max)).filter(|x| *x > 0.0);
        (0..width).map(|first| of_quantity(first).unwrap_or(1.0)).collect::<Vec<f64>>().repeat(count / width)
    }

    /// The quantity of a column, with its place if there are several.
    pub(crate) fn label(&self, column: usize) -> String {
        let (label, width) = (&self.quantities[column].label, self.quantities.len() / self.posed.place_count());
        let place = column.checked_div(width).and_then(|k| self.posed.place_in_words(k));
        place.map_or_else(|| label.to_string(), |place| format!("{label} ({place})"))
    }

    /// What an error is relative to, in words.
    pub(crate) fn reference_size(&self) -> &'static str {
        if self.measure == Measure::Value { "each value" } else { "the largest value of each quantity" }
    }

    /// How the errors of `pairs` are measured. No relative error exists where the series misses a zero.
    fn measure_in_words(&self, pairs: &[Pair]) -> String {
        let relative = format!("relative to {}", self.reference_size());
        if pairs.iter().all(|pair| !pair.is_of_zero || pair.least <= 0.0) {
            relative
        } else if pairs.iter().all(|pair| pair.is_of_zero) {
            "which cannot be told from zero there".to_owned()
        } else {
            format!("{relative}, or at a zero to the largest value of its quantity, and with none to 1")
        }
    }

    fn pairs(&self, series: &[Vec<f64>], solution: &[Vec<Estimate>]) -> Vec<Pair> {
        let settled = |own: &Estimate| (own.value.abs() > 100.0 * own.accuracy).then(|| own.value.abs());
        let scales =
            self.column_scales(|column| solution.iter().filter_map(|row| settled(&row[column])).fold(0.0, f64::max));
        let mut pairs = Vec::new();
        for (column, largest) in scales.into_iter().enumerate() {
            let is_all_zero = solution.iter().all(|row| settled(&row[column]).is_none());
            for (row, (series, own)) in series.iter().zip(solution).map(|(a, b)| (a[column], b[column])).enumerate() {
                // A zero has no digits of its own.
                let size = settled(&own).filter(|_| self.measure == Measure::Value).unwrap_or(largest);
                let (least, most) = match (series - own.value).abs() {
                    _ if !series.is_finite() && own.value.is_nan() => continue,
                    error if error.is_nan() => (f64::INFINITY, f64::INFINITY),
                    error => ((error - own.accuracy) / size, (error + own.accuracy) / size),
                };
                let allowed = HALF_UNIT * 10_f64.powf(size.log10().floor()) / size;
                let is_of_zero = match self.measure {
                    Measure::Value => settled(&own).is_none(),
                    Measure::Column => is_all_zero && self.posed.place_count() == 1,
                };
                pairs.push(Pair { row, column, series, solution: own.value, least, most, allowed, is_of_zero });
            }
        }
        pairs
    }

    /// ` at t = 1, 2, 3`, for these `rows` of `points`.
    pub(crate) fn place(&self, points: &[Point], mut rows: Vec<usize>) -> String {
        rows.sort_unstable();
        rows.dedup();
        let shown: Vec<String> = rows.iter().map(|&row| point_as_given(&points[row], 4).to_string()).collect();
        let variable = self.posed.problem().variable();
        match (self.points, self.measure, shown.as_slice()) {
            (None, ..) => String::new(),
            (_, Measure::Column, [first, .., last]) => format!(" between {variable} = {first} and {last}"),
            _ => format!(" at {variable} = {}", listed(&shown)),
        }
    }

    pub(crate) fn subject(&self) -> String {
        match self.approximation {
            Approximation::Sum(order) => format!("the series of order {order}{}", self.qualifier),
            other => format!("{other}{}", self.qualifier),
        }
    }

    fn verdict(&self, points: &[Point], pairs: &[Pair]) -> Note {
        let (subject, wrong): (_, Vec<&Pair>) =
            (self.subject(), pairs.iter().filter(|pair| pair.least > pair.allowed).collect());
        if let Some(worst) = wrong.iter().max_by(|a, b| a.least.total_cmp(&b.least)) {
            let all = self.place(points, wrong.iter().map(|pair| pair.row).collect());
            let own = Some(self.place(points, vec![worst.row])).filter(|own| *own != all).unwrap_or_default();
            let (label, series, solution) =
                (self.label(worst.column), rounded(worst.series, 4), rounded(worst.solution, 4));
            let text = format!(
                "{subject} has fewer than three digits right{all}: it gives {series} for {label}{own}, where the solution \
                 has {solution}. "
            );
            return Note::warning(match self.posed.reference() {
                Reference::Numerical => message![text, "For the solution, use ", Choice::Solve],
                Reference::Exact => message![text, "Try a shorter time, a higher order or ", Choice::Pade],
            });
        }
        let most = pairs.iter().map(|pair| pair.most).fold(1e-15, f64::max);
        let relative = self.measure_in_words(pairs);
        let exact = if self.posed.reference() == Reference::Exact { "exact " } else { "" };
        let share =
            self.points.filter(|all| all.len() > points.len()).map(|_| format!(" at {} of the points", points.len()));
        match pairs.iter().all(|pair| pair.most <= 2.0 * pair.allowed) {
            true => Note::info(format!(
                "{subject} is within {} of the {exact}solution{}, {relative}",
                rounded(1.5 * most, 1),
                share.unwrap_or_default()
            )),
            false => {
                Note::warning(format!("{subject} could not be checked, since the solution is too sensitive there"))
            }
        }
    }

    fn unchecked(&self, error: &Diagnostic) -> Note {
        let text = message![format!("{} could not be checked, since ", self.subject()), error.message()];
        match error.kind() {
            ErrorKind::NoConvergence | ErrorKind::Undefined | ErrorKind::Limit => Note::warning(text),
            _ => Note::info(text),
        }
    }

    /// The `notes` of the approximation, with how far it is from the solution. Stages have a check of their own.
    ///
    /// A warning that its terms grow is dropped where the values prove to be right.
    /// `known` are its values at the points, if they have been computed to enough digits.
    pub(crate) fn review(&self, mut notes: Vec<Note>, known: Option<&[Vec<f64>]>) -> Vec<Note> {
        if matches!(self.approximation, Approximation::Stages(_)) {
            return notes;
        }
        let points = self.sampled();
        if let Some(Err(remark)) = self.posed.exact_solution() {
            let verdict = self.estimated(&points).unwrap_or_else(|error| self.unchecked(&error));
            return remark.iter().cloned().chain([verdict]).collect();
        }
        let judged = self.solution(&points).and_then(|solution| {
            let series = match known {
                Some(rows) => thinned(rows),
                None => self.approximation.rough_values(self.posed, self.quantities, &points)?.in_doubles(),
            };
            Ok(self.verdict(&points, &self.pairs(&series, &solution)))
        });
        match judged {
            Ok(note) if !note.is_warning() => notes = vec![note],
            Ok(note) => notes.insert(0, note),
            Err(error) => notes.insert(0, self.unchecked(&error)),
        }
        notes
    }
}
