//! All that a problem is posed from.

use std::sync::{Arc, OnceLock};

use homotopia_algebra::{Ball, Precision};
use homotopia_method::{Expansion, Hints, Limits, Method, Model, Problem, System};
use homotopia_question::Progress;
use homotopia_solution::Solver;
use homotopia_syntax::{Note, Result};

use super::survey::{Survey, free_symbols};

/// The orders between which a series is tried, to see whether it needs a logarithm.
const TRIAL_ORDERS: (usize, usize) = (4, 24);

/// `problem`, or the same in polynomials if a power such as 1/t would take its series of `order` out of the space.
fn without_logarithms(problem: Problem, order: usize) -> Problem {
    let Some(in_polynomials) = problem.in_polynomials() else { return problem };
    let (mut trial, order) = (problem.clone(), order.clamp(TRIAL_ORDERS.0, TRIAL_ORDERS.1).min(problem.limits().order));
    trial.progress = problem.progress.unreported();
    // Balls are quick, but they miss a term that cancels.
    let stays = Expansion::<Ball>::new(&trial, order, Precision(64)).is_ok() || Expansion::exact(&trial, order).is_ok();
    if stays { problem } else { in_polynomials }
}

/// A model with its values, the method, and the bounds and watchers of the work.
#[derive(Clone, Debug)]
pub struct Recipe {
    model: Model,
    /// The method.
    pub method: Method,
    /// The limits.
    pub limits: Limits,
    /// Who is told of long work, and may cancel it.
    pub progress: Progress,
    /// What the solution shows for these values, once that has been needed. `None` if none was found.
    survey: Arc<OnceLock<Option<Survey>>>,
}

impl Recipe {
    /// The homotopy analysis method on `model`.
    pub fn new(model: Model, limits: Limits) -> Self {
        Self { model, method: Method::Ham, limits, progress: Progress::default(), survey: Arc::default() }
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Gives `name` a value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        self.model.set(name, value)?;
        self.forget_survey(name);
        Ok(())
    }

    /// The same for another model, such as this one at another value of a parameter.
    pub fn for_model(&self, model: Model) -> Self {
        Self { model, survey: Arc::default(), ..self.clone() }
    }

    /// What a solution of the model is found from.
    pub fn solver(&self) -> Solver<'_> {
        Solver { model: &self.model, limits: self.limits, progress: &self.progress }
    }

    /// Takes the value of `name` away.
    pub fn free(&mut self, name: &str) -> Result<()> {
        self.model.free(name)?;
        self.forget_survey(name);
        Ok(())
    }

    /// Gives a value to a name that stands only in ħ.
    pub(super) fn set_hbar(&mut self, name: &str, value: &str) -> Result<()> {
        self.model.set(name, value)
    }

    /// The solution depends on every value but that of ħ.
    fn forget_survey(&mut self, changed: &str) {
        if changed != "hbar" {
            self.survey = Arc::default();
        }
    }

    fn with_hints(&self, hints: &Hints) -> Result<Problem> {
        let mut problem = Problem::new(&self.model, self.method, self.limits, hints)?;
        problem.progress = self.progress.clone();
        Ok(problem)
    }

    fn survey(&self, system: &System) -> Result<Option<&Survey>> {
        if let Some(kept) = self.survey.get() {
            return Ok(kept.as_ref());
        }
        let survey = Survey::new(&self.model, system, &self.progress.unreported());
        // A search that was cancelled finds nothing, which must not be kept.
        self.progress.check()?;
        Ok(self.survey.get_or_init(|| survey).as_ref())
    }

    /// Whether the same problem is posed for a series of any order.
    pub fn suits_every_order(&self) -> bool {
        self.with_hints(&Hints::default()).is_ok_and(|problem| {
            !problem.system.is_partial() && problem.hinted_statements().is_empty() && problem.in_polynomials().is_none()
        })
    }

    /// The problem. On a half-line its default L is chosen for a series of `order`.
    pub(super) fn problem(&self, order: usize) -> Result<Problem> {
        let system = match self.with_hints(&Hints::default()) {
            Ok(problem) if problem.system.is_partial() => return Ok(problem),
            Ok(problem) if problem.hinted_statements().is_empty() => return Ok(without_logarithms(problem, order)),
            Ok(problem) => problem.system,
            // A nonlinear condition may have no expansion about the default guess.
            Err(error) => {
                let system = System::read(&self.model, self.limits).ok();
                system.filter(|system| !system.nonlinear_conditions().is_empty()).ok_or(error)?
            }
        };
        let survey = self.survey(&system)?;
        let hints = survey.map(|survey| survey.hints(order)).unwrap_or_default();
        let mut problem = without_logarithms(self.with_hints(&hints)?, order);
        let reason = match (survey, problem.decaying().is_empty()) {
            (Some(_), true) => "this is chosen from the solution",
            (Some(_), false) => "this is chosen for this order from the decay of the solution",
            (None, true) => "this is arbitrary, since no solution was found",
            (None, false) => "the rate of decay is 1, since no solution was found",
        };
        let symbols = if free_symbols(&system).is_empty() { "" } else { ", with each free symbol at 1" };
        problem.note(Note::info(format!("taking {}; {reason}{symbols}", problem.hinted_statements().join("; "))));
        Ok(problem)
    }
}
