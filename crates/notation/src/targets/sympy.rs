//! A Python module for SymPy, which ends with the dictionary `series` or the list `equations`.

use rug::{Integer, Rational};

use crate::decimal::Decimal;
use crate::elementary::Elementary;
use crate::formula::Formula;
use crate::layout::{
    Content, DefinitionsFile, Entry, EquationGroup, Frame, IndexFrom, LongSum, Name, SeriesFile, list_equations,
};
use crate::target::{Target, is_listed};
use crate::written::{Binding, Member, Operand, Piece, Written, list_pieces, signed_chain};

/// Python's keywords, and the names that the module defines.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally for \
    from global if import in is lambda nonlocal not or pass raise return try while with yield sp series terms equations \
    formula Caputo";

/// SymPy.
#[derive(Clone, Copy, Debug)]
pub struct Sympy;

impl Target for Sympy {
    fn is_code(&self) -> bool {
        true
    }

    fn is_reserved(&self, name: &str) -> bool {
        is_listed(RESERVED, name)
    }

    fn pi(&self) -> &'static str {
        "sp.pi"
    }

    fn infinity(&self) -> &'static str {
        "sp.oo"
    }

    fn integer(&self, n: &Integer) -> String {
        // Python refuses decimal literals of over 4,300 digits, but not hexadecimal ones.
        if n.significant_bits() > 14_000 { format!("{n:#x}") } else { n.to_string_radix(10) }
    }

    fn fraction(&self, n: &Rational) -> Written {
        (format!("sp.Rational({}, {})", self.integer(n.numer()), self.integer(n.denom())), Binding::Atom)
    }

    fn decimal(&self, decimal: &Decimal) -> String {
        format!("sp.Float(\"{decimal}\", {})", decimal.precision().max(15))
    }

    fn sum(&self, terms: &[String]) -> String {
        // Python cannot compile a chain of some thousands of `+`.
        if terms.len() > 50 { format!("sp.Add({})", terms.join(", ")) } else { signed_chain(terms) }
    }

    fn power(&self, base: &Operand<'_>, exponent: &Operand<'_>) -> String {
        let below = match base.formula {
            // In Python a power of two integers can be a float.
            Formula::Number(n) if n.is_integer() => format!("sp.Integer({})", base.text),
            _ => self.bound(base, Binding::Atom),
        };
        format!("{below}**{}", self.bound(exponent, Binding::Atom))
    }

    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        (format!("sp.{}({})", function.names().short, argument.text), Binding::Atom)
    }

    fn member(&self, member: Member<'_>) -> String {
        let name = member.name;
        member.argument_list().map_or_else(|| name.to_owned(), |list| format!("sp.Function(\"{name}\")({list})"))
    }

    fn derivative(&self, of: &str, order: u32, t: &str, at: Option<&str>) -> Written {
        let derivative = format!("sp.Derivative({of}, {t}, {order})");
        (at.map(|point| format!("sp.Subs({derivative}, {t}, {point})")).unwrap_or(derivative), Binding::Atom)
    }

    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, t: &str) -> Written {
        (format!("sp.Function(\"Caputo\")({}, {t}, {})", self.bound(of, Binding::Power), order.text), Binding::Atom)
    }

    fn integral(&self, of: &Operand<'_>, t: &str, from: &str, to: &str) -> Written {
        (format!("sp.Integral({}, ({t}, {from}, {to}))", of.text), Binding::Atom)
    }

    fn sigma(&self, term: &str, index: &str, from: &str, to: &str) -> Written {
        (format!("sp.Sum({term}, ({index}, {from}, {to}))"), Binding::Atom)
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let cases = list_pieces(pieces, ",\n    ", |end, value| format!("({value}, {t} <= {end})"));
        format!("sp.Piecewise(\n    {cases},\n)")
    }

    fn comment(&self, text: &str) -> String {
        format!("# {text}")
    }

    fn file(&self, symbols: &[Name]) -> Frame {
        let declare = |name: &Name| format!("{} = sp.Symbol(\"{}\")\n", name.renamed, name.original);
        Frame::new(format!("import sympy as sp\n\n{}", symbols.iter().map(declare).collect::<String>()), "")
    }

    fn assigns_unknowns(&self) -> bool {
        false
    }

    fn series(&self, file: &SeriesFile) -> Frame {
        let mut frame = match file.content {
            Content::Sums => Frame::new("\nseries = {}\n", ""),
            Content::Terms => {
                Frame::new("\nterms = {}\n", "\nseries = {name: sp.Add(*parts) for name, parts in terms.items()}\n")
            }
        };
        if let Some(Name { original, renamed }) = &file.frequency {
            frame.close += &format!(
                "\nseries = {{name: u.subs({renamed}, series[\"{original}\"]) for name, u in series.items()}}\n"
            );
        }
        frame
    }

    fn entry(&self, file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        let name = &entry.unknown.original;
        match file.content {
            Content::Sums => Frame::new(format!("\nseries[\"{name}\"] = sp.Add(\n    "), ",\n)\n"),
            Content::Terms => Frame::new(format!("\nterms.setdefault(\"{name}\", []).append(sp.Add(\n    "), ",\n))\n"),
        }
    }

    fn long_sum(&self) -> LongSum {
        LongSum::list("sp.Add(", ")")
    }

    fn definitions(&self, file: &DefinitionsFile) -> Frame {
        if file.unknowns.is_empty() {
            return Frame::default();
        }
        let items: Vec<String> =
            file.unknowns.iter().map(|name| format!("\"{}\": {}", name.original, name.renamed)).collect();
        Frame::new("", format!("\nseries = {{{}}}\n", items.join(", ")))
    }

    fn definition(&self, left: &str, right: &str) -> String {
        format!("{left} = sp.S({right})")
    }

    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, _from: IndexFrom<'_>) -> String {
        format!("sp.Eq({}, {}, evaluate=False)", left.text, right.text)
    }

    fn equations(&self, groups: &[EquationGroup<'_>]) -> String {
        format!("\nequations = [\n{}]\n", list_equations(groups, ",", |text| self.comment(text)))
    }
}
