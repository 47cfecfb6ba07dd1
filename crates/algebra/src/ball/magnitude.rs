//! Upper bounds of low precision and wide range, such as the radius of a ball.

use std::cmp::Ordering;
use std::ops::{Add, Mul};

use gmp_mpfr_sys::gmp::LIMB_BITS;
use rug::Float;

/// mantissa × 2^exponent. Every operation rounds up. The mantissa is 0, infinite, or in [1, 2).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Magnitude {
    mantissa: f64,
    exponent: i64,
}

/// Outweighs the rounding of an `f64` operation, and a term dropped from a sum.
const ROUND_UP: f64 = 1.0 + 4.0 * f64::EPSILON;

impl Magnitude {
    /// Exactly 0.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };
    /// Exactly 1.
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };
    /// No bound.
    pub const INFINITE: Self = Self { mantissa: f64::INFINITY, exponent: 0 };

    /// At least mantissa × 2^exponent, for a mantissa that is not negative or subnormal.
    pub fn new(mantissa: f64, exponent: i64) -> Self {
        if mantissa == 0.0 {
            return Self::ZERO;
        }
        if !mantissa.is_finite() || exponent > 1 << 40 {
            return Self::INFINITE;
        }
        let bits = (mantissa * ROUND_UP).to_bits();
        let exponent = (exponent + (bits >> 52) as i64 - 1023).max(-(1 << 40));
        Self { mantissa: f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52), exponent }
    }

    /// At least |x|.
    pub fn of(x: &Float) -> Self {
        let top = x.get_significand().and_then(|significand| significand.as_limbs().last().copied());
        match top.zip(x.get_exp()) {
            Some((top, exponent)) => Self::new(top as f64 + 1.0, i64::from(exponent) - i64::from(LIMB_BITS)),
            None if x.is_zero() => Self::ZERO,
            None => Self::INFINITE,
        }
    }

    /// Whether it is 0.
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// Whether it bounds anything.
    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    /// At least self^n.
    pub fn pow(self, n: usize) -> Self {
        let Some(highest_bit) = n.checked_ilog2() else { return Self::ONE };
        (0..highest_bit)
            .rev()
            .fold(self, |power, bit| if n >> bit & 1 == 1 { power * power * self } else { power * power })
    }

    /// At least Σ a b.
    pub fn dot(pairs: impl Iterator<Item = (Self, Self)>) -> Self {
        let mut total = Total::ZERO;
        pairs.for_each(|(a, b)| total.add_product(a, b));
        total.magnitude()
    }

    /// Its logarithm, roughly.
    pub fn log2(self) -> f64 {
        self.mantissa.log2() + self.exponent as f64
    }

    /// A mantissa of a few bits and an exponent, whose product is no smaller.
    pub(super) fn dyadic(self) -> Option<(rug::Integer, i64)> {
        self.is_finite().then(|| (((self.mantissa * 65_536.0).ceil() as u32).into(), self.exponent - 16))
    }

    /// A float that is no smaller.
    pub fn to_float(self) -> Float {
        let exponent = self.exponent.clamp(i64::from(rug::float::exp_min()), i64::from(i32::MAX));
        Float::with_val(53, self.mantissa) << exponent as i32
    }
}

/// A long sum of products of magnitudes, which is rounded up only once.
pub(super) struct Total {
    /// The sum is this × 2^exponent.
    sum: f64,
    exponent: i64,
    count: u32,
}

impl Total {
    pub const ZERO: Self = Self { sum: 0.0, exponent: i64::MIN / 2, count: 0 };

    pub fn add_product(&mut self, a: Magnitude, b: Magnitude) {
        // At least 2^-gap, and far from underflow.
        let scale = |gap: i64| f64::from_bits((1023 - gap.min(100) as u64) << 52);
        let (product, exponent) = (a.mantissa * b.mantissa, a.exponent + b.exponent);
        if product == 0.0 {
            return;
        }
        if exponent > self.exponent {
            (self.sum, self.exponent) = (self.sum * scale(exponent - self.exponent), exponent);
        }
        self.sum += product * scale(self.exponent - exponent);
        self.count += 1;
    }

    pub fn add(&mut self, a: Magnitude) {
        self.add_product(a, Magnitude::ONE);
    }

    pub fn magnitude(&self) -> Magnitude {
        Magnitude::new(self.sum * (1.0 + 4.0 * f64::from(self.count) * f64::EPSILON), self.exponent)
    }
}

impl PartialOrd for Magnitude {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let key = |x: &Self| (!x.is_finite(), !x.is_zero(), x.exponent, x.mantissa);
        key(self).partial_cmp(&key(other))
    }
}

impl Add for Magnitude {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (large, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let scale = f64::from_bits((1023 - (large.exponent - small.exponent).min(60) as u64) << 52);
        Self::new(large.mantissa + small.mantissa * scale, large.exponent)
    }
}

impl Mul for Magnitude {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}
