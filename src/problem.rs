//! A posed problem, and the typed results that can be asked of it.

use std::sync::PoisonError;

use homotopia_analysis::{
    self as analysis, Approximation, ComparisonRequest, CurveRequest, Judge, Layer, MinimaRequest, Places, Posed,
};
use homotopia_method::Point;
use homotopia_question::Quantity;
use homotopia_solution::Measure;
use homotopia_syntax::{Choice, message};

use crate::query::reads;
use crate::reading::Reading;
use crate::view::View;
use crate::{
    Comparison, Error, Figure, HbarCurves, Minima, Model, Note, Pieces, Plot, Query, Residuals, Result, Series, Style,
    Values, Wording, cancellable,
};

/// Up to this order a problem is solved with the bits that any analysis starts from. Those are also enough for tables
/// and figures at any order, unless the terms cancel badly.
const USUAL_ORDER: usize = 16;
/// The rows of a comparison without points.
pub(crate) const COMPARED_STEPS: usize = 10;

/// A model that is posed once, to answer many questions.
///
/// It keeps its series and its numerical solution, for every value of hbar. A later call solves only the orders that are
/// new, or again if it needs more digits. Clones share what is kept.
///
/// A method refuses a [`Query`] with an option that it does not read. Those that need numbers take a free hbar as -1.
/// For a PDE, each of those also reads `space`.
///
/// ```
/// use homotopia::{Model, Query, Reach};
///
/// let problem = Model::parse("y' = -y; y(0) = 1")?.pose(10)?;
/// let values = problem.values(&Query::new().at("1").order(20))?;
/// assert!((values.of("y").unwrap()[0].to_f64() - (-1.0_f64).exp()).abs() < 1e-9);
/// assert_eq!(problem.comparison(&Query::new().over("0:1"))?.reach(), Reach::Everywhere);
/// # Ok::<(), homotopia::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) posed: Posed,
    /// The order of a query that gives none.
    pub(crate) order: usize,
    pub(crate) limits: crate::Limits,
    pub(crate) wording: Wording,
}

impl Model {
    /// Poses the problem. `order` is the default of its queries, and on a half-line the default L is chosen for it.
    pub fn pose(&self, order: usize) -> Result<Problem> {
        let problem = self.pose_for_one_question(order)?;
        Ok(Problem { posed: with_spare_bits(problem.posed, order), ..problem })
    }

    /// The same, but solved with no more precision than the first question needs.
    pub(crate) fn pose_for_one_question(&self, order: usize) -> Result<Problem> {
        let posed = cancellable(&self.recipe.progress, || self.kept_or_posed(order))?;
        Ok(Problem { posed, order, limits: self.limits, wording: self.wording })
    }

    /// The problem that a session keeps, if it is the one that would be posed for `order`. Else a new one takes its place.
    fn kept_or_posed(&self, order: usize) -> Result<Posed> {
        let slot = self.kept.upgrade().unwrap_or_default();
        let mut kept = slot.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|(_, planned)| *planned != order && !self.recipe.suits_every_order());
        match &*kept {
            // A second question foretells more, so a solve that needs more bits gets enough for those too.
            Some((posed, _)) => Ok(with_spare_bits(posed.clone(), order)),
            None => Ok(kept.insert((Posed::new(&self.recipe, order)?, order)).0.clone()),
        }
    }
}

fn with_spare_bits(posed: Posed, order: usize) -> Posed {
    posed.reserve(analysis::curve_precision(order.min(USUAL_ORDER)));
    posed
}

/// The notes of the problem, and then those of a result.
fn notes(posed: &Posed, of_result: &[homotopia_syntax::Note]) -> Vec<Note> {
    Note::list(posed.problem().notes().iter().chain(of_result))
}

impl Problem {
    pub(crate) fn work<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        cancellable(&self.posed.problem().progress, work)
    }

    /// The problem at the places of `query`, perhaps with each range in so many `steps`. An ODE stays as it is.
    pub(crate) fn placed(&self, query: &Query, steps: Option<usize>) -> Result<Self> {
        let system = &self.posed.problem().system;
        if !system.is_partial() && query.space.is_empty() {
            return Ok(self.clone());
        }
        let quantities = Reading { query, posed: &self.posed, default_order: self.order }.asked()?;
        let terms: Vec<_> = quantities.iter().map(|quantity| &quantity.term).collect();
        let grid = match self.posed.is_placed() && query.space.is_empty() {
            true => self.posed.grid(),
            false => Places::read(system, &query.space, &terms)?,
        };
        let grid = steps.map_or(Ok(grid.clone()), |steps| grid.resampled(steps))?;
        Ok(Self { posed: self.posed.at_places(grid, &terms), ..self.clone() })
    }

    /// Reads `query` for the problem that `variant` gives, if it has no choice but those in `read`, and answers it.
    fn answer<T>(
        &self,
        query: &Query,
        read: &[Choice],
        variant: fn(&Posed) -> homotopia_syntax::Result<Posed>,
        answer: impl FnOnce(&Reading<'_>) -> Result<T>,
    ) -> Result<T> {
        query.refuse_all_but(read)?;
        self.work(|| {
            let posed = variant(&self.placed(query, None)?.posed)?;
            let posed = if query.multistage && query.orders.is_empty() { posed.for_stages() } else { posed };
            answer(&Reading { query, posed: &posed, default_order: self.order })
        })
    }

    /// What was assumed, and what looks like a slip.
    pub fn notes(&self) -> Vec<Note> {
        notes(&self.posed, &[])
    }

    /// The exact series up to `order`. Names with no value stay free.
    pub fn series(&self, order: usize) -> Result<Series> {
        self.series_for(order, Style::default())
    }

    pub(crate) fn series_for(&self, order: usize, style: Style) -> Result<Series> {
        self.work(|| Series::solve(&self.posed, order, style, self.limits))
    }

    /// The values, which are held against the solution by the `measure` if there is one.
    fn values_of(reading: &Reading<'_>, quantities: &[Quantity], measure: Option<Measure>) -> Result<Values> {
        let (digits, points) = (reading.digits()?, reading.points()?);
        if points.is_none() && !quantities.iter().all(Quantity::is_number) {
            let (at, of) = (Choice::At.with("0:1:0.1"), Choice::Of.with("y(1)"));
            let help = message!["give them, as in ", at, ", or ask for a number such as ", of];
            return Err(Error::new("points are needed", help));
        }
        let approximation = reading.approximation(quantities, points.as_deref().unwrap_or_default())?;
        let (posed, approximation, points) = (reading.posed, &approximation, points.as_deref());
        let mut content = approximation.values(posed, quantities, points, digits)?;
        if let Some(measure) = measure {
            Judge { posed, approximation, quantities, points, measure, qualifier: "" }.review_values(&mut content);
        }
        Ok(Values { notes: notes(reading.posed, &content.notes), content: posed.grid().tabulated(content) })
    }

    /// The values of the series, correctly rounded, with a note on how far they are from the solution. Without `at` and `of`, that of the unknown constant.
    ///
    /// Reads `at`, `of`, `order`, `digits`, `pade`, and `multistage` with `tolerance`.
    pub fn values(&self, query: &Query) -> Result<Values> {
        self.answer(query, reads::VALUES, Posed::numeric, |reading| {
            let constant = Quantity::constant(&reading.posed.problem().system);
            match constant.filter(|_| query.at.is_none() && query.of.is_empty()) {
                Some(constant) => Self::values_of(reading, &[constant], Some(Measure::Value)),
                None => Self::values_of(reading, &reading.columns()?, Some(Measure::Value)),
            }
        })
    }

    /// N\[series\] of each equation, as the quantities `N_u`. Reads what [`Self::values`] does, but `of`.
    pub fn residuals_at(&self, query: &Query) -> Result<Values> {
        self.answer(query, reads::RESIDUALS_AT, Posed::numeric, |reading| {
            Self::values_of(reading, &reading.residuals()?, None)
        })
    }

    /// The squared residual `over` an interval, for each order up to `order`, or for `orders`. Reads also `digits`.
    pub fn squared_residuals(&self, query: &Query) -> Result<Residuals> {
        self.answer(query, reads::SQUARED_RESIDUALS, Posed::numeric, |reading| {
            let (digits, orders) = (reading.digits()?, reading.orders(|order| (0..=order).collect())?);
            let content = analysis::Residuals::new(reading.posed, &orders, &reading.interval()?, digits)?;
            Ok(Residuals { content, notes: notes(reading.posed, &[]) })
        })
    }

    /// The series beside a numerical solution, and how far it is within `tolerance`, by default 1e-6.
    ///
    /// Reads `over`, and what [`Self::values`] does.
    pub fn comparison(&self, query: &Query) -> Result<Comparison> {
        self.answer(query, reads::COMPARISON, Posed::numeric, |reading| {
            let (interval, quantities) = (&reading.shown_interval()?, &reading.columns()?);
            let points = &reading.points()?.map_or_else(|| interval.grid(COMPARED_STEPS), Ok)?;
            let digits = reading.digits()?;
            let reached = [points, std::slice::from_ref(&interval.end)].concat();
            let approximation = &reading.approximation(quantities, &reached)?;
            let tolerance = reading.tolerance("1e-6")?.estimate();
            let wanted = ComparisonRequest { approximation, quantities, interval, points, tolerance, digits };
            let content = analysis::Comparison::new(reading.posed, &wanted)?;
            Ok(Comparison { notes: notes(reading.posed, &content.notes), content })
        })
    }

    /// A number such as `S(1)` against hbar. Several free hbar are taken as equal.
    ///
    /// Reads `of`, `order` or `orders`, `range`, `points`, `digits`, `over` for the residual, and `tolerance` for the
    /// flatness, by default 0.005.
    pub fn hbar_curves(&self, query: &Query) -> Result<HbarCurves> {
        self.answer(query, reads::HBAR_CURVES, Posed::with_free_hbar, |reading| {
            reading.posed.require_free_hbar()?;
            let (digits, (quantity, interval), hbars) =
                (reading.digits()?, &reading.curve_subject()?, &reading.hbars()?);
            let orders = &reading.orders(|m| vec![m.div_ceil(2), (3 * m).div_ceil(4), m])?;
            let tolerance = reading.tolerance("0.005")?.estimate();
            let wanted = CurveRequest { quantity, orders, hbars, interval, tolerance, digits };
            let content = analysis::HbarCurves::new(reading.posed, &wanted)?;
            Ok(HbarCurves { notes: notes(reading.posed, &content.accuracy(reading.posed, quantity)?), content })
        })
    }

    /// The local minima of the squared residual `over` an interval, in one or several hbar.
    ///
    /// Reads also `order`, `equation`, `range` and `digits`.
    pub fn minima(&self, query: &Query) -> Result<Minima> {
        self.answer(query, reads::MINIMA, Posed::with_free_hbar, |reading| {
            reading.posed.require_free_hbar()?;
            let (interval, digits, equation) = (&reading.interval()?, reading.digits()?, reading.equation()?);
            let range = reading.search_range()?;
            let wanted = MinimaRequest { order: reading.order(), equation, interval, range: range.as_ref(), digits };
            let mut content = analysis::Minima::new(reading.posed, &wanted)?;
            if let Ok(points) = reading.shown_interval()?.grid(2 * COMPARED_STEPS) {
                content.notes.extend(content.accuracy(reading.posed, reading.order(), &points)?);
            }
            Ok(Minima { notes: notes(reading.posed, &content.notes), content })
        })
    }

    /// The series in stages `over` an interval. Reads also `tolerance`, `order` and `digits`.
    pub fn pieces(&self, query: &Query) -> Result<Pieces> {
        self.answer(query, reads::PIECES, Posed::numeric, |reading| {
            let problem = reading.posed.problem();
            let end = Point::Finite(reading.interval()?.finite_end()?.clone());
            let stages = reading.stages(&[], &[end])?;
            // Enough digits that rounding the coefficients keeps the tolerance.
            let exponent = reading.tolerance("1e-12")?.decimal(1).and_then(|x| x.parts().1).unwrap_or(-4);
            Ok(Pieces {
                stages,
                digits: query.digits.unwrap_or(exponent.unsigned_abs() as usize + 3),
                variable: problem.variable().to_owned(),
                unknowns: problem.equations.iter().map(|equation| equation.name.clone()).collect(),
                notes: notes(&reading.posed.for_stages(), &[]),
            })
        })
    }

    /// What a figure draws of this problem.
    pub(crate) fn layer(&self, plot: Plot, query: &Query) -> Result<Layer> {
        if !query.space.is_empty() {
            query.refuse_all_but(reads::FIELD_PLOT)?;
            let sampled = self.work(|| self.placed(query, Some(View::of(query, &self.posed)?.steps())))?;
            return sampled.layer(plot, &query.only(reads::PLOT));
        }
        self.answer(query, reads::PLOT, Posed::numeric, |reading| {
            reading.digits()?;
            let system = &reading.posed.problem().system;
            let quantities = match (plot, &query.against) {
                (Plot::Residual | Plot::Error, Some(_)) => {
                    let help = message!["leave out ", Choice::Against];
                    return Err(Error::new("a phase portrait shows no residual or error", help));
                }
                (_, Some(against)) => {
                    reading.posed.at_each_place(&Quantity::for_portrait(system, &query.of, against)?)?
                }
                (Plot::Residual, None) => reading.residuals()?,
                (_, None) => reading.quantities()?,
            };
            let mut approximations: Vec<_> =
                reading.orders(|_| Vec::new())?.into_iter().map(Approximation::Sum).collect();
            if approximations.is_empty() || query.multistage || query.pade.is_some() {
                let end = query.multistage.then(|| reading.shown_interval()).transpose()?.map(|interval| interval.end);
                approximations.push(reading.approximation(&quantities, end.as_slice())?);
            }
            Ok(Layer { label: None, posed: reading.posed.clone(), approximations, quantities })
        })
    }

    /// A figure `over` an interval. Reads `orders`, `against`, and what [`Self::values`] does but `at`.
    ///
    /// With `space`, it shows the profiles of a PDE `at` some times, or its colour map `over` an interval.
    pub fn plot(&self, plot: Plot, query: &Query) -> Result<Figure> {
        let layer = self.layer(plot, query)?;
        self.work(|| Figure::of_layers(plot, &[layer], query))
    }
}
