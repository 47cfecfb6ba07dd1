//! The equations rewritten without guesses, which shows their linear parts and sources.

use homotopia_algebra::{Basis, Function};
use homotopia_model::{Constant, Operand, System};
use homotopia_syntax::Result;

use crate::rewrite::{Context, Linear, Node, NodeId, Rewriter, Tape, WrittenFunction};
use crate::space::Waves;

pub(super) struct LinearParts {
    /// Each equation as a source plus multiples of nodes.
    pub equations: Vec<Linear>,
    pub tape: Tape,
}

impl LinearParts {
    pub fn of(system: &System, waves: Waves) -> Result<Self> {
        let mut rewriter = Rewriter::new(Context::without_guesses(system.variable(), waves));
        let equations = system.equations().iter().map(|equation| rewriter.rewrite(equation)).collect::<Result<_>>()?;
        Ok(Self { equations, tape: rewriter.tape })
    }

    /// Whether the node `id` is `operand` alone.
    pub fn is_operand(&self, id: NodeId, operand: &Operand) -> bool {
        matches!(&self.tape[id].node, Node::Operand(u) if u == operand)
    }

    /// In `equation`, the constant part of the factor of the first node that is `wanted`. It is 1 if there is none.
    pub fn constant_factor(&self, equation: usize, wanted: impl Fn(NodeId) -> bool) -> WrittenFunction {
        let Some((factor, _)) = self.equations[equation].terms.iter().find(|(_, id)| wanted(*id)) else {
            return WrittenFunction::integer(1);
        };
        if factor.value.as_constant().is_some() {
            return factor.clone();
        }
        let constant = factor.value.coefficient(&Basis::default());
        if constant.is_zero() { WrittenFunction::integer(1) } else { Constant::from(constant).into() }
    }

    /// Exponentials stay in the space only beside the powers 1, t, t², ... and derivatives of integer order.
    pub fn has_only_natural_powers(&self) -> bool {
        let is_natural = |linear: &Linear| {
            linear.functions().flat_map(Function::terms).all(|(basis, _)| basis.power.as_natural().is_some())
        };
        let node_is_natural = |node: &Node| match node {
            Node::Operand(operand) => !operand.order.is_fractional(),
            Node::Linear(linear) => is_natural(linear),
            Node::Integral(_, integration) => !integration.is_fractional(),
            _ => true,
        };
        self.equations.iter().all(is_natural) && self.tape.entries.iter().all(|entry| node_is_natural(&entry.node))
    }
}
