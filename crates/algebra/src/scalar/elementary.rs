//! Elementary functions of a scalar: an exact value where one is known, else an atom.

use std::cmp::Ordering;

use rug::Rational;

use super::Scalar;
use crate::atom::Kind;
use crate::{Atom, Elementary, Number, Precision};

fn opaque(function: Elementary, x: Scalar) -> Scalar {
    Atom::new(Kind::Call(function, x)).into()
}

impl Scalar {
    /// The argument, if this is function(argument).
    fn argument_of(&self, function: Elementary) -> Option<&Self> {
        let atom = self.numerator().atoms().first()?;
        match &*atom.0 {
            Kind::Call(f, x) if *f == function && *self == atom.clone().into() => Some(x),
            _ => None,
        }
    }

    /// exp(Σ k u) = Π exp(u)^k, so that products of exponentials have one form.
    fn exp(&self) -> Option<Self> {
        self.summands().into_iter().try_fold(Self::one(), |product, term| {
            let (unit, k) = term.without_multiplier();
            let base = unit.argument_of(Elementary::Log).cloned().unwrap_or_else(|| opaque(Elementary::Exp, unit));
            Some(&product * &base.powi(k)?)
        })
    }

    fn log(&self) -> Option<Self> {
        match self.argument_of(Elementary::Exp) {
            Some(x) => Some(x.clone()),
            None if self.is(1) => Some(Self::default()),
            None if self.is_constant() && self.constant_sign() != Some(Ordering::Greater) => None,
            None => Some(opaque(Elementary::Log, self.clone())),
        }
    }

    /// sin(self + quarter_turns π/2), where that is a multiple of π/6 or π/4.
    fn known_sine(&self, quarter_turns: i32) -> Option<Self> {
        let turns = (self * &Self::pi().recip()?).as_rational()?.clone();
        let twelfths: Rational = turns * 12 + 6 * quarter_turns;
        let n = twelfths.is_integer().then(|| twelfths.numer().mod_u(24))?;
        let square = [Some(0), None, Some(1), Some(2), Some(3), None, Some(4)][(n % 12).min(12 - n % 12) as usize]?;
        let value = Self::ratio(square, 4).raised(&Self::ratio(1, 2))?;
        Some(if n > 12 { -&value } else { value })
    }

    /// An odd or even function, with the sign taken out of its argument.
    fn by_parity(&self, function: Elementary, odd: bool) -> Self {
        match (self.number.cmp0(), odd) {
            (Ordering::Equal, _) => Self::from(i32::from(!odd)),
            (Ordering::Less, true) => -&opaque(function, -self),
            (Ordering::Less, false) => opaque(function, -self),
            (Ordering::Greater, _) => opaque(function, self.clone()),
        }
    }
}

impl Number for Scalar {
    fn precision(&self) -> Precision {
        Precision::EXACT
    }

    fn reciprocal(&self) -> Option<Self> {
        self.recip()
    }

    fn power(&self, exponent: &Scalar) -> Option<Self> {
        self.raised(exponent)
    }

    fn apply(&self, function: Elementary) -> Option<Self> {
        use Elementary::*;
        Some(match function {
            Sqrt => self.raised(&Self::ratio(1, 2))?,
            Exp => self.exp()?,
            Log => self.log()?,
            Sin => self.known_sine(0).unwrap_or_else(|| self.by_parity(Sin, true)),
            Cos => self.known_sine(1).unwrap_or_else(|| self.by_parity(Cos, false)),
            Tan => match (self.known_sine(0), self.known_sine(1)) {
                (Some(sine), Some(cosine)) => sine.over(&cosine)?,
                _ => self.by_parity(Tan, true),
            },
            Atan if self.is(1) || self.is(-1) => &(self * &Self::pi()) * &Self::ratio(1, 4),
            Sinh | Tanh | Atan => self.by_parity(function, true),
            Cosh => self.by_parity(Cosh, false),
            Gamma => self.gamma()?,
        })
    }
}
