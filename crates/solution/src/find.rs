//! From a system to its solutions, by the way that its kind needs.

use homotopia_model::{Domain, Point, System};
use homotopia_question::Progress;
use homotopia_syntax::{Note, Result};

use crate::boundary::{Branch, Branches, Obstacle, Search, orbit};
use crate::completion::{Completion, completions};
use crate::evaluate::reached;
use crate::formulation::Formulation;
use crate::initial::InitialValueProblem;
use crate::solution::{Question, Solution, Source};

impl Solution {
    /// The solutions of `system`, of which there is at least one, made ready for `question`.
    pub fn find(system: &System, question: Question<'_>, branches: Branches, progress: &Progress) -> Result<Vec<Self>> {
        Self::of(Formulation::new(system, question.quantities, None)?, system, question, branches, progress)
    }

    /// The same for a `formulation` of that system.
    pub(crate) fn of(
        formulation: Formulation,
        system: &System,
        question: Question<'_>,
        branches: Branches,
        progress: &Progress,
    ) -> Result<Vec<Self>> {
        let points = reached(question.quantities, question.points);
        Formulation { domain: formulation.domain_with(&points), ..formulation.clone() }.check_reach(&points)?;
        if let Some(frequency) = formulation.frequency {
            return Ok(vec![Self::of_branch(orbit(&formulation, frequency, progress)?, None, &[], progress)?]);
        }
        let mut obstacle = Obstacle::Exhausted;
        for Completion { formulation, note } in completions(&formulation, &system.unknowns().names(), 0)? {
            if let Domain::Initial(_) = formulation.domain {
                let problem = InitialValueProblem::new(formulation.with_jumps(system)?, question.quantities, &points)?;
                return Ok(vec![Self::new(Source::Initial(problem), note.into_iter().collect(), progress)]);
            }
            let search = Search::new(formulation, None, progress)?;
            let mut found = search.find(branches);
            progress.check()?;
            if let ([branch], Branches::First) = (found.as_mut_slice(), branches)
                && branch.is_zero()
            {
                branch.notes.push(branch.note_on_zero());
            }
            if !found.is_empty() {
                let solution = |branch| Self::of_branch(branch, note.as_ref(), &points, progress);
                return found.into_iter().map(solution).collect();
            }
            obstacle = obstacle.or_greater(search.obstacle());
        }
        Err(obstacle.diagnostic(&formulation.variable))
    }

    /// The solution on a `branch`, made to reach `points`. The `note` says what its formulation assumes.
    pub(crate) fn of_branch(
        branch: Branch,
        note: Option<&Note>,
        points: &[Point],
        progress: &Progress,
    ) -> Result<Self> {
        let branch = branch.past_features(progress).reaching(points, progress)?;
        let notes = note.into_iter().chain(&branch.notes).cloned().collect();
        Ok(Self::new(Source::Boundary(branch), notes, progress))
    }
}
