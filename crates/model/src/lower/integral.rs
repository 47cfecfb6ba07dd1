//! Lowers integrals. In an integrand the dummy stands for the variable, and the variable becomes the outer one.

use std::collections::BTreeSet;

use homotopia_algebra::Scalar;
use homotopia_syntax::{Bounds, Diagnostic, Expr, ExprKind, Result, Span};

use super::Lowering;
use crate::{Integration, Kernel, Term, TermKind};

impl Lowering<'_> {
    pub(super) fn integral(&mut self, of: &Expr, bounds: Option<&Bounds>, span: &Span) -> Result<Term> {
        let Some(Bounds { dummy, lower, upper }) = bounds else {
            return Ok(Term::new(TermKind::Integral(self.lower(of)?, Kernel::default()), span));
        };
        let (from, to, is_reversed) = match (self.limit(lower)?, self.limit(upper)?) {
            (Some(from), to) => (from, to, false),
            (None, Some(from)) => (from, None, true),
            (None, None) => return Ok(Term::number(0, span)),
        };
        self.check_integrand(of, dummy)?;
        let limits = Integration { from, to, exponent: Scalar::default() };
        let is_convolution = limits == Integration::default() && self.takes_unknown_at_distance(of, dummy);
        let integrand = self.integrand(of, dummy, is_convolution)?;
        let integral = self.arithmetic.integral(&integrand, &limits, span)?;
        Ok(if is_reversed { integral.negative() } else { integral })
    }

    /// A constant limit, or `None` for the variable.
    fn limit(&mut self, written: &Expr) -> Result<Option<Scalar>> {
        let is_infinite = written.free_names().contains("inf");
        let limit = (!is_infinite).then(|| self.lower(written)).transpose()?;
        match limit.as_ref().map(Term::kind) {
            Some(TermKind::Variable) => Ok(None),
            Some(TermKind::Constant(c)) if !c.value.varies_in_space() => Ok(Some(c.value.clone())),
            _ => Err(Diagnostic::unsupported("an integral with such a limit is not supported")
                .at(&written.span)
                .help(format!("each limit is a finite constant, or {} itself", self.scope.variable()))),
        }
    }

    /// Whether `integrand` has an unknown at t - s, as ∫ k(s) u(t - s) ds does.
    fn takes_unknown_at_distance(&self, integrand: &Expr, dummy: &str) -> bool {
        integrand.any(&|part| {
            let Some((head, argument)) = part.as_applied() else { return false };
            let names = argument.free_names();
            head.free_names().iter().any(|name| self.scope.unknowns.named(name).is_some())
                && names.contains(dummy)
                && names.iter().any(|name| *name != dummy && self.names_variable(name))
        })
    }

    /// The integrand, in which the `dummy` is the variable. In a convolution it is the outer variable less that.
    fn integrand(&mut self, of: &Expr, dummy: &str, is_convolution: bool) -> Result<Term> {
        let [inner, outer] = [TermKind::Variable, TermKind::OuterVariable].map(|kind| Term::new(kind, &of.span));
        let mut bindings = self.bindings.clone();
        for name in of.free_names().into_iter().filter(|name| *name != dummy) {
            if self.names_variable(name) {
                bindings.insert(name.to_owned(), outer.clone());
            } else if bindings
                .get(name)
                .is_some_and(|x| x.find(&|kind| matches!(kind, TermKind::OuterVariable)).is_some())
            {
                return Err(Diagnostic::unsupported(format!("an inner integral cannot hold `{name}`"))
                    .help("take the factors that hold it out of the inner integral"));
            }
        }
        let meaning = if is_convolution { Term::sum(vec![outer, inner.negative()], &of.span) } else { inner };
        bindings.insert(dummy.to_owned(), meaning);
        let around = std::mem::replace(&mut self.bindings, bindings);
        let integrand = self.lower(of);
        self.bindings = around;
        if is_convolution { self.arithmetic.without_cancelled_outer(&integrand?) } else { integrand }
    }

    /// The names in `expr` other than `dummy`, but for each `name(...)` that is clearly taken at its argument.
    fn names_without_argument<'e>(&self, expr: &'e Expr, dummy: &str) -> Vec<(&'e str, &'e Span)> {
        let is_taken = |x: &Expr| {
            let names = x.free_names();
            let is_time = names.iter().all(|name| *name == dummy || self.scope.unknowns.named(name).is_none());
            names.is_empty()
                || names.contains(dummy) && !matches!(x.kind, ExprKind::Sum(_))
                || is_time && names.iter().any(|name| self.names_variable(name))
        };
        let parts = match &expr.kind {
            ExprKind::Name(name) if name == dummy || self.names_variable(name) => Vec::new(),
            ExprKind::Name(name) => return vec![(name, &expr.span)],
            ExprKind::Apply(head, arguments) if arguments.iter().any(is_taken) && head.as_applied().is_none() => {
                arguments.iter().collect()
            }
            ExprKind::Integral { bounds: Some(_), .. } => Vec::new(),
            _ => expr.children(),
        };
        parts.into_iter().flat_map(|part| self.names_without_argument(part, dummy)).collect()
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
        for (name, place) in self.names_without_argument(integrand, dummy) {
            if !self.has_role(name) {
                continue;
            }
            let (term, mut symbols) = (self.name(name, place)?, BTreeSet::new());
            term.collect_symbols(&mut symbols);
            let holds_variable =
                term.find(&|kind| matches!(kind, TermKind::Variable | TermKind::Integral(..))).is_some();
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
}
