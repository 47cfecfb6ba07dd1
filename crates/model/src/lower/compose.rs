//! Expressions taken at an argument: the model's own functions, and evaluation at a point.

use homotopia_algebra::{Atom, Scalar};
use homotopia_syntax::{Diagnostic, Expr, Result, Span};

use super::Lowering;
use crate::outline::OwnFunction;
use crate::{Point, Term, TermKind};

impl Lowering<'_> {
    /// `of|_{variable = point}`.
    pub(super) fn evaluation(&mut self, of: &Expr, variable: Option<&str>, point: &Expr, span: &Span) -> Result<Term> {
        if let Some(x) = variable.and_then(|name| self.coordinate(name)) {
            return self.at_place(of, x, point);
        }
        if let Some(other) = variable.filter(|name| !self.names_variable(name)) {
            let t = self.scope.variable();
            return Err(Diagnostic::unsupported(format!(
                "only the variable {t} can be replaced in a formula, not `{other}`"
            ))
            .help(format!("give it a value, as in `{other} = 2`, or add `variable {other}`")));
        }
        let of = self.lower(of)?;
        self.taken_at(&of, point, span)
    }

    /// `term` with the `written` argument for the variable.
    pub(super) fn taken_at(&mut self, term: &Term, written: &Expr, span: &Span) -> Result<Term> {
        let argument = if written.as_name() == Some("inf") { None } else { Some(self.lower(written)?) };
        self.composed(term, argument.as_ref(), span)
    }

    /// `term` with `argument` for the variable. With none, it is the limit at infinity.
    pub(super) fn composed(&self, term: &Term, argument: Option<&Term>, span: &Span) -> Result<Term> {
        if argument.is_some_and(|x| matches!(x.kind(), TermKind::Variable)) {
            return Ok(term.clone());
        }
        let of = |x: &Term| self.composed(x, argument, span);
        let all = |parts: &[Term]| parts.iter().map(of).collect::<Result<Vec<_>>>();
        let composed = match (term.kind(), argument) {
            (TermKind::Constant(_) | TermKind::Value(..) | TermKind::OuterVariable, _) => term.clone(),
            (TermKind::Integral(..), _) if !term.varies() => term.clone(),
            (TermKind::Operand(u), _) if u.unknown.is_constant() => term.clone(),
            (TermKind::Operand(u), Some(x)) => self.unknown_at(u, x, span)?,
            (TermKind::Operand(u), None) => self.value_at(u, Point::Infinity, span),
            (TermKind::Variable, Some(x)) => x.clone(),
            (TermKind::Sum(terms), _) => Term::sum(all(terms)?, span),
            (TermKind::Product(factors), _) => self.arithmetic.product(all(factors)?, span)?,
            (TermKind::Power(base, n), _) => {
                self.arithmetic.power(of(base)?, Term::new(TermKind::Constant(n.clone()), span), span)?
            }
            (TermKind::Call(function, x), _) => self.arithmetic.call(*function, of(x)?, span)?,
            (TermKind::Variable | TermKind::Integral(..), _) => {
                return Err(Diagnostic::unsupported(format!("`{}` cannot be taken there", term.span.excerpt()))
                    .help("an integral runs to the variable, and only an unknown has a limit at infinity"));
            }
        };
        composed.within_extent()
    }

    /// The body of the function `name`, with the `arguments` for its parameters.
    pub(super) fn own_call(
        &mut self,
        name: &str,
        function: &OwnFunction,
        arguments: Vec<Term>,
        span: &Span,
    ) -> Result<Term> {
        if arguments.len() != function.parameters.len() {
            let signature = format!("{name}({})", function.parameters.join(", "));
            return Err(Diagnostic::model(format!("`{name}` is called with {} arguments", arguments.len()))
                .at(span)
                .help(format!("it is defined as `{signature}`")));
        }
        let bindings = function.parameters.iter().cloned().zip(arguments).collect();
        let mut term = self.body(name, &function.body, bindings, span)?;
        term.span = span.clone();
        Ok(term)
    }

    /// `V'(argument)`, the n-th derivative of the function `name` by its parameter.
    pub(super) fn own_derivative(&mut self, name: &str, n: u32, argument: &Expr, span: &Span) -> Result<Term> {
        let function = &self.scope.vocabulary.functions[name];
        let symbol = Term::number(Scalar::from(Atom::symbol(&function.parameters[0], None)), span);
        if self.own_call(name, function, vec![symbol], span)?.as_constant().is_none() {
            return Err(Diagnostic::unsupported(format!("ambiguous: `{name}` varies with more than its argument"))
                .help("write its derivative out"));
        }
        let of_variable = self.own_call(name, function, vec![Term::new(TermKind::Variable, span)], span)?;
        let derivative = self.arithmetic.derivative(&of_variable, n, span)?;
        self.taken_at(&derivative, argument, span)
    }

    /// `name(arguments)`, for a function that another system writes as a call and the model language does not.
    pub(super) fn spelt_out(&mut self, name: &str, arguments: &[Expr], span: &Span) -> Result<Option<Term>> {
        use crate::functions::Operation::*;
        let Some(operation) = crate::functions::operation(name, arguments.len()) else { return Ok(None) };
        let (arithmetic, number) = (self.arithmetic, |n: i32| Term::number(n, span));
        let log = |x: Term| arithmetic.call(homotopia_algebra::Elementary::Log, x, span);
        let quotient = |above, below| arithmetic.product(vec![above, arithmetic.power(below, number(-1), span)?], span);
        // Power[E, x] is an exponential, as E^x is.
        if let (Power, [base, exponent]) = (operation, arguments)
            && base.as_name().is_some()
        {
            return self.lower(&Expr::power(base.clone(), exponent.clone(), span)).map(Some);
        }
        let mut terms = arguments.iter().map(|argument| self.lower(argument)).collect::<Result<Vec<_>>>()?;
        Ok(Some(match operation {
            Sum => Term::sum(terms, span),
            Product | Same => arithmetic.product(terms, span)?,
            Power => arithmetic.power(terms.remove(0), terms.remove(0), span)?,
            Quotient => quotient(terms.remove(0), terms.remove(0))?,
            Logarithm(Some(base)) => quotient(log(terms.remove(0))?, log(number(base))?)?,
            Logarithm(None) if arguments[1].as_name() == Some("e") && !self.has_role("e") => log(terms.remove(0))?,
            Logarithm(None) => quotient(log(terms.remove(0))?, log(terms.remove(0))?)?,
        }))
    }
}
