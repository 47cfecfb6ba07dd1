//! The linearisation of a series at the guess, by the chain rule along the tape.

use std::collections::BTreeMap;

use homotopia_algebra::{Function, Scalar};

use super::{Linear, Node, NodeId, Rewriter, WrittenFunction};

impl Rewriter<'_> {
    /// Σ (∂linear/∂v) v at the guess, over the operands and the values at points v. `linear` has no integral.
    pub fn linearised(&self, linear: &Linear) -> Linear {
        let mut tangents: BTreeMap<NodeId, Linear> = BTreeMap::new();
        let combined = |slopes: Vec<(Function, NodeId)>, tangents: &BTreeMap<NodeId, Linear>| {
            let term = |(value, id): (Function, NodeId)| {
                tangents[&id].scaled(&WrittenFunction { shown: value.formula(self.context.space.variable), value })
            };
            slopes.into_iter().map(term).fold(WrittenFunction::integer(0).into(), Linear::plus)
        };
        for id in self.tape.needed_by(linear.terms.iter().map(|(_, id)| *id)) {
            let is_value = matches!(self.tape[id].node, Node::Value(..) | Node::Operand(_));
            tangents.insert(id, if is_value { id.into() } else { combined(self.slopes(id), &tangents) });
        }
        combined(coefficients(linear), &tangents)
    }

    /// The derivative of a node by each of its arguments, at order 0.
    fn slopes(&self, id: NodeId) -> Vec<(Function, NodeId)> {
        let (own, of) = (&self.starts[id.0], |a: &NodeId| self.starts[a.0].value.clone());
        let ratio_times = |factor: &Scalar| own.value.times(&own.reciprocal).scaled(factor);
        match &self.tape[id].node {
            Node::Operand(_) | Node::Value(..) | Node::Integral(..) => Vec::new(),
            Node::Linear(linear) => coefficients(linear),
            Node::Product(a, b) => vec![(of(b), *a), (of(a), *b)],
            Node::Deferred { of: a, .. } => vec![(Function::one(), *a)],
            Node::Quotient { above, below } => {
                vec![(own.reciprocal.clone(), *above), (ratio_times(&Scalar::from(-1)), *below)]
            }
            Node::Power { base, exponent } => vec![(ratio_times(&exponent.value), *base)],
            Node::Chain { argument, slope, .. } => vec![(of(slope), *argument)],
        }
    }
}

fn coefficients(linear: &Linear) -> Vec<(Function, NodeId)> {
    linear.terms.iter().map(|(c, id)| (c.value.clone(), *id)).collect()
}
