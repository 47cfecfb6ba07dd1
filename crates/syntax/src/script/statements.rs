//! Divides a script into its statements.

use super::functions::procedure;
use crate::Notation;
use crate::tokens::{Kind, Token, Tokens};

/// The count of signs of equality outside brackets, but for one that gives the whole a name.
fn relations(tokens: &[Token<'_>]) -> usize {
    let is_named = |k: usize| k == 1 && tokens[0].kind == Kind::Word && tokens[k].is_any(&["=", ":="]);
    tokens.outer().filter(|&k| tokens[k].is_equals() && !is_named(k)).count()
}

/// Whether the line that `rest` starts with goes on with the statement `so_far`.
fn continues(so_far: &[Token<'_>], rest: &[Token<'_>], notation: Notation) -> bool {
    let (Some(last), Some(first)) = (so_far.last(), rest.first()) else { return false };
    let is_import = last.text == "*" && so_far[0].text == "from";
    let is_open = last.is_operator() && !is_import || last.is_equals() || last.is_any(&["&&", "~Join~", "/.", "union"]);
    let is_definition = so_far[0].text == "def" && last.text == ":";
    if is_open || is_definition || last.text == "," && notation != Notation::Matlab {
        return true;
    }
    if !first.is_plus_or_minus() {
        return first.is_operator() || first.is_equals() || first.is_any(&[",", "&&", "~Join~", "/.", "union"]);
    }
    let line = &rest[..rest.find_outer(|x| x.kind == Kind::LineEnd || x.is_any(&[";", ":"])).unwrap_or(rest.len())];
    let Some(sign) = line.find_outer(Token::is_equals) else { return true };
    // After `eq := y''` the line `+ y = 0` goes on, but after `a = 2` it does not.
    let is_value =
        so_far.text(1) == "=" && line[sign].text == "=" || so_far.len() == 3 && so_far[2].kind == Kind::Number;
    relations(so_far) == 0 && !is_value
}

pub(super) fn split<'a, 'b>(tokens: &'b [Token<'a>], notation: Notation) -> Vec<&'b [Token<'a>]> {
    let colon_ends = !matches!(notation, Notation::Matlab | Notation::Sympy);
    let mut statements = Vec::new();
    let mut start = 0;
    let mut end_of_procedure = 0;
    for k in tokens.outer() {
        if tokens[k].text == "proc" {
            end_of_procedure = procedure(&tokens[k..]).map_or(end_of_procedure, |procedure| procedure.end);
        }
        let ends = match tokens[k].text {
            _ if tokens[k].start < end_of_procedure => false,
            ";" => true,
            // In plots:-display it names a package.
            ":" => colon_ends && !(tokens.text(k + 1) == "-" && matches!(tokens.before(k), "plots" | "DEtools")),
            // Of several line ends, the last decides.
            "\n" | "\r" if !tokens.is_at(k + 1, Kind::LineEnd) => {
                !continues(tokens[start..k].trimmed(), &tokens[k + 1..], notation)
            }
            _ => false,
        };
        if ends {
            statements.push(tokens[start..k].trimmed());
            start = k + 1;
        }
    }
    statements.push(tokens[start..].trimmed());
    statements.retain(|statement| !statement.is_empty());
    statements
}
