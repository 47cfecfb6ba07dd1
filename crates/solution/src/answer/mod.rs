//! The solutions of a model, as tables, figures and formulas ask for them.

mod cases;
mod figure;
mod formulas;
mod subject;
mod values;

pub use cases::{CaseLabel, Certainty, SolveRequest, Solver};
pub use figure::{Diagram, SolutionFigure};
pub use formulas::{BranchFormulas, SolutionFormulas};
pub use values::{KeptSolution, Solutions};
