//! Reads which fractional derivative a text means, and refuses those that would be taken for another or for a product.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::Pass;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Diagnostic, Fractional, Note, Result, Span};

/// A kind of derivative, or the name of one that is not supported.
type Named = std::result::Result<Fractional, &'static str>;

const RIEMANN_LIOUVILLE: &str = "Riemann-Liouville";

/// Each derivative, with a word of its name and the marks that papers put on its D.
const KINDS: [(Named, &str, &[&str]); 7] = [
    (Err(RIEMANN_LIOUVILLE), "riemann", &["RL", "R", "L", "CFR", "ABR"]),
    (Ok(Fractional::CaputoFabrizio), "fabrizio", &["CF", "CFC"]),
    (Ok(Fractional::AtanganaBaleanu), "atangana", &["AB", "ABC"]),
    (Err("Grünwald-Letnikov"), "letnikov", &["GL"]),
    (Err("Hadamard or Hilfer"), "hadamard", &["H", "CH"]),
    (Err("fractal-fractional"), "fractal", &["FF", "FFP", "FFE", "FFM"]),
    (Ok(Fractional::Conformable), "conformable", &["conf"]),
];

fn refusal(kind: &str, span: &Span) -> Diagnostic {
    let kinds = Fractional::ALL.map(Fractional::word).join(", ");
    Diagnostic::unsupported(format!("the {kind} derivative is not supported"))
        .at(span)
        .help(format!("`D^mu u` is taken from 0, and a line such as `derivative caputo` gives its kind: {kinds}"))
}

/// Records that the text means the derivative `kind`, as the text in `range` shows.
fn choose(pass: &mut Pass<'_>, kind: Named, range: Range<usize>) -> Result<()> {
    let span = pass.code.span(range);
    let kind = kind.map_err(|name| refusal(name, &span))?;
    match pass.remarks.derivative.replace(kind) {
        Some(other) if other != kind => {
            Err(Diagnostic::unsupported(format!("one model cannot have both the {other} and the {kind} derivative"))
                .at(&span)
                .help("keep one kind"))
        }
        _ => Ok(()),
    }
}

/// Takes out `derivative conformable`, and makes `normalization 2/(2 - mu)` the value of a name.
pub(super) fn read_statements(pass: &mut Pass<'_>) -> Result<()> {
    let is_break = |token: &Token<'_>| token.kind == Kind::LineEnd || token.text == ";";
    for statement in pass.tokens.split(is_break).filter(|statement| statement.len() > 1) {
        let (first, rest) = (&statement[0], &statement[1..]);
        let is_one_name =
            rest.is_at(0, Kind::Word) && (rest.len() == 1 || rest.len() == 3 && rest.is_at(1, Kind::Sign));
        let is_sentence = rest.is_at(0, Kind::Word) && rest.is_at(1, Kind::Word);
        if rest.iter().any(Token::is_equals) || is_sentence {
            continue;
        }
        if first.text == Fractional::KEYWORD && is_one_name {
            let word = &pass.code.text[rest.bytes()];
            let kind =
                Fractional::named(word).ok_or_else(|| refusal(&format!("`{word}`"), &pass.code.span(rest.bytes())))?;
            choose(pass, Ok(kind), rest.bytes())?;
            pass.edits.blank(statement.bytes());
        } else if first.is_any(&[Fractional::NORMALIZATION, "normalisation"]) {
            pass.edits.replace(first.range(), format!("{} = ", Fractional::NORMALIZATION));
        }
    }
    Ok(())
}

/// A word that names another derivative than Caputo's, as prose that would be skipped may.
pub(super) fn read_words(pass: &mut Pass<'_>) -> Result<()> {
    for token in pass.tokens.iter().filter(|token| token.kind == Kind::Word) {
        if let Some((kind, ..)) = KINDS.iter().find(|(_, word, _)| token.text.eq_ignore_ascii_case(word)) {
            let span = pass.code.span(token.range());
            pass.remarks.mentioned_derivative = Some((kind.map_err(|name| refusal(name, &span))?, span));
        }
    }
    Ok(())
}

/// Refuses a text that names a derivative in a sentence alone.
fn check_is_chosen(pass: &Pass<'_>) -> Result<()> {
    let (None, Some((kind, span))) = (pass.remarks.derivative, &pass.remarks.mentioned_derivative) else {
        return Ok(());
    };
    Err(Diagnostic::unsupported(format!("the text names the {kind} derivative, but does not choose it"))
        .at(span)
        .help(format!("add the line `derivative {}`, or `derivative caputo`", kind.word())))
}

fn marked(mark: &str) -> Option<Named> {
    let mark: String = mark.nfkd().map(|c| c.to_ascii_uppercase()).collect();
    let mark = mark.trim_matches(|c: char| c == '_' || c.is_ascii_digit());
    KINDS.iter().find(|(_, _, marks)| marks.iter().any(|own| own.eq_ignore_ascii_case(mark))).map(|(kind, ..)| *kind)
}

/// What stands in the scripts around a D.
fn is_script(token: &Token<'_>) -> bool {
    let is_font = token.text.starts_with("\\math") || token.text.starts_with("\\text") || token.text == "\\rm";
    is_font || token.is_any(&["^", "_", "{", "}", "0", "\\!", "\\,"])
}

/// `CF D^a u`, `{}^{ABC}_0 D_t^a u`, `D_{RL}^a u` and Mathematica's `FractionalD`. Each mark becomes Caputo's.
pub(super) fn read_marks(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    let mut valued: Vec<&str> = tokens.windows(2).filter(|x| x[1].is_equals()).map(|pair| pair[0].text).collect();
    valued.sort_unstable();
    for (k, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Word) {
        if token.text == "FractionalD" {
            return Err(refusal(RIEMANN_LIOUVILLE, &pass.code.span(token.range())));
        }
        let Some((prefix, suffix)) = token.text.split_once('D') else { continue };
        let own_scripts = scripts_after(tokens, k);
        let has_order = own_scripts.iter().any(|x| x.text == "^") || suffix.starts_with(|c: char| !c.is_ascii());
        if !has_order || !(suffix.is_empty() || suffix.starts_with(|c: char| c == '_' || !c.is_ascii())) {
            continue;
        }
        // A single letter is a mark only as a left superscript. Elsewhere it is a factor or an index.
        let is_free = |mark: &str| valued.binary_search(&mark).is_err();
        let long = |mark: &str| marked(mark).filter(|_| mark.trim_matches(['_', '0']).len() > 1 && is_free(mark));
        let scripts_before = tokens[..k].iter().rev().take(12).take_while(|x| is_script(x)).count();
        let before = (k - scripts_before).checked_sub(1).filter(|&n| tokens[n].kind == Kind::Word);
        let raised = before.filter(|&n| is_left_superscript(tokens, n)).map(|n| &tokens[n]);
        let caputo_mark = |mark: &Token<'_>| format!("C{}", mark.text.trim_start_matches(char::is_alphabetic));
        // Each mark, with the text that it stands in and what takes the place of that.
        let marks = [
            long(prefix).map(|kind| (kind, token, format!("D{suffix}"))),
            long(suffix).map(|kind| (kind, token, format!("{prefix}D"))),
            match raised {
                Some(mark) => marked(mark.text).map(|kind| (kind, mark, caputo_mark(mark))),
                None => before.and_then(|n| Some((long(tokens[n].text)?, &tokens[n], String::new()))),
            },
            own_scripts.iter().filter(|x| x.kind == Kind::Word).find_map(|x| Some((long(x.text)?, x, "t".to_owned()))),
        ];
        if let Some((kind, mark, replacement)) = marks.into_iter().flatten().next() {
            choose(pass, kind, token.range())?;
            pass.edits.replace(mark.range(), replacement);
            continue;
        }
        match raised.map(|mark| mark.text) {
            Some(mark) if !mark.trim_end_matches(['_', '0']).eq_ignore_ascii_case("c") => {
                return Err(refusal(&format!("`{mark}`"), &pass.code.span(token.range())));
            }
            Some(_) => choose(pass, Ok(Fractional::Caputo), token.range())?,
            None => {}
        }
        if prefix.len() == 1 && tokens.has_at(k.wrapping_sub(3), &["{", "}", "_"]) {
            return Err(Diagnostic::unsupported("a fractional derivative from a point other than 0 is not supported")
                .at(&pass.code.span(token.range()))
                .help("shift the variable, so that it starts at 0"));
        }
        if before.is_some_and(|n| n + 1 == k && tokens[n].is_any(&["C", "c", "C0"]) && !is_left_superscript(tokens, n))
        {
            let mark = tokens[k - 1].text;
            if is_free(mark) {
                pass.remarks.add(Note::warning(format!(
                    "`{mark}` before `D` is read as a factor; if it marks Caputo's derivative, leave it out"
                )));
            }
        }
    }
    check_is_chosen(pass)
}

/// The subscripts and superscripts of token `k`.
fn scripts_after<'a, 'b>(tokens: &'b [Token<'a>], k: usize) -> &'b [Token<'a>] {
    let first = k + 1 + usize::from(tokens.text(k + 1) == "}");
    let mut end = first;
    for _ in 0..2 {
        let is_open = tokens.text(end - 1).ends_with('_') && tokens.text(end) == "{";
        if !is_open && !matches!(tokens.text(end), "^" | "_") {
            break;
        }
        end += usize::from(!is_open);
        end += 1 + tokens.bracket_at(end).map_or(0, |content| content.len() + 1);
    }
    &tokens[first.min(tokens.len())..end.min(tokens.len())]
}

/// Whether word `n` is raised, and has no base before it.
fn is_left_superscript(tokens: &[Token<'_>], n: usize) -> bool {
    let scripts = tokens[..n].iter().rev().take(12).take_while(|x| is_script(x)).count();
    let (base, marks) = ((n - scripts).checked_sub(1), &tokens[n - scripts..n]);
    let has_base = marks.text(0) != "{"
        && base.is_some_and(|base| {
            matches!(tokens[base].kind, Kind::Word | Kind::Number | Kind::Close | Kind::Command)
                && tokens[base].end() == marks.bytes().start
                && tokens[base].text != "\\\\"
        });
    marks.iter().any(|x| x.text == "^") && !has_base
}
