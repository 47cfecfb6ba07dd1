//! From a guess to a solution that no longer depends on the mesh, nor on where a half-line is cut.

use std::cell::Cell;
use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::Domain;
use homotopia_question::Progress;
use homotopia_syntax::Diagnostic;
use rug::Float;

use super::half_line::{self, Reach};
use super::mesh;
use super::obstacle::Obstacle;
use super::truncation::{Extension, Truncation, Verdict};
use crate::discrete::{
    Collocation, Nodes, Pin, Resolution, Scheme, Sizes, Spline, converge, converge_precisely, polish,
};
use crate::formulation::{End, Formulation, Jacobian};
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

/// The solution of `equations` that `guess` leads to, with the Jacobian that their formulation asks for.
fn solve<N: Solved>(equations: &Collocation, guess: &[f64], least: &Sizes) -> Result<Vec<N>, Obstacle> {
    let solution = match equations.scheme.formulation.jacobian {
        Jacobian::Doubles => N::solve(equations, guess.to_vec(), least),
        Jacobian::Precise => {
            converge_precisely(equations, guess, Some(least)).map(|x| x.into_iter().map(N::of_float).collect())
        }
    };
    solution.ok_or_else(|| Obstacle::of_newton(equations, guess))
}

/// The same functions in another `scheme` on the same interval, which may run from its other end.
pub(super) fn transferred(spline: &Spline, scheme: &Arc<Scheme>) -> Spline {
    if scheme.formulation.origin == spline.scheme.formulation.origin {
        return spline.moved(scheme, spline.mesh.clone());
    }
    let mut mesh: Vec<f64> = spline.mesh.iter().rev().map(|s| 1.0 - s).collect();
    mesh.dedup();
    Spline::of(scheme, mesh, spline.constants(), |function, k, s| spline.derivative(function, k, 1.0 - s))
}

/// The scheme of a boundary-value problem. On a half-line s is the distance from the start.
pub(super) fn scheme(formulation: Arc<Formulation>, resolution: Resolution) -> Result<Arc<Scheme>, Diagnostic> {
    let span = match &formulation.domain {
        Domain::Interval(start, end) if formulation.origin == End::Right => start - end,
        Domain::Interval(start, end) => end - start,
        Domain::Initial(_) | Domain::HalfLine(_) => Scalar::one(),
    };
    Scheme::new(formulation, &span, resolution, Nodes::Gauss)
}

/// Solves from a guess, in the scheme of that guess.
#[derive(Clone, Copy)]
pub(super) struct Settler<'a> {
    pub pins: &'a [Pin],
    pub progress: &'a Progress,
    pub patience: usize,
    /// How many more pieces may be solved, if a search is to give up after some work.
    pub budget: Option<&'a Cell<usize>>,
}

impl<'a> Settler<'a> {
    /// With full patience and no budget.
    pub fn new(pins: &'a [Pin], progress: &'a Progress) -> Self {
        Self { pins, progress, patience: PATIENCE, budget: None }
    }

    /// The solution on a mesh that resolves it, with its sizes.
    pub fn resolve<N: Solved>(&self, mut guess: Spline) -> Result<(Spline<N>, Sizes), Obstacle> {
        let scheme = Arc::clone(&guess.scheme);
        let mut last_excess = usize::MAX;
        let mut unresolved = Obstacle::Exhausted;
        for _ in 0..MAX_REFINEMENTS {
            self.progress.check().map_err(|_| Obstacle::Exhausted)?;
            if let Some(budget) = self.budget {
                budget.set(budget.get().checked_sub(guess.mesh.len()).ok_or(unresolved)?);
            }
            let equations = Collocation::new(&scheme, &guess.mesh, self.pins);
            let least = equations.sizes(&guess.x).map(|size| size * LEAST_SIZE);
            let mut solution =
                Spline { x: solve::<N>(&equations, &guess.x, &least)?, mesh: guess.mesh, scheme: guess.scheme };
            let sizes = equations.sizes(&rough(&solution.x));
            let is_zero = sizes.largest_of_functions() < LEAST_SIZE * least.largest_of_functions();
            if is_zero {
                let zero = Spline::of(&scheme, solution.mesh.clone(), &rough(solution.constants()), |_, _, _| 0.0);
                solution.x = solve(&equations, &zero.x, &least)?;
            }
            let errors = equations.errors(&solution.x, &sizes.clone().max(&least));
            if errors.iter().all(|&error| error <= scheme.resolution.tolerance()) {
                return equations.is_real(&rough(&solution.x)).then_some((solution, sizes)).ok_or(Obstacle::NotReal);
            }
            let worst = (0..errors.len()).max_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0);
            unresolved = Obstacle::Unresolved(solution.variable_at(solution.mesh[worst]));
            // Where the errors are noise, as past the edge of a layer that ends, splitting only makes more bad pieces.
            let excess = errors.iter().filter(|&&error| error > scheme.resolution.tolerance()).count();
            if excess > MANY_PIECES && excess > last_excess {
                break;
            }
            last_excess = if errors.iter().all(|&error| error < NOISE) { excess } else { usize::MAX };
            let finer = mesh::refined(&solution, &errors).ok_or(unresolved)?;
            if finer.len() > PIECES_PER_DIGIT * scheme.resolution.digits {
                break;
            }
            guess = solution.rough().moved(&scheme, finer);
        }
        Err(unresolved)
    }

    /// The same, and on a half-line that is long enough for `reach`.
    pub fn settle<N: Solved>(&self, guess: Spline, reach: Reach) -> Result<Spline<N>, Obstacle> {
        let (mut solution, mut sizes) = self.resolve::<N>(guess)?;
        if !matches!(solution.scheme.formulation.domain, Domain::HalfLine(_)) {
            return Ok(solution);
        }
        let mut truncation = Truncation::new(reach, self.patience);
        loop {
            let extension = match truncation.judge(&solution, &sizes) {
                Verdict::LongEnough => return Ok(solution),
                Verdict::Hopeless(obstacle) => return Err(obstacle),
                Verdict::Extend(extension) => extension,
            };
            let longer = self.extend(&solution, &sizes, &extension).ok_or_else(|| truncation.obstacle(&solution))?;
            truncation.last_change = half_line::change(&solution, &longer.0, &sizes, reach.farthest);
            (solution, sizes) = longer;
        }
    }

    /// The first solution with a later cut that changes the start by no more than is expected, or else by the least.
    pub fn extend<N: Solved>(
        &self,
        solution: &Spline<N>,
        sizes: &Sizes,
        plan: &Extension,
    ) -> Option<(Spline<N>, Sizes)> {
        let shorter = solution.rough();
        let growths = [plan.growth, plan.growth.powf(CAUTIOUS_GROWTH)];
        let mut best = None;
        for (guess, growth) in growths.into_iter().flat_map(|growth| plan.guesses.map(|guess| (guess, growth))) {
            let Ok(longer) = self.resolve::<N>(guess(&shorter, growth)) else { continue };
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
