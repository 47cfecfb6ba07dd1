//! Lowers derivatives of each kind.

use std::cmp::Ordering;

use homotopia_algebra::Scalar;
use homotopia_syntax::{DerivativeKind, Diagnostic, Expr, Fractional, Result, Span};

use super::Lowering;
use crate::term::derivative_of_caputo;
use crate::{Operand, Order, Term, TermKind};

impl Lowering<'_> {
    pub(super) fn derivative(
        &mut self,
        of: &Expr,
        variable: Option<&str>,
        kind: &DerivativeKind,
        span: &Span,
    ) -> Result<Term> {
        if let Some(x) = variable.and_then(|name| self.coordinate(name)) {
            return self.space_derivative(of, &x, kind, span);
        }
        match kind {
            DerivativeKind::Ordinary(order) => {
                self.check_is_variable(variable, span)?;
                let of = self.lower(of)?;
                self.arithmetic.derivative(&of, *order, span)
            }
            DerivativeKind::Caputo(order) => {
                self.check_is_variable(variable, &of.span)?;
                let of = self.lower(of)?;
                let order = self.positive_order(order)?;
                let derivative = self.caputo(&of, &order, span)?;
                self.of_chosen_kind(derivative, &order, span)
            }
        }
    }

    /// The factor M(μ) of a derivative with a bounded kernel.
    pub fn normalization(&mut self, span: &Span) -> Result<Term> {
        if !self.scope.is_defined(Fractional::NORMALIZATION) {
            return Ok(Term::number(1, span));
        }
        let factor = self.name(Fractional::NORMALIZATION, span)?;
        self.scope.require_constant(&factor, "the normalization").map(|_| factor)
    }

    /// What the model means by a `derivative` of this `order`, which was read as Caputo's.
    ///
    /// One with a bounded kernel stays so until its whole equation is known, but at order 1 it is M u'.
    fn of_chosen_kind(&mut self, derivative: Term, order: &Scalar, span: &Span) -> Result<Term> {
        let (kind, has_ranges) = (self.scope.vocabulary.derivative, self.scope.free_orders.condition_counts.is_some());
        if kind.is_nonsingular() && order.is(1) && self.scope.is_defined(Fractional::NORMALIZATION) {
            let factor = self.normalization(span)?;
            return self.arithmetic.product(vec![factor, derivative], span);
        }
        if kind != Fractional::Conformable || !has_ranges {
            return Ok(derivative);
        }
        self.arithmetic.rebuilt(&derivative, &|part| match part.kind() {
            TermKind::Operand(u) if u.order.is_fractional() => Some(self.conformable(u, span)),
            TermKind::Value(u, _) if u.order.is_fractional() => {
                Some(Err(Diagnostic::unsupported("a conformable derivative at a point is not supported")
                    .help("give the values of the unknown and of its ordinary derivatives")))
            }
            _ => None,
        })
    }

    /// t^(n - μ) u^(n), for an order μ in (n - 1, n].
    fn conformable(&self, u: &Operand, span: &Span) -> Result<Term> {
        let exponent = &Scalar::from(u.order.ceiling) - &u.order.value;
        let scale = u.ratio.raised(&exponent).ok_or_else(|| Diagnostic::unsupported("a delay must look back"))?;
        let whole = Operand { order: Order::whole(u.order.ceiling), ..u.clone() };
        let factors = vec![Term::of_powers([(exponent, scale)], span), Term::new(TermKind::Operand(whole), span)];
        self.arithmetic.product(factors, span)
    }

    fn check_is_variable(&self, named: Option<&str>, span: &Span) -> Result<()> {
        let variable = self.scope.variable();
        let Some(other) = named.filter(|name| !self.names_variable(name)) else { return Ok(()) };
        let help = match self.coordinate(other) {
            Some(_) => "an integral over space is not supported",
            None => "in a partial differential equation the unknown names each variable, as in `u(x, 0) = sin(x)`",
        };
        Err(Diagnostic::unsupported(format!("this is taken with respect to {other}, but the variable is {variable}"))
            .at(span)
            .help(help))
    }

    fn positive_order(&mut self, written: &Expr) -> Result<Scalar> {
        let written = self.lower(written)?;
        let order = self.scope.require_constant(&written, "the order of a derivative")?.value;
        if order.varies_in_space() {
            return Err(Diagnostic::unsupported("an order that varies in space is not supported").at(&written.span));
        }
        if order.is_constant() && order.generic_sign().is_some_and(Ordering::is_le) {
            return Err(Diagnostic::model(format!("the order of a derivative must be positive, but this is {order}"))
                .at(&written.span)
                .help("for an integral, write `integral(...)`"));
        }
        self.scope.limits.check_exponent(order.estimate())?;
        Ok(order)
    }

    /// Caputo's derivative is linear, and has no other rule.
    fn caputo(&self, term: &Term, order: &Scalar, span: &Span) -> Result<Term> {
        let of = |x: &Term| self.caputo(x, order, span);
        let varying = |factors: &[Term]| factors.iter().filter(|x| x.as_constant().is_none()).count();
        match (term.kind(), order.as_natural()) {
            (TermKind::Operand(u), _) => self.caputo_of_operand(u, order, TermKind::Operand, span),
            // D^mu y(0) is the derivative at that point, as y'(0) is.
            (TermKind::Value(u, point), _) => {
                self.caputo_of_operand(u, order, |derivative| TermKind::Value(derivative, point.clone()), span)
            }
            (_, Some(n)) => self.arithmetic.derivative(term, n, span),
            (TermKind::Constant(_), _) => Ok(Term::number(0, span)),
            (TermKind::Sum(terms), _) => Ok(Term::sum(terms.iter().map(of).collect::<Result<_>>()?, span)),
            (TermKind::Product(factors), _) if varying(factors) == 1 => {
                let factor = |x: &Term| if x.as_constant().is_some() { Ok(x.clone()) } else { of(x) };
                self.arithmetic.product(factors.iter().map(factor).collect::<Result<_>>()?, span)
            }
            _ => Err(Diagnostic::unsupported(
                "a fractional derivative must be of an unknown, or of a sum of multiples of unknowns",
            )
            .help("it has no product rule or chain rule; make its operand an unknown of its own")),
        }
    }

    /// `u` with its order raised, in the `form` that it had. D^mu y(t/2) is the derivative at t/2, as y'(t/2) is.
    fn caputo_of_operand(
        &self,
        u: &Operand,
        order: &Scalar,
        form: impl Fn(Operand) -> TermKind,
        span: &Span,
    ) -> Result<Term> {
        let Some(function) = u.unknown.as_function() else { return Ok(Term::number(0, span)) };
        if u.order.is_fractional() {
            return Err(derivative_of_caputo(span));
        }
        if !u.lag.is_zero() && order.as_natural().is_none() {
            return Err(Diagnostic::unsupported("a fractional derivative with a constant delay is not supported")
                .help("make the derivative an unknown of its own"));
        }
        let value = order + &u.order.value;
        let order = Order { ceiling: self.ceiling(&value, function)?, value };
        Ok(Term::new(form(Operand { order, ..u.clone() }), span))
    }

    /// The ceiling of an order. With n conditions on the `function`, a free order lies in (n - 1, n].
    fn ceiling(&self, order: &Scalar, function: usize) -> Result<u32> {
        let Some(counts) = self.scope.free_orders.condition_counts.as_ref().filter(|_| !order.is_constant()) else {
            let exact = order.as_rational().and_then(|x| x.clone().ceil().numer().to_u32());
            return Ok(exact.unwrap_or_else(|| order.estimate().ceil().max(1.0) as u32));
        };
        let Some((low, high)) = order.bounds() else { return Ok(counts[function].max(1)) };
        match high.clone().ceil().numer().to_u32() {
            Some(ceiling @ 1..) if low >= ceiling - 1 => Ok(ceiling),
            _ => Err(Diagnostic::model(format!(
                "the free order {order} lies between {low} and {high}, so its ceiling is unknown"
            ))
            .help("give the order a value")),
        }
    }
}
