//! Tells from the relations which name is the variable, where the model does not declare it.

use homotopia_notation::is_greek;
use homotopia_syntax::{DerivativeKind, Document, Expr, ExprKind, Statement};

use super::relation::{Relation, subject};

/// The variable that a derivative or an integral names, or else that of a declaration or a point, the argument of an
/// unknown, or the name in a range. Failing all these, it is t.
pub(super) fn infer(relations: &[Relation], document: &Document) -> String {
    let parts = parts(relations);
    let argument = argument_in_main_equation(relations).filter(|name| *name != "inf");
    let is_constant_limit = |name: &str| {
        let has_value =
            relations.iter().any(|relation| relation.left.as_name() == Some(name) && !relation.has_integral());
        has_value || matches!(name, "pi" | "Pi" | "inf") || argument.is_some_and(|other| without_ratio(other) != name)
    };
    let named = parts.iter().copied().find_map(|part| named_variable(part, &is_constant_limit));
    let declared = document.declared.variable.as_ref().map(|name| name.text.as_str());
    let from_argument = || argument.map(without_ratio);
    let of_point = || parts.iter().copied().find_map(variable_of_point);
    let in_range = || ranged_name(relations, &parts, &document.statements);
    let inferred = named.or(declared).map(str::to_owned).or_else(from_argument);
    inferred.unwrap_or_else(|| of_point().or_else(in_range).unwrap_or_else(|| usual_name(relations, &parts)).to_owned())
}

/// t, unless that is only a dummy variable beside an x.
fn usual_name(relations: &[Relation], parts: &[&Expr]) -> &'static str {
    let is_free = |name: &str| relations.iter().flat_map(Relation::sides).any(|side| side.free_names().contains(name));
    let is_unknown = relations.iter().filter_map(|relation| subject(&relation.left)).any(|name| name.text == "x");
    if dummies(parts).contains(&"t") && !is_free("t") && is_free("x") && !is_unknown { "x" } else { "t" }
}

/// The dummy variables that are not the limit of their integral too.
fn dummies<'a>(parts: &[&'a Expr]) -> Vec<&'a str> {
    let dummy = |part: &&'a Expr| match &part.kind {
        ExprKind::Integral { bounds: Some(bounds), .. } => {
            Some(&*bounds.dummy).filter(|other| bounds.upper.as_name() != Some(other))
        }
        _ => None,
    };
    parts.iter().filter_map(dummy).collect()
}

/// The r of `w(r = 0)`.
fn variable_of_point(expr: &Expr) -> Option<&str> {
    if let ExprKind::At { variable, .. } = &expr.kind { variable.as_deref() } else { None }
}

/// The x of `0 < x < 1`, if that is a usual name for a variable and has no other role, and t stands nowhere.
fn ranged_name<'a>(relations: &[Relation], parts: &[&Expr], statements: &'a [Statement]) -> Option<&'a str> {
    let compared = statements.iter().flat_map(|statement| match statement {
        Statement::Range(compared) => compared.as_slice(),
        _ => &[],
    });
    let has_role = |name: &str| {
        let is_subject = |expr: &Expr| subject(expr).is_some_and(|other| other.text == name);
        relations.iter().any(|relation| is_subject(&relation.left))
            || parts.iter().any(|part| matches!(part.kind, ExprKind::Derivative { .. }) && is_subject(part))
    };
    let names: Vec<&str> = compared.filter_map(Expr::as_name).collect();
    let has_t = names.contains(&"t") || parts.iter().any(|part| part.as_name() == Some("t"));
    ["x", "eta", "xi"].into_iter().find(|name| !has_t && names.contains(name) && !has_role(name))
}

/// Every subexpression, in the order written.
fn parts(relations: &[Relation]) -> Vec<&Expr> {
    let mut parts = Vec::new();
    for side in relations.iter().flat_map(Relation::sides) {
        side.walk(&mut |part| parts.push(part));
    }
    parts
}

/// The t of dy/dt, or of an integral up to t.
fn named_variable<'a>(expr: &'a Expr, is_constant_limit: &impl Fn(&str) -> bool) -> Option<&'a str> {
    match &expr.kind {
        ExprKind::Derivative { variable, .. } => variable.as_deref(),
        ExprKind::Integral { bounds: Some(bounds), .. } => {
            bounds.upper.as_name().filter(|name| !is_constant_limit(name))
        }
        _ => None,
    }
}

/// The argument of an unknown in the relation of highest order, which is an equation and not a condition.
/// If that has no argument, a later sum of the same order may give one.
fn argument_in_main_equation(relations: &[Relation]) -> Option<&str> {
    let (mut highest, mut argument) = (0, None);
    for relation in relations {
        let order = order_of(relation);
        let is_tie_break =
            order == highest && order > 0 && argument.is_none() && matches!(relation.left.kind, ExprKind::Sum(_));
        if order > highest || is_tie_break {
            (highest, argument) = (order, argument_of_unknown(relation));
        }
    }
    argument
}

/// The highest order of a derivative. A Caputo derivative or an integral outranks every ordinary one.
fn order_of(relation: &Relation) -> u32 {
    let order = |part: &Expr| match &part.kind {
        ExprKind::Derivative { kind: DerivativeKind::Ordinary(order), .. } => *order,
        ExprKind::Derivative { kind: DerivativeKind::Caputo(_), .. } | ExprKind::Integral { .. } => u32::MAX,
        _ => 0,
    };
    parts(std::slice::from_ref(relation)).into_iter().map(order).max().unwrap_or(0)
}

/// The first x of `y(x)`, where y is differentiated or is the left side, and x is neither.
fn argument_of_unknown(relation: &Relation) -> Option<&str> {
    let mut unknowns = relation.differentiated_names();
    unknowns.extend(subject(&relation.left));
    let is_unknown = |name: &str| unknowns.iter().any(|unknown| unknown.text == name);
    let parts = parts(std::slice::from_ref(relation));
    let (dummies, applications) = (dummies(&parts), parts.iter().copied().filter_map(Expr::as_applied));
    applications
        .filter(|(head, _)| subject(head).is_some_and(|name| is_unknown(&name.text)))
        .find_map(|(_, argument)| argument.as_name().filter(|name| !is_unknown(name) && !dummies.contains(name)))
}

/// The t of the delay `qt`, and the x of `λx`.
fn without_ratio(argument: &str) -> String {
    let (ratio, last) = argument.split_at(argument.len() - 1);
    let stem = ratio.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_letter = stem.len() == 1 && ratio != last || is_greek(stem);
    if is_letter && matches!(last, "t" | "x") { last } else { argument }.to_owned()
}
