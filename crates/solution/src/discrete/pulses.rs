//! Finds a pulse between the nodes of a piece by interval arithmetic, since no sample can rule one out.
//!
//! Each function in a graph is enclosed over the piece. Where it may leave the band of its samples, branch and bound
//! finds its extremum. There each output is held against the polynomial through its values at the nodes.

use homotopia_algebra::{Ball, Bounds, Coefficient};
use homotopia_kernel::{Node, NodeId};
use homotopia_notation::elementary::Enclosure;
use rug::Float;

use super::features::{SHARP_POWER, as_power};
use crate::program::Compiled;
use crate::real::Real;

/// A band reaches this many times the spread of the samples beyond them, and further by a fraction of their size. That is
/// larger for a function of the unknowns, whose intervals do not know that those move together.
const BAND_SPREADS: f64 = 3.0;
const BAND_SLACK: f64 = 1e-6;
const BAND_SLACK_OF_STATE: f64 = 0.5;
/// A search ends at a cell this narrow, and gives up after so many splits.
const NARROWEST: f64 = 1e-15;
const MAX_SPLITS: usize = 400;
/// An end is tested for a singularity within this distance, relative to the variable.
const END_SLACK: f64 = 1e-15;
/// log2 of how far the interpolation error between the nodes may exceed the last coefficients.
const INTERPOLATION_SLACK: f64 = 4.0;

/// A program on a piece, whose places are x in [-1, 1].
pub(super) struct Sampled<'a> {
    pub program: &'a Compiled,
    /// The nodes, ascending, and the variable at each.
    pub nodes: &'a [f64],
    pub times: Vec<Float>,
    /// The value of each node of the graph at each of them.
    pub samples: &'a [Vec<f64>],
}

/// The values at `x` of the Lagrange polynomials of `nodes`.
fn lagrange<N: Real>(nodes: &[f64], x: f64, bits: u32, quotient: fn(N, N) -> N) -> Vec<N> {
    let number = |x: f64| N::of_double(x, bits);
    let factor = |at: f64, other: f64| quotient(number(x).minus(&number(other)), number(at).minus(&number(other)));
    let basis = |&at: &f64| {
        nodes
            .iter()
            .filter(|&&other| other != at)
            .fold(number(1.0), |product, &other| product.times(&factor(at, other)))
    };
    nodes.iter().map(basis).collect()
}

fn interval(values: impl IntoIterator<Item = f64>) -> Option<Bounds> {
    let (low, high) = extremes(values);
    let point = |x: f64| x.is_finite().then(|| Bounds::of_ball(&Ball::of_float(Float::with_val(64, x))));
    Some(point(low)?.hull(&point(high)?))
}

fn extremes(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
}

/// The nodes of the graph that can be far from their samples between two of those.
pub(super) fn sharp_nodes(program: &Compiled) -> Vec<NodeId> {
    let nodes = program.graph().primal_nodes();
    let is_sharp = |&id: &NodeId| match nodes[id] {
        _ if program.graph().is_fixed(id) => false,
        Node::Call(function, _) => !matches!(function.record().enclosure, Enclosure::Periodic(_)),
        Node::Reciprocal(_) => true,
        Node::Power(_, exponent) => {
            matches!(&nodes[exponent], Node::Constant(p) if p.estimate() < 0.0 || p.estimate() >= f64::from(SHARP_POWER))
        }
        _ => as_power(nodes, id).1 >= SHARP_POWER,
    };
    (0..nodes.len()).filter(is_sharp).collect()
}

impl Sampled<'_> {
    fn time(&self, x: f64) -> f64 {
        let last = self.nodes.len() - 1;
        let [first_time, last_time] = [0, last].map(|k| self.times[k].to_f64());
        first_time + (last_time - first_time) * (x - self.nodes[0]) / (self.nodes[last] - self.nodes[0])
    }

    /// Each input, as `of` its node in the graph. One that the graph does not read is `unused`.
    fn inputs<T: Clone>(&self, unused: T, of: impl Fn(NodeId) -> T) -> Vec<T> {
        let mut inputs = vec![unused; self.program.inputs.len()];
        for (id, node) in self.program.graph().primal_nodes().iter().enumerate() {
            if let Node::Input(k) = node {
                inputs[*k] = of(id);
            }
        }
        inputs
    }

    /// The Lagrange polynomials for the inputs at `x`. Those are held still outside the nodes, where they may be singular.
    fn basis(&self, x: f64) -> Vec<f64> {
        lagrange(self.nodes, x.clamp(self.nodes[0], self.nodes[self.nodes.len() - 1]), 0, |a, b| a / b)
    }

    fn interpolated(&self, basis: &[f64], id: NodeId) -> f64 {
        basis.iter().zip(self.samples).map(|(weight, values)| weight * values[id]).sum()
    }

    /// The range of each node on a cell. An input is smooth, and is taken to lie between its values there.
    fn ranges(&self, [left, right]: [f64; 2], slack: f64) -> Vec<Option<Bounds>> {
        let bases = if self.program.inputs.is_empty() { Vec::new() } else { vec![self.basis(left), self.basis(right)] };
        let inside = || self.nodes.iter().zip(self.samples).filter(|(x, _)| (left..=right).contains(*x));
        let inputs = self.inputs(None, |id| {
            interval(
                inside().map(|(_, values)| values[id]).chain(bases.iter().map(|basis| self.interpolated(basis, id))),
            )
        });
        let margin = slack * self.time(-1.0).abs().max(self.time(1.0).abs());
        let times = [left, right].into_iter().flat_map(|x| [self.time(x) - margin, self.time(x) + margin]);
        self.program.ranges.values(&interval(times), &inputs)
    }

    /// The place where the node `id` is farthest outside its band, if it is outside. `Err` if it may be outside by more
    /// than its `size`, and that could not be decided.
    fn extremum(&self, id: NodeId, excess: impl Fn(&Option<Bounds>) -> f64, size: f64) -> Result<Option<f64>, ()> {
        let of_cell = |cell: [f64; 2]| (excess(&self.ranges(cell, 0.0)[id]), cell);
        let mut cells = vec![(f64::INFINITY, [-1.0, 1.0])];
        for _ in 0..MAX_SPLITS {
            // Of equals this takes the last, so that a pole is followed down at once.
            let worst = (0..cells.len()).max_by(|&a, &b| cells[a].0.total_cmp(&cells[b].0)).ok_or(())?;
            let (bound, [left, right]) = cells.remove(worst);
            let middle = f64::midpoint(left, right);
            if bound <= 0.0 {
                return Ok(None);
            }
            let is_narrowest = right - left < NARROWEST || self.time(left) == self.time(middle);
            if is_narrowest || bound.is_finite() && of_cell([middle, middle]).0 >= bound / 2.0 {
                return Ok(Some(middle));
            }
            cells.extend([[left, middle], [middle, right]].map(of_cell));
        }
        if cells.iter().all(|(bound, _)| *bound <= size) { Ok(None) } else { Err(()) }
    }

    /// The places of the pulses.
    fn probes(&self) -> Result<Vec<f64>, ()> {
        let sharp = sharp_nodes(self.program);
        let whole = if sharp.is_empty() { Vec::new() } else { self.ranges([-1.0, 1.0], 0.0) };
        let reads_state = self.program.graph().influence(|_, node| matches!(node, Node::Input(_)));
        let mut probes = Vec::new();
        for id in sharp.into_iter().filter(|&id| self.samples.iter().all(|values| values[id].is_finite())) {
            let (low, high) = extremes(self.samples.iter().map(|values| values[id]));
            let size = low.abs().max(high.abs());
            let margin =
                BAND_SPREADS * (high - low) + size * if reads_state[id] { BAND_SLACK_OF_STATE } else { BAND_SLACK };
            let beyond = |(least, most): (f64, f64)| (low - margin - least).max(most - high - margin);
            let excess = |range: &Option<Bounds>| range.as_ref().map_or(f64::INFINITY, |range| beyond(range.ends()));
            // A singular end is left to the mesh, which is graded toward it.
            let is_singular = || [-1.0, 1.0].into_iter().any(|end| self.ranges([end, end], END_SLACK)[id].is_none());
            if excess(&whole[id]) > 0.0 && !is_singular() {
                probes.extend(self.extremum(id, excess, size)?);
            }
        }
        Ok(probes)
    }

    /// For each output, log2 of its largest distance from its interpolant at a pulse. `None` if there is no pulse.
    ///
    /// `inputs` gives the inputs at a node.
    pub fn mismatches(&self, inputs: impl Fn(usize) -> Vec<Float>) -> Option<Vec<f64>> {
        let count = self.program.graph().outputs().len();
        let Ok(probes) = self.probes() else { return Some(vec![f64::INFINITY; count]) };
        probes.first()?;
        let bits = self.times[0].prec();
        let balls = self.program.in_balls(bits);
        let outputs = |t: &Float, inputs: &[Float]| {
            let inputs: Vec<_> = inputs.iter().map(|input| Some(Ball::of_float(input.clone()))).collect();
            balls.outputs(&Some(Ball::of_float(t.clone())), &inputs)
        };
        let inputs: Vec<Vec<Float>> = (0..self.nodes.len()).map(inputs).collect();
        let at_nodes: Vec<_> = self.times.iter().zip(&inputs).map(|(t, inputs)| outputs(t, inputs)).collect();
        let mut worst = vec![f64::NEG_INFINITY; count];
        for x in probes {
            let basis: Vec<Float> = lagrange(self.nodes, x, bits, |a, b| a / b);
            let column = |k: usize| Real::dot(&basis, &Vec::from_iter(inputs.iter().map(|row| row[k].clone())), bits);
            let here =
                outputs(&Real::dot(&basis, &self.times, bits), &Vec::from_iter((0..inputs[0].len()).map(column)));
            for (output, value) in here.into_iter().enumerate() {
                let less = |rest: Ball, (weight, row): (&Float, &Vec<Option<Ball>>)| {
                    Some(rest.minus(&row[output].as_ref()?.times(&Ball::of_float(weight.clone()))))
                };
                let mismatch = value.and_then(|value| basis.iter().zip(&at_nodes).try_fold(value, less));
                let size = mismatch.filter(|x| x.has_digits(1)).map_or(f64::NEG_INFINITY, |x| x.magnitude().log2());
                worst[output] = worst[output].max(size - INTERPOLATION_SLACK);
            }
        }
        Some(worst)
    }
}
