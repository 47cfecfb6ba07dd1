//! A history as papers write it: `y(t) = 0.5`, beside an equation that has `y'` and `y(t - 1)`.

use homotopia_syntax::{Expr, ExprKind, Result, Setting};

use super::relation::subject;
use super::{Declarations, Relation};

/// Whether `expr` takes an unknown at the `variable` less something that is no unknown.
fn is_delayed(expr: &Expr, variable: &str, unknowns: &[String]) -> bool {
    let Some((head, Expr { kind: ExprKind::Sum(terms), .. })) = expr.as_applied() else { return false };
    subject(head).is_some_and(|name| unknowns.contains(&name.text))
        && terms[0].as_name() == Some(variable)
        && terms[1..].iter().flat_map(Expr::free_names).all(|name| unknowns.iter().all(|unknown| unknown != name))
}

/// Moves each such relation into the `declarations`.
pub(super) fn take_from(relations: &mut Vec<Relation>, variable: &str, declarations: &mut Declarations) -> Result<()> {
    let unknowns: Vec<String> =
        relations.iter().flat_map(Relation::differentiated_names).map(|name| name.text).collect();
    if !relations.iter().flat_map(Relation::sides).any(|side| side.any(&|part| is_delayed(part, variable, &unknowns))) {
        return Ok(());
    }
    let is_unknown = |name: &str| unknowns.iter().any(|unknown| unknown == name);
    let is_history = |relation: &mut Relation| {
        relation.defined_name(variable).is_some_and(is_unknown)
            && !relation.right.free_names().into_iter().any(is_unknown)
    };
    for Relation { left, right } in relations.extract_if(.., is_history) {
        subject(&left).map(|name| declarations.add_setting(Setting::History, &name, &right)).transpose()?;
    }
    Ok(())
}
