//! The method of steps: in one stage, each delayed term is known from the history or from one earlier stage.

use std::cmp::Ordering;

use homotopia_algebra::{Ball, Basis, Precision, Scalar};
use homotopia_kernel::float;
use homotopia_method::{Operand, Problem, Term, TermKind};
use homotopia_solution::taylor::PerDerivative;
use homotopia_syntax::Result;
use rug::Float;

use super::run::Piece;

/// The equations of one stage, which have no delay.
pub(super) struct Undelayed {
    /// The k-th delayed term that is not in the history stands in them as function k after the unknowns.
    pub residuals: Vec<Term>,
    /// The Taylor coefficients of each such term, about the start of the stage.
    pub known: PerDerivative<Vec<Float>>,
    /// The stage must end by here, where a delayed term leaves its history or its stage.
    pub end: Scalar,
}

fn is_before(a: &Scalar, b: &Scalar) -> bool {
    (a - b).constant_sign() == Some(Ordering::Less)
}

/// The Taylor coefficients of the derivative in `operand`, about the time `t` in a `piece`.
fn coefficients(piece: &Piece, operand: &Operand, t: &Scalar, precision: Precision) -> Vec<Float> {
    let function = &piece.functions[operand.unknown.as_function().unwrap_or_default()];
    let derivative =
        function.map(|c| Ball::of_float(Float::with_val(precision.0, c.midpoint()))).derivative(operand.order.ceiling);
    let degree = derivative.terms().iter().filter_map(|(basis, _)| basis.power.as_natural()).max().unwrap_or(0);
    let coefficient =
        |k: u32| Float::with_val(precision.0, derivative.coefficient(&Basis::monomial(k.into())).midpoint());
    let mut shifted: Vec<Float> = (0..=degree).map(coefficient).collect();
    let s = float(&(t - &piece.start), precision.0);
    for done in 0..shifted.len() {
        for k in (done + 1..shifted.len()).rev() {
            let product = shifted[k].clone() * &s;
            shifted[k - 1] += product;
        }
    }
    shifted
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
                        stage.known.push(vec![coefficients(piece, u, &earlier, precision)]);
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
