//! The ways to get numbers from the terms: their sum, a Padé approximant, or a series in stages.

mod march;
mod pade;
mod stages;
mod sum;

use homotopia_method::{Note, Point, Problem};
use homotopia_notation::{Decimal, Formula};
use homotopia_syntax::Result;

use crate::certify::{Computation, by_balls, certified};
use crate::{Cell, Quantity, Table};
pub use stages::Stages;

/// What stands for the solution.
#[derive(Clone, Debug)]
pub enum Approximation {
    /// u_0 + ... + u_M.
    Sum(usize),
    /// The [N/N] Padé approximant in the embedding parameter, at q = 1.
    Pade(usize),
    /// A piecewise series.
    Stages(Stages),
}

/// Each quantity at each point, row by row.
#[derive(Clone, Copy)]
struct Grid<'a> {
    problem: &'a Problem,
    quantities: &'a [Quantity],
    points: &'a [Point],
}

impl<'a> Grid<'a> {
    fn count(self) -> usize {
        self.points.len() * self.quantities.len()
    }

    fn entry(self, k: usize) -> (&'a Quantity, &'a Point) {
        (&self.quantities[k % self.quantities.len()], &self.points[k / self.quantities.len()])
    }
}

/// The values in a grid, and the warnings about them.
type Values<T> = (Vec<T>, Vec<Note>);

fn settled(computation: &impl Computation, digits: usize, rough: bool) -> Result<Vec<Option<Decimal>>> {
    if rough {
        by_balls(computation, digits, true)
    } else {
        Ok(certified(computation, digits)?.into_iter().map(Some).collect())
    }
}

impl Approximation {
    fn compute(&self, grid: Grid<'_>, digits: usize, rough: bool) -> Result<Values<Option<Decimal>>> {
        match self {
            Self::Sum(order) => {
                let sum = sum::Sum::new(grid, *order);
                Ok((settled(&sum, digits, rough)?, sum.warning().into_iter().collect()))
            }
            Self::Pade(degree) => Ok((settled(&pade::Pade { grid, degree: *degree }, digits, rough)?, Vec::new())),
            Self::Stages(stages) => {
                Ok((settled(&stages::Pieces { grid, stages }, digits, rough)?, stages.notes(digits, rough)))
            }
        }
    }

    /// Each quantity at each point, row by row, correctly rounded.
    pub(crate) fn values(
        &self,
        problem: &Problem,
        quantities: &[Quantity],
        points: &[Point],
        digits: usize,
    ) -> Result<Values<Decimal>> {
        let (values, notes) = self.compute(Grid { problem, quantities, points }, digits, false)?;
        Ok((values.into_iter().flatten().collect(), notes))
    }

    /// The same to double precision, with `None` for a value that does not exist.
    pub(crate) fn rough_values(
        &self,
        problem: &Problem,
        quantities: &[Quantity],
        points: &[Point],
    ) -> Result<Values<Option<Decimal>>> {
        self.compute(Grid { problem, quantities, points }, 17, true)
    }

    /// A row for each point. Without points there is one row, of quantities that are numbers.
    pub fn table(
        &self,
        problem: &Problem,
        quantities: &[Quantity],
        points: Option<&[Point]>,
        digits: usize,
    ) -> Result<Table> {
        let anywhere = [Point::Finite(problem.domain().start().clone())];
        let (numbers, notes) = self.values(problem, quantities, points.unwrap_or(&anywhere), digits)?;
        let labels = quantities.iter().map(|quantity| quantity.label.clone());
        let row = |(k, numbers): (usize, &[Decimal])| {
            points
                .map(|points| Cell::point(&points[k], digits))
                .into_iter()
                .chain(numbers.iter().cloned().map(Cell::Number))
                .collect()
        };
        Ok(Table {
            columns: points
                .map(|_| Formula::name(problem.variable()))
                .into_iter()
                .chain(labels)
                .map(Cell::Formula)
                .collect(),
            rows: numbers.chunks(quantities.len()).enumerate().map(row).collect(),
            notes,
            ..Table::default()
        })
    }
}

impl std::fmt::Display for Approximation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Sum(order) => write!(f, "order {order}"),
            Self::Pade(n) => write!(f, "Padé [{n}/{n}]"),
            Self::Stages(_) => f.write_str("multistage"),
        }
    }
}
