//! The problems that can be proven: explicit systems of whole orders, with their conditions at finite points.

use homotopia_algebra::Scalar;
use homotopia_model::{Domain, Operand, Point, Term};
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use crate::evaluate::{reached, scaled};
use crate::formulation::Formulation;
use crate::program::{Compiled, Input};
use crate::solution::Question;
use crate::taylor::Equations;

/// A problem and a question, as a proof takes them.
pub(super) struct Provable<'a> {
    pub formulation: &'a Formulation,
    pub equations: Equations,
    /// The unknown and the order of the derivative that each entry of a state is, with its initial value if that is given.
    pub entries: Vec<(usize, usize)>,
    pub given: Vec<Option<&'a Scalar>>,
    /// The conditions that fix the other initial values.
    pub conditions: Compiled,
    pub quantities: Compiled,
    /// Every time at which a condition or a quantity takes an unknown.
    pub times: Vec<Scalar>,
}

pub(super) fn not_covered(what: &str) -> Diagnostic {
    Diagnostic::unsupported(format!("a proof does not cover {what}"))
        .help(message!["for an estimate, leave out ", Choice::Prove])
}

/// What keeps a proof from `formulation`, other than the form of its equations.
fn obstacle(formulation: &Formulation) -> Option<&'static str> {
    let has_ratio = formulation.equations.iter().flat_map(Term::operands).any(|u| !u.ratio.is(1));
    let obstacles = [
        (formulation.is_fractional(), "a Caputo derivative or a fractional integral"),
        (formulation.has_memory(), "an integral with a kernel or with fixed limits"),
        (has_ratio || !formulation.lags.is_empty(), "a delay"),
        (formulation.frequency.is_some(), "an unknown frequency"),
        (matches!(formulation.domain, Domain::HalfLine(_)), "a condition at infinity"),
        (!formulation.regular.is_empty(), "an equation that is singular at an end"),
        (formulation.functions.iter().any(|function| function.order.ceiling == 0), "an equation with no derivative"),
    ];
    obstacles.into_iter().find(|(holds, _)| *holds).map(|(_, what)| what)
}

impl<'a> Provable<'a> {
    pub fn new(formulation: &'a Formulation, question: Question<'_>) -> Result<Self> {
        if let Some(what) = obstacle(formulation) {
            return Err(not_covered(what));
        }
        let implicit = || {
            not_covered(
                "an implicit system: each equation must be linear in its own highest derivative, and have no other",
            )
        };
        let equations = formulation.explicit().ok_or_else(implicit)?;
        let orders = &equations.orders;
        let entries: Vec<_> =
            orders.iter().enumerate().flat_map(|(unknown, &order)| (0..order).map(move |k| (unknown, k))).collect();
        let given: Vec<_> = entries.iter().map(|&(unknown, k)| formulation.initial_value(unknown, k as u32)).collect();

        let start = Point::Finite(formulation.domain.start().clone());
        let gives_initial_value = |condition: &&Term| {
            let is_its_value = |&(unknown, k): &(usize, usize)| {
                condition.point_values() == [(&Operand::derivative(unknown, k as u32), &start)]
            };
            condition.operands().is_empty()
                && entries.iter().zip(&given).any(|(entry, value)| value.is_some() && is_its_value(entry))
        };
        let others: Vec<&Term> =
            formulation.conditions.iter().filter(|condition| !gives_initial_value(condition)).collect();
        let conditions = formulation.compile(others.iter().copied(), 64)?;
        let quantities = formulation.compile(question.quantities.iter().copied(), 64)?;
        let are_below = |program: &Compiled, excess: usize| {
            let is_below =
                |input: &Input| formulation.whole_derivative(input).is_some_and(|(u, k)| k < orders[u] + excess);
            program.inputs.iter().all(is_below)
        };
        if others.len() != given.iter().filter(|value| value.is_none()).count() || !are_below(&conditions, 0) {
            return Err(not_covered("a condition on a highest derivative"));
        }
        if !are_below(&quantities, 1) {
            return Err(not_covered("a fractional derivative, or one above the order of its equation"));
        }
        let points = reached(&[question.quantities, &others].concat(), question.points);
        let times =
            points.into_iter().filter_map(|point| if let Point::Finite(t) = point { Some(t) } else { None }).collect();
        Ok(Self { formulation, equations, entries, given, conditions, quantities, times })
    }

    /// When `input` is taken, in an expression at `point`, and the unknown and the order of the derivative that it is.
    pub fn locate(&self, input: &Input, point: &Point) -> (Scalar, (usize, usize)) {
        let time = match input {
            Input::Derivative(u) => scaled(u.at.as_ref().unwrap_or(point), &u.ratio),
            _ => Point::Finite(self.formulation.domain.start().clone()),
        };
        match (time, self.formulation.whole_derivative(input)) {
            (Point::Finite(t), Some(derivative)) => (t, derivative),
            _ => unreachable!("no other input is covered"),
        }
    }

    /// The place of a derivative among the entries of a state, unless it is a highest one.
    pub fn entry(&self, derivative: (usize, usize)) -> Option<usize> {
        self.entries.binary_search(&derivative).ok()
    }
}
