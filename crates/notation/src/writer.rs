//! Walks a formula, and has a target write each node.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::formula::Formula;
use crate::layout::{Frame, IndexFrom, Name};
use crate::target::Target;
use crate::targets::Text;
use crate::written::{Binding, Factor, Member, Operand, Piece, Side, Written};

/// A target, with new names for those of a document that it reserves.
#[derive(Clone, Debug)]
pub struct Notation {
    target: &'static dyn Target,
    renames: BTreeMap<String, String>,
}

impl Notation {
    /// The notation for a document that uses `names`. Each new name differs from all the others.
    pub fn new(target: &'static dyn Target, names: &BTreeSet<String>) -> Self {
        let (mut taken, mut renames) = (names.clone(), BTreeMap::new());
        for name in names.iter().filter(|name| target.is_reserved(name)) {
            let (mut new, suffix) = target.substitute(name);
            while !taken.insert(new.clone()) {
                new.push_str(suffix);
            }
            renames.insert(name.clone(), new);
        }
        Self { target, renames }
    }

    /// The notation that renames nothing.
    pub fn plain(target: &'static dyn Target) -> Self {
        Self { target, renames: BTreeMap::new() }
    }

    /// The target.
    pub fn target(&self) -> &'static dyn Target {
        self.target
    }

    /// `original`, with what it is called in the document.
    pub fn name(&self, original: &str) -> Name {
        Name { original: original.to_owned(), renamed: self.renamed(original).to_owned() }
    }

    /// The same for each of `originals`.
    pub fn names(&self, originals: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Name> {
        originals.into_iter().map(|original| self.name(original.as_ref())).collect()
    }

    /// What surrounds formulas that use `symbols` without defining them. It starts with the list of new names.
    pub fn file(&self, symbols: &BTreeSet<String>) -> Frame {
        let mut frame = self.target.file(&self.names(symbols));
        if !self.renames.is_empty() {
            let renames: Vec<String> = self.renames.iter().map(|(old, new)| format!("{old} is {new}")).collect();
            let notice = format!("Renamed, since the names are reserved: {}", renames.join(", "));
            frame.open.insert_str(0, &(self.target.comment(&notice) + "\n"));
        }
        frame
    }

    /// `formula` as the target writes it.
    pub fn write(&self, formula: &Formula) -> String {
        self.written(formula).0
    }

    /// The same, in brackets if it needs them in a product.
    pub fn write_factor(&self, formula: &Formula) -> String {
        self.bound(formula, Binding::Product)
    }

    /// `left = right`, perhaps only `from` some value of an index.
    pub fn equation(&self, left: &Formula, right: &Formula, from: IndexFrom<'_>) -> String {
        self.target.equation(&self.operand(left), &self.operand(right), from)
    }

    /// `base^exponent` as a factor of monomials.
    pub fn factor(&self, base: &Formula, exponent: i32) -> Factor {
        let power = base.clone().pow(Formula::integer(i64::from(exponent).abs()));
        let side = if exponent < 0 { Side::Below } else { Side::Above };
        Factor { text: self.bound(&power, Binding::Product), side }
    }

    fn renamed<'a>(&'a self, name: &'a str) -> &'a str {
        self.renames.get(name).map_or(name, String::as_str)
    }

    fn symbol(&self, name: &str) -> String {
        self.target.name(self.renamed(name))
    }

    fn operand<'a>(&self, formula: &'a Formula) -> Operand<'a> {
        let (text, binding) = self.written(formula);
        Operand { formula, text, binding }
    }

    fn bound(&self, formula: &Formula, least: Binding) -> String {
        self.target.bound(&self.operand(formula), least)
    }

    fn each(&self, formulas: &[Formula]) -> Vec<String> {
        formulas.iter().map(|formula| self.write(formula)).collect()
    }

    fn written(&self, formula: &Formula) -> Written {
        crate::with_room(|| self.written_here(formula))
    }

    fn written_here(&self, formula: &Formula) -> Written {
        let target = self.target;
        match formula {
            Formula::Number(n) if *n < 0 => self.negative(&Formula::Number(-n.clone())),
            Formula::Number(n) => target.exact(n),
            Formula::Decimal(d) if d.is_negative() => self.negative(&Formula::Decimal(d.clone().abs())),
            Formula::Decimal(d) => {
                let has_power_of_ten = d.parts().1.is_some();
                (target.decimal(d), if has_power_of_ten { Binding::Product } else { Binding::Atom })
            }
            Formula::Name(name) => (self.symbol(name), Binding::Atom),
            Formula::Pi => (target.syntax().pi.to_owned(), Binding::Atom),
            Formula::Infinity => (target.syntax().infinity.to_owned(), Binding::Atom),
            Formula::Negate(inner) => self.negative(inner),
            Formula::Sum(terms) => (target.sum(&self.each(terms)), Binding::Sum),
            Formula::Product(factors) => self.product(factors),
            Formula::Quotient(above, below) => {
                (target.quotient(&self.operand(above), &self.operand(below)), Binding::Product)
            }
            Formula::Power(base, exponent) => {
                (target.power(&self.operand(base), &self.operand(exponent)), Binding::Power)
            }
            Formula::Call(function, argument) => target.call(*function, &self.operand(argument)),
            Formula::Member { name, index, arguments, implicit } => {
                let shown = if *implicit && !target.is_code() { &[][..] } else { arguments };
                (self.member(name, index.as_deref(), 0, shown), Binding::Atom)
            }
            Formula::Operator { name, index, operand } => {
                (target.operator(self.renamed(name), self.operand(index), self.write(operand)), Binding::Atom)
            }
            Formula::Derivative { of, order, variable, at } => self.derivative(of, *order, variable, at.as_deref()),
            Formula::Partial { of, by, at } => self.partial(of, by, at),
            Formula::List(arguments) => (self.each(arguments).join(", "), Binding::Atom),
            Formula::Caputo { of, order, variable } => {
                target.caputo(&self.operand(of), &self.operand(order), &self.symbol(variable))
            }
            Formula::Integral { of, variable, from, to } => {
                target.integral(&self.operand(of), &self.symbol(variable), &self.write(from), &self.write(to))
            }
            Formula::Sigma { index, from, to, body } => {
                let (from, to) = (self.write(from), self.write(to).replace(' ', ""));
                target.sigma(&self.bound(body, Binding::Prefix), &self.symbol(index), &from, &to)
            }
            Formula::Piecewise { variable, pieces } => {
                let pieces: Vec<Piece> = pieces
                    .iter()
                    .map(|(end, value)| Piece { end: self.write(end), value: self.write(value) })
                    .collect();
                (target.piecewise(&self.symbol(variable), &pieces), Binding::Atom)
            }
        }
    }

    fn negative(&self, magnitude: &Formula) -> Written {
        (format!("-{}", self.bound(magnitude, Binding::Prefix)), Binding::Sum)
    }

    fn product(&self, factors: &[Formula]) -> Written {
        let (mut out, mut binding) = (String::new(), Binding::Product);
        for (k, factor) in factors.iter().enumerate() {
            let (mut text, of_factor) = self.written(factor);
            if of_factor == Binding::Prefix && k + 1 == factors.len() {
                binding = of_factor;
            } else if of_factor < Binding::Product {
                text = self.target.bracket(&text);
            }
            if k > 0 {
                out.push_str(self.target.times_before(&text));
            }
            out.push_str(&text);
        }
        (out, binding)
    }

    fn member(&self, name: &str, index: Option<&Formula>, primes: u32, arguments: &[Formula]) -> String {
        let index = index.map(|index| self.operand(index));
        self.target.member(Member { name: self.renamed(name), index, primes, arguments: self.each(arguments) })
    }

    /// Code differentiates by one variable at a time. On paper the points stand among the arguments.
    fn partial(&self, of: &Formula, by: &[(String, u32)], at: &[(String, Formula)]) -> Written {
        if self.target.is_code() {
            return by.iter().fold(self.written(of), |(inner, _), (variable, order)| {
                let point = at.iter().find(|(name, _)| name == variable).map(|(_, point)| self.write(point));
                self.target.derivative(&inner, *order, &self.symbol(variable), point.as_deref())
            });
        }
        let mut located = of.clone();
        located.put_arguments(at);
        let Formula::Member { name, index, arguments, implicit } = &located else { return self.written(of) };
        let arguments = if *implicit { Vec::new() } else { self.each(arguments) };
        let member = Member { name, index: index.as_deref().map(|index| self.operand(index)), primes: 0, arguments };
        let by: Vec<(String, u32)> = by.iter().map(|(variable, order)| (self.symbol(variable), *order)).collect();
        self.target.partial(member, &by)
    }

    fn derivative(&self, of: &Formula, order: u32, variable: &str, at: Option<&Formula>) -> Written {
        match of {
            // On paper the primes go between a name and its arguments, as in S_m''(0).
            Formula::Member { name, index, arguments, implicit } if !self.target.is_code() => {
                let mut shown = if *implicit && at.is_none() { Vec::new() } else { arguments.clone() };
                if let (Some(point), Some(first)) = (at, shown.first_mut()) {
                    *first = point.clone();
                }
                let binding = if shown.is_empty() { Binding::Power } else { Binding::Atom };
                (self.member(name, index.as_deref(), order, &shown), binding)
            }
            _ => {
                let point = at.map(|point| self.write(point));
                self.target.derivative(&self.write(of), order, &self.symbol(variable), point.as_deref())
            }
        }
    }
}

/// The model language.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Notation::plain(&Text).write(self))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::targets::{Maple, Mathematica};

    fn renamed(target: &'static dyn Target, names: &[&str]) -> Vec<String> {
        Notation::new(target, &names.iter().map(ToString::to_string).collect()).renames.into_values().collect()
    }

    #[test]
    fn a_new_name_collides_with_no_other() {
        assert_eq!(renamed(&Maple, &["I", "I_", "S"]), ["I__"]);
        assert_eq!(renamed(&Mathematica, &["I", "vI", "beta_h", "betah"]), ["vIv", "betahv"]);
        assert_eq!(renamed(&Mathematica, &["R_e"]), ["vRe"]);
    }
}
