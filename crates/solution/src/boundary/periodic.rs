//! A periodic solution with unknown frequency ω, as a boundary-value problem in the phase ωt on [0, 2π].
//!
//! The motion from the initial values is followed first. If it closes, it is the solution. Otherwise it is followed on
//! to the limit cycle that it tends to, and that starts at a maximum of the first unknown.

use std::f64::consts::TAU;
use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::{Domain, Point, Term, TermKind, period};
use homotopia_question::Progress;
use homotopia_syntax::{Diagnostic, Note, Result};

use super::branch::Branch;
use super::half_line::Reach;
use super::mesh::uniform;
use super::settle::{Settler, scheme};
use crate::discrete::{Nodes, Resolution, Scheme, Spline};
use crate::formulation::{Formulation, constant, difference, value_at};
use crate::guess;
use crate::march::March;
use crate::real::scalar_of_double;

const RESOLUTION: Resolution = Resolution { digits: 10 };
/// A motion that returns this nearly is closed, and one that returns this nearly is near enough to its limit cycle.
const CLOSED: f64 = 1e-8;
const NEARLY_CLOSED: f64 = 1e-4;
/// A cycle may have up to this many maxima.
const MAX_PEAKS_IN_CYCLE: usize = 4;
const MAX_PEAKS: usize = 200;
const MAX_PIECES: usize = 5000;

fn no_cycle() -> Diagnostic {
    Diagnostic::no_convergence(
        "no solution was found that is periodic, from these initial values or near where they lead",
    )
    .help("the motion may come to rest, run away or be chaotic. Without `frequency`, `solve` follows it")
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
fn start(formulation: &Formulation, frequency: usize) -> Result<Arc<Scheme>> {
    let (mut initial, span) = (formulation.clone(), formulation.span());
    initial.constants[frequency].guess = 1.0;
    let new_scheme =
        |posed: &Formulation| Scheme::new(Arc::new(posed.clone()), &Scalar::one(), RESOLUTION, Nodes::Radau);
    let guess = guess::polynomial(&new_scheme(&initial)?, 1e-3, 1.0);
    let origin = Point::Finite(Scalar::default());
    let states = guess.scheme.states.iter().map(|&(function, k)| value_at(function, k, &origin, span));
    let state = states.chain((0..initial.constants.len()).map(|k| constant(k, span))).zip(guess.initial_state());
    initial.conditions = state.map(|(entry, &x)| difference(entry, Term::number(scalar_of_double(x), span))).collect();
    new_scheme(&initial)
}

/// Follows the motion until it nearly closes.
fn follow(scheme: Arc<Scheme>, progress: &Progress) -> Result<(Motion, Cycle)> {
    let mut march = March::new(Arc::clone(&scheme), 1.0);
    let mut motion = Motion { spline: march.spline.rough(), peaks: Vec::new() };
    while motion.peaks.len() < MAX_PEAKS && march.spline.mesh.len() < MAX_PIECES && march.spline.end() < 1e12 {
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

/// The periodic solution of an oscillator, and a note if it does not pass through the initial values.
pub(crate) fn orbit(original: &Formulation, frequency: usize, progress: &Progress) -> Result<Branch> {
    if original.functions.iter().any(|function| function.order.ceiling == 0) {
        return Err(Diagnostic::unsupported("`frequency` needs a derivative of each unknown").at(original.span()));
    }
    let (motion, found) = follow(start(original, frequency)?, progress)?;
    let (states, span) = (&motion.spline.scheme.states, original.span());
    let ends = [Scalar::default(), period()].map(Point::Finite);
    let returns = |&(u, k): &(usize, u32)| difference(value_at(u, k, &ends[1], span), value_at(u, k, &ends[0], span));
    let mut formulation = Formulation { domain: Domain::Interval(Scalar::default(), period()), ..original.clone() };

    let from_start = motion.cycle(0.0, found.length);
    let is_determined = original.conditions.len() + 1 == motion.spline.scheme.state_size();
    let (cycle, note) = if from_start.miss < CLOSED && is_determined {
        // The state that moves fastest tells the period, and the others are checked.
        let speed = |&(u, k): &(usize, u32)| {
            (motion.spline.derivative(u, k + 1, 0.0) / motion.range((u, k), 0.0, found.length)).abs()
        };
        formulation.conditions.extend(states.iter().max_by(|a, b| speed(a).total_cmp(&speed(b))).map(returns));
        formulation.redundant.extend(states.iter().map(returns));
        (from_start, None)
    } else {
        let is_constant = |kind: &TermKind| matches!(kind, TermKind::Operand(u) if u.unknown.is_constant());
        formulation.conditions.retain(|condition| condition.find(&is_constant).is_some());
        formulation.conditions.extend(states.iter().map(returns).chain([value_at(0, 1, &ends[0], span)]));
        formulation.given = vec![(homotopia_model::Operand::derivative(0, 1), ends[0].clone(), Scalar::default())];
        if formulation.conditions.len() != motion.spline.scheme.state_size() || from_start.miss < CLOSED {
            return Err(Diagnostic::model("the conditions do not single out one periodic solution")
                .at(span)
                .help("give every initial value as a number, as in `u(0) = 1; u'(0) = 0`"));
        }
        let text = "this is the limit cycle that the initial values lead to, started at a maximum of the first unknown";
        (found, Some(Note::info(text)))
    };

    let scheme = scheme(Arc::new(formulation), Resolution::SEARCH)?;
    let inner =
        motion.spline.mesh.iter().map(|t| (t - cycle.start) / cycle.length).filter(|s| (1e-9..1.0 - 1e-9).contains(s));
    let mesh = [0.0].into_iter().chain(inner).chain([1.0]).collect();
    let (mut constants, omega) = (motion.spline.constants().to_vec(), TAU / cycle.length);
    constants[frequency] = omega;
    let in_phase = |u, k, s: f64| motion.spline.derivative(u, k, cycle.start + s * cycle.length) / omega.powi(k as i32);
    let settled = Settler { pins: &[], progress, patience: 0, budget: None }
        .settle::<f64>(Spline::of(&scheme, mesh, &constants, in_phase), Reach::default());
    progress.check()?;
    // A damped motion leads to a state of rest, which is periodic too.
    let swing = |spline: &Spline| (spline.derivative(0, 0, 0.0) - spline.derivative(0, 0, 0.43)).abs();
    let least_swing = 1e-3 * (in_phase(0, 0, 0.0) - in_phase(0, 0, 0.43)).abs();
    let spline = settled.ok().filter(|spline| swing(spline) > least_swing).ok_or_else(no_cycle)?;
    Ok(note.into_iter().fold(Branch::new(spline, Vec::new()), Branch::noting))
}
