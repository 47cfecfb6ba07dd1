//! Plain text, in which formulas are those of the model language.

use crate::formula::Formula;
use crate::layout::{Entry, EquationGroup, Frame, IndexFrom, SeriesFile};
use crate::syntax::{Audience, Syntax};
use crate::target::Target;
use crate::written::{Member, Operand, Piece, list_pieces};

/// The model language.
#[derive(Clone, Copy, Debug)]
pub struct Text;

const SYNTAX: Syntax = Syntax { audience: Audience::Person, function: |names| names.model, ..Syntax::USUAL };

impl Target for Text {
    fn syntax(&self) -> &'static Syntax {
        &SYNTAX
    }

    fn member(&self, member: Member<'_>) -> String {
        let name =
            member.index.as_ref().map_or_else(|| member.name.to_owned(), |index| subscripted(member.name, index));
        name + &"'".repeat(member.primes as usize) + &member.shown_arguments()
    }

    fn operator(&self, name: &str, index: Operand<'_>, operand: String) -> String {
        format!("{}[{operand}]", subscripted(name, &index))
    }

    fn piecewise(&self, t: &str, pieces: &[Piece]) -> String {
        list_pieces(pieces, "", |end, value| format!("\n    for {t} <= {end}:  {value}"))
    }

    fn entry(&self, _file: &SeriesFile, entry: &Entry<'_>) -> Frame {
        Frame::new(format!("\n{} = ", entry.label), "\n")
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
