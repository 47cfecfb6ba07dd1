//! The method of steps: in one stage, each delayed term is known from the history or from one earlier stage.

use std::cmp::Ordering;

use homotopia_algebra::{Ball, Basis, Coefficient, Precision, Scalar};
use homotopia_method::{Operand, Problem, Term, TermKind};
use homotopia_syntax::Result;

use super::step::Piece;
use super::taylor::{about, centre};

/// The equations of one stage, which have no delay.
pub(super) struct Undelayed {
    /// The k-th delayed term that is not in the history stands in them as function k after the unknowns.
    pub residuals: Vec<Term>,
    /// The Taylor coefficients of each such term, about the start of the stage.
    pub known: Vec<Vec<Ball>>,
    /// The stage must end by here, where a delayed term leaves its history or its stage.
    pub end: Scalar,
}

fn is_before(a: &Scalar, b: &Scalar) -> bool {
    (a - b).constant_sign() == Some(Ordering::Less)
}

/// The Taylor coefficients of the derivative in `operand`, about the time `t` in a `piece`.
fn coefficients(piece: &Piece, operand: &Operand, t: &Scalar, precision: Precision) -> Vec<Ball> {
    let function = &piece.functions[operand.unknown.as_function().unwrap_or_default()];
    let derivative = function.map(|c| centre(c, precision)).derivative(operand.order.ceiling);
    let degree = derivative.terms().iter().filter_map(|(basis, _)| basis.power.as_natural()).max().unwrap_or(0);
    let dense: Vec<Ball> = (0..=degree).map(|k| derivative.coefficient(&Basis::monomial(k.into()))).collect();
    about(&dense, &Ball::lift(&(t - &piece.start), precision)).iter().map(|c| centre(c, precision)).collect()
}

impl Undelayed {
    /// For the stage of `problem` that follows the `pieces` at `start`, on the way to `end`.
    pub fn new(problem: &Problem, pieces: &[Piece], [start, end]: [&Scalar; 2], precision: Precision) -> Result<Self> {
        let (system, origin) = (&problem.system, problem.domain().start());
        let mut stage = Self { residuals: Vec::new(), known: Vec::new(), end: end.clone() };
        let mut replacements: Vec<(&Operand, Term)> = Vec::new();
        for equation in system.equations() {
            for u in equation.operands().into_iter().filter(|u| !u.lag.is_zero()) {
                if replacements.iter().any(|(known, _)| *known == u) {
                    continue;
                }
                let earlier = start - &u.lag;
                let piece = pieces.get(pieces.partition_point(|piece| !is_before(&earlier, &piece.end)));
                let (term, last) = match piece.filter(|_| !is_before(&earlier, origin)) {
                    None => (system.history_of(u)?, origin),
                    Some(piece) => {
                        let function = Operand::derivative(system.equations().len() + stage.known.len(), 0);
                        stage.known.push(coefficients(piece, u, &earlier, precision));
                        (Term::new(TermKind::Operand(function), &equation.span), &piece.end)
                    }
                };
                if is_before(&(last + &u.lag), &stage.end) {
                    stage.end = last + &u.lag;
                }
                replacements.push((u, term));
            }
        }
        let replaced = |leaf: &Term| {
            let own =
                replacements.iter().find(|(delayed, _)| matches!(leaf.kind(), TermKind::Operand(u) if u == *delayed));
            Ok(own.map_or(leaf, |(_, term)| term).clone())
        };
        stage.residuals =
            system.equations().iter().map(|equation| equation.try_map_leaves(&replaced)).collect::<Result<_>>()?;
        Ok(stage)
    }
}
