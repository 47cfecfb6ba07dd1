//! What every file of formulas has: a format, and comments at its top.

use std::io::{self, Write};

use homotopia_algebra::{Atom, Scalar};
use homotopia_notation::{EquationGroup, Target};

/// A form that formulas are written in.
#[derive(Clone, Copy, Debug)]
pub enum FormulaFormat {
    /// A language.
    Target(&'static dyn Target),
    /// JSON, with a format version.
    Json,
}

impl FormulaFormat {
    /// Whether a program reads it, rather than a person.
    pub fn is_code(self) -> bool {
        match self {
            Self::Target(target) => target.is_code(),
            Self::Json => true,
        }
    }
}

/// The digits to sum a series of `order` with, so that `kept` are left. With hbar free, each order can cancel one.
pub(crate) fn working_digits(kept: Option<usize>, order: usize) -> usize {
    const DIGITS_OF_A_DOUBLE: usize = 16;
    kept.unwrap_or(0).max(DIGITS_OF_A_DOUBLE) + order
}

/// Writes each of `lines` as a comment.
pub(crate) fn comments(out: &mut dyn Write, target: &dyn Target, lines: &[String]) -> io::Result<()> {
    lines.iter().try_for_each(|line| writeln!(out, "{}", target.comment(line)))
}

/// Has `write` write the equation of each of `items`: at once, or to be set out together if the target numbers them.
pub(crate) fn equations<T>(
    out: &mut dyn Write,
    target: &dyn Target,
    mut items: impl Iterator<Item = T>,
    write: impl Fn(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    if !target.numbers_equations() {
        return items.try_for_each(|item| write(out, item));
    }
    let mut equations = Vec::new();
    for item in items {
        let mut text = Vec::new();
        write(&mut text, item)?;
        equations.push((String::from_utf8_lossy(&text).into_owned(), None));
    }
    write!(out, "{}", target.equations(&[EquationGroup { title: "", lead: "", remark: None, equations }]))
}

/// How a title names a method.
pub(crate) fn method_title(method: &str) -> String {
    if method == "taylor" { "Taylor".to_owned() } else { method.to_uppercase() }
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
