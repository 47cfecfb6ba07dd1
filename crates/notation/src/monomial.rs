//! Writes one monomial from parts that are already written. A long series has millions of them.

use rug::Rational;

use crate::{Decimal, Dialect, Formula, Notation, latex};

/// The number in front of a monomial, without its sign.
#[derive(Clone, Debug)]
pub enum Magnitude {
    /// A fraction in lowest terms.
    Exact(Rational),
    /// A rounded value.
    Rounded(Decimal),
}

impl Magnitude {
    pub(crate) fn of(number: &Rational) -> Self {
        Self::Exact(number.clone().abs())
    }
}

/// A written power of something, above or below the fraction bar.
#[derive(Clone, Debug)]
pub struct Factor {
    text: String,
    below: bool,
}

impl Notation {
    /// `base^exponent` as a factor of monomials.
    pub fn factor(&self, base: &Formula, exponent: i32) -> Factor {
        let power = base.clone().pow(Formula::integer(i64::from(exponent).abs()));
        Factor { text: self.write_factor(&power), below: exponent < 0 }
    }

    pub(crate) fn magnitude(&self, magnitude: &Magnitude) -> String {
        match magnitude {
            Magnitude::Rounded(decimal) => self.decimal(decimal),
            // A huge numerator over a huge denominator would be Inf/Inf.
            Magnitude::Exact(n)
                if self.dialect == Dialect::Matlab
                    && n.numer().significant_bits().max(n.denom().significant_bits()) > 53 =>
            {
                Decimal::of_rational(n, 17).to_string()
            }
            Magnitude::Exact(n) if n.is_integer() => self.integer(n.numer()),
            Magnitude::Exact(n) => self.fraction(&self.integer(n.numer()), &self.integer(n.denom())),
        }
    }

    fn fraction(&self, above: &str, below: &str) -> String {
        match self.dialect {
            Dialect::Latex => latex::fraction(above, below),
            Dialect::Sympy => format!("sp.Rational({above}, {below})"),
            _ => [above, "/", below].concat(),
        }
    }

    /// Appends `magnitude` times `factors` to `out`.
    pub fn monomial(&self, out: &mut String, magnitude: &Magnitude, factors: &[&Factor]) {
        let side = |below: bool| factors.iter().filter(move |f| f.below == below).map(|f| f.text.as_str());
        let below = side(true).count();
        if let (Dialect::Latex, Magnitude::Exact(n), 1..) = (self.dialect, magnitude, below) {
            let joined = |number: &rug::Integer, below: bool| {
                let number = (*number != 1 || side(below).next().is_none()).then(|| self.integer(number));
                number.into_iter().chain(side(below).map(str::to_owned)).collect::<Vec<_>>().join(" \\, ")
            };
            return out.push_str(&self.fraction(&joined(n.numer(), false), &joined(n.denom(), true)));
        }
        let start = out.len();
        if below == factors.len() || !matches!(magnitude, Magnitude::Exact(n) if *n == 1) {
            out.push_str(&self.magnitude(magnitude));
        }
        for text in side(false) {
            if out.len() > start {
                out.push_str(self.times());
            }
            out.push_str(text);
        }
        if below > 0 {
            let joined = side(true).flat_map(|text| [self.times(), text]).skip(1);
            if self.dialect == Dialect::Latex {
                let above = out.split_off(start);
                out.push_str(&self.fraction(&above, &joined.collect::<String>()));
            } else {
                let (open, close) = if below > 1 { ("(", ")") } else { ("", "") };
                out.extend([self.over(), open].into_iter().chain(joined).chain([close]));
            }
        }
    }
}
