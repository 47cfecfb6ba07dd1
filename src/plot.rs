//! The kinds of figure of a series.

use serde::{Deserialize, Serialize};

use homotopia_question::Shown;

/// What a plot shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Plot {
    /// The series, with a numerical solution as markers.
    #[default]
    #[serde(rename = "both")]
    Solution,
    /// The series alone.
    Series,
    /// The residual of each equation, on a logarithmic scale.
    Residual,
    /// The distance from a numerical solution, on a logarithmic scale.
    Error,
}

impl Plot {
    pub(crate) fn shown(self) -> Shown {
        match self {
            Self::Solution => Shown::Solution,
            Self::Series => Shown::Series,
            Self::Residual => Shown::Residual,
            Self::Error => Shown::Error,
        }
    }
}
