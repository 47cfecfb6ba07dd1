//! A comparison, with no digit that the numerical solution does not support.

use homotopia_analysis::{Comparison, Estimate, Reach};
use homotopia_notation::{Decimal, Formula};
use homotopia_question::Reference;

use super::values::{place_cells, place_headings};
use super::{Cell, Table, rounded};

/// An error to the digits that its accuracy supports, or a bound on it.
fn error_cell(Estimate { value: error, accuracy }: Estimate) -> Cell {
    match error / accuracy {
        _ if error == 0.0 && accuracy <= f64::MIN_POSITIVE => Cell::Number(Decimal::zero()),
        ratio if ratio >= 10.0 && error.is_finite() => Cell::Number(rounded(error, (ratio.log10() as usize).min(3))),
        ratio if ratio < 10.0 => Cell::Text(format!("<{}", rounded(1.5 * (error + accuracy), 1))),
        _ => Cell::text("none"),
    }
}

/// A numerical value to at most `digits` digits.
fn numerical_cell(Estimate { value, accuracy }: Estimate, digits: usize) -> Cell {
    match (value.abs().log10().floor() - accuracy.log10().ceil()) as isize {
        _ if !value.is_finite() => Cell::text("none"),
        ..=0 => error_cell(Estimate { value: value.abs(), accuracy }),
        supported => Cell::Number(rounded(value, digits.min(supported as usize))),
    }
}

fn findings(comparison: &Comparison) -> Vec<String> {
    let Comparison { series, accuracy, interval, largest_errors, .. } = comparison;
    let worst_accuracy = rounded(accuracy.iter().copied().fold(0.0, f64::max), 1);
    let largest = |(j, label): (usize, _)| match largest_errors[j] {
        error if error.value.is_finite() => format!("{} in {label}", error_cell(error)),
        _ => format!("unbounded in {label}"),
    };
    let largest: Vec<String> = series.labels.iter().enumerate().map(largest).collect();
    let within = match comparison.tolerance {
        Some(tolerance) => {
            format!("within {} (relative, or absolute for values below 1)", rounded(tolerance, 3).trimmed())
        }
        None => "within the accuracy of the numerical solution".to_owned(),
    };
    let reach = match comparison.reach {
        Reach::Everywhere => format!("The series is {within} on all of {interval}."),
        Reach::UpTo(end) => format!("The series is {within} up to {} = {}.", series.variable, rounded(end, 3)),
        Reach::Nowhere => format!("The series is not {within} even at the start of {interval}."),
    };
    let origin = match comparison.reference {
        Reference::Numerical => {
            format!(
                "The numerical solution is by collocation at two resolutions, and accurate to about {worst_accuracy}."
            )
        }
        Reference::Exact => {
            "The exact solution satisfies the equations and the initial conditions at the points where they were tried."
                .to_owned()
        }
    };
    vec![origin, format!("The largest error on {interval} is {}.", largest.join(", ")), reach]
}

/// The series, the reference and the error of quantity j at point k.
fn compared(Comparison { series, numerical, errors, .. }: &Comparison, k: usize, j: usize) -> [Cell; 3] {
    [Cell::Number(series.rows[k][j].clone()), numerical_cell(numerical[k][j], series.digits), error_cell(errors[k][j])]
}

impl Table {
    /// A row for each quantity at the last point, headed by `place`.
    fn by_quantity(comparison: &Comparison, place: Cell) -> Self {
        let Comparison { series, reference, .. } = comparison;
        let row = |(j, label): (usize, &Formula)| {
            [Cell::Formula(label.clone())].into_iter().chain(compared(comparison, series.rows.len() - 1, j)).collect()
        };
        Self {
            columns: [place].into_iter().chain(["series", reference.word(), "error"].map(Cell::text)).collect(),
            rows: series.labels.iter().enumerate().map(row).collect(),
            ..Self::default()
        }
    }

    /// A row for each quantity, where each is one number.
    pub fn of_numbers(comparison: &Comparison) -> Self {
        Self::by_quantity(comparison, Cell::text(""))
    }

    /// A row for each quantity, at the last point.
    pub fn of_last_point(comparison: &Comparison) -> Self {
        let series = &comparison.series;
        let end = place_cells(series, series.rows.len() - 1).pop().map(|end| format!("at {} = {end}", series.variable));
        Self::by_quantity(comparison, Cell::Text(end.unwrap_or_default()))
    }

    /// The rows of a comparison, in tables of at most `abreast` quantities.
    pub fn in_groups(comparison: &Comparison, abreast: usize) -> Vec<Self> {
        let all: Vec<usize> = (0..comparison.series.labels.len()).collect();
        all.chunks(abreast).map(|group| Self::by_point(comparison, group)).collect()
    }

    /// A row for each point, with the quantities of these numbers.
    fn by_point(comparison: &Comparison, quantities: &[usize]) -> Self {
        let series = &comparison.series;
        let mut columns = place_headings(series);
        for label in quantities.iter().map(|&j| &series.labels[j]) {
            columns.push(Cell::Formula(label.clone()));
            columns.extend([comparison.reference.word(), "error"].map(|word| Cell::Text(format!("{label} {word}"))));
        }
        let row = |k: usize| {
            place_cells(series, k)
                .into_iter()
                .chain(quantities.iter().flat_map(|&j| compared(comparison, k, j)))
                .collect()
        };
        Self { columns, rows: (0..series.rows.len()).map(row).collect(), ..Self::default() }
    }
}

impl From<&Comparison> for Table {
    fn from(comparison: &Comparison) -> Self {
        let all: Vec<usize> = (0..comparison.series.labels.len()).collect();
        Self { findings: findings(comparison), notes: comparison.notes.clone(), ..Self::by_point(comparison, &all) }
    }
}
