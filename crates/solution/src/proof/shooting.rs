//! Proves that a box of the open initial values holds a solution of the conditions G = 0, and encloses its values.
//!
//! The flow gives G(u) ∈ g + S u for each u in the box. With C an approximate inverse of S, the map u - C G(u) lies in
//! -C g + (I - C S) u. If that is inside the box, Brouwer's theorem gives a fixed point, as in Krawczyk's test.

use std::collections::BTreeMap;

use homotopia_algebra::{Ball, Coefficient, Magnitude, Precision, Scalar, inverse_of_balls};
use homotopia_kernel::{Builder, Checked, Node, NodeId, Program, unit};
use homotopia_model::Point;
use homotopia_question::Progress;
use rug::Float;

use super::class::Provable;
use super::flow::{Flow, Obstacle, StateSet};
use super::matrix::{self, Matrix};
use crate::discrete::Resolution;
use crate::estimate::Estimate;
use crate::evaluate::estimates;
use crate::taylor::{Integrator, Sensitivity};

/// A box is this many times the correction that is expected, and is tried so often.
const BOX_FACTOR: f64 = 16.0;
const BOX_TRIES: usize = 3;
/// Where every initial value is given, the growth of errors is enclosed to this many digits in each step.
const GROWTH_DIGITS: usize = 5;
const GROWTH_SPARE_TERMS: usize = 4;

/// The states at each time that matters.
type States = BTreeMap<Scalar, StateSet>;

/// One attempt at a proof.
pub(super) struct Attempt<'a> {
    pub problem: &'a Provable<'a>,
    /// The initial state of a numerical solution. Only the entries that are not given are read.
    pub approximation: &'a [Float],
    pub resolution: Resolution,
    pub progress: &'a Progress,
}

impl Attempt<'_> {
    fn precision(&self) -> Precision {
        self.resolution.for_stages().1
    }

    fn open_entries(&self) -> Vec<usize> {
        (0..self.problem.given.len()).filter(|&i| self.problem.given[i].is_none()).collect()
    }

    /// The states from the box in which the open initial values are within `spread` of the approximation.
    fn states(&self, spread: &[Magnitude]) -> Result<States, Obstacle> {
        let Provable { formulation, equations, entries, given, times, .. } = self.problem;
        let (accuracy, precision) = self.resolution.for_stages();
        // The inverse of S magnifies its errors, so shooting needs a Jacobian that improves with the resolution.
        let (count, digits) = match spread {
            [] => (Sensitivity::rough_count(accuracy.order) + GROWTH_SPARE_TERMS, GROWTH_DIGITS),
            _ => (accuracy.order, self.resolution.digits),
        };
        let variational = equations.variational();
        let sensitivity = &Sensitivity { equations: variational.bind(precision), count, tolerance: unit(digits) };
        let equations = &equations.bind(precision);
        let flow = Flow { equations, sensitivity, entries, spread, precision, progress: self.progress };

        let approximate = |i: usize| Ball::of_float(Float::with_val(precision.0, &self.approximation[i]));
        let value = |i: usize| {
            given[i].map_or_else(|| approximate(i), |value| Ball::lift(value, precision).with_precision(precision))
        };
        let initial = StateSet::new(&Vec::from_iter((0..given.len()).map(value)), &self.open_entries(), precision.0);
        let start = formulation.domain.start();
        let mut states = States::from([(start.clone(), initial.clone())]);
        for side in [std::cmp::Ordering::Greater, std::cmp::Ordering::Less] {
            let mut stops: Vec<Scalar> =
                times.iter().filter(|&t| (t - start).constant_sign() == Some(side)).cloned().collect();
            stops.sort_by(|a, b| {
                (a - b).constant_sign().map_or(side, |order| if side.is_gt() { order } else { order.reverse() })
            });
            let Some(end) = stops.last() else { continue };
            let state = flow.state(initial.centre.iter().map(|x| x.midpoint().clone()));
            let integrator = Integrator::new([start, end], state, accuracy.clone(), precision);
            states.extend(stops.iter().cloned().zip(flow.enclose(integrator, initial.clone(), &stops)?));
        }
        Ok(states)
    }

    /// For each condition, its partial derivative by each input, anywhere in the `ranges` of those.
    fn gradients(&self, t: &Option<Ball>, ranges: &[Option<Ball>]) -> Option<Matrix<Ball>> {
        let conditions = &self.problem.conditions;
        let mut builder = Builder::default();
        let [zero, one] = [0, 1].map(|n| builder.constant(n));
        let inputs: Vec<NodeId> = (0..ranges.len()).map(|k| builder.add(Node::Input(k))).collect();
        let direction = |input: usize| Vec::from_iter((0..ranges.len()).map(|k| if k == input { one } else { zero }));
        let outputs =
            (0..ranges.len()).flat_map(|k| builder.differentiate(conditions.graph(), &inputs, &direction(k))).collect();
        let program = Program::new(&builder.finish(outputs), Checked::new(self.precision()), &conditions.parameters);
        let partials: Vec<Ball> = program.outputs(t, ranges).into_iter().collect::<Option<_>>()?;
        let count = conditions.graph().outputs().len();
        Some(matrix::from_fn(count, ranges.len(), |condition, input| partials[input * count + condition].clone()))
    }

    /// A bound on -C g + (I - C S) u over the box.
    fn krawczyk(&self, states: &States, spread: &[Magnitude]) -> Option<Vec<Magnitude>> {
        let problem = self.problem;
        let start = problem.formulation.domain.start();
        let mut centres = Vec::new();
        let mut ranges = Vec::new();
        let mut remainders = Vec::new();
        let mut linear = Vec::new();
        for input in &problem.conditions.inputs {
            let (time, derivative) = problem.locate(input, &Point::Finite(start.clone()));
            let set = &states[&time];
            let i = problem.entry(derivative)?;
            centres.push(Some(set.centre[i].clone()));
            ranges.push(Some(set.centre[i].clone().widened(&set.deviation(spread)[i].to_float())));
            remainders.push(Ball::zero().widened(&set.remainder()[i].to_float()));
            linear.push(set.linear[i].clone());
        }
        let t = Some(Ball::lift(start, self.precision()));
        let balls = problem.conditions.in_balls(self.precision().0);
        balls.values_and_slopes(&t, &ranges).iter().all(Option::is_some).then_some(())?;
        let gradients = self.gradients(&t, &ranges)?;
        let offset =
            |(value, gradient): (Option<Ball>, &Vec<Ball>)| Some(value?.plus(&matrix::dot(gradient, &remainders)));
        let g: Vec<Ball> =
            balls.outputs(&t, &centres).into_iter().zip(&gradients).map(offset).collect::<Option<_>>()?;
        let slope = matrix::product(&gradients, &linear);
        let inverse = matrix::map(&inverse_of_balls(matrix::map(&slope, matrix::midpoint))?, matrix::midpoint);
        let nearly_identity = matrix::product(&inverse, &slope);
        let identity = matrix::identity(spread.len(), self.precision().0);
        let contraction = matrix::from_fn(spread.len(), spread.len(), |i, j| {
            identity[i][j].minus(&nearly_identity[i][j]).magnitude()
        });
        let correction: Vec<Magnitude> = inverse.iter().map(|row| matrix::dot(row, &g).magnitude()).collect();
        Some(matrix::bound(&contraction, spread, &correction))
    }

    /// The states, and a bound on the u of a solution.
    fn solution(&self) -> Result<(States, Vec<Magnitude>), Obstacle> {
        let mut spread = vec![Magnitude::ZERO; self.open_entries().len()];
        let least = Magnitude::new(1.0, -2 * i64::from(self.precision().0));
        for _ in 0..=BOX_TRIES {
            let states = self.states(&spread)?;
            let image = if spread.is_empty() {
                Vec::new()
            } else {
                self.krawczyk(&states, &spread).ok_or(Obstacle::NotIsolated)?
            };
            // Strictly inside the box, the image also shows that C is regular.
            if matrix::is_within(&Vec::from_iter(image.iter().map(|&x| x + x + least)), &spread) {
                return Ok((states, image));
            }
            spread = image.into_iter().map(|x| (x + least) * Magnitude::new(BOX_FACTOR, 0)).collect();
        }
        Err(Obstacle::NotIsolated)
    }

    /// For each of `points`, an enclosure of each quantity.
    pub fn enclosures(&self, points: &[Point]) -> Result<Vec<Vec<Estimate>>, Obstacle> {
        let problem = self.problem;
        let (states, spread) = self.solution()?;
        let precision = self.precision();
        let equations = problem.equations.bind(precision);
        let value = |(time, derivative): (Scalar, (usize, usize))| {
            let set = &states[&time];
            let deviation = set.deviation(&spread);
            let entry =
                |derivative| problem.entry(derivative).map(|i| set.centre[i].clone().widened(&deviation[i].to_float()));
            entry(derivative).unwrap_or_else(|| {
                let inputs = problem.equations.each_input(|unknown, k| entry((unknown, k)));
                let highest =
                    equations.balls.outputs(&Some(Ball::lift(&time, precision)), &inputs).swap_remove(derivative.0);
                highest.unwrap_or_else(|| Ball::indeterminate(precision.0))
            })
        };
        let quantities = problem.quantities.in_balls(2 * precision.0);
        let row = |point: &Point| {
            let Point::Finite(t) = point else { unreachable!("a half-line is not covered") };
            let inputs = problem.quantities.inputs.iter().map(|input| value(problem.locate(input, point))).collect();
            estimates(&quantities, Ball::lift(t, precision), inputs)
        };
        Ok(points.iter().map(row).collect())
    }
}
