//! Order 0 of a tape: the value of each node at the initial guess, in any function space.

use homotopia_algebra::Scalar;
use homotopia_model::Unknown;
use homotopia_syntax::{Diagnostic, Result};

use super::{Linear, Node, NodeId};
use crate::space::Nonlinear;

/// The initial guess of each unknown.
#[derive(Clone, Debug)]
pub(crate) struct Guesses<F> {
    pub functions: Vec<F>,
    pub constants: Vec<F>,
}

impl<F> Guesses<F> {
    fn of(&self, unknown: Unknown) -> &F {
        match unknown {
            Unknown::Function(k) => &self.functions[k],
            Unknown::Constant(k) => &self.constants[k],
        }
    }
}

/// What the recurrence of a node starts from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start<F> {
    /// The coefficient of q^0.
    pub value: F,
    /// For a quotient a/b, 1/b_0; for a power a^p, 1/a_0. Other nodes divide by nothing.
    pub reciprocal: F,
}

impl<F: Clone + Default> Start<F> {
    /// The start of `node`, from the guess of each unknown and the starts of the `earlier` nodes.
    pub fn of<S: Nonlinear<Function = F>>(
        node: &Node,
        space: &S,
        guesses: &Guesses<F>,
        earlier: &[Self],
    ) -> Result<Self> {
        let of = |id: &NodeId| &earlier[id.0].value;
        let outside = || Diagnostic::unsupported("this has no value at the initial guess");
        let reciprocal = |id: &NodeId| space.power(of(id), &Scalar::from(-1));
        let value = match node {
            Node::Operand(operand) => space.operand(operand, guesses.of(operand.unknown))?,
            Node::Value(operand, point) => space.value(operand, point, guesses.of(operand.unknown))?,
            Node::Linear(linear) => Self::of_linear(linear, space, earlier),
            Node::Product(a, b) => space.dot(&[(of(a), of(b))]),
            Node::Integral(a, integration) => space.integral(integration, of(a))?,
            Node::Deferred { kept, .. } => space.known(kept),
            Node::Chain { function, argument, .. } => space.call(*function, of(argument)).ok_or_else(outside)?,
            Node::Quotient { above, below } => {
                let reciprocal = reciprocal(below).ok_or_else(outside)?;
                return Ok(Self { value: space.dot(&[(of(above), &reciprocal)]), reciprocal });
            }
            Node::Power { base, exponent } => {
                let value = space.power(of(base), &exponent.value).ok_or_else(outside)?;
                return Ok(Self { value, reciprocal: reciprocal(base).unwrap_or_default() });
            }
        };
        Ok(Self { value, reciprocal: F::default() })
    }

    /// The coefficient of q^0 in `linear`.
    pub fn of_linear<S: Nonlinear<Function = F>>(linear: &Linear, space: &S, starts: &[Self]) -> F {
        let coefficients: Vec<F> = linear.terms.iter().map(|(c, _)| space.known(&c.value)).collect();
        let values = linear.terms.iter().map(|(_, id)| &starts[id.0].value);
        let pairs: Vec<(&F, &F)> = coefficients.iter().zip(values).collect();
        space.sum(vec![space.dot(&pairs), space.known(&linear.source.value)])
    }
}
