//! From a guess to a solution that no longer depends on the mesh, nor on where a half-line is cut.

use std::cell::Cell;
use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::Domain;
use homotopia_question::Progress;
use homotopia_syntax::Result;
use rug::Float;

use super::half_line::{self, Reach};
use super::mesh;
use super::truncation::{Extension, Truncation, Verdict};
use crate::discrete::{Collocation, Nodes, Pin, Resolution, Scheme, Sizes, Spline, converge, polish};
use crate::formulation::Formulation;
use crate::real::{Real, rough};

// Errors, drifts and changes are log2 of relative ones, so that a difference of them counts bits.

/// A mesh is refined at most this often for one length.
const MAX_REFINEMENTS: usize = 40;
/// A mesh has at most this many pieces for each digit.
const PIECES_PER_DIGIT: usize = 60;
/// Errors below this are noise if more than `MANY_PIECES` have them, and refining makes those more.
const NOISE: f64 = -20.0;
const MANY_PIECES: usize = 30;
/// No error is measured against less than this fraction of the size of the guess.
const LEAST_SIZE: f64 = 1e-6;
/// A half-line grows this often without coming nearer to its limits before that is given up.
pub(super) const PATIENCE: usize = 30;
/// Where no longer cut is near enough to the last, a later try must be this many bits nearer than an earlier one.
const CLEARLY_NEARER: f64 = 2.0;
/// If the full growth of a half-line fails, this power of it is tried.
const CAUTIOUS_GROWTH: f64 = 0.3;
/// Each resolution cuts a half-line at least this factor later than the one before.
pub(super) const LATER_CUT: f64 = 1.2;

/// An arithmetic in which equations can be solved.
pub(super) trait Solved: Real {
    fn solve(equations: &Collocation, guess: Vec<f64>, least: &Sizes) -> Option<Vec<Self>>;
}

impl Solved for f64 {
    fn solve(equations: &Collocation, guess: Vec<f64>, least: &Sizes) -> Option<Vec<Self>> {
        converge(equations, guess, Some(least))
    }
}

impl Solved for Float {
    fn solve(equations: &Collocation, guess: Vec<f64>, least: &Sizes) -> Option<Vec<Self>> {
        polish(equations, &converge(equations, guess.clone(), Some(least)).unwrap_or(guess), Some(least))
    }
}

/// The scheme of a boundary-value problem. On a half-line s is the distance from the start.
pub(super) fn scheme(formulation: Arc<Formulation>, resolution: Resolution) -> Result<Arc<Scheme>> {
    let span = match &formulation.domain {
        Domain::Interval(start, end) => end - start,
        Domain::Initial(_) | Domain::HalfLine(_) => Scalar::one(),
    };
    Scheme::new(formulation, &span, resolution, Nodes::Gauss)
}

/// Solves from a guess, in the scheme of that guess. Each method gives `None` if it fails or is cancelled.
#[derive(Clone, Copy)]
pub(super) struct Settler<'a> {
    pub pins: &'a [Pin],
    pub progress: &'a Progress,
    pub patience: usize,
    /// How many more pieces may be solved, if a search is to give up after some work.
    pub budget: Option<&'a Cell<usize>>,
}

impl Settler<'_> {
    /// The solution on a mesh that resolves it, with its sizes.
    pub fn resolve<N: Solved>(&self, mut guess: Spline) -> Option<(Spline<N>, Sizes)> {
        let scheme = Arc::clone(&guess.scheme);
        let mut last_excess = usize::MAX;
        for _ in 0..MAX_REFINEMENTS {
            self.progress.check().ok()?;
            if let Some(budget) = self.budget {
                budget.set(budget.get().checked_sub(guess.mesh.len())?);
            }
            let equations = Collocation::new(&scheme, &guess.mesh, self.pins);
            let least = equations.sizes(&guess.x).map(|size| size * LEAST_SIZE);
            let mut solution =
                Spline { x: N::solve(&equations, guess.x, &least)?, mesh: guess.mesh, scheme: guess.scheme };
            let sizes = equations.sizes(&rough(&solution.x));
            let is_zero = sizes.largest_of_functions() < LEAST_SIZE * least.largest_of_functions();
            if is_zero {
                let zero = Spline::of(&scheme, solution.mesh.clone(), &rough(solution.constants()), |_, _, _| 0.0);
                solution.x = N::solve(&equations, zero.x, &least)?;
            }
            let errors = equations.errors(&solution.x, &sizes.clone().max(&least));
            if errors.iter().all(|&error| error <= scheme.resolution.tolerance()) {
                return equations.is_real(&rough(&solution.x)).then_some((solution, sizes));
            }
            // Where the errors are noise, as past the edge of a layer that ends, splitting only makes more bad pieces.
            let excess = errors.iter().filter(|&&error| error > scheme.resolution.tolerance()).count();
            if excess > MANY_PIECES && excess > last_excess {
                return None;
            }
            last_excess = if errors.iter().all(|&error| error < NOISE) { excess } else { usize::MAX };
            let finer = mesh::refined(&solution, &errors)?;
            if finer.len() > PIECES_PER_DIGIT * scheme.resolution.digits {
                return None;
            }
            guess = solution.rough().moved(&scheme, finer);
        }
        None
    }

    /// The same, and on a half-line that is long enough for `reach`.
    pub fn settle<N: Solved>(&self, guess: Spline, reach: Reach) -> Option<Spline<N>> {
        let (mut solution, mut sizes) = self.resolve::<N>(guess)?;
        if !matches!(solution.scheme.formulation.domain, Domain::HalfLine(_)) {
            return Some(solution);
        }
        let mut truncation = Truncation::new(reach, self.patience);
        loop {
            let extension = match truncation.judge(&solution, &sizes) {
                Verdict::LongEnough => return Some(solution),
                Verdict::Hopeless => return None,
                Verdict::Extend(extension) => extension,
            };
            let longer = self.extend(&solution, &sizes, &extension)?;
            truncation.last_change = half_line::change(&solution, &longer.0, &sizes, reach.farthest);
            (solution, sizes) = longer;
        }
    }

    /// The first solution with a later cut that changes the start by no more than is expected, or else by the least.
    fn extend<N: Solved>(&self, solution: &Spline<N>, sizes: &Sizes, plan: &Extension) -> Option<(Spline<N>, Sizes)> {
        let shorter = solution.rough();
        let growths = [plan.growth, plan.growth.powf(CAUTIOUS_GROWTH)];
        let mut best = None;
        for (guess, growth) in growths.into_iter().flat_map(|growth| plan.guesses.map(|guess| (guess, growth))) {
            let Some(longer) = self.resolve::<N>(guess(&shorter, growth)) else { continue };
            let change = half_line::change(solution, &longer.0, sizes, 0.0);
            if change <= plan.expected_change {
                return Some(longer);
            }
            if best.as_ref().is_none_or(|(least, _)| change < least - CLEARLY_NEARER) {
                best = Some((change, longer));
            }
        }
        best.map(|(_, longer)| longer)
    }
}

/// One solution of a boundary-value problem, from which it can be solved to any resolution.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub spline: Spline,
    pub pins: Vec<Pin>,
}

impl Branch {
    /// Whether every function is zero.
    pub fn is_zero(&self) -> bool {
        let Spline { scheme, x, .. } = &self.spline;
        let is_constant = |k: usize| (scheme.states.len()..scheme.state_size()).contains(&(k % scheme.block_size()));
        x.iter().enumerate().all(|(k, &entry)| entry == 0.0 || is_constant(k))
    }

    /// The solution at `resolution`. A half-line is cut later each time, so that two
    /// resolutions differ by the effect of that too.
    pub fn refine(
        &mut self,
        resolution: Resolution,
        reach: Reach,
        progress: &Progress,
    ) -> Result<Option<Spline<Float>>> {
        let scheme = scheme(Arc::clone(&self.spline.scheme.formulation), resolution)?;
        let reach = Reach { least_length: reach.least_length.max(LATER_CUT * self.spline.end()), ..reach };
        let settler = Settler { pins: &self.pins, progress, patience: PATIENCE, budget: None };
        let solution = settler.settle::<Float>(self.spline.moved(&scheme, self.spline.mesh.clone()), reach);
        progress.check()?;
        if let Some(solution) = &solution {
            self.spline = solution.rough();
        }
        Ok(solution)
    }
}
