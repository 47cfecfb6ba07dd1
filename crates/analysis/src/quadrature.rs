//! Double-exponential quadrature (Takahasi and Mori, 1974), at any precision.
//!
//! It keeps its accuracy at an end where the integrand has a fractional power or an integrable singularity.

use std::collections::BTreeMap;

use homotopia_algebra::{Ball, Coefficient, Precision, Scalar};
use homotopia_kernel::unit;
use homotopia_method::Point;
use homotopia_question::Interval;
use rayon::prelude::*;
use rug::Float;
use rug::float::Constant;

use crate::memo::Memo;
use crate::numeric::{Numeric, size};

/// Nodes are integers in units of 2^-FINEST, which is the smallest step.
const FINEST: u32 = 11;
const HALF: i32 = 1 << (FINEST - 1);
const MAX_REACH: i32 = 18 * HALF;

/// The nodes from `first` to `last` in steps of `step`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    first: i32,
    last: i32,
    step: i32,
}

impl Rule {
    /// Five nodes, which give only the order of magnitude.
    pub const SKETCH: Self = Self { first: -4 * HALF, last: 4 * HALF, step: 2 * HALF };

    fn nodes(self) -> impl Iterator<Item = i32> {
        (self.first..=self.last).step_by(self.step as usize)
    }

    fn width(self) -> Scalar {
        Scalar::ratio(self.step.into(), 1 << FINEST)
    }

    /// A rule that is as good as both.
    pub fn join(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), last: self.last.max(other.last), step: self.step.min(other.step) }
    }
}

/// The result of a rule, and its difference from the rule with half the nodes, which is far above its own error.
pub(crate) struct Integral<N> {
    pub value: N,
    pub change: N,
    pub rule: Rule,
}

impl Integral<Ball> {
    pub fn enclosure(&self) -> Ball {
        self.value.clone().widened(self.change.midpoint())
    }
}

/// Whether each measure of `part` is below 10^-digits of that of `whole`, or is lost in rounding.
pub(crate) fn is_negligible(part: &[Ball], whole: &[Ball], digits: usize) -> bool {
    part.iter().zip(whole).all(|(part, whole)| part.may_be_zero() || size(part) <= size(whole) * unit(digits))
}

pub(crate) struct Quadrature {
    start: Ball,
    /// `None` for a half-line.
    length: Option<Ball>,
    precision: Precision,
    /// t and dt/du at each node so far.
    places: Memo<i32, (Ball, Ball)>,
}

impl Quadrature {
    pub fn between(start: Ball, end: Option<Ball>, precision: Precision) -> Self {
        Self { length: end.map(|end| end.minus(&start)), start, precision, places: Memo::default() }
    }

    pub fn over(interval: &Interval, precision: Precision) -> Self {
        let end = if let Point::Finite(end) = &interval.end { Some(Ball::lift(end, precision)) } else { None };
        Self::between(Ball::lift(&interval.start, precision), end, precision)
    }

    /// t and dt/du, where t is start + length/(1 + exp(-π sinh u)), or start + exp(u - exp(-u)) on a half-line.
    fn place(&self, node: i32) -> (Ball, Ball) {
        let u = Float::with_val(self.precision.0, node) >> FINEST;
        let (offset, slope) = match &self.length {
            Some(length) => {
                let (pi, (sinh, cosh)) = (Float::with_val(u.prec(), Constant::Pi), u.clone().sinh_cosh(u));
                let decay = (-sinh * &pi).exp();
                let share = (decay.clone() + 1_i32).recip();
                let slope = share.clone().square() * decay * pi * cosh;
                (length.times(&Ball::of_float(share)), length.times(&Ball::of_float(slope)))
            }
            None => {
                let decay = (-u.clone()).exp();
                let offset = (u - &decay).exp();
                (Ball::of_float(offset.clone()), Ball::of_float(offset * (decay + 1_i32)))
            }
        };
        (self.start.plus(&offset), slope)
    }

    /// f(t) dt/du.
    fn weighted<N: Numeric>(&self, node: i32, f: &dyn Fn(&Ball) -> Option<N>) -> Option<N> {
        let (t, slope) = &*self.places.get(node, || self.place(node));
        Some(f(t)?.times(&N::of_ball(slope.clone())?))
    }

    /// The integral of `f` by a given rule.
    pub fn apply<N: Numeric>(&self, rule: Rule, f: &(dyn Fn(&Ball) -> Option<N> + Sync)) -> Option<N> {
        let values: Option<Vec<N>> =
            rule.nodes().collect::<Vec<_>>().into_par_iter().map(|node| self.weighted(node, f)).collect();
        Some(N::sum(values?).scaled(&rule.width()))
    }

    /// The integral of `f`, refined until each number that `measure` takes from it has `digits` digits.
    /// `None` if `f` is undefined at a node, or the integral does not settle.
    pub fn integrate<N: Numeric>(
        &self,
        digits: usize,
        f: &(dyn Fn(&Ball) -> Option<N> + Sync),
        measure: &dyn Fn(&N) -> Vec<Ball>,
    ) -> Option<Integral<N>> {
        let mut rule = Rule { first: -5 * HALF, last: 5 * HALF, step: HALF / 2 };
        // A rough integral is one of many in a scan, and gives up early on a pole.
        let finest = if digits <= 3 { HALF / 32 } else { 1 };
        let mut values: BTreeMap<i32, N> = BTreeMap::new();
        loop {
            let missing: Vec<i32> = rule.nodes().filter(|node| !values.contains_key(node)).collect();
            values.extend(
                missing
                    .into_par_iter()
                    .map(|node| Some((node, self.weighted(node, f)?)))
                    .collect::<Option<Vec<_>>>()?,
            );
            let [even, odd] = [0, 1]
                .map(|skip| N::sum(rule.nodes().skip(skip).step_by(2).map(|node| values[&node].clone()).collect()));
            let (value, change) = (even.plus(&odd).scaled(&rule.width()), even.minus(&odd).scaled(&rule.width()));
            let whole = measure(&value);
            let fades = |node: i32| is_negligible(&measure(&values[&node]), &whole, digits + 2);
            match (fades(rule.first), fades(rule.last)) {
                (true, true) if is_negligible(&measure(&change), &whole, digits) => {
                    return Some(Integral { value, change, rule });
                }
                (true, true) => rule.step /= 2,
                (left, right) => {
                    (rule.first, rule.last) =
                        (rule.first - HALF * i32::from(!left), rule.last + HALF * i32::from(!right))
                }
            }
            if rule.step < finest || rule.last.max(-rule.first) > MAX_REACH {
                return None;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::memo::AtNodes;

    /// The integral of k t over [0, 1] is k/2.
    #[test]
    fn further_integrands_take_no_further_work_at_the_nodes() {
        let precision = Precision(128);
        let quadrature = Quadrature::between(Ball::zero(), Some(Ball::lift(&1.into(), precision)), precision);
        let (known, computed) = (AtNodes::default(), AtomicUsize::new(0));
        let work_after = |k: i32| {
            let counted = |t: &Ball| (computed.fetch_add(1, Ordering::Relaxed), t.clone());
            let integrand = |t: &Ball| Some(known.at(t, || counted(t)).1.scaled(&k.into()));
            let integral = quadrature.integrate(12, &integrand, &|x: &Ball| vec![x.clone()]).unwrap();
            assert!((integral.value.to_f64() - f64::from(k) / 2.0).abs() < 1e-12);
            computed.load(Ordering::Relaxed)
        };
        assert_eq!(work_after(1), work_after(5));
    }
}
