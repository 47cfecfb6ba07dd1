//! Tables of values of the series.

use std::collections::BTreeSet;

use homotopia_algebra::{Atom, Number, Precision};
use homotopia_method::{Expansion, Operand, Part, Point, Problem, Term, TermKind};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Result};
use rayon::prelude::*;

use crate::approximant::Approximant;
use crate::certify::{Computation, certified};
use crate::{Cell, Table};

/// An expression in the unknowns, with the heading of its column.
#[derive(Clone, Debug)]
pub struct Quantity {
    /// The heading.
    pub label: Formula,
    /// The expression.
    pub term: Term,
}

impl Quantity {
    /// Each unknown.
    pub fn unknowns(problem: &Problem) -> Vec<Self> {
        let unknown = |(k, equation): (usize, &homotopia_method::Equation)| Self {
            label: Formula::name(&equation.name),
            term: Term::new(TermKind::Operand(Operand::derivative(k, 0)), &equation.span),
        };
        problem.equations.iter().enumerate().map(unknown).collect()
    }

    /// The expression `text`.
    pub fn read(problem: &Problem, text: &str) -> Result<Self> {
        let term = problem.scope.for_questions().read("--of", text)?;
        let mut symbols = BTreeSet::new();
        term.collect_symbols(&mut symbols);
        if let Some(name) = symbols.iter().find_map(Atom::name) {
            let unknowns: Vec<&str> = problem.equations.iter().map(|equation| equation.name.as_str()).collect();
            return Err(Diagnostic::new(format!("`{name}` is not an unknown, and has no value"))
                .at(&term.span)
                .help(format!("the unknowns are {}", unknowns.join(", "))));
        }
        Ok(Self { label: problem.formula(&term), term })
    }
}

struct Values<'a> {
    problem: &'a Problem,
    order: usize,
    quantities: &'a [Quantity],
    points: &'a [Point],
}

impl Computation for Values<'_> {
    fn count(&self) -> usize {
        self.points.len() * self.quantities.len()
    }

    fn run<N: Number>(&self, wanted: &[usize], precision: Precision) -> Result<Vec<Result<N>>> {
        let functions = Expansion::<N>::new(self.problem, self.order, precision)?.functions(Part::Sum(self.order));
        let series = Approximant::new(self.problem, &functions, self.quantities.iter().map(|q| &q.term), precision)?;
        let width = self.quantities.len();
        Ok(wanted.par_iter().map(|k| series.value(&self.quantities[k % width].term, &self.points[k / width])).collect())
    }
}

/// Each quantity at each point, from u_0 + ... + u_order.
pub fn values(
    problem: &Problem,
    order: usize,
    quantities: &[Quantity],
    points: &[Point],
    digits: usize,
) -> Result<Table> {
    let numbers = certified(&Values { problem, order, quantities, points }, digits, 0)?;
    let labels = quantities.iter().map(|quantity| quantity.label.clone());
    let row = |(point, numbers): (&Point, &[_])| {
        std::iter::once(Cell::point(point, digits)).chain(numbers.iter().cloned().map(Cell::Number)).collect()
    };
    Ok(Table {
        columns: std::iter::once(Formula::name(problem.variable())).chain(labels).map(Cell::Formula).collect(),
        rows: points.iter().zip(numbers.chunks(quantities.len())).map(row).collect(),
        ..Table::default()
    })
}
