//! From a system to its solutions, by the way that its kind needs.

use homotopia_model::{Domain, System};
use homotopia_question::Progress;
use homotopia_syntax::{Choice, Note, Result, message};

use crate::boundary::{Branches, Search, orbit};
use crate::completion::{Completion, completions};
use crate::evaluate::reached;
use crate::failure::no_solution;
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
        formulation.check_reach(&points)?;
        let solution = |source, note: &Option<_>| Self::new(source, note.iter().cloned().collect(), progress);
        if let Some(frequency) = formulation.frequency {
            let (branch, note) = orbit(&formulation, frequency, progress)?;
            return Ok(vec![solution(Source::Boundary(branch), &note)]);
        }
        for Completion { formulation, mut note } in completions(&formulation, &system.unknowns().names(), 0)? {
            if let Domain::Initial(_) = formulation.domain {
                return Ok(vec![solution(
                    Source::Initial(InitialValueProblem::new(
                        formulation.with_jumps(system)?,
                        question.quantities,
                        &points,
                    )?),
                    &note,
                )]);
            }
            let found = Search::new(formulation, None, progress)?.find(branches);
            progress.check()?;
            if let ([branch], Branches::First) = (found.as_slice(), branches)
                && branch.is_zero()
            {
                let text =
                    message!["this solution is zero; look for others with ", Choice::Branches, ", or give a guess"];
                note = Some(Note::info(text));
            }
            if !found.is_empty() {
                return Ok(found.into_iter().map(|branch| solution(Source::Boundary(branch), &note)).collect());
            }
        }
        Err(no_solution())
    }
}
