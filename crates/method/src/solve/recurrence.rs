//! Runs the tape: the next coefficient in q of every series on it, in any function space.

use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::Unknowns;
use homotopia_syntax::Result;
use rayon::prelude::*;

use crate::rewrite::{Linear, Node, NodeId, Start};
use crate::space::Space;
use crate::{Problem, Tape};

/// The coefficients of q^0, q^1, ... so far. An unknown shares them with its node.
pub(crate) type Coefficients<F> = Vec<Arc<F>>;

/// Σ known × node.
type Combination<K> = Vec<(K, NodeId)>;

/// The state of a tape, in a space with functions `F` and known functions `K`.
pub(crate) struct Run<F, K> {
    /// The nodes that are needed. Those of one layer depend, at the same order, only on earlier layers.
    layers: Vec<Vec<NodeId>>,
    nodes: Vec<NodeState<F, K>>,
    /// G = H N - L of each equation, and then B - l of each nonlinear condition.
    remainders: Vec<Combination<K>>,
}

#[derive(Clone, Default)]
struct NodeState<F, K> {
    series: Coefficients<F>,
    /// Whether a Cauchy sum reads the earlier orders. If not, they are dropped.
    remembered: bool,
    /// The terms of a linear node.
    combination: Combination<K>,
    /// What the recurrence of a quotient or a power multiplies by.
    reciprocal: K,
}

fn combination<S: Space>(space: &S, linear: &Linear) -> Combination<S::Known> {
    linear.terms.iter().map(|(coefficient, id)| (space.known(&coefficient.value), *id)).collect()
}

/// Groups `nodes` by the length of the longest chain of inputs below each. A slope that comes later is no such input.
fn layers(tape: &Tape, nodes: &[NodeId]) -> Vec<Vec<NodeId>> {
    let mut depths = vec![0; tape.entries.len()];
    let mut layers: Vec<Vec<NodeId>> = Vec::new();
    for &id in nodes {
        let earlier_inputs = tape[id].node.inputs().into_iter().filter(|input| *input < id);
        let depth = earlier_inputs.map(|input| depths[input.0] + 1).max().unwrap_or(0);
        depths[id.0] = depth;
        layers.resize(layers.len().max(depth + 1), Vec::new());
        layers[depth].push(id);
    }
    layers
}

/// The series whose earlier orders the recurrence of the node `id` reads.
fn read_from_earlier_orders(id: NodeId, node: &Node) -> Vec<NodeId> {
    match node {
        Node::Operand(_) | Node::Value(..) | Node::Linear(_) | Node::Integral(..) | Node::Deferred { .. } => Vec::new(),
        Node::Product(..) => node.inputs(),
        Node::Quotient { .. } | Node::Power { .. } | Node::Chain { .. } => [node.inputs(), vec![id]].concat(),
    }
}

impl<F: Clone + Default + Send + Sync, K: Clone + Default + Send + Sync> Run<F, K> {
    /// The nodes of `tape` that the `remainders` need, at order 0.
    pub fn new<'a, S: Space<Function = F, Known = K>>(
        space: &S,
        tape: &Tape,
        remainders: impl Iterator<Item = &'a Linear>,
        starts: &[Start<K>],
    ) -> Self {
        let remainders: Vec<&Linear> = remainders.collect();
        let roots = remainders.iter().flat_map(|remainder| &remainder.terms).map(|(_, id)| *id);
        let needed = tape.needed_by(roots);
        let mut nodes = vec![NodeState::<F, K>::default(); tape.entries.len()];
        for &id in &needed {
            let state = &mut nodes[id.0];
            state.series.push(Arc::new(space.embed(&starts[id.0].value)));
            state.reciprocal = starts[id.0].reciprocal.clone();
            if let Node::Linear(linear) = &tape[id].node {
                state.combination = combination(space, linear);
            }
            for read in read_from_earlier_orders(id, &tape[id].node) {
                nodes[read.0].remembered = true;
            }
        }
        let remainders = remainders.into_iter().map(|remainder| combination(space, remainder)).collect();
        Self { layers: layers(tape, &needed), nodes, remainders }
    }

    /// Each remainder G_m, for m ≥ 1, from the terms of the unknowns up to m. Order m may be run again.
    pub fn remainders<S: Space<Function = F, Known = K>>(
        &mut self,
        space: &S,
        problem: &Problem,
        tape: &Tape,
        m: usize,
        unknowns: &[Coefficients<F>],
    ) -> Result<Vec<F>> {
        for layer in &self.layers {
            problem.progress.check()?;
            let step = Step { space, tape, unknowns: problem.unknowns(), nodes: &self.nodes, m };
            let computed: Vec<Result<Arc<F>>> = layer.par_iter().map(|&id| step.coefficient(id, unknowns)).collect();
            for (&id, coefficient) in layer.iter().zip(computed) {
                let coefficient = coefficient.map_err(|error| error.at(&tape[id].span))?;
                let state = &mut self.nodes[id.0];
                state.series.truncate(m);
                if !state.remembered {
                    state.series[m - 1] = Arc::default();
                }
                state.series.push(coefficient);
            }
        }
        let step = Step { space, tape, unknowns: problem.unknowns(), nodes: &self.nodes, m };
        Ok(self.remainders.par_iter().map(|remainder| step.linear(remainder)).collect())
    }
}

/// The recurrences at one order m ≥ 1.
struct Step<'a, S: Space> {
    space: &'a S,
    tape: &'a Tape,
    unknowns: &'a Unknowns,
    nodes: &'a [NodeState<S::Function, S::Known>],
    m: usize,
}

impl<S: Space> Step<'_, S> {
    /// The coefficient of q^k in a node.
    fn term(&self, id: NodeId, k: usize) -> &S::Function {
        &self.nodes[id.0].series[k]
    }

    /// Σ c a_m.
    fn linear(&self, combination: &Combination<S::Known>) -> S::Function {
        self.space.sum(combination.iter().map(|(c, id)| self.space.times(self.term(*id, self.m), c)).collect())
    }

    /// Σ a_k b_(m-k), for k in `range`.
    fn cauchy(&self, a: NodeId, b: NodeId, range: std::ops::Range<usize>) -> S::Function {
        self.space.dot(&range.map(|k| (self.term(a, k), self.term(b, self.m - k))).collect::<Vec<_>>())
    }

    /// Σ_(k=1..m) weight(k) a_k b_(m-k).
    fn weighted_cauchy(&self, a: NodeId, b: NodeId, weight: impl Fn(usize) -> Scalar) -> S::Function {
        let weighted: Vec<S::Function> = (1..=self.m).map(|k| self.space.scaled(self.term(a, k), &weight(k))).collect();
        let others = (1..=self.m).map(|k| self.term(b, self.m - k));
        self.space.dot(&weighted.iter().zip(others).collect::<Vec<_>>())
    }

    /// a², with each product a_j a_k computed once.
    fn square(&self, a: NodeId) -> S::Function {
        let mixed = self.space.scaled(&self.cauchy(a, a, 0..self.m.div_ceil(2)), &2.into());
        if !self.m.is_multiple_of(2) {
            return mixed;
        }
        let middle = self.term(a, self.m / 2);
        self.space.sum(vec![mixed, self.space.dot(&[(middle, middle)])])
    }

    /// The coefficient of q^m in the node `id`. [`Node`] has the formulas.
    fn coefficient(&self, id: NodeId, terms: &[Coefficients<S::Function>]) -> Result<Arc<S::Function>> {
        let (space, m, state) = (self.space, self.m, &self.nodes[id.0]);
        let over_m = |k: usize| Scalar::ratio(k as i64, m as i64);
        let function = match &self.tape[id].node {
            Node::Operand(u) if u.order.ceiling == 0 && u.ratio.is(1) && u.space.is_identity() => {
                return Ok(Arc::clone(&terms[self.unknowns.position(u.unknown)][m]));
            }
            Node::Operand(u) => space.operand(u, &terms[self.unknowns.position(u.unknown)][m])?,
            Node::Value(u, point) => space.value(u, point, &terms[self.unknowns.position(u.unknown)][m])?,
            Node::Linear(_) => self.linear(&state.combination),
            Node::Product(a, b) if a == b => self.square(*a),
            Node::Product(a, b) => self.cauchy(*a, *b, 0..m + 1),
            Node::Integral(a, integration) => space.integral(integration, self.term(*a, m))?,
            Node::Deferred { of, deferred, .. } if m == 1 => {
                space.sum(vec![self.term(*of, m).clone(), space.embed(&space.known(deferred))])
            }
            Node::Deferred { of, .. } => self.term(*of, m).clone(),
            Node::Quotient { above, below } => {
                let carried = space.scaled(&self.cauchy(*below, id, 1..m + 1), &Scalar::from(-1));
                space.times(&space.sum(vec![self.term(*above, m).clone(), carried]), &state.reciprocal)
            }
            Node::Power { base, exponent } => {
                let weight = |k: usize| &(&exponent.value * &over_m(k)) - &over_m(m - k);
                space.times(&self.weighted_cauchy(*base, id, weight), &state.reciprocal)
            }
            Node::Chain { argument, slope, .. } => self.weighted_cauchy(*argument, *slope, over_m),
        };
        Ok(Arc::new(function))
    }
}
