//! Every solution that a request asks for: for each value of a parameter, on each branch.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use homotopia_algebra::Scalar;
use homotopia_method::{Model, Point, Progress, System};
use homotopia_notation::Decimal;
use homotopia_solution::{Branches, Effort, Estimate, Goal, Measure, Question, Segment, Solution, Sweep, SweepRequest};
use homotopia_syntax::{Diagnostic, ErrorKind, Message, Note, Result, message};
use rayon::prelude::*;

use super::subject::{Purpose, Subject, Texts};
use crate::points::listed;
use crate::quantity::terms;
use crate::{Recipe, as_given};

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
    pub setting: Option<(String, Scalar)>,
    /// The number of its branch from 1, if there can be several.
    pub branch: Option<usize>,
}

impl CaseLabel {
    /// `M = 2, branch 1`, unless it is the only solution.
    pub fn text(&self) -> Option<String> {
        let setting = self.setting.iter().map(|(name, value)| format!("{name} = {}", as_given(value, 10)));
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
    recipe: &'a Recipe,
    request: &'a SolveRequest<'a>,
    purpose: Purpose,
}

impl Finder<'_> {
    fn read(&self, model: &Model, parameter: Option<&str>) -> Result<(Arc<System>, Subject)> {
        let system = System::read(model, self.recipe.limits)?;
        homotopia_solution::check_is_ordinary(&system)?;
        system.check_overrides(&["hbar"])?;
        let subject = Subject::read(&system, self.request.texts(), self.purpose, parameter)?;
        Ok((Arc::new(system), subject))
    }

    /// The solutions of `model` as it is.
    fn plain(&self, model: &Model, setting: Option<(String, Scalar)>, progress: &Progress) -> Result<Cases> {
        let (system, subject) = self.read(model, None)?;
        let question = Question { quantities: &terms(&subject.quantities), points: subject.points() };
        let solutions = Solution::find(&system, question, self.request.branches, progress)?;
        let case = |(k, solution): (usize, Solution)| {
            let branch = (self.request.branches == Branches::All).then_some(k + 1);
            Case {
                label: CaseLabel { setting: setting.clone(), branch },
                system: Arc::clone(&system),
                subject: subject.clone(),
                solution,
            }
        };
        let list = solutions.into_iter().enumerate().map(case).collect();
        Ok(Cases {
            variable: system.variable().to_owned(),
            list,
            notes: system.notes().as_slice().to_vec(),
            ..Cases::default()
        })
    }

    /// Each value on its own.
    fn separately(&self, name: &str, values: &[Scalar]) -> Result<Cases> {
        let solve = |value: &Scalar| {
            let (mut model, setting) = (self.recipe.model().clone(), Some((name.to_owned(), value.clone())));
            model.set(name, &value.formula().to_string())?;
            let label = CaseLabel { setting: setting.clone(), branch: None };
            self.plain(&model, setting, &self.recipe.progress.unreported()).map_err(|error| match error.kind() {
                ErrorKind::NoConvergence => label.blamed(error),
                _ => error,
            })
        };
        let mut all = Cases::default();
        for (value, found) in values.iter().zip(values.par_iter().map(solve).collect::<Vec<_>>()) {
            let Cases { variable, list, notes, .. } = found?;
            let setting = format!("{name} = {}", as_given(value, 10));
            all.notes.extend(notes.into_iter().map(|note| if note.is_warning() { note.about(&setting) } else { note }));
            all.variable = variable;
            all.list.extend(list);
        }
        all.list.sort_by_key(|case| case.label.branch);
        Ok(all)
    }

    /// Each value from the one before. `None` if the parameter cannot be continued.
    fn continued(&self, name: &str, values: &[Scalar]) -> Option<Cases> {
        let mut model = self.recipe.model().clone();
        model.free(name).ok()?;
        let (system, subject) = self.read(&model, Some(name)).ok()?;
        let question = Question { quantities: &terms(&subject.quantities), points: subject.points() };
        let SolveRequest { branches, digits, .. } = *self.request;
        let request = SweepRequest { parameter: name, values, question, branches, digits };
        let Sweep { mut crossings, segments, folds } = Sweep::new(&system, &request, &self.recipe.progress).ok()??;

        crossings.sort_by_key(|crossing| (crossing.segment, crossing.value));
        let is_numbered = branches == Branches::All || crossings.iter().any(|own| own.segment != crossings[0].segment);
        let mut notes = system.notes().as_slice().to_vec();
        let missing = (0..values.len()).filter(|&k| crossings.iter().all(|own| own.value != k));
        let missing: Vec<String> = missing.map(|k| as_given(&values[k], 10).to_string()).collect();
        if !missing.is_empty() {
            notes.push(Note::warning(format!("no solution was found for {name} = {}", listed(&missing))));
        }
        let case = |crossing: homotopia_solution::Crossing| Case {
            label: CaseLabel {
                setting: Some((name.to_owned(), values[crossing.value].clone())),
                branch: is_numbered.then_some(crossing.segment + 1),
            },
            system: Arc::clone(&system),
            subject: subject.clone(),
            solution: crossing.solution,
        };
        let list: Vec<Case> = crossings.into_iter().map(case).collect();
        let folds = folds.iter().filter_map(|fold| fold.decimal(digits)).collect();
        (!list.is_empty()).then(|| Cases {
            variable: system.variable().to_owned(),
            list,
            segments,
            folds,
            notes,
            ..Cases::default()
        })
    }
}

impl Cases {
    pub fn find(recipe: &Recipe, request: &SolveRequest<'_>, purpose: Purpose) -> Result<Self> {
        let finder = Finder { recipe, request, purpose };
        let Some((name, values)) = request.vary else { return finder.plain(recipe.model(), None, &recipe.progress) };
        let (name, values) = recipe.varied(name, values)?;
        let finite = |point: Point| match point {
            Point::Finite(value) => Ok(value),
            Point::Infinity => Err(Diagnostic::request(format!("{name} cannot be infinite")).help("give it numbers")),
        };
        let values: Vec<Scalar> = values.into_iter().map(finite).collect::<Result<_>>()?;
        let cases = finder.continued(&name, &values).map_or_else(|| finder.separately(&name, &values), Ok)?;
        Ok(Self { progress: recipe.progress.clone(), ..cases })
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
                Ok(own) => {
                    answers.push((case.label.clone(), own));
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
