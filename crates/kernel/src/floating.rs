//! Floating point, in which an undefined value is NaN.
//!
//! A real power is sign(a) |a|^p here, so that an iterate may stray below zero. Its caller checks the final one.

use homotopia_algebra::{Ball, Coefficient, Elementary, Number, Precision, Scalar};
use homotopia_notation::elementary::Enclosure;
use rug::float::Round;
use rug::ops::Pow;
use rug::{Assign, Float};

use crate::Arithmetic;

/// A constant that is no rational is enclosed with so many more bits before it is rounded.
const GUARD_BITS: u32 = 64;
/// Reducing an angle takes as many bits as it has, so one past 2^this has no sine.
const MAX_ANGLE_EXPONENT: i32 = 10_000;

/// A constant to `bits` bits.
pub fn float(value: &Scalar, bits: u32) -> Float {
    match value.as_rational() {
        Some(rational) => Float::with_val(bits, rational),
        None => Float::with_val(bits, Ball::lift(value, Precision(bits + GUARD_BITS)).midpoint()),
    }
}

/// The exact value of a finite float.
pub fn exact(x: &Float) -> Scalar {
    x.to_rational().unwrap_or_default().into()
}

/// 10^-digits.
pub fn unit(digits: usize) -> Float {
    Float::with_val(f64::MANTISSA_DIGITS, 10).pow(-(digits as i32))
}

/// Double precision.
#[derive(Clone, Copy, Debug)]
pub struct Doubles;

impl Arithmetic for Doubles {
    type Value = f64;

    fn constant(&self, value: &Scalar) -> f64 {
        float(value, f64::MANTISSA_DIGITS + GUARD_BITS).to_f64()
    }

    fn sum(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    fn product(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }

    fn reciprocal(&self, a: &f64) -> f64 {
        a.recip()
    }

    fn power(&self, a: &f64, _: &Scalar, p: &f64) -> f64 {
        a.abs().powf(*p).copysign(*a)
    }

    fn call(&self, function: Elementary, a: &f64) -> f64 {
        (function.record().double)(*a)
    }
}

/// MPFR with so many bits.
#[derive(Clone, Copy, Debug)]
pub struct Floats(pub u32);

impl Arithmetic for Floats {
    type Value = Float;

    fn constant(&self, value: &Scalar) -> Float {
        float(value, self.0)
    }

    fn sum(&self, a: &Float, b: &Float) -> Float {
        Float::with_val(self.0, a + b)
    }

    fn product(&self, a: &Float, b: &Float) -> Float {
        Float::with_val(self.0, a * b)
    }

    fn reciprocal(&self, a: &Float) -> Float {
        Float::with_val(self.0, a.recip_ref())
    }

    fn power(&self, a: &Float, _: &Scalar, p: &Float) -> Float {
        Float::with_val(self.0, a.abs_ref()).pow(p).copysign(a)
    }

    fn call(&self, function: Elementary, a: &Float) -> Float {
        let undefined = || Float::with_val(self.0, f64::NAN);
        let mut value = Float::with_val(self.0, a);
        match function.record().enclosure {
            Enclosure::Periodic(_) if a.get_exp() > Some(MAX_ANGLE_EXPONENT) => undefined(),
            Enclosure::Increasing(f) | Enclosure::Decreasing(f) | Enclosure::Periodic(f) => {
                f(&mut value, Round::Nearest);
                value
            }
            Enclosure::Identity(_) | Enclosure::Gamma => {
                let ball = Ball::of_float(value).apply(function);
                ball.map_or_else(undefined, |ball| Float::with_val(self.0, ball.midpoint()))
            }
        }
    }

    fn scaled(&self, a: &Float, above: i64, below: i64) -> Float {
        let product = Float::with_val(self.0, a * above);
        if below == 1 { product } else { product / below }
    }

    /// A product and a sum at one precision are quicker than MPFR's fused operation.
    fn convolution(&self, a: &[Float], b: &[Float]) -> Float {
        let mut sum = Float::new(self.0);
        let mut product = Float::new(self.0);
        for (a, b) in a.iter().zip(b.iter().rev()) {
            product.assign(a * b);
            sum += &product;
        }
        sum
    }
}
