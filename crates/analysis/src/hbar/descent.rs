//! A local minimum of a smooth function of a few variables, by Newton's method with a line search.
//!
//! Derivatives are central differences, which the high working precision makes accurate.

use rayon::prelude::*;
use rug::Float;

use crate::numeric::unit;

const MAX_ITERATIONS: usize = 200;

/// No step is longer, so that the search stays in one valley.
const MAX_STEP: f64 = 0.25;

/// The solution of `matrix` x = `right`, if the matrix is positive definite.
fn solve_definite(mut matrix: Vec<Vec<Float>>, mut right: Vec<Float>) -> Option<Vec<Float>> {
    for k in 0..right.len() {
        let (pivot_row, pivot_right) = (matrix[k].clone(), right[k].clone());
        (pivot_row[k] > 0).then_some(())?;
        for r in (0..right.len()).filter(|&r| r != k) {
            let factor = matrix[r][k].clone() / &pivot_row[k];
            matrix[r].iter_mut().zip(&pivot_row).for_each(|(x, p)| *x -= factor.clone() * p);
            right[r] -= factor * &pivot_right;
        }
    }
    Some(right.into_iter().enumerate().map(|(k, x)| x / &matrix[k][k]).collect())
}

/// Newton's step, with the diagonal of the Hessian raised until it is positive definite.
fn direction(
    f: &(dyn Fn(&[Float]) -> Option<Float> + Sync),
    x: &[Float],
    centre: &Float,
    h: &Float,
) -> Option<Vec<Float>> {
    let n = x.len();
    // f(x + s) and f(x - s), for s = h e_i and s = h (e_i + e_j).
    let pairs: Vec<(usize, usize)> = (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
    let beside = |&(i, j): &(usize, usize), sign: i32| {
        f(&x.iter()
            .enumerate()
            .map(|(k, x)| x.clone() + h.clone() * (sign * i32::from(k == i || k == j)))
            .collect::<Vec<_>>())
    };
    let values = pairs.par_iter().map(|pair| beside(pair, 1).zip(beside(pair, -1))).collect::<Option<Vec<_>>>()?;
    let of = |i: usize, j: usize| &values[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)];
    let bend = |i, j| (of(i, j).0.clone() + &of(i, j).1 - centre - centre) / h / h;
    let second = |i, j| if i == j { bend(i, i) } else { (bend(i, j) - bend(i, i) - bend(j, j)) / 2 };
    let downhill: Vec<Float> = (0..n).map(|i| (of(i, i).1.clone() - &of(i, i).0) / h / 2).collect();
    let floor = centre.clone() * h;
    std::iter::once(0.0).chain((-12..12).map(|k| 10_f64.powi(k))).find_map(|damping| {
        let entry = |i, j| if i == j { second(i, i) + (second(i, i).abs() + &floor) * damping } else { second(i, j) };
        solve_definite((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect(), downhill.clone())
    })
}

/// The local minimum of `f` downhill from `x`, to `digits` decimals.
pub(super) fn descend(
    f: &(dyn Fn(&[Float]) -> Option<Float> + Sync),
    mut x: Vec<Float>,
    digits: usize,
) -> Option<Vec<Float>> {
    let h = Float::with_val(x[0].prec(), 1) >> ((digits as u32 + 4) * 10 / 3);
    let mut value = f(&x)?;
    for _ in 0..MAX_ITERATIONS {
        let step = direction(f, &x, &value, &h)?;
        let length = step.iter().fold(Float::new(53), |most, s| most.max(&s.clone().abs()));
        let moved = |scale: f64| x.iter().zip(&step).map(|(x, s)| s.clone() * scale + x).collect::<Vec<Float>>();
        if length <= unit(digits + 2) {
            return Some(moved(1.0));
        }
        let (longest, lower) =
            (MAX_STEP / length.to_f64(), |scale: f64, than: &Float| f(&moved(scale)).filter(|next| next < than));
        let mut halvings = (0..40).map(|k| longest.min(1.0) / 2_f64.powi(k));
        let (mut scale, mut best) = halvings.find_map(|scale| Some((scale, lower(scale, &value)?)))?;
        // On the wall of a valley like x^(2M), Newton's step is far too short.
        while let Some(next) = (scale >= 1.0 && 2.0 * scale <= longest).then(|| lower(2.0 * scale, &best)).flatten() {
            (scale, best) = (2.0 * scale, next);
        }
        (x, value) = (moved(scale), best);
    }
    None
}
