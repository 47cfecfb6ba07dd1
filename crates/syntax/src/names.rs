//! One name can be spelt in many ways: `μ₁`, `\mu_{1}`, `\[Mu]1`, `mu_1` and `mu1`.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use homotopia_notation::{Elementary, LETTERS, is_greek};
use unicode_normalization::UnicodeNormalization;

use crate::Notation;

/// What the texts of one model have shown of their names.
#[derive(Clone, Debug, Default)]
pub struct Spellings {
    /// The first spelling of each name in ASCII, which stands for the others.
    first: HashMap<String, String>,
    /// Greek letters that were typed as such, and so are names of their own even inside a longer one.
    pub letters: BTreeSet<String>,
    /// Whether the model comes from Maple or Mathematica, where `Pi` and `E` are constants.
    pub from_worksheet: bool,
    /// The notation of the model.
    pub notation: Notation,
    /// The names that a script declares as symbols, which are then no constants of its system.
    pub declared: BTreeSet<String>,
    /// The arguments of each function that a script declares with several.
    pub declared_arguments: BTreeMap<String, Vec<String>>,
    /// The Greek letters that the model has in both their shapes, which are then two names.
    in_two_shapes: BTreeSet<&'static str>,
}

/// The letters with two shapes: the characters of TeX's `\phi`, and those of its `\varphi`.
const SHAPES: [(&str, [char; 2], [char; 2]); 7] = [
    ("phi", ['ϕ', '𝜙'], ['φ', '𝜑']),
    ("epsilon", ['ϵ', '𝜖'], ['ε', '𝜀']),
    ("theta", ['θ', '𝜃'], ['ϑ', '𝜗']),
    ("rho", ['ρ', '𝜌'], ['ϱ', '𝜚']),
    ("sigma", ['σ', '𝜎'], ['ς', '𝜍']),
    ("kappa", ['κ', '𝜅'], ['ϰ', '𝜘']),
    ("pi", ['π', '𝜋'], ['ϖ', '𝜛']),
];

/// What may stand over a letter: TeX's commands, the combining characters, and the ending that the name gets.
const ACCENTS: [(&[&str], &[char], &str); 3] = [
    (&["\\bar", "\\overline"], &['\u{304}', '\u{305}'], "_bar"),
    (&["\\tilde", "\\widetilde"], &['\u{303}'], "_tilde"),
    (&["\\hat", "\\widehat"], &['\u{302}'], "_hat"),
];

/// `\bar{k}^*` is k with the ending `_bar_star`.
fn without_accents(written: &str) -> (String, String) {
    let (mut text, mut ending) = (written.to_owned(), String::new());
    for (commands, characters, word) in ACCENTS {
        let is_marked = |c: char| std::iter::once(c).nfd().any(|part| characters.contains(&part));
        if let Some(rest) = commands.iter().find_map(|command| text.strip_prefix(command)) {
            text = rest.trim_start_matches([' ', '{']).to_owned();
        } else if text.contains(is_marked) {
            text = text.nfd().filter(|c| !characters.contains(c)).collect();
        } else {
            continue;
        }
        ending.push_str(word);
    }
    let unclosed = text.trim_end_matches('}');
    if let Some(stem) = ["*", "∗", "\\ast", "\\star"].iter().find_map(|star| unclosed.strip_suffix(star)) {
        text = stem.trim_end_matches(['{', '^', '_']).to_owned();
        ending.push_str("_star");
    }
    (text, ending)
}

/// Other systems' words for `inf`.
const INFINITY: [&str; 4] = ["infinity", "Infinity", "infty", "Inf"];

/// `\[Beta]` is beta, `\[CapitalLambda]` is Lambda, and `\[CurlyPhi]` is varphi.
fn mathematica(name: &str) -> String {
    match name.strip_prefix("Capital") {
        Some(capital) => capital.to_owned(),
        None => name.to_lowercase().replace("curly", "var"),
    }
}

/// What the tree calls ∇², as a function of its operand. No name of a model can be this.
pub const LAPLACIAN: &str = "∇²";

/// The variables in a subscript such as `xxt` or `xi_xi`: Greek letters and single ones, each with its digits.
pub fn subscript_variables(subscript: &str) -> impl Iterator<Item = &str> {
    let mut rest = subscript;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches('_');
        let greek = LETTERS.iter().map(|(name, _)| name).filter(|name| rest.starts_with(**name)).map(|name| name.len());
        let letter = greek.max().unwrap_or(rest.chars().next()?.len_utf8());
        let digits = rest[letter..].bytes().take_while(u8::is_ascii_digit).count();
        let variable;
        (variable, rest) = rest.split_at(letter + digits);
        Some(variable)
    })
}

impl Spellings {
    /// Records the `arguments` that a script declares `function` with, if they are several.
    pub(crate) fn declare_arguments<'a>(&mut self, function: &str, arguments: impl Iterator<Item = &'a str>) {
        let arguments: Vec<String> = arguments.map(|name| self.resolve(name)).collect();
        if arguments.len() > 1 {
            self.declared_arguments.insert(function.to_owned(), arguments);
        }
    }

    /// The name that `written` is, without regard to which spelling came first.
    pub fn key(written: &str) -> String {
        let chars: Vec<char> = written.chars().collect();
        let joins = |k: usize| {
            chars[k] == '_'
                && k > 0
                && !chars[k - 1].is_ascii_digit()
                && chars.get(k + 1).is_some_and(char::is_ascii_digit)
        };
        (0..chars.len()).filter(|&k| !joins(k)).map(|k| chars[k]).collect()
    }

    /// The spelling that stands for the ASCII name `plain`.
    pub fn resolve(&mut self, plain: &str) -> String {
        let plain = if INFINITY.contains(&plain) { "inf" } else { plain };
        let plain = Elementary::with_synonym(plain).map_or(plain, |function| function.name());
        self.first.entry(Self::key(plain)).or_insert_with(|| plain.to_owned()).clone()
    }

    /// Finds the letters that `text` has in both shapes. Commands and characters are compared each among themselves.
    pub(crate) fn tell_shapes_apart(&mut self, text: &str) -> Vec<&'static str> {
        let has_both = |(letter, plain, variant): &(&str, [char; 2], [char; 2])| {
            text.contains(*plain) && text.contains(*variant)
                || text.contains(&format!("\\{letter}")) && text.contains(&format!("\\var{letter}"))
        };
        let letters: Vec<&str> = SHAPES.into_iter().filter(has_both).map(|(letter, ..)| letter).collect();
        self.in_two_shapes.extend(&letters);
        letters
    }

    /// Whether the second shape of `letter` is a name of its own. That of pi is never the constant.
    fn has_own_variant(&self, letter: &str) -> bool {
        letter == "pi" || self.in_two_shapes.contains(letter)
    }

    /// `written` in ASCII, and the count of dots over it. The error is a character that has no place in a name.
    pub(crate) fn transliterate(&mut self, written: &str) -> Result<(String, u32), char> {
        let (written, ending) = without_accents(written);
        let mut text = written.replace("{\\rm", "{");
        if let Some((name, rest)) = written.strip_prefix("\\[").and_then(|rest| rest.split_once(']')) {
            text = mathematica(name) + rest;
        }
        for command in [
            "\\operatorname",
            "\\mathrm",
            "\\mathit",
            "\\mathsf",
            "\\mathcal",
            "\\textrm",
            "\\textit",
            "\\text",
            "\\mbox",
        ] {
            text = text.replace(command, "");
        }
        let (mut plain, mut dots, mut lowered) = (String::new(), 0, false);
        for typed in text.chars() {
            let is_subscript_letter = matches!(typed, 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ');
            if is_subscript_letter && !std::mem::replace(&mut lowered, true) {
                plain.push('_');
            }
            if let Some((letter, ..)) =
                SHAPES.iter().find(|(x, _, variant)| variant.contains(&typed) && self.has_own_variant(x))
            {
                self.letters.insert(format!("var{letter}"));
                plain.push_str(&format!("var{letter}"));
                continue;
            }
            for c in std::iter::once(typed).nfkd() {
                match (c, LETTERS.iter().find(|(_, letter)| *letter == c || (*letter, c) == ('β', 'ß'))) {
                    (_, Some((name, _))) => {
                        self.letters.insert((*name).to_owned());
                        plain.push_str(name);
                    }
                    ('\\' | '{' | '}' | ' ', _) => {}
                    (',', _) => plain.push('_'),
                    ('∞', _) => plain.push_str("inf"),
                    ('\u{307}' | '\u{308}', _) if plain.len() == 1 || is_greek(&plain) => {
                        dots += 1 + u32::from(c == '\u{308}')
                    }
                    _ if c.is_ascii_alphanumeric() || c == '_' => plain.push(c),
                    _ => return Err(typed),
                }
            }
        }
        // `t_` is a pattern in Mathematica, and \varepsilon is the usual epsilon.
        let plain = if self.from_worksheet { plain.trim_end_matches('_') } else { &plain };
        let is_second_shape = |rest: &&str| {
            let shape = SHAPES.iter().find(|(letter, ..)| rest.starts_with(letter));
            written.starts_with('\\') && !shape.is_some_and(|(letter, ..)| self.has_own_variant(letter))
        };
        Ok((plain.strip_prefix("var").filter(is_second_shape).unwrap_or(plain).to_owned() + &ending, dots))
    }
}
