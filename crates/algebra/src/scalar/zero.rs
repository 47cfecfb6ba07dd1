//! Tests for a zero that the form of a scalar does not show, such as log(4) - 2 log(2).

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use rug::Rational;

use super::Scalar;
use crate::atom::Kind;
use crate::poly::Poly;
use crate::{Atom, Ball, Coefficient, Elementary, Precision};

/// A constant counts as zero if it is not told from zero at this many bits, beyond those that its parts span.
const ZERO_TEST_BITS: u32 = 2048;

/// Where the parts span more bits than this, the test has no answer.
const MAX_SPAN: f64 = 200_000.0;

/// The bits of the values at sample points, beyond those of a scalar's own numbers.
const SAMPLE_BITS: u32 = 400;

/// The size of the free symbols at each sample point. Both signs, and sizes past π, show up a wrong branch.
const SAMPLE_SCALES: [f64; 6] = [0.11, 0.47, 1.3, 4.1, -0.37, -2.9];

/// |log2 |x||, which is infinite where x is past the range of floating point.
fn binary_digits(x: &Ball) -> f64 {
    match x.is_finite() {
        true => x.upper_bound().get_exp().map_or(0.0, |exponent| f64::from(exponent).abs()),
        false => f64::INFINITY,
    }
}

/// The bits at which an atom differs from a simpler value: tanh(x) from 1 by exp(-2x), or cos(x) from 1 by x²/2.
fn span_of_atom(atom: &Atom) -> f64 {
    let of_argument = |x: &Scalar| x.span() + 4.0 * binary_digits(&Ball::lift(x, Precision(64)));
    match &*atom.0 {
        Kind::Pi | Kind::Symbol { .. } | Kind::Coordinate(_) | Kind::Arbitrary { .. } => 0.0,
        Kind::Root { base, .. } => of_argument(base),
        Kind::Power { base, exponent } => of_argument(base) + of_argument(exponent),
        Kind::Call(Elementary::Tanh, x) => of_argument(x) + 3.0 * x.estimate().abs(),
        Kind::Call(Elementary::Erf, x) => of_argument(x) + 2.0 * x.estimate().powi(2),
        Kind::Call(_, x) | Kind::Generator(_, x) => of_argument(x),
    }
}

impl Scalar {
    /// A generous count of the bits between the largest and the smallest thing that a constant is made of.
    fn span(&self) -> f64 {
        let of_power = |(atom, (low, high)): (&Atom, (i32, i32))| {
            let exponent = f64::from(high.max(0)) - f64::from(low.min(0));
            span_of_atom(atom) + 2.0 * exponent * (1.0 + binary_digits(&Ball::of_atom(atom, Precision(64))))
        };
        let of_poly = |poly: &Poly| poly.atoms().iter().zip(poly.degrees()).map(of_power).fold(0.0, f64::max);
        self.denominator().iter().map(|(factor, _)| of_poly(factor)).sum::<f64>() + of_poly(self.numerator())
    }

    /// The sign of a constant by its value. `Equal` stands for one that cannot be told from zero.
    /// `None` if it is too large or too small for the test.
    pub(super) fn sign_by_value(&self) -> Option<Ordering> {
        let usual = ZERO_TEST_BITS + 4 * self.size().0 as u32;
        if let Some(sign) = Ball::lift(self, Precision(64)).sign() {
            return Some(sign);
        }
        let Some(span) = Some(self.span()).filter(|span| *span <= MAX_SPAN) else {
            return Ball::lift(self, Precision(usual)).sign();
        };
        let ball = Ball::lift(self, Precision(usual + span as u32));
        ball.is_finite().then(|| ball.sign().unwrap_or(Ordering::Equal))
    }

    /// Whether this is zero, or a constant such as log(4) - 2 log(2) that no precision tells from zero.
    pub fn vanishes(&self) -> bool {
        self.is_zero() || self.term_count() > 1 && self.is_constant() && self.sign_by_value() == Some(Ordering::Equal)
    }

    /// The values of `scalars` at a few arbitrary values of their symbols, leaving out points where one is not real.
    pub fn sampled(scalars: &[&Self]) -> Vec<Vec<Ball>> {
        let mut symbols = BTreeSet::new();
        scalars.iter().for_each(|x| x.collect_symbols(&mut symbols));
        let precision = Precision(SAMPLE_BITS + 4 * scalars.iter().map(|x| x.size().0 as u32).max().unwrap_or(0));
        let at_point = |(point, scale): (usize, f64)| {
            let value = |(k, symbol): (usize, &Atom)| {
                // No simple relation holds among the fractional parts of these roots.
                let share = ((7 * k + 3 * point + 2) as f64 + 0.137).sqrt().exp().fract();
                let x = match symbol.range() {
                    Some((low, high)) => low.to_f64() + share * (high.to_f64() - low.to_f64()),
                    None => scale * (0.5 + share),
                };
                (symbol.clone(), Ball::of_rational(&Rational::from_f64(x).unwrap_or_default(), precision))
            };
            let values: BTreeMap<Atom, Ball> = symbols.iter().enumerate().map(value).collect();
            scalars.iter().map(|x| Some(x.enclose_at(&values, precision)).filter(Ball::is_finite)).collect()
        };
        SAMPLE_SCALES.into_iter().enumerate().filter_map(at_point).collect()
    }

    /// Whether this is zero for all values of its symbols, as sin(2A) - 2 sin(A) cos(A) is. Where the form does not
    /// show it, it is judged at [sample points](Self::sampled).
    pub fn vanishes_identically(&self) -> bool {
        if self.split(Atom::is_constant).iter().all(|(_, constant)| constant.vanishes()) {
            return true;
        }
        // Symbols are independent of one another.
        if self.atoms().iter().all(|atom| atom.is_constant() || atom.name().is_some()) {
            return false;
        }
        let samples = Self::sampled(&[self]);
        !samples.is_empty() && samples.iter().flatten().all(Ball::may_be_zero)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Number;
    use Elementary::*;

    fn of(function: Elementary, x: impl Into<Scalar>) -> Scalar {
        x.into().apply(function).unwrap()
    }

    #[test]
    fn neither_a_tiny_constant_nor_a_huge_one_is_zero() {
        let (one, hidden_zero) = (Scalar::one(), &of(Log, 4) - &(&of(Log, 2) * &2.into()));
        assert!(hidden_zero.vanishes());
        let tiny = of(Exp, -3000);
        for positive in [&one - &of(Tanh, 3000), &one - &of(Erf, 60), &hidden_zero + &tiny, &of(Exp, tiny) - &one] {
            assert_eq!(positive.constant_sign(), Some(Ordering::Greater), "{positive}");
        }
        for out_of_range in [&of(Exp, 1_000_000_000) - &one, &one - &of(Tanh, 1_000_000_000)] {
            assert!(!out_of_range.vanishes() && out_of_range.decimal(5).is_none(), "{out_of_range}");
        }
    }

    #[test]
    fn a_value_beside_a_tie_rounds_to_its_own_side() {
        let (eighth, tiny) = (Scalar::ratio(1, 8), of(Exp, -3000));
        let digits = |x: Scalar| x.decimal(2).unwrap().to_string();
        assert_eq!([digits(&eighth + &tiny), digits(&eighth - &tiny)], ["0.13", "0.12"]);
        assert_eq!(digits(&eighth * &of(Tanh, 3000)), "0.12");
        assert_eq!(digits(&(&of(Log, 4) - &(&of(Log, 2) * &2.into())) + &eighth), "0.13");
    }

    #[test]
    fn an_identity_must_hold_on_every_branch() {
        let a = Scalar::from(Atom::symbol("a", None));
        let product = &of(Sin, a.clone()) * &of(Cos, a.clone());
        assert!((&of(Sin, &a + &a) - &(&product + &product)).vanishes_identically());
        assert!(!(&of(Sin, &a + &a) - &product).vanishes_identically());
        assert!(!(&of(Sqrt, a.pow(2)) - &a).vanishes_identically());
        assert!(!(&of(Asin, of(Sin, a.clone())) - &a).vanishes_identically());
    }
}
