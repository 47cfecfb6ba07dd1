//! What `head(argument)` means: a function call, an unknown at a point, a delay, or a product.
//!
//! Each step returns one term for a call or a value, and several factors for a product.

use std::cmp::Ordering;

use homotopia_algebra::{Elementary, Scalar};
use homotopia_notation::elementary::{is_never_free, quotient};
use homotopia_syntax::{DerivativeKind, Diagnostic, Expr, ExprKind, Notation, Note, Result, Span, closest};

use super::Lowering;
use super::scope::PointValues;
use crate::functions::is_function_name;
use crate::{Operand, Point, Term, TermKind, unsupported};

/// Whether a name looks like a parameter rather than a function: `r`, `c1`, `beta_h`.
fn looks_like_parameter(name: &str) -> bool {
    const GREEK: &str =
        "alpha beta gamma delta epsilon eta theta kappa lambda Lambda mu nu xi rho sigma tau phi omega hbar";
    let stem = name.split(|c: char| c == '_' || c.is_ascii_digit()).next().unwrap_or(name);
    (stem.len() == 1 || GREEK.split(' ').any(|greek| greek == stem)) && !matches!(name, "f" | "g" | "F" | "G")
}

fn has_unknown(term: &Term) -> bool {
    !term.operands().is_empty()
}

fn unknown_function(name: &str, span: &Span) -> Diagnostic {
    let functions = Elementary::ALL.map(Elementary::name);
    let help = match closest(name, functions.into_iter().chain(["integral"])) {
        Some(function) => format!("did you mean `{function}`? For a product, write `{name}*(...)`"),
        None => format!("the functions are {} and integral. For a product, write `{name}*(...)`", functions.join(", ")),
    };
    Diagnostic::model(format!("unknown function `{name}`")).at(span).help(help)
}

/// What a bracket is, after a name that is defined with no parameter, or with the variable for one.
enum Bracket {
    /// The point or the time at which the definition is taken.
    Argument,
    /// A factor, beyond doubt.
    Factor,
    /// A factor, though it has the shape of an argument.
    LikelyFactor,
    /// It can be either.
    Ambiguous,
}

impl Bracket {
    /// After `k = ...`, which may be a value or vary.
    fn after_abbreviation(meaning: &Term, written: &Expr, content: &Term) -> Self {
        let is_sum = matches!(written.kind, ExprKind::Sum(_));
        if meaning.as_constant().is_some() {
            Self::Factor // a(1 + y)
        } else if is_sum && has_unknown(content) {
            Self::LikelyFactor // N(1 - S)
        } else if is_sum || has_unknown(content) {
            Self::Ambiguous // N(1 + a) and N(S)
        } else {
            Self::Argument // N(0) and N(t/2)
        }
    }

    /// After `k(t) = ...`.
    fn after_function(meaning: &Term, written: &Expr, content: &Term) -> Self {
        let is_sum = matches!(written.kind, ExprKind::Sum(_));
        let is_constant = meaning.as_constant().is_some();
        if is_sum && has_unknown(content) || is_constant && (is_sum || has_unknown(content)) {
            Self::LikelyFactor // k(1 - y), and k(y) if k is a constant
        } else if is_sum && content.as_constant().is_some() {
            Self::Ambiguous // k(1 + a)
        } else {
            Self::Argument // k(0), k(t + 1) and k(y)
        }
    }
}

impl Lowering<'_> {
    pub(super) fn apply(&mut self, head: &Expr, arguments: &[Expr], span: &Span) -> Result<Vec<Term>> {
        if let Some(call) = self.named_call(head, arguments, span)? {
            return Ok(vec![call]);
        }
        if let Some(function) = self.arbitrary_function(head, arguments, span) {
            return Ok(vec![function]);
        }
        let [argument] = arguments else { return Err(unsupported::several_arguments(head, span)) };
        match &head.kind {
            ExprKind::Name(_) if self.is_variable(head) => self.times_bracket(head, argument),
            ExprKind::Name(name) if self.bindings.contains_key(name) => self.apply_parameter(head, argument, span),
            ExprKind::Name(name) if !self.has_role(name) && name != "pi" => {
                self.apply_free_name(name, head, argument, span)
            }
            ExprKind::Power(base, exponent) if self.is_power_of_function(base, argument) => {
                let applied = Expr::applied((**base).clone(), argument.clone(), span.clone());
                self.factors(&Expr::power(applied, (**exponent).clone(), span))
            }
            ExprKind::Power(..)
            | ExprKind::Apply(..)
            | ExprKind::Product(_)
            | ExprKind::Integral { .. }
            | ExprKind::At { .. } => self.times_bracket(head, argument),
            _ => {
                let lowered = self.lower(head)?;
                match lowered.kind() {
                    TermKind::Operand(operand) => self.apply_unknown(&lowered, operand, argument, span),
                    _ => self.apply_definition(head, lowered, argument, span),
                }
            }
        }
    }

    /// The call, if `head` is a function with parameters of its own, a derivative of one, or a name for arithmetic.
    fn named_call(&mut self, head: &Expr, arguments: &[Expr], span: &Span) -> Result<Option<Term>> {
        let (name, order) = match &head.kind {
            ExprKind::Derivative { of, variable: None, kind: DerivativeKind::Ordinary(n) } => (of.as_name(), *n),
            _ => (head.as_name(), 0),
        };
        let Some(name) = name.filter(|name| !self.bindings.contains_key(*name)) else { return Ok(None) };
        let function =
            self.scope.vocabulary.functions.get(name).filter(|function| !function.is_of(self.scope.variable()));
        match (function, arguments) {
            (Some(function), _) if order == 0 => {
                let arguments = arguments.iter().map(|argument| self.lower(argument)).collect::<Result<_>>()?;
                self.own_call(name, function, arguments, span).map(Some)
            }
            (Some(_), [argument]) => self.own_derivative(name, order, argument, span).map(Some),
            (None, _) if order == 0 && !self.has_role(name) => self.spelt_out(name, arguments, span),
            _ => Ok(None),
        }
    }

    /// In the body of a function, `u(1 - u)` is a product. `u(t)` and `u(0)` are values, if u is given an unknown.
    fn apply_parameter(&mut self, head: &Expr, written: &Expr, span: &Span) -> Result<Vec<Term>> {
        let meaning = self.lower(head)?;
        let is_time = self.is_variable(written) || matches!(written.kind, ExprKind::Number(_));
        match meaning.kind() {
            TermKind::Operand(_) if is_time => Ok(vec![self.taken_at(&meaning, written, span)?]),
            _ => Ok(vec![meaning, self.lower(written)?]),
        }
    }

    fn is_variable(&self, expr: &Expr) -> bool {
        expr.as_name().is_some_and(|name| self.names_variable(name))
    }

    /// The factors of `head`, and the bracket as one more.
    fn times_bracket(&mut self, head: &Expr, bracket: &Expr) -> Result<Vec<Term>> {
        let mut factors = self.factors(head)?;
        factors.push(self.lower(bracket)?);
        Ok(factors)
    }

    fn note_product(&mut self, span: &Span) {
        self.notes.add(Note::info(format!("`{}` is read as a product", span.excerpt())));
    }

    /// `S^2(t)` is S(t)^2 if S is an unknown or is defined, but `a^2(t)` and `S^2(1 - S)` are products.
    fn is_power_of_function(&mut self, base: &Expr, argument: &Expr) -> bool {
        if base.as_name().is_some_and(|name| self.bindings.contains_key(name)) {
            return self.is_variable(argument) && !self.is_variable(base);
        }
        let function = base.as_name().and_then(|name| self.scope.vocabulary.functions.get(name));
        if function.is_some_and(|function| function.is_declared || !function.is_of(self.scope.variable())) {
            return true;
        }
        let is_defined = base.as_name().is_some_and(|name| self.scope.is_defined(name));
        let varies = self.lower(base).is_ok_and(|base| match base.kind() {
            TermKind::Operand(_) => true,
            TermKind::Constant(_) => false,
            _ => is_defined,
        });
        let is_taken_somewhere = varies && !self.lower(argument).is_ok_and(|x| has_unknown(&x));
        is_taken_somewhere || is_defined && self.is_variable(argument)
    }

    /// `y(0)`, `y(inf)` and `y(t/2)`, or the product `y(1 - y)`. `head` is the term of the `operand`.
    fn apply_unknown(&mut self, head: &Term, operand: &Operand, written: &Expr, span: &Span) -> Result<Vec<Term>> {
        if written.as_name() == Some("inf") {
            return Ok(vec![self.value_at(operand, Point::Infinity, span)]);
        }
        if matches!(&written.kind, ExprKind::Negate(point) if point.as_name() == Some("inf")) {
            return Err(Diagnostic::unsupported("a condition at minus infinity is not supported")
                .help("use a symmetry to pose the problem from 0, or reverse the variable"));
        }
        let argument = self.lower(written)?;
        if argument.as_constant().is_some_and(|c| c.value.varies_in_space()) {
            self.note_product(span);
            return Ok(vec![head.clone(), argument]);
        }
        let could_be_a_time = matches!(argument.kind(), TermKind::Operand(_))
            || argument.find(&|kind| matches!(kind, TermKind::Variable)).is_some();
        // Who writes z(t) inside the bracket would write y(t) before it, if it were a factor.
        let writes_arguments = written.any(&|part| part.as_applied().is_some_and(|(_, x)| self.is_variable(x)));
        if !has_unknown(&argument) || could_be_a_time && writes_arguments {
            return Ok(vec![self.unknown_at(operand, &argument, span)?]);
        }
        if could_be_a_time {
            self.note_product(span);
        }
        Ok(vec![head.clone(), argument])
    }

    /// `N(t)` is N, `N(0)` is its value there, and `a(1 + y)` is a product. `meaning` is the term that `head` stands for.
    fn apply_definition(&mut self, head: &Expr, meaning: Term, written: &Expr, span: &Span) -> Result<Vec<Term>> {
        let name = head.as_ordinary_derivative().unwrap_or(head).as_name();
        let function = name.and_then(|name| self.scope.vocabulary.functions.get(name));
        let varies = meaning.as_constant().is_none();
        if function.is_some_and(|function| function.is_declared) || written.as_name() == Some("inf") && varies {
            return Ok(vec![self.taken_at(&meaning, written, span)?]);
        }
        let argument = self.lower(written)?;
        if matches!(argument.kind(), TermKind::Variable) && head.as_name() != Some("pi") {
            return Ok(vec![meaning]);
        }
        let bracket = if function.is_some() { Bracket::after_function } else { Bracket::after_abbreviation };
        match bracket(&meaning, written, &argument) {
            Bracket::Argument => return Ok(vec![self.composed(&meaning, Some(&argument), span)?]),
            Bracket::Ambiguous => {
                let message = format!("`{}` is an abbreviation, and takes no other argument", head.span.excerpt());
                return Err(
                    Diagnostic::model(message).help("write it out, or put `*` before the bracket for a product")
                );
            }
            Bracket::LikelyFactor if function.is_some() => self.notes.add(Note::warning(format!(
                "`{}` is read as a product; for a call, define the function with a parameter other than {}",
                span.excerpt(),
                self.scope.variable()
            ))),
            Bracket::LikelyFactor => self.note_product(span),
            Bracket::Factor => {}
        }
        Ok(vec![meaning, argument])
    }

    /// A name that the model gives no role is a function, or else a parameter that multiplies the bracket.
    fn apply_free_name(&mut self, name: &str, head: &Expr, written: &Expr, span: &Span) -> Result<Vec<Term>> {
        let argument = self.lower(written)?;
        if let Some(call) = self.call(name, &argument, span)? {
            return Ok(vec![call]);
        }
        let notation = self.scope.vocabulary.spellings.dialect().notation;
        let is_bare = self.scope.vocabulary.bare.contains(name);
        if name == "gamma"
            && matches!(notation, Notation::Matlab | Notation::Sympy)
            && argument.as_constant().is_some()
            && !is_bare
        {
            return Ok(vec![self.arithmetic.call(Elementary::Gamma, argument, span)?]);
        }
        if let Some(refusal) = unsupported::function(name, &head.span).filter(|_| !is_bare) {
            return Err(refusal);
        }
        let needs_brackets = matches!(written.kind, ExprKind::Sum(_) | ExprKind::Product(_));
        if self.shadows_function(name) && !needs_brackets {
            return Err(Diagnostic::model(format!("`{name}` is both a function and a parameter in this model"))
                .at(&head.span)
                .help("rename the parameter"));
        }
        if matches!(argument.kind(), TermKind::Variable) && !is_never_free(name) {
            let t = self.scope.variable();
            return Err(Diagnostic::model(format!("`{}` has no equation and no definition", span.excerpt()))
                .help(format!("add an equation for {name}, or define it as in `{name} = 1 + cos({t})`")));
        }
        let is_call = notation == Notation::Mathematica && written.span.text().starts_with('[');
        if is_call || !needs_brackets || !self.is_parameter(name, &argument) {
            return Err(unknown_function(name, &head.span));
        }
        self.note_product(span);
        Ok(vec![self.lower(head)?, argument])
    }

    /// The call, if `name` is a function that takes this argument. Before an unknown, Gamma is a parameter.
    fn call(&self, name: &str, argument: &Term, span: &Span) -> Result<Option<Term>> {
        let arithmetic = self.arithmetic;
        let call = |function| arithmetic.call(function, argument.clone(), span);
        if let Some(function) = Elementary::named(name) {
            let takes_argument = function.record().derivative.is_some() || argument.as_constant().is_some();
            return (takes_argument && !self.shadows_function(name)).then(|| call(function)).transpose();
        }
        let Some((above, below)) = quotient(name) else { return Ok(None) };
        let above = above.map_or(Ok(Term::number(1, span)), call)?;
        let inverse = arithmetic.power(call(below)?, Term::number(-1, span), span)?;
        arithmetic.product(vec![above, inverse], span).map(Some)
    }

    /// Whether the model has a free parameter with the name of a function, which then is the parameter throughout.
    fn shadows_function(&self, name: &str) -> bool {
        Elementary::named(name).is_some() && !is_function_name(name) && self.scope.vocabulary.bare.contains(name)
    }

    /// Whether `name` stands elsewhere without an argument, or looks like a parameter and like no special function.
    fn is_parameter(&self, name: &str, argument: &Term) -> bool {
        let may_be_special_function = matches!(name, "gamma" | "beta" | "delta" | "theta") && !has_unknown(argument);
        self.scope.vocabulary.bare.contains(name) || looks_like_parameter(name) && !may_be_special_function
    }

    pub(super) fn value_at(&self, operand: &Operand, point: Point, span: &Span) -> Term {
        let given = match &self.scope.point_values {
            PointValues::Given(values) => values.get(&(operand.clone(), point.clone())),
            PointValues::OfSolution => None,
        };
        match given {
            Some(value) => Term::new(TermKind::Constant(value.clone()), span),
            None => Term::new(TermKind::Value(operand.clone(), point), span),
        }
    }

    /// The operand at a point, at a multiple of the variable, or at a constant time before it.
    pub(super) fn unknown_at(&self, operand: &Operand, argument: &Term, span: &Span) -> Result<Term> {
        let moved = |time: &Scalar| &(time * &operand.ratio) - &operand.lag;
        let undelayed = Operand { ratio: Scalar::one(), lag: Scalar::default(), ..operand.clone() };
        if let Some(point) = argument.as_constant() {
            return Ok(self.value_at(&undelayed, Point::Finite(moved(&point.value)), span));
        }
        let (t, place) = (self.scope.variable(), argument.span.excerpt());
        let argument = self.arithmetic.without_cancelled_outer(argument)?;
        if argument.find(&|kind| matches!(kind, TermKind::OuterVariable)).is_some() {
            return Err(Diagnostic::unsupported(format!("in this integral an unknown cannot be taken at `{place}`"))
                .help("take each at the dummy variable, and put any other before the integral"));
        }
        let delayed = argument.as_linear().map(|(constant, slope)| Operand {
            ratio: &slope * &operand.ratio,
            lag: -&moved(&constant),
            ..operand.clone()
        });
        let looks_back =
            |u: &Operand| u.ratio.is(1) && !u.order.is_fractional() && u.lag.constant_sign() != Some(Ordering::Less);
        match delayed.filter(|u| !u.ratio.is_zero() && (u.lag.is_zero() || looks_back(u))) {
            Some(delayed) => Ok(Term::new(TermKind::Operand(delayed), span)),
            None => Err(Diagnostic::unsupported(format!(
                "an unknown cannot be taken at `{place}`: such a delay is not supported"
            ))
            .help(format!("a delay is like `y({t} - 1)` or `y({t}/2)`. For a product, put `*` before the bracket"))),
        }
    }
}
