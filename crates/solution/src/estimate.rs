//! A value from two resolutions, and the digits on which they agree.

use homotopia_notation::Decimal;
use rug::Float;

use crate::real::Real;

/// Two resolutions must agree on this many digits more than are given. Where convergence is slow, their difference is
/// below the error of either.
const GUARD_DIGITS: f64 = 2.0;

/// A value, and its distance from that of a coarser resolution. That is an estimate of its error, not a bound.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// The value at the finer resolution. It is NaN or infinite if it does not exist.
    pub value: Float,
    /// The distance.
    pub error: Float,
}

pub(crate) fn log10(x: &Float) -> f64 {
    Real::log2(x) * std::f64::consts::LOG10_2
}

impl Estimate {
    pub(crate) fn new(coarse: &Float, fine: Float) -> Self {
        Self { error: Float::with_val(53, &fine - coarse).abs(), value: fine }
    }

    /// Whether both resolutions have a value.
    pub fn exists(&self) -> bool {
        self.error.is_finite()
    }

    /// How many digits the two share, as a real number.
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
        if self.supports(digits) { 0.0 } else { digits as f64 + GUARD_DIGITS - self.agreement().max(0.0) }
    }

    /// A size that neither resolution exceeds.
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
