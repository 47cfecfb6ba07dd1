//! Numerical solutions in double precision, which share only the model with the series.
//!
//! Each method runs twice at different resolutions, and reports the difference as its accuracy.

mod adams;
mod collocation;
mod newton;
mod runge_kutta;
mod shooting;
mod system;

use homotopia_method::{Problem, Term};
use homotopia_syntax::Result;

use system::System;

/// For each point, the value of each quantity.
type Rows = Vec<Vec<f64>>;

/// Values of a numerical solution.
#[derive(Clone, Debug)]
pub struct Reference {
    /// For each point, the value of each quantity.
    pub rows: Rows,
    /// For each quantity, an estimate of its largest absolute error.
    pub accuracy: Vec<f64>,
    /// The method, in words.
    pub method: &'static str,
}

impl Reference {
    /// Solves `problem`, which has no free parameter, and evaluates `quantities` at `points`.
    pub fn new(problem: &Problem, quantities: &[&Term], points: &[f64]) -> Result<Self> {
        let system = System::new(problem, quantities)?;
        match (problem.domain().end().is_some() || problem.constant.is_some(), system.has_memory()) {
            _ if problem.oscillates() => shooting::oscillator(&system, points),
            (false, false) => runge_kutta::solve(&system, points),
            (false, true) => adams::solve(&system, points),
            (true, false) => collocation::solve(&system, points),
            (true, true) => shooting::with_memory(&system, points),
        }
    }

    fn from_two(rough: &Rows, rows: Rows, method: &'static str) -> Self {
        let accuracy = |k: usize| {
            let errors = rough.iter().zip(&rows).map(|(a, b)| 2.0 * (a[k] - b[k]).abs() + 1e-14 * b[k].abs());
            errors.fold(f64::MIN_POSITIVE, f64::max)
        };
        Self { accuracy: (0..rows.first().map_or(0, Vec::len)).map(accuracy).collect(), rows, method }
    }
}
