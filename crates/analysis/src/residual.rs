//! The squared residual of each equation, order by order.

use homotopia_algebra::{Ball, Coefficient, Precision, Scalar};
use homotopia_method::{Part, Point, Term};
use homotopia_notation::{Decimal, Formula};
use homotopia_question::{Interval, Quantity};
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use crate::approximant::Approximant;
use crate::ladder::{Attempt, Rung, climb};
use crate::squared_residual::{counted_terms, digits_of, diverges, integrals};
use crate::{Approximation, Posed};

/// E = ∫ N[series]² dt for each equation, at several orders.
#[derive(Clone, Debug)]
pub struct Residuals {
    /// The unknown of each equation.
    pub unknowns: Vec<String>,
    /// The interval of the integrals.
    pub interval: Interval,
    /// The count of places, over which the integrals of a PDE are averaged.
    pub places: usize,
    /// The orders.
    pub orders: Vec<usize>,
    /// For each order, E of each equation, and then their sum if there are several.
    pub rows: Vec<Vec<Decimal>>,
}

struct Integrals<'a> {
    posed: &'a Posed,
    /// For each equation, the terms whose squares count.
    residuals: Vec<Vec<Term>>,
    interval: &'a Interval,
    digits: usize,
}

impl Integrals<'_> {
    /// Whether the residual is exactly zero at a few arbitrary points, as it is when the series is the solution.
    fn is_solved(&self, order: usize, residual: &[Term]) -> Result<bool> {
        let quantity = |term: &Term| Quantity { label: Formula::name("N"), term: term.clone() };
        let quantities: Vec<Quantity> = residual.iter().map(quantity).collect();
        let start = &self.interval.start;
        let length = self.interval.finite_end().map_or_else(|_| Scalar::one(), |end| end - start);
        let points = [17, 53, 89].map(|k| Point::Finite(start + &(&length * &Scalar::ratio(k, 101))));
        let values = Approximation::Sum(order).values(self.posed, &quantities, Some(&points), 3)?;
        Ok(values.rows.iter().flatten().all(Decimal::is_zero))
    }

    /// The row of one order, if the precision of `rung` settles it.
    fn row(&self, order: usize, rung: Rung) -> Result<Option<Vec<Decimal>>> {
        let functions = self.posed.expansion::<Ball>(order, rung.precision)?.functions(Part::Sum(order));
        let terms = self.residuals.iter().flatten();
        let series = Approximant::new(self.posed.problem(), &functions, terms, rung.precision)?.over(self.interval);
        let mut values = Vec::new();
        let all = integrals(&series, &self.residuals, self.interval, self.digits + 4);
        for (residual, integral) in self.residuals.iter().zip(all.ok_or_else(|| diverges(self.interval))?) {
            let value = integral.enclosure();
            let is_zero = value.may_be_zero() && rung.round > 0 && self.is_solved(order, residual)?;
            values.push(if is_zero { Ball::zero() } else { value });
        }
        if values.len() > 1 {
            values.push(Ball::sum(values.clone()));
        }
        Ok(values.iter().map(|value| digits_of(value, self.digits)).collect())
    }
}

impl Residuals {
    /// The squared residuals over `interval` at each of `orders`, to `digits` digits.
    pub fn new(posed: &Posed, orders: &[usize], interval: &Interval, digits: usize) -> Result<Self> {
        let problem = posed.problem();
        let residuals =
            (0..problem.equations.len()).map(|k| counted_terms(posed, Some(k), interval)).collect::<Result<_>>()?;
        let integrals = Integrals { posed, residuals, interval, digits };
        let highest = orders.iter().copied().max().unwrap_or(0);
        let mut rows: Vec<Option<Vec<Decimal>>> = vec![None; orders.len()];
        let first = Precision(Precision::of_digits(digits).0 + 8 * highest as u32);
        let settled = climb(posed, first, |rung| {
            for (k, (row, &order)) in rows.iter_mut().zip(orders).enumerate().filter(|(_, (row, _))| row.is_none()) {
                *row = integrals.row(order, rung)?;
                problem.progress.report("residual", k + 1, orders.len());
            }
            let all: Option<Vec<_>> = rows.iter().cloned().collect();
            Ok(all.map_or(Attempt::Needs(rung.tripled()), Attempt::Settled))
        })?;
        let too_small = || {
            Diagnostic::no_convergence("the squared residual is too small to compute").help(message![
                "ask for more ",
                Choice::Digits,
                ", or a lower order"
            ])
        };
        Ok(Self {
            unknowns: problem.equations.iter().map(|equation| equation.name.clone()).collect(),
            interval: interval.clone(),
            places: posed.place_count(),
            orders: orders.to_vec(),
            rows: settled.ok_or_else(too_small)?,
        })
    }
}
