//! Gaussian elimination over exact scalars and balls.

use crate::{Ball, Number, Precision, Scalar};

/// How far a matrix is reduced. In both forms each pivot is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Echelon {
    /// Zeros below each pivot, as in Gauss's method.
    Triangular,
    /// Zeros above it too, as in the Gauss-Jordan method.
    Reduced,
}

/// Eliminates the first `columns` columns of `rows`, and gives the count of those that had a pivot.
///
/// `choose_pivot` is given the entries of a column from the diagonal down, and answers with the place of one among them.
/// Elimination stops at the first column where it has none, or where the one that it chose has no reciprocal.
///
/// This is ours because nalgebra's decompositions need an ordered field in which every test for zero has an answer.
/// A scalar with free symbols has no size to pivot by, and a ball may be neither zero nor told from zero.
pub fn eliminate<N: Number>(
    rows: &mut [Vec<N>],
    columns: usize,
    form: Echelon,
    choose_pivot: impl Fn(&[&N]) -> Option<usize>,
) -> usize {
    for k in 0..columns {
        let candidates: Vec<&N> = rows[k..].iter().map(|row| &row[k]).collect();
        let Some(place) = choose_pivot(&candidates) else { return k };
        let Some(scale) = candidates[place].reciprocal() else { return k };
        rows.swap(k, k + place);
        let mut pivot_row = std::mem::take(&mut rows[k]);
        pivot_row[k] = N::lift(&1.into(), scale.precision());
        for entry in &mut pivot_row[k + 1..] {
            *entry = entry.times(&scale);
        }
        let first = if form == Echelon::Reduced { 0 } else { k + 1 };
        for r in (first..rows.len()).filter(|&r| r != k) {
            let factor = std::mem::replace(&mut rows[r][k], N::zero());
            if factor.is_zero() {
                continue;
            }
            for (entry, in_pivot_row) in rows[r].iter_mut().zip(&pivot_row).skip(k + 1) {
                *entry = entry.minus(&factor.times(in_pivot_row));
            }
        }
        rows[k] = pivot_row;
    }
    columns
}

/// The simplest entry that does not vanish. A constant pivot assumes nothing of the symbols.
pub fn simplest_pivot(column: &[&Scalar]) -> Option<usize> {
    let usable = (0..column.len()).filter(|&r| !column[r].vanishes());
    usable.min_by_key(|&r| (!column[r].is_constant(), column[r].term_count()))
}

fn inverse_by<N: Number>(mut rows: Vec<Vec<N>>, choose_pivot: impl Fn(&[&N]) -> Option<usize>) -> Option<Vec<Vec<N>>> {
    let n = rows.len();
    for (k, row) in rows.iter_mut().enumerate() {
        row.extend((0..n).map(|j| N::lift(&i32::from(j == k).into(), Precision::EXACT)));
    }
    let rank = eliminate(&mut rows, n, Echelon::Reduced, choose_pivot);
    (rank == n).then(|| rows.into_iter().map(|mut row| row.split_off(n)).collect())
}

/// The inverse of a square matrix of exact scalars, unless it is singular.
pub fn inverse(rows: Vec<Vec<Scalar>>) -> Option<Vec<Vec<Scalar>>> {
    inverse_by(rows, simplest_pivot)
}

/// An enclosure of the inverse of each matrix in a square one of balls, unless one may be singular.
pub fn inverse_of_balls(rows: Vec<Vec<Ball>>) -> Option<Vec<Vec<Ball>>> {
    inverse_by(rows, |column| {
        (0..column.len()).max_by(|&a, &b| column[a].magnitude().log2().total_cmp(&column[b].magnitude().log2()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scalar;

    fn matrix<const N: usize>(rows: &[[i32; N]]) -> Vec<Vec<Scalar>> {
        rows.iter().map(|row| row.map(Scalar::from).to_vec()).collect()
    }

    fn first_nonzero(column: &[&Scalar]) -> Option<usize> {
        column.iter().position(|x| !x.is_zero())
    }

    /// 2y = 6 and 3x + 6y = 3 have the solution x = -5, y = 3.
    #[test]
    fn both_forms_exchange_rows() {
        for (form, first_row) in [(Echelon::Triangular, [1, 2, 1]), (Echelon::Reduced, [1, 0, -5])] {
            let mut rows = matrix(&[[0, 2, 6], [3, 6, 3]]);
            assert_eq!(eliminate(&mut rows, 2, form, first_nonzero), 2);
            assert_eq!(rows, matrix(&[first_row, [0, 1, 3]]));
        }
    }

    #[test]
    fn it_stops_at_the_first_dependent_column() {
        assert_eq!(eliminate(&mut matrix(&[[1, 2, 0], [2, 4, 1]]), 3, Echelon::Reduced, first_nonzero), 1);
        assert_eq!(eliminate(&mut matrix(&[[1, 2, 0]]), 3, Echelon::Reduced, first_nonzero), 1);
    }
}
