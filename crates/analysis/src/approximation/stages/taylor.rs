//! A stage as a Taylor polynomial, which is the series at ħ = -1 with the linearised highest derivatives for L.
//!
//! The coefficient of s^m in N is J w_m plus terms of lower order, where w is the vector of the highest derivatives and
//! J = ∂N/∂w at the start. So each order takes one linear solve, however those derivatives are coupled.
//!
//! The residual r of the polynomial is bounded on the whole step, by Lagrange's remainder:
//! |r(s)| ≤ Σ_(m<M) |r_m| h^m + |r_M([0, h])| h^M, where r_M is enclosed about every point of the step at once.

use homotopia_algebra::{Ball, Basis, Bounds, Coefficient, Echelon, Function, Number, Precision, Scalar, eliminate};
use homotopia_kernel::{Builder, Checked, Jet, Node, NodeId, Program};
use homotopia_method::{Problem, Term, TermKind};
use rug::Float;

use super::step::{State, Step};
use crate::numeric::size;

const MAX_NEWTON_STEPS: usize = 100;

/// Newton's method has converged when a step changes only this many of the last bits.
const NEWTON_SLACK_BITS: u32 = 8;

type BallJet<'a> = Jet<'a, Checked<Ball>>;

fn integer(n: i64) -> Ball {
    Ball::of_float(Float::with_val(64, n))
}

/// The coefficient of order m in each residual.
fn residuals(jet: &BallJet<'_>, m: usize) -> Option<Vec<Ball>> {
    jet.outputs(m).cloned().collect()
}

/// The equations, ready to be expanded about any point.
pub(super) struct Equations {
    /// Order 0 is enclosed by intervals, and the higher ones by balls.
    ranges: Program<Checked<Bounds>>,
    balls: Program<Checked<Ball>>,
    /// The unknown and the order of the derivative that each input is.
    inputs: Vec<(usize, usize)>,
    /// The order of each unknown's highest derivative.
    orders: Vec<usize>,
    /// The nodes that hold a highest derivative.
    implicit: Vec<NodeId>,
}

impl Equations {
    /// The `residuals` of the equations of `problem`, in which any further function is known at each stage.
    ///
    /// `None` if an equation has memory, or a higher derivative of an unknown than that unknown's own equation has.
    pub fn new(problem: &Problem, residuals: &[Term], precision: Precision) -> Option<Self> {
        let orders: Vec<usize> = problem.equations.iter().map(|equation| equation.order.ceiling as usize).collect();
        let mut inputs = Vec::new();
        let mut input = |part: &Term| {
            let TermKind::Operand(u) = part.kind() else { return None };
            let derivative =
                (u.unknown.as_function()?, u.order.value.as_natural().filter(|_| !u.is_delayed())? as usize);
            inputs.extend((!inputs.contains(&derivative)).then_some(derivative));
            inputs.iter().position(|known| *known == derivative).map(Node::Input)
        };
        let mut builder = Builder::default();
        let mut compile = |term| builder.term(term, &mut |builder, part| Ok(input(part).map(|node| builder.add(node))));
        let outputs = residuals.iter().map(|term| compile(term).ok()).collect::<Option<_>>()?;
        let graph = builder.finish(outputs);

        let is_highest = |&(unknown, order): &(usize, usize)| orders.get(unknown) == Some(&order);
        let is_too_high = |&(unknown, order): &(usize, usize)| orders.get(unknown).is_some_and(|&n| order > n);
        let is_implicit = graph.influence(|_, node| matches!(node, Node::Input(k) if is_highest(&inputs[*k])));
        (!inputs.iter().any(is_too_high)).then(|| Self {
            ranges: Program::new(&graph, Checked::new(precision), &[]),
            balls: Program::new(&graph, Checked::new(precision), &[]),
            implicit: (0..is_implicit.len()).filter(|&node| is_implicit[node]).collect(),
            inputs,
            orders,
        })
    }

    /// Takes a function of the unknown and the order of a derivative to one of the number of an input.
    fn by_input<N>(&self, of: impl Fn(usize, usize) -> N) -> impl Fn(usize) -> Option<N> {
        move |k| Some(of(self.inputs[k].0, self.inputs[k].1))
    }

    /// Order 0, for all the times `t` and the `range` of each derivative. `None` if some node is not smooth there.
    fn jet(&self, t: Bounds, range: impl Fn(usize, usize) -> Bounds) -> Option<BallJet<'_>> {
        let inputs: Vec<_> = (0..self.inputs.len()).map(self.by_input(range)).collect();
        let values: Vec<Bounds> =
            self.ranges.values_and_slopes(&Some(t), &inputs).into_iter().collect::<Option<_>>()?;
        Some(Jet::new(&self.balls, values.iter().map(|value| Some(value.to_ball()))))
    }

    /// J⁻¹, by rows. Column j of J is order 1 of the residuals when only the highest derivative of unknown j moves.
    fn inverse_jacobian(&self, jet: &mut BallJet<'_>, precision: Precision) -> Option<Vec<Vec<Ball>>> {
        let n = self.orders.len();
        let zero = Some(Ball::zero());
        jet.compute(1, 0..self.balls.graph().nodes().len(), &zero, |_| zero.clone());
        let mut rows = vec![Vec::new(); n];
        for j in 0..n {
            let moves = self.by_input(|unknown, _| integer((unknown == j).into()));
            jet.compute(1, self.implicit.iter().copied(), &zero, moves);
            rows.iter_mut().zip(residuals(jet, 1)?).for_each(|(row, entry)| row.push(entry.with_precision(precision)));
        }
        for (i, row) in rows.iter_mut().enumerate() {
            row.extend((0..n).map(|j| integer((i == j).into())));
        }
        let largest = |column: &[&Ball]| (0..column.len()).max_by(|&a, &b| size(column[a]).total_cmp(&size(column[b])));
        let rank = eliminate(&mut rows, n, Echelon::Reduced, largest);
        (rank == n).then(|| rows.into_iter().map(|mut row| row.split_off(n)).collect())
    }

    /// Solves N = 0 for the highest derivatives in `state`, by Newton's method. Gives order 0 of the graph there, and J⁻¹.
    fn solve_highest(
        &self,
        t: &Bounds,
        state: &mut State,
        precision: Precision,
    ) -> Option<(BallJet<'_>, Vec<Vec<Ball>>)> {
        for _ in 0..MAX_NEWTON_STEPS {
            let mut jet = self.jet(t.clone(), |unknown, order| Bounds::of_ball(&state[unknown][order]))?;
            let inverse = self.inverse_jacobian(&mut jet, precision)?;
            let corrections = applied(&inverse, &residuals(&jet, 0)?);
            let is_small = |(correction, values): (&Ball, &Vec<Ball>)| {
                let last_bits = size(&values[values.len() - 1]) >> (precision.0 - NEWTON_SLACK_BITS);
                correction.may_be_zero() || size(correction) <= last_bits
            };
            if corrections.iter().zip(state.iter()).all(is_small) {
                return Some((jet, inverse));
            }
            for (values, correction) in state.iter_mut().zip(corrections) {
                let highest = values.last_mut()?;
                *highest = centre(&highest.minus(&correction), precision);
            }
        }
        None
    }

    /// The stage from `start`, whose highest derivatives have `count` terms. `None` at a singular point.
    ///
    /// `known` has the coefficients of each further function.
    pub fn expand(
        &self,
        start: &Scalar,
        state: &State,
        known: &[Vec<Ball>],
        count: usize,
        precision: Precision,
    ) -> Option<Taylor<'_>> {
        let (start, mut state) = (Bounds::lift(start, precision), state.clone());
        state.extend(known.iter().map(|coefficients| coefficients[..1].to_vec()));
        let (mut jet, inverse) = self.solve_highest(&start, &mut state, precision)?;
        let mut series: Vec<Vec<Vec<Ball>>> =
            state.into_iter().map(|values| values.into_iter().map(|x| vec![x]).collect()).collect();
        series.splice(self.orders.len().., known.iter().map(|coefficients| vec![coefficients.clone()]));
        for m in 1..count {
            series.iter_mut().for_each(|derivatives| integrate_once_more(derivatives, precision));
            let known =
                |unknown: usize, order: usize| series[unknown][order].get(m).cloned().unwrap_or_else(Ball::zero);
            jet.extend(m, self.by_input(known));
            for ((derivatives, &n), defect) in
                series.iter_mut().zip(&self.orders).zip(applied(&inverse, &residuals(&jet, m)?))
            {
                derivatives[n].push(centre(&Ball::zero().minus(&defect), precision));
            }
            let highest = |unknown: usize, order: usize| series[unknown][order][m].clone();
            jet.compute(m, self.implicit.iter().copied(), &None, self.by_input(highest));
        }
        for (derivatives, &n) in series.iter_mut().zip(&self.orders) {
            (0..n).for_each(|_| integrate_once_more(derivatives, precision));
        }
        let residuals = (0..count).map(|m| residuals(&jet, m)).collect::<Option<_>>()?;
        Some(Taylor { equations: self, start, series, residuals, inverse })
    }
}

/// The midpoint of `x`, or zero where `x` may be that.
pub(super) fn centre(x: &Ball, precision: Precision) -> Ball {
    let mut midpoint = if x.is_finite() && x.may_be_zero() { Float::new(53) } else { x.midpoint().clone() };
    midpoint.set_prec(precision.0);
    Ball::of_float(midpoint)
}

fn applied(matrix: &[Vec<Ball>], vector: &[Ball]) -> Vec<Ball> {
    let product =
        |row: &Vec<Ball>| Ball::dot(&row.iter().zip(vector).filter(|(a, _)| !a.is_zero()).collect::<Vec<_>>());
    matrix.iter().map(product).collect()
}

/// Gives each derivative but the highest its next coefficient, if the next derivative has the one that it follows from.
fn integrate_once_more(derivatives: &mut [Vec<Ball>], precision: Precision) {
    for order in 0..derivatives.len() - 1 {
        let m = derivatives[order].len();
        if let Some(slope) = derivatives[order + 1].get(m - 1) {
            let coefficient = slope.times(&Ball::of_rational(&(1, m).into(), precision));
            derivatives[order].push(coefficient);
        }
    }
}

/// Σ c_k s^k, by Horner's rule.
fn horner<N: Number>(coefficients: impl DoubleEndedIterator<Item = N>, s: &N) -> N {
    coefficients.rev().fold(N::zero(), |sum, c| sum.times(s).plus(&c))
}

/// The Taylor coefficients of a polynomial about every point of `s`.
pub(super) fn about(coefficients: &[Ball], s: &Ball) -> Vec<Ball> {
    let mut shifted = coefficients.to_vec();
    for done in 0..shifted.len() {
        for k in (done + 1..shifted.len()).rev() {
            shifted[k - 1] = shifted[k - 1].plus(&shifted[k].times(s));
        }
    }
    shifted
}

/// The Taylor polynomials of one stage.
pub(super) struct Taylor<'a> {
    equations: &'a Equations,
    start: Bounds,
    /// For each unknown and each of its derivatives, the coefficients.
    series: Vec<Vec<Vec<Ball>>>,
    /// For each order that was solved, what rounding has left in each residual.
    residuals: Vec<Vec<Ball>>,
    /// J⁻¹.
    inverse: Vec<Vec<Ball>>,
}

impl Taylor<'_> {
    /// r_M of each equation, about every point of the step.
    fn remainders(&self, length: &Ball) -> Option<Vec<Ball>> {
        let (step, count) = (Bounds::of_ball(length).hull(&Bounds::zero()), self.residuals.len());
        let range =
            |unknown: usize, order: usize| horner(self.series[unknown][order].iter().map(Bounds::of_ball), &step);
        let mut jet = self.equations.jet(self.start.plus(&step), range)?;
        let shifted = |&(unknown, order): &(usize, usize)| about(&self.series[unknown][order], &step.to_ball());
        let inputs: Vec<Vec<Ball>> = self.equations.inputs.iter().map(shifted).collect();
        for m in 1..=count {
            jet.extend(m, |k| Some(inputs[k].get(m).cloned().unwrap_or_else(Ball::zero)));
        }
        residuals(&jet, count)
    }

    /// Residuals r make the highest derivatives wrong by J⁻¹ r, and an unknown of order n drifts at that times h^(n-1).
    fn drift_by(&self, residuals: &[Ball], unknown: usize, length: &Ball) -> Ball {
        let error = Ball::dot(&self.inverse[unknown].iter().zip(residuals).collect::<Vec<_>>());
        error.times(&length.powi(self.equations.orders[unknown] as i32 - 1))
    }
}

impl Step for Taylor<'_> {
    fn functions(&self) -> Vec<Function<Ball>> {
        let term = |(k, c): (usize, &Ball)| (Basis::monomial(k.into()), c.clone());
        self.series[..self.inverse.len()]
            .iter()
            .map(|derivatives| derivatives[0].iter().enumerate().map(term).collect())
            .collect()
    }

    fn value(&self, unknown: usize, order: usize, s: &Ball) -> Option<Ball> {
        Some(horner(self.series[unknown][order].iter().cloned(), s)).filter(Ball::is_finite)
    }

    fn drift(&self, length: &Ball) -> Option<Vec<Float>> {
        let remainders = self.remainders(length)?;
        let of_unknown = |unknown: usize| {
            let terms = self.residuals.iter().chain([&remainders]).map(|r| self.drift_by(r, unknown, length));
            let bound = horner(terms.map(|term| Ball::of_float(term.upper_bound())), length);
            bound.is_finite().then(|| bound.upper_bound())
        };
        (0..self.inverse.len()).map(of_unknown).collect()
    }

    fn noise(&self, unknown: usize, length: &Ball) -> Float {
        self.drift_by(&self.residuals[0], unknown, length).upper_bound()
    }
}
