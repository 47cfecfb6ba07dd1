//! Explains the forms of a partial differential equation in a model that has no unknown of several arguments.

use std::collections::{BTreeMap, BTreeSet};

use homotopia_syntax::{Diagnostic, LAPLACIAN, Result};

use super::own_functions::OwnFunction;
use super::relation::Relation;
use crate::{functions, unsupported};

/// Refuses every call with several arguments that is no function's.
pub(super) fn check_calls(relations: &[Relation], functions: &BTreeMap<String, OwnFunction>) -> Result<()> {
    let is_function = |name: &str| functions.contains_key(name) || functions::operation(name, 2).is_some();
    let bodies = functions.values().map(|function| &function.body);
    let mut all = relations.iter().flat_map(Relation::sides).chain(bodies);
    all.try_for_each(|expr| unsupported::check_calls(expr, &is_function))
}

/// Refuses `u_t = u_xx` and `∇²u`, where nothing says what u is a function of.
pub(super) fn check_subscripts(relations: &[Relation], variable: &str) -> Result<()> {
    let conditioned: BTreeSet<String> =
        relations.iter().filter_map(Relation::conditioned_name).map(|x| x.text).collect();
    let mut names = Vec::new();
    for side in relations.iter().flat_map(Relation::sides) {
        side.walk(&mut |part| names.extend(part.as_name().map(|name| (name, &part.span))));
    }
    let help = |u: &str| format!("for a partial differential equation, name the variables, as in `{u}(x, 0) = sin(x)`");
    if let Some((_, span)) = names.iter().find(|(name, _)| *name == LAPLACIAN) {
        return Err(Diagnostic::model("a Laplacian needs an unknown of space and time").at(span).help(help("u")));
    }

    // With no other derivative in the model, the subscript is meant as one.
    if relations.iter().any(|relation| relation.has_integral() || !relation.differentiated_names().is_empty()) {
        return Ok(());
    }
    let mut subscripted =
        names.iter().filter_map(|(name, span)| Some((unsupported::subscripted(name, variable)?, span)));
    match subscripted.find(|(stem, _)| conditioned.contains(*stem)) {
        Some((stem, span)) => Err(Diagnostic::unsupported(format!(
            "`{}` is a name: a subscript is a derivative only in a partial differential equation",
            span.excerpt()
        ))
        .at(span)
        .help(format!("write an ordinary derivative with primes, as in `{stem}''`, or {}", help(stem)))),
        None => Ok(()),
    }
}
