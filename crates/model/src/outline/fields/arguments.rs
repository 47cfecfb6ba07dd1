//! Takes the space variables out of the arguments of the unknowns.

use homotopia_syntax::{Diagnostic, Expr, ExprKind, Note, Result, Statement};

use super::Fields;
use crate::Model;
use crate::outline::relation::subject;

fn taken_at(of: Expr, variable: &str, point: Expr) -> Expr {
    let span = of.span.clone();
    Expr { kind: ExprKind::At { of: Box::new(of), variable: Some(variable.to_owned()), point: Box::new(point) }, span }
}

/// Whether `expr` is taken at a value of `variable` that does not depend on it.
fn is_fixed_in(expr: &Expr, variable: &str) -> bool {
    match &expr.kind {
        ExprKind::At { variable: Some(own), point, .. } if own == variable => !point.free_names().contains(variable),
        ExprKind::At { of, .. } => is_fixed_in(of, variable),
        _ => false,
    }
}

/// Papers write ∂u(x, 0)/∂t for ∂u/∂t at t = 0, so the derivative is taken first.
fn differentiate_first(expr: &mut Expr) {
    let ExprKind::Derivative { of, variable: Some(variable), .. } = &mut expr.kind else { return };
    if !is_fixed_in(of, variable) {
        return;
    }
    let mut located = (**of).clone();
    let mut innermost = &mut located;
    while let ExprKind::At { .. } = innermost.kind {
        innermost = innermost.children_mut().remove(0);
    }
    **of = innermost.clone();
    *innermost = expr.clone();
    expr.kind = located.kind;
}

impl Fields {
    /// Whether `name` is an unknown or a derivative of one, perhaps with factors before it, as in `uu_x`.
    fn ends_with_unknown(&self, name: &str) -> bool {
        self.is_unknown(name) || name.char_indices().any(|(k, _)| self.is_derivative_of_unknown(&name[k..]))
    }

    /// Names the variable of each derivative that is by the place of an argument.
    fn name_slots(&self, head: &mut Expr) {
        if let ExprKind::Derivative { of, variable, .. } = &mut head.kind {
            let slot = variable.as_ref().and_then(|slot| slot.parse::<usize>().ok());
            if let Some(name) = slot.and_then(|slot| self.variables().get(slot - 1).copied()) {
                *variable = Some(name.to_owned());
            }
            self.name_slots(of);
        }
    }

    /// The unknown, or the derivative of one, that `head(arguments)` is.
    fn unknown_at(&self, mut head: Expr, arguments: &[Expr], whole: &Expr) -> Result<Expr> {
        let variables = self.variables();
        if arguments.len() != variables.len() {
            return Err(Diagnostic::model(format!("`{}` has {} arguments", whole.span.excerpt(), arguments.len()))
                .at(&whole.span)
                .help(format!("each unknown is a function of ({})", variables.join(", "))));
        }
        self.name_slots(&mut head);
        let moved: Vec<(&str, &Expr)> =
            variables.into_iter().zip(arguments).filter(|(name, argument)| argument.as_name() != Some(name)).collect();
        // One variable is replaced after another, so no point may hold a variable that is replaced.
        let is_crossed = |(variable, point): &(&str, &Expr)| {
            point.free_names().iter().any(|name| name != variable && self.is_variable(name))
        };
        if moved.iter().any(is_crossed) {
            return Err(Diagnostic::unsupported("an argument of an unknown may hold no variable but its own")
                .at(&whole.span)
                .help(format!("each unknown is a function of ({}), in that order", self.variables().join(", "))));
        }
        head.span = if moved.is_empty() { head.span } else { whole.span.clone() };
        Ok(moved.into_iter().fold(head, |of, (name, point)| taken_at(of, name, point.clone())))
    }

    /// `u(x, t)` becomes `u`, and `u(0, t)` becomes `u` at x = 0.
    pub(super) fn reduce_arguments(&self, expr: &mut Expr) -> Result<()> {
        expr.children_mut().into_iter().try_for_each(|child| self.reduce_arguments(child))?;
        if expr.is_marked_as_by_x()
            && let ExprKind::Derivative { variable, .. } = &mut expr.kind
        {
            *variable = Some("x".to_owned());
        }
        differentiate_first(expr);
        let ExprKind::Apply(head, arguments) = &expr.kind else { return Ok(()) };
        // In u^2(x, t) the arguments are those of the base.
        let (function, exponent) = match &head.kind {
            ExprKind::Power(base, exponent) => (base, Some(exponent.clone())),
            _ => (head, None),
        };
        if arguments.len() > 1 && subject(function).is_some_and(|name| self.ends_with_unknown(&name.text)) {
            let reduced = self.unknown_at((**function).clone(), arguments, expr)?;
            expr.kind = match exponent {
                Some(exponent) => ExprKind::Power(Box::new(reduced), exponent),
                None => reduced.kind,
            };
        }
        Ok(())
    }

    /// Whether an unknown is taken at an infinite value of a coordinate in `expr`.
    fn is_far_away(&self, expr: &Expr) -> bool {
        expr.any(&|part| match &part.kind {
            ExprKind::At { variable: Some(x), point, .. } => {
                self.is_coordinate(x) && point.free_names().contains("inf")
            }
            _ => false,
        })
    }

    /// `g(x, t) = ...`, for a g that is no unknown, is a function whatever its right side holds.
    fn as_function(&self, statement: &Statement) -> Option<Statement> {
        let Statement::Relation(Expr { kind: ExprKind::Apply(head, arguments), .. }, body) = statement else {
            return None;
        };
        let name = subject(head).filter(|name| head.as_name().is_some() && self.functions.contains(&name.text))?;
        let parameters = arguments.iter().map(|x| x.as_name().and(subject(x))).collect::<Option<_>>()?;
        Some(Statement::Function { name, parameters, body: body.clone() })
    }

    /// `model` with no unknown of several arguments, and without its conditions at infinity.
    pub fn in_time_alone(&self, model: &Model) -> Result<Model> {
        let mut reduced = model.clone();
        reduced.overrides.values_mut().flatten().try_for_each(|value| self.reduce_arguments(value))?;
        let (statements, notes) = (&mut reduced.document.statements, &mut reduced.document.notes);
        if self.time_slot == 0 {
            notes.push(Note::info("time is taken to be the first argument, t"));
        }
        for mut statement in std::mem::take(statements) {
            statement.expressions_mut().into_iter().try_for_each(|expr| self.reduce_arguments(expr))?;
            if let Statement::Located { sides, variable, point } = statement {
                let [left, right] = sides.map(|side| taken_at(side, &variable.text, point.clone()));
                statement = Statement::Relation(left, right);
            }
            match &statement {
                Statement::Relation(left, right) if self.is_far_away(left) => {
                    let text = left.span.to(&right.span).excerpt();
                    notes.push(Note::warning(format!("`{text}` is neither imposed on the series nor checked")));
                }
                _ => statements.push(self.as_function(&statement).unwrap_or(statement)),
            }
        }
        Ok(reduced)
    }
}
