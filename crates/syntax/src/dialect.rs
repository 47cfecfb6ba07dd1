//! The rules by which a model and all its later texts are read. They are fixed once, from the model's text.

use std::collections::BTreeSet;

use crate::Notation;
use crate::detect::{applied_names, is_d_a_name};
use crate::tokens::{Kind, Token, Tokens};

/// A notation, with what the model as a whole shows of how it is used.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    /// The notation.
    pub notation: Notation,
    /// Whether the model comes from an algebra system, where `Pi` and `E^x` are constants.
    pub from_worksheet: bool,
    /// The Greek letters that it has in both their shapes, which are then two names.
    pub(crate) in_two_shapes: Vec<&'static str>,
    /// The words that are given a value.
    pub(crate) valued: BTreeSet<String>,
    /// The words that stand before a round bracket.
    pub(crate) applied: BTreeSet<String>,
    /// The functions of several arguments, without their subscripts.
    pub(crate) multivariate: BTreeSet<String>,
    /// Mathematica's stems whose index is part of a name, as that of `x[1][t]` is.
    pub(crate) indexed: BTreeSet<String>,
    /// The names under which SymPy is imported.
    pub(crate) modules: BTreeSet<String>,
    /// Whether `D` is a name, and not Maple's operator.
    pub(crate) has_name_d: bool,
    /// Whether `S` is a name, and not SymPy's maker of exact numbers.
    pub(crate) has_name_s: bool,
}

impl Dialect {
    /// That of a `text` in `notation`, which has neither comments nor prose.
    pub(crate) fn of(text: &str, tokens: &[Token<'_>], notation: Notation) -> Self {
        let is_sign_of_value = |token: &Token<'_>| match notation {
            Notation::Mathematica => token.is_any(&["=", "->"]),
            _ => token.is_equals(),
        };
        let is_valued = |k: usize| tokens.get(k + 1).is_some_and(is_sign_of_value) && tokens.before(k) != "^";
        let is_multivariate = |k: usize| {
            let arguments = tokens.bracket_at(k + 1).map(Tokens::arguments).unwrap_or_default();
            arguments.len() > 1 && arguments[0].as_word().is_some()
        };
        let is_name_s = |k: usize| {
            matches!(tokens.text(k + 1), "=" | ",") || tokens.text(k + 1) == "(" && tokens.is_at(k + 2, Kind::Word)
        };
        Self {
            notation,
            from_worksheet: notation.is_program() || [":=", "==", "diff("].iter().any(|sign| text.contains(sign)),
            in_two_shapes: in_two_shapes(text),
            valued: words(tokens, is_valued),
            applied: applied_names(tokens).into_iter().map(str::to_owned).collect(),
            multivariate: words(tokens, is_multivariate).iter().map(|name| stem(name).to_owned()).collect(),
            indexed: indexed_stems(tokens),
            modules: words(tokens, |k| tokens.has_at(k.wrapping_sub(2), &["sympy", "as"])),
            has_name_d: is_d_a_name(tokens),
            has_name_s: words(tokens, is_name_s).contains("S"),
        }
    }

    /// Whether the commas in the bracket after `word` part its arguments, even between digits.
    pub(crate) fn takes_several(&self, word: &str) -> bool {
        matches!(word, "diff" | "int" | "integral" | "dsolve") || self.multivariate.contains(stem(word))
    }
}

/// The letters with two shapes: the characters of TeX's `\phi`, and those of its `\varphi`.
pub(crate) const SHAPES: [(&str, [char; 2], [char; 2]); 7] = [
    ("phi", ['ϕ', '𝜙'], ['φ', '𝜑']),
    ("epsilon", ['ϵ', '𝜖'], ['ε', '𝜀']),
    ("theta", ['θ', '𝜃'], ['ϑ', '𝜗']),
    ("rho", ['ρ', '𝜌'], ['ϱ', '𝜚']),
    ("sigma", ['σ', '𝜎'], ['ς', '𝜍']),
    ("kappa", ['κ', '𝜅'], ['ϰ', '𝜘']),
    ("pi", ['π', '𝜋'], ['ϖ', '𝜛']),
];

/// The letters that `text` has in both shapes. Commands and characters are compared each among themselves.
fn in_two_shapes(text: &str) -> Vec<&'static str> {
    let has_both = |(letter, plain, variant): &(&str, [char; 2], [char; 2])| {
        text.contains(*plain) && text.contains(*variant)
            || text.contains(&format!("\\{letter}")) && text.contains(&format!("\\var{letter}"))
    };
    SHAPES.into_iter().filter(has_both).map(|(letter, ..)| letter).collect()
}

fn stem(name: &str) -> &str {
    name.split('_').next().unwrap_or(name)
}

/// The words whose places pass `test`.
fn words(tokens: &[Token<'_>], test: impl Fn(usize) -> bool) -> BTreeSet<String> {
    (0..tokens.len()).filter(|&k| tokens[k].kind == Kind::Word && test(k)).map(|k| tokens[k].text.to_owned()).collect()
}

/// Whether token `k` has a whole number in square brackets after it.
pub(crate) fn has_index(tokens: &[Token<'_>], k: usize) -> bool {
    let is_whole = tokens.text(k + 2).bytes().all(|b| b.is_ascii_digit());
    tokens.text(k + 1) == "[" && is_whole && tokens.text(k + 3) == "]" && tokens[k].text != "Derivative"
}

/// The x of `x[1]'[t]`, and the k of `k[1] = 2` if it always has an index.
fn indexed_stems(tokens: &[Token<'_>]) -> BTreeSet<String> {
    let is_applied = |k: usize| tokens.text(k + 4) == "[" || tokens.is_at(k + 4, Kind::Prime);
    let applied = words(tokens, |k| has_index(tokens, k) && is_applied(k));
    let assigned = words(tokens, |k| has_index(tokens, k) && matches!(tokens.text(k + 4), "=" | ":=" | "->"));
    let without_index = words(tokens, |k| !has_index(tokens, k));
    &applied | &(&assigned - &without_index)
}
