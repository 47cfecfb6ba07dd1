//! Dense sums of products of balls, as exact sums of products of integers.

use rayon::prelude::*;
use rug::{Float, Integer};

use super::{Ball, Magnitude};
use crate::dense::{Product, Sparse, sum_of_products};

/// The most bits by which the sizes of the coefficients may differ. Past it the integers cost more than they save.
const MAX_RANGE: i64 = 20_000;

/// mantissa × 2^exponent.
type Dyadic = (Integer, i64);

/// An operand as integers times one power of two.
fn aligned(operand: &Sparse<&Ball>, part: impl Fn(&Ball) -> Option<Dyadic>) -> Option<(Sparse<Integer>, i64)> {
    let mut parts =
        operand.iter().map(|(place, ball)| Some((*place, part(ball)?))).collect::<Option<Sparse<Dyadic>>>()?;
    parts.retain(|(_, (mantissa, _))| !mantissa.is_zero());
    let least = parts.iter().map(|(_, (_, exponent))| *exponent).min().unwrap_or(0);
    let shifted = |(place, (mantissa, exponent)): (usize, Dyadic)| {
        (exponent - least <= MAX_RANGE).then(|| (place, mantissa << (exponent - least) as u32))
    };
    Some((parts.into_iter().map(shifted).collect::<Option<_>>()?, least))
}

type Part = fn(&Ball) -> Option<Dyadic>;

/// Σ left(a) right(b) over the pairs and over the `parts`, and the exponent of its unit.
fn exact(pairs: &[[Sparse<&Ball>; 2]], parts: &[(Part, Part)], length: usize) -> Option<(Vec<Integer>, i64)> {
    let both = pairs
        .par_iter()
        .flat_map_iter(|[a, b]| parts.iter().map(move |(left, right)| aligned(a, left).zip(aligned(b, right))));
    let mut all: Vec<_> = both.collect::<Option<_>>()?;
    all.retain(|((a, _), (b, _))| !a.is_empty() && !b.is_empty());
    let least = all.iter().map(|((_, j), (_, k))| j + k).min().unwrap_or(0);
    let product = |((a, j), (b, k)): ((_, i64), (_, i64))| {
        (j + k - least <= MAX_RANGE).then(|| (Integer::from(1) << (j + k - least) as u32, a, b))
    };
    Some((sum_of_products(&all.into_iter().map(product).collect::<Option<Vec<Product<Integer>>>>()?, length)?, least))
}

/// The midpoints are multiplied exactly. The radius of a b is at most |a| r_b + r_a (|b| + r_b).
pub(super) fn convolve(pairs: &[[Sparse<&Ball>; 2]], length: usize) -> Option<Vec<Ball>> {
    let bits = pairs.iter().flatten().flatten().map(|(_, ball)| ball.midpoint.prec()).max()?;
    let midpoint: Part = |ball| ball.midpoint.to_integer_exp().map(|(mantissa, exponent)| (mantissa, exponent.into()));
    let (size, radius): (Part, Part) = (|ball| Magnitude::of(&ball.midpoint).dyadic(), |ball| ball.radius.dyadic());
    let outer: Part = |ball| (Magnitude::of(&ball.midpoint) + ball.radius).dyadic();
    let (midpoints, unit) = exact(pairs, &[(midpoint, midpoint)], length)?;
    let (radii, radius_unit) = exact(pairs, &[(size, radius), (radius, outer)], length)?;
    // Within this the shift below cannot leave MPFR's range.
    let unit = i32::try_from(unit).ok().filter(|unit| unit.abs() < 1 << 28)?;
    let ball = |(midpoint, radius): (Integer, Integer)| {
        let (mantissa, exponent) = radius.to_f64_exp();
        let exact = Float::with_val(midpoint.significant_bits().max(1), midpoint) << unit;
        Ball::rounded(bits, &exact, Magnitude::new(mantissa, i64::from(exponent) + radius_unit))
    };
    Some(midpoints.into_par_iter().zip(radii).map(ball).collect())
}
