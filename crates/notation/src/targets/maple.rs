//! Maple's language.

use crate::decimal::Decimal;
use crate::elementary::Elementary;
use crate::layout::{Entry, EquationGroup, Frame, IndexFrom, SeriesFile, list_equations};
use crate::target::{Target, is_listed};
use crate::written::{Binding, Operand, Piece, Written, list_pieces};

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

impl Target for Maple {
    fn is_code(&self) -> bool {
        true
    }

    fn is_reserved(&self, name: &str) -> bool {
        is_listed(RESERVED, name) || Elementary::all_names().any(|names| names.long == name)
    }

    fn pi(&self) -> &'static str {
        "Pi"
    }

    fn infinity(&self) -> &'static str {
        "infinity"
    }

    fn decimal(&self, decimal: &Decimal) -> String {
        match decimal.parts() {
            // Without a point it would be an exact integer.
            (digits, None) if !digits.contains('.') => digits + ".",
            _ => decimal.to_string(),
        }
    }

    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        (format!("{}({})", function.names().long, argument.text), Binding::Atom)
    }

    fn derivative(&self, of: &str, order: u32, t: &str, at: Option<&str>) -> Written {
        let derivative = format!("diff({of}, {t}${order})");
        (at.map(|point| format!("eval({derivative}, {t} = {point})")).unwrap_or(derivative), Binding::Atom)
    }

    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, t: &str) -> Written {
        (format!("fracdiff({}, {t}, {})", self.bound(of, Binding::Power), order.text), Binding::Atom)
    }

    fn integral(&self, of: &Operand<'_>, t: &str, from: &str, to: &str) -> Written {
        (format!("Int({}, {t} = {from} .. {to})", of.text), Binding::Atom)
    }

    fn sigma(&self, term: &str, index: &str, from: &str, to: &str) -> Written {
        (format!("Sum({term}, {index} = {from} .. {to})"), Binding::Atom)
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        let cases = list_pieces(pieces, ",\n    ", |end, value| format!("{t} <= {end}, {value}"));
        format!("piecewise(\n    {cases},\n    undefined)")
    }

    fn comment(&self, text: &str) -> String {
        format!("# {text}")
    }

    fn working_precision(&self, digits: usize) -> String {
        format!("Digits := {digits}:\n")
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        Frame::new(format!("\n{} := ", entry.subscripted()), ":\n")
    }

    fn definition(&self, left: &str, right: &str) -> String {
        format!("{left} := {right}:")
    }

    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, _from: IndexFrom<'_>) -> String {
        format!("{} = {}", left.text, right.text)
    }

    fn equations(&self, groups: &[EquationGroup<'_>]) -> String {
        format!("equations := [\n{}]:\n", list_equations(groups, ",", |text| self.comment(text)))
    }
}
