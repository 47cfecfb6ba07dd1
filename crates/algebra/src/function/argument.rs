//! The values of functions at one point, which share the powers of that point.

use std::cell::RefCell;

use rug::Integer;

use super::{Basis, Function, Outside};
use crate::{Number, Precision, Scalar};

/// A value of the variable.
pub struct Argument<N> {
    t: N,
    precision: Precision,
    /// t^(1/q) for each q so far. A root costs a logarithm and an exponential, and a power of it only some products.
    roots: RefCell<Vec<(Integer, Option<N>)>>,
    /// The basis functions of the last function, with their values. The unknowns of a system mostly have the same.
    last: RefCell<Vec<(Basis, N)>>,
}

impl<N: Number> Argument<N> {
    /// The point `t`.
    pub fn new(t: N, precision: Precision) -> Self {
        Self { t, precision, roots: RefCell::default(), last: RefCell::default() }
    }

    /// t^exponent.
    pub fn power(&self, exponent: &Scalar) -> Option<N> {
        let is_small_fraction = |ratio: &&rug::Rational| !ratio.is_integer() && ratio.numer().significant_bits() < 20;
        let Some(ratio) = exponent.as_rational().filter(is_small_fraction).filter(|_| self.is_rounded()) else {
            return self.t.power(exponent);
        };
        let mut roots = self.roots.borrow_mut();
        let known = roots.iter().position(|(degree, _)| degree == ratio.denom()).unwrap_or_else(|| {
            let inverse = rug::Rational::from((1, ratio.denom().clone()));
            roots.push((ratio.denom().clone(), self.t.power(&inverse.into())));
            roots.len() - 1
        });
        roots[known].1.as_ref()?.power(&ratio.numer().clone().into())
    }

    fn is_rounded(&self) -> bool {
        self.t.precision() != Precision::EXACT
    }

    fn basis_value(&self, basis: &Basis) -> Option<N> {
        if self.t.is_zero() {
            return basis.value(&self.t, self.precision);
        }
        let power = self.power(&basis.power)?;
        match &basis.wave {
            Some(wave) => Some(power.times(&wave.value(&self.t)?)),
            None => Some(power),
        }
    }

    /// The value of each of `bases`, which are sorted.
    pub fn values<'a>(&self, bases: impl IntoIterator<Item = &'a Basis>) -> Result<Vec<N>, Outside> {
        let (mut values, mut before): (Vec<N>, Option<&Basis>) = (Vec::new(), None);
        // Powers mostly rise in equal steps, so one multiplication gives the next value.
        let mut step: Option<(Scalar, N)> = None;
        for basis in bases {
            let undefined = || Outside::Value(basis.clone());
            let Some(lower) = before.replace(basis).filter(|lower| lower.wave == basis.wave && !self.t.is_zero())
            else {
                values.push(self.basis_value(basis).ok_or_else(undefined)?);
                continue;
            };
            let rise = &basis.power - &lower.power;
            let factor = match step.take().filter(|(known, _)| *known == rise) {
                Some((_, factor)) => factor,
                None => self.power(&rise).ok_or_else(undefined)?,
            };
            values.push(values[values.len() - 1].times(&factor));
            step = Some((rise, factor));
        }
        Ok(values)
    }

    /// The value of `function`, computed in the arithmetic of its coefficients.
    pub fn of(&self, function: &Function<N>) -> Result<N, Outside> {
        let (bases, mut last) = (|| function.terms.iter().map(|(basis, _)| basis), self.last.borrow_mut());
        let first = last.iter().position(|(own, _)| Some(own) == bases().next()).unwrap_or(0);
        let is_known = last[first..].iter().map(|(own, _)| own).take(function.terms.len()).eq(bases());
        if !is_known {
            *last = bases().cloned().zip(self.values(bases())?).collect();
        }
        let values = last[if is_known { first } else { 0 }..].iter().map(|(_, value)| value);
        Ok(N::dot(&function.terms.iter().map(|(_, c)| c).zip(values).collect::<Vec<_>>()))
    }
}
