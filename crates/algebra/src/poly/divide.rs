//! Exact division and exact square roots. Every denominator is a known factor, so no gcd is needed.

use std::collections::BTreeMap;

use rug::Integer;

use super::{Poly, Term};

type Remainder = BTreeMap<Vec<i32>, Integer>;

/// A prime below 2^32, for the quick test of divisibility.
const PRIME: u64 = 4_294_967_291;

fn power_mod(base: u64, exponent: i64) -> u64 {
    let exponent = exponent.rem_euclid(PRIME as i64 - 1);
    (0..64 - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = result * result % PRIME;
        if exponent >> bit & 1 == 1 { square * base % PRIME } else { square }
    })
}

/// remainder -= (exponents, coefficient) × terms.
fn subtract(remainder: &mut Remainder, (exponents, coefficient): &Term, terms: &[Term]) {
    for (row, c) in terms {
        let key: Vec<i32> = row.iter().zip(exponents).map(|(a, b)| a + b).collect();
        let entry = remainder.entry(key.clone()).or_default();
        *entry -= c * coefficient;
        if entry.is_zero() {
            remainder.remove(&key);
        }
    }
}

/// The quotient of two terms, if it is an integer term with exponents in `bounds`.
fn divide_term((row, c): &Term, (lead_row, lead): &Term, bounds: &[(i32, i32)]) -> Option<Term> {
    let exponents: Vec<i32> = row.iter().zip(lead_row).map(|(a, b)| a - b).collect();
    let inside = exponents.iter().zip(bounds).all(|(e, (low, high))| (low..=high).contains(&e));
    (inside && c.is_divisible(lead)).then(|| (exponents, c.clone().div_exact(lead)))
}

impl Poly {
    fn remainder(&self) -> Remainder {
        self.terms().map(|(row, c)| (row.to_vec(), c.clone())).collect()
    }

    fn value_mod(&self, point: &[u64]) -> u64 {
        let powers: Vec<(i32, Vec<u64>)> = (self.degrees().into_iter().zip(point))
            .map(|((low, high), &x)| (low, (low..=high).map(|e| power_mod(x, e.into())).collect()))
            .collect();
        let value = |(row, c): (&[i32], &Integer)| {
            let factors = row.iter().zip(&powers).map(|(e, (low, table))| table[(e - low) as usize]);
            factors.fold(u64::from(c.mod_u(PRIME as u32)), |product, x| product * x % PRIME)
        };
        self.terms().fold(0, |sum, term| (sum + value(term)) % PRIME)
    }

    /// Whether a zero of `factor` modulo a prime proves that it does not divide. Most trial divisions end here.
    fn misses_a_zero_of(&self, factor: &Self, columns: &[usize]) -> bool {
        let Some(linear) = factor.degrees().iter().position(|&degrees| degrees == (0, 1)) else { return false };
        let mut point: Vec<u64> = (0..self.atoms.len()).map(|k| power_mod(48_271, 101 + (k * k * k) as i64)).collect();
        let mut factor_at = |x: u64| {
            point[columns[linear]] = x;
            factor.value_mod(&columns.iter().map(|&column| point[column]).collect::<Vec<_>>())
        };
        let offset = factor_at(0);
        let slope = (factor_at(1) + PRIME - offset) % PRIME;
        point[columns[linear]] = (PRIME - offset) * power_mod(slope, -1) % PRIME;
        offset != 0 && slope != 0 && self.value_mod(&point) != 0
    }

    /// self / factor, if that is a polynomial. `factor` has no content and no monomial divisor.
    pub fn divided_by(&self, factor: &Self) -> Option<Self> {
        if self.len() < 2 || !factor.atoms.iter().all(|atom| self.atoms.contains(atom)) {
            return None;
        }
        let columns = factor.columns(&self.atoms);
        if self.misses_a_zero_of(factor, &columns) {
            return None;
        }
        let mut bounds = self.degrees();
        columns.iter().zip(factor.degrees()).for_each(|(&column, (_, high))| bounds[column].1 -= high);
        let widen = |(row, c): (&[i32], &Integer)| {
            let mut wide = vec![0; self.atoms.len()];
            columns.iter().zip(row).for_each(|(&column, &e)| wide[column] = e);
            (wide, c.clone())
        };
        let mut divisor: Vec<Term> = factor.terms().map(widen).collect();
        let lead = divisor.pop()?;
        let (mut remainder, mut quotient) = (self.remainder(), Vec::new());
        while let Some(top) = remainder.pop_last() {
            let term = divide_term(&top, &lead, &bounds)?;
            subtract(&mut remainder, &term, &divisor);
            quotient.push(term);
        }
        Some(Self::from_terms(self.atoms.clone(), quotient))
    }

    /// A polynomial whose square this is.
    pub fn square_root(&self) -> Option<Self> {
        let bounds: Vec<(i32, i32)> = self.degrees().into_iter().map(|(low, high)| (low / 2, high / 2)).collect();
        let mut remainder = self.remainder();
        let (row, c) =
            remainder.pop_last().filter(|(row, c)| c.is_perfect_square() && row.iter().all(|e| e % 2 == 0))?;
        // Holds twice the root so far, since (r + x)² = r² + (2r + x) x.
        let mut doubled: Vec<Term> = vec![(row.iter().map(|e| e / 2).collect(), c.sqrt() * 2)];
        while let Some(top) = remainder.pop_last() {
            let term = divide_term(&top, &doubled[0], &bounds)?;
            subtract(&mut remainder, &term, &doubled[1..]);
            subtract(&mut remainder, &term, std::slice::from_ref(&term));
            doubled.push((term.0, term.1 * 2));
        }
        Some(Self::from_terms(self.atoms.clone(), doubled.into_iter().map(|(row, c)| (row, c / 2)).collect()))
    }
}
