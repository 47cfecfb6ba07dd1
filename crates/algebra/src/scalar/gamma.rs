//! The Gamma function, reduced by Γ(x + 1) = x Γ(x) so that equal things cancel.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Scalar;
use crate::atom::Kind;
use crate::{Atom, Elementary};

/// Γ(x) stays unreduced past this.
const MAX_SHIFT: u32 = 1_000_000;

impl Scalar {
    fn is_pole(&self) -> bool {
        self.as_rational().is_some_and(|x| x.is_integer() && *x <= 0)
    }

    /// The n that puts x - n in (0, 1] where x is least.
    ///
    /// Γ(2 - μ) is kept, not Γ(1 - μ), so that a formula has no pole at μ = 1.
    fn shift(&self) -> Option<i32> {
        let mut least = self.constant_term();
        if let Some(slopes) = self.slopes() {
            let at_upper_ends = slopes.iter().filter_map(|(symbol, slope)| Some(slope.clone() * &symbol.range()?.1));
            least += at_upper_ends.sum::<Rational>().min(Rational::new());
        }
        least.ceil().numer().to_i32().filter(|n| n.unsigned_abs() < MAX_SHIFT).map(|n| n - 1)
    }

    /// (x (x + 1) ... (x + n - 1))^sign, factor by factor so that each becomes a known factor.
    fn rising(&self, n: u32, sign: i32) -> Option<Self> {
        if let Some(x) = self.as_rational() {
            let above: Integer = (0..n).map(|k| Integer::from(x.denom() * k) + x.numer()).product();
            return Self::from(Rational::from((above, x.denom().clone().pow(n)))).powi(sign);
        }
        (0..n).try_fold(Self::one(), |product, k| Some(&product * &(self + &k.into()).powi(sign)?))
    }

    fn gamma_power(&self, sign: i32) -> Option<Self> {
        let n = self.shift().unwrap_or(0);
        let reduced = self - &n.into();
        let factors =
            if n >= 0 { reduced.rising(n.unsigned_abs(), sign) } else { self.rising(n.unsigned_abs(), -sign) }?;
        if reduced.is(1) {
            return Some(factors);
        }
        Some(&factors * &Self::from(Atom::new(Kind::Call(Elementary::Gamma, reduced))).powi(sign)?)
    }

    /// Undoes the reduction for display, in a product of a `monomial` and a `rest`: 1/(x Γ(x)) becomes 1/Γ(x + 1).
    pub(super) fn absorb_into_gammas((mut monomial, mut rest): (Self, Self)) -> (Self, Self) {
        loop {
            let mut below = monomial.atoms().iter().zip(monomial.numerator().degrees()).filter(|(_, (e, _))| *e < 0);
            let found = below.find_map(|(atom, _)| {
                let Kind::Call(Elementary::Gamma, x) = &*atom.0 else { return None };
                let raised = Self::from(Atom::new(Kind::Call(Elementary::Gamma, x + &Self::one())));
                rest.denominator().iter().find(|(factor, _)| **factor == *x.numerator())?;
                Some((Self::from(atom.clone()).over(&raised)?, x.clone()))
            });
            let Some((ratio, x)) = found else { return (monomial, rest) };
            (monomial, rest) = (&monomial * &ratio, &rest * &x);
        }
    }

    /// Γ(self), unless that is a pole.
    pub fn gamma(&self) -> Option<Self> {
        if self.is_pole() { None } else { self.gamma_power(1) }
    }

    /// Γ(self)/Γ(other), unless the first is a pole.
    pub fn gamma_ratio(&self, other: &Self) -> Option<Self> {
        match (other - self).as_integer() {
            _ if self.is_pole() => None,
            _ if other.is_pole() => Some(Self::default()),
            Some(n @ 0..) => self.rising(n.unsigned_abs(), -1),
            Some(n) => other.rising(n.unsigned_abs(), 1),
            None => Some(&self.gamma_power(1)? * &other.gamma_power(-1)?),
        }
    }
}
