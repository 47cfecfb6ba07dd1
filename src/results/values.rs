//! Values of a series, and its squared residuals.

use homotopia_analysis::{self as analysis};
use homotopia_question::abscissa;

use super::Number;
use crate::{Note, Table};

/// Quantities at points, correctly rounded.
#[derive(Clone, Debug)]
pub struct Values {
    pub(crate) content: homotopia_question::Values,
    pub(crate) notes: Vec<Note>,
}

impl Values {
    /// The quantities, as the table heads them.
    pub fn quantities(&self) -> Vec<String> {
        self.content.labels.iter().map(ToString::to_string).collect()
    }

    /// The points. There are none if each quantity is one number.
    pub fn points(&self) -> Vec<f64> {
        self.content.points.iter().flatten().map(abscissa).collect()
    }

    /// For a PDE, the value in each row of a space variable that runs.
    pub fn coordinate(&self, name: &str) -> Option<Vec<f64>> {
        let (_, column) = self.content.coordinates.iter().find(|(own, _)| own == name)?;
        Some(column.iter().map(homotopia_algebra::Scalar::estimate).collect())
    }

    /// The value of `quantity` at each point, or its one value.
    pub fn of(&self, quantity: &str) -> Option<Vec<Number>> {
        let column = self.quantities().iter().position(|name| name == quantity)?;
        Some(Number::list(self.content.rows.iter().map(|row| &row[column])))
    }

    /// A row for each point.
    pub fn table(&self) -> Table {
        Table::new(&self.content, &self.notes)
    }
}

/// The integral of each equation's squared residual, at several orders.
#[derive(Clone, Debug)]
pub struct Residuals {
    pub(crate) content: analysis::Residuals,
    pub(crate) notes: Vec<Note>,
}

impl Residuals {
    /// The orders, ascending.
    pub fn orders(&self) -> &[usize] {
        &self.content.orders
    }

    /// For each order, the integral for the equation of `unknown`.
    pub fn of(&self, unknown: &str) -> Option<Vec<Number>> {
        let column = self.content.unknowns.iter().position(|name| name == unknown)?;
        Some(Number::list(self.content.rows.iter().map(|row| &row[column])))
    }

    /// For each order, the sum over the equations.
    pub fn total(&self) -> Vec<Number> {
        Number::list(self.content.rows.iter().filter_map(|row| row.last()))
    }

    /// A row for each order.
    pub fn table(&self) -> Table {
        Table::new(&self.content, &self.notes)
    }
}
