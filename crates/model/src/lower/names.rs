//! What each name stands for.

use std::collections::BTreeMap;

use homotopia_algebra::{Atom, Elementary, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Expr, Notation, Note, Result, Span};

use super::Lowering;
use super::scope::PointValues;
use crate::functions::is_function_name;
use crate::{Constant, Operand, Point, Term, TermKind, Unknown};

/// The definitions that were lowered so far in one scope, so that each is lowered once and shared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Abbreviations(BTreeMap<String, Term>);

impl Abbreviations {
    /// Those that are constants, which mean the same whatever the conditions give.
    pub fn only_constants(mut self) -> Self {
        self.0.retain(|_, term| term.as_constant().is_some());
        self
    }

    /// The name and value of each constant.
    pub fn values(&self) -> Vec<(String, Scalar)> {
        self.0.iter().filter_map(|(name, term)| Some((name.clone(), term.as_constant()?.value.clone()))).collect()
    }
}

fn constant(value: Scalar, shown: Formula, span: &Span) -> Term {
    Term::new(TermKind::Constant(Constant { value, shown }), span)
}

fn no_argument(name: &str, span: &Span) -> Diagnostic {
    Diagnostic::model(format!("the function `{name}` has no argument")).at(span).help(format!("write `{name}(...)`"))
}

impl Lowering<'_> {
    /// The meaning of `name`, which stands at `span`. A name with no other meaning is a free symbol.
    pub fn name(&mut self, name: &str, span: &Span) -> Result<Term> {
        if let Some(argument) = self.bindings.get(name) {
            let mut term = argument.clone();
            term.span = span.clone();
            return Ok(term);
        }
        if name == self.scope.variable() {
            return Ok(Term::new(TermKind::Variable, span));
        }
        if let Some(x) = self.scope.coordinate(name) {
            return Ok(Term::number(x, span));
        }
        if self.scope.is_defined(name) {
            return self.defined_name(name, span);
        }
        if let Some(function) = self.scope.vocabulary.functions.get(name) {
            // With V(x) = x^2 and an unknown x, V alone is V(x).
            if function.parameters.iter().all(|parameter| self.scope.has_role(parameter)) {
                return self.body(name, &function.body, BTreeMap::new(), span);
            }
            return Err(no_argument(name, span));
        }
        if name == "inf" {
            return Err(Diagnostic::model("infinity is not a number")
                .at(span)
                .help("use it only as the right end of a half-line, as in `f'(inf) = 1`"));
        }
        if name != "Gamma" && is_function_name(name) {
            return Err(no_argument(name, span));
        }
        if let Some(unknown) = self.scope.unknowns.named(name) {
            return Ok(self.unknown(unknown, span));
        }
        if self.is_pi(name) {
            if name == "Pi" {
                self.notes.add(Note::info("`Pi` is read as the constant pi"));
            }
            return Ok(constant(Scalar::pi(), Formula::Pi, span));
        }
        if let Some(constant) = self.constant_of_notation(name, span)? {
            return Ok(constant);
        }
        let range = self.scope.free_orders.ranges.get(name).cloned();
        Ok(constant(Atom::symbol(name, range).into(), Formula::name(name), span))
    }

    /// What the system that the model comes from means by a name that the model neither defines nor declares.
    fn constant_of_notation(&mut self, name: &str, span: &Span) -> Result<Option<Term>> {
        use Notation::*;
        let vocabulary = &self.scope.vocabulary;
        if vocabulary.declared.contains(name) || vocabulary.overridden.contains(name) {
            return Ok(None);
        }
        match (name, vocabulary.spellings.dialect().notation) {
            ("E", Mathematica | Sympy) => {
                self.notes.add(Note::info("`E` is read as exp(1)"));
                self.arithmetic.call(Elementary::Exp, Term::number(1, span), span).map(Some)
            }
            ("I", notation @ (Maple | Mathematica | Sympy))
            | ("i", notation @ Matlab)
            | ("j", notation @ (Matlab | Sympy)) => Err(Diagnostic::unsupported(format!(
                "complex numbers are not supported, and `{name}` is {notation}'s imaginary unit"
            ))
            .at(span)
            .help("write equations for the real and the imaginary part. If it is a parameter, give it a value")),
            _ => Ok(None),
        }
    }

    fn is_pi(&self, name: &str) -> bool {
        let vocabulary = &self.scope.vocabulary;
        !vocabulary.pi_is_free && (name == "pi" || name == "Pi" && vocabulary.spellings.dialect().from_worksheet)
    }

    fn unknown(&self, unknown: Unknown, span: &Span) -> Term {
        let operand = Operand::itself(unknown);
        let kind = match (unknown, &self.scope.point_values) {
            (Unknown::Constant(_), PointValues::OfSolution) => {
                TermKind::Value(operand, Point::Finite(Scalar::default()))
            }
            _ => TermKind::Operand(operand),
        };
        Term::new(kind, span)
    }

    /// A value is shown by its name, and an abbreviation is written out.
    fn defined_name(&mut self, name: &str, span: &Span) -> Result<Term> {
        let mut term = self.definition(name, span)?;
        term.span = span.clone();
        Ok(match term.as_constant() {
            Some(c) => constant(c.value.clone(), Formula::name(name), span),
            None => term,
        })
    }

    fn definition(&mut self, name: &str, span: &Span) -> Result<Term> {
        if let Some(term) = self.abbreviations.0.get(name) {
            return Ok(term.clone());
        }
        let term = self.body(name, &self.scope.vocabulary.definitions[name], BTreeMap::new(), span)?;
        self.abbreviations.0.insert(name.to_owned(), term.clone());
        Ok(term)
    }

    /// The `body` of the definition of `name`, in which only its own parameters are bound.
    pub(super) fn body(
        &mut self,
        name: &str,
        body: &Expr,
        bindings: BTreeMap<String, Term>,
        span: &Span,
    ) -> Result<Term> {
        if let Some(start) = self.open_definitions.iter().position(|other| other == name) {
            let cycle = self.open_definitions[start..].join(" -> ");
            return Err(Diagnostic::model(format!("circular values: `{name}` depends on itself ({cycle} -> {name})"))
                .at(span)
                .help("give one of them a number, or leave one without a value"));
        }
        self.open_definitions.push(name.to_owned());
        let outer = std::mem::replace(&mut self.bindings, bindings);
        let term = self.lower(body);
        self.bindings = outer;
        self.open_definitions.pop();
        term
    }
}
