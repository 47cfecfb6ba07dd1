//! The functions that a model defines for itself: `g(u) = u^2`, `g := u -> u^2`, `g[u_] := u^2`.

use std::collections::{BTreeMap, BTreeSet};

use homotopia_syntax::{Diagnostic, Expr, ExprKind, Result, Statement};

use super::declarations::given_twice;
use super::relation::{Relation, is_derivative, subject};
use crate::Model;

#[derive(Clone, Debug)]
pub(crate) struct OwnFunction {
    pub parameters: Vec<String>,
    pub body: Expr,
    /// Whether it is written as a program writes a function. `k(t) = 3` may also be a factor before a bracket.
    pub is_declared: bool,
}

impl OwnFunction {
    /// Whether its one parameter is the `variable`. It is then an abbreviation too.
    pub fn is_of(&self, variable: &str) -> bool {
        self.parameters == [variable]
    }

    /// The names in its body that are no parameters.
    pub fn free_names(&self) -> impl Iterator<Item = &str> {
        self.body.free_names().into_iter().filter(|name| self.parameters.iter().all(|parameter| parameter != name))
    }
}

/// The names that are differentiated as functions of the variable, unlike the V of `V'(y)`.
fn differentiated(relations: &[Relation], variable: &str) -> BTreeSet<String> {
    fn collect(expr: &Expr, variable: &str, names: &mut BTreeSet<String>) {
        match expr.as_applied() {
            Some((head, x)) if is_derivative(head) && x.as_name() != Some(variable) => collect(x, variable, names),
            _ => {
                let at_unknown = |of: &&Expr| of.as_applied().is_some_and(|(_, x)| x.as_name() != Some(variable));
                if is_derivative(expr) && !expr.children().iter().any(at_unknown) {
                    names.extend(subject(expr).map(|name| name.text));
                }
                expr.children().into_iter().for_each(|child| collect(child, variable, names));
            }
        }
    }
    let mut names = BTreeSet::new();
    relations.iter().flat_map(Relation::sides).for_each(|side| collect(side, variable, &mut names));
    names
}

/// The name and the parameters, if the left side is `name(a, b)`.
fn signature(relation: &Relation) -> Option<(&str, Vec<String>)> {
    let ExprKind::Apply(head, arguments) = &relation.left.kind else { return None };
    let parameters = arguments.iter().map(|argument| argument.as_name().map(str::to_owned)).collect::<Option<_>>()?;
    Some((head.as_name().filter(|_| subject(head).is_some())?, parameters))
}

/// Finds them, and takes out of `relations` all but those of the variable alone.
///
/// `y(a) = a^2` has the same shape, but is a condition if y is differentiated.
pub(super) fn take_from(
    relations: &mut Vec<Relation>,
    model: &Model,
    variable: &str,
) -> Result<BTreeMap<String, OwnFunction>> {
    let mut declared = BTreeSet::new();
    for statement in &model.document.statements {
        if let Statement::Function { name, .. } = statement {
            declared.insert(name.text.as_str());
        }
    }
    let unknowns = differentiated(relations, variable);
    let (mut functions, mut others): (BTreeMap<String, OwnFunction>, _) = (BTreeMap::new(), Vec::new());
    for relation in std::mem::take(relations) {
        let Some((name, parameters)) = signature(&relation) else {
            others.push(relation);
            continue;
        };
        let function = OwnFunction { parameters, body: relation.right.clone(), is_declared: declared.contains(name) };
        let has_parameter =
            function.body.free_names().iter().any(|name| function.parameters.iter().any(|parameter| parameter == name));
        let takes_unknown = function.parameters.iter().any(|parameter| unknowns.contains(parameter));
        if function.is_of(variable) {
            let is_declared = function.is_declared || model.spellings.dialect().notation.is_program();
            functions.insert(name.to_owned(), OwnFunction { is_declared, ..function });
            others.push(relation);
        } else if function.is_declared || (has_parameter || takes_unknown) && !unknowns.contains(name) {
            if function.parameters.iter().collect::<BTreeSet<_>>().len() < function.parameters.len() {
                return Err(Diagnostic::model(format!("two parameters of `{name}` have one name"))
                    .at(&relation.left.span)
                    .help("rename one"));
            }
            if let Some(first) = functions.insert(name.to_owned(), function) {
                return Err(given_twice(&format!("the function `{name}`"), &first.body.span, &relation.span()));
            }
        } else {
            others.push(relation);
        }
    }
    let is_function = |name: &&str| functions.get(*name).is_some_and(|function| !function.is_of(variable));
    for relation in &others {
        if let Some(name) = relation.defined_name(variable).filter(is_function) {
            return Err(given_twice(&format!("`{name}`"), &functions[name].body.span, &relation.span()));
        }
    }
    *relations = others;
    Ok(functions)
}
