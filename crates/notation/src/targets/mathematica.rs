//! The Wolfram Language.

use crate::decimal::Decimal;
use crate::layout::{Entry, Frame, SeriesFile};
use crate::syntax::{Calculus, Syntax};
use crate::target::{Target, is_listed};
use crate::written::{Piece, list_pieces};

/// The built-in names all start with a capital. These are the short ones, and those that end in a digit.
const RESERVED: &str = "C D E I K N O Pi Re Im Do If In On Or Up Dt Log2 Log10 AppellF1 HankelH1 HankelH2";

/// Mathematica.
#[derive(Clone, Copy, Debug)]
pub struct Mathematica;

const SYNTAX: Syntax = Syntax {
    function: |names| names.capitalised,
    pi: "Pi",
    infinity: "Infinity",
    call: "<function>[<of>]",
    member: "<name>[<arguments>]",
    calculus: Some(Calculus {
        derivative: "D[<of>, {<t>, <order>}]",
        at_point: "(<of> /. <t> -> <point>)",
        caputo: "CaputoD[<of>, {<t>, <order>}]",
        integral: "Integrate[<of>, {<t>, <from>, <to>}]",
        sigma: "Sum[<of>, {<t>, <from>, <to>}]",
    }),
    comment: "(* <text> *)",
    definition: "<left> = <right>;",
    equation: "<left> == <right>",
    // Unheld, the sums and integrals would be attempted on loading.
    list: ("equations = Hold[\n<equations>];\n", ","),
    ..Syntax::USUAL
};

impl Target for Mathematica {
    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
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

    fn decimal(&self, decimal: &Decimal) -> String {
        let (digits, exponent) = decimal.parts();
        let point = if digits.contains('.') { "" } else { "." };
        let scale = exponent.map(|e| format!("*^{e}")).unwrap_or_default();
        format!("{digits}{point}{scale}")
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let cases = list_pieces(pieces, ",\n    ", |end, value| format!("{{{value}, {t} <= {end}}}"));
        format!("Piecewise[{{\n    {cases}}}, Indeterminate]")
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        // Without the brackets, Mathematica would drop every line after the first.
        Frame::new(format!("\n{} = (", entry.subscripted()), ");\n")
    }
}
