//! Tables of numbers.

use std::io::Write;

use homotopia_export as export;

use crate::format::rendered;
use crate::{Format, Note, Result};

/// Rows of numbers under a header.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) content: export::Table,
    pub(crate) notes: Vec<Note>,
}

impl Table {
    /// The table that presents a typed `result`, with all its `notes`.
    pub(crate) fn new(result: impl Into<export::Table>, notes: &[Note]) -> Self {
        Self { content: result.into(), notes: notes.to_vec() }
    }

    /// The header.
    pub fn columns(&self) -> Vec<String> {
        self.content.columns.iter().map(ToString::to_string).collect()
    }

    /// The rows.
    pub fn rows(&self) -> Vec<Vec<String>> {
        self.content.rows.iter().map(|row| row.iter().map(ToString::to_string).collect()).collect()
    }

    /// The entry in a row, counted from 0, and a column.
    pub fn cell(&self, row: usize, column: &str) -> Option<String> {
        let column = self.columns().iter().position(|name| name == column)?;
        Some(self.content.rows.get(row)?[column].to_string())
    }

    /// The conclusions that follow the rows, in sentences. CSV has no place for them.
    pub fn findings(&self) -> &[String] {
        &self.content.findings
    }

    /// Writes the table as text, CSV, LaTeX or JSON.
    pub fn write(&self, out: &mut dyn Write, format: Format) -> Result<()> {
        let kind = format.for_tables()?;
        format.enclose(out, |out| export::write_table(out, &self.content, kind, format == Format::LatexDocument))
    }

    /// The same as a string.
    pub fn render(&self, format: Format) -> Result<String> {
        rendered(|out| self.write(out, format))
    }
}
