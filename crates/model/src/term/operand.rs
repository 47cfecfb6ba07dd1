//! The leaves of a term that hold an unknown: which derivative it is, and where it is taken.

use std::cmp::Ordering;

use homotopia_algebra::{Coefficient, Function, Outside, Scalar};
use homotopia_notation::Formula;

use super::{Spatial, Term};
use crate::Unknown;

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

    /// Whether it is known to be higher than `other`.
    pub fn is_above(&self, other: &Self) -> bool {
        self.ceiling > other.ceiling
            || self.ceiling == other.ceiling && (&self.value - &other.value).generic_sign() == Some(Ordering::Greater)
    }

    /// The highest order of `function` in `terms`, in time alone. Of free orders that cannot be compared, the first counts.
    pub fn highest<'a>(terms: impl IntoIterator<Item = &'a Term>, function: usize) -> Option<&'a Self> {
        let operands = terms.into_iter().flat_map(Term::operands);
        let orders = operands.filter(|u| u.is_of(function) && u.space.is_identity()).map(|u| &u.order);
        orders.reduce(|highest, order| if order.is_above(highest) { order } else { highest })
    }
}

/// A derivative of an unknown, taken at `ratio` times the variable, or a `lag` earlier.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operand {
    /// The unknown. A constant has the order 0.
    pub unknown: Unknown,
    /// Zero for the unknown itself.
    pub order: Order,
    /// One, or the ratio of a proportional delay.
    pub ratio: Scalar,
    /// Zero, or a constant delay. No closed form has a value for such an operand, since that is in the history.
    pub lag: Scalar,
    /// In a PDE, its derivative by the coordinates and its place.
    pub space: Spatial,
}

impl Operand {
    /// The unknown itself.
    pub fn itself(unknown: Unknown) -> Self {
        Self {
            unknown,
            order: Order::whole(0),
            ratio: Scalar::one(),
            lag: Scalar::default(),
            space: Spatial::default(),
        }
    }

    /// The n-th derivative of an unknown function.
    pub fn derivative(function: usize, n: u32) -> Self {
        Self { order: Order::whole(n), ..Self::itself(Unknown::Function(function)) }
    }

    /// Whether it is taken at another time than the variable.
    pub fn is_delayed(&self) -> bool {
        !self.ratio.is(1) || !self.lag.is_zero()
    }

    /// Whether its unknown is this function.
    pub fn is_of(&self, function: usize) -> bool {
        self.unknown == Unknown::Function(function)
    }

    /// The operand, where its unknown is `u`.
    pub fn of<C: Coefficient>(&self, u: &Function<C>) -> Result<Function<C>, Outside> {
        if !self.space.is_identity() {
            return Self { space: Spatial::default(), ..self.clone() }.of(&self.space.of(u)?);
        }
        let Order { value, ceiling } = &self.order;
        let derivative = if self.order.is_fractional() { u.caputo(value, *ceiling)? } else { u.derivative(*ceiling) };
        if self.ratio.is(1) { Ok(derivative) } else { derivative.rescaled(&self.ratio) }
    }

    /// The value or limit of the operand at `point`, where its unknown is `u`.
    pub fn at<C: Coefficient>(&self, u: &Function<C>, point: &Point) -> Result<C, Outside> {
        match point {
            _ if self.order.is_fractional() || !self.ratio.is(1) || !self.space.is_identity() => {
                point.value_of(&self.of(u)?)
            }
            Point::Finite(x) => u.derivative_at(self.order.ceiling, x),
            Point::Infinity => u.derivative_limit(self.order.ceiling),
        }
    }

    /// The operand as a formula, where its unknown is the [`Formula::Member`] `u`.
    pub fn formula(&self, mut u: Formula, variable: &str, point: Option<&Point>) -> Formula {
        let scaled = Formula::product([self.ratio.formula(), Formula::name(variable)]);
        let delayed = || Formula::sum([scaled, super::negated(self.lag.formula())]);
        let at = point.map(Point::formula).or_else(|| self.is_delayed().then(delayed));
        let variable = variable.to_owned();
        if matches!(&u, Formula::Member { arguments, .. } if matches!(arguments.first(), Some(Formula::List(_)))) {
            return self.partial_formula(u, variable, at);
        }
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

    /// The same in a PDE, where the time is `at` a point if it is not the variable.
    fn partial_formula(&self, u: Formula, variable: String, at: Option<Formula>) -> Formula {
        let name = |x: &homotopia_algebra::Atom| x.formula().to_string();
        let in_time = self.order.value.as_natural().map(|order| (variable.clone(), order));
        let by = self.space.orders.iter().map(|(x, order)| (name(x), *order)).chain(in_time).collect();
        let place = self.space.place.iter().map(|(x, point)| (name(x), point.formula()));
        let of = u.partial(by, place.chain(at.map(|time| (variable.clone(), time))).collect());
        match self.order.is_fractional() {
            true => Formula::Caputo { of: Box::new(of), order: Box::new(self.order.value.formula()), variable },
            false => of,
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
