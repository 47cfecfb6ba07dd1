//! The equations as a list of Taylor series in time, with equal parts shared.

use std::collections::BTreeMap;

use homotopia_algebra::{Elementary, Number, Precision, Scalar};
use homotopia_method::{Term, TermKind};
use homotopia_notation::elementary::Rule;

/// How a series follows from earlier ones, which are named by their places.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Node {
    Constant(Scalar),
    Time,
    /// A derivative of an unknown.
    Input {
        unknown: usize,
        order: usize,
    },
    Sum(Vec<usize>),
    /// A constant comes first.
    Product(usize, usize),
    /// A power whose exponent is none of 0, 1, 2, ...
    Power(usize, Scalar),
    /// f(argument). The series of f'(argument) is among the tape's slopes.
    Call(Elementary, usize),
}

/// Series in an order in which they can be computed.
#[derive(Default)]
pub(super) struct Tape {
    pub nodes: Vec<Node>,
    /// For the place of each call, that of its slope. This may come later: tan' = 1 + tan².
    pub slopes: BTreeMap<usize, usize>,
    /// The place of each equation's residual.
    pub residuals: Vec<usize>,
    places: BTreeMap<Node, usize>,
}

impl Tape {
    /// `None` if an equation has memory: an integral, a delay or a Caputo derivative.
    pub fn new<'a>(equations: impl Iterator<Item = &'a Term>) -> Option<Self> {
        let mut tape = Self::default();
        tape.residuals = equations.map(|equation| tape.add_term(equation)).collect::<Option<_>>()?;
        Some(tape)
    }

    /// The one series `of(time)`.
    pub fn of_time(of: impl FnOnce(&mut Self, usize) -> Option<usize>) -> Option<Self> {
        let mut tape = Self::default();
        let time = tape.add(Node::Time);
        tape.residuals = vec![of(&mut tape, time)?];
        Some(tape)
    }

    pub fn is_constant(&self, place: usize) -> bool {
        matches!(self.nodes[place], Node::Constant(_))
    }

    pub fn add(&mut self, node: Node) -> usize {
        *self.places.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    fn product(&mut self, a: usize, b: usize) -> usize {
        let mut factors = [a, b];
        factors.sort_by_key(|&place| (!self.is_constant(place), place));
        match factors.map(|place| &self.nodes[place]) {
            [Node::Constant(a), Node::Constant(b)] => self.add(Node::Constant(a * b)),
            _ => self.add(Node::Product(factors[0], factors[1])),
        }
    }

    /// A natural power is taken by squaring, which unlike the recurrence for real powers allows a base of zero.
    fn power(&mut self, base: usize, exponent: &Scalar) -> usize {
        let Some(n @ 1..) = exponent.as_natural() else { return self.add(Node::Power(base, exponent.clone())) };
        (0..n.ilog2()).rev().fold(base, |power, bit| {
            let square = self.product(power, power);
            if n >> bit & 1 == 1 { self.product(square, base) } else { square }
        })
    }

    pub fn call(&mut self, function: Elementary, argument: usize) -> Option<usize> {
        let count = self.nodes.len();
        let place = self.add(Node::Call(function, argument));
        if place == count {
            let slope = self.add_rule(&function.record().derivative?, argument)?;
            self.slopes.insert(place, slope);
        }
        Some(place)
    }

    fn add_term(&mut self, term: &Term) -> Option<usize> {
        let mut all = |parts: &[Term]| parts.iter().map(|x| self.add_term(x)).collect::<Option<Vec<_>>>();
        match term.kind() {
            TermKind::Constant(c) => Some(self.add(Node::Constant(c.value.clone()))),
            TermKind::Variable => Some(self.add(Node::Time)),
            TermKind::Operand(u) if !u.is_delayed() => {
                let (unknown, order) = (u.unknown.as_function()?, u.order.value.as_natural()? as usize);
                Some(self.add(Node::Input { unknown, order }))
            }
            TermKind::Sum(terms) => all(terms).map(|terms| self.add(Node::Sum(terms))),
            TermKind::Product(factors) => {
                // With the constants last, βSI and δSI share SI.
                let mut factors = all(factors)?;
                factors.sort_by_key(|&place| (self.is_constant(place), place));
                factors.into_iter().reduce(|a, b| self.product(a, b))
            }
            TermKind::Power(base, exponent) => self.add_term(base).map(|base| self.power(base, &exponent.value)),
            TermKind::Call(function, x) => self.add_term(x).and_then(|x| self.call(*function, x)),
            TermKind::Operand(_) | TermKind::Value(..) | TermKind::Integral(..) | TermKind::OuterVariable => None,
        }
    }

    /// A formula from the record of a function, at the series `x`.
    fn add_rule(&mut self, rule: &Rule, x: usize) -> Option<usize> {
        let mut of = |part: &Rule| self.add_rule(part, x);
        match *rule {
            Rule::X => Some(x),
            Rule::Ratio(above, below) => Some(self.add(Node::Constant(Scalar::ratio(above, below)))),
            Rule::Pi => Some(self.add(Node::Constant(Scalar::pi()))),
            Rule::Negative(a) => of(a).zip(of(&Rule::Ratio(-1, 1))).map(|(a, sign)| self.product(sign, a)),
            Rule::Sum(a, b) => of(a).zip(of(b)).map(|(a, b)| self.add(Node::Sum(vec![a, b]))),
            Rule::Product(a, b) => of(a).zip(of(b)).map(|(a, b)| self.product(a, b)),
            Rule::Square(a) => of(a).map(|a| self.product(a, a)),
            Rule::Reciprocal(a) => of(a).map(|a| self.power(a, &Scalar::from(-1))),
            Rule::InverseRoot(a) => of(a).map(|a| self.power(a, &Scalar::ratio(-1, 2))),
            Rule::Call(function, a) => of(a).and_then(|a| self.call(function, a)),
        }
    }

    /// The value of each node at the time `t`, where `input` gives a derivative of an unknown.
    pub fn values<N: Number>(&self, t: &N, input: impl Fn(usize, usize) -> N, precision: Precision) -> Option<Vec<N>> {
        let mut values: Vec<N> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match node {
                Node::Constant(c) => N::lift(c, precision),
                Node::Time => t.clone(),
                Node::Input { unknown, order } => input(*unknown, *order),
                Node::Sum(terms) => N::sum(terms.iter().map(|&a| values[a].clone()).collect()),
                Node::Product(a, b) if a == b => values[*a].power(&2.into())?,
                Node::Product(a, b) => values[*a].times(&values[*b]),
                Node::Power(a, exponent) => values[*a].power(exponent)?,
                Node::Call(function, a) => values[*a].apply(*function)?,
            });
        }
        Some(values)
    }
}
