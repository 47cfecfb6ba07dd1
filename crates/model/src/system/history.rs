//! Constant delays, and the values before the start that they read.

use std::collections::BTreeSet;

use homotopia_algebra::Scalar;
use homotopia_syntax::{Diagnostic, Note, Result};

use super::start::shown;
use super::{Condition, Domain, System};
use crate::{Operand, Order, Point, Term, TermKind};

impl System {
    /// The distinct constant delays of the equations.
    pub fn lags(&self) -> BTreeSet<Scalar> {
        let operands = self.equations.iter().flat_map(Term::operands);
        operands.map(|u| u.lag.clone()).filter(|lag| !lag.is_zero()).collect()
    }

    /// What `operand` is for as long as its delay reaches before the start, as a term in the variable.
    pub fn history_of(&self, operand: &Operand) -> Result<Term> {
        let function = operand.unknown.as_function().unwrap_or_default();
        let Some(history) = &self.settings[function].history else {
            let name = self.name_of(function);
            return Err(Diagnostic::model(format!("a delay of {name} needs its values before the start"))
                .help(format!("give them, as in `history[{name}] = 1`")));
        };
        let (arithmetic, span) = (self.arithmetic(), &history.span);
        let mut term = arithmetic.derivative(history, operand.order.ceiling, span)?;
        for (x, order) in &operand.space.orders {
            term = arithmetic.space_derivative(&term, x, *order, span)?;
        }
        let term = term.at_place(&operand.space.place)?;
        Ok(if operand.lag.is_zero() { term } else { term.shifted(&-&operand.lag) })
    }

    /// The system up to its least delay, where each delayed term is known from the history.
    pub fn in_first_step(&self) -> Result<Self> {
        let known = |leaf: &Term| match leaf.kind() {
            TermKind::Operand(u) if !u.lag.is_zero() => self.history_of(u),
            _ => Ok(leaf.clone()),
        };
        let equations = self.equations.iter().map(|equation| equation.try_map_leaves(&known)).collect::<Result<_>>()?;
        Ok(Self { equations, ..self.clone() })
    }

    /// A history gives the initial values that the model leaves out.
    fn add_conditions_from_history(&mut self, function: usize) -> Result<()> {
        let Some(history) = self.settings[function].history.clone() else { return Ok(()) };
        let order = Order::highest(&self.equations, function).map_or(0, |order| order.ceiling);
        let has_other_condition =
            self.conditions.iter().any(|given| given.holds(function) && given.as_value().is_none());
        for operand in (0..order).map(|k| Operand::derivative(function, k)) {
            if self.initial_value(&operand).is_none() && !has_other_condition {
                let value = self.at_start(&self.history_of(&operand)?)?;
                let terms = vec![(Scalar::one(), operand, Point::Finite(self.domain.start().clone()))];
                self.conditions.push(Condition { terms, value, span: history.span.clone() });
            }
        }
        Ok(())
    }

    /// Gives each delayed function a history, which by default is its initial value.
    pub(super) fn complete_histories(&mut self) -> Result<()> {
        let mut delayed = self.equations.iter().flat_map(Term::operands).filter(|u| !u.lag.is_zero()).peekable();
        if delayed.peek().is_none() {
            if self.settings.iter().any(|given| given.history.is_some()) {
                self.notes.add(Note::info("no equation has a constant delay that would read the history"));
            }
            return (0..self.equations.len()).try_for_each(|function| self.add_conditions_from_history(function));
        }
        let delayed: BTreeSet<usize> = delayed.filter_map(|u| u.unknown.as_function()).collect();
        let span = self.equations[0].span.clone();
        if !matches!(self.domain, Domain::Initial(_)) {
            return Err(Diagnostic::unsupported("a constant delay in a boundary-value problem is not supported")
                .at(&span)
                .help("give initial values"));
        }
        for function in 0..self.equations.len() {
            let initial = self.initial_value(&Operand::derivative(function, 0));
            if let (None, Some(value), true) = (&self.settings[function].history, initial, delayed.contains(&function))
            {
                let name = self.name_of(function);
                self.notes.add(Note::info(format!("taking history[{name}] = {}, the initial value", shown(&value))));
                self.settings[function].history = Some(Term::number(value, &span));
            }
            self.add_conditions_from_history(function)?;
        }
        self.in_first_step().map(drop).map_err(|error| error.at(&span))
    }
}
