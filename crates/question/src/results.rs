//! The numbers behind a table or a figure.

use homotopia_algebra::Scalar;
use homotopia_model::Point;
use homotopia_notation::{Decimal, Formula};
use homotopia_syntax::Note;

/// Quantities at points, correctly rounded.
#[derive(Clone, Debug)]
pub struct Values {
    /// The name of the variable.
    pub variable: String,
    /// The points. Without them there is one row, of quantities that are numbers.
    pub points: Option<Vec<Point>>,
    /// For a PDE, each coordinate that runs, with its value in each row.
    pub coordinates: Vec<(String, Vec<Scalar>)>,
    /// What each column holds.
    pub labels: Vec<Formula>,
    /// For each point, the value of each quantity.
    pub rows: Vec<Vec<Decimal>>,
    /// The count of digits.
    pub digits: usize,
    /// What calls for care.
    pub notes: Vec<Note>,
}

/// What a series is held against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// What `solve` gives.
    Numerical,
    /// The formula that the model of a PDE gives.
    Exact,
}

impl Reference {
    /// `numerical` or `exact`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Numerical => "numerical",
            Self::Exact => "exact",
        }
    }
}

/// What a figure shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    /// The quantities, with a numerical solution beside them.
    Solution,
    /// The quantities alone.
    Series,
    /// log10 |N[series]|.
    Residual,
    /// log10 of the distance from a numerical solution.
    Error,
}

/// The curves of one approximation.
#[derive(Clone, Debug)]
pub struct Traces {
    /// The approximation, in words.
    pub approximation: String,
    /// For each abscissa, the ordinate of each quantity. One that does not exist is NaN.
    pub rows: Vec<Vec<f64>>,
}

/// The curves of one value of a parameter.
#[derive(Clone, Debug)]
pub struct SampledLayer {
    /// The value of the parameter, if one is varied.
    pub label: Option<String>,
    /// One for each approximation.
    pub traces: Vec<Traces>,
    /// Points of the solution: an abscissa, and the ordinate of each quantity. One that is not known well is NaN.
    pub markers: Vec<(f64, Vec<f64>)>,
}

/// Quantities along an interval.
#[derive(Clone, Debug)]
pub struct Plot {
    /// What the ordinates are.
    pub shown: Shown,
    /// The name of the variable.
    pub variable: String,
    /// The quantities.
    pub labels: Vec<Formula>,
    /// The values of the variable.
    pub abscissas: Vec<f64>,
    /// One for each value of the parameter.
    pub layers: Vec<SampledLayer>,
    /// What the markers are.
    pub reference: Reference,
    /// What calls for care.
    pub notes: Vec<Note>,
}
