//! The indeterminates of a polynomial: symbols, and values that are kept opaque.

use std::collections::BTreeSet;
use std::sync::Arc;

use homotopia_notation::{Elementary, Formula, with_room};
use rug::Rational;

use crate::Scalar;

/// A symbol, or an opaque value such as Γ(2μ + 1). Atoms are ordered by structure, so output is deterministic.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(pub(crate) Arc<Kind>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    /// base^(1/degree). In a polynomial its exponent stays in 0..degree.
    Root {
        base: Scalar,
        degree: u32,
    },
    Pi,
    /// A free symbol. An order of differentiation lies in a `range` between two numbers.
    Symbol {
        name: String,
        range: Option<(Rational, Rational)>,
    },
    /// A power whose exponent is not rational.
    Power {
        base: Scalar,
        exponent: Scalar,
    },
    Call(Elementary, Scalar),
    /// A space variable.
    Coordinate(String),
    /// A function of coordinates that is not given, with the order of its derivative by each.
    Arbitrary {
        name: String,
        orders: Vec<(Atom, u32)>,
    },
    /// exp, sin, cos, sinh or cosh of what holds a coordinate. These sort last, and have a normal form.
    Generator(Elementary, Scalar),
}

impl Atom {
    pub(crate) fn new(kind: Kind) -> Self {
        Self(Arc::new(kind))
    }

    /// A free symbol, which lies between the ends of `range` if one is given.
    pub fn symbol(name: &str, range: Option<(Rational, Rational)>) -> Self {
        Self::new(Kind::Symbol { name: name.to_owned(), range })
    }

    /// A space variable. It is a free symbol of either sign, by which scalars can be differentiated.
    pub fn coordinate(name: &str) -> Self {
        Self::new(Kind::Coordinate(name.to_owned()))
    }

    /// The function `name` of these coordinates, of which nothing is known.
    pub fn arbitrary(name: &str, coordinates: &[Self]) -> Self {
        let orders = coordinates.iter().map(|x| (x.clone(), 0)).collect();
        Self::new(Kind::Arbitrary { name: name.to_owned(), orders })
    }

    /// Whether it is a space variable.
    pub fn is_coordinate(&self) -> bool {
        matches!(*self.0, Kind::Coordinate(_))
    }

    /// The name, if it is an arbitrary function or a derivative of one.
    pub fn function_name(&self) -> Option<&str> {
        if let Kind::Arbitrary { name, .. } = &*self.0 { Some(name) } else { None }
    }

    /// Whether a coordinate is in it.
    pub fn varies_in_space(&self) -> bool {
        matches!(*self.0, Kind::Coordinate(_) | Kind::Arbitrary { .. } | Kind::Generator(..))
            || self.arguments().into_iter().any(Scalar::varies_in_space)
    }

    /// The function and its argument, if it is a call.
    pub(crate) fn as_call(&self) -> Option<(Elementary, &Scalar)> {
        if let Kind::Call(function, x) | Kind::Generator(function, x) = &*self.0 { Some((*function, x)) } else { None }
    }

    /// The name of a symbol.
    pub fn name(&self) -> Option<&str> {
        match &*self.0 {
            Kind::Symbol { name, .. } | Kind::Coordinate(name) => Some(name),
            _ => None,
        }
    }

    /// The range of a symbol that has one.
    pub fn range(&self) -> Option<&(Rational, Rational)> {
        match &*self.0 {
            Kind::Symbol { range, .. } => range.as_ref(),
            _ => None,
        }
    }

    fn arguments(&self) -> Vec<&Scalar> {
        match &*self.0 {
            Kind::Pi | Kind::Symbol { .. } | Kind::Coordinate(_) | Kind::Arbitrary { .. } => Vec::new(),
            Kind::Root { base: x, .. } | Kind::Call(_, x) | Kind::Generator(_, x) => vec![x],
            Kind::Power { base, exponent } => vec![base, exponent],
        }
    }

    /// Whether no symbol is in it.
    pub fn is_constant(&self) -> bool {
        self.name().is_none() && self.function_name().is_none() && self.arguments().into_iter().all(Scalar::is_constant)
    }

    pub(crate) fn collect_symbols(&self, symbols: &mut BTreeSet<Self>) {
        if self.name().or(self.function_name()).is_some() {
            symbols.insert(self.clone());
        }
        if let Kind::Arbitrary { orders, .. } = &*self.0 {
            symbols.extend(orders.iter().map(|(x, _)| x.clone()));
        }
        self.arguments().into_iter().for_each(|x| x.collect_symbols(symbols));
    }

    /// Whether it is positive when every symbol is.
    pub(crate) fn is_assumed_positive(&self) -> bool {
        match &*self.0 {
            Kind::Call(Elementary::Exp, _) | Kind::Generator(Elementary::Exp | Elementary::Cosh, _) => true,
            Kind::Call(..) | Kind::Generator(..) | Kind::Coordinate(_) | Kind::Arbitrary { .. } => false,
            _ => true,
        }
    }

    /// The atom as a formula.
    pub fn formula(&self) -> Formula {
        with_room(|| match &*self.0 {
            Kind::Root { base, degree: 2 } => base.formula().apply(Elementary::Sqrt),
            Kind::Root { base, degree } => base.formula().pow(Formula::Number((1, *degree).into())),
            Kind::Pi => Formula::Pi,
            Kind::Symbol { name, .. } | Kind::Coordinate(name) => Formula::name(name),
            Kind::Arbitrary { name, orders } => arbitrary_formula(name, orders),
            Kind::Power { base, exponent } => base.formula().pow(exponent.formula()),
            Kind::Call(function, x) | Kind::Generator(function, x) => x.formula().apply(*function),
        })
    }

    /// atom^exponent as a formula and the power that is left to apply, which turns exp(1)^3 into exp(3).
    pub fn power_formula(&self, exponent: i32) -> (Formula, i32) {
        let times = |x: &Scalar| (x * &Scalar::from(exponent)).formula();
        with_room(|| match &*self.0 {
            Kind::Call(Elementary::Exp, x) | Kind::Generator(Elementary::Exp, x) => {
                (times(x).apply(Elementary::Exp), 1)
            }
            Kind::Power { base, exponent: x } => (base.formula().pow(times(x)), 1),
            Kind::Root { base, degree } if exponent > 1 => {
                (base.formula().pow(Formula::Number((exponent, *degree).into())), 1)
            }
            _ => (self.formula(), exponent),
        })
    }
}

/// f''(x) for one coordinate, and a partial derivative for several.
fn arbitrary_formula(name: &str, orders: &[(Atom, u32)]) -> Formula {
    let arguments = vec![Formula::List(orders.iter().map(|(x, _)| x.formula()).collect())];
    let function = Formula::Member { name: name.to_owned(), index: None, arguments, implicit: false };
    let by: Vec<(String, u32)> = orders.iter().map(|(x, n)| (x.formula().to_string(), *n)).collect();
    match by.as_slice() {
        [(variable, order @ 1..)] => {
            Formula::Derivative { of: Box::new(function), order: *order, variable: variable.clone(), at: None }
        }
        _ => function.partial(by, Vec::new()),
    }
}
