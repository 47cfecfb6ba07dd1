//! Exact coefficients: a polynomial over Q in atoms, over a product of known factors.

mod arithmetic;
mod convolve;
mod elementary;
mod factored;
mod gamma;
mod generators;
mod parts;
mod power;
mod show;
mod sign;
mod space;
mod zero;

use std::collections::BTreeSet;
use std::sync::Arc;

use rug::{Integer, Rational};

use crate::atom::Kind;
use crate::poly::Poly;
use crate::{Atom, Elementary};
pub use factored::Factored;

/// number × numerator / Π factor^k. A rational has no symbolic part, so a numeric model pays nothing for symbols.
///
/// Zero has one form. Other equal values may differ in form, so test equality by subtracting.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scalar {
    symbolic: Option<Arc<Fraction>>,
    number: Rational,
}

/// Sorted factors with their multiplicities. Each has two or more terms, no content and no monomial divisor.
type Denominator = Vec<(Arc<Poly>, u32)>;

/// The numerator has no content, and no factor of the denominator divides it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Fraction {
    denominator: Denominator,
    numerator: Poly,
}

macro_rules! from_number {
    ($($kind:ty),*) => {$(
        impl From<$kind> for Scalar {
            fn from(number: $kind) -> Self {
                Self { number: number.into(), symbolic: None }
            }
        }
    )*};
}
from_number!(i32, u32, usize, Integer, Rational);

impl From<Atom> for Scalar {
    fn from(atom: Atom) -> Self {
        Self::of_poly(Poly::monomial(vec![atom], vec![1]))
    }
}

impl Scalar {
    /// One.
    pub fn one() -> Self {
        Self::from(1)
    }

    /// The fraction p/q, with q not zero.
    pub fn ratio(p: i64, q: i64) -> Self {
        Rational::from((p, q)).into()
    }

    /// The constant π.
    pub fn pi() -> Self {
        Atom::new(Kind::Pi).into()
    }

    fn of_poly(numerator: Poly) -> Self {
        Self::normalized(Rational::from(1), numerator, Vec::new())
    }

    /// Brings a fraction to the form that the invariants describe.
    fn normalized(mut number: Rational, mut numerator: Poly, mut denominator: Denominator) -> Self {
        if number == 0 || numerator.is_zero() {
            return Self::default();
        }
        if let Some(reduced) = power::reduce_roots(&numerator).or_else(|| generators::reduce(&numerator)) {
            return &reduced * &Self::assembled(number, Poly::one(), denominator);
        }
        for (factor, multiplicity) in &mut denominator {
            while *multiplicity > 0
                && let Some(quotient) = numerator.divided_by(factor)
            {
                (numerator, *multiplicity) = (quotient, *multiplicity - 1);
            }
        }
        denominator.retain(|(_, multiplicity)| *multiplicity > 0);
        number *= numerator.remove_content();
        Self::assembled(number, numerator, denominator)
    }

    fn assembled(number: Rational, numerator: Poly, denominator: Denominator) -> Self {
        let rational = numerator.atoms().is_empty() && denominator.is_empty();
        Self { number, symbolic: (!rational).then(|| Arc::new(Fraction { denominator, numerator })) }
    }

    fn numerator(&self) -> &Poly {
        static ONE: std::sync::LazyLock<Poly> = std::sync::LazyLock::new(Poly::one);
        self.symbolic.as_ref().map_or(&ONE, |fraction| &fraction.numerator)
    }

    fn denominator(&self) -> &[(Arc<Poly>, u32)] {
        self.symbolic.as_ref().map_or(&[], |fraction| &fraction.denominator)
    }

    fn all_atoms(&self) -> impl Iterator<Item = &Atom> {
        self.numerator().atoms().iter().chain(self.denominator().iter().flat_map(|(factor, _)| factor.atoms()))
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.number.is_zero()
    }

    /// Whether this is the integer `n`.
    pub fn is(&self, n: i32) -> bool {
        self.symbolic.is_none() && self.number == n
    }

    /// The value, if it is rational.
    pub fn as_rational(&self) -> Option<&Rational> {
        self.symbolic.is_none().then_some(&self.number)
    }

    /// The value, if it is a small integer.
    pub fn as_integer(&self) -> Option<i32> {
        self.as_rational().filter(|n| n.is_integer()).and_then(|n| n.numer().to_i32())
    }

    /// The value, if it is one of 0, 1, 2, ...
    pub fn as_natural(&self) -> Option<u32> {
        self.as_integer().and_then(|n| u32::try_from(n).ok())
    }

    /// The symbol, if this is nothing else.
    pub fn as_symbol(&self) -> Option<&Atom> {
        let atom = self.numerator().atoms().first()?;
        (atom.name().is_some() && *self == atom.clone().into()).then_some(atom)
    }

    /// Whether no symbol is in it.
    pub fn is_constant(&self) -> bool {
        self.all_atoms().all(Atom::is_constant)
    }

    /// Adds the symbols in it to `symbols`.
    pub fn collect_symbols(&self, symbols: &mut BTreeSet<Atom>) {
        self.all_atoms().for_each(|atom| atom.collect_symbols(symbols));
    }

    /// The count of monomials in the numerator.
    pub fn term_count(&self) -> usize {
        self.numerator().len()
    }

    /// The bits of its largest number, and its largest exponent. Both grow in proportion under a power.
    pub fn size(&self) -> (u64, u64) {
        let integers = self.numerator().terms().map(|(_, c)| c).chain([self.number.numer(), self.number.denom()]);
        // exp(1600) is held as a power of exp(1), but it is no more work than any other constant.
        let exponent = |(atom, (low, high)): (&Atom, (i32, i32))| match &*atom.0 {
            Kind::Call(Elementary::Exp, x) if x.as_rational().is_some() => 1,
            _ => low.unsigned_abs().max(high.unsigned_abs()),
        };
        let degree = |poly: &Poly| poly.atoms().iter().zip(poly.degrees()).map(exponent).max().unwrap_or(0);
        let below = self.denominator().iter().map(|(factor, k)| degree(factor).max(*k));
        let largest = below.fold(degree(self.numerator()), u32::max);
        (integers.map(Integer::significant_bits).max().unwrap_or(0).into(), largest.into())
    }
}
