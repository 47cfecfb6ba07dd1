//! The result of any question.

use std::io::Write;

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::{
    Check, Compact, Derivation, Figure, Format, Iterates, Note, Number, Pieces, Report, Result, Root, Series,
    SolutionFormulas, Solved, Style, Table,
};

/// The answer to a [`Request`](crate::Request).
///
/// Formulas and figures can be huge, so they are [written](Self::write) on demand. All else is serialised: the `notes`,
/// and a table as its `columns`, `rows` and `findings`. A variant names any further keys.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "a variant holds the result of its name")]
#[allow(clippy::large_enum_variant, reason = "there are few at a time")]
pub enum Answer {
    Nothing,
    Derivation(Derivation),
    /// With `unknowns` and `order`.
    Series(Series, Style),
    Compact(Compact),
    Pieces(Pieces),
    /// With `solutions`, each as its parameter and its branch, and `critical_values`.
    Solved(Solved),
    SolutionFormulas(SolutionFormulas),
    Table(Table),
    HbarCurves(Table, Figure),
    Figure(Figure),
    Report(Report),
    /// With `differences`.
    Check(Check),
    /// With `root`.
    Iterates(Iterates),
    RootFormula(Root, Vec<Note>),
}

impl Answer {
    /// What was assumed, and what calls for care.
    pub fn notes(&self) -> &[Note] {
        match self {
            Self::Nothing => &[],
            Self::Derivation(derivation) => derivation.notes(),
            Self::Series(series, _) => series.notes(),
            Self::Compact(compact) => compact.notes(),
            Self::Pieces(pieces) => pieces.notes(),
            Self::Solved(solved) => solved.solutions().notes(),
            Self::SolutionFormulas(formulas) => formulas.notes(),
            Self::Table(table) | Self::HbarCurves(table, _) => table.notes(),
            Self::Figure(figure) => figure.notes(),
            Self::Report(report) => report.notes(),
            Self::Check(check) => check.table().notes(),
            Self::Iterates(iterates) => iterates.notes(),
            Self::RootFormula(_, notes) => notes,
        }
    }

    /// Its table, if it has one.
    pub fn table(&self) -> Option<Table> {
        match self {
            Self::Table(table) | Self::HbarCurves(table, _) => Some(table.clone()),
            Self::Solved(solved) => Some(solved.solutions().table()),
            Self::Check(check) => Some(check.table().clone()),
            Self::Iterates(iterates) => Some(iterates.table()),
            _ => None,
        }
    }

    /// Writes it in `format`, which for hbar-curves picks the figure or the table. For `stem`, see [`Report::write`].
    pub fn write(&self, out: &mut dyn Write, format: Format, stem: &str) -> Result<()> {
        match self {
            Self::Derivation(derivation) => derivation.write(out, format),
            Self::Series(series, style) => series.write(out, format, *style),
            Self::Compact(compact) => compact.write(out, format),
            Self::Pieces(pieces) => pieces.write(out, format),
            Self::SolutionFormulas(formulas) => formulas.write(out, format),
            Self::RootFormula(root, _) => root.write_formula(out, format),
            Self::HbarCurves(_, figure) if format.for_figures().is_ok() => figure.write(out, format),
            Self::Figure(figure) => figure.write(out, format),
            Self::Report(report) => report.write(out, format, stem),
            _ => self.table().map_or(Ok(()), |table| table.write(out, format)),
        }
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut parts = match self {
            Self::Series(series, _) => json!({ "unknowns": series.unknowns(), "order": series.order() }),
            Self::Solved(solved) => {
                let solutions = solved.solutions();
                let labels: Vec<_> = solutions.list().iter().map(|one| (one.parameter(), one.branch())).collect();
                let critical: Vec<_> = solutions.critical_values().iter().map(Number::to_string).collect();
                json!({ "solutions": labels, "critical_values": critical })
            }
            Self::Check(check) => json!({ "differences": check.differences() }),
            Self::Iterates(iterates) => json!({ "root": iterates.root().to_string() }),
            _ => json!({}),
        };
        parts["notes"] = json!(self.notes());
        if let Some(table) = self.table() {
            parts["columns"] = json!(table.columns());
            parts["rows"] = json!(table.rows());
            parts["findings"] = json!(table.findings());
        }
        parts.serialize(serializer)
    }
}
