//! The deformation equations as one object: a tape of power series in the embedding parameter q.
//!
//! Each node is a series whose coefficient of q^m follows from those of earlier nodes up to m, and from its own
//! and its slope's below m. Equal subexpressions share a node.

mod linear;
mod nonlinear;
mod rewriter;
mod start;
mod tangent;

use homotopia_algebra::{Elementary, Function};
use homotopia_syntax::Span;

use crate::{Constant, Integration, Operand, Point};
pub(crate) use linear::{Linear, WrittenFunction};
pub use rewriter::closed_form;
pub(crate) use rewriter::{Context, Rewriter};
pub(crate) use start::{Guesses, Start};

/// The place of a node on its tape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub usize);

/// How the coefficient v_m of a series follows from those of its arguments a and b.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    /// A derivative of u_m.
    Operand(Operand),
    /// The same at a point, which a nonlinear condition holds.
    Value(Operand, Point),
    /// Σ c(t) a_m, and a source at m = 0.
    Linear(Linear),
    /// The Cauchy sum Σ a_k b_(m-k).
    Product(NodeId, NodeId),
    /// An integral of a_m.
    Integral(NodeId, Integration),
    /// a, where a_0 = kept + deferred and `deferred` is moved to order 1, so that a function of `kept` stays in the space.
    Deferred { of: NodeId, kept: Function, deferred: Function },
    /// a/b: b_0 v_m = a_m - Σ_(k≥1) b_k v_(m-k).
    Quotient { above: NodeId, below: NodeId },
    /// a^p: m a_0 v_m = Σ_(k≥1) (pk - m + k) a_k v_(m-k).
    Power { base: NodeId, exponent: Constant },
    /// f(a), by the chain rule with g = f'(a): m v_m = Σ_(k≥1) k a_k g_(m-k).
    Chain { function: Elementary, argument: NodeId, slope: NodeId },
}

impl Node {
    pub fn inputs(&self) -> Vec<NodeId> {
        match self {
            Self::Operand(_) | Self::Value(..) => Vec::new(),
            Self::Linear(linear) => linear.terms.iter().map(|(_, id)| *id).collect(),
            Self::Integral(a, _) | Self::Deferred { of: a, .. } | Self::Power { base: a, .. } => vec![*a],
            Self::Product(a, b)
            | Self::Quotient { above: a, below: b, .. }
            | Self::Chain { argument: a, slope: b, .. } => {
                vec![*a, *b]
            }
        }
    }
}

/// A node, with the place that it came from.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub node: Node,
    pub span: Span,
}

/// The series that make up N[φ], in an order in which they can be computed.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    pub(crate) entries: Vec<Entry>,
}

impl std::ops::Index<NodeId> for Tape {
    type Output = Entry;

    fn index(&self, id: NodeId) -> &Entry {
        &self.entries[id.0]
    }
}

impl Tape {
    /// The nodes that `roots` depend on, in tape order.
    pub(crate) fn needed_by(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let (mut needed, mut pending) = (std::collections::BTreeSet::new(), Vec::from_iter(roots));
        while let Some(id) = pending.pop() {
            if needed.insert(id) {
                pending.extend(self[id].node.inputs());
            }
        }
        needed.into_iter().collect()
    }

    /// Whether N holds q itself, and not only through φ.
    pub fn has_deferred_terms(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry.node, Node::Deferred { .. }))
    }
}
