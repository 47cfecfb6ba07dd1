//! The solution that a series is held against. It is found once, and refined as far as each question needs.

use std::sync::{Mutex, MutexGuard, PoisonError};

use homotopia_method::{Point, Problem};
use homotopia_question::{Quantity, terms};
use homotopia_solution::{Branches, Goal, Question, Solution};
use homotopia_syntax::{ErrorKind, Result};

use crate::Estimate;

/// The solution, or the error of a boundary-value problem that has none.
#[derive(Default)]
pub(super) struct Yardstick(Mutex<Option<Result<Solution>>>);

impl Yardstick {
    fn kept(&self) -> MutexGuard<'_, Option<Result<Solution>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The solution for `question`. It is taken out while it works, since that work is shared among threads.
    fn take(&self, problem: &Problem, question: Question<'_>) -> Result<Solution> {
        let kept = self.kept().take().filter(|kept| kept.as_ref().map_or(true, |solution| solution.covers(question)));
        let found = kept.unwrap_or_else(|| {
            problem.progress.report("numerical solution", 1, 1);
            Ok(Solution::find(&problem.system, question, Branches::First, &problem.progress)?.remove(0))
        });
        found.inspect_err(|error| *self.kept() = (error.kind() == ErrorKind::NoConvergence).then(|| Err(error.clone())))
    }

    /// For each of `points`, each of `quantities`.
    pub fn values(
        &self,
        problem: &Problem,
        quantities: &[Quantity],
        points: &[Point],
        goal: Goal,
    ) -> Result<Vec<Vec<Estimate>>> {
        let question = Question { quantities: &terms(quantities), points };
        let mut solution = self.take(problem, question)?;
        let rows = solution.estimates(question, goal);
        *self.kept() = Some(Ok(solution));
        let in_doubles = |estimate: &homotopia_solution::Estimate| {
            let value = if estimate.exists() { estimate.value.to_f64() } else { f64::NAN };
            Estimate { value, accuracy: (2.0 * estimate.error.to_f64() + 1e-15 * value.abs()).max(f64::MIN_POSITIVE) }
        };
        Ok(rows?.iter().map(|row| row.iter().map(in_doubles).collect()).collect())
    }
}
