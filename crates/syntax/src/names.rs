//! One name can be spelt in many ways: `μ₁`, `\mu_{1}`, `\[Mu]1`, `mu_1` and `mu1`.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use homotopia_notation::{Elementary, LETTERS, is_greek};
use unicode_normalization::UnicodeNormalization;

use crate::dialect::{Dialect, SHAPES};

/// The dialect of a model, and the names that its texts have had so far.
#[derive(Clone, Debug, Default)]
pub struct Spellings {
    dialect: Arc<Dialect>,
    /// The first spelling of each name in ASCII, which stands for the others.
    first: HashMap<String, String>,
    /// Greek letters that were typed as such, and so are names of their own even inside a longer one.
    pub letters: BTreeSet<String>,
}

/// The commands that change only the look of a name.
const MARKUP: &str = r"\operatorname \mathrm \mathit \mathsf \mathcal \textrm \textit \text \mbox \, \; \: \! ~";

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
    let star = ["*", "∗", "\\ast", "\\star"].iter().find_map(|star| text.split_once(star));
    if let Some((stem, index)) = star {
        text = stem.trim_end_matches(['{', '^', '_']).to_owned() + index;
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
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self { dialect: Arc::new(dialect), ..Self::default() }
    }

    /// The dialect, which no later text changes.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// Whether a text has had the name `plain`.
    pub(crate) fn has(&self, plain: &str) -> bool {
        self.first.contains_key(&Self::key(plain))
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

    /// `written` in ASCII, and the count of dots over it. The error is a character that has no place in a name.
    pub(crate) fn transliterate(&mut self, written: &str, dialect: &Dialect) -> Result<(String, u32), char> {
        // The second shape of pi is never the constant.
        let has_variant = |letter: &str| letter == "pi" || dialect.in_two_shapes.contains(&letter);
        let (written, ending) = without_accents(written);
        let mut text = written.replace("{\\rm", "{").replace("\\dd", "d");
        if let Some((name, rest)) = written.strip_prefix("\\[").and_then(|rest| rest.split_once(']')) {
            text = mathematica(name) + rest;
        }
        for command in MARKUP.split(' ') {
            text = text.replace(command, "");
        }
        let (mut plain, mut dots, mut lowered) = (String::new(), 0, false);
        for typed in text.chars() {
            let is_subscript_letter = matches!(typed, 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ');
            if is_subscript_letter && !std::mem::replace(&mut lowered, true) {
                plain.push('_');
            }
            if let Some((letter, ..)) = SHAPES.iter().find(|(x, _, variant)| variant.contains(&typed) && has_variant(x))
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
        let plain = if dialect.from_worksheet { plain.trim_end_matches('_') } else { &plain };
        let is_second_shape = |rest: &&str| {
            let shape = SHAPES.iter().find(|(letter, ..)| rest.starts_with(letter));
            written.starts_with('\\') && !shape.is_some_and(|(letter, ..)| has_variant(letter))
        };
        Ok((plain.strip_prefix("var").filter(is_second_shape).unwrap_or(plain).to_owned() + &ending, dots))
    }
}
