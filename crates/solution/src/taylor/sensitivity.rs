//! A small change of the state, carried through one stage by the variational equations.
//!
//! A step must resolve it too. Otherwise one that sits on an unstable equilibrium could be of any length.

use homotopia_algebra::Ball;
use rug::Float;
use rug::ops::Pow;

use super::equations::{BoundEquations, PerDerivative};
use super::expansion::Expansion;
use super::integrator::Step;

/// The variational equations, and how finely they are solved.
pub(crate) struct Sensitivity<'a> {
    pub equations: BoundEquations<'a>,
    /// How many terms each highest derivative has.
    pub count: usize,
    /// The relative error that one step may make.
    pub tolerance: Float,
}

impl<'a> Sensitivity<'a> {
    /// The terms that give a few digits on the steps of a solution of this `order`, which grow with that.
    pub fn rough_count(order: usize) -> usize {
        order.min(10 + order / 6)
    }

    /// The polynomials of the `change` along `solution`.
    pub fn expand(&'a self, solution: &Expansion<'_>, change: &PerDerivative<Float>) -> Option<Expansion<'a>> {
        self.equations.expand(&solution.start, change, &solution.series, self.count)
    }

    /// The ratio of the error of `change` on a step to what is allowed, as for a series of `order`. No error is measured
    /// against less than `floor`.
    pub fn error_ratio(&self, change: &Expansion<'_>, length: &Ball, order: usize, floor: &Float) -> Option<Float> {
        let mut worst = Float::new(floor.prec());
        for (unknown, drift) in change.drift(length)?.into_iter().enumerate() {
            let error = (drift - change.noise(unknown, length) * 2_u32) * length.upper_bound();
            worst.max_mut(&(error / change.size(unknown, 0, length)?.max(floor) / &self.tolerance));
        }
        Some(worst.pow(order as f64 / self.count as f64))
    }
}
