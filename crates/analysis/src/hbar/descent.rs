//! A local minimum of a smooth function of a few variables, by Newton's method with a line search.
//!
//! Derivatives are central differences, which the high working precision makes accurate.

use homotopia_algebra::{Ball, Echelon, eliminate};
use homotopia_kernel::unit;
use rayon::prelude::*;
use rug::Float;

const MAX_ITERATIONS: usize = 200;

/// No step is longer, so that the search stays in one valley.
const MAX_STEP: f64 = 0.25;

/// The line search gives up after this many halvings of the step.
const MAX_HALVINGS: i32 = 40;

/// The function to minimise. It gives `None` where it has no value.
type Objective<'a> = dyn Fn(&[Float]) -> Option<Float> + Sync + 'a;

/// A point, with the value of the objective there.
struct Iterate {
    x: Vec<Float>,
    value: Float,
}

/// The first and second derivatives along one direction.
struct Derivatives {
    slope: Float,
    curvature: Float,
}

/// The gradient g and the Hessian H at a point.
struct QuadraticModel {
    gradient: Vec<Float>,
    hessian: Vec<Vec<Float>>,
}

/// The local minimum of `f` downhill from `start`, to `digits` decimals.
pub(super) fn descend(f: &Objective<'_>, start: Vec<Float>, digits: usize) -> Option<Vec<Float>> {
    // The spacing of the differences is about 10^-(digits + 4).
    let spacing = Float::with_val(start[0].prec(), 1) >> ((digits as u32 + 4) * 10 / 3);
    let mut current = Iterate { value: f(&start)?, x: start };
    for _ in 0..MAX_ITERATIONS {
        let floor = current.value.clone() * &spacing;
        let step = QuadraticModel::new(f, &current, &spacing)?.newton_step(&floor)?;
        if max_norm(&step) <= unit(digits + 2) {
            return Some(moved(&current.x, &step, 1.0));
        }
        current = line_search(f, &current, &step)?;
    }
    None
}

fn max_norm(vector: &[Float]) -> Float {
    vector.iter().fold(Float::new(53), |most, entry| most.max(&entry.clone().abs()))
}

/// x + scale × step.
fn moved(x: &[Float], step: &[Float], scale: f64) -> Vec<Float> {
    x.iter().zip(step).map(|(x, step)| step.clone() * scale + x).collect()
}

/// Central differences of spacing h along the direction that is 1 on each of `axes`, and 0 on the others.
fn central_differences(f: &Objective<'_>, centre: &Iterate, axes: [usize; 2], h: &Float) -> Option<Derivatives> {
    let direction: Vec<Float> = (0..centre.x.len()).map(|k| h.clone() * i32::from(axes.contains(&k))).collect();
    let ahead = f(&moved(&centre.x, &direction, 1.0))?;
    let behind = f(&moved(&centre.x, &direction, -1.0))?;
    Some(Derivatives {
        slope: (ahead.clone() - &behind) / h / 2,
        curvature: (ahead + &behind - &centre.value - &centre.value) / h / h,
    })
}

impl QuadraticModel {
    /// The curvature along e_i is H_ii, and that along e_i + e_j is H_ii + 2 H_ij + H_jj.
    fn new(f: &Objective<'_>, centre: &Iterate, spacing: &Float) -> Option<Self> {
        let n = centre.x.len();
        let row = |i: usize| -> Option<Vec<Derivatives>> {
            (0..=i).into_par_iter().map(|j| central_differences(f, centre, [i, j], spacing)).collect()
        };
        let triangle: Vec<Vec<Derivatives>> = (0..n).into_par_iter().map(row).collect::<Option<_>>()?;
        let curvature = |i: usize, j: usize| triangle[i.max(j)][i.min(j)].curvature.clone();
        let second_derivative = |i: usize, j: usize| {
            if i == j { curvature(i, i) } else { (curvature(i, j) - curvature(i, i) - curvature(j, j)) / 2 }
        };
        Some(Self {
            gradient: (0..n).map(|i| triangle[i][i].slope.clone()).collect(),
            hessian: (0..n).map(|i| (0..n).map(|j| second_derivative(i, j)).collect()).collect(),
        })
    }

    /// Newton's step, with the diagonal of H raised until H is positive definite, as Levenberg and Marquardt do.
    fn newton_step(&self, floor: &Float) -> Option<Vec<Float>> {
        let mut dampings = std::iter::once(0.0).chain((-12..12).map(|k| 10_f64.powi(k)));
        dampings.find_map(|damping| self.damped_step(damping, floor))
    }

    /// Solves (H + damping × D) s = -g, with D_ii = |H_ii| + floor. `None` if that matrix is not positive definite.
    ///
    /// Doubles will not do here. Two equations that are coupled at a rate K give H a condition number of about K²,
    /// however its diagonal is scaled, and the minimum along their narrow valley would be lost to rounding.
    fn damped_step(&self, damping: f64, floor: &Float) -> Option<Vec<Float>> {
        let n = self.gradient.len();
        let augmented_row = |i: usize| {
            let mut row = self.hessian[i].clone();
            row[i] += (self.hessian[i][i].clone().abs() + floor) * damping;
            row.push(-self.gradient[i].clone());
            row.into_iter().map(Ball::of_float).collect()
        };
        let mut rows: Vec<Vec<Ball>> = (0..n).map(augmented_row).collect();
        // A symmetric matrix is positive definite just when every pivot on its diagonal is positive.
        let positive_diagonal = |column: &[&Ball]| (column[0].sign() == Some(std::cmp::Ordering::Greater)).then_some(0);
        let rank = eliminate(&mut rows, n, Echelon::Reduced, positive_diagonal);
        (rank == n).then(|| rows.iter().map(|row| row[n].midpoint().clone()).collect())
    }
}

/// A lower point along `step`: the step is halved until the value falls, or doubled while it goes on falling.
fn line_search(f: &Objective<'_>, from: &Iterate, step: &[Float]) -> Option<Iterate> {
    let point_below = |scale: f64, bound: &Float| {
        let x = moved(&from.x, step, scale);
        let value = f(&x).filter(|value| value < bound)?;
        Some(Iterate { x, value })
    };
    let largest_scale = MAX_STEP / max_norm(step).to_f64();
    let mut halved = (0..MAX_HALVINGS).map(|k| largest_scale.min(1.0) / 2_f64.powi(k));
    let (mut scale, mut best) = halved.find_map(|scale| Some((scale, point_below(scale, &from.value)?)))?;
    // On the wall of a valley like x^(2M), Newton's step is far too short.
    while scale >= 1.0 && 2.0 * scale <= largest_scale {
        let Some(further) = point_below(2.0 * scale, &best.value) else { break };
        (scale, best) = (2.0 * scale, further);
    }
    Some(best)
}
