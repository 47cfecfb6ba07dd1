//! Makes the conditions as many as the unknowns need.
//!
//! Papers state that a further derivative dies out where that follows anyway, and leave it out where it does not, as for
//! a second-grade fluid. At a singular end they leave out that the solution is smooth.

use homotopia_model::{Domain, Operand, Point, Term};
use homotopia_syntax::{Diagnostic, Note, Result};

use crate::formulation::{End, Formulation, value_at};
use crate::program::Input;

/// A formulation with the right count of conditions, and what was assumed for that.
pub(crate) struct Completion {
    pub formulation: Formulation,
    pub note: Option<Note>,
}

/// The ways to complete `formulation`, the likeliest first. `pinned` of its constants get their values elsewhere.
pub(crate) fn completions(formulation: &Formulation, names: &[&str], pinned: usize) -> Result<Vec<Completion>> {
    let orders: usize = formulation.functions.iter().map(|function| function.order.ceiling as usize).sum();
    let (needed, given) = (orders + formulation.constants.len() - pinned, formulation.conditions.len());
    let tally = format!("the unknowns need {needed}, and have {given}");
    if given >= needed {
        let too_many = || {
            Diagnostic::model(format!("too many conditions: {tally}")).at(&formulation.conditions[given - 1].span).help(
                "remove one, or check the order of the equation. If one is to fix a constant, declare that: \
                 `unknown lambda`",
            )
        };
        let formulation = without_redundant(formulation.clone(), given - needed).ok_or_else(too_many)?;
        return Ok(vec![Completion { formulation, note: None }]);
    }
    let singular = singular_ends(formulation)?;
    let ways = [
        with_decay(formulation, &singular, needed - given, names),
        with_smoothness(formulation, &singular, needed - given, names),
    ];
    let ways: Vec<Completion> = ways.into_iter().flatten().collect();
    if ways.is_empty() {
        return Err(Diagnostic::model(format!("too few conditions: {tally}"))
            .at(formulation.span())
            .help("each unknown needs as many as its order, and each unknown constant one more"));
    }
    Ok(ways)
}

/// Sets aside `count` conditions at infinity, the highest derivatives first.
fn without_redundant(mut formulation: Formulation, count: usize) -> Option<Formulation> {
    for _ in 0..count {
        let limits = formulation.limits();
        let rank = |condition: &Term| match condition.point_values().as_slice() {
            [(u, Point::Infinity)] => {
                let has_lower = limits.iter().any(|&(function, k)| u.is_of(function) && k < u.order.ceiling);
                Some((has_lower, u.order.ceiling))
            }
            _ => None,
        };
        let ranked = formulation.conditions.iter().enumerate().filter_map(|(k, condition)| Some((rank(condition)?, k)));
        let condition = formulation.conditions.remove(ranked.max()?.1);
        let is_its_own = |u: &Operand, at: &Point| condition.point_values().contains(&(u, at));
        formulation.given.retain(|(u, at, _)| !is_its_own(u, at));
        formulation.redundant.push(condition);
    }
    Some(formulation)
}

impl Formulation {
    /// Whether an equation is singular at this end.
    pub fn is_singular_at(&self, end: End) -> bool {
        singular_ends(self).is_ok_and(|singular| singular.iter().any(|&(_, at)| at == end))
    }
}

/// The functions whose equation loses its highest derivative at an end, or has no value there.
fn singular_ends(formulation: &Formulation) -> Result<Vec<(usize, End)>> {
    let program = formulation.compile(&formulation.equations, 64)?;
    let mut ends = vec![(End::Left, formulation.domain.start())];
    if let Domain::Interval(_, end) = &formulation.domain {
        ends.push((End::Right, end));
    }
    let mut singular = Vec::new();
    for (end, place) in ends {
        // What no condition gives takes a value that is unlikely to be special.
        let value = |(k, input): (usize, &Input)| {
            let given = formulation.given.iter().find(|(operand, point, _)| {
                matches!(input, Input::Derivative(d) if operand.is_of(d.function) && operand.order == d.order)
                    && *point == Point::Finite(place.clone())
            });
            given.map_or(0.61 + 0.037 * k as f64, |(.., value)| value.estimate())
        };
        let inputs: Vec<f64> = program.inputs.iter().enumerate().map(value).collect();
        let values = program.rough.values_and_slopes(&place.estimate(), &inputs);
        for (k, function) in formulation.functions.iter().enumerate().filter(|(_, function)| function.order.ceiling > 0)
        {
            let lead = program.partial(&values, k, k, &function.order);
            if !values[program.graph().outputs()[k]].is_finite() || lead.is_some_and(|lead| lead.abs() < 1e-14) {
                singular.push((k, end));
            }
        }
    }
    Ok(singular)
}

/// On a half-line, the derivative after the highest that is given there dies out too.
fn with_decay(original: &Formulation, singular: &[(usize, End)], missing: usize, names: &[&str]) -> Option<Completion> {
    let (mut formulation, mut added) = (original.clone(), Vec::new());
    for &(function, _) in singular.get(..missing)? {
        let given = original.limits().into_iter().filter(|&(limited, _)| limited == function).map(|(_, k)| k).max()?;
        if given + 1 >= original.functions[function].order.ceiling {
            return None;
        }
        formulation.conditions.push(value_at(function, given + 1, &Point::Infinity, original.span()));
        added.push(format!("{}{}(inf) = 0", names[function], "'".repeat(given as usize + 1)));
    }
    let note = Note::info(format!("taking {} for the condition that is missing", added.join("; ")));
    Some(Completion { formulation, note: Some(note) })
}

fn with_smoothness(
    original: &Formulation,
    singular: &[(usize, End)],
    missing: usize,
    names: &[&str],
) -> Option<Completion> {
    // An end without a condition of its own is the likelier one.
    let mut regular = singular.to_vec();
    regular.sort_by_key(|&(function, end)| {
        let is_here = |point: &Point| (*point == Point::Finite(original.domain.start().clone())) == (end == End::Left);
        let operands = original.conditions.iter().flat_map(Term::point_values);
        operands.filter(|(operand, point)| operand.is_of(function) && is_here(point)).count()
    });
    let regular = regular.get(..missing)?.to_vec();
    let mut smooth: Vec<&str> = regular.iter().filter_map(|&(function, _)| names.get(function).copied()).collect();
    smooth.dedup();
    let text = format!("in place of a condition, {} is taken to be smooth where it is singular", smooth.join(", "));
    Some(Completion { formulation: Formulation { regular, ..original.clone() }, note: Some(Note::info(text)) })
}
