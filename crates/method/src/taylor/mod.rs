//! A Taylor series: u = Σ c_k t^(kh), where t is the time since the start and h is 1 or an order μ.
//!
//! The equations go on a tape as series in t^h. Their coefficient of degree k is linear in the highest c of each
//! unknown that it holds, with slopes that order 0 fixes. So each degree takes one run of the tape and one linear solve.

mod slots;

use homotopia_algebra::{Basis, Coefficient, Function, Outside, Precision, Scalar, inverse};
use homotopia_model::{Domain, Operand, Point, System, Term};
use homotopia_syntax::{Choice, Diagnostic, Result, Span, message};
use rug::Rational;

use crate::rewrite::{Context, Guesses, Linear, Node, Rewriter, Start};
use crate::space::{ClosedForms, Waves};
use crate::{Tape, explain};
pub(crate) use slots::Slot;
use slots::Slotter;

/// No derivative lowers the degree by more steps than this.
const MAX_SHIFT: i32 = 10_000;

/// What the terms of a Taylor series are written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Powers {
    /// Powers of the variable, into which those of t - t0 are multiplied out.
    #[default]
    OfVariable,
    /// Powers of t - t0, each written as that of t.
    SinceStart,
}

/// An unknown function, or an integral that is taken for one.
#[derive(Clone, Debug)]
pub(crate) struct Expanded {
    /// Degree k of the equations holds its coefficients up to k + lead.
    pub lead: usize,
    /// Those up to the lead.
    pub first: Vec<Scalar>,
    /// Its Taylor coefficient of each whole degree below its order, and whether a condition states that.
    pub given: Vec<(Scalar, bool)>,
}

/// All that the recurrence of a Taylor series needs.
#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    /// h.
    pub step: Scalar,
    pub unknowns: Vec<Expanded>,
    /// Each slot, with the count of steps that it lowers the degree by.
    pub slots: Vec<(Slot, i32)>,
    pub tape: Tape,
    pub starts: Vec<Start<Function>>,
    /// The equations on the tape, with where each was written.
    pub rows: Vec<(Linear, Span)>,
    /// For each equation, its slope in each slot that holds a highest coefficient.
    slopes: Vec<Vec<(usize, Scalar)>>,
}

fn refused(cause: &str) -> Diagnostic {
    Diagnostic::unsupported(format!("there is no Taylor series, since {cause}"))
        .help(message!["take the series of ", Choice::Method.with("hpm")])
}

/// The error for equations whose highest coefficients cannot be solved for.
pub(crate) fn singular_start(span: &Span) -> Diagnostic {
    refused("the equations are singular at the start, in a way that no power series follows").at(span)
}

/// The greatest h of which each of `exponents` is a whole multiple. If all are whole it is 1.
fn common_step(exponents: &[Scalar]) -> Option<Scalar> {
    let Some(unit) = exponents.iter().find(|x| x.as_integer().is_none()) else { return Some(Scalar::one()) };
    let divisor =
        |a: Rational, b: Rational| Rational::from((a.numer().clone().gcd(b.numer()), a.denom().clone().lcm(b.denom())));
    let ratios = exponents.iter().map(|x| x.over(unit)?.as_rational().cloned()).collect::<Option<Vec<_>>>()?;
    let step = unit * &ratios.into_iter().reduce(divisor)?.into();
    Some(if step.estimate() < 0.0 { -&step } else { step })
}

/// The Taylor coefficients of `guess` below the order of `function`, of which one with no derivative has its value.
fn given(system: &System, function: usize, guess: &Function, order: u32) -> Result<Vec<(Scalar, bool)>> {
    let start = system.domain().start();
    let coefficient = |j: u32| {
        let value = guess.derivative_at(j, start).map_err(|outside| explain(&outside, system.variable()))?;
        let stated = (Operand::derivative(function, j), Point::Finite(start.clone()));
        let is_stated = system.conditions().iter().any(|own| own.as_value() == Some((&stated.0, &stated.1)));
        Ok(((1..=j).fold(value, |c, i| &c * &Scalar::ratio(1, i.into())), is_stated))
    };
    (0..order.max(1)).map(coefficient).collect()
}

impl Scheme {
    /// The scheme for `system`, whose unknowns have these `guesses` that meet its conditions, and these orders.
    pub fn new(system: &System, guesses: &[(&Function, u32)]) -> Result<Self> {
        let span = &system.equations()[0].span;
        let is_initial = matches!(system.domain(), Domain::Initial(_)) && system.nonlinear_conditions().is_empty();
        if !is_initial || !system.unknowns().constants.is_empty() {
            return Err(refused("this is no initial-value problem with known values").at(span));
        }
        let mut slotter =
            Slotter { start: system.domain().start(), slots: Vec::new(), equations: system.equations().to_vec() };
        let mut equations = Vec::new();
        while equations.len() < slotter.equations.len() {
            equations.push(slotter.slotted(equations.len())?);
        }
        let of_unknowns = guesses.iter().enumerate().map(|(k, (guess, order))| given(system, k, guess, *order));
        let mut all_given: Vec<_> = of_unknowns.collect::<Result<_>>()?;
        all_given.resize(equations.len(), Vec::new());

        let initial =
            all_given.iter().flat_map(|own| (0..own.len()).filter(|&j| !own[j].0.is_zero())).map(Scalar::from);
        let exponents: Vec<Scalar> = slotter.slots.iter().map(Slot::drop).chain(initial).collect();
        let step = common_step(&exponents).filter(|step| step.is(1) || system.domain().start().is_zero());
        let no_step = || refused("its orders and its powers of the variable are no multiples of one power").at(span);
        let step = step.ok_or_else(no_step)?;
        let shifted = |slot: Slot| {
            let shift = slot.drop().over(&step)?.as_integer().filter(|shift| shift.abs() <= MAX_SHIFT)?;
            Some((slot, shift))
        };
        let slots = slotter.slots.into_iter().map(shifted).collect::<Option<_>>().ok_or_else(no_step)?;

        let (tape, starts, rows, slopes) = Default::default();
        let mut scheme = Self { step, unknowns: Vec::new(), slots, tape, starts, rows, slopes };
        for (function, given) in all_given.into_iter().enumerate() {
            scheme.add_unknown(function, given, &equations[function].span)?;
        }
        scheme.solve_degree_zero(system, &equations)?;
        Ok(scheme)
    }

    fn add_unknown(&mut self, function: usize, given: Vec<(Scalar, bool)>, span: &Span) -> Result<()> {
        let own = || {
            self.slots
                .iter()
                .filter_map(|(slot, shift)| Some((slot.operand.as_ref().filter(|u| u.is_of(function))?, *shift)))
        };
        let lead = own().map(|(_, shift)| shift).max().filter(|lead| *lead >= 0).ok_or_else(|| singular_start(span))?;
        if own().any(|(u, shift)| shift == lead && !u.space.is_identity()) {
            return Err(refused("a highest derivative in time has one in space too").at(span));
        }
        self.unknowns.push(Expanded { lead: lead as usize, first: Vec::new(), given });
        let first = (0..=lead as usize).map(|k| self.given(function, k).map(|(c, _)| c.clone()).unwrap_or_default());
        self.unknowns[function].first = first.collect();
        Ok(())
    }

    /// The exponent kh.
    pub fn exponent(&self, k: usize) -> Scalar {
        &self.step * &k.into()
    }

    /// What the guess has for coefficient k of an unknown, if that lies below its order.
    pub fn given(&self, unknown: usize, k: usize) -> Option<&(Scalar, bool)> {
        self.unknowns[unknown].given.get(self.exponent(k).as_natural()? as usize)
    }

    /// The coefficient of degree k in a slot, where `coefficient` gives those of each unknown that are known.
    pub fn slot<'a, C: Coefficient + 'a>(
        &self,
        slot: usize,
        k: usize,
        coefficient: impl Fn(usize, usize) -> Option<&'a C>,
        precision: Precision,
    ) -> std::result::Result<C, Outside> {
        let (Slot { operand, .. }, shift) = &self.slots[slot];
        let index = k.checked_add_signed(*shift as isize);
        let Some(u) = operand else {
            return Ok(if index == Some(0) { C::lift(&Scalar::one(), precision) } else { C::zero() });
        };
        let Some((index, c)) = index.and_then(|i| Some((i, coefficient(u.unknown.as_function()?, i)?))) else {
            return Ok(C::zero());
        };
        let image = u.of(&Function::term(Basis::monomial(self.exponent(index)), c.clone()))?;
        Ok(image.into_terms().pop().map_or_else(C::zero, |(_, c)| c))
    }

    /// The unknown whose highest coefficient a slot holds, if it does.
    pub fn led_unknown(&self, slot: usize) -> Option<usize> {
        let (Slot { operand, .. }, shift) = &self.slots[slot];
        operand.as_ref()?.unknown.as_function().filter(|&k| self.unknowns[k].lead as i32 == *shift)
    }

    /// Whether a highest coefficient enters a product or a function, whose series must then be mended at each degree.
    pub fn is_implicit(&self) -> bool {
        let is_leading = |id| matches!(&self.tape[id].node, Node::Operand(u) if u.unknown.as_function().is_some_and(|slot| self.led_unknown(slot).is_some()));
        self.tape.entries.iter().flat_map(|entry| entry.node.inputs()).any(is_leading)
    }

    /// For each unknown, the weights of the residuals of degree k in the change of its highest coefficient. One that
    /// this degree does not hold has none. `None` if the equations are singular.
    pub fn corrections(&self, k: usize) -> Option<Vec<Option<Vec<Scalar>>>> {
        let (n, one) = (self.unknowns.len(), Scalar::one());
        let mut matrix = vec![vec![Scalar::default(); n]; n];
        for (row, slopes) in matrix.iter_mut().zip(&self.slopes) {
            for (slot, slope) in slopes {
                let (unknown, factor) =
                    (self.led_unknown(*slot)?, self.slot(*slot, k, |_, _| Some(&one), Precision::EXACT).ok()?);
                row[unknown] = &row[unknown] - &(slope * &factor);
            }
        }
        let is_held: Vec<bool> = (0..n).map(|j| !matrix.iter().all(|row| row[j].vanishes())).collect();
        (0..n).filter(|&j| !is_held[j]).for_each(|j| matrix[j][j] = one.clone());
        Some(inverse(matrix)?.into_iter().zip(is_held).map(|(row, is_held)| is_held.then_some(row)).collect())
    }

    /// Puts the `equations` on the tape about the first coefficients, and gives their residuals of degree 0.
    fn rewrite(&mut self, system: &System, equations: &[Term]) -> Result<Vec<Scalar>> {
        let first = |slot: usize| {
            self.slot(slot, 0, |k, i| self.unknowns[k].first.get(i), Precision::EXACT).map(Function::constant)
        };
        let functions = (0..self.slots.len()).map(first).collect::<std::result::Result<_, _>>();
        let guesses =
            Guesses { functions: functions.map_err(|e| explain(&e, system.variable()))?, constants: Vec::new() };
        let mut rewriter = Rewriter::new(Context {
            space: ClosedForms::new(system.variable(), Waves::Expanded, Precision::EXACT),
            anchors: vec![Point::Finite(Scalar::default())],
            guesses: Some(&guesses),
            limits: *system.limits(),
        });
        self.rows =
            equations.iter().map(|own| Ok((rewriter.rewrite(own)?, own.span.clone()))).collect::<Result<_>>()?;
        let slopes_of = |(row, _): &(Linear, Span)| {
            let leading = |(slope, id): (crate::rewrite::WrittenFunction, _)| {
                let Node::Operand(u) = &rewriter.tape[id].node else { return None };
                u.unknown.as_function().filter(|&slot| self.led_unknown(slot).is_some()).zip(slope.value.as_constant())
            };
            rewriter.linearised(row).terms.into_iter().filter_map(leading).collect()
        };
        self.slopes = self.rows.iter().map(slopes_of).collect();
        let residuals =
            self.rows.iter().map(|(row, _)| rewriter.start_of(row).as_constant().unwrap_or_default()).collect();
        (self.tape, self.starts) = (rewriter.tape, rewriter.starts);
        Ok(residuals)
    }

    /// Degree 0 is not linear, but one step of Newton's method solves it if it is so in the highest coefficients.
    fn solve_degree_zero(&mut self, system: &System, equations: &[Term]) -> Result<()> {
        let residuals = self.rewrite(system, equations)?;
        let Some(unmet) = residuals.iter().position(|residual| !residual.vanishes()) else { return Ok(()) };
        let span = &equations[unmet].span;
        for (k, weights) in self.corrections(0).ok_or_else(|| singular_start(span))?.iter().enumerate() {
            let change = Scalar::dot(&weights.iter().flatten().zip(&residuals).collect::<Vec<_>>());
            let lead = self.unknowns[k].lead;
            if self.given(k, lead).is_some_and(|(_, is_stated)| *is_stated && !change.vanishes()) {
                return Err(singular_start(span));
            }
            self.unknowns[k].first[lead] = &self.unknowns[k].first[lead] + &change;
        }
        match self.rewrite(system, equations)?.iter().all(Scalar::vanishes) {
            true => Ok(()),
            false => {
                Err(refused("at the start the equations do not give their highest derivatives as a linear system does")
                    .at(span))
            }
        }
    }
}
