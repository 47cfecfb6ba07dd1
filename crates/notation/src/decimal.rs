//! Decimal numbers with a fixed count of significant digits.

use std::fmt;

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// The number ±d.ddd × 10^exponent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    negative: bool,
    digits: String,
    exponent: i32,
}

impl Decimal {
    /// Exactly zero.
    pub fn zero() -> Self {
        Self { negative: false, digits: "0".to_owned(), exponent: 0 }
    }

    /// A finite `value`, rounded to `digits` significant digits.
    pub fn of_float(value: &Float, digits: usize) -> Self {
        match value.to_sign_string_exp(10, Some(digits)) {
            (negative, digits, Some(exponent)) => Self { negative, digits, exponent: exponent - 1 },
            _ => Self::zero(),
        }
    }

    /// `value` rounded to `digits` significant digits, with ties away from zero.
    pub fn of_rational(value: &Rational, digits: usize) -> Self {
        if *value == 0 {
            return Self::zero();
        }
        let bits = f64::from(value.numer().significant_bits()) - f64::from(value.denom().significant_bits());
        // Never above the true exponent, so the first rounding that fits is the right one.
        let mut exponent = ((bits - 1.0) * std::f64::consts::LOG10_2).floor() as i32;
        loop {
            let scaled = value.clone().abs() * Rational::from(10).pow(digits as i32 - 1 - exponent);
            let rounded = scaled.round().numer().to_string();
            if rounded.len() <= digits {
                return Self { negative: *value < 0, digits: rounded, exponent };
            }
            exponent += 1;
        }
    }

    /// The exact value of the digits.
    pub fn to_rational(&self) -> Rational {
        let whole: Integer = self.digits.parse().unwrap_or_default();
        let value = Rational::from(10).pow(self.exponent + 1 - self.digits.len() as i32) * whole;
        if self.negative { -value } else { value }
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// Whether the number is zero.
    pub fn is_zero(&self) -> bool {
        self.digits == "0"
    }

    /// Whether the number is below zero.
    pub fn is_negative(&self) -> bool {
        self.negative
    }

    /// The count of significant digits.
    pub fn precision(&self) -> usize {
        self.digits.len()
    }

    /// The number without its sign.
    pub fn abs(self) -> Self {
        Self { negative: false, ..self }
    }

    /// The number without trailing zeros, for a value that is known to end there.
    pub fn trimmed(mut self) -> Self {
        let whole = if (0..15).contains(&self.exponent) { self.exponent as usize + 1 } else { 1 };
        self.digits.truncate(self.digits.trim_end_matches('0').len().max(whole));
        self
    }

    /// The signed digits with their point, and the power of ten where one is needed.
    pub fn parts(&self) -> (String, Option<i32>) {
        let sign = if self.negative { "-" } else { "" };
        let point_after = |n: usize| match self.digits.split_at(n) {
            (whole, "") => format!("{sign}{whole}"),
            (whole, fraction) => format!("{sign}{whole}.{fraction}"),
        };
        match self.exponent {
            e @ -4..0 => (format!("{sign}0.{}{}", "0".repeat((-e - 1) as usize), self.digits), None),
            e if e >= 0 && (e as usize) < self.digits.len() => (point_after(e as usize + 1), None),
            e => (point_after(1), Some(e)),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            (digits, None) => f.pad(&digits),
            (digits, Some(exponent)) => f.pad(&format!("{digits}e{exponent}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rationals_round_to_the_nearest_decimal() {
        let cases = [
            ((2, 3), 5, "0.66667"),
            ((-1, 8), 2, "-0.13"),
            ((9999, 10), 3, "1.00e3"),
            ((1000, 1), 4, "1000"),
            ((1, 100_000), 2, "1.0e-5"),
            ((999, 1000), 3, "0.999"),
            ((7, 1), 1, "7"),
        ];
        for (fraction, digits, wanted) in cases {
            assert_eq!(Decimal::of_rational(&Rational::from(fraction), digits).to_string(), wanted);
        }
    }

    #[test]
    fn trimming_keeps_the_value() {
        let decimal = Decimal::of_rational(&Rational::from(1200), 8).trimmed();
        assert_eq!((decimal.to_string().as_str(), decimal.to_rational()), ("1200", Rational::from(1200)));
    }
}
