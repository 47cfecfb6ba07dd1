//! Names and text in LaTeX.

use crate::is_greek;

fn letter(word: &str) -> String {
    if is_greek(word) {
        format!("\\{word}")
    } else if word.len() == 1 || word.bytes().all(|b| b.is_ascii_digit()) {
        word.to_owned()
    } else {
        format!("\\mathit{{{}}}", word.replace('_', "\\_"))
    }
}

/// The letter of a name and its subscript: `hbar1` has `\hbar` and `1`, and `beta_h` has `\beta` and `h`.
pub(crate) fn split_name(name: &str) -> (String, Option<String>) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match name.split_once('_') {
        Some((stem, index)) if !stem.is_empty() && !index.is_empty() => (letter(stem), Some(letter(index))),
        None if !stem.is_empty() && stem.len() < name.len() => (letter(stem), Some(name[stem.len()..].to_owned())),
        _ => (letter(name), None),
    }
}

/// A name in mathematics mode, with `index` after any subscript of its own.
pub(crate) fn name(name: &str, index: Option<&str>) -> String {
    let (letter, own) = split_name(name);
    match (own.as_deref(), index) {
        (None, None) => letter,
        (Some(one), None) | (None, Some(one)) => format!("{letter}_{{{one}}}"),
        (Some(own), Some(index)) => format!("{letter}_{{{own},{index}}}"),
    }
}

/// A piece of more glyphs than this must let TeX break a line inside it.
const WIDE: usize = 36;

/// Whether `math` is too wide to be kept on one line.
pub(crate) fn is_wide(math: &str) -> bool {
    let mut in_command = false;
    let mut glyph_width = |c: char| {
        let continues = in_command && c.is_ascii_alphabetic();
        in_command = c == '\\' || continues;
        match c {
            _ if continues => 0,
            '{' | '}' | '^' | '_' | ' ' => 0,
            '+' | '-' => 2,
            _ => 1,
        }
    };
    math.chars().map(&mut glyph_width).sum::<usize>() > WIDE
}

/// A fraction: stacked, or with a slash if it is wide.
pub(crate) fn fraction(above: &str, below: &str) -> String {
    if is_wide(above) || is_wide(below) {
        let breakable = |side: &str| side.replace(" \\, ", " \\allowbreak\\, ");
        return format!("\\bigl({}\\bigr) \\big/ \\allowbreak \\bigl({}\\bigr)", breakable(above), breakable(below));
    }
    format!("\\frac{{{above}}}{{{below}}}")
}

/// The digits of a number, with places to break if there are many.
pub(crate) fn digits(digits: &str) -> String {
    if digits.len() <= WIDE {
        return digits.to_owned();
    }
    digits.as_bytes().chunks(10).map(String::from_utf8_lossy).collect::<Vec<_>>().join("\\allowbreak ")
}

/// `text` for text mode, with nothing left that LaTeX would take as a command or pdflatex would refuse.
pub fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            '\\' => out.push_str("\\textbackslash{}"),
            '^' => out.push_str("\\textasciicircum{}"),
            '~' => out.push_str("\\textasciitilde{}"),
            '<' => out.push_str("\\textless{}"),
            '>' => out.push_str("\\textgreater{}"),
            '|' => out.push_str("\\textbar{}"),
            '`' => out.push_str("\\textasciigrave{}"),
            '[' | ']' | '-' => out.extend(['{', c, '}']),
            ' '..='~' => out.push(c),
            'À'..='ÿ' if !"ÐðÞþ×÷".contains(c) => out.push(c),
            _ if c.is_whitespace() => out.push(' '),
            _ => out.push_str(&format!("{{[}}U+{:04X}{{]}}", u32::from(c))),
        }
    }
    out
}
