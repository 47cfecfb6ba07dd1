//! The equations for the unknowns of some pieces: their residual, their Jacobian, and the error of each piece.

use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_kernel::float;
use rayon::prelude::*;
use rug::Float;

use super::banded::Row;
use super::features::may_hide_one;
use super::functional::{Functional, Known, Prepared, gradient};
use super::norm::Sizes;
use super::sampler::{Place, Sampler};
use super::scheme::Scheme;
use crate::program::{Compiled, Derivative, Input};
use crate::real::{Real, Twofold, rough};

/// So many of the last bits of a Jacobian in MPFR are perturbed.
const SHIFTED_BITS: u32 = 8;

/// One more condition, for a parameter that is an unknown: an entry of the initial state has this value.
#[derive(Clone, Debug)]
pub(crate) struct Pin {
    pub column: usize,
    pub value: Scalar,
}

/// The inputs of a program at one value of the variable.
pub(super) struct Station {
    pub t: Twofold,
    pub inputs: Vec<Functional>,
}

impl Station {
    pub fn inputs<N: Real>(&self, x: &[N], bits: u32) -> Vec<N> {
        self.inputs.iter().map(|input| input.value(x, bits)).collect()
    }

    /// The value of each node of the graph.
    pub fn values(&self, program: &Compiled, x: &[f64]) -> Vec<f64> {
        program.rough.values_and_slopes(&self.t.rough, &self.inputs(x, 0))
    }

    fn gradients(&self, program: &Compiled, x: &[f64]) -> Vec<Row> {
        let values = self.values(program, x);
        let row =
            |output: usize| gradient(program.rough.gradient(&values, output).inputs.into_iter().zip(&self.inputs));
        (0..program.graph().outputs().len()).map(row).collect()
    }

    /// The same by difference quotients of a `program` that has twice these `bits`.
    ///
    /// Each slope is off by a few units in the last place of the largest, so that a singular matrix has factors too.
    fn precise_gradients(&self, program: &Compiled, x: &[Float], bits: u32) -> Vec<Row<Float>> {
        let inputs = self.inputs(x, bits);
        let values = program.outputs(&self.t.precise, &inputs);
        let quotients = |k: usize| {
            let step = Float::with_val(2 * bits, inputs[k].rough().abs().max(1.0)) >> bits;
            let mut moved = inputs.clone();
            moved[k] = step.plus(&inputs[k]);
            let changed = program.outputs(&self.t.precise, &moved);
            changed.iter().zip(&values).map(|(a, b)| Float::with_val(bits, a.minus(b) / &step)).collect()
        };
        let slopes: Vec<Vec<Float>> = (0..inputs.len()).map(quotients).collect();
        let row = |output: usize| {
            let largest =
                slopes.iter().map(|by_input| by_input[output].rough().abs()).fold(f64::MIN_POSITIVE, f64::max);
            let shift = Float::with_val(bits, largest) >> (bits - SHIFTED_BITS);
            gradient(slopes.iter().map(|by_input| by_input[output].plus(&shift)).zip(&self.inputs))
        };
        (0..values.len()).map(row).collect()
    }
}

/// As many equations as the pieces have unknowns.
pub(crate) struct Collocation {
    pub scheme: Arc<Scheme>,
    /// The conditions, if the first piece is among these.
    conditions: Option<Station>,
    /// The nodes, piece by piece.
    pub(super) nodes: Vec<Station>,
    /// Each pair must be equal: a state and the end of the piece before, or what a pin or smoothness demands.
    pub(super) links: Vec<(Functional, Functional)>,
    /// Half the length of each piece, and the length of the domain, in the variable.
    pub(super) halves: Vec<f64>,
    extent: f64,
}

impl Collocation {
    /// The equations for every piece of `mesh`.
    pub fn new(scheme: &Arc<Scheme>, mesh: &[f64], pins: &[Pin]) -> Self {
        Self::after(scheme, mesh, Known::default(), pins)
    }

    /// The equations for the pieces of `mesh` that follow the `known` ones.
    pub fn after(scheme: &Arc<Scheme>, mesh: &[f64], known: Known<'_>, pins: &[Pin]) -> Self {
        let pieces = known.x.len() / scheme.block_size()..mesh.len() - 1;
        let station = |sampler: &Sampler<'_>, place: Place| Station {
            t: scheme.variable_at(&place.s).into(),
            inputs: sampler.inputs(&place).into_iter().map(|input| input.after(known, scheme.bits)).collect(),
        };
        let sampler = Sampler::new(scheme, mesh, &scheme.equations.inputs);
        let node = |k: usize| station(&sampler, sampler.node(k / scheme.degree, k % scheme.degree));
        let all = pieces.start * scheme.degree..pieces.end * scheme.degree;
        // Only the weights of a memory are enough work to share out.
        let nodes = match scheme.formulation.has_memory() {
            true => all.into_par_iter().map(node).collect(),
            false => all.map(node).collect(),
        };
        let mut links = continuity(scheme, mesh, known);
        let mut conditions = None;
        if known.x.is_empty() {
            let sampler = Sampler::new(scheme, mesh, &scheme.conditions.inputs);
            conditions = Some(station(&sampler, sampler.node(0, 0)));
            for &(function, end) in &scheme.formulation.regular {
                let piece = if end == scheme.formulation.origin { 0 } else { pieces.end - 1 };
                let highest = piece * scheme.block_size() + scheme.coefficients_of(function + 1) - 1;
                links.push((sampler.unknown(highest), Functional::default()));
            }
            links.extend(pins.iter().map(|Pin { column, value }| {
                let value = Functional { constant: Some(float(value, scheme.bits).into()), ..Functional::default() };
                (sampler.unknown(*column), value)
            }));
        }
        let span = scheme.span.rough.abs();
        Self {
            halves: pieces.map(|piece| (mesh[piece + 1] - mesh[piece]) * span / 2.0).collect(),
            extent: mesh[mesh.len() - 1].max(1.0) * span,
            scheme: Arc::clone(scheme),
            conditions,
            nodes,
            links,
        }
    }

    /// The residual of each condition of the model.
    pub fn condition_residuals<N: Real>(&self, x: &[N]) -> Vec<N> {
        let Some(station) = &self.conditions else { return Vec::new() };
        self.scheme.conditions.outputs(N::of(&station.t), &station.inputs(x, self.scheme.bits))
    }

    pub fn condition_gradients(&self, x: &[f64]) -> Vec<Row> {
        self.conditions.iter().flat_map(|station| station.gradients(&self.scheme.conditions, x)).collect()
    }

    fn prepared<'a, N: Real>(&self, x: &'a [N]) -> Prepared<'a, N> {
        let (scheme, mut sliced) = (&*self.scheme, Vec::new());
        let firsts = |block: usize| (0..scheme.orders.len()).map(move |k| block + scheme.coefficients_of(k));
        for column in (0..x.len()).step_by(scheme.block_size()).flat_map(firsts) {
            if let Some(slices) = N::sliced(&x[column..column + scheme.degree], scheme.bits) {
                sliced.resize_with(column, || None);
                sliced.push(Some(slices));
            }
        }
        Prepared { x, sliced, bits: scheme.bits }
    }

    pub fn residual<N: Real>(&self, x: &[N]) -> Vec<N> {
        let (mut residual, unknowns) = (self.condition_residuals(x), self.prepared(x));
        let at_node = |node: &Station| {
            let inputs: Vec<N> = node.inputs.iter().map(|input| input.of(&unknowns)).collect();
            self.scheme.equations.outputs(N::of(&node.t), &inputs)
        };
        if self.halves.len() > 2 && !unknowns.sliced.is_empty() {
            residual.par_extend(self.nodes.par_iter().with_min_len(self.scheme.degree).flat_map_iter(at_node));
        } else {
            residual.extend(self.nodes.iter().flat_map(at_node));
        }
        residual.extend(self.links.iter().map(|(a, b)| a.of(&unknowns).minus(&b.of(&unknowns))));
        residual
    }

    pub fn jacobian(&self, x: &[f64]) -> Vec<Row> {
        let mut rows = self.condition_gradients(x);
        rows.extend(self.nodes.iter().flat_map(|node| node.gradients(&self.scheme.equations, x)));
        rows.extend(self.links.iter().map(|(a, b)| gradient([(1.0, a), (-1.0, b)].into_iter())));
        rows
    }

    /// The Jacobian in MPFR, from the programs of the equations and the conditions at twice the precision.
    pub(super) fn precise_jacobian(&self, equations: &Compiled, conditions: &Compiled, x: &[Float]) -> Vec<Row<Float>> {
        let bits = self.scheme.bits;
        let conditions = self.conditions.iter().flat_map(|at| at.precise_gradients(conditions, x, bits));
        let nodes = self.nodes.iter().flat_map(|node| node.precise_gradients(equations, x, bits));
        let link = |(a, b): &(Functional, Functional)| {
            gradient([(Float::with_val(bits, 1), a), (Float::with_val(bits, -1), b)].into_iter())
        };
        conditions.chain(nodes).chain(self.links.iter().map(link)).collect()
    }

    /// The mean partial derivative of each equation by the highest derivative of its own function.
    pub fn leading_coefficients(&self, x: &[f64]) -> Vec<f64> {
        let Scheme { equations, formulation, .. } = &*self.scheme;
        let samples = self.samples(x);
        let lead = |function: usize| {
            let order = &formulation.functions[function].order;
            let partials = samples.iter().map(|values| equations.partial(values, function, function, order));
            let sum: f64 = partials.sum::<Option<f64>>()?;
            Some(sum / samples.len() as f64).filter(|mean| mean.is_normal())
        };
        (0..formulation.functions.len()).map(|function| lead(function).unwrap_or(1.0)).collect()
    }

    /// The sizes of the solution `x` at the collocation points.
    pub fn sizes(&self, x: &[f64]) -> Sizes {
        let scheme = &*self.scheme;
        let mut functions = vec![Vec::new(); scheme.orders.len()];
        for (input, &(function, _)) in scheme.monitored.iter().enumerate() {
            let values = self.nodes.iter().map(|node| node.inputs[input].value(x, 0).abs());
            functions[function].push(values.fold(0.0, f64::max));
        }
        let constants = x[scheme.states.len()..scheme.state_size()].iter().map(|constant| constant.abs()).collect();
        Sizes { functions, constants }
    }

    /// The weight of each unknown in the norm.
    pub fn weights(&self, sizes: &Sizes, floor: f64) -> Vec<f64> {
        let sizes = sizes.clone().floored(floor, self.extent);
        self.halves.iter().flat_map(|&half| sizes.weights(&self.scheme, half)).collect()
    }

    /// log2 of the relative error of each piece, by its last coefficients. One that may hide a pulse has the error 1.
    pub fn errors<N: Real>(&self, x: &[N], sizes: &Sizes) -> Vec<f64> {
        let (scheme, samples) = (&*self.scheme, self.samples(&rough(x)));
        let weights = self.weights(sizes, N::FLOOR);
        let error = |(piece, samples): (usize, &[Vec<f64>])| {
            let ends = (1..=scheme.orders.len()).map(|next| piece * scheme.block_size() + scheme.coefficients_of(next));
            let tails = ends.flat_map(|end| end - 2..end).map(|k| x[k].log2() + weights[k].log2());
            let least = if may_hide_one(&scheme.equations, samples) { 0.0 } else { f64::NEG_INFINITY };
            tails.fold(least, f64::max).max(self.unseen_error(piece, x, samples, &weights))
        };
        samples.chunks(scheme.degree).enumerate().map(error).collect()
    }

    /// Whether no real power has a negative base.
    pub fn is_real(&self, x: &[f64]) -> bool {
        self.scheme.equations.is_real(&self.samples(x))
    }

    /// The value of each node of the graph at each collocation point.
    fn samples(&self, x: &[f64]) -> Vec<Vec<f64>> {
        self.nodes.iter().map(|node| node.values(&self.scheme.equations, x)).collect()
    }
}

/// Each state after the first, with what it must equal. Constants and the initial values of a memory are handed on.
fn continuity(scheme: &Scheme, mesh: &[f64], known: Known<'_>) -> Vec<(Functional, Functional)> {
    let is_local = |&&(function, _): &&(usize, u32)| !scheme.formulation.functions[function].order.is_fractional();
    let local: Vec<(usize, u32)> = scheme.states.iter().filter(is_local).copied().collect();
    let inputs: Vec<Input> =
        local.iter().map(|&(function, k)| Input::Derivative(Derivative::whole(function, k))).collect();
    let (sampler, block) = (Sampler::new(scheme, mesh, &inputs), scheme.block_size());
    let mut links = Vec::new();
    for piece in (known.x.len() / block).max(1)..mesh.len() - 1 {
        let mut before: Vec<Functional> =
            (0..scheme.state_size()).map(|place| sampler.unknown((piece - 1) * block + place)).collect();
        for (&(function, k), end) in local.iter().zip(sampler.inputs(&sampler.end_of(piece - 1))) {
            before[scheme.state_of(function, k)] = end;
        }
        for (place, before) in before.into_iter().enumerate() {
            let state = sampler.unknown(piece * block + place);
            links.push((state.after(known, scheme.bits), before.after(known, scheme.bits)));
        }
    }
    links
}
