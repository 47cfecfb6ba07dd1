//! Sums of products of functions: the Cauchy sums.

use std::hash::Hash;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Basis, Function, Wave};
use crate::{Coefficient, Scalar};

/// A longer Cauchy sum is cut into pieces, which threads share.
const PIECE: usize = 32;

type Id = u32;
/// A wave, a power, and twice the weight.
type Bucket = (Id, Id, i32);
type SharedWave = Option<Arc<Wave>>;

/// Numbers the distinct values, so that the inner loop handles small integers.
struct Interner<T> {
    ids: FxHashMap<T, Id>,
    values: Vec<T>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    fn new() -> Self {
        Self { ids: FxHashMap::default(), values: Vec::new() }
    }

    fn id(&mut self, value: &T) -> Id {
        if let Some(&id) = self.ids.get(value) {
            return id;
        }
        self.ids.insert(value.clone(), self.values.len() as Id);
        self.values.push(value.clone());
        self.values.len() as Id - 1
    }

    fn get(&self, id: Id) -> &T {
        &self.values[id as usize]
    }
}

/// The product of two waves as a sum of waves, each with twice its weight: 2 cos a cos b = cos(a + b) + cos(a - b).
fn wave_product(a: &SharedWave, b: &SharedWave) -> Vec<(SharedWave, i32)> {
    let (Some(a), Some(b)) = (a, b) else { return vec![(a.clone().or_else(|| b.clone()), 2)] };
    let (sum, difference) = (&a.frequency + &b.frequency, &a.frequency - &b.frequency);
    let parts = if a.frequency.is_zero() || b.frequency.is_zero() {
        vec![(sum, 2)]
    } else {
        vec![(sum, if a.sine && b.sine { -1 } else { 1 }), (difference, if !a.sine && b.sine { -1 } else { 1 })]
    };
    let standard = |(frequency, weight): (Scalar, i32)| {
        Wave::standard(&a.rate + &b.rate, frequency, a.sine != b.sine).map(|(wave, sign)| (wave, sign * weight))
    };
    parts.into_iter().filter_map(standard).collect()
}

impl<C: Coefficient> Function<C> {
    /// Σ f g.
    pub fn dot(pairs: &[(&Self, &Self)]) -> Self {
        let pairs: Vec<_> = pairs.iter().copied().filter(|(f, g)| !f.is_zero() && !g.is_zero()).collect();
        // The pieces are the same for any count of threads, so that rounding is too.
        let in_pieces = || Self::sum(pairs.par_chunks(PIECE).map(Self::sparse_dot).collect::<Vec<_>>());
        Self::dense_dot(&pairs)
            .unwrap_or_else(|| if pairs.len() > PIECE { in_pieces() } else { Self::sparse_dot(&pairs) })
    }

    /// The products are sorted by basis function first, so that each coefficient is one fused sum.
    fn sparse_dot(pairs: &[(&Self, &Self)]) -> Self {
        let (mut powers, mut waves) = (Interner::<Scalar>::new(), Interner::<SharedWave>::new());
        let mut power_sums: FxHashMap<(Id, Id), Id> = FxHashMap::default();
        let mut wave_products: FxHashMap<(Id, Id), Vec<(Id, i32)>> = FxHashMap::default();
        let mut buckets: FxHashMap<Bucket, Vec<(&C, &C)>> = FxHashMap::default();
        for (f, g) in pairs {
            let [f, g] = [f, g].map(|h| {
                h.terms.iter().map(|(basis, c)| (waves.id(&basis.wave), powers.id(&basis.power), c)).collect::<Vec<_>>()
            });
            for (&(v, p, a), &(w, q, b)) in f.iter().flat_map(|left| g.iter().map(move |right| (left, right))) {
                let power = *power_sums.entry((p, q)).or_insert_with(|| powers.id(&(powers.get(p) + powers.get(q))));
                let parts = wave_products.entry((v, w)).or_insert_with(|| {
                    let parts = wave_product(waves.get(v), waves.get(w));
                    parts.into_iter().map(|(wave, weight)| (waves.id(&wave), weight)).collect()
                });
                parts.iter().for_each(|&(wave, weight)| buckets.entry((wave, power, weight)).or_default().push((a, b)));
            }
        }
        let buckets: Vec<_> = buckets.into_iter().collect();
        let terms = buckets.into_par_iter().map(|((wave, power, weight), products)| {
            let sum = C::dot(&products);
            let basis = Basis { wave: waves.get(wave).clone(), power: powers.get(power).clone() };
            (basis, if weight == 2 { sum } else { sum.scaled(&Scalar::ratio(weight.into(), 2)) })
        });
        terms.collect::<Vec<_>>().into_iter().collect()
    }
}
