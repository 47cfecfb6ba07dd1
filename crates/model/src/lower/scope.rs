//! Everything that the meaning of an expression depends on. Lowering reads it, and never changes it.

use std::collections::BTreeMap;
use std::sync::Arc;

use homotopia_algebra::Atom;
use homotopia_syntax::{Diagnostic, Message, Result, message};
use rug::Rational;

use crate::outline::{Outline, Vocabulary};
use crate::{Constant, Limits, Operand, Point, Term, Unknowns};

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub vocabulary: Arc<Vocabulary>,
    pub unknowns: Unknowns,
    pub free_orders: FreeOrders,
    pub point_values: PointValues,
    pub limits: Limits,
}

/// What is known of the orders of derivatives that have no value.
#[derive(Clone, Debug, Default)]
pub(crate) struct FreeOrders {
    /// The symbol of each lies in (low, high].
    pub ranges: BTreeMap<String, (Rational, Rational)>,
    /// The count of conditions on each unknown function. It is `None` until the conditions are read.
    pub condition_counts: Option<Vec<u32>>,
}

/// What an unknown at a point, such as `S(0)`, stands for.
#[derive(Clone, Debug)]
pub(crate) enum PointValues {
    /// In a model: the value that a condition gives, where there is one.
    Given(BTreeMap<(Operand, Point), Constant>),
    /// In a question: the value of the solution. An unknown constant is then one such number too.
    OfSolution,
}

impl Scope {
    /// The scope before any relation is read.
    pub fn new(outline: &Outline, limits: Limits) -> Self {
        Self {
            vocabulary: Arc::clone(&outline.vocabulary),
            unknowns: outline.unknowns.clone(),
            free_orders: FreeOrders::default(),
            point_values: PointValues::Given(BTreeMap::new()),
            limits,
        }
    }

    pub fn variable(&self) -> &str {
        &self.vocabulary.variable
    }

    /// The space variable that is called `name`.
    pub fn coordinate(&self, name: &str) -> Option<Atom> {
        self.vocabulary.fields.as_ref().filter(|fields| fields.is_coordinate(name)).map(|_| Atom::coordinate(name))
    }

    /// Whether `name` has a value, or is an abbreviation.
    pub fn is_defined(&self, name: &str) -> bool {
        self.vocabulary.definitions.contains_key(name)
    }

    /// Whether the model makes `name` its variable or an unknown, or defines it.
    pub fn has_role(&self, name: &str) -> bool {
        let is_function = self.vocabulary.functions.contains_key(name);
        let is_variable = name == self.variable() || self.coordinate(name).is_some();
        is_variable || self.is_defined(name) || is_function || self.unknowns.named(name).is_some()
    }

    /// The constant that `term` must be. The error calls it `what`.
    pub fn require_constant(&self, term: &Term, what: impl Into<Message>) -> Result<Constant> {
        term.as_constant().cloned().ok_or_else(|| {
            let help = format!("use numbers and parameters only, without {} or an unknown", self.variable());
            Diagnostic::model(message![what.into(), " must be a constant"]).at(&term.span).help(help)
        })
    }
}
