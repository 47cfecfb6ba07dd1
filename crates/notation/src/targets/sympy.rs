//! A Python module for SymPy, which ends with the dictionary `series` or the list `equations`.

use rug::{Integer, Rational};

use crate::decimal::Decimal;
use crate::formula::Formula;
use crate::layout::{Content, DefinitionsFile, Entry, Frame, LongSum, Name, SeriesFile};
use crate::syntax::{Calculus, Syntax};
use crate::target::Target;
use crate::written::{Binding, Operand, Piece, Written, list_pieces, signed_chain};

/// Python's keywords, and the names that the module defines.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally for \
    from global if import in is lambda nonlocal not or pass raise return try while with yield sp series terms equations \
    formula Caputo";

/// SymPy.
#[derive(Clone, Copy, Debug)]
pub struct Sympy;

const SYNTAX: Syntax = Syntax {
    reserved: RESERVED,
    pi: "sp.pi",
    infinity: "sp.oo",
    call: "sp.<function>(<of>)",
    member: "sp.Function(\"<name>\")(<arguments>)",
    calculus: Some(Calculus {
        derivative: "sp.Derivative(<of>, <t>, <order>)",
        at_point: "sp.Subs(<of>, <t>, <point>)",
        caputo: "sp.Function(\"Caputo\")(<of>, <t>, <order>)",
        integral: "sp.Integral(<of>, (<t>, <from>, <to>))",
        sigma: "sp.Sum(<of>, (<t>, <from>, <to>))",
    }),
    definition: "<left> = sp.S(<right>)",
    equation: "sp.Eq(<left>, <right>, evaluate=False)",
    list: ("\nequations = [\n<equations>]\n", ","),
    ..Syntax::USUAL
};

impl Target for Sympy {
    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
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

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let cases = list_pieces(pieces, ",\n    ", |end, value| format!("({value}, {t} <= {end})"));
        format!("sp.Piecewise(\n    {cases},\n)")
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
}
