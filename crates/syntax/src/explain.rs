//! Says in a user's words why a text does not parse.

use std::ops::Range;

use homotopia_grammar::Rule;
use pest::error::{Error, ErrorVariant, InputLocation};

use crate::code::Code;
use crate::fractional::{self, RIEMANN_LIOUVILLE};
use crate::tokens::{Kind, Token, Tokens};
use crate::{Choice, Diagnostic, Dialect, Expr, ExprKind, Notation, Operator, Result, Span, message};

pub(crate) fn no_equals() -> Diagnostic {
    Diagnostic::syntax("this statement has no `=`").help("write an equation as `left = right`, such as `y'' + y = 0`")
}

pub(crate) fn too_deep(span: &Span) -> Diagnostic {
    Diagnostic::limit(format!("brackets and powers nest deeper than the limit of {}", span.source.nesting))
        .at(span)
        .help(message![
            "give the inner parts names of their own, as in `N = S + I + R`, or raise the limit with ",
            Choice::Limit.with("nesting=N")
        ])
}

/// What closes a bracket of the same shape as `token`.
fn closing(token: &Token<'_>) -> &'static str {
    match token.text {
        "(" | ")" => ")",
        "{" | "}" => "}",
        "[" | "]" | "\\lbrack" | "\\rbrack" => "]",
        _ => "\\right|",
    }
}

/// Refuses unbalanced brackets, and nesting deep enough to overflow the stack of a recursive parser.
pub(crate) fn check_nesting(code: &Code, tokens: &[Token<'_>]) -> Result<()> {
    // For each open bracket: its offset, what closes it, and the depth outside it.
    let mut open: Vec<(usize, &str, usize)> = Vec::new();
    // TeX's delimiters need not pair with anything, so their depth is counted apart.
    let (mut depth, mut braces, mut previous) = (0, 0_usize, "");
    for token in tokens {
        match token.text {
            _ if token.kind == Kind::Open => {
                open.push((token.start, closing(token), depth));
                depth += 1;
            }
            text if token.kind == Kind::Close => match open.pop() {
                Some((_, wanted, outside)) if wanted == closing(token) => depth = outside,
                Some((start, wanted, _)) => return Err(unclosed(code, start, wanted)),
                None => {
                    return Err(Diagnostic::syntax(format!("this `{text}` closes no bracket"))
                        .at(&code.character(token.start))
                        .help("remove it, or add the missing bracket"));
                }
            },
            "\\{" | "\\lbrace" | "\\left." | "(" | "[" => braces += 1,
            "\\}" | "\\rbrace" | "\\right." | ")" | "]" => braces = braces.saturating_sub(1),
            "^" | "**" | ".^" => depth += 1,
            "+" | "-" if matches!(previous, "^" | "**" | ".^" | "+" | "-") => {}
            "+" | "-" | "−" | "*" | "/" | ".*" | "./" | "=" | "==" | ":=" | "," | ";" | "\n" | "\r" => {
                depth = open.last().map_or(0, |(.., outside)| outside + 1)
            }
            _ => {}
        }
        if depth + braces > code.source.nesting {
            return Err(too_deep(&code.character(token.start)));
        }
        previous = token.text;
    }
    open.last().map_or(Ok(()), |&(at, wanted, _)| Err(unclosed(code, at, wanted)))
}

fn unclosed(code: &Code, at: usize, wanted: &str) -> Diagnostic {
    Diagnostic::syntax("this bracket is never closed")
        .at(&code.character(at))
        .help(format!("add the missing `{wanted}`"))
}

/// Refuses a product without `*` that could be read in two ways.
pub(crate) fn check_juxtaposition(notation: Notation, operator: Operator, previous: &Expr, next: &Expr) -> Result<()> {
    let b = || next.span.excerpt();
    let is_closed = previous.span.text().ends_with([')', '}', ']', '!']);
    let is_call = |expr: &Expr| matches!(&expr.kind, ExprKind::Apply(head, _) if head.span.range == expr.span.range);
    let (message, help) = match &previous.kind {
        // In Mathematica a/b c is (a/b) c.
        _ if operator == Operator::Over && notation != Notation::Mathematica => (
            format!("ambiguous: is `{}` above or below the fraction bar?", b()),
            "put the whole denominator in brackets, or write `*` before a factor that is above".to_owned(),
        ),
        _ if next.kind == ExprKind::Gap => return Ok(()),
        _ if next.span.text().starts_with(|c: char| c.is_ascii_digit() || c == '.') => (
            format!("an operator is missing before `{}`", b()),
            "write `*` for a product or `^` for a power, or join the digits".to_owned(),
        ),
        ExprKind::Number(_) if next.span.text().starts_with(|c: char| matches!(c, '¼'..='¾' | '⅐'..='⅞')) => {
            ("ambiguous: is this a sum or a product?".to_owned(), "write `+` or `*` between the two".to_owned())
        }
        ExprKind::Power(_, exponent) if notation == Notation::Latex && exponent.as_name().is_some() => return Ok(()),
        ExprKind::Power(base, _)
            if base.as_name() == Some("e") && !is_closed && previous.span.range.end == next.span.range.start =>
        {
            (format!("ambiguous: is `{}` part of the exponent?", b()), "put the exponent in brackets".to_owned())
        }
        _ if is_call(previous) && !is_closed && !is_call(next) => (
            format!("ambiguous: is `{}` part of the function's argument?", b()),
            "put the argument in brackets".to_owned(),
        ),
        _ => return Ok(()),
    };
    Err(Diagnostic::syntax(message).at(&previous.span.to(&next.span)).help(help))
}

/// Refuses `× 10−3` and `× 103`, which is how 10⁻³ and 10³ are pasted from a PDF.
pub(crate) fn check_power_of_ten(number: &Span) -> Result<()> {
    let (before, rest) = number.source.text.split_at(number.range.start);
    let Some(rest) = rest.strip_prefix("10") else { return Ok(()) };
    let digits = |text: &str| text.chars().take_while(char::is_ascii_digit).count();
    let is_scientific = before.trim_end().ends_with(['×', '·', '⋅']);
    let lost = match rest.strip_prefix(['−', '–', '-']) {
        Some(exponent) => digits(exponent) > 0 && (is_scientific || !rest.starts_with('-')),
        None => is_scientific && number.text().len() == 3 && digits(rest) == 1 && !rest.starts_with('0'),
    };
    if lost {
        return Err(Diagnostic::syntax("ambiguous: is this a power of ten that lost its superscript?")
            .at(number)
            .help("write it like `2.5e-3` or `2.5*10^-3`. For plain arithmetic, use `*`, and blanks around `-`"));
    }
    Ok(())
}

fn statement_before(text: &str) -> &str {
    text.rsplit(['\n', ';']).next().unwrap_or_default()
}

fn decimal_comma(place: &Span) -> Diagnostic {
    Diagnostic::syntax("a comma between digits")
        .at(place)
        .help("write decimals with a point, as in 0.01, and thousands without a comma")
}

/// Refuses a comma between digits that would part two statements, or the arguments of a function that has only one.
pub(crate) fn check_decimal_commas(code: &Code, tokens: &[Token<'_>], dialect: &Dialect) -> Result<()> {
    let holds_no_list = |open: usize| {
        let head = open.checked_sub(1).map(|k| &tokens[k]).filter(|_| tokens[open].text != "{");
        let is_call =
            head.is_some_and(|x| x.is_prime() || x.kind == Kind::Word && x.text != "D" && x.text != "Derivative");
        is_call && !dialect.takes_several(tokens.before(open)) && !dialect.notation.is_program()
    };
    let mut open = Vec::new();
    for (k, token) in tokens.iter().enumerate() {
        let has_digits_after_comma =
            tokens.text(k + 1) == "," && code.text[token.end()..].strip_prefix(',').is_some_and(starts_with_digit);
        match token.kind {
            Kind::Open => open.push(holds_no_list(k)),
            Kind::Close => drop(open.pop()),
            Kind::Number if has_digits_after_comma && open.last().is_none_or(|&no_list| no_list) => {
                return Err(decimal_comma(&code.character(token.end())));
            }
            _ => {}
        }
    }
    Ok(())
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

const PIECEWISE: (&str, &str) =
    ("a piecewise function", "solve each piece by itself, from the values at the end of the one before");

/// What the method does not cover, if the text that cannot be parsed starts with it.
fn unsupported(text: &str, command: &str) -> Option<(&'static str, &'static str)> {
    let argument = text.split(['{', '}']).nth(1).unwrap_or_default();
    let vector = ("a vector or a matrix", "write one equation for each component");
    let complex = ("a complex number", "write equations for the real and the imaginary part");
    Some(match (text.chars().next()?, command) {
        ('\\', "begin") if argument.ends_with("cases") => PIECEWISE,
        ('\\', "begin") if argument.ends_with("matrix") => vector,
        ('\\', "mathbb") if argument == "C" => complex,
        ('|', _) if text.starts_with("||") => ("`or` between equations", "solve each case by itself"),
        ('|', _) | ('\\', "lvert" | "abs") => ("an absolute value", "where the sign is known, write `u` or `-u`"),
        ('∑' | '∏', _) | ('\\', "sum" | "prod") => ("a sum or product over an index", "write its terms out"),
        ('∇', _) | ('\\', "nabla") => ("a gradient or a divergence", "write out its components. `∇²u` is read"),
        ('\\', "vec" | "mathbf" | "boldsymbol" | "bm") => vector,
        ('±' | '∓', _) | ('\\', "pm" | "mp") => {
            ("a double sign", "choose one, or write a parameter that is 1 or -1")
        }
        ('ℂ', _) | ('\\', "imath" | "jmath" | "Im") => complex,
        ('#', _) => ("a pure function", "give the function a name, as in `g[u_] := u^2`"),
        ('%', _) => ("`%` for an earlier result or a remainder", "write the value out"),
        ('<' | '>' | '≤' | '≥', _) | ('\\', "le" | "leq" | "ge" | "geq") => {
            ("an inequality inside a formula", "if it is a range, write `,` before it")
        }
        _ => return None,
    })
}

/// The diagnostic for a parse of the bytes in `range` that failed.
pub(crate) fn failure(code: &Code, range: Range<usize>, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let character = |at: usize| code.character(range.start + at);
    let (before, after) = code.text[range.clone()].split_at(at);
    if matches!(error.variant, ErrorVariant::CustomError { .. }) {
        return too_deep(&character(at));
    }
    let follows_digit = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
    let comma = after.strip_prefix("{,}").or(after.strip_prefix(",}")).or(after.strip_prefix(','));
    if follows_digit(before.trim_end_matches('{')) && comma.is_some_and(starts_with_digit) {
        return decimal_comma(&character(at));
    }
    if follows_digit(before.trim_end_matches(' ')) && after.starts_with('%') {
        let help = "write 5% as 0.05. A comment there starts with `#`";
        return Diagnostic::syntax("a per cent sign after a number").at(&character(at)).help(help);
    }
    let (statement, last) = (statement_before(before), before.trim_end().char_indices().next_back());
    let command: String = after.chars().skip(1).take_while(char::is_ascii_alphabetic).take(30).collect();
    let is_piecewise =
        ["piecewise(", "Piecewise(", "Piecewise[", "If[", "Which["].iter().any(|call| statement.contains(call));
    if statement.contains("FractionalD[") {
        return fractional::refusal(RIEMANN_LIOUVILLE, &character(at));
    }
    if let Some((form, help)) = is_piecewise.then_some(PIECEWISE).or_else(|| unsupported(after, &command)) {
        return Diagnostic::unsupported(format!("{form} is not supported")).at(&character(at)).help(help);
    }
    let (message, help) = match (last, after.chars().next()) {
        (Some((place, c @ ('+' | '-' | '*' | '/' | '^' | '='))), None | Some('\n' | ';' | ',' | ')' | '=')) => {
            return Diagnostic::syntax(format!("nothing follows `{c}`"))
                .at(&character(place))
                .help("add a number, a name or a bracket after it");
        }
        // The parser looks for the `=` on the following lines too.
        (Some((place, _)), _) if statement.trim().is_empty() && !statement_before(&before[..place]).contains('=') => {
            return no_equals().at(&character(place));
        }
        (_, None | Some('\n' | ';')) if statement.trim().is_empty() => {
            ("an expression is missing".to_owned(), "write a number or a formula")
        }
        (_, None | Some('\n' | ';')) => return no_equals().at(&character(at)),
        (_, Some('\\')) if after.starts_with("\\%") => ("a per cent sign".to_owned(), "write 5% as 0.05"),
        (_, Some('\\')) => {
            (format!("the LaTeX command `\\{command}` is not understood here"), "write that part in plain notation")
        }
        (_, Some(',')) => ("unexpected comma".to_owned(), "a function has one argument, and a decimal has a point"),
        (_, Some(c)) => (
            format!("unexpected `{}`", c.escape_debug()),
            "a formula has numbers, names, `+ - * / ^`, primes and brackets",
        ),
    };
    Diagnostic::syntax(message).at(&character(at)).help(help)
}
