//! The values of terms at the start of a system.

use homotopia_algebra::{Function, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Result};

use super::{Condition, System};
use crate::term::Arithmetic;
use crate::{Operand, Point, Term, TermKind};

/// A value for a message: in a few digits if it is a number.
pub(super) fn shown(value: &Scalar) -> Formula {
    value.decimal(4).map_or_else(|| value.formula(), |decimal| Formula::Decimal(decimal.trimmed()))
}

impl System {
    pub(super) fn arithmetic(&self) -> Arithmetic {
        Arithmetic::new(self.scope.limits)
    }

    pub(super) fn name_of(&self, function: usize) -> &str {
        &self.unknowns().functions[function].text
    }

    /// Whether `condition` gives the value of `operand` at the start.
    fn is_initial(&self, condition: &Condition, operand: &Operand) -> bool {
        condition.as_value() == Some((operand, &Point::Finite(self.domain.start().clone())))
    }

    /// Takes the initial value of `function` out of the conditions, and makes it the value that it starts from.
    pub(super) fn take_initial_value(&mut self, function: usize) -> Option<Condition> {
        let place = self
            .conditions
            .iter()
            .position(|condition| self.is_initial(condition, &Operand::derivative(function, 0)))?;
        let condition = self.conditions.remove(place);
        self.settings[function].start = Some(condition.value.clone());
        Some(condition)
    }

    /// The value of `operand` at the start, if the model gives it.
    pub fn initial_value(&self, operand: &Operand) -> Option<Scalar> {
        let function = operand.unknown.as_function()?;
        if !operand.lag.is_zero() {
            return self.at_start(&self.history_of(operand).ok()?).ok();
        }
        let in_time = Operand { order: operand.order.clone(), ..Operand::derivative(function, 0) };
        let given = self
            .conditions
            .iter()
            .find(|condition| self.is_initial(condition, &in_time))
            .map(|condition| &condition.value);
        let value = given.or(self.settings[function].start.as_ref().filter(|_| operand.order.ceiling == 0))?;
        operand.space.of(&Function::constant(value.clone())).ok()?.as_constant()
    }

    /// The value of `term` at the start, where the unknowns have their initial values.
    pub(super) fn at_start(&self, term: &Term) -> Result<Scalar> {
        let start = self.domain.start();
        let open =
            |part: &Term| Diagnostic::model(format!("`{}` has no given value at the start", part.span.excerpt()));
        let value = self.arithmetic().rebuilt(term, &|part| {
            let value = match part.kind() {
                TermKind::Variable => Some(start.clone()),
                TermKind::Operand(u) => self.initial_value(u),
                TermKind::Integral(_, kernel) => {
                    (kernel.integration.to.is_none() && kernel.integration.from == *start).then(Scalar::default)
                }
                _ => return None,
            };
            Some(value.map(|value| Term::number(value, &part.span)).ok_or_else(|| open(part)))
        })?;
        value.as_constant().map(|c| c.value.clone()).ok_or_else(|| open(term))
    }

    /// ∂term/∂operand, where an integral counts as a constant.
    pub(super) fn slope(&self, term: &Term, operand: &Operand) -> Result<Term> {
        let is_own = |leaf: &Term| matches!(leaf.kind(), TermKind::Operand(u) if u == operand);
        self.arithmetic().by_chain_rule(term, &|leaf| Ok(Term::number(i32::from(is_own(leaf)), &leaf.span)), &term.span)
    }
}
