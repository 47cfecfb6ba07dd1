//! The digits that a formula with rounded coefficients loses, where its terms cancel.

use homotopia_algebra::{Atom, Ball, Coefficient, Function, Precision, Scalar};
use homotopia_method::{Note, Point};
use homotopia_question::{Interval, Quantity, point_as_given};
use homotopia_syntax::{Choice, Result, message};
use rayon::prelude::*;
use rug::Float;

use super::{Listing, Parts};
use crate::hbar::substituted;
use crate::numeric::size;
use crate::{Approximation, Posed};

const ROUGH: Precision = Precision(64);

/// A loss of up to this many digits goes without saying.
const USUAL_LOSS: usize = 2;

/// A value with fewer digits left than this gets a warning, and any other a note.
const ENOUGH_DIGITS: usize = 6;

/// The digits that are lost in one value.
struct Loss {
    digits: usize,
    unknown: usize,
    point: Point,
}

/// The function whose coefficients are the sums of the sizes of the rounded numbers in those of `f`, at |ħ| = 1.
fn with_sizes(f: &Function) -> Function<Ball> {
    let size_of = |(_, number): &(Scalar, Scalar)| Ball::of_float(size(&Ball::lift(number, ROUGH)));
    f.map(|c| Ball::sum(c.split(Atom::is_constant).iter().map(size_of).collect()))
}

/// Σ |coefficient × basis function| at `t`.
fn sum_of_sizes(sizes: &Function<Ball>, t: &Scalar) -> Float {
    let t = Ball::lift(t, ROUGH);
    let terms = sizes.terms().iter().filter_map(|(basis, c)| Some(size(&basis.value(&t, ROUGH)?.times(c))));
    terms.fold(Float::new(53), |sum, term| sum + term)
}

impl Listing {
    /// The worst loss at the start, the middle and the end of the domain, or of its first unit. A free ħ is -1.
    fn worst_loss(&self, posed: &Posed, parts: Parts) -> Result<Option<Loss>> {
        let (posed, domain) = (substituted(posed, |_| Scalar::from(-1))?, posed.problem().domain());
        let end = domain.end().filter(|end| *end != Point::Infinity);
        let end = end.unwrap_or_else(|| Point::Finite(domain.start() + &Scalar::one()));
        let points = Interval::new(domain.start().clone(), end).grid(2)?;
        let unknowns = Quantity::functions(&posed.problem().system);
        let values = Approximation::Sum(self.order).rough_values(&posed, &unknowns, &points)?.rows;
        let of_unknown = |unknown: usize| {
            let parts = parts.up_to(self.order).into_iter();
            let sizes = Function::sum(parts.map(|part| with_sizes(&self.function(unknown, part))));
            // A value near zero is measured against those before it.
            let mut scale = 0.0_f64;
            let at = |(point, row): (&Point, &Vec<Option<homotopia_notation::Decimal>>)| {
                let Point::Finite(t) = point else { return None };
                scale = scale.max(row[unknown].as_ref()?.to_f64().abs());
                let digits = (scale > 0.0)
                    .then(|| (sum_of_sizes(&sizes, &(t - &self.centre)) / scale).log10().to_f64().round())?;
                Some(Loss { digits: digits as usize, unknown, point: point.clone() })
            };
            points.iter().zip(&values).filter_map(at).collect::<Vec<_>>()
        };
        let losses: Vec<Loss> = (0..unknowns.len()).into_par_iter().flat_map(of_unknown).collect();
        Ok(losses.into_iter().rev().max_by_key(|loss| loss.digits))
    }

    /// The remark that `parts` of this series of `posed`, rounded to `digits` digits, give values with far fewer.
    /// With a free parameter there is none, since that depends on its value.
    pub fn cancellation(&self, posed: &Posed, parts: Parts, digits: usize) -> Option<Note> {
        posed.require_numbers().ok()?;
        let loss = self.worst_loss(posed, parts).ok()?.filter(|loss| loss.digits > USUAL_LOSS)?;
        let hbar = if posed.free_hbars().is_empty() { "" } else { " at hbar = -1" };
        let (value, left) = (
            format!("{}({})", self.unknowns[loss.unknown], point_as_given(&loss.point, 6)),
            digits.saturating_sub(loss.digits),
        );
        let wanted = digits.max(ENOUGH_DIGITS);
        let text = message![
            format!("the rounded terms cancel{hbar}, so the formula loses about {} digits of {value}; ", loss.digits),
            Choice::Digits.with((wanted + loss.digits + 1).to_string()),
            format!(" would leave {wanted}")
        ];
        Some(if left < ENOUGH_DIGITS { Note::warning(text) } else { Note::info(text) })
    }
}
