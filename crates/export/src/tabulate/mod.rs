//! The table and the sentences that present each typed result.

mod check;
mod comparison;
mod hbar;
mod root;
mod solutions;
mod values;

use homotopia_algebra::Scalar;
use homotopia_method::Point;
use homotopia_notation::{Decimal, Formula};
use homotopia_question::{as_given, point_as_given};
use homotopia_syntax::Note;

/// One entry of a table.
#[derive(Clone, Debug)]
pub enum Cell {
    /// A number.
    Number(Decimal),
    /// A word or a name.
    Text(String),
    /// A formula.
    Formula(Formula),
}

impl Cell {
    /// A value that the user gave: in full if it is a decimal of ordinary length, else rounded.
    pub fn given(value: &Scalar, digits: usize) -> Self {
        as_given(value, digits).into()
    }

    /// A point that the user gave.
    pub fn point(point: &Point, digits: usize) -> Self {
        point_as_given(point, digits).into()
    }

    fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    fn name(name: &str) -> Self {
        Self::Formula(Formula::name(name))
    }

    fn count(n: usize) -> Self {
        Self::given(&n.into(), 20)
    }
}

impl From<Formula> for Cell {
    fn from(formula: Formula) -> Self {
        match formula {
            Formula::Decimal(number) => Self::Number(number),
            other => Self::Formula(other),
        }
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::Formula(formula) => formula.fmt(f),
        }
    }
}

/// `first`, and then `numbers`.
fn row(first: Option<Cell>, numbers: &[Decimal]) -> Vec<Cell> {
    first.into_iter().chain(numbers.iter().cloned().map(Cell::Number)).collect()
}

fn rounded(x: f64, digits: usize) -> Decimal {
    Decimal::of_float(&rug::Float::with_val(53, x), digits)
}

/// Rows under a header, with what they show. Each typed result converts to one.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The header.
    pub columns: Vec<Cell>,
    /// The rows.
    pub rows: Vec<Vec<Cell>>,
    /// Conclusions, which are part of the result.
    pub findings: Vec<String>,
    /// Formulas that follow the findings, as left and right sides.
    pub formulas: Vec<(Formula, Formula)>,
    /// Remarks, which are not part of the result.
    pub notes: Vec<Note>,
}

impl Table {
    /// Marks the table as that for one `value` of the parameter `name`.
    pub fn mark_variant(&mut self, name: &str, value: &Cell) {
        self.columns.insert(0, Cell::name(name));
        for row in &mut self.rows {
            row.insert(0, value.clone());
        }
        for finding in &mut self.findings {
            *finding = format!("For {name} = {value}: {finding}");
        }
        for note in &mut self.notes {
            *note = note.clone().about(&format!("{name} = {value}"));
        }
    }

    /// Adds a table with the same header below this one.
    pub fn append(&mut self, other: Self) {
        self.columns = other.columns;
        self.rows.extend(other.rows);
        self.findings.extend(other.findings);
        self.notes.extend(other.notes);
    }
}
