//! Solutions as formulas in pieces.

use homotopia_model::Point;
use homotopia_notation::Formula;
use homotopia_question::{Quantity, terms};
use homotopia_syntax::{Diagnostic, Note, Result};

use super::cases::{Case, Cases, SolveRequest, Solver};
use super::subject::Purpose;
use crate::closed_form::Piece;
use crate::estimate::Estimate;
use crate::refinement::{Effort, Goal, Measure};
use crate::solution::Question;

/// One solution as formulas.
#[derive(Clone, Debug)]
pub struct BranchFormulas {
    /// The name of each unknown function. With several branches it ends in the number of this one.
    pub functions: Vec<String>,
    /// The pieces, from left to right.
    pub pieces: Vec<Piece>,
    /// Each unknown constant, named likewise, with its value.
    pub constants: Vec<(String, Formula)>,
}

impl BranchFormulas {
    /// Whether one of several pieces gives a function as a number, as it does where a tail is below the tolerance.
    fn levels_off(&self) -> bool {
        let is_number =
            |formula: &Formula| matches!(formula.clone().unsigned().1, Formula::Number(_) | Formula::Decimal(_));
        self.pieces.len() > 1 && self.pieces.iter().flat_map(|piece| &piece.formulas).any(is_number)
    }
}

/// The solutions of a model as formulas.
#[derive(Clone, Debug)]
pub struct SolutionFormulas {
    /// The name of the variable.
    pub variable: String,
    /// Each solution.
    pub branches: Vec<BranchFormulas>,
    /// The digits that each function has, relative to its largest value.
    pub digits: usize,
    /// What was assumed, and what calls for care.
    pub notes: Vec<Note>,
}

/// The formulas of a case whose quantities are the unknowns, on the interval of its points.
///
/// With `to_cut`, a half-line is covered up to where its limits hold.
fn formulas(case: &mut Case, digits: usize, to_cut: bool) -> Result<BranchFormulas> {
    let (constants, functions): (Vec<Quantity>, Vec<Quantity>) =
        case.subject.quantities.iter().cloned().partition(Quantity::is_number);
    let [Point::Finite(start), .., Point::Finite(end)] = case.subject.points() else {
        return Err(Diagnostic::request("formulas need a finite interval"));
    };
    let question = Question { quantities: &terms(&constants), points: &case.subject.points()[..1] };
    let values =
        case.solution.estimates(question, Goal { digits, measure: Measure::Value, effort: Effort::Full })?.remove(0);
    let cut = case
        .solution
        .cut()
        .filter(|_| to_cut)
        .map(|cut| homotopia_kernel::exact(&rug::Float::with_val(53, cut.ceil())));
    let pieces = case.solution.closed_form(&terms(&functions), [start, cut.as_ref().unwrap_or(end)], digits)?;

    let name = |quantity: &Quantity| match case.label.branch {
        Some(branch) => format!("{}_{branch}", quantity.label),
        None => quantity.label.to_string(),
    };
    let constant = |(quantity, value): (&Quantity, Estimate)| {
        let decimal = value.decimal(digits).unwrap_or_else(homotopia_notation::Decimal::zero);
        (name(quantity), Formula::Decimal(decimal))
    };
    let constants = constants.iter().zip(values).map(constant).collect();
    Ok(BranchFormulas { functions: functions.iter().map(name).collect(), pieces, constants })
}

impl SolutionFormulas {
    /// Solves the model of `solver`.
    pub fn new(solver: Solver<'_>, request: &SolveRequest<'_>) -> Result<Self> {
        let mut cases = Cases::find(solver, request, Purpose::Formulas)?;
        let to_cut = request.over.is_none();
        let branches: Vec<BranchFormulas> = cases
            .answers(|case| formulas(case, request.digits, to_cut))?
            .into_iter()
            .map(|(_, formulas)| formulas)
            .collect();
        if branches.iter().any(BranchFormulas::levels_off) {
            cases.notes.push(Note::info(format!(
                "a piece that is a constant need not be exact: each formula has {} digits of its function's largest value",
                request.digits
            )));
        }
        Ok(Self { variable: cases.variable, branches, digits: request.digits, notes: cases.notes })
    }
}
