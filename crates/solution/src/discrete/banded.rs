//! Gaussian elimination with partial pivoting, for a matrix whose rows each span few columns.
//!
//! Collocation in pieces gives a staircase of blocks, which a dense solver would take in the cube of the whole size.

use rug::Float;

use crate::real::Real;

/// An entry of a matrix. Doubles must be inlined into the vector loops.
pub(crate) trait Entry: Real {
    /// Zero, at the precision of `self`.
    fn zeroed(&self) -> Self;
    fn magnitude(&self) -> f64;
    fn rescale(&mut self, factor: f64);
    /// Adds a × b.
    fn accumulate(&mut self, a: &Self, b: &Self);
    fn over(&self, divisor: &Self) -> Self;
}

impl Entry for f64 {
    #[inline(always)]
    fn zeroed(&self) -> Self {
        0.0
    }

    #[inline(always)]
    fn magnitude(&self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn rescale(&mut self, factor: f64) {
        *self *= factor;
    }

    #[inline(always)]
    fn accumulate(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    #[inline(always)]
    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }
}

impl Entry for Float {
    fn zeroed(&self) -> Self {
        Float::new(self.prec())
    }

    fn magnitude(&self) -> f64 {
        self.to_f64().abs()
    }

    fn rescale(&mut self, factor: f64) {
        *self *= factor;
    }

    fn accumulate(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn over(&self, divisor: &Self) -> Self {
        self.clone() / divisor
    }
}

/// The entries of a row from column `first` on. The others are zero.
#[derive(Clone, Debug)]
pub(crate) struct Row<N = f64> {
    pub first: usize,
    pub entries: Vec<N>,
}

impl Row {
    pub fn at(&self, column: usize) -> f64 {
        self.get(column).copied().unwrap_or(0.0)
    }
}

impl<N: Entry> Row<N> {
    #[inline(always)]
    fn get(&self, column: usize) -> Option<&N> {
        self.entries.get(column.checked_sub(self.first)?)
    }

    /// Adds factor × `entries`, which start at `column`.
    #[inline(always)]
    pub fn add(&mut self, column: usize, factor: N, entries: &[N]) {
        let (from, to) = (column - self.first, column - self.first + entries.len());
        if self.entries.len() < to {
            self.entries.resize(to, factor.zeroed());
        }
        for (sum, entry) in self.entries[from..to].iter_mut().zip(entries) {
            sum.accumulate(&factor, entry);
        }
    }
}

/// A sequence in [-1, 1] with no pattern.
pub(super) fn irregular(k: usize) -> f64 {
    (0.37 * ((k + 1) as f64).powi(2)).sin()
}

/// The elimination of one column.
struct Pivot<N> {
    row: usize,
    /// That row, from this column on.
    entries: Vec<N>,
    /// The multiple of it that was added to each other row.
    multiples: Vec<(usize, N)>,
}

/// The LU factors of a square matrix.
pub(crate) struct Factors<N = f64> {
    row_scales: Vec<f64>,
    pivots: Vec<Pivot<N>>,
}

impl<N: Entry> Factors<N> {
    /// `None` if the matrix is singular. A change of 1/`weights[k]` in unknown k counts as large, which scales the rows.
    pub fn new(rows: Vec<Row<N>>, weights: &[f64]) -> Option<Self> {
        // Wider vectors give the same results, since no operation is fused or reordered.
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || Self::eliminate(rows, weights),
        )
    }

    #[inline(always)]
    fn eliminate(mut rows: Vec<Row<N>>, weights: &[f64]) -> Option<Self> {
        let steps: Vec<f64> = weights.iter().map(|weight| weight.recip()).collect();
        let mut row_scales = Vec::with_capacity(rows.len());
        for row in &mut rows {
            let sizes = row.entries.iter().zip(&steps[row.first..]).map(|(entry, step)| entry.magnitude() * step);
            let scale = sizes.fold(0.0_f64, |most, size| if size > most { size } else { most }).recip();
            row.entries.iter_mut().for_each(|entry| entry.rescale(scale));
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
            in_column.extend(active.iter().map(|&row: &usize| rows[row].get(column).map_or(0.0, N::magnitude)));
            let largest = (0..active.len()).max_by_key(|&place| in_column[place].to_bits())?;
            if !in_column[largest].is_normal() {
                return None;
            }
            let row = active.swap_remove(largest);
            let skipped = column - rows[row].first;
            let entries = std::mem::take(&mut rows[row].entries).split_off(skipped);
            let mut multiples = Vec::with_capacity(active.len());
            for &other in &active {
                let Some(mut multiple) = rows[other].get(column).map(|entry| entry.over(&entries[0])) else { continue };
                if multiple.magnitude() != 0.0 {
                    multiple.rescale(-1.0);
                    rows[other].add(column, multiple.clone(), &entries);
                    multiples.push((other, multiple));
                }
            }
            pivots.push(Pivot { row, entries, multiples });
        }
        Some(Self { row_scales, pivots })
    }

    /// The x with A x = `right`.
    pub fn solve(&self, mut right: Vec<N>) -> Vec<N> {
        right.iter_mut().zip(&self.row_scales).for_each(|(entry, scale)| entry.rescale(*scale));
        self.solve_scaled(right)
    }

    /// The response to an irregular change of about 1 in each scaled equation. This one step of inverse iteration
    /// estimates the condition number, and the direction that the matrix most nearly annihilates.
    pub fn response(&self, bits: u32) -> Vec<N> {
        self.solve_scaled((0..self.pivots.len()).map(|k| N::of_double(irregular(k), bits)).collect())
    }

    fn solve_scaled(&self, mut right: Vec<N>) -> Vec<N> {
        for Pivot { row, multiples, .. } in &self.pivots {
            let entry = right[*row].clone();
            multiples.iter().for_each(|(other, multiple)| right[*other].accumulate(multiple, &entry));
        }
        let mut x: Vec<N> = right.iter().map(N::zeroed).collect();
        for (column, Pivot { row, entries, .. }) in self.pivots.iter().enumerate().rev() {
            let mut known = entries[0].zeroed();
            entries[1..].iter().zip(&x[column + 1..]).for_each(|(entry, x)| known.accumulate(entry, x));
            x[column] = right[*row].minus(&known).over(&entries[0]);
        }
        x
    }
}

impl Factors<Float> {
    /// The response to the change of length 1 that has most effect along `direction`, in the norm of these `weights`.
    /// This is one step of inverse iteration on AᵀA.
    pub fn greatest_response(&self, direction: &[Float], weights: &[f64]) -> Vec<Float> {
        let mut right: Vec<Float> =
            direction.iter().zip(weights).map(|(x, weight)| x.clone() * weight * weight).collect();
        let mut change = right.clone();
        for (column, Pivot { row, entries, .. }) in self.pivots.iter().enumerate() {
            change[*row] = right[column].over(&entries[0]);
            right[column..].iter_mut().zip(entries).for_each(|(sum, entry)| *sum -= entry * &change[*row]);
        }
        for Pivot { row, multiples, .. } in self.pivots.iter().rev() {
            let mut sum = change[*row].clone();
            multiples.iter().for_each(|(other, multiple)| sum.accumulate(multiple, &change[*other]));
            change[*row] = sum;
        }
        let length = <Float as Real>::dot(&change, &change, change[0].prec()).sqrt();
        self.solve_scaled(change.into_iter().map(|entry| entry / &length).collect())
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
