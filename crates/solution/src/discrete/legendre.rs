//! Legendre polynomials P_n on [-1, 1]: the nodes of collocation, and their integrals of any order.
//!
//! The integral of order α, M_n(z) = ∫ (z - x)^(α-1) P_n(x) dx / Γ(α) from -1 to min(z, 1), obeys
//! (n + 1 + α) M_(n+1) = (2n + 1) z M_n - (n - α) M_(n-1). At α = 0 that is the recurrence of P_n itself.

use std::f64::consts::PI;

use rug::Float;
use rug::ops::Pow;

use crate::real::{Real, Twofold};

/// Where the equations hold in a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nodes {
    /// The zeros of P_n. They treat both directions alike, as a boundary-value problem needs.
    Gauss,
    /// The zeros of P_n - P_(n-1), of which the last is 1. They damp a stiff transient at once.
    Radau,
}

/// P_0(x) to P_n(x).
pub(crate) fn polynomials(n: usize, x: f64) -> Vec<f64> {
    let mut values = vec![1.0, x];
    for k in 1..n {
        values.push(((2 * k + 1) as f64 * x * values[k] - k as f64 * values[k - 1]) / (k + 1) as f64);
    }
    values
}

impl Nodes {
    /// `count` of them, ascending. Doubles will do, since collocation needs only nodes that lie about so.
    pub fn positions(self, count: usize) -> Vec<f64> {
        let n = count as f64;
        let zero = |k: usize| {
            let mut x = match self {
                Self::Radau if k == 0 => return 1.0,
                Self::Radau => (PI * (k as f64 + 0.25) / n).cos(),
                Self::Gauss => (PI * (k as f64 + 0.75) / (n + 0.5)).cos(),
            };
            for _ in 0..8 {
                let values = polynomials(count, x);
                let (last, before) = (values[count], values[count - 1]);
                x -= match self {
                    Self::Gauss => last * (1.0 - x * x) / (n * (before - x * last)),
                    Self::Radau => (last - before) * (1.0 + x) / (n * (last + before)),
                };
            }
            x
        };
        (0..count).rev().map(zero).collect()
    }
}

/// Turns values at the Gauss nodes into Legendre coefficients.
#[derive(Debug)]
pub(crate) struct Projection {
    pub nodes: Vec<f64>,
    /// For each node, its weight in each coefficient: (n + 1/2) w P_n(x).
    projections: Vec<Vec<f64>>,
}

impl Projection {
    pub fn new(count: usize) -> Self {
        let nodes = Nodes::Gauss.positions(count);
        let projections_of = |&x: &f64| {
            let values = polynomials(count, x);
            let weight = 2.0 * (1.0 - x * x) / (count as f64 * values[count - 1]).powi(2);
            (0..count).map(|n| (n as f64 + 0.5) * weight * values[n]).collect()
        };
        Self { projections: nodes.iter().map(projections_of).collect(), nodes }
    }

    pub fn coefficients(&self, values: &[f64]) -> Vec<f64> {
        (0..self.nodes.len())
            .map(|n| self.projections.iter().zip(values).map(|(weights, y)| weights[n] * y).sum())
            .collect()
    }
}

/// The integrals of one order α > -1.
#[derive(Debug)]
pub(crate) struct Moments {
    pub order: Twofold,
    /// 1/Γ(α + 1).
    pub scale: Twofold,
    /// For each n, the a and b in M_(n+1) = a z M_n + b M_(n-1).
    recurrence: Vec<(Twofold, Twofold)>,
    /// 1/(α + 1).
    first_ratio: Twofold,
}

impl Moments {
    pub fn new(order: Float, count: usize) -> Self {
        let step = |n: usize| {
            let below = order.clone() + (n + 1);
            ((below.clone().recip() * (2 * n + 1)).into(), ((order.clone() - n) / below).into())
        };
        let next = order.clone() + 1_u32;
        Self {
            recurrence: (0..count).map(step).collect(),
            scale: next.clone().gamma().recip().into(),
            first_ratio: next.recip().into(),
            order: order.into(),
        }
    }

    /// M_0 to M_(count-1), from the first two.
    fn continued<N: Real>(&self, first: N, second: N, z: &N, count: usize) -> Vec<N> {
        let mut moments = Vec::with_capacity(count.max(2));
        moments.extend([first, second]);
        for n in 1..count.saturating_sub(1) {
            let (a, b) = &self.recurrence[n];
            let mut next = moments[n].times(z);
            next.multiply(N::of(a));
            next.add_product(&moments[n - 1], N::of(b));
            moments.push(next);
        }
        moments.truncate(count);
        moments
    }

    /// At x in [-1, 1], given (x + 1)^α.
    pub fn inside<N: Real>(&self, x: &N, power: &N, count: usize) -> Vec<N> {
        let first = power.times(N::of(&self.scale));
        let second = first.times(&x.minus(N::of(&self.order))).times(N::of(&self.first_ratio));
        self.continued(first, second, x, count)
    }

    /// At z > 1, given the same multiple of (z + 1)^α and of (z - 1)^α.
    ///
    /// They fall as ρ^-n with ρ = z + √(z² - 1), and their rounding errors rise as ρ^n, so this needs spare bits.
    pub fn beyond(&self, z: &Float, far: &Float, near: &Float, count: usize) -> Vec<Float> {
        let (order, scale) = (&self.order.precise, &self.scale.precise);
        let first = far.minus(near) * scale;
        let second = (z.minus(order) * far - z.plus(order) * near) * scale * &self.first_ratio.precise;
        self.continued(first, second, z, count)
    }
}

/// The d-th derivatives of P_0 to P_(count-1) at x, by P'_(n+1) = P'_(n-1) + (2n + 1) P_n.
pub(crate) fn derivatives(values: Vec<Float>, d: u32) -> Vec<Float> {
    (0..d).fold(values, |values, _| {
        let zero = Float::new(values[0].prec());
        let mut slopes = vec![zero.clone()];
        for (n, value) in values[..values.len() - 1].iter().enumerate() {
            let before = n.checked_sub(1).map_or(&zero, |k| &slopes[k]);
            slopes.push(value.clone() * (2 * n + 1) + before);
        }
        slopes
    })
}

/// base^exponent, at the precision of the base.
pub(crate) fn raised(base: Float, exponent: &Float) -> Float {
    match exponent.to_i32_saturating().filter(|_| exponent.is_integer()) {
        Some(n) => base.pow(n),
        None => base.pow(exponent),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nodes_are_the_tabulated_ones() {
        let root = 6_f64.sqrt();
        let cases = [
            (Nodes::Gauss, [-0.6_f64.sqrt(), 0.0, 0.6_f64.sqrt()]),
            (Nodes::Radau, [(-1.0 - root) / 5.0, (root - 1.0) / 5.0, 1.0]),
        ];
        for (nodes, wanted) in cases {
            assert!(nodes.positions(3).iter().zip(wanted).all(|(x, wanted)| (x - wanted).abs() < 1e-15));
            assert!(nodes.positions(400).windows(2).all(|pair| pair[0] + 1e-6 < pair[1]));
        }
    }

    #[test]
    fn the_moments_beyond_a_piece_are_its_integrals() {
        let (z, order, number) = (1.5_f64, 0.3, |x: f64| Float::with_val(200, x));
        let power = |x: f64| raised(number(x), &number(order));
        let moments = Moments::new(number(order), 6).beyond(&number(z), &power(z + 1.0), &power(z - 1.0), 6);
        let projection = Projection::new(40);
        let kernel: Vec<f64> = projection.nodes.iter().map(|x| (z - x).powf(order - 1.0)).collect();
        for (n, (moment, coefficient)) in moments.iter().zip(projection.coefficients(&kernel)).enumerate() {
            let integral = coefficient / (n as f64 + 0.5) / number(order).gamma().to_f64();
            assert!((moment.to_f64() - integral).abs() < 1e-13, "{n}");
        }
    }
}
