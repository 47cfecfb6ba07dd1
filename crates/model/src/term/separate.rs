//! Takes an integrand apart into kernels K(t, s) and functions of the dummy s, and a kernel into products a(t) b(s).

use std::collections::BTreeSet;

use homotopia_algebra::{Elementary, Scalar};
use homotopia_syntax::{Diagnostic, Result, Span};

use super::laurent::outer_symbol;
use super::{Arithmetic, Integration, Kernel, Term, TermKind};
use crate::Limits;

/// No integrand is taken apart into more products than this.
const MAX_PRODUCTS: usize = 2000;

/// A sum of products, each as a list of its factors.
type Products = Vec<Vec<Term>>;

fn holds_outer(term: &Term) -> bool {
    term.find(&|kind| matches!(kind, TermKind::OuterVariable)).is_some()
}

fn holds_unknown(term: &Term) -> bool {
    term.find(&|kind| matches!(kind, TermKind::Operand(_) | TermKind::Value(..) | TermKind::Integral(..))).is_some()
}

fn holds_dummy(term: &Term) -> bool {
    holds_unknown(term) || term.find(&|kind| matches!(kind, TermKind::Variable)).is_some()
}

fn multiplied(a: &Products, b: &Products) -> Option<Products> {
    let pairs = a.iter().flat_map(|x| b.iter().map(move |y| [x.as_slice(), y].concat()));
    (a.len() * b.len() <= MAX_PRODUCTS).then(|| pairs.collect())
}

/// `term` multiplied out until each factor `is_whole`. `of_call` takes apart a function.
fn expanded(
    term: &Term,
    is_whole: fn(&Term) -> bool,
    of_call: &dyn Fn(Elementary, &Term) -> Option<Products>,
) -> Option<Products> {
    let of = |part: &Term| expanded(part, is_whole, of_call);
    match term.kind() {
        TermKind::Product(factors) => factors.iter().try_fold(vec![Vec::new()], |all, x| multiplied(&all, &of(x)?)),
        _ if is_whole(term) => Some(vec![vec![term.clone()]]),
        TermKind::Sum(terms) => Some(terms.iter().map(of).collect::<Option<Vec<_>>>()?.concat()),
        TermKind::Power(base, n) => match (of(base)?, n.value.as_integer()) {
            (base, Some(n @ 0..)) => (0..n).try_fold(vec![Vec::new()], |all, _| multiplied(&all, &base)),
            (mut base, Some(_)) if base.len() == 1 => {
                let raised = |x: Term| {
                    Arithmetic::default().power(x, Term::number(n.value.clone(), &term.span), &term.span).ok()
                };
                Some(vec![base.remove(0).into_iter().map(raised).collect::<Option<_>>()?])
            }
            _ => None,
        },
        TermKind::Call(function, x) => of_call(*function, x),
        _ => None,
    }
}

/// The a, and the factor c^a, of a `factor` that is (c (t - s))^a with no whole a. That of a negative whole one too.
fn power_of_distance(factor: &Term) -> Option<(Scalar, Scalar)> {
    if let TermKind::Power(base, n) = factor.kind() {
        let (exponent, scale) = power_of_distance(base)?;
        return Some((&exponent * &n.value, scale.raised(&n.value)?));
    }
    let (constant, slope) = factor.as_linear()?;
    let is_distance = !slope.is_zero() && (&constant + &(&slope * &outer_symbol().into())).is_zero();
    is_distance.then(|| (Scalar::one(), -&slope))
}

impl Arithmetic {
    /// `term` with each sum that only seems to hold the outer variable, such as t - (t - s), written without it.
    pub fn without_cancelled_outer(&self, term: &Term) -> Result<Term> {
        self.rebuilt(term, &|part| {
            let is_sum = matches!(part.kind(), TermKind::Sum(_)) && holds_outer(part);
            let (powers, mut symbols) = (is_sum.then(|| part.powers())??, BTreeSet::new());
            powers.values().for_each(|c| c.collect_symbols(&mut symbols));
            let pairs = powers.into_iter().map(|(n, c)| (Scalar::ratio(n, 1), c));
            (!symbols.contains(&outer_symbol())).then(|| Ok(Term::of_powers(pairs, &part.span)))
        })
    }

    /// `term` with the variable in place of the outer variable.
    pub fn on_diagonal(&self, term: &Term) -> Result<Term> {
        let variable = |part: &Term| Term::new(TermKind::Variable, &part.span);
        self.rebuilt(term, &|part| match part.kind() {
            TermKind::OuterVariable => Some(Ok(variable(part))),
            TermKind::Sum(_) if holds_outer(part) => {
                let powers = part.substituted(&|leaf| holds_outer(leaf).then_some(TermKind::Variable)).powers()?;
                Some(Ok(Term::of_powers(powers.into_iter().map(|(n, c)| (Scalar::ratio(n, 1), c)), &part.span)))
            }
            _ => None,
        })
    }

    /// The integral of `integrand`, which may hold the outer variable, between these `limits`.
    pub fn integral(&self, integrand: &Term, limits: &Integration, span: &Span) -> Result<Term> {
        if !holds_outer(integrand) {
            return Ok(Term::new(TermKind::Integral(integrand.clone(), limits.clone().into()), span));
        }
        let is_whole = |term: &Term| !(holds_outer(term) && holds_unknown(term));
        let products = expanded(integrand, is_whole, &|_, _| None).ok_or_else(|| {
            Diagnostic::unsupported("this integrand is no sum of kernels times functions of the dummy variable")
                .at(span)
                .help("a function of an unknown, such as sin(u(s)), cannot hold the variable too")
        })?;
        let integrals = products.into_iter().map(|factors| self.integral_of_product(factors, limits.clone(), span));
        Ok(Term::sum(integrals.collect::<Result<_>>()?, span))
    }

    /// Factors in t alone go before the integral, and those in both variables make its kernel.
    fn integral_of_product(&self, factors: Vec<Term>, mut integration: Integration, span: &Span) -> Result<Term> {
        let (mut outside, mut kernel, mut inside) = (Vec::new(), Vec::new(), Vec::new());
        let is_from_zero = integration.to.is_none() && integration.from.is_zero();
        for factor in factors {
            match power_of_distance(&factor).filter(|(a, _)| is_from_zero && a.as_natural().is_none()) {
                Some((exponent, scale)) => {
                    integration.exponent = &integration.exponent + &exponent;
                    outside.push(Term::number(scale, span));
                }
                None if !holds_dummy(&factor) => outside.push(self.on_diagonal(&factor)?),
                None if holds_outer(&factor) => kernel.push(factor),
                None => inside.push(factor),
            }
        }
        if integration.order().constant_sign().is_some_and(std::cmp::Ordering::is_le) {
            return Err(Diagnostic::model("this integral diverges, since its kernel is too singular")
                .at(span)
                .help("the power of the distance must be above -1"));
        }
        let factor = (!kernel.is_empty()).then(|| self.product(kernel, span)).transpose()?;
        let integral = TermKind::Integral(self.product(inside, span)?, Kernel { integration, factor });
        outside.push(Term::new(integral, span));
        self.product(outside, span)
    }

    /// function(a + b) by its addition theorem, where `argument` is a(t) + b(s).
    fn by_addition_theorem(&self, function: Elementary, argument: &Term) -> Option<Products> {
        use Elementary::*;
        let span = &argument.span;
        let product = |factors| self.product(factors, span).ok();
        let terms: Vec<Term> = separated(argument)?.into_iter().map(product).collect::<Option<_>>()?;
        let (outer, inner): (Vec<Term>, Vec<Term>) = terms.into_iter().partition(holds_outer);
        let (a, b) = (Term::sum(outer, span), Term::sum(inner, span));
        let pair = |sign: i32, f: Elementary, g: Elementary| {
            let calls = [self.call(f, a.clone(), span).ok()?, self.call(g, b.clone(), span).ok()?];
            Some([Term::number(sign, span)].into_iter().chain(calls).collect())
        };
        match function {
            _ if holds_dummy(&a) => None,
            Exp => Some(vec![pair(1, Exp, Exp)?]),
            Sin => Some(vec![pair(1, Sin, Cos)?, pair(1, Cos, Sin)?]),
            Cos => Some(vec![pair(1, Cos, Cos)?, pair(-1, Sin, Sin)?]),
            Sinh => Some(vec![pair(1, Sinh, Cosh)?, pair(1, Cosh, Sinh)?]),
            Cosh => Some(vec![pair(1, Cosh, Cosh)?, pair(1, Sinh, Sinh)?]),
            _ => None,
        }
    }
}

/// `kernel` as a sum of products whose factors each hold one variable.
fn separated(kernel: &Term) -> Option<Products> {
    let is_whole = |term: &Term| !(holds_outer(term) && holds_dummy(term));
    expanded(kernel, is_whole, &|function, x| Arithmetic::default().by_addition_theorem(function, x))
}

impl Default for Arithmetic {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

impl Kernel {
    /// The integral of `integrand` as Σ a(t) ∫ b(s) integrand, in which no kernel has a factor.
    pub fn separated(&self, integrand: &Term, span: &Span) -> Result<Term> {
        let products = self.factor.as_ref().map_or(Some(vec![Vec::new()]), separated).ok_or_else(|| {
            Diagnostic::unsupported(
                "a series needs a kernel that is a sum of products of functions of one variable each",
            )
            .at(span)
            .help(
                "polynomials, exp, sin and cos of t - s are such, and so is a power of t - s from 0. `solve` takes any",
            )
        })?;
        let integral = |mut factors: Vec<Term>| {
            factors.push(integrand.clone());
            Arithmetic::default().integral_of_product(factors, self.integration.clone(), span)
        };
        Ok(Term::sum(products.into_iter().map(integral).collect::<Result<_>>()?, span))
    }
}
