//! Writes a list of definitions, each of which may use the earlier ones.

use std::collections::BTreeSet;
use std::io::{self, Write};

use homotopia_notation::{DefinitionsFile, Formula, Notation, Target};
use serde_json::json;

use crate::file::FormulaFormat;

/// Writes each `left = right`. For code, each left side must be a name.
pub fn write_definitions(
    out: &mut dyn Write,
    definitions: &[(Formula, Formula)],
    format: FormulaFormat,
) -> io::Result<()> {
    match format {
        FormulaFormat::Target(target) => write_defined_series(out, definitions, &[], target),
        FormulaFormat::Json => {
            let item =
                |(left, right): &(Formula, Formula)| json!({ "name": left.to_string(), "value": right.to_string() });
            let list: Vec<_> = definitions.iter().map(item).collect();
            writeln!(out, "{:#}", json!({ "format": "homotopia-definitions", "version": 1, "definitions": list }))
        }
    }
}

/// Writes definitions, among which are those of the series of `unknowns`.
pub(crate) fn write_defined_series(
    out: &mut dyn Write,
    definitions: &[(Formula, Formula)],
    unknowns: &[String],
    target: &'static dyn Target,
) -> io::Result<()> {
    let (mut defined, mut used) = (BTreeSet::new(), BTreeSet::new());
    for (left, right) in definitions {
        left.collect_names(&mut defined);
        right.collect_names(&mut used);
    }
    let (notation, inputs) = (Notation::new(target, &(&defined | &used)), &used - &defined);
    let file = notation.file(&inputs);
    let list = target.definitions(&DefinitionsFile {
        inputs: notation.names(&inputs),
        defined: notation.names(&defined),
        unknowns: notation.names(unknowns),
    });
    write!(out, "{}{}", file.open, list.open)?;
    crate::file::equations(out, target, definitions.iter(), |out, (left, right)| {
        writeln!(out, "{}", target.definition(&notation.write(left), &notation.write(right)))
    })?;
    write!(out, "{}{}", list.close, file.close)
}
