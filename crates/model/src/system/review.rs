//! Looks the names of a system over for likely slips.

use std::collections::BTreeSet;

use homotopia_notation::is_greek;
use homotopia_syntax::{Diagnostic, Notation, Note, Result, closest};

use super::System;
use crate::unsupported;

impl System {
    /// Refuses to set or free a name that the model does not have, and that is not among those the method has `added`.
    pub fn check_overrides(&self, added: &[&str]) -> Result<()> {
        let vocabulary = &self.scope.vocabulary;
        let mut names: BTreeSet<&str> = vocabulary.mentioned.iter().map(String::as_str).collect();
        names.extend(added);
        names.extend(self.uses_shared_hbar.then_some("hbar"));
        names.retain(|name| self.unknowns().named(name).is_none() && *name != self.variable());
        let Some(name) = vocabulary.overridden.iter().find(|name| !names.contains(name.as_str())) else {
            return Ok(());
        };
        let help = match closest(name, names.iter().copied()) {
            Some(other) => format!("did you mean `{other}`?"),
            None => format!("its names are {}", Vec::from_iter(names).join(", ")),
        };
        Err(Diagnostic::request(format!("the model has no name `{name}`")).help(help))
    }

    /// Warnings for each of the `free` symbols that may not be meant as one.
    pub fn likely_slips(&self, free: &[&str]) -> Vec<Note> {
        let used = self.values();
        let unused: Vec<&str> =
            self.defined_names().filter(|name| used.iter().all(|(other, _)| other != name)).collect();
        let mut warnings = Vec::new();
        for name in free.iter().filter(|name| !self.scope.vocabulary.overridden.contains(**name)) {
            warnings.extend(misspelt_value(name, &unused));
            warnings.extend(self.unsplit_product(name));
            warnings.extend(self.other_variable(name));
            warnings.extend(self.other_meaning(name));
        }
        warnings
    }

    /// `rS` is a free symbol of an equation, where S is an unknown.
    fn unsplit_product(&self, name: &str) -> Option<Note> {
        // In TeX, a subscript without braces ends after one letter.
        let is_tex = self.spellings().dialect().notation == Notation::Latex;
        let has_tail = name.rsplit_once('_').is_none_or(|(_, subscript)| is_tex && subscript.len() == 2);
        if is_greek(name) || !has_tail {
            return None;
        }
        let (factor, unknown) = self.unknowns().names().into_iter().find_map(|u| Some((name.strip_suffix(u)?, u)))?;
        let mut symbols = BTreeSet::new();
        self.equations().iter().for_each(|equation| equation.collect_symbols(&mut symbols));
        symbols.iter().any(|symbol| symbol.name() == Some(name)).then(|| {
            Note::warning(format!(
                "`{name}` is one free symbol; for a product, write `{factor}*{unknown}` or give {factor} a value"
            ))
        })
    }

    /// A name that papers use for what is no parameter.
    fn other_meaning(&self, name: &str) -> Option<Note> {
        let unknown =
            unsupported::subscripted(name, self.variable()).filter(|stem| self.unknowns().named(stem).is_some());
        let meaning = match (name, unknown) {
            _ if self.scope.vocabulary.declared.contains(name) => return None,
            (_, Some(unknown)) if self.is_partial() => {
                format!("and no derivative, since {unknown} is a function of ({})", self.argument())
            }
            (_, Some(unknown)) => format!(
                "and no derivative of {unknown}: for a partial differential equation, name the variables, as in \
                 `{unknown}(x, 0) = sin(x)`"
            ),
            ("D_t" | "D_x" | "D_y" | "D_z", _) if self.is_partial() => {
                format!("and no derivative: for that, write `u{}`", &name[1..])
            }
            ("i", _) => "and not the imaginary unit: complex numbers are not supported".to_owned(),
            ("e", _) if self.spellings().dialect().notation == Notation::Latex => {
                "and not Euler's number, which is `exp(1)`".to_owned()
            }
            _ => return None,
        };
        Some(Note::warning(format!("`{name}` is a free symbol, {meaning}")))
    }

    /// t is free, or x or eta is while the variable stands nowhere.
    fn other_variable(&self, name: &str) -> Option<Note> {
        let variable = self.variable();
        if self.is_partial() {
            return None;
        }
        let is_suspect =
            name == "t" || matches!(name, "x" | "eta") && !self.scope.vocabulary.mentioned.contains(variable);
        is_suspect.then(|| {
            Note::warning(format!(
                "`{name}` is a free symbol and the variable is {variable}; if not, add `variable {name}`"
            ))
        })
    }
}

/// `name` is free, while a name much like it has a value that is `unused`. Two single letters differ on purpose.
fn misspelt_value(name: &str, unused: &[&str]) -> Option<Note> {
    let other = closest(name, unused.iter().copied())?;
    (name.len() + other.len() > 2 || other.eq_ignore_ascii_case(name)).then(|| {
        Note::warning(format!("`{name}` has no value, while `{other}` has one and is not used: is one a slip?"))
    })
}
