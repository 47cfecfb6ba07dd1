//! Tells from the shape of the relations which names are unknown functions.

use homotopia_syntax::{Expr, ExprKind, Name};

use super::relation::{Relation, subject};
use crate::is_function_name;

/// How strongly a relation shows a name to be an unknown.
enum Evidence {
    /// As the y of `y(0) = 1` or of `y = 1 + integral(y)`, which can be nothing else.
    Certain(Name),
    /// As the N of `N' = ...`, which is an abbreviation if the model also has `N = S + I`.
    UnlessDefined(Name),
}

/// The unknown functions. `configured` has the names in the brackets of settings.
pub(super) fn find_unknowns(relations: &[Relation], variable: &str, configured: &[Name]) -> Vec<Name> {
    let is_defined = |name: &str| relations.iter().any(|relation| relation.defined_name(variable) == Some(name));
    let (mut likely, mut certain) = (Vec::new(), Vec::new());
    for relation in relations {
        match evidence_of_left_side(relation, variable) {
            Some(Evidence::Certain(name)) => certain.push(name),
            Some(Evidence::UnlessDefined(name)) => likely.push(name),
            None => {}
        }
        likely.extend(relation.differentiated_names());
        likely.extend(applied_names(relation, variable));
        // An algebraic equation marks its unknown by a guess or another setting.
        let on_the_left = relation.left.free_names();
        likely.extend(configured.iter().filter(|name| on_the_left.contains(name.text.as_str())).cloned());
    }
    likely.retain(|name| !is_defined(&name.text));

    let mut unknowns: Vec<Name> = Vec::new();
    for name in likely.into_iter().chain(certain) {
        if name.text != variable && unknowns.iter().all(|earlier| earlier.text != name.text) {
            unknowns.push(name);
        }
    }
    unknowns
}

/// The u of each u(s) under an integral over s, and the z of z(t) in a constraint such as `y(t)^2 + z(t)^2 = 1`.
fn applied_names(relation: &Relation, variable: &str) -> Vec<Name> {
    let applied_to = |expr: &Expr, argument: &str| {
        let mut names = Vec::new();
        expr.walk(&mut |part| {
            let head = part.as_applied().filter(|(_, x)| x.as_name() == Some(argument)).map(|(head, _)| head);
            names.extend(head.and_then(subject).filter(|name| !is_function_name(&name.text) && name.text != argument));
        });
        names
    };
    let is_plain = relation.differentiated_names().is_empty()
        && relation.defined_name(variable).is_none_or(|name| name == variable);
    let mut names = Vec::new();
    for side in relation.sides().into_iter().filter(|_| is_plain) {
        side.walk(&mut |part| {
            if let ExprKind::Integral { of, bounds: Some(bounds) } = &part.kind {
                names.extend(applied_to(of, &bounds.dummy));
            }
        });
        names.extend(applied_to(side, variable).into_iter().filter(|_| !relation.has_integral()));
    }
    names
}

fn evidence_of_left_side(relation: &Relation, variable: &str) -> Option<Evidence> {
    if let Some(name) = relation.defined_name(variable) {
        implicit_definition(relation, name)
    } else if relation.has_integral() {
        integral_equation(relation, variable)
    } else {
        value_at_point(relation, variable)
    }
}

/// `y = ...` is an equation, and no definition, if it has an integral or a derivative of y.
fn implicit_definition(relation: &Relation, name: &str) -> Option<Evidence> {
    let is_equation = relation.has_integral() || relation.differentiated_names().iter().any(|of| of.text == name);
    subject(&relation.left).filter(|_| is_equation).map(Evidence::Certain)
}

/// In `y + integral(y) = ...`, with no derivative to show the unknown, it is the first term of the sum.
fn integral_equation(relation: &Relation, variable: &str) -> Option<Evidence> {
    let ExprKind::Sum(terms) = &relation.left.kind else { return None };
    if !relation.differentiated_names().is_empty() {
        return None;
    }
    terms.iter().filter_map(subject).find(|name| name.text != variable).map(Evidence::UnlessDefined)
}

/// `y(0) = ...` is a condition on y. With `a(b + c) = ...` on the left, a may be a factor.
fn value_at_point(relation: &Relation, variable: &str) -> Option<Evidence> {
    let (head, point) = relation.left.as_applied()?;
    let name = subject(head).filter(|_| head.as_applied().is_none() && !point.free_names().contains(variable))?;
    Some(match point.kind {
        ExprKind::Number(_) => Evidence::Certain(name),
        _ => Evidence::UnlessDefined(name),
    })
}
