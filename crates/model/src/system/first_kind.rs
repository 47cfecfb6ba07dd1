//! Volterra equations of the first kind, whose unknown stands only under the integral. Each is solved for it.

use homotopia_algebra::{Elementary, Scalar};
use homotopia_syntax::{Diagnostic, Note, Result};

use super::System;
use super::start::shown;
use crate::{Integration, Kernel, Term, TermKind};

/// A kernel that vanishes to a higher order than this at s = t is refused.
const MAX_DERIVATIVES: usize = 8;

/// Whether an unknown function stands in `term` outside its integrals.
fn has_free_unknown(term: &Term) -> bool {
    match term.kind() {
        TermKind::Operand(u) => !u.unknown.is_constant(),
        TermKind::Sum(parts) | TermKind::Product(parts) => parts.iter().any(has_free_unknown),
        TermKind::Power(x, _) | TermKind::Call(_, x) => has_free_unknown(x),
        _ => false,
    }
}

fn refused(equation: &Term, cause: &str) -> Diagnostic {
    Diagnostic::unsupported(format!("this is an integral equation of the first kind, {cause}"))
        .at(&equation.span)
        .help("in one of the second kind, the unknown also stands outside the integral")
}

impl System {
    /// Abel's c ∫ (t - s)^(α-1) g ds + f = 0 is c Γ(α) Γ(1 - α) g + f(0) t^-α + ∫ (t - s)^-α f' ds = 0, for α < 1.
    fn inverted(&self, equation: &Term, integrand: &Term, order: &Scalar) -> Result<Term> {
        let (arithmetic, span) = (self.arithmetic(), &equation.span);
        let is_integral = |part: &Term| matches!(part.kind(), TermKind::Integral(..));
        let factor =
            arithmetic.by_chain_rule(equation, &|leaf| Ok(Term::number(i32::from(is_integral(leaf)), span)), span)?;
        let source = arithmetic.rebuilt(equation, &|part| is_integral(part).then(|| Ok(Term::number(0, span))))?;
        let complement = &Scalar::one() - order;
        if factor.as_constant().is_none() || complement.constant_sign().is_some_and(std::cmp::Ordering::is_le) {
            return Err(refused(equation, "which needs a constant factor, and a power of the distance below 0"));
        }
        let gamma = |x: &Scalar| arithmetic.call(Elementary::Gamma, Term::number(x.clone(), span), span);
        let unknown = arithmetic.product(vec![factor, gamma(order)?, gamma(&complement)?, integrand.clone()], span)?;
        let first = Some((-order, self.at_start(&source)?)).filter(|(_, value)| !value.is_zero());
        let rest =
            TermKind::Integral(arithmetic.derivative(&source, 1, span)?, Integration::of_order(&complement).into());
        Ok(Term::sum(vec![unknown, Term::of_powers(first, span), Term::new(rest, span)], span))
    }

    /// Differentiates until the unknown comes out of the integral.
    fn differentiated(&self, equation: &Term) -> Result<Term> {
        let mut current = equation.clone();
        for _ in 0..MAX_DERIVATIVES {
            let miss = self.at_start(&current)?;
            if !miss.vanishes() {
                let cause = format!(
                    "and has no solution: at the start, its two sides or their derivatives differ by {}",
                    shown(&miss)
                );
                return Err(refused(equation, &cause));
            }
            current = self.arithmetic().derivative(&current, 1, &equation.span)?;
            if has_free_unknown(&current) {
                return Ok(current);
            }
        }
        Err(refused(equation, "whose kernel vanishes to too high an order where its variables meet"))
    }

    /// Replaces each equation of the first kind by one of the second.
    pub(super) fn take_second_kind(&mut self) -> Result<()> {
        for k in 0..self.equations.len() {
            let equation = &self.equations[k];
            let integrals = equation.integrals();
            if has_free_unknown(equation) || integrals.is_empty() {
                continue;
            }
            let (solved, how) = match integrals.as_slice() {
                all if all.iter().any(|(_, kernel)| kernel.integration.to.is_some()) => {
                    return Err(refused(equation, "which with constant limits is ill-posed"));
                }
                [(integrand, Kernel { integration, factor: None })] if integration.is_fractional() => {
                    (self.inverted(equation, integrand, &integration.order())?, "inverted by Abel's formula")
                }
                _ => (self.differentiated(equation)?, "differentiated"),
            };
            self.notes.add(Note::info(format!("`{}` is of the first kind, so it is {how}", equation.span.excerpt())));
            self.equations[k] = solved;
        }
        Ok(())
    }
}
