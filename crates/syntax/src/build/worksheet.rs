//! The derivatives, integrals and indexed names of the algebra systems.

use homotopia_grammar::Rule;

use super::partial::{by_slots, counted_slots, listed_slots};
use super::{Builder, Node, caputo_derivative, derivative, integral};
use crate::detect::is_mathematica_head;
use crate::{Bounds, Expr, ExprKind, Notation, Result, Span};

/// What the arguments of `diff` have said so far of one derivative.
struct Differentiation {
    order: Option<u32>,
    variable: Option<String>,
}

fn count(node: &Node<'_>) -> u32 {
    if node.as_rule() == Rule::maple_d_twice { 2 } else { node.as_str().parse().unwrap_or(1) }
}

impl Builder<'_> {
    /// The name that Maple's `beta[1]` is among other notations. In Mathematica that is a value at 1.
    pub(super) fn maple_index(&mut self, head: &Expr, suffix: &Node<'_>) -> Option<String> {
        let index = suffix.as_str().strip_prefix('[')?.strip_suffix(']')?;
        let is_index = match self.spellings.dialect().notation {
            _ if self.dialect.notation == Notation::Mathematica || is_mathematica_head(head.span.text()) => false,
            Notation::Mathematica => false,
            Notation::Maple => index.bytes().all(|b| b.is_ascii_alphanumeric()),
            _ => self.dialect.from_worksheet && index.bytes().all(|b| b.is_ascii_digit()),
        };
        let name = head.as_name().filter(|_| is_index)?;
        Some(self.spellings.resolve(&format!("{name}_{index}")))
    }

    /// Whether `D(f)`, with these `children`, is a derivative at whatever point follows, and no product.
    pub(super) fn is_maple_derivative(&self, children: &[Node<'_>]) -> bool {
        let function = &children[children.len() - 1];
        let is_indexed = self.span(function).text().contains('[');
        !self.dialect.has_name_d
            && (children.len() > 2 || is_indexed || self.dialect.applied.contains(function.as_str()))
    }

    /// Maple's `D(f)` and Mathematica's `Derivative[2][f]`, with their kin.
    pub(super) fn by_slot(&mut self, rule: Rule, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let of = self.expr(children.remove(children.len() - 1))?;
        let listed = |power: &Node<'_>| match (listed_slots(power), power.clone().into_inner().next()) {
            (slots, _) if !slots.is_empty() => slots,
            (_, times) => vec![(1, times.as_ref().map_or(1, count))],
        };
        let slots = match rule {
            Rule::mathematica_derivative => counted_slots(&children),
            _ => children.iter().flat_map(listed).collect(),
        };
        if slots.iter().any(|(slot, _)| *slot > 1) {
            return Ok(by_slots(of, slots, &span));
        }
        Ok(derivative(of, slots.iter().map(|(_, order)| *order).fold(0, u32::saturating_add), None, &span))
    }

    /// Mathematica's `Subscript[k, 1]`.
    pub(super) fn subscript(&mut self, parts: &[Node<'_>], span: Span) -> Result<Expr> {
        let name = format!("{}_{}", self.name(&parts[0])?.text, self.name(&parts[1])?.text);
        Ok(Expr::name(self.spellings.resolve(&name), &span))
    }

    /// `subs(t = 0, f)` and its kin.
    pub(super) fn substitution(&mut self, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let subject = children.iter().position(|child| child.as_rule() == Rule::sum).unwrap_or(0);
        let of = self.expr(children.remove(subject))?;
        let Some(place) = children.pop() else { return Ok(Expr { kind: ExprKind::Sum(vec![of]), span }) };
        self.taken_at(of, place, span)
    }

    /// An expression and a variable, and then the order of a derivative or the two limits of an integral.
    pub(super) fn fracdiff_or_int(&mut self, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let of = self.expr(children.remove(0))?;
        let variable = self.name(&children.remove(0))?.text;
        let first = self.expr(children.remove(0))?;
        let Some(upper) = children.pop() else { return Ok(caputo_derivative(of, first, Some(variable), span)) };
        Ok(integral(of, Bounds { dummy: variable, lower: first, upper: self.expr(upper)? }, span))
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
}
