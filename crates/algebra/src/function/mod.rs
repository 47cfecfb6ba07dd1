//! The function space: finite sums of basis functions.

mod argument;
mod basis;
mod calculus;
mod dense;
mod inverse;
mod product;
mod space;

use homotopia_notation::Formula;
use rayon::prelude::*;

use crate::{Coefficient, Number, Precision, Scalar};
pub use argument::Argument;
pub use basis::{Basis, Wave};

/// Fewer terms than this are not worth a second thread.
const PARALLEL_TERMS: usize = 200;

/// Σ coefficient × basis function, sorted by basis function, with no coefficient known to be zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function<C = Scalar> {
    terms: Vec<(Basis, C)>,
}

/// An operation that has no result in the function space, with the term that is the cause.
#[derive(Clone, Debug)]
pub enum Outside {
    /// Its integral diverges at 0, or needs a logarithm or a special function.
    Integral(Basis),
    /// Its Caputo derivative does not exist, or needs a special function.
    Caputo(Basis),
    /// It has no finite real value at the point.
    Value(Basis),
    /// Its derivative in space needs a logarithm, or it has no value at a place.
    Space(Basis),
    /// It has no limit at infinity.
    Limit(Basis),
}

impl<C> Default for Function<C> {
    fn default() -> Self {
        Self { terms: Vec::new() }
    }
}

impl<C: Coefficient> FromIterator<(Basis, C)> for Function<C> {
    /// Adds up terms that come in any order.
    fn from_iter<I: IntoIterator<Item = (Basis, C)>>(terms: I) -> Self {
        let mut all: Vec<(Basis, C)> = terms.into_iter().collect();
        if all.is_sorted_by(|a, b| a.0 < b.0) {
            all.retain(|(_, c)| !c.is_zero());
            all.shrink_to_fit();
            return Self { terms: all };
        }
        all.sort_by(|a, b| a.0.cmp(&b.0));
        let mut groups = Vec::with_capacity(all.len());
        let mut rest = all.into_iter().peekable();
        while let Some((basis, c)) = rest.next() {
            let like: Vec<C> = std::iter::from_fn(|| rest.next_if(|(b, _)| *b == basis)).map(|(_, c)| c).collect();
            groups.push((basis, c, like));
        }
        let added = |(basis, mut c, mut like): (Basis, C, Vec<C>)| {
            if !like.is_empty() {
                like.push(c);
                c = C::sum(like);
            }
            (!c.is_zero()).then_some((basis, c))
        };
        let mut terms: Vec<_> = match groups.len() < PARALLEL_TERMS {
            true => groups.into_iter().filter_map(added).collect(),
            false => groups.into_par_iter().filter_map(added).collect(),
        };
        terms.shrink_to_fit();
        Self { terms }
    }
}

impl<C: Coefficient> Function<C> {
    /// c × basis.
    pub fn term(basis: Basis, c: C) -> Self {
        [(basis, c)].into_iter().collect()
    }

    /// A constant function.
    pub fn constant(c: C) -> Self {
        Self::term(Basis::default(), c)
    }

    /// The terms.
    pub fn terms(&self) -> &[(Basis, C)] {
        &self.terms
    }

    /// The terms.
    pub fn into_terms(self) -> Vec<(Basis, C)> {
        self.terms
    }

    /// Whether no term is left.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The coefficient of `basis`.
    pub fn coefficient(&self, basis: &Basis) -> C {
        self.terms.binary_search_by(|(b, _)| b.cmp(basis)).map_or_else(|_| C::zero(), |at| self.terms[at].1.clone())
    }

    /// The value of a constant function.
    pub fn as_constant(&self) -> Option<C> {
        self.terms.iter().all(|(basis, _)| basis.is_one()).then(|| self.coefficient(&Basis::default()))
    }

    /// Applies `f` to each coefficient.
    pub fn map<D: Coefficient>(&self, f: impl Fn(&C) -> D + Sync) -> Function<D> {
        let mut terms: Vec<_> =
            self.terms.par_iter().with_min_len(32).map(|(basis, c)| (basis.clone(), f(c))).collect();
        terms.retain(|(_, c)| !c.is_zero());
        Function { terms }
    }

    /// The sum of many.
    pub fn sum(functions: impl IntoIterator<Item = Self>) -> Self {
        functions.into_iter().flat_map(Self::into_terms).collect()
    }

    /// The sum.
    pub fn plus(&self, other: &Self) -> Self {
        Self::sum([self.clone(), other.clone()])
    }

    /// The difference.
    pub fn minus(&self, other: &Self) -> Self {
        Self::sum([self.clone(), other.scaled(&Scalar::from(-1))])
    }

    /// The product with an exact number.
    pub fn scaled(&self, factor: &Scalar) -> Self {
        if factor.is(1) { self.map(C::clone) } else { self.map(|c| c.scaled(factor)) }
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        Self::dot(&[(self, other)])
    }

    /// Σ coefficient × weight(basis). A term with no weight is returned as the error.
    fn weighted_sum(&self, weight: impl Fn(&Basis) -> Option<Scalar>) -> Result<C, Basis> {
        let mut parts = Vec::new();
        for (basis, c) in &self.terms {
            match weight(basis) {
                Some(w) if w.is_zero() => {}
                Some(w) => parts.push(c.scaled(&w)),
                None => return Err(basis.clone()),
            }
        }
        Ok(C::sum(parts))
    }

    /// The value at an exact point.
    pub fn at(&self, point: &Scalar) -> Result<C, Outside> {
        self.weighted_sum(|basis| basis.value(point, Precision::EXACT)).map_err(Outside::Value)
    }

    /// The limit at infinity.
    pub fn limit(&self) -> Result<C, Outside> {
        self.weighted_sum(Basis::limit).map_err(Outside::Limit)
    }
}

impl<N: Number> Function<N> {
    /// The value at `t`, computed in the arithmetic of the coefficients.
    pub fn value(&self, t: &N, precision: Precision) -> Result<N, Outside> {
        let values = Argument::new(t.clone(), precision).values(self.terms.iter().map(|(basis, _)| basis))?;
        Ok(N::dot(&self.terms.iter().map(|(_, c)| c).zip(&values).collect::<Vec<_>>()))
    }
}

impl Function {
    /// The function 1.
    pub fn one() -> Self {
        Self::constant(Scalar::one())
    }

    /// The function t.
    pub fn variable() -> Self {
        Self::term(Basis::monomial(Scalar::one()), Scalar::one())
    }

    /// exp(rate t) cos(frequency t), or the same with sin.
    pub fn wave(rate: Scalar, frequency: Scalar, sine: bool) -> Self {
        let term = |(wave, sign): (_, i32)| Self::term(Basis { wave, power: Scalar::default() }, sign.into());
        Wave::standard(rate, frequency, sine).map(term).unwrap_or_default()
    }

    /// The same function with other coefficients.
    pub fn lift<C: Coefficient>(&self, precision: Precision) -> Function<C> {
        self.map(|c| C::lift(c, precision))
    }

    /// Whether every coefficient [vanishes](Scalar::vanishes).
    pub fn vanishes(&self) -> bool {
        self.terms.iter().all(|(_, c)| c.vanishes())
    }

    /// Every scalar in it: coefficients, powers, rates and frequencies.
    pub fn scalars(&self) -> impl Iterator<Item = &Scalar> {
        self.terms.iter().flat_map(|(basis, c)| {
            [c, &basis.power].into_iter().chain(basis.wave.iter().flat_map(|wave| [&wave.rate, &wave.frequency]))
        })
    }

    /// The function as a formula in `variable`.
    pub fn formula(&self, variable: &str) -> Formula {
        let mut terms: Vec<&(Basis, Scalar)> = self.terms.iter().collect();
        Basis::sort_for_reading(&mut terms, |(basis, _)| basis);
        Formula::sum(
            terms.into_iter().map(|(basis, c)| Formula::product([c.display_formula(), basis.formula(variable)])),
        )
    }
}
