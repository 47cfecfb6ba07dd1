//! Restarts a series from its own end values, in steps that keep the residual within a tolerance.
//!
//! Each stage expands the solution at its start, takes the longest step that a bound on its residual allows, and hands
//! its values at the end of that step to the next.

use std::cmp::Ordering;

use homotopia_algebra::{Ball, Coefficient, Precision, Scalar};
use homotopia_kernel::unit;
use homotopia_method::{Equation, Problem};
use homotopia_notation::Decimal;
use homotopia_syntax::{Choice, Diagnostic, Result, message};
use rug::Float;
use rug::ops::Pow;

use super::delayed::Undelayed;
use super::singular::RealPowers;
use super::step::{Piece, State, Step};
use super::taylor::{Equations, centre};
use crate::numeric::size;

const MAX_STAGES: usize = 100_000;

/// The pace of this many stages tells whether the rest would be too many.
const PACE_STAGES: usize = 2000;

/// A step this many halvings below the distance from the start means that the solution ends there.
const SMALLEST_STEP: u32 = 50;

/// The same for the first step, against the whole interval.
const SMALLEST_FIRST_STEP: u32 = 120;

/// From one try to the next, a step grows or shrinks by no more than this factor.
const MAX_CHANGE: f64 = 4.0;

/// A try is this share of what the last one suggests.
const SAFETY: f64 = 0.9;

/// The size of an unknown in a step is the largest of its values at these shares of it.
const SIZE_PROBES: [f64; 3] = [0.0, 0.7, 1.0];

/// An unknown has its relative accuracy once it is this many digits above its floor.
const FLOOR_MARGIN: usize = 10;

/// No drift is asked to be less than this many bits above the rounding errors.
const NOISE_MARGIN: u32 = 16;

/// A step that meets the tolerance.
struct Accepted {
    length: Scalar,
    is_resolved: Vec<bool>,
    /// The length to try for the next.
    next_try: Float,
}

/// Covers the interval from the start of `problem` to `end` with series of one `order`.
pub(super) struct Marcher<'a> {
    pub problem: &'a Problem,
    pub end: &'a Scalar,
    pub order: usize,
    pub tolerance: Float,
    /// An unknown that starts from zero has no size for an error to be relative to. Until it passes 10^-depth, a floor
    /// stands for its size.
    pub depth: usize,
}

impl Marcher<'_> {
    /// Enough bits that rounding errors in terms of size 1 stay below the tolerance at the floor.
    pub fn precision(&self) -> Precision {
        let digits = (-self.tolerance.clone().log10().to_f64()) as usize + self.depth + FLOOR_MARGIN;
        Precision(Precision::of_digits(digits).0 + self.order as u32)
    }

    /// The stages, in order.
    pub fn march(&self) -> Result<Vec<Piece>> {
        let (has_delay, precision) = (!self.problem.system.lags().is_empty(), self.precision());
        let mut equations = None;
        let mut start = self.origin().clone();
        let mut state = self.initial_state().ok_or_else(|| self.stuck(&start))?;
        let mut has_risen: Vec<bool> = state.iter().map(|values| !values[0].is_zero()).collect();
        let mut first_try = self.distance(&start, self.end) * 2;
        let mut pieces = Vec::new();
        loop {
            self.problem.progress.check()?;
            let stage = Undelayed::new(self.problem, &pieces, [&start, self.end], precision)?;
            if has_delay || pieces.is_empty() {
                equations = Equations::new(self.problem, &stage.residuals, precision);
            }
            let series: Box<dyn Step> =
                match equations.as_ref().map(|e| e.expand(&start, &state, &stage.known, self.order, precision)) {
                    _ if self.is_too_slow(&pieces, &start) => return Err(self.stuck(&start)),
                    Some(Some(taylor)) => Box::new(taylor),
                    Some(None) if !pieces.is_empty() => return Err(self.stuck(&start)),
                    _ if has_delay => return Err(self.stuck(&start)),
                    _ => Box::new(RealPowers::new(self.problem, &start, &state, self.order, precision)?),
                };
            let Accepted { length, is_resolved, next_try } =
                self.longest_step(&*series, [&start, &stage.end], first_try, &has_risen)?;
            has_risen.iter_mut().zip(&is_resolved).for_each(|(risen, resolved)| *risen |= resolved);

            let end = &start + &length;
            let covered = self.distance(self.origin(), &end) / self.distance(self.origin(), self.end);
            self.problem.progress.report("percent", (covered.to_f64() * 100.0) as usize, 100);
            pieces.push(Piece { start, end: end.clone(), functions: series.functions(), is_resolved });
            if (self.end - &end).is_zero() {
                return Ok(pieces);
            }
            state = self.state_after(&*series, &length).ok_or_else(|| self.stuck(&end))?;
            (start, first_try) = (end, next_try);
        }
    }

    fn origin(&self) -> &Scalar {
        self.problem.domain().start()
    }

    fn distance(&self, from: &Scalar, to: &Scalar) -> Float {
        size(&Ball::lift(&(to - from), self.precision()))
    }

    /// The values of the guesses, which meet the conditions.
    fn initial_state(&self) -> Option<State> {
        let precision = self.precision();
        let of_equation = |Equation { guess, order, .. }: &Equation| {
            let value =
                |k| Some(centre(&Ball::lift(&guess.derivative_at(k, self.origin()).ok()?, precision), precision));
            let highest = value(order.ceiling).unwrap_or_else(|| Ball::zero().with_precision(precision));
            (0..order.ceiling).map(value).chain([Some(highest)]).collect()
        };
        self.problem.equations.iter().map(of_equation).collect()
    }

    fn state_after(&self, series: &dyn Step, length: &Scalar) -> Option<State> {
        let (precision, equations) = (self.precision(), &self.problem.equations);
        let s = Ball::lift(length, precision);
        let value = |k: usize, order: u32| Some(centre(&series.value(k, order as usize, &s)?, precision));
        (0..equations.len()).map(|k| (0..=equations[k].order.ceiling).map(|order| value(k, order)).collect()).collect()
    }

    /// Whether the rest of the interval would take too many stages, at the pace of the last ones.
    fn is_too_slow(&self, pieces: &[Piece], start: &Scalar) -> bool {
        let Some(earlier) = pieces.len().checked_sub(PACE_STAGES) else { return false };
        let remaining = self.distance(start, self.end) / self.distance(&pieces[earlier].start, start);
        pieces.len() >= MAX_STAGES || remaining > MAX_STAGES / PACE_STAGES
    }

    /// Shortens `step` until its error is within what is allowed. That error goes as step^order.
    fn longest_step(
        &self,
        series: &dyn Step,
        [start, limit]: [&Scalar; 2],
        mut step: Float,
        has_risen: &[bool],
    ) -> Result<Accepted> {
        let smallest = (self.distance(self.origin(), start) >> SMALLEST_STEP)
            .max(&(self.distance(self.origin(), self.end) >> SMALLEST_FIRST_STEP));
        let remaining = limit - start;
        while step > smallest {
            self.problem.progress.check()?;
            // Two digits keep the ends of the stages short.
            let mut length = Scalar::from(Decimal::of_float(&step, 2).to_rational());
            if (&remaining - &length).constant_sign() != Some(Ordering::Greater) {
                length.clone_from(&remaining);
            } else if limit != self.end && 2.0 * length.estimate() > remaining.estimate() {
                // A delay would hand a sliver on to every later interval.
                length = Scalar::from(Decimal::of_float(&(self.distance(start, limit) / 2), 2).to_rational());
            }
            let ball = Ball::lift(&length, self.precision());
            let Some((ratio, is_resolved)) = self.error_ratio(series, &ball, has_risen) else {
                step = size(&ball) / MAX_CHANGE;
                continue;
            };
            let change = ratio.clone().pow(-1.0 / self.order as f64) * SAFETY;
            step = size(&ball) * change.clamp(&MAX_CHANGE.recip(), &MAX_CHANGE);
            if ratio <= 1 {
                return Ok(Accepted { length, is_resolved, next_try: step });
            }
        }
        Err(self.stuck(start))
    }

    /// The largest ratio of the error of a step to what is allowed, and for each unknown whether it is resolved.
    ///
    /// Kept up over the whole interval, the drift of an unknown may come to the tolerance times its size.
    fn error_ratio(&self, series: &dyn Step, length: &Ball, has_risen: &[bool]) -> Option<(Float, Vec<bool>)> {
        let allowed_rate = self.tolerance.clone() / self.distance(self.origin(), self.end);
        let (mut worst, mut is_resolved) = (Float::new(53), Vec::new());
        for (k, drift) in series.drift(length)?.into_iter().enumerate() {
            let mut own_size = Float::new(53);
            for share in SIZE_PROBES {
                own_size.max_mut(&size(&series.value(
                    k,
                    0,
                    &length.times(&Ball::of_float(Float::with_val(53, share))),
                )?));
            }
            let at_rest = if has_risen[k] { Float::new(53) } else { unit(self.depth + FLOOR_MARGIN) };
            let floor = at_rest.max(&((series.noise(k, length) << NOISE_MARGIN) / &allowed_rate));
            is_resolved.push(own_size.clone() * unit(FLOOR_MARGIN) > floor || drift.is_zero() && !own_size.is_zero());
            if !drift.is_zero() {
                worst.max_mut(&(drift / &allowed_rate / own_size.max(&floor)));
            }
        }
        Some((worst, is_resolved))
    }

    /// The error for stages that cannot go on from `t`.
    fn stuck(&self, t: &Scalar) -> Diagnostic {
        let place = format!("{} = {}", self.problem.variable(), homotopia_question::as_given(t, 8));
        Diagnostic::no_convergence(format!("the stages cannot meet the tolerance beyond {place}")).help(message![
            "the solution may be singular or stiff there. If not, try a higher order or a looser ",
            Choice::Tolerance
        ])
    }
}
