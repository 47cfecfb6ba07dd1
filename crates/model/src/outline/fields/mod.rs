//! The unknowns of a partial differential equation, which are functions of space and time.
//!
//! Such a model is rewritten as one in time alone: `u(x, 0)` becomes `u(0)`, and `u_x` a derivative by a coordinate.

mod arguments;
mod detect;
mod subscripts;

use std::collections::BTreeSet;

use homotopia_syntax::{Expr, Name, Result};

/// The unknowns and the variables of a PDE.
#[derive(Clone, Debug)]
pub(crate) struct Fields {
    pub unknowns: Vec<Name>,
    pub space: Vec<String>,
    pub time: String,
    /// Where time stands among the arguments.
    time_slot: usize,
    /// The functions of the variables that the model defines or leaves arbitrary. They take subscripts too.
    functions: BTreeSet<String>,
}

impl Fields {
    /// The variables and the arbitrary `functions` of expressions that hold no unknown.
    pub fn of_variables(space: Vec<String>, time: &str, functions: BTreeSet<String>) -> Self {
        Self { unknowns: Vec::new(), time_slot: space.len(), space, time: time.to_owned(), functions }
    }

    fn is_unknown(&self, name: &str) -> bool {
        self.unknowns.iter().any(|unknown| unknown.text == name)
    }

    /// Whether `name` is a space variable.
    pub fn is_coordinate(&self, name: &str) -> bool {
        self.space.iter().any(|coordinate| coordinate == name)
    }

    fn is_variable(&self, name: &str) -> bool {
        name == self.time || self.is_coordinate(name)
    }

    /// The variables, in the order of the arguments.
    pub fn variables(&self) -> Vec<&str> {
        let mut all: Vec<&str> = self.space.iter().map(String::as_str).collect();
        all.insert(self.time_slot, &self.time);
        all
    }

    /// A text that comes after the model, in the form that its statements have been given.
    pub fn rewritten(&self, expr: &Expr) -> Result<Expr> {
        let mut expr = expr.clone();
        self.reduce_arguments(&mut expr)?;
        self.write_derivatives(&mut expr, &|_| true, &mut crate::Notes::default());
        Ok(expr)
    }
}
