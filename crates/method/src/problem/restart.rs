//! A problem started afresh from a later point, for a piecewise series.

use homotopia_algebra::{Function, Scalar};
use homotopia_model::{Domain, Term, TermKind};
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use super::choices::{Choices, DefaultOperator};
use super::{Method, Problem};

impl Problem {
    /// Refuses a problem whose future does not follow from its present values alone.
    pub fn check_restartable(&self) -> Result<()> {
        if self.system.is_partial() {
            return Err(Diagnostic::unsupported("a partial differential equation cannot be solved in stages")
                .help(message!["use one series of higher order, or ", Choice::Pade]));
        }
        if !matches!(self.domain(), Domain::Initial(_)) {
            return Err(Diagnostic::unsupported(
                "a boundary-value problem cannot be solved in stages: no point has all its values known",
            )
            .help(message!["leave out ", Choice::Multistage]));
        }
        if let Some(constant) = self.unknowns().constants.first() {
            return Err(Diagnostic::unsupported("a problem with an unknown constant cannot be solved in stages")
                .at(&constant.name.span)
                .help(message!["leave out ", Choice::Multistage]));
        }
        if let Some(condition) = self.system.nonlinear_conditions().first() {
            return Err(Diagnostic::unsupported("stages start from known values, so a condition must be linear")
                .at(&condition.span)
                .help(message!["use `solve`, or leave out ", Choice::Multistage]));
        }
        for equation in &self.equations {
            let find = |test: fn(&TermKind) -> bool| equation.nonlinear.find(&test);
            let higher = message!["use one series of higher order, or ", Choice::Pade];
            let causes = [
                (
                    find(|kind| matches!(kind, TermKind::Operand(u) if u.order.is_fractional())),
                    "the memory of the Caputo derivative, which depends on all earlier values",
                    higher.clone(),
                ),
                (
                    find(|kind| matches!(kind, TermKind::Operand(u) if !u.ratio.is(1))),
                    "the earlier values that the delay needs",
                    higher.clone(),
                ),
                (
                    find(|kind| matches!(kind, TermKind::Integral(..))),
                    "the memory of the integral",
                    "make it an unknown: `w' = ...; w(0) = 0`".into(),
                ),
            ];
            if let Some((term, lost, help)) =
                causes.into_iter().find_map(|(term, lost, help)| Some((term?, lost, help)))
            {
                return Err(Diagnostic::unsupported(format!(
                    "this cannot be solved in stages: a restart would lose {lost}"
                ))
                .at(&term.span)
                .help(help));
            }
        }
        Ok(())
    }

    /// The problem at ħ = -1 in the time since `start`, where each unknown and its derivatives have the values in
    /// `state`. Its L is `leads` times the highest derivatives, or without them that of a singular point.
    pub fn restarted(&self, start: &Scalar, state: &[Vec<Scalar>], leads: Option<&[Scalar]>) -> Result<Self> {
        let is_singular = self.equations.iter().any(|equation| equation.operator.is_singular());
        let mut problem = if is_singular && start.is_zero() && self.domain().start().is_zero() {
            self.clone()
        } else {
            let (system, mut notes) = (self.system.restarted(start, state), self.notes.clone());
            let default = leads.map_or(DefaultOperator::Usual(&[]), DefaultOperator::Multiples);
            let choices = Choices::new(&system, system.conditions(), Method::Hpm, default, &mut notes)?;
            Self::assemble(system, choices, self.method, notes)?
        };
        problem.equations.iter_mut().for_each(|equation| equation.hbar = Scalar::from(-1));
        (problem.progress, problem.taylor) = (self.progress.unreported(), None);
        Ok(problem)
    }

    /// `term` over the constant factor of the highest derivative in the L of one equation.
    pub fn over_leading_factor(&self, equation: usize, term: &Term) -> Term {
        let inverse = self.leading_coefficient(equation).as_constant().and_then(|factor| factor.recip());
        let factors = vec![Term::number(inverse.unwrap_or_else(Scalar::one), &term.span), term.clone()];
        Term::new(TermKind::Product(factors), &term.span)
    }

    /// The coefficient of the highest derivative in the L of one equation.
    pub fn leading_coefficient(&self, equation: usize) -> Function {
        let terms = self.equations[equation].operator.terms.iter();
        terms.max_by_key(|(_, u)| u.order.ceiling).map(|(c, _)| c.value.clone()).unwrap_or_default()
    }
}
