//! Elementary functions of a scalar: an exact value where one is known, else an atom.

use std::cmp::Ordering;

use homotopia_notation::elementary::{Domain, Exact, Parity, Rule};
use rug::Rational;

use super::Scalar;
use crate::atom::Kind;
use crate::rule::evaluate;
use crate::{Atom, Elementary, Number, Precision};

fn opaque(function: Elementary, x: Scalar) -> Scalar {
    use Elementary::*;
    let generator = |function| Scalar::from(Atom::new(Kind::Generator(function, x.clone())));
    let quotient = |above, below| generator(above).over(&generator(below)).expect("an atom is not zero");
    match function {
        Exp | Sin | Cos | Sinh | Cosh if x.varies_in_space() => generator(function),
        Tan if x.varies_in_space() => quotient(Sin, Cos),
        Tanh if x.varies_in_space() => quotient(Sinh, Cosh),
        _ => Atom::new(Kind::Call(function, x)).into(),
    }
}

impl Scalar {
    /// The argument, if this is function(argument).
    fn argument_of(&self, function: Elementary) -> Option<&Self> {
        let atom = self.numerator().atoms().first()?;
        atom.as_call().filter(|(f, _)| *f == function && *self == atom.clone().into()).map(|(_, x)| x)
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

    /// Whether this is a symbolic value, or a constant that is shown to lie in `domain`.
    fn may_lie_in(&self, domain: Domain) -> bool {
        let is_not_negative = |x: Self| x.constant_sign().is_some_and(Ordering::is_ge);
        match domain {
            Domain::Implied => true,
            Domain::Between(low, high) => {
                !self.is_constant()
                    || is_not_negative(self - &Self::from(low)) && is_not_negative(&Self::from(high) - self)
            }
        }
    }

    /// function(self), with the sign taken out of the argument: one of the `values` if it is listed, else an atom.
    fn by_parity(&self, function: Elementary, values: &[(Rule, Rule)]) -> Option<Self> {
        let look_up = |x: Self| match values.iter().find(|(argument, _)| evaluate(argument, &x).as_ref() == Some(&x)) {
            Some((_, value)) => evaluate(value, &x),
            None => Some(opaque(function, x)),
        };
        match (self.number.cmp0(), function.record().parity) {
            (Ordering::Equal, Parity::Odd) => Some(Self::default()),
            (Ordering::Less, Parity::Even) => look_up(-self),
            (Ordering::Less, Parity::Odd) => Some(-&look_up(-self)?),
            (Ordering::Less, Parity::Complement(total)) => Some(&evaluate(&total, self)? - &look_up(-self)?),
            (Ordering::Equal | Ordering::Greater, _) | (_, Parity::Neither) => look_up(self.clone()),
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
        let record = function.record();
        if !self.may_lie_in(record.domain) {
            return None;
        }
        match record.exact {
            Exact::Values(values) => self.by_parity(function, values),
            Exact::Sine { quarter_turns } => self.known_sine(quarter_turns).or_else(|| self.by_parity(function, &[])),
            Exact::Tangent => match (self.known_sine(0), self.known_sine(1)) {
                (Some(sine), Some(cosine)) => sine.over(&cosine),
                _ => self.by_parity(function, &[]),
            },
            Exact::SquareRoot => self.raised(&Self::ratio(1, 2)),
            Exact::Exponential => self.exp(),
            Exact::Logarithm => self.log(),
            Exact::Gamma => self.gamma(),
        }
    }
}
