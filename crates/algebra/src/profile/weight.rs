//! A ball that can tell when it is exactly zero.
//!
//! Terms of a profile cancel all the time, and a ball about zero would breed further terms. So each number is also
//! computed modulo a prime, with arbitrary residues for the constants such as Γ(1/4). It is dropped where both agree
//! that it is zero. For a number that is not, the chance of that is below 2^-60, and the number is then below the radius.

use std::hash::{BuildHasher, Hash};

use rug::{Integer, Rational};
use rustc_hash::FxBuildHasher;

use crate::{Ball, Coefficient, Precision, Scalar};

const PRIME: u64 = (1 << 61) - 1;

fn product(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(base: u64, exponent: i64) -> u64 {
    let exponent = exponent.rem_euclid(PRIME as i64 - 1);
    (0..64 - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = product(result, result);
        if exponent >> bit & 1 == 1 { product(square, base) } else { square }
    })
}

fn of_rational(x: &Rational) -> u64 {
    let reduced = |n: &Integer| n.clone().modulo(&PRIME.into()).to_u64_wrapping();
    if x.is_integer() { reduced(x.numer()) } else { product(reduced(x.numer()), power(reduced(x.denom()), -1)) }
}

fn arbitrary(constant: &impl Hash) -> u64 {
    power(37, (FxBuildHasher.hash_one(constant) >> 3) as i64)
}

fn residue(x: &Scalar) -> u64 {
    let atoms: Vec<u64> = x.atoms().iter().map(arbitrary).collect();
    let term = |(row, c): (&[i32], Rational)| {
        atoms.iter().zip(row).fold(of_rational(&c), |all, (&atom, &e)| product(all, power(atom, e.into())))
    };
    let above = x.monomials().map(term).fold(0, |sum, term| (sum + term) % PRIME);
    x.denominator_factors().fold(above, |all, (factor, k)| product(all, power(residue(&factor), -i64::from(k))))
}

/// A constant, as a ball and as a residue.
#[derive(Clone, Debug)]
pub(super) struct Weight {
    pub ball: Ball,
    residue: u64,
}

impl Weight {
    pub fn of(value: &Scalar, precision: Precision) -> Self {
        Self { ball: Ball::lift(value, precision), residue: residue(value) }
    }

    pub fn is_zero(&self) -> bool {
        self.residue == 0 && self.ball.is_finite() && self.ball.may_be_zero()
    }

    /// Σ a b.
    pub fn dot(pairs: &[(&Self, &Self)]) -> Self {
        let balls: Vec<(&Ball, &Ball)> = pairs.iter().map(|(a, b)| (&a.ball, &b.ball)).collect();
        let residue = pairs.iter().fold(0, |sum, (a, b)| (sum + product(a.residue, b.residue)) % PRIME);
        Self { ball: Ball::dot(&balls), residue }
    }
}
