//! Plain text, in which formulas are those of the model language.

use crate::elementary::Elementary;
use crate::formula::Formula;
use crate::layout::{Entry, EquationGroup, Frame, IndexFrom, SeriesFile};
use crate::target::Target;
use crate::written::{Binding, Member, Operand, Piece, Written, list_pieces};

/// The model language.
#[derive(Clone, Copy, Debug)]
pub struct Text;

impl Target for Text {
    fn is_code(&self) -> bool {
        false
    }

    fn is_reserved(&self, _name: &str) -> bool {
        false
    }

    fn pi(&self) -> &'static str {
        "pi"
    }

    fn infinity(&self) -> &'static str {
        "inf"
    }

    fn call(&self, function: Elementary, argument: &Operand<'_>) -> Written {
        (format!("{}({})", function.name(), argument.text), Binding::Atom)
    }

    fn member(&self, member: Member<'_>) -> String {
        let name =
            member.index.as_ref().map_or_else(|| member.name.to_owned(), |index| subscripted(member.name, index));
        name + &"'".repeat(member.primes as usize) + &member.shown_arguments()
    }

    fn operator(&self, name: &str, index: Operand<'_>, operand: String) -> String {
        format!("{}[{operand}]", subscripted(name, &index))
    }

    fn derivative(&self, of: &str, order: u32, _t: &str, _at: Option<&str>) -> Written {
        (self.bracket(of) + &"'".repeat(order as usize), Binding::Power)
    }

    fn caputo(&self, of: &Operand<'_>, order: &Operand<'_>, _t: &str) -> Written {
        (format!("D^{} {}", self.bound(order, Binding::Atom), self.bound(of, Binding::Power)), Binding::Prefix)
    }

    fn integral(&self, of: &Operand<'_>, t: &str, from: &str, to: &str) -> Written {
        let limits = if from == "0" && to == t { String::new() } else { format!(", {t}, {from}, {to}") };
        (format!("integral({}{limits})", of.text), Binding::Atom)
    }

    fn sigma(&self, term: &str, index: &str, from: &str, to: &str) -> Written {
        (format!("sum_{{{index}={from}}}^{{{to}}} {term}"), Binding::Prefix)
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        list_pieces(pieces, "", |end, value| format!("\n    for {t} <= {end}:  {value}"))
    }

    fn comment(&self, text: &str) -> String {
        format!("# {text}")
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        Frame::new(format!("\n{} = ", entry.label), "\n")
    }

    fn definition(&self, left: &str, right: &str) -> String {
        format!("{left} = {right}")
    }

    fn equation(&self, left: &Operand<'_>, right: &Operand<'_>, from: IndexFrom<'_>) -> String {
        let range = from.map(|(m, least)| format!("   for {m} >= {least}")).unwrap_or_default();
        format!("{} = {}{range}", left.text, right.text)
    }

    fn equations(&self, groups: &[EquationGroup<'_>]) -> String {
        let paragraph = |group: &EquationGroup<'_>| {
            let lines = group.remark.into_iter().chain(group.equations.iter().map(|(text, _)| text.as_str()));
            lines.fold(format!("{}\n", group.title), |above, line| above + "  " + line + "\n")
        };
        groups.iter().map(paragraph).collect::<Vec<_>>().join("\n")
    }
}

/// `S_m`, `S_{m-1}`, or `beta_{h,m}` for a name that has a subscript of its own.
fn subscripted(name: &str, index: &Operand<'_>) -> String {
    let subscript = index.tight();
    if name.contains('_') {
        format!("{},{subscript}}}", name.replacen('_', "_{", 1))
    } else if matches!(index.formula, Formula::Name(_) | Formula::Number(_)) {
        format!("{name}_{subscript}")
    } else {
        format!("{name}_{{{subscript}}}")
    }
}
