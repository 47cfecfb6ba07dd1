//! Reads the texts that come after a model: a quantity, a point, a printed series or a stored expression.

use std::sync::Arc;

use homotopia_algebra::{Atom, Scalar};
use homotopia_syntax::{Diagnostic, Expr, Message, Result, Source, Spellings, parse_expression};

use crate::lower::{Abbreviations, Lowering, PointValues, Scope};
use crate::outline::{Fields, Outline};
use crate::term::Arithmetic;
use crate::{Limits, Model, Notes, System, Term};

/// Gives later texts their meaning. What it learns from them stays with it, and never reaches a [`System`].
#[derive(Clone, Debug)]
pub struct Reader {
    scope: Scope,
    abbreviations: Abbreviations,
}

impl Reader {
    /// For questions about the solution of `system`, in which `S(0)` is the solution's value and not the condition's.
    pub fn for_questions(system: &System) -> Self {
        let scope = Scope { point_values: PointValues::OfSolution, ..system.scope.clone() };
        Self { scope, abbreviations: Abbreviations::default() }
    }

    /// For a series that a paper prints for `system`, which was parsed with `spellings`.
    pub fn for_printed_series(system: &System, spellings: &Spellings) -> Self {
        let mut reader = Self { scope: system.scope.clone(), abbreviations: system.abbreviations.clone() };
        Arc::make_mut(&mut reader.scope.vocabulary).spellings = spellings.clone();
        reader
    }

    /// With the names and values of `model`, which need not have an equation.
    pub fn with_values_of(model: &Model, limits: Limits) -> Result<Self> {
        Ok(Self { scope: Scope::new(&Outline::new(model)?, limits), abbreviations: Abbreviations::default() })
    }

    /// For expressions in `variable`, with no unknowns and no values.
    pub fn in_variable(variable: &str, limits: Limits) -> Result<Self> {
        Self::with_values_of(&Model::parse(Source::new("variable", &format!("variable {variable}")))?, limits)
    }

    /// Makes each name stand for the symbol of that name, with its range.
    pub fn declare(&mut self, symbols: &[Atom]) {
        let vocabulary = Arc::make_mut(&mut self.scope.vocabulary);
        let space: Vec<String> =
            symbols.iter().filter(|x| x.is_coordinate()).filter_map(Atom::name).map(String::from).collect();
        if !space.is_empty() {
            let functions = symbols.iter().filter_map(Atom::function_name);
            vocabulary.fields =
                Some(Fields::of_variables(space, &vocabulary.variable, functions.map(String::from).collect()));
        }
        for symbol in symbols {
            let Some(name) = symbol.name() else { continue };
            vocabulary.spellings.resolve(name);
            vocabulary.pi_is_free |= name == "pi";
            self.scope.free_orders.ranges.extend(symbol.range().map(|range| (name.to_owned(), range.clone())));
        }
    }

    /// Gives a value to a name that has no meaning yet, and says whether it had none.
    pub fn define(&mut self, name: &str, value: &Expr) -> bool {
        let is_new =
            !self.scope.is_defined(name) && !self.scope.vocabulary.bare.contains(name) && name != self.variable();
        if is_new {
            Arc::make_mut(&mut self.scope.vocabulary).definitions.insert(name.to_owned(), value.clone());
        }
        is_new
    }

    /// The name of the variable.
    pub fn variable(&self) -> &str {
        self.scope.variable()
    }

    /// The meaning of `expr`.
    pub fn lower(&mut self, expr: &Expr) -> Result<Term> {
        let rewritten = self.scope.vocabulary.fields.as_ref().map(|fields| fields.rewritten(expr)).transpose()?;
        let expr = rewritten.as_ref().unwrap_or(expr);
        let term = Lowering::new(&self.scope, &mut self.abbreviations, &mut Notes::default()).lower(expr)?;
        let kind = self.scope.vocabulary.derivative;
        if kind.is_nonsingular() && term.fractional_part().is_some() {
            return Err(Diagnostic::unsupported(format!("the {kind} derivative can stand only in an equation"))
                .at(&term.span)
                .help("ask for the right side of its equation"));
        }
        Ok(term)
    }

    /// The meaning of `text`, which messages call `origin`. An oscillator's derivatives become those by the phase.
    pub fn read(&mut self, origin: impl Into<Message>, text: &str) -> Result<Term> {
        let term = self.read_as_written(origin, text)?;
        Ok(match self.scope.unknowns.frequency() {
            Some(frequency) => term.in_phase(frequency),
            None => term,
        })
    }

    /// The same, but every derivative stays one by the variable.
    pub fn read_as_written(&mut self, origin: impl Into<Message>, text: &str) -> Result<Term> {
        let vocabulary = Arc::make_mut(&mut self.scope.vocabulary);
        let mut expr = parse_expression(&Source::new(origin, text), &mut vocabulary.spellings)?;
        if !self.scope.unknowns.functions.is_empty() {
            // A derivative such as u_xx is one piece, even if the model does not have it.
            vocabulary
                .splitter
                .add(vocabulary.fields.iter().flat_map(|fields| fields.pieces(expr.free_names().into_iter())));
            vocabulary.splitter.rewrite_later(&mut expr, &vocabulary.spellings, &vocabulary.mentioned)?;
        }
        self.lower(&expr)
    }

    /// The value of a `text` that holds neither the variable nor an unknown.
    pub fn read_constant(&mut self, origin: impl Into<Message>, text: &str) -> Result<Scalar> {
        let origin = origin.into();
        let term = self.read(&origin, text)?;
        Ok(self.scope.require_constant(&term, origin)?.value)
    }

    /// The n-th derivative of `term` by the variable.
    pub fn derivative(&self, term: &Term, n: u32) -> Result<Term> {
        Arithmetic::new(self.scope.limits).derivative(term, n, &term.span)
    }

    /// The n-th derivative of `term` by the coordinate `x`.
    pub fn space_derivative(&self, term: &Term, x: &Atom, n: u32) -> Result<Term> {
        Arithmetic::new(self.scope.limits).space_derivative(term, x, n, &term.span)
    }

    /// The names with constant values that were used so far.
    pub fn values(&self) -> Vec<(String, Scalar)> {
        self.abbreviations.values()
    }
}
