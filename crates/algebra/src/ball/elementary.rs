//! Elementary functions of a ball.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use homotopia_notation::elementary::{Enclosure, Rounded};
use homotopia_notation::with_room;
use rug::Float;
use rug::float::{Constant, Round};
use rustc_hash::FxHashMap;

use super::{Ball, Magnitude, rounding_error};
use crate::atom::Kind;
use crate::rule::evaluate;
use crate::{Atom, Coefficient, Elementary, Number, Precision, Scalar};

thread_local! {
    /// A series uses a few atoms such as Γ(3/4) over and over, and Γ is slow at high precision.
    static ATOMS: RefCell<FxHashMap<(Atom, Precision), Ball>> = RefCell::default();
}

const MAX_CACHED_ATOMS: usize = 4096;

/// p and q of an exponent p/q for which a root and its power are quicker than a logarithm and an exponential.
fn as_small_ratio(exponent: &rug::Rational) -> Option<(i32, u32)> {
    Some((exponent.numer().to_i8()?.into(), exponent.denom().to_u32().filter(|&q| q <= 20)?))
}

impl Ball {
    pub(crate) fn of_atom(atom: &Atom, precision: Precision) -> Self {
        let key = (atom.clone(), precision);
        if let Some(known) = ATOMS.with_borrow(|cache| cache.get(&key).cloned()) {
            return known;
        }
        let value = Self::of_atom_at(atom, &BTreeMap::new(), precision);
        ATOMS.with_borrow_mut(|cache| {
            if cache.len() >= MAX_CACHED_ATOMS {
                cache.clear();
            }
            cache.insert(key, value.clone());
        });
        value
    }

    /// The value of `atom` where its symbols have these `values`.
    pub(crate) fn of_atom_at(atom: &Atom, values: &BTreeMap<Atom, Self>, precision: Precision) -> Self {
        let of = |x: &Scalar| with_room(|| x.enclose_at(values, precision));
        let value = match &*atom.0 {
            Kind::Symbol { .. } | Kind::Coordinate(_) | Kind::Arbitrary { .. } => values.get(atom).cloned(),
            Kind::Pi => Some(Self::rounded(precision.0, Constant::Pi, Magnitude::ZERO)),
            Kind::Root { base, degree } => of(base).power(&Scalar::ratio(1, (*degree).into())),
            Kind::Power { base, exponent } if exponent.is_constant() => of(base).power(exponent),
            Kind::Power { base, exponent } => {
                of(base).apply(Elementary::Log).and_then(|log| log.times(&of(exponent)).apply(Elementary::Exp))
            }
            Kind::Call(function, x) | Kind::Generator(function, x) => of(x).apply(*function),
        };
        value.unwrap_or_else(|| Self::indeterminate(precision.0))
    }

    /// The values of a monotonic f, which is least at `low` and greatest at `high`.
    fn between(f: Rounded, mut low: Float, mut high: Float) -> Self {
        f(&mut low, Round::Down);
        f(&mut high, Round::Up);
        let width = Float::with_val_round(53, &high - &low, Round::Up).0;
        Self { radius: Magnitude::of(&width), midpoint: low }
    }

    /// f(self) for a periodic f with |f'| ≤ 1.
    fn periodic(&self, f: Rounded) -> Option<Self> {
        // Reducing a huge angle takes as many bits as it has.
        if self.midpoint.get_exp().is_some_and(|exponent| exponent >= 1 << 20) {
            return None;
        }
        let mut midpoint = self.midpoint.clone();
        let direction = f(&mut midpoint, Round::Nearest);
        Some(Self { radius: self.radius + rounding_error(&midpoint, direction), midpoint })
    }

    /// The root of a positive ball. It changes by no greater a share than its argument does.
    fn root(&self, degree: u32) -> Option<Self> {
        (self.is_finite() && self.sign()? == Ordering::Greater).then_some(())?;
        let root = Self::rounded(self.midpoint.prec(), self.midpoint.root_ref(degree), Magnitude::ZERO);
        let share = self.radius * Magnitude::of(&Float::with_val_round(53, self.midpoint.recip_ref(), Round::Up).0);
        Some(Self { radius: root.radius + (Magnitude::of(&root.midpoint) + root.radius) * share, ..root })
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
            None => match exponent.as_rational().and_then(as_small_ratio) {
                Some((p, q)) => Some(self.root(q)?.powi(p)).filter(Self::is_finite),
                None => self.apply(Elementary::Log)?.scaled(exponent).apply(Elementary::Exp),
            },
        }
    }

    fn apply(&self, function: Elementary) -> Option<Self> {
        if !self.is_finite() {
            return None;
        }
        let value = match function.record().enclosure {
            Enclosure::Increasing(f) => {
                let (left, right) = self.ends();
                Self::between(f, left, right)
            }
            Enclosure::Decreasing(f) => {
                let (left, right) = self.ends();
                Self::between(f, right, left)
            }
            Enclosure::Periodic(f) => self.periodic(f)?,
            Enclosure::Identity(rule) => evaluate(&rule, self)?,
            Enclosure::Gamma => self.gamma()?,
        };
        Some(value).filter(Self::is_finite)
    }
}
