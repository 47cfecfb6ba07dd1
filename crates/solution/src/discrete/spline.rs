//! A solution on a mesh, and its passage to another mesh or scheme.

use std::sync::Arc;

use super::sampler::Sampler;
use super::scheme::Scheme;
use crate::program::{Derivative, Input};
use crate::real::{Real, rough};

/// The unknowns of every piece of a mesh.
#[derive(Clone, Debug)]
pub(crate) struct Spline<N = f64> {
    pub scheme: Arc<Scheme>,
    /// The breaks, as ascending normalised times from 0.
    pub mesh: Vec<f64>,
    pub x: Vec<N>,
}

impl<N: Real> Spline<N> {
    /// The last break.
    pub fn end(&self) -> f64 {
        self.mesh[self.mesh.len() - 1]
    }

    /// The value of the variable at a normalised time.
    pub fn variable_at(&self, s: f64) -> f64 {
        self.scheme.start.rough + s * self.scheme.span.rough
    }

    /// The lower derivatives at the start, and the constants.
    pub fn initial_state(&self) -> &[N] {
        &self.x[..self.scheme.state_size()]
    }

    pub fn constants(&self) -> &[N] {
        &self.initial_state()[self.scheme.states.len()..]
    }

    pub fn rough(&self) -> Spline {
        Spline { scheme: Arc::clone(&self.scheme), mesh: self.mesh.clone(), x: rough(&self.x) }
    }

    /// The k-th derivative of a function at each of the normalised `times`.
    pub fn values(&self, function: usize, k: u32, times: &[f64]) -> Vec<N> {
        let (scheme, input) = (&*self.scheme, [Input::Derivative(Derivative::whole(function, k))]);
        let sampler = Sampler::new(scheme, &self.mesh, &input);
        let place = |s: f64| sampler.at_normalised(Real::of_double(s, scheme.bits));
        times.iter().map(|&s| sampler.inputs(&place(s))[0].value(&self.x, scheme.bits)).collect()
    }
}

impl Spline {
    /// The spline with these `constants`, whose k-th derivative of a function at a normalised time is `derivative`.
    ///
    /// For a fractional order n, k = ⌈n⌉ stands for the derivative of order n, and the lower ones are read at the start.
    pub fn of(
        scheme: &Arc<Scheme>,
        mesh: Vec<f64>,
        constants: &[f64],
        derivative: impl Fn(usize, u32, f64) -> f64,
    ) -> Self {
        let (functions, mut x) = (&scheme.formulation.functions, Vec::new());
        for piece in mesh.windows(2) {
            let left = |function: usize| if functions[function].order.is_fractional() { 0.0 } else { piece[0] };
            x.extend(scheme.states.iter().map(|&(function, k)| derivative(function, k, left(function))));
            x.extend(&constants[..scheme.formulation.constants.len()]);
            for (function, unknown) in functions.iter().enumerate() {
                let at = |x: &f64| {
                    derivative(function, unknown.order.ceiling, piece[0] + (x + 1.0) * (piece[1] - piece[0]) / 2.0)
                };
                x.extend(scheme.projection.coefficients(&scheme.projection.nodes.iter().map(at).collect::<Vec<_>>()));
            }
        }
        Self { scheme: Arc::clone(scheme), mesh, x }
    }

    /// The k-th derivative of a function at a normalised time of the mesh, in the sense of [`Self::of`].
    pub fn derivative(&self, function: usize, k: u32, s: f64) -> f64 {
        let scheme = &*self.scheme;
        let order = &scheme.formulation.functions[function].order;
        let piece = self.mesh[1..self.mesh.len() - 1].partition_point(|&end| end <= s);
        let block = &self.x[piece * scheme.block_size()..];
        if order.is_fractional() && k < order.ceiling {
            return block[scheme.state_of(function, k)];
        }
        let half = (self.mesh[piece + 1] - self.mesh[piece]) / 2.0;
        let (x, length) = ((s - self.mesh[piece]) / half - 1.0, half * scheme.span.rough);
        let integral = |times: u32, coefficients: &[f64]| {
            let moments = &scheme.whole_integrals[times as usize];
            let weights = moments.inside(&x, &(x + 1.0).powi(times as i32), coefficients.len());
            length.powi(times as i32) * weights.iter().zip(coefficients).map(|(w, c)| w * c).sum::<f64>()
        };
        let of_states: f64 = (k..order.ceiling).map(|j| integral(j - k, &[block[scheme.state_of(function, j)]])).sum();
        of_states + integral(order.ceiling - k, &block[scheme.coefficients_of(function)..][..scheme.degree])
    }

    /// The same past the end too, where the derivative that has a limit stays as it is.
    pub fn continued(&self, function: usize, k: u32, s: f64) -> f64 {
        if s <= self.end() {
            return self.derivative(function, k, s);
        }
        let limits = self.scheme.formulation.far_derivatives().into_iter().filter(|&(limited, _)| limited == function);
        let order = self.scheme.formulation.functions[function].order.ceiling;
        let steady = limits.map(|(_, k)| k).min().unwrap_or(0).min(order);
        let distance = (s - self.end()) * self.scheme.span.rough;
        let taylor =
            |sum: f64, j: u32| self.derivative(function, j, self.end()) + sum * distance / f64::from(j - k + 1);
        (k..=steady).rev().fold(0.0, taylor)
    }

    /// The same functions in another scheme, which has no more constants, and on another mesh.
    pub fn moved(&self, scheme: &Arc<Scheme>, mesh: Vec<f64>) -> Self {
        Self::of(scheme, mesh, self.constants(), |function, k, s| self.continued(function, k, s))
    }
}
