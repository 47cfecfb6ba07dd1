//! One solution, which is solved at rising resolutions until two agree on the digits that are asked for.

use homotopia_model::{Domain, Point, Term};
use homotopia_question::Progress;
use homotopia_syntax::{Diagnostic, ErrorKind, Note, Result};
use rug::Float;

use crate::boundary::{Branch, Reach};
use crate::discrete::{Resolution, Sampler, Spline};
use crate::estimate::{Estimate, log10};
use crate::evaluate::{Evaluator, reached};
use crate::formulation::Formulation;
use crate::initial::{Budget, InitialValueProblem};
use crate::real::Real;
use crate::refinement::{Goal, Measure, Method, Next, Refinement};
use crate::run::Run;

/// Some expressions in the unknowns, at some points.
#[derive(Clone, Copy, Debug)]
pub struct Question<'a> {
    /// The expressions.
    pub quantities: &'a [&'a Term],
    /// The points, of which there is at least one.
    pub points: &'a [Point],
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Initial(InitialValueProblem),
    Boundary(Branch),
}

/// A solution of a system. It keeps its two finest resolutions.
#[derive(Clone, Debug)]
pub struct Solution {
    source: Source,
    runs: Vec<Run>,
    /// The part of a half-line that they were solved for.
    reach: Reach,
    pub(crate) progress: Progress,
    notes: Vec<Note>,
}

fn budget(goal: Goal) -> Budget {
    Budget { max_numbers: goal.effort.max_unknowns(), finest_collocation: goal.finest(Method::Collocation) }
}

impl Solution {
    pub(crate) fn new(source: Source, notes: Vec<Note>, progress: &Progress) -> Self {
        Self { source, runs: Vec::new(), reach: Reach::default(), progress: progress.clone(), notes }
    }

    /// What was assumed.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub(crate) fn formulation(&self) -> &Formulation {
        match &self.source {
            Source::Initial(problem) => &problem.formulation,
            Source::Boundary(branch) => &branch.spline.scheme.formulation,
        }
    }

    /// Whether it can answer `question`, which may not be the one that it was found for.
    pub fn covers(&self, question: Question<'_>) -> bool {
        let points = reached(question.quantities, question.points);
        if matches!(&self.source, Source::Initial(problem) if !problem.reaches(&points) || !problem.gives(question.quantities))
        {
            return false;
        }
        let formulation = self.formulation();
        let is_inside = formulation.frequency.is_some() && !points.contains(&Point::Infinity)
            || formulation.check_reach(&points).is_ok();
        is_inside && formulation.compile(question.quantities.iter().copied(), 64).is_ok()
    }

    /// The finest resolution so far.
    pub(crate) fn finest(&self) -> Option<&Run> {
        self.runs.last()
    }

    /// The count of zeros of its eigenfunction, if it has one.
    pub(crate) fn mode(&self) -> Option<usize> {
        if let Source::Boundary(branch) = &self.source { branch.mode() } else { None }
    }

    /// Where a half-line is cut, beyond which the limits hold to the digits that were asked for.
    pub fn cut(&self) -> Option<f64> {
        let Source::Boundary(Branch { spline, .. }) = &self.source else { return None };
        matches!(spline.scheme.formulation.domain, Domain::HalfLine(_))
            .then(|| spline.scheme.start.rough + spline.end())
    }

    /// The k-th derivative of a function at `t`, up to the cut of a half-line. It has about six digits of its largest
    /// value, which are not checked.
    pub fn sketch(&self, function: usize, k: u32, t: f64) -> Option<f64> {
        let (Source::Boundary(Branch { spline, .. }), Some(_)) = (&self.source, self.cut()) else { return None };
        let order = &spline.scheme.formulation.functions[function].order;
        let s = (t - spline.scheme.start.rough).clamp(0.0, spline.end());
        (k <= order.value.as_natural()?).then(|| spline.derivative(function, k, s))
    }

    /// The part of a half-line that `points` need.
    fn reach(&self, points: &[Point]) -> Reach {
        let (Source::Boundary(Branch { spline, .. }), Some(_)) = (&self.source, self.cut()) else {
            return Reach::default();
        };
        let normalised = |point: &Point| match point {
            Point::Finite(t) => t.estimate() - spline.scheme.start.rough,
            Point::Infinity => f64::INFINITY,
        };
        let last_finite = points.iter().map(normalised).filter(|normalised| normalised.is_finite()).fold(0.0, f64::max);
        Reach { farthest: points.iter().map(normalised).fold(0.0, f64::max), least_length: 1.6 * last_finite }
    }

    fn keep(&mut self, run: Run) -> Result<()> {
        run.spline().map(check_redundant).transpose()?;
        self.runs.drain(..self.runs.len().saturating_sub(1));
        self.runs.push(run);
        Ok(())
    }

    pub(crate) fn add_run(&mut self, resolution: Resolution, goal: Goal) -> Result<()> {
        let run = match &mut self.source {
            Source::Initial(problem) => problem.solve(resolution, budget(goal), &self.progress)?,
            Source::Boundary(branch) => branch.refine(resolution, self.reach, &self.progress)?.into(),
        };
        self.keep(run)
    }

    /// Adds a run, and for an initial-value problem the next one beside it. A boundary-value problem starts each
    /// from the one before.
    fn add_runs(&mut self, resolution: Resolution, goal: Goal) -> Result<()> {
        let Source::Initial(problem) = &self.source else { return self.add_run(resolution, goal) };
        let solve = |resolution, progress: &Progress| problem.solve(resolution, budget(goal), progress);
        let (fine, coarse) = rayon::join(
            || solve(resolution.finer(), &self.progress),
            || solve(resolution, &self.progress.unreported()),
        );
        let coarse = coarse?;
        // A breakdown that was not confirmed has raised the resolution.
        let is_as_asked = coarse.resolution == resolution;
        self.keep(coarse)?;
        if is_as_asked { self.keep(fine?) } else { Ok(()) }
    }

    /// Makes the runs two. A boundary-value problem that cannot be resolved so finely is solved to fewer digits.
    fn first_runs(&mut self, mut first: Resolution, goal: Goal) -> Result<()> {
        while self.runs.len() < 2 {
            let outcome = match self.finest() {
                Some(run) => self.add_run(run.resolution.finer(), goal),
                None => self.add_runs(first, goal),
            };
            if let Err(error) = outcome {
                let may_succeed =
                    error.kind() == ErrorKind::NoConvergence && matches!(self.source, Source::Boundary(_));
                first = first.coarser().filter(|_| may_succeed).ok_or(error)?;
                self.runs.clear();
            }
        }
        Ok(())
    }

    fn compare(&self, question: Question<'_>) -> Result<Vec<Vec<Estimate>>> {
        let rows =
            |run: &Run| Evaluator::new(run, question.quantities).map(|evaluator| evaluator.rows(question.points));
        let row = |(coarse, fine): (Vec<Estimate>, Vec<Estimate>)| {
            fine.into_iter().zip(&coarse).map(|(a, b)| a.against(b)).collect()
        };
        Ok(rows(&self.runs[0])?.into_iter().zip(rows(&self.runs[1])?).map(row).collect())
    }

    /// Whether a value has no digit, and lies `digits` digits below the size of the solution.
    pub fn is_negligible(&self, estimate: &Estimate, digits: usize) -> bool {
        let Some(size) = self.finest().map(Run::size) else { return false };
        estimate.agreement() < 2.0 && log10(&estimate.bound()) < size - digits as f64 - 1.0
    }

    /// The most digits of resolution that any estimate lacks. One that may be zero lacks `of_zero`.
    pub(crate) fn deficit(&self, rows: &[Vec<Estimate>], Goal { digits, measure, .. }: Goal, of_zero: f64) -> f64 {
        let of_column = |j: usize| {
            let column = || {
                rows.iter()
                    .map(|row| &row[j])
                    .filter(|estimate| estimate.exists() || measure == Measure::Value && !estimate.value.is_nan())
            };
            let largest = column().map(|estimate| log10(&estimate.value)).fold(f64::NEG_INFINITY, f64::max);
            let deficit = |estimate: &Estimate| match (measure, self.is_negligible(estimate, digits)) {
                (Measure::Column, false) => log10(&estimate.error) - largest + digits as f64,
                (Measure::Column, true) => 0.0,
                (Measure::Value, false) => estimate.deficit(digits),
                (Measure::Value, true) => of_zero,
            };
            column().map(deficit).fold(0.0, f64::max)
        };
        (0..rows[0].len()).map(of_column).fold(0.0, f64::max)
    }

    /// For each point, each quantity: to the `goal` if that can be reached, and otherwise as well as it can.
    pub fn estimates(&mut self, question: Question<'_>, goal: Goal) -> Result<Vec<Vec<Estimate>>> {
        let mut refinement = Refinement::new(goal)?;
        let reach = self.reach(&reached(question.quantities, question.points));
        if reach.farthest > self.reach.farthest || reach.least_length > self.reach.least_length {
            self.runs.clear();
            self.reach = reach;
        }
        self.first_runs(refinement.first(), goal)?;
        loop {
            let rows = self.compare(question)?;
            let [coarse, fine] = [0, 1].map(|k| self.runs[k].resolution);
            let deficit = self.deficit(&rows, goal, refinement.deficit_of_zero(coarse));
            if matches!(self.source, Source::Boundary(_)) && refinement.has_stalled(coarse, deficit) {
                return Ok(rows);
            }
            let method = if self.runs[1].spline().is_some() { Method::Collocation } else { Method::Taylor };
            let outcome = match refinement.next([coarse, fine], method, deficit) {
                Next::Stop => return Ok(rows),
                Next::One(resolution) => self.add_run(resolution, goal),
                Next::Pair(resolution) => self.add_runs(resolution, goal),
            };
            if outcome.is_err() {
                self.progress.check()?;
                return self.compare(question);
            }
        }
    }
}

/// Refuses a solution that misses a condition that it was not made to meet.
fn check_redundant(spline: &Spline<Float>) -> Result<()> {
    let (scheme, conditions) = (&spline.scheme, &spline.scheme.formulation.redundant);
    let program = scheme.formulation.compile(conditions, scheme.bits)?;
    let sampler = Sampler::new(scheme, &spline.mesh, &program.inputs);
    let inputs: Vec<Float> =
        sampler.inputs(&sampler.node(0, 0)).iter().map(|input| input.value(&spline.x, scheme.bits)).collect();
    let misses = program.outputs(&scheme.start.precise, &inputs);
    let size = spline.initial_state().iter().map(Real::log2).fold(0.0, f64::max);
    for (condition, miss) in conditions.iter().zip(misses) {
        // A limit is only approached.
        let is_limit = condition.point_values().iter().any(|(_, point)| **point == Point::Infinity);
        if Real::log2(&miss) > size + scheme.resolution.tolerance() * if is_limit { 0.4 } else { 0.6 } {
            let cause = "no solution was found that meets this too: it is one condition more than the equations take";
            return Err(Diagnostic::no_convergence(cause).at(&condition.span).help("correct it, or remove it"));
        }
    }
    Ok(())
}
