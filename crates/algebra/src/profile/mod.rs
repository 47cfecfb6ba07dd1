//! Functions of the coordinates whose shapes are exact and whose numbers are balls.
//!
//! With a number for a fractional order, exact coefficients are polynomials in a few values of Γ, whose length grows
//! as a high power of the order. Here each is one ball.

mod weight;

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{Atom, Ball, Coefficient, Place, Precision, Scalar};
use weight::Weight;

/// Σ weight × monomial, over one denominator. The monomials and the denominator are in atoms that hold a coordinate.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// Each factor with its multiplicity.
    denominator: BTreeMap<Scalar, u32>,
    /// By ascending monomial.
    terms: Vec<(Scalar, Weight)>,
}

/// weight × shape / denominator, where the shape is any exact function of the coordinates.
struct Part<'a> {
    denominator: &'a BTreeMap<Scalar, u32>,
    shape: Scalar,
    weight: Weight,
}

fn joined(mut all: BTreeMap<Scalar, u32>, more: impl IntoIterator<Item = (Scalar, u32)>) -> BTreeMap<Scalar, u32> {
    more.into_iter().for_each(|(factor, k)| *all.entry(factor).or_default() += k);
    all
}

impl Profile {
    /// The sum of `parts`, over their common denominator.
    fn collected(parts: &[Part<'_>]) -> Self {
        let own = |part: &Part<'_>| joined(part.denominator.clone(), part.shape.denominator_factors());
        let denominators: Vec<BTreeMap<Scalar, u32>> = parts.iter().map(own).collect();
        let mut common: BTreeMap<Scalar, u32> = BTreeMap::new();
        for (factor, &k) in denominators.iter().flatten() {
            common.entry(factor.clone()).and_modify(|most| *most = k.max(*most)).or_insert(k);
        }
        let mut cofactors: BTreeMap<&BTreeMap<Scalar, u32>, Scalar> = BTreeMap::new();
        let mut like: BTreeMap<Scalar, Vec<(Weight, &Weight)>> = BTreeMap::new();
        for (part, denominator) in parts.iter().zip(&denominators) {
            let lacking = |(factor, k): (&Scalar, &u32)| factor.pow(k - denominator.get(factor).unwrap_or(&0));
            let cofactor = cofactors
                .entry(denominator)
                .or_insert_with(|| common.iter().map(lacking).fold(Scalar::one(), |all, power| &all * &power));
            let precision = Precision(part.weight.ball.midpoint().prec());
            for (monomial, number) in (&part.shape.without_denominator() * cofactor).split(Atom::is_constant) {
                like.entry(monomial).or_default().push((Weight::of(&number, precision), &part.weight));
            }
        }
        let added = |(monomial, pairs): (Scalar, Vec<(Weight, &Weight)>)| {
            let sum = Weight::dot(&pairs.iter().map(|(a, b)| (a, *b)).collect::<Vec<_>>());
            (!sum.is_zero()).then_some((monomial, sum))
        };
        let terms: Vec<(Scalar, Weight)> = like.into_iter().filter_map(added).collect();
        if terms.is_empty() { Self::default() } else { Self { denominator: common, terms } }
    }

    fn parts(&self, shape: impl Fn(&Scalar) -> Scalar) -> impl Iterator<Item = Part<'_>> {
        let denominator = &self.denominator;
        self.terms.iter().map(move |(own, weight)| Part { denominator, shape: shape(own), weight: weight.clone() })
    }

    /// 1 over the denominator.
    pub fn divisor(&self) -> Scalar {
        let inverse = |(factor, k): (&Scalar, &u32)| factor.recip().expect("a factor is not zero").pow(*k);
        self.denominator.iter().map(inverse).fold(Scalar::one(), |all, power| &all * &power)
    }

    /// Each monomial with its number. Their sum is to be multiplied by the [`Self::divisor`].
    pub fn terms(&self) -> impl Iterator<Item = (&Scalar, &Ball)> {
        self.terms.iter().map(|(monomial, weight)| (monomial, &weight.ball))
    }

    /// The value where every coordinate has a number. It is indeterminate if there is none.
    pub fn value(&self, place: &Place, precision: Precision) -> Ball {
        // The exact value shows a zero such as sin(π).
        let lifted = |exact: Option<Scalar>| {
            exact.map_or_else(|| Ball::indeterminate(precision.0), |x| Ball::lift(&x, precision))
        };
        let mut atoms: BTreeMap<&Atom, Ball> = BTreeMap::new();
        let mut values = Vec::new();
        for (monomial, _) in &self.terms {
            let mut value = Ball::lift(&Scalar::one(), precision);
            for (atom, &exponent) in monomial.atoms().iter().zip(monomial.exponents(0)) {
                value = value.times(&atoms.entry(atom).or_insert_with(|| lifted(atom.at(place))).powi(exponent));
            }
            values.push(value);
        }
        let above = Ball::dot(&self.terms().map(|(_, number)| number).zip(&values).collect::<Vec<_>>());
        self.denominator.iter().fold(above, |all, (factor, k)| all.times(&lifted(factor.at(place)).powi(-(*k as i32))))
    }

    /// Σ a b for numerators. Each product of two monomials is formed once.
    fn products(pairs: &[(&Self, &Self)]) -> Vec<(Scalar, Weight)> {
        let mut ids: FxHashMap<&Scalar, usize> = FxHashMap::default();
        for (monomial, _) in pairs.iter().flat_map(|(a, b)| a.terms.iter().chain(&b.terms)) {
            let next = ids.len();
            ids.entry(monomial).or_insert(next);
        }
        let mut shapes: FxHashMap<Scalar, usize> = FxHashMap::default();
        let mut shape_of_pair: FxHashMap<(usize, usize), usize> = FxHashMap::default();
        let mut buckets: Vec<(Scalar, Vec<(&Weight, &Weight)>)> = Vec::new();
        for (a, b) in pairs {
            let right: Vec<usize> = b.terms.iter().map(|(monomial, _)| ids[monomial]).collect();
            for (first, x) in &a.terms {
                let j = ids[first];
                for ((second, y), &k) in b.terms.iter().zip(&right) {
                    let bucket = *shape_of_pair.entry((j.min(k), j.max(k))).or_insert_with(|| {
                        *shapes.entry(first * second).or_insert_with_key(|shape| {
                            buckets.push((shape.clone(), Vec::new()));
                            buckets.len() - 1
                        })
                    });
                    buckets[bucket].1.push((x, y));
                }
            }
        }
        buckets.into_par_iter().map(|(shape, weights)| (shape, Weight::dot(&weights))).collect()
    }
}

impl Coefficient for Profile {
    fn lift(value: &Scalar, precision: Precision) -> Self {
        let weight = Weight::of(&Scalar::one(), precision);
        Self::collected(&[Part { denominator: &BTreeMap::new(), shape: Scalar::one(), weight }]).scaled(value)
    }

    fn zero() -> Self {
        Self::default()
    }

    fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    fn may_be_zero(&self) -> bool {
        self.terms().all(|(_, number)| number.may_be_zero())
    }

    fn plus(&self, other: &Self) -> Self {
        Self::sum(vec![self.clone(), other.clone()])
    }

    fn sum(terms: Vec<Self>) -> Self {
        Self::collected(&terms.iter().flat_map(|term| term.parts(Scalar::clone)).collect::<Vec<_>>())
    }

    fn scaled(&self, factor: &Scalar) -> Self {
        let Some((_, first)) = self.terms.first().filter(|_| !factor.is_zero()) else { return Self::default() };
        if !factor.is_constant() {
            return Self::collected(&self.parts(|monomial| monomial * factor).collect::<Vec<_>>());
        }
        let factor = Weight::of(factor, Precision(first.ball.midpoint().prec()));
        let terms = self.terms.iter().map(|(monomial, weight)| (monomial.clone(), Weight::dot(&[(weight, &factor)])));
        Self { denominator: self.denominator.clone(), terms: terms.collect() }
    }

    fn dot(pairs: &[(&Self, &Self)]) -> Self {
        let mut groups: BTreeMap<BTreeMap<Scalar, u32>, Vec<(&Self, &Self)>> = BTreeMap::new();
        for &(a, b) in pairs {
            groups.entry(joined(a.denominator.clone(), b.denominator.clone())).or_default().push((a, b));
        }
        let mut parts = Vec::new();
        for (denominator, pairs) in &groups {
            parts.extend(Self::products(pairs).into_iter().map(|(shape, weight)| Part { denominator, shape, weight }));
        }
        Self::collected(&parts)
    }

    /// (N/D)' = (N' - N D'/D)/D.
    fn derivative(&self, x: &Atom) -> Self {
        let of_factor = |(factor, k): (&Scalar, &u32)| {
            (&factor.derivative(x) * &Scalar::from(*k)).over(factor).expect("a factor is not zero")
        };
        let logarithmic = Scalar::sum(self.denominator.iter().map(of_factor).collect());
        let parts = self.parts(|monomial| &monomial.derivative(x) - &(monomial * &logarithmic));
        Self::collected(&parts.collect::<Vec<_>>())
    }

    fn at(&self, place: &Place) -> Option<Self> {
        let (divisor, denominator) = (self.divisor().at(place)?, &BTreeMap::new());
        let part = |(monomial, weight): &(Scalar, Weight)| {
            Some(Part { denominator, shape: &monomial.at(place)? * &divisor, weight: weight.clone() })
        };
        Some(Self::collected(&self.terms.iter().map(part).collect::<Option<Vec<_>>>()?))
    }
}
