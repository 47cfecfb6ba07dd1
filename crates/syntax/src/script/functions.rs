//! The ways in which each system defines a function.

use crate::tokens::{Kind, Token, Tokens};

type Run<'a> = &'a [Token<'a>];

pub(super) struct Definition<'a> {
    pub name: Token<'a>,
    pub parameters: Vec<Token<'a>>,
    pub body: Run<'a>,
}

/// One name, or several with commas, perhaps in a bracket.
fn names<'a>(tokens: Run<'a>) -> Option<Vec<Token<'a>>> {
    let list = tokens.as_bracket().unwrap_or(tokens).arguments();
    list.into_iter().map(|name| name.as_word().map(|_| name[0])).collect::<Option<Vec<_>>>().filter(|x| !x.is_empty())
}

/// Mathematica's `u_`, `u_Real` and `u_?NumericQ`.
fn pattern<'a>(tokens: Run<'a>) -> Option<Token<'a>> {
    let (name, head) = tokens[0].text.split_once('_').filter(|_| tokens[0].kind == Kind::Word)?;
    let is_pattern = matches!(head, "" | "Real" | "Integer") && (tokens.len() == 1 || tokens.text(1) == "?");
    is_pattern.then_some(Token { text: name, ..tokens[0] })
}

/// Maple's `proc(u) u^2 end proc`, as which typeset input pastes each arrow.
pub(super) struct Procedure<'a> {
    parameters: Run<'a>,
    body: Run<'a>,
    /// The byte at which it ends.
    pub end: usize,
}

/// The procedure that `tokens` start with, if it is one expression.
pub(super) fn procedure<'a>(tokens: Run<'a>) -> Option<Procedure<'a>> {
    let tokens = tokens.trimmed();
    let parameters = tokens.bracket_at(1).filter(|_| tokens[0].text == "proc")?;
    let rest = tokens[parameters.len() + 3..].trimmed();
    let has_options = matches!(rest.text(0), "option" | "options") && rest.has_at(1, &["operator", ",", "arrow", ";"]);
    let rest = if has_options { rest[5..].trimmed() } else { rest };
    let length = rest.find_outer(|token| token.is_among("; : := end proc if for local"))?;
    let tail = rest[length + usize::from(rest[length].text == ";")..].trimmed();
    let last = tail.get(usize::from(tail.text(1) == "proc")).filter(|_| tail[0].text == "end")?;
    Some(Procedure { parameters, body: &rest[..length], end: last.end() })
}

/// The parameters and the body of a function that has no name yet.
fn anonymous<'a>(sign: &str, value: Run<'a>) -> Option<(Vec<Token<'a>>, Run<'a>)> {
    if let Some(procedure) = procedure(value).filter(|procedure| procedure.end == value.bytes().end) {
        return Some((names(procedure.parameters)?, procedure.body));
    }
    if let Some((maker, content)) = value.as_call() {
        return match (maker, &content.arguments()[..]) {
            ("Function" | "Lambda", [parameters, body]) => Some((names(parameters)?, body)),
            ("unapply", [body, parameter]) => Some((names(parameter)?, body)),
            _ => None,
        };
    }
    if value.text(0) == "@" {
        let end = value.bracket_at(1)?.len() + 3;
        return Some((names(&value[1..end])?, &value[end..]));
    }
    if value.text(0) == "lambda"
        && let Some(colon) = value.find_outer(|token| token.text == ":")
    {
        return Some((names(&value[1..colon])?, &value[colon + 1..]));
    }
    let arrow = value.find_outer(|token| token.is_any(&["->", "→"])).filter(|_| sign == ":=")?;
    Some((names(&value[..arrow])?, &value[arrow + 1..]))
}

/// The function that `statement` defines, if it does.
pub(super) fn definition<'a>(statement: Run<'a>) -> Option<Definition<'a>> {
    let (name, (parameters, body)) = match statement {
        [keyword, name, rest @ ..] if keyword.text == "def" => {
            let end = rest.bracket_at(0)?.len() + 2;
            let body = rest.get(end + 1..)?.trimmed().split_first().filter(|(first, _)| first.text == "return")?.1;
            (name, (names(&rest[..end])?, body))
        }
        [name, sign, value @ ..] if sign.is_any(&["=", ":="]) => (name, anonymous(sign.text, value.trimmed())?),
        [name, rest @ ..] if rest.text(0) == "[" => {
            let patterns = rest.bracket_at(0)?;
            let (sign, body) = rest[patterns.len() + 2..].split_first()?;
            let parameters = patterns.arguments().into_iter().map(pattern).collect::<Option<Vec<_>>>();
            (name, (parameters.filter(|list| !list.is_empty() && sign.is_any(&["=", ":="]))?, body))
        }
        _ => return None,
    };
    let body = body.trimmed();
    (name.kind == Kind::Word && !body.is_empty()).then_some(Definition { name: *name, parameters, body })
}
