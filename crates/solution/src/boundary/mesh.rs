//! Meshes of a boundary-value problem, and their refinement.

use crate::discrete::Spline;
use crate::formulation::Jacobian;
use crate::real::Real;

/// Toward a singular end, each piece is this fraction of the one before.
const GRADING: f64 = 0.3;
/// The bits that one more such piece is expected to gain. With the Jacobian in MPFR, one more mesh costs more.
const GAIN: f64 = 2.0;
const CAUTIOUS_GAIN: f64 = 0.7;
/// A piece this much shorter than its distance from the start cannot be split in doubles.
const SHORTEST: f64 = 1e-14;

/// `count` equal pieces from 0 to `end`.
pub(super) fn uniform(end: f64, count: usize) -> Vec<f64> {
    (0..=count).map(|k| end * (k as f64 / count as f64)).collect()
}

/// Whether some function's coefficients hardly fall on a piece, as at a singularity or an unresolved layer.
fn falls_slowly<N: Real>(spline: &Spline<N>, piece: usize) -> bool {
    let scheme = &spline.scheme;
    let block = &spline.x[piece * scheme.block_size()..][scheme.state_size()..scheme.block_size()];
    let largest = |part: &[N]| part.iter().map(N::log2).fold(f64::NEG_INFINITY, f64::max);
    block.chunks(scheme.degree).any(|coefficients| {
        let tail = largest(&coefficients[coefficients.len() - 2..]);
        tail > largest(&coefficients[coefficients.len() / 2..]) - 4.0
            && tail > largest(coefficients) + scheme.resolution.tolerance()
    })
}

/// The mesh with the pieces split whose log2 `errors` are too large. `None` if none of them can be split.
pub(super) fn refined<N: Real>(spline: &Spline<N>, errors: &[f64]) -> Option<Vec<f64>> {
    let (mesh, tolerance, degree) = (&spline.mesh, spline.scheme.resolution.tolerance(), spline.scheme.degree as f64);
    let can_split = |piece: usize| mesh[piece + 1] - mesh[piece] > (SHORTEST * mesh[piece]).max(1e-250);
    let worst =
        (0..errors.len()).filter(|&piece| can_split(piece)).map(|piece| errors[piece]).fold(tolerance, f64::max);
    // A layer that is far from resolved spoils every piece, so the worst come first.
    let threshold = if worst > -10.0 { (worst - 4.0).min(-1.0) } else { tolerance };
    let is_precise = spline.scheme.formulation.jacobian == Jacobian::Precise;
    let gain = if is_precise { CAUTIOUS_GAIN } else { GAIN };
    let mut breaks = vec![0.0];
    for (piece, &error) in errors.iter().enumerate() {
        let (left, right) = (mesh[piece], mesh[piece + 1]);
        if error > threshold && can_split(piece) {
            let is_end = (piece == 0 || piece + 1 == errors.len()) && right - left < 0.1 * spline.end();
            let levels = ((error - tolerance) / gain).ceil().min(if error > -10.0 { 3.0 } else { 30.0 }) as i32;
            let graded = (1..=levels).map(|k| (right - left) * GRADING.powi(k));
            match is_end && falls_slowly(spline, piece) {
                true if piece == 0 => breaks.extend(graded.rev()),
                true => breaks.extend(graded.take_while(|gap| *gap > SHORTEST * right / 8.0).map(|gap| right - gap)),
                false => {
                    let parts = ((error - tolerance) / degree + 0.3).exp2().ceil().clamp(2.0, 4.0) as usize;
                    breaks.extend((1..parts).map(|k| left + (right - left) * k as f64 / parts as f64));
                }
            }
        }
        breaks.push(right);
    }
    (breaks.len() > mesh.len()).then_some(breaks)
}
