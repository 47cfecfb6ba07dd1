//! Writes a series in compact form.

use std::io::{self, Write};

use homotopia_analysis::Compact;

use crate::definitions::{write_defined_series, write_definitions};
use crate::file::{self, FormulaFormat};

/// Writes the definitions of `compact`.
pub fn write_compact(out: &mut dyn Write, compact: &Compact, format: FormulaFormat) -> io::Result<()> {
    let FormulaFormat::Target(target) = format else { return write_definitions(out, &compact.definitions, format) };
    let title =
        format!("{} series of order {}, in compact form", file::method_title(compact.method.name()), compact.order);
    let header = file::header(title, &compact.symbols, &compact.assumed_positive, &compact.assumed_nonzero);
    file::comments(out, target, &header)?;
    write!(out, "{}", target.working_precision(file::working_digits(None, compact.order)))?;
    write_defined_series(out, &compact.definitions, &compact.unknowns, target)
}
