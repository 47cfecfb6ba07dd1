//! The ways to get numbers from the terms: their sum, a Padé approximant, or a series in stages.

mod grid;
mod pade;
mod stages;
mod sum;

use homotopia_method::Point;
use homotopia_notation::Decimal;
use homotopia_question::{Quantity, Values};
use homotopia_syntax::{Note, Result};

use crate::Posed;
use crate::certify::{certified, rough};
use grid::Grid;
pub use stages::Stages;

/// What stands for the solution.
#[derive(Clone, Debug)]
pub enum Approximation {
    /// u_0 + ... + u_M.
    Sum(usize),
    /// The [N/N] Padé approximant in the embedding parameter, at q = 1.
    Pade(usize),
    /// A piecewise series.
    Stages(Stages),
}

/// Quantities at points to double precision, for a figure or a comparison.
pub(crate) struct RoughValues {
    /// For each point, the value of each quantity, if it exists.
    pub rows: Vec<Vec<Option<Decimal>>>,
    pub notes: Vec<Note>,
}

impl RoughValues {
    /// The rows, with NaN for a value that does not exist.
    pub fn in_doubles(&self) -> Vec<Vec<f64>> {
        let double = |value: &Option<Decimal>| value.as_ref().map_or(f64::NAN, Decimal::to_f64);
        self.rows.iter().map(|row| row.iter().map(double).collect()).collect()
    }
}

fn rows<T: Clone>(numbers: &[T], width: usize) -> Vec<Vec<T>> {
    numbers.chunks(width).map(<[T]>::to_vec).collect()
}

impl Approximation {
    /// Each of `quantities` at each of `points`.
    pub fn values(
        &self,
        posed: &Posed,
        quantities: &[Quantity],
        points: Option<&[Point]>,
        digits: usize,
    ) -> Result<Values> {
        let anywhere = [Point::Finite(posed.problem().domain().start().clone())];
        let grid = Grid { posed, quantities, points: points.unwrap_or(&anywhere) };
        let (numbers, notes) = match self {
            Self::Sum(order) => {
                let sum = sum::Sum::new(grid, *order);
                (certified(&sum, digits)?, sum.warning().into_iter().collect())
            }
            Self::Pade(degree) => (certified(&pade::Pade { grid, degree: *degree }, digits)?, Vec::new()),
            Self::Stages(stages) => {
                let notes = std::iter::once(Note::info(stages.summary())).chain(stages.warning(grid, digits)?);
                (certified(&stages.on(grid), digits)?, notes.collect())
            }
        };
        Ok(Values {
            variable: posed.problem().variable().to_owned(),
            points: points.map(<[Point]>::to_vec),
            coordinates: Vec::new(),
            labels: quantities.iter().map(|quantity| quantity.label.clone()).collect(),
            rows: rows(&numbers, quantities.len()),
            digits,
            notes,
        })
    }

    /// The same to double precision.
    pub(crate) fn rough_values(&self, posed: &Posed, quantities: &[Quantity], points: &[Point]) -> Result<RoughValues> {
        let (grid, width) = (Grid { posed, quantities, points }, quantities.len());
        let (numbers, note) = match self {
            Self::Sum(order) => {
                let sum = sum::Sum::new(grid, *order);
                (rough(&sum, width)?, sum.warning())
            }
            Self::Pade(degree) => (rough(&pade::Pade { grid, degree: *degree }, width)?, None),
            Self::Stages(stages) => (rough(&stages.on(grid), width)?, Some(Note::info(stages.summary()))),
        };
        Ok(RoughValues { rows: rows(&numbers, width), notes: note.into_iter().collect() })
    }
}

impl std::fmt::Display for Approximation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Sum(order) => write!(f, "order {order}"),
            Self::Pade(n) => write!(f, "Padé [{n}/{n}]"),
            Self::Stages(_) => f.write_str("multistage"),
        }
    }
}
