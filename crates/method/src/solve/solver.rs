//! Solves the deformation equations, order by order.
//!
//! With G = H N - L and F_m = L[u_m], the scheme L[u_m - χ_m u_(m-1)] = ħ H R_m reads
//! F_1 = ħ H N[u_0] and F_m = (1 + ħ) F_(m-1) + ħ G_(m-1).

use std::sync::Arc;

use homotopia_algebra::{Coefficient, Function, Precision, Scalar};
use homotopia_syntax::Result;

use super::constant::Solvability;
use super::recurrence::{Coefficients, Run};
use crate::Problem;

/// The weights in F_m = kept × F_(m-1) + gain × G_(m-1), for one equation.
pub(super) struct Weights {
    pub kept: Scalar,
    pub gain: Scalar,
}

/// The terms of each unknown up to `order`, with those of the unknown constant last.
pub(super) fn solve<C: Coefficient>(
    problem: &Problem,
    weights: &[Weights],
    order: usize,
    precision: Precision,
) -> Result<Vec<Coefficients<C>>> {
    let mut run = Run::new(problem, precision);
    let guesses =
        problem.equations.iter().map(|e| e.guess.clone()).chain(problem.constant.clone().map(Function::constant));
    let mut terms: Vec<Coefficients<C>> = guesses.map(|guess| vec![Arc::new(guess.lift(precision))]).collect();
    let solvability = Solvability::new(problem)?;
    let mut driving: Vec<Function<C>> =
        problem.equations.iter().map(|equation| equation.first_residual.lift(precision)).collect();
    let mut forcing = vec![Function::<C>::default(); driving.len()];
    for m in 1..=order {
        for ((f, g), Weights { kept, gain }) in forcing.iter_mut().zip(&driving).zip(weights) {
            *f = if kept.is_zero() { g.scaled(gain) } else { Function::sum([f.scaled(kept), g.scaled(gain)]) };
        }
        let mut next = problem.particular_solutions(&forcing)?;
        if problem.meets_conditions() {
            problem.constants.fit(&mut next, true, |_| true, precision)?;
        }
        if problem.oscillates() {
            // The secular terms are zero, as `fit` has checked, but balls do not cancel.
            next.iter_mut().for_each(|u| {
                *u = std::mem::take(u).into_terms().into_iter().filter(|(basis, _)| basis.power.is_zero()).collect()
            });
        }
        terms.iter_mut().zip(next).for_each(|(series, u)| series.push(Arc::new(u)));
        if let Some(solvability) = &solvability {
            solvability.next_term(&mut run, &mut terms, precision)?;
        }
        if m < order {
            driving = run.remainders(m, &terms)?;
        }
        problem.progress.report("order", m, order);
    }
    Ok(terms)
}
