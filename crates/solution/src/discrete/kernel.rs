//! The integrals of a kernel times the Legendre polynomials of a piece, by Gauss's rule.
//!
//! A stretch is halved until the kernel is a polynomial on it to the tolerance. The one that ends at s = t has the
//! weights of a rule that is exact for (t - s)^a times a polynomial.

use homotopia_algebra::{Ball, Bounds, Scalar};
use homotopia_kernel::float;
use homotopia_model::Term;
use homotopia_syntax::{Diagnostic, Result};
use rug::Float;

use super::legendre::{Moments, Nodes, raised};
use super::pulses::{Sampled, sharp_nodes};
use crate::formulation::{Formulation, Transform};
use crate::program::{Compiled, Input};
use crate::real::{Real, rough};

/// A kernel is resolved by this many more coefficients than a piece has.
const SPARE_NODES: usize = 4;
/// log2 of the least size that an error is measured against. The far tail of a pulse need not be resolved.
const LEAST_SIZE: f64 = -400.0;
/// log2 of the part of the tolerance below which a stretch is not searched for a pulse.
const NEGLIGIBLE: f64 = -12.0;
/// No piece is halved more often than this, for each bit of precision.
const HALVINGS_PER_BIT: usize = 8;

/// Nodes in [-1, 1], each with its weight, and with its weights in the last two Legendre coefficients of a kernel.
#[derive(Debug)]
struct Rule(Vec<(Float, Float, [Float; 2])>);

impl Rule {
    /// The rule of `count` nodes for the weight (1 - x)^exponent, for kernels of less than `degree`.
    fn new(count: usize, degree: usize, exponent: &Float) -> Self {
        let bits = exponent.prec();
        let (one, legendre) = (Float::with_val(bits, 1), Moments::new(Float::new(bits), count + 1));
        let order = exponent.clone() + 1_u32;
        let moments = Moments::new(order.clone(), count).inside(&one, &raised(one.clone() * 2_u32, &order), count);
        let gamma = order.gamma();
        let node = |rough: f64| {
            let mut x = Float::with_val(bits, rough);
            let polynomials = |x: &Float| legendre.inside(x, &one, count + 1);
            for _ in 0..=(bits / 40).ilog2() + 1 {
                let p = polynomials(&x);
                x -= p[count].times(&one.minus(&x.times(&x))) / (p[count - 1].minus(&x.times(&p[count])) * count);
            }
            let p = polynomials(&x);
            let gauss = one.minus(&x.times(&x)) * 2_u32 / (p[count - 1].clone() * count).square();
            let projection = |n: usize| p[n].times(&gauss) * (n as f64 + 0.5);
            let weight = (0..count).fold(Float::new(bits), |sum, n| sum + projection(n) * &moments[n]) * &gamma;
            (x, weight, [projection(degree - 1), projection(degree - 2)])
        };
        Self(Nodes::Gauss.positions(count).into_iter().map(node).collect())
    }
}

/// The integrals of one transform.
#[derive(Debug)]
pub(crate) struct Quadrature {
    pub function: usize,
    pub from: Float,
    pub to: Option<Float>,
    exponent: Float,
    factor: Compiled,
    plain: Rule,
    /// That of the stretch which ends at t, if there is an exponent.
    singular: Option<Rule>,
    legendre: Moments,
    degree: usize,
    /// log2 of the relative error that is allowed.
    tolerance: f64,
}

/// The integrals over the pieces for one value t of the outer variable.
pub(crate) struct Integrator<'a> {
    quadrature: &'a Quadrature,
    t: Float,
    /// log2 of the largest ∫ |K| over a stretch so far, which errors are measured against.
    size: f64,
}

impl Quadrature {
    pub fn new(
        formulation: &Formulation,
        transform: &Transform,
        tolerance: f64,
        degree: usize,
        bits: u32,
    ) -> Result<Self> {
        let (Transform { function, kernel }, span) = (transform, formulation.span());
        let factor = kernel.factor.clone().unwrap_or_else(|| Term::number(1, span));
        let factor = formulation.compile([&factor], bits)?;
        if factor.inputs.iter().any(|input| *input != Input::OuterVariable) {
            return Err(Diagnostic::request("a parameter in a kernel cannot be continued").at(span));
        }
        let (number, resolved) = (|x: &Scalar| float(x, bits), degree + SPARE_NODES);
        let exponent = number(&kernel.integration.exponent);
        Ok(Self {
            function: *function,
            from: number(&kernel.integration.from),
            to: kernel.integration.to.as_ref().map(number),
            plain: Rule::new(resolved, resolved, &Float::new(bits)),
            singular: (!exponent.is_zero()).then(|| Rule::new(resolved + degree, resolved, &exponent)),
            legendre: Moments::new(Float::new(bits), degree),
            exponent,
            factor,
            degree,
            tolerance,
        })
    }

    pub fn at(&self, t: Float) -> Integrator<'_> {
        Integrator { quadrature: self, t, size: LEAST_SIZE }
    }
}

impl Integrator<'_> {
    /// The kernel at s, with the power of the distance unless the weights have that.
    fn kernel(&self, s: &Float, has_power: bool) -> Float {
        let Quadrature { factor, exponent, .. } = self.quadrature;
        let value = factor.real_outputs(s, std::slice::from_ref(&self.t)).swap_remove(0);
        if has_power { value * raised(self.t.minus(s), exponent) } else { value }
    }

    /// Whether an enclosure of the kernel leaves no room for a pulse between `low` and `high`.
    /// Such a stretch is still integrated, since the integrand may be far larger there.
    fn is_negligible(&self, low: &Float, high: &Float) -> bool {
        let Quadrature { factor, singular, tolerance, .. } = self.quadrature;
        let point = |x: &Float| Bounds::of_ball(&Ball::of_float(x.clone()));
        let range = factor.ranges.outputs(&Some(point(low).hull(&point(high))), &[Some(point(&self.t))]).swap_remove(0);
        let integral = range.map(|range| range.magnitude().log2() + Real::log2(&high.minus(low)));
        singular.is_none() && integral.is_some_and(|integral| integral < self.size + tolerance + NEGLIGIBLE)
    }

    /// Each node between `low` and `high` with the kernel times its weight, unless the kernel is not resolved there.
    fn weighted_nodes(&mut self, low: &Float, high: &Float) -> Option<Vec<(Float, Float)>> {
        let Quadrature { plain, singular, exponent, tolerance, .. } = self.quadrature;
        let (middle, half) = (high.plus(low) / 2_u32, high.minus(low) / 2_u32);
        let ends_at_t = singular.as_ref().filter(|_| *high == self.t);
        let scale = if ends_at_t.is_some() { raised(half.clone(), exponent) * &half } else { half.clone() };
        let (mut nodes, mut tail) = (Vec::new(), [Float::new(half.prec()), Float::new(half.prec())]);
        for (x, weight, projections) in &ends_at_t.unwrap_or(plain).0 {
            let s = x.times(&half) + &middle;
            let value = self.kernel(&s, singular.is_some() && ends_at_t.is_none()) * &scale;
            tail.iter_mut().zip(projections).for_each(|(sum, projection)| sum.add_product(projection, &value));
            self.size = self.size.max(Real::log2(&value));
            nodes.push((s, value * weight));
        }
        let is_undefined = tail.iter().any(|coefficient| !coefficient.is_finite());
        let is_resolved = |error: f64| error <= self.size + tolerance;
        let pulse = || self.pulse(ends_at_t.unwrap_or(plain), &nodes) + Real::log2(&scale);
        let has_no_pulse = || self.is_negligible(low, high) || is_resolved(pulse());
        (is_undefined || tail.iter().map(Real::log2).all(is_resolved) && has_no_pulse()).then_some(nodes)
    }

    /// log2 of the height of a pulse that the kernel has between the `nodes` of a `rule`.
    fn pulse(&self, rule: &Rule, nodes: &[(Float, Float)]) -> f64 {
        let program = &self.quadrature.factor;
        if sharp_nodes(program).is_empty() {
            return f64::NEG_INFINITY;
        }
        let outer = vec![self.t.clone(); program.inputs.len()];
        let samples: Vec<_> = nodes.iter().map(|(s, _)| program.rough.values(&s.to_f64(), &rough(&outer))).collect();
        let places: Vec<f64> = rule.0.iter().map(|(x, ..)| x.to_f64()).collect();
        let time = |x: &f64| {
            let last = nodes.len() - 1;
            let fraction = (Float::with_val(self.t.prec(), x) - &rule.0[0].0) / rule.0[last].0.minus(&rule.0[0].0);
            nodes[last].0.minus(&nodes[0].0) * fraction + &nodes[0].0
        };
        let sampled = Sampled { program, nodes: &places, times: places.iter().map(time).collect(), samples: &samples };
        sampled.mismatches(|_| outer.clone()).map_or(f64::NEG_INFINITY, |mismatches| mismatches[0])
    }

    /// ∫ K P_n from `low` to `high`, for the polynomials of the `piece` between two values of the variable.
    /// They are NaN if the kernel has no value or cannot be resolved.
    pub fn moments(&mut self, piece: &[Float; 2], low: Float, high: Float) -> Vec<Float> {
        let (Quadrature { legendre, degree, .. }, bits) = (self.quadrature, self.t.prec());
        let (one, length) = (Float::with_val(bits, 1), piece[1].minus(&piece[0]));
        let mut moments = vec![Float::new(bits); *degree];
        // A Green's function has a kink at s = t.
        let is_between = (low < self.t) == (self.t < high) && low != self.t && high != self.t;
        let mut stretches =
            if is_between { vec![[low, self.t.clone()], [self.t.clone(), high]] } else { vec![[low, high]] };
        for _ in 0..HALVINGS_PER_BIT * bits as usize {
            let Some([low, high]) = stretches.pop() else { return moments };
            let Some(nodes) = self.weighted_nodes(&low, &high) else {
                let middle = high.plus(&low) / 2_u32;
                stretches.extend([[low, middle.clone()], [middle, high]]);
                continue;
            };
            for (s, weight) in nodes {
                let x = s.minus(&piece[0]) * 2_u32 / &length - 1_u32;
                moments
                    .iter_mut()
                    .zip(legendre.inside(&x, &one, *degree))
                    .for_each(|(sum, p)| sum.add_product(&p, &weight));
            }
        }
        vec![Float::with_val(bits, f64::NAN); *degree]
    }
}
