//! The numbers behind a figure of solutions: along the variable, or against a parameter.

use homotopia_model::System;
use homotopia_notation::{Decimal, Formula};
use homotopia_question::{Plot, Quantity, SampledLayer, Shown, Traces, abscissa, terms};
use homotopia_syntax::{Choice, Diagnostic, Note, Result, message};

use super::cases::{Case, CaseLabel, Cases, SolveRequest, Solver};
use super::subject::Purpose;
use crate::estimate::Estimate;
use crate::refinement::Measure;

/// The steps of a curve, and of an orbit, which winds.
const STEPS: usize = 800;
const ORBIT_STEPS: usize = 8000;
/// The digits that are asked for, and those below which a point is left out.
const DIGITS: usize = 5;
const VISIBLE_ERROR: f64 = 1e-3;

/// The parameter, and each quantity there.
type Sample = (f64, Vec<f64>);

/// Numbers such as f''(0) against a parameter.
#[derive(Clone, Debug)]
pub struct Diagram {
    /// The name of the parameter.
    pub parameter: String,
    /// The quantities.
    pub labels: Vec<Formula>,
    /// Each branch, from one fold or end to the next.
    pub branches: Vec<Vec<Sample>>,
    /// The values of the parameter at which a branch turns back.
    pub folds: Vec<Decimal>,
    /// What was assumed, and what calls for care.
    pub notes: Vec<Note>,
}

/// What a figure of solutions shows.
#[derive(Clone, Debug)]
pub enum SolutionFigure {
    /// Functions along the variable.
    Curves(Plot),
    /// The other functions against the last.
    Portrait(Plot),
    /// Numbers against a parameter.
    Diagram(Diagram),
}

/// Each quantity at each point. One whose error would show is NaN.
fn ordinates(case: &mut Case) -> Result<Vec<Vec<f64>>> {
    let rows = case.estimates(DIGITS, Measure::Column)?;
    let size =
        |j: usize| rows.iter().filter(|row| row[j].exists()).map(|row| row[j].value.to_f64().abs()).fold(0.0, f64::max);
    let sizes: Vec<f64> = (0..rows[0].len()).map(size).collect();
    let shown = |(estimate, size): (&Estimate, &f64)| match estimate.error.to_f64() {
        _ if case.solution.is_negligible(estimate, DIGITS) => 0.0,
        error if error <= VISIBLE_ERROR * size => estimate.value.to_f64(),
        _ => f64::NAN,
    };
    Ok(rows.iter().map(|row| row.iter().zip(&sizes).map(shown).collect()).collect())
}

impl SolutionFigure {
    /// Whether each of the texts `of` is a number such as `f''(0)`, once the `parameter` has a value.
    pub fn is_diagram(solver: Solver<'_>, of: &[String], parameter: &str) -> bool {
        let mut model = solver.model.clone();
        let system = model.set(parameter, "1").and_then(|()| System::read(&model, solver.limits));
        let is_number =
            |system: &System, text: &String| Quantity::read(system, text).is_ok_and(|quantity| quantity.is_number());
        !of.is_empty() && system.is_ok_and(|system| of.iter().all(|text| is_number(&system, text)))
    }

    /// Solves the model of `solver`. Quantities that are numbers need a parameter to be drawn against.
    pub fn new(solver: Solver<'_>, request: &SolveRequest<'_>) -> Result<Self> {
        let (steps, figure): (_, fn(Plot) -> Self) =
            if request.against.is_some() { (ORBIT_STEPS, Self::Portrait) } else { (STEPS, Self::Curves) };
        let mut cases = Cases::find(solver, request, Purpose::Curves(steps))?;
        let (first, subject) = (cases.list[0].label.clone(), cases.list[0].subject.clone());
        let labels = subject.quantities.iter().map(|quantity| quantity.label.clone()).collect();
        let Some(points) = &subject.points else {
            let Some(parameter) = first.setting.map(|slot| slot.name) else {
                return Err(Diagnostic::request("a number can be drawn only against a parameter")
                    .help(message!["vary one, as in ", Choice::Vary.with("M=0:2")]));
            };
            let quantities = terms(&subject.quantities);
            let mut branches: Vec<_> =
                cases.segments.iter().map(|segment| segment.curve(&quantities)).collect::<Result<_>>()?;
            // The fold shows why some values have no solution.
            cases.notes.retain(|note| cases.folds.is_empty() || !note.is_warning());
            if branches.is_empty() {
                branches = joined(&cases.answers(ordinates)?);
            }
            return Ok(Self::Diagram(Diagram { parameter, labels, branches, folds: cases.folds, notes: cases.notes }));
        };
        let answers = cases.answers(ordinates)?;
        if cases.list.iter().any(|case| case.subject.points != subject.points) {
            return Err(Diagnostic::request("the curves of one figure need one interval")
                .help(message!["give it in numbers, as in ", Choice::Over.with("0:1")]));
        }
        for (label, _) in answers.iter().filter(|(_, rows)| rows[1..].iter().flatten().any(|y| y.is_nan())) {
            cases.notes.push(Note::warning(label.about("a curve has gaps where it has no value, or no settled one")));
        }
        let layer = |(label, rows): (CaseLabel, _)| SampledLayer {
            label: label.text(),
            traces: vec![Traces { approximation: "solution".to_owned(), rows }],
            markers: Vec::new(),
        };
        let (abscissas, layers) = (points.iter().map(abscissa).collect(), answers.into_iter().map(layer).collect());
        Ok(figure(Plot {
            shown: Shown::Series,
            variable: cases.variable,
            labels,
            abscissas,
            layers,
            reference: homotopia_question::Reference::Numerical,
            notes: cases.notes,
        }))
    }

    /// What was assumed, and what calls for care.
    pub fn notes(&self) -> &[Note] {
        match self {
            Self::Curves(plot) | Self::Portrait(plot) => &plot.notes,
            Self::Diagram(diagram) => &diagram.notes,
        }
    }
}

/// The solutions that were found separately, joined branch by branch.
fn joined(answers: &[(CaseLabel, Vec<Vec<f64>>)]) -> Vec<Vec<Sample>> {
    let sample =
        |(label, rows): &(CaseLabel, Vec<Vec<f64>>)| Some((label.setting.as_ref()?.value.estimate(), rows[0].clone()));
    answers.chunk_by(|a, b| a.0.branch == b.0.branch).map(|branch| branch.iter().filter_map(sample).collect()).collect()
}
