//! An initial-value problem up to the points that are asked for, on either side of its start.

use std::cmp::Ordering;
use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::{Point, Term};
use homotopia_question::Progress;
use homotopia_syntax::{Diagnostic, Result};

use crate::delay::Course;
use crate::discrete::{Nodes, Resolution, Scheme};
use crate::failure::{Breakdown, Cause};
use crate::formulation::Formulation;
use crate::march::March;
use crate::run::{Run, Side};
use crate::taylor::{Equations, Outcome, PerDerivative, Trajectory};

/// A solution that ends is solved again, with this many more digits, until two agree on the place.
const CONFIRMING_DIGITS: usize = 6;
const CONFIRMING_TRIES: usize = 4;
/// Two ends are the same within this relative distance.
const SAME_END: f64 = 1e-7;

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
    /// The equations and the initial values, if Taylor's method can take the problem and the quantities.
    explicit: Option<(Equations, PerDerivative<Scalar>)>,
}

/// How much one run may take.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub max_numbers: usize,
    /// Past this resolution, collocation does not stand in for Taylor's method.
    pub finest_collocation: Resolution,
}

/// Whether `quantities` hold only derivatives of whole orders, which is all that stages give.
fn are_local(formulation: &Formulation, quantities: &[&Term]) -> bool {
    let program = formulation.compile(quantities.iter().copied(), 64);
    program.is_ok_and(|program| program.inputs.iter().all(|input| formulation.whole_derivative(input).is_some()))
}

fn is_same_end(earlier: Option<f64>, end: f64) -> bool {
    earlier.is_some_and(|earlier| (earlier - end).abs() <= SAME_END * end.abs())
}

impl InitialValueProblem {
    /// The problem up to each of `points`.
    pub fn new(formulation: Formulation, quantities: &[&Term], points: &[Point]) -> Result<Self> {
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
        let initial = formulation.initial_values().filter(|_| are_local(&formulation, quantities));
        let explicit = initial.and_then(|initial| Some((formulation.explicit()?, initial)));
        Ok(Self { formulation: Arc::new(formulation), horizons, explicit })
    }

    /// Whether its runs can give `quantities`.
    pub fn gives(&self, quantities: &[&Term]) -> bool {
        self.explicit.is_none() || are_local(&self.formulation, quantities)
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

    /// The solution on each side. Where one seems to end, its resolution is raised.
    pub fn solve(&self, resolution: Resolution, budget: Budget, progress: &Progress) -> Result<Run> {
        let mut run = Run { formulation: Arc::clone(&self.formulation), resolution, sides: Vec::new() };
        for horizon in &self.horizons {
            let (side, reached) = match self.by_stages(horizon, resolution, budget, progress)? {
                Some(found) => found,
                None if resolution > budget.finest_collocation => {
                    return Err(Diagnostic::limit("the solution needs too many digits").help("ask for earlier points"));
                }
                None => self.by_collocation(horizon, resolution, budget, progress)?,
            };
            run.resolution = run.resolution.max(reached);
            run.sides.push(side);
        }
        Ok(run)
    }

    /// `None` if the problem is left to collocation, which also tells why a solution ends.
    fn by_stages(
        &self,
        horizon: &Horizon,
        mut resolution: Resolution,
        budget: Budget,
        progress: &Progress,
    ) -> Result<Option<(Side, Resolution)>> {
        let Some((equations, initial)) = &self.explicit else { return Ok(None) };
        let start = self.formulation.domain.start();
        let mut earlier = None;
        for _ in 0..CONFIRMING_TRIES {
            match Trajectory::follow(
                equations,
                initial,
                [start, &(start + &horizon.span)],
                resolution,
                budget.max_numbers,
                progress,
            )? {
                Outcome::Reached(stages) => return Ok(Some((Side::Stages(stages), resolution))),
                Outcome::Lost(end) if !is_same_end(earlier.replace(end), end) => resolution.digits *= 2,
                Outcome::Lost(_) | Outcome::Unsuited => break,
            }
        }
        Ok(None)
    }

    fn by_collocation(
        &self,
        horizon: &Horizon,
        mut resolution: Resolution,
        budget: Budget,
        progress: &Progress,
    ) -> Result<(Side, Resolution)> {
        let mut earlier = None;
        for _ in 0..CONFIRMING_TRIES {
            let end = match self.march(horizon, resolution, budget.max_numbers, progress)? {
                Ok(side) => return Ok((side, resolution)),
                Err(end) => end,
            };
            if is_same_end(earlier.replace(end.t), end.t) || !matches!(end.cause, Cause::Unbounded | Cause::Singular) {
                return Err(end.diagnostic(&self.formulation.variable));
            }
            resolution.digits += CONFIRMING_DIGITS;
        }
        Err(Diagnostic::no_convergence("the solution breaks down, at a place that moves with the resolution")
            .help("it is too sensitive to its initial values: ask for earlier points"))
    }

    fn march(
        &self,
        horizon: &Horizon,
        resolution: Resolution,
        max_unknowns: usize,
        progress: &Progress,
    ) -> Result<std::result::Result<Side, Breakdown>> {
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
        Ok(Ok(Side::Spline(march.spline, Some(march.growth))))
    }
}
