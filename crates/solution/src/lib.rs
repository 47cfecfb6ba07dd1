//! The solution of a system, to any digits: the homotopy method iterated, on polynomials in pieces.
//!
//! system → formulation → program → collocation → splines at two resolutions → estimates and formulas
//!
//! `discrete` has the function space and the iteration. `initial` and `march` follow an initial-value problem, and
//! `boundary` searches for the solutions of a boundary-value problem. A [`Solution`] raises the resolution until two agree.

mod boundary;
mod closed_form;
mod compile;
mod completion;
mod delay;
mod discrete;
mod estimate;
mod evaluate;
mod failure;
mod find;
mod formulation;
mod guess;
mod initial;
mod march;
mod program;
mod real;
mod sliced;
mod solution;
mod sweep;

pub use boundary::Branches;
pub use closed_form::Piece;
pub use estimate::Estimate;
pub use formulation::check_is_ordinary;
pub use solution::{Effort, Goal, Measure, Question, Solution};
pub use sweep::{Crossing, Segment, Sweep, SweepRequest};
