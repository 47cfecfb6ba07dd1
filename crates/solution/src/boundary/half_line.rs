//! A half-line is cut at a finite length, where its limits are imposed. Here is how to tell whether that is far enough,
//! and how to guess the solution for a later cut.

use crate::discrete::{Sizes, Spline};
use crate::real::Real;

const LAST_THIRD: f64 = 0.67;

/// How much of a half-line matters, in normalised time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    /// The farthest point whose values must not depend on the cut. It may be infinite.
    pub farthest: f64,
    /// The cut comes no sooner than this.
    pub least_length: f64,
}

/// The size of the k-th derivative of a function, and at least a small fraction of the largest.
fn size_of(sizes: &Sizes, function: usize, k: u32) -> f64 {
    let size = sizes.functions[function].get(k as usize).unwrap_or(&1.0);
    size.max(1e-6 * sizes.largest().min(1.0)).max(1e-100)
}

/// log2 of how much the derivatives that have limits still change on the last third.
pub(super) fn drift<N: Real>(solution: &Spline<N>, sizes: &Sizes) -> f64 {
    drift_from(solution, &solution.scheme.formulation.far_derivatives(), sizes, LAST_THIRD)
}

/// The same for every function and lower derivative, whose values at infinity may be asked for.
pub(super) fn drift_of_all<N: Real>(solution: &Spline<N>, sizes: &Sizes) -> f64 {
    drift_from(solution, &solution.scheme.monitored, sizes, LAST_THIRD)
}

/// Whether the limits are approached as a power of the variable. An exponential would drift much more from further in.
pub(super) fn is_algebraic<N: Real>(solution: &Spline<N>, sizes: &Sizes, drift: f64) -> bool {
    let limits = solution.scheme.formulation.far_derivatives();
    drift < -4.0 && drift_from(solution, &limits, sizes, 0.45) - drift < (-0.25 * drift).max(2.0)
}

fn drift_from<N: Real>(solution: &Spline<N>, derivatives: &[(usize, u32)], sizes: &Sizes, from: f64) -> f64 {
    let times = [0.0, 1.0, 0.73, 0.33].map(|back| (1.0 - back * (1.0 - from)) * solution.end());
    let of_limit = |&(function, k): &(usize, u32)| {
        let (values, size) = (solution.values(function, k, &times), size_of(sizes, function, k).log2());
        values[1..].iter().map(|value| value.minus(&values[0]).log2() - size).fold(f64::NEG_INFINITY, f64::max)
    };
    derivatives.iter().map(of_limit).fold(f64::NEG_INFINITY, f64::max)
}

/// log2 of how much a later cut has changed the solution, at the start and at the `farthest` share.
pub(super) fn change<N: Real>(shorter: &Spline<N>, longer: &Spline<N>, sizes: &Sizes, farthest: f64) -> f64 {
    if farthest >= shorter.end() {
        return 0.0;
    }
    let of_derivative = |&(function, k): &(usize, u32)| {
        let [before, after] = [shorter, longer].map(|spline| spline.values(function, k, &[0.0, farthest]));
        // A function that grows has no size of its own.
        let size = size_of(sizes, function, k).min(1.0).log2();
        let change = |(a, b): (&N, &N)| a.minus(b).log2() - size.max(b.log2());
        before.iter().zip(&after).map(change).fold(f64::NEG_INFINITY, f64::max)
    };
    let of_constant = |(a, b): (&N, &N)| a.minus(b).log2() - b.log2().max(0.0);
    let constants = shorter.constants().iter().zip(longer.constants()).map(of_constant);
    shorter.scheme.monitored.iter().map(of_derivative).chain(constants).fold(f64::NEG_INFINITY, f64::max)
}

/// The guess for a cut that is `growth` times as far: the limits hold on the new piece. This suits exponential decay.
pub(super) fn continued(spline: &Spline, growth: f64) -> Spline {
    spline.moved(&spline.scheme, [spline.mesh.as_slice(), &[growth * spline.end()]].concat())
}

/// The same with the tail stretched, and scaled to join on. A tail that is a power of the variable keeps its shape.
pub(super) fn stretched(spline: &Spline, growth: f64) -> Spline {
    let joint = spline.mesh.iter().copied().rfind(|&end| end <= 0.4 * spline.end()).unwrap_or(0.0);
    let kept = spline.mesh.iter().copied().filter(|&end| end <= joint);
    let moved = spline.mesh.iter().map(|end| end * growth).filter(|&end| end > 1.1 * joint);
    let derivative = |function: usize, k: u32, s: f64| {
        let at = |s: f64| spline.derivative(function, k, s);
        let ratio = || Some(at(joint) / at(joint / growth)).filter(|ratio| (0.0..growth * growth).contains(ratio));
        if s < joint { at(s) } else { at(s / growth) * ratio().unwrap_or(1.0) }
    };
    Spline::of(&spline.scheme, kept.chain(moved).collect(), spline.constants(), derivative)
}
