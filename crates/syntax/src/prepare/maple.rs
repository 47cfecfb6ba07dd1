//! Maple's names in backquotes and with indices, which become single words.

use super::Pass;
use crate::Result;
use crate::detect::is_mathematica_head;
use crate::tokens::{Kind, Token, Tokens};

/// `` `&beta;` `` is beta.
pub(super) fn backquotes(pass: &mut Pass<'_>) -> Result<()> {
    for token in pass.tokens.iter().filter(|token| token.text.starts_with('`')) {
        let name = token.text.replace(['`', '&', ';'], "");
        if name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            pass.edits.replace(token.range(), name);
        }
    }
    Ok(())
}

/// `k[h]` is a name of its own, unless it is a setting such as `L[f]`. `list[]` is what the list holds.
pub(super) fn indices(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    let functions = &pass.dialect.applied;
    let is_function_after = |k: usize| {
        let operand = tokens.text(k + 1 + usize::from(tokens.text(k) == ")"));
        functions.contains(operand) || operand == "D"
    };
    let is_index = |token: &Token<'_>| {
        token.kind == Kind::Word || token.text == "," || token.text.bytes().all(|b| b.is_ascii_digit())
    };
    for (k, name) in tokens.iter().enumerate().filter(|(k, x)| x.kind == Kind::Word && tokens.text(k + 1) == "[") {
        let Some(index) = tokens.bracket_at(k + 1).filter(|index| index.iter().all(is_index)) else { continue };
        let after = k + index.len() + 3;
        let is_setting = name.is_any(&["guess", "exact", "history", "hbar", "ħ", "ℏ"])
            || name.is_any(&["L", "H"])
                && functions.contains(index.text(0))
                && tokens.get(after).is_some_and(Token::is_equals);
        let is_derivative = name.text == "D"
            && index.iter().all(|slot| slot.kind == Kind::Number && slot.text != "0" || slot.text == ",")
            && (index.iter().all(|slot| slot.is_any(&["1", ","])) || is_function_after(after))
            && matches!(tokens.text(after), "(" | ")")
            && (tokens.text(after) == "(" || tokens.text(after + 1) == "(");
        if !is_setting && !is_derivative && !is_mathematica_head(name.text) && tokens[k + 1].start == name.end() {
            let parts = index.iter().filter(|part| part.text != ",");
            pass.edits
                .replace(tokens[k + 1..after].bytes(), parts.map(|part| format!("_{}", part.text)).collect::<String>());
        }
    }
    Ok(())
}
