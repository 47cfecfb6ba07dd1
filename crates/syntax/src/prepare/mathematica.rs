//! Mathematica's named characters, its indexed names and its round brackets.

use homotopia_notation::{Elementary, LETTERS};

use super::Pass;
use crate::code::{Code, Edits};
use crate::dialect::has_index;
use crate::tokens::{Kind, Token, Tokens, all_tokens};
use crate::{Diagnostic, Notation, Result};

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

/// Writes each named character as itself, so that `k\[Beta]` is one name. In any notation `≔` is `:=`.
pub(super) fn characters(code: &Code, notation: Notation) -> Result<Edits> {
    let mut edits = Edits::default();
    code.text.matches('≔').for_each(|sign| edits.replace(code.range_of(sign), ":="));
    for token in if notation == Notation::Mathematica { all_tokens(&code.text) } else { Vec::new() } {
        if token.text.ends_with("Box") && token.text.starts_with(['S', 'F', 'R', 'O']) && token.text.len() > 5 {
            return Err(Diagnostic::syntax("this is the code of a typeset cell")
                .at(&code.span(token.range()))
                .help("convert the cell to InputForm, and copy that"));
        }
        let Some(name) = token.text.strip_prefix("\\[").and_then(|rest| rest.strip_suffix(']')) else { continue };
        let letter = name.strip_prefix("Capital").map_or_else(|| name.to_lowercase(), str::to_owned);
        if let Some((_, character)) = CHARACTERS.iter().find(|(known, _)| *known == name) {
            edits.replace(token.range(), *character);
        } else if let Some((_, character)) = LETTERS.iter().find(|(known, _)| *known == letter) {
            edits.replace(token.range(), *character);
        }
    }
    Ok(edits)
}

/// `x[1]'[t]` is a derivative of the function x_1, and `k[1]` is a name if `k[1] = 2` is all that k is used for.
pub(super) fn indices(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for k in (0..tokens.len()).filter(|&k| has_index(tokens, k) && pass.dialect.indexed.contains(tokens[k].text)) {
        let times = if tokens.text(k + 4) == "(" { "*" } else { "" };
        pass.edits.replace(tokens[k + 1..k + 4].bytes(), format!("_{}{times}", tokens[k + 2].text));
    }
    Ok(())
}

/// A round bracket is a factor, never an argument. With no blank before it, that is left to names with values, since
/// a model may mix notations. An option, which has no `=`, may still ask for `N(0)` or `N(t)`.
pub(super) fn products(pass: &mut Pass<'_>) -> Result<()> {
    let is_operand = |token: &Token<'_>| token.kind == Kind::Word && Elementary::named(token.text).is_none();
    let is_model = pass.tokens.iter().any(Token::is_equals);
    for (k, pair) in pass.tokens.windows(2).enumerate() {
        let is_factor = pair[1].gap > 0 || is_model && pass.dialect.valued.contains(pair[0].text);
        let is_order = k > 0 && pass.tokens[k - 1].text == "^" && pass.tokens.text(k.wrapping_sub(2)) == "D";
        let is_statement = || pass.tokens.bracket_at(k + 1).is_some_and(|x| x.find_outer(|x| x.text == "==").is_some());
        if is_operand(&pair[0]) && pair[1].text == "(" && is_factor && !is_order && !is_statement() {
            pass.edits.insert(pair[1].start, "*");
        }
    }
    Ok(())
}
