//! The inverse of L on closed forms, and the terms λ_m of an unknown constant.
//!
//! G_m is linear in λ_m, with the slope ∂G/∂λ at the guess. So is the sum that must vanish for order m + 1 to meet
//! the extra condition, and that fixes λ_m.

use std::sync::Arc;

use homotopia_algebra::{Coefficient, Function, Precision, Scalar};
use homotopia_model::{Unknown, UnknownConstant};
use homotopia_syntax::{Diagnostic, Result};

use super::recurrence::{Coefficients, Run};
use super::solver::Inverse;
use crate::Problem;
use crate::space::{ClosedForms, Waves};

/// How the extra condition fixes λ_m.
#[derive(Clone, Debug)]
pub(super) struct Solvability {
    /// Which of the sums that must vanish depends on λ_m.
    row: usize,
    /// -1 over its slope.
    factor: Scalar,
}

impl Solvability {
    /// `None` for a problem with no unknown constant.
    pub fn new(problem: &Problem) -> Result<Option<Self>> {
        let Some(UnknownConstant { name, .. }) = problem.unknowns().constants.first() else { return Ok(None) };
        let space = ClosedForms::<Scalar>::new(problem.variable(), Waves::Closed, Precision::EXACT);
        let mut run = Run::new(&space, &problem.tape, problem.remainders(), &problem.starts);
        // Only the terms of order 1 are read: those of order 0 are on the tape.
        let mut terms: Vec<Coefficients<Function>> = vec![vec![Arc::default(); 2]; problem.names().len()];
        let mut defects_at = |lambda: i32| {
            terms[problem.unknowns().position(Unknown::Constant(0))][1] = Arc::new(Function::constant(lambda.into()));
            problem.defects(&run.remainders(&space, problem, &problem.tape, 1, &terms)?, Precision::EXACT)
        };
        let (at_zero, at_one) = (defects_at(0)?, defects_at(1)?);
        for (row, (a, b)) in at_zero.iter().zip(&at_one).enumerate() {
            if let Some(factor) = (a - b).recip() {
                return Ok(Some(Self { row, factor }));
            }
        }
        let cause = format!("the extra condition does not fix `{}`: the system for its terms is singular", name.text);
        Err(Diagnostic::model(cause).at(&name.span).help("choose another guess, or another extra condition"))
    }
}

/// Particular solutions, plus the functions of the kernel that meet the conditions.
pub(super) struct ClosedFormInverse<'a> {
    pub problem: &'a Problem,
    pub solvability: Option<&'a Solvability>,
    pub precision: Precision,
}

impl<C: Coefficient> Inverse<Function<C>> for ClosedFormInverse<'_> {
    fn solve(&self, forcing: &[Function<C>]) -> Result<Vec<Function<C>>> {
        let solutions = self.problem.invert(forcing, self.precision)?;
        homotopia_model::Limits::check_growth(&solutions)?;
        Ok(solutions)
    }

    fn constant_terms(&self, remainders: &[Function<C>]) -> Result<Vec<Function<C>>> {
        let defects = self.problem.defects(remainders, self.precision)?;
        let term = |Solvability { row, factor }: &Solvability| Function::constant(defects[*row].scaled(factor));
        Ok(self.solvability.into_iter().map(term).collect())
    }
}
