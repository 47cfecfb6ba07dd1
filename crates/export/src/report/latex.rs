//! A report as a LaTeX document that needs only `amsmath`, `graphicx` and `geometry`.

use std::io::{self, Write};

use homotopia_notation::targets::{Column, Latex};
use homotopia_notation::{Notation, escape_latex};

use super::{Block, Document, shared_lines};
use crate::table::write_latex_table;

impl Document {
    /// Writes the report as LaTeX. `figure_file` gives the name of the PDF of each figure, counted from 0.
    pub fn write_latex(&self, out: &mut dyn Write, figure_file: impl Fn(usize) -> String) -> io::Result<()> {
        const LATEX: Latex = Latex::Aligned(Column::Page);
        let (notation, document) = (Notation::plain(&LATEX), LATEX.document());
        writeln!(out, "{}\\allowdisplaybreaks", document.open)?;
        writeln!(out, "{{\\LARGE\\bfseries\\raggedright {}\\par}}", escape_latex(&self.title))?;
        let mut figures = 0;
        for block in &self.blocks {
            match block {
                Block::Heading(text) => writeln!(out, "\n\\section{{{}}}", escape_latex(text)),
                Block::Subheading(text) => writeln!(out, "\n\\subsection*{{{}}}", escape_latex(text)),
                Block::Paragraph(text) => writeln!(out, "{}\\par", escape_latex(text)),
                Block::Verbatim(text) => {
                    writeln!(out, "\\begin{{flushleft}}\\ttfamily\\small\\parskip=0pt")?;
                    // The text may have no blanks to break at.
                    let breakable = |line: &str| {
                        line.chars()
                            .map(|c| escape_latex(&c.to_string()))
                            .collect::<Vec<_>>()
                            .chunks(20)
                            .map(<[_]>::concat)
                            .collect::<Vec<_>>()
                            .join("\\penalty100{}%\n{}")
                    };
                    text.lines().try_for_each(|line| writeln!(out, "\\strut{{}}{}\\par", breakable(line)))?;
                    writeln!(out, "\\end{{flushleft}}")
                }
                Block::Table(table) => write_latex_table(out, table, true),
                Block::Equations { lead, lines } => {
                    write!(out, "{}\n{}", escape_latex(lead), Column::Page.align(&shared_lines(&notation, lines)))
                }
                Block::Figure(_, caption) => {
                    figures += 1;
                    let (file, caption) = (figure_file(figures - 1), escape_latex(caption));
                    writeln!(
                        out,
                        "\\begin{{center}}\n\\includegraphics[width=0.75\\linewidth]{{{file}}}\\\\*\nFigure {figures}: {caption}\n\\end{{center}}"
                    )
                }
            }?;
        }
        write!(out, "{}", document.close)
    }
}
