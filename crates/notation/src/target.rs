//! What a language must say of itself for formulas to be written in it.

use std::fmt::Debug;

use rug::{Integer, Rational};

use crate::decimal::Decimal;
use crate::elementary::Elementary;
use crate::layout::{
    DefinitionsFile, Entry, EquationGroup, Frame, IndexFrom, LongSum, Name, SeriesFile, list_equations,
};
use crate::syntax::{Audience, Syntax, fill};
use crate::written::{Binding, Factor, Magnitude, Member, Operand, Piece, Side, Written, signed_chain};

/// A language that formulas are written in. Each has one file in `targets/`.
///
/// A method is given parts that are already written, and joins them. The defaults follow its [`Syntax`], and the
/// arithmetic that most languages share, such as `2/3*x^2`.
pub trait Target: Debug + Sync {
    /// Its fixed words and signs.
    fn syntax(&self) -> &'static Syntax;

    /// Whether a program reads it, rather than a person. Code shows every argument, and has no primes.
    fn is_code(&self) -> bool {
        self.syntax().audience != Audience::Person
    }

    /// Whether a series in it is a program in numbers, which cannot hold an arbitrary function.
    fn is_numeric(&self) -> bool {
        self.syntax().audience == Audience::Numbers
    }

    // Names.

    /// Whether `name` means something else here.
    fn is_reserved(&self, name: &str) -> bool {
        let Syntax { reserved, function, reserves_functions, .. } = *self.syntax();
        is_listed(reserved, name) || reserves_functions && Elementary::all_names().any(|names| function(names) == name)
    }

    /// A name to stand for a reserved one, and what is appended to that for as long as it is taken.
    fn substitute(&self, name: &str) -> (String, &'static str) {
        (format!("{name}_"), "_")
    }

    /// A name, typeset.
    fn name(&self, name: &str) -> String {
        name.to_owned()
    }

    // Numbers, none of which is negative.

    /// An integer.
    fn integer(&self, n: &Integer) -> String {
        n.to_string_radix(10)
    }

    /// A fraction that is no integer.
    fn fraction(&self, n: &Rational) -> Written {
        ([&self.integer(n.numer()), "/", &self.integer(n.denom())].concat(), Binding::Product)
    }

    /// An exact number.
    fn exact(&self, n: &Rational) -> Written {
        if n.is_integer() { (self.integer(n.numer()), Binding::Atom) } else { self.fraction(n) }
    }

    /// A decimal, which code must read at its full precision.
    fn decimal(&self, decimal: &Decimal) -> String {
        decimal.to_string()
    }

    // Arithmetic.

    /// `text` in brackets.
    fn bracket(&self, text: &str) -> String {
        format!("({text})")
    }

    /// `operand`, in brackets if it binds less tightly than `least`.
    fn bound(&self, operand: &Operand<'_>, least: Binding) -> String {
        if operand.binding < least { self.bracket(&operand.text) } else { operand.text.clone() }
    }

    /// The sum of `terms`, each of which starts with its own minus sign if it has one.
    fn sum(&self, terms: &[String]) -> String {
        signed_chain(terms)
    }

    /// The sign between two factors.
    fn times(&self) -> &'static str {
        self.syntax().times
    }

    /// The sign before `factor` in a product.
    fn times_before(&self, _factor: &str) -> &'static str {
        self.times()
    }

    /// The sign of a quotient on one line.
    fn over(&self) -> &'static str {
        self.syntax().over
    }

    /// above / below.
    fn quotient(&self, above: &Operand<'_>, below: &Operand<'_>) -> String {
        [&self.bound(above, Binding::Product), self.over(), &self.bound(below, Binding::Power)].concat()
    }

    /// base ^ exponent.
    fn power(&self, base: &Operand<'_>, exponent: &Operand<'_>) -> String {
        [&self.bound(base, Binding::Atom), self.syntax().raise, &self.bound(exponent, Binding::Atom)].concat()
    }

    /// An elementary function of `argument`.
    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        let name = (self.syntax().function)(function.names());
        (fill(self.syntax().call, &[("function", name), ("of", &argument.text)]), Binding::Atom)
    }

    /// Appends `magnitude` times those `factors` that stand above the fraction bar.
    fn numerator(&self, out: &mut String, magnitude: &Magnitude, factors: &[&Factor]) {
        let start = out.len();
        match magnitude {
            Magnitude::Exact(n) if *n == 1 && Side::Above.of(factors).next().is_some() => {}
            Magnitude::Exact(n) => out.push_str(&self.exact(n).0),
            Magnitude::Rounded(decimal) => out.push_str(&self.decimal(decimal)),
        }
        for text in Side::Above.of(factors) {
            if out.len() > start {
                out.push_str(self.times());
            }
            out.push_str(text);
        }
    }

    /// Appends `magnitude` times `factors`. A long series has millions of monomials, so this builds no formula.
    fn monomial(&self, out: &mut String, magnitude: &Magnitude, factors: &[&Factor]) {
        self.numerator(out, magnitude, factors);
        let (open, close) = match Side::Below.of(factors).count() {
            0 => return,
            1 => ("", ""),
            _ => ("(", ")"),
        };
        out.extend([self.over(), open]);
        out.extend(Side::Below.of(factors).flat_map(|text| [self.times(), text]).skip(1));
        out.push_str(close);
    }

    // Calculus, in the variable `t`.

    /// An indexed function.
    fn member(&self, member: Member<'_>) -> String {
        let applied = |list: String| fill(self.syntax().member, &[("name", member.name), ("arguments", &list)]);
        member.argument_list().map_or_else(|| member.name.to_owned(), applied)
    }

    /// An indexed operator, such as L_S[u].
    fn operator(&self, name: &str, index: Operand<'_>, operand: String) -> String {
        self.member(Member { name, index: Some(index), primes: 0, arguments: vec![operand] })
    }

    /// A derivative of integer order, taken `at` a point if that is not `t` itself.
    fn derivative(&self, of: &str, order: u32, t: &str, at: Option<&str>) -> Written {
        let Some(calculus) = self.syntax().calculus else {
            return (self.bracket(of) + &"'".repeat(order as usize), Binding::Power);
        };
        let derivative = fill(calculus.derivative, &[("of", of), ("t", t), ("order", &order.to_string())]);
        let at_point = at.map(|point| fill(calculus.at_point, &[("of", &derivative), ("t", t), ("point", point)]));
        (at_point.unwrap_or(derivative), Binding::Atom)
    }

    /// A partial derivative on paper, with its order `by` each variable: u_xx(0, t), or (u_m)_xx beside another subscript.
    fn partial(&self, of: Member<'_>, by: &[(String, u32)]) -> Written {
        let subscript: String = by.iter().map(|(variable, order)| variable.repeat(*order as usize)).collect();
        let (arguments, has_subscript) = (of.shown_arguments(), of.index.is_some() || of.name.contains('_'));
        let name = self.member(Member { arguments: Vec::new(), ..of });
        (format!("{}_{subscript}{arguments}", if has_subscript { self.bracket(&name) } else { name }), Binding::Atom)
    }

    /// Caputo's derivative.
    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, t: &str) -> Written {
        let of = self.bound(of, Binding::Power);
        match self.syntax().calculus {
            Some(calculus) => (fill(calculus.caputo, &[("of", &of), ("t", t), ("order", &order.text)]), Binding::Atom),
            None => (format!("D^{} {of}", self.bound(order, Binding::Atom)), Binding::Prefix),
        }
    }

    /// The integral as `t` runs between two limits.
    fn integral(&self, of: &Operand<'_>, t: &str, from: &str, to: &str) -> Written {
        let usual = if from == "0" && to == t { "integral(<of>)" } else { "integral(<of>, <t>, <from>, <to>)" };
        let pattern = self.syntax().calculus.map_or(usual, |calculus| calculus.integral);
        (fill(pattern, &[("of", &of.text), ("t", t), ("from", from), ("to", to)]), Binding::Atom)
    }

    /// The sum of `term` as `index` runs from `from` to `to`.
    fn sigma(&self, term: &str, index: &str, from: &str, to: &str) -> Written {
        let parts = [("of", term), ("t", index), ("from", from), ("to", to)];
        match self.syntax().calculus {
            Some(calculus) => (fill(calculus.sigma, &parts), Binding::Atom),
            None => (fill("sum_{<t>=<from>}^{<to>} <of>", &parts), Binding::Prefix),
        }
    }

    /// A function in one or more `pieces`, which has no value past the last.
    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String;

    // Files.

    /// One line of comment. No user's text but names and formulas goes into it.
    fn comment(&self, text: &str) -> String {
        fill(self.syntax().comment, &[("text", text)])
    }

    /// What surrounds the formulas of any file. They use `symbols` without defining them.
    fn file(&self, _symbols: &[Name]) -> Frame {
        Frame::default()
    }

    /// The lines that make the target read and keep this many digits.
    fn precision(&self, _digits: usize) -> String {
        String::new()
    }

    /// The lines that make the target compute with this many digits, if by default it has too few to sum a series.
    fn working_precision(&self, _digits: usize) -> String {
        String::new()
    }

    /// Whether the series of an unknown is assigned to its name, which must then not be reserved.
    fn assigns_unknowns(&self) -> bool {
        true
    }

    /// What surrounds the entries of a file of series.
    fn series(&self, _file: &SeriesFile) -> Frame {
        Frame::default()
    }

    /// What surrounds the long sum of one entry.
    fn entry(&self, file: &SeriesFile, entry: &Entry<'_>) -> Frame;

    /// How that sum is set out.
    fn long_sum(&self) -> LongSum {
        LongSum::CHAIN
    }

    /// What surrounds a list of definitions.
    fn definitions(&self, _file: &DefinitionsFile) -> Frame {
        Frame::default()
    }

    /// The line that gives `left` the value `right`.
    fn definition(&self, left: &str, right: &str) -> String {
        fill(self.syntax().definition, &[("left", left), ("right", right)])
    }

    /// Whether reserved names must change in equations too. They need not if those are only text.
    fn renames_in_equations(&self) -> bool {
        true
    }

    /// Whether even entries and definitions must go through [`Self::equations`], which numbers them and breaks their lines.
    fn numbers_equations(&self) -> bool {
        false
    }

    /// One equation. Code leaves `from` to a comment in the list.
    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, _from: IndexFrom<'_>) -> String {
        fill(self.syntax().equation, &[("left", &left.text), ("right", &right.text)])
    }

    /// The lines of a list of equations.
    fn equations(&self, groups: &[EquationGroup<'_>]) -> String {
        let (pattern, comma) = self.syntax().list;
        fill(pattern, &[("equations", &list_equations(groups, comma, |text| self.comment(text)))])
    }
}

/// Whether `name` is one of the `words`, which have blanks between them.
pub(crate) fn is_listed(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}
