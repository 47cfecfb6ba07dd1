//! Every real point where a polynomial changes sign, isolated by Descartes' rule of signs (Collins and Akritas, 1976).

use std::cmp::Ordering;

use homotopia_algebra::{Ball, Coefficient};
use homotopia_kernel::unit;
use rug::{Float, Integer};

/// Zeros that this many halvings do not part are one.
const MAX_DEPTH: u32 = 300;

/// p(x + 1).
fn shifted(mut p: Vec<Integer>) -> Vec<Integer> {
    for done in 0..p.len() {
        for k in (done + 1..p.len()).rev() {
            let (lower, upper) = p.split_at_mut(k);
            lower[k - 1] += &upper[0];
        }
    }
    p
}

fn sign_changes(p: &[Integer]) -> usize {
    let signs: Vec<bool> = p.iter().filter(|c| !c.is_zero()).map(Integer::is_negative).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// The intervals [k, k + 1]/2^depth that hold one zero each, where `p` has been mapped from there to [0, 1].
fn isolate(p: Vec<Integer>, k: Integer, depth: u32) -> Vec<(Integer, u32)> {
    match sign_changes(&shifted(p.iter().rev().cloned().collect())) {
        0 => Vec::new(),
        changes if changes == 1 || depth == MAX_DEPTH => vec![(k, depth)],
        _ => {
            let degree = p.len() - 1;
            let left: Vec<Integer> = p.into_iter().enumerate().map(|(j, c)| c << (degree - j)).collect();
            let (right, k) = (shifted(left.clone()), k * 2_u32);
            let (a, b) =
                rayon::join(|| isolate(left, k.clone(), depth + 1), || isolate(right, k.clone() + 1_u32, depth + 1));
            [a, b].concat()
        }
    }
}

/// The point between `a` and `b` where `sign` changes, to `digits` digits of its distance from 1.
pub(super) fn bisect(
    mut a: Float,
    mut b: Float,
    digits: usize,
    sign: impl Fn(&Float) -> Option<Ordering>,
) -> Option<Float> {
    let first = sign(&a)?;
    (first != sign(&b)?).then_some(())?;
    loop {
        let middle: Float = (a.clone() + &b) / 2;
        let close = (b.clone() - &a).abs() <= (middle.clone() - 1_i32).abs().max(&unit(digits)) * unit(digits);
        match sign(&middle) {
            Some(own) if !close => *(if own == first { &mut a } else { &mut b }) = middle,
            _ => return Some(middle),
        }
    }
}

pub(super) fn value(p: &[Ball], x: &Float) -> Ball {
    let x = Ball::of_float(x.clone());
    p.iter().rev().fold(Ball::zero(), |sum, c| sum.times(&x).plus(c))
}

/// Each zero of odd multiplicity in ascending order, with whether `p` rises through it. A coefficient that may be zero
/// is taken as zero. `None` if the balls are too wide to prove `digits` digits of each distance from 1.
pub(super) fn zeros(p: &[Ball], digits: usize) -> Option<Vec<(Float, bool)>> {
    let (Some(lowest), Some(highest)) =
        (p.iter().position(|c| !c.may_be_zero()), p.iter().rposition(|c| !c.may_be_zero()))
    else {
        return Some(Vec::new());
    };
    let p = &p[lowest..=highest];
    let bits = p.iter().map(|c| c.midpoint().prec()).max()?;
    // An odd scale keeps the points of bisection off round numbers, which are likely zeros.
    let scale = Float::with_val(bits, 1.009_765_625);
    let known = || p.iter().enumerate().filter(|(_, c)| !c.may_be_zero());
    // Fujiwara's bound: every zero is below 2^bound.
    let top = p[p.len() - 1].midpoint().get_exp()?;
    let bound = known()
        .filter_map(|(k, c)| Some((c.midpoint().get_exp()? - top).checked_div((p.len() - 1 - k) as i32)? + 3))
        .max()
        .unwrap_or(0);
    let mut found: Vec<(Float, bool)> = Vec::new();
    for side in [-1_i32, 1] {
        let reach: Float = (scale.clone() * side) << bound;
        let mut parts = vec![None; p.len()];
        known().for_each(|(k, c)| {
            parts[k] = (rug::ops::Pow::pow(reach.clone(), k as u32) * c.midpoint()).to_integer_exp()
        });
        let least = parts.iter().flatten().map(|(_, exponent)| *exponent).min()?;
        let integers =
            parts.into_iter().map(|part| part.map_or_else(Integer::new, |(c, exponent)| c << (exponent - least)));
        for (k, depth) in isolate(integers.collect(), Integer::new(), 0) {
            let [a, b] = [k.clone(), k + 1_u32].map(|end| (reach.clone() * end) >> depth);
            let Some(x) = bisect(a, b, digits + 8, |x| value(p, x).midpoint().cmp0()) else { continue };
            let margin = (x.clone() - 1_i32).abs().max(&unit(digits)) * unit(digits + 6);
            let (before, after) = (value(p, &(x.clone() - &margin)).sign()?, value(p, &(x.clone() + margin)).sign()?);
            // The factor x^lowest was divided out.
            let flipped = x < 0 && lowest % 2 == 1;
            found.extend((before != after).then(|| (x, (before < after) != flipped)));
        }
    }
    found.extend((lowest % 2 == 1).then(|| (Float::new(bits), *p[0].midpoint() > 0)));
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(found)
}
