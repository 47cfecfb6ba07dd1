//! Drives the Taylor integrator for a piecewise series, through delays and from a singular start.

use homotopia_algebra::{Ball, Basis, Function, Precision, Scalar};
use homotopia_kernel::{Builder, Node, float};
use homotopia_method::{Equation, Problem, Term, TermKind};
use homotopia_question::as_given;
use homotopia_solution::taylor::{Accuracy, Equations, Expansion, Integrator, PerDerivative, Step};
use homotopia_syntax::{Choice, Diagnostic, Result, message};
use rug::Float;

use super::delayed::Undelayed;
use super::run::Piece;
use super::singular::RealPowers;

const MAX_STAGES: usize = 100_000;
/// The pace of this many stages tells whether the rest would be too many.
const PACE_STAGES: usize = 2000;

/// Covers the interval from the start of `problem` to `end` with series of one order.
pub(super) struct Marcher<'a> {
    pub problem: &'a Problem,
    pub end: &'a Scalar,
    pub accuracy: Accuracy,
}

/// The polynomial of each of `count` unknowns.
fn polynomials(expansion: &Expansion<'_>, count: usize) -> Vec<Function<Ball>> {
    let term = |(k, c): (usize, &Float)| (Basis::monomial(k.into()), Ball::of_float(c.clone()));
    expansion.series[..count].iter().map(|derivatives| derivatives[0].iter().enumerate().map(term).collect()).collect()
}

impl Marcher<'_> {
    /// Enough bits that rounding errors in terms of size 1 stay below the tolerance at the floor.
    pub fn precision(&self) -> Precision {
        let digits = -(self.accuracy.floor() * &self.accuracy.tolerance).log10().to_f64();
        Precision(Precision::of_digits(digits as usize).0 + self.accuracy.order as u32)
    }

    /// The equations with these `residuals`. `None` if one has memory, or too high a derivative.
    fn equations(&self, residuals: &[Term]) -> Option<Equations> {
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
        let orders = self.problem.equations.iter().map(|equation| equation.order.ceiling as usize).collect();
        Equations::new(&builder.finish(outputs), inputs, orders, &[])
    }

    /// The values of the guesses, which meet the conditions.
    fn initial_state(&self) -> Option<PerDerivative<Float>> {
        let bits = self.precision().0;
        let of_equation = |Equation { guess, order, .. }: &Equation| {
            let value = |k| Some(float(&guess.derivative_at(k, self.problem.domain().start()).ok()?, bits));
            let highest = value(order.ceiling).unwrap_or_else(|| Float::new(bits));
            (0..order.ceiling).map(value).chain([Some(highest)]).collect()
        };
        self.problem.equations.iter().map(of_equation).collect()
    }

    /// The stages, in order.
    pub fn march(&self) -> Result<Vec<Piece>> {
        let problem = self.problem;
        let origin = problem.domain().start();
        let precision = self.precision();
        let order = self.accuracy.order;
        let has_delay = !problem.system.lags().is_empty();
        let state = self.initial_state().ok_or_else(|| self.stuck(origin))?;
        let mut integrator = Integrator::new([origin, self.end], state, self.accuracy.clone(), precision);
        let mut equations = None;
        let mut pieces = Vec::new();
        while !integrator.is_done() {
            problem.progress.check()?;
            let start = integrator.time.clone();
            let undelayed = Undelayed::new(problem, &pieces, [&start, self.end], precision)?;
            if has_delay || pieces.is_empty() {
                equations = self.equations(&undelayed.residuals);
            }
            let bound = equations.as_ref().map(|equations| equations.bind(precision));
            let expansion =
                bound.as_ref().map(|bound| bound.expand(&integrator.now(), &integrator.state, &undelayed.known, order));
            let (functions, series): (_, Box<dyn Step>) = match expansion {
                _ if pieces.len() >= MAX_STAGES || integrator.projected(PACE_STAGES) > MAX_STAGES as f64 => {
                    return Err(self.stuck(&start));
                }
                Some(Some(taylor)) => (polynomials(&taylor, problem.equations.len()), Box::new(taylor)),
                Some(None) if !pieces.is_empty() => return Err(self.stuck(&start)),
                _ if has_delay => return Err(self.stuck(&start)),
                _ => {
                    let powers = RealPowers::new(problem, &start, &integrator.state, order, precision)?;
                    (powers.functions.clone(), Box::new(powers))
                }
            };
            let stage = integrator
                .advance(&*series, &undelayed.end, &|_| Some(Float::new(1)))
                .ok_or_else(|| self.stuck(&start))?;
            problem.progress.report("percent", integrator.percent(), 100);
            pieces.push(Piece { start, end: integrator.time.clone(), functions, is_resolved: stage.is_resolved });
        }
        Ok(pieces)
    }

    /// The error for stages that cannot go on from `t`.
    fn stuck(&self, t: &Scalar) -> Diagnostic {
        let place = format!("{} = {}", self.problem.variable(), as_given(t, 8));
        Diagnostic::no_convergence(format!("the stages cannot meet the tolerance beyond {place}")).help(message![
            "the solution may be singular or stiff there. If not, try a higher order or a looser ",
            Choice::Tolerance
        ])
    }
}
