//! Notes what a problem assumes, and what is likely to be a slip.

use std::collections::BTreeSet;

use homotopia_algebra::Atom;
use homotopia_model::System;
use homotopia_notation::Formula;
use homotopia_syntax::{Choice, Note, message};

use super::deformed::DeformedCondition;
use super::{Problem, oscillator};
use crate::rewrite::Node;

pub(super) fn remarks(problem: &Problem) -> Vec<Note> {
    let mut notes = on_free_symbols(problem);
    notes.extend_from_slice(&problem.series_notes);
    notes.extend(oscillator::note(&problem.system));
    if !problem.system.is_partial() && problem.system.settings().iter().any(|own| own.exact.is_some()) {
        notes.push(Note::info("`exact` is not used: an ordinary equation is held against its numerical solution"));
    }
    if let Some(scheme) = problem.taylor.as_ref().filter(|scheme| !scheme.step.is(1)) {
        let power = Formula::name(problem.variable()).pow(scheme.step.formula());
        notes.push(Note::info(format!("the series is one in powers of {power}, which its order counts")));
    }
    if !problem.meets_conditions() {
        notes.push(Note::warning("with `constants none` the series misses its conditions"));
    }
    let is_missed = |condition: &&DeformedCondition| !condition.is_always_met();
    notes.extend(problem.deformed.iter().filter(is_missed).map(|condition| {
        Note::info(format!(
            "`{}` is not linear, so the series meets it only as it converges; its square counts in the squared residual",
            condition.nonlinear.span.excerpt()
        ))
    }));
    if problem.equations.iter().any(|equation| equation.hbar.is_zero()) {
        notes.push(Note::warning("with hbar = 0 an unknown stays at its initial guess"));
    }
    notes
}

/// The warning that one series ends where a constant delay leaves the history.
pub(super) fn on_delays(system: &System) -> Option<Note> {
    let least = system.lags().into_iter().min_by(|a, b| a.estimate().total_cmp(&b.estimate()))?;
    let (t, end) = (system.variable(), system.domain().start() + &least);
    let text = format!(
        "the history stands for each delayed term, so one series holds only up to {t} = {end}; to go on, use `solve` or "
    );
    Some(Note::warning(message![text, Choice::Multistage]))
}

fn on_free_symbols(problem: &Problem) -> Vec<Note> {
    let parameters = problem.parameters();
    let free: Vec<&str> = parameters.iter().filter(|x| !x.is_coordinate()).filter_map(Atom::name).collect();
    let list = (!free.is_empty()).then(|| Note::info(format!("free symbols: {}", free.join(", "))));
    let functions: BTreeSet<&str> = parameters.iter().filter_map(Atom::function_name).collect();
    let arbitrary = (!functions.is_empty())
        .then(|| Note::info(format!("arbitrary functions: {}", Vec::from_iter(functions).join(", "))));
    list.into_iter().chain(arbitrary).chain(problem.system.likely_slips(&free)).collect()
}

pub(super) fn on_deferred_terms(problem: &Problem) -> impl Iterator<Item = Note> {
    problem.tape.entries.iter().filter_map(|entry| {
        let Node::Deferred { kept, deferred, .. } = &entry.node else { return None };
        // Where nothing is put off but a term is brought forward, the argument has its own note.
        if kept.plus(deferred).is_zero() {
            return None;
        }
        Some(Note::info(format!(
            "`{}` leaves the function space, so it is expanded about the value {} of its argument or denominator, \
             with the rest entering from order 1 on",
            entry.span.excerpt(),
            kept.formula(problem.variable()),
        )))
    })
}
