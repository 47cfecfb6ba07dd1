//! Linear conditions on the unknowns.

use homotopia_algebra::{Coefficient, Function, Outside, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Result, Span};

use crate::{Operand, Point, Term, TermKind, Unknown};

/// Σ coefficient × operand(point) = value.
#[derive(Clone, Debug)]
pub struct Condition {
    /// The left-hand side. Each operand is of a function, and none comes twice at one point.
    pub terms: Vec<(Scalar, Operand, Point)>,
    /// The right-hand side.
    pub value: Scalar,
    /// Where it was written.
    pub span: Span,
}

impl Condition {
    /// The condition `difference` = 0. `None` if it is not linear, or holds an unknown constant.
    pub(super) fn new(difference: &Term) -> Result<Option<Self>> {
        if let Some(term) = difference.find(&|kind| matches!(kind, TermKind::Variable | TermKind::Integral(..))) {
            return Err(Diagnostic::model("a condition cannot hold the variable")
                .at(&term.span)
                .help("write it like `u(0) = 1` or `u'(1) + 2*u(1) = 0`"));
        }
        let mut condition = Self { terms: Vec::new(), value: Scalar::default(), span: difference.span.clone() };
        if condition.add(difference, &Scalar::one()).is_none() {
            return Ok(None);
        }
        condition.terms.retain(|(c, ..)| !c.is_zero());
        let Some(scale) = condition.terms.first().and_then(|(c, ..)| c.recip()) else {
            return Err(Diagnostic::model("the unknowns cancel out of this condition")
                .at(&condition.span)
                .help("correct it, or remove it"));
        };
        if condition.terms.iter().any(|(_, operand, _)| operand.unknown.is_constant()) {
            return Err(Diagnostic::unsupported("the unknown constant has no value at a point")
                .at(&condition.span)
                .help("leave it out of the conditions"));
        }
        if let [(c, ..)] = condition.terms.as_mut_slice() {
            (*c, condition.value) = (Scalar::one(), &condition.value * &scale);
        }
        Ok(Some(condition))
    }

    /// Adds scale × `term` to the left side, if it is linear.
    fn add(&mut self, term: &Term, scale: &Scalar) -> Option<()> {
        match term.kind() {
            TermKind::Constant(c) => self.value = &self.value - &(scale * &c.value),
            TermKind::Value(operand, point) => match self.terms.iter_mut().find(|(_, u, x)| u == operand && x == point)
            {
                Some((c, ..)) => *c = &*c + scale,
                None => self.terms.push((scale.clone(), operand.clone(), point.clone())),
            },
            TermKind::Sum(terms) => terms.iter().try_for_each(|term| self.add(term, scale))?,
            TermKind::Product(factors) if factors.iter().filter(|x| x.as_constant().is_none()).count() == 1 => {
                let scale =
                    factors.iter().filter_map(Term::as_constant).fold(scale.clone(), |product, c| &product * &c.value);
                factors.iter().filter(|x| x.as_constant().is_none()).try_for_each(|x| self.add(x, &scale))?;
            }
            _ => return None,
        }
        Some(())
    }

    /// The left side less the right.
    pub fn difference(&self) -> Term {
        let term = |kind: TermKind| Term::new(kind, &self.span);
        let multiple = |(c, u, point): &(Scalar, Operand, Point)| {
            let value = term(TermKind::Value(u.clone(), point.clone()));
            term(TermKind::Product(vec![Term::number(c.clone(), &self.span), value]))
        };
        term(TermKind::Sum(self.terms.iter().map(multiple).chain([Term::number(-&self.value, &self.span)]).collect()))
    }

    /// The operand and the point, if the condition just gives one value.
    pub fn as_value(&self) -> Option<(&Operand, &Point)> {
        match self.terms.as_slice() {
            [(_, operand, point)] => Some((operand, point)),
            _ => None,
        }
    }

    /// The unknown function of each term.
    pub fn functions(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().filter_map(|(_, operand, _)| operand.unknown.as_function())
    }

    /// Whether `function` is in it.
    pub fn holds(&self, function: usize) -> bool {
        self.functions().any(|k| k == function)
    }

    /// Whether every term is a limit at infinity.
    pub fn is_at_infinity(&self) -> bool {
        self.terms.iter().all(|(.., point)| *point == Point::Infinity)
    }

    /// The left-hand side, where `function` gives each unknown that is not zero.
    pub fn left_side<'a, C: Coefficient + 'a>(
        &self,
        function: impl Fn(usize) -> Option<&'a Function<C>>,
    ) -> std::result::Result<C, Outside> {
        let present = self.terms.iter().zip(self.functions()).filter_map(|(term, k)| Some((term, function(k)?)));
        let values = present.map(|((c, operand, point), u)| Ok(operand.at(u, point)?.scaled(c)));
        values.collect::<std::result::Result<_, _>>().map(C::sum)
    }

    /// The left-hand side as a formula, where `member` gives the [`Formula::Member`] for an unknown.
    pub fn formula(&self, variable: &str, member: &impl Fn(Unknown) -> Formula) -> Formula {
        let term = |(c, u, point): &(Scalar, Operand, Point)| {
            Formula::product([c.formula(), u.formula(member(u.unknown), variable, Some(point))])
        };
        Formula::sum(self.terms.iter().map(term))
    }
}
