//! The lattice that a set of integer points generates, in Hermite's normal form.
//!
//! Exponents seldom fill their space. A model whose rates are all free is homogeneous in each of its units, and an odd
//! solution has only odd powers. In a basis of the lattice such points lie side by side.

/// Steps in echelon form, each with the column of its first entry, which is positive. So points and their coordinates
/// have the same lexicographic order. Every operation gives `None` on overflow.
#[derive(Default)]
pub(super) struct Lattice {
    steps: Vec<(usize, Vec<i64>)>,
}

/// point += count × step.
fn advance(point: &mut [i64], count: i64, step: &[i64]) -> Option<()> {
    point.iter_mut().zip(step).try_for_each(|(x, step)| x.checked_add(count.checked_mul(*step)?).map(|sum| *x = sum))
}

/// Takes as many of `step` from `point` as leaves its entry in `column` least and not negative, and gives that count.
fn reduce(point: &mut [i64], (column, step): &(usize, Vec<i64>)) -> Option<i64> {
    let count = if step[*column] == 1 { point[*column] } else { point[*column].checked_div_euclid(step[*column])? };
    advance(point, count.checked_neg()?, step).map(|()| count)
}

impl Lattice {
    pub fn rank(&self) -> usize {
        self.steps.len()
    }

    /// Extends the lattice to hold `point`, which is used up.
    pub fn insert(&mut self, point: &mut [i64]) -> Option<()> {
        while let Some(column) = point.iter().position(|&x| x != 0) {
            match self.steps.binary_search_by_key(&column, |(own, _)| *own) {
                // Euclid's algorithm on this column.
                Ok(k) => {
                    reduce(point, &self.steps[k])?;
                    if point[column] != 0 {
                        point.swap_with_slice(&mut self.steps[k].1);
                    }
                }
                Err(k) => {
                    let mut step = vec![0; point.len()];
                    advance(&mut step, point[column].signum(), point)?;
                    self.steps.insert(k, (column, step));
                    break;
                }
            }
        }
        Some(())
    }

    /// The lattice that holds both.
    pub fn join(mut self, other: Self) -> Option<Self> {
        other.steps.into_iter().try_for_each(|(_, mut step)| self.insert(&mut step)).map(|()| self)
    }

    /// Clears what it can above each first entry, so that the axes are as little skewed as they can be.
    pub fn normalize(&mut self) -> Option<()> {
        for k in 1..self.rank() {
            let (above, rest) = self.steps.split_at_mut(k);
            above.iter_mut().try_for_each(|(_, step)| reduce(step, &rest[0]).map(drop))?;
        }
        Some(())
    }

    /// Replaces the first entries of a `point` of the lattice by its coordinates.
    pub fn locate(&self, point: &mut [i64]) -> Option<()> {
        // Step k is zero before column k, so it leaves the earlier coordinates alone.
        self.steps.iter().enumerate().try_for_each(|(k, step)| reduce(point, step).map(|count| point[k] = count))
    }

    /// Moves `point` by `count` steps along `axis`.
    pub fn advance(&self, point: &mut [i64], axis: usize, count: i64) -> Option<()> {
        advance(point, count, &self.steps[axis].1)
    }
}
