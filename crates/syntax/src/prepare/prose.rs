//! Skips the words around the formulas of a paper.

use std::ops::Range;

use homotopia_grammar::{Grammar, Rule};
use pest::Parser;

use super::Pass;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Result, fractional};

/// Words that only join formulas.
const JOINING: [&str; 9] = ["if", "and", "with", "where", "subject", "to", "for", "all", "on"];
const PREPOSITIONS: [&str; 3] = ["at", "as", "when"];
const DECLARATIONS: [&str; 4] = ["variable", "unknown", "frequency", "constants"];

/// Beside prose, `≡` only explains a symbol.
fn has_relation(tokens: &[Token<'_>]) -> bool {
    tokens.iter().any(|token| token.is_equals() && !token.is_among(r"≡ \equiv \coloneqq") || token.is_comparison())
}

/// Skips `\text{on } [0, 1]` and `\forall t`, which compare nothing.
///
/// A word that names a kind of derivative is recorded first, since it may be in a sentence that is skipped.
pub(super) fn skip_asides(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for (k, token) in tokens.iter().enumerate() {
        let span = pass.code.span(token.range());
        if let Some(kind) = fractional::mentioned(&span) {
            pass.remarks.mentioned_derivative = Some((kind?, span));
        }
        let is_quantifier = token.is_any(&["\\forall", "∀"]);
        let is_boxed_word = token.is_any(&["\\text", "\\mbox"]) && matches!(tokens.text(k + 2), "in" | "on");
        if is_quantifier && k + 1 < tokens.len() && tokens.get(k + 2).is_none_or(Token::ends_clause) {
            skip(pass, &tokens[k..k + 2]);
        } else if let Some(ends) = tokens.bracket_at(k + 4).filter(|ends| is_boxed_word && ends.arguments().len() == 2)
        {
            skip(pass, &tokens[k..k + 6 + ends.len()]);
        }
    }
    Ok(())
}

/// Skips the `for all` before a range.
pub(super) fn skip_quantifiers(pass: &mut Pass<'_>) -> Result<()> {
    /// A comparison further on than this many tokens belongs to another clause.
    const REACH: usize = 20;
    let tokens = pass.tokens;
    for k in (0..tokens.len()).filter(|&k| tokens[k].is_any(&["for", "\\forall", "∀"])) {
        let mut clause = tokens[k..].iter().take(REACH).take_while(|x| !x.ends_clause() && !x.is_equals());
        if clause.any(Token::is_comparison) {
            pass.edits.replace(tokens[k..=k + usize::from(tokens.text(k + 1) == "all")].bytes(), ", ");
        }
    }
    Ok(())
}

fn skip(pass: &mut Pass<'_>, tokens: &[Token<'_>]) {
    pass.edits.replace(tokens.bytes(), ", ");
    pass.remarks.skip(pass.code.span(tokens.bytes()));
}

/// Whether these are words and punctuation alone.
fn is_sentence(tokens: &[Token<'_>]) -> bool {
    let is_hyphen = |k: usize| k > 0 && tokens[k].text == "-" && tokens[k - 1].end() == tokens[k].start;
    let is_part = |k: usize| {
        let is_sign = tokens[k].is_operator() && !is_hyphen(k) || tokens[k].kind == Kind::Command;
        !is_sign && !tokens[k].text.contains('_')
    };
    let has_word = tokens.iter().any(|x| x.kind == Kind::Word && x.text.len() > 1 && x.text.is_ascii());
    has_word && !has_relation(tokens) && (0..tokens.len()).all(is_part)
}

/// The tokens of each formula, with its delimiters.
fn formulas(tokens: &[Token<'_>]) -> Vec<Range<usize>> {
    let (mut formulas, mut start, mut depth, mut k) = (Vec::new(), 0, 0, 0);
    let mut in_dollars = false;
    while k < tokens.len() {
        let (length, step) = match tokens[k].text {
            "$" => {
                in_dollars = !in_dollars;
                let is_double = tokens.text(k + 1) == "$" && (in_dollars || tokens.text(start + 1) == "$");
                (1 + usize::from(is_double), if in_dollars { 1 } else { -1 })
            }
            "\\(" | "\\[" => (1, 1),
            "\\)" | "\\]" => (1, -1),
            "\\begin" | "\\end" if tokens.text(k + 2) != "document" => {
                let name = tokens.bracket_at(k + 1).map_or(0, |name| name.len() + 2);
                (1 + name, if tokens[k].text == "\\begin" { 1 } else { -1 })
            }
            _ => (1, 0),
        };
        if depth == 0 {
            start = k;
        }
        k += length;
        if depth == 1 && step < 0 {
            formulas.push(start..k);
        }
        depth = (depth + step).max(0);
    }
    formulas
}

/// Skips the sentences between the formulas, and the symbols that they speak of.
pub(super) fn skip_sentences(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    let formulas = formulas(tokens);
    let mut has_prose = false;
    let starts = [0].into_iter().chain(formulas.iter().map(|formula| formula.end));
    let ends = formulas.iter().map(|formula| formula.start).chain([tokens.len()]);
    for (start, end) in starts.zip(ends).filter(|_| !formulas.is_empty()) {
        if is_place_between_dollars(tokens, start..end) {
            pass.edits.blank(tokens[start - 1].range());
            pass.edits.blank(tokens[end].range());
            continue;
        }
        let mut is_continued = false;
        for line in tokens[start..end].split(|token| token.kind == Kind::LineEnd).filter(|line| !line.is_empty()) {
            let declares = line[0].is_any(&DECLARATIONS) && line.len() <= 3
                || Grammar::parse(Rule::directives, &pass.code.text[line.bytes()]).is_ok();
            if is_sentence(line) && !declares && !is_continued {
                has_prose = true;
                skip_words(pass, line, line.bytes());
            }
            is_continued = line.last().is_some_and(|last| last.is_operator() || last.is_equals());
        }
    }
    // The $y$ of "where $y$ is the height".
    for formula in formulas.iter().map(|formula| &tokens[formula.clone()]) {
        let is_inline = formula[0].is_any(&["$", "\\("]) && formula.text(1) != "$";
        if has_prose && is_inline && !has_relation(formula) {
            skip(pass, formula);
        }
    }
    Ok(())
}

/// The `at` of `$f = 0$ at $x = 0$`.
fn is_place_between_dollars(tokens: &[Token<'_>], between: Range<usize>) -> bool {
    let is_single = |k: usize, outer: usize| matches!(tokens.text(k), "$" | "\\(" | "\\)") && tokens.text(outer) != "$";
    between.len() == 1
        && tokens[between.start].is_any(&PREPOSITIONS)
        && is_single(between.start.wrapping_sub(1), between.start.wrapping_sub(2))
        && is_single(between.end, between.end + 1)
}

/// Puts a comma for the `words` that fill these `bytes`.
fn skip_words(pass: &mut Pass<'_>, words: &[Token<'_>], bytes: Range<usize>) {
    pass.edits.replace(bytes, ", ");
    if words.iter().any(|token| token.kind == Kind::Word && !token.is_any(&JOINING)) {
        pass.remarks.skip(pass.code.span(words.bytes()));
    }
}

/// `\text{with the conditions}`. One word in a box is a name, unless it only joins formulas.
pub(super) fn skip_text_boxes(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for (k, token) in tokens.iter().enumerate() {
        let is_box = token.is_any(&["\\text", "\\mbox", "\\textrm", "\\intertext"]);
        let Some(words) = tokens.bracket_at(k + 1).filter(|words| is_box && words.len() < 50) else { continue };
        let is_subscript = k > 1 && tokens[k - 2].text.ends_with('_') || k > 0 && tokens[k - 1].text.ends_with('_');
        let is_name = words.len() == 1 && !words[0].is_any(&JOINING);
        let bytes = token.start..tokens[k + 2 + words.len()].end();
        if words.iter().all(|sign| sign.is_any(&[",", ";", ".", ":"])) {
            pass.edits.replace(bytes, ", ");
        } else if is_sentence(words) && !is_name && !is_subscript {
            match words.last().filter(|last| last.is_any(&PREPOSITIONS)) {
                Some(preposition) => pass.edits.replace(bytes, format!(" {} ", preposition.text)),
                None => skip_words(pass, words, bytes),
            }
        }
    }
    Ok(())
}
