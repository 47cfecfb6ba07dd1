//! What the marcher needs of the series of one stage.

use homotopia_algebra::{Ball, Function, Scalar};
use rug::Float;

/// For each unknown, its value and its derivatives up to the highest. That one is only a first try.
pub(super) type State = Vec<Vec<Ball>>;

/// One stage: functions of the time since `start`, whose coefficients are the midpoints of these balls.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub start: Scalar,
    pub end: Scalar,
    pub functions: Vec<Function<Ball>>,
    /// For each unknown, whether its error is relative to its own size, and not to a floor above that.
    pub is_resolved: Vec<bool>,
}

/// A series for each unknown, in the time since the start of a stage whose length is still open.
pub(super) trait Step {
    /// The series. The midpoint of each coefficient is what counts.
    fn functions(&self) -> Vec<Function<Ball>>;

    /// The derivative of this `order` of an unknown, at the time `s`.
    fn value(&self, unknown: usize, order: usize, s: &Ball) -> Option<Ball>;

    /// For each unknown, a bound on the rate at which the residual makes it drift in a step of this `length`.
    /// It holds at every point of the step. `None` if the equations may not be smooth on all of it.
    fn drift(&self, length: &Ball) -> Option<Vec<Float>>;

    /// The part of that drift which comes from rounding, and which no shorter step would lessen.
    fn noise(&self, unknown: usize, length: &Ball) -> Float;
}
