//! The values of the solutions of a model.

use homotopia_analysis as analysis;

use super::{Number, Values};
use crate::{Note, Table};

/// One solution for each value of a varied parameter, on each branch.
#[derive(Clone, Debug)]
pub struct Solutions {
    content: analysis::Solutions,
    pub(crate) notes: Vec<Note>,
}

/// One of the [`Solutions`].
#[derive(Clone, Debug)]
pub struct Solution {
    label: analysis::CaseLabel,
    values: Values,
}

impl Solutions {
    pub(crate) fn new(content: analysis::Solutions) -> Self {
        Self { notes: Note::list(&content.notes), content }
    }

    /// The solutions, branch by branch. There is at least one.
    pub fn list(&self) -> Vec<Solution> {
        let solution = |(label, values): &(analysis::CaseLabel, analysis::Values)| Solution {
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
        self.label.setting.as_ref().map(|(_, value)| value.estimate())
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
