//! What every file of formulas has: comments, and the lines before and after the formulas.

use std::collections::BTreeSet;
use std::io::{self, Write};

use homotopia_algebra::{Atom, Scalar};
use homotopia_notation::{Dialect, Notation, escape_latex};

/// Starts a formula in LaTeX. As a paragraph of inline mathematics it breaks over lines and pages at any text width.
pub(crate) const LATEX_FORMULA: &str = "\\hangindent=2em $\\displaystyle ";

/// Writes one line of comment. No user's text but names and formulas goes into it.
pub(crate) fn comment(out: &mut dyn Write, dialect: Dialect, text: &str) -> io::Result<()> {
    match dialect {
        Dialect::Latex | Dialect::Matlab => writeln!(out, "% {text}"),
        Dialect::Maxima => writeln!(out, "/* {text} */"),
        Dialect::Mathematica => writeln!(out, "(* {text} *)"),
        Dialect::Text | Dialect::Maple | Dialect::Sympy => writeln!(out, "# {text}"),
    }
}

/// The comments at the top of a series: its title, and what it assumes.
pub(crate) fn header(
    title: String,
    symbols: &[Atom],
    assumed_positive: &[Scalar],
    assumed_nonzero: &[Scalar],
) -> Vec<String> {
    let ranges = symbols.iter().filter_map(|symbol| symbol.name().zip(symbol.range()));
    let ranges = ranges.map(|(name, (low, high))| format!("Holds for {low} < {name} <= {high}"));
    let list: Vec<String> = assumed_nonzero.iter().map(Scalar::to_string).collect();
    std::iter::once(title)
        .chain(ranges)
        .chain(assumed_positive.iter().map(|x| format!("Holds for {x} > 0")))
        .chain((!list.is_empty()).then(|| format!("Assumed not zero: {}", list.join(", "))))
        .collect()
}

/// Writes a sentence that is part of the result.
pub(crate) fn sentence(out: &mut dyn Write, dialect: Dialect, text: &str) -> io::Result<()> {
    match dialect {
        Dialect::Latex => writeln!(out, "{}\\par", escape_latex(text)),
        _ => comment(out, dialect, text),
    }
}

/// Lists the renames, and declares `symbols` where the target needs that.
pub(crate) fn begin(out: &mut dyn Write, notation: &Notation, symbols: &BTreeSet<String>) -> io::Result<()> {
    let dialect = notation.dialect();
    if !notation.renames().is_empty() {
        let renames: Vec<String> = notation.renames().iter().map(|(old, new)| format!("{old} is {new}")).collect();
        comment(out, dialect, &format!("Renamed, since the names are reserved: {}", renames.join(", ")))?;
    }
    match dialect {
        Dialect::Latex => writeln!(out, "\\begin{{flushleft}}\n\\lineskiplimit=4pt \\lineskip=4pt \\parskip=6pt"),
        Dialect::Sympy => {
            writeln!(out, "import sympy as sp\n")?;
            symbols.iter().try_for_each(|name| writeln!(out, "{} = sp.Symbol(\"{name}\")", notation.name(name)))
        }
        _ => Ok(()),
    }
}

/// Closes what [`begin`] opened.
pub(crate) fn end(out: &mut dyn Write, dialect: Dialect) -> io::Result<()> {
    if dialect == Dialect::Latex { writeln!(out, "\\end{{flushleft}}") } else { Ok(()) }
}

/// The preamble of a whole LaTeX document.
pub fn begin_document(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\\documentclass{{article}}\n\\usepackage[margin=25mm]{{geometry}}\n\\usepackage{{graphicx}}")?;
    writeln!(out, "\\setlength{{\\parindent}}{{0pt}}\n\\setlength{{\\parskip}}{{6pt}}\n\\sloppy\n\\begin{{document}}")
}

/// Maxima reads a bigfloat at the precision in force.
pub(crate) fn set_precision(out: &mut dyn Write, dialect: Dialect, digits: Option<usize>) -> io::Result<()> {
    digits.filter(|&n| n > 16 && dialect == Dialect::Maxima).map_or(Ok(()), |n| writeln!(out, "fpprec: {n}$"))
}
