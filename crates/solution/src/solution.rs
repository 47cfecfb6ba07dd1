//! One solution, which is solved at rising resolutions until two agree on the digits that are asked for.

use homotopia_method::Progress;
use homotopia_model::{Domain, Point, Term};
use homotopia_syntax::{Choice, Diagnostic, ErrorKind, Note, Result, message};
use rug::Float;

use crate::boundary::{Branch, Reach};
use crate::compile::Compiler;
use crate::discrete::{Resolution, Sampler, Spline};
use crate::estimate::{Estimate, log10};
use crate::evaluate::{Evaluator, reached};
use crate::failure::no_solution;
use crate::initial::InitialValueProblem;
use crate::real::Real;

/// The most digits that can be asked for. The tables of a piece grow as their cube.
const MAX_DIGITS: usize = 500;
/// The first resolution has this many digits more than are asked for, and each further one at least this many more.
const SPARE_DIGITS: usize = 2;
const STEP_DIGITS: usize = 4;
/// No coarser resolution is tried.
const LEAST_DIGITS: usize = 4;
/// A value that has no digit at this many more than are asked for, and is tiny, is taken for zero.
const DIGITS_FOR_ZERO: usize = 18;

/// How much work a solution may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// For a solution that was asked for.
    Full,
    /// For a check on a series, which must not hold that up.
    Brief,
}

impl Effort {
    fn max_unknowns(self) -> usize {
        match self {
            Self::Full => 3_000_000,
            Self::Brief => 150_000,
        }
    }

    /// The highest resolution for a result of `digits` digits.
    fn max_digits(self, digits: usize) -> usize {
        match self {
            Self::Full => digits + 100,
            Self::Brief => digits + 24,
        }
    }
}

/// What an error is measured against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The value itself, as in a table.
    Value,
    /// The largest value of its quantity at the points, as in a figure.
    Column,
}

/// How accurate some values are to be.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The count of digits.
    pub digits: usize,
    /// What they are digits of.
    pub measure: Measure,
    /// How much work that may take.
    pub effort: Effort,
}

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

/// The solution at one resolution.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    resolution: Resolution,
    /// The part of a half-line that it was solved for.
    reach: Reach,
    /// One for each side of the start.
    pub splines: Vec<Spline<Float>>,
}

/// A solution of a system. It keeps its two finest resolutions.
#[derive(Clone, Debug)]
pub struct Solution {
    source: Source,
    runs: Vec<Run>,
    progress: Progress,
    notes: Vec<Note>,
}

impl Solution {
    pub(crate) fn new(source: Source, notes: Vec<Note>, progress: &Progress) -> Self {
        Self { source, runs: Vec::new(), progress: progress.clone(), notes }
    }

    /// What was assumed.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Whether it can answer `question`, which may not be the one that it was found for.
    pub fn covers(&self, question: Question<'_>) -> bool {
        let points = reached(question.quantities, question.points);
        let formulation = match &self.source {
            Source::Initial(problem) if !problem.reaches(&points) => return false,
            Source::Initial(problem) => &problem.formulation,
            Source::Boundary(branch) => &branch.spline.scheme.formulation,
        };
        let is_inside = formulation.frequency.is_some() && !points.contains(&Point::Infinity)
            || formulation.check_reach(&points).is_ok();
        is_inside && Compiler::new(formulation, 64).compile(question.quantities.iter().copied()).is_ok()
    }

    /// The finest resolution so far.
    pub(crate) fn finest(&self) -> Option<&Run> {
        self.runs.last()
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
        let share = (t - spline.scheme.start.rough).clamp(0.0, spline.end());
        (k <= order.value.as_natural()?).then(|| spline.derivative(function, k, share))
    }

    /// The part of a half-line that `points` need.
    fn reach(&self, points: &[Point]) -> Reach {
        let (Source::Boundary(Branch { spline, .. }), Some(_)) = (&self.source, self.cut()) else {
            return Reach::default();
        };
        let share = |point: &Point| match point {
            Point::Finite(t) => t.estimate() - spline.scheme.start.rough,
            Point::Infinity => f64::INFINITY,
        };
        let last_finite = points.iter().map(share).filter(|share| share.is_finite()).fold(0.0, f64::max);
        Reach { farthest: points.iter().map(share).fold(0.0, f64::max), least_length: 1.6 * last_finite }
    }

    fn is_initial(&self) -> bool {
        matches!(self.source, Source::Initial(_))
    }

    fn keep(&mut self, splines: Vec<Spline<Float>>, reach: Reach) -> Result<()> {
        check_redundant(&splines[0])?;
        self.runs.drain(..self.runs.len().saturating_sub(1));
        self.runs.push(Run { resolution: splines[0].scheme.resolution, reach, splines });
        Ok(())
    }

    fn add_run(&mut self, digits: usize, reach: Reach, effort: Effort) -> Result<()> {
        let resolution = Resolution { digits };
        let splines = match &mut self.source {
            Source::Initial(problem) => problem.solve(resolution, effort.max_unknowns(), &self.progress)?,
            Source::Boundary(branch) => {
                vec![branch.refine(resolution, reach, &self.progress)?.ok_or_else(no_solution)?]
            }
        };
        self.keep(splines, reach)
    }

    /// Adds a run, and for an initial-value problem the next one beside it. A boundary-value problem starts each
    /// from the one before.
    fn add_runs(&mut self, digits: usize, reach: Reach, effort: Effort) -> Result<()> {
        let Source::Initial(problem) = &self.source else { return self.add_run(digits, reach, effort) };
        let solve =
            |digits: usize, progress: &Progress| problem.solve(Resolution { digits }, effort.max_unknowns(), progress);
        let (fine, coarse) =
            rayon::join(|| solve(digits + STEP_DIGITS, &self.progress), || solve(digits, &self.progress.unreported()));
        let coarse = coarse?;
        // A breakdown that was not confirmed has raised the resolution.
        let is_as_asked = coarse[0].scheme.resolution.digits == digits;
        self.keep(coarse, reach)?;
        if is_as_asked { self.keep(fine?, reach) } else { Ok(()) }
    }

    /// Makes the runs two. A boundary-value problem that cannot be resolved so finely is solved to fewer digits.
    fn first_runs(&mut self, digits: usize, reach: Reach, effort: Effort) -> Result<()> {
        let mut first = (digits + SPARE_DIGITS).max(Resolution::SEARCH.digits);
        while self.runs.len() < 2 {
            let outcome = match self.finest() {
                Some(run) => self.add_run(run.resolution.digits + STEP_DIGITS, reach, effort),
                None => self.add_runs(first, reach, effort),
            };
            match outcome {
                Err(error)
                    if error.kind() == ErrorKind::NoConvergence
                        && first > LEAST_DIGITS
                        && matches!(self.source, Source::Boundary(_)) =>
                {
                    first = (2 * first / 3).max(LEAST_DIGITS);
                    self.runs.clear();
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn compare(&self, question: Question<'_>) -> Result<Vec<Vec<Estimate>>> {
        let rows =
            |run: &Run| Ok::<_, Diagnostic>(Evaluator::new(&run.splines, question.quantities)?.rows(question.points));
        let row = |(coarse, fine): (Vec<Float>, Vec<Float>)| {
            coarse.iter().zip(fine).map(|(a, b)| Estimate::new(a, b)).collect()
        };
        Ok(rows(&self.runs[0])?.into_iter().zip(rows(&self.runs[1])?).map(row).collect())
    }

    /// Whether a value has no digit, and lies `digits` digits below the size of the solution.
    pub fn is_negligible(&self, estimate: &Estimate, digits: usize) -> bool {
        let Some(Spline { scheme, x, .. }) = self.finest().map(|run| &run.splines[0]) else { return false };
        let size = x[..scheme.block_size()].iter().take(scheme.head_size().max(1)).map(log10).fold(0.0, f64::max);
        estimate.agreement() < 2.0 && log10(&estimate.bound()) < size - digits as f64 - 1.0
    }

    /// The most digits of resolution that any estimate lacks.
    fn deficit(&self, rows: &[Vec<Estimate>], digits: usize, measure: Measure) -> f64 {
        let is_fine = self.runs[0].resolution.digits >= digits + DIGITS_FOR_ZERO;
        let of_column = |j: usize| {
            let column = || rows.iter().map(|row| &row[j]).filter(|estimate| estimate.exists());
            let largest = column().map(|estimate| log10(&estimate.value)).fold(f64::NEG_INFINITY, f64::max);
            let deficit = |estimate: &Estimate| match (measure, self.is_negligible(estimate, digits)) {
                (Measure::Column, false) => log10(&estimate.error) - largest + digits as f64,
                (Measure::Value, false) => estimate.deficit(digits),
                (Measure::Value, true) if !is_fine => {
                    (digits + DIGITS_FOR_ZERO - self.runs[0].resolution.digits) as f64
                }
                (_, true) => 0.0,
            };
            column().map(deficit).fold(0.0, f64::max)
        };
        (0..rows[0].len()).map(of_column).fold(0.0, f64::max)
    }

    /// For each point, each quantity: to the `goal` if that can be reached, and otherwise as well as it can.
    pub fn estimates(&mut self, question: Question<'_>, goal: Goal) -> Result<Vec<Vec<Estimate>>> {
        let Goal { digits, measure, effort } = goal;
        if digits > MAX_DIGITS {
            return Err(Diagnostic::limit(format!("a solution has at most {MAX_DIGITS} digits"))
                .help(message!["ask for fewer ", Choice::Digits]));
        }
        let reach = self.reach(&reached(question.quantities, question.points));
        self.runs.retain(|run| run.reach.farthest >= reach.farthest && run.reach.least_length >= reach.least_length);
        self.first_runs(digits, reach, effort)?;
        let (mut rows, mut last_deficit) = (self.compare(question)?, f64::INFINITY);
        loop {
            let (deficit, most) = (self.deficit(&rows, digits, measure), effort.max_digits(digits));
            let [coarse, fine] = [0, 1].map(|k| self.runs[k].resolution.digits);
            // The difference shows the error of the coarser run. With no digit at all, that may be far larger.
            let needed = coarse + if deficit > digits as f64 + 1.0 { coarse.max(20) } else { deficit.ceil() as usize };
            let next = needed.max(fine + STEP_DIGITS).min(most);
            // Only chaos needs many more digits before it yields any.
            let is_hopeless = matches!(self.source, Source::Boundary(_))
                && coarse >= digits + DIGITS_FOR_ZERO
                && deficit >= last_deficit;
            last_deficit = deficit;
            if deficit <= 0.0 || is_hopeless || next < fine + STEP_DIGITS {
                return Ok(rows);
            }
            // The deficit is only an estimate, and a margin costs less than one more run.
            let outcome = match needed > fine && next + SPARE_DIGITS + STEP_DIGITS <= most && self.is_initial() {
                true => self.add_runs(next + SPARE_DIGITS, reach, effort),
                false => self.add_run(next, reach, effort),
            };
            if outcome.is_err() {
                self.progress.check()?;
                return self.compare(question);
            }
            rows = self.compare(question)?;
        }
    }
}

/// Refuses a solution that misses a condition that it was not made to meet.
fn check_redundant(spline: &Spline<Float>) -> Result<()> {
    let (scheme, conditions) = (&spline.scheme, &spline.scheme.formulation.redundant);
    let program = Compiler::new(&scheme.formulation, scheme.bits).compile(conditions)?;
    let sampler = Sampler::new(scheme, &spline.mesh, &program.inputs);
    let inputs: Vec<Float> =
        sampler.inputs(&sampler.node(0, 0)).iter().map(|own| own.value(&spline.x, scheme.bits)).collect();
    let misses = program.results(&scheme.start.precise, &inputs);
    let size = spline.head().iter().map(Real::log2).fold(0.0, f64::max);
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
