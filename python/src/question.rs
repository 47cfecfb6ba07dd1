//! Each question that Python can ask, as a call of the library.

use homotopia::{Limits, Model, Series, command};
use pyo3::prelude::*;

use crate::answer::{Answer, Content};
use crate::failure::{Refusal, Result};
use crate::request::{Choices, Settings, Source};

fn of_model(question: &str, model: &Model, choices: &Choices) -> Result<Content> {
    let (query, order, style) = (&choices.query(), choices.order_of_series(), choices.style());
    Ok(match question {
        "read" => Content::Nothing,
        "derive" => Content::Derivation(model.derive(order)?),
        "series" => Content::Series(model.series_for(order, style)?, style),
        "compact" => Content::Compact(model.compact(order)?),
        "pieces" => Content::Pieces(model.pieces(query)?),
        "solve" => Content::Solved(model.solved(query)?),
        "solution_formulas" => Content::Formulas(model.solution_formulas(query)?),
        "eval" => Content::Table(model.eval(query)?),
        "residual" => Content::Table(model.residual(query)?),
        "compare" => Content::Table(model.compare(query)?),
        "optimize" => Content::Table(model.optimize(query)?),
        "hcurve" => model.hcurve(query).map(|(table, figure)| Content::Curves(table, figure))?,
        "plot" => Content::Figure(model.plot(choices.plot()?, query)?),
        "plot_solution" => Content::Figure(model.plot_solution(query)?),
        "report" => Content::Report(model.report(query)?),
        "check" => Content::Check(model.check("printed series", choices.printed.as_slice(), choices.order)?),
        _ => return Err(Refusal::new(format!("there is no question `{question}`"))),
    })
}

fn content(question: &str, source: &Source, choices: &Choices, limits: Limits, progress: Py<PyAny>) -> Result<Content> {
    match (question, &choices.start) {
        ("examples", _) => Ok(Content::Examples),
        ("stored_series", _) => {
            Ok(Content::Series(Series::from_json(&String::from_utf8_lossy(&source.text))?, choices.style()))
        }
        ("root", Some(start)) => Ok(Content::Iterates(source.root(choices, limits).find(start)?)),
        ("root", None) => Ok(Content::RootFormula(source.root(choices, limits))),
        _ => {
            let mut model = source.model(limits)?;
            model.on_progress(move |what, done, total| {
                command::note_progress(what, done, total);
                // The work goes on even if it cannot be shown.
                let _ = Python::attach(|python| progress.call1(python, (what, done, total)).map(drop));
            });
            of_model(question, &model, choices)
        }
    }
}

/// Answers `question`, and calls `progress` with what is counted, how many are done and how many there are.
#[pyfunction]
pub fn ask(
    python: Python<'_>,
    question: &str,
    source: Source,
    choices: Choices,
    settings: Settings,
    progress: Py<PyAny>,
) -> Result<Answer> {
    python.detach(|| content(question, &source, &choices, settings.limits(), progress)).map(Answer::new)
}
