//! Derivatives and integrals, of integer and fractional order, and rescaling of the variable.

use std::cmp::Ordering;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Basis, Function, Outside, Wave};
use crate::{Coefficient, Scalar};

impl<C: Coefficient> Function<C> {
    /// The n-th derivative.
    pub fn derivative(&self, n: u32) -> Self {
        if n == 0 { self.clone() } else { (1..n).fold(self.first_derivative(), |f, _| f.first_derivative()) }
    }

    /// The n-th derivative at `point`. At zero the powers above n have no share in it, and are not differentiated.
    pub fn derivative_at(&self, n: u32, point: &Scalar) -> Result<C, Outside> {
        if !point.is_zero() {
            return self.derivative(n).at(point);
        }
        let vanishes = |basis: &Basis| basis.power.as_rational().is_some_and(|a| *a > n);
        self.without(vanishes).derivative(n).at(point)
    }

    /// The limit of the n-th derivative at infinity. The decaying exponentials are not differentiated.
    pub fn derivative_limit(&self, n: u32) -> Result<C, Outside> {
        let decays = |wave: &Wave| wave.rate.as_rational().is_some_and(|rate| rate.is_negative());
        self.without(|basis| basis.wave.as_deref().is_some_and(decays)).derivative(n).limit()
    }

    fn without(&self, unwanted: impl Fn(&Basis) -> bool) -> Self {
        Self { terms: self.terms.iter().filter(|(basis, _)| !unwanted(basis)).cloned().collect() }
    }

    /// The terms of one exponential have their derivatives among themselves, so each group is done by itself.
    fn first_derivative(&self) -> Self {
        let groups = self.terms.par_chunk_by(|a, b| a.0.wave == b.0.wave);
        Self::sum(groups.map(Self::differentiate_terms).collect::<Vec<_>>())
    }

    fn differentiate_terms(group: &[(Basis, C)]) -> Self {
        let mut terms = Vec::new();
        for (basis, c) in group {
            let Basis { wave, power } = basis;
            if !power.is_zero() {
                terms.push((Basis { wave: wave.clone(), power: power - &Scalar::one() }, c.scaled(power)));
            }
            let Some(wave) = wave else { continue };
            if !wave.rate.is_zero() {
                terms.push((basis.clone(), c.scaled(&wave.rate)));
            }
            if !wave.frequency.is_zero() {
                let turned = Some(Arc::new(Wave { sine: !wave.sine, ..Wave::clone(wave) }));
                let factor = if wave.sine { wave.frequency.clone() } else { -&wave.frequency };
                terms.push((Basis { wave: turned, power: power.clone() }, c.scaled(&factor)));
            }
        }
        terms.into_iter().collect()
    }

    /// Maps each t^a to factor(a) t^(a + rise). A wave, or a power with no factor, is returned as the error.
    pub fn map_powers(&self, rise: &Scalar, factor: impl Fn(&Scalar) -> Option<Scalar>) -> Result<Self, Basis> {
        let term = |(basis, c): &(Basis, C)| {
            let factor = basis.wave.is_none().then(|| factor(&basis.power)).flatten().ok_or_else(|| basis.clone())?;
            Ok((Basis::monomial(&basis.power + rise), c.scaled(&factor)))
        };
        self.terms.iter().map(term).collect()
    }

    /// The Caputo derivative of an `order` in (n - 1, n]: t^a gives Γ(a + 1)/Γ(a + 1 - order) t^(a - order),
    /// except that 1, t, ..., t^(n-1) give 0.
    pub fn caputo(&self, order: &Scalar, n: u32) -> Result<Self, Outside> {
        let factor = |a: &Scalar| {
            let next = a + &Scalar::one();
            match a.as_natural() {
                Some(k) if k < n => Some(Scalar::default()),
                _ if (&next - &n.into()).generic_sign() == Some(Ordering::Less) => None,
                _ => next.gamma_ratio(&(&next - order)),
            }
        };
        self.map_powers(&-order, factor).map_err(Outside::Caputo)
    }

    /// The right inverse of [`Self::caputo`], which is the Riemann-Liouville integral:
    /// t^a gives Γ(a + 1)/Γ(a + 1 + order) t^(a + order), for a + order > n - 1.
    pub fn fractional_integral(&self, order: &Scalar, n: u32) -> Result<Self, Outside> {
        let factor = |a: &Scalar| {
            let next = a + &Scalar::one();
            let raised = &next + order;
            let too_singular = (&raised - &n.into()).generic_sign().is_some_and(Ordering::is_le);
            if too_singular { None } else { next.gamma_ratio(&raised) }
        };
        self.map_powers(order, factor).map_err(Outside::Integral)
    }

    /// The function with each wave replaced by the first `count` terms of its Taylor series.
    pub fn with_waves_expanded(&self, count: u32) -> Self {
        let mut terms = Vec::new();
        for (Basis { wave, power }, c) in &self.terms {
            let Wave { rate, frequency, sine } = wave.as_deref().cloned().unwrap_or_default();
            // The real and the imaginary part of (σ + iω)^k/k!.
            let (mut re, mut im) = (Scalar::one(), Scalar::default());
            for k in 0..if wave.is_some() { count } else { 1 } {
                terms.push((Basis::monomial(power + &k.into()), c.scaled(if sine { &im } else { &re })));
                let share = Scalar::ratio(1, i64::from(k) + 1);
                let (a, b) = (&rate * &share, &frequency * &share);
                (re, im) = (&(&re * &a) - &(&im * &b), &(&re * &b) + &(&im * &a));
            }
        }
        terms.into_iter().collect()
    }

    /// f(t + offset). Unless the offset is zero, f must be a polynomial, and any other term is returned as the error.
    pub fn shifted(&self, offset: &Scalar) -> Result<Self, Basis> {
        if offset.is_zero() {
            return Ok(self.clone());
        }
        let mut terms = Vec::new();
        for (basis, c) in &self.terms {
            let n = basis.power.as_natural().filter(|_| basis.wave.is_none()).ok_or_else(|| basis.clone())?;
            let mut weight = Scalar::one();
            for k in (0..=n).rev() {
                terms.push((Basis::monomial(k.into()), c.scaled(&weight)));
                weight = &(&weight * offset) * &Scalar::ratio(k.into(), (n - k + 1).into());
            }
        }
        Ok(terms.into_iter().collect())
    }

    /// f(ratio t).
    pub fn rescaled(&self, ratio: &Scalar) -> Result<Self, Outside> {
        let mut terms = Vec::new();
        for (basis, c) in &self.terms {
            let factor = ratio.raised(&basis.power).ok_or_else(|| Outside::Value(basis.clone()))?;
            let Wave { rate, frequency, sine } = basis.wave.as_deref().cloned().unwrap_or_default();
            if let Some((wave, sign)) = Wave::standard(&rate * ratio, &frequency * ratio, sine) {
                terms.push((Basis { wave, power: basis.power.clone() }, c.scaled(&(&factor * &sign.into()))));
            }
        }
        Ok(terms.into_iter().collect())
    }
}
