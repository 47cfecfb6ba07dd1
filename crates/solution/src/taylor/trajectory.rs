//! An explicit initial-value problem by Taylor stages, with an estimate of the error of each.
//!
//! That error is the local errors times their growth. It is carried through the variational equations, and each stage
//! adds its own to it in the direction that it has.

use homotopia_algebra::{Ball, Coefficient, Magnitude, Precision, Scalar};
use homotopia_kernel::{float, unit};
use homotopia_question::Progress;
use homotopia_syntax::Result;
use rug::Float;

use super::equations::{Equations, PerDerivative};
use super::expansion::{Expansion, horner};
use super::integrator::{Accuracy, Integrator, Stage, Step};
use super::sensitivity::Sensitivity;
use super::stiffness::Watch;
use crate::discrete::Resolution;
use crate::estimate::{LINEAR_REGIME, scatter};

/// The error itself is needed to this many digits in each step.
const ERROR_DIGITS: usize = 3;

/// Up to this order the spare bits of a resolution cover the cancellation in a stage.
const SHORT_ORDER: usize = 80;

/// The polynomials of one stage, and their errors.
#[derive(Clone, Debug)]
struct Piece {
    start: Float,
    length: Magnitude,
    series: PerDerivative<Vec<Float>>,
    /// The error that each derivative has from the earlier stages.
    inherited: PerDerivative<Magnitude>,
    /// The defect of each highest derivative.
    defects: Vec<Magnitude>,
}

/// The stages on one side of the start.
#[derive(Clone, Debug)]
pub(crate) struct Trajectory {
    pieces: Vec<Piece>,
    is_backward: bool,
}

/// How a run ended.
pub(crate) enum Outcome {
    Reached(Trajectory),
    /// No step was short enough at this time, where no digit was left. It is a singularity, or an effect of the errors.
    Lost(f64),
    /// The problem is stiff, long or not smooth, and is left to collocation.
    Unsuited,
}

/// The error of the state, from stage to stage.
struct ErrorVector {
    entries: PerDerivative<Float>,
    /// The largest size of each unknown so far, or zero while it has not risen.
    scales: Vec<Magnitude>,
    /// The largest ratio of an error to its scale so far. Past the linear regime, the error vector means nothing.
    peak: f64,
    injections: usize,
}

impl ErrorVector {
    fn inject(&mut self, unknown: usize, k: usize, error: Magnitude) {
        self.injections += 1;
        let entry = &mut self.entries[unknown][k];
        *entry += (error.to_float() * scatter(self.injections)).copysign(entry);
    }

    /// Adds the rounding of the state, and at least `least`. An unknown that is exactly at rest has none.
    fn add_rounding(&mut self, solution: &Expansion<'_>, horizon: &Ball, least: Magnitude) {
        let rounding = Magnitude::new(1.0, -i64::from(solution.equations.precision.0));
        for unknown in 0..self.entries.len() {
            let derivatives = &solution.series[unknown];
            let is_exact = self.entries[unknown].iter().chain(&derivatives[0][1..]).all(Float::is_zero)
                && solution.defects(horizon).is_some_and(|defects| defects[unknown].is_zero());
            for k in (0..derivatives.len() - 1).filter(|_| !is_exact) {
                let floor = if self.scales[unknown].is_zero() && k == 0 { least } else { Magnitude::ZERO };
                self.inject(unknown, k, Magnitude::of(&derivatives[k][0]) * rounding + floor);
            }
        }
    }

    /// Moves on to the end of `stage`, and gives what each derivative has inherited in it.
    fn advance(
        &mut self,
        change: &Expansion<'_>,
        stage: &Stage,
        defects: &[Magnitude],
    ) -> Option<PerDerivative<Magnitude>> {
        let mut inherited: PerDerivative<Magnitude> = Vec::new();
        for (unknown, defect) in defects.iter().enumerate() {
            let order = self.entries[unknown].len() - 1;
            let size = |k: usize| change.size(unknown, k, &stage.length).map(|size| Magnitude::of(&size));
            inherited.push((0..=order).map(size).collect::<Option<_>>()?);
            for k in 0..order {
                self.entries[unknown][k] = change.value(unknown, k, &stage.length)?;
                self.inject(unknown, k, *defect * stage.length.magnitude().pow(order - k));
            }
            if stage.is_resolved[unknown] && Magnitude::of(&stage.sizes[unknown]) > self.scales[unknown] {
                self.scales[unknown] = Magnitude::of(&stage.sizes[unknown]);
            }
            if !self.scales[unknown].is_zero() {
                self.peak = self.peak.max(inherited[unknown][0].log2() - self.scales[unknown].log2());
            }
        }
        if self.peak > LINEAR_REGIME {
            let peak = Magnitude::new(1.0, self.peak.ceil().max(0.0) as i64);
            for (errors, scale) in inherited.iter_mut().zip(&self.scales) {
                errors.iter_mut().for_each(|error| *error = *error + peak * (*scale + Magnitude::ONE));
            }
        }
        Some(inherited)
    }
}

impl Resolution {
    /// The accuracy of Taylor stages at this resolution, and their working precision.
    pub(crate) fn for_stages(self) -> (Accuracy, Precision) {
        let order = Accuracy::best_order(self.digits as f64);
        let accuracy = Accuracy { order, tolerance: unit(self.digits), depth: 2 * self.digits };
        // The terms of a long step cancel, and steps grow with the order.
        (accuracy, Precision(self.bits() + order.saturating_sub(SHORT_ORDER) as u32 / 2))
    }
}

impl Trajectory {
    /// Follows `equations` from the `initial` values at the first of two times, and keeps at most `max_numbers`.
    pub fn follow(
        equations: &Equations,
        initial: &PerDerivative<Scalar>,
        [origin, end]: [&Scalar; 2],
        resolution: Resolution,
        max_numbers: usize,
        progress: &Progress,
    ) -> Result<Outcome> {
        let (accuracy, precision) = resolution.for_stages();
        let order = accuracy.order;
        let least_error = accuracy.floor() * &accuracy.tolerance;
        let variational = equations.variational();
        let count = Sensitivity::rough_count(order);
        let sensitivity = Sensitivity { equations: variational.bind(precision), count, tolerance: unit(ERROR_DIGITS) };
        let bound = equations.bind(precision);

        let of_initial = |part: fn(Ball) -> Float| -> PerDerivative<Float> {
            let entry = |value: &Scalar| Float::with_val(precision.0, part(Ball::lift(value, precision)));
            initial.iter().map(|values| values.iter().chain([&Scalar::default()]).map(entry).collect()).collect()
        };
        let mut integrator = Integrator::new([origin, end], of_initial(|x| x.midpoint().clone()), accuracy, precision);
        let scales = integrator.state.iter().map(|derivatives| Magnitude::of(&derivatives[0])).collect();
        let mut errors =
            ErrorVector { entries: of_initial(|x| x.radius()), scales, peak: f64::NEG_INFINITY, injections: 0 };
        let mut watch = Watch::new(max_numbers / (order * initial.len()));
        let mut pieces = Vec::new();
        while !integrator.is_done() {
            progress.check()?;
            let mut take_stage = || {
                let solution = bound.expand(&integrator.now(), &integrator.state, &[], order)?;
                errors.add_rounding(
                    &solution,
                    &Ball::lift(&(end - &integrator.time), precision),
                    Magnitude::of(&least_error),
                );
                let change = sensitivity.expand(&solution, &errors.entries)?;
                let stage = integrator
                    .advance(&solution, end, &|length| sensitivity.error_ratio(&change, length, order, &least_error))?;
                let defect = |(drift, &order): (&Float, &usize)| {
                    Magnitude::of(&(drift.clone() / stage.length.magnitude().pow(order - 1).to_float()))
                };
                let defects: Vec<Magnitude> = stage.drifts.iter().zip(&equations.orders).map(defect).collect();
                let inherited = errors.advance(&change, &stage, &defects)?;
                let is_too_slow = watch.is_too_slow(&integrator, &solution, &stage);
                let start = float(&stage.start, precision.0);
                pieces.push(Piece {
                    start,
                    length: stage.length.magnitude(),
                    series: solution.series,
                    inherited,
                    defects,
                });
                Some(is_too_slow)
            };
            match take_stage() {
                Some(false) => progress.report("percent", integrator.percent(), 100),
                None if errors.peak > LINEAR_REGIME => return Ok(Outcome::Lost(integrator.time.estimate())),
                Some(true) | None => return Ok(Outcome::Unsuited),
            }
        }
        Ok(Outcome::Reached(Self { pieces, is_backward: (end - origin).estimate() < 0.0 }))
    }

    /// Whether `t` lies on its side of the start.
    pub fn faces(&self, t: &Float) -> bool {
        (*t < self.pieces[0].start) == self.is_backward
    }

    /// The start of each stage.
    pub fn breaks(&self) -> impl Iterator<Item = Float> {
        self.pieces.iter().map(|piece| piece.start.clone())
    }

    /// The k-th derivative of an unknown at `t`, with its estimated error for a radius.
    pub fn derivative(&self, unknown: usize, k: usize, t: &Float) -> Ball {
        let is_passed = |piece: &Piece| if self.is_backward { piece.start > *t } else { piece.start < *t };
        let piece = &self.pieces[self.pieces.partition_point(is_passed).saturating_sub(1)];
        let s = Float::with_val(t.prec().max(piece.start.prec()), t - &piece.start);
        let order = piece.series[unknown].len() - 1;
        let stored = k.min(order);
        let mut coefficients = piece.series[unknown][stored].clone();
        let local = piece.defects[unknown] * Magnitude::of(&s).pow(order - stored);
        let mut error = (piece.inherited[unknown][stored] + local).to_float();
        let degree = coefficients.len();
        for _ in order..k {
            coefficients = coefficients.iter().zip(0_u32..).skip(1).map(|(c, m)| c.clone() * m).collect();
            coefficients.push(Float::new(s.prec()));
            // Markov's inequality.
            error *= Float::with_val(53, 2 * degree * degree) / piece.length.to_float();
        }
        let terms = coefficients.iter().enumerate().map(|(m, c)| (Magnitude::of(c), Magnitude::of(&s).pow(m)));
        let rounding = Magnitude::dot(terms) * Magnitude::new(degree as f64, -i64::from(piece.start.prec()));
        Ball::of_float(horner(&coefficients, &s)).widened(&(error + rounding.to_float()))
    }
}
