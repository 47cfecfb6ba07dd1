//! Solves for the coefficients of a Taylor series, degree by degree.

use std::sync::Arc;

use homotopia_algebra::{Basis, Coefficient, Function, Outside, Precision, Scalar};
use homotopia_syntax::Result;

use super::recurrence::{Coefficients, Run};
use crate::space::{ClosedForms, Waves};
use crate::taylor::{Scheme, singular_start};
use crate::{Powers, Problem, explain};

/// The coefficients so far. After an error it stands at the last whole degree.
pub(super) struct TaylorSolver<C> {
    /// The terms of each unknown function.
    pub terms: Vec<Coefficients<Function<C>>>,
    scheme: Arc<Scheme>,
    /// t0, where the terms are multiplied out, and else 0.
    centre: Scalar,
    /// The c_k of each unknown and integral.
    coefficients: Vec<Vec<C>>,
    /// The series of each slot, as constant functions.
    slots: Vec<Coefficients<Function<C>>>,
    run: Run<Function<C>, Function>,
    /// The degree up to which the equations hold.
    degree: usize,
    precision: Precision,
}

impl<C: Coefficient> TaylorSolver<C> {
    pub fn new(problem: &Problem, scheme: &Arc<Scheme>, powers: Powers, precision: Precision) -> Self {
        let space = ClosedForms::<C>::new(problem.variable(), Waves::Closed, precision);
        let lifted = |first: &[Scalar]| first.iter().map(|c| C::lift(c, precision)).collect();
        Self {
            terms: vec![Vec::new(); problem.equations.len()],
            centre: if powers == Powers::OfVariable { problem.domain().start().clone() } else { Scalar::default() },
            coefficients: scheme.unknowns.iter().map(|own| lifted(&own.first)).collect(),
            // Degree 0 is read from the tape.
            slots: vec![vec![Arc::default()]; scheme.slots.len()],
            run: Run::new(&space, &scheme.tape, scheme.rows.iter().map(|(row, _)| row), &scheme.starts),
            scheme: Arc::clone(scheme),
            degree: 0,
            precision,
        }
    }

    /// The coefficient of degree k in each equation, from the coefficients that are known.
    fn residuals(&mut self, space: &ClosedForms<'_, C>, problem: &Problem, k: usize) -> Result<Vec<C>> {
        for (slot, series) in self.slots.iter_mut().enumerate() {
            let value = self.scheme.slot(slot, k, |unknown, i| self.coefficients[unknown].get(i), self.precision);
            series.truncate(k);
            series.push(Arc::new(Function::constant(value.map_err(|outside| explain(&outside, problem.variable()))?)));
        }
        let residuals = self.run.remainders(space, problem, &self.scheme.tape, k, &self.slots)?;
        Ok(residuals.iter().map(|residual| residual.as_constant().unwrap_or_else(C::zero)).collect())
    }

    /// The highest coefficient of an unknown at degree k. At a singular point the equation may leave it to a condition,
    /// or give one that a condition states too. Then the two must agree.
    fn highest(&self, unknown: usize, k: usize, weights: Option<&Vec<Scalar>>, residuals: &[C]) -> Option<C> {
        let given = self.scheme.given(unknown, k + self.scheme.unknowns[unknown].lead);
        let lifted = |(value, _): &(Scalar, bool)| C::lift(value, self.precision);
        let Some(weights) = weights else { return given.filter(|_| residuals[unknown].may_be_zero()).map(lifted) };
        let shares = residuals.iter().zip(weights).filter(|(_, weight)| !weight.is_zero());
        let solved = C::sum(shares.map(|(residual, weight)| residual.scaled(weight)).collect());
        let stated = given.filter(|(_, is_stated)| *is_stated).map(lifted);
        stated.map_or(Some(solved.clone()), |stated| solved.minus(&stated).may_be_zero().then_some(stated))
    }

    fn add_degree(&mut self, space: &ClosedForms<'_, C>, problem: &Problem) -> Result<()> {
        let (scheme, k) = (Arc::clone(&self.scheme), self.degree + 1);
        self.coefficients.iter_mut().zip(&scheme.unknowns).for_each(|(own, unknown)| own.truncate(k + unknown.lead));
        let residuals = self.residuals(space, problem, k)?;
        let corrections = scheme.corrections(k).ok_or_else(|| singular_start(&scheme.rows[0].1))?;
        for (unknown, weights) in corrections.iter().enumerate() {
            let highest = self.highest(unknown, k, weights.as_ref(), &residuals);
            self.coefficients[unknown].push(highest.ok_or_else(|| singular_start(&scheme.rows[unknown].1))?);
        }
        if scheme.is_implicit() {
            self.residuals(space, problem, k)?;
        }
        self.degree = k;
        Ok(())
    }

    /// Goes on to the terms of degree `order`, if they have not been reached.
    pub fn reach(&mut self, space: &ClosedForms<'_, C>, problem: &Problem, order: usize) -> Result<()> {
        for m in self.terms[0].len()..=order {
            while self.scheme.unknowns[..self.terms.len()].iter().any(|unknown| self.degree + unknown.lead < m) {
                problem.progress.check()?;
                self.add_degree(space, problem)?;
            }
            let term = |own: &Vec<C>| {
                Function::term(Basis::monomial(self.scheme.exponent(m)), own[m].clone()).shifted(&-&self.centre)
            };
            let terms =
                self.coefficients[..self.terms.len()].iter().map(term).collect::<std::result::Result<Vec<_>, _>>();
            let terms = terms.map_err(|basis| explain(&Outside::Value(basis), problem.variable()))?;
            homotopia_model::Limits::check_growth(&terms)?;
            self.terms.iter_mut().zip(terms).for_each(|(series, term)| series.push(Arc::new(term)));
            problem.progress.report("order", m, order);
        }
        Ok(())
    }
}
