//! Writes a table.

use std::io::{self, Write};

use crate::{Cell, Table};
use homotopia_notation::targets::Latex;
use homotopia_notation::{Notation, Target, escape_latex};
use serde_json::json;

use crate::definitions::write_definitions;
use crate::file::FormulaFormat;

/// A form that a table is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum TableFormat {
    Text,
    Csv,
    Latex,
    Json,
}

/// A LaTeX table starts again after this many rows, so that it breaks over pages without any package.
const LATEX_ROWS: usize = 35;

fn csv_field(cell: &Cell) -> String {
    let mut text = cell.to_string();
    // A spreadsheet would run such a text as a formula.
    if !matches!(cell, Cell::Number(_)) && text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        text.insert(0, '\'');
    }
    if text.contains([',', '"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn latex_row(row: &[Cell]) -> String {
    let notation = Notation::plain(&Latex::Paragraphs);
    let field = |cell: &Cell| match cell {
        Cell::Number(number) => format!("${}$", Latex::Paragraphs.decimal(number)),
        Cell::Formula(formula) => format!("${}$", notation.write(formula)),
        Cell::Text(text) => escape_latex(text),
    };
    row.iter().map(field).collect::<Vec<_>>().join(" & ") + " \\\\"
}

fn strings(row: &[Cell]) -> Vec<String> {
    row.iter().map(Cell::to_string).collect()
}

fn write_text(out: &mut dyn Write, table: &Table) -> io::Result<()> {
    let rows: Vec<Vec<String>> = std::iter::once(&table.columns).chain(&table.rows).map(|row| strings(row)).collect();
    let width = |k: usize| rows.iter().map(|row| row[k].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..table.columns.len()).map(width).collect();
    for row in &rows {
        let fields =
            row.iter().zip(&widths).map(|(text, width)| text.clone() + &" ".repeat(width - text.chars().count()));
        writeln!(out, "{}", fields.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    if !table.findings.is_empty() {
        writeln!(out, "\n{}", table.findings.join("\n"))?;
    }
    formulas(table).try_for_each(|formula| writeln!(out, "{formula}"))
}

fn formulas(table: &Table) -> impl Iterator<Item = String> {
    table.formulas.iter().map(|(left, right)| format!("{left} = {right}"))
}

/// With `fitted`, a wide table is scaled to the line, which needs `graphicx`.
pub(crate) fn write_latex_table(out: &mut dyn Write, table: &Table, fitted: bool) -> io::Result<()> {
    let (open, close) = if fitted {
        ("\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n", "}")
    } else {
        ("", "")
    };
    for rows in table.rows.chunks(LATEX_ROWS) {
        let columns = "l".repeat(table.columns.len());
        writeln!(out, "{open}\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\n\\hline", latex_row(&table.columns))?;
        rows.iter().try_for_each(|row| writeln!(out, "{}", latex_row(row)))?;
        writeln!(out, "\\hline\n\\end{{tabular}}{close}\n")?;
    }
    table.findings.iter().try_for_each(|finding| writeln!(out, "{}\\par", escape_latex(finding)))?;
    if table.formulas.is_empty() {
        Ok(())
    } else {
        write_definitions(out, &table.formulas, FormulaFormat::Target(&Latex::Paragraphs))
    }
}

/// Writes `table`. CSV has no place for its findings. A `fitted` LaTeX table is scaled to the line.
pub fn write_table(out: &mut dyn Write, table: &Table, format: TableFormat, fitted: bool) -> io::Result<()> {
    match format {
        TableFormat::Text => write_text(out, table),
        TableFormat::Csv => std::iter::once(&table.columns)
            .chain(&table.rows)
            .try_for_each(|row| writeln!(out, "{}", row.iter().map(csv_field).collect::<Vec<_>>().join(","))),
        TableFormat::Latex => write_latex_table(out, table, fitted),
        TableFormat::Json => {
            let (columns, rows) =
                (strings(&table.columns), table.rows.iter().map(|row| strings(row)).collect::<Vec<_>>());
            let document = json!({ "format": "homotopia-table", "version": 1, "columns": columns, "rows": rows, "findings": table.findings, "formulas": formulas(table).collect::<Vec<_>>() });
            writeln!(out, "{document:#}")
        }
    }
}
