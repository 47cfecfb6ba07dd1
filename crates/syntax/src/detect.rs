//! Tells the notation of a text by its forms.

use std::collections::BTreeSet;

use crate::Notation;
use crate::tokens::{Kind, Token, Tokens};

/// A form that points to a notation: the notation, a name for the form, and its weight.
type Sign = (Notation, &'static str, u32);

/// The notation with the weightiest signs in a text without comments. Each sign counts once.
pub(crate) fn notation(tokens: &[Token<'_>]) -> Notation {
    let has_double_equals = tokens.iter().any(|token| token.text == "==");
    let applied = if is_d_a_name(tokens) { BTreeSet::new() } else { applied_names(tokens) };
    let mut signs: Vec<Sign> = Vec::new();
    for k in 0..tokens.len() {
        let found = [
            latex_sign(tokens, k),
            mathematica_sign(tokens, k),
            maple_sign(tokens, k, &applied).filter(|(_, form, _)| !has_double_equals || *form != "diff"),
            matlab_sign(tokens, k).filter(|(_, form, _)| has_double_equals || *form != "diff"),
            sympy_sign(tokens, k),
        ];
        for sign in found.into_iter().flatten() {
            if !signs.contains(&sign) {
                signs.push(sign);
            }
        }
    }
    let weight = |notation: &Notation| signs.iter().filter(|sign| sign.0 == *notation).map(|sign| sign.2).sum::<u32>();
    // Of equals the last is the greatest, so with no sign it is plain.
    Notation::ALL.iter().copied().rev().max_by_key(weight).unwrap_or_default()
}

/// The words that stand before a round bracket somewhere.
pub(crate) fn applied_names<'a>(tokens: &[Token<'a>]) -> BTreeSet<&'a str> {
    tokens
        .windows(2)
        .filter(|pair| pair[0].kind == Kind::Word && pair[1].text == "(")
        .map(|pair| pair[0].text)
        .collect()
}

/// Whether D stands somewhere as no operator can, so that `D(y)(1 - y)` is a product.
pub(crate) fn is_d_a_name(tokens: &[Token<'_>]) -> bool {
    let is_operator = |k: usize| matches!(tokens.text(k + 1), "(" | "[" | "@" | "@@" | "^" | ")");
    (0..tokens.len()).any(|k| tokens[k].text == "D" && !is_operator(k) && tokens.before(k) != "local")
}

fn starts_statement(tokens: &[Token<'_>], k: usize) -> bool {
    k == 0 || tokens[k - 1].is_any(&["\n", "\r", ";", ":"])
}

fn latex_sign(tokens: &[Token<'_>], k: usize) -> Option<Sign> {
    let text = tokens[k].text;
    let is_after_operand = k > 0 && tokens[k - 1].kind == Kind::Word && tokens[k - 1].end() == tokens[k].start;
    let (form, weight) = match text {
        "\\\\" | "\\(" | "\\[" => ("delimiter", 2),
        "$" if !is_after_operand && !tokens.is_at(k + 1, Kind::Number) => ("delimiter", 2),
        _ if text.starts_with('\\') && text[1..].starts_with(|c: char| c.is_ascii_alphabetic()) => ("command", 5),
        _ if text.ends_with(['^', '_']) && tokens.text(k + 1) == "{" => ("braces", 1),
        _ => return None,
    };
    Some((Notation::Latex, form, weight))
}

/// The heads that only Mathematica puts before a square bracket. Others, such as `Gamma[1]`, may have an index there.
pub(crate) fn is_mathematica_head(word: &str) -> bool {
    "Sin Cos Tan Exp Log Sqrt Derivative CaputoD Integrate Subscript Clear ClearAll".split(' ').any(|head| head == word)
}

fn mathematica_sign(tokens: &[Token<'_>], k: usize) -> Option<Sign> {
    let Token { kind, text, .. } = tokens[k];
    let bracket = tokens.bracket_at(k + 1).filter(|_| tokens.text(k + 1) == "[");
    let (form, weight) = match bracket {
        _ if text.len() > 3 && text.starts_with("\\[") => ("letter", 4),
        _ if tokens.has_at(k, &["]", "=="]) => ("equation", 4),
        Some(_) if text.contains("DSolve") => ("solver", 10),
        Some([_]) if tokens[k].is_prime() => ("derivative", 4),
        Some([_, _, _, ..]) if text == "D" && !tokens.is_at(k + 2, Kind::Number) => ("derivative", 4),
        Some(_) if is_mathematica_head(text) => ("function", 4),
        Some([first, ..]) if first.kind == Kind::Word && first.text.ends_with('_') => ("pattern", 4),
        Some([only]) if kind == Kind::Word && only.text == "t" => ("argument", 1),
        _ => return None,
    };
    Some((Notation::Mathematica, form, weight))
}

fn maple_sign(tokens: &[Token<'_>], k: usize, applied: &BTreeSet<&str>) -> Option<Sign> {
    let is_call = tokens.text(k + 1) == "(";
    let is_at_point = || tokens.has_at(k + 3, &[")", "("]) || tokens.has_at(k + 3, &[")", ")", "("]);
    let (form, weight) = match tokens[k].text {
        "restart" if starts_statement(tokens, k) => ("restart", 6),
        "with" | "unprotect" if is_call && starts_statement(tokens, k) && tokens.text(k + 3) == ")" => ("restart", 6),
        "dsolve" if is_call && tokens.text(k + 2) == "{" => ("solver", 4),
        "diff" | "Diff" if is_call && matches!(tokens.text(k + 3), "(" | "[") => ("diff", 3),
        "fracdiff" if is_call => ("operator", 4),
        "@@" | "`$`" => ("operator", 4),
        "D" if is_call && applied.contains(tokens.text(k + 2)) && is_at_point() => ("operator", 4),
        ":=" if k > 0 && tokens[k - 1].text == "]" && !tokens.text(k.wrapping_sub(2)).ends_with('_') => ("index", 2),
        ":=" if tokens.text(k + 2) == "->" => ("arrow", 2),
        _ => return None,
    };
    Some((Notation::Maple, form, weight))
}

fn matlab_sign(tokens: &[Token<'_>], k: usize) -> Option<Sign> {
    let (form, weight) = match tokens[k].text {
        "syms" if tokens.is_at(k + 1, Kind::Word) => ("syms", 10),
        "clc" | "clear" | "close" if starts_statement(tokens, k) && tokens.text(k + 1) != "=" => ("clear", 4),
        "dsolve" if tokens.is_at(k + 2, Kind::Quoted) => ("string", 10),
        "=" if tokens.is_at(k + 1, Kind::Quoted) && tokens[k + 1].text.contains('=') => ("string", 5),
        "diff" | "dsolve" if tokens.text(k + 1) == "(" => ("diff", 5),
        "ode45" | "ode23" | "ode15s" | "bvp4c" => ("solver", 5),
        "@" if tokens.text(k + 1) == "(" && tokens.before(k) == "=" => ("handle", 5),
        ".*" | "./" | ".^" if !tokens.is_at(k.wrapping_sub(1), Kind::Number) => ("dot", 2),
        _ => return None,
    };
    Some((Notation::Matlab, form, weight))
}

fn sympy_sign(tokens: &[Token<'_>], k: usize) -> Option<Sign> {
    let bracket = tokens.bracket_at(k + 1).filter(|_| tokens.text(k + 1) == "(");
    let (form, weight) = match (tokens[k].text, bracket) {
        ("import", _) if !tokens.get(k + 1).is_some_and(Token::is_equals) && tokens.text(k + 1) != "(" => {
            let follows_module = tokens.is_at(k.wrapping_sub(1), Kind::Word) && tokens.text(k + 1) == "*";
            (tokens.is_at(k + 1, Kind::Word) && starts_statement(tokens, k) || follows_module)
                .then_some(("import", 10))?
        }
        ("sympy", _) => ("import", 10),
        ("diff" | "subs", Some(_)) if tokens.before(k) == "." => ("method", 10),
        ("symbols" | "Symbol" | "Function", Some([first, ..])) if first.kind == Kind::Quoted => ("symbols", 10),
        ("Eq" | "Derivative", Some(content)) if content.arguments().len() > 1 => ("class", 8),
        _ => return None,
    };
    Some((Notation::Sympy, form, weight))
}
