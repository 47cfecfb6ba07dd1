//! Sums of products of polynomials, the kernel of every Cauchy sum.

use rayon::prelude::*;
use rug::Integer;
use rustc_hash::FxHashMap;

use super::Poly;
use super::layout::{Key, Layout};
use crate::Atom;

/// scale × a × b.
pub(crate) type Product<'a> = (Integer, &'a Poly, &'a Poly);

/// A range of the result is worth a thread if it has this many multiplications,
const RANGE_WORK: usize = 1500;
/// and this many for each term of the shorter factors, which pays for finding where the range lies.
const ROW_WORK: usize = 32;
/// Keys that are sampled for each range.
const SAMPLES: usize = 8;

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
        if layout.fits_a_word() { multiply::<u64>(layout, products) } else { multiply::<Integer>(layout, products) }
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

/// The result is cut into ranges of keys, which share no term, so threads need not merge what they find.
fn multiply<K: Key>(layout: Layout, products: &[Product<'_>]) -> Poly {
    let work: usize = products.iter().map(|(_, a, b)| a.len() * b.len()).sum();
    let rows: usize = products.iter().map(|(_, a, b)| a.len().min(b.len())).sum();
    let ranges = (work / RANGE_WORK.max(ROW_WORK * rows)).max(1);
    let products = products.par_iter().with_min_len(products.len().div_ceil(ranges));
    let products: Vec<Packed<'_, K>> = products.map(|product| Packed::new(&layout, product)).collect();
    let cuts = cuts(&products, work, ranges);
    let range = |k: usize| layout.unpack(terms_between(&products, cuts[..k].last(), cuts.get(k)));
    let mut parts: Vec<_> = (0..=cuts.len()).into_par_iter().map(range).collect();
    let (exponents, coefficients) = if parts.len() == 1 {
        parts.remove(0)
    } else {
        let count = parts.iter().map(|(_, coefficients)| coefficients.len()).sum::<usize>();
        let mut all = (Vec::with_capacity(count * layout.atoms.len()), Vec::with_capacity(count));
        for (exponents, coefficients) in parts {
            all.0.extend(exponents);
            all.1.extend(coefficients);
        }
        all
    };
    Poly::from_sorted(layout.atoms, exponents, coefficients)
}

/// A product with packed exponents. The shorter factor holds the scale.
struct Packed<'a, K> {
    short: Vec<(K, Integer)>,
    long_keys: Vec<K>,
    long: &'a [Integer],
}

impl<'a, K: Key> Packed<'a, K> {
    fn new(layout: &Layout, (scale, a, b): &Product<'a>) -> Self {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let scaled = short.coefficients.iter().map(|c| Integer::from(c * scale));
        let short = layout.pack(short, true).into_iter().zip(scaled).collect();
        Self { short, long_keys: layout.pack(long, false), long: &long.coefficients }
    }
}

/// Ascending keys that cut the `work` into about equal `ranges`, judged from a sample of it.
fn cuts<K: Key>(products: &[Packed<'_, K>], work: usize, ranges: usize) -> Vec<K> {
    if ranges == 1 {
        return Vec::new();
    }
    let (stride, mut next, mut sample) = ((work / (SAMPLES * ranges)) | 1, 0, Vec::new());
    for Packed { short, long_keys, .. } in products {
        for (key, _) in short {
            while let Some(other) = long_keys.get(next) {
                sample.push(key.plus(other));
                next += stride;
            }
            next -= long_keys.len();
        }
    }
    sample.sort_unstable();
    sample.into_iter().step_by(SAMPLES).skip(1).collect()
}

/// The terms of the sum whose keys are at least `low` and below `high`, in order.
fn terms_between<K: Key>(products: &[Packed<'_, K>], low: Option<&K>, high: Option<&K>) -> Vec<(K, Integer)> {
    let mut sums: FxHashMap<K, Integer> = FxHashMap::default();
    for Packed { short, long_keys, long } in products {
        for (key, c) in short {
            let below = |bound: &K| long_keys.partition_point(|other| key.plus(other) < *bound);
            let places = low.map_or(0, below)..high.map_or(long.len(), below);
            sums.reserve(places.len().saturating_sub(sums.len()));
            for (other, d) in long_keys[places.clone()].iter().zip(&long[places]) {
                *sums.entry(key.plus(other)).or_default() += c * d;
            }
        }
    }
    let mut terms: Vec<(K, Integer)> = sums.into_iter().filter(|(_, c)| !c.is_zero()).collect();
    terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    terms
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn atoms(count: usize) -> Vec<Atom> {
        (0..count).map(|k| Atom::symbol(&format!("x{k:02}"), None)).collect()
    }

    /// In 6 atoms the keys fit a word, and in 24 they do not.
    fn polys() -> impl Strategy<Value = Vec<Poly>> {
        prop_oneof![Just(6), Just(24)].prop_flat_map(|width| {
            let term = (proptest::collection::vec(-2..2, width), (1..i64::MAX, any::<bool>()));
            let term = term.prop_map(|(row, (c, negative))| (row, Integer::from(if negative { -c } else { c })));
            let poly = proptest::collection::vec(term, 1..200);
            proptest::collection::vec(poly.prop_map(move |terms| Poly::from_terms(atoms(width), terms)), 4)
        })
    }

    proptest! {
        #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1974), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_ranges_hold_each_product_of_terms_once(polys in polys()) {
            let products = [(3.into(), &polys[0], &polys[1]), ((-5).into(), &polys[2], &polys[3])];
            let (all, mut terms) = (all_atoms(&products), Vec::new());
            for (scale, a, b) in &products {
                let (left, right) = (a.columns(&all), b.columns(&all));
                for ((j, c), (k, d)) in a.terms().flat_map(|x| b.terms().map(move |y| (x, y))) {
                    let mut row = vec![0; all.len()];
                    left.iter().zip(j).chain(right.iter().zip(k)).for_each(|(&column, e)| row[column] += e);
                    terms.push((row, Integer::from(c * d) * scale));
                }
            }
            prop_assert_eq!(Poly::sum_of_products(&products), Poly::from_terms(all, terms));
        }
    }

    /// (x0 + x1 + ...)^degree.
    fn homogeneous(width: usize, degree: usize) -> Poly {
        let unit = |k: usize| ((0..width).map(|j| i32::from(j == k)).collect(), 1.into());
        let sum = Poly::from_terms(atoms(width), (0..width).map(unit).collect());
        (0..degree).fold(Poly::one(), |power, _| power.times(&sum))
    }

    #[test]
    fn no_thread_gets_twice_its_share() {
        let f = homogeneous(8, 4);
        let products = [(1.into(), &f, &f)];
        let packed = [Packed::<u64>::new(&Layout::new(&products, atoms(8)), &products[0])];
        let (work, mut shares) = (f.len() * f.len(), [0; 5]);
        let cuts = cuts(&packed, work, 4);
        for (key, _) in &packed[0].short {
            packed[0].long_keys.iter().for_each(|other| shares[cuts.partition_point(|cut| *cut <= key + other)] += 1);
        }
        assert!(shares.iter().all(|&share| share < work / 2), "{shares:?}");
    }

    #[test]
    fn homogeneous_polynomials_take_the_dense_path() {
        let f = homogeneous(3, 20);
        assert_eq!(Poly::dense_sum_of_products(&[(1.into(), &f, &f)], &atoms(3)), Some(homogeneous(3, 40)));
    }
}
