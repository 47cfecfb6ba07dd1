//! Writes a piecewise series.

use std::io::{self, Write};

use homotopia_algebra::Scalar;
use homotopia_analysis::Stages;
use homotopia_notation::Formula;
use homotopia_question::as_given;
use serde_json::{Map, Value, json};

use crate::definitions::write_defined_series;
use crate::file::{self, FormulaFormat};

/// The end of a stage for a person: as a decimal if it is exactly that, and no integer.
fn as_decimal(end: &Scalar) -> Formula {
    match as_given(end, 1) {
        Formula::Decimal(decimal)
            if end.as_rational() == Some(&decimal.to_rational()) && end.as_integer().is_none() =>
        {
            Formula::Decimal(decimal)
        }
        _ => end.formula(),
    }
}

/// Writes each unknown as a piecewise function, or in JSON the list of stages.
pub fn write_pieces(
    out: &mut dyn Write,
    stages: &Stages,
    variable: &str,
    unknowns: &[String],
    digits: usize,
    format: FormulaFormat,
) -> io::Result<()> {
    let formulas = stages.formulas(variable, digits, as_decimal);
    let FormulaFormat::Target(target) = format else {
        let piece = |(from, to, series): &(Formula, Formula, Vec<Formula>)| {
            let series: Map<String, Value> =
                unknowns.iter().cloned().zip(series.iter().map(|formula| formula.to_string().into())).collect();
            json!({ "from": from.to_string(), "to": to.to_string(), "series": series })
        };
        let pieces: Vec<Value> = formulas.iter().map(piece).collect();
        return writeln!(
            out,
            "{:#}",
            json!({ "format": "homotopia-pieces", "version": 1, "variable": variable, "pieces": pieces })
        );
    };
    let title = format!("Piecewise series from {variable} = {}: {}", formulas[0].0, stages.summary());
    file::comments(out, target, &[title])?;
    write!(out, "{}{}", target.precision(digits), target.working_precision(file::working_digits(Some(digits), 0)))?;
    // A decimal would be a machine float in code, and would cap every value at its digits.
    let formulas = if target.is_code() { stages.formulas(variable, digits, Scalar::formula) } else { formulas };
    let definition = |(k, name): (usize, &String)| {
        let pieces = formulas.iter().map(|(_, end, series)| (end.clone(), series[k].clone())).collect();
        (Formula::name(name), Formula::Piecewise { variable: variable.to_owned(), pieces })
    };
    write_defined_series(out, &unknowns.iter().enumerate().map(definition).collect::<Vec<_>>(), unknowns, target)
}
