//! Dense sums of products of rationals, as sums of products of integers over one denominator.

use rayon::prelude::*;
use rug::{Integer, Rational};

use super::Scalar;
use crate::dense::{Convolution, Sparse};

/// The least common denominator of a factor, and a bound on the bits of its numerators over that.
fn common_denominator(factor: &Sparse<&Scalar>) -> Option<(Integer, u32)> {
    let (mut common, mut excess) = (Integer::from(1), i64::MIN);
    for (_, c) in factor {
        let (above, below) = c.as_rational().map(|c| (c.numer(), c.denom()))?;
        if !common.is_divisible(below) {
            common.lcm_mut(below);
        }
        excess = excess.max(i64::from(above.significant_bits()) - i64::from(below.significant_bits()));
    }
    let bits = (i64::from(common.significant_bits()) + excess + 1).try_into().ok()?;
    Some((common, bits))
}

fn numerators(factor: &Sparse<&Scalar>, common: &Integer) -> Sparse<Integer> {
    let over_common = |c: &Rational| Integer::from(common.div_exact_ref(c.denom())) * c.numer();
    factor.iter().map(|(place, c)| (*place, over_common(&c.number))).collect()
}

/// The numerators of a product are made when it is added, so that they are never all in memory.
pub(super) fn convolve(pairs: &[[Sparse<&Scalar>; 2]], length: usize) -> Option<Vec<Scalar>> {
    let both = pairs.par_iter().map(|[a, b]| Some([common_denominator(a)?, common_denominator(b)?]));
    let denominators: Vec<[(Integer, u32); 2]> = both.collect::<Option<_>>()?;
    let products: Vec<Integer> = denominators.iter().map(|[(p, _), (q, _)]| (p * q).into()).collect();
    let common = products.iter().fold(Integer::from(1), Integer::lcm);
    let scales: Vec<Integer> = products.iter().map(|own| common.div_exact_ref(own).into()).collect();
    let bits = |(scale, [(_, j), (_, k)]): (&Integer, &[(Integer, u32); 2])| {
        scale.significant_bits().saturating_add(*j).saturating_add(*k)
    };
    let sum = Convolution::new(pairs.len(), length, scales.iter().zip(&denominators).map(bits).max()?)?;
    (pairs, scales, denominators)
        .into_par_iter()
        .for_each(|([a, b], scale, [(p, _), (q, _)])| sum.add(&(scale, numerators(a, &p), numerators(b, &q))));
    Some(sum.coefficients(|n| if n.is_zero() { Scalar::default() } else { Rational::from((n, &common)).into() }))
}
