//! Particular solutions of Π (D - r) y = f.
//!
//! The terms of f with one rate σ and frequency ω are Re[p(t) exp(λt)], with λ = σ + iω and p a complex polynomial.
//! On these D - r acts as D + λ - r on p, which back-substitution inverts. Resonance, λ = r, raises the degree.

use rayon::prelude::*;

use super::{Basis, Function, Outside, Wave};
use crate::{Coefficient, Complex, Scalar};

/// The real and imaginary part of each coefficient, by ascending power.
type ComplexPolynomial<C> = Vec<(C, C)>;

/// The polynomial y with y' + shift y = p, and no constant term if the shift is zero.
fn solve_first_order<C: Coefficient>(mut p: ComplexPolynomial<C>, shift: &Complex) -> ComplexPolynomial<C> {
    let scaled = |(re, im): &(C, C), x: &Scalar| (re.scaled(x), if im.is_zero() { C::zero() } else { im.scaled(x) });
    let Some(inverse) = shift.recip() else {
        let integrated = p.iter().zip(1..).map(|(c, k)| scaled(c, &Scalar::ratio(1, k)));
        return std::iter::once((C::zero(), C::zero())).chain(integrated).collect();
    };
    let mut carry = (C::zero(), C::zero());
    for (k, c) in p.iter_mut().enumerate().rev() {
        let rest = (c.0.plus(&carry.0), c.1.plus(&carry.1));
        *c = scaled(&rest, &inverse.re);
        if !inverse.im.is_zero() {
            *c = (c.0.minus(&rest.1.scaled(&inverse.im)), c.1.plus(&rest.0.scaled(&inverse.im)));
        }
        carry = scaled(c, &-&Scalar::from(k));
    }
    p
}

fn exponent(basis: &Basis) -> Complex {
    basis.wave.as_ref().map(|wave| Complex { re: wave.rate.clone(), im: wave.frequency.clone() }).unwrap_or_default()
}

impl<C: Coefficient> Function<C> {
    /// The y with Π (D - r) y = self that has no term in the kernel. Complex `roots` come in conjugate pairs.
    pub fn particular_solution(&self, roots: &[Complex]) -> Result<Self, Outside> {
        let groups: Vec<&[(Basis, C)]> =
            self.terms.chunk_by(|a, b| a.0.wave == b.0.wave || exponent(&a.0) == exponent(&b.0)).collect();
        let solutions: Vec<_> = groups.into_par_iter().map(|group| Self::solve_group(group, roots)).collect();
        Ok(Self::sum(solutions.into_iter().collect::<Result<Vec<_>, _>>()?))
    }

    fn solve_group(group: &[(Basis, C)], roots: &[Complex]) -> Result<Self, Outside> {
        let lambda = exponent(&group[0].0);
        let shifts: Vec<Complex> = roots.iter().map(|root| lambda.minus(root)).collect();
        let resonances = shifts.iter().filter(|shift| shift.vanishes()).count();
        if group[0].0.wave.is_none() && resonances == roots.len() {
            // D^n alone takes any power: t^a comes from t^(a + n)/((a + 1) ... (a + n)).
            let factor = |a: &Scalar| (1..=roots.len()).try_fold(Scalar::one(), |f, k| f.over(&(a + &k.into())));
            return Self { terms: group.to_vec() }.map_powers(&roots.len().into(), factor).map_err(Outside::Integral);
        }
        let mut p: ComplexPolynomial<C> = Vec::new();
        for (basis, c) in group {
            let k = basis.power.as_natural().ok_or_else(|| Outside::Integral(basis.clone()))? as usize;
            p.resize(p.len().max(k + 1), (C::zero(), C::zero()));
            match basis.wave.as_ref().is_some_and(|wave| wave.sine) {
                true => p[k].1 = c.scaled(&Scalar::from(-1)),
                false => p[k].0 = c.clone(),
            }
        }
        let p = shifts.iter().fold(p, solve_first_order);
        let waves = [false, true].map(|sine| Wave::standard(lambda.re.clone(), lambda.im.clone(), sine));
        let mut terms = Vec::new();
        for (k, (re, im)) in p.into_iter().enumerate().skip(resonances) {
            let basis = |wave: &Option<(_, i32)>| {
                wave.as_ref().map(|(wave, _)| Basis { wave: Clone::clone(wave), power: k.into() })
            };
            terms.extend(basis(&waves[0]).map(|cosine| (cosine, re)));
            terms.extend(basis(&waves[1]).map(|sine| (sine, im.scaled(&Scalar::from(-1)))));
        }
        Ok(terms.into_iter().collect())
    }
}
