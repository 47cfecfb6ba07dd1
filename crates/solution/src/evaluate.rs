//! The values of expressions in a solution at one resolution.

use homotopia_algebra::Scalar;
use homotopia_kernel::float;
use homotopia_model::{Point, Term};
use homotopia_syntax::Result;
use rayon::prelude::*;
use rug::Float;

use crate::discrete::{Sampler, Spline};
use crate::program::{Compiled, Derivative, Input};
use crate::real::Real;

/// The inputs that are taken at one place, which share their work.
struct Group<'a> {
    ratio: Scalar,
    at: Option<Point>,
    /// Their places among the inputs of the program.
    places: Vec<usize>,
    /// One for each spline.
    samplers: Vec<Sampler<'a>>,
}

/// Some expressions, in a solution that has one spline for each side of its start.
pub(crate) struct Evaluator<'a> {
    splines: &'a [Spline<Float>],
    program: Compiled,
    groups: Vec<Group<'a>>,
}

fn scaled(point: &Point, ratio: &Scalar) -> Point {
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

impl<'a> Evaluator<'a> {
    pub fn new(splines: &'a [Spline<Float>], quantities: &[&Term]) -> Result<Self> {
        let scheme = &splines[0].scheme;
        let program = scheme.formulation.compile(quantities.iter().copied(), scheme.bits)?;
        let mut groups: Vec<(Group<'a>, Vec<Input>)> = Vec::new();
        for (place, input) in program.inputs.iter().enumerate() {
            let (one, here) = (Scalar::one(), None);
            let (ratio, at, local) = match input {
                Input::Derivative(derivative) => (
                    &derivative.ratio,
                    &derivative.at,
                    Input::Derivative(Derivative { ratio: one.clone(), at: None, ..derivative.clone() }),
                ),
                Input::Transform(_) => (&one, &here, input.clone()),
                Input::Constant(_) | Input::OuterVariable => continue,
            };
            let known =
                groups.iter().position(|(group, _)| group.ratio == *ratio && group.at == *at).unwrap_or_else(|| {
                    let group =
                        Group { ratio: ratio.clone(), at: at.clone(), places: Vec::new(), samplers: Vec::new() };
                    groups.push((group, Vec::new()));
                    groups.len() - 1
                });
            groups[known].0.places.push(place);
            groups[known].1.push(local);
        }
        let with_samplers = |(group, inputs): (Group<'a>, Vec<Input>)| Group {
            samplers: splines.iter().map(|spline| Sampler::new(&spline.scheme, &spline.mesh, &inputs)).collect(),
            ..group
        };
        Ok(Self { splines, program, groups: groups.into_iter().map(with_samplers).collect() })
    }

    /// The variable at `point`. Infinity is where the half-line is cut.
    fn variable(&self, point: &Point) -> Float {
        let (scheme, end) = (&self.splines[0].scheme, self.splines[0].end());
        match point {
            Point::Finite(t) => float(t, scheme.bits),
            Point::Infinity => scheme.variable_at(&Float::with_val(53, end)),
        }
    }

    /// The inputs of a group at `t`.
    fn sample(&self, group: &Group<'_>, mut t: Float) -> Vec<Float> {
        let scheme = &self.splines[0].scheme;
        if let Some(frequency) = scheme.formulation.frequency {
            let turns = t * &self.splines[0].constants()[frequency] / &scheme.span.precise;
            t = (turns.clone() - turns.floor()) * &scheme.span.precise;
        }
        let side = self.splines.iter().position(|spline| spline.scheme.normalised(&t) >= 0).unwrap_or(0);
        let sampler = &group.samplers[side];
        sampler
            .inputs(&sampler.place_of(&t))
            .iter()
            .map(|input| input.value(&self.splines[side].x, scheme.bits))
            .collect()
    }

    /// The value that a condition gives to an input at `point`. No rounding could show it to be exactly zero.
    fn given(&self, place: usize, point: &Point) -> Option<Float> {
        let (scheme, Input::Derivative(input)) = (&self.splines[0].scheme, &self.program.inputs[place]) else {
            return None;
        };
        let mut given = scheme.formulation.given.iter();
        let found = given.find(|(u, at, _)| {
            at == point && u.is_of(input.function) && u.order == input.order && u.ratio.is(1) && input.lag.is_zero()
        });
        found.map(|(.., value)| float(value, scheme.bits))
    }

    /// Each expression at `t`, which is `point` where that is known exactly. One that has no real value is NaN.
    pub fn row(&self, t: &Float, point: Option<&Point>) -> Vec<Float> {
        let bits = self.splines[0].scheme.bits;
        let constant = |input: &Input| match input {
            Input::Constant(k) => self.splines[0].constants()[*k].clone(),
            _ => Float::new(bits),
        };
        let mut inputs: Vec<Float> = self.program.inputs.iter().map(constant).collect();
        for group in &self.groups {
            let exact = group.at.as_ref().or(point).map(|point| scaled(point, &group.ratio));
            let time = exact.as_ref().map_or_else(|| t.times(&float(&group.ratio, bits)), |point| self.variable(point));
            for (&place, value) in group.places.iter().zip(self.sample(group, time)) {
                inputs[place] = exact.as_ref().and_then(|point| self.given(place, point)).unwrap_or(value);
            }
        }
        self.program.real_outputs(t, &inputs)
    }

    /// A row for each of `points`.
    pub fn rows(&self, points: &[Point]) -> Vec<Vec<Float>> {
        points.par_iter().map(|point| self.row(&self.variable(point), Some(point))).collect()
    }
}
