//! A printed series against the derived one.

use std::io::Read;

use homotopia_analysis::Printed;

use crate::model::read_source;
use crate::{Model, Result, Table, with_deep_stack};

/// The verdict on each printed term.
#[derive(Clone, Debug)]
pub struct Check {
    table: Table,
    differences: usize,
}

impl Check {
    /// One row for each term: its series, the term, the printed coefficient, the verdict and the right value.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The count of terms that are wrong, or missing without a gap.
    pub fn differences(&self) -> usize {
        self.differences
    }
}

impl Model {
    /// Checks series as a paper prints them, such as `S = 20 + 18 t hbar1 + ...`. Messages call the text `name`.
    ///
    /// With no `order`, the lowest that has the printed terms is taken. A free hbar that is not printed is taken as -1.
    pub fn check(&self, name: &str, printed: impl Read, order: Option<usize>) -> Result<Check> {
        let source = read_source(name, printed, self.limits)?;
        with_deep_stack(|| {
            let mut problem = self.problem(order.unwrap_or(0))?;
            let printed = Printed::parse(&source, problem.scope.spellings())?;
            let problem = self.with_default_hbar(problem, order.unwrap_or(0), |hbar| !printed.mentions(hbar))?;
            let checked = printed.check(&problem, order)?;
            Ok(Check { table: Table::new(checked.table, problem.notes()), differences: checked.differences })
        })
    }
}
