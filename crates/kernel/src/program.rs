//! A graph in one arithmetic, with values in its slots.

use std::sync::Arc;

use homotopia_algebra::{Precision, Scalar};

use crate::graph::{Graph, Node, NodeId};
use crate::{Arithmetic, Checked, Doubles};

/// The slope of a real power is taken no nearer to 0 than this, where it is 0 or infinite.
const LEAST_BASE: f64 = 1e-100;

/// A graph that is ready to run. Its fixed nodes are computed once.
#[derive(Debug)]
pub struct Program<A: Arithmetic> {
    graph: Arc<Graph>,
    arithmetic: A,
    fixed: Vec<Option<A::Value>>,
    parameter_count: usize,
}

/// The partial derivatives of one output.
#[derive(Clone, Debug)]
pub struct Gradient {
    /// By each input.
    pub inputs: Vec<f64>,
    /// By each parameter.
    pub parameters: Vec<f64>,
}

/// The value of a node that has arguments, given those.
fn operate<'a, A: Arithmetic>(graph: &Graph, id: NodeId, by: &A, of: impl Fn(NodeId) -> &'a A::Value) -> A::Value
where
    A::Value: 'a,
{
    match graph.nodes[id] {
        Node::Sum(a, b) => by.sum(of(a), of(b)),
        Node::Product(a, b) => by.product(of(a), of(b)),
        Node::Square(a) => by.square(of(a)),
        Node::Reciprocal(a) => by.reciprocal(of(a)),
        Node::Power(a, p) => by.power(of(a), graph.exponent(p), of(p)),
        Node::Call(function, a) => by.call(function, of(a)),
        Node::Constant(_) | Node::Parameter(_) | Node::Variable | Node::Input(_) => unreachable!("a leaf is given"),
    }
}

impl Graph {
    /// The exact value of each fixed node that has one, with these values in the slots.
    pub fn exact_values(&self, parameters: &[Scalar]) -> Vec<Option<Scalar>> {
        let exact = Checked::<Scalar>::new(Precision::EXACT);
        let mut values: Vec<Option<Scalar>> = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            values.push(match node {
                Node::Constant(value) => Some(value.clone()),
                Node::Parameter(slot) => Some(parameters[*slot].clone()),
                // With no parameter, nothing is left that could cancel.
                _ if parameters.is_empty() || !self.is_fixed[id] => None,
                _ => operate(self, id, &exact, |argument| &values[argument]),
            });
        }
        values
    }
}

impl<A: Arithmetic> Program<A> {
    /// `parameters` has a value for each slot. What depends on them alone is found exactly, so that 10 a - 1 is 0 at 1/10.
    pub fn new(graph: &Arc<Graph>, arithmetic: A, parameters: &[Scalar]) -> Self {
        let mut fixed: Vec<Option<A::Value>> = Vec::with_capacity(graph.nodes.len());
        for (id, exact) in graph.exact_values(parameters).into_iter().enumerate() {
            let of = |argument: NodeId| fixed[argument].as_ref().expect("a fixed node has fixed arguments");
            let rounded = || graph.is_fixed[id].then(|| operate(graph, id, &arithmetic, of));
            fixed.push(exact.map(|value| arithmetic.constant(&value)).or_else(rounded));
        }
        Self { graph: Arc::clone(graph), arithmetic, fixed, parameter_count: parameters.len() }
    }

    /// Its graph.
    pub fn graph(&self) -> &Arc<Graph> {
        &self.graph
    }

    /// Its arithmetic.
    pub fn arithmetic(&self) -> &A {
        &self.arithmetic
    }

    fn run(&self, count: usize, t: &A::Value, inputs: &[A::Value]) -> Vec<A::Value> {
        let mut values: Vec<A::Value> = Vec::with_capacity(count);
        for (id, node) in self.graph.nodes[..count].iter().enumerate() {
            values.push(match (node, &self.fixed[id]) {
                (_, Some(value)) => value.clone(),
                (Node::Variable, _) => t.clone(),
                (Node::Input(k), _) => inputs[*k].clone(),
                _ => operate(&self.graph, id, &self.arithmetic, |argument| &values[argument]),
            });
        }
        values
    }

    /// The value of each node that the outputs need.
    pub fn values(&self, t: &A::Value, inputs: &[A::Value]) -> Vec<A::Value> {
        self.run(self.graph.primal_count, t, inputs)
    }

    /// The value of every node, from which gradients and Taylor series start.
    pub fn values_and_slopes(&self, t: &A::Value, inputs: &[A::Value]) -> Vec<A::Value> {
        self.run(self.graph.nodes.len(), t, inputs)
    }

    /// The value of each output.
    pub fn outputs(&self, t: &A::Value, inputs: &[A::Value]) -> Vec<A::Value> {
        let values = self.values(t, inputs);
        self.graph.outputs.iter().map(|&id| values[id].clone()).collect()
    }
}

impl Program<Doubles> {
    /// The gradient of one output by reverse accumulation, given the [values and slopes](Self::values_and_slopes).
    pub fn gradient(&self, values: &[f64], output: usize) -> Gradient {
        let graph = &*self.graph;
        let last = graph.outputs[output];
        let mut gradient =
            Gradient { inputs: vec![0.0; graph.input_count], parameters: vec![0.0; self.parameter_count] };
        let mut adjoints = vec![0.0; last + 1];
        adjoints[last] = 1.0;
        for id in (0..=last).rev() {
            let adjoint: f64 = adjoints[id];
            // A factor that has vanished may stand beside one that has overflowed.
            if adjoint == 0.0 {
                continue;
            }
            match graph.nodes[id] {
                Node::Constant(_) | Node::Variable => {}
                Node::Parameter(slot) => gradient.parameters[slot] = adjoint,
                Node::Input(k) => gradient.inputs[k] = adjoint,
                Node::Sum(a, b) => {
                    adjoints[a] += adjoint;
                    adjoints[b] += adjoint;
                }
                Node::Product(a, b) => {
                    adjoints[a] += adjoint * values[b];
                    adjoints[b] += adjoint * values[a];
                }
                Node::Square(a) => adjoints[a] += 2.0 * adjoint * values[a],
                Node::Reciprocal(a) => adjoints[a] -= adjoint * values[id] * values[id],
                Node::Power(a, p) => {
                    adjoints[a] += adjoint * values[p] * values[a].abs().max(LEAST_BASE).powf(values[p] - 1.0);
                }
                Node::Call(_, a) => adjoints[a] += adjoint * graph.slopes[id].map_or(f64::NAN, |slope| values[slope]),
            }
        }
        gradient
    }
}
