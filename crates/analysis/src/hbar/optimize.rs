//! The ħ of least squared residual.

use homotopia_algebra::{Ball, Coefficient, Precision};
use homotopia_method::{Note, Term};
use homotopia_notation::Decimal;
use homotopia_question::{Interval, abscissa};
use homotopia_syntax::{Choice, Diagnostic, Result, message};

use rug::Float;

use super::caution::Optimum;
use super::descent::descend;
use super::family::Family;
use super::objective::Objective;
use super::zeros::{value, zeros};
use crate::Posed;
use crate::ladder::{Attempt, Rung, climb};
use crate::numeric::size;
use crate::quadrature::is_negligible;
use crate::squared_residual::{counted_terms, digits_of, diverges};

/// Where a residual that is no polynomial in ħ is scanned, and in how many steps.
const SCAN: (f64, f64, usize) = (-4.0, 0.0, 400);

/// With several ħ, the search starts from this many of the best common values.
const STARTS: usize = 3;

/// A local minimum.
#[derive(Clone, Debug)]
pub struct Minimum {
    /// The value of each free ħ.
    pub hbars: Vec<Decimal>,
    /// The squared residual.
    pub residual: Decimal,
}

/// What a search for minima is asked for.
pub struct MinimaRequest<'a> {
    /// The order of the series.
    pub order: usize,
    /// The one equation whose residual counts, if not all do.
    pub equation: Option<usize>,
    /// The interval of the integral.
    pub interval: &'a Interval,
    /// The values of ħ to look at.
    pub range: Option<&'a Interval>,
    /// The digits of the result.
    pub digits: usize,
}

impl MinimaRequest<'_> {
    /// The terms whose squares count.
    fn counted(&self, family: &Family) -> Result<Vec<Term>> {
        counted_terms(&family.posed, self.equation, self.interval)
    }

    /// A descent needs twice the digits for its differences, and a polynomial does not.
    fn first_precision(&self, family: &Family, counted: &[&Term]) -> Result<Precision> {
        let (Precision(bits), order) = (Precision::of_digits(self.digits), self.order as u32);
        let is_polynomial = family.names.len() == 1
            && Objective::new(family, self.order.min(2), counted, self.interval, Precision(bits))?.is_polynomial();
        Ok(Precision(if is_polynomial { bits + 5 * order } else { 2 * bits + 8 * order }))
    }
}

/// The local minima of the squared residual.
#[derive(Clone, Debug)]
pub struct Minima {
    /// The name of each free ħ.
    pub names: Vec<String>,
    /// The minima, best first. There is at least one.
    pub list: Vec<Minimum>,
    /// Whether they are surely all.
    pub is_complete: bool,
    /// The unknown whose equation alone counts, if one does.
    pub equation: Option<String>,
    /// The count of equations in the problem.
    pub equation_count: usize,
    /// The interval of the integral.
    pub interval: Interval,
    /// What calls for care.
    pub notes: Vec<Note>,
}

/// How a search at one precision ended.
enum Outcome {
    /// With these points x, each with its E.
    Located(Vec<(Vec<Float>, Ball)>),
    NeedsPrecision,
}

struct Search<'a> {
    objective: Objective<'a>,
    digits: usize,
    /// Whether a ball that holds zero is now to be believed.
    trust_zeros: bool,
}

impl Search<'_> {
    /// Every minimum of a polynomial E, or `None` if it is no polynomial.
    fn of_polynomial(&self) -> Option<Outcome> {
        let mut probes: Vec<Float> = [0.0, 0.02, -0.02, 0.2, -0.2, 1.0, -1.0].map(|x| self.objective.float(x)).into();
        // The first probes only settle a rule, which is then tested at the minima.
        let mut spare_digits = 2;
        loop {
            let integral = self.objective.polynomial(&probes, self.digits + spare_digits)?;
            let (mut e, change) = (integral.value.dense(), integral.change.dense());
            if !self.trust_zeros && !e.iter().all(|c| c.is_zero() || c.has_digits(self.digits + 6)) {
                return Some(Outcome::NeedsPrecision);
            }
            e.iter_mut().filter(|c| c.may_be_zero()).for_each(|c| *c = Ball::zero());
            let slope: Vec<Ball> = e.iter().enumerate().skip(1).map(|(k, c)| c.scaled(&k.into())).collect();
            let Some(turns) = zeros(&slope, self.digits) else { return Some(Outcome::NeedsPrecision) };
            let minima: Vec<Float> = turns.into_iter().filter(|(_, rising)| *rising).map(|(x, _)| x).collect();
            let at_minima = |p: &[Ball]| minima.iter().map(|x| value(p, x)).collect::<Vec<_>>();
            if probes.ends_with(&minima)
                || is_negligible(&at_minima(&change), &at_minima(&e), self.digits + 2)
                || probes.len() > 100
            {
                return Some(Outcome::Located(minima.iter().map(|x| vec![x.clone()]).zip(at_minima(&e)).collect()));
            }
            probes.extend(minima);
            spare_digits = 4;
        }
    }

    /// The dips of E along the line on which all ħ are equal.
    fn scan(&self, variables: usize, (low, high): (f64, f64), steps: usize) -> Vec<(Vec<Float>, Float)> {
        let point =
            |k: usize| vec![self.objective.float(1.0 + low + (high - low) * k as f64 / steps as f64); variables];
        let points: Vec<Vec<Float>> = (0..=steps).map(point).collect();
        let guess = self.objective.at(&vec![self.objective.float(1.0); variables], 3).map(|e| size(&e.value));
        let values = self.objective.survey(&points, guess.as_ref(), 3);
        let samples: Vec<_> = points.into_iter().zip(values).map(|(x, e)| Some((x, size(&e?)))).collect();
        let dip = |three: &[Option<(Vec<Float>, Float)>]| match three {
            [Some(left), Some(middle), Some(right)] if middle.1 < left.1 && middle.1 <= right.1 => Some(middle.clone()),
            _ => None,
        };
        let mut dips: Vec<_> = samples.windows(3).filter_map(dip).collect();
        dips.sort_by(|a, b| a.1.total_cmp(&b.1));
        // Beyond the best, dips that are worse than the initial guess lie among poles and are of no use.
        dips.truncate(dips.iter().take_while(|(_, e)| guess.as_ref().is_none_or(|guess| e < guess)).count().max(1));
        dips
    }

    /// The minimum downhill from `x`, with the rule of quadrature refined until it serves there.
    fn refined(&self, mut x: Vec<Float>) -> Option<(Vec<Float>, Ball)> {
        let mut integral = self.objective.at(&x, self.digits + 4)?;
        while !integral.value.may_be_zero() {
            let rule = integral.rule;
            x = descend(&|x| Some(self.objective.by_rule(x, rule)?.midpoint().clone()), x, self.digits)?;
            integral = self.objective.at(&x, self.digits + 4)?;
            if integral.rule.join(rule) == rule {
                break;
            }
            integral.rule = integral.rule.join(rule);
        }
        Some((x, integral.value))
    }

    fn by_descent(&self, variables: usize, range: (f64, f64)) -> Outcome {
        let (steps, most) = if variables == 1 { (SCAN.2, usize::MAX) } else { (SCAN.2 / 10, STARTS) };
        let starts = self.scan(variables, range, steps).into_iter().take(most);
        let mut found: Vec<_> = starts.filter_map(|(x, _)| self.refined(x)).collect();
        // The differences of the descent cost twice the digits.
        let precise = |e: &Ball| e.has_digits(3 * self.digits + 16) || self.trust_zeros && e.may_be_zero();
        let settled = found.iter().all(|(_, e)| precise(e)) && (self.trust_zeros || !found.is_empty());
        found.iter_mut().filter(|(_, e)| e.may_be_zero()).for_each(|(_, e)| *e = Ball::zero());
        if settled { Outcome::Located(found) } else { Outcome::NeedsPrecision }
    }
}

/// The minima within the range, best first, and whether they are surely all.
fn attempt(family: &Family, request: &MinimaRequest<'_>, rung: Rung) -> Result<Attempt<(Vec<Minimum>, bool)>> {
    let MinimaRequest { order, interval, range, digits, .. } = *request;
    let terms = request.counted(family)?;
    let equations = Vec::from_iter(&terms);
    let objective = Objective::new(family, order, &equations, interval, rung.precision)?;
    let (search, variables) = (Search { objective, digits, trust_zeros: rung.round >= 2 }, family.names.len());

    let bounds = range.map(|range| (range.start.estimate(), abscissa(&range.end)));
    let exhaustive = if variables == 1 { search.of_polynomial() } else { None };
    let is_complete = exhaustive.is_some();
    if !is_complete && search.objective.at(&vec![search.objective.float(0.5); variables], 3).is_none() {
        return Err(diverges(interval));
    }
    let outcome = exhaustive.unwrap_or_else(|| search.by_descent(variables, bounds.unwrap_or((SCAN.0, SCAN.1))));
    let Outcome::Located(mut located) = outcome else { return Ok(Attempt::Needs(rung.tripled())) };

    let in_range = |x: &Float| bounds.is_none_or(|(low, high)| (low..=high).contains(&(x.to_f64() - 1.0)));
    located.retain(|(x, _)| x.iter().all(in_range));
    located.sort_by(|a, b| a.1.midpoint().total_cmp(b.1.midpoint()));
    let rounded = |(x, e): &(Vec<Float>, Ball)| {
        let hbars = x.iter().map(|x| Decimal::of_float(&(x.clone() - 1_i32), digits)).collect();
        Some(Minimum { hbars, residual: digits_of(e, digits)? })
    };
    let Some(mut minima) = located.iter().map(rounded).collect::<Option<Vec<_>>>() else {
        return Ok(Attempt::Needs(rung.tripled()));
    };
    minima.dedup_by(|a, b| a.hbars == b.hbars);
    Ok(Attempt::Settled((minima, is_complete)))
}

impl Minima {
    /// Searches in every free ħ of `posed`.
    pub fn new(posed: &Posed, request: &MinimaRequest<'_>) -> Result<Self> {
        let (family, equations) = (Family::separate(posed)?, &posed.problem().equations);
        let terms = request.counted(&family)?;
        let counted = &Vec::from_iter(&terms);
        let first = request.first_precision(&family, counted)?;
        let Some((list, is_complete)) = climb(posed, first, |rung| attempt(&family, request, rung))? else {
            return Err(Diagnostic::no_convergence("the minimum of the squared residual is too flat to locate")
                .help(message!["ask for fewer ", Choice::Digits, ", or a lower order"]));
        };
        if list.is_empty() {
            let help = message!["it may not depend on hbar at this order: raise the order, or widen ", Choice::Range];
            let cause = "the squared residual has no minimum in the range of hbar that was searched";
            return Err(Diagnostic::undefined(cause).help(help));
        }
        let mut notes = Vec::new();
        if !is_complete {
            let found = "these minima were found by a scan and descent, so there may be others; ";
            notes.push(Note::info(message![found, Choice::Range, " sets the scan"]));
        }
        if posed.place_count() > 1 {
            notes.push(Note::info(format!("the squared residual is the mean over {} places", posed.place_count())));
        }
        if request.equation.is_some() && equations.len() > 1 {
            notes.push(Note::info("one equation's residual can be small while another unknown is wrong"));
        }
        let (Minimum { hbars, residual }, &MinimaRequest { interval, order, .. }) = (&list[0], request);
        let optimum =
            Optimum { family: &family, hbars, residual, equations: counted, interval, order, precision: first };
        notes.extend(optimum.warning()?);
        Ok(Self {
            names: family.names.clone(),
            list,
            is_complete,
            equation: request.equation.map(|k| equations[k].name.clone()),
            equation_count: equations.len(),
            interval: request.interval.clone(),
            notes,
        })
    }
}
