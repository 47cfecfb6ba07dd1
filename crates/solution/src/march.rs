//! An initial-value problem, piece by piece. Each piece is as long as meets the tolerance, and keeps the memory of all
//! the earlier ones.

use std::sync::Arc;

use homotopia_model::Term;
use rug::Float;

use crate::discrete::{Collocation, Scheme, Sizes, Spline, converge, polish};
use crate::failure::{Breakdown, Cause};
use crate::guess;
use crate::real::rough;

/// The first piece that is tried, as a share of the span.
const FIRST_STEP: f64 = 1.0 / 256.0;
/// A step this much smaller than the way so far means that the solution ends.
const SMALLEST_STEP: f64 = 1e-13;
/// A start that is refused this often is not smooth.
const TRIES_AT_START: usize = 8;
const SMALLEST_START: f64 = 1e-250;
/// log2 of an error that doubles resolve.
const VISIBLE_ERROR: f64 = -26.0;
const HUGE: f64 = 1e200;

/// A solution in the making.
pub(crate) struct March {
    pub spline: Spline<Float>,
    /// The length of the next piece to try.
    step: f64,
    /// The length that the last piece could just have had.
    last_ideal: Option<f64>,
    /// With a memory, a piece from the start or a break that ends by here is taken whatever its error, since that has no
    /// effect later on.
    negligible_start: f64,
    /// The sizes on the longest first piece that was tried. A start that is not smooth is measured against these, since
    /// a power of t has the same relative error on any piece.
    early_sizes: Option<Sizes>,
    /// The size of the solution on the first and on the last piece.
    sizes: [f64; 2],
}

/// A piece that meets the equations.
struct Trial {
    /// Its unknowns, unless its error showed already in doubles.
    x: Option<Vec<Float>>,
    /// log2 of its relative error.
    error: f64,
    sizes: Sizes,
}

/// The least fractional part of a difference of orders. The solution has powers of t in steps of about that.
fn least_fraction(scheme: &Scheme) -> f64 {
    let operands = scheme.formulation.equations.iter().flat_map(Term::operands);
    let orders = operands.filter_map(|u| Some((scheme.orders[u.unknown.as_function()?], u.order.value.estimate())));
    let fractions = orders.flat_map(|(highest, own)| [highest.fract(), (highest - own).fract()]);
    let of_integrals = scheme.formulation.orders().into_iter().map(|order| order.estimate().fract());
    fractions.chain(of_integrals).filter(|&fraction| fraction > 0.0).fold(1.0, f64::min)
}

impl March {
    /// `nearest` is the share of the first point after the start whose values matter.
    pub fn new(scheme: Arc<Scheme>, nearest: f64) -> Self {
        let tolerance = scheme.resolution.tolerance();
        let (step, negligible_start) = if scheme.formulation.is_fractional() {
            // With t^α in it, a first piece of length h has the effect h^(1 + α) later on.
            let step = (nearest * 1e-3 * (tolerance / (1.0 + least_fraction(&scheme))).exp2()).max(SMALLEST_START);
            (step, step)
        } else {
            (FIRST_STEP, 0.0)
        };
        let spline = Spline { scheme, mesh: vec![0.0], x: Vec::new() };
        Self { spline, step, last_ideal: None, negligible_start, early_sizes: None, sizes: [0.0; 2] }
    }

    /// Tells that the last piece ended at a break, after which a fractional system has powers of the time since.
    pub fn pass_break(&mut self) {
        let (scheme, start) = (&self.spline.scheme, self.spline.end());
        self.last_ideal = None;
        if scheme.formulation.is_fractional() {
            // The floor moves with the resolution, so that two resolutions differ by its effect.
            let floor = 1e3 * SMALLEST_STEP / scheme.resolution.digits as f64 + 10.0 * SMALLEST_STEP;
            self.negligible_start =
                start * (1.0 + (scheme.resolution.tolerance() / (1.0 + least_fraction(scheme))).exp2().max(floor));
        }
    }

    pub fn breakdown(&self, cause: Cause) -> Breakdown {
        let scheme = &self.spline.scheme;
        Breakdown { t: scheme.start.rough + self.spline.end() * scheme.span.rough, cause }
    }

    /// Adds one piece, which ends at the share `end` or before.
    pub fn advance(&mut self, end: f64) -> Result<(), Breakdown> {
        let (start, scheme) = (self.spline.end(), Arc::clone(&self.spline.scheme));
        let (tolerance, is_first) = (scheme.resolution.tolerance(), self.spline.x.is_empty());
        for refusals in 1.. {
            let stop = match end - start {
                left if left <= self.step * 1.05 => end,
                left => start + self.step.min(left / 2.0),
            };
            let (length, is_negligible) = (stop - start, stop <= self.negligible_start);
            let is_rough_start = is_first && refusals > TRIES_AT_START;
            let least = self.early_sizes.as_ref().filter(|_| is_rough_start);
            let trial = self.try_piece(stop, if is_negligible { f64::INFINITY } else { tolerance }, least);
            if is_first && self.early_sizes.is_none() {
                self.early_sizes = trial.as_ref().map(|trial| trial.sizes.clone());
            }
            // The error of a piece goes as its length to the power of the degree.
            let ideal = trial.as_ref().map(|trial| length * ((tolerance - trial.error) / scheme.degree as f64).exp2());
            match trial {
                Some(trial) if is_negligible && is_first && self.is_unbounded_at_start(&trial) => {
                    return Err(self.breakdown(Cause::NoStart));
                }
                Some(Trial { x: Some(x), error, sizes }) if error <= tolerance || is_negligible => {
                    self.negligible_start = 0.0;
                    self.step = self.next_step(
                        start,
                        stop,
                        ideal.filter(|_| !is_negligible && !is_rough_start).unwrap_or(2.0 * length),
                    );
                    self.spline.mesh.push(stop);
                    self.spline.x.extend(x);
                    self.sizes = [if is_first { sizes.largest() } else { self.sizes[0] }, sizes.largest()];
                    break;
                }
                _ if is_negligible || stop < SMALLEST_START => return Err(self.breakdown(Cause::NoStart)),
                _ if is_rough_start => self.step = 1e-4 * length,
                _ => self.step = ideal.map_or(0.3 * length, |ideal| (0.85 * ideal).clamp(0.15 * length, 0.8 * length)),
            }
            if self.step < SMALLEST_STEP * start {
                break;
            }
        }
        match self.sizes {
            [first, last] if self.step < SMALLEST_STEP * start && self.spline.end() < end => {
                Err(self.breakdown(if last > 1e6 * first.max(1.0) { Cause::Unbounded } else { Cause::Singular }))
            }
            [_, last] if last > HUGE => Err(self.breakdown(Cause::Huge)),
            _ => Ok(()),
        }
    }

    /// Whether the solution on a tiny first piece is far above its initial values, as a negative power of t is.
    fn is_unbounded_at_start(&self, Trial { x, sizes, .. }: &Trial) -> bool {
        let head = x.iter().flat_map(|x| &x[..self.spline.scheme.head_size()]);
        let initial = head.map(|value| value.to_f64().abs()).fold(1.0, f64::max);
        let has_initial_values = self.spline.scheme.levels == self.spline.scheme.states;
        has_initial_values && sizes.largest() > 1e3 * initial
    }

    /// The ideal length keeps its trend: it falls toward a singularity, and rises with the distance from one at the start.
    fn next_step(&mut self, start: f64, stop: f64, ideal: f64) -> f64 {
        let ideal = ideal.min(8.0 * (stop - start));
        let trend = self.last_ideal.replace(ideal).map_or(1.0, |last| (ideal / last).clamp(0.3, stop / start));
        (0.85 * ideal * trend).min(8.0 * (stop - start))
    }

    /// The guesses for the piece that ends at `stop`: each highest derivative stays as it is.
    fn guesses(&self, stop: f64) -> Vec<Vec<f64>> {
        let Spline { scheme, mesh, x } = &self.spline;
        let Some(last) = x.len().checked_sub(scheme.block_size()) else {
            let plain = guess::polynomial(scheme, stop, 0.0);
            // An equation that is not linear in its highest derivative may be singular where that is zero.
            let moving = guess::LEVELS[1..].iter().map(move |&level| {
                let mut guess = guess::polynomial(scheme, stop, level);
                (0..scheme.orders.len()).for_each(|function| guess.x[scheme.coefficients_of(function)] = 1.0);
                guess
            });
            return guess::written(&plain).into_iter().chain([plain]).chain(moving).map(|guess| guess.x).collect();
        };
        let length = mesh[mesh.len() - 1] - mesh[mesh.len() - 2];
        let before = Spline { scheme: Arc::clone(scheme), mesh: vec![0.0, length], x: rough(&x[last..]) };
        let mut guess = before.x.clone();
        for (place, &(function, k)) in scheme.states.iter().enumerate() {
            guess[place] = before.derivative(function, k, length);
        }
        for coefficients in guess[scheme.head_size()..].chunks_mut(scheme.degree) {
            let at_end = coefficients.iter().sum();
            coefficients.fill(0.0);
            coefficients[0] = at_end;
        }
        vec![guess]
    }

    fn try_piece(&self, stop: f64, tolerance: f64, least: Option<&Sizes>) -> Option<Trial> {
        let Spline { scheme, mesh, x: known } = &self.spline;
        let equations = Collocation::new(scheme, &[mesh.as_slice(), &[stop]].concat(), known, &[]);
        let x = self.guesses(stop).into_iter().find_map(|guess| converge(&equations, guess, None))?;
        let sizes = least.into_iter().fold(equations.sizes(&x), Sizes::max);
        let error = equations.errors(&x, &sizes)[0];
        if error > tolerance.max(VISIBLE_ERROR) {
            return Some(Trial { x: None, error, sizes });
        }
        let x = polish(&equations, &x, None).filter(|x| equations.is_real(&rough(x)))?;
        Some(Trial { error: equations.errors(&x, &sizes)[0], x: Some(x), sizes })
    }
}
