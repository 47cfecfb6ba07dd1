//! Ordinary derivatives of terms. The chain rule pushes each one down to the unknowns.

use homotopia_algebra::Scalar;
use homotopia_syntax::{Diagnostic, Result, Span};

use super::arithmetic::Arithmetic;
use super::{Operand, Order, Term, TermKind};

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
            && u.ratio.is(1)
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
            TermKind::Integral(x) => Ok(x.clone()),
            _ => Ok(Term::number(0, span)),
        };
        self.by_chain_rule(term, &of_leaf, span)
    }

    /// The derivative of `term`, where `of_leaf` gives that of all but a sum, a product, a power and a call.
    pub(super) fn by_chain_rule(
        &self,
        term: &Term,
        of_leaf: &dyn Fn(&Term) -> Result<Term>,
        span: &Span,
    ) -> Result<Term> {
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
