//! Taylor's method on the kernel: the one integrator of `solve`, of its proofs and of the multistage series.
//!
//! A stage is the homotopy series at ħ = -1 about its start, with the linearised highest derivatives for L. `equations`
//! and `expansion` give its polynomials, `defect` bounds their residual on a whole step, and `integrator` chooses that
//! step. `trajectory` drives it for `solve`, and carries the error along by `sensitivity`.

mod defect;
mod equations;
mod expansion;
mod integrator;
mod sensitivity;
mod stiffness;
mod trajectory;

pub use equations::{BoundEquations, Equations, PerDerivative};
pub use expansion::Expansion;
pub use integrator::{Accuracy, Integrator, Stage, Step};
pub(crate) use sensitivity::Sensitivity;
pub(crate) use trajectory::{Outcome, Trajectory};
