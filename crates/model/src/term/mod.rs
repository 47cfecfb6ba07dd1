//! Expressions with their names resolved and their constants folded.

mod arithmetic;
mod derivative;
mod in_space;
mod integral;
mod laurent;
mod operand;
mod separate;
mod slope;
mod spatial;

use std::collections::BTreeSet;
use std::sync::Arc;

use homotopia_algebra::{Atom, Elementary, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::{Diagnostic, Result, Span};

use crate::Unknown;
pub(crate) use arithmetic::Arithmetic;
pub(crate) use derivative::derivative_of_caputo;
pub use integral::{Integration, Kernel};
pub use operand::{Operand, Order, Point};
pub use spatial::{Spatial, describe};

/// The count of nodes that a term may have, with its abbreviations written out.
const MAX_SIZE: usize = 1_000_000;

/// The depth that it may have, likewise.
pub(crate) const MAX_DEPTH: usize = 2000;

pub(crate) fn too_large(span: &Span) -> Diagnostic {
    Diagnostic::limit(format!("written out, this is past the limit of {MAX_SIZE} parts or {MAX_DEPTH} levels"))
        .at(span)
        .help("use fewer layers of abbreviations or derivatives")
}

/// A value, and how the model wrote it: 1/100 may be shown as `beta`.
#[derive(Clone, Debug)]
pub struct Constant {
    /// The value.
    pub value: Scalar,
    /// The formula to show.
    pub shown: Formula,
}

impl From<Scalar> for Constant {
    fn from(value: Scalar) -> Self {
        Self { shown: value.formula(), value }
    }
}

/// An expression in the variable and the unknowns. Abbreviations are shared, not copied.
#[derive(Clone, Debug)]
pub struct Term {
    kind: Arc<TermKind>,
    /// Where it was written.
    pub span: Span,
    /// The count of nodes, with abbreviations written out.
    size: usize,
    depth: usize,
}

/// The forms of a [`Term`].
#[derive(Debug)]
#[allow(missing_docs)]
pub enum TermKind {
    Constant(Constant),
    Variable,
    /// In the factor of a [`Kernel`], the variable outside the integral.
    OuterVariable,
    Operand(Operand),
    /// An operand at a point.
    Value(Operand, Point),
    Sum(Vec<Term>),
    Product(Vec<Term>),
    /// A quotient is a product with a power -1.
    Power(Term, Constant),
    Call(Elementary, Term),
    /// In the integrand, the variable is the dummy.
    Integral(Term, Kernel),
}

impl TermKind {
    fn children(&self) -> &[Term] {
        match self {
            Self::Sum(parts) | Self::Product(parts) => parts,
            Self::Power(x, _) | Self::Call(_, x) | Self::Integral(x, _) => std::slice::from_ref(x),
            _ => &[],
        }
    }
}

impl Term {
    /// A term of this form.
    pub fn new(kind: TermKind, span: &Span) -> Self {
        let size = kind.children().iter().fold(1, |size: usize, child| size.saturating_add(child.size));
        let depth = 1 + kind.children().iter().map(|child| child.depth).max().unwrap_or(0);
        Self { kind: Arc::new(kind), span: span.clone(), size, depth }
    }

    /// The term, unless it is too large or too deep to work with.
    pub(crate) fn within_extent(self) -> Result<Self> {
        if self.size > MAX_SIZE || self.depth > MAX_DEPTH { Err(too_large(&self.span)) } else { Ok(self) }
    }

    /// A constant that is shown as its value.
    pub fn number(value: impl Into<Scalar>, span: &Span) -> Self {
        Self::new(TermKind::Constant(value.into().into()), span)
    }

    /// The form.
    pub fn kind(&self) -> &TermKind {
        &self.kind
    }

    /// The constant, if it is one.
    pub fn as_constant(&self) -> Option<&Constant> {
        match self.kind() {
            TermKind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    /// Calls `visit` on the term and everything in it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.kind.children().iter().for_each(|child| child.walk(visit));
    }

    /// The term with each leaf replaced by the form that `replace` gives it, if any.
    pub(crate) fn substituted(&self, replace: &impl Fn(&Self) -> Option<TermKind>) -> Self {
        let all = |parts: &[Self]| parts.iter().map(|part| part.substituted(replace)).collect();
        let kind = match self.kind() {
            TermKind::Sum(terms) => TermKind::Sum(all(terms)),
            TermKind::Product(factors) => TermKind::Product(all(factors)),
            TermKind::Power(base, exponent) => TermKind::Power(base.substituted(replace), exponent.clone()),
            TermKind::Call(function, x) => TermKind::Call(*function, x.substituted(replace)),
            _ => return replace(self).map_or_else(|| self.clone(), |kind| Self::new(kind, &self.span)),
        };
        Self::new(kind, &self.span)
    }

    /// The term with each leaf replaced by its `image`, inside integrals too.
    pub fn try_map_leaves<E>(
        &self,
        image: &dyn Fn(&Self) -> std::result::Result<Self, E>,
    ) -> std::result::Result<Self, E> {
        let of = |part: &Self| part.try_map_leaves(image);
        let all = |parts: &[Self]| parts.iter().map(of).collect::<std::result::Result<Vec<_>, E>>();
        let kind = match self.kind() {
            TermKind::Sum(terms) => TermKind::Sum(all(terms)?),
            TermKind::Product(factors) => TermKind::Product(all(factors)?),
            TermKind::Power(base, exponent) => TermKind::Power(of(base)?, exponent.clone()),
            TermKind::Call(function, x) => TermKind::Call(*function, of(x)?),
            TermKind::Integral(x, Kernel { integration, factor }) => {
                let constants = |leaf: &Self| if leaf.as_constant().is_some() { image(leaf) } else { Ok(leaf.clone()) };
                let factor = factor.as_ref().map(|factor| factor.try_map_leaves(&constants)).transpose()?;
                TermKind::Integral(of(x)?, Kernel { integration: integration.clone(), factor })
            }
            _ => return image(self),
        };
        Ok(Self::new(kind, &self.span))
    }

    /// The term with t + `offset` in place of the variable t, leaving the operands and the integrals alone.
    pub fn shifted(&self, offset: &Scalar) -> Self {
        let shifted = |t: &Self| TermKind::Sum(vec![t.clone(), Self::number(offset.clone(), &t.span)]);
        self.substituted(&|leaf| matches!(leaf.kind(), TermKind::Variable).then(|| shifted(leaf)))
    }

    /// The first part whose form passes `test`.
    pub fn find(&self, test: &impl Fn(&TermKind) -> bool) -> Option<&Self> {
        if test(&self.kind) { Some(self) } else { self.kind.children().iter().find_map(|child| child.find(test)) }
    }

    /// The first fractional derivative in it.
    pub(crate) fn fractional_part(&self) -> Option<&Self> {
        self.find(&|kind| matches!(kind, TermKind::Operand(u) | TermKind::Value(u, _) if u.order.is_fractional()))
    }

    /// The integrand and the kernel of each integral, outermost first.
    pub fn integrals(&self) -> Vec<(&Self, &Kernel)> {
        let mut integrals = Vec::new();
        self.walk(&mut |term| {
            if let TermKind::Integral(integrand, kernel) = term.kind() {
                integrals.push((integrand, kernel));
            }
        });
        integrals
    }

    /// Whether its value depends on the variable.
    pub fn varies(&self) -> bool {
        match self.kind() {
            TermKind::Variable | TermKind::Operand(_) => true,
            TermKind::Integral(_, kernel) => kernel.integration.to.is_none() || kernel.factor.is_some(),
            other => other.children().iter().any(Self::varies),
        }
    }

    /// The operands, in the order written, leaving out values at points.
    pub fn operands(&self) -> Vec<&Operand> {
        let mut operands = Vec::new();
        self.walk(&mut |term| {
            if let TermKind::Operand(operand) = term.kind() {
                operands.push(operand);
            }
        });
        operands
    }

    /// The operands of functions that it takes at fixed points.
    pub fn point_values(&self) -> Vec<(&Operand, &Point)> {
        let mut values = Vec::new();
        self.walk(&mut |term| match term.kind() {
            TermKind::Value(operand, point) if !operand.unknown.is_constant() => values.push((operand, point)),
            _ => {}
        });
        values
    }

    /// Adds the free symbols in it to `symbols`.
    pub fn collect_symbols(&self, symbols: &mut BTreeSet<Atom>) {
        self.walk(&mut |term| match term.kind() {
            TermKind::Constant(c) | TermKind::Power(_, c) => c.value.collect_symbols(symbols),
            TermKind::Value(_, Point::Finite(x)) => x.collect_symbols(symbols),
            TermKind::Integral(_, Kernel { integration: Integration { from, to, exponent }, factor }) => {
                [from, exponent].into_iter().chain(to).for_each(|x| x.collect_symbols(symbols));
                factor.iter().for_each(|factor| factor.collect_symbols(symbols));
            }
            TermKind::Operand(u) => {
                [&u.order.value, &u.ratio, &u.lag]
                    .into_iter()
                    .chain(u.space.place.values())
                    .for_each(|x| x.collect_symbols(symbols));
            }
            _ => {}
        });
    }

    /// The factor of a kernel as a formula in its `dummy` and in the `outer` variable.
    fn kernel_formula(&self, dummy: &str, outer: &str) -> Formula {
        let name = || TermKind::Constant(Constant { value: Scalar::one(), shown: Formula::name(outer) });
        let named = self.substituted(&|leaf| matches!(leaf.kind(), TermKind::OuterVariable).then(name));
        named.formula(dummy, &no_member)
    }

    /// The term as a formula, where `member` gives the [`Formula::Member`] for an unknown.
    pub fn formula(&self, variable: &str, member: &impl Fn(Unknown) -> Formula) -> Formula {
        let show = |term: &Self| term.formula(variable, member);
        match self.kind() {
            TermKind::Constant(constant) => constant.shown.clone(),
            TermKind::Variable | TermKind::OuterVariable => Formula::name(variable),
            TermKind::Operand(u) => u.formula(member(u.unknown), variable, None),
            TermKind::Value(u, point) => u.formula(member(u.unknown), variable, Some(point)),
            TermKind::Sum(terms) => Formula::sum(terms.iter().map(show)),
            TermKind::Product(factors) => match factors.as_slice() {
                [sign, sum] if sign.as_constant().is_some_and(|c| c.shown.is(-1)) => negated(show(sum)),
                _ => Formula::product(factors.iter().map(show)),
            },
            TermKind::Power(base, exponent) => power_formula(show(base), &exponent.shown),
            TermKind::Call(function, x) => show(x).apply(*function),
            TermKind::Integral(x, kernel) => kernel.formula(show(x), variable),
        }
    }
}

/// A kernel has no unknown to be shown.
fn no_member(_: Unknown) -> Formula {
    Formula::integer(0)
}

/// -formula, term by term.
pub fn negated(formula: Formula) -> Formula {
    match formula {
        Formula::Sum(terms) => Formula::sum(terms.into_iter().map(Formula::negated)),
        other => other.negated(),
    }
}

/// base^exponent, as a quotient or a square root where it is one.
pub fn power_formula(base: Formula, exponent: &Formula) -> Formula {
    match exponent {
        Formula::Number(n) if *n < 0 => Formula::integer(1).over(power_formula(base, &Formula::Number(-n.clone()))),
        Formula::Number(n) if *n == 0.5 => base.apply(Elementary::Sqrt),
        _ => base.pow(exponent.clone()),
    }
}
