//! The dense path of a Cauchy sum. Where the powers and the rates are each multiples of one rational, the functions are
//! polynomials in two variables, and Kronecker's substitution makes them polynomials in one.

use rug::{Integer, Rational};

use super::{Basis, Function, Wave};
use crate::Coefficient;
use crate::convolution::{MAX_LENGTH, Sparse};

/// The transforms pay if there are this many products of terms for each place that they run over.
const LEAST_DENSITY: usize = 2;
const LEAST_WORK: usize = 2000;

/// The power and the rate of a basis function, if both are rational and it does not oscillate.
fn coordinates(basis: &Basis) -> Option<[&Rational; 2]> {
    let rate = basis
        .wave
        .as_ref()
        .map_or(Some(Rational::ZERO), |wave| wave.rate.as_rational().filter(|_| wave.frequency.is_zero()));
    Some([basis.power.as_rational()?, rate?])
}

/// The values along one axis, as small multiples of a unit.
fn multiples(values: &[&Rational]) -> Option<(Rational, Vec<i64>)> {
    let below = values
        .iter()
        .fold(Integer::from(1), |lcm, x| if *x.denom() == 1 { lcm } else { lcm.lcm(x.denom()) })
        .to_i64()?;
    let whole = |x: &&Rational| {
        x.numer().to_i64()?.checked_mul(below / x.denom().to_i64()?).filter(|n| n.unsigned_abs() < 1 << 40)
    };
    let mut wholes = values.iter().map(whole).collect::<Option<Vec<i64>>>()?;
    let gcd = |mut a: i64, mut b: i64| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a.abs()
    };
    let above = wholes.iter().fold(0, |all, &n| gcd(n, all)).max(1);
    wholes.iter_mut().for_each(|n| *n /= above);
    Some((Rational::from((above, below)), wholes))
}

/// One axis: its unit, the least multiple in a product, the count of multiples, and each term's place on it.
struct Axis {
    unit: Rational,
    least: i64,
    extent: usize,
    places: Vec<usize>,
}

impl Axis {
    /// `sizes` are the counts of terms of the two factors of each product.
    fn new(values: &[&Rational], sizes: &[[usize; 2]]) -> Option<Self> {
        let (unit, mut wholes) = multiples(values)?;
        let (mut rest, mut factors) = (&mut wholes[..], Vec::new());
        for &[first, second] in sizes {
            let (both, others) = rest.split_at_mut(first + second);
            factors.push(both.split_at_mut(first));
            rest = others;
        }
        let least = factors.iter().filter_map(|(a, b)| Some(a.iter().min()? + b.iter().min()?)).min()?;
        let most = factors.iter().filter_map(|(a, b)| Some(a.iter().max()? + b.iter().max()?)).max()?;
        // Each first factor starts at 0, and the second takes up the rest of the offset.
        for (a, b) in factors {
            let shift = *a.iter().min()?;
            a.iter_mut().for_each(|n| *n -= shift);
            b.iter_mut().for_each(|n| *n += shift - least);
        }
        Some(Self {
            unit,
            least,
            extent: (most - least + 1) as usize,
            places: wholes.into_iter().map(|n| n as usize).collect(),
        })
    }

    fn value(&self, place: usize) -> Rational {
        self.unit.clone() * (self.least + place as i64)
    }
}

impl<C: Coefficient> Function<C> {
    /// Σ f g for functions that are not zero, if they are dense enough and `C` has a convolution.
    pub(super) fn dense_dot(pairs: &[(&Self, &Self)]) -> Option<Self> {
        let sizes: Vec<[usize; 2]> = pairs.iter().map(|(f, g)| [f.terms.len(), g.terms.len()]).collect();
        let work: usize = sizes.iter().map(|[a, b]| a * b).sum();
        let affordable = |length: usize| work >= LEAST_WORK.max(LEAST_DENSITY * 2 * pairs.len() * length);
        affordable(sizes.iter().map(|[a, b]| a + b).max()?).then_some(())?;
        let terms = || pairs.iter().flat_map(|(f, g)| f.terms.iter().chain(&g.terms));
        let points = terms().map(|(basis, _)| coordinates(basis)).collect::<Option<Vec<_>>>()?;
        let [powers, rates] =
            [0, 1].map(|k| Axis::new(&points.iter().map(|point| point[k]).collect::<Vec<_>>(), &sizes));
        let (powers, rates) = (powers?, rates?);
        let length =
            powers.extent.checked_mul(rates.extent).filter(|&length| length <= MAX_LENGTH && affordable(length))?;
        let mut placed = terms()
            .zip(powers.places.iter().zip(&rates.places))
            .map(|((_, c), (power, rate))| (rate * powers.extent + power, c));
        let operands: Vec<[Sparse<&C>; 2]> =
            sizes.iter().map(|sizes| sizes.map(|size| placed.by_ref().take(size).collect())).collect();
        let mut terms = Vec::new();
        for (rate, row) in C::convolve(&operands, length)?.chunks_mut(powers.extent).enumerate() {
            let (wave, _) = Wave::standard(rates.value(rate).into(), 0.into(), false)?;
            let nonzero = row.iter_mut().enumerate().filter(|(_, c)| !c.is_zero());
            terms.extend(nonzero.map(|(power, c)| {
                (Basis { wave: wave.clone(), power: powers.value(power).into() }, std::mem::replace(c, C::zero()))
            }));
        }
        Some(terms.into_iter().collect())
    }
}
