//! Small dense matrices, by rows.

use homotopia_algebra::{Ball, Coefficient, Magnitude};
use rug::Float;

pub(super) type Matrix<T> = Vec<Vec<T>>;

/// A Gronwall bound is sought with up to 2^this parts of the step.
const MAX_HALVINGS: u32 = 16;
/// A fixed point is raised by this factor, so that it can be verified.
const INFLATION: f64 = 1.0 + 1.0 / 1024.0;

pub(super) fn from_fn<T>(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> T) -> Matrix<T> {
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}

pub(super) fn map<T, U>(matrix: &Matrix<T>, f: impl Fn(&T) -> U) -> Matrix<U> {
    matrix.iter().map(|row| row.iter().map(&f).collect()).collect()
}

pub(super) fn identity(size: usize, bits: u32) -> Matrix<Ball> {
    from_fn(size, size, |i, j| Ball::of_float(Float::with_val(bits, u32::from(i == j))))
}

pub(super) fn dot<'a>(a: &'a [Ball], b: impl IntoIterator<Item = &'a Ball>) -> Ball {
    Ball::dot(&a.iter().zip(b).collect::<Vec<_>>())
}

pub(super) fn product(a: &Matrix<Ball>, b: &Matrix<Ball>) -> Matrix<Ball> {
    from_fn(a.len(), b.first().map_or(0, Vec::len), |i, j| dot(&a[i], b.iter().map(|row| &row[j])))
}

/// The exact midpoint of `x`.
pub(super) fn midpoint(x: &Ball) -> Ball {
    Ball::of_float(x.midpoint().clone())
}

/// M v + w, for bounds.
pub(super) fn bound(matrix: &Matrix<Magnitude>, v: &[Magnitude], w: &[Magnitude]) -> Vec<Magnitude> {
    let entry =
        |(row, w): (&Vec<Magnitude>, &Magnitude)| Magnitude::dot(row.iter().copied().zip(v.iter().copied())) + *w;
    matrix.iter().zip(w).map(entry).collect()
}

pub(super) fn is_within(v: &[Magnitude], w: &[Magnitude]) -> bool {
    v.iter().zip(w).all(|(v, w)| v <= w && w.is_finite())
}

/// A z with z ≥ M z + v, which bounds (I - M)⁻¹ v.
fn resolvent(matrix: &Matrix<Magnitude>, v: &[Magnitude]) -> Option<Vec<Magnitude>> {
    let raised: Vec<Magnitude> = v.iter().map(|&x| x * Magnitude::new(INFLATION, 0)).collect();
    let mut z = raised.clone();
    for _ in 0..v.len() + 20 {
        z = bound(matrix, &z, &raised).into_iter().map(|x| x * Magnitude::new(INFLATION, 0)).collect();
        if is_within(&bound(matrix, &z, v), &z) {
            return Some(z);
        }
    }
    None
}

/// A bound on exp(M h) v, by exp(X) ≤ (I - X)⁻¹ on each of some equal parts of h.
pub(super) fn exponential(matrix: &Matrix<Magnitude>, h: Magnitude, v: &[Magnitude]) -> Option<Vec<Magnitude>> {
    (2..=MAX_HALVINGS).find_map(|halvings| {
        let part = map(matrix, |&entry| entry * h * Magnitude::new(1.0, -i64::from(halvings)));
        (0..1 << halvings).try_fold(v.to_vec(), |z, _| resolvent(&part, &z))
    })
}

/// An exact matrix that is nearly orthogonal, by Gram and Schmidt's method on the columns, the longest first once they
/// are scaled by `weights`.
pub(super) fn orthogonalised(matrix: &Matrix<Ball>, weights: &[Magnitude], bits: u32) -> Matrix<Ball> {
    let size = matrix.len();
    let inner = |a: &[Float], b: &[Float]| Float::with_val(bits, Float::dot(a.iter().zip(b)));
    let mut columns: Vec<(f64, Vec<Float>)> = Vec::new();
    for (j, weight) in weights.iter().enumerate() {
        let column: Vec<Float> = matrix.iter().map(|row| Float::with_val(bits, row[j].midpoint())).collect();
        columns.push((Magnitude::of(&inner(&column, &column).sqrt()).log2() + weight.log2(), column));
    }
    columns.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut basis: Vec<Vec<Float>> = Vec::new();
    for (_, mut column) in columns {
        for earlier in &basis {
            let projection = inner(&column, earlier);
            column.iter_mut().zip(earlier).for_each(|(x, q)| *x -= &projection * q);
        }
        let norm = inner(&column, &column).sqrt();
        basis.push(column.into_iter().map(|x| x / &norm).collect());
    }
    from_fn(size, size, |i, j| Ball::of_float(basis[j][i].clone()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// M is badly scaled, and exp(M h) (1, 0) = (cosh h, 10⁶ sinh h).
    #[test]
    fn the_exponential_is_bounded_closely() {
        let bound = |x: f64| Magnitude::new(x, 0);
        let matrix = vec![vec![bound(0.0), bound(1e-6)], vec![bound(1e6), bound(0.0)]];
        for h in [0.01_f64, 1.0, 9.0] {
            let z = exponential(&matrix, bound(h), &[bound(1.0), bound(0.0)]).unwrap();
            for (z, truth) in z.iter().zip([h.cosh(), 1e6 * h.sinh()]) {
                assert!((truth..truth * (2.0 * h).exp() * 2.0).contains(&z.to_float().to_f64()), "{h}: {z:?}");
            }
        }
    }
}
