//! Elementary functions of a ball.

use std::cell::RefCell;
use std::cmp::Ordering;

use rug::Float;
use rug::float::{Constant, Round};
use rustc_hash::FxHashMap;

use super::{Ball, Magnitude};
use crate::atom::Kind;
use crate::{Atom, Coefficient, Elementary, Number, Precision, Scalar};

thread_local! {
    /// A series uses a few atoms such as Γ(3/4) over and over, and Γ is slow at high precision.
    static ATOMS: RefCell<FxHashMap<(Atom, Precision), Ball>> = RefCell::default();
}

const MAX_CACHED_ATOMS: usize = 4096;

impl Ball {
    pub(crate) fn of_atom(atom: &Atom, precision: Precision) -> Self {
        let key = (atom.clone(), precision);
        if let Some(known) = ATOMS.with_borrow(|cache| cache.get(&key).cloned()) {
            return known;
        }
        let value = match &*atom.0 {
            Kind::Symbol { .. } => None,
            Kind::Pi => Some(Self::rounded(precision.0, Constant::Pi, Magnitude::ZERO)),
            Kind::Root { base, degree } => base.enclose(precision).power(&Scalar::ratio(1, (*degree).into())),
            Kind::Power { base, exponent } => base.enclose(precision).power(exponent),
            Kind::Call(function, x) => x.enclose(precision).apply(*function),
        };
        let value = value.unwrap_or_else(|| Self::indeterminate(precision.0));
        ATOMS.with_borrow_mut(|cache| {
            if cache.len() >= MAX_CACHED_ATOMS {
                cache.clear();
            }
            cache.insert(key, value.clone());
        });
        value
    }

    /// f(self) for an increasing f, from its values at the two ends.
    fn increasing(&self, f: fn(&mut Float, Round) -> Ordering) -> Self {
        let (mut low, mut high) = self.ends();
        f(&mut low, Round::Down);
        f(&mut high, Round::Up);
        let width = Float::with_val_round(53, &high - &low, Round::Up).0;
        Self { radius: Magnitude::of(&width), midpoint: low }
    }

    /// |ψ(x)| ≤ 1/x + x + 1 for x > 0 bounds the slope of log Γ. A negative argument is shifted by Γ(x) = Γ(x + 1)/x.
    fn gamma(&self) -> Option<Self> {
        let (low, high) = self.ends();
        if low <= 0 {
            let shift = (-low).ceil().to_u32_saturating().filter(|&n| n < 10_000)? + 1;
            let at = |k: u32| self.plus(&Self::lift(&k.into(), self.precision()));
            return (0..shift).try_fold(at(shift).gamma()?, |value, k| Some(value.times(&at(k).reciprocal()?)));
        }
        let spread = self.radius * Magnitude::of(&(low.recip() + high + 2));
        let value = Self::rounded(self.midpoint.prec(), self.midpoint.gamma_ref(), Magnitude::ZERO);
        // exp(s) - 1 ≤ 2s for s ≤ 1.
        let radius = value.radius + (Magnitude::of(&value.midpoint) + value.radius) * (spread + spread);
        (spread.log2() < -1.0).then_some(Self { radius, ..value })
    }
}

impl Number for Ball {
    fn precision(&self) -> Precision {
        Precision(self.midpoint.prec())
    }

    fn reciprocal(&self) -> Option<Self> {
        Some(self.inverse()).filter(Self::is_finite)
    }

    fn power(&self, exponent: &Scalar) -> Option<Self> {
        match exponent.as_integer() {
            Some(n) => Some(self.powi(n)).filter(Self::is_finite),
            None if self.is_zero() => (exponent.constant_sign()? == Ordering::Greater).then(Self::zero),
            None => self.apply(Elementary::Log)?.scaled(exponent).apply(Elementary::Exp),
        }
    }

    fn apply(&self, function: Elementary) -> Option<Self> {
        use Elementary::*;
        if !self.is_finite() {
            return None;
        }
        let bits = self.midpoint.prec();
        // Reducing a huge angle takes as many bits as it has.
        let angle = || self.midpoint.get_exp().is_none_or(|exponent| exponent < 1 << 20).then_some(&self.midpoint);
        let value = match function {
            Sqrt => self.increasing(Float::sqrt_round),
            Exp => self.increasing(Float::exp_round),
            Log => self.increasing(Float::ln_round),
            Sinh => self.increasing(Float::sinh_round),
            Tanh => self.increasing(Float::tanh_round),
            Atan => self.increasing(Float::atan_round),
            Sin => Self::rounded(bits, angle()?.sin_ref(), self.radius),
            Cos => Self::rounded(bits, angle()?.cos_ref(), self.radius),
            Tan => self.apply(Sin)?.times(&self.apply(Cos)?.reciprocal()?),
            Cosh => {
                let exp = self.apply(Exp)?;
                exp.plus(&exp.reciprocal()?).scaled(&Scalar::ratio(1, 2))
            }
            Gamma => self.gamma()?,
        };
        Some(value).filter(Self::is_finite)
    }
}
