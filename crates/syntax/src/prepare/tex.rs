//! In TeX a script without braces is one character: `e^xy` is e^x y, and `k_1y` is k_1 y.

use homotopia_notation::{Elementary, is_greek};

use super::Pass;
use crate::tokens::{Kind, Tokens, run};
use crate::{Note, Result};

/// A word that can only be meant whole stays so: a Greek letter, a function, or a name that has a value.
pub(super) fn scripts(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for (k, token) in tokens.iter().enumerate() {
        let word = token.text;
        let is_raised = tokens.before(k) == "^";
        if is_raised && word.len() > 1 && word.bytes().all(|b| b.is_ascii_digit()) {
            let warning = format!("`^{word}` is read as `^{{{word}}}`, though TeX raises only one digit");
            pass.remarks.add(Note::warning(warning));
        }
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        let is_whole = is_greek(stem) || Elementary::named(word).is_some() || pass.dialect.valued.contains(word);
        if token.kind != Kind::Word || word.len() > 1 && is_whole {
            continue;
        }
        // The order of a derivative may have an index, as in D^a_1.
        let is_indexed_order = tokens.text(k.wrapping_sub(2)).starts_with('D') && stem.len() == 1 && word.len() > 1;
        if is_raised && word.is_ascii() && !is_indexed_order {
            let (first, rest) = word.split_at(1);
            pass.edits.replace(token.start..token.start + 1, format!("{{{first}}}"));
            if stem.len() > 1 && !rest.starts_with('_') {
                pass.remarks.add(Note::info(format!("in `^{word}` only `{first}` is raised, as in TeX")));
            }
        }
        for (at, _) in word.match_indices('_') {
            let end = at + 1 + run(&word[at + 1..], |c| c.is_ascii_digit());
            if end > at + 1 && word[end..].starts_with(char::is_alphabetic) {
                pass.edits.insert(token.start + end, " ");
            }
        }
    }
    Ok(())
}
