//! The Caputo-Fabrizio and Atangana-Baleanu derivatives. D^μ u = f stands for u = u(0) + ((1 - μ) f + μ J f)/M, where J
//! is the integral of order 1 or μ.
//!
//! At the start that gives u(0) + (1 - μ) f/M, so the initial condition is met only if f vanishes there.

use std::sync::Arc;

use homotopia_algebra::{Elementary, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Expr, ExprKind, Fractional, Note, Result};

use super::System;
use super::start::shown;
use crate::lower::{Abbreviations, Lowering, Scope};
use crate::{Integration, Notes, Operand, Term, TermKind};

/// D^μ u = f.
struct Explicit {
    function: usize,
    order: Scalar,
    right_side: Term,
}

impl System {
    /// Whether its fractional derivative is that of Caputo and Fabrizio or of Atangana and Baleanu.
    pub fn has_nonsingular_kernel(&self) -> bool {
        self.scope.vocabulary.derivative.is_nonsingular()
    }

    /// The equation of `function`, solved for its fractional derivative. `None` if it has none.
    fn explicit(&self, function: usize) -> Result<Option<Explicit>> {
        let (equation, kind) = (&self.equations[function], self.scope.vocabulary.derivative);
        let Some(part) = equation.fractional_part() else { return Ok(None) };
        let refused = |needs: &str| {
            Diagnostic::unsupported(format!("an equation with the {kind} derivative {needs}")).at(&part.span).help(
                "write it as `D^mu u = f` with 0 < mu <= 1 and `u(0) = ...`, and make any other derivative an unknown",
            )
        };
        let TermKind::Operand(derivative) = part.kind() else { return Err(refused("must not take it at a point")) };
        let is_own = derivative.is_of(function) && !derivative.is_delayed() && derivative.space.is_identity();
        let is_other =
            |u: &&Operand| *u != derivative && (u.order.is_fractional() || u.is_of(function) && u.order.ceiling > 0);
        if derivative.order.ceiling > 1 {
            return Err(refused("must be of an order up to 1"));
        }
        if !is_own || equation.operands().iter().any(is_other) {
            return Err(refused("must have no other derivative of its unknown in time"));
        }
        let (arithmetic, span) = (self.arithmetic(), &equation.span);
        let factor = self.slope(equation, derivative)?;
        let without = |part: &Term| {
            matches!(part.kind(), TermKind::Operand(u) if u == derivative).then(|| Ok(Term::number(0, span)))
        };
        let rest = arithmetic.rebuilt(equation, &without)?;
        if factor.fractional_part().or(rest.fractional_part()).is_some() {
            return Err(refused("must be linear in it"));
        }
        let right_side = match factor.as_constant() {
            Some(c) if c.value.is(1) => rest.opposite(),
            _ => arithmetic
                .product(vec![rest.opposite(), arithmetic.power(factor, Term::number(-1, span), span)?], span)?,
        };
        Ok(Some(Explicit { function, order: derivative.order.value.clone(), right_side }))
    }

    /// (1 - μ)/M, and then μ J f/M.
    fn changes(&self, Explicit { order, right_side, .. }: &Explicit, normalization: &Term) -> Result<[Term; 2]> {
        let (arithmetic, span) = (self.arithmetic(), &right_side.span);
        let (mu, minus_one) = (Term::number(order.clone(), span), Term::number(-1, span));
        let inverse = arithmetic.power(normalization.clone(), minus_one.clone(), span)?;
        let (integration, divisor) = match self.scope.vocabulary.derivative {
            Fractional::AtanganaBaleanu => {
                (Integration::of_order(order), arithmetic.call(Elementary::Gamma, mu.clone(), span)?)
            }
            _ => (Integration::default(), Term::number(1, span)),
        };
        let integral = Term::new(TermKind::Integral(right_side.clone(), integration.into()), span);
        let complement = Term::sum(vec![Term::number(1, span), mu.clone().negative()], span);
        let weight =
            arithmetic.product(vec![mu, inverse.clone(), arithmetic.power(divisor, minus_one, span)?], span)?;
        let share = arithmetic.product(vec![complement, inverse], span)?;
        Ok([share, arithmetic.product(vec![weight, integral], span)?])
    }

    /// Warns where M(1) is not 1, since the derivative of order 1 is then not the ordinary one.
    ///
    /// The order in M is each free order, and each name whose value is the order of a derivative.
    pub(super) fn review_normalization(&mut self) {
        let span = &self.equations[0].span;
        let operands = self.equations.iter().flat_map(Term::operands);
        let orders: Vec<&Scalar> = operands.filter(|u| u.order.is_fractional()).map(|u| &u.order.value).collect();
        let named = self.values().into_iter().filter(|(_, value)| orders.contains(&value)).map(|(name, _)| name);
        let names: Vec<String> =
            named.chain(self.order_ranges().keys().cloned()).filter(|name| name != Fractional::NORMALIZATION).collect();
        let lowered = |scope: &Scope| {
            let factor =
                Lowering::new(scope, &mut Abbreviations::default(), &mut Notes::default()).normalization(span).ok()?;
            factor.as_constant().map(|factor| factor.value.clone())
        };
        let mut scope = self.scope.clone();
        let one = Expr { kind: ExprKind::Number("1".to_owned()), span: span.clone() };
        Arc::make_mut(&mut scope.vocabulary).definitions.extend(names.into_iter().map(|name| (name, one.clone())));
        // A bare number may be the value of a function of the order.
        let is_known = |at_one: &Scalar| orders.is_empty() || lowered(&self.scope).as_ref() != Some(at_one);
        if let Some(at_one) = lowered(&scope).filter(|at_one| at_one.is_constant() && !at_one.is(1)).filter(is_known) {
            self.notes.add(Note::warning(format!(
                "the normalization is {0} at the order 1, so there `D^1 u` is {0} times u'. One such as 2/(2 - mu) belongs \
                 with the integral of Losada and Nieto, in which it cancels: for that, leave it out",
                shown(&at_one)
            )));
        }
    }

    /// Puts each equation that has such a derivative into its integral form, and warns of the jumps at the start.
    pub(super) fn take_integral_forms(&mut self, normalization: &Term) -> Result<()> {
        let (kind, mut jumps) = (self.scope.vocabulary.derivative, Vec::new());
        let all = (0..self.equations.len()).filter_map(|function| self.explicit(function).transpose());
        let all: Vec<Explicit> = all.collect::<Result<_>>()?;
        for explicit in &all {
            let (function, span) = (explicit.function, &explicit.right_side.span);
            let Some(initial) = self.take_initial_value(function).filter(|_| self.domain.start().is_zero()) else {
                let name = self.name_of(function);
                return Err(Diagnostic::model(format!("the {kind} derivative of {name} needs its value at 0"))
                    .at(span)
                    .help(format!("add a condition such as `{name}(0) = 1`")));
            };
            let [share, gradual] = self.changes(explicit, normalization)?;
            let at_once = self.arithmetic().product(vec![share.clone(), explicit.right_side.clone()], span)?;
            let unknown = Term::new(TermKind::Operand(Operand::derivative(function, 0)), span);
            let others = [Term::number(initial.value, span), at_once, gradual].map(Term::negative);
            self.settings[function].operator.get_or_insert_with(|| unknown.clone());
            self.equations[function] = Term::sum([unknown].into_iter().chain(others).collect(), span);
            jumps.push((explicit, share));
        }
        if !all.is_empty() {
            self.notes.add(Note::info(format!(
                "`D^` is the {kind} derivative, so each equation stands for its integral form"
            )));
        }
        self.warn_of_jumps(&jumps);
        Ok(())
    }

    /// `jumps` has each equation with its (1 - μ)/M.
    fn warn_of_jumps(&mut self, jumps: &[(&Explicit, Term)]) {
        let in_words = |(explicit, share): &(&Explicit, Term)| {
            let (name, share) = (self.name_of(explicit.function), share.as_constant()?);
            let Ok(rate) = self.at_start(&explicit.right_side) else { return Some(format!("{name} may jump")) };
            let size = match &share.value * &rate {
                size if size.is_constant() => shown(&size),
                _ => Formula::product([rate.formula(), share.shown.clone()]),
            };
            (!rate.vanishes()).then(|| format!("{name} jumps by {size}"))
        };
        let list: Vec<String> = jumps.iter().filter_map(in_words).collect();
        if !list.is_empty() {
            self.notes.add(Note::warning(format!(
                "the initial values are missed: with the {} derivative they hold only if the right sides vanish at the \
                 start. To first order, {}",
                self.scope.vocabulary.derivative,
                list.join(", ")
            )));
        }
    }
}
