//! The ranges that a model gives its free orders, as in `0 < b < 1`.

use std::collections::{BTreeMap, BTreeSet};

use homotopia_syntax::{DerivativeKind, Expr, ExprKind, Statement};
use rug::Rational;

use super::Relation;
use crate::term::Arithmetic;

/// The least and the greatest value of some names.
pub(crate) type GivenRanges = BTreeMap<String, (Rational, Rational)>;

fn number(expr: &Expr) -> Option<Rational> {
    let ExprKind::Number(text) = &expr.kind else { return None };
    Arithmetic::default().decimal(text).ok()?.as_rational().cloned()
}

/// The range of the k-th of some `compared` expressions: the nearest numbers around it, or the two ends of an interval.
fn range(compared: &[Expr], k: usize) -> Option<(Rational, Rational)> {
    let mut after = compared[k + 1..].iter().filter_map(number);
    let a = compared[..k].iter().rev().find_map(number).or_else(|| after.next())?;
    let b = after.next()?;
    Some(if a < b { (a, b) } else { (b, a) })
}

/// The ranges of the names that stand in the order of a derivative, and that are not `defined`.
pub(super) fn of_free_orders(
    statements: &[Statement],
    relations: &[Relation],
    defined: &BTreeMap<String, Expr>,
) -> GivenRanges {
    let mut orders = BTreeSet::new();
    for side in relations.iter().flat_map(Relation::sides) {
        side.walk(&mut |part| {
            if let ExprKind::Derivative { kind: DerivativeKind::Caputo(order), .. } = &part.kind {
                orders.extend(order.free_names().into_iter().filter(|name| !defined.contains_key(*name)));
            }
        });
    }
    let mut ranges = GivenRanges::new();
    for statement in statements {
        let Statement::Range(compared) = statement else { continue };
        for (k, name) in compared.iter().enumerate().filter_map(|(k, part)| Some((k, part.as_name()?))) {
            ranges.extend(range(compared, k).filter(|_| orders.contains(name)).map(|range| (name.to_owned(), range)));
        }
    }
    ranges
}
