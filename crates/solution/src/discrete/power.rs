//! Powers with one fixed exponent, of which the memory of a fractional derivative needs one for each node and break.

use homotopia_algebra::Scalar;
use homotopia_kernel::float;
use rug::Float;
use rug::ops::Pow;

use super::legendre::raised;

/// A power in doubles has about this many bits right.
const DOUBLE_BITS: u32 = 44;
/// The series grows with the precision, so above this the power is left to MPFR.
const MAX_BITS: u32 = 600;

/// x^α.
#[derive(Debug)]
pub(crate) struct Power {
    exponent: Float,
    /// For α = p/q with a small q: p, q, and the binomial series of (1 + r)^(1/q).
    root: Option<(u32, u32, Vec<Float>)>,
}

impl Power {
    pub fn new(exponent: &Scalar, bits: u32) -> Self {
        let root = exponent.as_rational().filter(|ratio| !ratio.is_integer() && bits <= MAX_BITS).and_then(|ratio| {
            let (p, q) = (u32::from(ratio.numer().to_u16()?), u32::from(ratio.denom().to_u16()?));
            let mut series = vec![Float::with_val(bits, 1)];
            for k in 0..bits / (DOUBLE_BITS - q.ilog2()) {
                series.push(series[k as usize].clone() * (1 - i64::from(k * q)) / (q * (k + 1)));
            }
            Some((p, q, series))
        });
        Self { exponent: float(exponent, bits), root }
    }

    /// At the precision of `x`. From the power y in doubles, it is y (1 + r)^(1/q) with r = x^p/y^q - 1.
    pub fn of(&self, x: Float) -> Float {
        let (base, exponent) = (x.to_f64(), self.exponent.to_f64());
        let y = base.powf(exponent);
        // The rounding of the exponent changes y by this fraction of a bit.
        let is_accurate = base.is_normal() && y.is_normal() && (base.ln() * exponent).abs() + exponent < 200.0;
        let Some((p, q, series)) = self.root.as_ref().filter(|_| is_accurate) else { return raised(x, &self.exponent) };
        let (y, mut sum) = (Float::with_val(x.prec(), y), Float::new(x.prec()));
        let r = x.pow(p) / y.clone().pow(q) - 1_u32;
        for coefficient in series.iter().rev() {
            sum *= &r;
            sum += coefficient;
        }
        sum * y
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn it_equals_the_plain_power(p in 1..3000_i64, q in 1..1001_i64, shift in -900..40, bits in 90..700_u32) {
            let (exponent, x) = (Scalar::ratio(p, q), (Float::with_val(bits, 5) / 7_u32) << shift);
            let wanted = Float::with_val(2000, &x).pow(float(&exponent, 2000));
            let error = (Float::with_val(2000, Power::new(&exponent, bits).of(x)) / wanted - 1_u32).abs();
            prop_assert!(error < Float::with_val(53, 1) >> (bits - 24));
        }
    }
}
