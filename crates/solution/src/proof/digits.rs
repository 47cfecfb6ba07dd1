//! Raises the resolution of a proof until its enclosures give the digits that are asked for.

use homotopia_question::as_given;
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use super::class::{Provable, not_covered};
use super::flow::Obstacle;
use super::shooting::Attempt;
use crate::discrete::Resolution;
use crate::estimate::Estimate;
use crate::refinement::{Goal, Method, Refinement};
use crate::solution::{Question, Solution};

const MAX_ATTEMPTS: usize = 5;
/// Each attempt has so many digits more than the last one seemed to lack.
const MARGIN: usize = 6;

fn failure(obstacle: Option<Obstacle>, variable: &str) -> Diagnostic {
    let place = |t| format!("{variable} = {}", as_given(&t, 6));
    let cause = match obstacle {
        Some(Obstacle::Singular(t)) => {
            return not_covered(&format!("equations that are singular or not smooth, as these are near {}", place(t)));
        }
        Some(Obstacle::TooLong(t)) => {
            format!("the problem is too stiff or too long, and the enclosure reached only {}", place(t))
        }
        Some(Obstacle::TooWide(t)) => format!("the enclosure grows too wide near {}", place(t)),
        Some(Obstacle::NotIsolated) => "the enclosure is too wide to hold an isolated solution".to_owned(),
        None => "the enclosure stays too wide to settle the last digit".to_owned(),
    };
    Diagnostic::no_convergence(format!("nothing is proven: {cause}"))
        .help(message!["for an estimate, leave out ", Choice::Prove])
}

impl Solution {
    /// For each point, each quantity with a proven error, which either settles the digits of `goal` or is negligible.
    /// Where the conditions leave an initial value open, this proves too that a solution with these values exists.
    pub(crate) fn enclosures(&mut self, question: Question<'_>, goal: Goal) -> Result<Vec<Vec<Estimate>>> {
        let formulation = self.formulation().clone();
        let problem = Provable::new(&formulation, question)?;
        let is_shooting = problem.given.contains(&None);
        let refinement = Refinement::new(goal)?;
        self.estimates(question, goal)?;
        let mut resolution = self.finest().map_or_else(|| refinement.first(), |run| run.resolution);
        let finest = goal.finest(if is_shooting { Method::Collocation } else { Method::Taylor });
        let mut obstacle = None;
        for _ in 0..MAX_ATTEMPTS {
            let approximation =
                self.finest().and_then(|run| run.spline()).map_or(&[][..], |spline| spline.initial_state());
            let outcome = Attempt { problem: &problem, approximation, resolution, progress: &self.progress }
                .enclosures(question.points);
            self.progress.check()?;
            let deficit = match outcome {
                Ok(rows) => {
                    let is_zero = |x: &Estimate| {
                        self.is_negligible(x, goal.digits) && refinement.deficit_of_zero(resolution) == 0.0
                    };
                    if rows
                        .iter()
                        .flatten()
                        .all(|x| x.enclosed(goal.digits).is_some() || x.value.is_nan() || is_zero(x))
                    {
                        return Ok(rows);
                    }
                    obstacle = None;
                    (self.deficit(&rows, goal, refinement.deficit_of_zero(resolution)) as usize)
                        .min(2 * resolution.digits)
                }
                Err(fatal @ (Obstacle::Singular(_) | Obstacle::TooLong(_))) => {
                    return Err(failure(Some(fatal), &formulation.variable));
                }
                Err(other) => {
                    obstacle = Some(other);
                    resolution.digits
                }
            };
            let next = Resolution { digits: resolution.digits + deficit + MARGIN }.min(finest);
            if next <= resolution || is_shooting && self.add_run(next, goal).is_err() {
                break;
            }
            resolution = next;
        }
        self.progress.check()?;
        Err(failure(obstacle, &formulation.variable))
    }
}
