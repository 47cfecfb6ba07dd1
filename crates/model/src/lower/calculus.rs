//! Lowers derivatives of each kind, and integrals.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use homotopia_algebra::Scalar;
use homotopia_syntax::{Bounds, DerivativeKind, Diagnostic, Expr, ExprKind, Result, Span};

use super::Lowering;
use crate::term::derivative_of_caputo;
use crate::{Operand, Order, Term, TermKind, unsupported};

/// The names in `expr` other than `dummy`, but for each `name(...)` whose argument holds the dummy or is a number.
fn names_without_argument<'a>(expr: &'a Expr, dummy: &str) -> Vec<(&'a str, &'a Span)> {
    let is_taken =
        |x: &Expr| x.free_names().contains(dummy) && !matches!(x.kind, ExprKind::Sum(_)) || x.free_names().is_empty();
    let parts = match &expr.kind {
        ExprKind::Name(name) => return if name == dummy { Vec::new() } else { vec![(name, &expr.span)] },
        ExprKind::Apply(head, arguments) if arguments.iter().any(is_taken) && head.as_applied().is_none() => {
            arguments.iter().collect()
        }
        ExprKind::Integral { bounds: Some(_), .. } => Vec::new(),
        _ => expr.children(),
    };
    parts.into_iter().flat_map(|part| names_without_argument(part, dummy)).collect()
}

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
                self.caputo(&of, &order, span)
            }
        }
    }

    /// The integral from 0 to the variable, whose dummy becomes the variable too.
    pub(super) fn integral(&mut self, of: &Expr, bounds: Option<&Bounds>, span: &Span) -> Result<Term> {
        let integrand = match bounds {
            None => self.lower(of)?,
            Some(bounds) => {
                let end = unsupported::upper_limit(of, bounds, span)?;
                self.check_is_variable(Some(end), span)?;
                self.check_integrand(of, &bounds.dummy)?;
                let mut renamed = of.clone();
                renamed.rename(&bounds.dummy, end);
                self.lower(&renamed)?
            }
        };
        Ok(Term::new(TermKind::Integral(integrand), span))
    }

    /// Refuses a name without an argument that may be meant at the variable, since it would be taken at the `dummy`.
    ///
    /// That is one whose definition holds the variable or the dummy, and an unknown where another has the dummy.
    fn check_integrand(&mut self, integrand: &Expr, dummy: &str) -> Result<()> {
        if self.names_variable(dummy) {
            return Ok(());
        }
        let writes_dummy = integrand.any(&|part| {
            part.as_applied().is_some_and(|(head, x)| {
                x.as_name() == Some(dummy) && head.free_names().iter().any(|name| self.has_role(name))
            })
        });
        for (name, place) in names_without_argument(integrand, dummy) {
            if !self.has_role(name) {
                continue;
            }
            let (term, mut symbols) = (self.name(name, place)?, BTreeSet::new());
            term.collect_symbols(&mut symbols);
            let holds_variable =
                term.find(&|kind| matches!(kind, TermKind::Variable | TermKind::Integral(_))).is_some();
            let holds_unknown = term.operands().iter().any(|u| !u.unknown.is_constant());
            let holds_dummy =
                !self.bindings.contains_key(name) && symbols.iter().any(|symbol| symbol.name() == Some(dummy));
            if holds_variable || holds_dummy || holds_unknown && writes_dummy {
                let t = self.scope.variable();
                return Err(Diagnostic::unsupported(format!(
                    "ambiguous: is `{name}` taken at {t} or at {dummy} in this integral?"
                ))
                .at(place)
                .help(format!("write `{name}({dummy})`, or take it out of the integral")));
            }
        }
        Ok(())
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
