//! Finds further solutions on one mesh, by Newton's method on m(u) N[u] with m = Π (1 + 1/|u - u_k|²).
//!
//! That repels the iteration from each known solution u_k, and is known as deflation.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::discrete::{Collocation, Linearisation, Pin, Sizes, Spline, converge};

/// The starts are the guess plus amplitude × sin(waves × π s), for these waves and amplitudes.
const STARTS: [(f64, f64); 12] = [
    (1.0, 0.0),
    (1.0, -1.0),
    (1.0, 1.0),
    (1.0, 4.0),
    (1.0, -4.0),
    (0.5, -1.0),
    (0.5, 2.0),
    (2.0, 1.0),
    (2.0, -1.0),
    (2.0, 5.0),
    (3.0, 1.0),
    (3.0, -5.0),
];
const MAX_STEPS: usize = 30;
/// No more solutions than this are deflated, spurious ones included.
const MAX_DEFLATED: usize = 12;

/// The solutions of the equations on one mesh, one after another.
pub(super) struct Deflation {
    guess: Spline,
    equations: Collocation,
    sizes: Sizes,
    /// The weight of each unknown in a distance. Only the states count.
    metric: Vec<f64>,
    deflated: Vec<Vec<f64>>,
    next_start: usize,
}

impl Deflation {
    pub fn new<'a>(guess: Spline, pins: &[Pin], known: impl Iterator<Item = &'a Spline>) -> Self {
        let scheme = &guess.scheme;
        let equations = Collocation::new(scheme, &guess.mesh, pins);
        let on_mesh = |spline: &Spline| converge(&equations, spline.moved(scheme, guess.mesh.clone()).x, None);
        let deflated: Vec<Vec<f64>> = known.filter_map(on_mesh).collect();
        let sizes = deflated.iter().take(1).fold(equations.sizes(&guess.x), |sizes, x| sizes.max(&equations.sizes(x)));
        let sizes = sizes.map(|size| if size > 1e-6 { size } else { 1.0 });
        let pieces = (guess.mesh.len() - 1) as f64;
        let in_state = |(k, weight): (usize, f64)| match k % scheme.block_size() < scheme.state_size() {
            true => weight / pieces.sqrt(),
            false => 0.0,
        };
        let metric = equations.weights(&sizes, 1e-6).into_iter().enumerate().map(in_state).collect();
        Self { guess, equations, sizes, metric, deflated, next_start: 0 }
    }

    /// The inner product of the distance.
    fn inner(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).zip(&self.metric).map(|((a, b), weight)| a * b * weight * weight).sum()
    }

    fn start(&self, (waves, amplitude): (f64, f64)) -> Vec<f64> {
        let (guess, scheme) = (&self.guess, &self.guess.scheme);
        let rate = waves * PI / guess.end();
        let derivative = |function: usize, k: u32, s: f64| {
            let size = self.sizes.functions[function][0];
            let wave = (rate / scheme.span.rough).powi(k as i32) * (rate * s + f64::from(k) * FRAC_PI_2).sin();
            guess.derivative(function, k, s) + amplitude * size * wave
        };
        Spline::of(scheme, guess.mesh.clone(), guess.constants(), derivative).x
    }

    /// The functions that suit the guesses of the constants. For an eigenvalue, Newton's steps with that held back are
    /// inverse iteration, which leads to the nearest mode. The start has a part of every mode.
    pub fn near_constants(&self) -> Option<Spline> {
        let (scheme, mut x) = (&self.guess.scheme, self.start((1.7, 0.5)));
        for _ in 0..8 {
            let linear = Linearisation::new(&self.equations, &x, self.equations.weights(&self.sizes, 1e-6))?;
            x = linear.correction(&self.equations, &x)?.added_to(&x, 1.0);
            for block in x.chunks_mut(scheme.block_size()) {
                block[scheme.states.len()..scheme.state_size()].copy_from_slice(self.guess.constants());
            }
        }
        Some(Spline { x, ..self.guess.clone() })
    }

    fn iterate(&self, mut x: Vec<f64>) -> Option<Vec<f64>> {
        let minus = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<f64>>();
        for _ in 0..MAX_STEPS {
            let linear = Linearisation::new(&self.equations, &x, self.equations.weights(&self.sizes, 1e-6))?;
            let correction = linear.correction(&self.equations, &x)?;
            let step = minus(&correction.added_to(&x, 1.0), &x);
            let (length, size) = (self.inner(&step, &step).sqrt(), self.inner(&x, &x).sqrt());
            let offsets: Vec<Vec<f64>> = self.deflated.iter().map(|known| minus(&x, known)).collect();
            if length < 1e-4 * (1.0 + size) {
                return offsets.iter().all(|offset| self.inner(offset, offset) > 1e-5).then_some(x);
            }
            // Newton's step for m N is that for N, over 1 - ∇(log m)·step.
            let repulsion = |offset: &Vec<f64>| {
                let squared = self.inner(offset, offset);
                2.0 * self.inner(offset, &step) / (squared * (1.0 + squared))
            };
            let factor = (1.0 + offsets.iter().map(repulsion).sum::<f64>()).recip();
            let longest = 0.5 * (1.0 + size) / length;
            if !(factor * longest).is_finite() || size > 1e4 {
                return None;
            }
            x = correction.added_to(&x, factor.clamp(-longest, longest));
        }
        None
    }
}

impl Iterator for Deflation {
    type Item = Spline;

    /// A start that has led to a solution is tried again, with that deflated.
    fn next(&mut self) -> Option<Spline> {
        while self.deflated.len() < MAX_DEFLATED {
            if let Some(x) = self.iterate(self.start(*STARTS.get(self.next_start)?)) {
                self.deflated.push(x.clone());
                return Some(Spline { x, ..self.guess.clone() });
            }
            self.next_start += 1;
        }
        None
    }
}
