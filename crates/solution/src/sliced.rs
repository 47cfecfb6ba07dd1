//! Dot products in fixed point, which need no rounding and no allocation for each term.
//!
//! A list of numbers shares one exponent, and each number is cut into slices of 56 bits. Products of slices then add up
//! in 128 bits with no carry. The error is relative to the largest entry of each list.

use rug::integer::Order;
use rug::{Float, Integer};

const SLICE_BITS: u32 = 56;
const SLICE_BYTES: usize = 7;
const MASK: i128 = (1 << SLICE_BITS) - 1;
/// So many products of two slices cannot overflow.
const MAX_PRODUCTS: usize = 1 << 14;

/// Number n is 2^exponent × Σ_l levels\[l\]\[n\] × 2^(-56 (l + 1)).
#[derive(Debug)]
pub(crate) struct Sliced {
    exponent: i32,
    /// Each is without its trailing zeros, of which falling coefficients have many.
    levels: Vec<Vec<i64>>,
}

/// The 56 bits of `limbs` from bit `low` on. Those outside are zero.
fn bits_from(limbs: &[u64], low: i64) -> i64 {
    let limb = |k: i64| usize::try_from(k).ok().and_then(|k| limbs.get(k)).map_or(0, |&limb| u128::from(limb));
    let pair = limb(low.div_euclid(64)) | limb(low.div_euclid(64) + 1) << 64;
    ((pair >> low.rem_euclid(64)) as i128 & MASK) as i64
}

impl Sliced {
    /// The `numbers`, to `bits` bits of the largest. `None` if one is not finite, or there are too many.
    pub fn new(numbers: &[Float], bits: u32) -> Option<Self> {
        let depth = bits.div_ceil(SLICE_BITS) as usize;
        (numbers.iter().all(Float::is_finite) && numbers.len() * depth <= MAX_PRODUCTS).then_some(())?;
        let exponent = numbers.iter().filter_map(Float::get_exp).max().unwrap_or(0);
        let (mut levels, mut limbs) = (vec![vec![0; numbers.len()]; depth], Vec::new());
        for (n, number) in numbers.iter().enumerate() {
            let Some((significand, scale)) = number.get_significand().zip(number.get_exp()) else { continue };
            limbs.resize(significand.significant_digits::<u64>(), 0);
            significand.write_digits(&mut limbs, Order::Lsf);
            let mut low = i64::from(significand.significant_bits()) + i64::from(exponent) - i64::from(scale);
            for level in &mut levels {
                low -= i64::from(SLICE_BITS);
                level[n] = if number.is_sign_negative() { -bits_from(&limbs, low) } else { bits_from(&limbs, low) };
            }
        }
        levels.iter_mut().for_each(|level| level.truncate(level.iter().rposition(|&x| x != 0).map_or(0, |k| k + 1)));
        Some(Self { exponent, levels })
    }

    /// Σ self_n × other_n, over as many terms as the shorter list has.
    pub fn dot(&self, other: &Self, bits: u32) -> Float {
        let depth = self.levels.len().min(other.levels.len());
        let products =
            |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum::<i128>();
        // From the lowest slice up. All but the carry are not negative.
        let (mut bytes, mut carry) = (Vec::with_capacity(depth * SLICE_BYTES + 24), 0_i128);
        for level in (0..depth).rev() {
            carry += (0..=level).map(|l| products(&self.levels[l], &other.levels[level - l])).sum::<i128>();
            bytes.extend_from_slice(&carry.to_le_bytes()[..SLICE_BYTES]);
            carry >>= SLICE_BITS;
        }
        // That is two's complement, in which !x is -x - 1.
        bytes.extend_from_slice(&carry.to_le_bytes());
        bytes.resize(bytes.len().next_multiple_of(8), if carry < 0 { u8::MAX } else { 0 });
        let word = |bytes: &[u8; 8]| if carry < 0 { !u64::from_le_bytes(*bytes) } else { u64::from_le_bytes(*bytes) };
        let size = Integer::from_digits(&bytes.as_chunks().0.iter().map(word).collect::<Vec<_>>(), Order::Lsf);
        let sum = Float::with_val(bits, if carry < 0 { !size } else { size });
        sum << (self.exponent.saturating_add(other.exponent).saturating_sub((depth as i32 + 1) * SLICE_BITS as i32))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn numbers() -> impl Strategy<Value = Vec<(i32, i32)>> {
        proptest::collection::vec((prop_oneof![-3..=3, any::<i32>()], prop_oneof![-3..3, -400..400]), 1..50)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn it_equals_the_plain_dot_product(a in numbers(), b in numbers(), bits in 53..700_u32) {
            let [a, b] = [a, b].map(|list| {
                list.into_iter().map(|(n, shift)| (Float::with_val(bits, n) / 3_u32) << shift).collect::<Vec<Float>>()
            });
            let got = Sliced::new(&a, bits).unwrap().dot(&Sliced::new(&b, bits).unwrap(), bits);
            let exact = Float::with_val(4000, Float::dot(a.iter().zip(&b)));
            let largest = |list: &[Float]| list.iter().fold(Float::new(53), |most, x| most.max(&x.clone().abs()));
            prop_assert!((exact - got).abs() <= (largest(&a) * largest(&b)) >> (bits - 12));
        }
    }

    #[test]
    fn what_is_not_finite_has_no_slices() {
        assert!(Sliced::new(&[Float::with_val(64, f64::NAN)], 64).is_none());
    }
}
