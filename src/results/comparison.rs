//! A series beside a numerical solution.

use homotopia_analysis as analysis;

use super::Values;
use crate::{Note, Table};

/// How far along an interval a series is within a tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reach {
    /// Not even at its start.
    Nowhere,
    /// From its start to this point.
    UpTo(f64),
    /// On all of it.
    Everywhere,
}

/// A series and a numerical solution at some points, and their distance on an interval.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub(crate) content: analysis::Comparison,
    pub(crate) notes: Vec<Note>,
}

impl Comparison {
    fn column(&self, quantity: &str) -> Option<usize> {
        self.content.series.labels.iter().position(|label| label.to_string() == quantity)
    }

    /// The series at the points.
    pub fn series(&self) -> Values {
        Values { content: self.content.series.clone(), notes: self.notes.clone() }
    }

    /// The numerical value of `quantity` at each point.
    pub fn numerical(&self, quantity: &str) -> Option<Vec<f64>> {
        self.column(quantity).map(|j| self.content.numerical.iter().map(|row| row[j].value).collect())
    }

    /// An estimate of the largest error of those values.
    pub fn accuracy(&self, quantity: &str) -> Option<f64> {
        self.column(quantity).map(|j| self.content.accuracy[j])
    }

    /// The largest distance between the two on the interval. Below the accuracy it is only noise.
    pub fn largest_error(&self, quantity: &str) -> Option<f64> {
        self.column(quantity).map(|j| self.content.largest_errors[j].value)
    }

    /// How far the series is within the tolerance.
    pub fn reach(&self) -> Reach {
        match self.content.reach {
            analysis::Reach::Nowhere => Reach::Nowhere,
            analysis::Reach::UpTo(end) => Reach::UpTo(end),
            analysis::Reach::Everywhere => Reach::Everywhere,
        }
    }

    /// A row for each point, with the errors on the interval as findings.
    pub fn table(&self) -> Table {
        Table::new(&self.content, &self.notes)
    }
}
