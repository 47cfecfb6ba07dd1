//! The solution itself, where the other methods give a series.

use std::io::Write;

use homotopia_export as export;
use homotopia_solution::{Branches, Certainty, SolutionFigure, SolveRequest};
use homotopia_syntax::Choice;

use crate::query::reads;
use crate::{
    DEFAULT_DIGITS, Error, Figure, Format, Model, Note, Noted, Query, Result, Solutions, Values, cancellable,
    with_deep_stack,
};

/// The digits of a critical value in the legend of a figure.
const FIGURE_DIGITS: usize = 6;

/// Solutions as polynomials in the variable or in a power of it, in as many pieces as keep them accurate.
#[derive(Clone, Debug)]
pub struct SolutionFormulas {
    content: homotopia_solution::SolutionFormulas,
    pub(crate) notes: Vec<Note>,
}

impl SolutionFormulas {
    /// Writes each unknown in a format for formulas.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> Result<()> {
        let form = format.for_formulas()?;
        with_deep_stack(|| format.enclose(out, |out| export::write_solution(out, &self.content, form)))
    }
}

/// Solutions that are kept, to be asked for further values without a new search.
///
/// ```
/// use homotopia::{Model, Query};
///
/// let mut solved = Model::parse("y' = 1 - y^2; y(0) = 0")?.solved(&Query::new().over("0:2"))?;
/// let values = solved.values(0, &Query::new().at("0.5").of("y'"))?;
/// assert_eq!(values.of("y'").unwrap()[0].to_string(), "0.7864477330");
/// # Ok::<(), homotopia::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solved {
    model: Model,
    kept: Vec<homotopia_solution::KeptSolution>,
    solutions: Solutions,
    is_proven: bool,
}

impl Solved {
    /// What [`Model::solve`] gives.
    pub fn solutions(&self) -> &Solutions {
        &self.solutions
    }

    /// Values of the solution at place `index` of [`Solutions::list`]. Reads `at` or `over`, `of`, `digits` and `prove`.
    ///
    /// They are proven if the first ones were.
    pub fn values(&mut self, index: usize, query: &Query) -> Result<Values> {
        let query = &query.clone().prove(query.prove || self.is_proven);
        let count = self.kept.len();
        let no_such =
            || Error::new(format!("there is no solution {index}"), format!("they count from 0, and there are {count}"));
        let kept = self.kept.get_mut(index).ok_or_else(no_such)?;
        let progress = &self.model.recipe.progress;
        let content = self.model.with_request(query, reads::SOLVED, |request| kept.values(request, progress))?;
        Ok(Values { notes: [Note::list(&content.notes), on_unread_interval(query)?].concat(), content })
    }
}

/// Where there are points, `over` is not read.
fn on_unread_interval(query: &Query) -> Result<Vec<Note>> {
    let mut read = reads::SOLVE.to_vec();
    read.retain(|choice| *choice != Choice::Over || query.at.is_none());
    query.admit(&read, &[Choice::Over])
}

impl Model {
    /// Answers `query`, if it has no choice but those in `read`.
    fn with_request<T>(
        &self,
        query: &Query,
        read: &[Choice],
        answer: impl FnOnce(&SolveRequest<'_>) -> homotopia_syntax::Result<T>,
    ) -> Result<T> {
        query.refuse_all_but(read)?;
        let digits =
            query.digits.unwrap_or(if read.contains(&Choice::Digits) { DEFAULT_DIGITS } else { FIGURE_DIGITS });
        crate::limits::check_digits(&self.recipe.limits, digits)?;
        let request = SolveRequest {
            of: &query.of,
            against: query.against.as_deref(),
            at: query.at.as_deref(),
            over: query.over.as_deref(),
            vary: query.vary.as_ref().map(|(name, values)| (name.as_str(), values.as_str())),
            digits,
            certainty: if query.prove { Certainty::Proven } else { Certainty::Estimated },
            branches: if query.branches { Branches::All } else { Branches::First },
        };
        cancellable(&self.recipe.progress, || Ok(answer(&request)?))
    }

    /// Whether `query` asks for numbers against a parameter, and for nothing that only a series has.
    pub(crate) fn asks_for_diagram(&self, query: &Query) -> Result<bool> {
        let Some((name, _)) = query.vary.as_ref().filter(|_| query.refuse_all_but(reads::SOLUTION_PLOT).is_ok()) else {
            return Ok(false);
        };
        with_deep_stack(|| Ok(SolutionFigure::is_diagram(self.recipe.solver(), &query.of, name)))
    }

    /// The values of the solution, to the digits that an estimate of its error leaves, or with `prove` an enclosure.
    ///
    /// Reads `at` or `over`, `of`, `digits`, `vary`, `branches` and `prove`. With no points and no quantities it gives the unknown
    /// constants, and the values at the start that a boundary-value problem leaves open.
    ///
    /// ```
    /// use homotopia::{Model, Query};
    ///
    /// let blasius = Model::parse("f''' + f*f''/2 = 0; f(0) = 0; f'(0) = 0; f'(inf) = 1")?;
    /// let solutions = blasius.solve(&Query::new())?;
    /// assert_eq!(solutions.list()[0].values().of("f''(0)").unwrap()[0].to_string(), "0.3320573362");
    /// # Ok::<(), homotopia::Error>(())
    /// ```
    pub fn solve(&self, query: &Query) -> Result<Solutions> {
        Ok(self.solved(query)?.solutions)
    }

    /// The same, with each solution kept.
    pub fn solved(&self, query: &Query) -> Result<Solved> {
        let (solutions, kept) = self.with_request(query, reads::SOLVE, |request| {
            homotopia_solution::Solutions::find(self.recipe.solver(), request)
        })?;
        let solutions = Solutions::new(solutions).with_notes(on_unread_interval(query)?);
        Ok(Solved { model: self.clone(), kept, solutions, is_proven: query.prove })
    }

    /// The solution as formulas `over` an interval. Reads also `digits` and `branches`.
    pub fn solution_formulas(&self, query: &Query) -> Result<SolutionFormulas> {
        let solve =
            |request: &SolveRequest<'_>| homotopia_solution::SolutionFormulas::new(self.recipe.solver(), request);
        let content = self.with_request(query, reads::SOLUTION_FORMULAS, solve)?;
        Ok(SolutionFormulas { notes: Note::list(&content.notes), content })
    }

    /// The solution `over` an interval, or numbers such as `f''(0)` against the parameter that is varied.
    ///
    /// Reads also `of`, `against`, `vary` and `branches`.
    pub fn plot_solution(&self, query: &Query) -> Result<Figure> {
        let figure = self
            .with_request(query, reads::SOLUTION_PLOT, |request| SolutionFigure::new(self.recipe.solver(), request))?;
        let content = match &figure {
            SolutionFigure::Curves(plot) => export::draw_plot(plot),
            SolutionFigure::Portrait(plot) => export::draw_portrait(plot),
            SolutionFigure::Diagram(diagram) => export::draw_diagram(diagram),
        };
        Ok(Figure { content, notes: Note::list(figure.notes()) })
    }
}
