//! From the expression tree to terms.

mod apply;
mod calculus;
mod compose;
mod integral;
mod names;
mod scope;
mod space;

use std::collections::BTreeMap;

use homotopia_algebra::Elementary;
use homotopia_syntax::{Diagnostic, Expr, ExprKind, Note, Operator, Result, Span};

use crate::outline::Relation;
use crate::term::{Arithmetic, MAX_DEPTH, too_large};
use crate::{Notes, Term, TermKind};
pub(crate) use names::Abbreviations;
pub(crate) use scope::{FreeOrders, PointValues, Scope};

/// The work that one expression may take, in parts lowered. A function that calls another twice doubles it.
const MAX_STEPS: usize = 1_000_000;

/// Turns expressions into [`Term`]s, in one scope.
pub(crate) struct Lowering<'a> {
    scope: &'a Scope,
    arithmetic: Arithmetic,
    abbreviations: &'a mut Abbreviations,
    notes: &'a mut Notes,
    /// The definitions that are being lowered, outermost first.
    open_definitions: Vec<String>,
    /// What the parameters stand for, in the body of a function.
    bindings: BTreeMap<String, Term>,
    /// How deep the lowering is, through abbreviations too.
    depth: usize,
    /// The parts lowered so far, of the outermost expression.
    steps: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(scope: &'a Scope, abbreviations: &'a mut Abbreviations, notes: &'a mut Notes) -> Self {
        let arithmetic = Arithmetic::new(scope.limits);
        Self {
            scope,
            arithmetic,
            abbreviations,
            notes,
            open_definitions: Vec::new(),
            bindings: BTreeMap::new(),
            depth: 0,
            steps: 0,
        }
    }

    /// The meaning of `expr`.
    pub fn lower(&mut self, expr: &Expr) -> Result<Term> {
        self.steps = if self.depth == 0 { 0 } else { self.steps + 1 };
        if self.depth >= MAX_DEPTH || self.steps > MAX_STEPS {
            return Err(too_large(&expr.span));
        }
        self.depth += 1;
        let term = self.lower_kind(expr).map_err(|error| error.at(&expr.span));
        self.depth -= 1;
        term?.within_extent()
    }

    /// left - right.
    pub fn difference(&mut self, relation: &Relation) -> Result<Term> {
        let (left, right) = (self.lower(&relation.left)?, self.lower(&relation.right)?);
        Ok(Term::sum(vec![left, right.negative()], &relation.span()))
    }

    /// Whether `name` is a parameter of the function that is being lowered, or has a role in the model.
    fn has_role(&self, name: &str) -> bool {
        self.bindings.contains_key(name) || self.scope.has_role(name)
    }

    /// Whether `name` stands for the variable here.
    fn names_variable(&self, name: &str) -> bool {
        self.bindings.get(name).map_or(name == self.scope.variable(), |term| matches!(term.kind(), TermKind::Variable))
    }

    fn lower_kind(&mut self, expr: &Expr) -> Result<Term> {
        let span = &expr.span;
        match &expr.kind {
            ExprKind::Number(text) => Ok(Term::number(self.arithmetic.decimal(text)?, span)),
            ExprKind::Name(name) => self.name(name, span),
            ExprKind::Gap => {
                Err(Diagnostic::syntax("dots stand for terms that are left out").help("write all the terms"))
            }
            ExprKind::Negate(x) => Ok(self.lower(x)?.negative()),
            ExprKind::Sum(terms) if terms.len() == 1 => self.lower(&terms[0]),
            ExprKind::Sum(terms) => Ok(Term::sum(terms.iter().map(|x| self.lower(x)).collect::<Result<_>>()?, span)),
            ExprKind::Product(factors) => self.product(factors, span),
            ExprKind::Power(..) | ExprKind::Apply(..) => {
                let factors = self.factors(expr)?;
                self.arithmetic.product(factors, span)
            }
            ExprKind::Derivative { of, variable, kind } => self.derivative(of, variable.as_deref(), kind, span),
            ExprKind::At { of, variable, point } => self.evaluation(of, variable.as_deref(), point, span),
            ExprKind::Integral { of, bounds } => self.integral(of, bounds.as_deref(), span),
        }
    }

    fn product(&mut self, written: &[(Operator, Expr)], span: &Span) -> Result<Term> {
        let mut factors = Vec::new();
        for (operator, factor) in written {
            match operator {
                Operator::Times => factors.extend(self.factors(factor)?),
                Operator::Over => factors.push(self.reciprocal(factor)?),
            }
        }
        self.arithmetic.product(factors, span)
    }

    fn reciprocal(&mut self, expr: &Expr) -> Result<Term> {
        let mut factors = self.factors(expr)?;
        if factors.len() > 1 {
            return Err(Diagnostic::syntax("ambiguous: is the bracket above or below the fraction bar?")
                .at(&expr.span)
                .help("put the whole denominator in brackets, or write `*` before the bracket"));
        }
        if let Some(inverse) = self.reciprocal_by_factors(expr, &factors[0])? {
            return Ok(inverse);
        }
        self.arithmetic.power(factors.remove(0), Term::number(-1, &expr.span), &expr.span)
    }

    /// One term, or several where a bracket multiplies what stands before it: `a(1 + y)^2` is a × (1 + y)².
    fn factors(&mut self, expr: &Expr) -> Result<Vec<Term>> {
        let span = &expr.span;
        let factors = match &expr.kind {
            ExprKind::Apply(head, arguments) => self.apply(head, arguments, span),
            ExprKind::Power(base, exponent) => self.power(base, exponent, span),
            _ => return Ok(vec![self.lower(expr)?]),
        };
        let factors = factors.map_err(|error| error.at(span))?;
        if expr.starts_with_bracket() { Ok(vec![self.arithmetic.product(factors, span)?]) } else { Ok(factors) }
    }

    /// The factors of `base`, with the last of them raised to `exponent`.
    fn power(&mut self, base: &Expr, exponent: &Expr, span: &Span) -> Result<Vec<Term>> {
        let mut exponents = self.factors(exponent)?;
        if exponents.len() > 1 {
            return Err(Diagnostic::syntax("ambiguous: is the bracket part of the exponent?")
                .help("put the whole exponent in brackets, or write `*` before the bracket"));
        }
        let exponent = exponents.remove(0);
        if self.is_eulers_number(base, &exponent) {
            return Ok(vec![self.arithmetic.call(Elementary::Exp, exponent, span)?]);
        }
        self.warn_of_operator(base, &exponent, span);
        let mut factors = self.factors(base)?;
        let last = factors.remove(factors.len() - 1);
        factors.push(self.arithmetic.power(last, exponent, span)?);
        Ok(factors)
    }

    /// Papers write `J^a y` and `I^a y` for a fractional integral, and `D_x^a y` for some derivative.
    fn warn_of_operator(&mut self, base: &Expr, exponent: &Term, span: &Span) {
        let is_operator =
            |name: &&str| matches!(name.split_once('_'), Some(("I" | "J" | "D", _))) || matches!(*name, "I" | "J");
        let is_fractional = exponent.as_constant().is_some_and(|n| n.value.as_natural().is_none());
        if base.as_name().filter(is_operator).is_some_and(|name| is_fractional && !self.has_role(name)) {
            self.notes.add(Note::warning(format!(
                "`{}` is a power of a free symbol; a fractional derivative is `D^`, and an integral `integral(...)`",
                span.excerpt()
            )));
        }
    }

    /// `e^t` is an exponential, but `e^2` is the square of a parameter. A worksheet writes `E`.
    fn is_eulers_number(&self, base: &Expr, exponent: &Term) -> bool {
        let exponent = exponent.as_constant();
        let is_natural = exponent.is_some_and(|n| n.value.as_natural().is_some());
        match base.as_name().filter(|name| !self.has_role(name)) {
            Some("e") => exponent.is_none_or(|n| n.value.varies_in_space()),
            Some("E") => {
                let vocabulary = &self.scope.vocabulary;
                vocabulary.spellings.dialect().from_worksheet && !vocabulary.declared.contains("E") && !is_natural
            }
            _ => false,
        }
    }
}
