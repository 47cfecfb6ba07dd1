//! Writes a list of definitions, each of which may use the earlier ones.

use std::collections::BTreeSet;
use std::io::{self, Write};

use homotopia_notation::{Dialect, Formula, Notation};
use serde_json::json;

use crate::file::{self, LATEX_FORMULA};

/// Writes each `left = right` in `dialect`, or as JSON without one. For code, each left side must be a name.
pub fn write_definitions(
    out: &mut dyn Write,
    definitions: &[(Formula, Formula)],
    dialect: Option<Dialect>,
) -> io::Result<()> {
    let Some(dialect) = dialect else {
        let list: Vec<_> = definitions
            .iter()
            .map(|(left, right)| json!({ "name": left.to_string(), "value": right.to_string() }))
            .collect();
        return writeln!(out, "{:#}", json!({ "format": "homotopia-definitions", "version": 1, "definitions": list }));
    };
    write_formulas(out, definitions, dialect).map(drop)
}

/// Definitions that include each of `unknowns`. A SymPy module ends with the dictionary `series`, as every other does.
pub(crate) fn write_defined_series(
    out: &mut dyn Write,
    definitions: &[(Formula, Formula)],
    unknowns: &[String],
    dialect: Dialect,
) -> io::Result<()> {
    let notation = write_formulas(out, definitions, dialect)?;
    if dialect != Dialect::Sympy {
        return Ok(());
    }
    let entries: Vec<String> = unknowns.iter().map(|name| format!("\"{name}\": {}", notation.name(name))).collect();
    writeln!(out, "\nseries = {{{}}}", entries.join(", "))
}

/// Gives the notation that was used, which knows the names that had to change.
fn write_formulas(out: &mut dyn Write, definitions: &[(Formula, Formula)], dialect: Dialect) -> io::Result<Notation> {
    let (mut defined, mut used) = (BTreeSet::new(), BTreeSet::new());
    for (left, right) in definitions {
        left.collect_names(&mut defined);
        right.collect_names(&mut used);
    }
    let notation = Notation::new(dialect, &(&defined | &used));
    file::begin(out, &notation, &(&used - &defined))?;
    if dialect == Dialect::Matlab && !used.is_subset(&defined) {
        let inputs: Vec<String> = used.difference(&defined).map(|name| notation.name(name)).collect();
        file::comment(out, dialect, &format!("A script: first give values to {}", inputs.join(", ")))?;
    }
    for (left, right) in definitions {
        let (left, right) = (notation.write(left), notation.write(right));
        match dialect {
            Dialect::Text => writeln!(out, "{left} = {right}"),
            Dialect::Latex => writeln!(out, "{LATEX_FORMULA}{left} = {right}$\\par"),
            Dialect::Maple => writeln!(out, "{left} := {right}:"),
            Dialect::Mathematica | Dialect::Matlab => writeln!(out, "{left} = {right};"),
            Dialect::Maxima => writeln!(out, "{left}: {right}$"),
            Dialect::Sympy => writeln!(out, "{left} = sp.S({right})"),
        }?;
    }
    file::end(out, dialect).map(|()| notation)
}
