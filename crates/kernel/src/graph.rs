//! Several expressions as one list of operations, with equal parts shared.

use homotopia_algebra::{Elementary, Scalar};

/// The place of a node in its graph.
pub type NodeId = usize;

/// One operation. Its arguments are earlier nodes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node {
    /// An exact number.
    Constant(Scalar),
    /// The value in a slot, which is set for a whole program.
    Parameter(usize),
    /// The independent variable.
    Variable,
    /// A value that each run is given, such as a component of the state.
    Input(usize),
    /// a + b.
    Sum(NodeId, NodeId),
    /// a b. If one factor is fixed, it is the first.
    Product(NodeId, NodeId),
    /// a². Whole powers go by squaring, which unlike the recurrence for real powers allows a base of zero.
    Square(NodeId),
    /// 1/a.
    Reciprocal(NodeId),
    /// a^p, where p is a constant and no integer.
    Power(NodeId, NodeId),
    /// f(a).
    Call(Elementary, NodeId),
}

impl Node {
    /// The nodes that it reads.
    pub fn arguments(&self) -> impl Iterator<Item = NodeId> {
        let arguments = match *self {
            Self::Constant(_) | Self::Parameter(_) | Self::Variable | Self::Input(_) => [None, None],
            Self::Sum(a, b) | Self::Product(a, b) | Self::Power(a, b) => [Some(a), Some(b)],
            Self::Square(a) | Self::Reciprocal(a) | Self::Call(_, a) => [Some(a), None],
        };
        arguments.into_iter().flatten()
    }

    /// The same operation on the `image` of each argument.
    pub(crate) fn with_arguments(&self, image: impl Fn(NodeId) -> NodeId) -> Self {
        match *self {
            Self::Constant(_) | Self::Parameter(_) | Self::Variable | Self::Input(_) => self.clone(),
            Self::Sum(a, b) => Self::Sum(image(a), image(b)),
            Self::Product(a, b) => Self::Product(image(a), image(b)),
            Self::Power(a, p) => Self::Power(image(a), image(p)),
            Self::Square(a) => Self::Square(image(a)),
            Self::Reciprocal(a) => Self::Reciprocal(image(a)),
            Self::Call(function, a) => Self::Call(function, image(a)),
        }
    }
}

/// Nodes in an order in which they can be computed: first those of the outputs, then those that only derivatives need.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(crate) nodes: Vec<Node>,
    pub(crate) outputs: Vec<NodeId>,
    /// How many nodes the outputs need.
    pub(crate) primal_count: usize,
    /// For a call or a power f(a), the node of f'(a). It may read f(a) itself: tan' = 1 + tan².
    pub(crate) slopes: Vec<Option<NodeId>>,
    /// Whether each node is fixed, which is to hold only constants and parameters.
    pub(crate) is_fixed: Vec<bool>,
    pub(crate) input_count: usize,
}

impl Graph {
    /// Every node.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The nodes that the outputs need.
    pub fn primal_nodes(&self) -> &[Node] {
        &self.nodes[..self.primal_count]
    }

    /// The node of each expression.
    pub fn outputs(&self) -> &[NodeId] {
        &self.outputs
    }

    /// Whether a node holds only constants and parameters.
    pub fn is_fixed(&self, id: NodeId) -> bool {
        self.is_fixed[id]
    }

    /// For each node, whether it is a `source` or reads one, directly or not.
    pub fn influence(&self, is_source: impl Fn(NodeId, &Node) -> bool) -> Vec<bool> {
        let mut is_reached: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            is_reached.push(is_source(id, node) || node.arguments().any(|argument| is_reached[argument]));
        }
        is_reached
    }

    /// The node of f'(a), for a call or a power f(a) that is not fixed.
    pub(crate) fn slope(&self, id: NodeId) -> NodeId {
        self.slopes[id].expect("a function with no derivative takes only constants")
    }

    /// The exponent of a power, given its node.
    pub(crate) fn exponent(&self, id: NodeId) -> &Scalar {
        let Node::Constant(exponent) = &self.nodes[id] else { unreachable!("an exponent is a constant") };
        exponent
    }
}
