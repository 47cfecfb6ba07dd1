//! The numbers behind a figure of a series: its values, its residual or its error.

use homotopia_method::Point;
use homotopia_notation::Decimal;
use homotopia_question::{Interval, Plot, Quantity, SampledLayer, Shown, Traces, abscissa};
use homotopia_solution::{Effort, Goal, Measure};
use homotopia_syntax::{Note, Result};

use crate::compare::SideBySide;
use crate::{Approximation, Estimate, Judge, Posed};

/// The series is held against the numerical solution in so many steps.
const JUDGED_STEPS: usize = 100;

/// What the quantities are drawn against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Against {
    /// The variable.
    Variable,
    /// The last of them, as in a phase portrait.
    LastQuantity,
}

impl Against {
    /// The steps of a curve. An orbit winds, and so needs more.
    pub(crate) fn steps(self) -> usize {
        if self == Self::Variable { 300 } else { 3000 }
    }

    /// The steps from marker to marker.
    fn marker_spacing(self) -> usize {
        if self == Self::Variable { 15 } else { 50 }
    }
}

/// What is drawn for one value of a parameter.
pub struct Layer {
    /// That value, if one is varied.
    pub label: Option<String>,
    /// The problem.
    pub posed: Posed,
    /// One set of curves for each.
    pub approximations: Vec<Approximation>,
    /// What to draw.
    pub quantities: Vec<Quantity>,
}

/// log10 |x|, also past the range of `f64`.
fn logarithm(x: &Decimal) -> f64 {
    let (digits, exponent) = x.parts();
    digits.parse::<f64>().map_or(f64::NAN, |x| x.abs().log10()) + f64::from(exponent.unwrap_or(0))
}

/// For each of `points`, what is `shown` of each quantity, with the remarks on that.
/// The last approximation of a layer is held against the solution, at points of this `spacing`.
pub(crate) fn ordinates(
    layer: &Layer,
    approximation: &Approximation,
    points: &[Point],
    shown: Shown,
    spacing: usize,
) -> Result<(Vec<Vec<f64>>, Vec<Note>)> {
    let Layer { posed, quantities, label, approximations } = layer;
    let (rows, mut notes): (Vec<Vec<f64>>, _) = if shown == Shown::Error {
        let all = SideBySide::new(posed, approximation, quantities, points)?;
        // What the numerical solution cannot resolve is left out.
        let resolved = |error: Estimate| if error.value > error.accuracy { error.value.log10() } else { f64::NAN };
        ((0..points.len()).map(|k| all.errors(k).into_iter().map(resolved).collect()).collect(), all.notes)
    } else {
        let values = approximation.rough_values(posed, quantities, points)?;
        let scale = if shown == Shown::Residual { logarithm } else { Decimal::to_f64 };
        let row = |row: &Vec<Option<Decimal>>| row.iter().map(|x| x.as_ref().map_or(f64::NAN, scale)).collect();
        (values.rows.iter().map(row).collect(), values.notes)
    };
    let is_last = approximations.last().is_some_and(|last| std::ptr::eq(last, approximation));
    if is_last && matches!(shown, Shown::Solution | Shown::Series) {
        let judged: Vec<Point> = points.iter().step_by(spacing).cloned().collect();
        let known: Vec<Vec<f64>> = rows.iter().step_by(spacing).cloned().collect();
        let (points, measure) = (Some(judged.as_slice()), Measure::Column);
        notes = Judge { posed, approximation, quantities, points, measure, qualifier: "" }.review(notes, Some(&known));
    }
    Ok((rows, notes.into_iter().map(|note| label.iter().fold(note, |note, label| note.about(label))).collect()))
}

impl Layer {
    /// The solution at `points`, with NaN where it is not known well. A layer with no numerical solution has none.
    fn markers(&self, points: &[Point]) -> Vec<(f64, Vec<f64>)> {
        let goal = Goal { digits: 5, measure: Measure::Column, effort: Effort::Brief };
        let rows = self.posed.numerical(&self.quantities, points, goal).unwrap_or_default();
        let shown = |y: Estimate| if y.accuracy <= 1e-3 * y.value.abs().max(1e-6) { y.value } else { f64::NAN };
        points.iter().zip(rows).map(|(t, row)| (abscissa(t), row.into_iter().map(shown).collect())).collect()
    }
}

/// Samples `layers`, of which there is at least one, over `interval`.
pub fn plot(layers: &[Layer], interval: &Interval, shown: Shown, against: Against) -> Result<Plot> {
    let points = interval.grid(against.steps())?;
    let marked: Vec<Point> = points.iter().step_by(against.marker_spacing()).cloned().collect();
    let mut plot = Plot {
        shown,
        variable: layers[0].posed.problem().variable().to_owned(),
        labels: layers[0].quantities.iter().map(|quantity| quantity.label.clone()).collect(),
        abscissas: points.iter().map(abscissa).collect(),
        layers: Vec::new(),
        reference: layers[0].posed.reference(),
        notes: Vec::new(),
    };
    for layer in layers {
        let mut traces = Vec::new();
        for approximation in &layer.approximations {
            let (rows, notes) = ordinates(layer, approximation, &points, shown, points.len() / JUDGED_STEPS)?;
            plot.notes.extend(notes);
            traces.push(Traces { approximation: approximation.to_string(), rows });
        }
        let markers = if shown == Shown::Solution { layer.markers(&marked) } else { Vec::new() };
        plot.layers.push(SampledLayer { label: layer.label.clone(), traces, markers });
    }
    Ok(plot)
}
