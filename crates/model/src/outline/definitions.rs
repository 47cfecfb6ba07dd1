//! Tells the values and abbreviations of a model from its equations and conditions.

use std::collections::BTreeMap;

use homotopia_syntax::{Diagnostic, Expr, Result};

use super::declarations::given_twice;
use super::relation::{Relation, is_derivative};
use crate::{Unknown, Unknowns};

/// Values and abbreviations, as they are collected.
pub(super) struct Definitions<'a> {
    variable: &'a str,
    unknowns: &'a Unknowns,
    pub by_name: BTreeMap<String, Expr>,
}

impl<'a> Definitions<'a> {
    pub fn new(variable: &'a str, unknowns: &'a Unknowns) -> Self {
        Self { variable, unknowns, by_name: BTreeMap::new() }
    }

    /// Takes the definitions out of `relations`, and returns the equations and conditions.
    pub fn take_from(&mut self, relations: Vec<Relation>) -> Result<Vec<Relation>> {
        let mut others = Vec::new();
        for relation in relations {
            self.check_is_no_value_of_constant(&relation)?;
            let is_equation =
                |name: &str| self.unknowns.named(name).is_some() || name == self.variable && relation.has_integral();
            match relation.defined_name(self.variable).filter(|name| !is_equation(name)) {
                Some(name) => self.add(name, &relation)?,
                None => others.push(relation),
            }
        }
        Ok(others)
    }

    /// Gives `name` another value, or with `None` takes its value away.
    pub fn replace(&mut self, name: String, value: Option<Expr>) -> Result<()> {
        self.check_can_have_value(&name)?;
        match value {
            Some(value) => self.by_name.insert(name, value),
            None => self.by_name.remove(&name),
        };
        Ok(())
    }

    fn add(&mut self, name: &str, relation: &Relation) -> Result<()> {
        self.check_can_have_value(name).map_err(|error| error.at(&relation.left.span))?;
        match self.by_name.insert(name.to_owned(), relation.right.clone()) {
            Some(first) if first != relation.right => {
                Err(given_twice(&format!("the value of `{name}`"), &first.span, &relation.span()))
            }
            _ => Ok(()),
        }
    }

    fn check_can_have_value(&self, name: &str) -> Result<()> {
        let (role, help) = if name == self.variable {
            ("the variable", "rename it, or choose another variable with `variable x`")
        } else if self.unknowns.named(name).is_some() {
            ("an unknown", "give its initial value a name in the model, and set that")
        } else if name == "inf" {
            ("infinity", "choose another name")
        } else {
            return Ok(());
        };
        Err(Diagnostic::model(format!("`{name}` is {role}, so it cannot be given a value")).help(help))
    }

    /// Refuses `lambda = 1` for an unknown constant. With a derivative on the right it is an equation.
    fn check_is_no_value_of_constant(&self, relation: &Relation) -> Result<()> {
        let Some(name) = relation.left.as_name() else { return Ok(()) };
        if self.unknowns.named(name).is_some_and(Unknown::is_constant) && !relation.right.any(&is_derivative) {
            return Err(Diagnostic::model(format!("`{name}` is unknown, so it cannot be given a value"))
                .at(&relation.span())
                .help(format!("to choose among several solutions, write `guess[{name}] = ...`")));
        }
        Ok(())
    }
}
