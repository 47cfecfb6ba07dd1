//! Polynomials in x_i = 1 + ħ_i. As coefficients of a series they let one solution serve every ħ.
//!
//! Near ħ = -1, where the residual is least, powers of x are small and do not cancel as powers of ħ would.

use std::collections::BTreeMap;

use homotopia_algebra::{Atom, Ball, Coefficient, Elementary, ExponentOverflow, Number, Precision, Scalar, Sparse};
use homotopia_method::Expansion;

use crate::numeric::Numeric;

/// The exponents are packed, this many bits each.
const EXPONENT_BITS: usize = 16;
pub(crate) const MAX_VARIABLES: usize = 128 / EXPONENT_BITS;

/// The top bit of each exponent stays clear, so that adding two keys never carries from one exponent into the next.
const MAX_DEGREE: u32 = (1 << (EXPONENT_BITS - 1)) - 1;
const TOP_BITS: u128 = 0x8000_8000_8000_8000_8000_8000_8000_8000;
const OVERFLOW: ExponentOverflow = ExponentOverflow { limit: MAX_DEGREE };

/// The key of x_k^exponent.
fn key(k: usize, exponent: i32) -> u128 {
    let exponent = u32::try_from(exponent).ok().filter(|&e| e <= MAX_DEGREE).unwrap_or_else(|| OVERFLOW.unwind());
    u128::from(exponent) << (EXPONENT_BITS * k)
}

/// The exact symbol that [`Polynomial::lift`] takes to x_k.
pub(crate) fn variable(k: usize) -> Scalar {
    Atom::symbol(&k.to_string(), None).into()
}

/// Terms by ascending packed exponents.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial<N>(Vec<(u128, N)>);

impl<N: Number> Polynomial<N> {
    pub fn constant(c: N) -> Self {
        Self::new([(0, c)])
    }

    fn new(terms: impl IntoIterator<Item = (u128, N)>) -> Self {
        Self(terms.into_iter().filter(|(_, c)| !c.is_zero()).collect())
    }

    fn as_constant(&self) -> Option<N> {
        self.0.iter().all(|(key, _)| *key == 0).then(|| self.0.first().map_or_else(N::zero, |(_, c)| c.clone()))
    }

    fn constants<'a>(factor: &Sparse<&'a Self>) -> Option<Sparse<&'a N>> {
        factor.iter().map(|(place, p)| if let [(0, c)] = p.0.as_slice() { Some((*place, c)) } else { None }).collect()
    }

    /// The value at `x`, by Horner's rule in each variable.
    pub fn at(&self, x: &[N]) -> N {
        Self::horner(&self.0, x)
    }

    fn horner(terms: &[(u128, N)], x: &[N]) -> N {
        let Some((last, rest)) = x.split_last() else { return terms.first().map_or_else(N::zero, |(_, c)| c.clone()) };
        let degree = |term: &(u128, N)| (term.0 >> (EXPONENT_BITS * rest.len())) as u16;
        let raised = |value: N, by: u16| (0..by).fold(value, |value, _| value.times(last));
        let (mut value, mut above) = (N::zero(), terms.last().map_or(0, degree));
        for group in terms.chunk_by(|a, b| degree(a) == degree(b)).rev() {
            value = raised(value, above - degree(&group[0])).plus(&Self::horner(group, rest));
            above = degree(&group[0]);
        }
        raised(value, above)
    }

    /// The exponent of each variable in each term, with its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (Vec<u32>, &N)> {
        self.0
            .iter()
            .map(|(key, c)| ((0..MAX_VARIABLES).map(|k| u32::from((key >> (EXPONENT_BITS * k)) as u16)).collect(), c))
    }

    /// Each monomial, as a key for [`Self::shifted`], with its coefficient.
    pub fn by_key(&self) -> impl Iterator<Item = (u128, &N)> {
        self.0.iter().map(|(key, c)| (*key, c))
    }

    /// This times the monomial of a key.
    pub fn shifted(&self, key: u128) -> Self {
        Self(self.0.iter().map(|(own, c)| (own + key, c.clone())).collect())
    }

    /// The coefficients of a polynomial in one variable, by ascending power.
    pub fn dense(&self) -> Vec<N> {
        let mut dense = vec![N::zero(); self.0.last().map_or(0, |(key, _)| *key as usize + 1)];
        self.0.iter().for_each(|(key, c)| dense[*key as usize] = c.clone());
        dense
    }
}

/// A point at which many polynomials are taken, with the powers of its first variable.
pub(crate) struct Powers<N> {
    x: Vec<N>,
    of_first: Vec<N>,
}

impl<N: Number> Powers<N> {
    pub fn new(x: Vec<N>, degree: usize) -> Self {
        let one = x.first().map(|first| N::lift(&Scalar::one(), first.precision()));
        Self { of_first: std::iter::successors(one, |power| Some(power.times(&x[0]))).take(degree + 1).collect(), x }
    }

    pub fn value_of(&self, polynomial: &Polynomial<N>) -> N {
        let pair = |(key, c)| Some((c, self.of_first.get(usize::try_from(key).ok()?)?));
        let pairs = polynomial.by_key().map(pair).collect::<Option<Vec<_>>>();
        pairs.map_or_else(|| polynomial.at(&self.x), |pairs| N::dot(&pairs))
    }
}

impl<N: Number> Coefficient for Polynomial<N> {
    fn lift(value: &Scalar, precision: Precision) -> Self {
        if value.is_constant() {
            return Self::constant(N::lift(value, precision));
        }
        let term = |(monomial, c): (Scalar, Scalar)| {
            let places = monomial
                .atoms()
                .iter()
                .map(|atom| atom.name().and_then(|name| name.parse::<usize>().ok()).unwrap_or(0));
            let exponents = monomial.monomials().flat_map(|(row, _)| row.iter().copied());
            (places.zip(exponents).map(|(k, e)| key(k, e)).sum(), N::lift(&c, precision))
        };
        Self::new(value.split(Atom::is_constant).into_iter().map(term).collect::<BTreeMap<_, _>>())
    }

    fn zero() -> Self {
        Self(Vec::new())
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn may_be_zero(&self) -> bool {
        self.0.iter().all(|(_, c)| c.may_be_zero())
    }

    fn plus(&self, other: &Self) -> Self {
        Self::sum(vec![self.clone(), other.clone()])
    }

    fn sum(polynomials: Vec<Self>) -> Self {
        let mut terms: Vec<(u128, N)> = polynomials.into_iter().flat_map(|p| p.0).collect();
        terms.sort_by_key(|(key, _)| *key);
        terms.dedup_by(|later, kept| {
            if later.0 == kept.0 {
                kept.1 = kept.1.plus(&later.1);
            }
            later.0 == kept.0
        });
        Self::new(terms)
    }

    fn scaled(&self, factor: &Scalar) -> Self {
        if factor.is_constant() {
            return Self::new(self.0.iter().map(|(key, c)| (*key, c.scaled(factor))));
        }
        self.times(&Self::lift(factor, self.precision()))
    }

    /// With one ħ the solver meets only constants.
    fn convolve(pairs: &[[Sparse<&Self>; 2]], length: usize) -> Option<Vec<Self>> {
        let constants = pairs.iter().map(|[a, b]| Some([Self::constants(a)?, Self::constants(b)?]));
        Some(N::convolve(&constants.collect::<Option<Vec<_>>>()?, length)?.into_iter().map(Self::constant).collect())
    }

    fn dot(pairs: &[(&Self, &Self)]) -> Self {
        // A square takes each mixed product once, with one factor doubled.
        let doubled = |&(p, q): &(&Self, &Self)| {
            std::ptr::eq(p, q).then(|| p.0.iter().map(|(_, c)| c.plus(c)).collect::<Vec<N>>())
        };
        let doubled: Vec<_> = pairs.iter().map(doubled).collect();
        let mut products: Vec<(u128, (&N, &N))> = Vec::new();
        for ((p, q), doubled) in pairs.iter().zip(&doubled) {
            for (n, (j, a)) in p.0.iter().enumerate() {
                products.extend(doubled.as_ref().map(|_| (2 * j, (a, a))));
                let (a, others) = doubled.as_ref().map_or((a, &q.0[..]), |doubled| (&doubled[n], &q.0[..n]));
                products.extend(others.iter().map(|(k, b)| (j + k, (a, b))));
            }
        }
        products.sort_by_key(|(key, _)| *key);
        let like_terms = products.chunk_by(|a, b| a.0 == b.0);
        let sum = Self::new(
            like_terms.map(|like| (like[0].0, N::dot(&like.iter().map(|(_, pair)| *pair).collect::<Vec<_>>()))),
        );
        if sum.0.iter().any(|(key, _)| key & TOP_BITS != 0) {
            OVERFLOW.unwind();
        }
        sum
    }
}

/// Beyond natural powers, only constants have functions. So a value shows that a term is a polynomial in ħ.
impl<N: Number> Number for Polynomial<N> {
    fn precision(&self) -> Precision {
        self.0.first().map_or(Precision::EXACT, |(_, c)| c.precision())
    }

    fn reciprocal(&self) -> Option<Self> {
        self.as_constant()?.reciprocal().map(Self::constant)
    }

    fn apply(&self, function: Elementary) -> Option<Self> {
        self.as_constant()?.apply(function).map(Self::constant)
    }

    fn power(&self, exponent: &Scalar) -> Option<Self> {
        if let Some(c) = self.as_constant() {
            return c.power(exponent).map(Self::constant);
        }
        let n = exponent.as_natural().filter(|&n| {
            n > 0 && u128::from(n).saturating_mul(self.0[self.0.len() - 1].0) < 1 << (EXPONENT_BITS - 4)
        })?;
        Some((1..n).fold(self.clone(), |power, _| power.times(self)))
    }
}

impl<N: Numeric> Numeric for Polynomial<N> {
    type Plain = N;

    fn embedded(series: Expansion<N>, precision: Precision) -> Expansion<Self> {
        series.map(precision, |c| Self::constant(c.clone()))
    }

    fn rounded(&self, precision: Precision) -> Self {
        Self(self.0.iter().map(|(key, c)| (*key, c.rounded(precision))).collect())
    }

    fn of_ball(ball: Ball) -> Option<Self> {
        N::of_ball(ball).map(Self::constant)
    }

    fn as_ball(&self) -> Option<&Ball> {
        if let [(0, c)] = self.0.as_slice() { c.as_ball() } else { None }
    }
}

#[cfg(test)]
mod tests {
    use homotopia_algebra::catch_overflow;

    use super::*;

    /// (1 + 2x - 3x³)² = 1 + 4x + 4x² - 6x³ - 12x⁴ + 9x⁶.
    #[test]
    fn a_square_is_the_plain_product() {
        let p = Polynomial::new([(0, 1), (1, 2), (3, -3)].map(|(k, c)| (k, Scalar::from(c))));
        for square in [p.times(&p), p.times(&p.clone())] {
            assert_eq!(square.dense(), [1, 4, 4, -6, -12, 0, 9].map(Scalar::from));
        }
    }

    /// Unchecked, x_0^65536 would be taken for x_1, and x_7^65536 for 1.
    #[test]
    fn an_exponent_never_carries_into_the_next() {
        let lift = |x: Scalar| Polynomial::<Scalar>::lift(&x, Precision::EXACT);
        for k in [0, MAX_VARIABLES - 1] {
            let squared = |times: u32| (0..times).fold(lift(variable(k)), |p, _| p.times(&p));
            assert_eq!(squared(14).terms().next().unwrap().0[k], 1 << 14);
            assert_eq!(catch_overflow(|| squared(16)).err(), Some(OVERFLOW));
            assert_eq!(catch_overflow(|| lift(variable(k).pow(1 << 16))).err(), Some(OVERFLOW));
        }
    }

    /// (2 + 3z)² = 4 + 12z + 9z².
    #[test]
    fn constants_take_the_dense_path_and_nothing_else_does() {
        let lift = |x: Scalar| Polynomial::<Scalar>::lift(&x, Precision::EXACT);
        let (two, three, x) = (lift(2.into()), lift(3.into()), lift(variable(0)));
        let f = vec![(0, &two), (1, &three)];
        let square = Polynomial::convolve(&[[f.clone(), f.clone()]], 3).unwrap();
        assert_eq!(square.iter().map(Polynomial::dense).collect::<Vec<_>>(), [4, 12, 9].map(|c| [Scalar::from(c)]));
        assert!(Polynomial::convolve(&[[f, vec![(0, &x)]]], 2).is_none());
    }
}
