//! The stages of one march over the interval.

use std::cmp::Ordering;

use homotopia_algebra::{Ball, Coefficient, Function, Precision, Scalar};
use homotopia_kernel::exact;
use homotopia_method::Operand;
use rayon::prelude::*;
use rug::Float;

use crate::numeric::{Numeric, size};

/// One stage: functions of the time since `start`, whose coefficients are the midpoints of these balls.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub start: Scalar,
    pub end: Scalar,
    pub functions: Vec<Function<Ball>>,
    /// For each unknown, whether its error is relative to its own size, and not to a floor above that.
    pub is_resolved: Vec<bool>,
}

/// The pieces, with what they were made with.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub pieces: Vec<Piece>,
    pub order: usize,
    /// That of the floor for an unknown that starts from zero, in digits.
    pub depth: usize,
    pub precision: Precision,
}

/// The exact function that a piece stands for.
pub(super) fn midpoints(function: &Function<Ball>) -> Function {
    function.map(|c| exact(c.midpoint()))
}

impl Run {
    fn piece_at(&self, t: &Scalar) -> Option<&Piece> {
        let is_before = |a: &Scalar, b: &Scalar| (a - b).constant_sign() == Some(Ordering::Less);
        let piece = self.pieces.get(self.pieces.partition_point(|piece| is_before(&piece.end, t)))?;
        (!is_before(t, &piece.start)).then_some(piece)
    }

    /// Whether an unknown has its relative accuracy in `piece`. One that stays at zero throughout is exact.
    fn resolves(&self, unknown: usize, piece: &Piece) -> bool {
        piece.is_resolved[unknown] || self.pieces.iter().all(|piece| piece.functions[unknown].is_zero())
    }

    /// The same at the time `t`. At the start the values are given.
    pub fn resolves_at(&self, unknown: usize, t: &Scalar) -> bool {
        *t == self.pieces[0].start || self.piece_at(t).is_none_or(|piece| self.resolves(unknown, piece))
    }

    pub fn resolves_all_at(&self, t: &Scalar) -> bool {
        (0..self.pieces[0].functions.len()).all(|unknown| self.resolves_at(unknown, t))
    }

    /// Whether a floor stood for the size of some unknown in some piece.
    pub fn has_floor(&self) -> bool {
        !self.pieces.iter().all(|piece| self.resolves_all_at(&piece.end))
    }

    /// Whether each unknown is within `tolerance` of that of `other` at the end of each piece that resolves it.
    pub fn agrees_with(&self, other: &Self, tolerance: &Float) -> bool {
        let agrees = |piece: &Piece, unknown: usize| {
            let value = |piece: &Piece, t: &Scalar| {
                piece.functions[unknown].value(&Ball::lift(&(t - &piece.start), self.precision), self.precision).ok()
            };
            let (ours, theirs) = (value(piece, &piece.end)?, value(other.piece_at(&piece.end)?, &piece.end)?);
            Some(size(&ours.minus(&theirs)) <= size(&theirs).max(&size(&value(piece, &piece.start)?)) * tolerance)
        };
        self.pieces.par_iter().all(|piece| {
            (0..piece.functions.len())
                .all(|unknown| !piece.is_resolved[unknown] || agrees(piece, unknown) == Some(true))
        })
    }

    /// The value of a derivative of integer order at the time `t`, if the run covers that.
    pub fn operand<N: Numeric>(&self, operand: &Operand, t: &Scalar, precision: Precision) -> Option<N> {
        let t = &(t - &operand.lag);
        let piece = self.piece_at(t)?;
        let unknown =
            operand.unknown.as_function().filter(|_| !operand.order.is_fractional() && operand.ratio.is(1))?;
        let lift = |c: &Ball| {
            N::of_ball(Ball::of_float(c.midpoint().clone())).unwrap_or_else(|| N::lift(&exact(c.midpoint()), precision))
        };
        let function = piece.functions[unknown].map(|c| lift(c).rounded(precision)).derivative(operand.order.ceiling);
        function.value(&N::lift(&(t - &piece.start), precision), precision).ok()
    }
}
