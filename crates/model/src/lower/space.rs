//! Lowers what a PDE does in space: derivatives, values at a place, and arbitrary functions.

use homotopia_algebra::{Atom, Place};
use homotopia_notation::is_greek;
use homotopia_syntax::{DerivativeKind, Diagnostic, Expr, ExprKind, Operator, Result, Span};

use super::Lowering;
use crate::Term;

impl Lowering<'_> {
    /// The coordinate that `name` stands for here.
    pub(super) fn coordinate(&self, name: &str) -> Option<Atom> {
        match self.bindings.get(name) {
            Some(bound) => bound.as_constant()?.value.as_symbol().filter(|x| x.is_coordinate()).cloned(),
            None => self.scope.coordinate(name),
        }
    }

    pub(super) fn space_derivative(&mut self, of: &Expr, x: &Atom, kind: &DerivativeKind, span: &Span) -> Result<Term> {
        let order = match kind {
            DerivativeKind::Ordinary(order) => Some(*order),
            DerivativeKind::Caputo(order) => self.lower(order)?.as_constant().and_then(|n| n.value.as_natural()),
        };
        let Some(order) = order else {
            return Err(Diagnostic::unsupported("a fractional derivative in space is not supported")
                .help(format!("only the derivative by {} may be fractional", self.scope.variable())));
        };
        let of = self.lower(of)?;
        self.arithmetic.space_derivative(&of, x, order, span)
    }

    /// `of` with the coordinate `x` at `point`.
    pub(super) fn at_place(&mut self, of: &Expr, x: Atom, point: &Expr) -> Result<Term> {
        let point = self.lower(point)?;
        let Some(value) = point.as_constant().map(|c| c.value.clone()) else {
            return Err(Diagnostic::unsupported("a place that moves with time is not supported")
                .at(&point.span)
                .help("change the variables, so that the boundary is at rest"));
        };
        self.lower(of)?.at_place(&Place::from([(x, value)]))
    }

    /// 1/expr factor by factor, if its `meaning` is a sum in the coordinates that was written as a product or a power.
    /// So 1/(1 + exp(x))^2 has the factor 1 + exp(x) twice, and not its square once.
    pub(super) fn reciprocal_by_factors(&mut self, expr: &Expr, meaning: &Term) -> Result<Option<Term>> {
        if !meaning.as_constant().is_some_and(|c| c.value.varies_in_space() && c.value.term_count() > 1) {
            return Ok(None);
        }
        match &expr.kind {
            ExprKind::Product(factors)
                if factors.iter().all(|(_, x)| self.factors(x).is_ok_and(|parts| parts.len() == 1)) =>
            {
                let inverse = |(operator, x): &(Operator, Expr)| match operator {
                    Operator::Times => self.reciprocal(x),
                    Operator::Over => self.lower(x),
                };
                let inverses = factors.iter().map(inverse).collect::<Result<_>>()?;
                self.arithmetic.product(inverses, &expr.span).map(Some)
            }
            ExprKind::Power(base, exponent) if matches!(exponent.kind, ExprKind::Number(_)) => {
                let (inverse, exponent) = (self.reciprocal(base)?, self.lower(exponent)?);
                let is_whole = exponent.as_constant().is_some_and(|n| n.value.as_natural().is_some());
                is_whole.then(|| self.arithmetic.power(inverse, exponent, &expr.span)).transpose()
            }
            _ => Ok(None),
        }
    }

    /// `f(x)` or `g(x, y)`, for a short name that has no other meaning. A longer one is more likely a slip.
    pub(super) fn arbitrary_function(&self, head: &Expr, arguments: &[Expr], span: &Span) -> Option<Term> {
        let name = head.as_name().filter(|name| !self.has_role(name) && !self.scope.vocabulary.bare.contains(*name))?;
        let stem = name.split(|c: char| c == '_' || c.is_ascii_digit()).next()?;
        let coordinates: Vec<Atom> = arguments.iter().map(|x| self.coordinate(x.as_name()?)).collect::<Option<_>>()?;
        let is_distinct = (1..coordinates.len()).all(|k| !coordinates[..k].contains(&coordinates[k]));
        let is_short = stem.len() == 1 || is_greek(stem) && !matches!(stem, "Gamma" | "delta" | "pi");
        (is_short && is_distinct).then(|| Term::number(Atom::arbitrary(name, &coordinates), span))
    }
}
