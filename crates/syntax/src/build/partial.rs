//! Derivatives by several variables: subscripts, the slots of Maple and Mathematica, and the Laplacian.

use homotopia_grammar::Rule;

use super::{Builder, Node, derivative};
use crate::{Diagnostic, Expr, ExprKind, Result, Span, subscript_variables};

/// The order by each slot, which counts the arguments of a function from 1.
pub(super) fn by_slots(of: Expr, orders: impl IntoIterator<Item = (usize, u32)>, span: &Span) -> Expr {
    orders.into_iter().fold(of, |of, (slot, order)| derivative(of, order, Some(slot.to_string()), span))
}

/// The slots and orders of Mathematica's `Derivative[2, 0]` or `^(2, 0)`.
pub(super) fn counted_slots(counts: &[Node<'_>]) -> Vec<(usize, u32)> {
    (1..).zip(counts.iter().map(|count| count.as_str().parse().unwrap_or(1))).collect()
}

/// Those of Maple's `D[1, 1, 2]` or `D[1$2, 2]`.
pub(super) fn listed_slots(power: &Node<'_>) -> Vec<(usize, u32)> {
    let slot = |node: Node<'_>| {
        let (slot, order) = node.as_str().split_once('$').unwrap_or((node.as_str(), "1"));
        (slot.parse().unwrap_or(1), order.parse().unwrap_or(1))
    };
    power.clone().into_inner().filter(|part| part.as_rule() == Rule::maple_slot).map(slot).collect()
}

/// Refuses a derivative by a slot that a function of this many `arguments` does not have.
pub(super) fn check_slots(head: &Expr, arguments: usize) -> Result<()> {
    let ExprKind::Derivative { of, variable, .. } = &head.kind else { return Ok(()) };
    if variable.as_ref().and_then(|slot| slot.parse::<usize>().ok()).is_some_and(|slot| slot > arguments) {
        return Err(Diagnostic::unsupported(
            "this partial derivative is by an argument that the function does not have",
        )
        .at(&head.span)
        .help("in Maple, a second derivative by the one variable is `(D@@2)(f)`"));
    }
    check_slots(of, arguments)
}

impl Builder<'_> {
    /// `(u*v)_xx`.
    pub(super) fn by_subscript(&mut self, of: Expr, subscript: &Node<'_>, span: &Span) -> Result<Expr> {
        let (plain, _) = self.transliterated(&subscript.as_str()[1..], span)?;
        let variables: Vec<String> = subscript_variables(&plain).map(|name| self.spellings.resolve(name)).collect();
        if variables.len() > self.code.source.nesting {
            return Err(crate::explain::too_deep(span));
        }
        Ok(variables.into_iter().fold(of, |of, variable| derivative(of, 1, Some(variable), span)))
    }

    /// Mathematica's `Laplacian[u, {x, y}]`.
    pub(super) fn laplacian(&mut self, mut children: Vec<Node<'_>>, span: Span) -> Result<Expr> {
        let of = self.expr(children.remove(0))?;
        let second = |name: &Node<'_>| Ok(derivative(of.clone(), 2, Some(self.name(name)?.text), &span));
        Ok(Expr { kind: ExprKind::Sum(children.iter().map(second).collect::<Result<_>>()?), span })
    }
}
