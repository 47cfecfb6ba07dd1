//! Names that a script gives to expressions with derivatives: `Dy = diff(y)`, or the left side of an equation.

use std::collections::{BTreeMap, BTreeSet};

use crate::{DerivativeKind, Diagnostic, Expr, ExprKind, Result};

/// The count of parts that writing them out may add to a model.
const MAX_PARTS: usize = 200_000;
const MAX_DEPTH: usize = 1000;

pub(super) fn has_derivative(expr: &Expr) -> bool {
    expr.any(&|part| matches!(part.kind, ExprKind::Derivative { .. }))
}

fn depth(expr: &Expr) -> usize {
    1 + expr.children().into_iter().map(depth).max().unwrap_or(0)
}

#[derive(Default)]
pub(super) struct Shorthands {
    pub values: BTreeMap<String, Expr>,
    pub used: BTreeSet<String>,
    parts: usize,
}

impl Shorthands {
    /// Puts the value of each for its name in `expr`, so that the shape of a statement shows what it is.
    pub fn write_out(&mut self, expr: &mut Expr) -> Result<()> {
        let Some((name, value)) = expr.as_name().and_then(|name| self.values.get_key_value(name)) else {
            return expr.children_mut().into_iter().try_for_each(|child| self.write_out(child));
        };
        value.walk(&mut |_| self.parts += 1);
        if self.parts > MAX_PARTS || depth(value) > MAX_DEPTH {
            return Err(Diagnostic::limit(format!(
                "written out, this is past the limit of {MAX_PARTS} parts or {MAX_DEPTH} levels"
            ))
            .at(&expr.span)
            .help("use fewer layers of named expressions"));
        }
        self.used.insert(name.clone());
        expr.kind = match value.kind {
            ExprKind::Derivative { .. } | ExprKind::Sum(_) => value.kind.clone(),
            _ if is_function_of_name(value) => value.kind.clone(),
            _ => ExprKind::Sum(vec![value.clone()]),
        };
        Ok(())
    }
}

/// `f(x)` or `u(x, t)`.
pub(super) fn is_function_of_name(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Apply(..)) && expr.children().iter().all(|part| part.as_name().is_some())
}

/// The highest order to which each function is differentiated in `exprs`, other than at a point.
pub(super) fn highest_orders<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> BTreeMap<&'a str, u32> {
    let mut highest = BTreeMap::new();
    exprs.into_iter().for_each(|expr| raise_orders(expr, &mut highest));
    highest
}

fn raise_orders<'a>(expr: &'a Expr, highest: &mut BTreeMap<&'a str, u32>) {
    let (mut inner, mut order) = (expr, 0_u32);
    while let ExprKind::Derivative { of, kind, .. } = &inner.kind {
        order = order.saturating_add(if let DerivativeKind::Ordinary(n) = kind { *n } else { 1 });
        inner = of;
    }
    if order > 0 {
        let function = if let ExprKind::Apply(head, _) = &inner.kind { head } else { inner };
        for name in function.free_names() {
            highest.entry(name).and_modify(|known| *known = order.max(*known)).or_insert(order);
        }
    }
    let is_at_point = matches!(inner.kind, ExprKind::At { .. })
        || inner.as_applied().is_some_and(|(_, point)| point.free_names().iter().all(|name| *name == "inf"));
    if !is_at_point {
        inner.children().into_iter().for_each(|child| raise_orders(child, highest));
    }
}
