//! Ordinary derivatives of terms. The chain rule pushes each one down to the unknowns.

use homotopia_algebra::Scalar;
use homotopia_syntax::{Diagnostic, Result, Span};

use super::arithmetic::Arithmetic;
use super::{Kernel, Operand, Order, Term, TermKind};

/// The error for any derivative of a Caputo derivative.
pub(crate) fn derivative_of_caputo(span: &Span) -> Diagnostic {
    Diagnostic::unsupported("a derivative of a Caputo derivative is not supported")
        .at(span)
        .help("make the inner derivative an unknown of its own, with its own equation and condition")
}

impl Arithmetic {
    /// The n-th derivative of `term` by the variable.
    pub fn derivative(&self, term: &Term, n: u32, span: &Span) -> Result<Term> {
        self.limits.check_exponent(n.into())?;
        if let TermKind::Operand(u) = term.kind()
            && let Some(function) = u.unknown.as_function()
            && !u.is_delayed()
            && u.space.is_identity()
            && !u.order.is_fractional()
        {
            return Ok(Term::new(TermKind::Operand(Operand::derivative(function, u.order.ceiling + n)), span));
        }
        (0..n).try_fold(term.clone(), |term, _| self.first_derivative(&term, span)?.within_extent())
    }

    fn first_derivative(&self, term: &Term, span: &Span) -> Result<Term> {
        let of_leaf = |leaf: &Term| match leaf.kind() {
            TermKind::Variable => Ok(Term::number(1, span)),
            TermKind::Operand(u) => self.derivative_of_operand(u, span),
            TermKind::Integral(x, kernel) => self.derivative_of_integral(x, kernel, span),
            _ => Ok(Term::number(0, span)),
        };
        self.by_chain_rule(term, &of_leaf, span)
    }

    /// The derivative of `term`, where `of_leaf` gives that of all but a sum, a product, a power and a call.
    pub fn by_chain_rule(&self, term: &Term, of_leaf: &dyn Fn(&Term) -> Result<Term>, span: &Span) -> Result<Term> {
        let of = |x: &Term| self.by_chain_rule(x, of_leaf, span);
        match term.kind() {
            TermKind::Sum(terms) => Ok(Term::sum(terms.iter().map(of).collect::<Result<_>>()?, span)),
            TermKind::Product(factors) => {
                let leibniz =
                    |k: usize| self.product([&factors[..k], &[of(&factors[k])?], &factors[k + 1..]].concat(), span);
                Ok(Term::sum((0..factors.len()).map(leibniz).collect::<Result<_>>()?, span))
            }
            TermKind::Power(x, n) => {
                let lower = self.power(x.clone(), Term::number(&n.value - &Scalar::one(), span), span)?;
                self.product(vec![Term::new(TermKind::Constant(n.clone()), span), lower, of(x)?], span)
            }
            TermKind::Call(function, x) => self.product(vec![self.slope(*function, x, &term.span)?, of(x)?], span),
            _ => of_leaf(term),
        }
    }

    /// Leibniz's rule: K(t, t) g(t) + ∫ K_t g.
    fn derivative_of_integral(&self, integrand: &Term, kernel: &Kernel, span: &Span) -> Result<Term> {
        if kernel.integration.is_fractional() {
            return Err(Diagnostic::unsupported("the derivative of a fractional integral is not supported")
                .at(span)
                .help("write the equation with Caputo's derivative, or integrate it"));
        }
        let factor = kernel.factor.clone().unwrap_or_else(|| Term::number(1, span));
        let mut terms = Vec::new();
        if kernel.integration.to.is_none() {
            let diagonal = kernel.factor.as_ref().map(|factor| self.on_diagonal(factor)).transpose()?;
            terms.push(self.product(diagonal.into_iter().chain([integrand.clone()]).collect(), span)?);
        }
        let of_leaf = |leaf: &Term| Ok(Term::number(i32::from(matches!(leaf.kind(), TermKind::OuterVariable)), span));
        let slope = self.by_chain_rule(&factor, &of_leaf, span)?;
        terms.extend(self.integral_with_factor(slope, integrand, kernel, span)?);
        Ok(if terms.len() == 1 { terms.remove(0) } else { Term::sum(terms, span) })
    }

    /// The integral of `integrand` with another `factor` in its `kernel`, unless that is zero.
    pub(super) fn integral_with_factor(
        &self,
        factor: Term,
        integrand: &Term,
        kernel: &Kernel,
        span: &Span,
    ) -> Result<Option<Term>> {
        if factor.as_constant().is_some_and(|c| c.value.is_zero()) {
            return Ok(None);
        }
        self.integral(&self.product(vec![factor, integrand.clone()], span)?, &kernel.integration, span).map(Some)
    }

    /// The derivative of u(qt) is q u'(qt).
    fn derivative_of_operand(&self, u: &Operand, span: &Span) -> Result<Term> {
        if u.unknown.is_constant() {
            return Ok(Term::number(0, span));
        }
        if u.order.is_fractional() {
            return Err(derivative_of_caputo(span));
        }
        let next = Operand { order: Order::whole(u.order.ceiling + 1), ..u.clone() };
        let next = Term::new(TermKind::Operand(next), span);
        if u.ratio.is(1) { Ok(next) } else { self.product(vec![Term::number(u.ratio.clone(), span), next], span) }
    }
}
