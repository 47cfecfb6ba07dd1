//! The value of one term, where its caller knows the operands.

use homotopia_algebra::{Number, Precision};
use homotopia_model::{Term, TermKind};

use crate::graph::Node;
use crate::{Builder, Checked, Program};

/// A compiled term. Its inputs are its leaves: the operands, values at points and integrals.
pub struct Expression<N: Number> {
    program: Program<Checked<N>>,
    leaves: Vec<Term>,
}

fn is_same(a: &Term, b: &Term) -> bool {
    match (a.kind(), b.kind()) {
        (TermKind::Operand(u), TermKind::Operand(v)) => u == v,
        (a, b) => std::ptr::eq(a, b),
    }
}

impl<N: Number> Expression<N> {
    /// Compiles `term`.
    pub fn new(term: &Term, precision: Precision) -> Self {
        Self::with_leaves(term, precision, &|_| false)
    }

    /// The same, where each outermost part that passes `is_leaf` is a leaf too.
    pub fn with_leaves(term: &Term, precision: Precision, is_leaf: &dyn Fn(&Term) -> bool) -> Self {
        use TermKind::{Integral, Operand, OuterVariable, Value};
        let mut leaves: Vec<Term> = Vec::new();
        let mut builder = Builder::default();
        let output = builder.term(term, &mut |builder, part| {
            if !matches!(part.kind(), Operand(_) | Value(..) | Integral(..) | OuterVariable) && !is_leaf(part) {
                return Ok(None);
            }
            let input = leaves.iter().position(|known| is_same(known, part)).unwrap_or_else(|| {
                leaves.push(part.clone());
                leaves.len() - 1
            });
            Ok(Some(builder.add(Node::Input(input))))
        });
        let graph = builder.finish(vec![output.expect("each leaf is an input, and no symbol is defined")]);
        Self { program: Program::new(&graph, Checked::new(precision), &[]), leaves }
    }

    /// The same term in other numbers.
    pub fn lifted<M: Number>(&self, precision: Precision) -> Expression<M> {
        let program = Program::new(self.program.graph(), Checked::new(precision), &[]);
        Expression { program, leaves: self.leaves.clone() }
    }

    /// Its value, given that of the variable and of each leaf, if they have one.
    pub fn value(&self, t: Option<N>, leaf: impl Fn(&Term) -> Option<N>) -> Option<N> {
        let inputs: Vec<Option<N>> = self.leaves.iter().map(leaf).collect();
        self.program.values(&t, &inputs).swap_remove(self.program.graph().outputs[0])
    }
}
