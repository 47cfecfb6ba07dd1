//! An initial-value problem up to the points that are asked for, on either side of its start.

use std::cmp::Ordering;
use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::Point;
use homotopia_question::Progress;
use homotopia_syntax::{Diagnostic, Result};
use rug::Float;

use crate::delay::Course;
use crate::discrete::{Nodes, Resolution, Scheme, Spline};
use crate::failure::{Breakdown, Cause};
use crate::formulation::Formulation;
use crate::march::March;

/// A solution that ends is solved again, with this many more digits, until two agree on the place.
const CONFIRMING_DIGITS: usize = 6;

/// The way from the start to the farthest point on one side.
#[derive(Clone, Debug)]
struct Horizon {
    span: Scalar,
    /// The normalised time of the nearest point.
    nearest: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct InitialValueProblem {
    pub formulation: Arc<Formulation>,
    horizons: Vec<Horizon>,
}

impl InitialValueProblem {
    /// The problem up to each of `points`.
    pub fn new(formulation: Formulation, points: &[Point]) -> Result<Self> {
        if let Some(equation) = formulation.equations.iter().find(|equation| !equation.point_values().is_empty()) {
            return Err(Diagnostic::unsupported("an equation cannot hold the value of an unknown at a point")
                .at(&equation.span)
                .help(
                    "only a value that a condition gives can stand here. For a product, put `*` before the bracket",
                ));
        }
        let mut offsets = Vec::new();
        for point in points {
            let Point::Finite(t) = point else {
                return Err(Diagnostic::request("an initial-value problem is not solved up to infinity")
                    .help("ask for a far point, such as 1e6"));
            };
            offsets.push(t - formulation.domain.start());
        }
        let horizon = |sign: f64| {
            let ahead =
                || offsets.iter().map(|offset| (sign * offset.estimate(), offset)).filter(|offset| offset.0 > 0.0);
            let (farthest, span) =
                ahead().max_by(|a, b| a.0.total_cmp(&b.0).then((a.1 - b.1).estimate().total_cmp(&0.0)))?;
            Some(Horizon { span: span.clone(), nearest: ahead().map(|offset| offset.0 / farthest).fold(1.0, f64::min) })
        };
        let (forward, backward) = (horizon(1.0), horizon(-1.0));
        if backward.is_some() && formulation.is_fractional() {
            return Err(Diagnostic::undefined("a Caputo derivative has no meaning before its start")
                .help("ask for later points"));
        }
        if backward.is_some() && !formulation.lags.is_empty() {
            return Err(Diagnostic::undefined("before the start, a problem with a delay has only its history")
                .help("ask for later points"));
        }
        let mut horizons: Vec<Horizon> = forward.into_iter().chain(backward).collect();
        if horizons.is_empty() {
            horizons.push(Horizon { span: Scalar::ratio(1, 1 << 20), nearest: 1.0 });
        }
        Ok(Self { formulation: Arc::new(formulation), horizons })
    }

    /// Whether each of `points` lies between the start and a horizon.
    pub fn reaches(&self, points: &[Point]) -> bool {
        let is_within =
            |offset: &Scalar, span: &Scalar| (offset * &(span - offset)).constant_sign().is_some_and(Ordering::is_ge);
        points.iter().all(|point| match point {
            Point::Finite(t) => {
                self.horizons.iter().any(|horizon| is_within(&(t - self.formulation.domain.start()), &horizon.span))
            }
            Point::Infinity => false,
        })
    }

    /// One spline for each side, of at most `max_unknowns` numbers.
    pub fn solve(
        &self,
        resolution: Resolution,
        max_unknowns: usize,
        progress: &Progress,
    ) -> Result<Vec<Spline<Float>>> {
        let side = |horizon: &Horizon| {
            let (mut resolution, mut earlier): (_, Option<Breakdown>) = (resolution, None);
            for _ in 0..4 {
                let end = match self.march(horizon, resolution, max_unknowns, progress)? {
                    Ok(spline) => return Ok(spline),
                    Err(end) => end,
                };
                let is_repeated =
                    earlier.replace(end).is_some_and(|earlier| (earlier.t - end.t).abs() <= 1e-7 * end.t.abs());
                if is_repeated || !matches!(end.cause, Cause::Unbounded | Cause::Singular) {
                    return Err(end.diagnostic(&self.formulation.variable));
                }
                resolution.digits += CONFIRMING_DIGITS;
            }
            Err(Diagnostic::no_convergence("the solution breaks down, at a place that moves with the resolution")
                .help("it is too sensitive to its initial values: ask for earlier points"))
        };
        self.horizons.iter().map(side).collect()
    }

    fn march(
        &self,
        horizon: &Horizon,
        resolution: Resolution,
        max_unknowns: usize,
        progress: &Progress,
    ) -> Result<std::result::Result<Spline<Float>, Breakdown>> {
        let Course { span, stops } = Course::new(&self.formulation, &horizon.span, resolution);
        let scheme = Scheme::new(Arc::clone(&self.formulation), &span, resolution, Nodes::Radau)?;
        let max_pieces = max_unknowns / scheme.block_size().max(if self.formulation.has_memory() { 1000 } else { 1 });
        let last = stops[stops.len() - 1];
        let mut march = March::new(scheme, horizon.nearest * last);
        for stop in stops {
            while march.spline.end() < stop {
                progress.check()?;
                if march.spline.mesh.len() > max_pieces {
                    return Ok(Err(march.breakdown(Cause::TooLong)));
                }
                if let Err(end) = march.advance(stop) {
                    return Ok(Err(end));
                }
                progress.report("percent", (100.0 * march.spline.end() / last) as usize, 100);
            }
            march.pass_break();
        }
        Ok(Ok(march.spline))
    }
}
