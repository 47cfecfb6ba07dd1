//! Removes comments, blocks that are commented out, and the prompts of a pasted session. `comments.pest` finds them.

use homotopia_grammar::{Grammar, Rule};
use pest::Parser;

use crate::code::{Code, Edits};
use crate::{Notation, Result, explain};

pub(super) fn remove(code: &Code, notation: Notation) -> Result<Edits> {
    let rule = match notation {
        Notation::Plain => Rule::plain_comments,
        Notation::Latex => Rule::latex_comments,
        Notation::Maple => Rule::maple_comments,
        Notation::Mathematica => Rule::mathematica_comments,
        Notation::Matlab => Rule::matlab_comments,
        Notation::Sympy => Rule::sympy_comments,
    };
    // Each comment that is left open costs a search to the end of the text.
    let unclosed = |open: &str, close: &str| code.text.matches(open).skip(code.text.matches(close).count()).count();
    let is_shallow = unclosed("(*", "*)").max(unclosed("%{", "%}")) <= code.source.nesting;
    let parsed = is_shallow.then(|| Grammar::parse(rule, &code.text).ok()).flatten();
    let mut edits = Edits::default();
    for comment in parsed.ok_or_else(|| explain::too_deep(&code.character(0)))?.flat_map(|top| top.into_inner()) {
        let joins = matches!(comment.as_rule(), Rule::broken_word | Rule::string_prefix | Rule::after_per_cent);
        edits.replace(code.range_of(comment.as_str()), if joins { "" } else { " " });
    }
    Ok(edits)
}
