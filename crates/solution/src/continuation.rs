//! A boundary-value problem at several values of a parameter, each continued from the one before.

use homotopia_algebra::{Ball, Scalar};
use homotopia_model::{Domain, Point, System, Term};
use homotopia_question::Progress;
use homotopia_syntax::{Note, Result};
use rug::Float;

use crate::boundary::{Branch, Branches, Fold, Search, Tracer, is_same, parameter};
use crate::completion::{Completion, completions};
use crate::discrete::{Resolution, Spline};
use crate::estimate::Estimate;
use crate::evaluate::{Evaluator, reached};
use crate::formulation::{Formulation, Jacobian};
use crate::run::Run;
use crate::solution::{Question, Solution};

/// The search from scratch may fail at this many values before the rest are taken to have no solution either.
const MAX_FAILURES: usize = 3;

/// A solution at one of the values.
pub(crate) struct Crossing {
    /// The place of the value in its list.
    pub value: usize,
    /// The place of its [`Segment`].
    pub segment: usize,
    /// The solution.
    pub solution: Solution,
}

/// A stretch of a branch between folds or the ends of the range, in doubles.
#[derive(Default)]
pub(crate) struct Segment(Vec<Spline>);

impl Segment {
    /// Along it, the parameter and the value of each of `quantities`, which are numbers. They have about five digits.
    pub fn curve(&self, quantities: &[&Term]) -> Result<Vec<(f64, Vec<f64>)>> {
        let point = |Spline { scheme, mesh, x }: &Spline| {
            let precise = x.iter().map(|&x| Float::with_val(scheme.bits, x)).collect();
            let run = Run::from(Spline { scheme: scheme.clone(), mesh: mesh.clone(), x: precise });
            let values = Evaluator::new(&run, quantities)?.row(Ball::of_float(scheme.start.precise.clone()), None);
            let in_doubles = |estimate: &Estimate| if estimate.exists() { estimate.value.to_f64() } else { f64::NAN };
            Ok((x[scheme.state_size() - 1], values.iter().map(in_doubles).collect()))
        };
        self.0.iter().map(point).collect()
    }
}

/// What is asked of a continuation.
pub(crate) struct ContinuationRequest<'a> {
    /// The name of the parameter, which is the one free symbol of the system.
    pub parameter: &'a str,
    /// Its values.
    pub values: &'a [Scalar],
    /// What each solution is to give.
    pub question: Question<'a>,
    /// The solutions to start from.
    pub branches: Branches,
    /// The digits of a critical value.
    pub digits: usize,
}

/// The solutions at the values, the branches through them, and the values at which a branch turns back.
#[derive(Default)]
pub(crate) struct Continuation {
    /// The solutions, in no order. A value may have none, or several.
    pub crossings: Vec<Crossing>,
    /// The branches, cut at their folds.
    pub segments: Vec<Segment>,
    /// The critical values.
    pub folds: Vec<Estimate>,
}

/// A continuation in the making.
struct Continuer<'a> {
    request: &'a ContinuationRequest<'a>,
    tracer: Tracer<'a>,
    found: Vec<(usize, usize, Branch)>,
    segments: Vec<Segment>,
    folds: Vec<Estimate>,
}

impl Continuer<'_> {
    fn is_known(&self, value: usize, spline: &Spline) -> bool {
        self.found.iter().any(|(known, _, branch)| *known == value && is_same(&branch.spline, spline))
    }

    /// Whether the path has crossed to another mode, as it does where two eigenvalues nearly meet.
    fn has_changed_mode(&self) -> bool {
        self.folds.is_empty() && self.found.windows(2).any(|pair| pair[0].2.mode() != pair[1].2.mode())
    }

    /// The value with no solution so far that lies farthest from those at which the search has `failed`.
    fn next_to_search(&self, failed: &[usize]) -> Option<usize> {
        let open = (0..self.request.values.len())
            .filter(|k| self.found.iter().all(|found| found.0 != *k) && !failed.contains(k));
        open.rev().max_by_key(|k| failed.iter().map(|other| k.abs_diff(*other)).min())
    }

    /// Solves at each value between two solutions on a path. Newton's method is singular at a fold, so it starts from `safe`.
    fn cross(&mut self, safe: &Spline, other: &Spline, segment: usize) {
        let (a, b, slack) = (parameter(safe), parameter(other), 1e-9 * self.tracer.gap);
        for (k, value) in self.request.values.iter().enumerate() {
            if (a.min(b) - slack..=a.max(b) + slack).contains(&value.estimate())
                && let Some(branch) = self.tracer.pinned(safe, safe.scheme.state_size() - 1, value.clone())
                && !self.is_known(k, &branch.spline)
            {
                self.found.push((k, segment, branch));
                self.tracer.progress.report(
                    "value",
                    self.found.len().min(self.request.values.len()),
                    self.request.values.len(),
                );
            }
        }
    }

    /// The solution at the fold among three on a path, if there is one. Its critical value is kept.
    fn fold(&mut self, three: [&Spline; 3]) -> Option<Spline> {
        let mut fold = Fold::between(three, &self.tracer.scales(three[1]))?;
        let digits = self.request.digits.max(Resolution::SEARCH.digits);
        let mut locate = |spare: usize| fold.locate(Resolution { digits: digits + spare }, self.tracer.progress);
        let critical = Estimate::new(&locate(3)?, locate(7)?);
        if !self.folds.iter().any(|known| Estimate::new(&known.value, critical.value.clone()).agreement() > 5.0) {
            self.folds.push(critical);
        }
        Some(fold.spline.moved(&three[1].scheme, fold.spline.mesh.clone()))
    }

    /// Follows the branch of `seed` both ways.
    fn follow(&mut self, value: usize, seed: Branch) {
        // At the resolution of a search, the path of an ill-conditioned problem is noise. Each value is searched for.
        if seed.spline.scheme.formulation.jacobian == Jacobian::Precise {
            if self.segments.is_empty() {
                self.segments.push(Segment::default());
            }
            return self.found.push((value, self.segments.len() - 1, seed));
        }
        let (up, down) = (self.tracer.trace(&seed.spline, 1.0), self.tracer.trace(&seed.spline, -1.0));
        let first = self.segments.len();
        self.segments.push(Segment(vec![seed.spline.clone()]));
        self.found.push((value, first, seed));
        for path in [down, up] {
            self.segments[first].0.reverse();
            let (mut segment, mut before, mut is_at_fold) = (first, path[0].clone(), false);
            for k in 1..path.len() {
                let fold = path.get(k + 1).and_then(|after| self.fold([&path[k - 1], &path[k], after]));
                let here = fold.clone().unwrap_or_else(|| path[k].clone());
                match is_at_fold {
                    true => self.cross(&here, &before, segment),
                    false => self.cross(&before, &here, segment),
                }
                self.segments[segment].0.push(here.clone());
                if fold.is_some() {
                    segment = self.segments.len();
                    self.segments.push(Segment(vec![here.clone()]));
                }
                (before, is_at_fold) = (here, fold.is_some());
            }
        }
    }

    fn finish(self, note: Option<&Note>, points: &[Point]) -> Result<Continuation> {
        let progress = self.tracer.progress.unreported();
        let crossing = |(value, segment, branch)| {
            Ok(Crossing { value, segment, solution: Solution::of_branch(branch, note, points, &progress)? })
        };
        let crossings = self.found.into_iter().map(crossing).collect::<Result<_>>()?;
        Ok(Continuation { crossings, segments: self.segments, folds: self.folds })
    }
}

impl Continuation {
    /// An error if the parameter cannot be continued, as an order or an end of the interval cannot.
    /// `None` if the system is no boundary-value problem, the values span no range, or the path does not keep its mode.
    pub fn new(system: &System, request: &ContinuationRequest<'_>, progress: &Progress) -> Result<Option<Self>> {
        let Question { quantities, points } = request.question;
        let formulation = Formulation::new(system, quantities, Some(request.parameter))?.continuing(request.parameter);
        let mut values: Vec<f64> = request.values.iter().map(Scalar::estimate).collect();
        values.sort_by(f64::total_cmp);
        let gap = values.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).reduce(f64::min);
        let (Some(gap), Domain::Interval(..) | Domain::HalfLine(_)) = (gap, &formulation.domain) else {
            return Ok(None);
        };
        let points = reached(quantities, points);
        Formulation { domain: formulation.domain_with(&points), ..formulation.clone() }.check_reach(&points)?;

        for Completion { formulation, note } in completions(&formulation, &system.unknowns().names(), 1)? {
            let tracer = Tracer { low: values[0], high: values[values.len() - 1], gap, fixed: &[], progress };
            let mut continuer =
                Continuer { request, tracer, found: Vec::new(), segments: Vec::new(), folds: Vec::new() };
            let mut failed = Vec::new();
            while let Some(value) = continuer.next_to_search(&failed).filter(|_| failed.len() < MAX_FAILURES) {
                let seeds =
                    Search::new(formulation.clone(), Some(&request.values[value]), progress)?.find(request.branches);
                failed.extend(seeds.is_empty().then_some(value));
                for seed in seeds {
                    if !continuer.is_known(value, &seed.spline) {
                        continuer.follow(value, seed);
                    }
                }
                progress.check()?;
            }
            if request.branches == Branches::First && continuer.has_changed_mode() {
                return Ok(None);
            }
            if !continuer.found.is_empty() {
                return continuer.finish(note.as_ref(), &points).map(Some);
            }
        }
        Ok(Some(Self::default()))
    }
}
