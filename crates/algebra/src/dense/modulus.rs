//! The primes of the transforms, and residues of long integers by Montgomery's reduction.

use std::sync::{Mutex, PoisonError};

use gmp_mpfr_sys::gmp::LIMB_BITS;
use rug::Integer;

/// The primes lie just below 2^PRIME_BITS, where the transform has its fastest code.
pub(super) const PRIME_BITS: u32 = 50;

/// No transform is longer. Every prime is 1 modulo twice this.
pub(super) const MAX_LENGTH: usize = 1 << 22;

/// No integer is longer. It has at most 2^13 limbs, whose products with residues sum to less than 2^127.
pub(super) const MAX_BITS: u32 = 1 << 18;

pub(super) fn primes(count: usize) -> Vec<u64> {
    static FOUND: Mutex<Vec<u64>> = Mutex::new(Vec::new());
    let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    let mut candidate = found.last().copied().unwrap_or((1 << PRIME_BITS) + 1);
    while found.len() < count {
        candidate -= 2 * MAX_LENGTH as u64;
        found.extend(tfhe_ntt::prime::is_prime64(candidate).then_some(candidate));
    }
    found[..count].to_vec()
}

/// One prime p, with the powers of the limb base modulo p.
pub(super) struct Modulus {
    prime: u64,
    /// -1/p modulo 2^64.
    inverse: u64,
    powers: Vec<u64>,
}

/// A residue s as s 2^128 and its negative, to make up for two reductions.
pub(super) struct Scale([u64; 2]);

impl Modulus {
    /// For integers of up to `bits`.
    pub fn new(prime: u64, bits: u32) -> Self {
        // Each step of Newton's method doubles the bits that are right.
        let inverse = (0..6).fold(1_u64, |x, _| x.wrapping_mul(2_u64.wrapping_sub(prime.wrapping_mul(x))));
        let next = |&power: &u64| Some(((u128::from(power) << LIMB_BITS) % u128::from(prime)) as u64);
        let powers = std::iter::successors(Some(1), next).take(bits.div_ceil(LIMB_BITS as u32) as usize).collect();
        Self { prime, inverse: inverse.wrapping_neg(), powers }
    }

    pub fn scale(&self, factor: &Integer) -> Scale {
        let residue = (Integer::from(factor << 128).modulo(&self.prime.into())).to_u64_wrapping();
        Scale([residue, self.prime - residue])
    }

    /// x/2^64 modulo p, as a number below x/2^64 + p.
    fn reduce(&self, x: u128) -> u64 {
        let multiple = u128::from((x as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        (x.wrapping_add(multiple) >> 64) as u64
    }

    /// scale × n modulo p.
    pub fn residue(&self, n: &Integer, scale: &Scale) -> u64 {
        let limbs = n.as_limbs();
        let products = limbs.iter().zip(&self.powers[..limbs.len()]).map(|(&a, &b)| u128::from(a) * u128::from(b));
        let sum = self.reduce(products.fold(0, u128::wrapping_add));
        let residue = self.reduce(u128::from(sum) * u128::from(scale.0[usize::from(n.is_negative())]));
        residue.min(residue.wrapping_sub(self.prime))
    }
}
