//! Says in a user's words why a text does not parse.

use std::sync::Arc;

use homotopia_grammar::Rule;
use pest::error::{Error, InputLocation};

use crate::{Diagnostic, Expr, ExprKind, MAX_NESTING, Operator, Result, Source, Span};

/// The characters outside comments, with their offsets.
fn code(text: &str) -> impl Iterator<Item = (usize, char)> + '_ {
    let mut in_comment = false;
    text.char_indices().filter(move |&(_, c)| {
        in_comment = (in_comment || c == '#') && c != '\n' && c != '\r';
        !in_comment
    })
}

fn character(source: &Arc<Source>, at: usize) -> Span {
    let width = source.text[at..].chars().next().map_or(0, char::len_utf8);
    Span::new(source, at..at + width)
}

/// Refuses unbalanced brackets, and nesting deep enough to overflow the stack of a recursive parser.
pub(crate) fn check_nesting(source: &Arc<Source>) -> Result<()> {
    // For each open bracket: its offset, and the depth outside it.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let (mut depth, mut previous) = (0, ' ');
    for (at, c) in code(&source.text) {
        match c {
            '(' => {
                open.push((at, depth));
                depth += 1;
            }
            ')' => {
                let stray = || Diagnostic::new("this `)` closes no bracket").help("remove it, or add the missing `(`");
                depth = open.pop().ok_or_else(|| stray().at(&character(source, at)))?.1;
            }
            '^' => depth += 1,
            '+' | '-' if matches!(previous, '^' | '+' | '-' | 'e' | 'E') => {}
            '+' | '-' | '*' | '/' | '=' | ';' | '\n' | '\r' => depth = open.last().map_or(0, |(_, outer)| outer + 1),
            _ => {}
        }
        if depth > MAX_NESTING {
            return Err(Diagnostic::new(format!("brackets and powers nest deeper than the limit of {MAX_NESTING}"))
                .at(&character(source, at))
                .help("give the inner parts names of their own, as in `N = S + I + R`"));
        }
        if !c.is_whitespace() {
            previous = c;
        }
    }
    match open.last() {
        Some(&(at, _)) => {
            Err(Diagnostic::new("this bracket is never closed").at(&character(source, at)).help("add the missing `)`"))
        }
        None => Ok(()),
    }
}

/// Refuses a product without `*` that could be read in two ways.
pub(crate) fn check_juxtaposition(operator: Operator, previous: &Expr, next: &Expr) -> Result<()> {
    let span = previous.span.to(&next.span);
    let (a, b) = (previous.span.excerpt(), next.span.excerpt());
    if operator == Operator::Over {
        return Err(Diagnostic::new(format!("ambiguous: is `{b}` above or below the fraction bar?"))
            .at(&span)
            .help(format!("write `/({a}*{b})` or `/{a}*{b}`")));
    }
    let starts_with_digit = next.span.text().starts_with(|c: char| c.is_ascii_digit() || c == '.');
    if starts_with_digit && next.kind != ExprKind::Gap {
        let joined = if matches!(previous.kind, ExprKind::Number(_)) { ", or join the digits" } else { "" };
        return Err(Diagnostic::new(format!("an operator is missing before `{b}`"))
            .at(&span)
            .help(format!("write `{a}*{b}` for a product{joined}")));
    }
    Ok(())
}

fn statement_before(text: &str) -> &str {
    text.rsplit(['\n', '\r', ';']).next().unwrap_or_default()
}

/// The diagnostic for a parse that failed.
pub(crate) fn failure(source: &Arc<Source>, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let (before, after) = source.text.split_at(at);
    let statement = statement_before(before);
    let no_equals =
        Diagnostic::new("this statement has no `=`").help("write an equation as `left = right`, such as `y'' + y = 0`");
    let last = code(before).filter(|(_, c)| !c.is_whitespace()).last();
    let digit = |c: char| c.is_ascii_digit();
    let (message, help) = match (last, after.chars().next()) {
        (_, Some(',')) if before.ends_with(digit) && after[1..].starts_with(digit) => (
            "a comma between digits".to_owned(),
            "write decimals with a point, as in 0.01, and thousands without a comma",
        ),
        (Some((place, c @ ('+' | '-' | '*' | '/' | '^' | '='))), None | Some('\n' | '\r' | ';' | ')' | '=')) => {
            return Diagnostic::new(format!("nothing follows `{c}`"))
                .at(&character(source, place))
                .help("add a number, a name or a bracket after it");
        }
        // The parser looks for the `=` on the following lines too.
        (Some((place, _)), _) if statement.trim().is_empty() && !statement_before(&before[..place]).contains('=') => {
            return no_equals.at(&character(source, place));
        }
        (_, None | Some('\n' | '\r' | ';')) if statement.trim().is_empty() => {
            ("an expression is missing".to_owned(), "write a number or a formula")
        }
        (_, None | Some('\n' | '\r' | ';')) => return no_equals.at(&character(source, at)),
        (_, Some('=')) if statement.contains('=') => {
            ("a second `=` in one statement".to_owned(), "put each statement on its own line, or end it with `;`")
        }
        (_, Some('[')) => (
            "unexpected `[`".to_owned(),
            "group with `( )`; square brackets belong to `L[u]`, `guess[u]`, `H[u]` and `hbar[u]`",
        ),
        (_, Some(c)) => (
            format!("unexpected `{}`", c.escape_debug()),
            "a formula has numbers, names, `+ - * / ^`, primes and brackets",
        ),
    };
    Diagnostic::new(message).at(&character(source, at)).help(help)
}
