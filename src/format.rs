//! The formats that results are written in.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::str::FromStr;

use homotopia_export::{FormulaFormat, TableFormat};
use homotopia_figure::Image;
use homotopia_notation::targets::{self, Column, Latex};

use crate::{Error, Result, on_deep_stack};

/// A format for formulas, tables, figures or reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text. Formulas are in the model language.
    #[default]
    Text,
    /// LaTeX, to be included in a document.
    Latex,
    /// LaTeX as a document of its own.
    LatexDocument,
    /// Formulas for Maple.
    Maple,
    /// Formulas for Mathematica.
    Mathematica,
    /// Formulas as a Python module for SymPy.
    Sympy,
    /// Formulas for MATLAB and Octave.
    Matlab,
    /// Formulas for Maxima.
    Maxima,
    /// JSON, with a format version.
    Json,
    /// A table as comma-separated values.
    Csv,
    /// A figure as SVG.
    Svg,
    /// A figure as PNG.
    Png,
    /// A figure as PDF.
    Pdf,
    /// A report as one HTML file.
    Html,
    /// Formulas for Julia.
    Julia,
    /// Formulas as numbered equations of amsmath, which fit a column of a two-column page.
    Align,
    /// The same, to fit a journal page of one column.
    AlignWide,
    /// The same, as a document of its own.
    AlignDocument,
}

/// Each format with its name and its file endings.
const FORMATS: &[(Format, &str, &[&str])] = &[
    (Format::Text, "text", &["txt"]),
    (Format::Latex, "latex", &["tex"]),
    (Format::LatexDocument, "latex-document", &[]),
    (Format::Align, "align", &[]),
    (Format::AlignWide, "align-wide", &[]),
    (Format::AlignDocument, "align-document", &[]),
    (Format::Maple, "maple", &["mpl", "maple"]),
    (Format::Mathematica, "mathematica", &["wl", "wls"]),
    (Format::Sympy, "sympy", &["py"]),
    (Format::Matlab, "matlab", &["m"]),
    (Format::Maxima, "maxima", &["mac"]),
    (Format::Julia, "julia", &["jl"]),
    (Format::Json, "json", &["json"]),
    (Format::Csv, "csv", &["csv"]),
    (Format::Svg, "svg", &["svg"]),
    (Format::Png, "png", &["png"]),
    (Format::Pdf, "pdf", &["pdf"]),
    (Format::Html, "html", &["html", "htm"]),
];

fn names(test: impl Fn(Format) -> bool) -> String {
    FORMATS.iter().filter(|(format, ..)| test(*format)).map(|(_, name, _)| *name).collect::<Vec<_>>().join(", ")
}

impl Format {
    /// The format that the ending of a file name stands for.
    pub fn of_path(path: &Path) -> Option<Self> {
        let ending = path.extension()?.to_str()?.to_lowercase();
        FORMATS.iter().find(|(.., endings)| endings.contains(&ending.as_str())).map(|(format, ..)| *format)
    }

    /// Whether it is one of the kinds of LaTeX.
    pub fn is_latex(self) -> bool {
        matches!(self, Self::Latex | Self::LatexDocument | Self::Align | Self::AlignWide | Self::AlignDocument)
    }

    fn as_formula_format(self) -> Option<FormulaFormat> {
        Some(FormulaFormat::Target(match self {
            Self::Text => &targets::Text,
            Self::Latex | Self::LatexDocument => &Latex::Paragraphs,
            Self::Align => &Latex::Aligned(Column::Narrow),
            Self::AlignWide => &Latex::Aligned(Column::Wide),
            Self::AlignDocument => &Latex::Aligned(Column::Page),
            Self::Maple => &targets::Maple,
            Self::Mathematica => &targets::Mathematica,
            Self::Sympy => &targets::Sympy,
            Self::Matlab => &targets::Matlab,
            Self::Maxima => &targets::Maxima,
            Self::Julia => &targets::Julia,
            Self::Json => return Some(FormulaFormat::Json),
            Self::Csv | Self::Svg | Self::Png | Self::Pdf | Self::Html => return None,
        }))
    }

    /// What `convert` makes of this format, or an error that lists the formats which it takes.
    pub(crate) fn require<T>(self, what: &str, convert: impl Fn(Self) -> Option<T>) -> Result<T> {
        let refused = || {
            Error::new(
                format!("{what} cannot be written as {self}"),
                format!("use one of {}", names(|f| convert(f).is_some())),
            )
        };
        convert(self).ok_or_else(refused)
    }

    /// Calls `write`, between the start and the end of a document if this format is one.
    pub(crate) fn enclose(
        self,
        out: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let write = |out: &mut dyn Write| on_deep_stack(|| write(out));
        let document = match self {
            Self::LatexDocument => Latex::Paragraphs.document(),
            Self::AlignDocument => Latex::Aligned(Column::Page).document(),
            _ => return Ok(write(out)?),
        };
        write!(out, "{}", document.open)?;
        write(out)?;
        Ok(write!(out, "{}", document.close)?)
    }

    pub(crate) fn for_formulas(self) -> Result<FormulaFormat> {
        self.require("formulas", Self::as_formula_format)
    }

    pub(crate) fn for_figures(self) -> Result<Image> {
        self.require("a figure", |format| match format {
            Self::Svg => Some(Image::Svg),
            Self::Png => Some(Image::Png),
            Self::Pdf => Some(Image::Pdf),
            _ => None,
        })
    }

    pub(crate) fn for_tables(self) -> Result<TableFormat> {
        self.require("a table", |format| match format {
            Self::Text => Some(TableFormat::Text),
            Self::Csv => Some(TableFormat::Csv),
            Self::Latex | Self::LatexDocument => Some(TableFormat::Latex),
            Self::Json => Some(TableFormat::Json),
            _ => None,
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&names(|format| format == *self))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = FORMATS.iter().find(|(_, own, _)| own.eq_ignore_ascii_case(name)).map(|(format, ..)| *format);
        found.ok_or_else(|| {
            Error::new(format!("there is no format `{name}`"), format!("the formats are {}", names(|_| true)))
        })
    }
}

/// What `write` writes, as a string.
pub(crate) fn rendered(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
