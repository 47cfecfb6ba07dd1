//! The equations of a Taylor series, in which each t^p D^β u is one series in t: a slot.
//!
//! A slot's coefficient of a degree is a multiple of one coefficient of u, so the rest of an equation is free of t.

use homotopia_algebra::Scalar;
use homotopia_model::{Integration, Kernel, Operand, Order, Term, TermKind};
use homotopia_syntax::{Diagnostic, Result, Span};

/// t^power times an operand, or times 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slot {
    pub operand: Option<Operand>,
    pub power: Scalar,
}

impl Slot {
    /// How far the degree of a term of the unknown lies above that of its share in the slot.
    pub fn drop(&self) -> Scalar {
        &self.operand.as_ref().map(|u| u.order.value.clone()).unwrap_or_default() - &self.power
    }
}

/// Writes equations in slots. Slot k stands in them as the unknown function k.
pub(super) struct Slotter<'a> {
    pub start: &'a Scalar,
    pub slots: Vec<Slot>,
    /// The equations. Each integral adds one, with an unknown of its own.
    pub equations: Vec<Term>,
}

/// `term` as t^p times the rest. Of a sum only one in t alone is taken apart, and of the rest only a product.
fn without_power(term: &Term) -> (Scalar, Vec<Term>) {
    let whole = || (Scalar::default(), vec![term.clone()]);
    match term.kind() {
        TermKind::Variable => (Scalar::one(), Vec::new()),
        TermKind::Product(factors) => factors
            .iter()
            .map(without_power)
            .fold(Default::default(), |(p, all), (q, own)| (&p + &q, [all, own].concat())),
        TermKind::Power(base, exponent) => {
            let (p, factors) = without_power(base);
            if p.is_zero() {
                return whole();
            }
            let raised = |factor: Term| Term::new(TermKind::Power(factor, exponent.clone()), &term.span);
            (&p * &exponent.value, factors.into_iter().map(raised).collect())
        }
        TermKind::Sum(terms) if terms.len() == 1 => without_power(&terms[0]),
        TermKind::Sum(_) => {
            let Some(powers) = term.powers() else { return whole() };
            let lowest = powers.keys().next().copied().unwrap_or(0);
            let lowered = powers.into_iter().map(|(n, c)| (Scalar::ratio(n - lowest, 1), c));
            if lowest == 0 { whole() } else { (Scalar::ratio(lowest, 1), vec![Term::of_powers(lowered, &term.span)]) }
        }
        _ => whole(),
    }
}

/// The power of t that `term` must be multiplied by, for no negative one to be left in its sums and products.
fn deficit(term: &Term) -> Scalar {
    let larger = |a: Scalar, b: Scalar| if b.estimate() > a.estimate() { b } else { a };
    if let TermKind::Sum(terms) = term.kind() {
        return terms.iter().map(deficit).fold(Scalar::default(), larger);
    }
    let (power, factors) = without_power(term);
    let of_sums = factors.iter().filter(|factor| matches!(factor.kind(), TermKind::Sum(_))).map(deficit);
    larger(Scalar::default(), of_sums.fold(-&power, |sum, own| &sum + &own))
}

impl Slotter<'_> {
    /// The k-th equation in slots, multiplied by the power of t that clears its denominators.
    pub fn slotted(&mut self, k: usize) -> Result<Term> {
        let equation = self.equations[k].clone();
        let equation = if self.start.is_zero() { equation } else { equation.shifted(self.start) };
        self.times_power(&equation, &deficit(&equation))
    }

    fn slot(&mut self, operand: Option<Operand>, power: &Scalar, span: &Span) -> Result<Term> {
        if power.estimate() < 0.0 {
            return Err(Diagnostic::unsupported("there is no Taylor series, since this is singular at the start")
                .at(span)
                .help("start beside that point"));
        }
        let slot = Slot { operand, power: power.clone() };
        let place = self.slots.iter().position(|known| *known == slot).unwrap_or_else(|| {
            self.slots.push(slot);
            self.slots.len() - 1
        });
        Ok(Term::new(TermKind::Operand(Operand::derivative(place, 0)), span))
    }

    /// t^power times `term`, in slots.
    fn times_power(&mut self, term: &Term, power: &Scalar) -> Result<Term> {
        let (span, zero) = (&term.span, &Scalar::default());
        let kind = match term.kind() {
            TermKind::Operand(u) if u.ratio.is(1) || self.start.is_zero() => {
                return self.slot(Some(u.clone()), power, span);
            }
            TermKind::Operand(_) => {
                return Err(
                    Diagnostic::unsupported("a Taylor series with a proportional delay must start at 0").at(span)
                );
            }
            TermKind::Integral(integrand, kernel) => return self.integral(integrand, kernel, power, span),
            TermKind::Sum(terms) => {
                TermKind::Sum(terms.iter().map(|x| self.times_power(x, power)).collect::<Result<_>>()?)
            }
            TermKind::Product(_) | TermKind::Variable => return self.product(term, power),
            _ if !power.is_zero() || !without_power(term).0.is_zero() => return self.product(term, power),
            TermKind::Power(base, exponent) => TermKind::Power(self.times_power(base, zero)?, exponent.clone()),
            TermKind::Call(function, x) => TermKind::Call(*function, self.times_power(x, zero)?),
            _ => return Ok(term.clone()),
        };
        Ok(Term::new(kind, span))
    }

    /// The power of t in a product goes to the factor with the highest derivative, whose degree it raises.
    fn product(&mut self, term: &Term, power: &Scalar) -> Result<Term> {
        let (own, factors) = without_power(term);
        let takes_power = |factor: &Term| matches!(factor.kind(), TermKind::Operand(_) | TermKind::Sum(_));
        let rank = |factor: &Term| factor.operands().iter().map(|u| u.order.ceiling).max();
        let taker = (0..factors.len()).filter(|&k| takes_power(&factors[k]) && rank(&factors[k]).is_some());
        let taker = taker.max_by_key(|&k| rank(&factors[k]));
        let shares: Vec<Scalar> =
            factors.iter().map(|x| if takes_power(x) { deficit(x) } else { Scalar::default() }).collect();
        let left = shares.iter().fold(power + &own, |left, share| &left - share);
        let mut slotted = Vec::new();
        if taker.is_none() && !left.is_zero() {
            slotted.push(self.slot(None, &left, &term.span)?);
        }
        for (k, (factor, share)) in factors.iter().zip(shares).enumerate() {
            slotted.push(self.times_power(factor, &if taker == Some(k) { &share + &left } else { share })?);
        }
        Ok(Term::new(TermKind::Product(slotted), &term.span))
    }

    /// w = ∫ (t - s)^(α-1) g ds is the unknown of D^α w = Γ(α) g that starts from 0.
    fn integral(&mut self, integrand: &Term, kernel: &Kernel, power: &Scalar, span: &Span) -> Result<Term> {
        if kernel.factor.is_some() {
            let separated = kernel.separated(integrand, span)?;
            let separated = if self.start.is_zero() { separated } else { separated.shifted(self.start) };
            return self.times_power(&separated, power);
        }
        let Integration { from, to, .. } = &kernel.integration;
        let (order, w) = (kernel.integration.order(), self.equations.len());
        let Some(gamma) = order.gamma().filter(|_| to.is_none() && from == self.start) else {
            return Err(Diagnostic::unsupported(
                "in a Taylor series an integral must run from the start to the variable",
            )
            .at(span)
            .help("take the series of the homotopy method"));
        };
        let derivative = Operand { order: Order { value: order, ceiling: 1 }, ..Operand::derivative(w, 0) };
        let source = TermKind::Product(vec![Term::number(-&gamma, span), integrand.clone()]);
        let sides = [TermKind::Operand(derivative), source].map(|kind| Term::new(kind, span));
        self.equations.push(Term::new(TermKind::Sum(sides.to_vec()), span));
        self.slot(Some(Operand::derivative(w, 0)), power, span)
    }
}
