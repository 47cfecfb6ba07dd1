//! The Wolfram Language.

use crate::decimal::Decimal;
use crate::elementary::Elementary;
use crate::layout::{Entry, EquationGroup, Frame, IndexFrom, SeriesFile, list_equations};
use crate::target::{Target, is_listed};
use crate::written::{Binding, Member, Operand, Piece, Written, list_pieces};

/// The built-in names all start with a capital. These are the short ones, and those that end in a digit.
const RESERVED: &str = "C D E I K N O Pi Re Im Do If In On Or Up Dt Log2 Log10 AppellF1 HankelH1 HankelH2";

/// Mathematica.
#[derive(Clone, Copy, Debug)]
pub struct Mathematica;

impl Target for Mathematica {
    fn is_code(&self) -> bool {
        true
    }

    fn is_reserved(&self, name: &str) -> bool {
        let capitalised = name.starts_with(|c: char| c.is_ascii_uppercase());
        let word = name.len() > 2 && name.bytes().all(|b| b.is_ascii_alphabetic());
        name.contains('_') || is_listed(RESERVED, name) || capitalised && word
    }

    fn substitute(&self, name: &str) -> (String, &'static str) {
        let joined = name.replace('_', "");
        (if self.is_reserved(&joined) { format!("v{joined}") } else { joined }, "v")
    }

    fn pi(&self) -> &'static str {
        "Pi"
    }

    fn infinity(&self) -> &'static str {
        "Infinity"
    }

    fn decimal(&self, decimal: &Decimal) -> String {
        let (digits, exponent) = decimal.parts();
        let point = if digits.contains('.') { "" } else { "." };
        let scale = exponent.map(|e| format!("*^{e}")).unwrap_or_default();
        format!("{digits}{point}{scale}")
    }

    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        (format!("{}[{}]", function.names().capitalised, argument.text), Binding::Atom)
    }

    fn member(&self, member: Member<'_>) -> String {
        let name = member.name;
        member.argument_list().map_or_else(|| name.to_owned(), |list| format!("{name}[{list}]"))
    }

    fn derivative(&self, of: &str, order: u32, t: &str, at: Option<&str>) -> Written {
        let derivative = format!("D[{of}, {{{t}, {order}}}]");
        (at.map(|point| format!("({derivative} /. {t} -> {point})")).unwrap_or(derivative), Binding::Atom)
    }

    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, t: &str) -> Written {
        (format!("CaputoD[{}, {{{t}, {}}}]", self.bound(of, Binding::Power), order.text), Binding::Atom)
    }

    fn integral(&self, of: &Operand<'_>, t: &str, from: &str, to: &str) -> Written {
        (format!("Integrate[{}, {{{t}, {from}, {to}}}]", of.text), Binding::Atom)
    }

    fn sigma(&self, term: &str, index: &str, from: &str, to: &str) -> Written {
        (format!("Sum[{term}, {{{index}, {from}, {to}}}]"), Binding::Atom)
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let cases = list_pieces(pieces, ",\n    ", |end, value| format!("{{{value}, {t} <= {end}}}"));
        format!("Piecewise[{{\n    {cases}}}, Indeterminate]")
    }

    fn comment(&self, text: &str) -> String {
        format!("(* {text} *)")
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        // Without the brackets, Mathematica would drop every line after the first.
        Frame::new(format!("\n{} = (", entry.subscripted()), ");\n")
    }

    fn definition(&self, left: &str, right: &str) -> String {
        format!("{left} = {right};")
    }

    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, _from: IndexFrom<'_>) -> String {
        format!("{} == {}", left.text, right.text)
    }

    fn equations(&self, groups: &[EquationGroup<'_>]) -> String {
        // Unheld, the sums and integrals would be attempted on loading.
        format!("equations = Hold[\n{}];\n", list_equations(groups, ",", |text| self.comment(text)))
    }
}
