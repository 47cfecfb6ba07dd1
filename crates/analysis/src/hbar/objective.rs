//! The squared residual as a function of x = 1 + ħ.

use homotopia_algebra::{Ball, Precision};
use homotopia_method::{Part, Term};
use homotopia_question::Interval;
use homotopia_syntax::Result;
use rayon::prelude::*;
use rug::Float;

use super::family::Family;
use super::operands::Operands;
use crate::approximant::Approximant;
use crate::memo::AtNodes;
use crate::numeric::{Numeric, size};
use crate::polynomial::{Polynomial, Powers};
use crate::quadrature::{Integral, Quadrature, Rule};

/// An E that is this many times the initial guess's is of no use, and its order of magnitude will do.
const HOPELESS: f64 = 1e4;

pub(super) struct Objective<'a> {
    series: Approximant<'a, Polynomial<Ball>>,
    /// An oscillator has none, since the argument of its functions depends on x.
    operands: Option<Operands>,
    equations: &'a [&'a Term],
    quadrature: Quadrature,
    order: usize,
    /// Σ N² as a polynomial.
    densities: AtNodes<Option<Polynomial<Ball>>>,
}

fn balls(x: &[Float]) -> Vec<Ball> {
    x.iter().cloned().map(Ball::of_float).collect()
}

impl<'a> Objective<'a> {
    pub fn new(
        family: &'a Family,
        order: usize,
        equations: &'a [&'a Term],
        interval: &'a Interval,
        precision: Precision,
    ) -> Result<Self> {
        let (problem, expansion) = (family.posed.problem(), family.posed.expansion(order, precision)?);
        let functions = expansion.functions(Part::Sum(order));
        let series = Approximant::new(problem, &functions, equations.iter().copied(), precision)?.over(interval);
        let operands = match series.frequency {
            Some(_) => None,
            None => Operands::new(problem, &expansion, order, &Vec::from_iter(series.operands()), precision),
        };
        Ok(Self {
            series,
            operands,
            equations,
            quadrature: Quadrature::over(interval, precision),
            order,
            densities: AtNodes::default(),
        })
    }

    /// A float of the working precision.
    pub fn float(&self, x: f64) -> Float {
        Float::with_val(self.series.precision.0, x)
    }

    /// Σ N² at the node `t`, for the `series` whose coefficients are `convert` of the polynomials.
    fn density<N: Numeric>(
        &self,
        series: &Approximant<'_, N>,
        convert: impl Fn(&Polynomial<Ball>) -> N,
        t: &Ball,
    ) -> Option<N> {
        let known = self.operands.as_ref().map(|operands| operands.at(t));
        let values = known.as_deref().into_iter().flatten().flatten().map(convert);
        series.at_node(t)?.knowing(values).density(self.equations)
    }

    fn polynomial_density(&self, t: &Ball) -> Option<Polynomial<Ball>> {
        Option::clone(&self.densities.at(t, || self.density(&self.series, Polynomial::clone, t)))
    }

    /// Whether E is a polynomial in x.
    pub fn is_polynomial(&self) -> bool {
        self.quadrature.apply(Rule::SKETCH, &|t| self.polynomial_density(t)).is_some()
    }

    /// E as a polynomial in one x, with `digits` digits at each of `probes`. `None` if it is not one.
    pub fn polynomial(&self, probes: &[Float], digits: usize) -> Option<Integral<Polynomial<Ball>>> {
        let probes = balls(probes);
        let measure = |e: &Polynomial<Ball>| probes.iter().map(|x| e.at(std::slice::from_ref(x))).collect();
        self.quadrature.integrate(digits, &|t| self.polynomial_density(t), &measure)
    }

    /// Σ N² at `x`, as a function of the node.
    fn density_at(&self, x: &[Float]) -> impl Fn(&Ball) -> Option<Ball> + Sync {
        let powers = Powers::new(balls(x), self.order);
        let series = self.series.map(|c| powers.value_of(c));
        move |t| self.density(&series, |c| powers.value_of(c), t)
    }

    /// E at one point, to `digits` digits.
    pub fn at(&self, x: &[Float], digits: usize) -> Option<Integral<Ball>> {
        self.quadrature.integrate(digits, &self.density_at(x), &|e: &Ball| vec![e.clone()])
    }

    /// E by a fixed rule, which makes it smooth in x.
    pub fn by_rule(&self, x: &[Float], rule: Rule) -> Option<Ball> {
        self.quadrature.apply(rule, &self.density_at(x))
    }

    /// E at each of `points`, to `digits` digits unless it is far above both the least and the `initial` guess's.
    pub fn survey(&self, points: &[Vec<Float>], initial: Option<&Float>, digits: usize) -> Vec<Option<Ball>> {
        let sketches: Vec<Option<Ball>> = points.par_iter().map(|x| self.by_rule(x, Rule::SKETCH)).collect();
        let least = sketches.iter().flatten().map(size).min_by(Float::total_cmp);
        let ceiling = least.zip(initial).map(|(least, initial)| least.max(initial) * HOPELESS);
        let is_hopeless = |e: &Ball| e.has_digits(1) && ceiling.as_ref().is_some_and(|ceiling| size(e) > *ceiling);
        let refined = |(x, sketch): (&Vec<Float>, Option<Ball>)| {
            sketch.filter(is_hopeless).or_else(|| Some(self.at(x, digits)?.value))
        };
        points.par_iter().zip(sketches).map(refined).collect()
    }
}
