//! Maple's backquotes, its operator D, and its indexed names.

use super::Pass;
use crate::Result;
use crate::notation::{applied_names, is_d_a_name};
use crate::tokens::{Kind, Token, Tokens};

/// `` `$`(x, 3) `` is `x$3`, and `` `&beta;` `` is beta.
pub(super) fn backquotes(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for (k, token) in tokens.iter().enumerate().filter(|(_, x)| x.kind == Kind::Quoted && x.text.starts_with('`')) {
        let name = token.text.trim_matches('`').replace(['&', ';'], "");
        match (name.as_str(), tokens.bracket_at(k + 1)) {
            ("$" | "@@", Some([first, comma, count])) if comma.text == "," => {
                let written = format!("{}{name}{}", first.text, count.text);
                pass.edits
                    .replace(tokens[k..k + 6].bytes(), if name == "$" { written } else { format!("({written})") });
            }
            _ if name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                pass.edits.replace(token.range(), name);
            }
            _ => {}
        }
    }
    Ok(())
}

/// A procedure of one expression is `(u) -> expression`. Typeset input pastes each arrow so.
pub(super) fn arrows(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for k in (0..tokens.len()).filter(|&k| tokens[k].text == "proc") {
        let Some(parameters) = tokens.bracket_at(k + 1) else { continue };
        let after = k + parameters.len() + 3;
        let rest = tokens[after..].trimmed();
        let has_options =
            matches!(rest.text(0), "option" | "options") && rest.has_at(1, &["operator", ",", "arrow", ";"]);
        let rest = if has_options { rest[5..].trimmed() } else { rest };
        let Some(length) =
            rest.find_outer(|token| token.is_any(&[";", ":", ":=", "end", "proc", "if", "for", "local"]))
        else {
            continue;
        };
        let (body, tail) = (rest[..length].trimmed(), rest[length + usize::from(rest[length].text == ";")..].trimmed());
        if tail.text(0) == "end" && !body.is_empty() {
            pass.edits.blank(tokens[k].range());
            pass.edits.replace(tokens[after - 1].end()..body[0].start, " -> ");
            pass.edits.blank(body.bytes().end..tail[usize::from(tail.text(1) == "proc")].end());
        }
    }
    Ok(())
}

/// Before a function, D is the derivative at any point. It is written `D[1]`, which the grammar takes for nothing else.
pub(super) fn operators(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    let functions = applied_names(tokens);
    let is_name = is_d_a_name(tokens);
    let is_function_at = |k: usize| {
        tokens.text(k) == "(" && (functions.contains(tokens.text(k + 1)) || matches!(tokens.text(k + 2), "[" | "D"))
    };
    for k in (0..tokens.len()).filter(|&k| tokens[k].text == "D") {
        let after_bracket = |n: usize| n + usize::from(tokens.text(n) == ")" && tokens.text(k.wrapping_sub(1)) == "(");
        let next = &tokens[k + 1..];
        if is_function_at(k + 1) && !is_name {
            pass.edits.insert(tokens[k].end(), "[1]");
        } else if next.has_at(0, &["@", "D"]) {
            pass.edits.replace(next[..2].bytes(), "@@2");
        } else if next.text(0) == "^" {
            // How typeset input pastes D@@2.
            let length = if next.text(1) == "(" { 4 } else { 2 };
            let order = next.get(length / 2).filter(|order| order.kind == Kind::Number);
            if let Some(order) = order.filter(|_| is_function_at(after_bracket(k + 1 + length))) {
                pass.edits.replace(next[..length].bytes(), format!("@@{}", order.text));
            }
        }
    }
    Ok(())
}

/// `k[h]` is a name of its own, unless it is a setting such as `L[f]`. `list[]` is what the list holds.
pub(super) fn indices(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    let functions = applied_names(tokens);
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
        if !is_setting && !is_derivative && tokens[k + 1].start == name.end() {
            let parts = index.iter().filter(|part| part.text != ",");
            pass.edits
                .replace(tokens[k + 1..after].bytes(), parts.map(|part| format!("_{}", part.text)).collect::<String>());
        }
    }
    Ok(())
}
