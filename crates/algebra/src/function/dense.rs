//! The dense path of a Cauchy sum. Where the rates and the powers are rational, the functions are polynomials in two
//! variables.

use rayon::prelude::*;
use rug::{Integer, Rational};

use super::{Basis, Function, Wave};
use crate::dense::{Packing, Sparse, Support};
use crate::{Coefficient, Scalar};

/// Fewer products of terms than this do not pay for setting up the transforms.
const LEAST_WORK: usize = 2000;

/// The rate and the power of a basis function, if both are rational and it does not oscillate.
fn exponents(basis: &Basis) -> Option<[&Rational; 2]> {
    let rate = basis
        .wave
        .as_ref()
        .map_or(Some(Rational::ZERO), |wave| wave.rate.as_rational().filter(|_| wave.frequency.is_zero()));
    Some([rate?, basis.power.as_rational()?])
}

/// The least common multiple, if it is small.
fn lcm(a: i64, b: i64) -> Option<i64> {
    if b == 1 || a == b { Some(a) } else { Integer::from(a).lcm(&b.into()).to_i64() }
}

impl<C: Coefficient> Function<C> {
    /// The least common denominator of all rates and powers.
    fn exponent_denominator(&self) -> Option<i64> {
        let with = |all: i64, x: &Rational| lcm(all, x.denom().to_i64()?);
        self.terms.iter().try_fold(1, |all, (basis, _)| exponents(basis)?.into_iter().try_fold(all, with))
    }

    /// The rates and powers, as multiples of 1/`denominator`.
    fn support(&self, denominator: i64) -> Option<Support> {
        let mut support = Vec::with_capacity(2 * self.terms.len());
        for (basis, _) in &self.terms {
            for x in exponents(basis)? {
                let whole = x.numer().to_i64()?.checked_mul(denominator / x.denom().to_i64()?);
                support.push(whole.filter(|n| n.unsigned_abs() < 1 << 48)?);
            }
        }
        Some(support)
    }

    /// Σ f g for functions that are not zero, if they are dense enough and `C` has a convolution.
    pub(super) fn dense_dot(pairs: &[(&Self, &Self)]) -> Option<Self> {
        let sizes: Vec<[usize; 2]> = pairs.iter().map(|(f, g)| [f.terms.len(), g.terms.len()]).collect();
        Packing::may_pay(&sizes, LEAST_WORK).then_some(())?;
        let denominators = pairs.par_iter().map(|(f, g)| lcm(f.exponent_denominator()?, g.exponent_denominator()?));
        let denominator = denominators.try_reduce(|| 1, lcm)?;
        let supports = pairs.par_iter().map(|(f, g)| Some([f.support(denominator)?, g.support(denominator)?]));
        let (packing, places) = Packing::new(2, supports.collect::<Option<_>>()?)?;
        let operands: Vec<[Sparse<&C>; 2]> = (pairs.par_iter().zip(places))
            .map(|((f, g), [a, b])| {
                [(f, a), (g, b)].map(|(h, places)| places.into_iter().zip(h.terms.iter().map(|(_, c)| c)).collect())
            })
            .collect();
        let coefficients = C::convolve(&operands, packing.length())?;
        let (mut terms, mut last) = (Vec::new(), (0, None));
        // Places ascend as (rate, power) does, so the terms of one rate come together and share their wave.
        for (place, c) in coefficients.into_iter().enumerate().filter(|(_, c)| !c.is_zero()) {
            let [rate, power] = packing.exponents(place)?.try_into().ok()?;
            if rate != last.0 {
                last = (rate, Wave::standard(Scalar::ratio(rate, denominator), 0.into(), false)?.0);
            }
            terms.push((Basis { wave: last.1.clone(), power: Scalar::ratio(power, denominator) }, c));
        }
        // Plain powers come before all waves.
        terms.sort_by_key(|(basis, _)| basis.wave.is_some());
        Some(Self { terms })
    }
}
