//! From terms to a [`Graph`].

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use homotopia_algebra::{Atom, Elementary, Scalar};
use homotopia_model::{Term, TermKind};
use homotopia_notation::Formula;
use homotopia_notation::elementary::Rule;
use homotopia_syntax::{Diagnostic, Result};

use crate::graph::{Graph, Node, NodeId};

/// Adds nodes to a graph, each only once.
#[derive(Default)]
pub struct Builder {
    graph: Graph,
    places: BTreeMap<Node, NodeId>,
    /// The free symbols that stand for nodes.
    symbols: BTreeMap<String, Node>,
}

/// Gives the node of a part that is not to be compiled as it is written, or `None` for any other part.
///
/// It must take each operand, value at a point and integral.
pub type Leaves<'a> = dyn FnMut(&mut Builder, &Term) -> Result<Option<NodeId>> + 'a;

impl Builder {
    /// Makes the free symbol `name` stand for a [parameter](Node::Parameter) or an [input](Node::Input).
    pub fn define(&mut self, name: &str, node: Node) {
        self.symbols.insert(name.to_owned(), node);
    }

    /// The place of `node`.
    pub fn add(&mut self, node: Node) -> NodeId {
        let graph = &mut self.graph;
        *self.places.entry(node).or_insert_with_key(|node| {
            if let Node::Input(k) = node {
                graph.input_count = graph.input_count.max(k + 1);
            }
            let varies = matches!(node, Node::Variable | Node::Input(_));
            graph.is_fixed.push(!varies && node.arguments().all(|argument| graph.is_fixed[argument]));
            graph.nodes.push(node.clone());
            graph.nodes.len() - 1
        })
    }

    /// An exact number.
    pub fn constant(&mut self, value: impl Into<Scalar>) -> NodeId {
        self.add(Node::Constant(value.into()))
    }

    fn is_constant(&self, id: NodeId) -> bool {
        matches!(self.graph.nodes[id], Node::Constant(_))
    }

    /// a + b.
    pub fn sum(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match [a, b].map(|term| &self.graph.nodes[term]) {
            [Node::Constant(zero), _] if zero.is_zero() => b,
            [_, Node::Constant(zero)] if zero.is_zero() => a,
            _ => self.add(Node::Sum(a.min(b), a.max(b))),
        }
    }

    /// a b.
    pub fn product(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let mut factors = [a, b];
        factors.sort_by_key(|&factor| (!self.graph.is_fixed[factor], !self.is_constant(factor), factor));
        match factors.map(|factor| &self.graph.nodes[factor]) {
            [Node::Constant(a), Node::Constant(b)] => self.constant(a * b),
            [Node::Constant(c), _] if c.is_zero() => factors[0],
            [Node::Constant(c), _] if c.is(1) => factors[1],
            [Node::Constant(_), &Node::Product(inner, x)] if self.is_constant(inner) => {
                let constant = self.product(factors[0], inner);
                self.product(constant, x)
            }
            _ if a == b => self.add(Node::Square(a)),
            _ => self.add(Node::Product(factors[0], factors[1])),
        }
    }

    fn sum_of(&mut self, terms: Vec<NodeId>) -> NodeId {
        terms.into_iter().reduce(|a, b| self.sum(a, b)).unwrap_or_else(|| self.constant(0))
    }

    /// With the fixed factors last, βSI and δSI share SI.
    pub(crate) fn product_of(&mut self, mut factors: Vec<NodeId>) -> NodeId {
        factors.sort_by_key(|&factor| (self.graph.is_fixed[factor], factor));
        factors.into_iter().reduce(|a, b| self.product(a, b)).unwrap_or_else(|| self.constant(1))
    }

    /// -a.
    pub fn negative(&mut self, a: NodeId) -> NodeId {
        let sign = self.constant(-1);
        self.product(sign, a)
    }

    fn natural_power(&mut self, base: NodeId, n: u32) -> NodeId {
        let Some(highest_bit) = n.checked_ilog2() else { return self.constant(1) };
        (0..highest_bit).rev().fold(base, |power, bit| {
            let square = self.add(Node::Square(power));
            if n >> bit & 1 == 1 { self.product(square, base) } else { square }
        })
    }

    /// base^exponent, for an exponent that holds no defined symbol.
    pub fn power(&mut self, base: NodeId, exponent: &Scalar) -> NodeId {
        let Some(n) = exponent.as_integer() else {
            let exponent = self.constant(exponent.clone());
            return self.add(Node::Power(base, exponent));
        };
        let power = self.natural_power(base, n.unsigned_abs());
        let exact = if let Node::Constant(c) = &self.graph.nodes[power] { c.recip() } else { None };
        if n < 0 { self.add(exact.map_or(Node::Reciprocal(power), Node::Constant)) } else { power }
    }

    /// base^exponent as exp(exponent × log(base)).
    fn exponential(&mut self, base: NodeId, exponent: NodeId) -> NodeId {
        let logarithm = self.add(Node::Call(Elementary::Log, base));
        let product = self.product(logarithm, exponent);
        self.add(Node::Call(Elementary::Exp, product))
    }

    fn holds_defined_symbol(&self, value: &Scalar) -> bool {
        if self.symbols.is_empty() {
            return false;
        }
        let mut symbols = BTreeSet::new();
        value.collect_symbols(&mut symbols);
        symbols.iter().filter_map(Atom::name).any(|name| self.symbols.contains_key(name))
    }

    /// A constant, or a formula in the defined symbols.
    pub fn scalar(&mut self, value: &Scalar) -> Result<NodeId> {
        if self.holds_defined_symbol(value) { self.formula(&value.formula()) } else { Ok(self.constant(value.clone())) }
    }

    fn formula(&mut self, formula: &Formula) -> Result<NodeId> {
        let mut all = |parts: &[Formula]| parts.iter().map(|part| self.formula(part)).collect::<Result<Vec<_>>>();
        match formula {
            Formula::Sum(terms) => all(terms).map(|terms| self.sum_of(terms)),
            Formula::Product(factors) => all(factors).map(|factors| self.product_of(factors)),
            Formula::Number(n) => Ok(self.constant(n.clone())),
            Formula::Pi => Ok(self.constant(Scalar::pi())),
            Formula::Name(name) if self.symbols.contains_key(name) => Ok(self.add(self.symbols[name].clone())),
            Formula::Negate(x) => self.formula(x).map(|x| self.negative(x)),
            Formula::Quotient(above, below) => {
                let above = self.formula(above)?;
                let reciprocal = self.formula(below).map(|below| self.add(Node::Reciprocal(below)))?;
                Ok(self.product(above, reciprocal))
            }
            Formula::Power(base, exponent) => {
                let base = self.formula(base)?;
                match &**exponent {
                    Formula::Number(n) => Ok(self.power(base, &n.clone().into())),
                    other => self.formula(other).map(|exponent| self.exponential(base, exponent)),
                }
            }
            Formula::Call(function, x) => self.formula(x).map(|x| self.add(Node::Call(*function, x))),
            other => Err(Diagnostic::request(format!("numbers are needed, but there is no value for {other}"))),
        }
    }

    /// The node of `term`.
    pub fn term(&mut self, term: &Term, leaves: &mut Leaves<'_>) -> Result<NodeId> {
        if let Some(leaf) = leaves(self, term).map_err(|error| error.at(&term.span))? {
            return Ok(leaf);
        }
        let mut all = |parts: &[Term]| parts.iter().map(|part| self.term(part, leaves)).collect::<Result<Vec<_>>>();
        match term.kind() {
            TermKind::Sum(terms) => all(terms).map(|terms| self.sum_of(terms)),
            TermKind::Product(factors) => all(factors).map(|factors| self.product_of(factors)),
            TermKind::Constant(constant) => self.scalar(&constant.value),
            TermKind::Variable => Ok(self.add(Node::Variable)),
            TermKind::Power(base, exponent) if self.holds_defined_symbol(&exponent.value) => {
                let base = self.term(base, leaves)?;
                self.scalar(&exponent.value).map(|exponent| self.exponential(base, exponent))
            }
            TermKind::Power(base, exponent) => self.term(base, leaves).map(|base| self.power(base, &exponent.value)),
            TermKind::Call(function, x) => self.term(x, leaves).map(|x| self.add(Node::Call(*function, x))),
            TermKind::Operand(_) | TermKind::Value(..) | TermKind::Integral(..) | TermKind::OuterVariable => {
                Err(Diagnostic::unsupported("this has no value here"))
            }
        }
        .map_err(|error| error.at(&term.span))
    }

    /// A formula from the record of a function, at `x`.
    fn rule(&mut self, rule: &Rule, x: NodeId) -> NodeId {
        let mut both = |a: &Rule, b: &Rule| [a, b].map(|part| self.rule(part, x));
        match *rule {
            Rule::X => x,
            Rule::Ratio(above, below) => self.constant(Scalar::ratio(above, below)),
            Rule::Pi => self.constant(Scalar::pi()),
            Rule::Negative(a) => self.rule(&Rule::Product(&Rule::Ratio(-1, 1), a), x),
            Rule::Sum(a, b) => {
                let [a, b] = both(a, b);
                self.sum(a, b)
            }
            Rule::Product(a, b) => {
                let [a, b] = both(a, b);
                self.product(a, b)
            }
            Rule::Square(a) => self.rule_to_power(a, x, &Scalar::from(2)),
            Rule::Reciprocal(a) => self.rule_to_power(a, x, &Scalar::from(-1)),
            Rule::InverseRoot(a) => self.rule_to_power(a, x, &Scalar::ratio(-1, 2)),
            Rule::Call(function, a) => {
                let argument = self.rule(a, x);
                self.add(Node::Call(function, argument))
            }
        }
    }

    fn rule_to_power(&mut self, base: &Rule, x: NodeId, exponent: &Scalar) -> NodeId {
        let base = self.rule(base, x);
        self.power(base, exponent)
    }

    /// f'(a) for a node f(a), if its function has a derivative. That of a^p is p a^p/a.
    fn slope(&mut self, id: NodeId) -> Option<NodeId> {
        match self.graph.nodes[id] {
            Node::Call(function, a) => Some(self.rule(&function.record().derivative?, a)),
            Node::Power(a, exponent) => {
                let reciprocal = self.add(Node::Reciprocal(a));
                Some(self.product_of(vec![exponent, id, reciprocal]))
            }
            _ => None,
        }
    }

    /// The graph of these `outputs`. Its nodes are numbered anew, without those that the outputs do not need.
    pub fn finish(self, outputs: Vec<NodeId>) -> Arc<Graph> {
        let Graph { nodes, input_count, .. } = self.graph;
        let mut is_needed = vec![false; nodes.len()];
        outputs.iter().for_each(|&output| is_needed[output] = true);
        for id in (0..nodes.len()).rev() {
            if is_needed[id] {
                nodes[id].arguments().for_each(|argument| is_needed[argument] = true);
            }
        }
        let mut pruned = Self::default();
        let mut places = vec![0; nodes.len()];
        for id in (0..nodes.len()).filter(|&id| is_needed[id]) {
            places[id] = pruned.add(nodes[id].with_arguments(|argument| places[argument]));
        }
        let primal_count = pruned.graph.nodes.len();
        let mut slopes = Vec::new();
        // A slope may add calls, which have slopes in turn.
        while slopes.len() < pruned.graph.nodes.len() {
            slopes.push(pruned.slope(slopes.len()));
        }
        let outputs = outputs.into_iter().map(|output| places[output]).collect();
        Arc::new(Graph { outputs, primal_count, slopes, input_count, ..pruned.graph })
    }
}
