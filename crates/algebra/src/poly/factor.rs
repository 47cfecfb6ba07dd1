//! The factors of a polynomial that trial division finds. They serve for display, so some may be missed.

use std::collections::BTreeMap;

use rug::Integer;

use super::{Poly, Term};

/// No linear factor a x + b with a larger a or b is tried.
const LARGEST_IN_LINEAR_FACTOR: i32 = 12;
/// At most so many polynomials are searched for one factorisation.
const SEARCHES: usize = 300;

/// Factors with their multiplicities. Each is primitive: it has no content and no monomial divisor.
type Factors = Vec<(Poly, u32)>;

impl Poly {
    /// The polynomial without its content and its monomial divisor.
    fn primitive(&self) -> Self {
        let mut primitive = self.times(&self.monomial_content_inverse());
        primitive.remove_content();
        primitive
    }

    /// The shortest coefficient of a power of one atom. Every factor that lacks the atom divides it.
    fn shortest_coefficient(&self, column: usize) -> Self {
        let mut by_power: BTreeMap<i32, Vec<Term>> = BTreeMap::new();
        for (row, c) in self.terms() {
            let mut others = row.to_vec();
            by_power.entry(std::mem::take(&mut others[column])).or_default().push((others, c.clone()));
        }
        Self::from_terms(self.atoms.clone(), by_power.into_values().min_by_key(Vec::len).unwrap_or_default())
    }

    /// The small a x + b whose zero a polynomial in one atom can have.
    fn linear_candidates(&self) -> Vec<Self> {
        let divisors =
            |k: usize| (1..=LARGEST_IN_LINEAR_FACTOR).filter(move |&n| self.term(k).1.is_divisible_u(n as u32));
        let pairs = divisors(self.len() - 1).flat_map(|a| divisors(0).flat_map(move |b| [(a, b), (a, -b)]));
        let linear =
            |(a, b): (i32, i32)| Self::from_terms(self.atoms.clone(), vec![(vec![1], a.into()), (vec![0], b.into())]);
        pairs.filter(|&(a, b)| Integer::from(a).gcd_u(b.unsigned_abs()) == 1).map(linear).collect()
    }

    /// What may divide this: for several atoms, the factors of its coefficients.
    fn candidates(&self, searches: &mut usize) -> Vec<Self> {
        if self.atoms.len() == 1 {
            return self.linear_candidates();
        }
        let one_more =
            |atom: &crate::Atom| Self::from_terms(vec![atom.clone()], vec![(vec![0], 1.into()), (vec![1], 1.into())]);
        let mut candidates: Vec<Self> = self.atoms.iter().map(one_more).collect();
        for column in 0..self.atoms.len() {
            let coefficient = self.shortest_coefficient(column);
            if coefficient.len() > 1 && *searches > 0 {
                *searches -= 1;
                candidates.extend(coefficient.primitive().search(searches).into_iter().map(|(factor, _)| factor));
            }
        }
        candidates.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        candidates.dedup();
        candidates
    }

    fn search(mut self, searches: &mut usize) -> Factors {
        let mut factors = Factors::new();
        for candidate in if self.len() > 2 || self.atoms.len() > 1 { self.candidates(searches) } else { Vec::new() } {
            let mut multiplicity = 0;
            while let Some(quotient) = self.divided_by(&candidate) {
                (self, multiplicity) = (quotient, multiplicity + 1);
            }
            factors.extend((multiplicity > 0).then_some((candidate, multiplicity)));
        }
        if self.len() > 1 {
            factors.push(self.square_root().map_or((self, 1), |root| (root, 2)));
        }
        factors
    }

    /// Factors whose product is this polynomial, which is primitive.
    pub fn factors(self) -> Factors {
        if self.len() > 1 { self.search(&mut { SEARCHES }) } else { Factors::new() }
    }
}
