//! A scalar as a product, for display.

use std::sync::Arc;

use rug::Rational;

use super::Scalar;
use crate::atom::Kind;
use crate::poly::Poly;
use crate::{Atom, Coefficient, Elementary};

/// number × Π atom^e × Π sum^k.
#[derive(Clone, Debug)]
pub struct Factored {
    /// The number.
    pub number: Rational,
    /// The common monomial.
    pub powers: Vec<(Atom, i32)>,
    /// Polynomials of several terms. Those of the denominator have a negative exponent.
    pub sums: Vec<(Scalar, i32)>,
}

impl Scalar {
    /// The same value with √π for Γ(1/2) in the numerator.
    fn with_root_of_pi(&self) -> Option<Self> {
        let half = Self::ratio(1, 2);
        let gamma = Atom::new(Kind::Call(Elementary::Gamma, half.clone()));
        self.atoms().contains(&gamma).then_some(())?;
        let ratio = Self::pi().raised(&half)?.over(&gamma.clone().into())?;
        let replaced = |(outer, inner): (Self, Self)| {
            let exponent = outer.exponents(0).first().copied().unwrap_or(0);
            Some(&(&outer * &ratio.powi(exponent)?) * &inner)
        };
        self.split(|atom| *atom != gamma).into_iter().map(replaced).collect::<Option<_>>().map(Self::sum)
    }

    /// The number, the common monomial, and the factors that trial division finds, over one denominator.
    pub fn factored(&self) -> Factored {
        let whole = self.with_root_of_pi().unwrap_or_else(|| self.clone());
        let as_scalar = |poly: Poly| Self::assembled(1.into(), poly, Vec::new());
        let (numerator, inverse) = (whole.numerator(), whole.numerator().monomial_content_inverse());
        let common = as_scalar(inverse.monomial_content_inverse());
        let below = Self::assembled(whole.number.clone(), Poly::one(), whole.denominator().to_vec());
        let (common, below) = Self::absorb_into_gammas((common, below));

        let above = numerator.times(&inverse).factors().into_iter().map(|(factor, k)| (factor, k as i32));
        let split_further = |(factor, k): &(Arc<Poly>, u32)| {
            let k = *k as i32;
            Poly::clone(factor).factors().into_iter().map(move |(part, j)| (part, -k * j as i32))
        };
        let mut sums: Vec<(Self, i32)> = Vec::new();
        for (factor, k) in above.chain(below.denominator().iter().flat_map(split_further)) {
            let factor = as_scalar(factor);
            match sums.iter_mut().find(|(earlier, _)| *earlier == factor) {
                Some((_, exponent)) => *exponent += k,
                None => sums.push((factor, k)),
            }
        }
        sums.retain(|(_, k)| *k != 0);
        let powers = common.atoms().iter().cloned().zip(common.exponents(0).iter().copied()).collect();
        Factored { number: (&common.number * &below.number).into(), powers, sums }
    }
}
