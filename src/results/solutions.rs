//! The values of the solutions of a model.

use super::{Number, Values};
use crate::{Note, Table};

/// One solution for each value of a varied parameter, on each branch.
#[derive(Clone, Debug)]
pub struct Solutions {
    content: homotopia_solution::Solutions,
    pub(crate) notes: Vec<Note>,
}

/// One of the [`Solutions`].
#[derive(Clone, Debug)]
pub struct Solution {
    label: homotopia_solution::CaseLabel,
    values: Values,
}

impl Solutions {
    pub(crate) fn new(content: homotopia_solution::Solutions) -> Self {
        Self { notes: Note::list(&content.notes), content }
    }

    /// The solutions, branch by branch. There is at least one.
    pub fn list(&self) -> Vec<Solution> {
        let solution = |(label, values): &(homotopia_solution::CaseLabel, homotopia_question::Values)| Solution {
            label: label.clone(),
            values: Values { content: values.clone(), notes: Note::list(&values.notes) },
        };
        self.content.list.iter().map(solution).collect()
    }

    /// The values of the varied parameter at which a branch turns back.
    pub fn critical_values(&self) -> Vec<Number> {
        Number::list(&self.content.folds)
    }

    /// A row for each solution and point, with the critical values as findings.
    pub fn table(&self) -> Table {
        Table::new(&self.content, &self.notes)
    }
}

impl Solution {
    /// The value of the parameter, if one is varied.
    pub fn parameter(&self) -> Option<f64> {
        self.label.setting.as_ref().map(|slot| slot.value.estimate())
    }

    /// The number of its branch, from 1.
    pub fn branch(&self) -> usize {
        self.label.branch.unwrap_or(1)
    }

    /// Its values.
    pub fn values(&self) -> &Values {
        &self.values
    }
}
