//! Homotopy-Padé approximants: the [N/N] Padé approximant of Σ u_m q^m, at q = 1.

use homotopia_algebra::{Argument, Basis, Echelon, Function, Precision, Scalar, eliminate};
use homotopia_method::{Operand, Part, Point, TermKind};
use homotopia_syntax::{Choice, Diagnostic, Result, message};
use rayon::prelude::*;

use super::grid::Grid;
use crate::Posed;
use crate::approximant::{Approximant, fixed_value, undefined};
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

/// P(1)/Q(1) for the denominator `q`, where P(1) = Σ_j Q_j (c_0 + ... + c_(N-j)).
fn quotient<N: Numeric>(c: &[N], q: Vec<N>) -> Option<N> {
    let mut sums = vec![c[0].clone()];
    c[1..].iter().for_each(|term| sums.push(term.plus(&sums[sums.len() - 1])));
    let above = N::dot(&q.iter().zip(sums.iter().rev()).collect::<Vec<_>>());
    Some(above.times(&N::sum(q).reciprocal()?))
}

fn at_one<N: Numeric>(c: &[N], precision: Precision) -> Option<N> {
    quotient(&c[..=c.len() / 2], denominator(c, N::lift(&1.into(), precision))?)
}

/// A series whose terms after the first are c_m = a_m t^(offset + m step), as those of an initial-value problem mostly
/// are at ħ = -1. Its denominator at t is Q_j t^(j step), so one elimination serves every point.
struct PowerSeries<N> {
    /// a_1 to a_N.
    coefficients: Vec<N>,
    offset: Scalar,
    step: Scalar,
    denominator: Vec<N>,
}

impl<N: Numeric> PowerSeries<N> {
    fn new(terms: &[&Function<N>], precision: Precision) -> Option<Self> {
        let (mut a, mut powers) = (vec![N::zero()], Vec::new());
        for (m, term) in terms.iter().enumerate().skip(1) {
            a.push(match term.terms() {
                [] => N::zero(),
                [(Basis { wave: None, power }, c)] => {
                    powers.push((Scalar::from(m), power));
                    c.clone()
                }
                _ => return None,
            });
        }
        let [(first, lower), (second, higher), ..] = powers.as_slice() else { return None };
        let step = (*higher - *lower).over(&(second - first))?;
        let offset = *lower - &(first * &step);
        powers.iter().all(|(m, power)| **power == &offset + &(m * &step)).then_some(())?;
        let denominator = denominator(&a, N::lift(&1.into(), precision))?;
        Some(Self { coefficients: a[1..=a.len() / 2].to_vec(), offset, step, denominator })
    }

    /// The approximant at a `t` that is not zero, where c_0 is `first`.
    fn at(&self, t: N, first: N, precision: Precision) -> Option<N> {
        let t = Argument::new(t, precision);
        let z = t.power(&self.step)?;
        let powers = |start: N| std::iter::successors(Some(start), |power| Some(power.times(&z)));
        let later = self.coefficients.iter().zip(powers(t.power(&(&self.offset + &self.step))?));
        let c: Vec<N> = std::iter::once(first).chain(later.map(|(a, power)| a.times(&power))).collect();
        let q = self.denominator.iter().zip(powers(N::lift(&1.into(), precision)));
        quotient(&c, q.map(|(own, power)| own.times(&power)).collect())
    }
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
        let as_power_series = |operand: &Operand| {
            let functions = terms.iter().map(|term| term.function_of(operand)).collect::<Option<Vec<_>>>()?;
            Some((operand.clone(), PowerSeries::new(&functions, precision)?))
        };
        let is_shared = wanted.len() > 1 && terms[0].frequency.is_none();
        let power_series: Vec<_> = terms[0].operands().filter(|_| is_shared).filter_map(as_power_series).collect();
        let approximant = |operand: &Operand, point: &Point| {
            let coefficient = |term: &Approximant<'_, N>| term.at(point).operand(operand);
            let known = power_series.iter().find(|(own, _)| own == operand);
            fixed_value(problem, operand, point, precision).or_else(|| match (known, point) {
                (Some((_, series)), Point::Finite(t)) if !t.is_zero() => {
                    series.at(N::lift(t, precision), coefficient(&terms[0])?, precision)
                }
                _ => at_one(&terms.iter().map(coefficient).collect::<Option<Vec<N>>>()?, precision),
            })
        };
        let evaluate = self.grid.evaluator(precision, approximant);
        let value = |&k: &usize| {
            let (quantity, point) = self.grid.entry(k);
            evaluate(k).ok_or_else(|| {
                undefined(problem, &quantity.term, point)
                    .help("the approximant may have a pole there: try another point or degree")
            })
        };
        Ok(wanted.par_iter().map(value).collect())
    }
}
