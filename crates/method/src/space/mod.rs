//! What the solver needs of a function space.

mod closed_forms;
mod nonlinear;

use homotopia_algebra::{Elementary, Function, Scalar};
use homotopia_syntax::Result;

use crate::{Integration, Operand, Point};
pub(crate) use closed_forms::{ClosedForms, Waves};
pub(crate) use nonlinear::starts_as_argument;

/// An algebra of functions of the variable, in which the terms u_m lie.
pub(crate) trait Space: Sync {
    /// A function. The default is zero.
    type Function: Clone + Default + Send + Sync;
    /// A function that is known before the series is: a coefficient, a source, or a value at order 0.
    /// A space may hold these more exactly than its other functions.
    type Known: Clone + Default + Send + Sync;

    /// A closed form of the model, as this space holds it.
    fn known(&self, closed_form: &Function) -> Self::Known;
    /// A known function as a function of the space.
    fn embed(&self, known: &Self::Known) -> Self::Function;
    /// Σ f.
    fn sum(&self, terms: Vec<Self::Function>) -> Self::Function;
    /// factor × f.
    fn scaled(&self, f: &Self::Function, factor: &Scalar) -> Self::Function;
    /// known × f.
    fn times(&self, f: &Self::Function, known: &Self::Known) -> Self::Function;
    /// Σ f g.
    fn dot(&self, pairs: &[(&Self::Function, &Self::Function)]) -> Self::Function;
    /// The derivative or delayed value `operand`, where its unknown is `u`.
    fn operand(&self, operand: &Operand, u: &Self::Function) -> Result<Self::Function>;
    /// The value of `operand` at `point`, as a constant function.
    fn value(&self, operand: &Operand, point: &Point, u: &Self::Function) -> Result<Self::Function>;
    /// An integral of `f`.
    fn integral(&self, integration: &Integration, f: &Self::Function) -> Result<Self::Function>;
}

/// A space that has nonlinear functions of its members, which order 0 of a tape needs. `None` leaves the space.
pub(crate) trait Nonlinear: Space<Known = <Self as Space>::Function> {
    /// f^exponent.
    fn power(&self, f: &Self::Function, exponent: &Scalar) -> Option<Self::Function>;
    /// function(f).
    fn call(&self, function: Elementary, f: &Self::Function) -> Option<Self::Function>;
}
