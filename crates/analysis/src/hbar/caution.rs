//! Whether the best ħ is good enough. A minimum of the residual exists even where the series is far from the solution.

use homotopia_algebra::{Ball, Coefficient, Function, Precision, Scalar};
use homotopia_method::{Note, Part, Point, Term};
use homotopia_notation::Decimal;
use homotopia_question::Interval;
use homotopia_syntax::{Choice, Result, message};

use super::family::Family;
use super::objective::Objective;
use super::region::RESIDUAL_SHARE;
use crate::polynomial::Polynomial;

/// The last order may change an unknown by this share of its largest value.
const CHANGE_SHARE: f64 = 0.02;

/// Below this share of the initial guess's squared residual, the last order has all but solved the problem.
const NEGLIGIBLE_SHARE: f64 = 1e-8;

/// The orders are compared at this many steps of the interval, or of as many units of a half-line.
const STEPS: usize = 10;

/// A series at its best ħ.
pub(super) struct Optimum<'a> {
    pub family: &'a Family,
    pub hbars: &'a [Decimal],
    /// The squared residual of the `equations` over the `interval`.
    pub residual: &'a Decimal,
    pub equations: &'a [&'a Term],
    pub interval: &'a Interval,
    pub order: usize,
    pub precision: Precision,
}

fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share < 0.1), 100.0 * share)
}

impl Optimum<'_> {
    /// The squared residual as a share of the initial guess's.
    fn residual_share(&self) -> Result<Option<f64>> {
        let guess = Objective::new(self.family, 0, self.equations, self.interval, self.precision)?;
        let initial = guess.at(&vec![guess.float(0.0); self.family.names.len()], 3);
        Ok(initial.map(|e| self.residual.to_f64() / e.value.to_f64()).filter(|share| share.is_finite()))
    }

    /// The unknown that the last order changes most, with that change as a share of its largest value.
    fn last_change(&self) -> Result<Option<(String, f64)>> {
        let (posed, start) = (&self.family.posed, &self.interval.start);
        let end = self.interval.finite_end().cloned().unwrap_or_else(|_| start + &Scalar::from(STEPS));
        let points = Interval::new(start.clone(), Point::Finite(end)).grid(STEPS)?;
        let as_x = |hbar: &Decimal| Ball::of_rational(&(hbar.to_rational() + 1), self.precision);
        let x: Vec<Ball> = self.hbars.iter().map(as_x).collect();
        let expansion = posed.expansion::<Polynomial<Ball>>(self.order, self.precision)?;
        let largest = |f: &Function<Polynomial<Ball>>| {
            let f = f.map(|c| c.at(&x));
            let at = |point: &Point| match point {
                Point::Finite(t) => f.value(&Ball::lift(t, self.precision), self.precision).ok(),
                Point::Infinity => None,
            };
            points.iter().filter_map(at).map(|value| value.to_f64().abs()).fold(0.0, f64::max)
        };
        let (terms, sums) = (expansion.functions(Part::Term(self.order)), expansion.functions(Part::Sum(self.order)));
        // A PDE has each unknown at several sites, one after another.
        let count = posed.problem().names().len();
        let of_unknown = |all: &[Function<Polynomial<Ball>>], k: usize| {
            let sites_of_place = all.len() / count / posed.place_count();
            all.iter().skip(k).step_by(count * sites_of_place.max(1)).map(largest).fold(0.0, f64::max)
        };
        let changes = (0..count).map(|k| of_unknown(&terms, k) / of_unknown(&sums, k).max(f64::MIN_POSITIVE));
        let names = posed.problem().names().into_iter().map(str::to_owned);
        Ok(names.zip(changes).max_by(|a, b| a.1.total_cmp(&b.1)))
    }

    /// The warning that even this series is far from the solution, if it seems to be.
    pub fn warning(&self) -> Result<Option<Note>> {
        let sign = match self.residual_share()? {
            Some(share) if share > RESIDUAL_SHARE => format!("it is {} of the initial guess's", percent(share)),
            Some(share) if share > NEGLIGIBLE_SHARE => match self.last_change()? {
                Some((name, share)) if share > CHANGE_SHARE => {
                    format!("the last order changes {name} by {}", percent(share))
                }
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(Note::warning(message![
            format!("even the least residual is large: {sign}, so the series may be far from the solution; "),
            "raise the order, or shorten the interval with ",
            Choice::Over
        ])))
    }
}
