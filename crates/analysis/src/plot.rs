//! The numbers behind a figure of a series: its values, its residual or its error.

use homotopia_method::Point;
use homotopia_notation::{Decimal, Formula};
use homotopia_solution::{Effort, Goal, Measure};
use homotopia_syntax::{Note, Result};

use crate::compare::SideBySide;
use crate::points::abscissa;
use crate::{Approximation, Estimate, Interval, Judge, Posed, Quantity, Reference};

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

/// What a figure shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    /// The quantities, with a numerical solution beside them.
    Solution,
    /// The quantities alone.
    Series,
    /// log10 |N[series]|.
    Residual,
    /// log10 of the distance from a numerical solution.
    Error,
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

/// The curves of one approximation.
#[derive(Clone, Debug)]
pub struct Traces {
    /// The approximation, in words.
    pub approximation: String,
    /// For each abscissa, the ordinate of each quantity. One that does not exist is NaN.
    pub rows: Vec<Vec<f64>>,
}

/// The curves of one [`Layer`].
#[derive(Clone, Debug)]
pub struct SampledLayer {
    /// The value of the parameter, if one is varied.
    pub label: Option<String>,
    /// One for each approximation.
    pub traces: Vec<Traces>,
    /// Points of the solution: an abscissa, and the ordinate of each quantity. One that is not known well is NaN.
    pub markers: Vec<(f64, Vec<f64>)>,
}

/// Quantities along an interval.
#[derive(Clone, Debug)]
pub struct Plot {
    /// What the ordinates are.
    pub shown: Shown,
    /// The name of the variable.
    pub variable: String,
    /// The quantities.
    pub labels: Vec<Formula>,
    /// The values of the variable.
    pub abscissas: Vec<f64>,
    /// One for each value of the parameter.
    pub layers: Vec<SampledLayer>,
    /// What the markers are.
    pub reference: Reference,
    /// What calls for care.
    pub notes: Vec<Note>,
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

impl Plot {
    /// Samples `layers`, of which there is at least one, over `interval`.
    pub fn new(layers: &[Layer], interval: &Interval, shown: Shown, against: Against) -> Result<Self> {
        let points = interval.grid(against.steps())?;
        let mut plot = Self {
            shown,
            variable: layers[0].posed.problem().variable().to_owned(),
            labels: layers[0].quantities.iter().map(|quantity| quantity.label.clone()).collect(),
            abscissas: points.iter().map(abscissa).collect(),
            layers: Vec::new(),
            reference: layers[0].posed.reference(),
            notes: Vec::new(),
        };
        for layer in layers {
            let traces = layer.approximations.iter().map(|approximation| plot.traces(layer, approximation, &points));
            let traces = traces.collect::<Result<_>>()?;
            plot.layers.push(SampledLayer { label: layer.label.clone(), traces, markers: Vec::new() });
        }
        if shown == Shown::Solution {
            plot.add_markers(layers, &Vec::from_iter(points.into_iter().step_by(against.marker_spacing())));
        }
        Ok(plot)
    }

    fn traces(&mut self, layer: &Layer, approximation: &Approximation, points: &[Point]) -> Result<Traces> {
        let (rows, notes) = ordinates(layer, approximation, points, self.shown, points.len() / JUDGED_STEPS)?;
        self.notes.extend(notes);
        Ok(Traces { approximation: approximation.to_string(), rows })
    }

    /// A layer with no numerical solution has no markers.
    fn add_markers(&mut self, layers: &[Layer], points: &[Point]) {
        let goal = Goal { digits: 5, measure: Measure::Column, effort: Effort::Brief };
        for (layer, sampled) in layers.iter().zip(&mut self.layers) {
            for (t, row) in
                points.iter().zip(layer.posed.numerical(&layer.quantities, points, goal).unwrap_or_default())
            {
                let shown =
                    |own: Estimate| if own.accuracy <= 1e-3 * own.value.abs().max(1e-6) { own.value } else { f64::NAN };
                sampled.markers.push((abscissa(t), row.into_iter().map(shown).collect()));
            }
        }
    }
}
