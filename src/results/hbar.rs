//! The series as a function of hbar.

use homotopia_analysis as analysis;

use super::Number;
use crate::{Figure, Note, Table};

/// The values of hbar at which a series can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The least.
    pub low: f64,
    /// The greatest.
    pub high: f64,
    /// The one of least residual.
    pub best: f64,
}

/// One number against hbar, for several orders.
#[derive(Clone, Debug)]
pub struct HbarCurves {
    pub(crate) content: analysis::HbarCurves,
    pub(crate) notes: Vec<Note>,
}

impl HbarCurves {
    /// The orders, ascending.
    pub fn orders(&self) -> &[usize] {
        &self.content.orders
    }

    /// The values of hbar.
    pub fn hbars(&self) -> Vec<f64> {
        self.content.hbars.iter().map(homotopia_algebra::Scalar::estimate).collect()
    }

    /// The number at each of them, for one of the orders.
    pub fn at_order(&self, order: usize) -> Option<Vec<Number>> {
        let column = self.orders().iter().position(|&own| own == order)?;
        Some(Number::list(self.content.rows.iter().map(|row| &row[column])))
    }

    /// The valid region of the highest order, if it has one.
    pub fn region(&self) -> Option<Region> {
        self.content.validity.region().map(|analysis::Region { low, high, best }| Region { low, high, best })
    }

    /// The values of hbar at which the curves of two of the orders cross, ascending.
    pub fn crossings(&self, a: usize, b: usize) -> Option<Vec<Number>> {
        let pair = self.content.crossings.iter().find(|pair| pair.orders == (a.min(b), a.max(b)))?;
        Some(Number::list(&pair.hbars))
    }

    /// A row for each hbar, with the region and the crossings as findings.
    pub fn table(&self) -> Table {
        Table::new(&self.content, &self.notes)
    }

    /// The curves, with the region shaded.
    pub fn figure(&self) -> Figure {
        Figure { content: homotopia_export::draw_hbar_curves(&self.content), notes: self.notes.clone() }
    }
}

/// A local minimum of the squared residual.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minimum {
    /// The value of each free hbar.
    pub hbars: Vec<Number>,
    /// The squared residual there.
    pub residual: Number,
}

/// The local minima of the squared residual.
#[derive(Clone, Debug)]
pub struct Minima {
    pub(crate) content: analysis::Minima,
    pub(crate) notes: Vec<Note>,
}

impl Minima {
    /// The name of each free hbar.
    pub fn names(&self) -> &[String] {
        &self.content.names
    }

    /// The minima, best first. There is at least one.
    pub fn list(&self) -> Vec<Minimum> {
        let public = |analysis::Minimum { hbars, residual }: &analysis::Minimum| Minimum {
            hbars: Number::list(hbars),
            residual: Number(residual.clone()),
        };
        self.content.list.iter().map(public).collect()
    }

    /// Whether they are surely all. If not, they come from a scan.
    pub fn is_complete(&self) -> bool {
        self.content.is_complete
    }

    /// A row for each minimum.
    pub fn table(&self) -> Table {
        Table::new(&self.content, &self.notes)
    }
}
