//! MATLAB's lists, and its equations in quotes.

use super::Pass;
use crate::Result;
use crate::tokens::{Kind, Token, Tokens, all_tokens, run};

/// `'D2y + y = 0'` is `y'' + y == 0`, where it is assigned or given to `dsolve`.
pub(super) fn strings(pass: &mut Pass<'_>) -> Result<()> {
    let mut end_of_solver = 0;
    for (k, token) in pass.tokens.iter().enumerate() {
        if token.text == "dsolve" {
            end_of_solver = k + 1 + pass.tokens.get(k + 1).map_or(0, |open| open.reach);
        }
        let is_assigned = k == 2 || k > 2 && pass.tokens[k - 3].is_any(&["\n", "\r", ";"]);
        let is_assigned = is_assigned && pass.tokens[k - 1].text == "=";
        let is_equation = token.text.contains('=') || k < end_of_solver && token.text.contains(['+', '-', '*']);
        if token.kind == Kind::Quoted && is_equation && (is_assigned || k < end_of_solver) {
            unquote(pass, token);
        }
    }
    Ok(())
}

fn unquote(pass: &mut Pass<'_>, string: &Token<'_>) {
    let (start, end) = (string.start + 1, string.end() - 1);
    pass.edits.replace(string.start..start, "{");
    pass.edits.replace(end..string.end(), "}");
    for token in all_tokens(&string.text[1..string.text.len() - 1]) {
        let range = start + token.start..start + token.end();
        if token.text == "=" {
            pass.edits.replace(range, "==");
        } else if let Some(rest) = token.text.strip_prefix('D').filter(|_| token.kind == Kind::Word) {
            let (order, name) = rest.split_at(run(rest, |c| c.is_ascii_digit()));
            if !name.is_empty() {
                pass.edits.replace(range, format!("diff({name}, {})", if order.is_empty() { "1" } else { order }));
            }
        }
    }
}

/// In square brackets, a blank between two operands and a line end each part the entries.
pub(super) fn entries(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for k in (0..tokens.len()).filter(|&k| tokens[k].text == "[") {
        let Some(list) = tokens.bracket_at(k) else { continue };
        for n in list.outer() {
            if list[n].kind == Kind::LineEnd {
                pass.edits.replace(list[n].range(), ";");
            } else if n > 0 && starts_entry(&list[n - 1], &list[n..]) {
                pass.edits.insert(list[n].start, ", ");
            }
        }
    }
    Ok(())
}

/// `[a -b]` has two entries, and `[a - b]` has one.
fn starts_entry(previous: &Token<'_>, rest: &[Token<'_>]) -> bool {
    let is_signed = rest[0].is_plus_or_minus() && rest.get(1).is_some_and(|next| next.gap == 0);
    matches!(previous.kind, Kind::Word | Kind::Number | Kind::Close)
        && rest[0].gap > 0
        && (is_signed || matches!(rest[0].kind, Kind::Word | Kind::Number | Kind::Open))
}
