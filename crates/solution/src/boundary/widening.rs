//! A solution beyond the points of its conditions. It is found between them, and the interval then grows in steps.

use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::{Domain, Point};
use homotopia_question::Progress;
use homotopia_syntax::{Diagnostic, Note, Result};

use super::branch::Branch;
use super::half_line::Reach;
use super::obstacle::place;
use super::settle::{Settler, scheme};
use crate::discrete::Spline;
use crate::formulation::{End, Formulation};
use crate::real::scalar_of_double;

const MAX_STEPS: usize = 100;
/// A step of less than this fraction of the first is not tried.
const SHORTEST_STEP: f64 = 1e-3;
/// Breaks nearer than this in normalised time are one.
const SAME_BREAK: f64 = 1e-13;

/// The domain with its finite ends moved at most `step` toward those of the `goal`.
fn toward(domain: &Domain, goal: &Domain, step: f64) -> Domain {
    let moved = |from: &Scalar, to: &Scalar| match (to - from).estimate() {
        distance if distance.abs() <= step => to.clone(),
        distance => from + &scalar_of_double(step.copysign(distance)),
    };
    match (domain, goal) {
        (Domain::Interval(a, b), Domain::Interval(start, end)) => Domain::Interval(moved(a, start), moved(b, end)),
        _ => Domain::HalfLine(moved(domain.start(), goal.start())),
    }
}

/// A guess on a wider `domain`, with one more piece on each side that has grown.
fn widened(spline: &Spline, domain: Domain) -> Result<Spline> {
    let old = &spline.scheme;
    let is_half_line = matches!(domain, Domain::HalfLine(_));
    let new = scheme(Arc::new(Formulation { domain, ..(*old.formulation).clone() }), old.resolution)?;
    let offset = (old.start.rough - new.start.rough) / new.span.rough;
    let ratio = old.span.rough / new.span.rough;
    let end = if is_half_line { offset + spline.end() } else { 1.0 };
    let breaks = spline.mesh.iter().map(|s| offset + s * ratio);
    let inner = breaks.filter(|&s| (offset == 0.0 && s > 0.0 || s > SAME_BREAK) && s < end * (1.0 - SAME_BREAK));
    let mesh = [0.0].into_iter().chain(inner).chain([end]).collect();
    let derivative = |function: usize, k: u32, s: f64| {
        spline.derivative(function, k, ((s - offset) / ratio).clamp(0.0, spline.end()))
    };
    Ok(Spline::of(&new, mesh, spline.constants(), derivative))
}

impl Formulation {
    /// The domain that also holds `points`, on each side where the equations go on: no singular end, no start of a memory.
    pub(crate) fn domain_with(&self, points: &[Point]) -> Domain {
        let finite = || points.iter().filter_map(|point| if let Point::Finite(t) = point { Some(t) } else { None });
        let outermost = |end: End, place: &Scalar| {
            let sign = if end == End::Left { -1.0 } else { 1.0 };
            let excess = |t: &Scalar| sign * (t - place).estimate();
            let farthest = finite().filter(|t| excess(t) > 0.0).max_by(|a, b| excess(a).total_cmp(&excess(b)));
            let goes_on = || !self.is_singular_at(end) && (end == End::Right || !self.needs_origin());
            farthest.filter(|_| goes_on()).unwrap_or(place).clone()
        };
        match &self.domain {
            Domain::Initial(_) => self.domain.clone(),
            Domain::Interval(start, end) => Domain::Interval(outermost(End::Left, start), outermost(End::Right, end)),
            Domain::HalfLine(start) => Domain::HalfLine(outermost(End::Left, start)),
        }
    }
}

impl Branch {
    /// The same on a domain that holds `points`.
    pub(crate) fn reaching(mut self, points: &[Point], progress: &Progress) -> Result<Self> {
        let formulation = Arc::clone(&self.spline.scheme.formulation);
        let goal = formulation.domain_with(points);
        if goal == formulation.domain {
            return Ok(self);
        }
        let mut step = self.spline.scheme.span.rough.abs() / 2.0;
        let shortest = SHORTEST_STEP * step;
        for _ in 0..MAX_STEPS {
            let domain = toward(&self.spline.scheme.formulation.domain, &goal, step);
            let guess = widened(&self.spline, domain.clone())?;
            let outcome = Settler::new(&self.pins, progress).settle(guess, Reach::default());
            progress.check()?;
            match outcome {
                Ok(spline) if domain == goal => {
                    self.spline = spline;
                    return Ok(self.noting(Note::info("the solution is continued beyond the points of its conditions")));
                }
                Ok(spline) => (self.spline, step) = (spline, 1.5 * step),
                Err(_) if step > shortest => step /= 3.0,
                Err(_) => break,
            }
        }
        let [from, to] = [0.0, self.spline.end()].map(|s| place(&formulation.variable, self.spline.variable_at(s)));
        Err(Diagnostic::no_convergence(format!(
            "a point lies outside the conditions, and the solution could be continued only from {from} to {to}"
        ))
        .help("it may end there, or grow too fast: ask for points in between"))
    }
}
