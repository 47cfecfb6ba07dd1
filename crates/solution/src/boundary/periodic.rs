//! A periodic solution with unknown frequency ω, as a boundary-value problem in the phase ωt on [0, 2π].
//!
//! The motion from the initial values is followed first. If it closes, it is the solution. Otherwise it is followed on
//! to the limit cycle that it tends to, and that starts at a maximum of the first unknown.
//!
//! A slow drift looks closed, so closure is checked to more digits than the numbers of the model have.

use std::f64::consts::TAU;
use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_kernel::Node;
use homotopia_model::{Domain, Operand, Point, Term, TermKind, period};
use homotopia_question::Progress;
use homotopia_syntax::{Diagnostic, ErrorKind, Note, Result};

use super::branch::Branch;
use super::half_line::Reach;
use super::mesh::uniform;
use super::obstacle::LOST_IN_DOUBLES;
use super::settle::{Settler, scheme};
use crate::discrete::{Nodes, Resolution, Scheme, Spline};
use crate::formulation::{Formulation, Jacobian, constant, difference, value_at};
use crate::guess;
use crate::march::March;
use crate::real::{Real, scalar_of_double};

const RESOLUTION: Resolution = Resolution { digits: 10 };
/// A motion that returns this nearly is closed, and one that returns this nearly is near enough to its limit cycle.
const CLOSED: f64 = 1e-8;
const NEARLY_CLOSED: f64 = 1e-4;
/// A motion that changes by less in a cycle may not have settled when it is left.
const SLOW: f64 = 0.01;
/// A cycle may have up to this many maxima.
const MAX_PEAKS_IN_CYCLE: usize = 4;
/// Closure is checked to so many digits more than the model's numbers have, of which the last may be errors.
const CLOSURE_DIGITS: usize = 20;
const UNSURE_DIGITS: usize = 3;
const MAX_WRITTEN_DIGITS: usize = 80;
/// With the Jacobian in MPFR, the first mesh has one piece for so many of the motion.
const MERGED_PIECES: usize = 3;
/// A motion that is this near to a cycle, relative to its range, has arrived.
const ARRIVED: f64 = 0.01;

/// How the motion is followed, and its cycle is solved for.
#[derive(Clone, Copy)]
struct Attempt {
    resolution: Resolution,
    jacobian: Jacobian,
    max_peaks: usize,
    max_pieces: usize,
}

impl Attempt {
    const QUICK: Self = Self { resolution: RESOLUTION, jacobian: Jacobian::Doubles, max_peaks: 200, max_pieces: 5000 };

    /// For a motion that is sensitive, as near a saddle, or that is too slow to follow to its limit cycle.
    fn careful(resolution: Resolution) -> Self {
        Self { resolution, jacobian: Jacobian::Precise, max_peaks: MAX_PEAKS_IN_CYCLE + 1, max_pieces: 500 }
    }
}

fn no_cycle() -> Diagnostic {
    Diagnostic::no_convergence(
        "no solution was found that is periodic, from these initial values or near where they lead",
    )
    .help("the motion may come to rest, run away, be chaotic or pass too near a saddle. Without `frequency`, `solve` follows it")
}

fn too_slow(drift: f64) -> Diagnostic {
    Diagnostic::no_convergence(format!(
        "no solution was found that is periodic: the motion drifts by {drift:.0e} of its range in each cycle, too slowly \
         to follow"
    ))
    .help("if it has a limit cycle, start nearer to that. Without `frequency`, `solve` follows the motion")
}

/// The motion from the initial values, with ω = 1, and the times of the maxima of the first unknown.
struct Motion {
    spline: Spline,
    peaks: Vec<f64>,
}

/// A stretch of a motion that returns to where it started.
#[derive(Clone, Copy)]
struct Cycle {
    start: f64,
    length: f64,
    /// How far it misses, relative to the range of each state.
    miss: f64,
}

impl Motion {
    /// Adds the maxima on the last piece.
    fn find_peaks(&mut self) {
        let (left, right) = (self.spline.mesh[self.spline.mesh.len() - 2], self.spline.end());
        let times: Vec<f64> = uniform(right - left, 16).iter().map(|offset| (left + offset).min(right)).collect();
        let rises = |t: f64| self.spline.derivative(0, 1, t) > 0.0;
        for pair in times.windows(2).filter(|pair| rises(pair[0]) && !rises(pair[1])) {
            let halve = |(low, high): (f64, f64), _| match f64::midpoint(low, high) {
                middle if rises(middle) => (middle, high),
                middle => (low, middle),
            };
            let peak = (0..50).fold((pair[0], pair[1]), halve).0;
            if self.peaks.last().is_none_or(|last| peak - last > 1e-6 * (right - left)) {
                self.peaks.push(peak);
            }
        }
    }

    /// The range of one state between two times.
    fn range(&self, (function, k): (usize, u32), start: f64, length: f64) -> f64 {
        let values = uniform(length, 32).into_iter().map(|t| self.spline.derivative(function, k, start + t));
        let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), y| (low.min(y), high.max(y)));
        (high - low).max(1e-9 * high.abs()).max(1e-100)
    }

    fn cycle(&self, start: f64, length: f64) -> Cycle {
        let miss = |&(function, k): &(usize, u32)| {
            let [first, last] = [start, start + length].map(|t| self.spline.derivative(function, k, t));
            (last - first).abs() / self.range((function, k), start, length)
        };
        Cycle { start, length, miss: self.spline.scheme.states.iter().map(miss).fold(0.0, f64::max) }
    }

    /// The shortest stretch up to the last maximum that misses by less than `miss`.
    fn last_cycle(&self, miss: f64) -> Option<Cycle> {
        let (last, earlier) = self.peaks.split_last()?;
        let cycles = earlier.iter().rev().take(MAX_PEAKS_IN_CYCLE).map(|&peak| self.cycle(peak, last - peak));
        cycles.into_iter().find(|cycle| cycle.miss < miss)
    }
}

/// The initial-value problem with ω = 1. A function that no condition gives starts from 1.
fn start(formulation: &Formulation, frequency: usize, resolution: Resolution) -> Result<Arc<Scheme>> {
    let (mut initial, span) = (formulation.clone(), formulation.span());
    initial.constants[frequency].guess = 1.0;
    let new_scheme =
        |posed: &Formulation| Scheme::new(Arc::new(posed.clone()), &Scalar::one(), resolution, Nodes::Radau);
    let guess = guess::polynomial(&new_scheme(&initial)?, 1e-3, 1.0);
    let origin = Point::Finite(Scalar::default());
    let states = guess.scheme.states.iter().map(|&(function, k)| value_at(function, k, &origin, span));
    let state = states.chain((0..initial.constants.len()).map(|k| constant(k, span))).zip(guess.initial_state());
    initial.conditions = state.map(|(entry, &x)| difference(entry, Term::number(scalar_of_double(x), span))).collect();
    new_scheme(&initial)
}

/// Follows the motion until it nearly closes.
fn follow(scheme: Arc<Scheme>, attempt: Attempt, progress: &Progress) -> Result<(Motion, Cycle)> {
    let mut march = March::new(Arc::clone(&scheme), 1.0);
    let mut motion = Motion { spline: march.spline.rough(), peaks: Vec::new() };
    while motion.peaks.len() < attempt.max_peaks
        && march.spline.mesh.len() < attempt.max_pieces
        && march.spline.end() < 1e12
    {
        progress.check()?;
        march.advance(f64::INFINITY).map_err(|_| no_cycle())?;
        motion.spline.mesh.push(march.spline.end());
        motion.spline.x.extend(crate::real::rough(&march.spline.x[motion.spline.x.len()..]));
        motion.find_peaks();
        if let Some(cycle) = motion.last_cycle(NEARLY_CLOSED) {
            return Ok((motion, cycle));
        }
    }
    // A weak damping is slow to settle, but Newton's method may finish from here.
    let cycle = motion.last_cycle(0.05).ok_or_else(no_cycle)?;
    Ok((motion, cycle))
}

/// The most decimal digits that a number of the model takes to write, leading zeros included.
fn written_digits(formulation: &Formulation) -> Result<usize> {
    let program = formulation.compile(formulation.equations.iter().chain(&formulation.conditions), 64)?;
    let bits = program.graph().primal_nodes().iter().map(|node| {
        let Node::Constant(number) = node else { return 0.0 };
        match number.as_rational() {
            Some(ratio) => f64::from(ratio.numer().significant_bits().max(ratio.denom().significant_bits())),
            None => number.estimate().abs().log2().abs(),
        }
    });
    Ok(((bits.fold(0.0, f64::max) * std::f64::consts::LOG10_2) as usize).min(MAX_WRITTEN_DIGITS))
}

/// The search for the periodic solution along one motion.
struct Oscillator<'a> {
    original: &'a Formulation,
    frequency: usize,
    /// The resolution at which closure is checked.
    fine: Resolution,
    attempt: Attempt,
    motion: Motion,
    progress: &'a Progress,
}

impl Oscillator<'_> {
    /// The condition that a state returns after one period.
    fn returns(&self, &(function, k): &(usize, u32)) -> Term {
        let at = |phase: Scalar| value_at(function, k, &Point::Finite(phase), self.original.span());
        difference(at(period()), at(Scalar::default()))
    }

    fn in_phase(&self) -> Formulation {
        let domain = Domain::Interval(Scalar::default(), period());
        Formulation { domain, jacobian: self.attempt.jacobian, ..self.original.clone() }
    }

    /// The solution of `formulation` that a `cycle` of the motion leads to.
    fn settled(&self, formulation: Formulation, cycle: Cycle) -> Result<Option<Branch>> {
        let (resolution, stride) = match formulation.jacobian {
            Jacobian::Doubles => (Resolution::SEARCH, 1),
            Jacobian::Precise => (self.fine, MERGED_PIECES),
        };
        let scheme = scheme(Arc::new(formulation), resolution)?;
        let motion = &self.motion.spline;
        let inner =
            motion.mesh.iter().map(|t| (t - cycle.start) / cycle.length).filter(|s| (1e-9..1.0 - 1e-9).contains(s));
        let mesh = [0.0].into_iter().chain(inner.step_by(stride)).chain([1.0]).collect();
        let omega = TAU / cycle.length;
        let mut constants = motion.constants().to_vec();
        constants[self.frequency] = omega;
        let in_phase = |u, k, s: f64| motion.derivative(u, k, cycle.start + s * cycle.length) / omega.powi(k as i32);
        let guess = Spline::of(&scheme, mesh, &constants, in_phase);
        let settled = Settler::new(&[], self.progress).settle::<f64>(guess, Reach::default());
        self.progress.check()?;
        // A damped motion leads to a state of rest, which is periodic too.
        let swing = |spline: &Spline| (spline.derivative(0, 0, 0.0) - spline.derivative(0, 0, 0.43)).abs();
        let least_swing = 1e-3 * (in_phase(0, 0, 0.0) - in_phase(0, 0, 0.43)).abs();
        let spline = settled.ok().filter(|spline| swing(spline) > least_swing);
        Ok(spline.map(|spline| Branch::new(spline, Vec::new()).at_least(resolution)))
    }

    /// The solution through the initial values. The state that moves fastest tells the period, and the others are checked.
    fn closed(&self, cycle: Cycle) -> Result<Branch> {
        let states = &self.motion.spline.scheme.states;
        let speed = |&(u, k): &(usize, u32)| {
            (self.motion.spline.derivative(u, k + 1, 0.0) / self.motion.range((u, k), 0.0, cycle.length)).abs()
        };
        let fastest = states.iter().max_by(|a, b| speed(a).total_cmp(&speed(b)));
        let mut formulation = self.in_phase();
        formulation.conditions.extend(fastest.map(|state| self.returns(state)));
        formulation.redundant.extend(states.iter().map(|state| self.returns(state)));
        self.settled(formulation, cycle)?.ok_or_else(no_cycle)
    }

    /// By how much a solution that looks closed misses its start, if that is the same at two resolutions.
    fn drift(&self, mut branch: Branch, cycle: Cycle) -> Result<Option<f64>> {
        let mut miss = |resolution: Resolution| -> Result<f64> {
            let solution = branch.refine(resolution, Reach::default(), self.progress)?;
            let of_state = |&(function, k): &(usize, u32)| {
                let ends = solution.values(function, k, &[0.0, 1.0]);
                let range = self.motion.range((function, k), 0.0, cycle.length) * (cycle.length / TAU).powi(k as i32);
                ends[1].minus(&ends[0]).rough().abs() / range
            };
            Ok(solution.scheme.states.iter().map(of_state).fold(0.0, f64::max))
        };
        let coarse = miss(self.fine)?;
        if coarse.log2() < (Resolution { digits: self.fine.digits - UNSURE_DIGITS }).tolerance() {
            return Ok(None);
        }
        Ok(Some(miss(self.fine.finer())?).filter(|fine| (fine - coarse).abs() < fine / 2.0))
    }

    /// The limit cycle that Newton's method finds from the last `cycle` of the motion.
    fn limit_cycle(&self, cycle: Cycle) -> Result<Option<Branch>> {
        let scheme = &self.motion.spline.scheme;
        let origin = Point::Finite(Scalar::default());
        let is_constant = |kind: &TermKind| matches!(kind, TermKind::Operand(u) if u.unknown.is_constant());
        let mut formulation = self.in_phase();
        formulation.conditions.retain(|condition| condition.find(&is_constant).is_some());
        formulation.conditions.extend(scheme.states.iter().map(|state| self.returns(state)));
        formulation.conditions.push(value_at(0, 1, &origin, self.original.span()));
        formulation.given = vec![(Operand::derivative(0, 1), origin, Scalar::default())];
        if formulation.conditions.len() != scheme.state_size() {
            return Err(self.not_determined());
        }
        let is_trusted =
            |branch: &Branch| self.attempt.jacobian == Jacobian::Precise || branch.lost_digits() <= LOST_IN_DOUBLES;
        let Some(branch) = self.settled(formulation, cycle)?.filter(is_trusted) else { return Ok(None) };

        let [before, last] = [cycle.start, cycle.start + cycle.length].map(|t| self.motion.spline.derivative(0, 0, t));
        let to_go = branch.spline.derivative(0, 0, 0.0) - last;
        let has_arrived = to_go.abs() < ARRIVED * self.motion.range((0, 0), cycle.start, cycle.length);
        let is_approaching = cycle.miss > CLOSED && to_go * (last - before) > 0.0;
        Ok(Some(branch.noting(if has_arrived || is_approaching {
            Note::info(
                "this is the limit cycle that the initial values lead to, started at a maximum of the first unknown",
            )
        } else {
            Note::warning(
                "the motion from the initial values is not periodic, and is too slow to follow: this is a cycle that \
                 Newton's method finds from it, and may not be the one that it leads to",
            )
        })))
    }

    fn not_determined(&self) -> Diagnostic {
        Diagnostic::model("the conditions do not single out one periodic solution")
            .at(self.original.span())
            .help("give every initial value as a number, as in `u(0) = 1; u'(0) = 0`")
    }

    /// The periodic solution, given the `last` cycle of the motion.
    fn orbit(&self, last: Cycle) -> Result<Branch> {
        let first = self.motion.cycle(0.0, last.length);
        if first.miss >= CLOSED {
            let failure = || if last.miss < SLOW { too_slow(last.miss) } else { no_cycle() };
            return self.limit_cycle(last)?.ok_or_else(failure);
        }
        if self.original.conditions.len() + 1 != self.motion.spline.scheme.state_size() {
            return Err(self.not_determined());
        }
        let closed = self.closed(first)?;
        let Some(drift) = self.drift(closed.clone(), first)? else { return Ok(closed) };
        let found = if self.attempt.jacobian == Jacobian::Precise { self.limit_cycle(last)? } else { None };
        found.ok_or_else(|| too_slow(drift))
    }
}

/// The periodic solution of an oscillator, with a note if it does not pass through the initial values.
pub(crate) fn orbit(original: &Formulation, frequency: usize, progress: &Progress) -> Result<Branch> {
    if original.functions.iter().any(|function| function.order.ceiling == 0) {
        return Err(Diagnostic::unsupported("`frequency` needs a derivative of each unknown").at(original.span()));
    }
    let fine = Resolution { digits: CLOSURE_DIGITS + written_digits(original)? };
    let solve = |attempt: Attempt| {
        let (motion, last) = follow(start(original, frequency, attempt.resolution)?, attempt, progress)?;
        Oscillator { original, frequency, fine, attempt, motion, progress }.orbit(last)
    };
    match solve(Attempt::QUICK) {
        Err(error) if error.kind() == ErrorKind::NoConvergence => solve(Attempt::careful(fine)),
        outcome => outcome,
    }
}
