//! How errors grow in one piece of an initial-value problem, by its linearised equations.

use nalgebra::linalg::Schur;
use nalgebra::{Complex, DMatrix};

use super::banded::Factors;
use super::collocation::{Collocation, Station};
use crate::program::Input;

/// The eigenvalues are found at every so many nodes, from the last back.
const NODE_STRIDE: usize = 3;
/// An eigenvalue below this fraction of the norm of its matrix may be rounding.
const EIGENVALUE_NOISE: f64 = 1e-13;
const MAX_SWEEPS: usize = 1000;

impl Collocation {
    /// The errors that the unknowns `x` inherit from the earlier pieces. `weights` scale them.
    pub fn inherited_errors(&self, x: &[f64], weights: &[f64]) -> Option<Vec<f64>> {
        let program = &self.scheme.equations;
        let mut forcing = vec![0.0; self.condition_residuals(x).len()];
        for node in &self.nodes {
            let values = node.values(program, x);
            forcing.extend((0..self.scheme.orders.len()).map(|output| {
                let partials = program.rough.gradient(&values, output).inputs.into_iter().zip(&node.inputs);
                -partials
                    .filter(|(_, input)| input.inherited != 0.0)
                    .map(|(slope, input)| slope * input.inherited)
                    .sum::<f64>()
            }));
        }
        forcing.extend(self.links.iter().map(|(a, b)| b.inherited - a.inherited));
        Some(Factors::new(self.jacobian(x), weights)?.solve(forcing))
    }

    /// The matrix A of the first-order system D^α z = A z that is frozen at `node`, without delays and integrals.
    fn frozen_matrix(&self, node: &Station, x: &[f64]) -> Option<DMatrix<f64>> {
        let scheme = &*self.scheme;
        let functions = &scheme.formulation.functions;
        let values = node.values(&scheme.equations, x);
        let mut leads = DMatrix::zeros(functions.len(), functions.len());
        let mut lower = DMatrix::zeros(functions.len(), scheme.states.len());
        for row in 0..functions.len() {
            for (slope, input) in
                scheme.equations.rough.gradient(&values, row).inputs.into_iter().zip(&scheme.equations.inputs)
            {
                let Input::Derivative(u) = input else { continue };
                let highest = &functions[u.function].order;
                match u.order.value.as_natural() {
                    _ if u.at.is_some() || !u.ratio.is(1) || !u.lag.is_zero() => {}
                    _ if u.order == *highest => leads[(row, u.function)] = slope,
                    Some(k) if k < highest.ceiling => lower[(row, scheme.state_of(u.function, k))] = -slope,
                    _ => {}
                }
            }
        }
        let solved = leads.lu().solve(&lower).filter(|solved| solved.iter().all(|entry| entry.is_finite()))?;
        Some(DMatrix::from_fn(scheme.states.len(), scheme.states.len(), |i, j| match scheme.states[i] {
            (function, k) if k + 1 == functions[function].order.ceiling => solved[(function, j)],
            _ => f64::from(j == i + 1),
        }))
    }

    /// The exponent by which the fastest mode grows over the piece, or 0 if that is below `negligible`.
    ///
    /// An eigenvalue λ with |arg λ| < απ/2 has a mode that grows at the rate Re λ^(1/α).
    pub fn growth_exponent(&self, x: &[f64], negligible: f64) -> f64 {
        let scheme = &*self.scheme;
        let alpha =
            scheme.orders.iter().filter(|&&order| order > 0.0).map(|order| order / order.ceil()).fold(0.0, f64::max);
        let length = 2.0 * self.halves[0];
        let at_node = |node: &Station| {
            let matrix = self.frozen_matrix(node, x)? * scheme.span.rough.signum();
            let norm = matrix.row_iter().map(|row| row.abs().sum()).fold(0.0, f64::max);
            (length * norm.powf(alpha.recip()) > negligible).then_some(())?;
            let eigenvalues = Schur::try_new(matrix, f64::EPSILON, MAX_SWEEPS)?.complex_eigenvalues();
            let rate = |&lambda: &Complex<f64>| {
                let lambda = lambda - EIGENVALUE_NOISE * norm;
                let angle = (lambda.im.atan2(lambda.re).abs() / alpha).min(std::f64::consts::FRAC_PI_2);
                lambda.re.hypot(lambda.im).powf(alpha.recip()) * (angle.cos() - f64::EPSILON)
            };
            Some(length * eigenvalues.iter().map(rate).fold(0.0, f64::max))
        };
        let has_states = !scheme.states.is_empty();
        self.nodes.iter().rev().step_by(NODE_STRIDE).filter(|_| has_states).filter_map(at_node).fold(0.0, f64::max)
    }
}
