//! Figures.

use std::io::Write;

use homotopia_analysis::{self as analysis, Approximation, Layer, Quantity, Shown};

use crate::{Error, Format, Model, Note, Query, Result, with_deep_stack};

/// What a plot shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plot {
    /// The series, with a numerical solution as markers.
    #[default]
    Solution,
    /// The series alone.
    Series,
    /// The residual of each equation, on a logarithmic scale.
    Residual,
    /// The distance from a numerical solution, on a logarithmic scale.
    Error,
}

/// Curves on labelled axes.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) content: homotopia_figure::Figure,
    pub(crate) notes: Vec<Note>,
}

impl Figure {
    /// What was assumed, and what calls for care.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Writes the figure as SVG, PNG or PDF.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> Result<()> {
        let help = "a residual that is exactly zero, or an error below the accuracy of the numerical solution, has no logarithm";
        Ok(out.write_all(&self.content.draw(format.for_figures()?).map_err(|cause| Error::new(cause, help))?)?)
    }
}

impl Model {
    /// A figure `over` an interval. Reads `orders`, and what [`Self::eval`] does but `at`.
    pub fn plot(&self, plot: Plot, query: &Query) -> Result<Figure> {
        with_deep_stack(|| {
            let (mut layers, mut notes) = (Vec::new(), Vec::new());
            for (varied, model) in self.variants(query)? {
                let problem = model.numeric_problem(query.the_highest_order())?;
                query.the_digits(&problem)?;
                let quantities = if plot == Plot::Residual {
                    Quantity::residuals(&problem)
                } else {
                    query.the_quantities(&problem)?
                };
                let mut approximations: Vec<_> =
                    query.the_orders(&problem, |_| Vec::new())?.into_iter().map(Approximation::Sum).collect();
                if approximations.is_empty() || query.multistage || query.pade.is_some() {
                    approximations.push(query.the_approximation(
                        &problem,
                        &quantities,
                        &[query.the_finite_interval(&problem)?.end],
                    )?);
                }
                notes.extend_from_slice(problem.notes());
                layers.push(Layer {
                    label: varied.map(|(name, value)| format!("{name} = {value}")),
                    problem,
                    approximations,
                    quantities,
                });
            }
            let shown = match plot {
                Plot::Solution | Plot::Series => Shown::Values(plot == Plot::Solution),
                Plot::Residual => Shown::Residual,
                Plot::Error => Shown::Error,
            };
            let (content, warnings) = analysis::plot(&layers, &query.the_finite_interval(&layers[0].problem)?, shown)?;
            Ok(Figure { content, notes: Note::list(notes.iter().chain(&warnings)) })
        })
    }
}
