//! The numbers behind the figures of a PDE: profiles along one coordinate, and a field over a rectangle.

use homotopia_method::{Point, describe};
use homotopia_notation::Formula;
use homotopia_question::{Plot, SampledLayer, Shown, Traces, abscissa, point_as_given};
use homotopia_syntax::{Note, Result};

use crate::Layer;
use crate::plot::ordinates;

/// The exact solution gets a marker at every so many places, and a map is judged at every so many times.
const MARKER_SPACING: usize = 8;
const JUDGED_SPACING: usize = 5;

/// The quantities along the one coordinate that runs in each of `layers`, with a set of curves for each of `times`.
pub fn profiles(layers: &[Layer], times: &[Point], shown: Shown) -> Result<Plot> {
    let first = &layers[0].posed;
    let (x, values) = &first.grid().axes[0];
    let width = layers[0].quantities.len() / values.len();
    let mut plot = Plot {
        shown,
        variable: x.formula().to_string(),
        labels: layers[0].quantities[..width].iter().map(|quantity| quantity.label.clone()).collect(),
        abscissas: values.iter().map(homotopia_algebra::Scalar::estimate).collect(),
        layers: Vec::new(),
        reference: first.reference(),
        notes: Vec::new(),
    };
    for layer in layers {
        let mut all = Vec::new();
        for approximation in &layer.approximations {
            let (rows, notes) = ordinates(layer, approximation, times, shown, 1)?;
            plot.notes.extend(notes);
            all.push((approximation.to_string(), rows));
        }
        let goal = crate::Comparison::GOAL;
        let exact =
            (shown == Shown::Solution).then(|| layer.posed.numerical(&layer.quantities, times, goal).ok()).flatten();
        for (k, time) in times.iter().enumerate() {
            let traces = |(name, rows): &(String, Vec<Vec<f64>>)| Traces {
                approximation: name.clone(),
                rows: rows[k].chunks(width).map(<[f64]>::to_vec).collect(),
            };
            let marked =
                exact.iter().flat_map(|rows| plot.abscissas.iter().zip(rows[k].chunks(width)).step_by(MARKER_SPACING));
            let time = format!("{} = {}", first.problem().variable(), point_as_given(time, 4));
            plot.layers.push(SampledLayer {
                label: Some(layer.label.iter().cloned().chain([time]).collect::<Vec<_>>().join(", ")),
                traces: all.iter().map(traces).collect(),
                markers: marked.map(|(&x, row)| (x, row.iter().map(|own| own.value).collect())).collect(),
            });
        }
    }
    Ok(plot)
}

/// One quantity over a rectangle: a coordinate and time, or two coordinates at one time.
#[derive(Clone, Debug)]
pub struct FieldMap {
    /// What the values are.
    pub shown: Shown,
    /// The quantity.
    pub label: Formula,
    /// What is held fixed, such as `t = 0.5`.
    pub fixed: String,
    /// The name and the values of the horizontal variable, and of the vertical one.
    pub axes: [(String, Vec<f64>); 2],
    /// A row for each vertical value. One that does not exist is NaN.
    pub rows: Vec<Vec<f64>>,
    /// What calls for care.
    pub notes: Vec<Note>,
}

impl FieldMap {
    /// The one quantity of `layer`, by its last approximation. With two coordinates that run there is one time.
    pub fn new(layer: &Layer, times: &[Point], shown: Shown) -> Result<Self> {
        let approximation = &layer.approximations[layer.approximations.len() - 1];
        let (rows, notes) = ordinates(layer, approximation, times, shown, JUDGED_SPACING)?;
        let (grid, t) = (layer.posed.grid(), layer.posed.problem().variable());
        let axis = |k: usize| {
            let (x, values) = &grid.axes[k];
            (x.formula().to_string(), values.iter().map(homotopia_algebra::Scalar::estimate).collect::<Vec<f64>>())
        };
        let mut place = grid.all().swap_remove(0);
        place.retain(|x, _| grid.axes.iter().all(|(own, _)| own != x));
        let mut fixed = Vec::from_iter((!place.is_empty()).then(|| describe(&place)));
        let (vertical, rows) = if grid.axes.len() == 1 {
            ((t.to_owned(), times.iter().map(abscissa).collect()), rows)
        } else {
            fixed.push(format!("{t} = {}", point_as_given(&times[0], 4)));
            let (vertical, all) = (axis(1), &rows[0]);
            let height = vertical.1.len();
            (vertical, (0..height).map(|k| all.iter().skip(k).step_by(height).copied().collect()).collect())
        };
        let label = layer.quantities[0].label.clone();
        Ok(Self { shown, label, fixed: fixed.join(", "), axes: [axis(0), vertical], rows, notes })
    }
}
