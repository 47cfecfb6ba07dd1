//! Graphs made from graphs: by substitution, and by forward differentiation.

use crate::Builder;
use crate::graph::{Graph, Node, NodeId};

impl Builder {
    /// Copies `graph` with other nodes for its inputs, and gives the copy of each node.
    fn copy(&mut self, graph: &Graph, inputs: &[NodeId]) -> Vec<NodeId> {
        let mut copies: Vec<NodeId> = Vec::with_capacity(graph.nodes.len());
        for node in &graph.nodes {
            copies.push(match node.with_arguments(|argument| copies[argument]) {
                Node::Input(k) => inputs[k],
                Node::Sum(a, b) => self.sum(a, b),
                Node::Product(a, b) => self.product(a, b),
                other => self.add(other),
            });
        }
        copies
    }

    /// The outputs of `graph` at these `inputs`.
    pub fn substitute(&mut self, graph: &Graph, inputs: &[NodeId]) -> Vec<NodeId> {
        let copies = self.copy(graph, inputs);
        graph.outputs.iter().map(|&output| copies[output]).collect()
    }

    /// The derivatives of the outputs of `graph` at these `inputs`, in the `direction` that has a node for each input.
    pub fn differentiate(&mut self, graph: &Graph, inputs: &[NodeId], direction: &[NodeId]) -> Vec<NodeId> {
        let copies = self.copy(graph, inputs);
        let zero = self.constant(0);
        let mut tangents: Vec<NodeId> = Vec::with_capacity(graph.primal_count);
        for (id, node) in graph.primal_nodes().iter().enumerate() {
            let mut chain = |factor: i32, slope: &[NodeId], argument: NodeId| {
                let factors = [self.constant(factor), tangents[argument]].into_iter();
                self.product_of(factors.chain(slope.iter().map(|&node| copies[node])).collect())
            };
            let tangent = match *node {
                _ if graph.is_fixed[id] => zero,
                Node::Constant(_) | Node::Parameter(_) | Node::Variable => zero,
                Node::Input(k) => direction[k],
                Node::Sum(a, b) => self.sum(tangents[a], tangents[b]),
                Node::Product(a, b) => {
                    let terms = [chain(1, &[b], a), chain(1, &[a], b)];
                    self.sum(terms[0], terms[1])
                }
                Node::Square(a) => chain(2, &[a], a),
                Node::Reciprocal(a) => chain(-1, &[id, id], a),
                Node::Power(a, _) | Node::Call(_, a) => chain(1, &[graph.slope(id)], a),
            };
            tangents.push(tangent);
        }
        graph.outputs.iter().map(|&output| tangents[output]).collect()
    }
}
