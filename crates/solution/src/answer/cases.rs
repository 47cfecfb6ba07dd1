//! Every solution that a request asks for: for each value of a parameter, on each branch.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use homotopia_algebra::Scalar;
use homotopia_model::{Domain, Limits, Model, Point, System};
use homotopia_notation::Decimal;
use homotopia_question::{Progress, Sweep, as_given, listed, terms};
use homotopia_syntax::{Diagnostic, ErrorKind, Message, Note, Result, message};
use rayon::prelude::*;

use super::subject::{Purpose, Subject, Texts};
use crate::boundary::Branches;
use crate::continuation::{Continuation, ContinuationRequest, Crossing, Segment};
use crate::estimate::Estimate;
use crate::formulation::{Formulation, check_is_ordinary};
use crate::refinement::{Effort, Goal, Measure};
use crate::slot::Slot;
use crate::solution::{Question, Solution};

/// What solutions are found from.
#[derive(Clone, Copy, Debug)]
pub struct Solver<'a> {
    /// The model, with its values.
    pub model: &'a Model,
    /// The limits.
    pub limits: Limits,
    /// Who is told of long work, and may cancel it.
    pub progress: &'a Progress,
}

/// What is asked of the solutions of a model. Texts are in the model language.
#[derive(Clone, Copy, Debug)]
pub struct SolveRequest<'a> {
    /// The quantities.
    pub of: &'a [String],
    /// The quantity along the horizontal axis of a phase portrait.
    pub against: Option<&'a str>,
    /// The points.
    pub at: Option<&'a str>,
    /// The interval, where there are no points.
    pub over: Option<&'a str>,
    /// A parameter, and its values.
    pub vary: Option<(&'a str, &'a str)>,
    /// The count of digits.
    pub digits: usize,
    /// Which solutions of a boundary-value problem.
    pub branches: Branches,
    /// What the digits of a table rest on.
    pub certainty: Certainty,
}

/// What digits rest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    /// An estimate of the error.
    Estimated,
    /// An enclosure.
    Proven,
}

impl<'a> SolveRequest<'a> {
    pub(super) fn texts(&self) -> Texts<'a> {
        Texts { of: self.of, against: self.against, at: self.at, over: self.over }
    }
}

/// What tells one solution from the others of a request.
#[derive(Clone, Debug, Default)]
pub struct CaseLabel {
    /// The parameter with its value, if one is varied.
    pub setting: Option<Slot>,
    /// The number of its branch from 1, if there can be several.
    pub branch: Option<usize>,
}

impl CaseLabel {
    /// `M = 2, branch 1`, unless it is the only solution.
    pub fn text(&self) -> Option<String> {
        let setting = self.setting.iter().map(Slot::to_string);
        let parts: Vec<String> = setting.chain(self.branch.map(|branch| format!("branch {branch}"))).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// `text`, said of this solution.
    pub(super) fn about(&self, text: impl Into<Message>) -> Message {
        message![self.text().map_or_else(String::new, |label| format!("for {label}, ")), text.into()]
    }

    fn blamed(&self, error: Diagnostic) -> Diagnostic {
        let text = self.about(error.message());
        error.reworded(text)
    }
}

/// One solution, with what is asked of it.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub system: Arc<System>,
    pub label: CaseLabel,
    pub subject: Subject,
    pub solution: Solution,
}

impl Case {
    /// For each point, each quantity with a proven error.
    pub fn enclosures(&mut self, digits: usize) -> Result<Vec<Vec<Estimate>>> {
        let question = Question { quantities: &terms(&self.subject.quantities), points: self.subject.points() };
        self.solution.enclosures(question, Goal { digits, measure: Measure::Value, effort: Effort::Full })
    }

    /// For each point, each quantity.
    pub fn estimates(&mut self, digits: usize, measure: Measure) -> Result<Vec<Vec<Estimate>>> {
        let question = Question { quantities: &terms(&self.subject.quantities), points: self.subject.points() };
        self.solution.estimates(question, Goal { digits, measure, effort: Effort::Full })
    }
}

/// The solutions of a request, branch by branch.
#[derive(Default)]
pub(super) struct Cases {
    pub variable: String,
    pub list: Vec<Case>,
    /// The branches, where a parameter was continued, and its values at their folds.
    pub segments: Vec<Segment>,
    pub folds: Vec<Decimal>,
    pub notes: Vec<Note>,
    progress: Progress,
}

/// Finds the cases of one request.
struct Finder<'a> {
    solver: Solver<'a>,
    request: &'a SolveRequest<'a>,
    purpose: Purpose,
    /// The mode that an eigenvalue problem is to keep.
    mode: Option<usize>,
}

/// A system, and what is asked of it.
struct Reading {
    system: Arc<System>,
    subject: Subject,
}

impl Reading {
    fn case(&self, label: CaseLabel, solution: Solution) -> Case {
        Case { system: Arc::clone(&self.system), subject: self.subject.clone(), label, solution }
    }

    fn cases(&self, list: Vec<Case>) -> Cases {
        let notes = self.system.notes().as_slice().to_vec();
        Cases { variable: self.system.variable().to_owned(), list, notes, ..Cases::default() }
    }

    fn formulation(&self, parameter: Option<&str>) -> Result<Formulation> {
        Formulation::new(&self.system, &terms(&self.subject.quantities), parameter)
    }

    /// The formulation with `slot` set, unless the model must be read again for that value: where the parameter is an
    /// order, a delay or a place, where it makes a coefficient vanish, or where the front end solves for a start.
    fn with_slot(&self, slot: &Slot) -> Option<Formulation> {
        let system = &self.system;
        let is_plain = matches!(system.domain(), Domain::Initial(start) if start.is_constant())
            && system.unknowns().constants.is_empty()
            && system.settings().iter().all(|settings| settings.guess.is_none() && settings.start.is_none());
        let formulation = self.formulation(Some(&slot.name)).ok().filter(|_| is_plain)?.with_slot(slot);
        let has_constraint = formulation.functions[..system.equations().len()].iter().any(|u| u.order.ceiling == 0);
        let relations = formulation.equations.iter().chain(&formulation.conditions);
        let program = formulation.compile(relations.chain(terms(&self.subject.quantities)), 64).ok()?;
        (!has_constraint && slot.is_generic_in(program.graph())).then_some(formulation)
    }
}

impl Finder<'_> {
    fn read(&self, model: &Model, parameter: Option<&str>) -> Result<Reading> {
        let system = System::read(model, self.solver.limits)?;
        check_is_ordinary(&system)?;
        system.check_overrides(&["hbar"])?;
        let subject = Subject::read(&system, self.request.texts(), self.purpose, parameter)?;
        Ok(Reading { system: Arc::new(system), subject })
    }

    /// The solutions of one formulation.
    fn solve(&self, reading: &Reading, formulation: Formulation, setting: Option<&Slot>) -> Result<Cases> {
        let Reading { system, subject } = reading;
        let question = Question { quantities: &terms(&subject.quantities), points: subject.points() };
        let progress = if setting.is_some() { &self.solver.progress.unreported() } else { self.solver.progress };
        let formulation = Formulation { mode: self.mode, ..formulation };
        let solutions = Solution::of(formulation, system, question, self.request.branches, progress)?;
        let case = |(k, solution): (usize, Solution)| {
            let branch = (self.request.branches == Branches::All).then_some(k + 1);
            reading.case(CaseLabel { setting: setting.cloned(), branch }, solution)
        };
        Ok(reading.cases(solutions.into_iter().enumerate().map(case).collect()))
    }

    /// The solutions of `model` as it is.
    fn plain(&self, model: &Model, setting: Option<&Slot>) -> Result<Cases> {
        let reading = self.read(model, None)?;
        self.solve(&reading, reading.formulation(None)?, setting)
    }

    /// Each value on its own. `free` is the model with the parameter free, if it has a meaning so.
    fn separately(&self, sweep: &Sweep, slots: &[Slot], free: Option<&Reading>) -> Result<Cases> {
        let solve = |finder: &Self, slot: &Slot| match free
            .and_then(|reading| Some((reading, reading.with_slot(slot)?)))
        {
            Some((reading, formulation)) => finder.solve(reading, formulation, Some(slot)),
            None => finder.plain(&sweep.model_at(self.solver.model, &Point::Finite(slot.value.clone()))?, Some(slot)),
        };
        let first = slots.first().map(|slot| solve(self, slot));
        let mode = first.iter().flatten().find_map(|cases| cases.list.first()?.solution.mode());
        let later: Vec<_> = slots.par_iter().skip(1).map(|slot| solve(&Self { mode, ..*self }, slot)).collect();
        let mut all = Cases::default();
        for (slot, found) in slots.iter().zip(first.into_iter().chain(later)) {
            let Cases { variable, list, notes, .. } = found.map_err(|error| match error.kind() {
                ErrorKind::NoConvergence => CaseLabel { setting: Some(slot.clone()), branch: None }.blamed(error),
                _ => error,
            })?;
            let setting = slot.to_string();
            all.notes.extend(notes.into_iter().map(|note| if note.is_warning() { note.about(&setting) } else { note }));
            all.variable = variable;
            all.list.extend(list);
        }
        all.list.sort_by_key(|case| case.label.branch);
        Ok(all)
    }

    /// Each value from the one before. `None` if the parameter cannot be continued.
    fn continued(&self, parameter: &str, slots: &[Slot], free: &Reading) -> Option<Cases> {
        let question = Question { quantities: &terms(&free.subject.quantities), points: free.subject.points() };
        let SolveRequest { branches, digits, .. } = *self.request;
        let values: &[Scalar] = &Vec::from_iter(slots.iter().map(|slot| slot.value.clone()));
        let request = ContinuationRequest { parameter, values, question, branches, digits };
        let Continuation { mut crossings, segments, folds } =
            Continuation::new(&free.system, &request, self.solver.progress).ok()??;

        crossings.sort_by_key(|crossing| (crossing.segment, crossing.value));
        let is_numbered = branches == Branches::All || crossings.first()?.segment != crossings.last()?.segment;
        let missing = (0..values.len()).filter(|&k| crossings.iter().all(|crossing| crossing.value != k));
        let missing: Vec<String> = missing.map(|k| as_given(&values[k], 10).to_string()).collect();
        let case = |Crossing { value, segment, solution }| {
            let branch = is_numbered.then_some(segment + 1);
            free.case(CaseLabel { setting: Some(slots[value].clone()), branch }, solution)
        };
        let mut cases = free.cases(crossings.into_iter().map(case).collect());
        if !missing.is_empty() {
            cases.notes.push(Note::warning(format!("no solution was found for {parameter} = {}", listed(&missing))));
        }
        let folds = folds.iter().filter_map(|fold| fold.decimal(digits)).collect();
        (!cases.list.is_empty()).then_some(Cases { segments, folds, ..cases })
    }
}

impl Cases {
    pub fn find(solver: Solver<'_>, request: &SolveRequest<'_>, purpose: Purpose) -> Result<Self> {
        let finder = Finder { solver, request, purpose, mode: None };
        let Some((name, values)) = request.vary else { return finder.plain(solver.model, None) };
        let sweep = Sweep::read(solver.model, solver.limits, name, values)?;
        let name = &sweep.name;
        let slot = |point: &Point| match point {
            Point::Finite(value) => Ok(Slot { name: name.clone(), value: value.clone() }),
            Point::Infinity => Err(Diagnostic::request(format!("{name} cannot be infinite")).help("give it numbers")),
        };
        let slots: Vec<Slot> = sweep.values.iter().map(slot).collect::<Result<_>>()?;
        let mut model = solver.model.clone();
        let free = model.free(name).and_then(|()| finder.read(&model, Some(name))).ok();
        // Nothing would prove the place of a fold.
        let can_continue = request.certainty == Certainty::Estimated;
        let continued = free.as_ref().filter(|_| can_continue).and_then(|free| finder.continued(name, &slots, free));
        let cases = continued.map_or_else(|| finder.separately(&sweep, &slots, free.as_ref()), Ok)?;
        Ok(Self { progress: solver.progress.clone(), ..cases })
    }

    /// What `answer` gives for each case. A further branch that does not stand a higher resolution is dropped.
    pub fn answers<T: Send>(&mut self, answer: impl Fn(&mut Case) -> Result<T> + Sync) -> Result<Vec<(CaseLabel, T)>> {
        let (done, total) = (AtomicUsize::new(0), self.list.len());
        let counted = |case: &mut Case| {
            let result = answer(case);
            self.progress.report("solution", done.fetch_add(1, Ordering::Relaxed) + 1, total);
            result
        };
        let results: Vec<Result<T>> = self.list.par_iter_mut().map(counted).collect();
        let has_any = results.iter().any(Result::is_ok);
        let mut answers = Vec::new();
        for (case, result) in std::mem::take(&mut self.list).into_iter().zip(results) {
            self.notes.extend_from_slice(case.solution.notes());
            match result {
                Ok(answer) => {
                    answers.push((case.label.clone(), answer));
                    self.list.push(case);
                }
                Err(error) if error.kind() == ErrorKind::NoConvergence && has_any => {
                    self.notes.push(Note::warning(case.label.about(error.message())));
                }
                Err(error) => return Err(case.label.blamed(error)),
            }
        }
        Ok(answers)
    }
}

#[cfg(test)]
mod tests {
    use homotopia_syntax::Source;

    use super::*;

    /// Whether a slot serves the model at this value of a, with no second reading.
    fn takes_slot(text: &str, value: i32) -> bool {
        let system = System::read(&Model::parse(Source::new("model", text)).unwrap(), Limits::default()).unwrap();
        let texts = Texts { at: Some("1"), ..Texts::default() };
        let subject = Subject::read(&system, texts, Purpose::Table, Some("a")).unwrap();
        let slot = Slot { name: "a".to_owned(), value: value.into() };
        Reading { system: Arc::new(system), subject }.with_slot(&slot).is_some()
    }

    #[test]
    fn a_model_is_read_again_only_where_a_value_changes_its_structure() {
        assert!(takes_slot("y' = -a*y^a + sin(a*t)/a; y(0) = a^2", 2));
        assert!(!takes_slot("(a - 2)*y'' + y' = 1; y(0) = 0; y'(0) = 1", 2));
        assert!(!takes_slot("y' = y/(a - 2); y(0) = 1", 2));
        assert!(!takes_slot("y' = -y(t - a); y(0) = 1", 2));
        assert!(!takes_slot("D^a y = -y; y(0) = 1", 1));
    }
}
