//! The values of solutions, to the digits that their errors leave.

use homotopia_kernel::unit;
use homotopia_notation::Decimal;
use homotopia_question::{Progress, Values, listed, point_as_given, terms};
use homotopia_syntax::{Diagnostic, Note, Result};

use super::cases::{Case, CaseLabel, Cases, Certainty, SolveRequest, Solver};
use super::subject::{Purpose, Subject};
use crate::boundary::Branches;
use crate::estimate::Estimate;
use crate::formulation::Formulation;
use crate::refinement::Measure;
use crate::solution::{Question, Solution};

/// The values of each solution of a request.
#[derive(Clone, Debug)]
pub struct Solutions {
    /// Each solution, branch by branch.
    pub list: Vec<(CaseLabel, Values)>,
    /// The values of the varied parameter at which a branch turns back.
    pub folds: Vec<Decimal>,
    /// What was assumed, and what calls for care.
    pub notes: Vec<Note>,
}

/// `S at t = 2`, for the value in a row and a column.
fn name(case: &Case, variable: &str, row: usize, column: usize) -> String {
    let place = |points: &Vec<_>| format!(" at {variable} = {}", point_as_given(&points[row], 6));
    format!("{}{}", case.subject.quantities[column].label, case.subject.points.as_ref().map(place).unwrap_or_default())
}

fn values(case: &mut Case, variable: &str, request: &SolveRequest<'_>) -> Result<Values> {
    let SolveRequest { digits, certainty, .. } = *request;
    let estimates = match certainty {
        Certainty::Estimated => case.estimates(digits, Measure::Value)?,
        Certainty::Proven => case.enclosures(digits)?,
    };
    let (mut rows, mut short, mut zeros) = (Vec::new(), Vec::new(), Vec::<(String, &Estimate)>::new());
    for (k, estimates) in estimates.iter().enumerate() {
        let mut row = Vec::new();
        for (j, estimate) in estimates.iter().enumerate() {
            let name = || name(case, variable, k, j);
            if estimate.value.is_nan() {
                return Err(Diagnostic::undefined(format!("{} has no finite real value", name()))
                    .help("ask for another point. A fractional power of the variable has no derivative at 0"));
            }
            if case.solution.is_negligible(estimate, digits) && !estimate.bound().is_zero() {
                zeros.push((name(), estimate));
                row.push(Decimal::zero());
                continue;
            }
            let decimal =
                if certainty == Certainty::Proven { estimate.enclosed(digits) } else { estimate.decimal(digits) };
            let Some(decimal) = decimal else {
                return Err(Diagnostic::no_convergence(format!("no digit of {} is settled", name()))
                    .help("it may be infinite, or too sensitive to the initial values; or there is no solution"));
            };
            if decimal.precision() < digits && !decimal.is_zero() {
                short.push(format!("{} of {}", decimal.precision(), name()));
            }
            row.push(decimal);
        }
        rows.push(row);
    }
    let mut notes = Vec::new();
    if certainty == Certainty::Proven {
        let existence = if case.system.domain().end().is_some() { ", and so is that this solution exists" } else { "" };
        notes.push(Note::info(format!(
            "each digit is proven by an enclosure of all rounding and truncation{existence}"
        )));
    }
    if !short.is_empty() {
        let text = format!("fewer than {digits} digits are settled, so only those are given: {}", listed(&short));
        notes.push(Note::warning(case.label.about(text)));
    }
    if let Some(bound) = zeros.iter().map(|(_, estimate)| estimate.bound()).reduce(|a, b| a.max(&b)) {
        let names: Vec<String> = zeros.into_iter().map(|(name, _)| name).collect();
        let text = format!(
            "0 stands for a value below {} in {}",
            Decimal::of_float(&(bound * 2_u32).max(&unit(digits + 15)), 1),
            listed(&names)
        );
        notes.push(Note::info(case.label.about(text)));
    }
    let labels = case.subject.quantities.iter().map(|quantity| quantity.label.clone()).collect();
    Ok(Values {
        variable: variable.to_owned(),
        points: case.subject.points.clone(),
        coordinates: Vec::new(),
        labels,
        rows,
        digits,
        notes,
    })
}

/// A solution that can be asked for further values.
#[derive(Clone, Debug)]
pub struct KeptSolution(Case);

impl KeptSolution {
    /// The values that `request` asks for. Where the solution does not reach them, it is found again.
    pub fn values(&mut self, request: &SolveRequest<'_>, progress: &Progress) -> Result<Values> {
        let case = &mut self.0;
        let parameter = case.label.setting.as_ref().map(|slot| slot.name.as_str());
        case.subject = Subject::read(&case.system, request.texts(), Purpose::Table, parameter)?;
        let question = Question { quantities: &terms(&case.subject.quantities), points: case.subject.points() };
        if !case.solution.covers(question) {
            // A new search need not end on the same branch.
            if let Some(label) = case.label.text().filter(|_| case.system.domain().end().is_some()) {
                return Err(Diagnostic::request(format!("the solution for {label} does not reach these values"))
                    .help("keep to its interval, and name a high derivative when you solve"));
            }
            let mut formulation = Formulation::new(&case.system, question.quantities, parameter)?;
            if let Some(slot) = &case.label.setting {
                formulation = formulation.with_slot(slot);
            }
            case.solution = Solution::of(formulation, &case.system, question, Branches::First, progress)?.remove(0);
        }
        let variable = case.system.variable().to_owned();
        values(case, &variable, request)
    }
}

impl Solutions {
    /// Solves the model of `solver`, and gives each solution too.
    pub fn find(solver: Solver<'_>, request: &SolveRequest<'_>) -> Result<(Self, Vec<KeptSolution>)> {
        let mut cases = Cases::find(solver, request, Purpose::Table)?;
        let variable = cases.variable.clone();
        let list = cases.answers(|case| values(case, &variable, request))?;
        let Cases { folds, mut notes, list: kept, .. } = cases;
        notes.extend(list.iter().flat_map(|(_, values)| values.notes.clone()));
        if request.branches == Branches::All {
            notes.push(Note::info("these are the solutions that were found; there may be others"));
        }
        Ok((Self { list, folds, notes }, kept.into_iter().map(KeptSolution).collect()))
    }
}
