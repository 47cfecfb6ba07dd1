//! The solution in closed form that a model may give, which is used only once it has been verified.

use homotopia_algebra::{Ball, Coefficient, Function, Place, Precision, Scalar};
use homotopia_kernel::Expression;
use homotopia_method::{Operand, Order, Point, Reader, System, Term, TermKind, closed_form, describe, explain};
use homotopia_notation::Decimal;
use homotopia_syntax::{Diagnostic, ErrorKind, Note, Result};

use crate::Estimate;

/// A residual counts as zero if it is not told from zero at this precision.
const VERIFYING: Precision = Precision(400);

/// The precision of the values in a comparison.
const COMPARING: Precision = Precision(160);

/// How far each sample lies from one of the places that are asked for, and from the start, in thousandths.
/// None is a round number, at which a wrong formula may happen to be right.
const SAMPLES: [(i64, i64); 8] =
    [(37, 13), (-59, 113), (211, 307), (-173, 587), (431, 859), (17, 1409), (-7, 3), (97, 29)];

/// So many of them must give the residual a value.
const LEAST_SAMPLES: usize = 3;

/// What becomes of a fractional order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Orders {
    AsGiven,
    RoundedUp,
}

/// A formula for each unknown.
#[derive(Clone, Debug)]
pub(crate) struct ExactSolution {
    formulas: Vec<Term>,
    reader: Reader,
}

/// `term` with `time` for the variable.
fn at_time(term: &Term, time: &Term) -> Result<Term> {
    term.try_map_leaves(&|leaf| Ok(if matches!(leaf.kind(), TermKind::Variable) { time } else { leaf }.clone()))
}

/// A sum of plain powers as a term.
fn of_powers(f: &Function, like: &Term) -> Term {
    let term = |kind| Term::new(kind, &like.span);
    let power = |(basis, c): &(homotopia_algebra::Basis, Scalar)| {
        let raised = term(TermKind::Power(term(TermKind::Variable), basis.power.clone().into()));
        term(TermKind::Product(vec![Term::number(c.clone(), &like.span), raised]))
    };
    term(TermKind::Sum(f.terms().iter().map(power).collect()))
}

impl ExactSolution {
    /// That of `system`, if it satisfies the equations and the initial conditions near `places`.
    /// Otherwise the remark that says why there is none, which is absent if the model gives none.
    pub fn verified(system: &System, places: &[Place]) -> std::result::Result<Self, Option<Note>> {
        let given: Vec<Term> = system.settings().iter().filter_map(|own| own.exact.clone()).collect();
        let unused = |cause: &str| Some(Note::warning(format!("the exact solution is not used, since {cause}")));
        match given.len() {
            0 => return Err(None),
            n if n < system.equations().len() => return Err(unused("it is not given for every unknown")),
            _ => {}
        }
        let solution = Self { formulas: given, reader: Reader::for_questions(system) };
        let Err(error) = solution.verify(system, places, Orders::AsGiven) else { return Ok(solution) };
        match solution.verify(system, places, Orders::RoundedUp) {
            Ok(()) => {
                Err(Some(Note::info("the exact solution is that of the whole orders, so it is not used at these")))
            }
            Err(_) => Err(unused(&error.message().to_string())),
        }
    }

    /// The operand, as a term in the variable and the coordinates that it leaves free.
    fn operand(&self, u: &Operand, orders: Orders) -> Result<Term> {
        let mut term = self.formulas[u.unknown.as_function().unwrap_or(0)].clone();
        for (x, order) in &u.space.orders {
            term = self.reader.space_derivative(&term, x, *order)?;
        }
        let (term, Order { value, ceiling }) = (term.at_place(&u.space.place)?, &u.order);
        let derivative = match u.order.is_fractional() && orders == Orders::AsGiven {
            false => self.reader.derivative(&term, *ceiling)?,
            true => {
                let t = self.reader.variable();
                let caputo = closed_form(&term, t).and_then(|f| f.caputo(value, *ceiling).map_err(|e| explain(&e, t)));
                let no_rule =
                    |_| Diagnostic::unsupported(format!("its Caputo derivative is known only for powers of {t}"));
                of_powers(&caputo.map_err(no_rule)?, &term)
            }
        };
        let delayed = vec![Term::number(u.ratio.clone(), &term.span), Term::new(TermKind::Variable, &term.span)];
        if u.ratio.is(1) {
            Ok(derivative)
        } else {
            at_time(&derivative, &Term::new(TermKind::Product(delayed), &term.span))
        }
    }

    /// `term` with the solution for each unknown.
    fn put_into(&self, term: &Term, orders: Orders) -> Result<Term> {
        term.try_map_leaves(&|leaf| match leaf.kind() {
            TermKind::Operand(u) => self.operand(u, orders),
            TermKind::Value(u, Point::Finite(t)) => {
                at_time(&self.operand(u, orders)?, &Term::number(t.clone(), &leaf.span))
            }
            _ => Ok(leaf.clone()),
        })
    }

    /// The value of a term that holds nothing but the variable.
    fn value(&self, expression: &Expression<Ball>, t: &Scalar, precision: Precision) -> Option<Ball> {
        let t = Ball::lift(t, precision);
        let integral =
            |leaf: &Term| closed_form(leaf, self.reader.variable()).ok()?.lift(precision).value(&t, precision).ok();
        expression.value(Some(t.clone()), integral).filter(Ball::is_finite)
    }

    fn verify(&self, system: &System, places: &[Place], orders: Orders) -> Result<()> {
        let conditions: Vec<Term> = system.conditions().iter().map(homotopia_method::Condition::difference).collect();
        for relation in system.equations().iter().chain(&conditions) {
            let (residual, mut checked) = (self.put_into(relation, orders)?, 0);
            for (k, (shift, time)) in SAMPLES.into_iter().enumerate() {
                let near = places[k * places.len() / SAMPLES.len()].iter().zip(1..);
                let place: Place =
                    near.map(|((x, value), n)| (x.clone(), value + &Scalar::ratio(shift * n, 1000))).collect();
                let t = system.domain().start() + &Scalar::ratio(time, 1000);
                let Some(value) = residual
                    .at_place(&place)
                    .ok()
                    .and_then(|term| self.value(&Expression::new(&term, VERIFYING), &t, VERIFYING))
                else {
                    continue;
                };
                if !value.may_be_zero() {
                    let (text, size) = (relation.span.excerpt(), Decimal::of_float(value.midpoint(), 2).abs());
                    let time = homotopia_question::as_given(&t, 4);
                    let time = (!relation.operands().is_empty()).then(|| format!(", {} = {time}", system.variable()));
                    let (place, time) = (describe(&place), time.unwrap_or_default());
                    return Err(Diagnostic::model(format!("it misses `{text}` by {size} at {place}{time}")));
                }
                checked += usize::from(value.upper_bound() << (VERIFYING.0 / 2) < 1);
            }
            if checked < LEAST_SAMPLES {
                let cause = format!("`{}` has no value for it at the points that were tried", relation.span.excerpt());
                return Err(Diagnostic::new(ErrorKind::Undefined, cause));
            }
        }
        Ok(())
    }

    /// The value of `term`, whose unknowns are taken at places, at each of `points`.
    pub fn values(&self, term: &Term, points: &[Point]) -> Vec<Estimate> {
        let formula = self.put_into(term, Orders::AsGiven).ok().map(|term| Expression::new(&term, COMPARING));
        let at = |point: &Point| {
            let Point::Finite(t) = point else { return None };
            let ball = self.value(formula.as_ref()?, t, COMPARING)?;
            let accuracy = ball.radius().to_f64() + f64::EPSILON * ball.to_f64().abs();
            Some(Estimate { value: ball.to_f64(), accuracy: accuracy.max(f64::MIN_POSITIVE) })
        };
        points.iter().map(|point| at(point).unwrap_or(Estimate { value: f64::NAN, accuracy: 0.0 })).collect()
    }
}
