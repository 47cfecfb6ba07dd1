//! The names of SymPy, without the module that they come from.

use super::Pass;
use crate::Result;
use crate::tokens::{Kind, Tokens};

const MODULES: [&str; 9] = ["sympy", "sp", "sym", "sy", "smp", "sm", "np", "numpy", "math"];

pub(super) fn unqualified_names(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    let names_module = |k: usize| MODULES.contains(&tokens.text(k)) || pass.dialect.modules.contains(tokens.text(k));
    for (k, token) in tokens.iter().enumerate() {
        let is_qualified = tokens.before(k) == "." && names_module(k.wrapping_sub(2));
        // S(1)/2 is exact, unless S is a function of the model.
        let is_sympify = token.text == "S" && (is_qualified || !pass.dialect.has_name_s);
        if names_module(k)
            && tokens.text(k + 1) == "."
            && !matches!(tokens.text(k + 2), "diff" | "subs" if !is_module(pass, k))
        {
            pass.edits.replace(tokens[k..k + 2].bytes(), "");
        } else if token.text == "oo" {
            pass.edits.replace(token.range(), "inf");
        } else if is_sympify && tokens.has_at(k + 1, &[".", "Half"]) {
            pass.edits.replace(tokens[k..k + 3].bytes(), "(1/2)");
        } else if is_sympify && tokens.text(k + 1) == "(" && tokens.is_at(k + 2, Kind::Number) {
            pass.edits.replace(token.range(), "");
        } else if tokens.has_at(k, &[".", "doit", "(", ")"]) {
            pass.edits.replace(tokens[k..k + 4].bytes(), "");
        }
    }
    Ok(())
}

/// `sp.diff(y(t), t)` calls the module, but `sp.diff(t)` would differentiate a function called sp.
fn is_module(pass: &Pass<'_>, k: usize) -> bool {
    let arguments = pass.tokens.bracket_at(k + 3).map(|content| content.arguments()).unwrap_or_default();
    pass.tokens[k + 2].text == "diff"
        && (arguments.first().is_some_and(|first| first.len() > 1)
            || arguments.get(1).is_some_and(|x| x.as_word().is_some()))
}
