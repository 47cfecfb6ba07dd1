//! Expressions with their names resolved and their constants folded.

use std::sync::Arc;

use homotopia_algebra::{Coefficient, Elementary, Function, Outside, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::Span;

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

/// The order of a derivative, which lies in (ceiling - 1, ceiling].
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Order {
    /// The order.
    pub value: Scalar,
    /// The least integer that is not below it.
    pub ceiling: u32,
}

impl Order {
    /// An integer order.
    pub fn whole(n: u32) -> Self {
        Self { value: n.into(), ceiling: n }
    }

    /// Whether it is not known to be an integer.
    pub fn is_fractional(&self) -> bool {
        self.value.as_natural().is_none()
    }
}

/// A derivative of an unknown, taken at `ratio` times the variable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operand {
    /// The index of the unknown.
    pub unknown: usize,
    /// Zero for the unknown itself.
    pub order: Order,
    /// One, or the ratio of a proportional delay.
    pub ratio: Scalar,
}

impl Operand {
    /// The n-th derivative of an unknown.
    pub fn derivative(unknown: usize, n: u32) -> Self {
        Self { unknown, order: Order::whole(n), ratio: Scalar::one() }
    }

    /// The operand, where its unknown is `u`.
    pub fn of<C: Coefficient>(&self, u: &Function<C>) -> Result<Function<C>, Outside> {
        let Order { value, ceiling } = &self.order;
        let derivative = if self.order.is_fractional() { u.caputo(value, *ceiling)? } else { u.derivative(*ceiling) };
        if self.ratio.is(1) { Ok(derivative) } else { derivative.rescaled(&self.ratio) }
    }

    /// The value or limit of the operand at `point`, where its unknown is `u`.
    pub fn at<C: Coefficient>(&self, u: &Function<C>, point: &Point) -> Result<C, Outside> {
        match point {
            _ if self.order.is_fractional() || !self.ratio.is(1) => point.value_of(&self.of(u)?),
            Point::Finite(x) => u.derivative_at(self.order.ceiling, x),
            Point::Infinity => u.derivative_limit(self.order.ceiling),
        }
    }

    /// The operand as a formula, where its unknown is the [`Formula::Member`] `u`.
    pub fn formula(&self, mut u: Formula, variable: &str, point: Option<&Point>) -> Formula {
        let delayed = || Formula::product([self.ratio.formula(), Formula::name(variable)]);
        let at = point.map(Point::formula).or_else(|| (!self.ratio.is(1)).then(delayed));
        let variable = variable.to_owned();
        if let Some(order @ 1..) = self.order.value.as_natural() {
            return Formula::Derivative { of: Box::new(u), order, variable, at: at.map(Box::new) };
        }
        if let (Formula::Member { arguments, implicit, .. }, Some(at)) = (&mut u, at)
            && !arguments.is_empty()
        {
            (arguments[0], *implicit) = (at, false);
        }
        match self.order.is_fractional() {
            true => Formula::Caputo { of: Box::new(u), order: Box::new(self.order.value.formula()), variable },
            false => u,
        }
    }
}

/// Where a condition holds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Point {
    /// At a value of the variable.
    Finite(Scalar),
    /// In the limit as the variable grows.
    Infinity,
}

impl Point {
    /// The point as a formula.
    pub fn formula(&self) -> Formula {
        match self {
            Self::Finite(x) => x.formula(),
            Self::Infinity => Formula::Infinity,
        }
    }

    /// The value or limit of `f` here.
    pub fn value_of<C: Coefficient>(&self, f: &Function<C>) -> Result<C, Outside> {
        match self {
            Self::Finite(x) => f.at(x),
            Self::Infinity => f.limit(),
        }
    }
}

/// An expression in the variable and the unknowns. Abbreviations are shared, not copied.
#[derive(Clone, Debug)]
pub struct Term {
    kind: Arc<TermKind>,
    /// Where it was written.
    pub span: Span,
    /// The count of nodes and the depth, with abbreviations written out.
    pub(super) extent: (usize, usize),
}

/// The forms of a [`Term`].
#[derive(Debug)]
#[allow(missing_docs)]
pub enum TermKind {
    Constant(Constant),
    Variable,
    Operand(Operand),
    /// An operand at a point.
    Value(Operand, Point),
    Sum(Vec<Term>),
    Product(Vec<Term>),
    /// A quotient is a product with a power -1.
    Power(Term, Constant),
    Call(Elementary, Term),
    /// The integral from 0 to the variable.
    Integral(Term),
}

impl TermKind {
    fn children(&self) -> &[Term] {
        match self {
            Self::Sum(parts) | Self::Product(parts) => parts,
            Self::Power(x, _) | Self::Call(_, x) | Self::Integral(x) => std::slice::from_ref(x),
            _ => &[],
        }
    }
}

impl Term {
    /// A term of this form.
    pub fn new(kind: TermKind, span: &Span) -> Self {
        let grow = |(size, depth): (usize, usize), child: &Self| {
            (size.saturating_add(child.extent.0), depth.max(child.extent.1 + 1))
        };
        Self { extent: kind.children().iter().fold((1, 1), grow), kind: Arc::new(kind), span: span.clone() }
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
    fn substituted(&self, replace: &impl Fn(&Self) -> Option<TermKind>) -> Self {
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

    /// The term with t + `offset` in place of the variable t, leaving the operands alone.
    pub(crate) fn shifted(&self, offset: &Scalar) -> Self {
        let shifted = |t: &Self| TermKind::Sum(vec![t.clone(), Self::number(offset.clone(), &t.span)]);
        self.substituted(&|leaf| matches!(leaf.kind(), TermKind::Variable).then(|| shifted(leaf)))
    }

    /// The term for unknowns that are functions of the phase ωt, where ω is the operand `frequency`: u' becomes ω u'.
    pub(crate) fn in_phase(&self, frequency: usize) -> Self {
        self.substituted(&|leaf| {
            let (TermKind::Operand(u) | TermKind::Value(u, _)) = leaf.kind() else { return None };
            let omega = match leaf.kind() {
                TermKind::Value(_, point) => TermKind::Value(Operand::derivative(frequency, 0), point.clone()),
                _ => TermKind::Operand(Operand::derivative(frequency, 0)),
            };
            let factor =
                Self::new(TermKind::Power(Self::new(omega, &leaf.span), u.order.value.clone().into()), &leaf.span);
            (u.order.ceiling > 0).then(|| TermKind::Product(vec![factor, leaf.clone()]))
        })
    }

    /// The first part whose form passes `test`.
    pub fn find(&self, test: &impl Fn(&TermKind) -> bool) -> Option<&Self> {
        if test(&self.kind) { Some(self) } else { self.kind.children().iter().find_map(|child| child.find(test)) }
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

    /// Adds the free symbols in it to `symbols`.
    pub fn collect_symbols(&self, symbols: &mut std::collections::BTreeSet<homotopia_algebra::Atom>) {
        self.walk(&mut |term| match term.kind() {
            TermKind::Constant(c) | TermKind::Power(_, c) => c.value.collect_symbols(symbols),
            TermKind::Value(_, Point::Finite(x)) => x.collect_symbols(symbols),
            TermKind::Operand(u) => [&u.order.value, &u.ratio].into_iter().for_each(|x| x.collect_symbols(symbols)),
            _ => {}
        });
    }

    /// The term as a formula, where `member` gives the [`Formula::Member`] for an unknown.
    pub fn formula(&self, variable: &str, member: &impl Fn(usize) -> Formula) -> Formula {
        let show = |term: &Self| term.formula(variable, member);
        match self.kind() {
            TermKind::Constant(constant) => constant.shown.clone(),
            TermKind::Variable => Formula::name(variable),
            TermKind::Operand(u) => u.formula(member(u.unknown), variable, None),
            TermKind::Value(u, point) => u.formula(member(u.unknown), variable, Some(point)),
            TermKind::Sum(terms) => Formula::sum(terms.iter().map(show)),
            TermKind::Product(factors) => match factors.as_slice() {
                [sign, sum] if sign.as_constant().is_some_and(|c| c.shown.is(-1)) => negated(show(sum)),
                _ => Formula::product(factors.iter().map(show)),
            },
            TermKind::Power(base, exponent) => power_formula(show(base), &exponent.shown),
            TermKind::Call(function, x) => show(x).apply(*function),
            TermKind::Integral(x) => Formula::Integral { of: Box::new(show(x)), variable: variable.to_owned() },
        }
    }
}

/// -formula, term by term.
pub(crate) fn negated(formula: Formula) -> Formula {
    match formula {
        Formula::Sum(terms) => Formula::sum(terms.into_iter().map(Formula::negated)),
        other => other.negated(),
    }
}

/// base^exponent, as a quotient or a square root where it is one.
pub(crate) fn power_formula(base: Formula, exponent: &Formula) -> Formula {
    match exponent {
        Formula::Number(n) if *n < 0 => Formula::integer(1).over(power_formula(base, &Formula::Number(-n.clone()))),
        Formula::Number(n) if *n == 0.5 => base.apply(Elementary::Sqrt),
        _ => base.pow(exponent.clone()),
    }
}
