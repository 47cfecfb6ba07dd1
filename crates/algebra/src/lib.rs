//! The algebra that the method computes in. It knows nothing of homotopy.
//!
//! A [`Function`] is a finite sum of c t^a exp(σt) cos(ωt) and the like with sin. Its coefficients c are exact
//! [`Scalar`]s, or [`Ball`]s that enclose them. Where they depend on space variables, a [`Profile`] takes the place of a ball.

mod atom;
mod ball;
mod coefficient;
mod dense;
mod elimination;
mod exponent;
mod function;
mod poly;
mod profile;
mod recorded;
mod roots;
mod rule;
mod scalar;

pub use atom::Atom;
pub use ball::{Ball, Bounds, Magnitude};
pub use coefficient::{Coefficient, Number, Place, Precision};
pub use dense::Sparse;
pub use elimination::{Echelon, eliminate, inverse, inverse_of_balls, simplest_pivot};
pub use exponent::{ExponentOverflow, MAX_EXPONENT, catch_overflow};
pub use function::{Argument, Basis, Function, Outside, Wave};
pub use homotopia_notation::Elementary;
pub use profile::Profile;
pub use recorded::{Program, Recorded};
pub use roots::{Complex, roots};
pub use scalar::{Factored, Scalar};
