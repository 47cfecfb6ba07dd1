//! Tells a partial differential equation by an unknown with several arguments, and finds its variables.

use std::collections::BTreeSet;

use homotopia_syntax::{Diagnostic, Expr, ExprKind, Name, Result, Role, Statement, subscript_variables};

use super::Fields;
use crate::functions::{is_function_name, operation};
use crate::outline::relation::{differentiated_names, subject};
use crate::{Model, unsupported};

/// `name(arguments)`, where the name may have primes or a subscript.
struct Application<'a> {
    name: Name,
    arguments: &'a [Expr],
    /// Whether it is all of the left side of a relation.
    is_left_side: bool,
}

impl Application<'_> {
    /// The arguments, if each is a name.
    fn names(&self) -> Option<Vec<&str>> {
        self.arguments.iter().map(Expr::as_name).collect()
    }

    fn is_of(&self, function: &str) -> bool {
        self.name.text == function
    }

    fn has_number_at(&self, slot: usize) -> bool {
        self.arguments.get(slot).is_some_and(|argument| argument.free_names().is_empty())
    }
}

fn applications(model: &Model) -> Vec<Application<'_>> {
    let is_left_side = |part: &Expr| {
        let is_own =
            |statement: &Statement| matches!(statement, Statement::Relation(left, _) if std::ptr::eq(left, part));
        model.document.statements.iter().any(is_own)
    };
    let mut all = Vec::new();
    for expr in model.expressions() {
        let is_whole_side =
            matches!(&expr.kind, ExprKind::Apply(_, arguments) if arguments.len() > 1) && is_left_side(expr);
        expr.walk(&mut |part| {
            if let ExprKind::Apply(head, arguments) = &part.kind
                && let Some(name) = subject(head)
            {
                all.push(Application { name, arguments, is_left_side: is_whole_side && std::ptr::eq(part, expr) });
            }
        });
    }
    all
}

/// Every name in the model.
fn names(model: &Model) -> Vec<Name> {
    let mut names = Vec::new();
    for expr in model.expressions() {
        expr.walk(&mut |part| {
            names.extend(part.as_name().map(|text| Name { text: text.to_owned(), span: part.span.clone() }))
        });
    }
    names
}

/// What follows `stem` and an underscore in `name`.
fn subscript<'a>(name: &'a str, stem: &str) -> Option<&'a str> {
    name.strip_prefix(stem)?.strip_prefix('_').filter(|rest| rest.starts_with(char::is_alphabetic))
}

/// The functions of several arguments that the model does not define, and that it differentiates or gives a condition.
fn unknowns(model: &Model, applications: &[Application<'_>]) -> Vec<Name> {
    let several = || applications.iter().filter(|call| call.arguments.len() > 1);
    let is_declared = |name: &str| {
        let declares =
            |statement: &Statement| matches!(statement, Statement::Function { name: own, .. } if own.text == name);
        model.document.statements.iter().any(declares)
    };
    let differentiated: BTreeSet<String> = model.expressions().flat_map(differentiated_names).map(|x| x.text).collect();
    let is_unknown = |name: &Name| {
        let text = name.text.as_str();
        let left_sides = || several().filter(|call| call.is_left_side && call.is_of(text));
        let is_built_in = is_function_name(text) || operation(text, 2).is_some();
        let is_defined = is_declared(text) || left_sides().any(|call| call.names().is_some());
        let is_given_a_value = left_sides().any(|call| call.names().is_none());
        !is_built_in
            && unsupported::function(text, &name.span).is_none()
            && (is_given_a_value || !is_defined && differentiated.contains(text))
    };
    let declared = names(model).into_iter().filter(|name| model.document.declared.arguments.contains_key(&name.text));
    let mut found: Vec<Name> = Vec::new();
    for name in several().map(|call| call.name.clone()).chain(declared) {
        if found.iter().all(|earlier| earlier.text != name.text) && is_unknown(&name) {
            found.push(name);
        }
    }
    let stems = found.clone();
    found.retain(|name| stems.iter().all(|stem| subscript(&name.text, &stem.text).is_none()));
    found
}

/// The variables that the derivatives name.
fn named_variables(model: &Model, unknowns: &[Name]) -> Vec<String> {
    let mut variables = Vec::new();
    for expr in model.expressions() {
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Derivative { variable: Some(name), .. } if name.parse::<usize>().is_err() => {
                variables.push(name.clone());
            }
            ExprKind::Name(name) => {
                let subscripts = unknowns.iter().filter_map(|unknown| subscript(name, &unknown.text));
                // In a product such as u_xu_y, the letters of the next factor are no variables.
                let letters = subscripts
                    .map(|letters| Vec::from_iter(subscript_variables(letters)))
                    .filter(|letters| letters.contains(&"t") || letters.windows(2).all(|x| x[0] == x[1]));
                variables.extend(letters.flatten().map(str::to_owned));
            }
            _ => {}
        });
    }
    variables
}

impl Fields {
    /// Those of `model`, or `None` if it is no PDE.
    pub fn of(model: &Model) -> Result<Option<Self>> {
        let all = applications(model);
        let unknowns = unknowns(model, &all);
        let Some(first) = unknowns.first() else { return Ok(None) };
        let declared = model.document.declared.arguments.get(&first.text);
        let own: Vec<&Application<'_>> = all.iter().filter(|x| x.is_of(&first.text) && x.arguments.len() > 1).collect();
        let count = declared.map_or_else(|| own[0].arguments.len(), Vec::len);
        let name_at = |application: &Application<'_>, slot: usize| {
            application.arguments.get(slot)?.as_name().filter(|name| *name != "inf").map(str::to_owned)
        };
        let declared_at = |slot: usize| declared.map(|names| names[slot].clone());

        let starts_with_t =
            own.iter().map(|x| name_at(x, 0)).chain([declared_at(0)]).any(|x| x.as_deref() == Some("t"));
        let is_time_first = starts_with_t && (declared.is_some() || own.iter().any(|x| x.has_number_at(0)));
        let time_slot = if is_time_first { 0 } else { count - 1 };

        // An initial condition shows the coordinates best, since a boundary may have a name too.
        let initial = own.iter().filter(|application| application.has_number_at(time_slot));
        let by_trust: Vec<&Application<'_>> = initial.chain(&own).copied().collect();
        let variable_at = |slot: usize| declared_at(slot).or_else(|| by_trust.iter().find_map(|x| name_at(x, slot)));
        let space: Option<Vec<String>> = (0..count).filter(|&slot| slot != time_slot).map(variable_at).collect();

        let named = named_variables(model, &unknowns);
        let stated = model.document.statements.iter().find_map(|statement| match statement {
            Statement::Declaration(Role::Variable, name) => Some(name.text.clone()),
            _ => None,
        });
        let is_no_coordinate = |name: &String| space.as_ref().is_some_and(|space| !space.contains(name));
        let in_derivative =
            || named.iter().find(|name| *name == "t").or_else(|| named.iter().find(|x| is_no_coordinate(x)));
        let time = stated.or_else(|| variable_at(time_slot)).or_else(|| in_derivative().cloned());
        let time = time.unwrap_or_else(|| "t".to_owned());

        let is_distinct = |space: &Vec<String>| space.iter().chain([&time]).collect::<BTreeSet<_>>().len() == count;
        let Some(space) = space.filter(is_distinct) else {
            return Err(Diagnostic::model(format!("the variables of `{}` are not clear", first.text))
                .at(&first.span)
                .help(format!("give each its own name, with time last, as in `{}(x, 0) = sin(x)`", first.text)));
        };
        let mut fields = Self { unknowns, space, time, time_slot, functions: BTreeSet::new() };
        let is_of_variables = |call: &&Application<'_>| {
            let name = call.name.text.as_str();
            call.names().is_some_and(|names| names.iter().all(|x| fields.is_variable(x)))
                && !(is_function_name(name) || fields.is_variable(name) || fields.is_unknown(name))
        };
        let functions: BTreeSet<String> =
            all.iter().filter(is_of_variables).map(|call| call.name.text.clone()).collect();
        fields.functions.clone_from(&functions);
        fields.functions = functions.into_iter().filter(|name| fields.derivative_named(name).is_none()).collect();
        Ok(Some(fields))
    }
}
