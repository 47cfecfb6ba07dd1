//! All of `solve`: the solution of a system to any digits, by damped Newton collocation on polynomials in pieces.
//!
//! system → formulation → kernel → collocation → splines at two resolutions → estimates → tables, figures and formulas
//!
//! `discrete` has the function space and Newton's method. `initial` and `march` follow an initial-value problem, and
//! `boundary` searches for the solutions of a boundary-value problem. A [`Solution`] raises the resolution until two agree.
//! `answer` reads a request, and gives what it asks of each solution.

mod answer;
mod boundary;
mod closed_form;
mod compile;
mod completion;
mod continuation;
mod delay;
mod discrete;
mod error_growth;
mod estimate;
mod evaluate;
mod explicit;
mod failure;
mod find;
mod formulation;
mod guess;
mod initial;
mod jump;
mod march;
mod program;
mod proof;
mod real;
mod refinement;
mod run;
mod sliced;
mod slot;
mod solution;
mod step_control;
pub mod taylor;

pub use answer::{
    BranchFormulas, CaseLabel, Certainty, Diagram, KeptSolution, SolutionFigure, SolutionFormulas, Solutions,
    SolveRequest, Solver,
};
pub use boundary::Branches;
pub use closed_form::Piece;
pub use estimate::Estimate;
pub use refinement::{Effort, Goal, Measure};
pub use slot::Slot;
pub use solution::{Question, Solution};
