//! Interval arithmetic by the two ends. A ball cannot hold [1, 1e100] and still exclude zero.

use std::cmp::Ordering;

use homotopia_notation::elementary::{Enclosure, Rounded};
use rug::Float;
use rug::float::Round;
use rug::ops::{AssignRound, Pow};

use super::{Ball, Magnitude};
use crate::rule::evaluate;
use crate::{Coefficient, Elementary, Number, Precision, Scalar};

/// The real numbers between two ends. It serves for the range of a function on a long interval.
#[derive(Clone, Debug)]
pub struct Bounds {
    low: Float,
    high: Float,
}

impl Bounds {
    /// From `low` to `high`, each rounded outwards to `bits`.
    fn outwards<T>(bits: u32, low: T, high: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (low, high) = (Float::with_val_round(bits, low, Round::Down), Float::with_val_round(bits, high, Round::Up));
        Self { low: low.0, high: high.0 }
    }

    /// The numbers of `ball`.
    pub fn of_ball(ball: &Ball) -> Self {
        let (low, high) = ball.ends();
        Self { low, high }
    }

    /// From `fall` below `centre` to `rise` above it.
    pub fn around(centre: &Float, fall: Magnitude, rise: Magnitude) -> Self {
        let low = Float::with_val_round(centre.prec(), centre - &fall.to_float(), Round::Down).0;
        Self { low, high: Float::with_val_round(centre.prec(), centre + &rise.to_float(), Round::Up).0 }
    }

    /// A bound on the size of each of its numbers.
    pub fn magnitude(&self) -> Magnitude {
        let [low, high] = [&self.low, &self.high].map(Magnitude::of);
        if low > high { low } else { high }
    }

    /// The two ends, to double precision.
    pub fn ends(&self) -> (f64, f64) {
        (self.low.to_f64(), self.high.to_f64())
    }

    /// The least interval that holds both.
    pub fn hull(self, other: &Self) -> Self {
        match self.is_finite() && other.is_finite() {
            true => {
                let bits = self.precision().max(other.precision()).0;
                let low = if self.low < other.low { &self.low } else { &other.low };
                Self::outwards(bits, low, if self.high > other.high { &self.high } else { &other.high })
            }
            false => Self::of_ball(&Ball::indeterminate(self.precision().0)),
        }
    }

    /// A ball that holds them.
    pub fn to_ball(&self) -> Ball {
        let bits = self.precision().0;
        if !self.is_finite() {
            return Ball::indeterminate(bits);
        }
        let midpoint = Float::with_val(bits, &self.low + &self.high) >> 1_u32;
        let gap = |end: &Float| Float::with_val_round(53, end - &midpoint, Round::AwayZero).0.abs();
        Ball { radius: Magnitude::of(&gap(&self.low).max(&gap(&self.high))), midpoint }
    }

    fn is_finite(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// The values of a monotonic f, which is least at `low` and greatest at `high`.
    fn between(f: Rounded, mut low: Float, mut high: Float) -> Self {
        f(&mut low, Round::Down);
        f(&mut high, Round::Up);
        Self { low, high }
    }

    /// self^n for n > 0, which is monotonic on each side of zero.
    fn natural_power(&self, n: u32) -> Self {
        let bits = self.precision().0;
        let at = |end: &Float| Self::outwards(bits, end.pow(n), end.pow(n));
        let ends = at(&self.low).hull(&at(&self.high));
        if self.may_be_zero() { ends.hull(&Self::zero()) } else { ends }
    }
}

impl Coefficient for Bounds {
    fn lift(value: &Scalar, precision: Precision) -> Self {
        Self::of_ball(&Ball::lift(value, precision))
    }

    fn zero() -> Self {
        Self::of_ball(&Ball::zero())
    }

    fn is_zero(&self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    fn may_be_zero(&self) -> bool {
        !(self.low > 0 || self.high < 0)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::outwards(self.precision().max(other.precision()).0, &self.low + &other.low, &self.high + &other.high)
    }

    fn times(&self, other: &Self) -> Self {
        let bits = self.precision().max(other.precision()).0;
        let corner = |a: &Float, b: &Float| Self::outwards(bits, a * b, a * b);
        let side = |a: &Float| corner(a, &other.low).hull(&corner(a, &other.high));
        side(&self.low).hull(&side(&self.high))
    }

    fn scaled(&self, factor: &Scalar) -> Self {
        self.times(&Self::lift(factor, self.precision()))
    }

    fn dot(pairs: &[(&Self, &Self)]) -> Self {
        Self::sum(pairs.iter().map(|(a, b)| a.times(b)).collect())
    }
}

impl Number for Bounds {
    fn precision(&self) -> Precision {
        Precision(self.low.prec())
    }

    fn reciprocal(&self) -> Option<Self> {
        let inverse = || Self::outwards(self.precision().0, self.high.recip_ref(), self.low.recip_ref());
        (!self.may_be_zero()).then(inverse).filter(Self::is_finite)
    }

    fn power(&self, exponent: &Scalar) -> Option<Self> {
        match exponent.as_integer() {
            Some(0) => Some(Self::lift(&Scalar::one(), self.precision())),
            Some(n @ 1..) => Some(self.natural_power(n.unsigned_abs())).filter(Self::is_finite),
            Some(n) => self.natural_power(n.unsigned_abs()).reciprocal(),
            None => self.apply(Elementary::Log)?.scaled(exponent).apply(Elementary::Exp),
        }
    }

    fn apply(&self, function: Elementary) -> Option<Self> {
        let Self { low, high } = Some(self.clone()).filter(Self::is_finite)?;
        let value = match function.record().enclosure {
            Enclosure::Increasing(f) => Self::between(f, low, high),
            Enclosure::Decreasing(f) => Self::between(f, high, low),
            Enclosure::Identity(rule) => evaluate(&rule, self)?,
            Enclosure::Gamma => Self::of_ball(&self.to_ball().apply(function)?),
            Enclosure::Periodic(_) => {
                let Self { low, high } = Self::of_ball(&self.to_ball().apply(function)?);
                Self { low: low.clamp(&-1, &1), high: high.clamp(&-1, &1) }
            }
        };
        Some(value).filter(Self::is_finite)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from(low: i32, high: i32) -> Bounds {
        Bounds::lift(&low.into(), Precision(64)).hull(&Bounds::lift(&high.into(), Precision(64)))
    }

    #[test]
    fn the_range_of_each_operation_is_tight() {
        assert_eq!(Bounds::ends(&from(-2, 3).times(&from(-5, 1))), (-15.0, 10.0));
        assert_eq!(Bounds::ends(&from(-2, 3).power(&2.into()).unwrap()), (0.0, 9.0));
        assert_eq!(Bounds::ends(&from(-2, 3).power(&3.into()).unwrap()), (-8.0, 27.0));
        assert_eq!(Bounds::ends(&from(-4, -2).power(&(-2).into()).unwrap()), (0.0625, 0.25));
        assert_eq!(Bounds::ends(&from(0, 100).apply(Elementary::Sin).unwrap()), (-1.0, 1.0));
        let sigmoid = from(0, 500).apply(Elementary::Exp).unwrap().plus(&from(1, 1)).reciprocal().unwrap();
        assert!(sigmoid.low > 0 && sigmoid.high == 0.5);
    }

    #[test]
    fn an_interval_that_holds_a_singular_point_has_no_value() {
        assert!(from(-1, 2).reciprocal().is_none());
        assert!(from(-1, 2).apply(Elementary::Log).is_none());
        assert!(from(1, 2).apply(Elementary::Tan).is_none());
    }
}
