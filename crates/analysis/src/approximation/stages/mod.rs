//! A piecewise series, held against a tighter one.

mod delayed;
mod enclosure;
mod march;
mod run;
mod singular;
mod values;

use homotopia_algebra::{Ball, Basis, Coefficient, Precision, Scalar};
use homotopia_kernel::unit;
use homotopia_method::{Note, Problem};
use homotopia_notation::{Decimal, Formula};
use homotopia_solution::taylor::Accuracy;
use homotopia_syntax::{Choice, Diagnostic, Result, message};
use rug::Float;

use super::grid::Grid;
use crate::certify::Computation;
use crate::numeric::size;
use march::Marcher;
use run::{Piece, Run, midpoints};
use values::Pieces;

/// The local tolerance is tightened this often before the problem is called too sensitive.
const REFINEMENTS: usize = 5;

/// Each refinement asks for this many more digits.
const DIGITS_GAINED: usize = 3;

/// The first and the greatest depth of the floor for an unknown that starts from zero, in digits.
const DEPTHS: (usize, usize) = (30, 240);

/// A piecewise series from the start of a problem.
#[derive(Clone, Debug)]
pub struct Stages {
    run: Run,
    /// The tighter run that it was held against.
    witness: Run,
    tolerance: Float,
    /// Whether the problem has an ħ other than -1, which stages do not use.
    sets_hbar_aside: bool,
}

impl Stages {
    /// Solves `problem` up to the last of `points`, within `tolerance` relative to the size of each unknown.
    ///
    /// Small residuals can still add up to a large error, so the result is held against one that is a thousand times tighter.
    pub fn new(problem: &Problem, points: &[Scalar], order: Option<usize>, tolerance: &Scalar) -> Result<Self> {
        problem.check_restartable()?;
        order.map(|order| problem.limits().check_order(order)).transpose()?;
        let origin = problem.domain().start();
        let is_after = |a: &Scalar, b: &Scalar| (a - b).constant_sign() == Some(std::cmp::Ordering::Greater);
        let points: Vec<&Scalar> = points.iter().filter(|t| is_after(t, origin)).collect();
        let last = points.iter().copied().reduce(|a, b| if is_after(b, a) { b } else { a });
        let end = &last.cloned().unwrap_or_else(|| origin + &Scalar::ratio(1, 1000));
        let tolerance = size(&Ball::lift(tolerance, Precision(64)));
        let run = |refinement: usize, depth: usize| {
            let tolerance = tolerance.clone() * unit(DIGITS_GAINED * refinement);
            let digits = (-tolerance.clone().log10().to_f64()).max(1.0);
            problem.limits().check_digits(digits)?;
            let order = order.unwrap_or(Accuracy::best_order(digits)).max(1);
            let marcher = Marcher { problem, end, accuracy: Accuracy { order, tolerance, depth } };
            Ok::<_, Diagnostic>(Run { pieces: marcher.march()?, order, depth, precision: marcher.precision() })
        };
        let mut rough = run(0, DEPTHS.0)?;
        for refinement in 1..=REFINEMENTS {
            let goes_deeper = rough.depth < DEPTHS.1 && !points.iter().all(|t| rough.resolves_all_at(t));
            let has_floor = rough.depth < DEPTHS.1 && rough.has_floor();
            let fine = run(refinement, if has_floor { 2 * rough.depth } else { rough.depth })?;
            if !goes_deeper && rough.agrees_with(&fine, &tolerance) {
                let sets_hbar_aside = problem.equations.iter().any(|equation| !equation.hbar.is(-1));
                return Ok(Self { run: rough, witness: fine, tolerance, sets_hbar_aside });
            }
            rough = fine;
        }
        Err(Diagnostic::no_convergence("the solution is too sensitive to its initial values to meet the tolerance")
            .help(message!["choose a shorter interval, or a much smaller ", Choice::Tolerance]))
    }

    /// The values on `grid`.
    pub(super) fn on<'a>(&'a self, grid: Grid<'a>) -> impl Computation {
        Pieces { grid, run: &self.run }
    }

    /// The warning for the values on `grid`, if their `digits` digits need not be the solution's.
    pub(super) fn warning(&self, grid: Grid<'_>, digits: usize) -> Result<Option<Note>> {
        if unit(digits) < self.tolerance.clone() * 0.99 {
            let text =
                "the digits are those of the piecewise series; past the tolerance they need not be the solution's";
            return Ok(Some(Note::warning(text)));
        }
        Pieces { grid, run: &self.run }.doubt(&self.witness, digits)
    }

    /// The count of stages, their order and the tolerance, in words.
    pub fn summary(&self) -> String {
        let (Run { pieces, order, .. }, tolerance) = (&self.run, Decimal::of_float(&self.tolerance, 3).trimmed());
        let hbar = if self.sets_hbar_aside { " at hbar = -1" } else { "" };
        format!("{} stage(s) of order {order}{hbar}, within a relative tolerance of {tolerance}", pieces.len())
    }

    /// For each stage its ends, and each unknown as a formula in `variable` with coefficients of `digits` digits.
    /// `short` writes an end.
    pub fn formulas(
        &self,
        variable: &str,
        digits: usize,
        short: fn(&Scalar) -> Formula,
    ) -> Vec<(Formula, Formula, Vec<Formula>)> {
        let stage = |piece: &Piece| {
            let since = Formula::sum([Formula::name(variable), short(&piece.start).negated()]);
            let term = |(basis, c): &(Basis, Scalar)| {
                let (negative, number) = c.decimal(digits).map_or_else(|| c.formula(), Formula::Decimal).unsigned();
                let rest = if piece.start.is_zero() {
                    basis.formula(variable)
                } else {
                    since.clone().pow(basis.power.formula())
                };
                Formula::product([Formula::integer(if negative { -1 } else { 1 }), number, rest])
            };
            (
                short(&piece.start),
                short(&piece.end),
                piece.functions.iter().map(|f| Formula::sum(midpoints(f).terms().iter().map(term))).collect(),
            )
        };
        self.run.pieces.iter().map(stage).collect()
    }
}
