//! A number with an estimate of its error.

/// A number that comes from the numerical solution.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The number. It is NaN if it does not exist.
    pub value: f64,
    /// An estimate of its error.
    pub accuracy: f64,
}
