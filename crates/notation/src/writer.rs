//! Writes the algebraic part of a formula in each dialect.

use std::collections::{BTreeMap, BTreeSet};

use rug::Integer;

use crate::{Decimal, Elementary, Formula, Magnitude, latex, names};

/// A language that formulas are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Dialect {
    /// The model language.
    Text,
    Latex,
    Maple,
    Mathematica,
    Sympy,
    /// MATLAB and Octave, element by element in double precision.
    Matlab,
    Maxima,
}

impl Dialect {
    /// Whether a program reads it, rather than a person.
    pub fn is_code(self) -> bool {
        !matches!(self, Self::Text | Self::Latex)
    }
}

/// How tightly a written formula holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Sum,
    /// A sum sign or a Caputo derivative, which would swallow a factor after it.
    Prefix,
    Product,
    Power,
    Atom,
}

pub(crate) type Written = (String, Binding);

/// A dialect, with new names for those of a document that it reserves.
#[derive(Clone, Debug)]
pub struct Notation {
    pub(crate) dialect: Dialect,
    renames: BTreeMap<String, String>,
}

impl Notation {
    /// The notation for a document that uses `names`.
    pub fn new(dialect: Dialect, names: &BTreeSet<String>) -> Self {
        Self { dialect, renames: names::renames(dialect, names) }
    }

    /// The notation that renames nothing.
    pub fn plain(dialect: Dialect) -> Self {
        Self { dialect, renames: BTreeMap::new() }
    }

    /// The dialect.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Each reserved name, and its replacement.
    pub fn renames(&self) -> &BTreeMap<String, String> {
        &self.renames
    }

    /// `name` as the target spells it.
    pub fn name(&self, name: &str) -> String {
        match self.dialect {
            Dialect::Latex => latex::name(name, None),
            _ => self.renames.get(name).map_or(name, String::as_str).to_owned(),
        }
    }

    /// `formula` as the target writes it.
    pub fn write(&self, formula: &Formula) -> String {
        self.written(formula).0
    }

    /// `formula`, in brackets if it could not otherwise be a factor.
    pub fn write_factor(&self, formula: &Formula) -> String {
        self.bound(formula, Binding::Product)
    }

    pub(crate) fn bracket(&self, text: &str) -> String {
        match self.dialect {
            // TeX cannot break a line between \left and \right.
            Dialect::Latex if latex::is_wide(text) => format!("\\Bigl({text}\\Bigr)"),
            Dialect::Latex => format!("\\left({text}\\right)"),
            _ => format!("({text})"),
        }
    }

    pub(crate) fn bound(&self, formula: &Formula, least: Binding) -> String {
        match self.written(formula) {
            (text, binding) if binding < least => self.bracket(&text),
            (text, _) => text,
        }
    }

    /// The sign between two factors.
    pub fn times(&self) -> &'static str {
        match self.dialect {
            Dialect::Latex => " ",
            Dialect::Matlab => ".*",
            _ => "*",
        }
    }

    /// The sign of a quotient in code and text.
    pub fn over(&self) -> &'static str {
        if self.dialect == Dialect::Matlab { "./" } else { "/" }
    }

    pub(crate) fn written(&self, formula: &Formula) -> Written {
        let pick = |words: [&str; 7]| (words[self.dialect as usize].to_owned(), Binding::Atom);
        match formula {
            Formula::Number(n) if *n < 0 => self.negative(&Formula::Number(-n.clone())),
            Formula::Number(n) => {
                let whole = n.is_integer() || self.dialect == Dialect::Sympy;
                (self.magnitude(&Magnitude::of(n)), if whole { Binding::Atom } else { Binding::Product })
            }
            Formula::Decimal(d) if d.is_negative() => self.negative(&Formula::Decimal(d.clone().abs())),
            Formula::Decimal(d) => {
                (self.decimal(d), if d.parts().1.is_some() { Binding::Product } else { Binding::Atom })
            }
            Formula::Name(name) => (self.name(name), Binding::Atom),
            Formula::Pi => pick(["pi", "\\pi", "Pi", "Pi", "sp.pi", "pi", "%pi"]),
            Formula::Infinity => pick(["inf", "\\infty", "infinity", "Infinity", "sp.oo", "Inf", "inf"]),
            Formula::Negate(inner) => self.negative(inner),
            Formula::Sum(terms) => (self.sum(terms), Binding::Sum),
            Formula::Product(factors) => self.product(factors),
            Formula::Quotient(above, below) => (self.quotient(above, below), Binding::Product),
            Formula::Power(base, exponent) => (self.power(base, exponent), Binding::Power),
            Formula::Call(function, argument) => self.call(*function, argument),
            _ => self.calculus(formula),
        }
    }

    fn negative(&self, magnitude: &Formula) -> Written {
        (format!("-{}", self.bound(magnitude, Binding::Prefix)), Binding::Sum)
    }

    fn sum(&self, terms: &[Formula]) -> String {
        // Python cannot compile a chain of some thousands of `+`.
        if self.dialect == Dialect::Sympy && terms.len() > 50 {
            return format!("sp.Add({})", terms.iter().map(|term| self.write(term)).collect::<Vec<_>>().join(", "));
        }
        let mut out = String::new();
        for term in terms {
            let text = self.write(term);
            match text.strip_prefix('-') {
                _ if out.is_empty() => out = text,
                Some(rest) => out.extend([" - ", rest]),
                None => out.extend([" + ", &text]),
            }
        }
        out
    }

    fn product(&self, factors: &[Formula]) -> Written {
        let (mut out, mut binding) = (String::new(), Binding::Product);
        for (k, factor) in factors.iter().enumerate() {
            let (mut text, own) = self.written(factor);
            if own == Binding::Prefix && k + 1 == factors.len() {
                binding = own;
            } else if own < Binding::Product {
                text = self.bracket(&text);
            }
            if k > 0 {
                let digit = self.dialect == Dialect::Latex && text.starts_with(|c: char| c.is_ascii_digit());
                out.push_str(if digit { " \\cdot " } else { self.times() });
            }
            out.push_str(&text);
        }
        (out, binding)
    }

    fn quotient(&self, above: &Formula, below: &Formula) -> String {
        match self.dialect {
            Dialect::Latex => latex::fraction(&self.write(above), &self.write(below)),
            _ => [&self.bound(above, Binding::Product), self.over(), &self.bound(below, Binding::Power)].concat(),
        }
    }

    fn power(&self, base: &Formula, exponent: &Formula) -> String {
        let below = match base {
            // In Python a power of two integers can be a float.
            Formula::Number(n) if self.dialect == Dialect::Sympy && n.is_integer() => {
                format!("sp.Integer({})", self.write(base))
            }
            _ => self.bound(base, Binding::Atom),
        };
        match (self.dialect, exponent) {
            (Dialect::Latex, Formula::Number(n)) => format!("{below}^{{{n}}}"),
            (Dialect::Latex, _) => format!("{below}^{{{}}}", self.write(exponent)),
            (Dialect::Matlab, _) => format!("{below}.^{}", self.bound(exponent, Binding::Atom)),
            (Dialect::Sympy, _) => format!("{below}**{}", self.bound(exponent, Binding::Atom)),
            _ => format!("{below}^{}", self.bound(exponent, Binding::Atom)),
        }
    }

    fn call(&self, function: Elementary, argument: &Formula) -> Written {
        let (name, x) = (function.name(), self.write(argument));
        let text = match (self.dialect, function) {
            (Dialect::Latex, Elementary::Sqrt) => format!("\\sqrt{{{x}}}"),
            (Dialect::Latex, Elementary::Exp) => return (format!("\\mathrm{{e}}^{{{x}}}"), Binding::Power),
            (Dialect::Latex, Elementary::Log) => format!("\\ln{}", self.bracket(&x)),
            (Dialect::Latex, Elementary::Atan) => format!("\\arctan{}", self.bracket(&x)),
            (Dialect::Latex, _) => format!("\\{name}{}", self.bracket(&x)),
            (Dialect::Maple, Elementary::Gamma) => format!("GAMMA({x})"),
            (Dialect::Maple, Elementary::Log) => format!("ln({x})"),
            (Dialect::Maple, Elementary::Atan) => format!("arctan({x})"),
            (Dialect::Mathematica, Elementary::Atan) => format!("ArcTan[{x}]"),
            (Dialect::Mathematica, _) => format!("{}{}[{x}]", name[..1].to_uppercase(), &name[1..]),
            (Dialect::Sympy, _) => format!("sp.{}({x})", name.to_lowercase()),
            (Dialect::Matlab | Dialect::Maxima, _) => format!("{}({x})", name.to_lowercase()),
            _ => format!("{name}({x})"),
        };
        (text, Binding::Atom)
    }

    /// The digits of a non-negative integer.
    pub fn integer(&self, n: &Integer) -> String {
        match self.dialect {
            // Python refuses decimal literals of over 4,300 digits, but not hexadecimal ones.
            Dialect::Sympy if n.significant_bits() > 14_000 => format!("{n:#x}"),
            Dialect::Latex => latex::digits(&n.to_string_radix(10)),
            _ => n.to_string_radix(10),
        }
    }

    /// A decimal, which code reads at its full precision.
    pub fn decimal(&self, decimal: &Decimal) -> String {
        let (digits, exponent) = decimal.parts();
        let point = if digits.contains('.') { "" } else { "." };
        match (self.dialect, exponent) {
            (Dialect::Latex, Some(e)) => format!("{} \\times 10^{{{e}}}", latex::digits(&digits)),
            (Dialect::Latex, None) => latex::digits(&digits),
            (Dialect::Sympy, _) => format!("sp.Float(\"{decimal}\", {})", decimal.precision().max(15)),
            (Dialect::Mathematica, Some(e)) => format!("{digits}{point}*^{e}"),
            (Dialect::Mathematica | Dialect::Maple, None) => format!("{digits}{point}"),
            // Only a bigfloat keeps more digits, or a wider range, than a double.
            (Dialect::Maxima, e) if decimal.precision() > 16 || e.is_some_and(|e| e.abs() > 300) => {
                format!("{digits}b{}", e.unwrap_or(0))
            }
            (Dialect::Maxima, None) if !point.is_empty() => format!("{digits}.0"),
            _ => decimal.to_string(),
        }
    }
}
