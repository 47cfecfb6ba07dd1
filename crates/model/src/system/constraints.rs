//! Algebraic constraints beside differential equations. They have index 1 if they can be solved for the unknowns that
//! have no derivative.

use homotopia_algebra::{Coefficient, Scalar, inverse};
use homotopia_syntax::{Diagnostic, Note, Result};

use super::start::shown;
use super::{Domain, System};
use crate::{Operand, Order, Term};

/// Whether `equation` has neither a derivative in time nor an integral.
pub(super) fn is_algebraic(equation: &Term) -> bool {
    equation.integrals().is_empty() && equation.operands().iter().all(|u| u.order.ceiling == 0)
}

/// The error for a `constraint` that does not give the unknowns that have no derivative.
pub(super) fn higher_index(constraint: &Term, cause: &str) -> Diagnostic {
    Diagnostic::unsupported(format!("the index of this system is above 1: {cause}"))
        .at(&constraint.span)
        .help("differentiate the constraint until it holds such an unknown. One with no derivative shows by its initial value")
}

impl System {
    /// The functions whose equations are constraints.
    fn constrained(&self) -> Result<Vec<usize>> {
        let has_derivative = |k: usize| Order::highest(&self.equations, k).is_some_and(|order| order.ceiling > 0);
        let all: Vec<usize> = (0..self.equations.len()).filter(|&k| is_algebraic(&self.equations[k])).collect();
        match all.iter().find(|&&k| has_derivative(k)) {
            Some(&k) if !(0..self.equations.len()).all(has_derivative) => {
                Err(higher_index(&self.equations[k], "this constraint is left with no unknown that has no derivative"))
            }
            _ => Ok(all.into_iter().filter(|&k| !has_derivative(k)).collect()),
        }
    }

    /// The inverse of ∂constraint/∂function at the start. `None` if some initial value is not given.
    fn inverse_slopes(&self, functions: &[usize]) -> Option<Result<Vec<Vec<Scalar>>>> {
        let entry = |k: usize, j: usize| self.at_start(&self.slope(&self.equations[k], &Operand::derivative(j, 0))?);
        let row = |&k: &usize| functions.iter().map(|&j| entry(k, j).ok()).collect();
        let matrix: Vec<Vec<Scalar>> = functions.iter().map(row).collect::<Option<_>>()?;
        let names: Vec<&str> = functions.iter().map(|&k| self.name_of(k)).collect();
        let cause = format!("at the start, the constraints cannot be solved for {}", names.join(", "));
        Some(inverse(matrix).ok_or_else(|| higher_index(&self.equations[functions[0]], &cause)))
    }

    /// What each constraint leaves at the start.
    fn misses(&self, functions: &[usize]) -> Option<Vec<Scalar>> {
        functions.iter().map(|&k| self.at_start(&self.equations[k]).ok()).collect()
    }

    /// Gives each of `functions` that has no initial value the one that the constraints fix, if they are linear.
    fn find_starts(&mut self, functions: &[usize]) {
        let open: Vec<usize> = functions.iter().copied().filter(|&k| self.settings[k].start.is_none()).collect();
        let mut trial = self.clone();
        open.iter().for_each(|&k| trial.settings[k].start = Some(Scalar::default()));
        let (Some(Ok(inverse)), Some(misses)) = (trial.inverse_slopes(&open), trial.misses(&open)) else { return };
        for (&k, row) in open.iter().zip(&inverse) {
            trial.settings[k].start = Some(-&Scalar::dot(&row.iter().zip(&misses).collect::<Vec<_>>()));
        }
        if trial.misses(&open).is_some_and(|misses| misses.iter().all(Scalar::vanishes)) {
            *self = trial;
        }
    }

    /// Refuses a higher index and initial values that miss a constraint. In an initial-value problem the L of a
    /// constraint is its linearisation at the start.
    pub(super) fn prepare_constraints(&mut self) -> Result<()> {
        let functions = self.constrained()?;
        let is_left_to_model = |&k: &usize| {
            let own = &self.settings[k];
            (own.guess.is_some() || own.operator.is_some())
                && !self.conditions.iter().any(|condition| condition.holds(k))
        };
        if !matches!(self.domain, Domain::Initial(_)) || functions.iter().all(is_left_to_model) {
            return Ok(());
        }
        functions.iter().for_each(|&k| drop(self.take_initial_value(k)));
        if functions.iter().any(|&k| self.settings[k].start.is_none()) {
            self.find_starts(&functions);
        }
        for (&k, miss) in functions.iter().zip(self.misses(&functions).unwrap_or_default()) {
            if !miss.vanishes() {
                let name = self.name_of(k);
                return Err(Diagnostic::model(format!(
                    "the initial values are inconsistent: they miss this constraint by {}",
                    shown(&miss)
                ))
                .at(&self.equations[k].span)
                .help(format!("give {name} exactly, or give only `guess[{name}] = ...` to have `solve` find it")));
            }
        }
        let Some(inverse) = self.inverse_slopes(&functions).transpose()? else { return Ok(()) };
        self.combine_constraints(&functions, &inverse)
    }

    /// Combines coupled constraints by the `inverse` of their slopes, so that each L holds one unknown.
    fn combine_constraints(&mut self, functions: &[usize], inverse: &[Vec<Scalar>]) -> Result<()> {
        let (written, arithmetic) = (self.equations.clone(), self.arithmetic());
        for (&k, row) in
            functions.iter().zip(inverse).filter(|(k, _)| self.settings[**k].operator.is_none()).collect::<Vec<_>>()
        {
            let span = &written[k].span;
            let parts: Vec<(&usize, &Scalar)> = functions.iter().zip(row).filter(|(_, c)| !c.is_zero()).collect();
            let scaled =
                |c: &Scalar, term: &Term| arithmetic.product(vec![Term::number(c.clone(), span), term.clone()], span);
            let slope = match parts.as_slice() {
                [(j, c)] if **j == k => c.recip().unwrap_or_default(),
                _ => {
                    let terms = parts.iter().map(|(j, c)| scaled(c, &written[**j]));
                    self.equations[k] = Term::sum(terms.collect::<Result<_>>()?, span);
                    self.notes.add(Note::info(
                        "the constraints are combined, so that each is solved for one unknown at the start",
                    ));
                    Scalar::one()
                }
            };
            let unknown = Term::new(crate::TermKind::Operand(Operand::derivative(k, 0)), span);
            self.settings[k].operator = Some(scaled(&slope, &unknown)?);
        }
        Ok(())
    }
}
