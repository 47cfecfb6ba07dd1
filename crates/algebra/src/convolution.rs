//! Sums of products of dense integer polynomials, by number-theoretic transforms modulo many primes.
//!
//! The whole sum is formed among the transforms, so a Cauchy sum takes one inverse transform for each prime, and one
//! Chinese remaindering for each coefficient.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rug::Integer;
use tfhe_ntt::prime64::Plan;

/// The places of the coefficients that are not zero, with those coefficients.
pub type Sparse<T> = Vec<(usize, T)>;

/// scale × a × b, with a positive scale.
pub(crate) type Product = (Integer, Sparse<Integer>, Sparse<Integer>);

/// The primes lie just below 2^PRIME_BITS, where the transform has its fastest code.
const PRIME_BITS: u32 = 50;

/// No transform is longer. Every prime is 1 modulo twice this.
pub(crate) const MAX_LENGTH: usize = 1 << 22;

fn primes(count: usize) -> Vec<u64> {
    static FOUND: Mutex<Vec<u64>> = Mutex::new(Vec::new());
    let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    let mut candidate = found.last().copied().unwrap_or((1 << PRIME_BITS) + 1);
    while found.len() < count {
        candidate -= 2 * MAX_LENGTH as u64;
        found.extend(tfhe_ntt::prime::is_prime64(candidate).then_some(candidate));
    }
    found[..count].to_vec()
}

/// Reduces integers modulo one prime, by a table of the powers of the limb base.
struct Reducer {
    prime: u128,
    powers: Vec<u64>,
}

impl Reducer {
    fn new(prime: u64, limbs: usize, scale: u64) -> Self {
        let prime = u128::from(prime);
        let next = |&power: &u64| Some(((u128::from(power) << gmp_mpfr_sys::gmp::LIMB_BITS) % prime) as u64);
        Self { prime, powers: std::iter::successors(Some(scale), next).take(limbs).collect() }
    }

    /// scale × n modulo the prime. A product is below 2^114, so 2^13 of them can be added before reducing.
    fn reduce(&self, n: &Integer) -> u64 {
        let chunks = n.as_limbs().chunks(1 << 13).zip(self.powers.chunks(1 << 13));
        let residue = chunks.fold(0, |sum: u128, (limbs, powers)| {
            limbs
                .iter()
                .zip(powers)
                .fold(sum, |sum, (&limb, &power)| sum.wrapping_add(u128::from(limb) * u128::from(power)))
                % self.prime
        });
        (if n.is_negative() && residue != 0 { self.prime - residue } else { residue }) as u64
    }
}

/// The sum modulo `prime`, times `factor`.
fn modular(products: &[Product], length: usize, limbs: usize, prime: u64, factor: &Integer) -> Vec<u64> {
    let size = length.next_power_of_two().max(16);
    let plan = Plan::try_new(size, prime).expect("the prime has roots of unity of this order");
    let plain = Reducer::new(prime, limbs, 1);
    let with_factor = Reducer::new(prime, limbs, plain.reduce(factor));
    let (mut sum, mut left, mut right) = (vec![0; size], vec![0; size], vec![0; size]);
    for (scale, a, b) in products {
        let scaled = Reducer::new(prime, limbs, with_factor.reduce(scale));
        for (buffer, operand, reducer) in [(&mut left, a, &scaled), (&mut right, b, &plain)] {
            buffer.fill(0);
            operand.iter().for_each(|(place, c)| buffer[*place] = reducer.reduce(c));
            plan.fwd(buffer);
        }
        plan.mul_accumulate(&mut sum, &left, &right);
    }
    plan.normalize(&mut sum);
    plan.inv(&mut sum);
    sum.truncate(length);
    sum
}

/// The `length` coefficients of Σ scale a b, which must have no more.
pub(crate) fn sum_of_products(products: &[Product], length: usize) -> Vec<Integer> {
    let bits = |operand: &Sparse<Integer>| operand.iter().map(|(_, c)| c.significant_bits()).max().unwrap_or(0);
    let largest = products.iter().map(|(scale, a, b)| scale.significant_bits() + bits(a) + bits(b)).max().unwrap_or(0);
    // Room for the count of terms in a coefficient, and for its sign.
    let needed = largest + (products.len() * length).max(1).ilog2() + 2;
    let primes = primes(needed.div_ceil(PRIME_BITS - 1) as usize);
    let modulus: Integer = primes.iter().map(|&prime| Integer::from(prime)).product();
    let cofactors: Vec<Integer> = primes.iter().map(|&prime| Integer::from(&modulus / prime)).collect();
    let residues: Vec<Vec<u64>> = (primes.par_iter().zip(&cofactors))
        .map(|(&prime, cofactor)| {
            let inverse = cofactor.clone().invert(&prime.into()).expect("the primes are distinct");
            modular(products, length, modulus.as_limbs().len(), prime, &inverse)
        })
        .collect();
    let half = Integer::from(&modulus >> 1);
    let coefficient = |place: usize| {
        let mut sum = Integer::new();
        residues.iter().zip(&cofactors).for_each(|(residues, cofactor)| sum += cofactor * residues[place]);
        sum %= &modulus;
        if sum > half { sum - &modulus } else { sum }
    };
    (0..length).into_par_iter().map(coefficient).collect()
}
