//! A formulation at one resolution: its programs, its tables of weights, and the place of each unknown.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use homotopia_algebra::Scalar;
use homotopia_kernel::float;
use homotopia_syntax::Result;
use rug::Float;

use super::kernel::Quadrature;
use super::legendre::{Moments, Nodes, Projection, derivatives, raised};
use super::power::Power;
use crate::formulation::{Formulation, Jacobian, UnknownFunction};
use crate::program::{Compiled, Derivative, Input};
use crate::real::{Twofold, Weights};

/// How finely a solution is resolved: the error of each piece is to be 10^-digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Resolution {
    pub digits: usize,
}

impl Resolution {
    /// Enough to tell one solution from another.
    pub const SEARCH: Self = Self { digits: 6 };

    /// The count of coefficients of each function on a piece.
    pub fn degree(self) -> usize {
        6 + 3 * self.digits / 4
    }

    /// log2 of the error that is allowed.
    pub fn tolerance(self) -> f64 {
        -(self.digits as f64) * std::f64::consts::LOG2_10
    }

    /// The working precision, with room for an unknown that is far smaller than the others.
    pub fn bits(self) -> u32 {
        (-self.tolerance()) as u32 + 70
    }

    /// The precision of the weights of earlier pieces, whose recurrence loses as many bits as it gives.
    pub fn memory_bits(self) -> u32 {
        2 * (-self.tolerance()) as u32 + 80
    }
}

/// The integral of some order α, or for a negative integer the derivative.
#[derive(Debug)]
pub(crate) struct Integration {
    /// Tells it from the others of its scheme.
    pub id: usize,
    pub order: Float,
    /// x^α.
    pub power: Power,
    /// For a derivative, those of order 0.
    pub moments: Moments,
    derivatives: u32,
    at_nodes: OnceLock<Vec<Arc<Weights>>>,
}

impl Integration {
    /// The weights of the first `count` coefficients at x in [-1, 1].
    pub fn weights(&self, x: &Float, count: usize) -> Arc<Weights> {
        let power = raised(x.clone() + 1_u32, &self.moments.order.precise);
        Arc::new(derivatives(self.moments.inside(x, &power, count), self.derivatives).into())
    }

    /// The same at a node of `scheme`.
    pub fn at_node(&self, scheme: &Scheme, node: usize) -> Arc<Weights> {
        let weights = |&x: &f64| self.weights(&Float::with_val(scheme.bits, x), scheme.degree);
        Arc::clone(&self.at_nodes.get_or_init(|| scheme.nodes.iter().map(weights).collect())[node])
    }
}

/// How a derivative of order β follows from the unknowns of a function of order n.
#[derive(Clone, Debug)]
pub(crate) struct Tap {
    pub function: usize,
    /// Whether it needs only its own piece, as a whole derivative of a function of whole order does.
    pub is_local: bool,
    /// For each k from β up to n, the place in a block of the value u^(k), and the integration k - β.
    pub of_states: Vec<(usize, Arc<Integration>)>,
    /// The integration n - β, of the highest derivative.
    pub of_highest: Arc<Integration>,
}

/// The vector of unknowns has one block for each piece. A block has its state, which is the lower derivatives at its left
/// end and the constants, and then the Legendre coefficients of each function.
#[derive(Debug)]
pub(crate) struct Scheme {
    pub formulation: Arc<Formulation>,
    pub resolution: Resolution,
    pub degree: usize,
    pub bits: u32,
    pub nodes: Vec<f64>,
    pub projection: Projection,
    /// A mesh is in normalised time s, which stands for the value start + s × span of the variable.
    pub start: Twofold,
    pub span: Twofold,
    /// The derivatives whose sizes measure the error: each function, and those below its order. They are the first inputs
    /// of the equations.
    pub monitored: Vec<(usize, u32)>,
    /// Those that the state of a piece holds. A function of order 0 has none.
    pub states: Vec<(usize, u32)>,
    pub equations: Compiled,
    pub conditions: Compiled,
    /// One for each transform of the formulation.
    pub quadratures: Vec<Quadrature>,
    /// For each function, the derivatives of its history.
    pub histories: Vec<Compiled>,
    pub one: Arc<Twofold>,
    pub unit_weight: Arc<Weights>,
    /// The order of each function.
    pub orders: Vec<f64>,
    /// The integrals of the orders 0, 1, ... up to the highest of those, for work in doubles.
    pub whole_integrals: Vec<Moments>,
    integrations: Mutex<BTreeMap<Scalar, Arc<Integration>>>,
}

impl Scheme {
    pub fn new(
        formulation: Arc<Formulation>,
        span: &Scalar,
        resolution: Resolution,
        nodes: Nodes,
    ) -> Result<Arc<Self>> {
        let degree = resolution.degree();
        let bits = match formulation.jacobian {
            Jacobian::Doubles => resolution.bits(),
            // The condition number may be as large as the inverse of the tolerance.
            Jacobian::Precise => resolution.bits() + (-resolution.tolerance()) as u32,
        };
        let below = |least: u32| -> Vec<(usize, u32)> {
            let functions = formulation.functions.iter().enumerate();
            functions
                .flat_map(|(function, unknown)| (0..unknown.order.ceiling.max(least)).map(move |k| (function, k)))
                .collect()
        };
        let (monitored, states) = (below(1), below(0));
        let highest = monitored.iter().map(|(_, k)| k + 1).max().unwrap_or(0);
        let first_inputs = monitored.iter().map(|&(function, k)| Input::Derivative(Derivative::whole(function, k)));
        let quadrature = |transform| Quadrature::new(&formulation, transform, resolution.tolerance(), degree, bits);
        let history = |function: &UnknownFunction| formulation.compile(&function.history, bits);
        Ok(Arc::new(Self {
            quadratures: formulation.transforms.iter().map(quadrature).collect::<Result<_>>()?,
            histories: formulation.functions.iter().map(history).collect::<Result<_>>()?,
            equations: formulation.compile_with(first_inputs, &formulation.equations, bits)?,
            conditions: formulation.compile(&formulation.conditions, bits)?,
            nodes: nodes.positions(degree),
            projection: Projection::new(degree),
            start: float(formulation.place_of(formulation.origin), bits).into(),
            span: float(span, bits).into(),
            one: Arc::new(Float::with_val(bits, 1).into()),
            unit_weight: Arc::new(vec![Float::with_val(bits, 1)].into()),
            orders: formulation.functions.iter().map(|function| function.order.value.estimate()).collect(),
            whole_integrals: (0..=highest).map(|n| Moments::new(Float::with_val(64, n), degree)).collect(),
            integrations: Mutex::default(),
            formulation,
            resolution,
            degree,
            bits,
            monitored,
            states,
        }))
    }

    pub fn state_size(&self) -> usize {
        self.states.len() + self.formulation.constants.len()
    }

    pub fn block_size(&self) -> usize {
        self.coefficients_of(self.orders.len())
    }

    /// The place in a block of the k-th derivative of a function, which must be below its order.
    pub fn state_of(&self, function: usize, k: u32) -> usize {
        self.states.partition_point(|&state| state < (function, k))
    }

    /// The place in a block of an unknown constant.
    pub fn constant_of(&self, k: usize) -> usize {
        self.states.len() + k
    }

    /// The place in a block of the first coefficient of a function.
    pub fn coefficients_of(&self, function: usize) -> usize {
        self.state_size() + function * self.degree
    }

    /// The normalised time that stands for `t`.
    pub fn normalised(&self, t: &Float) -> Float {
        Float::with_val(self.bits, t - &self.start.precise) / &self.span.precise
    }

    /// The value of the variable at a normalised time.
    pub fn variable_at(&self, s: &Float) -> Float {
        Float::with_val(self.bits, s * &self.span.precise) + &self.start.precise
    }

    pub fn integration(&self, order: &Scalar) -> Arc<Integration> {
        let mut known = self.integrations.lock().unwrap_or_else(PoisonError::into_inner);
        let id = known.len();
        Arc::clone(known.entry(order.clone()).or_insert_with(|| {
            let bits = self.bits.max(self.resolution.memory_bits());
            let derivatives = order.as_integer().map_or(0, |n| n.min(0).unsigned_abs());
            let (power, order) = (Power::new(order, bits), float(order, bits));
            let moments = Moments::new(order.clone() + derivatives, self.degree);
            Arc::new(Integration { id, order, power, moments, derivatives, at_nodes: OnceLock::new() })
        }))
    }

    pub fn tap(&self, Derivative { function, order, .. }: &Derivative) -> Tap {
        let highest = &self.formulation.functions[*function].order;
        let state = |k: u32| (self.state_of(*function, k), self.integration(&(&Scalar::from(k) - &order.value)));
        Tap {
            function: *function,
            is_local: !highest.is_fractional() && !order.is_fractional(),
            of_states: (order.ceiling..highest.ceiling).map(state).collect(),
            of_highest: self.integration(&(&highest.value - &order.value)),
        }
    }
}
