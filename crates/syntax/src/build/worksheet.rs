//! The derivatives, integrals and indexed names of the algebra systems.

use homotopia_grammar::Rule;

use super::partial::{by_slots, counted_slots, listed_slots};
use super::{Builder, Node, caputo_derivative, derivative, integral};
use crate::{Bounds, Diagnostic, Expr, ExprKind, Notation, Result, Span};

/// What the arguments of `diff` have said so far of one derivative.
struct Differentiation {
    order: Option<u32>,
    variable: Option<String>,
}

fn count(node: &Node<'_>) -> u32 {
    node.as_str().parse().unwrap_or(1)
}

impl Builder<'_> {
    /// The name that Maple's `beta[1]` is in a later text, or among other notations. In Mathematica that is a value at 1.
    pub(super) fn maple_index(&mut self, head: &Expr, suffix: &Node<'_>) -> Option<String> {
        let index = suffix.as_str().strip_prefix('[')?.strip_suffix(']')?;
        let is_index = match self.spellings.notation {
            _ if self.notation == Notation::Mathematica => false,
            Notation::Mathematica => false,
            Notation::Maple => index.bytes().all(|b| b.is_ascii_alphanumeric()),
            _ => self.spellings.from_worksheet && index.bytes().all(|b| b.is_ascii_digit()),
        };
        let name = head.as_name().filter(|_| is_index)?;
        Some(self.spellings.resolve(&format!("{name}_{index}")))
    }

    pub(super) fn worksheet(&mut self, rule: Rule, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        match rule {
            Rule::worksheet_diff => {
                let of = self.expr(children.remove(0))?;
                self.diff(of, children, &span)
            }
            Rule::maple_d | Rule::mathematica_derivative => {
                let of = self.expr(children.remove(children.len() - 1))?;
                let listed = |power: &Node<'_>| match (listed_slots(power), power.clone().into_inner().next()) {
                    (slots, _) if !slots.is_empty() => slots,
                    (_, times) => vec![(1, times.as_ref().map_or(1, count))],
                };
                let slots = match rule {
                    Rule::maple_d => children.iter().flat_map(listed).collect(),
                    _ => counted_slots(&children),
                };
                if slots.iter().any(|(slot, _)| *slot > 1) {
                    return Ok(by_slots(of, slots, &span));
                }
                Ok(derivative(of, slots.iter().map(|(_, order)| *order).fold(0, u32::saturating_add), None, &span))
            }
            Rule::mathematica_subscript => {
                let (stem, index) = (self.name(&children[0])?.text, self.name(&children[1])?.text);
                Ok(Expr { kind: ExprKind::Name(self.spellings.resolve(&format!("{stem}_{index}"))), span })
            }
            Rule::worksheet_subs => {
                let subject = children.iter().position(|child| child.as_rule() == Rule::sum).unwrap_or(0);
                let of = self.expr(children.remove(subject))?;
                match children.pop() {
                    Some(place) => self.taken_at(of, place, span),
                    None => Ok(Expr { kind: ExprKind::Sum(vec![of]), span }),
                }
            }
            _ => {
                let (of, variable) = (self.expr(children.remove(0))?, self.name(&children.remove(0))?.text);
                let first = self.expr(children.remove(0))?;
                Ok(match children.pop() {
                    Some(upper) => {
                        integral(of, Bounds { dummy: variable, lower: first, upper: self.expr(upper)? }, span)
                    }
                    None => caputo_derivative(of, first, Some(variable), span),
                })
            }
        }
    }

    /// `diff(y, t, t)`, `diff(y, t$2)`, `D[y, {t, 2}]` and `diff(y)`. A count belongs to the variable before it, as in
    /// `diff(y, t, 2)`, or else to the one after it.
    pub(super) fn diff(&mut self, of: Expr, arguments: Vec<Node<'_>>, span: &Span) -> Result<Expr> {
        let mut steps: Vec<Differentiation> = Vec::new();
        for argument in arguments {
            let parts: Vec<Node<'_>> = argument.clone().into_inner().collect();
            let order = if parts.is_empty() { Some(count(&argument)) } else { parts.get(1).map(count) };
            let variable = parts.first().map(|name| self.name(name)).transpose()?.map(|name| name.text);
            match steps.last_mut() {
                Some(last)
                    if last.order.is_some() != order.is_some() && last.variable.is_some() != variable.is_some() =>
                {
                    (last.order, last.variable) = (last.order.or(order), last.variable.take().or(variable));
                }
                _ => steps.push(Differentiation { order, variable }),
            }
        }
        if steps.is_empty() {
            return Ok(derivative(of, 1, None, span));
        }
        let named = steps.iter().find_map(|step| step.variable.clone());
        let next = |of, Differentiation { order, variable }| {
            derivative(of, order.unwrap_or(1), variable.or_else(|| named.clone()), span)
        };
        if steps.windows(2).filter(|pair| pair[0].variable != pair[1].variable).count() > self.code.source.nesting {
            return Err(crate::explain::too_deep(span));
        }
        Ok(steps.into_iter().fold(of, next))
    }

    /// MATLAB's `a^b^c` is (a^b)^c. The `children` are a and b^c.
    pub(super) fn matlab_power(&mut self, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let mut value = self.expr(children.remove(0))?;
        while let Some(exponent) = children.pop() {
            let parts: Vec<Node<'_>> = exponent.clone().into_inner().collect();
            let tower: Vec<Node<'_>> =
                parts.last().map(|power| power.clone().into_inner().collect()).unwrap_or_default();
            let exponent = match (parts.len(), <[Node<'_>; 2]>::try_from(tower)) {
                (1, Ok([first, rest])) => {
                    children.push(rest);
                    first
                }
                (_, Ok(_)) => {
                    return Err(Diagnostic::syntax("ambiguous: which of these powers is taken first?")
                        .at(&span)
                        .help("put the exponents in brackets"));
                }
                (_, Err(_)) => exponent,
            };
            value = Expr { kind: ExprKind::Power(Box::new(value), self.boxed(exponent)?), span: span.clone() };
        }
        Ok(value)
    }
}
