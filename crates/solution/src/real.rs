//! The two arithmetics: doubles to search for a solution, and MPFR for its digits.

use std::sync::OnceLock;

use homotopia_algebra::Scalar;
use homotopia_kernel::{Arithmetic, Doubles, Floats, Program, exact};
use rug::{Assign, Float};

use crate::sliced::Sliced;

/// The exact value of a finite double.
pub(crate) fn scalar_of_double(x: f64) -> Scalar {
    exact(&Float::with_val(53, x))
}

/// A number in both arithmetics.
#[derive(Clone, Debug)]
pub(crate) struct Twofold {
    pub rough: f64,
    pub precise: Float,
}

impl From<Float> for Twofold {
    fn from(precise: Float) -> Self {
        Self { rough: precise.to_f64(), precise }
    }
}

/// A list of numbers in both arithmetics.
#[derive(Debug)]
pub(crate) struct Weights {
    pub rough: Vec<f64>,
    pub precise: Vec<Float>,
    sliced: OnceLock<Option<Sliced>>,
}

impl Weights {
    /// The same in fixed point, where `bits` is that of the one scheme which they serve.
    pub fn sliced(&self, bits: u32) -> Option<&Sliced> {
        self.sliced.get_or_init(|| Sliced::new(&self.precise, bits)).as_ref()
    }
}

impl From<Vec<Float>> for Weights {
    fn from(precise: Vec<Float>) -> Self {
        Self { rough: precise.iter().map(Float::to_f64).collect(), precise, sliced: OnceLock::new() }
    }
}

/// A floating-point number. A result has the precision of `self`, and is NaN where it is undefined.
pub(crate) trait Real: Clone + Send + Sync {
    /// An unknown that is this much smaller than the largest is measured against that fraction of it.
    const FLOOR: f64;

    type Arithmetic: Arithmetic<Value = Self>;

    fn program<'a>(rough: &'a Program<Doubles>, precise: &'a Program<Floats>) -> &'a Program<Self::Arithmetic>;
    fn of(number: &Twofold) -> &Self;
    fn list(weights: &Weights) -> &[Self];
    fn of_double(x: f64, bits: u32) -> Self;
    /// `numbers` in fixed point, if that is quicker than this arithmetic.
    fn sliced(numbers: &[Self], bits: u32) -> Option<Sliced>;
    fn of_float(x: Float) -> Self;
    fn to_float(&self, bits: u32) -> Float;
    fn rough(&self) -> f64;
    fn precise(&self, bits: u32) -> Float;
    /// log2 |self|, also past the range of a double.
    fn log2(&self) -> f64;
    /// self / 2^exponent.
    fn mantissa(&self, exponent: i32) -> f64;
    /// Adds x × 2^exponent.
    fn add_scaled(&mut self, x: f64, exponent: i32);
    fn add(&mut self, other: &Self);
    fn multiply(&mut self, other: &Self);
    /// Σ a_n b_n, over the shorter list.
    fn dot(a: &[Self], b: &[Self], bits: u32) -> Self;
    /// Adds a × b.
    fn add_product(&mut self, a: &Self, b: &Self);
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

pub(crate) fn rough<N: Real>(numbers: &[N]) -> Vec<f64> {
    numbers.iter().map(N::rough).collect()
}

/// x × 2^exponent, in two factors of which neither overflows.
fn shifted(x: f64, exponent: i32) -> f64 {
    x * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2)
}

impl Real for f64 {
    const FLOOR: f64 = 1e-6;

    type Arithmetic = Doubles;

    fn program<'a>(rough: &'a Program<Doubles>, _: &'a Program<Floats>) -> &'a Program<Doubles> {
        rough
    }

    fn of(number: &Twofold) -> &Self {
        &number.rough
    }

    fn list(weights: &Weights) -> &[Self] {
        &weights.rough
    }

    fn multiply(&mut self, other: &Self) {
        *self *= other;
    }

    fn dot(a: &[Self], b: &[Self], _: u32) -> Self {
        a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
    }

    fn sliced(_: &[Self], _: u32) -> Option<Sliced> {
        None
    }

    fn of_float(x: Float) -> Self {
        x.to_f64()
    }

    fn of_double(x: f64, _: u32) -> Self {
        x
    }

    fn to_float(&self, bits: u32) -> Float {
        Float::with_val(bits, self)
    }

    fn rough(&self) -> f64 {
        *self
    }

    fn precise(&self, bits: u32) -> Float {
        Float::with_val(bits, self)
    }

    fn log2(&self) -> f64 {
        f64::log2(self.abs())
    }

    fn mantissa(&self, exponent: i32) -> f64 {
        shifted(*self, -exponent)
    }

    fn add_scaled(&mut self, x: f64, exponent: i32) {
        *self += shifted(x, exponent);
    }

    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

impl Real for Float {
    const FLOOR: f64 = 1e-12;

    type Arithmetic = Floats;

    fn program<'a>(_: &'a Program<Doubles>, precise: &'a Program<Floats>) -> &'a Program<Floats> {
        precise
    }

    fn of(number: &Twofold) -> &Self {
        &number.precise
    }

    fn list(weights: &Weights) -> &[Self] {
        &weights.precise
    }

    fn multiply(&mut self, other: &Self) {
        *self *= other;
    }

    /// A product and a sum at one precision are quicker than MPFR's fused operation.
    fn dot(a: &[Self], b: &[Self], bits: u32) -> Self {
        let (mut sum, mut product) = (Float::new(bits), Float::new(bits));
        for (a, b) in a.iter().zip(b) {
            product.assign(a * b);
            sum += &product;
        }
        sum
    }

    fn sliced(numbers: &[Self], bits: u32) -> Option<Sliced> {
        Sliced::new(numbers, bits)
    }

    fn of_float(x: Float) -> Self {
        x
    }

    fn of_double(x: f64, bits: u32) -> Self {
        Float::with_val(bits, x)
    }

    fn to_float(&self, bits: u32) -> Float {
        Float::with_val(bits, self)
    }

    fn rough(&self) -> f64 {
        self.to_f64()
    }

    fn precise(&self, _: u32) -> Float {
        self.clone()
    }

    fn log2(&self) -> f64 {
        let (mantissa, exponent) = self.to_f64_exp();
        if self.is_normal() { f64::log2(mantissa.abs()) + f64::from(exponent) } else { f64::log2(mantissa.abs()) }
    }

    fn mantissa(&self, exponent: i32) -> f64 {
        let (mantissa, scale) = self.to_f64_exp();
        if self.is_normal() { shifted(mantissa, scale.saturating_sub(exponent)) } else { mantissa }
    }

    fn add_scaled(&mut self, x: f64, exponent: i32) {
        *self += Float::with_val(53, x) << exponent;
    }

    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn plus(&self, other: &Self) -> Self {
        Float::with_val(self.prec(), self + other)
    }

    fn minus(&self, other: &Self) -> Self {
        Float::with_val(self.prec(), self - other)
    }

    fn times(&self, other: &Self) -> Self {
        Float::with_val(self.prec(), self * other)
    }
}
