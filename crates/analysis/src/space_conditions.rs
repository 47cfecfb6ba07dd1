//! Says whether a series meets the conditions in space, which nothing imposes on it.

use std::collections::BTreeSet;

use homotopia_algebra::{Atom, Place, Scalar};
use homotopia_method::{Point, Problem, Term};
use homotopia_notation::{Decimal, Formula};
use homotopia_question::Quantity;
use homotopia_syntax::{Diagnostic, Note, Result};

use crate::accuracy::rounded;
use crate::{Approximation, Places, Posed, Recipe};

/// No higher order than this is looked at for an exact match.
const MAX_ORDER: usize = 10;

/// Whether a miss shrinks is judged from this order on.
const LEAST_ORDER: usize = 4;

/// Two short times after the start, of which the second is half the first, and a longer one.
const TIMES: [(i64, i64); 3] = [(1, 256), (1, 512), (37, 100)];

/// A value that is not special, for the k-th free symbol.
fn arbitrary_value(k: usize, symbol: &Atom) -> Scalar {
    let share = Scalar::ratio(61 + (17 * k as i64) % 31, 97);
    symbol.range().map_or(share.clone(), |(low, high)| &low.clone().into() + &(&share * &(high.clone() - low).into()))
}

/// `problem` with an arbitrary value for each free symbol and each coordinate, and hbar = -1 where it is free.
fn in_numbers(recipe: &Recipe, problem: &Problem) -> Result<Posed> {
    let (mut recipe, mut symbols, mut place) = (recipe.clone(), problem.parameters(), Place::new());
    problem.system.space().conditions.iter().for_each(|condition| condition.collect_symbols(&mut symbols));
    for (k, symbol) in symbols.iter().enumerate() {
        match symbol.name() {
            Some(_) if symbol.is_coordinate() => drop(place.insert(symbol.clone(), arbitrary_value(k, symbol))),
            Some(name) => recipe.set(name, &arbitrary_value(k, symbol).to_string())?,
            None => return Err(Diagnostic::request(format!("{} is arbitrary", symbol.formula()))),
        }
    }
    let posed = Posed::unreviewed(&recipe, 0)?;
    let conditions = posed.problem().system.space().conditions.clone();
    posed.at_places(Places::single(place), &Vec::from_iter(&conditions)).numeric()
}

/// The condition at each of the [`TIMES`], for the sum of `order`.
fn defects(posed: &Posed, condition: &Term, order: usize) -> Result<Vec<f64>> {
    let start = posed.problem().domain().start();
    let times = TIMES.map(|(above, below)| Point::Finite(start + &Scalar::ratio(above, below)));
    let quantity = posed.at_each_place(&[Quantity { label: Formula::integer(0), term: condition.clone() }])?;
    let rows = Approximation::Sum(order).rough_values(posed, &quantity, &times)?.rows;
    let values: Option<Vec<f64>> = rows.iter().map(|row| row[0].as_ref().map(Decimal::to_f64).map(f64::abs)).collect();
    values.ok_or_else(|| Diagnostic::undefined("the series has no value there"))
}

fn verdict(posed: &Posed, condition: &Term, order: usize) -> Result<Note> {
    let (text, t) = (condition.span.excerpt(), posed.problem().variable());
    let (own, lower) = (order.min(MAX_ORDER), order.clamp(LEAST_ORDER, MAX_ORDER));
    let (at_own, before, after) =
        (defects(posed, condition, own)?, defects(posed, condition, lower)?, defects(posed, condition, lower + 2)?);
    if [&at_own, &before, &after].iter().all(|row| row.iter().all(|defect| *defect == 0.0)) {
        return Ok(Note::info(format!(
            "`{text}` is not imposed, but the series meets it, as checked up to order {}",
            lower + 2
        )));
    }
    let power = |row: &[f64]| Some((row[0] / row[1]).log2()).filter(|power| power.is_finite() && *power > 0.05);
    let size = |row: &[f64]| {
        power(row).map(|power| format!(" by about {t}^{}", (power * 20.0).round() / 20.0)).unwrap_or_default()
    };
    if after[0] <= before[0] / 2.0 {
        return Ok(Note::info(format!(
            "`{text}` is not imposed, and the series meets it only as it converges: order {} misses it{}",
            lower + 2,
            if after[0] == 0.0 { " no longer".to_owned() } else { size(&after) }
        )));
    }
    Ok(Note::warning(format!(
        "the series does not meet `{text}`, so it solves another problem: it misses by {} at {t} = {}, and a higher \
         order does not mend that. A series in time cannot impose a condition in space",
        rounded(after[0], 2),
        homotopia_question::as_given(&(posed.problem().domain().start() + &Scalar::ratio(TIMES[0].0, TIMES[0].1)), 4),
    )))
}

/// A remark on each condition in space of `problem`, for a series of `order`.
fn review_conditions(recipe: &Recipe, problem: &Problem, order: usize) -> Vec<Note> {
    let conditions = &problem.system.space().conditions;
    if conditions.is_empty() {
        return Vec::new();
    }
    let mut quiet = recipe.clone();
    quiet.progress = recipe.progress.unreported();
    let posed = in_numbers(&quiet, problem);
    let remark = |(k, condition): (usize, &Term)| {
        let checked =
            posed.clone().and_then(|posed| verdict(&posed, &posed.problem().system.space().conditions[k], order));
        checked.unwrap_or_else(|error| {
            let text = condition.span.excerpt();
            Note::warning(format!("`{text}` is neither imposed on the series nor checked, since {}", error.message()))
        })
    };
    let mut symbols: BTreeSet<Atom> = problem.parameters();
    symbols.retain(|symbol| !symbol.is_coordinate());
    let sampled = (!symbols.is_empty() && posed.is_ok())
        .then(|| Note::info("the conditions in space are checked at arbitrary values of the free symbols"));
    conditions.iter().enumerate().map(remark).chain(sampled).collect()
}

impl Posed {
    /// Poses the problem of `recipe`, for series of about `planned_order`.
    pub fn new(recipe: &Recipe, planned_order: usize) -> Result<Self> {
        let posed = Self::unreviewed(recipe, planned_order)?;
        let notes = review_conditions(recipe, posed.problem(), planned_order);
        Ok(posed.with_boundary_notes(notes))
    }
}
