//! A scalar as a formula, or as digits.

use std::fmt;

use homotopia_notation::{Decimal, Formula};
use rug::Rational;

use super::Scalar;
use crate::{Ball, Coefficient, Precision};

fn raised((base, exponent): (Formula, i32)) -> Formula {
    let power = base.pow(Formula::integer(i64::from(exponent).abs()));
    if exponent < 0 { Formula::integer(1).over(power) } else { power }
}

impl Scalar {
    /// The formula, with the highest term first unless that would start with a minus sign needlessly.
    pub fn formula(&self) -> Formula {
        let monomial = |(row, number): (&[i32], Rational)| {
            let powers =
                self.atoms().iter().zip(row).filter(|(_, e)| **e != 0).map(|(atom, &e)| raised(atom.power_formula(e)));
            Formula::product(std::iter::once(Formula::Number(number)).chain(powers))
        };
        let mut terms: Vec<_> = self.monomials().rev().collect();
        if let Some(positive) = terms.iter().position(|(_, number)| *number > 0) {
            terms[..=positive].rotate_right(1);
        }
        let below = self.denominator_factors().map(|(factor, k)| raised((factor.formula(), -(k as i32))));
        Formula::product(std::iter::once(Formula::sum(terms.into_iter().map(monomial))).chain(below))
    }

    /// The formula as a sum of [partial fractions](Self::partial_fractions).
    pub fn display_formula(&self) -> Formula {
        Formula::sum(self.partial_fractions().iter().map(Self::formula))
    }

    /// A constant, correctly rounded to `digits` significant digits. One that [vanishes](Self::vanishes) is 0.
    /// `None` if a symbol is free, or the value is past the range of floating point.
    pub fn decimal(&self, digits: usize) -> Option<Decimal> {
        if let Some(number) = self.as_rational() {
            return Some(Decimal::of_rational(number, digits));
        }
        let mut precision = Precision::of_digits(digits);
        let most = 16 * (precision.0 + self.size().0 as u32);
        loop {
            let ball = Ball::lift(self, precision);
            match ball.decimal(digits) {
                Some(decimal) => return Some(decimal),
                None if precision.0 < most => precision.0 *= 2,
                None if !ball.is_finite() => return None,
                None if self.vanishes() => return Some(Decimal::zero()),
                // A tie in disguise, for which either neighbour is right.
                None => return ball.has_digits(digits + 10).then(|| Decimal::of_float(ball.midpoint(), digits)),
            }
        }
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formula().fmt(f)
    }
}
