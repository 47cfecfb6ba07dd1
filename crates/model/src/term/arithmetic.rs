//! Sums, products, powers and functions of terms, with constants folded and their sizes bounded.

use std::collections::BTreeSet;

use homotopia_algebra::{Coefficient, Elementary, Number, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Result, Span};
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::{Constant, Term, TermKind, negated, power_formula};
use crate::Limits;

/// A constant that is shown as it was written if that holds a name, and else as its value.
fn folded(value: Scalar, shown: Formula, span: &Span) -> Term {
    let mut names = BTreeSet::new();
    shown.collect_names(&mut names);
    let constant = if names.is_empty() { value.into() } else { Constant { value, shown } };
    Term::new(TermKind::Constant(constant), span)
}

impl Term {
    /// -self.
    pub(crate) fn negative(self) -> Self {
        let span = self.span.clone();
        match self.as_constant() {
            Some(c) => folded(-&c.value, negated(c.shown.clone()), &span),
            None => Self::new(TermKind::Product(vec![Self::number(-1, &span), self]), &span),
        }
    }

    /// -self, without a sign before a sign.
    pub(crate) fn opposite(self) -> Self {
        match self.kind() {
            TermKind::Sum(terms) if terms.len() == 1 => terms[0].clone().opposite(),
            TermKind::Product(factors)
                if factors.len() == 2 && factors[0].as_constant().is_some_and(|c| c.shown.is(-1)) =>
            {
                Self { span: self.span.clone(), ..factors[1].clone() }
            }
            _ => self.negative(),
        }
    }

    /// The sum of `terms`.
    pub(crate) fn sum(mut terms: Vec<Self>, span: &Span) -> Self {
        terms.retain(|term| !term.as_constant().is_some_and(|c| c.shown.is(0)));
        match terms.iter().map(Self::as_constant).collect::<Option<Vec<_>>>() {
            Some(constants) => {
                let shown = Formula::sum(constants.iter().map(|c| c.shown.clone()));
                folded(Scalar::sum(constants.iter().map(|c| c.value.clone()).collect()), shown, span)
            }
            None => Self::new(TermKind::Sum(terms), span),
        }
    }
}

/// The operations on terms whose result can pass a limit.
#[derive(Clone, Copy)]
pub(crate) struct Arithmetic {
    pub limits: Limits,
}

impl Arithmetic {
    pub fn new(limits: Limits) -> Self {
        Self { limits }
    }

    /// `term` with its constants folded again, after each part for which `image` has one is replaced by that.
    /// An integral is not looked into.
    pub fn rebuilt(&self, term: &Term, image: &dyn Fn(&Term) -> Option<Result<Term>>) -> Result<Term> {
        let (of, span) = (|part: &Term| self.rebuilt(part, image), &term.span);
        let all = |parts: &[Term]| parts.iter().map(of).collect::<Result<Vec<_>>>();
        image(term).unwrap_or_else(|| match term.kind() {
            TermKind::Sum(terms) => Ok(Term::sum(all(terms)?, span)),
            TermKind::Product(factors) => self.product(all(factors)?, span),
            TermKind::Power(base, n) => self.power(of(base)?, Term::new(TermKind::Constant(n.clone()), span), span),
            TermKind::Call(function, x) => self.call(*function, of(x)?, span),
            _ => Ok(term.clone()),
        })
    }

    /// The exact value of a decimal.
    pub fn decimal(&self, text: &str) -> Result<Scalar> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let exponent: f64 = exponent.parse().unwrap_or(f64::INFINITY);
        self.limits.check_digits(exponent.abs() + digits.len() as f64)?;
        let mantissa: Integer = format!("{whole}{fraction}").parse().unwrap_or_default();
        Ok((Rational::from(10).pow(exponent as i32 - fraction.len() as i32) * mantissa).into())
    }

    pub fn product(&self, mut factors: Vec<Term>, span: &Span) -> Result<Term> {
        if factors.len() == 1 {
            return Ok(factors.remove(0));
        }
        let constants: Vec<&Constant> = factors.iter().filter_map(Term::as_constant).collect();
        let mut value = Scalar::one();
        for constant in &constants {
            Limits::check_monomials(value.term_count() as f64 * constant.value.term_count() as f64)?;
            value = &value * &constant.value;
            self.limits.check_power(&value, 1.0)?;
        }
        if constants.len() == factors.len() {
            return Ok(folded(value, Formula::product(constants.iter().map(|c| c.shown.clone())), span));
        }
        let zero = constants.iter().any(|c| c.shown.is(0));
        Ok(if zero { Term::number(0, span) } else { Term::new(TermKind::Product(factors), span) })
    }

    pub fn power(&self, base: Term, exponent: Term, span: &Span) -> Result<Term> {
        let is_fixed = |n: &&Constant| base.as_constant().is_some() || !n.value.varies_in_space();
        let Some(n) = exponent.as_constant().filter(is_fixed).cloned() else {
            let logarithm = self.call(Elementary::Log, base, span)?;
            return self.call(Elementary::Exp, self.product(vec![exponent, logarithm], span)?, span);
        };
        let size = n.value.monomials().map(|(_, c)| c.to_f64().abs()).fold(0.0, f64::max);
        let Some(x) = base.as_constant() else {
            self.limits.check_exponent(size)?;
            return Ok(if n.value.is_zero() {
                Term::number(1, span)
            } else {
                Term::new(TermKind::Power(base, n), span)
            });
        };
        self.limits.check_power(&x.value, size.min(f64::MAX))?;
        let value = x.value.raised(&n.value).ok_or_else(|| match x.value.vanishes() {
            true => Diagnostic::model("division by zero").at(&base.span).help("with the values given, this is 0"),
            false => Diagnostic::model(
                "a fractional power of a negative number is not real, and complex numbers are not supported",
            )
            .help("check the sign of the base"),
        })?;
        Ok(folded(value, power_formula(x.shown.clone(), &n.shown), span))
    }

    /// Gamma takes constants only, which is for the caller to see to.
    pub fn call(&self, function: Elementary, argument: Term, span: &Span) -> Result<Term> {
        let name = function.name();
        match (function, argument.as_constant()) {
            (Elementary::Sqrt, _) => self.power(argument, Term::number(Scalar::ratio(1, 2), span), span),

            (_, None) => Ok(Term::new(TermKind::Call(function, argument), span)),
            (_, Some(x)) => {
                if function == Elementary::Gamma && x.value.varies_in_space() {
                    return Err(Diagnostic::unsupported("Gamma takes only constants, and no space variable"));
                }
                if function == Elementary::Gamma {
                    self.limits.check_exponent(x.value.constant_term().to_f64() / 10.0)?;
                }
                let undefined = || Diagnostic::model(format!("{name}({}) has no finite real value", x.value));
                let value =
                    x.value.apply(function).ok_or_else(|| undefined().help("check the values of the parameters"))?;
                Ok(folded(value, x.shown.clone().apply(function), span))
            }
        }
    }
}
