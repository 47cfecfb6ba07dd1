//! Mathematica's named characters, its indexed names and its round brackets.

use std::collections::BTreeSet;

use homotopia_notation::{Elementary, LETTERS};

use super::Pass;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Diagnostic, Result};

/// The characters whose names are not those of [`LETTERS`].
const CHARACTERS: [(&str, &str); 21] = [
    ("Phi", "ϕ"),
    ("CurlyPhi", "φ"),
    ("Epsilon", "ϵ"),
    ("CurlyEpsilon", "ε"),
    ("CurlyTheta", "ϑ"),
    ("CurlyRho", "ϱ"),
    ("CurlyKappa", "ϰ"),
    ("CurlyPi", "ϖ"),
    ("FinalSigma", "ς"),
    ("Micro", "μ"),
    ("HBar", "ħ"),
    ("ExponentialE", " E"),
    ("ImaginaryI", " I "),
    ("Equal", "=="),
    ("LongEqual", "=="),
    ("Rule", "->"),
    ("And", "&&"),
    ("Times", "*"),
    ("InvisibleTimes", " "),
    ("IndentingNewLine", "\n"),
    ("NewLine", "\n"),
];

/// Writes each named character as itself, so that `k\[Beta]` is one name, and `~Join~` as `&&`.
pub(super) fn letters(pass: &mut Pass<'_>) -> Result<()> {
    for (k, token) in pass.tokens.iter().enumerate() {
        if pass.tokens.has_at(k, &["~", "Join", "~"]) {
            pass.edits.replace(pass.tokens[k..k + 3].bytes(), " && ");
        }
        if token.text.ends_with("Box") && token.text.starts_with(['S', 'F', 'R', 'O']) && token.text.len() > 5 {
            return Err(Diagnostic::syntax("this is the code of a typeset cell")
                .at(&pass.code.span(token.range()))
                .help("convert the cell to InputForm, and copy that"));
        }
        let Some(name) = token.text.strip_prefix("\\[").and_then(|rest| rest.strip_suffix(']')) else { continue };
        let letter = name.strip_prefix("Capital").map_or_else(|| name.to_lowercase(), str::to_owned);
        if let Some((_, character)) = CHARACTERS.iter().find(|(own, _)| *own == name) {
            pass.edits.replace(token.range(), *character);
        } else if let Some((_, character)) = LETTERS.iter().find(|(own, _)| *own == letter) {
            pass.edits.replace(token.range(), *character);
        }
    }
    Ok(())
}

/// `y[t /; t <= 0] == 1` is the history `y[t] == 1`.
pub(super) fn histories(pass: &mut Pass<'_>) -> Result<()> {
    for content in (0..pass.tokens.len()).filter_map(|k| pass.tokens.bracket_at(k)) {
        if content.has_at(1, &["/", ";", content.text(0)]) && matches!(content.text(4), "<=" | "<" | "≤") {
            pass.edits.blank(content[1..].bytes());
        }
    }
    Ok(())
}

/// `x[1]'[t]` is a derivative of the function x_1, and `k[1]` is a name if `k[1] = 2` is all that k is used for.
pub(super) fn indices(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    let is_indexed = |k: usize| {
        tokens.text(k + 1) == "[" && tokens.text(k + 3) == "]" && tokens.text(k + 2).bytes().all(|b| b.is_ascii_digit())
    };
    let words =
        || tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Word && token.text != "Derivative");
    let stems = |test: &dyn Fn(usize) -> bool| -> BTreeSet<&str> {
        words().filter(|(k, _)| test(*k)).map(|(_, word)| word.text).collect()
    };
    let applied = stems(&|k| is_indexed(k) && tokens.get(k + 4).is_some_and(|x| x.text == "[" || x.is_prime()));
    let assigned = stems(&|k| is_indexed(k) && matches!(tokens.text(k + 4), "=" | ":=" | "->"));
    let otherwise_used = stems(&|k| !is_indexed(k));
    for (k, word) in words().filter(|(k, _)| is_indexed(*k)) {
        if applied.contains(word.text) || assigned.contains(word.text) && !otherwise_used.contains(word.text) {
            pass.edits.replace(tokens[k + 1..k + 4].bytes(), format!("_{}", tokens[k + 2].text));
        }
    }
    Ok(())
}

/// A round bracket is a factor, never an argument. With no blank before it, that is left to names with values, since
/// a model may mix notations.
pub(super) fn products(pass: &mut Pass<'_>) -> Result<()> {
    let is_operand = |token: &Token<'_>| token.kind == Kind::Word && Elementary::named(token.text).is_none();
    let valued: BTreeSet<&str> =
        pass.tokens.windows(2).filter(|x| x[1].is_any(&["=", "->"])).map(|x| x[0].text).collect();
    for (k, pair) in pass.tokens.windows(2).enumerate() {
        let is_factor = pair[0].end() < pair[1].start || valued.contains(pair[0].text);
        let is_order = k > 0 && pass.tokens[k - 1].text == "^" && pass.tokens.text(k.wrapping_sub(2)) == "D";
        let is_statement = || pass.tokens.bracket_at(k + 1).is_some_and(|x| x.find_outer(|x| x.text == "==").is_some());
        if is_operand(&pair[0]) && pair[1].text == "(" && is_factor && !is_order && !is_statement() {
            pass.edits.insert(pair[1].start, "*");
        }
    }
    Ok(())
}
