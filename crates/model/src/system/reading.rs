//! One reading of the relations of a model, in one scope.

use homotopia_syntax::{Diagnostic, Result};

use super::condition::Condition;
use crate::lower::{Abbreviations, Lowering, PointValues, Scope};
use crate::outline::Relation;
use crate::{Notes, Term, TermKind};

/// The relations that are no definitions, by their role.
pub(super) struct Relations {
    equations: Vec<Relation>,
    conditions: Vec<Relation>,
    /// The conditions of a PDE that hold a coordinate fixed.
    pub in_space: Vec<Relation>,
}

/// Whether `term` has unknowns, and takes each on a boundary.
fn is_on_boundary(term: &Term) -> bool {
    let operands = term.operands();
    let mut all = operands.into_iter().chain(term.point_values().into_iter().map(|(u, _)| u)).peekable();
    all.peek().is_some() && all.all(|u| u.space.is_on_boundary())
}

impl Relations {
    /// An equation has an unknown function of the variable. A condition has unknowns only at points.
    pub fn sort(relations: &[Relation], scope: &Scope, notes: &mut Notes) -> Result<Self> {
        let mut abbreviations = Abbreviations::default();
        let mut lowering = Lowering::new(scope, &mut abbreviations, notes);
        let (mut equations, mut conditions, mut in_space) = (Vec::new(), Vec::new(), Vec::new());
        for relation in relations {
            let term = lowering.difference(relation)?;
            if is_on_boundary(&term) {
                in_space.push(relation.clone());
            } else if !term.varies() && !term.integrals().is_empty() {
                return Err(Diagnostic::unsupported("a condition with an integral is not supported")
                    .at(&relation.span())
                    .help("make the integral an unknown, as in `w' = u; w(0) = 0`, and put `w(1)` in its place"));
            } else if term.operands().iter().any(|u| !u.unknown.is_constant()) {
                equations.push(relation.clone());
            } else if term.find(&|kind| matches!(kind, TermKind::Value(..))).is_some() {
                conditions.push(relation.clone());
            } else {
                return Err(Diagnostic::model("this is no equation, condition or value: it has no unknown")
                    .at(&relation.span())
                    .help("a value has one name on the left, as in `beta = 0.01`"));
            }
        }
        if equations.is_empty() {
            return Err(Diagnostic::model("the model has no equation")
                .help("write one with its condition: `y' = 1 - y^2; y(0) = 0`"));
        }
        Ok(Self { equations, conditions, in_space })
    }

    /// Reads the conditions, and then the equations, which may use a value such as `S(0)` that a condition gives.
    pub fn read(&self, scope: &Scope, notes: &mut Notes) -> Result<Reading> {
        let mut abbreviations = Abbreviations::default();
        let (conditions, nonlinear_conditions) =
            self.read_conditions(Lowering::new(scope, &mut abbreviations, notes))?;

        let scope = Scope { point_values: given_values(&conditions), ..scope.clone() };
        let mut abbreviations = abbreviations.only_constants();
        let mut lowering = Lowering::new(&scope, &mut abbreviations, notes);
        let equations = self.equations.iter().map(|relation| lowering.difference(relation)).collect::<Result<_>>()?;
        Ok(Reading { scope, abbreviations, equations, conditions, nonlinear_conditions })
    }

    /// The linear conditions, and the others. A condition that is repeated counts once.
    fn read_conditions(&self, mut lowering: Lowering<'_>) -> Result<(Vec<Condition>, Vec<Term>)> {
        let (mut conditions, mut nonlinear): (Vec<Condition>, _) = (Vec::new(), Vec::new());
        for relation in &self.conditions {
            let difference = lowering.difference(relation)?;
            let Some(condition) = Condition::new(&difference)? else {
                nonlinear.push(difference);
                continue;
            };
            match conditions.iter().find(|earlier| earlier.terms == condition.terms) {
                None => conditions.push(condition),
                Some(earlier) if earlier.value == condition.value => {}
                Some(earlier) => {
                    let (text, line) = (earlier.span.excerpt(), earlier.span.line());
                    return Err(Diagnostic::model(format!("this condition conflicts with `{text}` on line {line}"))
                        .at(&condition.span)
                        .help("keep one of them"));
                }
            }
        }
        Ok((conditions, nonlinear))
    }
}

fn given_values(conditions: &[Condition]) -> PointValues {
    let given = |condition: &Condition| {
        let (operand, point) = condition.as_value()?;
        Some(((operand.clone(), point.clone()), condition.value.clone().into()))
    };
    PointValues::Given(conditions.iter().filter_map(given).collect())
}

/// The equations and conditions as terms.
pub(super) struct Reading {
    /// The scope of the equations, which has the values that the conditions give.
    pub scope: Scope,
    /// The definitions that were used.
    pub abbreviations: Abbreviations,
    /// The left side less the right, in the order written.
    pub equations: Vec<Term>,
    pub conditions: Vec<Condition>,
    pub nonlinear_conditions: Vec<Term>,
}

impl Reading {
    /// The count of conditions on each unknown function.
    pub fn condition_counts(&self) -> Vec<u32> {
        let count = |function: usize| {
            let holds = |term: &&Term| term.point_values().iter().any(|(u, _)| u.is_of(function));
            let linear = self.conditions.iter().filter(|condition| condition.holds(function)).count();
            (linear + self.nonlinear_conditions.iter().filter(holds).count()) as u32
        };
        (0..self.scope.unknowns.functions.len()).map(count).collect()
    }
}
