//! The modes of an eigenvalue problem, which are told apart by their zeros: by Sturm's theorem the lowest has none.

use homotopia_kernel::Node;

use super::branch::Branch;
use crate::discrete::{Scheme, Spline};
use crate::program::Input;

/// A value counts for a change of sign above this fraction of the largest. At a break, collocation is far more accurate.
const VISIBLE: f64 = 1e-4;
const VISIBLE_AT_BREAK: f64 = 1e-10;
const SAMPLES_PER_PIECE: usize = 8;
/// The shifts lie up to so many octaves nearer to and farther from an eigenvalue than its own size.
const OCTAVES: i32 = 12;

/// The first function that the eigenvalue multiplies, if the problem has one: that is its only unknown constant beside
/// the `pinned` ones, and zero solves its equations.
pub(super) fn eigenfunction(scheme: &Scheme, pinned: usize) -> Option<usize> {
    let (program, formulation) = (&scheme.equations, &scheme.formulation);
    if formulation.constants.len() != pinned + 1 || formulation.frequency.is_some() {
        return None;
    }
    let reads = |is_wanted: &dyn Fn(&Input) -> bool| {
        program.graph().influence(|_, node| matches!(node, Node::Input(k) if is_wanted(&program.inputs[*k])))
    };
    let has_eigenvalue = reads(&|input| *input == Input::Constant(0));
    let is_multiplied = |&function: &usize| {
        let has_function = reads(&|input| matches!(input, Input::Derivative(u) if u.function == function));
        program.graph().primal_nodes().iter().any(|node| match *node {
            Node::Product(a, b) => has_eigenvalue[a] && has_function[b] || has_eigenvalue[b] && has_function[a],
            _ => false,
        })
    };
    // The eigenvalue and the variable take values that are unlikely to be special.
    let at_zero = |input: &Input| if matches!(input, Input::Constant(_)) { 0.73 } else { 0.0 };
    let inputs: Vec<f64> = program.inputs.iter().map(at_zero).collect();
    let residuals = program.outputs(&(scheme.start.rough + 0.37 * scheme.span.rough), &inputs);
    let is_homogeneous = residuals.iter().all(|&residual| residual == 0.0);
    (0..formulation.functions.len()).find(is_multiplied).filter(|_| is_homogeneous)
}

/// The count of zeros of an eigenfunction. Above order 2 it can touch zero, as a buckled column does, which only its
/// slope shows.
pub(super) fn zeros(spline: &Spline, function: usize) -> usize {
    let turns = if spline.scheme.orders[function] > 2.0 { sign_changes(spline, function, 1) } else { 0 };
    sign_changes(spline, function, 0).max(turns.saturating_sub(1))
}

fn sign_changes(spline: &Spline, function: usize, order: u32) -> usize {
    let sample = |piece: &[f64], k: usize| {
        let s = piece[0] + (piece[1] - piece[0]) * k as f64 / SAMPLES_PER_PIECE as f64;
        (spline.derivative(function, order, s), if k == 0 { VISIBLE_AT_BREAK } else { VISIBLE })
    };
    let samples: Vec<(f64, f64)> =
        spline.mesh.windows(2).flat_map(|piece| (0..SAMPLES_PER_PIECE).map(move |k| sample(piece, k))).collect();
    let largest = samples.iter().map(|(value, _)| value.abs()).fold(0.0, f64::max);
    let visible = samples.iter().filter(|(value, least)| value.abs() > least * largest);
    let signs: Vec<bool> = visible.map(|(value, _)| *value > 0.0).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

impl Branch {
    /// The count of zeros of its eigenfunction, if it has one.
    pub(crate) fn mode(&self) -> Option<usize> {
        Some(zeros(&self.spline, eigenfunction(&self.spline.scheme, self.pins.len())?))
    }
}

/// The shifts for inverse iteration from a `mode`: toward zero, and then to either side at every scale.
pub(super) fn shifts(mode: &Spline) -> impl Iterator<Item = f64> + use<> {
    let eigenvalue = mode.constants()[0];
    let scale = eigenvalue.abs().max((mode.end() * mode.scheme.span.rough).powi(-2));
    let distances = (0..OCTAVES).flat_map(|k| [-1 - k, k]).map(move |k| 1.1 * scale * f64::from(k).exp2());
    let around = distances.flat_map(move |distance| [eigenvalue - distance, eigenvalue + distance]);
    [0.03 * eigenvalue, 0.3 * eigenvalue].into_iter().chain(around)
}
