//! Newton's method, damped by Deuflhard's natural monotonicity test: a step is halved until the next one is smaller.
//!
//! This is the homotopy method at order 1, with L the Jacobian of N and -ħ the damping factor. Any nearby matrix will do,
//! so the Jacobian is factored in doubles, and kept for as long as the steps fall fast.

use rug::Float;

use super::banded::{Factors, Row, irregular};
use super::collocation::Collocation;
use super::norm::Sizes;
use super::precise;
use crate::formulation::Jacobian;
use crate::real::{Real, rough};

/// The least damping factor that is tried.
const LEAST_DAMPING: f64 = 1.0 / 1024.0;
/// The most times that the Jacobian is renewed.
const MAX_LINEARISATIONS: usize = 40;

/// The factored Jacobian J, and the weights by which steps are measured.
pub(crate) struct Linearisation {
    factors: Factors,
    weights: Vec<f64>,
}

/// The Newton step -J⁻¹ N[u], as entries × 2^exponent.
pub(crate) struct Correction {
    entries: Vec<f64>,
    exponent: i32,
}

impl Correction {
    /// x + factor × self.
    pub fn added_to<N: Real>(&self, x: &[N], factor: f64) -> Vec<N> {
        let mut sum = x.to_vec();
        sum.iter_mut().zip(&self.entries).for_each(|(x, entry)| x.add_scaled(factor * entry, self.exponent));
        sum
    }
}

impl Linearisation {
    /// `None` if J is singular.
    pub fn new(equations: &Collocation, x: &[f64], weights: Vec<f64>) -> Option<Self> {
        Some(Self { factors: Factors::new(equations.jacobian(x), &weights)?, weights })
    }

    /// `None` if N has no value at `x`.
    pub fn correction<N: Real>(&self, equations: &Collocation, x: &[N]) -> Option<Correction> {
        let residual = equations.residual(x);
        let largest = residual.iter().map(N::log2).fold(f64::NEG_INFINITY, f64::max);
        let exponent = if largest.is_finite() { largest as i32 } else { 0 };
        let entries = self.factors.solve(residual.iter().map(|entry| -entry.mantissa(exponent)).collect());
        entries.iter().all(|entry| entry.is_finite()).then_some(Correction { entries, exponent })
    }

    /// log2 of the relative size of a correction.
    pub fn size(&self, Correction { entries, exponent }: &Correction) -> f64 {
        let largest =
            entries.iter().zip(&self.weights).map(|(entry, weight)| (entry * weight).abs()).fold(0.0, f64::max);
        largest.log2() + f64::from(*exponent)
    }
}

/// When an iteration stops, and how hard it tries. Sizes are log2 of relative ones.
struct Goal {
    /// A correction of this size is the last.
    reached: f64,
    /// One of this size that does not shrink is taken for rounding errors.
    noise: f64,
    /// J is kept while each correction is this much below the one before.
    fast: f64,
    least_damping: f64,
}

fn iterate<N: Real>(equations: &Collocation, mut x: Vec<N>, least: Option<&Sizes>, goal: &Goal) -> Option<Vec<N>> {
    for _ in 0..MAX_LINEARISATIONS {
        let guess = rough(&x);
        let sizes = least.into_iter().fold(equations.sizes(&guess), Sizes::max);
        let mut linear = Linearisation::new(equations, &guess, equations.weights(&sizes, N::FLOOR))?;
        let mut correction = linear.correction(equations, &x)?;
        // An unknown that is zero in the guess has its size only after the first step.
        let sizes = sizes.max(&equations.sizes(&correction.added_to(&guess, 1.0)));
        linear.weights = equations.weights(&sizes, N::FLOOR);

        let (mut damping, mut is_fresh) = (1.0, true);
        loop {
            let (size, trial) = (linear.size(&correction), correction.added_to(&x, damping));
            if size <= goal.reached {
                return Some(trial);
            }
            let next = linear.correction(equations, &trial);
            let gain = next.as_ref().map_or(f64::INFINITY, |next| linear.size(next) - size);
            match next.filter(|_| gain <= (1.0 - damping / 4.0).log2()) {
                Some(next) if gain <= goal.fast && damping == 1.0 => (x, correction, is_fresh) = (trial, next, false),
                Some(_) => break x = trial,
                None if size <= goal.noise => return Some(x),
                None if !is_fresh => break,
                None if damping > goal.least_damping => damping /= 2.0,
                None => return None,
            }
        }
    }
    None
}

/// The solution in doubles that `guess` leads to. No unknown is measured against less than its `least` size.
pub(crate) fn converge(equations: &Collocation, guess: Vec<f64>, least: Option<&Sizes>) -> Option<Vec<f64>> {
    iterate(equations, guess, least, &Goal { reached: -36.0, noise: -22.0, fast: -2.0, least_damping: LEAST_DAMPING })
}

/// The solution near `guess`, to well within the tolerance of the scheme.
pub(crate) fn polish(equations: &Collocation, guess: &[f64], least: Option<&Sizes>) -> Option<Vec<Float>> {
    let (bits, tolerance) = (equations.scheme.bits, equations.scheme.resolution.tolerance());
    let goal = Goal { reached: tolerance - 6.0, noise: tolerance - 6.0, fast: -4.0, least_damping: 0.1 };
    iterate(equations, guess.iter().map(|&x| Float::with_val(bits, x)).collect(), least, &goal)
}

/// log2 of the response to an irregular change in each equation, of the size that its terms have.
///
/// Outside a thin layer a derivative is far below its largest value, so there it counts as that of a gentle function.
fn condition(equations: &Collocation, x: &[f64]) -> Option<f64> {
    let sizes = precise::sizes(equations, x, None);
    let weights = equations.weights(&sizes, precise::FLOOR);
    let gentle = equations.weights(&sizes.gentle(equations.scheme.span.rough.abs()), precise::FLOOR);
    let rows = equations.jacobian(x);
    let change = |(k, row): (usize, &Row)| {
        let terms =
            row.entries.iter().zip(row.first..).map(|(entry, j)| entry.abs() * x[j].abs().max(gentle[j].recip()));
        irregular(k) * terms.fold(0.0, f64::max)
    };
    let changes = rows.iter().enumerate().map(change).collect();
    Some(precise::size(&Factors::new(rows, &weights)?.solve(changes), &weights))
}

/// log10 of an estimate of the condition number at `x`. It is infinite if the Jacobian is singular.
pub(crate) fn lost_digits<N: Real>(equations: &Collocation, x: &[N]) -> f64 {
    let bits = equations.scheme.bits;
    let condition = match equations.scheme.formulation.jacobian {
        Jacobian::Doubles => condition(equations, &rough(x)),
        Jacobian::Precise => precise::condition(equations, &Vec::from_iter(x.iter().map(|x| x.to_float(bits)))),
    };
    condition.map_or(f64::INFINITY, |condition| condition * std::f64::consts::LOG10_2)
}
