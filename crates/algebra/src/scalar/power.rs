//! Powers with rational and symbolic exponents.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::Scalar;
use crate::atom::Kind;
use crate::poly::{Poly, Term};
use crate::{Atom, Coefficient};

/// Radicands are split into primes up to this, so that √2 √3 and √6 have one form.
const TRIAL_PRIMES: u32 = 2000;

/// A larger multiplier of an exponent stays inside its atom.
pub(super) const MAX_MULTIPLIER: u32 = 10_000;

/// Applies (x^(1/d))^d = x to a polynomial that has a root to a power outside 0..d.
pub(super) fn reduce_roots(poly: &Poly) -> Option<Scalar> {
    // Roots sort before all other atoms.
    poly.atoms().first().filter(|atom| matches!(*atom.0, Kind::Root { .. }))?;
    let (column, base, degree) =
        poly.atoms().iter().zip(poly.degrees()).enumerate().find_map(|(k, (atom, (low, high)))| {
            let Kind::Root { base, degree } = &*atom.0 else { return None };
            (low < 0 || high >= *degree as i32).then_some((k, base, *degree as i32))
        })?;
    let mut groups: BTreeMap<i32, Vec<Term>> = BTreeMap::new();
    for (row, c) in poly.terms() {
        let mut reduced = row.to_vec();
        reduced[column] = row[column].rem_euclid(degree);
        groups.entry(row[column].div_euclid(degree)).or_default().push((reduced, c.clone()));
    }
    let part = |(k, terms)| {
        let power = base.powi(k).expect("the base of a root is not zero");
        &power * &Scalar::of_poly(Poly::from_terms(poly.atoms().to_vec(), terms))
    };
    Some(Scalar::sum(groups.into_iter().map(part).collect()))
}

/// base^exponent as a power of one root atom.
fn radical(base: Scalar, exponent: &Rational) -> Option<Scalar> {
    let (Some(p), Some(degree)) = (exponent.numer().to_i32(), exponent.denom().to_u16()) else {
        return Some(Atom::new(Kind::Power { base, exponent: exponent.clone().into() }).into());
    };
    match degree {
        1 => base.powi(p),
        _ => {
            Some(Scalar::of_poly(Poly::monomial(vec![Atom::new(Kind::Root { base, degree: degree.into() })], vec![p])))
        }
    }
}

/// n^exponent for a positive integer n.
fn integer_power(mut n: Integer, exponent: &Rational) -> Option<Scalar> {
    let mut result = Scalar::one();
    for prime in (2..TRIAL_PRIMES).filter(|&p| p == 2 || p % 2 == 1) {
        if n == 1 {
            return Some(result);
        }
        if n.is_divisible_u(prime) {
            let k = n.remove_factor_mut(&prime.into());
            result = &result * &radical(prime.into(), &(exponent.clone() * k))?;
        }
    }
    if let Some(degree) = exponent.denom().to_u32()
        && let (root, rest) = n.clone().root_rem(Integer::new(), degree)
        && rest == 0
    {
        return Some(&result * &radical(root.into(), &exponent.numer().into())?);
    }
    Some(&result * &radical(n.into(), exponent)?)
}

impl Scalar {
    /// self^n, unless that divides by zero.
    pub fn powi(&self, n: i32) -> Option<Self> {
        Some(if n < 0 { self.recip()?.pow(n.unsigned_abs()) } else { self.pow(n.unsigned_abs()) })
    }

    /// self^exponent, unless that is undefined or not real.
    pub fn raised(&self, exponent: &Self) -> Option<Self> {
        if let Some(n) = exponent.as_integer() {
            return self.powi(n);
        }
        if self.vanishes() {
            return (exponent.generic_sign() != Some(Ordering::Less)).then(Self::default);
        }
        if self.constant_sign() == Some(Ordering::Less) {
            return None;
        }
        if self.is(1) {
            return Some(Self::one());
        }
        let whole = exponent.constant_term();
        let mut result = self.rational_power(&whole)?;
        let rest = exponent - &whole.into();
        if !rest.is_zero() {
            let (unit, k) = rest.without_multiplier();
            result = &result * &Self::from(Atom::new(Kind::Power { base: self.clone(), exponent: unit })).powi(k)?;
        }
        Some(result)
    }

    /// u and k with self = k u, so that f(2x) and f(-x) can be powers of the atom f(x).
    pub(super) fn without_multiplier(&self) -> (Self, i32) {
        let small = self.number.numer().to_i32().filter(|k| k.unsigned_abs() <= MAX_MULTIPLIER);
        let k = small.unwrap_or(if self.number < 0 { -1 } else { 1 });
        (self * &Self::ratio(1, k.into()), k)
    }

    fn rational_power(&self, exponent: &Rational) -> Option<Self> {
        if exponent.is_integer() {
            return radical(self.clone(), exponent);
        }
        let above = integer_power(self.number.numer().clone().abs(), exponent)?;
        let number = &above * &integer_power(self.number.denom().clone(), &-exponent.clone())?;
        if self.symbolic.is_none() {
            return Some(number);
        }
        let base = Self { number: self.number.clone().signum(), symbolic: self.symbolic.clone() };
        Some(&number * &radical(base, exponent)?)
    }

    /// Some x with x² = self. Unlike the square root it may be negative: ω² gives ω.
    pub fn either_square_root(&self) -> Option<Self> {
        let half = Self::ratio(1, 2);
        let even = self.denominator().iter().all(|(_, k)| k % 2 == 0);
        match self.numerator().square_root() {
            Some(root) if even && self.number > 0 => {
                let denominator = self.denominator().iter().map(|(factor, k)| (factor.clone(), k / 2)).collect();
                Some(&Self::from(self.number.clone()).raised(&half)? * &Self::normalized(1.into(), root, denominator))
            }
            _ => self.raised(&half),
        }
    }
}
