//! The value of an expression when known functions stand for the unknowns.

use std::collections::BTreeMap;

use homotopia_algebra::{Function, Number, Precision};
use homotopia_method::{Operand, Point, Problem, Term, TermKind, closed_form, explain};
use homotopia_syntax::{Diagnostic, Result};

/// The value of `term` by arithmetic on its parts. `other` is asked for each part that this gives no value.
pub(crate) fn evaluate<N: Number>(term: &Term, precision: Precision, other: &impl Fn(&Term) -> Option<N>) -> Option<N> {
    let of = |x: &Term| evaluate(x, precision, other);
    match term.kind() {
        TermKind::Constant(c) => Some(N::lift(&c.value, precision)),
        TermKind::Sum(terms) => terms.iter().map(of).collect::<Option<_>>().map(N::sum),
        TermKind::Product(factors) => factors.iter().map(of).reduce(|a, b| Some(a?.times(&b?))).flatten(),
        TermKind::Power(base, exponent) => of(base).and_then(|x| x.power(&exponent.value)),
        TermKind::Call(function, x) => of(x).and_then(|x| x.apply(*function)),
        _ => None,
    }
    .or_else(|| other(term))
}

/// A function for each unknown, with the derivatives that some terms need.
pub(crate) struct Approximant<'a, N> {
    problem: &'a Problem,
    operands: BTreeMap<Operand, Function<N>>,
    precision: Precision,
}

impl<'a, N: Number> Approximant<'a, N> {
    /// `functions` must meet the conditions as the series does.
    pub fn new<'t>(
        problem: &'a Problem,
        functions: &[Function<N>],
        terms: impl IntoIterator<Item = &'t Term>,
        precision: Precision,
    ) -> Result<Self> {
        let mut used = Vec::new();
        for term in terms {
            term.walk(&mut |part| {
                if let TermKind::Operand(operand) | TermKind::Value(operand, _) = part.kind() {
                    used.push((operand, &part.span));
                }
            });
        }
        let mut operands = BTreeMap::new();
        for (operand, span) in used {
            if !operands.contains_key(operand) {
                let function =
                    operand.of(&functions[operand.unknown]).map_err(|e| explain(&e, problem.variable()).at(span))?;
                operands.insert(operand.clone(), function);
            }
        }
        Ok(Self { problem, operands, precision })
    }

    fn function_at(&self, f: &Function<N>, point: &Point) -> Option<N> {
        match point {
            Point::Finite(x) => f.value(&N::lift(x, self.precision), self.precision).ok(),
            Point::Infinity => f.limit().ok(),
        }
    }

    /// A value that a condition fixes is taken from it, since no ball could show it to be exactly zero.
    fn operand_at(&self, operand: &Operand, point: &Point) -> Option<N> {
        let fixed = self
            .problem
            .conditions
            .iter()
            .find(|c| self.problem.meets_conditions() && c.as_value() == Some((operand, point)));
        fixed.map(|c| N::lift(&c.value, self.precision)).or_else(|| self.function_at(&self.operands[operand], point))
    }

    /// The term as a function, if it is a polynomial in the unknowns and their integrals.
    fn function(&self, term: &Term) -> Option<Function<N>> {
        if let Ok(known) = closed_form(term, self.problem.variable()) {
            return Some(known.lift(self.precision));
        }
        let one = || Function::one().lift(self.precision);
        match term.kind() {
            TermKind::Operand(operand) => Some(self.operands[operand].clone()),
            TermKind::Sum(terms) => {
                terms.iter().map(|x| self.function(x)).collect::<Option<Vec<_>>>().map(Function::sum)
            }
            TermKind::Product(factors) => {
                factors.iter().try_fold(one(), |product, x| Some(product.times(&self.function(x)?)))
            }
            TermKind::Power(base, exponent) => {
                let (n, base) = (exponent.value.as_natural()?, self.function(base)?);
                Some((0..n).fold(one(), |power, _| power.times(&base)))
            }
            TermKind::Integral(x) => self.function(x)?.integral().ok(),
            _ => None,
        }
    }

    fn try_value(&self, term: &Term, point: &Point) -> Option<N> {
        evaluate(term, self.precision, &|part| match (part.kind(), point) {
            (TermKind::Variable, Point::Finite(x)) => Some(N::lift(x, self.precision)),
            (TermKind::Operand(operand), point) | (TermKind::Value(operand, point), _) => {
                self.operand_at(operand, point)
            }
            // As a function it may have a limit where its parts have none: y'/x at 0, or f - t at infinity.
            _ => self.function_at(&self.function(part)?, point),
        })
    }

    /// The value of `term` at `point`.
    pub fn value(&self, term: &Term, point: &Point) -> Result<N> {
        self.try_value(term, point).ok_or_else(|| {
            let place = match term.operands().is_empty() {
                true => String::new(),
                false => format!(" at {} = {}", self.problem.variable(), point.formula()),
            };
            Diagnostic::new(format!("`{}` does not exist{place}: the series gives it no finite real value", term.span.excerpt()))
                .help("ask for another point. A fractional power of the variable has no derivative at 0, and no value below 0")
        })
    }
}
