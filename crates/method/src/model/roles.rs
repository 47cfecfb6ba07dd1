//! Tells from the shape of the relations which names are unknowns, and which is the variable.

use homotopia_algebra::Elementary;
use homotopia_notation::is_greek;
use homotopia_syntax::{Expr, ExprKind, Name};

use super::Relation;

pub(super) fn is_derivative(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Derivative { order: 1.., .. } | ExprKind::Caputo { .. })
}

fn is_integral(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Apply(head, _) if head.as_name() == Some("integral"))
}

/// The `y` of `y`, `y'`, `D^mu y(t)` and the like.
pub(super) fn subject(expr: &Expr) -> Option<Name> {
    match &expr.kind {
        ExprKind::Name(name) if Elementary::named(name).is_none() || name == "Gamma" => {
            Some(Name { text: name.clone(), span: expr.span.clone() })
        }
        ExprKind::Apply(of, _) | ExprKind::Derivative { of, .. } | ExprKind::Caputo { of, .. } => subject(of),
        _ => None,
    }
    .filter(|name| name.text != "integral")
}

pub(super) fn differentiated(expr: &Expr) -> Vec<Name> {
    let mut names = Vec::new();
    expr.walk(&mut |part| names.extend(subject(part).filter(|_| is_derivative(part))));
    names
}

/// The t of the delay `qt`, and the x of `λx`.
fn without_ratio(argument: String) -> String {
    let (ratio, last) = argument.split_at(argument.len() - 1);
    let stem = ratio.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_letter = stem.len() == 1 && ratio != last || is_greek(stem);
    if is_letter && matches!(last, "t" | "x") { last.to_owned() } else { argument }
}

/// The variable that the derivatives name, or else the argument of an unknown in the relation of highest order.
pub(super) fn infer_variable(relations: &[Relation]) -> Option<String> {
    let (mut named, mut best) = (None, (0, None));
    for Relation { left, right } in relations {
        let mut subjects: Vec<Name> = [left, right].into_iter().flat_map(differentiated).collect();
        subjects.extend(subject(left));
        let (mut rank, mut argument) = (0, None);
        let mut visit = |part: &Expr| match &part.kind {
            ExprKind::Derivative { order, variable, .. } => {
                rank = rank.max(*order);
                named = named.take().or(variable.clone());
            }
            ExprKind::Apply(head, x) if subject(head).is_some_and(|u| subjects.iter().any(|s| s.text == u.text)) => {
                argument = argument
                    .take()
                    .or(x.as_name().filter(|x| !subjects.iter().any(|s| s.text == *x)).map(str::to_owned));
            }
            _ if is_derivative(part) || is_integral(part) => rank = u32::MAX,
            _ => {}
        };
        left.walk(&mut visit);
        right.walk(&mut visit);
        if rank > best.0 || rank == best.0 && rank > 0 && best.1.is_none() && matches!(left.kind, ExprKind::Sum(_)) {
            best = (rank, argument);
        }
    }
    named.or(best.1.filter(|name| name != "inf").map(without_ratio))
}

/// The `name` of `name = ...` or `name(variable) = ...`.
pub(super) fn defined_name<'a>(left: &'a Expr, variable: &str) -> Option<&'a str> {
    match &left.kind {
        ExprKind::Apply(head, x) if x.as_name() == Some(variable) => subject(head).and(head.as_name()),
        _ => left.as_name(),
    }
}

pub(super) fn find_unknowns(relations: &[Relation], variable: &str, configured: &[&Name]) -> Vec<Name> {
    let is_defined = |name: &str| relations.iter().any(|r| defined_name(&r.left, variable) == Some(name));
    let (mut sure, mut unless_defined) = (Vec::new(), Vec::new());
    for Relation { left, right } in relations {
        let derivatives: Vec<Name> = [left, right].into_iter().flat_map(differentiated).collect();
        let integral = [left, right].iter().any(|side| side.any(&is_integral));
        match (defined_name(left, variable), &left.kind) {
            (Some(name), _) if integral || derivatives.iter().any(|d| d.text == name) => sure.extend(subject(left)),
            (None, ExprKind::Apply(_, point)) if !point.any(&|x| x.as_name() == Some(variable)) && !integral => {
                let literal = matches!(point.kind, ExprKind::Number(_));
                if literal { &mut sure } else { &mut unless_defined }.extend(subject(left));
            }
            (None, ExprKind::Sum(terms)) if integral && derivatives.is_empty() => {
                unless_defined.extend(terms.iter().filter_map(subject).filter(|name| name.text != variable).take(1));
            }
            _ => {}
        }
        // An algebraic equation marks its unknown by a guess or another setting.
        let on_the_left = |name: &&&Name| left.any(&|part| part.as_name() == Some(&name.text));
        unless_defined
            .extend(derivatives.into_iter().chain(configured.iter().filter(on_the_left).map(|&name| name.clone())));
    }
    let mut unknowns: Vec<Name> = Vec::new();
    for name in unless_defined.into_iter().filter(|name| !is_defined(&name.text)).chain(sure) {
        if name.text != variable && !unknowns.iter().any(|known| known.text == name.text) {
            unknowns.push(name);
        }
    }
    unknowns
}

/// The name that a relation such as `y'(0) = 1` gives a condition on.
pub(super) fn conditioned(relation: &Relation) -> Option<Name> {
    match &relation.left.kind {
        ExprKind::Apply(_, point) if matches!(point.kind, ExprKind::Number(_)) || point.as_name() == Some("inf") => {
            subject(&relation.left)
        }
        _ => None,
    }
}

/// Takes each of `unknowns` in `expr`, and the variable, at `point`.
pub(super) fn locate(expr: &mut Expr, unknowns: &[String], variable: &str, point: &Expr) {
    let is_unknown = |x: &Expr| subject(x).is_some_and(|name| unknowns.contains(&name.text));
    let applied = |x: &Expr| x.any(&|part| matches!(part.kind, ExprKind::Apply(..)));
    let whole = is_unknown(expr);
    match &mut expr.kind {
        ExprKind::Name(name) if name == variable => expr.kind = point.kind.clone(),
        ExprKind::Apply(head, x) if is_unknown(head) && x.as_name() == Some(variable) => **x = point.clone(),
        ExprKind::Derivative { of, .. } if is_unknown(of) && applied(of) => {
            if let ExprKind::Apply(head, _) = &of.kind {
                *of = head.clone();
            }
            expr.kind = ExprKind::Apply(Box::new(expr.clone()), Box::new(point.clone()));
        }
        ExprKind::Name(_) | ExprKind::Derivative { .. } if whole => {
            expr.kind = ExprKind::Apply(Box::new(expr.clone()), Box::new(point.clone()))
        }
        _ => expr.children_mut().into_iter().for_each(|child| locate(child, unknowns, variable, point)),
    }
}
