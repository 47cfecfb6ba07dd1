//! Bounds on the defect of a stage: how far its polynomials miss the equations, anywhere on a step.
//!
//! With M terms in each highest derivative, Lagrange's remainder gives |r(s)| ≤ Σ_(m<M) |r_m| h^m + |r_M(ξ)| h^M. The
//! last coefficient is bounded about every ξ of the step at once, by a majorant series, so no pulse is stepped over.

use homotopia_algebra::{Ball, Bounds, Coefficient, Magnitude};
use homotopia_kernel::{Jet, Majorants};
use rug::Float;

use super::equations::PerDerivative;
use super::expansion::{Expansion, horner};
use super::integrator::Step;

/// How far each function may lie from its polynomial, by its number and the order of the derivative.
pub(crate) type Tube<'a> = &'a dyn Fn(usize, usize) -> Magnitude;

fn no_tube(_: usize, _: usize) -> Magnitude {
    Magnitude::ZERO
}

/// The values of a polynomial from 0 to `length`, widened by `radius`.
fn range(coefficients: &[Float], length: &Ball, radius: Magnitude) -> Bounds {
    let is_backward = length.midpoint().is_sign_negative();
    let h = length.magnitude();
    let mut power = Magnitude::ONE;
    let mut rise = radius;
    let mut fall = radius;
    for (k, c) in coefficients.iter().enumerate().skip(1) {
        power = power * h;
        let side = if c.is_sign_negative() == (is_backward && k % 2 == 1) { &mut rise } else { &mut fall };
        *side = *side + Magnitude::of(c) * power;
    }
    Bounds::around(&coefficients[0], fall, rise)
}

/// Bounds on the Taylor coefficients up to `order` of a polynomial in s/h, about every point within `h` of 0.
fn shifted(coefficients: &[Float], h: Magnitude, order: usize) -> Vec<Magnitude> {
    let powers = std::iter::successors(Some(Magnitude::ONE), |&power| Some(power * h));
    let mut bounds: Vec<Magnitude> =
        coefficients.iter().zip(powers).map(|(c, power)| Magnitude::of(c) * power).collect();
    for done in 0..=order {
        for k in (done + 1..bounds.len()).rev() {
            bounds[k - 1] = bounds[k - 1] + bounds[k];
        }
    }
    bounds
}

impl Expansion<'_> {
    /// The range of every node on the step, where only the functions from `first_moving` on move. `None` if a node may
    /// not be smooth there.
    fn ranges(&self, length: &Ball, tube: Tube<'_>, first_moving: usize) -> Option<Vec<Bounds>> {
        let times = Bounds::of_ball(&self.start).hull(&Bounds::of_ball(&self.start.plus(length)));
        let inputs = self.equations.equations.each_input(|function, k| {
            let coefficients = &self.series[function][k];
            Some(range(
                if function < first_moving { &coefficients[..1] } else { coefficients },
                length,
                tube(function, k),
            ))
        });
        self.equations.ranges.values_and_slopes(&Some(times), &inputs).into_iter().collect()
    }

    /// A bound on each output on the step, where the unknowns keep their first values and the known functions move.
    pub(crate) fn frozen_outputs(&self, length: &Ball, tube: Tube<'_>) -> Option<Vec<Magnitude>> {
        let equations = self.equations.equations;
        let ranges = self.ranges(length, tube, equations.orders.len())?;
        Some(equations.graph.outputs().iter().map(|&output| ranges[output].magnitude()).collect())
    }

    /// |r_M(ξ)| h^M of each output.
    fn remainders(&self, length: &Ball, tube: Tube<'_>) -> Option<Vec<Magnitude>> {
        let equations = self.equations.equations;
        let h = length.magnitude();
        let mut jet =
            Jet::new(&equations.graph, &Majorants, self.ranges(length, tube, 0)?.iter().map(Bounds::magnitude));
        let inputs = equations.each_input(|function, k| shifted(&self.series[function][k], h, self.count));
        for m in 1..=self.count {
            let time = if m == 1 { h } else { Magnitude::ZERO };
            jet.compute(m, 0..equations.graph.nodes().len(), &time, |k| {
                inputs[k].get(m).copied().unwrap_or(Magnitude::ZERO)
            });
        }
        jet.outputs(self.count).map(|&r| Some(r).filter(|bound| bound.is_finite())).collect()
    }

    /// Errors r in the outputs make the highest derivative of an unknown wrong by this: J⁻¹ r.
    fn in_highest(&self, errors: &[Magnitude], unknown: usize) -> Magnitude {
        match &self.inverse {
            Some(inverse) => Magnitude::dot(inverse[unknown].iter().map(Ball::magnitude).zip(errors.iter().copied())),
            None => errors[unknown],
        }
    }

    /// The defect of each highest derivative on the step. Truncation is bounded, and rounding is taken at the start.
    pub(super) fn defects(&self, length: &Ball) -> Option<Vec<Magnitude>> {
        let remainders = self.remainders(length, &no_tube)?;
        let errors: Vec<Magnitude> = remainders.into_iter().zip(&self.rounding).map(|(a, b)| a + *b).collect();
        Some((0..errors.len()).map(|unknown| self.in_highest(&errors, unknown)).collect())
    }

    /// For an explicit system, a bound with all rounding on how far the slope of each derivative below the highest is
    /// from the next one, or from its formula. It holds wherever the functions lie in the `tube`.
    pub(crate) fn enclosed_defects(&self, length: &Ball, tube: Tube<'_>) -> Option<PerDerivative<Magnitude>> {
        let equations = self.equations.equations;
        let coefficient = |function: usize, k: usize, m: usize| {
            self.series[function][k].get(m).cloned().map_or_else(Ball::zero, Ball::of_float)
        };
        let inputs = equations
            .each_input(|function, k| Some(coefficient(function, k, 0).widened(&tube(function, k).to_float())));
        let balls = &self.equations.balls;
        let mut jet =
            Jet::new(&equations.graph, balls.arithmetic(), balls.values_and_slopes(&Some(self.start.clone()), &inputs));
        for m in 1..self.count {
            jet.extend(m, |input| Some(coefficient(equations.inputs[input].0, equations.inputs[input].1, m)));
        }
        let remainders = self.remainders(length, tube)?;
        let defect = |unknown: usize, k: usize| {
            let is_last = k + 1 == equations.orders[unknown];
            let mut bound = if is_last { remainders[unknown] } else { Magnitude::ZERO };
            for m in (0..self.series[unknown][k + 1].len()).rev() {
                let output = equations.graph.outputs()[unknown];
                let wanted = if is_last { jet.coefficient(output, m).clone()? } else { coefficient(unknown, k + 1, m) };
                let slope = coefficient(unknown, k, m + 1).scaled(&(m + 1).into());
                bound = bound + slope.minus(&wanted).magnitude() * length.magnitude().pow(m);
            }
            Some(bound).filter(|bound| bound.is_finite())
        };
        equations
            .orders
            .iter()
            .enumerate()
            .map(|(unknown, &order)| (0..order).map(|k| defect(unknown, k)).collect())
            .collect()
    }

    /// An unknown of order n drifts at its defect times h^(n-1).
    fn as_drift(&self, defect: Magnitude, unknown: usize, length: &Ball) -> Float {
        let h = length.magnitude();
        (defect * h.pow(self.equations.equations.orders[unknown])).to_float() / h.to_float()
    }
}

impl Step for Expansion<'_> {
    fn value(&self, unknown: usize, order: usize, s: &Ball) -> Option<Float> {
        Some(horner(&self.series[unknown][order], s.midpoint())).filter(Float::is_finite)
    }

    fn drift(&self, length: &Ball) -> Option<Vec<Float>> {
        let defects = self.defects(length)?.into_iter().enumerate();
        Some(defects.map(|(unknown, defect)| self.as_drift(defect, unknown, length)).collect())
    }

    fn noise(&self, unknown: usize, length: &Ball) -> Float {
        self.as_drift(self.in_highest(&self.rounding, unknown), unknown, length)
    }
}
