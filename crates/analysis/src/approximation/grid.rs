//! What an approximation is asked for.

use homotopia_algebra::{Number, Precision};
use homotopia_kernel::Expression;
use homotopia_method::{Operand, Point, Term, TermKind};
use homotopia_question::Quantity;

use crate::Posed;

/// Each quantity at each point, row by row.
#[derive(Clone, Copy)]
pub(super) struct Grid<'a> {
    pub posed: &'a Posed,
    pub quantities: &'a [Quantity],
    pub points: &'a [Point],
}

impl<'a> Grid<'a> {
    pub fn count(self) -> usize {
        self.points.len() * self.quantities.len()
    }

    pub fn entry(self, k: usize) -> (&'a Quantity, &'a Point) {
        (&self.quantities[k % self.quantities.len()], &self.points[k / self.quantities.len()])
    }

    /// The value of each entry, by its number, where `operand` gives the unknowns at a point.
    pub fn evaluator<N: Number>(
        self,
        precision: Precision,
        operand: impl Fn(&Operand, &Point) -> Option<N> + Sync,
    ) -> impl Fn(usize) -> Option<N> + Sync {
        let expressions: Vec<_> = self.quantities.iter().map(|x| Expression::new(&x.term, precision)).collect();
        move |k| {
            let point = self.entry(k).1;
            let t = if let Point::Finite(t) = point { Some(N::lift(t, precision)) } else { None };
            expressions[k % expressions.len()].value(t, |leaf: &Term| match (leaf.kind(), point) {
                (TermKind::Operand(u), point) | (TermKind::Value(u, point), _) => operand(u, point),
                _ => None,
            })
        }
    }
}
