//! A stage where there is no Taylor series by recurrence, as at the start of y'' + 2/t y' + y^3 = 0 or y' = sqrt(t) y.
//! It is the method's own series in real powers, with the L of that point.

use homotopia_algebra::{Ball, Coefficient, Function, Number, Precision, Scalar};
use homotopia_kernel::Expression;
use homotopia_kernel::exact;
use homotopia_method::{Part, Problem, TermKind};
use homotopia_solution::taylor::{PerDerivative, Step};
use homotopia_syntax::Result;
use rug::Float;

use super::enclosure::Encloser;
use crate::expansions::Expansions;

/// The series of a stage in real powers.
pub(super) struct RealPowers {
    /// The problem in the time since the start of the stage.
    problem: Problem,
    pub functions: Vec<Function<Ball>>,
    order: usize,
    precision: Precision,
}

/// What N_k gains when the highest derivative of its unknown goes from 0 to 1. `None` where that is 0 or has no value.
fn leading_factor(problem: &Problem, k: usize, t: &Scalar, state: &[Vec<Scalar>]) -> Option<Scalar> {
    let residual = Expression::new(&problem.equations[k].nonlinear, Precision::EXACT);
    let residual_with = |highest: Scalar| {
        residual.value(Some(t.clone()), |leaf| match leaf.kind() {
            TermKind::Operand(u) => Some(match state[u.unknown.as_function()?].get(u.order.ceiling as usize) {
                Some(lower_derivative) => lower_derivative.clone(),
                None if u.is_of(k) => highest.clone(),
                None => Scalar::zero(),
            }),
            _ => None,
        })
    };
    let gain = &residual_with(Scalar::one())? - &residual_with(Scalar::zero())?;
    (!gain.vanishes()).then_some(gain)
}

impl RealPowers {
    /// Poses `problem` again with `state` at `start`, and sums its series. At its own start its exact values are taken.
    pub fn new(
        problem: &Problem,
        start: &Scalar,
        state: &PerDerivative<Float>,
        order: usize,
        precision: Precision,
    ) -> Result<Self> {
        let value = |k: usize, j: usize| {
            let given =
                (start == problem.domain().start()).then(|| problem.equations[k].guess.derivative_at(j as u32, start));
            given.and_then(|value| value.ok()).unwrap_or_else(|| exact(&state[k][j]))
        };
        let state: Vec<Vec<Scalar>> =
            (0..state.len()).map(|k| (0..state[k].len() - 1).map(|j| value(k, j)).collect()).collect();
        let leads: Option<Vec<Scalar>> = (0..state.len()).map(|k| leading_factor(problem, k, start, &state)).collect();
        let given = |(k, values): (usize, &Vec<Scalar>)| {
            // At a singular point, regularity stands in for some conditions.
            let count = problem.conditions().iter().filter(|condition| leads.is_some() || condition.holds(k)).count();
            values.iter().take(count).cloned().collect()
        };
        let state: Vec<Vec<Scalar>> = state.iter().enumerate().map(given).collect();
        let problem = problem.restarted(start, &state, leads.as_deref())?;
        let sums = Expansions::default().numeric::<Ball>(&problem, order, precision)?.functions(Part::Sum(order));
        let cleared = |c: &Ball| if c.is_finite() && c.may_be_zero() { Ball::zero() } else { c.clone() };
        let in_powers = |f: &Function<Ball>| f.with_waves_expanded(order as u32 + 1).map(cleared);
        Ok(Self { functions: sums.iter().map(in_powers).collect(), problem, order, precision })
    }
}

impl Step for RealPowers {
    fn value(&self, unknown: usize, order: usize, s: &Ball) -> Option<Float> {
        let value = self.functions[unknown].derivative(order as u32).value(s, self.precision).ok()?;
        value.is_finite().then(|| value.midpoint().clone())
    }

    /// With c s^p for the coefficient of the highest derivative in L, a residual r makes an error of about r s^(n-p)/c.
    fn drift(&self, length: &Ball) -> Option<Vec<Float>> {
        let encloser =
            Encloser { functions: &self.functions, length, depth: self.order + 2, precision: self.precision };
        let of_equation = |k: usize| {
            let (equation, lead) = (&self.problem.equations[k], self.problem.leading_coefficient(k));
            let (basis, c) = lead.terms().first()?;
            let drop = &Scalar::from(equation.order.ceiling) - &basis.power;
            let error = encloser.range(&encloser.enclose(&equation.nonlinear)?, &-&drop)?.to_ball();
            let drift = error.scaled(&c.recip()?).times(&length.reciprocal()?);
            drift.is_finite().then(|| drift.upper_bound())
        };
        (0..self.functions.len()).map(of_equation).collect()
    }

    fn noise(&self, _: usize, _: &Ball) -> Float {
        Float::new(53)
    }
}
