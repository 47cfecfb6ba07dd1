//! The range of an order that has no value. With n conditions, an order aμ + b lies in (n - 1, n], which bounds μ.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use homotopia_algebra::Scalar;
use homotopia_syntax::{Diagnostic, Note, Result, Span};
use rug::Rational;

use super::reading::Reading;
use crate::lower::FreeOrders;
use crate::outline::GivenRanges;
use crate::{Notes, Term};

/// A derivative whose order is slope × symbol + a number.
struct FreeDerivative<'a> {
    function: usize,
    order: &'a Scalar,
    symbol: String,
    slope: Rational,
    equation: &'a Span,
}

impl FreeDerivative<'_> {
    /// Whether it is a higher derivative of the same function, in the same symbol.
    fn outranks(&self, other: &Self) -> bool {
        self.function == other.function
            && self.symbol == other.symbol
            && (self.order - other.order).generic_sign() == Some(Ordering::Greater)
    }

    /// The values of the symbol for which the order lies in (n - 1, n].
    fn range(&self, n: u32) -> (Rational, Rational) {
        let [a, b] = [n - 1, n].map(|end| (end - self.order.constant_term()) / &self.slope);
        if a < b { (a, b) } else { (b, a) }
    }
}

fn free_derivatives(reading: &Reading) -> Vec<FreeDerivative<'_>> {
    let mut derivatives = Vec::new();
    for equation in &reading.equations {
        for operand in equation.operands() {
            let order = &operand.order.value;
            if let Some(function) = operand.unknown.as_function()
                && let Some([(symbol, slope)]) = order.slopes().as_deref()
            {
                let symbol = symbol.name().unwrap_or_default().to_owned();
                derivatives.push(FreeDerivative {
                    function,
                    order,
                    symbol,
                    slope: slope.clone(),
                    equation: &equation.span,
                });
            }
        }
    }
    derivatives
}

/// The count of conditions that the `given` range of a `derivative` stands for, if it is a lower derivative beside a
/// higher one, and the range lies between two whole orders.
fn count_by_range(
    derivative: &FreeDerivative<'_>,
    given: &GivenRanges,
    reading: &Reading,
    conditions: u32,
) -> Option<u32> {
    let (low, high) = given.get(&derivative.symbol)?;
    let operands = reading.equations.iter().flat_map(Term::operands);
    let is_alone = operands
        .filter(|u| u.is_of(derivative.function))
        .all(|u| u.order.value == *derivative.order || u.order.ceiling == 0);
    (1..conditions).filter(|_| !is_alone).find(|&n| {
        let (least, most) = derivative.range(n);
        least <= *low && *high <= most
    })
}

/// The highest derivative of each function bounds its symbol, and the bounds of a shared symbol must overlap.
/// The model may have `given` a lower range.
pub(super) fn bound(reading: &Reading, given: &GivenRanges, notes: &mut Notes) -> Result<FreeOrders> {
    let (counts, derivatives) = (reading.condition_counts(), free_derivatives(reading));
    let is_highest = |derivative: &&FreeDerivative<'_>| !derivatives.iter().any(|other| other.outranks(derivative));
    let mut ranges: BTreeMap<String, (Rational, Rational)> = BTreeMap::new();
    for derivative in derivatives.iter().filter(is_highest) {
        let (symbol, n) = (&derivative.symbol, counts[derivative.function].max(1));
        let (mut low, mut high) = derivative.range(count_by_range(derivative, given, reading, n).unwrap_or(n));
        if let Some((earlier_low, earlier_high)) = ranges.remove(symbol) {
            (low, high) = (low.max(earlier_low), high.min(earlier_high));
        }
        if low >= high {
            let u = &reading.scope.unknowns.functions[derivative.function].text;
            return Err(Diagnostic::model(format!(
                "{u} has {n} condition(s), which does not fit the other uses of the order {symbol}"
            ))
            .at(derivative.equation)
            .help("with n conditions a free order lies in (n - 1, n]: add the missing condition, or use two names"));
        }
        ranges.insert(symbol.clone(), (low, high));
    }
    for (symbol, (low, high)) in &ranges {
        notes.add(Note::info(format!("the free order {symbol} lies in ({low}, {high}]")));
        if given.get(symbol).is_some_and(|(least, most)| least >= high || most <= low) {
            notes.add(Note::warning(format!(
                "the range that is given for {symbol} is not used: it does not fit the count of conditions"
            )));
        }
    }
    Ok(FreeOrders { ranges, condition_counts: Some(counts) })
}
