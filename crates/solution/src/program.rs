//! Compiled terms in both arithmetics, with what they read of the unknowns.

use homotopia_algebra::{Ball, Bounds, Precision, Scalar};
use homotopia_kernel::{Checked, Doubles, Floats, Graph, Node, Program};
use homotopia_model::{Order, Point};
use rug::Float;

use crate::real::Real;

/// A base counts as negative if it is below zero by this fraction of its largest value. Less may be noise.
const NEGATIVE_BASE: f64 = 1e-5;

/// What a program reads of the unknowns.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Input {
    Derivative(Derivative),
    Constant(usize),
    /// One of the transforms of the formulation, by its place.
    Transform(usize),
    /// In a kernel, the variable outside its integral.
    OuterVariable,
}

/// A derivative of an unknown function, at `ratio` times the variable or a fixed point, or a `lag` earlier.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Derivative {
    pub function: usize,
    pub order: Order,
    pub ratio: Scalar,
    pub lag: Scalar,
    pub at: Option<Point>,
}

impl Derivative {
    /// The k-th derivative at the variable.
    pub fn whole(function: usize, k: u32) -> Self {
        Self { function, order: Order::whole(k), ratio: Scalar::one(), lag: Scalar::default(), at: None }
    }
}

/// Several expressions, for the search in doubles and for the digits in MPFR.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub inputs: Vec<Input>,
    pub rough: Program<Doubles>,
    pub precise: Program<Floats>,
    /// The same on intervals, to search for pulses.
    pub ranges: Program<Checked<Bounds>>,
    /// The values in its slots.
    pub parameters: Vec<Scalar>,
}

impl Compiled {
    pub fn graph(&self) -> &Graph {
        self.rough.graph()
    }

    /// The same in balls.
    pub fn in_balls(&self, bits: u32) -> Program<Checked<Ball>> {
        Program::new(self.rough.graph(), Checked::new(Precision(bits)), &self.parameters)
    }

    /// The value of each expression. A real power of a negative base has the sign of that base.
    pub fn outputs<N: Real>(&self, t: &N, inputs: &[N]) -> Vec<N> {
        N::program(&self.rough, &self.precise).outputs(t, inputs)
    }

    /// The same, with NaN for an expression that holds a real power of a negative base.
    pub fn real_outputs(&self, t: &Float, inputs: &[Float]) -> Vec<Float> {
        let values = self.precise.values(t, inputs);
        let is_complex = |node: &Node| matches!(node, Node::Power(base, _) if values[*base] < 0);
        let is_spoilt = self.graph().influence(|id, node| id < values.len() && is_complex(node));
        let output = |&id: &usize| if is_spoilt[id] { values[id].clone() * f64::NAN } else { values[id].clone() };
        self.graph().outputs().iter().map(output).collect()
    }

    /// Whether no real power has a negative base in these `samples` of the nodes.
    pub fn is_real(&self, samples: &[Vec<f64>]) -> bool {
        self.graph().primal_nodes().iter().all(|node| {
            let Node::Power(base, _) = *node else { return true };
            let largest = samples.iter().map(|values| values[base].abs()).fold(0.0, f64::max);
            !samples.iter().any(|values| values[base] < -NEGATIVE_BASE * largest)
        })
    }

    /// Whether each expression is at most of degree 1 in the inputs.
    pub fn is_linear(&self) -> bool {
        let varies = self.graph().influence(|_, node| matches!(node, Node::Input(_)));
        self.graph().primal_nodes().iter().all(|node| match *node {
            Node::Sum(..) => true,
            Node::Product(a, b) => !(varies[a] && varies[b]),
            _ => !node.arguments().any(|argument| varies[argument]),
        })
    }

    /// The partial derivative of expression `output` by the derivative of this `order` of a function, if it reads that.
    pub fn partial(&self, values: &[f64], output: usize, function: usize, order: &Order) -> Option<f64> {
        let wanted = Input::Derivative(Derivative { order: order.clone(), ..Derivative::whole(function, 0) });
        let input = self.inputs.iter().position(|input| *input == wanted)?;
        Some(self.rough.gradient(values, output).inputs[input])
    }
}
