//! Reports the statements that have no effect on the problem, and numbers that could be read otherwise.

use std::collections::BTreeSet;

use homotopia_syntax::{Diagnostic, Expr, ExprKind, Fractional, Notation, Note, Result, Statement};

use super::Outline;
use crate::Model;

/// A longer list of names is cut.
const MAX_LISTED: usize = 50;

impl Outline {
    pub(super) fn add_remarks(&mut self, model: &Model) -> Result<()> {
        let mut notes = self.on_numbers()?;
        notes.extend(self.on_ranges(&model.document.statements));
        notes.extend(self.on_unused_definitions(&model.document.statements));
        notes.into_iter().for_each(|note| self.notes.add(note));
        Ok(())
    }

    /// The names that the equations, conditions and settings hold, with those in their definitions.
    fn used_names(&self) -> BTreeSet<&str> {
        let vocabulary = &self.vocabulary;
        let posed =
            self.relations.iter().flat_map(|relation| relation.sides()).chain(self.declarations.settings.values());
        let mut pending: Vec<&str> = posed.chain(vocabulary.place.values()).flat_map(Expr::free_names).collect();
        let has_own_hbar = |name| self.declarations.setting(homotopia_syntax::Setting::Hbar, name).is_some();
        pending.extend((!self.unknowns.functions.iter().all(has_own_hbar)).then_some("hbar"));
        pending.extend(vocabulary.derivative.is_nonsingular().then_some(Fractional::NORMALIZATION));
        let mut used = BTreeSet::new();
        while let Some(name) = pending.pop() {
            if used.insert(name) {
                pending.extend(vocabulary.definitions.get(name).into_iter().flat_map(Expr::free_names));
                pending.extend(vocabulary.functions.get(name).into_iter().flat_map(|function| function.free_names()));
            }
        }
        used
    }

    fn on_unused_definitions(&self, statements: &[Statement]) -> Option<Note> {
        let (vocabulary, mut used) = (&self.vocabulary, self.used_names());
        for statement in statements {
            if let Statement::Shorthand(name, _) = statement {
                used.insert(&name.text);
            }
        }
        let defined: BTreeSet<&String> = vocabulary.definitions.keys().chain(vocabulary.functions.keys()).collect();
        let is_unused = |name: &&String| !used.contains(name.as_str()) && !vocabulary.overridden.contains(*name);
        let mut unused: Vec<String> = defined.into_iter().filter(is_unused).map(|name| format!("`{name}`")).collect();
        if unused.len() > MAX_LISTED {
            let more = unused.split_off(MAX_LISTED).len();
            unused.push(format!("or {more} more"));
        }
        (!unused.is_empty()).then(|| Note::info(format!("no equation or condition uses {}", unused.join(", "))))
    }

    fn on_ranges(&self, statements: &[Statement]) -> Vec<Note> {
        let remark = |statement: &Statement| {
            let Statement::Range(compared) = statement else { return None };
            let text = compared.first()?.span.to(&compared.last()?.span).excerpt();
            let names: BTreeSet<&str> = compared.iter().flat_map(Expr::free_names).collect();
            if names.iter().any(|name| self.order_ranges.contains_key(*name)) {
                return None;
            }
            let is_free =
                |name: &&&str| !self.vocabulary.definitions.contains_key(**name) && **name != self.vocabulary.variable;
            let variable =
                names.iter().filter(is_free).find(|name| matches!(**name, "x" | "r" | "s" | "z" | "tau" | "zeta"));
            Some(if names.iter().any(|name| self.unknowns.named(name).is_some()) {
                Note::warning(format!("the inequality `{text}` is not imposed on the solution"))
            } else if let Some(name) = variable.filter(|_| {
                self.vocabulary.fields.is_none() && !self.vocabulary.mentioned.contains(&self.vocabulary.variable)
            }) {
                let variable = &self.vocabulary.variable;
                Note::warning(format!(
                    "the range `{text}` is not used, and the variable is {variable}; if not, add `variable {name}`"
                ))
            } else {
                Note::info(format!("the range `{text}` is neither used nor checked"))
            })
        };
        statements.iter().filter_map(remark).take(MAX_LISTED).collect()
    }

    /// `2E-3I` may be 2E - 3I where E is a name of the model. Only Maple, MATLAB and Python have a rule for it.
    fn on_numbers(&self) -> Result<Vec<Note>> {
        let notation = self.vocabulary.spellings.dialect().notation;
        if notation.is_program() && notation != Notation::Mathematica {
            return Ok(Vec::new());
        }
        let has_unknown = |expr: &&Expr| expr.free_names().iter().any(|name| self.unknowns.named(name).is_some());
        let abbreviations = self.vocabulary.definitions.values().filter(has_unknown);
        let equations = self.relations.iter().filter(|relation| relation.conditioned_name().is_none());
        let (mut numbers, mut before_factor) = (Vec::new(), BTreeSet::new());
        for expr in equations.flat_map(|relation| relation.sides()).chain(abbreviations) {
            expr.walk(&mut |part| match &part.kind {
                ExprKind::Number(_) if !part.starts_with_bracket() => numbers.push(part),
                ExprKind::Product(factors) => before_factor.extend(
                    factors
                        .windows(2)
                        .map(|x| (x[0].1.span.range(), x[1].1.span.range()))
                        .filter(|(a, b)| a.end == b.start)
                        .map(|(a, _)| a.start),
                ),
                _ => {}
            });
        }
        let mut notes = Vec::new();
        for number in numbers {
            let text = number.span.text();
            let Some(at) = text.find(['e', 'E']).filter(|at| text[at + 1..].starts_with(['+', '-', '−', '–']))
            else {
                continue;
            };
            let letter = &text[at..=at];
            let (is_unknown, is_factor) =
                (self.unknowns.named(letter).is_some(), before_factor.contains(&number.span.range().start));
            let advice = format!(
                "write `{}*{letter} {} ...` if `{letter}` is a factor",
                &text[..at],
                text[at + 1..].chars().next().unwrap_or('-')
            );
            if is_unknown && is_factor {
                return Err(Diagnostic::syntax(format!(
                    "ambiguous: is `{text}` one number, or does it hold the unknown {letter}?"
                ))
                .at(&number.span)
                .help(format!("{advice}, or put the number in brackets")));
            }
            let is_name = is_unknown || is_factor && self.vocabulary.definitions.contains_key(letter);
            if is_name && notes.len() < MAX_LISTED {
                notes.push(Note::warning(format!("`{text}` is read as one number; {advice}")));
            }
        }
        Ok(notes)
    }
}
