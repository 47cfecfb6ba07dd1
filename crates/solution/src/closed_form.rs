//! A solution as formulas: on each piece, polynomials in x = (w - centre)/radius, where w is t or t^μ.
//!
//! A piece is halved until the sizes of its terms add up to little more than the function. Then no target loses digits in the
//! sum, whatever its arithmetic.

use homotopia_algebra::{Ball, Scalar};
use homotopia_kernel::float;
use homotopia_model::{Point, Term};
use homotopia_notation::{Decimal, Formula};
use homotopia_syntax::{Diagnostic, Result};
use rug::float::Constant;
use rug::ops::Pow;
use rug::{Float, Rational};

use crate::delay;
use crate::estimate::{Estimate, log10};
use crate::evaluate::Evaluator;
use crate::real::{Real, scalar_of_double};
use crate::refinement::{Effort, Goal, Measure};
use crate::run::{Run, Side};
use crate::solution::{Question, Solution};

/// The terms may add up to this many times the size of the function.
const MAX_CANCELLATION: f64 = 10.0;
/// The formulas are checked at this many equal steps, and at so many points in each piece of the solution.
const CHECKED_STEPS: i64 = 40;
const CHECKS_IN_PIECE: u32 = 4;
const MAX_PIECES: usize = 20_000;

/// The functions between two values of the variable.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The left end.
    pub from: Formula,
    /// The right end.
    pub to: Formula,
    /// One for each quantity.
    pub formulas: Vec<Formula>,
}

/// Fits polynomials to the quantities of a solution.
struct Fitter<'a> {
    evaluator: Evaluator<'a>,
    variable: &'a str,
    /// w = t^power.
    power: Scalar,
    /// log10 of the largest value of each quantity.
    sizes: Vec<f64>,
    digits: usize,
    bits: u32,
    /// Values of the variable, ascending, with the quantities there.
    checkpoints: Vec<(f64, &'a Scalar, &'a [Estimate])>,
}

/// `x` with its last digit at a hundredth of `width` or less.
fn short(x: &Float, width: &Float) -> Rational {
    let digits = log10(x) - log10(width) + 2.5;
    if digits < 1.0 { Rational::new() } else { Decimal::of_float(x, digits as usize).to_rational() }
}

/// The power of t in which a Caputo system is smooth: the common divisor of its orders, or else the least of them.
fn smooth_power(orders: &[&Scalar]) -> Scalar {
    let divisor =
        |a: Rational, b: Rational| Rational::from((a.numer().clone().gcd(b.numer()), a.denom().clone().lcm(b.denom())));
    let rationals: Option<Vec<Rational>> = orders.iter().map(|order| order.as_rational().cloned()).collect();
    match rationals.and_then(|all| all.into_iter().reduce(divisor)).filter(|common| *common >= Rational::from((1, 20)))
    {
        Some(common) if common <= 1 => common.into(),
        Some(common) => Rational::from((1, common.denom().clone())).into(),
        None => orders
            .iter()
            .copied()
            .min_by(|a, b| a.estimate().total_cmp(&b.estimate()))
            .cloned()
            .unwrap_or_else(Scalar::one),
    }
}

/// Σ c_n T_n(y).
fn clenshaw(coefficients: &[Float], y: &Float) -> Float {
    let zero = Float::new(y.prec());
    let step = |(next, after): (Float, Float), c: &Float| (next.times(y) * 2_u32 - after + c, next);
    let (next, after) = coefficients[1..].iter().rev().fold((zero.clone(), zero), step);
    next * y - after + &coefficients[0]
}

/// Some points in each piece of `run` that lie between two values of the variable.
fn mesh_points(run: &Run, [start, end]: [&Scalar; 2]) -> Vec<Scalar> {
    let mut breaks: Vec<Float> =
        run.sides.iter().flat_map(Side::breaks).chain([float(start, 64), float(end, 64)]).collect();
    breaks.sort_by(Float::total_cmp);
    let inside = |pair: &[Float]| {
        let step = pair[1].minus(&pair[0]) / CHECKS_IN_PIECE;
        Vec::from_iter((0..CHECKS_IN_PIECE).map(|k| (step.clone() * k + &pair[0]).to_f64()))
    };
    let times = breaks
        .windows(2)
        .flat_map(inside)
        .filter(|&t| start.estimate().next_up() < t && t < end.estimate().next_down());
    times.map(scalar_of_double).collect()
}

impl Fitter<'_> {
    fn mapped(&self, t: &Scalar) -> Float {
        float(t, self.bits).pow(float(&self.power, self.bits))
    }

    fn unmapped(&self, w: Float) -> Float {
        w.pow(float(&self.power, self.bits).recip())
    }

    /// The Chebyshev coefficients of each quantity in y, where w = middle + half × y.
    fn chebyshev(&self, middle: &Float, half: &Float) -> Vec<Vec<Float>> {
        let count = 2 * self.digits + 16;
        let mut coefficients = vec![vec![Float::new(self.bits); count]; self.sizes.len()];
        for j in 0..count {
            let y = (Float::with_val(self.bits, Constant::Pi) * (2 * j + 1) / (2 * count)).cos();
            let values = self.evaluator.row(Ball::of_float(self.unmapped(y.times(half) + middle)), None);
            let (mut before, mut polynomial) = (y.clone(), Float::with_val(self.bits, 1));
            for n in 0..count {
                let weight = polynomial.clone() * (1 + u32::from(n > 0)) / count;
                coefficients
                    .iter_mut()
                    .zip(&values)
                    .for_each(|(series, value)| series[n].add_product(&weight, &value.value));
                (polynomial, before) = (polynomial.times(&y) * 2_u32 - &before, polynomial);
            }
        }
        coefficients
    }

    /// The coefficients in x of Σ c_n T_n(slope × x + offset), by Clenshaw's recurrence.
    fn in_powers(&self, chebyshev: &[Float], slope: &Float, offset: &Float) -> Vec<Float> {
        let zeros = vec![Float::new(self.bits); chebyshev.len()];
        let (mut next, mut after) = (zeros.clone(), zeros);
        for (n, coefficient) in chebyshev.iter().enumerate().rev() {
            let times_y = |k: usize| match k {
                0 => next[0].times(offset),
                _ => next[k].times(offset) + next[k - 1].times(slope),
            };
            let mut current: Vec<Float> =
                (0..next.len()).map(|k| times_y(k) * (1 + u32::from(n > 0)) - &after[k]).collect();
            current[0] += coefficient;
            (next, after) = (current, next);
        }
        next
    }

    /// The formulas between two points, if polynomials of good condition meet the tolerance there.
    fn fit(&self, from: &Scalar, to: &Scalar) -> Option<Vec<Formula>> {
        let (left, right) = (self.mapped(from), self.mapped(to));
        let (middle, half) = (right.plus(&left) / 2_u32, right.minus(&left) / 2_u32);
        // A power of 1000 keeps the coefficients within the range of a double, and mostly it is 1.
        let (centre, radius) = (short(&middle, &half), Rational::from(1000).pow((log10(&half) / 3.0).round() as i32));
        // log10 of the largest |x| on the piece.
        let reach = log10(&((half.clone() + (middle.clone() - &centre).abs()) / &radius));
        let w = Formula::name(self.variable).pow(self.power.formula());
        let x = Formula::sum([w, Formula::Number(centre.clone()).negated()]);
        let x = Formula::product([Formula::Number(radius.clone().recip()), x]);
        let (slope, offset) = (half.clone().recip() * &radius, (-middle.clone() + &centre) / &half);

        let formula = |(chebyshev, size): (Vec<Float>, &f64)| {
            let allowed = size - self.digits as f64 - 1.0;
            let count =
                chebyshev.iter().rposition(|c| c.is_nan() || log10(c) > allowed - 0.5).map_or(0, |last| last + 1);
            let powers = self.in_powers(&chebyshev[..count], &slope, &offset);
            let size_of = |k: usize| log10(&powers[k]) + k as f64 * reach;
            let sum: f64 = (0..count).map(|k| 10_f64.powf(size_of(k) - size)).sum();
            let term = |(k, c): (usize, &Float)| {
                let digits = Some(size_of(k) - allowed + 1.5).filter(|digits| *digits >= 1.0)?;
                let (is_negative, number) =
                    Formula::Decimal(Decimal::of_float(c, digits as usize).trimmed()).unsigned();
                let term = if k == 0 {
                    number
                } else {
                    Formula::Product(vec![number, x.clone().pow(Formula::integer(k as i64))])
                };
                Some(if is_negative { term.negated() } else { term })
            };
            let is_good = count + 4 <= chebyshev.len() && sum <= MAX_CANCELLATION;
            is_good.then(|| Formula::sum(powers.iter().enumerate().filter_map(term)))
        };
        let series = self.chebyshev(&middle, &half);
        let formulas = series.iter().cloned().zip(&self.sizes).map(formula).collect::<Option<_>>()?;
        self.meets_checkpoints(&series, [from, to], [&middle, &half]).then_some(formulas)
    }

    /// Whether the Chebyshev `series` have the digits of the solution on its own mesh, which knows where the layers are.
    fn meets_checkpoints(&self, series: &[Vec<Float>], [from, to]: [&Scalar; 2], [middle, half]: [&Float; 2]) -> bool {
        let first = self.checkpoints.partition_point(|(t, ..)| *t <= from.estimate());
        self.checkpoints[first..].iter().take_while(|(t, ..)| *t < to.estimate()).all(|(_, t, row)| {
            let y = (self.mapped(t) - middle) / half;
            let is_near = |((series, estimate), size): ((&Vec<Float>, &Estimate), &f64)| {
                log10(&(clenshaw(series, &y) - &estimate.value)) <= size - self.digits as f64 - 1.0
            };
            series.iter().zip(*row).zip(&self.sizes).filter(|((_, estimate), _)| estimate.exists()).all(is_near)
        })
    }
}

impl Solution {
    /// `quantities` from `start` to `end`, each to `digits` digits of its largest value.
    pub fn closed_form(
        &mut self,
        quantities: &[&Term],
        [start, end]: [&Scalar; 2],
        digits: usize,
    ) -> Result<Vec<Piece>> {
        let step = &(end - start) * &Scalar::ratio(1, CHECKED_STEPS);
        let mut times: Vec<Scalar> = (0..=CHECKED_STEPS).map(|k| start + &(&step * &Scalar::ratio(k, 1))).collect();
        let goal = Goal { digits: digits + 2, measure: Measure::Column, effort: Effort::Full };
        let points = |times: &[Scalar]| Vec::from_iter(times.iter().cloned().map(Point::Finite));
        self.estimates(Question { quantities, points: &points(&times) }, goal)?;
        times.extend(self.finest().into_iter().flat_map(|run| mesh_points(run, [start, end])));
        times.sort_by(|a, b| a.estimate().total_cmp(&b.estimate()));
        let rows = self.estimates(Question { quantities, points: &points(&times) }, goal)?;
        let checkpoints = times.iter().zip(&rows).map(|(t, row)| (t.estimate(), t, row.as_slice())).collect();
        let largest =
            |j: usize, of: fn(&Estimate) -> &Float| rows.iter().map(|row| log10(of(&row[j]))).fold(f64::MIN, f64::max);
        let is_zero = |j: usize| rows.iter().all(|row| self.is_negligible(&row[j], digits) || row[j].value.is_zero());
        let sizes: Vec<f64> = (0..quantities.len())
            .map(|j| if is_zero(j) { 0.0 } else { largest(j, |estimate| &estimate.value) })
            .collect();
        let failure = || {
            Diagnostic::no_convergence(format!(
                "no polynomials were found that give {digits} digits of the solution here"
            ))
            .help("ask for fewer digits, or for an interval on which it is smooth")
        };
        let is_settled =
            |j: usize| sizes[j].is_finite() && largest(j, |estimate| &estimate.error) <= sizes[j] - digits as f64;
        let run = self.finest().filter(|_| (0..sizes.len()).all(is_settled)).ok_or_else(failure)?;

        let formulation = &run.formulation;
        let power = if formulation.is_fractional() {
            smooth_power(&Vec::from_iter(&formulation.orders()))
        } else {
            Scalar::one()
        };
        let evaluator = Evaluator::new(run, quantities)?;
        let fitter = Fitter {
            evaluator,
            variable: &formulation.variable,
            power,
            sizes,
            digits,
            bits: 2 * run.resolution.bits(),
            checkpoints,
        };

        let mut pieces: Vec<Piece> = Vec::new();
        let mut from = start.clone();
        let mut ends = vec![end.clone()];
        let origin = formulation.domain.start();
        let breaks = delay::breaks(formulation, &(end - origin), run.resolution.degree())
            .into_iter()
            .rev()
            .map(|offset| origin + &offset);
        ends.extend(breaks.filter(|at| at.estimate() > start.estimate()));
        let most_ends = ends.len() + 8 * digits + 50;
        while let Some(to) = ends.pop() {
            if let Some(formulas) = fitter.fit(&from, &to) {
                match pieces.last_mut().filter(|last| last.formulas == formulas) {
                    Some(last) => last.to = to.formula(),
                    None => pieces.push(Piece { from: from.formula(), to: to.formula(), formulas }),
                }
                from = to;
                continue;
            }
            if ends.len() > most_ends || pieces.len() > MAX_PIECES {
                return Err(failure());
            }
            let middle = fitter.unmapped((fitter.mapped(&from) + fitter.mapped(&to)) / 2_u32);
            let middle = short(&middle, &(middle.clone() - float(&from, fitter.bits)));
            ends.extend([to, middle.into()]);
        }
        Ok(pieces)
    }
}
