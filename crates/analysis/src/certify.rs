//! Correctly rounded digits: ball arithmetic at a rising precision, and exact arithmetic for what that cannot settle.

use homotopia_algebra::{Ball, Number, Precision, Scalar};
use homotopia_notation::Decimal;
use homotopia_syntax::{Diagnostic, Result};

/// A list of numbers that can be computed in any arithmetic.
pub(crate) trait Computation {
    /// The count of numbers.
    fn count(&self) -> usize;
    /// The numbers at the `wanted` places in the list.
    fn run<N: Number>(&self, wanted: &[usize], precision: Precision) -> Result<Vec<Result<N>>>;
}

/// After this many rounds a ball that still holds zero, or a tie, is taken to be exactly that.
const ROUNDS: usize = 4;

/// Every number of `computation` to `digits` digits. `guard` is the count of bits that it is expected to lose.
pub(crate) fn certified(computation: &impl Computation, digits: usize, guard: u32) -> Result<Vec<Decimal>> {
    let mut results: Vec<Option<Decimal>> = vec![None; computation.count()];
    let open = |results: &[Option<Decimal>]| (0..results.len()).filter(|&k| results[k].is_none()).collect::<Vec<_>>();
    let needed = Precision::of_digits(digits).0;
    let mut bits = needed + guard;
    for _ in 0..ROUNDS {
        let wanted = open(&results);
        // An error may come from a term that is zero in exact arithmetic, so only that can report it.
        let Some(Ok(balls)) = (!wanted.is_empty()).then(|| computation.run::<Ball>(&wanted, Precision(bits))) else {
            break;
        };
        let mut next = 0;
        for (k, ball) in wanted.into_iter().zip(balls) {
            results[k] = ball.as_ref().ok().and_then(|ball| ball.decimal(digits));
            match ball.map_or(0.0, |ball| ball.accurate_bits()) {
                _ if results[k].is_some() => {}
                accurate if accurate <= 0.0 => next = next.max(3 * bits),
                accurate if accurate < f64::from(needed) => next = next.max(bits + needed + 32 - accurate as u32),
                _ => {}
            }
        }
        if next == 0 {
            break;
        }
        bits = next;
    }
    let wanted = open(&results);
    if !wanted.is_empty() {
        for (&k, value) in wanted.iter().zip(computation.run::<Scalar>(&wanted, Precision::EXACT)?) {
            let too_large =
                || Diagnostic::new("a value is too large for floating point").help("ask for points nearer the start");
            results[k] = Some(value?.decimal(digits).ok_or_else(too_large)?);
        }
    }
    Ok(results.into_iter().flatten().collect())
}
