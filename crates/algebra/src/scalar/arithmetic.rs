//! The field operations.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use rug::{Assign, Integer, Rational};

use super::{Denominator, Scalar};
use crate::atom::Kind;
use crate::exponent::checked_exponent;
use crate::poly::{Poly, Product};
use crate::{Atom, Coefficient, Place, Precision, Sparse};

type Pair<'a> = (&'a Scalar, &'a Scalar);

/// Merges two denominators, combining the multiplicities of a common factor.
fn merged(a: &[(Arc<Poly>, u32)], b: &[(Arc<Poly>, u32)], combine: fn(u32, u32) -> u32) -> Denominator {
    let mut all = a.to_vec();
    for (factor, k) in b {
        match all.binary_search_by(|(other, _)| other.cmp(factor)) {
            Ok(at) => all[at].1 = combine(all[at].1, *k),
            Err(at) => all.insert(at, (Arc::clone(factor), *k)),
        }
    }
    all
}

fn add_multiplicities(j: u32, k: u32) -> u32 {
    checked_exponent(i64::from(j) + i64::from(k)).unsigned_abs()
}

/// Σ a b over the rationals, on a running common denominator: one gcd at the end rather than three a term.
fn rational_dot(pairs: &[Pair<'_>]) -> Rational {
    let (mut sum, mut common) = (Integer::new(), Integer::from(1));
    let (mut above, mut below, mut quotient, mut rest) =
        (Integer::new(), Integer::new(), Integer::new(), Integer::new());
    for (a, b) in pairs {
        above.assign(a.number.numer() * b.number.numer());
        below.assign(a.number.denom() * b.number.denom());
        (&mut quotient, &mut rest).assign(common.div_rem_ref(&below));
        if !rest.is_zero() {
            rest.gcd_mut(&below);
            quotient.assign(common.div_exact_ref(&rest));
            below.div_exact_mut(&rest);
            sum *= &below;
            common *= &below;
        }
        sum += &above * &quotient;
    }
    Rational::from((sum, common))
}

/// Σ a b, by one pass of the polynomial kernel for each distinct denominator.
fn symbolic_dot(pairs: &[Pair<'_>]) -> Scalar {
    let numbers: Vec<Rational> = pairs.iter().map(|(a, b)| Rational::from(&a.number * &b.number)).collect();
    let above = numbers.iter().fold(Integer::new(), |gcd, n| gcd.gcd(n.numer()));
    let below = numbers.iter().fold(Integer::from(1), |lcm, n| lcm.lcm(n.denom()));
    let mut groups: BTreeMap<Denominator, Vec<Product<'_>>> = BTreeMap::new();
    for ((a, b), number) in pairs.iter().zip(numbers).filter(|(_, number)| *number != 0) {
        let (p, q) = number.into_numer_denom();
        let scale = p.div_exact(&above) * Integer::from(below.div_exact_ref(&q));
        let denominator = merged(a.denominator(), b.denominator(), add_multiplicities);
        groups.entry(denominator).or_default().push((scale, a.numerator(), b.numerator()));
    }
    let sums = groups.into_iter().map(|(denominator, products)| (Poly::sum_of_products(&products), denominator));
    let mut sums: Vec<(Poly, Denominator)> = sums.filter(|(sum, _)| !sum.is_zero()).collect();
    let (numerator, denominator) = match sums.len() {
        0 => return Scalar::default(),
        1 => sums.remove(0),
        _ => over_common_denominator(&sums),
    };
    Scalar::normalized(Rational::from((above, below)), numerator, denominator)
}

fn over_common_denominator(fractions: &[(Poly, Denominator)]) -> (Poly, Denominator) {
    let common = fractions.iter().fold(Vec::new(), |all, (_, denominator)| merged(&all, denominator, u32::max));
    let cofactor = |denominator: &Denominator| {
        let missing = merged(&common, denominator, |all, own| all - own);
        missing
            .iter()
            .flat_map(|(factor, k)| std::iter::repeat_n(factor, *k as usize))
            .fold(Poly::one(), |p, f| p.times(f))
    };
    let cofactors: Vec<Poly> = fractions.iter().map(|(_, denominator)| cofactor(denominator)).collect();
    let products: Vec<Product<'_>> =
        fractions.iter().zip(&cofactors).map(|((a, _), b)| (Integer::from(1), a, b)).collect();
    (Poly::sum_of_products(&products), common)
}

impl Scalar {
    /// 1/self, unless it vanishes. The numerator becomes a known factor.
    pub fn recip(&self) -> Option<Self> {
        if self.vanishes() {
            return None;
        }
        if self.symbolic.is_none() {
            return Some(self.number.clone().recip().into());
        }
        if let Some(conjugate) = self.conjugate() {
            return Some(&conjugate * &(self * &conjugate).recip()?);
        }
        let monomial = self.numerator().monomial_content_inverse();
        let factor = self.numerator().times(&monomial);
        let factors = self.denominator().iter().flat_map(|(f, k)| std::iter::repeat_n(f, *k as usize));
        let numerator = factors.fold(monomial, |product, f| product.times(f));
        let denominator = if factor.len() > 1 { vec![(Arc::new(factor), 1)] } else { Vec::new() };
        Some(Self::normalized(self.number.clone().recip(), numerator, denominator))
    }

    /// a - b√p for a + b√p, in a field of square roots of rationals, whose denominators are made rational.
    fn conjugate(&self) -> Option<Self> {
        let surd = |atom: &Atom| matches!(&*atom.0, Kind::Root { base, degree: 2 } if base.symbolic.is_none());
        let poly = self.numerator();
        if poly.len() < 2 || !self.denominator().is_empty() || !poly.atoms().iter().all(surd) {
            return None;
        }
        let terms = poly.terms().map(|(row, c)| (row.to_vec(), if row[0] == 1 { -c.clone() } else { c.clone() }));
        Some(Self::of_poly(Poly::from_terms(poly.atoms().to_vec(), terms.collect()))).filter(|x| !x.vanishes())
    }

    /// self / divisor, unless the divisor vanishes.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        Some(self * &divisor.recip()?)
    }

    /// self^n.
    pub fn pow(&self, n: u32) -> Self {
        (0..32 - n.leading_zeros()).rev().fold(Self::one(), |result, bit| {
            let square = &result * &result;
            if n >> bit & 1 == 1 { &square * self } else { square }
        })
    }
}

impl Add for &Scalar {
    type Output = Scalar;

    fn add(self, other: Self) -> Scalar {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        if self.symbolic != other.symbolic {
            let one = Scalar::one();
            return symbolic_dot(&[(self, &one), (other, &one)]);
        }
        let number = Rational::from(&self.number + &other.number);
        Scalar { symbolic: self.symbolic.clone().filter(|_| number != 0), number }
    }
}

impl Sub for &Scalar {
    type Output = Scalar;

    fn sub(self, other: Self) -> Scalar {
        self + &-other
    }
}

impl Neg for &Scalar {
    type Output = Scalar;

    fn neg(self) -> Scalar {
        Scalar { number: Rational::from(-&self.number), symbolic: self.symbolic.clone() }
    }
}

impl Mul for &Scalar {
    type Output = Scalar;

    fn mul(self, other: Self) -> Scalar {
        match (&self.symbolic, &other.symbolic) {
            _ if self.is_zero() || other.is_zero() => Scalar::default(),
            (symbolic, None) | (None, symbolic) => {
                Scalar { number: Rational::from(&self.number * &other.number), symbolic: symbolic.clone() }
            }
            _ => symbolic_dot(&[(self, other)]),
        }
    }
}

impl Coefficient for Scalar {
    fn lift(value: &Scalar, _: Precision) -> Self {
        value.clone()
    }

    fn zero() -> Self {
        Self::default()
    }

    fn is_zero(&self) -> bool {
        Scalar::is_zero(self)
    }

    fn may_be_zero(&self) -> bool {
        self.vanishes()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn scaled(&self, factor: &Scalar) -> Self {
        self * factor
    }

    fn dot(pairs: &[Pair<'_>]) -> Self {
        match pairs {
            [(a, b)] => *a * *b,
            _ if pairs.iter().all(|(a, b)| a.symbolic.is_none() && b.symbolic.is_none()) => rational_dot(pairs).into(),
            _ => symbolic_dot(pairs),
        }
    }

    fn convolve(pairs: &[[Sparse<&Self>; 2]], length: usize) -> Option<Vec<Self>> {
        super::convolve::convolve(pairs, length)
    }

    fn derivative(&self, x: &Atom) -> Self {
        self.by_coordinate(x)
    }

    fn at(&self, place: &Place) -> Option<Self> {
        self.at_place(place)
    }

    fn largest_exponent(&self) -> u32 {
        self.denominator().iter().map(|(_, k)| *k).fold(self.numerator().largest_exponent(), u32::max)
    }

    fn sum(terms: Vec<Self>) -> Self {
        let one = Self::one();
        match terms.as_slice() {
            [a, b] => a + b,
            _ => Self::dot(&terms.iter().map(|term| (term, &one)).collect::<Vec<_>>()),
        }
    }
}
