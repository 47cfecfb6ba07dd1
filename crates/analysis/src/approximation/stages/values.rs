//! The values of a piecewise series, and whether their digits are the solution's.

use homotopia_algebra::{Ball, Coefficient, Precision, Scalar};
use homotopia_kernel::Expression;
use homotopia_kernel::unit;
use homotopia_method::{Note, Operand, Point, TermKind};
use homotopia_question::point_as_given;
use homotopia_syntax::{Choice, Result, message};
use rayon::prelude::*;

use super::run::Run;
use crate::Posed;
use crate::approximant::undefined;
use crate::approximation::grid::Grid;
use crate::certify::Computation;
use crate::numeric::{Numeric, size};

pub(super) struct Pieces<'a> {
    pub grid: Grid<'a>,
    pub run: &'a Run,
}

impl Pieces<'_> {
    /// The value at `t` of a delayed operand that reaches before the start.
    fn in_history<N: Numeric>(&self, operand: &Operand, t: &Scalar, precision: Precision) -> Option<N> {
        let system = &self.grid.posed.problem().system;
        let is_earlier = (&(t - &operand.lag) - system.domain().start()).estimate() < 0.0;
        let history = system.history_of(operand).ok().filter(|_| is_earlier && !operand.lag.is_zero())?;
        Expression::new(&history, precision).value(Some(N::lift(t, precision)), |_| None)
    }

    /// Whether each unknown in entry k has its relative accuracy where it is taken.
    fn is_resolved(&self, k: usize) -> bool {
        let (quantity, point) = self.grid.entry(k);
        let is_unresolved = |kind: &TermKind| match (kind, point) {
            (TermKind::Operand(u), Point::Finite(t)) | (TermKind::Value(u, Point::Finite(t)), _) => {
                u.unknown.as_function().is_some_and(|unknown| !self.run.resolves_at(unknown, t))
            }
            _ => false,
        };
        quantity.term.find(&is_unresolved).is_none()
    }

    /// A warning for the first value whose `digits` digits the tighter run `witness` does not bear out. That happens
    /// where a value is far below the size of the unknowns in it, to which the tolerance is relative.
    pub fn doubt(&self, witness: &Run, digits: usize) -> Result<Option<Note>> {
        let problem = self.grid.posed.problem();
        // A residual is that of the pieces themselves.
        let is_residual = |k: usize| {
            problem
                .equations
                .iter()
                .any(|equation| std::ptr::eq(equation.nonlinear.kind(), self.grid.entry(k).0.term.kind()))
        };
        let wanted: Vec<usize> = (0..self.count()).filter(|&k| !is_residual(k)).collect();
        let ours = self.run::<Ball>(&wanted, witness.precision)?;
        let theirs = Pieces { grid: self.grid, run: witness }.run::<Ball>(&wanted, witness.precision)?;
        let is_doubtful = |(k, values): &(usize, (Result<Ball>, Result<Ball>))| match values {
            (Ok(ours), Ok(theirs)) => size(&ours.minus(theirs)) > size(theirs) * unit(digits) || !self.is_resolved(*k),
            _ => false,
        };
        Ok(wanted.iter().copied().zip(ours.into_iter().zip(theirs)).find(is_doubtful).map(|(k, _)| {
            let (quantity, point) = self.grid.entry(k);
            let place = match quantity.is_number() {
                true => String::new(),
                false => format!(" at {} = {}", problem.variable(), point_as_given(point, 6)),
            };
            let cause =
                format!("{}{place} is so near zero that its digits need not be the solution's; ", quantity.label);
            Note::warning(message![cause, "unless it is zero, try a smaller ", Choice::Tolerance])
        }))
    }
}

impl Computation for Pieces<'_> {
    fn posed(&self) -> &Posed {
        self.grid.posed
    }

    fn count(&self) -> usize {
        self.grid.count()
    }

    fn guard(&self) -> u32 {
        0
    }

    fn run<N: Numeric>(&self, wanted: &[usize], precision: Precision) -> Result<Vec<Result<N>>> {
        let evaluate = self.grid.evaluator(precision, |u, point| match point {
            Point::Finite(t) => self.run.operand(u, t, precision).or_else(|| self.in_history(u, t, precision)),
            Point::Infinity => None,
        });
        let value = |&k: &usize| {
            let (quantity, point) = self.grid.entry(k);
            let help = "stages run forwards from the start, and give derivatives of integer order only";
            evaluate(k).ok_or_else(|| undefined(self.grid.posed.problem(), &quantity.term, point).help(help))
        };
        Ok(wanted.par_iter().map(value).collect())
    }
}
