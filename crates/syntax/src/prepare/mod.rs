//! The edits that a text needs before the grammar can read it.
//!
//! Comments and prose are removed, and statements that only their layout keeps apart get a comma. Then there are the
//! few names whose extent depends on the rest of the model, which a grammar cannot see.

mod comments;
mod layout;
mod maple;
mod mathematica;
mod matlab;
mod prose;
mod sympy;
mod tex;

use std::sync::Arc;

use crate::code::{Code, Edits};
use crate::remarks::Remarks;
use crate::tokens::{Token, tokens};
use crate::{Dialect, Notation, Result, Source, explain};

/// One step's view of the text, and what it makes of it.
struct Pass<'a> {
    code: &'a Code,
    tokens: &'a [Token<'a>],
    dialect: &'a Dialect,
    edits: Edits,
    remarks: &'a mut Remarks,
}

type Step = fn(&mut Pass<'_>) -> Result<()>;

fn run(steps: &[Step], code: &mut Code, dialect: &Dialect, remarks: &mut Remarks) -> Result<()> {
    for step in steps {
        let tokens = tokens(&code.text, dialect.notation);
        let mut pass = Pass { code, tokens: &tokens, dialect, edits: Edits::default(), remarks };
        step(&mut pass)?;
        code.edit(pass.edits)?;
    }
    Ok(())
}

fn check_nesting(pass: &mut Pass<'_>) -> Result<()> {
    explain::check_nesting(pass.code, pass.tokens)
}

/// The text of `source` without what `notation` takes for comments, and with each character as itself.
pub(crate) fn without_comments(source: &Arc<Source>, notation: Notation) -> Result<Code> {
    let mut code = Code::new(source);
    code.edit(comments::remove(&code, notation)?)?;
    code.edit(mathematica::characters(&code, notation)?)?;
    Ok(code)
}

/// The formulas of `source`, without comments and prose, and the dialect that they show.
pub(crate) fn formulas(source: &Arc<Source>, notation: Notation, remarks: &mut Remarks) -> Result<(Code, Dialect)> {
    let steps: &[Step] = match notation {
        Notation::Plain => &[prose::skip_asides, prose::skip_quantifiers],
        Notation::Latex => {
            &[prose::skip_asides, prose::skip_sentences, prose::skip_text_boxes, prose::skip_quantifiers]
        }
        Notation::Maple => &[maple::backquotes],
        Notation::Matlab => &[matlab::strings],
        Notation::Mathematica | Notation::Sympy => &[],
    };
    let mut code = without_comments(source, notation)?;
    run(steps, &mut code, &Dialect { notation, ..Dialect::default() }, remarks)?;
    let dialect = Dialect::of(&code.text, &tokens(&code.text, notation), notation);
    Ok((code, dialect))
}

/// Shows where each name ends, in a model or in a later text.
pub(crate) fn names(code: &mut Code, dialect: &Dialect, remarks: &mut Remarks) -> Result<()> {
    let steps: &[Step] = match dialect.notation {
        Notation::Plain | Notation::Matlab => &[check_nesting],
        Notation::Latex => &[check_nesting, tex::scripts],
        Notation::Maple => &[check_nesting, maple::backquotes, maple::indices],
        Notation::Mathematica => &[check_nesting, mathematica::indices, mathematica::products],
        Notation::Sympy => &[check_nesting, sympy::unqualified_names],
    };
    run(steps, code, dialect, remarks)
}

/// Shows where each statement ends.
pub(crate) fn layout(code: &mut Code, dialect: &Dialect, remarks: &mut Remarks) -> Result<()> {
    let steps: &[Step] = match dialect.notation {
        Notation::Plain | Notation::Latex => &[layout::ranges_in_brackets, layout::side_by_side],
        Notation::Matlab => &[matlab::entries, layout::side_by_side],
        Notation::Maple | Notation::Mathematica | Notation::Sympy => &[layout::side_by_side],
    };
    run(steps, code, dialect, remarks)
}
