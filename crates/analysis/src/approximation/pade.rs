//! Homotopy-Padé approximants: the [N/N] Padé approximant of Σ u_m q^m, at q = 1.

use homotopia_algebra::{Echelon, Precision, eliminate};
use homotopia_method::{Operand, Part, Point, TermKind};
use homotopia_syntax::{Choice, Diagnostic, Result, message};
use rayon::prelude::*;

use super::grid::Grid;
use crate::Posed;
use crate::approximant::{Approximant, evaluate, fixed_value, undefined};
use crate::certify::Computation;
use crate::numeric::{Numeric, size};

pub(super) struct Pade<'a> {
    pub grid: Grid<'a>,
    pub degree: usize,
}

/// The largest entry that is surely not zero.
fn largest_pivot<N: Numeric>(column: &[&N]) -> Option<usize> {
    let usable = (0..column.len()).filter(|&r| !column[r].may_be_zero());
    usable.max_by(|&a, &b| {
        let [a, b] = [a, b].map(|r| column[r].as_ball().map(size));
        a.partial_cmp(&b).unwrap_or(std::cmp::Ordering::Equal)
    })
}

/// The denominator of least degree with Σ_j Q_j c_(k-j) = 0 for N < k ≤ 2N, and leading coefficient 1.
///
/// Elimination stops at the first column that depends on the earlier ones. In a degenerate table that gives the
/// approximant in lowest terms, up to a power of q. `None` if balls cannot tell whether a column does.
fn denominator<N: Numeric>(c: &[N], one: N) -> Option<Vec<N>> {
    let n = c.len() / 2;
    let mut rows: Vec<Vec<N>> = (n + 1..=2 * n).map(|k| (0..=n).map(|j| c[k - j].clone()).collect()).collect();
    let rank = eliminate(&mut rows, n, Echelon::Triangular, largest_pivot);
    if !rows[rank..].iter().all(|row| row[rank].is_zero()) {
        return None;
    }
    let mut q = vec![one];
    for k in (0..rank).rev() {
        let next = N::zero().minus(&N::dot(&rows[k][k + 1..].iter().zip(&q).collect::<Vec<_>>()));
        q.insert(0, next);
    }
    Some(q)
}

/// P(1)/Q(1), where P(1) = Σ_j Q_j (c_0 + ... + c_(N-j)).
fn at_one<N: Numeric>(c: &[N], precision: Precision) -> Option<N> {
    let q = denominator(c, N::lift(&1.into(), precision))?;
    let sums: Vec<N> = (0..q.len()).map(|j| N::sum(c[..=c.len() / 2 - j].to_vec())).collect();
    let above = N::dot(&q.iter().zip(&sums).collect::<Vec<_>>());
    Some(above.times(&N::sum(q).reciprocal()?))
}

impl Computation for Pade<'_> {
    fn posed(&self) -> &Posed {
        self.grid.posed
    }

    fn count(&self) -> usize {
        self.grid.count()
    }

    fn guard(&self) -> u32 {
        16 * self.degree as u32
    }

    fn run<N: Numeric>(&self, wanted: &[usize], precision: Precision) -> Result<Vec<Result<N>>> {
        let Grid { posed, quantities, .. } = self.grid;
        let (problem, order) = (posed.problem(), self.degree.saturating_mul(2));
        if let Some(integral) =
            quantities.iter().find_map(|q| q.term.find(&|kind| matches!(kind, TermKind::Integral(..))))
        {
            return Err(Diagnostic::unsupported("a Padé approximant has no integral")
                .at(&integral.span)
                .help(message!["leave out ", Choice::Pade]));
        }
        let expansion = posed.expansion::<N>(order, precision)?;
        let term = |m| {
            Approximant::new(
                problem,
                &expansion.functions(Part::Term(m)),
                quantities.iter().map(|q| &q.term),
                precision,
            )
        };
        let mut terms = (0..=order).into_par_iter().map(term).collect::<Result<Vec<_>>>()?;
        if let Some(frequencies) = terms.iter().map(|term| term.frequency.clone()).collect::<Option<Vec<N>>>() {
            let Some(frequency) = at_one(&frequencies, precision) else {
                let pole = Diagnostic::undefined("the Padé approximant of the frequency has a pole")
                    .help("try another degree");
                return Ok(vec![Err(pole); wanted.len()]);
            };
            terms.iter_mut().for_each(|term| term.frequency = Some(frequency.clone()));
        }
        let approximant = |operand: &Operand, point: &Point| {
            let coefficients = || terms.iter().map(|term| term.at(point).operand(operand)).collect::<Option<Vec<N>>>();
            fixed_value(problem, operand, point, precision).or_else(|| at_one(&coefficients()?, precision))
        };
        let value = |&k: &usize| {
            let (quantity, point) = self.grid.entry(k);
            let value = evaluate(&quantity.term, precision, &|part| match (part.kind(), point) {
                (TermKind::Variable, Point::Finite(x)) => Some(N::lift(x, precision)),
                (TermKind::Operand(operand), point) | (TermKind::Value(operand, point), _) => {
                    approximant(operand, point)
                }
                _ => None,
            });
            value.ok_or_else(|| {
                undefined(problem, &quantity.term, point)
                    .help("the approximant may have a pole there: try another point or degree")
            })
        };
        Ok(wanted.par_iter().map(value).collect())
    }
}
