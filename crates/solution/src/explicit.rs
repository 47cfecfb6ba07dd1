//! A formulation as an explicit system, which Taylor's method can take.

use homotopia_algebra::Scalar;
use homotopia_kernel::{Builder, Node, NodeId};
use homotopia_model::Point;

use crate::formulation::Formulation;
use crate::program::Input;
use crate::taylor::{Equations, PerDerivative};

impl Formulation {
    /// The unknown and the whole order of the derivative that `input` is, wherever it is taken, unless that is a lag earlier.
    /// The constants are the unknowns after the functions.
    pub fn whole_derivative(&self, input: &Input) -> Option<(usize, usize)> {
        match input {
            Input::Derivative(u) if u.lag.is_zero() => Some((u.function, u.order.value.as_natural()? as usize)),
            Input::Constant(k) => Some((self.functions.len() + k, 0)),
            Input::Derivative(_) | Input::Transform(_) | Input::OuterVariable => None,
        }
    }

    /// The equations, with c' = 0 for each constant, if each gives a highest derivative from present values alone.
    pub fn explicit(&self) -> Option<Equations> {
        let orders = self.functions.iter().map(|function| function.order.value.as_natural().filter(|&order| order > 0));
        let orders: Vec<usize> =
            orders.chain(self.constants.iter().map(|_| Some(1))).map(|n| Some(n? as usize)).collect::<Option<_>>()?;
        let program = self.compile(&self.equations, 64).ok()?;
        let is_elsewhere = |input: &Input| matches!(input, Input::Derivative(u) if u.at.is_some() || !u.ratio.is(1));
        let present = |input: &Input| self.whole_derivative(input).filter(|_| !is_elsewhere(input));
        let mut inputs: Vec<(usize, usize)> = program.inputs.iter().map(present).collect::<Option<_>>()?;
        inputs.extend((self.functions.len()..orders.len()).map(|constant| (constant, 1)));

        let mut builder = Builder::default();
        let nodes: Vec<NodeId> = (0..inputs.len()).map(|k| builder.add(Node::Input(k))).collect();
        let outputs = [&builder.substitute(program.graph(), &nodes), &nodes[program.inputs.len()..]].concat();
        Equations::new(&builder.finish(outputs), inputs, orders, &program.parameters).filter(Equations::is_explicit)
    }

    /// The value that a condition gives the k-th derivative of a function at the start.
    pub fn initial_value(&self, function: usize, k: u32) -> Option<&Scalar> {
        let start = Point::Finite(self.domain.start().clone());
        let operand = homotopia_model::Operand::derivative(function, k);
        self.given.iter().find(|(u, at, _)| *u == operand && *at == start).map(|(.., value)| value)
    }

    /// Every initial value, if the conditions are just those.
    pub fn initial_values(&self) -> Option<PerDerivative<Scalar>> {
        let functions = self.functions.iter().enumerate();
        let values = functions
            .map(|(u, function)| (0..function.order.ceiling).map(|k| self.initial_value(u, k).cloned()).collect());
        values.collect::<Option<_>>().filter(|_| self.constants.is_empty())
    }
}
