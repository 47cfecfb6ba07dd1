//! The value of a parameter in a system that was read with that parameter free.

use homotopia_algebra::Scalar;
use homotopia_kernel::{Builder, Graph, Node};

/// A parameter with its value.
#[derive(Clone, Debug)]
pub struct Slot {
    /// The name.
    pub name: String,
    /// The value.
    pub value: Scalar,
}

impl Slot {
    /// `scalar` at this value, if it is defined there.
    pub(crate) fn put_into(&self, scalar: &Scalar) -> Option<Scalar> {
        let mut builder = Builder::default();
        builder.define(&self.name, Node::Parameter(0));
        let output = builder.scalar(scalar).ok()?;
        let graph = builder.finish(vec![output]);
        graph.exact_values(std::slice::from_ref(&self.value)).swap_remove(graph.outputs()[0])
    }

    /// Whether no coefficient in `graph` is zero or undefined here. One that is may change the order of an equation.
    pub(crate) fn is_generic_in(&self, graph: &Graph) -> bool {
        let holds_parameter = graph.influence(|_, node| matches!(node, Node::Parameter(_)));
        let varies = graph.influence(|_, node| matches!(node, Node::Variable | Node::Input(_)));
        let values = graph.exact_values(std::slice::from_ref(&self.value));
        let mut coefficients = (0..graph.primal_nodes().len()).filter(|&id| holds_parameter[id] && !varies[id]);
        coefficients.all(|id| values[id].as_ref().is_some_and(|value| !value.vanishes()))
    }
}

impl std::fmt::Display for Slot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} = {}", self.name, homotopia_question::as_given(&self.value, 10))
    }
}
