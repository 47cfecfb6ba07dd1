//! Sums of products of polynomials, the kernel of every Cauchy sum.
//!
//! The exponents of a term are packed into one integer in a mixed radix, wide enough for the result. Multiplying
//! monomials is then one addition, and ascending keys are ascending terms.

use std::hash::Hash;

use rayon::prelude::*;
use rug::Integer;
use rustc_hash::FxHashMap;

use super::Poly;
use crate::Atom;

/// scale × a × b.
pub(crate) type Product<'a> = (Integer, &'a Poly, &'a Poly);

/// Fewer multiplications than this are not worth a second thread.
const PARALLEL_WORK: usize = 3000;

impl Poly {
    pub fn times(&self, other: &Self) -> Self {
        Self::sum_of_products(&[(Integer::from(1), self, other)])
    }

    /// Σ scale a b, where no polynomial is zero.
    pub fn sum_of_products(products: &[Product<'_>]) -> Self {
        let atoms = all_atoms(products);
        if let Some(sum) = Self::dense_sum_of_products(products, &atoms) {
            return sum;
        }
        let layout = Layout::new(products, atoms);
        let fits = layout.radices.iter().try_fold(1_u64, |size, &radix| size.checked_mul(radix.into())).is_some();
        if fits { layout.multiply::<u64>(products) } else { layout.multiply::<Integer>(products) }
    }
}

fn all_atoms(products: &[Product<'_>]) -> Vec<Atom> {
    let mut atoms: Vec<Atom> = Vec::new();
    for poly in products.iter().flat_map(|(_, a, b)| [a, b]) {
        if poly.atoms != atoms {
            for atom in &poly.atoms {
                if let Err(at) = atoms.binary_search(atom) {
                    atoms.insert(at, atom.clone());
                }
            }
        }
    }
    atoms
}

/// Packed exponents. `u64` wraps round on negative digits, which cancel in every sum that is a term of the result.
trait Key: Clone + Ord + Hash + Send + Sync + Default {
    fn push(&mut self, radix: u32, digit: i32);
    fn pop(&mut self, radix: u32) -> i32;
    fn plus(&self, other: &Self) -> Self;
}

impl Key for u64 {
    fn push(&mut self, radix: u32, digit: i32) {
        *self = self.wrapping_mul(radix.into()).wrapping_add_signed(digit.into());
    }

    fn pop(&mut self, radix: u32) -> i32 {
        let digit = *self % u64::from(radix);
        *self /= u64::from(radix);
        digit as i32
    }

    fn plus(&self, other: &Self) -> Self {
        self.wrapping_add(*other)
    }
}

impl Key for Integer {
    fn push(&mut self, radix: u32, digit: i32) {
        *self *= radix;
        *self += digit;
    }

    fn pop(&mut self, radix: u32) -> i32 {
        let digit = self.mod_u(radix);
        *self /= radix;
        digit as i32
    }

    fn plus(&self, other: &Self) -> Self {
        (self + other).into()
    }
}

/// The atoms of the result, with the least exponent of each and the count of its possible exponents.
struct Layout {
    atoms: Vec<Atom>,
    lows: Vec<i32>,
    radices: Vec<u32>,
}

impl Layout {
    fn new(products: &[Product<'_>], atoms: Vec<Atom>) -> Self {
        let mut bounds = vec![(i32::MAX, i32::MIN); atoms.len()];
        for (_, a, b) in products {
            let mut sums = vec![(0, 0); atoms.len()];
            for poly in [a, b] {
                for (column, (low, high)) in poly.columns(&atoms).into_iter().zip(poly.degrees()) {
                    sums[column] = (sums[column].0 + low, sums[column].1 + high);
                }
            }
            for (bound, sum) in bounds.iter_mut().zip(sums) {
                *bound = (bound.0.min(sum.0), bound.1.max(sum.1));
            }
        }
        let radices = bounds.iter().map(|(low, high)| (high - low + 1).unsigned_abs()).collect();
        Self { atoms, lows: bounds.into_iter().map(|(low, _)| low).collect(), radices }
    }

    /// The keys of the terms of `poly`, less the least exponents if `shifted`.
    fn pack<K: Key>(&self, poly: &Poly, shifted: bool) -> Vec<K> {
        let columns = poly.columns(&self.atoms);
        let mut row = vec![0; self.atoms.len()];
        let mut key_of = |exponents: &[i32]| {
            columns.iter().zip(exponents).for_each(|(&column, &e)| row[column] = e);
            let mut key = K::default();
            for ((&radix, &low), &e) in self.radices.iter().zip(&self.lows).zip(&row) {
                key.push(radix, if shifted { e - low } else { e });
            }
            key
        };
        poly.terms().map(|(exponents, _)| key_of(exponents)).collect()
    }

    fn accumulate<K: Key>(
        &self,
        mut sums: FxHashMap<K, Integer>,
        (scale, a, b): &Product<'_>,
    ) -> FxHashMap<K, Integer> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let long_keys: Vec<K> = self.pack(long, false);
        sums.reserve(long.len().saturating_sub(sums.len()));
        for (key, c) in self.pack::<K>(short, true).iter().zip(&short.coefficients) {
            let c = Integer::from(c * scale);
            for (other, d) in long_keys.iter().zip(&long.coefficients) {
                *sums.entry(key.plus(other)).or_default() += &c * d;
            }
        }
        sums
    }

    fn multiply<K: Key>(self, products: &[Product<'_>]) -> Poly {
        let work: usize = products.iter().map(|(_, a, b)| a.len() * b.len()).sum();
        let lanes = if work < PARALLEL_WORK { 1 } else { rayon::current_num_threads().min(products.len()) };
        let lane = |first: usize| {
            let sums =
                products.iter().skip(first).step_by(lanes).fold(FxHashMap::default(), |s, p| self.accumulate(s, p));
            let mut terms: Vec<(K, Integer)> = sums.into_iter().collect();
            terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            terms
        };
        let mut terms = if lanes == 1 { lane(0) } else { (0..lanes).into_par_iter().flat_map_iter(lane).collect() };
        if lanes > 1 {
            terms.sort_by(|a, b| a.0.cmp(&b.0));
            terms.dedup_by(|later, kept| {
                let same = later.0 == kept.0;
                if same {
                    kept.1 += &later.1;
                }
                same
            });
        }
        terms.retain(|(_, c)| !c.is_zero());
        let width = self.atoms.len();
        let mut exponents = vec![0; terms.len() * width];
        for (k, (key, _)) in terms.iter_mut().enumerate() {
            for column in (0..width).rev() {
                exponents[k * width + column] = key.pop(self.radices[column]) + self.lows[column];
            }
        }
        Poly::from_sorted(self.atoms, exponents, terms.into_iter().map(|(_, c)| c).collect())
    }
}
