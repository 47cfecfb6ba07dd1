//! The Taylor polynomials of the unknowns about one point.
//!
//! In an implicit system the coefficient of s^m in N is J w_m plus terms of lower order, where w is the vector of the
//! highest derivatives and J = ∂N/∂w at the start. So each order takes one linear solve, however those are coupled.

use homotopia_algebra::{Ball, Coefficient, Magnitude, inverse_of_balls};
use homotopia_kernel::{Arithmetic, Floats, Jet, NodeId};
use rug::Float;

use super::equations::{BoundEquations, Form, PerDerivative};

const MAX_NEWTON_STEPS: usize = 100;
/// Newton's method has converged when a step changes only this many of the last bits.
const NEWTON_SLACK_BITS: u32 = 8;

/// The polynomials of one stage, in the time s since its start.
pub struct Expansion<'a> {
    pub(crate) equations: &'a BoundEquations<'a>,
    pub(crate) start: Ball,
    /// The coefficients of the unknowns, and then of the known functions.
    pub series: PerDerivative<Vec<Float>>,
    /// How many coefficients each highest derivative has.
    pub(crate) count: usize,
    /// The rounding error of each output at the start.
    pub(super) rounding: Vec<Magnitude>,
    /// J⁻¹ by rows, for an implicit system.
    pub(super) inverse: Option<Vec<Vec<Ball>>>,
}

/// Σ c_k s^k.
pub fn horner(coefficients: &[Float], s: &Float) -> Float {
    coefficients.iter().rev().fold(Float::new(coefficients[0].prec()), |sum, c| sum * s + c)
}

/// The midpoint of `x`, or zero where `x` may be that.
fn centre(x: &Ball, bits: u32) -> Float {
    if x.may_be_zero() { Float::new(bits) } else { Float::with_val(bits, x.midpoint()) }
}

fn applied(matrix: &[Vec<Ball>], vector: &[Ball]) -> Vec<Ball> {
    matrix.iter().map(|row| Ball::dot(&row.iter().zip(vector).collect::<Vec<_>>())).collect()
}

/// Gives each derivative but the highest its next coefficient, if the next derivative has the one that it follows from.
fn integrate_once_more(derivatives: &mut [Vec<Float>]) {
    for k in 0..derivatives.len() - 1 {
        let m = derivatives[k].len();
        if let Some(slope) = derivatives[k + 1].get(m - 1) {
            let coefficient = slope.clone() / m as u32;
            derivatives[k].push(coefficient);
        }
    }
}

impl<'a> BoundEquations<'a> {
    /// Order 0 of every node. `None` at a singular point.
    pub(crate) fn at_start(&self, t: &Ball, series: &PerDerivative<Vec<Float>>) -> Option<Vec<Ball>> {
        let inputs = self.equations.each_input(|function, k| Some(Ball::of_float(series[function][k][0].clone())));
        let values = self.balls.values_and_slopes(&Some(t.clone()), &inputs);
        values.into_iter().map(|value| value.filter(Ball::is_finite)).collect()
    }

    fn outputs(&self, values: &[Ball]) -> Vec<Ball> {
        self.equations.graph.outputs().iter().map(|&output| values[output].clone()).collect()
    }

    /// J⁻¹. Column j of J is order 1 of the residuals when only the highest derivative of unknown j moves.
    fn inverse_jacobian(&self, values: &[Ball], implicit: &[NodeId]) -> Option<Vec<Vec<Ball>>> {
        let equations = self.equations;
        let zero = Some(Ball::zero());
        let mut jet = Jet::new(&equations.graph, self.balls.arithmetic(), values.iter().cloned().map(Some));
        jet.compute(1, 0..values.len(), &zero, |_| zero.clone());
        let mut rows = vec![Vec::new(); equations.orders.len()];
        for j in 0..rows.len() {
            let moves = |k: usize| Some(Ball::lift(&i32::from(equations.inputs[k].0 == j).into(), self.precision));
            jet.compute(1, implicit.iter().copied(), &zero, moves);
            for (row, entry) in rows.iter_mut().zip(jet.outputs(1)) {
                row.push(entry.as_ref()?.with_precision(self.precision));
            }
        }
        inverse_of_balls(rows)
    }

    /// Solves N = 0 for the highest derivatives in `series` by Newton's method. Gives order 0 of every node there, and J⁻¹.
    fn solve_highest(
        &self,
        t: &Ball,
        series: &mut PerDerivative<Vec<Float>>,
        implicit: &[NodeId],
    ) -> Option<(Vec<Ball>, Vec<Vec<Ball>>)> {
        let bits = self.precision.0;
        for _ in 0..MAX_NEWTON_STEPS {
            let values = self.at_start(t, series)?;
            let inverse = self.inverse_jacobian(&values, implicit)?;
            let mut has_converged = true;
            for (derivatives, step) in series.iter_mut().zip(applied(&inverse, &self.outputs(&values))) {
                let highest = &mut derivatives.last_mut()?[0];
                if !step.may_be_zero()
                    && step.midpoint().clone().abs() > highest.clone().abs() >> (bits - NEWTON_SLACK_BITS)
                {
                    *highest = centre(&Ball::of_float(highest.clone()).minus(&step), bits);
                    has_converged = false;
                }
            }
            if has_converged {
                return Some((values, inverse));
            }
        }
        None
    }

    /// The stage from `state` at `start`, whose highest derivatives have `count` terms. `None` at a singular point.
    ///
    /// The highest derivatives in `state` are only a first try. `known` has the coefficients of each further function.
    pub fn expand(
        &'a self,
        start: &Ball,
        state: &PerDerivative<Float>,
        known: &[Vec<Vec<Float>>],
        count: usize,
    ) -> Option<Expansion<'a>> {
        let equations = self.equations;
        let orders = &equations.orders;
        let floats = Floats(self.precision.0);
        let zero = Float::new(floats.0);
        let constant = |value: &Float| vec![Float::with_val(floats.0, value)];
        let unknowns = state.iter().map(|derivatives| derivatives.iter().map(constant).collect());
        let mut series: PerDerivative<Vec<Float>> = unknowns.chain(known.iter().cloned()).collect();
        let (values, inverse) = match &equations.form {
            Form::Explicit => (self.at_start(start, &series)?, None),
            Form::Implicit(nodes) => {
                self.solve_highest(start, &mut series, nodes).map(|(at, inverse)| (at, Some(inverse)))?
            }
        };
        let outputs = self.outputs(&values);
        let mut rounding: Vec<Magnitude> = outputs.iter().map(Ball::magnitude).collect();
        if inverse.is_none() {
            for (unknown, output) in outputs.iter().enumerate() {
                let highest = centre(output, floats.0);
                rounding[unknown] = output.minus(&Ball::of_float(highest.clone())).magnitude();
                series[unknown][orders[unknown]] = vec![highest];
            }
        }
        let mut jet =
            Jet::new(&equations.graph, &floats, values.iter().map(|value| Float::with_val(floats.0, value.midpoint())));
        for m in 1..count {
            series[..orders.len()].iter_mut().for_each(|derivatives| integrate_once_more(derivatives));
            let input = |series: &PerDerivative<Vec<Float>>, k: usize| {
                let (function, derivative) = equations.inputs[k];
                series[function][derivative].get(m).unwrap_or(&zero).clone()
            };
            jet.extend(m, |k| input(&series, k));
            let mut highest: Vec<Float> = jet.outputs(m).cloned().collect();
            if let Some(inverse) = &inverse {
                let defects: Vec<Ball> =
                    highest.into_iter().map(|defect| Ball::of_float(floats.scaled(&defect, -1, 1))).collect();
                highest = applied(inverse, &defects).iter().map(|w| centre(w, floats.0)).collect();
            }
            highest.into_iter().enumerate().for_each(|(unknown, w)| series[unknown][orders[unknown]].push(w));
            if let Form::Implicit(nodes) = &equations.form {
                jet.compute(m, nodes.iter().copied(), &zero, |k| input(&series, k));
            }
        }
        for (derivatives, &order) in series.iter_mut().zip(orders) {
            (0..order).for_each(|_| integrate_once_more(derivatives));
        }
        Some(Expansion { equations: self, start: start.clone(), series, count, rounding, inverse })
    }
}
