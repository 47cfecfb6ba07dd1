//! Writes the deformation equations.

use std::collections::BTreeSet;
use std::io::{self, Write};

use homotopia_method::{Derivation, Line, Section};
use homotopia_notation::{Dialect, Notation, escape_latex};
use serde_json::json;

use crate::file::{self, LATEX_FORMULA};

/// One equation in `notation`.
pub(crate) fn equation(notation: &Notation, line: &Line) -> String {
    let (left, right) = (notation.write(&line.left), notation.write(&line.right));
    let from = line.from.as_ref().map(|(index, least)| (notation.name(index), least));
    match (notation.dialect(), from) {
        (Dialect::Text, Some((m, least))) => format!("{left} = {right}   for {m} >= {least}"),
        (Dialect::Latex, Some((m, least))) => format!("{left} = {right}, \\quad {m} \\ge {least}"),
        // Without the Symbolic Math Toolbox, MATLAB can hold an equation only as text.
        (Dialect::Matlab, _) => format!("'{}'", format!("{} = {}", line.left, line.right).replace('\'', "''")),
        (Dialect::Mathematica, _) => format!("{left} == {right}"),
        (Dialect::Sympy, _) => format!("sp.Eq({left}, {right}, evaluate=False)"),
        _ => format!("{left} = {right}"),
    }
}

fn write_code(out: &mut dyn Write, notation: &Notation, sections: &[Section]) -> io::Result<()> {
    let dialect = notation.dialect();
    let (open, close) = match dialect {
        Dialect::Maple => ("equations := [", "]:"),
        // Unheld, the sums and integrals would be attempted on loading.
        Dialect::Mathematica => ("equations = Hold[", "];"),
        Dialect::Matlab => ("equations = {", "};"),
        Dialect::Maxima => ("equations: [", "]$"),
        _ => ("\nequations = [", "]"),
    };
    writeln!(out, "{open}")?;
    let mut left = sections.iter().map(|section| section.lines.len()).sum::<usize>();
    for section in sections {
        for text in std::iter::once(&section.title).chain(&section.remark) {
            write!(out, "    ")?;
            file::comment(out, dialect, text)?;
        }
        for line in &section.lines {
            left -= 1;
            write!(
                out,
                "    {}{}",
                equation(notation, line),
                if left > 0 && dialect != Dialect::Matlab { "," } else { "" }
            )?;
            match &line.from {
                Some((m, least)) => {
                    write!(out, "  ").and_then(|()| file::comment(out, dialect, &format!("for {m} >= {least}")))?
                }
                None => writeln!(out)?,
            }
        }
    }
    writeln!(out, "{close}")
}

fn write_json(out: &mut dyn Write, sections: &[Section]) -> io::Result<()> {
    let [text, latex] = [Dialect::Text, Dialect::Latex].map(Notation::plain);
    let section = |section: &Section| {
        let lines =
            section.lines.iter().map(|line| json!({ "text": equation(&text, line), "latex": equation(&latex, line) }));
        json!({ "title": section.title, "remark": section.remark, "equations": lines.collect::<Vec<_>>() })
    };
    let sections: Vec<_> = sections.iter().map(section).collect();
    writeln!(out, "{:#}", json!({ "format": "homotopia-derivation", "version": 1, "sections": sections }))
}

/// Writes `derivation` in `dialect`, or as JSON without one.
pub fn write_derivation(out: &mut dyn Write, derivation: &Derivation, dialect: Option<Dialect>) -> io::Result<()> {
    let sections = &derivation.sections;
    let Some(dialect) = dialect else { return write_json(out, sections) };
    let mut names = BTreeSet::new();
    for line in sections.iter().flat_map(|section| &section.lines) {
        [&line.left, &line.right].into_iter().for_each(|side| side.collect_names(&mut names));
    }
    let notation = if dialect == Dialect::Matlab { Notation::plain(dialect) } else { Notation::new(dialect, &names) };
    file::begin(out, &notation, &names)?;
    if dialect.is_code() {
        return write_code(out, &notation, sections);
    }
    for (k, Section { title, remark, lines }) in sections.iter().enumerate() {
        let equations = lines.iter().map(|line| equation(&notation, line));
        if dialect == Dialect::Latex {
            writeln!(out, "\\medskip\\textbf{{{}}}\\par\\nopagebreak", escape_latex(title))?;
            remark.iter().try_for_each(|remark| file::sentence(out, dialect, remark))?;
            equations.into_iter().try_for_each(|text| writeln!(out, "{LATEX_FORMULA}{text}$\\par"))?;
        } else {
            writeln!(out, "{}{title}", if k > 0 { "\n" } else { "" })?;
            remark.iter().cloned().chain(equations).try_for_each(|text| writeln!(out, "  {text}"))?;
        }
    }
    file::end(out, dialect)
}
