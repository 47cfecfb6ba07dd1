//! A series in stages.

use std::io::Write;

use homotopia_analysis as analysis;

use crate::{Format, Note, Result};

/// A piecewise series.
#[derive(Clone, Debug)]
pub struct Pieces {
    pub(crate) stages: analysis::Stages,
    pub(crate) digits: usize,
    pub(crate) variable: String,
    pub(crate) unknowns: Vec<String>,
    pub(crate) notes: Vec<Note>,
}

impl Pieces {
    /// Writes each unknown as a piecewise function, in a format for formulas.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> Result<()> {
        let form = format.for_formulas()?;
        format.enclose(out, |out| {
            homotopia_export::write_pieces(out, &self.stages, &self.variable, &self.unknowns, self.digits, form)
        })
    }
}
