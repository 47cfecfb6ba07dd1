//! A result of the library, which is kept to be written and asked about.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use homotopia::{
    Check, Compact, Derivation, Figure, Format, Iterates, Note, Pieces, Report, Root, Series, SolutionFormulas, Solved,
    Style, Table,
};
use pyo3::prelude::*;

use crate::failure::{Refusal, Result, worded};
use crate::request::Choices;

#[allow(clippy::large_enum_variant)] // each stands alone on the heap
pub enum Content {
    Nothing,
    Examples,
    Derivation(Derivation),
    Series(Series, Style),
    Compact(Compact),
    Pieces(Pieces),
    Formulas(SolutionFormulas),
    RootFormula(Root),
    Iterates(Iterates),
    Solved(Solved),
    Table(Table),
    Check(Check),
    Curves(Table, Figure),
    Figure(Figure),
    Report(Report),
}

/// The fields of `_request.Summary`: what Python keeps of a result.
#[derive(Default, IntoPyObject)]
struct Summary {
    notes: Vec<(bool, String)>,
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
    findings: Vec<String>,
    /// The unknowns of a series, the critical values of solutions, or a root.
    items: Vec<String>,
    /// The order of a series, or the count of terms that a check finds wrong.
    number: usize,
    /// The value of the varied parameter, and the branch, of each solution.
    solutions: Vec<(Option<f64>, usize)>,
}

impl Summary {
    fn of_notes(notes: &[Note]) -> Self {
        Self { notes: worded(notes), ..Self::default() }
    }

    fn of_table(table: &Table) -> Self {
        Self {
            columns: table.columns(),
            rows: table.rows(),
            findings: table.findings().to_vec(),
            ..Self::of_notes(table.notes())
        }
    }
}

/// Bytes that refuse to grow past a length.
struct Bounded {
    bytes: Vec<u8>,
    most: usize,
}

impl Write for Bounded {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + more.len() > self.most {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Content {
    fn write(&self, out: &mut dyn Write, format: Format, stem: &str) -> homotopia::Result<()> {
        match self {
            Self::Nothing | Self::Examples => Ok(()),
            Self::Derivation(derivation) => derivation.write(out, format),
            Self::Series(series, style) => series.write(out, format, *style),
            Self::Compact(compact) => compact.write(out, format),
            Self::Pieces(pieces) => pieces.write(out, format),
            Self::Formulas(formulas) => formulas.write(out, format),
            Self::RootFormula(root) => root.write_formula(out, format),
            Self::Iterates(iterates) => iterates.table().write(out, format),
            Self::Solved(solved) => solved.solutions().table().write(out, format),
            Self::Check(check) => check.table().write(out, format),
            Self::Curves(_, figure) if matches!(format, Format::Svg | Format::Png | Format::Pdf) => {
                figure.write(out, format)
            }
            Self::Table(table) | Self::Curves(table, _) => table.write(out, format),
            Self::Figure(figure) => figure.write(out, format),
            Self::Report(report) => report.write(out, format, stem),
        }
    }

    fn summary(&self) -> Summary {
        match self {
            Self::Nothing | Self::RootFormula(_) => Summary::default(),
            Self::Examples => {
                let rows = homotopia::examples().map(|(name, text)| vec![name.to_owned(), text.to_owned()]).collect();
                Summary { rows, ..Summary::default() }
            }
            Self::Derivation(derivation) => Summary::of_notes(derivation.notes()),
            Self::Series(series, _) => Summary {
                items: series.unknowns().to_vec(),
                number: series.order(),
                ..Summary::of_notes(series.notes())
            },
            Self::Compact(compact) => Summary::of_notes(compact.notes()),
            Self::Pieces(pieces) => Summary::of_notes(pieces.notes()),
            Self::Formulas(formulas) => Summary::of_notes(formulas.notes()),
            Self::Iterates(iterates) => {
                Summary { items: vec![iterates.root().to_string()], ..Summary::of_table(&iterates.table()) }
            }
            Self::Solved(solved) => {
                let solutions = solved.solutions();
                Summary {
                    items: solutions.critical_values().iter().map(ToString::to_string).collect(),
                    solutions: solutions.list().iter().map(|one| (one.parameter(), one.branch())).collect(),
                    ..Summary::of_table(&solutions.table())
                }
            }
            Self::Check(check) => Summary { number: check.differences(), ..Summary::of_table(check.table()) },
            Self::Table(table) | Self::Curves(table, _) => Summary::of_table(table),
            Self::Figure(figure) => Summary::of_notes(figure.notes()),
            Self::Report(report) => Summary::of_notes(report.notes()),
        }
    }
}

/// The answer to one question.
#[pyclass(frozen)]
pub struct Answer(Mutex<Content>);

impl Answer {
    pub fn new(content: Content) -> Self {
        Self(Mutex::new(content))
    }

    fn content(&self) -> MutexGuard<'_, Content> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_not(what: &str) -> Refusal {
    Refusal::new(format!("this result is not {what}"))
}

#[pymethods]
impl Answer {
    fn summary(&self) -> Summary {
        self.content().summary()
    }

    /// The result in `format`, or nothing if that has more than `most` bytes. A report names its figures after `stem`.
    fn write(&self, python: Python<'_>, format: &str, stem: &str, most: Option<usize>) -> Result<Option<Vec<u8>>> {
        let mut out = Bounded { bytes: Vec::new(), most: most.unwrap_or(usize::MAX) };
        match python.detach(|| self.content().write(&mut out, format.parse()?, stem)) {
            Ok(()) => Ok(Some(out.bytes)),
            Err(error) if error.io_kind() == Some(io::ErrorKind::FileTooLarge) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    /// The name of the format that the ending of `path` stands for.
    fn format_of(&self, path: std::path::PathBuf) -> Option<String> {
        Format::of_path(&path).map(|format| format.to_string())
    }

    /// The files that belong beside a report in LaTeX.
    fn figures(&self, stem: &str) -> Result<Vec<(String, Vec<u8>)>> {
        let Content::Report(report) = &*self.content() else { return Err(is_not("a report")) };
        Ok(report.figures(stem)?)
    }

    fn coefficient(&self, unknown: &str, basis: &str) -> Result<String> {
        let Content::Series(series, _) = &*self.content() else { return Err(is_not("a series")) };
        Ok(series.coefficient(unknown, basis)?)
    }

    /// Further values of the solution at place `index`.
    fn values(&self, python: Python<'_>, index: usize, choices: Choices) -> Result<Summary> {
        python.detach(|| {
            let Content::Solved(solved) = &mut *self.content() else { return Err(is_not("a solution")) };
            Ok(Summary::of_table(&solved.values(index, &choices.query())?.table()))
        })
    }
}
