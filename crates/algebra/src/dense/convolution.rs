//! Sums of products of dense integer polynomials, by number-theoretic transforms modulo many primes.
//!
//! The sum is formed among the transforms, so however many products it has, it takes one inverse transform for each
//! prime and one Chinese remaindering for each coefficient. Polynomials are cut into blocks, which are multiplied in
//! pairs: the factors in a Cauchy sum are of all lengths, and a short one then has a short transform.

use std::borrow::Borrow;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rug::Integer;
use tfhe_ntt::prime64::Plan;

use super::modulus::{MAX_BITS, Modulus, PRIME_BITS, primes};

/// The places of the coefficients that are not zero, with those coefficients.
pub type Sparse<T> = Vec<(usize, T)>;

/// scale × a × b.
pub(crate) type Product<I> = (Integer, Sparse<I>, Sparse<I>);

/// A result is cut into at most this many blocks.
const BLOCKS: usize = 16;

/// The transform of each block, at twice its length. That of a block of zeros is empty.
type Transforms = Vec<Vec<u64>>;

/// The sum modulo one prime.
struct Image {
    modulus: Modulus,
    plan: Plan,
    sum: Mutex<Transforms>,
}

impl Image {
    fn transforms(&self, operand: &Sparse<impl Borrow<Integer>>, factor: &Integer) -> Transforms {
        let (size, scale) = (self.plan.ntt_size(), self.modulus.scale(factor));
        let shift = size.ilog2() - 1;
        let mut blocks = vec![Vec::new(); BLOCKS];
        for (place, c) in operand {
            let block = &mut blocks[place >> shift];
            if block.is_empty() {
                *block = vec![0; size];
            }
            block[place & ((1 << shift) - 1)] = self.modulus.residue(c.borrow(), &scale);
        }
        blocks.iter_mut().filter(|block| !block.is_empty()).for_each(|block| self.plan.fwd(block));
        blocks
    }

    fn add(&self, (scale, a, b): &Product<impl Borrow<Integer>>) {
        let (a, b) = (self.transforms(a, scale), self.transforms(b, Integer::ONE));
        let mut sum = self.sum.lock().unwrap_or_else(PoisonError::into_inner);
        for (j, a) in a.iter().enumerate().filter(|(_, a)| !a.is_empty()) {
            for (k, b) in b.iter().enumerate().filter(|(_, b)| !b.is_empty()) {
                sum[j + k].resize(a.len(), 0);
                self.plan.mul_accumulate(&mut sum[j + k], a, b);
            }
        }
    }

    /// The coefficients, each congruent to its true value and below twice the prime.
    fn coefficients(self, length: usize) -> Vec<u64> {
        let mut coefficients = vec![0; length];
        let blocks = self.sum.into_inner().unwrap_or_else(PoisonError::into_inner);
        for (k, mut block) in blocks.into_iter().enumerate().filter(|(_, block)| !block.is_empty()) {
            self.plan.normalize(&mut block);
            self.plan.inv(&mut block);
            coefficients[k * block.len() / 2..].iter_mut().zip(block).for_each(|(sum, c)| *sum += c);
        }
        coefficients
    }
}

/// A sum that products are added to, in any order and from any thread. Only the sum is kept, not the products.
pub(crate) struct Convolution {
    images: Vec<Image>,
    length: usize,
    bits: u32,
}

/// The bits of the longest coefficient.
fn most_bits(operand: &Sparse<impl Borrow<Integer>>) -> u32 {
    operand.iter().map(|(_, c)| c.borrow().significant_bits()).max().unwrap_or(0)
}

fn product_bits((scale, a, b): &Product<impl Borrow<Integer>>) -> u32 {
    scale.significant_bits().saturating_add(most_bits(a)).saturating_add(most_bits(b))
}

impl Convolution {
    /// For `count` products of up to `length` coefficients, in which the bits of the scale and of the longest
    /// coefficients of the two factors add up to at most `bits`. `None` if that is too many.
    pub fn new(count: usize, length: usize, bits: u32) -> Option<Self> {
        (bits <= MAX_BITS).then_some(())?;
        // Room for the count of terms in a coefficient, and for its sign.
        let needed = bits + (count * length).max(1).ilog2() + 2;
        let size = 2 * (length.next_power_of_two() / BLOCKS).max(64);
        let image = |prime: u64| {
            let sum = Mutex::new(vec![Vec::new(); BLOCKS]);
            Some(Image { modulus: Modulus::new(prime, bits), plan: Plan::try_new(size, prime)?, sum })
        };
        let images = primes(needed.div_ceil(PRIME_BITS - 1) as usize).into_par_iter().map(image);
        Some(Self { images: images.collect::<Option<_>>()?, length, bits })
    }

    pub fn add(&self, product: &Product<impl Borrow<Integer> + Sync>) {
        assert!(product_bits(product) <= self.bits, "the primes are too few for this product");
        self.images.par_iter().for_each(|image| image.add(product));
    }

    /// `finish` of each coefficient of the sum.
    pub fn coefficients<T: Send>(self, finish: impl Fn(Integer) -> T + Sync) -> Vec<T> {
        let whole: Integer = self.images.iter().map(|image| Integer::from(image.plan.modulus())).product();
        // Each idempotent is 1 modulo its own prime and 0 modulo the others.
        let with_idempotent = |image: Image| {
            let prime = Integer::from(image.plan.modulus());
            let others = Integer::from(whole.div_exact_ref(&prime));
            let inverse = others.clone().invert(&prime).expect("the primes are distinct");
            (image.coefficients(self.length), others * inverse)
        };
        let images: Vec<(Vec<u64>, Integer)> = self.images.into_par_iter().map(with_idempotent).collect();
        let half = Integer::from(&whole >> 1);
        let coefficient = |place: usize| {
            let mut sum = Integer::new();
            images.iter().for_each(|(residues, idempotent)| sum += idempotent * residues[place]);
            sum %= &whole;
            if sum > half {
                sum -= &whole;
            }
            sum.shrink_to_fit();
            finish(sum)
        };
        (0..self.length).into_par_iter().map(coefficient).collect()
    }
}

/// The `length` coefficients of Σ scale a b, which must have no more.
pub(crate) fn sum_of_products(
    products: &[Product<impl Borrow<Integer> + Sync>],
    length: usize,
) -> Option<Vec<Integer>> {
    let sum = Convolution::new(products.len(), length, products.par_iter().map(product_bits).max().unwrap_or(0))?;
    products.par_iter().for_each(|product| sum.add(product));
    Some(sum.coefficients(|c| c))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With every bit set, each bound on the residues and on the count of primes is as tight as it gets.
    #[test]
    fn the_largest_coefficients_come_back_whole() {
        for bits in [1_u32, 48, 49, 64, 97, 98, 5000] {
            let c: Integer = (Integer::from(1) << bits) - 1_u32;
            let row = |c: &Integer| (0..256).map(|place| (place, c.clone())).collect::<Sparse<Integer>>();
            let product = (c.clone(), row(&c), row(&-c.clone()));
            let wanted = (1..512).map(|k: i32| c.clone().square() * &c * -3 * k.min(512 - k));
            assert_eq!(sum_of_products(&vec![product; 3], 511), Some(wanted.collect()), "{bits} bits");
        }
    }
}
