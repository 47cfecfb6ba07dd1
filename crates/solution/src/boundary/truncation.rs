//! Decides whether a half-line is cut far enough out, and how to go on if it is not.
//!
//! Drifts and changes are log2 of relative ones, so that a difference of them counts bits.

use super::half_line::{self, Reach};
use super::obstacle::Obstacle;
use crate::discrete::{Sizes, Spline};
use crate::real::Real;

/// The factors by which the length grows: as a rule, under algebraic decay, and at least.
const GROWTH: f64 = 1.5;
const FAST_GROWTH: f64 = GROWTH * GROWTH;
const LEAST_GROWTH: f64 = 1.1;
const MAX_LENGTH: f64 = 1e60;
/// Past this length, the rate of decay over the last so many cuts is taken to hold for good.
const ASYMPTOTIC_LENGTH: f64 = 1e12;
const CUTS_FOR_RATE: usize = 6;
/// An error that falls as a lower power of the length is not converging.
const LEAST_RATE: f64 = 0.005;
/// A drift below this shows that the limits are being approached.
const DECAYING: f64 = -9.0;
/// A drift must fall by this many bits to count as progress.
const LEAST_PROGRESS: f64 = 0.1;
/// A later cut may change the solution by so many bits more than the last one did, than the drift, or than the
/// tolerance. More may be a jump to another branch.
const OVER_LAST_CHANGE: f64 = 1.0;
const OVER_DRIFT: f64 = 2.0;
const OVER_TOLERANCE: f64 = 6.0;

/// How to get to the next cut.
pub(super) struct Extension {
    /// The ways to guess the longer solution, the likelier first.
    pub guesses: [fn(&Spline, f64) -> Spline; 2],
    pub growth: f64,
    pub expected_change: f64,
}

pub(super) enum Verdict {
    LongEnough,
    Extend(Extension),
    Hopeless(Obstacle),
}

/// The record of the cuts so far.
pub(super) struct Truncation {
    reach: Reach,
    patience: usize,
    least_drift: f64,
    cuts_without_progress: usize,
    /// For each cut past the asymptotic length, log2 of that and the bits by which it fell short.
    shortfalls: Vec<(f64, f64)>,
    /// What the last cut changed in the solution.
    pub last_change: f64,
}

impl Truncation {
    pub fn new(reach: Reach, patience: usize) -> Self {
        Self {
            reach,
            patience,
            least_drift: f64::INFINITY,
            cuts_without_progress: 0,
            shortfalls: Vec::new(),
            last_change: f64::INFINITY,
        }
    }

    /// Whether what is asked for converges, but too slowly to reach the tolerance by the greatest length.
    fn is_too_slow<N: Real>(&mut self, solution: &Spline<N>, sizes: &Sizes, drift: f64) -> bool {
        let length = solution.end();
        if length < ASYMPTOTIC_LENGTH.max(self.reach.least_length) {
            return false;
        }
        let is_to_infinity = self.reach.farthest.is_infinite();
        let error = if is_to_infinity { half_line::drift_of_all(solution, sizes) } else { drift.min(self.last_change) };
        let shortfall = error - solution.scheme.resolution.tolerance();
        self.shortfalls.push((length.log2(), shortfall));
        self.shortfalls.iter().rev().nth(CUTS_FOR_RATE).is_some_and(|(octaves, earlier)| {
            let rate = (earlier - shortfall) / (length.log2() - octaves);
            rate > LEAST_RATE && shortfall > rate * (MAX_LENGTH / length).log2()
        })
    }

    /// Why a `solution` cannot be cut later.
    pub fn obstacle<N: Real>(&self, solution: &Spline<N>) -> Obstacle {
        match self.least_drift <= DECAYING && !self.shortfalls.is_empty() {
            true => Obstacle::SlowDecay,
            false => Obstacle::NoDecay(solution.variable_at(solution.end())),
        }
    }

    pub fn judge<N: Real>(&mut self, solution: &Spline<N>, sizes: &Sizes) -> Verdict {
        let tolerance = solution.scheme.resolution.tolerance();
        let drift = half_line::drift(solution, sizes);
        // With algebraic decay, the values near the start settle long before the limits are reached.
        let has_converged = drift <= tolerance || self.last_change <= tolerance && drift <= DECAYING;
        if has_converged && solution.end() >= self.reach.least_length {
            return Verdict::LongEnough;
        }
        self.cuts_without_progress += 1;
        if solution.end() < self.reach.least_length || drift < self.least_drift - LEAST_PROGRESS {
            self.least_drift = drift;
            self.cuts_without_progress = 0;
        }
        if self.is_too_slow(solution, sizes, drift) {
            return Verdict::Hopeless(Obstacle::SlowDecay);
        }
        if self.cuts_without_progress > self.patience || solution.end() > MAX_LENGTH {
            return Verdict::Hopeless(self.obstacle(solution));
        }
        let expected_change =
            (self.last_change + OVER_LAST_CHANGE).min(drift + OVER_DRIFT).max(tolerance + OVER_TOLERANCE);
        let mut extension =
            Extension { guesses: [half_line::continued, half_line::stretched], growth: GROWTH, expected_change };
        if half_line::is_algebraic(solution, sizes, drift) {
            extension.guesses.reverse();
            extension.growth = FAST_GROWTH;
        }
        if has_converged {
            extension.growth = (self.reach.least_length / solution.end()).clamp(LEAST_GROWTH, FAST_GROWTH);
        }
        Verdict::Extend(extension)
    }
}
