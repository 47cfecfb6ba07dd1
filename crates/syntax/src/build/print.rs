//! What papers print: raised digits, Leibniz's notation, and functions without brackets.

use homotopia_grammar::Rule;
use unicode_normalization::UnicodeNormalization;

use super::{Builder, Node, caputo_derivative, derivative, quotient};
use crate::{Diagnostic, Expr, ExprKind, Note, Operator, Result, Span};

/// The order that one token of primes stands for.
pub(super) fn primes(token: &str) -> u32 {
    let plain: String = token.nfkd().collect();
    let digits: String = plain.chars().filter(char::is_ascii_digit).collect();
    match token {
        "\"" | "”" => 2,
        _ if !digits.is_empty() => digits.parse().unwrap_or(u32::MAX),
        _ if token.contains("iv") => 4,
        _ => (plain.matches("rime").count() + plain.matches(['\'', '′']).count()).max(1) as u32,
    }
}

/// `3`, `3.1` or `3.1a`.
fn is_label(text: &str) -> bool {
    let digits = text.strip_suffix(|c| matches!(c, 'a'..='f')).filter(|rest| rest.contains('.')).unwrap_or(text);
    digits.chars().all(|c| c.is_ascii_digit() || c == '.')
}

/// Whether this is `(3)` or `(3.1)` at the end of a line, well apart from what it follows.
fn stands_as_label(span: &Span) -> bool {
    let (before, after) = (&span.source.text[..span.range.start], &span.source.text[span.range.end..]);
    let number = span.text().strip_prefix('(').and_then(|text| text.strip_suffix(')'));
    let apart = before.ends_with('\t') || before.ends_with("  ");
    apart && number.is_some_and(is_label) && after.lines().next().is_none_or(|rest| rest.trim().is_empty())
}

/// Whether `next` may be the argument of `head`, as in `S^2(t)`, `y^2(t/2)` and `(y'')[t]`, and not a factor.
pub(super) fn is_argument(head: &Expr, next: &Expr) -> bool {
    if !next.span.text().starts_with(['(', '[']) {
        return false;
    }
    if let Some(differentiated) = head.as_ordinary_derivative() {
        return differentiated.as_name().is_some() && matches!(next.kind, ExprKind::Name(_) | ExprKind::Number(_));
    }
    let ExprKind::Power(base, _) = &head.kind else { return false };
    let may_be_function = base.as_name().is_some() || base.as_ordinary_derivative().is_some();
    let is_factor = matches!(next.kind, ExprKind::Power(..) | ExprKind::Integral { bounds: Some(_), .. })
        || next.as_ordinary_derivative().is_some();
    may_be_function && !is_factor
}

impl Builder<'_> {
    /// Whether this is the number of an equation, which is then noted. A program has none.
    pub(super) fn is_equation_number(&mut self, span: &Span) -> bool {
        let is_number = !self.dialect.notation.is_program() && stands_as_label(span);
        if is_number {
            self.remarks.add(Note::info(
                "a number in brackets, set apart at the end of a line, is taken to number the equation",
            ));
        }
        is_number
    }

    /// A raised or lowered number, a vulgar fraction, a factorial, or a logarithm with its base.
    pub(super) fn printed(&mut self, rule: Rule, text: &str, children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let number = |digits: &str| Expr::number(digits, &span);
        let kind = match rule {
            Rule::print_fraction => {
                let plain: String = text.nfkd().collect();
                let (above, below) = plain.split_once('⁄').unwrap_or((&plain, "1"));
                quotient(number(above), number(below), &span).kind
            }
            Rule::print_exponent => {
                let plain: String = text.trim_start_matches('⁻').replace('ᵅ', "α").nfkd().collect();
                let size = if plain.starts_with(|c: char| c.is_ascii_digit()) {
                    number(&plain)
                } else {
                    self.dotted_name(&plain, &span)?
                };
                if text.starts_with('⁻') { ExprKind::Negate(Box::new(size)) } else { size.kind }
            }
            Rule::print_factorial => {
                let next = text.trim_end_matches('!').parse::<u32>().unwrap_or_default() + 1;
                return Ok(Expr::call("Gamma", number(&next.to_string()), &span));
            }
            Rule::latex_lg => number("10").kind,
            Rule::print_base_below => number(&text.nfkd().collect::<String>()).kind,
            _ => {
                let arguments = children.into_iter().rev().map(|child| self.expr(child)).collect::<Result<_>>()?;
                ExprKind::Apply(Box::new(Expr::name("log", &span)), arguments)
            }
        };
        Ok(Expr { kind, span })
    }

    /// dy/dt, d^n y/dt^n, d/dt y and ∂³u/∂x²∂t. An order that is no whole number makes it Caputo's.
    pub(super) fn leibniz(&mut self, children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        // The order above the bar, the order of a notation that has no bar, and each variable with its order.
        let (mut above, mut sole, mut operand) = (None, None, None);
        let mut below: Vec<(String, Option<Expr>)> = Vec::new();
        let has_bar = children.iter().all(|child| child.as_rule() != Rule::latex_index_variable);
        for child in children {
            match (child.as_rule(), below.last_mut()) {
                (Rule::print_d_order, None) => above = Some(self.expr(child)?),
                (Rule::print_d_order, Some((_, order))) => *order = Some(self.expr(child)?),
                (Rule::latex_dv_order | Rule::latex_partial_order, _) => sole = Some(self.expr(child)?),
                (Rule::print_d_variable | Rule::latex_index_variable, _) => below.push((self.name(&child)?.text, None)),
                _ => operand = Some(self.expr(child)?),
            }
        }
        let Some(of) = operand else { unreachable!("the grammar gives it an operand") };
        let whole = |order: &Option<Expr>| match order.as_ref().map(|order| &order.kind) {
            None => Some(1),
            Some(ExprKind::Number(text)) => text.parse::<u32>().ok(),
            Some(_) => None,
        };
        let total = below.iter().try_fold(0_u32, |sum, (_, order)| Some(sum.saturating_add(whole(order)?)));
        let agrees = match below.as_mut_slice() {
            [(_, order)] if sole.is_some() => {
                *order = sole;
                true
            }
            [(_, order)] => *order == above,
            _ if sole.is_none() && !has_bar => true,
            _ => total.is_some() && total == whole(&above.or(sole)),
        };
        if !agrees {
            return Err(Diagnostic::syntax("the orders above and below the bar differ")
                .at(&span)
                .help("write it like `d^2y/dt^2`"));
        }
        if below.len() > self.code.source.nesting {
            return Err(crate::explain::too_deep(&span));
        }
        let differentiate = |of| {
            below.into_iter().fold(of, |of, (variable, order)| match (whole(&order), order) {
                (None, Some(order)) => caputo_derivative(of, order, Some(variable), span.clone()),
                (whole, _) => derivative(of, whole.unwrap_or(1), Some(variable), &span),
            })
        };
        let is_point = |x: &Expr| matches!(x.kind, ExprKind::Number(_)) || x.as_name() == Some("inf");
        Ok(match of.kind {
            // Papers write dy(0)/dt for y'(0).
            ExprKind::Apply(head, at) if head.as_name().is_some() && matches!(&at[..], [x] if is_point(x)) => {
                Expr { kind: ExprKind::Apply(Box::new(differentiate(*head)), at), span: span.clone() }
            }
            _ => differentiate(of),
        })
    }

    /// sin θ, sin 2x, sin^2(x) and √x.
    pub(super) fn function(&mut self, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let written = children.remove(0).as_str().trim_end_matches('}').replace('√', "sqrt");
        let name = written.rsplit(['\\', '{']).next().unwrap_or_default();
        let power =
            (children[0].as_rule() == Rule::print_function_power).then(|| self.expr(children.remove(0))).transpose()?;
        let factors =
            children.into_iter().map(|child| Ok((Operator::Times, self.expr(child)?))).collect::<Result<Vec<_>>>()?;
        if factors.len() > 1 && name == "sqrt"
            || power.as_ref().is_some_and(|power| matches!(power.kind, ExprKind::Negate(_)))
        {
            return Err(Diagnostic::syntax(format!("`{}` is ambiguous", span.excerpt()))
                .at(&span)
                .help("write it with brackets, as in `sqrt(2)*x`, `1/tan(x)` or `atan(x)`"));
        }
        let of_argument = factors[0].1.span.to(&span);
        let value = Expr::call(name, Expr::product(factors, &of_argument), &span);
        Ok(power.into_iter().fold(value, |value, power| Expr::power(value, power, &span)))
    }
}
