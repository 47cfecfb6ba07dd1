//! Figures.

use std::io::Write;

use homotopia_analysis::{self as analysis, Against, Layer};

use crate::reading::Reading;
use crate::view::View;
use crate::{DEFAULT_ORDER, Error, Format, Note, Plot, Query, Result};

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
            let (against, draw): (_, fn(&homotopia_question::Plot) -> _) = match query.against {
                Some(_) => (Against::LastQuantity, homotopia_export::draw_portrait),
                None => (Against::Variable, homotopia_export::draw_plot),
            };
            let sampled = analysis::plot(layers, &interval, plot.shown(), against)?;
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
