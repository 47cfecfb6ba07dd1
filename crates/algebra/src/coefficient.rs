//! What the solver needs of a coefficient, so that one engine runs on exact scalars and on balls.

use std::collections::BTreeMap;
use std::fmt::Debug;

use crate::{Atom, Elementary, Scalar, Sparse};

/// Values for some of the coordinates. A value may hold coordinates itself, as x/2 does.
pub type Place = BTreeMap<Atom, Scalar>;

/// Bits of working precision. Exact coefficients ignore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precision(pub u32);

impl Precision {
    /// What exact arithmetic is given.
    pub const EXACT: Self = Self(64);

    /// Enough for `digits` decimal digits, with some to spare.
    pub fn of_digits(digits: usize) -> Self {
        Self(digits as u32 * 10 / 3 + 64)
    }
}

/// A commutative ring that the exact scalars map into.
pub trait Coefficient: Clone + Debug + Send + Sync {
    /// The image of an exact value.
    fn lift(value: &Scalar, precision: Precision) -> Self;
    /// Zero.
    fn zero() -> Self;
    /// Whether this is known to be zero.
    fn is_zero(&self) -> bool;
    /// Whether this cannot be told from zero.
    fn may_be_zero(&self) -> bool;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The product with an exact value.
    fn scaled(&self, factor: &Scalar) -> Self;
    /// Σ a b.
    fn dot(pairs: &[(&Self, &Self)]) -> Self;

    /// The `length` coefficients of Σ a b for dense polynomials, if the ring has a way that beats term by term.
    fn convolve(_pairs: &[[Sparse<&Self>; 2]], _length: usize) -> Option<Vec<Self>> {
        None
    }

    /// The derivative by the coordinate `x`. That of a number is zero.
    fn derivative(&self, _x: &Atom) -> Self {
        Self::zero()
    }

    /// The value at `place`, if it has one. A number is the same everywhere.
    fn at(&self, _place: &Place) -> Option<Self> {
        Some(self.clone())
    }

    /// The largest size of an exponent of a symbol in it, or of a multiplicity. A number has none.
    fn largest_exponent(&self) -> u32 {
        0
    }

    /// The sum of many.
    fn sum(terms: Vec<Self>) -> Self {
        terms.into_iter().reduce(|a, b| a.plus(&b)).unwrap_or_else(Self::zero)
    }

    /// The product.
    fn times(&self, other: &Self) -> Self {
        Self::dot(&[(self, other)])
    }

    /// The difference.
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.scaled(&Scalar::from(-1)))
    }
}

/// A coefficient that is a real number. An operation gives `None` where it is undefined, or cannot be told to be defined.
pub trait Number: Coefficient {
    /// The working precision.
    fn precision(&self) -> Precision;
    /// 1/self.
    fn reciprocal(&self) -> Option<Self>;
    /// function(self).
    fn apply(&self, function: Elementary) -> Option<Self>;
    /// self^exponent.
    fn power(&self, exponent: &Scalar) -> Option<Self>;
}
