//! The coefficients of a series to a given count of digits, without computing them exactly.

use homotopia_algebra::{Atom, Ball, Basis, Coefficient, Function, Precision, Scalar};
use homotopia_method::{Expansion, Part, Problem};
use homotopia_syntax::Result;
use rayon::prelude::*;

use super::polynomial::{MAX_VARIABLES, Polynomial, variable};
use crate::numeric::{Numeric, exact, solve};

/// The precision is tripled this often. What is still unsettled then is a zero or a tie, and is computed exactly.
const ROUNDS: u32 = 4;

/// The coefficients that depend on no later order are exact, so that 20 is not shown as 20.00000.
const EXACT_ORDERS: usize = 8;

/// The terms of one function, with no coefficient where a ball did not settle it.
type Settled = Vec<(Basis, Option<Scalar>)>;

/// A rational that rounds to the same `digits` digits as the true value.
fn stand_in(ball: &Ball, digits: usize) -> Option<Scalar> {
    ball.decimal(digits).map(|_| exact(ball.midpoint()))
}

/// `settle` gives the stand-in for a coefficient. `None` if too many need exact arithmetic at this precision.
fn attempt<N: Numeric>(
    problem: &Problem,
    numeric: &Problem,
    parts: &[Part],
    precision: Precision,
    last: bool,
    settle: impl Fn(&N) -> Option<Scalar> + Sync,
) -> Result<Option<Vec<Vec<Function>>>> {
    let order = parts[parts.len() - 1].order();
    let expansion = solve::<N>(numeric, order, precision)?;
    let depths = expansion.last_orders();
    let mut exact_order = EXACT_ORDERS.min(order);
    let mut all: Vec<Vec<Settled>> = Vec::new();
    for &part in parts {
        let settled =
            |u: Function<N>| u.into_terms().into_par_iter().map(|(basis, c)| (basis, settle(&c))).collect::<Vec<_>>();
        let terms: Vec<_> = expansion.functions(part).into_iter().map(settled).collect();
        let open = terms.iter().zip(&depths).flat_map(|(terms, depths)| {
            terms.iter().filter(|(_, c)| c.is_none()).map(|(basis, _)| depths[basis].min(part.order()))
        });
        exact_order = open.fold(exact_order, usize::max);
        all.push(terms);
    }
    if exact_order > EXACT_ORDERS && !last {
        return Ok(None);
    }
    let start = Expansion::<Scalar>::new(problem, exact_order, Precision::EXACT)?;
    let mut functions = vec![Vec::new(); depths.len()];
    for (&part, terms) in parts.iter().zip(all) {
        for (unknown, terms) in terms.into_iter().enumerate() {
            let is_early =
                |basis: &Basis| depths[unknown].get(basis).is_none_or(|&depth| depth.min(part.order()) <= exact_order);
            let late =
                terms.into_iter().filter(|(basis, _)| !is_early(basis)).filter_map(|(basis, c)| Some((basis, c?)));
            functions[unknown].push(late.chain(start.combination(unknown, part).terms_where(is_early)).collect());
        }
    }
    Ok(Some(functions))
}

/// For each unknown and each of `parts`, a function whose coefficients round to the right `digits` digits.
/// `None` if a symbol other than a plain ħ is free.
pub fn rounded_series(problem: &Problem, parts: &[Part], digits: usize) -> Result<Option<Vec<Vec<Function>>>> {
    let controls: Vec<Atom> = problem.controls().into_iter().collect();
    let Ok(numeric) = super::substituted(problem, &controls, variable) else { return Ok(None) };
    if !problem.parameters().is_empty() || controls.len() > MAX_VARIABLES {
        return Ok(None);
    }
    let in_hbar = |p: &Polynomial<Ball>| {
        let power = |(hbar, e): (&Atom, u32)| Scalar::from(hbar.clone()).pow(e);
        let term = |(exponents, c): (Vec<u32>, &Ball)| {
            Some(controls.iter().zip(exponents).map(power).fold(stand_in(c, digits)?, |a, b| &a * &b))
        };
        p.terms().map(term).collect::<Option<Vec<_>>>().map(Scalar::sum)
    };
    for round in 0..ROUNDS {
        let (precision, last) =
            (Precision((Precision::of_digits(digits).0 + 128) * 3_u32.pow(round)), round + 1 == ROUNDS);
        let found = match controls.is_empty() {
            true => attempt::<Ball>(problem, &numeric, parts, precision, last, |c| stand_in(c, digits))?,
            false => attempt(problem, &numeric, parts, precision, last, in_hbar)?,
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}
