//! A long interval that stands for a half-line has spurious solutions, as with reverse flow. The one that is meant
//! continues from a short interval.
//!
//! A mesh that ends before the normalised time 1 has the conditions of the right end at its own end.

use homotopia_model::{Domain, Point, Term};

use super::half_line::Reach;
use super::obstacle::Obstacle;
use super::settle::Settler;
use super::truncation::{Truncation, Verdict};
use crate::discrete::{Scheme, Spline};
use crate::formulation::End;
use crate::program::Input;

/// The first short interval has at most this length, and this fraction of the whole.
const SHORT_LENGTH: f64 = 2.0;
const SHORT_FRACTION: f64 = 0.125;
/// An equation holds at rest if its residual is below this.
const AT_REST: f64 = 1e-9;
/// An interval this near to the whole is the whole.
const WHOLE: f64 = 1.0 - 1e-9;

/// The normalised lengths to start from, if the problem is nonlinear and has a meaning on a shorter interval.
pub(super) fn short_lengths(scheme: &Scheme) -> Vec<f64> {
    let formulation = &scheme.formulation;
    let Domain::Interval(start, end) = &formulation.domain else { return Vec::new() };
    let is_at_one_end = |condition: &Term| {
        let points = condition.point_values();
        [start, end].iter().any(|&end| points.iter().all(|(_, point)| **point == Point::Finite(end.clone())))
    };
    let can_shorten = formulation.conditions.iter().all(is_at_one_end)
        && formulation.origin == End::Left
        && formulation.regular.iter().all(|&(_, end)| end == End::Left)
        && !formulation.has_memory();
    if !can_shorten || scheme.equations.is_linear() {
        return Vec::new();
    }
    let first = SHORT_FRACTION.min(SHORT_LENGTH / scheme.span.rough);
    vec![first, first * SHORT_FRACTION, first * SHORT_FRACTION.powi(2)]
}

/// Whether the conditions at the right end, which `guess` meets, give a state in which the solution can stay.
pub(super) fn ends_at_rest(guess: &Spline) -> bool {
    let (scheme, program) = (&guess.scheme, &guess.scheme.equations);
    let far = scheme.formulation.far_derivatives();
    // What lies below a given derivative is open. It is tried at the guess, and at zero.
    let holds_with = |open: f64| {
        let value = |input: &Input| match input {
            Input::Derivative(u) => {
                let given = far.iter().filter(|(function, _)| *function == u.function).map(|&(_, k)| k).min();
                let at_end = || guess.derivative(u.function, u.order.ceiling, guess.end());
                match given {
                    Some(k) if u.order.ceiling == k => at_end(),
                    _ if u.order.ceiling < given.unwrap_or(1) => open * at_end(),
                    _ => 0.0,
                }
            }
            Input::Constant(k) => guess.constants()[*k],
            Input::Transform(_) | Input::OuterVariable => f64::NAN,
        };
        let inputs: Vec<f64> = program.inputs.iter().map(value).collect();
        let residuals = program.outputs(&guess.variable_at(guess.end()), &inputs);
        residuals.iter().all(|residual| residual.abs() < AT_REST)
    };
    holds_with(1.0) || holds_with(0.0)
}

impl Settler<'_> {
    /// Follows a solution on a `short` interval up to the whole one.
    pub(super) fn lengthen(&self, short: Spline) -> Result<Spline, Obstacle> {
        let (mut solution, mut sizes) = self.resolve::<f64>(short)?;
        let mut truncation = Truncation::new(Reach { farthest: 0.0, least_length: 1.0 }, self.patience);
        while solution.end() < WHOLE {
            let Verdict::Extend(mut plan) = truncation.judge(&solution, &sizes) else { return Err(Obstacle::Diverged) };
            plan.growth = plan.growth.min(solution.end().recip());
            let longer = self.extend(&solution, &sizes, &plan).ok_or(Obstacle::Diverged)?;
            truncation.last_change = super::half_line::change(&solution, &longer.0, &sizes, 0.0);
            (solution, sizes) = longer;
        }
        solution.mesh.pop();
        solution.mesh.push(1.0);
        Ok(solution)
    }
}
