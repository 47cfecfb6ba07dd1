//! Newton's method with the Jacobian in MPFR, for a problem that is too ill-conditioned for doubles.
//!
//! Such a Jacobian nearly annihilates one direction, as the shift of an interior layer. Along it a Newton step magnifies
//! the square of every other error, so the step across it is converged first (the Lyapunov-Schmidt reduction).

use rug::Float;

use super::banded::Factors;
use super::collocation::Collocation;
use super::norm::Sizes;
use crate::program::Compiled;
use crate::real::{Real, rough};

// Sizes are log2 of relative ones.

const MAX_LINEARISATIONS: usize = 50;
const LEAST_DAMPING: f64 = 1.0 / 1024.0;
/// J is kept while each step is this much below the one before.
const FAST: f64 = -2.0;
/// Below this condition number no direction is set apart.
const WELL_CONDITIONED: f64 = 10.0;
/// The longest step along the near-null direction.
const LONGEST_DRIFT: f64 = -2.0;
/// The tolerance times the condition number must be below this, for the equations to determine the solution.
const UNDETERMINED: f64 = -6.0;
/// What is this much smaller than another error does not matter beside it.
const MARGIN: f64 = 4.0;
/// The iteration ends this far below the tolerance of the scheme.
const BELOW_TOLERANCE: f64 = 10.0;
/// No function is measured against less than this fraction of the largest.
pub(super) const FLOOR: f64 = 1e-3;

/// The sizes near `x`. Where every function is zero, they are 1.
pub(super) fn sizes(equations: &Collocation, x: &[f64], least: Option<&Sizes>) -> Sizes {
    let sizes = least.into_iter().fold(equations.sizes(x), Sizes::max);
    let is_zero = sizes.largest_of_functions() == 0.0;
    sizes.map(|size| if is_zero { size.max(1.0) } else { size })
}

/// The size of a vector.
pub(super) fn size<N: Real>(vector: &[N], weights: &[f64]) -> f64 {
    vector.iter().zip(weights).map(|(entry, weight)| entry.log2() + weight.log2()).fold(f64::NEG_INFINITY, f64::max)
}

/// x + factor × step.
fn moved(x: &[Float], step: &[Float], factor: f64) -> Vec<Float> {
    x.iter().zip(step).map(|(x, step)| step.clone() * factor + x).collect()
}

/// The equations and the conditions at twice the working precision, whose difference quotients are their derivatives.
struct Programs {
    equations: Compiled,
    conditions: Compiled,
}

impl Programs {
    fn new(equations: &Collocation) -> Option<Self> {
        let (scheme, formulation) = (&equations.scheme, &equations.scheme.formulation);
        let again =
            |program: &Compiled, terms| formulation.compile_with(program.inputs.clone(), terms, 2 * scheme.bits).ok();
        Some(Self {
            equations: again(&scheme.equations, &formulation.equations)?,
            conditions: again(&scheme.conditions, &formulation.conditions)?,
        })
    }
}

/// Which part of the Newton step is taken.
#[derive(Clone, Copy)]
enum Part {
    Whole,
    /// What is orthogonal to the near-null direction.
    Across,
}

struct Linearisation<'a> {
    equations: &'a Collocation,
    factors: Factors<Float>,
    weights: Vec<f64>,
    /// The near-null direction, whose size is the condition number.
    null: Vec<Float>,
}

impl<'a> Linearisation<'a> {
    fn new(equations: &'a Collocation, programs: &Programs, x: &[Float], least: Option<&Sizes>) -> Option<Self> {
        let weights = equations.weights(&sizes(equations, &rough(x), least), FLOOR);
        let factors = Factors::new(equations.precise_jacobian(&programs.equations, &programs.conditions, x), &weights)?;
        let null = factors.greatest_response(&factors.response(equations.scheme.bits), &weights);
        Some(Self { equations, factors, weights, null })
    }

    fn size(&self, vector: &[Float]) -> f64 {
        size(vector, &self.weights)
    }

    /// -J⁻¹ N[x], or a part of it. `None` if N has no value at `x`.
    fn step(&self, x: &[Float], part: Part) -> Option<Vec<Float>> {
        let mut step = self.factors.solve(self.equations.residual(x).into_iter().map(|entry| -entry).collect());
        if let Part::Across = part {
            let bits = self.equations.scheme.bits;
            let dual: Vec<Float> = self.null.iter().zip(&self.weights).map(|(v, w)| v.clone() * w * w).collect();
            let along = <Float as Real>::dot(&dual, &step, bits) / <Float as Real>::dot(&dual, &self.null, bits);
            step.iter_mut().zip(&self.null).for_each(|(entry, v)| *entry -= &along * v);
        }
        step.iter().all(Float::is_finite).then_some(step)
    }

    /// Steps with this Jacobian while they fall fast, down to the size `until`. `None` if not even the first one helps.
    fn descend(&self, start: &[Float], part: Part, until: f64) -> Option<Vec<Float>> {
        let mut x = start.to_vec();
        let mut step = self.step(&x, part)?;
        let mut damping = 1.0;
        while self.size(&step) > until {
            let trial = moved(&x, &step, damping);
            let next = self.step(&trial, part);
            let gain = next.as_ref().map_or(f64::INFINITY, |next| self.size(next) - self.size(&step));
            match next.filter(|_| gain <= (1.0 - damping / 4.0).log2()) {
                Some(next) if gain <= FAST && damping == 1.0 => (x, step) = (trial, next),
                Some(_) => return Some(trial),
                None if x != start => break,
                None if damping > LEAST_DAMPING => damping /= 2.0,
                None => return None,
            }
        }
        Some(x)
    }
}

/// The solution that `guess` leads to. Where the resolution is too low for the condition number, the place along the
/// near-null direction would be set by the errors of the discretisation, and stays as it is in the guess.
pub(crate) fn converge_precisely(equations: &Collocation, guess: &[f64], least: Option<&Sizes>) -> Option<Vec<Float>> {
    let scheme = &equations.scheme;
    let programs = Programs::new(equations)?;
    let is_linear = scheme.equations.is_linear() && scheme.conditions.is_linear();
    let tolerance = scheme.resolution.tolerance();
    let reached = tolerance - BELOW_TOLERANCE;
    let mut x: Vec<Float> = guess.iter().map(|&x| Float::with_val(scheme.bits, x)).collect();
    for _ in 0..MAX_LINEARISATIONS {
        let linear = Linearisation::new(equations, &programs, &x, least)?;
        let condition = linear.size(&linear.null);
        let step = linear.step(&x, Part::Whole)?;
        let size = linear.size(&step);
        let across = linear.size(&linear.step(&x, Part::Across)?);
        let is_undetermined = condition + tolerance > UNDETERMINED && size <= condition + tolerance;
        // An error across shifts the least singular value by as much.
        let settled = if is_undetermined { reached } else { -condition - MARGIN };
        if size <= reached || is_undetermined && across <= settled {
            return Some(x);
        }
        let keeps_jacobian = is_linear || size + condition <= -MARGIN;
        x = if !is_undetermined && (keeps_jacobian || condition < WELL_CONDITIONED) {
            let next = linear.descend(&x, Part::Whole, reached)?;
            if keeps_jacobian && linear.size(&linear.step(&next, Part::Whole)?) <= reached {
                return Some(next);
            }
            next
        } else if across > settled {
            linear.descend(&x, Part::Across, settled - MARGIN)?
        } else {
            moved(&x, &step, (LONGEST_DRIFT - size).min(0.0).exp2())
        };
    }
    None
}

/// log2 of the condition number of the Jacobian in MPFR.
pub(super) fn condition(equations: &Collocation, x: &[Float]) -> Option<f64> {
    let linear = Linearisation::new(equations, &Programs::new(equations)?, x, None)?;
    Some(linear.size(&linear.null))
}
