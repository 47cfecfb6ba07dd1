//! Brings a text into the form that the grammar reads, by the rules of its notation.
//!
//! The grammar is one for all notations, so that they can be mixed. Where two systems give one form different
//! meanings, a step here rewrites it into a form that has only one.

mod brackets;
mod comments;
mod derivatives;
mod layout;
mod maple;
mod mathematica;
mod matlab;
mod prose;
mod ranges;
mod scripts;
mod sympy;
mod tex;

use std::sync::Arc;

use crate::code::{Code, Edits};
use crate::remarks::Remarks;
use crate::tokens::{Token, tokens};
use crate::{Notation, Result, Source, explain};

/// One step's view of the text, and what it makes of it.
struct Pass<'a> {
    code: &'a Code,
    tokens: &'a [Token<'a>],
    notation: Notation,
    edits: Edits,
    remarks: &'a mut Remarks,
}

type Step = fn(&mut Pass<'_>) -> Result<()>;

fn run(steps: &[Step], code: &mut Code, notation: Notation, remarks: &mut Remarks) -> Result<()> {
    for step in steps {
        let edits = {
            let tokens = tokens(&code.text);
            let mut pass = Pass { code, tokens: &tokens, notation, edits: Edits::default(), remarks };
            step(&mut pass)?;
            pass.edits
        };
        code.edit(edits);
    }
    Ok(())
}

fn check_nesting(pass: &mut Pass<'_>) -> Result<()> {
    explain::check_nesting(pass.code, pass.tokens)
}

/// The text of `source` without what `notation` takes for comments.
pub(crate) fn without_comments(source: &Arc<Source>, notation: Notation) -> Code {
    let mut code = Code::new(source);
    code.edit(comments::remove(&source.text, notation));
    code
}

/// Prepares the statements of a model.
pub(crate) fn statements(code: &mut Code, notation: Notation, remarks: &mut Remarks) -> Result<()> {
    let own: &[Step] = match notation {
        Notation::Plain | Notation::Latex => &[
            derivatives::read_words,
            ranges::skip_nameless,
            prose::skip,
            tex::delimiters,
            ranges::intervals,
            check_nesting,
            tex::spacing,
            tex::commands,
            ranges::set_apart,
            scripts::star_first,
            scripts::raise_one_token,
            scripts::subscripts_first,
        ],
        Notation::Maple => &[check_nesting, maple::backquotes, maple::arrows, maple::operators, maple::indices],
        Notation::Mathematica => {
            &[check_nesting, mathematica::letters, mathematica::histories, mathematica::indices, mathematica::products]
        }
        Notation::Matlab => &[matlab::strings, check_nesting, matlab::lists],
        Notation::Sympy => &[check_nesting, sympy::plain_names],
    };
    run(&[derivatives::read_statements], code, notation, remarks)?;
    run(own, code, notation, remarks)?;
    let shared: [Step; 6] = [
        derivatives::read_marks,
        scripts::one_sided_points,
        brackets::powers_of_fields,
        brackets::arguments,
        brackets::lists,
        layout::separate,
    ];
    run(&shared, code, notation, remarks)
}

/// Prepares one expression.
pub(crate) fn expression(code: &mut Code, notation: Notation) -> Result<()> {
    let steps: &[Step] = match notation {
        Notation::Latex => {
            &[tex::delimiters, check_nesting, tex::commands, scripts::raise_one_token, scripts::subscripts_first]
        }
        _ => &[check_nesting],
    };
    run(steps, code, notation, &mut Remarks::default())
}
