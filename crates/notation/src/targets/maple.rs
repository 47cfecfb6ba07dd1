//! Maple's language.

use crate::decimal::Decimal;
use crate::layout::{Entry, Frame, SeriesFile};
use crate::syntax::{Calculus, Syntax};
use crate::target::Target;
use crate::written::{Piece, list_pieces};

/// The keywords, the initially known names, the environment variables, and the protected names that could pass for a
/// parameter. The last four are those of Giac, which also reads Maple's language.
const RESERVED: &str = "D I O Pi pi gamma Beta Psi Zeta Chi Ci Si Ei Li Shi Re Im Order Digits Catalan FAIL true \
    false infinity undefined constants and or not xor implies by do done elif else end error export fi for from \
    global if in intersect local minus mod module next od option options proc quit read return save stop subset then \
    to try catch finally union use uses while break description assuming abs add diff eval factor fracdiff int \
    length limit log max min mul op order product rand root series sign signum sum time type value Sum Int Diff \
    Limit Product Matrix Vector Array degree coeff floor ceil round trunc frac norm list set table array map seq \
    subs solve plot print piecewise erf binomial until NULL lasterror lastexception libname printlevel integrate \
    Rounding Normalizer Testzero UseHardwareFloats restart with args nargs procname thismodule thisproc equations \
    LambertW Dirac Heaviside Ssi Float Fraction Integer Complex RootOf Eval cot sec csc coth sech csch log10 erfc erfi \
    dilog csgn argument conjugate gcd lcm rem quo irem iquo modp mods numer denom lhs rhs nops has cat sort zip \
    expand normal simplify convert collect select remove member index name symbol string range float integer real \
    complex constant positive negative even odd all e i epsilon step";

/// Maple.
#[derive(Clone, Copy, Debug)]
pub struct Maple;

const SYNTAX: Syntax = Syntax {
    reserved: RESERVED,
    function: |names| names.long,
    reserves_functions: true,
    pi: "Pi",
    infinity: "infinity",
    calculus: Some(Calculus {
        derivative: "diff(<of>, <t>$<order>)",
        at_point: "eval(<of>, <t> = <point>)",
        caputo: "fracdiff(<of>, <t>, <order>)",
        integral: "Int(<of>, <t> = <from> .. <to>)",
        sigma: "Sum(<of>, <t> = <from> .. <to>)",
    }),
    definition: "<left> := <right>:",
    list: ("equations := [\n<equations>]:\n", ","),
    ..Syntax::USUAL
};

impl Target for Maple {
    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn decimal(&self, decimal: &Decimal) -> String {
        match decimal.parts() {
            // Without a point it would be an exact integer.
            (digits, None) if !digits.contains('.') => digits + ".",
            _ => decimal.to_string(),
        }
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let cases = list_pieces(pieces, ",\n    ", |end, value| format!("{t} <= {end}, {value}"));
        format!("piecewise(\n    {cases},\n    undefined)")
    }

    fn working_precision(&self, digits: usize) -> String {
        format!("Digits := {digits}:\n")
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        Frame::new(format!("\n{} := ", entry.subscripted()), ":\n")
    }
}
