//! A report, as one HTML file or as a LaTeX document with its figures.

mod html;
mod latex;

use homotopia_figure::Figure;
use homotopia_method::Line;
use homotopia_notation::Notation;
use homotopia_notation::targets::Column;

use crate::Table;
use crate::derivation::equation;

/// The LaTeX of `lines`, with short ones side by side.
fn shared_lines(notation: &Notation, lines: &[Line]) -> Vec<String> {
    Column::Page.share_lines(&Vec::from_iter(lines.iter().map(|line| equation(notation, line))))
}

/// One part of a report. Every string is plain text, which each writer escapes.
#[derive(Clone, Debug)]
pub enum Block {
    /// The title of a section.
    Heading(String),
    /// The title of a part of one.
    Subheading(String),
    /// A paragraph.
    Paragraph(String),
    /// Text as it was typed.
    Verbatim(String),
    /// Numbered equations.
    Equations {
        /// The words that lead to them.
        lead: String,
        /// The equations.
        lines: Vec<Line>,
    },
    /// A table with its findings.
    Table(Table),
    /// A figure with its caption.
    Figure(Figure, String),
}

/// A title and what follows it.
#[derive(Clone, Debug)]
pub struct Document {
    /// The title.
    pub title: String,
    /// The parts.
    pub blocks: Vec<Block>,
}

impl Document {
    /// The figures in order.
    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.blocks.iter().filter_map(|block| if let Block::Figure(figure, _) = block { Some(figure) } else { None })
    }
}
