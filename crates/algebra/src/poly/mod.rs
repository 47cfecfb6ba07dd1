//! Sparse Laurent polynomials in atoms, with integer coefficients.

mod dense;
mod divide;
mod factor;
mod layout;
mod multiply;

use rug::Integer;
use rug::ops::NegAssign;

use crate::Atom;

pub(crate) use multiply::Product;

/// The exponents of one term, and its coefficient.
pub(crate) type Term = (Vec<i32>, Integer);

/// Terms are in ascending lexicographic order. No coefficient is zero, and every atom is used.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Poly {
    atoms: Vec<Atom>,
    /// One row for each term, one column for each atom. No product makes one larger than [`crate::MAX_EXPONENT`].
    exponents: Vec<i32>,
    coefficients: Vec<Integer>,
}

impl Poly {
    pub fn one() -> Self {
        Self::monomial(Vec::new(), Vec::new())
    }

    pub fn monomial(atoms: Vec<Atom>, exponents: Vec<i32>) -> Self {
        Self::from_sorted(atoms, exponents, vec![Integer::from(1)])
    }

    /// From terms in any order, which may repeat a monomial.
    pub fn from_terms(atoms: Vec<Atom>, mut terms: Vec<Term>) -> Self {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, c)| !c.is_zero());
        let exponents = terms.iter().flat_map(|(row, _)| row).copied().collect();
        Self::from_sorted(atoms, exponents, terms.into_iter().map(|(_, c)| c).collect())
    }

    fn from_sorted(mut atoms: Vec<Atom>, mut exponents: Vec<i32>, coefficients: Vec<Integer>) -> Self {
        let width = atoms.len();
        let used: Vec<bool> = (0..width).map(|k| exponents.iter().skip(k).step_by(width).any(|&e| e != 0)).collect();
        if used.contains(&false) {
            let mut keep = used.iter().cycle();
            atoms.retain(|_| keep.next() == Some(&true));
            exponents.retain(|_| keep.next() == Some(&true));
        }
        Self { atoms, exponents, coefficients }
    }

    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn term(&self, k: usize) -> (&[i32], &Integer) {
        (&self.exponents[k * self.atoms.len()..][..self.atoms.len()], &self.coefficients[k])
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&[i32], &Integer)> + ExactSizeIterator {
        (0..self.len()).map(|k| self.term(k))
    }

    /// The least and the greatest exponent of each atom.
    pub fn degrees(&self) -> Vec<(i32, i32)> {
        let mut degrees = vec![(i32::MAX, i32::MIN); self.atoms.len()];
        for (row, _) in self.terms() {
            for ((low, high), &e) in degrees.iter_mut().zip(row) {
                (*low, *high) = (e.min(*low), e.max(*high));
            }
        }
        degrees
    }

    /// The largest size of an exponent.
    pub fn largest_exponent(&self) -> u32 {
        self.exponents.iter().map(|e| e.unsigned_abs()).max().unwrap_or(0)
    }

    /// Divides by the gcd of the coefficients, signed so that the last term is positive, and returns it.
    pub fn remove_content(&mut self) -> Integer {
        let mut content = Integer::new();
        for c in &self.coefficients {
            if !c.is_divisible(&content) {
                content.gcd_mut(c);
            }
            if content == 1 {
                break;
            }
        }
        if self.coefficients.last().is_some_and(Integer::is_negative) {
            content.neg_assign();
        }
        if content != 1 {
            self.coefficients.iter_mut().for_each(|c| c.div_exact_mut(&content));
        }
        content
    }

    /// The reciprocal of the greatest monomial that divides every term.
    pub fn monomial_content_inverse(&self) -> Self {
        Self::monomial(self.atoms.clone(), self.degrees().into_iter().map(|(low, _)| -low).collect())
    }

    /// The column of each of this polynomial's atoms in `atoms`, a sorted list that has them all.
    fn columns(&self, atoms: &[Atom]) -> Vec<usize> {
        let mut at = 0;
        let mut find = |atom: &Atom| {
            at += atoms[at..].iter().position(|other| other == atom).expect("the list has every atom");
            at
        };
        self.atoms.iter().map(&mut find).collect()
    }
}
