//! A series along an interval: its values, its residual or its error.

use homotopia_figure::{Curve, Figure, Stroke, extent};
use homotopia_notation::with_symbols;
use homotopia_question::{Plot, Shown};

/// More quantities than this do not fit the label of an axis.
const MAX_NAMED: usize = 6;

/// Quantities differ in colour if there are several, and otherwise the variants do.
fn colour(names: &[String], quantity: usize, variant: usize) -> Option<usize> {
    Some(if names.len() > 1 { quantity } else { variant })
}

/// The abscissa of a point, from the variable and the quantities there.
type Abscissa = fn(f64, &[f64]) -> f64;

/// The solution, in the colour of the last curve that stands for it, and one black entry for the legend.
fn markers(plot: &Plot, names: &[String], abscissa: Abscissa) -> Vec<Curve> {
    let (mut curves, mut variants) = (Vec::new(), 0);
    for layer in &plot.layers {
        variants += layer.traces.len();
        for j in 0..names.len() {
            let points = layer
                .markers
                .iter()
                .map(|(t, row)| (abscissa(*t, row), row[j]))
                .filter(|(_, y)| y.is_finite())
                .collect();
            // Beside several orders they belong to none.
            let colour = colour(names, j, variants - 1).filter(|_| names.len() > 1 || plot.layers.len() > 1);
            curves.push(Curve { label: None, points, colour, stroke: Stroke::Dots });
        }
    }
    curves.retain(|curve| !curve.points.is_empty());
    if !curves.is_empty() {
        curves.push(Curve {
            label: Some(plot.reference.word().to_owned()),
            points: Vec::new(),
            colour: None,
            stroke: Stroke::Dots,
        });
    }
    curves
}

/// Variants differ in their dashes.
fn lines(plot: &Plot, names: &[String], abscissa: Abscissa) -> Vec<Curve> {
    let variants: Vec<_> = plot.layers.iter().flat_map(|layer| layer.traces.iter().map(move |t| (layer, t))).collect();
    let several = names.len() > 1;
    let mut curves = Vec::new();
    for (variant, (layer, traces)) in variants.iter().enumerate() {
        let names_approximation = layer.traces.len() > 1 || !several && layer.label.is_none();
        for (j, name) in names.iter().enumerate() {
            let words =
                [several.then_some(name), layer.label.as_ref(), names_approximation.then_some(&traces.approximation)];
            let words: Vec<&str> = words.into_iter().flatten().map(String::as_str).collect();
            curves.push(Curve {
                label: Some(with_symbols(&words.join(", "))),
                points: plot.abscissas.iter().zip(&traces.rows).map(|(&t, row)| (abscissa(t, row), row[j])).collect(),
                colour: colour(names, j, variant),
                stroke: Stroke::Line(if plot.layers.len() > 1 { variant } else { variants.len() - 1 - variant }),
            });
        }
    }
    curves
}

/// The range to show of one `coordinate` of the points.
fn window(plot: &Plot, lines: &[Curve], markers: &[Curve], coordinate: fn(&(f64, f64)) -> f64) -> Option<(f64, f64)> {
    let (bottom, top) = extent(lines.iter().chain(markers).flat_map(|curve| &curve.points).map(coordinate))?;
    match (plot.shown, extent(markers.iter().flat_map(|curve| &curve.points).map(coordinate))) {
        // A series that diverges must not flatten the solution.
        (_, Some((low, high))) if high > low => {
            let margin = 0.25 * (high - low);
            Some((bottom.max(low - margin), top.min(high + margin)))
        }
        // Nor must the plunge at the start, where the residual is t^M.
        (Shown::Residual | Shown::Error, _) => {
            let start = plot.abscissas.len() / 20;
            let later = extent(lines.iter().flat_map(|line| &line.points[start..]).map(coordinate));
            Some((later.map_or(bottom, |(low, _)| low), top))
        }
        _ => Some((bottom, top)),
    }
}

/// The series as lines, and a numerical solution as dots.
pub fn draw_plot(plot: &Plot) -> Figure {
    // The residual N_u of an equation is shown under the name of its unknown.
    let prefix = if plot.shown == Shown::Residual { "N_" } else { "" };
    let name = |label: String| label.strip_prefix(prefix).unwrap_or(&label).to_owned();
    let names: Vec<String> = plot.labels.iter().map(ToString::to_string).map(name).collect();
    let (mut curves, dots) = (lines(plot, &names, |t, _| t), markers(plot, &names, |t, _| t));
    let window = window(plot, &curves, &dots, |point| point.1);
    curves.extend(dots);
    let y_label = match plot.shown {
        Shown::Solution | Shown::Series if names.len() > MAX_NAMED => "solution".to_owned(),
        Shown::Solution | Shown::Series => with_symbols(&names.join(", ")),
        Shown::Residual => "absolute residual".to_owned(),
        Shown::Error => "absolute error".to_owned(),
    };
    let logarithmic = matches!(plot.shown, Shown::Residual | Shown::Error);
    Figure { x_label: with_symbols(&plot.variable), y_label, logarithmic, window, curves, ..Figure::default() }
}

/// A phase portrait: the other quantities against the last, with a dot where each orbit starts.
pub fn draw_portrait(plot: &Plot) -> Figure {
    let mut names: Vec<String> = plot.labels.iter().map(ToString::to_string).collect();
    let x_label = with_symbols(&names.pop().unwrap_or_default());
    let last: Abscissa = |_, row| row[row.len() - 1];
    let (orbits, dots) = (lines(plot, &names, last), markers(plot, &names, last));
    let start = |orbit: &Curve| Curve {
        label: None,
        points: vec![orbit.points[0]],
        colour: orbit.colour,
        stroke: Stroke::Start,
    };
    let starts: Vec<Curve> = orbits.iter().map(start).collect();
    // A little room keeps an orbit off the frame.
    let shown = |coordinate| {
        window(plot, &orbits, &dots, coordinate)
            .map(|(low, high)| (low - 0.01 * (high - low), high + 0.01 * (high - low)))
    };
    let (across, window) = (shown(|point| point.0), shown(|point| point.1));
    let y_label = if names.len() > MAX_NAMED { "solution".to_owned() } else { with_symbols(&names.join(", ")) };
    Figure { x_label, y_label, across, window, curves: [orbits, dots, starts].concat(), ..Figure::default() }
}
