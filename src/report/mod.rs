//! The whole of a paper's computation in one document.

mod accuracy;
mod method;
mod writer;

use std::io::Write;

use homotopia_analysis::curve_precision;
use homotopia_export::Document;
use homotopia_figure::Image;

use crate::query::reads;
use crate::reading::Reading;
use crate::{Error, Format, Note, Problem, Query, Result, with_deep_stack};
use writer::Writer;

/// The result, and then the model, its deformation equations and first terms, the choice of hbar, and the error.
#[derive(Clone, Debug)]
pub struct Report {
    document: Document,
    pub(crate) notes: Vec<Note>,
}

/// A file name that LaTeX takes as it is.
fn figure_file(stem: &str, k: usize) -> String {
    format!("{}-figure-{}.pdf", stem.replace(|c: char| !c.is_ascii_alphanumeric(), "-"), k + 1)
}

impl Report {
    /// Writes one HTML file that works offline, or a LaTeX document that includes the files of [`Self::figures`].
    pub fn write(&self, out: &mut dyn Write, format: Format, stem: &str) -> Result<()> {
        format.require("a report", |format| (format == Format::Html || format.is_latex()).then_some(()))?;
        with_deep_stack(|| match format {
            Format::Html => Ok(self.document.write_html(out)?),
            _ => Ok(self.document.write_latex(out, |k| figure_file(stem, k))?),
        })
    }

    /// The name and the bytes of each PDF that belongs beside the LaTeX document. The names start from `stem`.
    pub fn figures(&self, stem: &str) -> Result<Vec<(String, Vec<u8>)>> {
        let drawn =
            self.document.figures().enumerate().map(|(k, figure)| Ok((figure_file(stem, k), figure.draw(Image::Pdf)?)));
        drawn.collect::<std::result::Result<_, String>>().map_err(|cause| Error::new(cause, "write the report as HTML"))
    }
}

impl Problem {
    /// A report on the series `over` an interval. A free hbar gets its optimal value.
    ///
    /// Reads also `order`, `digits`, `tolerance` for the comparison, and for the hbar-curve `of`, `orders`, `range` and
    /// `points`.
    pub fn report(&self, query: &Query) -> Result<Report> {
        query.refuse_all_but(reads::REPORT)?;
        self.work(|| self.placed(query, None)?.report_at_places(query))
    }

    fn report_at_places(&self, query: &Query) -> Result<Report> {
        self.posed.require_numbers()?;
        // A fault in the query is an error, and not a part that is left out.
        let reading = Reading { query, posed: &self.posed, default_order: self.order };
        reading.shown_interval()?.finite_end()?;
        reading.digits()?;
        reading.quantities()?;
        let order = reading.order();
        self.posed.reserve(curve_precision(order));

        let source = self.posed.recipe().model().source();
        let mut writer =
            Writer { query, order, wording: self.wording, result: Vec::new(), blocks: Vec::new(), notes: self.notes() };
        writer.model(&source.text);
        writer.deformation_equations(&self.posed);
        writer.first_terms(&self.posed)?;
        let tuned = Self { posed: writer.choice_of_hbar(self)?.numeric()?, ..self.clone() };
        writer.result(&tuned);
        writer.residual(&tuned);
        match self.posed.problem().system.is_partial() {
            true => writer.field(&tuned)?,
            false => writer.comparison(&tuned),
        }

        let path = source.name.to_string();
        let name = std::path::Path::new(&path).file_name().map_or(path.as_str().into(), |name| name.to_string_lossy());
        let document =
            Document { title: format!("Homotopy analysis of {name}"), blocks: [writer.result, writer.blocks].concat() };
        Ok(Report { document, notes: writer.notes })
    }
}
