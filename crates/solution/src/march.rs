//! An initial-value problem, piece by piece. Each piece is as long as meets the tolerance, and keeps the memory of all
//! the earlier ones.

use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_kernel::Node;
use homotopia_model::Term;
use rug::Float;

use crate::discrete::{Collocation, Known, Scheme, Sizes, Spline, converge, polish};
use crate::error_growth::ErrorGrowth;
use crate::failure::{Breakdown, Cause};
use crate::guess;
use crate::program::Input;
use crate::real::rough;
use crate::step_control::StepControl;

/// The first piece that is tried, in normalised time.
const FIRST_STEP: f64 = 1.0 / 256.0;
/// A step this much smaller than the way so far means that the solution ends.
const SMALLEST_STEP: f64 = 1e-13;
/// A start that is rejected this often is not smooth, and its piece then shrinks by this factor at each try.
const TRIES_AT_START: usize = 8;
const SHRINK_AT_ROUGH_START: f64 = 1e-4;
const SMALLEST_START: f64 = 1e-250;
/// The first piece of a fractional system is this much shorter than its effect on the nearest point calls for.
const START_MARGIN: f64 = 1e-3;
/// log2 of an error that doubles resolve.
const VISIBLE_ERROR: f64 = -26.0;
/// A mode may grow on one piece by e to this times its degree.
const GROWTH_PER_DEGREE: f64 = 0.5;
const HUGE: f64 = 1e200;
/// A solution that ends after growing by this factor is unbounded. On a tiny first piece the second factor is enough.
const BLOW_UP: f64 = 1e6;
const BLOW_UP_AT_START: f64 = 1e3;

/// A solution in the making.
pub(crate) struct March {
    pub spline: Spline<Float>,
    pub growth: ErrorGrowth,
    control: StepControl,
    /// With a memory, a piece from the start or a break that ends by here has no effect later on.
    negligible_until: f64,
    /// The sizes on the longest first piece that was tried.
    early_sizes: Option<Sizes>,
    /// The size of the solution on the first and on the last piece.
    first_size: f64,
    last_size: f64,
}

/// How the error of a piece is judged.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Criterion {
    /// Against the sizes on the piece.
    Local,
    /// Against the early sizes, at a start that is not smooth: a power of t has the same relative error on any piece.
    RoughStart,
    /// Not at all, since the piece is negligible.
    Exempt,
}

/// A piece that meets the equations.
struct Trial {
    /// Its unknowns, unless its error showed already in doubles.
    x: Option<Vec<Float>>,
    /// log2 of its relative error.
    error: f64,
    sizes: Sizes,
    equations: Collocation,
}

/// The least fractional part of a difference of orders. The solution has powers of t in steps of about that.
fn least_fraction(scheme: &Scheme) -> f64 {
    let operands = scheme.formulation.equations.iter().flat_map(Term::operands);
    let orders = operands.filter_map(|u| Some((scheme.orders[u.unknown.as_function()?], u.order.value.estimate())));
    let fractions = orders.flat_map(|(highest, order)| [highest.fract(), (highest - order).fract()]);
    let of_integrals = scheme.formulation.orders().into_iter().map(|order| order.estimate().fract());
    fractions.chain(of_integrals).filter(|&fraction| fraction > 0.0).fold(1.0, f64::min)
}

/// The relative length h of a piece whose effect later on, h^(1 + α) with t^α in it, is the tolerance.
fn negligible_length(scheme: &Scheme) -> f64 {
    (scheme.resolution.tolerance() / (1.0 + least_fraction(scheme))).exp2()
}

impl March {
    /// `nearest` is the normalised time of the first point after the start whose values matter.
    pub fn new(scheme: Arc<Scheme>, nearest: f64) -> Self {
        let is_fractional = scheme.formulation.is_fractional();
        let negligible =
            is_fractional.then(|| (nearest * START_MARGIN * negligible_length(&scheme)).max(SMALLEST_START));
        Self {
            spline: Spline { scheme, mesh: vec![0.0], x: Vec::new() },
            growth: ErrorGrowth::default(),
            control: StepControl::new(negligible.unwrap_or(FIRST_STEP)),
            negligible_until: negligible.unwrap_or(0.0),
            early_sizes: None,
            first_size: 0.0,
            last_size: 0.0,
        }
    }

    /// Tells that the last piece ended at a break, after which a fractional system has powers of the time since.
    pub fn pass_break(&mut self) {
        let scheme = &self.spline.scheme;
        self.control = StepControl::new(self.control.step);
        if scheme.formulation.is_fractional() {
            // The floor moves with the resolution, so that two resolutions differ by its effect.
            let floor = SMALLEST_STEP * (1e3 / scheme.resolution.digits as f64 + 10.0);
            self.negligible_until = self.spline.end() * (1.0 + negligible_length(scheme).max(floor));
        }
    }

    pub fn breakdown(&self, cause: Cause) -> Breakdown {
        let scheme = &self.spline.scheme;
        Breakdown { t: scheme.start.rough + self.spline.end() * scheme.span.rough, cause }
    }

    /// Adds one piece, which ends at the normalised time `stop` or before.
    pub fn advance(&mut self, stop: f64) -> Result<(), Breakdown> {
        let start = self.spline.end();
        for attempt in 1.. {
            let end = self.control.propose(start, stop);
            let criterion = match attempt {
                _ if end <= self.negligible_until => Criterion::Exempt,
                ..=TRIES_AT_START => Criterion::Local,
                _ if self.spline.x.is_empty() => Criterion::RoughStart,
                _ => Criterion::Local,
            };
            let is_accepted = self.attempt(end, criterion)?;
            if self.control.step < SMALLEST_STEP * start && self.spline.end() < stop {
                let is_unbounded = self.last_size > BLOW_UP * self.first_size.max(1.0);
                return Err(self.breakdown(if is_unbounded { Cause::Unbounded } else { Cause::Singular }));
            }
            if is_accepted {
                break;
            }
        }
        if self.last_size > HUGE { Err(self.breakdown(Cause::Huge)) } else { Ok(()) }
    }

    /// Tries the piece up to `end`, sets the next step, and says whether the piece was accepted.
    fn attempt(&mut self, end: f64, criterion: Criterion) -> Result<bool, Breakdown> {
        let scheme = Arc::clone(&self.spline.scheme);
        let start = self.spline.end();
        let length = end - start;
        let tolerance = if criterion == Criterion::Exempt { f64::INFINITY } else { scheme.resolution.tolerance() };
        let least_sizes = self.early_sizes.as_ref().filter(|_| criterion == Criterion::RoughStart);
        let trial = self.try_piece(end, tolerance, least_sizes);
        if self.spline.x.is_empty() && self.early_sizes.is_none() {
            self.early_sizes = trial.as_ref().map(|trial| trial.sizes.clone());
        }
        // The error of a piece goes as its length to the power of the degree.
        let ideal = trial.as_ref().map(|trial| length * ((tolerance - trial.error) / scheme.degree as f64).exp2());
        match trial {
            Some(trial) if criterion == Criterion::Exempt && self.is_unbounded_at_start(&trial) => {
                return Err(self.breakdown(self.failure_at_start()));
            }
            Some(Trial { x: Some(x), error, sizes, equations }) if error <= tolerance => {
                self.control.accept(
                    start,
                    end,
                    ideal.filter(|_| criterion == Criterion::Local).unwrap_or(2.0 * length),
                );
                self.negligible_until = 0.0;
                self.last_size = sizes.largest();
                if self.spline.x.is_empty() {
                    self.first_size = self.last_size;
                }
                self.growth.push(&equations, &rough(&x), &sizes);
                self.spline.mesh.push(end);
                self.spline.x.extend(x);
                return Ok(true);
            }
            _ if criterion == Criterion::Exempt || end < SMALLEST_START => {
                return Err(self.breakdown(self.failure_at_start()));
            }
            _ if criterion == Criterion::RoughStart => self.control.step = SHRINK_AT_ROUGH_START * length,
            _ => self.control.reject(length, ideal),
        }
        Ok(false)
    }

    /// Why no first piece was found. An input that no condition gives is taken as 1.
    fn failure_at_start(&self) -> Cause {
        let Scheme { formulation, equations, start, .. } = &*self.spline.scheme;
        let given = |input: &Input| {
            let (function, k) = formulation.whole_derivative(input)?;
            formulation.initial_value(function, k as u32).map(Scalar::estimate)
        };
        let inputs: Vec<f64> = equations.inputs.iter().map(|input| given(input).unwrap_or(1.0)).collect();
        let values = equations.rough.values_and_slopes(&start.rough, &inputs);
        let graph = equations.graph();
        let reads_state = graph.influence(|_, node| matches!(node, Node::Input(_)));
        let mut slopes = graph.primal_nodes().len()..values.len();
        if slopes.any(|id| reads_state[id] && !values[id].is_finite()) { Cause::NoJacobian } else { Cause::NoStart }
    }

    /// Whether the solution on a tiny first piece is far above its initial values, as a negative power of t is.
    fn is_unbounded_at_start(&self, Trial { x, sizes, .. }: &Trial) -> bool {
        let scheme = &self.spline.scheme;
        let state = x.iter().flat_map(|x| &x[..scheme.state_size()]);
        let initial = state.map(|value| value.to_f64().abs()).fold(1.0, f64::max);
        let has_initial_values = scheme.monitored == scheme.states;
        self.spline.x.is_empty() && has_initial_values && sizes.largest() > BLOW_UP_AT_START * initial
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
        for coefficients in guess[scheme.state_size()..].chunks_mut(scheme.degree) {
            let at_end = coefficients.iter().sum();
            coefficients.fill(0.0);
            coefficients[0] = at_end;
        }
        vec![guess]
    }

    fn try_piece(&self, stop: f64, tolerance: f64, least: Option<&Sizes>) -> Option<Trial> {
        let Spline { scheme, mesh, x: known } = &self.spline;
        let equations = Collocation::after(
            scheme,
            &[mesh.as_slice(), &[stop]].concat(),
            Known { x: known, errors: &self.growth.errors },
            &[],
        );
        let x = self.guesses(stop).into_iter().find_map(|guess| converge(&equations, guess, None))?;
        let sizes = least.into_iter().fold(equations.sizes(&x), Sizes::max);
        let error = equations.errors(&x, &sizes)[0];
        // An L-stable step damps a mode that should grow, so a piece counts as unresolved if one grows too much on it.
        let most_growth = GROWTH_PER_DEGREE * scheme.degree as f64;
        let growth = if known.is_empty() { 0.0 } else { equations.growth_exponent(&x, most_growth / 2.0) };
        let of_growth = scheme.resolution.tolerance() + scheme.degree as f64 * (growth / most_growth).log2();
        if error > tolerance.max(VISIBLE_ERROR) || of_growth > tolerance {
            return Some(Trial { x: None, error: error.max(of_growth), sizes, equations });
        }
        let x = polish(&equations, &x, None).filter(|x| equations.is_real(&rough(x)))?;
        Some(Trial { error: equations.errors(&x, &sizes)[0].max(of_growth), x: Some(x), sizes, equations })
    }
}
