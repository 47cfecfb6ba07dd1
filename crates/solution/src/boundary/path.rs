//! Predictor-corrector continuation of a solution in a parameter, which is its last constant.
//!
//! The predictor is the secant. The corrector pins whichever entry of the initial state moves fastest, so that the path
//! goes round a fold (Rheinboldt's local parametrisation).

use homotopia_algebra::Scalar;
use homotopia_question::Progress;

use super::branch::Branch;
use super::half_line::Reach;
use super::settle::Settler;
use crate::discrete::{Collocation, Pin, Spline};
use crate::real::scalar_of_double;

/// Steps are measured in the sizes of the entries of the state.
const FIRST_STEP: f64 = 2e-3;
const LONGEST_STEP: f64 = 0.06;
const SHORTEST_STEP: f64 = 1e-4;
const MAX_STEPS: usize = 400;
/// Where a branch ends, ever shorter steps fail. It is left after this many.
const MAX_FAILURES: usize = 8;
/// A branch that spirals has no end of folds.
const MAX_FOLDS: usize = 4;
/// Past a fold, a branch that has grown by this factor is taken to run off to infinity.
const RUNAWAY: f64 = 30.0;
const PATIENCE: usize = 6;
/// The corrector may move the prediction by this fraction of the step. More may be a jump to another branch.
const MAX_CORRECTION: f64 = 0.25;
/// The first step has no secant, and may be corrected by this much.
const MAX_FIRST_CORRECTION: f64 = 0.1;
/// After a correction below this fraction of the step, the step is doubled.
const SMALL_CORRECTION: f64 = 0.1;
/// The parameter is at an end of its range within this fraction of it.
const AT_BOUND: f64 = 1e-12;

/// The size of each entry of a state, and at least a small fraction of the largest.
fn sizes(spline: &Spline) -> Vec<f64> {
    let scheme = &spline.scheme;
    let sizes = Collocation::new(scheme, &spline.mesh, &[]).sizes(&spline.x);
    let least = (1e-6 * sizes.largest().min(1.0)).max(1e-100);
    sizes.of_state(scheme).map(|size| size.max(least)).collect()
}

/// Whether two solutions in doubles are one. A function such as f ~ t has no size of its own on a half-line.
pub(crate) fn is_same(a: &Spline, b: &Spline) -> bool {
    let is_near = |((a, b), size): ((&f64, &f64), f64)| (a - b).abs() <= 3e-4 * size.min(a.abs().max(1.0)) + 1e-9;
    a.initial_state().iter().zip(b.initial_state()).zip(sizes(a)).all(is_near)
}

/// The parameter of a solution.
pub(crate) fn parameter(spline: &Spline) -> f64 {
    spline.initial_state()[spline.scheme.state_size() - 1]
}

/// The initial state that a step predicts, and the entry that its corrector keeps.
struct Prediction {
    state: Vec<f64>,
    pinned: usize,
}

/// Follows branches between two values of the parameter.
pub(crate) struct Tracer<'a> {
    pub low: f64,
    pub high: f64,
    /// The least distance between two values that are asked for.
    pub gap: f64,
    /// The other parameters, which keep their values.
    pub fixed: &'a [Pin],
    pub progress: &'a Progress,
}

impl Tracer<'_> {
    /// The solution near `guess` in which one entry of the state has `value`.
    pub fn pinned(&self, guess: &Spline, column: usize, value: Scalar) -> Option<Branch> {
        let pins = [self.fixed, &[Pin { column, value }]].concat();
        let spline = Settler { pins: &pins, progress: self.progress, patience: PATIENCE, budget: None }
            .settle(guess.clone(), Reach::default())
            .ok()?;
        Some(Branch::new(spline, pins))
    }

    /// What a change in each entry of the state is measured against. Over several decades, the parameter goes by ratios.
    pub fn scales(&self, spline: &Spline) -> Vec<f64> {
        let state = spline.initial_state();
        let scale = |(size, value): (f64, &f64)| size.min(1.0).max(value.abs()).max(0.1);
        let mut scales: Vec<f64> = sizes(spline).into_iter().zip(state).map(scale).collect();
        scales[state.len() - 1] = (self.high - self.low).min(10.0 * parameter(spline).abs().max(self.gap));
        scales
    }

    /// One `step` along the `tangent` from `here`, or up to the end of the range. `None` if it is at that end.
    fn predict(&self, here: &Spline, tangent: &[f64], scales: &[f64], step: f64) -> Option<Prediction> {
        let last = tangent.len() - 1;
        let room = if tangent[last] > 0.0 { self.high - parameter(here) } else { parameter(here) - self.low };
        let speed = |k: usize| (tangent[k] / scales[k]).abs();
        let fastest = (0..=last).max_by(|&a, &b| speed(a).total_cmp(&speed(b))).unwrap_or(last);
        let to_bound = room / tangent[last].abs();
        let length = to_bound.min(step / speed(fastest));
        (room > AT_BOUND * (self.high - self.low)).then(|| Prediction {
            state: here.initial_state().iter().zip(tangent).map(|(x, slope)| x + length * slope).collect(),
            pinned: if length == to_bound { last } else { fastest },
        })
    }

    /// The solutions from `seed` on, with the parameter first moving in the `direction` ±1, until it leaves its range.
    pub fn trace(&self, seed: &Spline, direction: f64) -> Vec<Spline> {
        let last = seed.scheme.state_size() - 1;
        let mut tangent = vec![0.0; last + 1];
        tangent[last] = direction;
        let mut path = vec![seed.clone()];
        let mut step = FIRST_STEP;
        let mut failures = 0;
        let mut sizes_at_folds = Vec::new();
        while path.len() < MAX_STEPS && failures < MAX_FAILURES && step >= SHORTEST_STEP {
            let here = &path[path.len() - 1];
            let scales = self.scales(here);
            let Some(Prediction { state, pinned }) = self.predict(here, &tangent, &scales, step) else { break };
            let Some(Branch { spline: next, .. }) = self.pinned(here, pinned, scalar_of_double(state[pinned])) else {
                step /= 3.0;
                failures += 1;
                continue;
            };
            let corrections =
                next.initial_state().iter().zip(&state).zip(&scales).map(|((a, b), scale)| (a - b).abs() / scale);
            let correction = corrections.fold(0.0, f64::max);
            let allowed =
                if path.len() == 1 { MAX_FIRST_CORRECTION } else { MAX_CORRECTION * step + 3.0 * SHORTEST_STEP };
            if correction > allowed {
                step /= 2.0;
                continue;
            }
            let secant: Vec<f64> = next.initial_state().iter().zip(here.initial_state()).map(|(a, b)| a - b).collect();
            let size = scales[..last].iter().copied().fold(0.0, f64::max);
            if secant[last] * tangent[last] < 0.0 {
                sizes_at_folds.push(size);
            }
            path.push(next);
            if sizes_at_folds.len() == MAX_FOLDS
                || sizes_at_folds.last().is_some_and(|at_fold| size > RUNAWAY * at_fold)
            {
                break;
            }
            tangent = secant;
            if correction < SMALL_CORRECTION * step {
                step = (2.0 * step).min(LONGEST_STEP);
            }
        }
        path
    }
}
