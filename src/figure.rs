//! Figures.

use std::io::Write;

use homotopia_analysis::{self as analysis, Against, Layer, Shown};
use serde::{Deserialize, Serialize};

use crate::partial::View;
use crate::reading::Reading;
use crate::{DEFAULT_ORDER, Error, Format, Note, Query, Result};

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

/// Curves or a colour map, on labelled axes.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) content: homotopia_figure::Figure,
    pub(crate) notes: Vec<Note>,
}

impl Figure {
    /// The figure of `layers`, of which there is at least one, over the interval of `query`.
    pub(crate) fn of_layers(plot: Plot, layers: &[Layer], query: &Query) -> Result<Self> {
        let (content, notes) = if query.space.is_empty() {
            let interval = Reading { query, posed: &layers[0].posed, default_order: DEFAULT_ORDER }.shown_interval()?;
            let (against, draw): (_, fn(&analysis::Plot) -> _) = match query.against {
                Some(_) => (Against::LastQuantity, homotopia_export::draw_portrait),
                None => (Against::Variable, homotopia_export::draw_plot),
            };
            let sampled = analysis::Plot::new(layers, &interval, plot.shown(), against)?;
            (draw(&sampled), sampled.notes)
        } else {
            View::of(query, &layers[layers.len() - 1].posed)?.draw(plot.shown(), layers, query)?
        };
        let of_problems = layers.iter().flat_map(|layer| layer.posed.problem().notes());
        Ok(Self { content, notes: Note::list(of_problems.chain(&notes)) })
    }

    /// Writes the figure as SVG, PNG or PDF.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> Result<()> {
        let help = "a residual that is exactly zero, or an error below the accuracy of the numerical solution, has no logarithm";
        Ok(out.write_all(&self.content.draw(format.for_figures()?).map_err(|cause| Error::new(cause, help))?)?)
    }
}
