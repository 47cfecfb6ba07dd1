//! A system of whole orders and no memory, ready to be expanded about any point.

use std::sync::Arc;

use homotopia_algebra::{Ball, Bounds, Precision, Scalar};
use homotopia_kernel::{Builder, Checked, Graph, Node, NodeId, Program};

/// For each function, something of it and of each of its derivatives.
pub type PerDerivative<T> = Vec<Vec<T>>;

/// What the outputs of the graph are.
#[derive(Clone, Debug)]
pub(super) enum Form {
    /// The highest derivatives, which are no inputs.
    Explicit,
    /// The residuals. These nodes hold a highest derivative.
    Implicit(Vec<NodeId>),
}

/// One equation for each unknown. Any further function that they read is known at each stage.
#[derive(Clone, Debug)]
pub struct Equations {
    pub(crate) graph: Arc<Graph>,
    /// The function and the order of the derivative that each input is.
    pub(super) inputs: Vec<(usize, usize)>,
    /// The order of each unknown's highest derivative.
    pub(crate) orders: Vec<usize>,
    pub(super) form: Form,
    parameters: Vec<Scalar>,
}

/// Equations at one precision.
pub struct BoundEquations<'a> {
    pub(crate) equations: &'a Equations,
    pub(crate) balls: Program<Checked<Ball>>,
    pub(super) ranges: Program<Checked<Bounds>>,
    pub(crate) precision: Precision,
}

impl Equations {
    /// The equations whose residuals are the outputs of `graph`, with these values in its slots.
    ///
    /// `None` if one has a higher derivative of an unknown than that unknown's order.
    pub fn new(
        graph: &Arc<Graph>,
        inputs: Vec<(usize, usize)>,
        orders: Vec<usize>,
        parameters: &[Scalar],
    ) -> Option<Self> {
        if inputs.iter().any(|&(function, k)| orders.get(function).is_some_and(|&order| k > order)) {
            return None;
        }
        let is_highest = |&(function, k): &(usize, usize)| orders.get(function) == Some(&k);
        let holds_highest = graph.influence(|_, node| matches!(node, Node::Input(k) if is_highest(&inputs[*k])));
        let form = Form::Implicit((0..holds_highest.len()).filter(|&id| holds_highest[id]).collect());
        let implicit = Self { graph: Arc::clone(graph), inputs, orders, form, parameters: parameters.to_vec() };
        Some(if implicit.can_be_solved() { implicit.solved() } else { implicit })
    }

    fn is_highest(&self, input: usize) -> bool {
        let (function, k) = self.inputs[input];
        self.orders.get(function) == Some(&k)
    }

    /// Whether each equation is linear in the highest derivative of its own unknown, and has no other.
    fn can_be_solved(&self) -> bool {
        let mut held: Vec<Option<usize>> = Vec::new();
        for node in self.graph.primal_nodes() {
            let of_arguments: Vec<usize> = node.arguments().filter_map(|argument| held[argument]).collect();
            held.push(match (node, of_arguments.as_slice()) {
                (Node::Input(k), _) => self.is_highest(*k).then(|| self.inputs[*k].0),
                (_, []) => None,
                (Node::Sum(..) | Node::Product(..), &[unknown]) => Some(unknown),
                (Node::Sum(..), &[unknown, other]) if unknown == other => Some(unknown),
                _ => return false,
            });
        }
        self.graph.outputs().iter().enumerate().all(|(unknown, &output)| held[output] == Some(unknown))
    }

    /// a w + b = 0 as w = -b/a.
    fn solved(self) -> Self {
        let mut builder = Builder::default();
        let [zero, one] = [0, 1].map(|n| builder.constant(n));
        let is_highest: Vec<bool> = (0..self.inputs.len()).map(|k| self.is_highest(k)).collect();
        let direction: Vec<NodeId> = is_highest.iter().map(|&is_highest| if is_highest { one } else { zero }).collect();
        let mut lower = Vec::new();
        let mut inputs = vec![zero; self.inputs.len()];
        for k in (0..inputs.len()).filter(|&k| !is_highest[k]) {
            inputs[k] = builder.add(Node::Input(lower.len()));
            lower.push(self.inputs[k]);
        }
        let rests = builder.substitute(&self.graph, &inputs);
        let leads = builder.differentiate(&self.graph, &inputs, &direction);
        let quotient = |(rest, lead): (NodeId, NodeId)| {
            let reciprocal = builder.power(lead, &Scalar::from(-1));
            let factor = builder.negative(reciprocal);
            builder.product(factor, rest)
        };
        let outputs = rests.into_iter().zip(leads).map(quotient).collect();
        Self { graph: builder.finish(outputs), inputs: lower, form: Form::Explicit, ..self }
    }

    /// Whether each highest derivative is given by a formula in the lower ones.
    pub(crate) fn is_explicit(&self) -> bool {
        matches!(self.form, Form::Explicit)
    }

    /// The variational equations of an explicit system of n unknowns. Its own unknown k is their known function n + k.
    pub(crate) fn variational(&self) -> Self {
        let mut builder = Builder::default();
        let nodes: Vec<NodeId> = (0..2 * self.inputs.len()).map(|k| builder.add(Node::Input(k))).collect();
        let (direction, state) = nodes.split_at(self.inputs.len());
        let outputs = builder.differentiate(&self.graph, state, direction);
        let known = self.inputs.iter().map(|&(function, k)| (self.orders.len() + function, k));
        Self {
            graph: builder.finish(outputs),
            inputs: self.inputs.iter().copied().chain(known).collect(),
            ..self.clone()
        }
    }

    /// The same with this working precision.
    pub fn bind(&self, precision: Precision) -> BoundEquations<'_> {
        BoundEquations {
            equations: self,
            balls: Program::new(&self.graph, Checked::new(precision), &self.parameters),
            ranges: Program::new(&self.graph, Checked::new(precision), &self.parameters),
            precision,
        }
    }

    /// Something of each input, by its function and the order of its derivative.
    pub(crate) fn each_input<T>(&self, of: impl Fn(usize, usize) -> T) -> Vec<T> {
        self.inputs.iter().map(|&(function, k)| of(function, k)).collect()
    }
}
