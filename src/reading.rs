//! A query as it reads for one problem: its texts parsed, and its defaults filled in.

use homotopia_algebra::Scalar;
use homotopia_analysis::{Approximation, Posed, Stages};
use homotopia_method::{Point, Problem, Reader, TermKind};
use homotopia_question::{Interval, Quantity};
use homotopia_syntax::{Choice, message};

use crate::{DEFAULT_DIGITS, Error, Query, Result};

/// The rows of an hbar-curve without `points` or a step.
const CURVE_STEPS: usize = 40;

pub(crate) struct Reading<'a> {
    pub query: &'a Query,
    pub posed: &'a Posed,
    /// The order if the query gives none.
    pub default_order: usize,
}

/// The finite points at which `quantities` take an unknown.
fn fixed_points(quantities: &[Quantity]) -> Vec<Scalar> {
    let mut points = Vec::new();
    for quantity in quantities {
        quantity.term.walk(&mut |part| {
            if let TermKind::Value(_, Point::Finite(x)) = part.kind() {
                points.push(x.clone());
            }
        });
    }
    points
}

fn finite(point: &Point) -> Option<Scalar> {
    if let Point::Finite(x) = point { Some(x.clone()) } else { None }
}

fn last(points: impl IntoIterator<Item = Scalar>) -> Option<Scalar> {
    points.into_iter().max_by(|a, b| (a - b).constant_sign().unwrap_or(std::cmp::Ordering::Equal))
}

impl Reading<'_> {
    fn problem(&self) -> &Problem {
        self.posed.problem()
    }

    pub fn order(&self) -> usize {
        self.query.given_order().unwrap_or(self.default_order)
    }

    /// The orders in ascending order, or `default` of the one order.
    pub fn orders(&self, default: impl FnOnce(usize) -> Vec<usize>) -> Result<Vec<usize>> {
        self.problem().limits().check_order(self.order())?;
        let mut orders = if self.query.orders.is_empty() { default(self.order()) } else { self.query.orders.clone() };
        orders.sort_unstable();
        orders.dedup();
        Ok(orders)
    }

    /// The digits, once they and the order are known to be within the limits.
    pub fn digits(&self) -> Result<usize> {
        let (digits, limits) = (self.query.digits.unwrap_or(DEFAULT_DIGITS), self.problem().limits());
        crate::limits::check_digits(limits, digits)?;
        limits.check_order(self.order().max(self.query.pade_order()))?;
        Ok(digits)
    }

    fn read_points(&self, choice: Choice, text: &str) -> Result<Vec<Point>> {
        Ok(homotopia_question::read_points(&mut Reader::for_questions(&self.problem().system), &choice.origin(), text)?)
    }

    fn read_interval(&self, choice: Choice, text: &str) -> Result<Interval> {
        Ok(Interval::read(&mut Reader::for_questions(&self.problem().system), &choice.origin(), text)?)
    }

    pub fn points(&self) -> Result<Option<Vec<Point>>> {
        self.query.at.as_ref().map(|text| self.read_points(Choice::At, text)).transpose()
    }

    /// The interval, or that of a boundary-value problem.
    pub fn interval(&self) -> Result<Interval> {
        Ok(Interval::asked(&self.problem().system, self.query.over.as_deref())?)
    }

    /// The part of the interval that a figure or a table shows.
    pub fn shown_interval(&self) -> Result<Interval> {
        Ok(Interval::shown(&self.problem().system, self.query.over.as_deref())?)
    }

    /// The quantities that `of` names.
    pub fn asked(&self) -> Result<Vec<Quantity>> {
        self.query.of.iter().map(|text| Ok(Quantity::read(&self.problem().system, text)?)).collect()
    }

    /// What is asked for, at each place.
    pub fn quantities(&self) -> Result<Vec<Quantity>> {
        let system = &self.problem().system;
        let asked = self.asked()?;
        Ok(self.posed.at_each_place(&if asked.is_empty() { Quantity::functions(system) } else { asked })?)
    }

    /// N of each equation, at each place.
    pub fn residuals(&self) -> Result<Vec<Quantity>> {
        Ok(self.posed.at_each_place(&self.posed.residuals())?)
    }

    /// The same for a table, which by default has the unknown constant too.
    pub fn columns(&self) -> Result<Vec<Quantity>> {
        let constant = Quantity::constant(&self.problem().system).filter(|_| self.query.of.is_empty());
        Ok(self.quantities()?.into_iter().chain(constant).collect())
    }

    pub fn tolerance(&self, default: &str) -> Result<Scalar> {
        let text = self.query.tolerance.as_deref().unwrap_or(default);
        let origin = Choice::Tolerance.origin();
        let tolerance =
            homotopia_question::read_number(&mut Reader::for_questions(&self.problem().system), &origin, text)?;
        match tolerance.constant_sign() {
            Some(std::cmp::Ordering::Greater) => Ok(tolerance),
            _ => Err(Error::new(format!("the tolerance `{text}` is not positive"), "give one such as 1e-10")),
        }
    }

    /// The sum, the Padé approximant or the stages, which must reach `points` and those in `quantities`.
    pub fn approximation(&self, quantities: &[Quantity], points: &[Point]) -> Result<Approximation> {
        match (self.query.pade, self.query.multistage) {
            (Some(_), true) => Err(Error::new(
                "a Padé approximant cannot be taken in stages",
                message!["choose ", Choice::Pade, " or ", Choice::Multistage],
            )),
            (Some(degree), false) => Ok(Approximation::Pade(degree)),
            (None, false) => Ok(Approximation::Sum(self.order())),
            (None, true) => self.stages(quantities, points).map(Approximation::Stages),
        }
    }

    pub fn stages(&self, quantities: &[Quantity], points: &[Point]) -> Result<Stages> {
        let points: Vec<Scalar> = points.iter().filter_map(finite).chain(fixed_points(quantities)).collect();
        let tolerance = self.tolerance(&format!("1e-{}", self.digits()? + 2))?;
        Ok(Stages::new(self.problem(), &points, self.query.order, &tolerance)?)
    }

    /// The number that an hbar-curve shows, and the interval of its residual.
    pub fn curve_subject(&self) -> Result<(Quantity, Interval)> {
        if self.query.of.len() > 1 {
            return Err(Error::new("an hbar-curve shows one quantity", message!["give ", Choice::Of, " once"]));
        }
        let given = self.asked()?.pop();
        let interval = if self.query.over.is_some() || Interval::natural(&self.problem().system).is_some() {
            self.interval()?
        } else {
            // From the start to the last point in the quantity, or one unit if that is the start.
            let start = self.problem().domain().start().clone();
            let end = last(fixed_points(given.as_slice())).filter(|end| end.estimate() > start.estimate());
            let end = end.unwrap_or_else(|| &start + &Scalar::one());
            Interval::new(start, Point::Finite(end))
        };
        let quantity = given.unwrap_or_else(|| Quantity::for_hbar_curve(&self.problem().system, &interval.end));
        Ok((self.posed.at_middle_place(quantity)?, interval))
    }

    /// The values of hbar in the table of an hbar-curve.
    pub fn hbars(&self) -> Result<Vec<Scalar>> {
        let range = self.query.range.as_deref().unwrap_or("-2:0");
        let points = match self.query.points {
            None if range.matches(':').count() != 1 => self.read_points(Choice::Range, range)?,
            None => self.read_interval(Choice::Range, range)?.grid(CURVE_STEPS)?,
            Some(count) => self.read_interval(Choice::Range, range)?.grid(count.saturating_sub(1))?,
        };
        let hbars = points.iter().map(finite).collect::<Option<_>>();
        hbars.ok_or_else(|| Error::new("hbar cannot be infinite", "give a range such as -2:0"))
    }

    /// The values of hbar that a search for minima is kept to.
    pub fn search_range(&self) -> Result<Option<Interval>> {
        let Some(text) = &self.query.range else { return Ok(None) };
        let range = self.read_interval(Choice::Range, text)?;
        range.finite_end()?;
        Ok(Some(range))
    }

    /// The one equation whose residual counts, if one is named.
    pub fn equation(&self) -> Result<Option<usize>> {
        let Some(name) = &self.query.equation else { return Ok(None) };
        let name = self.posed.recipe().model().clone().resolve(name)?;
        let names: Vec<&str> = self.problem().equations.iter().map(|equation| equation.name.as_str()).collect();
        match names.iter().position(|own| *own == name) {
            Some(place) => Ok(Some(place)),
            None => Err(Error::new(
                format!("there is no equation for `{name}`"),
                format!("the unknowns are {}", names.join(", ")),
            )),
        }
    }
}
