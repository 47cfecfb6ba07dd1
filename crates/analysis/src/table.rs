//! What an analysis returns.

use homotopia_algebra::Scalar;
use homotopia_method::{Note, Point};
use homotopia_notation::{Decimal, Formula};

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
        let full = value.decimal(60).map(Decimal::trimmed).filter(|d| Some(&d.to_rational()) == value.as_rational());
        full.or_else(|| value.decimal(digits)).map_or_else(|| Self::Formula(value.formula()), Self::Number)
    }

    /// A point that the user gave.
    pub fn point(point: &Point, digits: usize) -> Self {
        match point {
            Point::Finite(x) => Self::given(x, digits),
            Point::Infinity => Self::Formula(Formula::Infinity),
        }
    }

    /// A word.
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    /// A count.
    pub fn count(n: usize) -> Self {
        Self::given(&n.into(), 20)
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

/// Rows under a header, with what they show.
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
