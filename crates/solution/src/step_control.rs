//! The length of the next piece of an initial-value problem, by Gustafsson's predictive controller.

/// A try is this fraction of the length that would just meet the tolerance.
const SAFETY: f64 = 0.85;
const MAX_GROWTH: f64 = 8.0;
/// The trend of the ideal lengths shortens a step by no more than this factor.
const LEAST_TREND: f64 = 0.3;
/// A rejected step shrinks by a factor in this range, and by the last if Newton's method failed on it.
const SHRINK_RANGE: (f64, f64) = (0.15, 0.8);
const SHRINK_ON_FAILURE: f64 = 0.3;
/// A step is stretched by up to this factor to reach a stop.
const MAX_STRETCH: f64 = 1.05;

/// Lengths are in normalised time. The ideal length of a piece is that at which it would just meet the tolerance.
pub(crate) struct StepControl {
    pub step: f64,
    last_ideal: Option<f64>,
}

impl StepControl {
    pub fn new(step: f64) -> Self {
        Self { step, last_ideal: None }
    }

    /// Where the next piece ends, on the way from `start` to `stop`. It leaves no sliver.
    pub fn propose(&self, start: f64, stop: f64) -> f64 {
        let left = stop - start;
        if left <= self.step * MAX_STRETCH { stop } else { start + self.step.min(left / 2.0) }
    }

    /// The ideal length keeps its trend: it falls toward a singularity, and rises with the distance from one at the start.
    pub fn accept(&mut self, start: f64, end: f64, ideal: f64) {
        let longest = MAX_GROWTH * (end - start);
        let ideal = ideal.min(longest);
        let trend = self.last_ideal.replace(ideal).map_or(1.0, |last| (ideal / last).clamp(LEAST_TREND, end / start));
        self.step = (SAFETY * ideal * trend).min(longest);
    }

    pub fn reject(&mut self, length: f64, ideal: Option<f64>) {
        let (least, most) = SHRINK_RANGE;
        self.step =
            ideal.map_or(SHRINK_ON_FAILURE * length, |ideal| (SAFETY * ideal).clamp(least * length, most * length));
    }
}
