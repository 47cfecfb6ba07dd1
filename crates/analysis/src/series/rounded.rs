//! The coefficients of a series to a given count of digits, without computing them exactly.

use std::collections::BTreeMap;

use homotopia_algebra::{Atom, Ball, Basis, Coefficient, Function, Precision, Profile, Scalar};
use homotopia_kernel::exact;
use homotopia_method::{Expansion, Part};
use homotopia_syntax::Result;
use rayon::prelude::*;

use crate::Posed;
use crate::hbar::substituted;
use crate::ladder::{Attempt, Rung, climb};
use crate::polynomial::{MAX_VARIABLES, Polynomial, variable};

/// The coefficients that depend on no later order are exact, so that 20 is not shown as 20.00000.
pub(super) const EXACT_ORDERS: usize = 8;

/// The terms of one function, with no coefficient where a ball did not settle it.
type Settled = Vec<(Basis, Option<Scalar>)>;

/// A rational that rounds to the same `digits` digits as the true value.
fn stand_in(ball: &Ball, digits: usize) -> Option<Scalar> {
    ball.decimal(digits).map(|_| exact(ball.midpoint()))
}

/// `settle` gives the stand-in for a coefficient. What the last rung leaves unsettled is a zero or a tie, and is
/// computed exactly.
fn attempt<N: Coefficient>(
    posed: &Posed,
    expansion: &Expansion<N>,
    parts: &[Part],
    rung: Rung,
    settle: impl Fn(&N) -> Option<Scalar> + Sync,
) -> Result<Attempt<Vec<Vec<Function>>>> {
    let order = parts[parts.len() - 1].order();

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
    if exact_order > EXACT_ORDERS && !rung.is_last() {
        return Ok(Attempt::Needs(rung.tripled()));
    }
    let start = posed.at_given_place(posed.expansion::<Scalar>(exact_order, Precision::EXACT)?, Precision::EXACT)?;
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
    Ok(Attempt::Settled(functions))
}

/// The profile with a stand-in for each number, unless the normal form would add some of those up.
fn of_profile(profile: &Profile, digits: usize) -> Option<Scalar> {
    let numbers: Vec<Scalar> = profile.terms().map(|(_, ball)| stand_in(ball, digits)).collect::<Option<_>>()?;
    let terms: Vec<(&Scalar, &Scalar)> = profile.terms().map(|(monomial, _)| monomial).zip(&numbers).collect();
    let numerator = Scalar::dot(&terms);
    let kept: BTreeMap<Scalar, Scalar> = numerator.split(Atom::is_constant).into_iter().collect();
    let is_kept =
        kept.len() == terms.len() && terms.iter().all(|(monomial, number)| kept.get(monomial) == Some(number));
    is_kept.then(|| &numerator * &profile.divisor())
}

/// For each unknown and each of `parts`, a function whose coefficients round to the right `digits` digits.
/// `None` if a symbol other than a plain ħ is free.
pub(super) fn rounded_series(posed: &Posed, parts: &[Part], digits: usize) -> Result<Option<Vec<Vec<Function>>>> {
    let problem = posed.problem();
    let (order, first) = (parts[parts.len() - 1].order(), Precision(Precision::of_digits(digits).0 + 128));
    if problem.system.is_partial() {
        // A free order stands in the denominators, which a profile does not reduce.
        if !problem.system.order_ranges().is_empty() {
            return Ok(None);
        }
        return climb(posed, first, |rung| {
            let profiles = posed.at_given_place(posed.profiles(order, rung.precision)?, rung.precision)?;
            attempt(posed, &profiles, parts, rung, |c| of_profile(c, digits))
        });
    }
    let controls: Vec<Atom> = problem.controls().into_iter().collect();
    let Ok(in_variables) = substituted(posed, variable) else { return Ok(None) };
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
    climb(posed, first, |rung| match controls.is_empty() {
        true => attempt::<Ball>(posed, &in_variables.expansion(order, rung.precision)?, parts, rung, |c| {
            stand_in(c, digits)
        }),
        false => attempt(posed, &in_variables.expansion(order, rung.precision)?, parts, rung, in_hbar),
    })
}
