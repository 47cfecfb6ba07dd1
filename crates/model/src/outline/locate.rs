//! Conditions that name their point in words: `f' = 0 at eta = 0` becomes `f'(0) = 0`.

use homotopia_syntax::{DerivativeKind, Expr, ExprKind, Statement};

use super::relation::{Relation, differentiated_names, subject};
use crate::Model;

/// The relations of a model, each with its point, if any, in brackets.
pub(super) fn relations(model: &Model) -> Vec<Relation> {
    let unknowns: Vec<String> = model.expressions().flat_map(differentiated_names).map(|name| name.text).collect();
    let order_of_equations = order_of_located_equations(&model.document.statements);
    let relation = |statement: &Statement| match statement.clone() {
        Statement::Located { sides: [left, right], .. }
            if Some(order(&left).max(order(&right))) == order_of_equations =>
        {
            Some(Relation { left, right })
        }
        Statement::Located { sides: [mut left, mut right], variable, point } => {
            let place = Place { unknowns: &unknowns, variable: &variable.text, point: &point };
            place.insert_into(&mut left);
            place.insert_into(&mut right);
            Some(Relation { left, right })
        }
        other => other.sides().map(|(left, right)| Relation { left, right }),
    };
    model.document.statements.iter().filter_map(relation).collect()
}

/// The highest order of a derivative in `expr` that is not taken at a number.
fn order(expr: &Expr) -> u32 {
    match &expr.kind {
        ExprKind::Derivative { kind: DerivativeKind::Ordinary(n), .. } => *n,
        ExprKind::Derivative { .. } | ExprKind::Integral { .. } => u32::MAX,
        ExprKind::Apply(_, arguments) if arguments[0].free_names().is_empty() => 0,
        _ => expr.children().into_iter().map(order).max().unwrap_or(0),
    }
}

/// In `y' = y^2, y = 1 at t = 0` the place cannot hold for all, or no equation would be left. It then spares the
/// relations of the highest order, which this gives.
fn order_of_located_equations(statements: &[Statement]) -> Option<u32> {
    let mut highest = 0;
    for statement in statements {
        match statement {
            Statement::Relation(left, right) if order(left).max(order(right)) > 0 => return None,
            Statement::Located { sides, .. } => highest = sides.iter().map(order).fold(highest, u32::max),
            _ => {}
        }
    }
    (highest > 0).then_some(highest)
}

/// `at variable = point`.
struct Place<'a> {
    unknowns: &'a [String],
    variable: &'a str,
    point: &'a Expr,
}

impl Place<'_> {
    fn is_unknown(&self, expr: &Expr) -> bool {
        subject(expr).is_some_and(|name| self.unknowns.contains(&name.text))
    }

    fn is_constant(&self, expr: &Expr) -> bool {
        expr.free_names()
            .iter()
            .all(|name| *name != self.variable && self.unknowns.iter().all(|unknown| unknown != name))
    }

    fn take_at_point(&self, expr: &mut Expr) {
        *expr = Expr::applied(expr.clone(), self.point.clone(), expr.span.clone());
    }

    /// Takes each unknown in `expr`, and the variable, at the point.
    fn insert_into(&self, expr: &mut Expr) {
        let is_unknown = self.is_unknown(expr);
        match &mut expr.kind {
            ExprKind::Name(name) if name == self.variable => expr.kind = self.point.kind.clone(),
            ExprKind::Name(_) if is_unknown => self.take_at_point(expr),
            // diff(f(eta), eta) is differentiated first, and then taken at the point.
            ExprKind::Derivative { of, kind: DerivativeKind::Ordinary(_), .. } if is_unknown => {
                if let ExprKind::Apply(head, _) = &of.kind {
                    *of = head.clone();
                }
                self.take_at_point(expr);
            }
            ExprKind::Apply(_, arguments) if is_unknown && arguments[0].as_name() == Some(self.variable) => {
                arguments[0] = self.point.clone();
            }
            // It has a point of its own.
            ExprKind::Apply(_, arguments) if is_unknown && self.is_constant(&arguments[0]) => {}
            ExprKind::At { .. } => {}
            _ => expr.children_mut().into_iter().for_each(|child| self.insert_into(child)),
        }
    }
}
