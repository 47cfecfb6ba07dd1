//! Tells when collocation would serve better than Taylor's method, whose steps cannot outgrow the fastest mode.

use homotopia_algebra::Magnitude;

use super::expansion::Expansion;
use super::integrator::{Integrator, Stage};

/// A problem is stiff if so many stages in a row are far shorter than its solution calls for, with so many more to come.
const SMOOTH_STAGES: usize = 30;
const STIFF_PROJECTION: f64 = 500.0;
/// Following an unknown that has died out is worth so many more stages, at the pace of the last `SMOOTH_STAGES`.
const DECAY_PROJECTION: f64 = 20_000.0;
/// An unknown has died out this many bits below the largest size so far.
const DIED_OUT: f64 = 130.0;
/// The pace of so many stages tells whether the rest would pass the limit.
const PACE_STAGES: usize = 2000;

/// Watches the stages of one run.
pub(super) struct Watch {
    max_stages: usize,
    smooth_stages: usize,
    /// log2 of the largest size of an unknown so far.
    largest: f64,
}

/// Whether a third of the terms would have met the tolerance.
fn is_smooth(integrator: &Integrator, expansion: &Expansion<'_>, stage: &Stage) -> bool {
    let tolerance = Magnitude::of(&integrator.accuracy.tolerance);
    let h = stage.length.magnitude();
    let mut resolved = (0..stage.sizes.len()).filter(|&unknown| stage.is_resolved[unknown]);
    resolved.all(|unknown| {
        let size = Magnitude::of(&stage.sizes[unknown]);
        let mut terms = expansion.series[unknown][0].iter().enumerate().skip(expansion.count / 3).take(2);
        terms.all(|(k, c)| Magnitude::of(c) * h.pow(k) <= tolerance * size)
    })
}

impl Watch {
    pub fn new(max_stages: usize) -> Self {
        Self { max_stages, smooth_stages: 0, largest: f64::NEG_INFINITY }
    }

    /// Whether to give up, after this `stage`.
    pub fn is_too_slow(&mut self, integrator: &Integrator, expansion: &Expansion<'_>, stage: &Stage) -> bool {
        self.smooth_stages = if is_smooth(integrator, expansion, stage) { self.smooth_stages + 1 } else { 0 };
        let sizes = || stage.sizes.iter().filter(|size| !size.is_zero()).map(|size| Magnitude::of(size).log2());
        self.largest = sizes().fold(self.largest, f64::max);
        let mut resolved = stage.sizes.iter().zip(&stage.is_resolved).filter(|(_, is_resolved)| **is_resolved);
        let has_died_out = resolved.any(|(size, _)| Magnitude::of(size).log2() < self.largest - DIED_OUT);
        let projected = integrator.projected(SMOOTH_STAGES);
        self.smooth_stages >= SMOOTH_STAGES && projected > STIFF_PROJECTION
            || has_died_out && projected > DECAY_PROJECTION
            || integrator.count() as f64 + integrator.projected(PACE_STAGES) > self.max_stages as f64
    }
}
