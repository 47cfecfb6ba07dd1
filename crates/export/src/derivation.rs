//! Writes the deformation equations.

use std::collections::BTreeSet;
use std::io::{self, Write};

use homotopia_method::{Derivation, Line, Section};
use homotopia_notation::targets::{Latex, Text};
use homotopia_notation::{EquationGroup, IndexFrom, Notation};
use serde_json::json;

use crate::file::FormulaFormat;

fn index_from(line: &Line) -> IndexFrom<'_> {
    line.from.as_ref().map(|(index, least)| (index.as_str(), *least))
}

/// One equation in `notation`.
pub(crate) fn equation(notation: &Notation, line: &Line) -> String {
    notation.equation(&line.left, &line.right, index_from(line))
}

fn group<'a>(notation: &Notation, section: &'a Section) -> EquationGroup<'a> {
    let equations = section.lines.iter().map(|line| (equation(notation, line), index_from(line))).collect();
    EquationGroup { title: &section.title, lead: &section.lead, remark: section.remark.as_deref(), equations }
}

fn write_json(out: &mut dyn Write, sections: &[Section]) -> io::Result<()> {
    let (text, latex) = (Notation::plain(&Text), Notation::plain(&Latex::Paragraphs));
    let section = |section: &Section| {
        let lines =
            section.lines.iter().map(|line| json!({ "text": equation(&text, line), "latex": equation(&latex, line) }));
        json!({ "title": section.title, "remark": section.remark, "equations": lines.collect::<Vec<_>>() })
    };
    let sections: Vec<_> = sections.iter().map(section).collect();
    writeln!(out, "{:#}", json!({ "format": "homotopia-derivation", "version": 1, "sections": sections }))
}

/// Writes `derivation`.
pub fn write_derivation(out: &mut dyn Write, derivation: &Derivation, format: FormulaFormat) -> io::Result<()> {
    let sections = &derivation.sections;
    let FormulaFormat::Target(target) = format else { return write_json(out, sections) };
    let mut names = BTreeSet::new();
    for line in sections.iter().flat_map(|section| &section.lines) {
        [&line.left, &line.right].into_iter().for_each(|side| side.collect_names(&mut names));
    }
    let notation = if target.renames_in_equations() { Notation::new(target, &names) } else { Notation::plain(target) };
    let groups: Vec<_> = sections.iter().map(|section| group(&notation, section)).collect();
    let file = notation.file(&names);
    write!(out, "{}{}{}", file.open, target.equations(&groups), file.close)
}
