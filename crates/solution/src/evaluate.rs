//! The values of expressions in a solution at one resolution. They are found in balls, from the solution with its
//! error, so that cancellation shows as a wide ball.

use homotopia_algebra::{Ball, Coefficient, Precision, Scalar};
use homotopia_kernel::{Checked, Node, Program};
use homotopia_model::{Point, Term};
use homotopia_syntax::Result;
use rayon::prelude::*;
use rug::Float;

use crate::discrete::{Sampler, Spline};
use crate::estimate::Estimate;
use crate::program::{Compiled, Derivative, Input};
use crate::run::{Run, Side};

/// An expression is evaluated with so many bits more than twice those of the solution, so that its own rounding is of no account.
const SPARE_BITS: u32 = 400;
/// log2 of the error that Newton's method and rounding leave, relative to the tolerance. Two resolutions may share such
/// an error, as they do not share that of truncation.
const ITERATION_ERROR: f64 = -6.0;

/// The inputs that are taken at one place, which share their work.
struct Group<'a> {
    ratio: Scalar,
    at: Option<Point>,
    /// Their places among the inputs of the program, and what they are at the variable.
    places: Vec<usize>,
    inputs: Vec<Input>,
    /// One for each side that is a spline.
    samplers: Vec<Option<Sampler<'a>>>,
}

/// Some expressions in a solution.
pub(crate) struct Evaluator<'a> {
    run: &'a Run,
    program: Compiled,
    balls: Program<Checked<Ball>>,
    precision: Precision,
    groups: Vec<Group<'a>>,
}

/// `ratio` times `point`.
pub(crate) fn scaled(point: &Point, ratio: &Scalar) -> Point {
    match point {
        Point::Finite(t) if !ratio.is(1) => Point::Finite(t * ratio),
        other => other.clone(),
    }
}

/// Every point at which `quantities` take an unknown, when they are asked for at `points`.
pub(crate) fn reached(quantities: &[&Term], points: &[Point]) -> Vec<Point> {
    let mut ratios: Vec<&Scalar> = quantities.iter().flat_map(|term| term.operands()).map(|u| &u.ratio).collect();
    ratios.retain(|ratio| !ratio.is(1));
    let fixed = quantities.iter().flat_map(|term| term.point_values());
    let delayed = ratios.into_iter().flat_map(|ratio| points.iter().map(move |point| scaled(point, ratio)));
    let limits =
        quantities.iter().flat_map(|term| term.integrals()).filter_map(|(_, kernel)| kernel.integration.to.clone());
    points
        .iter()
        .cloned()
        .chain(delayed)
        .chain(limits.map(Point::Finite))
        .chain(fixed.map(|(u, point)| scaled(point, &u.ratio)))
        .collect()
}

/// The outputs of `program`. One with no ball does not exist, unless that may be for the width of the inputs.
pub(crate) fn estimates(program: &Program<Checked<Ball>>, t: Ball, inputs: Vec<Ball>) -> Vec<Estimate> {
    let is_known = |x: &Ball| x.midpoint().is_finite();
    let values = program.values(&Some(t), &Vec::from_iter(inputs.into_iter().map(|x| Some(x).filter(is_known))));
    let is_undefined = program.graph().influence(|id, node| {
        let has_clear_sign = |argument: usize| values[argument].as_ref().is_some_and(|x| x.sign().is_some());
        let is_defined_on_one_side = !matches!(node, Node::Sum(..) | Node::Product(..) | Node::Square(_));
        values.get(id).is_some_and(Option::is_none) && is_defined_on_one_side && node.arguments().all(has_clear_sign)
    });
    let estimate = |&output: &usize| match &values[output] {
        Some(ball) => Estimate::of_ball(ball),
        None if is_undefined[output] => Estimate { value: Float::with_val(53, f64::NAN), ..Estimate::unsettled() },
        None => Estimate::unsettled(),
    };
    program.graph().outputs().iter().map(estimate).collect()
}

/// 2^exponent × size.
fn error(size: f64, exponent: f64) -> Float {
    Float::with_val(53, if size.is_nan() { f64::INFINITY } else { size }) << exponent.ceil() as i32
}

impl<'a> Evaluator<'a> {
    pub fn new(run: &'a Run, quantities: &[&Term]) -> Result<Self> {
        let program = run.formulation.compile(quantities.iter().copied(), run.resolution.bits())?;
        let mut groups: Vec<Group<'a>> = Vec::new();
        for (place, input) in program.inputs.iter().enumerate() {
            let (ratio, at, local) = match input.clone() {
                Input::Derivative(u) => {
                    (u.ratio, u.at, Input::Derivative(Derivative { ratio: Scalar::one(), at: None, ..u }))
                }
                other => (Scalar::one(), None, other),
            };
            let known = groups.iter().position(|group| group.ratio == ratio && group.at == at).unwrap_or_else(|| {
                groups.push(Group { ratio, at, places: Vec::new(), inputs: Vec::new(), samplers: Vec::new() });
                groups.len() - 1
            });
            groups[known].places.push(place);
            groups[known].inputs.push(local);
        }
        for group in &mut groups {
            let sampler = |side: &'a Side| match side {
                Side::Spline(Spline { scheme, mesh, .. }, _) => Some(Sampler::new(scheme, mesh, &group.inputs)),
                Side::Stages(_) => None,
            };
            group.samplers = run.sides.iter().map(sampler).collect();
        }
        let precision = Precision(2 * run.resolution.bits() + SPARE_BITS);
        Ok(Self { run, balls: program.in_balls(precision.0), program, precision, groups })
    }

    /// The variable at `point`. Infinity is where the half-line is cut.
    fn variable(&self, point: &Point) -> Ball {
        match (point, self.run.spline()) {
            (Point::Finite(t), _) => Ball::lift(t, self.precision),
            (Point::Infinity, Some(spline)) => {
                Ball::of_float(spline.scheme.variable_at(&Float::with_val(53, spline.end())))
            }
            (Point::Infinity, None) => Ball::indeterminate(self.precision.0),
        }
    }

    /// The inputs of a group at `t`, each with its error.
    fn sample(&self, group: &Group<'_>, mut t: Float) -> Vec<Ball> {
        if let Some((frequency, spline)) = self.run.formulation.frequency.zip(self.run.spline()) {
            let turns = t * &spline.constants()[frequency] / &spline.scheme.span.precise;
            t = (turns.clone() - turns.floor()) * &spline.scheme.span.precise;
        }
        let side = self.run.sides.iter().position(|side| side.faces(&t)).unwrap_or(0);
        match (&self.run.sides[side], &group.samplers[side]) {
            (Side::Spline(Spline { scheme, x, .. }, growth), Some(sampler)) => {
                let place = sampler.place_of(&t);
                let unit = scheme.resolution.tolerance() + ITERATION_ERROR;
                let functionals = sampler.inputs(&place).into_iter();
                let ball = functionals.map(|functional| {
                    let grown = growth.as_ref().map_or(0.0, |growth| growth.error(&functional, place.piece, unit));
                    let radius = error(functional.majorant(x) + grown, unit);
                    Ball::of_float(functional.value(x, scheme.bits)).widened(&radius)
                });
                ball.collect()
            }
            (Side::Stages(stages), _) => {
                let derivatives = group.inputs.iter().filter_map(|input| self.run.formulation.whole_derivative(input));
                derivatives.map(|(unknown, k)| stages.derivative(unknown, k, &t)).collect()
            }
            (Side::Spline(..), None) => unreachable!("each spline has its sampler"),
        }
    }

    /// The value that a condition gives to an input at `point`. No rounding could show it to be exactly zero.
    fn given(&self, place: usize, point: &Point) -> Option<Ball> {
        let Input::Derivative(input) = &self.program.inputs[place] else { return None };
        let found = self.run.formulation.given.iter().find(|(u, at, _)| {
            at == point && u.is_of(input.function) && u.order == input.order && u.ratio.is(1) && input.lag.is_zero()
        });
        found.map(|(.., value)| Ball::lift(value, self.precision))
    }

    /// Each expression at `t`, which is `point` where that is known exactly.
    pub fn row(&self, t: Ball, point: Option<&Point>) -> Vec<Estimate> {
        let mut inputs = vec![Ball::zero(); self.program.inputs.len()];
        for group in &self.groups {
            let exact = group.at.as_ref().or(point).map(|point| scaled(point, &group.ratio));
            let time = exact.as_ref().map_or_else(|| t.scaled(&group.ratio), |point| self.variable(point));
            for (&place, value) in group.places.iter().zip(self.sample(group, time.midpoint().clone())) {
                let given = exact.as_ref().and_then(|point| self.given(place, point));
                inputs[place] = given.unwrap_or_else(|| value.with_precision(self.precision));
            }
        }
        estimates(&self.balls, t, inputs)
    }

    /// A row for each of `points`.
    pub fn rows(&self, points: &[Point]) -> Vec<Vec<Estimate>> {
        points.par_iter().map(|point| self.row(self.variable(point), Some(point))).collect()
    }
}
