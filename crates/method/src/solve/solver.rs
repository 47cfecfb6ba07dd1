//! Solves the deformation equations, order by order.
//!
//! With G = H N - L and F_m = L[u_m], the scheme L[u_m - χ_m u_(m-1)] = ħ H R_m reads
//! F_1 = ħ H N[u_0] and F_m = (1 + ħ) F_(m-1) + ħ G_(m-1).

use std::sync::Arc;

use homotopia_algebra::{Coefficient, Function, Precision, Scalar};
use homotopia_syntax::Result;

use super::recurrence::{Coefficients, Run};
use crate::{Problem, explain};

/// The weights in F_m = kept × F_(m-1) + gain × G_(m-1), for one equation.
pub(super) struct Weights {
    pub kept: Scalar,
    pub gain: Scalar,
}

/// The terms of each unknown up to `order`.
pub(super) fn solve<C: Coefficient>(
    problem: &Problem,
    weights: &[Weights],
    order: usize,
    precision: Precision,
) -> Result<Vec<Coefficients<C>>> {
    let (equations, variable) = (&problem.equations, problem.variable());
    let roots = equations.iter().flat_map(|equation| &equation.remainder.terms).map(|(_, id)| *id);
    let mut run = Run::new(&problem.tape, roots, variable, precision);
    let mut terms: Vec<Coefficients<C>> = equations.iter().map(|e| vec![Arc::new(e.guess.lift(precision))]).collect();
    let mut forcing = vec![Function::<C>::default(); equations.len()];
    for m in 1..=order {
        if m > 1 {
            run.advance(m - 1, &terms)?;
        }
        let mut next = Vec::new();
        for ((equation, Weights { kept, gain }), f) in equations.iter().zip(weights).zip(&mut forcing) {
            let driving =
                if m == 1 { equation.first_residual.lift(precision) } else { run.linear(&equation.remainder, m - 1) };
            *f = if kept.is_zero() {
                driving.scaled(gain)
            } else {
                Function::sum([f.scaled(kept), driving.scaled(gain)])
            };
            next.push(
                equation.operator.invert(f).map_err(|error| explain(&error, variable).at(&equation.nonlinear.span))?,
            );
        }
        if problem.meets_conditions() {
            problem.constants.fit(&mut next, true, |_| true, precision)?;
        }
        terms.iter_mut().zip(next).for_each(|(series, u)| series.push(Arc::new(u)));
        problem.progress.report("order", m, order);
    }
    Ok(terms)
}
