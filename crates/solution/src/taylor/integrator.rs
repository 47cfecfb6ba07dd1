//! Takes the longest step that a bound on the defect allows, and hands the values at its end to the next stage.

use std::cmp::Ordering;

use homotopia_algebra::{Ball, Coefficient, Precision, Scalar};
use homotopia_kernel::{float, unit};
use homotopia_notation::Decimal;
use rug::Float;
use rug::ops::Pow;

use super::equations::PerDerivative;

/// A step this many halvings below the distance from the origin means that the solution ends there.
const SMALLEST_STEP: u32 = 50;
/// The same for the first step, against the whole interval.
const SMALLEST_FIRST_STEP: u32 = 120;
/// From one try to the next, a step grows or shrinks by no more than this factor.
const MAX_CHANGE: f64 = 4.0;
/// A try is this fraction of what the last one suggests.
const SAFETY: f64 = 0.9;
/// The size of an unknown in a step is the largest of its values at these fractions of it.
const SIZE_PROBES: [f64; 3] = [0.0, 0.7, 1.0];
/// An unknown has its relative accuracy once it is this many digits above its floor.
const FLOOR_MARGIN: usize = 10;
/// No drift is asked to be less than this many bits above the rounding errors.
const NOISE_MARGIN: u32 = 16;
/// The precision of sizes and of lengths that are tried.
const ROUGH: u32 = f64::MANTISSA_DIGITS;

/// A series for each unknown, in the time since the start of a stage whose length is still open.
pub trait Step {
    /// The derivative of this `order` of an unknown, at the time `s`.
    fn value(&self, unknown: usize, order: usize, s: &Ball) -> Option<Float>;

    /// For each unknown, a bound on the rate at which the residual makes it drift in a step of this `length`.
    /// It holds at every point of the step. `None` if the equations may not be smooth on all of it.
    fn drift(&self, length: &Ball) -> Option<Vec<Float>>;

    /// The part of that drift which comes from rounding, and which no shorter step would lessen.
    fn noise(&self, unknown: usize, length: &Ball) -> Float;

    /// The largest absolute value of a derivative at a few points of the step.
    fn size(&self, unknown: usize, order: usize, length: &Ball) -> Option<Float> {
        let probe = |fraction: f64| {
            self.value(unknown, order, &length.times(&Ball::of_float(Float::with_val(ROUGH, fraction))))
        };
        SIZE_PROBES
            .into_iter()
            .try_fold(Float::new(ROUGH), |size, at| Some(size.max(&Float::with_val(ROUGH, probe(at)?.abs()))))
    }
}

/// How accurate the stages are to be.
#[derive(Clone, Debug)]
pub struct Accuracy {
    /// How many terms each highest derivative has.
    pub order: usize,
    /// Kept up over the whole interval, the drift of an unknown may come to this times its size.
    pub tolerance: Float,
    /// An unknown that starts from zero has no size for an error to be relative to. Until it passes 10^-depth, a floor
    /// stands for its size.
    pub depth: usize,
}

impl Accuracy {
    /// The order for so many `digits` at which a step is about e^-2 of the radius of convergence, which costs least.
    pub fn best_order(digits: f64) -> usize {
        (1.2 * (digits + 6.0)) as usize
    }

    /// What stands for the size of an unknown that has not risen from zero.
    pub fn floor(&self) -> Float {
        unit(self.depth + FLOOR_MARGIN)
    }
}

/// A step that was taken.
pub struct Stage {
    /// Where it starts.
    pub start: Scalar,
    /// Its length, which is negative on the way back.
    pub length: Ball,
    /// The size of each unknown in it.
    pub sizes: Vec<Float>,
    /// The bound on the [drift](Step::drift) of each.
    pub drifts: Vec<Float>,
    /// For each unknown, whether its error is relative to that size, and not to a floor above that.
    pub is_resolved: Vec<bool>,
}

/// Covers the interval from an origin to an end with stages.
pub struct Integrator {
    /// The time that has been reached.
    pub time: Scalar,
    /// Each unknown and its derivatives there, up to the highest. That one is only a first try.
    pub state: PerDerivative<Float>,
    pub(crate) accuracy: Accuracy,
    end: Scalar,
    precision: Precision,
    has_risen: Vec<bool>,
    /// The end less the origin.
    span: Float,
    /// The distance from the origin to each end of a stage.
    covered: Vec<f64>,
    next_try: Float,
}

impl Integrator {
    /// Starts from `state` at the first of two different times.
    pub fn new(
        [origin, end]: [&Scalar; 2],
        state: PerDerivative<Float>,
        accuracy: Accuracy,
        precision: Precision,
    ) -> Self {
        let span = float(&(end - origin), ROUGH);
        Self {
            time: origin.clone(),
            end: end.clone(),
            has_risen: state.iter().map(|derivatives| !derivatives[0].is_zero()).collect(),
            next_try: span.clone().abs() * 2_u32,
            covered: vec![0.0],
            state,
            accuracy,
            precision,
            span,
        }
    }

    /// The time that has been reached, as a ball.
    pub fn now(&self) -> Ball {
        Ball::lift(&self.time, self.precision)
    }

    /// Whether the end has been reached.
    pub fn is_done(&self) -> bool {
        (&self.end - &self.time).is_zero()
    }

    /// The count of stages so far.
    pub fn count(&self) -> usize {
        self.covered.len() - 1
    }

    /// How much of the interval is covered, which is 100 only at its end.
    pub fn percent(&self) -> usize {
        if self.is_done() { 100 } else { (99.0 * self.covered[self.count()] / self.span.to_f64().abs()) as usize }
    }

    /// How many more stages the rest would take at the pace of the last `window`, or 0 if there are fewer.
    pub fn projected(&self, window: usize) -> f64 {
        let Some(earlier) = self.count().checked_sub(window) else { return 0.0 };
        let covered = self.covered[self.count()];
        (self.span.to_f64().abs() - covered) / (covered - self.covered[earlier]) * window as f64
    }

    /// The largest ratio of the drift in a step to what is allowed, and that step.
    fn judge(&self, series: &dyn Step, length: Ball) -> Option<(Float, Stage)> {
        let allowed_rate = self.accuracy.tolerance.clone() / self.span.clone().abs();
        let mut worst = Float::new(ROUGH);
        let drifts = series.drift(&length)?;
        let mut stage = Stage { start: self.time.clone(), length, drifts, sizes: Vec::new(), is_resolved: Vec::new() };
        for (unknown, drift) in stage.drifts.iter().cloned().enumerate() {
            let size = series.size(unknown, 0, &stage.length)?;
            let at_rest = if self.has_risen[unknown] { Float::new(ROUGH) } else { self.accuracy.floor() };
            let floor = at_rest.max(&((series.noise(unknown, &stage.length) << NOISE_MARGIN) / &allowed_rate));
            stage.is_resolved.push(size.clone() * unit(FLOOR_MARGIN) > floor || drift.is_zero() && !size.is_zero());
            if !drift.is_zero() {
                worst.max_mut(&(drift / &allowed_rate / floor.max(&size)));
            }
            stage.sizes.push(size);
        }
        Some((worst, stage))
    }

    /// A length of about `step` toward `limit`. Two digits keep the ends of the stages short.
    fn length(&self, step: &Float, limit: &Scalar) -> Scalar {
        let short = |x: Float| Scalar::from(Decimal::of_float(&x.copysign(&self.span), 2).to_rational());
        let remaining = limit - &self.time;
        let length = short(step.clone());
        let ahead = if self.span > 0 { Ordering::Greater } else { Ordering::Less };
        if (&remaining - &length).constant_sign() != Some(ahead) {
            remaining
        } else if *limit != self.end && 2.0 * length.estimate().abs() > remaining.estimate().abs() {
            // A delay would hand a sliver on to every later interval.
            short(float(&remaining, ROUGH) / 2_u32)
        } else {
            length
        }
    }

    /// Takes one step of `series`, no further than `limit`. `None` if no step is short enough.
    ///
    /// `other_ratio` gives the ratio of a further error to what is allowed. Each ratio goes as the step to the order.
    pub fn advance(
        &mut self,
        series: &dyn Step,
        limit: &Scalar,
        other_ratio: &dyn Fn(&Ball) -> Option<Float>,
    ) -> Option<Stage> {
        let covered = self.covered[self.count()];
        let smallest =
            (Float::with_val(ROUGH, covered) >> SMALLEST_STEP).max(&(self.span.clone().abs() >> SMALLEST_FIRST_STEP));
        while self.next_try > smallest {
            let length = self.length(&self.next_try, limit);
            let step = float(&length, ROUGH).abs();
            let judged = self.judge(series, Ball::lift(&length, self.precision)).and_then(|(ratio, stage)| {
                Some((if ratio <= 1 { ratio.max(&other_ratio(&stage.length)?) } else { ratio }, stage))
            });
            let Some((ratio, stage)) = judged else {
                self.next_try = step / MAX_CHANGE;
                continue;
            };
            let change = ratio.clone().pow(-1.0 / self.accuracy.order as f64) * SAFETY;
            self.next_try = change.clamp(&MAX_CHANGE.recip(), &MAX_CHANGE) * &step;
            if ratio > 1 {
                continue;
            }
            for (unknown, derivatives) in self.state.iter_mut().enumerate() {
                self.has_risen[unknown] |= stage.is_resolved[unknown];
                for (k, value) in derivatives.iter_mut().enumerate() {
                    *value = Float::with_val(self.precision.0, series.value(unknown, k, &stage.length)?);
                }
            }
            self.time = &self.time + &length;
            self.covered.push(covered + step.to_f64());
            return Some(stage);
        }
        None
    }
}
