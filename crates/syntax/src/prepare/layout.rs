//! Separates statements that stand side by side, as in `S(0) = 20   I(0) = 15`.
//!
//! Between two signs of equality stands either the middle of a chain, or the end of one statement and the start of
//! the next. The gaps in it tell which.

use homotopia_notation::Elementary;

use super::Pass;
use crate::tokens::{Kind, Token, Tokens};
use crate::{Notation, Note, Result};

/// What ends a statement, or leads to a place such as `at x = 0`.
const SEPARATORS: &str = r", ; : . $ && & ∧ ~Join~ /. //. \\ \quad \qquad \begin \end \text \mbox \textrm \] \) \{ \} \land
    \wedge \cr \newline and with where subject at as when union lambda";

/// The commands of TeX, other than functions, that apply to what follows them.
const PREFIXES: [&str; 4] = ["dot", "ddot", "frac", "partial"];

/// The evidence that a new statement starts at a token.
enum Boundary {
    /// One gap is wider than a blank, and wider than all others.
    WideGap(usize),
    /// What stands before it can only be a right side, and what follows a left side.
    Shape(usize),
}

/// Puts a comma before a range in brackets that ends a statement, as in `y' = y (t > 0)`.
pub(super) fn ranges_in_brackets(pass: &mut Pass<'_>) -> Result<()> {
    let tokens = pass.tokens;
    for k in (1..tokens.len()).filter(|&k| tokens[k].text == "(") {
        let Some(content) = tokens.bracket_at(k) else { continue };
        let is_operand = tokens[k - 1].is_operator() || tokens[k - 1].is_equals();
        let is_last = tokens.get(k + content.len() + 2).is_none_or(Token::ends_clause);
        if !is_operand && is_last && content.find_outer(Token::is_comparison).is_some() {
            pass.edits.insert(tokens[k].start, ", ");
        }
    }
    Ok(())
}

/// Puts a comma at each boundary between two signs of one statement.
pub(super) fn side_by_side(pass: &mut Pass<'_>) -> Result<()> {
    // For each open bracket, the last sign of a relation in the statement so far.
    let mut signs: Vec<Option<usize>> = vec![None];
    for (k, token) in pass.tokens.iter().enumerate() {
        let depth = signs.len() - 1;
        match token.kind {
            Kind::Open => signs.push(None),
            Kind::Close if depth > 0 => drop(signs.pop()),
            Kind::Equals | Kind::Comparison => {
                signs[depth].replace(k).into_iter().for_each(|first| separate(pass, &pass.tokens[first..], k - first));
            }
            _ if ends_statement(pass, k) => signs[depth] = None,
            _ => {}
        }
    }
    Ok(())
}

fn ends_statement(pass: &Pass<'_>, k: usize) -> bool {
    let tokens = pass.tokens;
    match tokens[k].text {
        "lambda" => pass.dialect.notation == Notation::Sympy,
        // \text{Pr} is a name.
        "\\text" | "\\mbox" | "\\textrm" => tokens.get(k + 2).is_some_and(|word| word.is_among(SEPARATORS)),
        _ => tokens[k].kind == Kind::LineEnd || tokens[k].is_among(SEPARATORS),
    }
}

/// Decides on what stands between two signs: the first of `tokens`, and the one at `second`.
fn separate(pass: &mut Pass<'_>, tokens: &[Token<'_>], second: usize) {
    let middle = &tokens[1..second];
    let signs = [tokens[0], tokens[second]];
    // In `eq := a y = 0` the first sign gives the equation a name.
    let is_label = matches!(signs.map(|sign| sign.text), [":=", next] if next != ":=")
        || matches!(signs.map(|sign| sign.text), ["=", "==" | "->"]);
    let may_be_chain = !is_label && signs.iter().all(Token::is_equals);
    let gaps = gaps(middle);

    // After a label, only a number can end a statement. In Mathematica even that is a factor.
    let may_end = |k: &usize| !is_label || pass.dialect.notation != Notation::Mathematica && is_number(&middle[..*k]);
    let by_gap = widest_gap(middle, &gaps).filter(may_end).map(Boundary::WideGap);
    // A PDF pastes `S(0)=20I(0)=15` with no gap at all, but `u(0) = 2v(0) = 0` is a chain.
    let has_coefficient = middle.is_at(0, Kind::Number) && middle.is_at(1, Kind::Word);
    let lost_gap = (has_coefficient && tokens.text(second + 1) != "0").then_some(1);
    let last_gap = gaps.last().copied().or(lost_gap).filter(|_| may_be_chain);
    let by_shape = last_gap.filter(|&k| are_two_sides(&middle[..k], &middle[k..])).map(Boundary::Shape);

    let excerpt = |first: &Token<'_>| pass.code.span(first.start..signs[1].end()).excerpt();
    let boundary = by_gap.or(by_shape);
    pass.remarks.add(match boundary {
        Some(Boundary::WideGap(k)) => Note::info(format!("a new statement starts at `{}`", excerpt(&middle[k]))),
        Some(Boundary::Shape(k)) => Note::warning(format!(
            "a new statement is taken to start at `{}`; write `,` before it, or `*` for a product",
            excerpt(&middle[k])
        )),
        None if may_be_chain && (!gaps.is_empty() || has_coefficient) => Note::warning(format!(
            "`{}` is read as the middle of one chain; if it is two statements, write `,` between them",
            excerpt(&signs[0])
        )),
        None => return,
    });
    if let Some(Boundary::WideGap(k) | Boundary::Shape(k)) = boundary {
        pass.edits.insert(middle[k].start, ", ");
    }
}

/// The places of the tokens that start an operand after a gap, where another operand has ended.
fn gaps(tokens: &[Token<'_>]) -> Vec<usize> {
    let takes_operand = |token: &Token<'_>| {
        let word = token.text.trim_start_matches('\\');
        // A word with a capital, such as Gamma, may be a letter.
        let is_function = Elementary::reserves(word) && word.starts_with(char::is_lowercase);
        token.is_operator() || is_function || PREFIXES.contains(&word)
    };
    let is_gap = |&k: &usize| {
        let token = &tokens[k];
        let is_unary = token.is_plus_or_minus() && token.gap > 1 && tokens.get(k + 1).is_some_and(|x| x.gap == 0);
        let continues = token.is_operator() && !is_unary || token.is_prime() || tokens.has_at(k - 1, &["}", "{"]);
        token.gap > 0 && !takes_operand(&tokens[k - 1]) && !continues
    };
    tokens.outer().skip(1).filter(is_gap).collect()
}

fn widest_gap(tokens: &[Token<'_>], gaps: &[usize]) -> Option<usize> {
    let widest = *gaps.iter().max_by_key(|&&k| tokens[k].gap)?;
    let is_sole = gaps.iter().all(|&k| k == widest || tokens[k].gap < tokens[widest].gap);
    (is_sole && tokens[widest].gap > 1).then_some(widest)
}

fn is_number(tokens: &[Token<'_>]) -> bool {
    let is_part = |token: &Token<'_>| {
        matches!(token.kind, Kind::Number | Kind::Open | Kind::Close)
            || token.is_operator()
            || token.is_among(r"\frac ⁺ ⁻")
    };
    tokens.iter().all(is_part)
}

/// Whether some name is taken at a number or at infinity, as in `y'(0)`.
fn has_point(tokens: &[Token<'_>]) -> bool {
    let is_point = |x: &[Token<'_>]| is_number(x) || x.len() == 1 && x[0].is_any(&["inf", "∞", "\\infty", "infinity"]);
    let follows_name = |k: usize| !tokens[k - 1].is_operator() && tokens[k].text != "{";
    (1..tokens.len()).any(|k| follows_name(k) && tokens.bracket_at(k).is_some_and(is_point))
}

fn has_derivative(tokens: &[Token<'_>]) -> bool {
    let is_leibniz = |k: usize| matches!(tokens.text(k), "/" | "{") && tokens.text(k + 1).starts_with('d') && k > 0;
    (0..tokens.len()).any(|k| tokens[k].is_prime() || tokens[k].is_any(&["\\dot", "\\ddot", "diff"]) || is_leibniz(k))
}

/// Whether `head` can only be the end of one statement, and `tail` the left side of the next.
fn are_two_sides(head: &[Token<'_>], tail: &[Token<'_>]) -> bool {
    let is_one_factor = tail.find_outer(|token| token.is_plus_or_minus() || token.text == "*").is_none();
    let is_left_side = if has_point(tail) { !has_point(head) } else { has_derivative(tail) && !has_derivative(head) };
    is_one_factor && (is_number(head) || is_left_side)
}
