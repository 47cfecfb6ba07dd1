//! A value with its error, and the digits that this leaves it.

use homotopia_algebra::Ball;
use homotopia_notation::Decimal;
use rug::Float;

use crate::real::Real;

/// An estimate must have this many digits more than are given. Where convergence is slow, the difference of two
/// resolutions is below the error of either.
const GUARD_DIGITS: f64 = 2.0;

/// log2 of the largest relative error whose growth the linearised equations still describe.
pub(crate) const LINEAR_REGIME: f64 = -13.0;

/// The n-th of a sequence of factors between 1 and 2. Local errors are scaled by them, so that no symmetry hides a mode.
pub(crate) fn scatter(n: usize) -> f64 {
    1.0 + (n as f64 * n as f64 * std::f64::consts::FRAC_1_PI).fract()
}

/// A value and its error, which is an estimate unless it comes from a proof.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// The value. It is NaN if it does not exist.
    pub value: Float,
    /// The error. It is infinite if even that is not known.
    pub error: Float,
}

pub(crate) fn log10(x: &Float) -> f64 {
    Real::log2(x) * std::f64::consts::LOG10_2
}

impl Estimate {
    pub(crate) fn new(coarse: &Float, fine: Float) -> Self {
        Self { error: Float::with_val(53, &fine - coarse).abs(), value: fine }
    }

    /// The midpoint and the radius of `ball`.
    pub(crate) fn of_ball(ball: &Ball) -> Self {
        Self { value: ball.midpoint().clone(), error: ball.radius() }
    }

    /// A value that may or may not exist.
    pub(crate) fn unsettled() -> Self {
        Self { value: Float::new(53), error: Float::with_val(53, f64::INFINITY) }
    }

    /// The same, with its distance from the estimate of a `coarse` resolution added to its error.
    pub(crate) fn against(self, coarse: &Self) -> Self {
        let distance = if coarse.exists() { Self::new(&coarse.value, self.value.clone()) } else { Self::unsettled() };
        Self { error: self.error + distance.error, ..self }
    }

    /// The value to `digits` digits, if every number within its error rounds to the same.
    pub(crate) fn enclosed(&self, digits: usize) -> Option<Decimal> {
        Ball::of_float(self.value.clone()).widened(&self.error).decimal(digits)
    }

    /// Whether it is known to have a value.
    pub fn exists(&self) -> bool {
        self.error.is_finite()
    }

    /// How many digits its error leaves it, as a real number.
    pub fn agreement(&self) -> f64 {
        if self.error.is_zero() { f64::INFINITY } else { log10(&self.value) - log10(&self.error) }
    }

    fn supports(&self, digits: usize) -> bool {
        self.agreement() >= digits as f64 + GUARD_DIGITS
    }

    /// The value to `most` digits, or to fewer if no more are settled. `None` if not even one is.
    pub fn decimal(&self, most: usize) -> Option<Decimal> {
        let digits = (1..=most.min(self.agreement() as usize)).rev().find(|&digits| self.supports(digits))?;
        Some(Decimal::of_float(&self.value, digits))
    }

    /// How many more digits of resolution `digits` digits are likely to need. Zero if they are settled.
    pub(crate) fn deficit(&self, digits: usize) -> f64 {
        let agreement = Some(self.agreement()).filter(|agreement| *agreement > f64::NEG_INFINITY);
        (digits as f64 + GUARD_DIGITS - agreement.unwrap_or(0.0)).max(0.0)
    }

    /// A size that it does not exceed.
    pub fn bound(&self) -> Float {
        self.value.clone().abs() + &self.error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_digits_on_which_both_agree_are_given() {
        let cases = [
            (1.234_567_89, 1.234_567_891, Some("1.23457")),
            (1.234_57, 1.234_567, Some("1.23")),
            (0.999_999_999_99, 1.000_000_000_01, Some("1.00000")),
            (1.4, 1.6, None),
            (1e-20, -1e-25, None),
            (0.0, 0.0, Some("0")),
        ];
        for (coarse, fine, wanted) in cases {
            let estimate = Estimate::new(&Float::with_val(53, coarse), Float::with_val(53, fine));
            assert_eq!(estimate.decimal(6).map(|decimal| decimal.to_string()).as_deref(), wanted, "{coarse} {fine}");
        }
    }
}
