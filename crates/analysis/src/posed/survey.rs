//! A first look at the solution, for the choices that a series leaves open.

use std::collections::{BTreeMap, BTreeSet};

use homotopia_algebra::{Atom, Scalar};
use homotopia_method::{Condition, Hints, Model, Operand, Point, System, Term, TermKind};
use homotopia_question::Progress;
use homotopia_solution::{Branches, Effort, Estimate, Goal, Measure, Question, Solution};

use crate::decay::{Layer, decays};
use crate::simple::simple_fraction;

/// How near the guess comes to the values in a nonlinear condition.
const VALUE_TOLERANCE: f64 = 0.01;

/// What the solution shows. It does not depend on ħ, so that the series is one function of that.
#[derive(Clone, Debug)]
pub(super) struct Survey {
    /// One for each unknown function that approaches a limit.
    layers: Vec<Option<Layer>>,
    values: BTreeMap<(Operand, Point), Scalar>,
}

/// The free symbols that the solution, or the search for it, depends on.
pub(super) fn free_symbols(system: &System) -> BTreeSet<Atom> {
    let linear: Vec<Term> = system.conditions().iter().map(Condition::difference).collect();
    let guesses = system.settings().iter().filter_map(|settings| settings.guess.as_ref());
    let mut symbols = BTreeSet::new();
    for term in system.equations().iter().chain(&linear).chain(system.nonlinear_conditions()).chain(guesses) {
        term.collect_symbols(&mut symbols);
    }
    symbols
}

fn nonlinear_values(system: &System) -> Vec<(Operand, Point)> {
    let values = system.nonlinear_conditions().iter().flat_map(Term::point_values);
    values.map(|(operand, point)| (operand.clone(), point.clone())).collect()
}

/// The layer of the lowest derivative of `function` whose limit a condition holds, unless the model gives its L.
fn layer(system: &System, solution: &Solution, function: usize) -> Option<Layer> {
    let linear = system.conditions().iter().flat_map(|condition| &condition.terms).map(|(_, u, point)| (u, point));
    let values = linear.chain(system.nonlinear_conditions().iter().flat_map(Term::point_values));
    let limits = values.filter(|(u, point)| u.is_of(function) && **point == Point::Infinity);
    let k = limits.map(|(u, _)| u.order.ceiling).min().filter(|_| system.settings()[function].operator.is_none())?;
    let (start, cut) = (system.domain().start().estimate(), solution.cut()?);
    let limit = solution.sketch(function, k, cut)?;
    Layer::measure(|t| solution.sketch(function, k, start + t).unwrap_or(limit) - limit, cut - start)
}

impl Survey {
    /// Solves `model`, whose `system` this is, with each free symbol at 1. `None` if no solution is found.
    pub fn new(model: &Model, system: &System, progress: &Progress) -> Option<Self> {
        let mut model = model.clone();
        free_symbols(system).iter().filter_map(Atom::name).try_for_each(|name| model.set(name, "1")).ok()?;
        let numeric = System::read(&model, *system.limits()).ok()?;
        let span = &numeric.equations()[0].span;
        let terms: Vec<Term> =
            nonlinear_values(&numeric).into_iter().map(|(u, at)| Term::new(TermKind::Value(u, at), span)).collect();
        let (quantities, points) = (Vec::from_iter(&terms), [Point::Finite(numeric.domain().start().clone())]);
        let question = Question { quantities: &quantities, points: &points };
        let mut solution = Solution::find(&numeric, question, Branches::First, progress).ok()?.remove(0);

        let layers = (0..numeric.equations().len()).map(|k| layer(&numeric, &solution, k)).collect();
        let goal = Goal { digits: 4, measure: Measure::Value, effort: Effort::Brief };
        let estimates = if terms.is_empty() { Vec::new() } else { solution.estimates(question, goal).ok()?.remove(0) };
        let simple = |estimate: &Estimate| match estimate.exists() && estimate.agreement() > 1.0 {
            true => simple_fraction(estimate.value.to_f64(), VALUE_TOLERANCE),
            false => Scalar::default(),
        };
        Some(Self { layers, values: nonlinear_values(system).into_iter().zip(estimates.iter().map(simple)).collect() })
    }

    /// The hints for a series of `order`.
    pub fn hints(&self, order: usize) -> Hints {
        let mut decays = decays(&self.layers, order);
        for (function, decay) in decays.iter_mut().enumerate() {
            // Later terms correct a limit that a nonlinear condition holds, for which the kernel needs its power of t.
            decay.symmetric &= !self.values.keys().any(|(u, point)| u.is_of(function) && *point == Point::Infinity);
        }
        Hints { decays, values: self.values.clone() }
    }
}
