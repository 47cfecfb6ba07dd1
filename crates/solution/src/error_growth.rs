//! The error of a spline that is marched: the local errors times their growth.
//!
//! Two resolutions can both drop a tiny deviation from an unstable equilibrium, and agree. So an error vector is carried
//! through the linearised equations, and each piece adds the error that its iteration may leave.

use crate::discrete::{Collocation, Functional, Sizes};
use crate::estimate::{LINEAR_REGIME, scatter};
use crate::real::Real;

/// Errors are in units of the relative error of one piece.
#[derive(Clone, Debug, Default)]
pub(crate) struct ErrorGrowth {
    /// That of each unknown of the spline.
    pub errors: Vec<f64>,
    /// The largest sizes so far, and for each piece the largest error relative to them up to there.
    scales: Option<Sizes>,
    peaks: Vec<f64>,
}

impl ErrorGrowth {
    /// Adds the piece of `equations`, whose solution is `x` with these `sizes`.
    pub fn push(&mut self, equations: &Collocation, x: &[f64], sizes: &Sizes) {
        let scheme = &*equations.scheme;
        let weights = equations.weights(sizes, rug::Float::FLOOR);
        let inherited = if self.errors.is_empty() { None } else { equations.inherited_errors(x, &weights) };
        let mut errors = inherited.unwrap_or_else(|| vec![0.0; x.len()]);
        // A function that is exactly zero has no error of its own.
        for function in (0..scheme.orders.len()).filter(|&function| sizes.functions[function][0] > 0.0) {
            let mean = scheme.coefficients_of(function);
            errors[mean] += (scatter(self.errors.len() + mean) / weights[mean]).copysign(errors[mean]);
        }
        let scales = self.scales.take().map_or_else(|| sizes.clone(), |scales| scales.max(sizes));
        let relative =
            errors.iter().zip(equations.weights(&scales, f64::FLOOR)).map(|(error, weight)| (error * weight).abs());
        let earlier = self.peaks.last().copied().unwrap_or(0.0);
        self.peaks
            .push(relative.map(|error| if error.is_nan() { f64::INFINITY } else { error }).fold(earlier, f64::max));
        self.scales = Some(scales);
        self.errors.extend(errors);
    }

    /// The error of `functional`, which is taken on this `piece`. `unit` is log2 of their unit.
    pub fn error(&self, functional: &Functional, piece: usize, unit: f64) -> f64 {
        let peak = self.peaks[piece];
        let is_lost = peak.log2() + unit > LINEAR_REGIME;
        let scale = self.scales.as_ref().map_or(1.0, |scales| scales.largest().max(1.0));
        functional.majorant(&self.errors) + if is_lost { peak.max((-unit).exp2()) * scale } else { 0.0 }
    }
}
