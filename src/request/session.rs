//! Each question as a call of the library.

use std::sync::Arc;

use homotopia_export::{self as export, Cell};
use homotopia_question::Progress;

use super::Request;
use super::answer::Answer;
use super::question::Question;
use super::source::Source;
use crate::model::KeptProblem;
use crate::query::{choices, reads};
use crate::{DEFAULT_ORDER, Error, Limits, Model, Query, Result, Root, Series, Style, Table, Wording};

/// Answers requests. It keeps the problem that it last posed, so that a further question on the same source solves only
/// what is new. It keeps no other, since one problem may fill the memory.
///
/// ```
/// use homotopia::{Query, Question, Request, Session, Source};
///
/// let request = Request::new(Question::Solve, Source::new("y' = y; y(0) = 1"), Query::new().at("1").digits(6));
/// let mut session = Session::new(|option, _| option.to_owned(), |_, _, _| {});
/// assert_eq!(session.ask(&request)?.table().unwrap().rows(), [["1", "2.71828"]]);
/// # Ok::<(), homotopia::Error>(())
/// ```
#[derive(Debug)]
pub struct Session {
    wording: Wording,
    progress: Progress,
    /// The model that was last asked about, after what it was read from.
    last: Option<(Source, Limits, Model)>,
    /// Results may hold that model, but only this keeps its problem alive.
    problem: Arc<KeptProblem>,
}

impl Session {
    /// For the two arguments, see [`Model::wording`] and [`Model::on_progress`].
    pub fn new(wording: Wording, listener: impl Fn(&str, usize, usize) + Send + Sync + 'static) -> Self {
        let mut progress = Progress::default();
        progress.listen(listener);
        Self { wording, progress, last: None, problem: Arc::default() }
    }

    /// Answers `request`. An option that its question does not take is refused before any work is done.
    pub fn ask(&mut self, request: &Request) -> Result<Answer> {
        let Request { question, source, query, attachment, limits } = request;
        query.refuse_all_but(&question.options())?;
        if attachment.is_some() && *question != Question::Check {
            return Err(Error::new("an attachment does not apply to this result", "leave it out"));
        }
        let mut model = || self.model(source, *limits);
        Ok(match question {
            Question::Derive => Answer::Derivation(model()?.derive(query.order.unwrap_or(0))?),
            Question::Series => series(&model()?, query)?,
            Question::Solve if query.formula => Answer::SolutionFormulas(model()?.solution_formulas(query)?),
            Question::Solve => Answer::Solved(model()?.solved(query)?),
            Question::Eval => Answer::Table(model()?.eval(query)?),
            Question::Residual => {
                query.refuse_all_but(&[query.residual_reads(), &[choices::vary]].concat())?;
                Answer::Table(model()?.residual(query)?)
            }
            Question::Hcurve => model()?.hcurve(query).map(|(table, figure)| Answer::HbarCurves(table, figure))?,
            Question::Optimize => Answer::Table(model()?.optimize(query)?),
            Question::Compare => Answer::Table(model()?.compare(query)?),
            Question::Plot if !query.branches => {
                Answer::Figure(model()?.plot(query.show.unwrap_or_default(), &Query { show: None, ..query.clone() })?)
            }
            Question::Plot | Question::PlotSolution => Answer::Figure(model()?.plot_solution(query)?),
            Question::Report => Answer::Report(model()?.report(query)?),
            Question::Check => {
                let printed =
                    attachment.as_ref().ok_or_else(|| Error::new("there is no printed series", "attach it"))?;
                Answer::Check(model()?.check(&printed.name, printed.text.as_slice(), query.order)?)
            }
            Question::Root => root(source, query, *limits)?,
            Question::Examples => Answer::Table(examples()),
            Question::Read => source.model(*limits).map(|_| Answer::Nothing)?,
            Question::StoredSeries => {
                Answer::Series(Series::from_json(&String::from_utf8_lossy(&source.text))?, Style::default())
            }
        })
    }

    /// The model of `source`, which is read unless it is the one that was last asked about.
    fn model(&mut self, source: &Source, limits: Limits) -> Result<Model> {
        if let Some((.., model)) = self.last.as_ref().filter(|(text, bounds, _)| (text, *bounds) == (source, limits)) {
            return Ok(model.clone());
        }
        let mut model = source.model(limits)?;
        self.problem = Arc::default();
        model.kept = Arc::downgrade(&self.problem);
        model.recipe.progress = self.progress.clone();
        model.wording(self.wording);
        self.last = Some((source.clone(), limits, model.clone()));
        Ok(model)
    }
}

fn series(model: &Model, query: &Query) -> Result<Answer> {
    let order = query.order.unwrap_or(DEFAULT_ORDER);
    if query.compact {
        query.refuse_all_but(reads::COMPACT)?;
        return model.compact(order).map(Answer::Compact);
    }
    if query.multistage {
        return model.pieces(&query.clone().multistage(false)).map(Answer::Pieces);
    }
    query.refuse_all_but(reads::SERIES)?;
    let style = Style { digits: query.digits, expand: query.expand, factor: query.factor, each: query.each };
    Ok(Answer::Series(model.series_for(order, style)?, style))
}

/// The source is the equation. With no text, it is any f.
fn root(source: &Source, query: &Query, limits: Limits) -> Result<Answer> {
    let equation = String::from_utf8_lossy(&source.text);
    let mut root = if equation.is_empty() { Root::generic() } else { Root::of(&equation) };
    for (name, value) in source.values.iter().filter_map(|(name, value)| Some((name, value.as_ref()?))) {
        root = root.set(name, value);
    }
    let root = root.with_options(query).limits(limits);
    match &query.start {
        Some(start) if !query.formula => root.find(start).map(Answer::Iterates),
        _ => Ok(Answer::RootFormula(root, query.admit(reads::ROOT_FORMULA, reads::PASSED_OVER_BY_ROOT)?)),
    }
}

fn examples() -> Table {
    let row = |(name, text): (&str, &str)| vec![Cell::Text(name.to_owned()), Cell::Text(text.to_owned())];
    let rows = crate::examples().map(row).collect();
    Table::new(export::Table { columns: row(("name", "text")), rows, ..Default::default() }, &[])
}
