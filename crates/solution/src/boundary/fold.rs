//! The place where a branch turns back: there the parameter has an extremum as a function of an entry of the state.

use std::sync::Arc;

use homotopia_kernel::exact;
use homotopia_question::Progress;
use rug::Float;

use super::half_line::Reach;
use super::path::parameter;
use super::settle::{LATER_CUT, Settler, scheme};
use crate::discrete::{Pin, Resolution, Spline};
use crate::real::Real;

/// A turn of the parameter by less than this fraction of its scale may be noise.
const LEAST_TURN: f64 = 1e-6;

/// A fold, which can be located at any resolution.
pub(crate) struct Fold {
    /// The solution there, as last located.
    pub spline: Spline,
    /// The entry of the state that goes on through the fold, and its scale.
    column: usize,
    scale: f64,
}

impl Fold {
    /// The fold near the middle one of three solutions along a path, if the parameter turns there.
    pub fn between([before, middle, after]: [&Spline; 3], scales: &[f64]) -> Option<Self> {
        let last = scales.len() - 1;
        let (rise, fall) = (parameter(middle) - parameter(before), parameter(middle) - parameter(after));
        if rise * fall <= 0.0 || (rise + fall).abs() < LEAST_TURN * scales[last] {
            return None;
        }
        let speed = |k: usize| (after.initial_state()[k] - before.initial_state()[k]).abs() / scales[k];
        let column = (0..last).max_by(|&a, &b| speed(a).total_cmp(&speed(b)))?;
        Some(Self { spline: middle.clone(), column, scale: scales[column] })
    }

    /// The critical value, as the vertex of parabolas through three solutions that are δ apart.
    ///
    /// With δ the fourth root of the tolerance, the vertex is off by δ², and so its value by the tolerance.
    pub fn locate(&mut self, resolution: Resolution, progress: &Progress) -> Option<Float> {
        let scheme = scheme(Arc::clone(&self.spline.scheme.formulation), resolution).ok()?;
        let delta = self.scale * (resolution.tolerance() / 4.0).exp2() / 4.0;
        let mut place = Float::with_val(scheme.bits, self.spline.initial_state()[self.column]);
        let mut guess = self.spline.moved(&scheme, self.spline.mesh.clone());
        let reach = Reach { farthest: 0.0, least_length: LATER_CUT * guess.end() };
        for _ in 0..15 {
            let mut parameter_at = |offset: f64| {
                let pins = [Pin { column: self.column, value: exact(&(place.clone() + offset)) }];
                let solution = Settler::new(&pins, progress).settle::<Float>(guess.clone(), reach).ok()?;
                guess = solution.rough();
                solution.initial_state().last().cloned()
            };
            let (left, right, middle) = (parameter_at(-delta)?, parameter_at(delta)?, parameter_at(0.0)?);
            let (slope, curvature) = (right.minus(&left) / 2_u32, right.plus(&left) - middle.plus(&middle));
            let shift = -slope.clone() / curvature;
            if !shift.is_finite() || shift.to_f64().abs() * delta > self.scale {
                return None;
            }
            if shift.to_f64().abs() <= 10.0 * delta / self.scale {
                self.spline = guess;
                return Some(middle + slope * shift / 2_u32);
            }
            place += shift * delta;
        }
        None
    }
}
