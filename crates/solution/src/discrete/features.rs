//! Finds a pulse or a step that lies between the nodes of a piece, where no coefficient would show it.
//!
//! Such a feature comes from a function such as exp or tanh of an argument that is itself smooth. So the argument is
//! followed between the nodes, and the function must not change by nearly its whole size along the way.

use homotopia_kernel::{Arithmetic, Doubles, Node, NodeId};

use crate::program::Compiled;

/// A power from this one on can be as sharp as an exponential.
pub(super) const SHARP_POWER: i32 = 8;
/// A function that stays below this is taken to be absent.
const NEGLIGIBLE: f64 = 1e-30;

/// The `samples`, with what the argument may reach at the two ends and beyond each turning point.
fn path(samples: &[f64]) -> Vec<f64> {
    let last = samples.len() - 1;
    let mut path = vec![samples[0] + (samples[0] - samples[1]) / 4.0, samples[0]];
    for window in samples.windows(3) {
        let (rise, fall) = (window[1] - window[0], window[1] - window[2]);
        path.push(window[1]);
        if rise * fall >= 0.0 {
            path.push(window[1] + (rise + fall) / 4.0);
        }
    }
    path.extend([samples[last], samples[last] + (samples[last] - samples[last - 1]) / 4.0]);
    path
}

/// Whether `f` jumps along the path of its argument, between two points that are at least `least_move` apart.
fn jumps(f: impl Fn(f64) -> f64, arguments: &[f64], least_move: f64) -> bool {
    let size = arguments.iter().map(|&x| f(x).abs()).fold(NEGLIGIBLE, f64::max);
    let is_jump = |pair: &[f64]| (pair[0] - pair[1]).abs() > least_move && (f(pair[0]) - f(pair[1])).abs() > 0.9 * size;
    path(arguments).windows(2).any(is_jump)
}

/// The a and the n of a node that is a^n by squaring.
pub(super) fn as_power(nodes: &[Node], id: NodeId) -> (NodeId, i32) {
    let Node::Square(root) = nodes[id] else { return (id, 1) };
    let (base, n) = as_power(nodes, root);
    (base, n.saturating_mul(2))
}

/// Whether a piece may hide a feature, given the value of each node of the graph at each collocation point.
pub(super) fn may_hide_one(program: &Compiled, samples: &[Vec<f64>]) -> bool {
    let nodes = program.graph().primal_nodes();
    let of = |id: NodeId| samples.iter().map(|values| values[id]).collect::<Vec<f64>>();
    (0..nodes.len()).any(|id| match (&nodes[id], as_power(nodes, id)) {
        (Node::Call(function, argument), _) => jumps(|x| Doubles.call(*function, &x), &of(*argument), 0.5),
        (_, (base, n)) => n >= SHARP_POWER && jumps(|x| x.powi(n), &of(base), 0.0),
    })
}
