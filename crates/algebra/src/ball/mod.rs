//! Midpoint-radius arithmetic on MPFR. A ball always holds the true value, so it tells which digits are right.

mod bounds;
mod convolve;
mod elementary;
mod magnitude;

use std::cmp::Ordering;

use homotopia_notation::Decimal;
use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound};
use rug::{Float, Rational};

use crate::{Coefficient, Number, Precision, Scalar, Sparse};
pub use bounds::Bounds;
pub use magnitude::Magnitude;
use magnitude::Total;

/// The real numbers within a radius of a midpoint. An infinite radius stands for a value that may not exist.
#[derive(Clone, Debug)]
pub struct Ball {
    midpoint: Float,
    radius: Magnitude,
}

/// MPFR's least exponent is below this. Asking for it is slow.
const FAR_FROM_UNDERFLOW: i32 = -(1 << 29);

/// The error of a rounding to nearest that gave `x`, underflow included.
fn rounding_error(x: &Float, direction: Ordering) -> Magnitude {
    match (direction, x.get_exp()) {
        _ if !x.is_finite() => Magnitude::INFINITE,
        (Ordering::Equal, _) => Magnitude::ZERO,
        (_, Some(exponent)) if exponent > FAR_FROM_UNDERFLOW || exponent > rug::float::exp_min() => {
            Magnitude::new(1.0, i64::from(exponent) - i64::from(x.prec()))
        }
        _ => Magnitude::new(1.0, rug::float::exp_min().into()),
    }
}

impl Ball {
    /// `value` rounded to `bits`, with `radius` widened by the rounding.
    fn rounded<T>(bits: u32, value: T, radius: Magnitude) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (midpoint, direction) = Float::with_val_round(bits, value, Round::Nearest);
        Self { radius: radius + rounding_error(&midpoint, direction), midpoint }
    }

    /// A value that may not exist.
    pub fn indeterminate(bits: u32) -> Self {
        Self { midpoint: Float::new(bits), radius: Magnitude::INFINITE }
    }

    /// An enclosure of a rational.
    pub fn of_rational(value: &Rational, precision: Precision) -> Self {
        Self::rounded(precision.0, value, Magnitude::ZERO)
    }

    /// Exactly `value`.
    pub fn of_float(value: Float) -> Self {
        Self { radius: rounding_error(&value, Ordering::Equal), midpoint: value }
    }

    /// The numbers within `radius` of this ball.
    pub fn widened(self, radius: &Float) -> Self {
        Self { radius: self.radius + Magnitude::of(radius), ..self }
    }

    /// The same value with a midpoint of `precision`.
    pub fn with_precision(&self, precision: Precision) -> Self {
        Self::rounded(precision.0, &self.midpoint, self.radius)
    }

    /// A bound on the size of every number in the ball.
    pub fn magnitude(&self) -> Magnitude {
        Magnitude::of(&self.midpoint) + self.radius
    }

    /// The same as a float.
    pub fn upper_bound(&self) -> Float {
        self.magnitude().to_float()
    }

    /// A bound on the distance from the centre.
    pub fn radius(&self) -> Float {
        self.radius.to_float()
    }

    /// The centre.
    pub fn midpoint(&self) -> &Float {
        &self.midpoint
    }

    /// The centre, to double precision.
    pub fn to_f64(&self) -> f64 {
        if self.is_finite() { self.midpoint.to_f64() } else { f64::NAN }
    }

    /// Whether the value is known to exist.
    pub fn is_finite(&self) -> bool {
        self.radius.is_finite()
    }

    fn ends(&self) -> (Float, Float) {
        let (bits, radius) = (self.midpoint.prec(), self.radius.to_float());
        let low = Float::with_val_round(bits, &self.midpoint - &radius, Round::Down).0;
        (low, Float::with_val_round(bits, &self.midpoint + &radius, Round::Up).0)
    }

    /// The sign, if all of the ball has the same.
    pub fn sign(&self) -> Option<Ordering> {
        let clear = self.radius.is_zero() || self.midpoint.cmp_abs(&self.radius.to_float()) == Some(Ordering::Greater);
        self.midpoint.cmp0().filter(|_| clear)
    }

    /// log2(|midpoint| / radius): how many bits are right. Not positive if the ball holds zero.
    pub fn accurate_bits(&self) -> f64 {
        match self.sign() {
            _ if self.radius.is_zero() => f64::INFINITY,
            Some(_) => Magnitude::of(&self.midpoint).log2() - self.radius.log2(),
            None => 0.0,
        }
    }

    /// Whether the relative error is below 10^-digits.
    pub fn has_digits(&self, digits: usize) -> bool {
        self.accurate_bits() > digits as f64 * std::f64::consts::LOG2_10
    }

    /// The value to `digits` significant digits, if all of the ball rounds to the same.
    pub fn decimal(&self, digits: usize) -> Option<Decimal> {
        self.sign()?;
        let (low, high) = self.ends();
        if self.radius.is_zero() && self.midpoint.get_exp().is_some_and(|exponent| exponent.abs() < 10_000) {
            // Rounds a tie as exact arithmetic does.
            return Some(Decimal::of_rational(&self.midpoint.to_rational()?, digits));
        }
        Some(Decimal::of_float(&low, digits)).filter(|rounded| *rounded == Decimal::of_float(&high, digits))
    }

    /// What the radii add to the error of a product.
    fn spread(&self, other: &Self) -> Magnitude {
        Magnitude::of(&self.midpoint) * other.radius + (Magnitude::of(&other.midpoint) + other.radius) * self.radius
    }

    fn inverse(&self) -> Self {
        let (low, high) = self.ends();
        let nearest = match self.sign() {
            Some(Ordering::Greater) => low,
            Some(Ordering::Less) => high,
            _ => return Self::indeterminate(self.midpoint.prec()),
        };
        let slope = Magnitude::of(&Float::with_val_round(53, nearest.abs().recip_ref(), Round::Up).0);
        Self::rounded(self.midpoint.prec(), self.midpoint.recip_ref(), self.radius * slope * slope)
    }

    /// self^n, indeterminate if that may divide by zero.
    pub fn powi(&self, n: i32) -> Self {
        let base = if n < 0 { self.inverse() } else { self.clone() };
        let n = n.unsigned_abs();
        let Some(highest_bit) = n.checked_ilog2() else {
            return Self::of_float(Float::with_val(self.midpoint.prec(), 1));
        };
        (0..highest_bit).rev().fold(base.clone(), |result, bit| {
            let square = result.times(&result);
            if n >> bit & 1 == 1 { square.times(&base) } else { square }
        })
    }
}

impl Coefficient for Ball {
    fn lift(value: &Scalar, precision: Precision) -> Self {
        value.enclose(precision)
    }

    fn zero() -> Self {
        Self::of_float(Float::new(32))
    }

    fn is_zero(&self) -> bool {
        self.midpoint.is_zero() && self.radius.is_zero()
    }

    fn may_be_zero(&self) -> bool {
        matches!(self.sign(), None | Some(Ordering::Equal))
    }

    fn plus(&self, other: &Self) -> Self {
        let bits = self.midpoint.prec().max(other.midpoint.prec());
        Self::rounded(bits, &self.midpoint + &other.midpoint, self.radius + other.radius)
    }

    fn times(&self, other: &Self) -> Self {
        let bits = self.midpoint.prec().max(other.midpoint.prec());
        Self::rounded(bits, &self.midpoint * &other.midpoint, self.spread(other))
    }

    fn scaled(&self, factor: &Scalar) -> Self {
        self.times(&factor.enclose(self.precision()))
    }

    fn convolve(pairs: &[[Sparse<&Self>; 2]], length: usize) -> Option<Vec<Self>> {
        convolve::convolve(pairs, length)
    }

    fn dot(pairs: &[(&Self, &Self)]) -> Self {
        let bits = pairs.iter().map(|(a, b)| a.midpoint.prec().max(b.midpoint.prec())).max().unwrap_or(32);
        let exponent = |a: &Self, b: &Self| Some(i64::from(a.midpoint.get_exp()?) + i64::from(b.midpoint.get_exp()?));
        // A product below this is lost in the rounding of the largest, so it only widens the ball.
        let lost = pairs.iter().filter_map(|(a, b)| exponent(a, b)).max().unwrap_or(0) - i64::from(bits) - 8;
        let (mut midpoint, mut product, mut radius) = (Float::new(bits), Float::new(bits), Total::ZERO);
        for (a, b) in pairs {
            let is_lost = exponent(a, b).is_some_and(|exponent| exponent < lost);
            let [size_a, size_b] = [a, b].map(|ball| match ball.midpoint.get_exp().filter(|_| is_lost) {
                Some(exponent) => Magnitude::new(1.0, exponent.into()),
                None => Magnitude::of(&ball.midpoint),
            });
            radius.add_product(size_a, b.radius);
            radius.add_product(a.radius, size_b);
            radius.add_product(a.radius, b.radius);
            if is_lost {
                radius.add_product(size_a, size_b);
                continue;
            }
            let direction = product.assign_round(&a.midpoint * &b.midpoint, Round::Nearest);
            radius.add(rounding_error(&product, direction));
            let direction = midpoint.add_assign_round(&product, Round::Nearest);
            radius.add(rounding_error(&midpoint, direction));
        }
        Self { midpoint, radius: radius.magnitude() }
    }
}
