//! Kronecker's substitution: a place in one variable for each monomial, such that places add when monomials multiply.

use rayon::prelude::*;

use super::lattice::Lattice;
use super::modulus::MAX_LENGTH;

/// The transforms pay if there are this many products of terms for each place that they run over.
const LEAST_DENSITY: usize = 2;

/// In more dimensions, a polynomial of bounded degree fills too little of its box.
const MAX_RANK: usize = 4;

/// The exponents of a polynomial that is not zero: a row for each term, none of them 2^48 or more in size.
pub(crate) type Support = Vec<i64>;

/// The place of each term of the two factors of a product.
type Places = [Vec<usize>; 2];

/// The box, in the lattice of the exponents, that holds a sum of products. Ascending places are ascending monomials.
pub(crate) struct Packing {
    lattice: Lattice,
    /// The exponents at place 0.
    corner: Vec<i64>,
    /// The count of points along each axis.
    extents: Vec<usize>,
}

fn affordable(sizes: &[[usize; 2]], length: usize) -> bool {
    length <= MAX_LENGTH && sizes.iter().map(|[a, b]| a * b).sum::<usize>() >= LEAST_DENSITY * 2 * sizes.len() * length
}

/// The least and the greatest entry of `support` in each of the first `rank` columns.
fn ranges(support: &Support, width: usize, rank: usize) -> Vec<(i64, i64)> {
    let column = |k: usize| support.iter().skip(k).step_by(width);
    (0..rank).map(|k| column(k).fold((i64::MAX, i64::MIN), |(low, high), &x| (low.min(x), high.max(x)))).collect()
}

/// Moves the first factor to start at the origin, and the product to start from `corner`. Gives the lattice of both.
fn centred([a, b]: &mut [Support; 2], corner: &[i64]) -> Option<Lattice> {
    let first: Vec<i64> = a[..corner.len()].iter().map(|x| -x).collect();
    let second: Vec<i64> = first.iter().zip(corner).map(|(x, corner)| -x - corner).collect();
    let (mut lattice, mut point) = (Lattice::default(), corner.to_vec());
    for (factor, offset) in [(a, first), (b, second)] {
        for row in factor.chunks_mut(corner.len()) {
            row.iter_mut().zip(&offset).for_each(|(x, offset)| *x += offset);
            point.copy_from_slice(row);
            lattice.insert(&mut point).filter(|()| lattice.rank() <= MAX_RANK)?;
        }
    }
    Some(lattice)
}

impl Packing {
    /// Whether factors with these counts of terms can be dense enough, with `least_work` products of terms in all.
    pub fn may_pay(sizes: &[[usize; 2]], least_work: usize) -> bool {
        sizes.iter().map(|[a, b]| a * b).sum::<usize>() >= least_work
            && sizes.iter().map(|[a, b]| a + b).max().is_some_and(|length| affordable(sizes, length))
    }

    /// The packing for products of polynomials in `width` variables, and their places, if they are dense enough.
    pub fn new(width: usize, mut products: Vec<[Support; 2]>) -> Option<(Self, Vec<Places>)> {
        let sizes: Vec<[usize; 2]> = products.iter().map(|pair| pair.each_ref().map(|f| f.len() / width)).collect();
        let [a, b] = products.first()?;
        let mut corner: Vec<i64> = a.iter().zip(b).take(width).map(|(j, k)| j + k).collect();
        let lattices = products.par_iter_mut().map(|pair| centred(pair, &corner));
        let mut lattice = lattices.try_reduce(Lattice::default, Lattice::join).filter(|all| all.rank() <= MAX_RANK)?;
        lattice.normalize()?;
        let located = |factor: &mut Support| {
            factor.chunks_mut(width).try_for_each(|row| lattice.locate(row))?;
            let ranges = ranges(factor, width, lattice.rank());
            ranges.iter().all(|&(low, high)| low > -(1 << 48) && high < 1 << 48).then_some(ranges)
        };
        let ranges: Vec<[Vec<(i64, i64)>; 2]> =
            products.par_iter_mut().map(|[a, b]| Some([located(a)?, located(b)?])).collect::<Option<_>>()?;
        let (mut least, mut extents) = (Vec::new(), Vec::new());
        for axis in 0..lattice.rank() {
            least.push(ranges.iter().map(|[a, b]| a[axis].0 + b[axis].0).min()?);
            extents.push((ranges.iter().map(|[a, b]| a[axis].1 + b[axis].1).max()? - least[axis] + 1).try_into().ok()?);
            lattice.advance(&mut corner, axis, least[axis])?;
        }
        extents.iter().try_fold(1_usize, |n, &extent| n.checked_mul(extent)).filter(|&n| affordable(&sizes, n))?;
        let places = |factor: &Support, start: Vec<i64>| {
            let digits = |row: &[i64]| (0..start.len()).fold(0, |n, k| n * extents[k] + (row[k] - start[k]) as usize);
            factor.chunks(width).map(digits).collect()
        };
        let places = products.into_par_iter().zip(ranges).map(|([a, b], [first, _])| {
            let rest = least.iter().zip(&first).map(|(least, (low, _))| least - low);
            [places(&a, first.iter().map(|(low, _)| *low).collect()), places(&b, rest.collect())]
        });
        let places = places.collect();
        Some((Self { lattice, corner, extents }, places))
    }

    /// The count of places.
    pub fn length(&self) -> usize {
        self.extents.iter().product()
    }

    /// The exponents at `place`.
    pub fn exponents(&self, mut place: usize) -> Option<Vec<i64>> {
        let mut point = self.corner.clone();
        for (axis, extent) in self.extents.iter().enumerate().rev() {
            self.lattice.advance(&mut point, axis, (place % extent) as i64)?;
            place /= extent;
        }
        Some(point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The work of a dense product is in proportion to its length.
    fn length(width: usize, support: Support) -> Option<usize> {
        Packing::new(width, vec![[support.clone(), support]]).map(|(packing, _)| packing.length())
    }

    fn triangle<const N: usize>(exponents: impl Fn(i64, i64) -> [i64; N]) -> Support {
        (0..=20).flat_map(|j| (0..=20 - j).map(move |k| (j, k))).flat_map(|(j, k)| exponents(j, k)).collect()
    }

    #[test]
    fn a_variable_that_the_others_fix_takes_no_room() {
        assert_eq!(length(4, triangle(|j, k| [j, k, j + k - 1, 20 - j - k])), Some(41 * 41));
    }

    #[test]
    fn nor_do_the_gaps_between_odd_powers() {
        assert_eq!(length(2, triangle(|j, k| [2 * j + 1, -7 * k])), Some(41 * 41));
    }

    #[test]
    fn scattered_or_huge_exponents_are_left_to_the_sparse_path() {
        assert_eq!(length(3, triangle(|j, k| [j, k, j * j * k])), None);
        assert_eq!(length(3, triangle(|j, k| [(j << 42) + k, (k << 42) + j * j, (j * k) << 38])), None);
    }
}
