//! Writes solutions as formulas.

use std::io::{self, Write};

use homotopia_notation::Formula;
use homotopia_solution::{BranchFormulas, SolutionFormulas};
use serde_json::{Map, Value, json};

use crate::definitions::write_defined_series;
use crate::file::{self, FormulaFormat};

fn branch_in_json(BranchFormulas { functions, pieces, constants }: &BranchFormulas) -> Value {
    let mut listed = Vec::new();
    for piece in pieces {
        let formulas = piece.formulas.iter().map(|formula| formula.to_string().into());
        let formulas: Map<String, Value> = functions.iter().cloned().zip(formulas).collect();
        listed.push(json!({ "from": piece.from.to_string(), "to": piece.to.to_string(), "functions": formulas }));
    }
    let constants: Map<String, Value> =
        constants.iter().map(|(name, value)| (name.clone(), value.to_string().into())).collect();
    json!({ "constants": constants, "pieces": listed })
}

/// Writes each unknown as a polynomial, or as pieces of such.
pub fn write_solution(out: &mut dyn Write, solution: &SolutionFormulas, format: FormulaFormat) -> io::Result<()> {
    let SolutionFormulas { variable, branches, digits, .. } = solution;
    let FormulaFormat::Target(target) = format else {
        let branches: Vec<Value> = branches.iter().map(branch_in_json).collect();
        let document = json!({ "format": "homotopia-solution", "version": 1, "variable": variable, "digits": digits, "branches": branches });
        return writeln!(out, "{document:#}");
    };
    let (mut definitions, mut names, mut titles) = (Vec::new(), Vec::new(), Vec::new());
    for BranchFormulas { functions, pieces, constants } in branches {
        let (from, to) = (&pieces[0].from, &pieces[pieces.len() - 1].to);
        titles.push(format!(
            "{} for {from} <= {variable} <= {to}, to {digits} digits of the largest value of each",
            functions.join(", ")
        ));
        definitions.extend(constants.iter().map(|(name, value)| (Formula::name(name), value.clone())));
        for (k, name) in functions.iter().enumerate() {
            let pieces = pieces.iter().map(|piece| (piece.to.clone(), piece.formulas[k].clone())).collect();
            definitions.push((Formula::name(name), Formula::Piecewise { variable: variable.clone(), pieces }));
        }
        names.extend(functions.iter().chain(constants.iter().map(|(name, _)| name)).cloned());
    }
    file::comments(out, target, &titles)?;
    write!(out, "{}", target.precision(digits + 4))?;
    write_defined_series(out, &definitions, &names, target)
}
