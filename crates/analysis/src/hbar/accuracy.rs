//! How far the series is from the solution at the ħ that an analysis recommends.

use homotopia_method::Point;
use homotopia_notation::Decimal;
use homotopia_question::Quantity;
use homotopia_solution::Measure;
use homotopia_syntax::{Note, Result};

use super::{HbarCurves, Minima};
use crate::{Approximation, Judge, Posed};

/// The verdict on the sum of `order` where the named ħ have these `values`.
fn verdict(
    posed: &Posed,
    values: Vec<(String, String)>,
    order: usize,
    quantities: &[Quantity],
    points: Option<&[Point]>,
) -> Result<Vec<Note>> {
    let settings: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let (posed, qualifier) = (&posed.with_hbar_values(values)?, &format!(" at {}", settings.join(", ")));
    let measure = if points.is_some() { Measure::Column } else { Measure::Value };
    Ok(Judge { posed, approximation: &Approximation::Sum(order), quantities, points, measure, qualifier }
        .review(Vec::new(), None))
}

impl HbarCurves {
    /// The verdict on `quantity` at the highest order: at the best ħ of the valid region, or else at -1.
    pub fn accuracy(&self, posed: &Posed, quantity: &Quantity) -> Result<Vec<Note>> {
        let best = self.validity.region().map_or(-1.0, |region| region.best);
        let best = Decimal::of_float(&rug::Float::with_val(53, best), 4).trimmed().to_string();
        let values = posed.free_hbars().into_iter().map(|name| (name, best.clone())).collect();
        verdict(posed, values, self.orders[self.orders.len() - 1], std::slice::from_ref(quantity), None)
    }
}

impl Minima {
    /// The verdict on the unknown functions at `points`, for the best minimum.
    pub fn accuracy(&self, posed: &Posed, order: usize, points: &[Point]) -> Result<Vec<Note>> {
        let values = self.names.iter().cloned().zip(self.list[0].hbars.iter().map(Decimal::to_string)).collect();
        let unknowns = posed.at_each_place(&Quantity::functions(&posed.problem().system))?;
        verdict(posed, values, order, &unknowns, Some(points))
    }
}
