//! Gaussian elimination with partial pivoting, for a matrix whose rows each span few columns.
//!
//! Collocation in pieces gives a staircase of blocks, which a dense solver would take in the cube of the whole size.

/// The entries of a row from column `first` on. The others are zero.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub first: usize,
    pub entries: Vec<f64>,
}

impl Row {
    #[inline(always)]
    pub fn at(&self, column: usize) -> f64 {
        column.checked_sub(self.first).and_then(|k| self.entries.get(k)).copied().unwrap_or(0.0)
    }

    /// Adds factor × `entries`, which start at `column`.
    #[inline(always)]
    pub fn add(&mut self, column: usize, factor: f64, entries: &[f64]) {
        let (from, to) = (column - self.first, column - self.first + entries.len());
        if self.entries.len() < to {
            self.entries.resize(to, 0.0);
        }
        for (sum, entry) in self.entries[from..to].iter_mut().zip(entries) {
            *sum += factor * entry;
        }
    }
}

/// The elimination of one column.
struct Pivot {
    row: usize,
    /// That row, from this column on.
    entries: Vec<f64>,
    /// The multiple of it that was added to each other row.
    multiples: Vec<(usize, f64)>,
}

/// The LU factors of a square matrix.
pub(crate) struct Factors {
    row_scales: Vec<f64>,
    pivots: Vec<Pivot>,
}

impl Factors {
    /// `None` if the matrix is singular. A change of 1/`weights[k]` in unknown k counts as large, which scales the rows.
    pub fn new(rows: Vec<Row>, weights: &[f64]) -> Option<Self> {
        // Wider vectors give the same results, since no operation is fused or reordered.
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || Self::eliminate(rows, weights),
        )
    }

    #[inline(always)]
    fn eliminate(mut rows: Vec<Row>, weights: &[f64]) -> Option<Self> {
        let steps: Vec<f64> = weights.iter().map(|weight| weight.recip()).collect();
        let mut row_scales = Vec::with_capacity(rows.len());
        for row in &mut rows {
            let sizes = row.entries.iter().zip(&steps[row.first..]).map(|(entry, step)| (entry * step).abs());
            let scale = sizes.fold(0.0_f64, |most, size| if size > most { size } else { most }).recip();
            row.entries.iter_mut().for_each(|entry| *entry *= scale);
            row_scales.push(scale);
        }
        let mut waiting: Vec<usize> = (0..rows.len()).collect();
        waiting.sort_by_key(|&k| std::cmp::Reverse(rows[k].first));
        let (mut active, mut pivots) = (Vec::new(), Vec::with_capacity(rows.len()));
        let mut in_column: Vec<f64> = Vec::new();
        for column in 0..rows.len() {
            while let Some(row) = waiting.pop_if(|row| rows[*row].first <= column) {
                active.push(row);
            }
            in_column.clear();
            in_column.extend(active.iter().map(|&row: &usize| rows[row].at(column)));
            let largest = (0..active.len()).max_by_key(|&place| in_column[place].abs().to_bits())?;
            if !in_column.swap_remove(largest).is_normal() {
                return None;
            }
            let row = active.swap_remove(largest);
            let skipped = column - rows[row].first;
            let entries = std::mem::take(&mut rows[row].entries).split_off(skipped);
            let mut multiples = Vec::with_capacity(active.len());
            for (&other, entry) in active.iter().zip(&in_column) {
                let multiple = -entry / entries[0];
                if multiple != 0.0 {
                    rows[other].add(column, multiple, &entries);
                    multiples.push((other, multiple));
                }
            }
            pivots.push(Pivot { row, entries, multiples });
        }
        Some(Self { row_scales, pivots })
    }

    /// The x with A x = `right`.
    pub fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        right.iter_mut().zip(&self.row_scales).for_each(|(entry, scale)| *entry *= scale);
        for Pivot { row, multiples, .. } in &self.pivots {
            let entry = right[*row];
            multiples.iter().for_each(|&(other, multiple)| right[other] += multiple * entry);
        }
        let mut x = vec![0.0; right.len()];
        for (column, Pivot { row, entries, .. }) in self.pivots.iter().enumerate().rev() {
            let known: f64 = entries[1..].iter().zip(&x[column + 1..]).map(|(entry, x)| entry * x).sum();
            x[column] = (right[*row] - known) / entries[0];
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn it_agrees_with_a_dense_solver() {
        let entry = |k: usize| (k as f64 * k as f64 * 0.37).sin();
        for n in [1, 2, 7, 30] {
            // The last row spans every column, as a periodic condition does.
            let span = |k: usize| if k + 1 == n { 0..n } else { k.saturating_sub(2)..(k + 3).min(n) };
            let row = |k: usize| Row { first: span(k).start, entries: span(k).map(|j| entry(1 + k * n + j)).collect() };
            let rows: Vec<Row> = (0..n).map(row).collect();
            let right = DVector::from_fn(n, |k, _| entry(k + 5));
            let wanted = DMatrix::from_fn(n, n, |k, j| rows[k].at(j)).lu().solve(&right).unwrap();
            let got = Factors::new(rows, &vec![1.0; n]).unwrap().solve(right.as_slice().to_vec());
            assert!((DVector::from_vec(got) - &wanted).norm() < 1e-9 * wanted.norm());
        }
    }

    #[test]
    fn a_singular_matrix_has_no_factors() {
        let row = Row { first: 0, entries: vec![1.0, 2.0] };
        assert!(Factors::new(vec![row.clone(), row], &[1.0, 1.0]).is_none());
    }
}
