//! Numbers against a parameter, with a dot at each fold.

use homotopia_figure::{Curve, Figure, Stroke, extent};
use homotopia_notation::with_symbols;
use homotopia_solution::Diagram;

/// Quantities differ in colour, and branches in their dashes.
pub fn draw_diagram(diagram: &Diagram) -> Figure {
    let Diagram { parameter, labels, branches, folds, .. } = diagram;
    let names: Vec<String> = labels.iter().map(|label| with_symbols(&label.to_string())).collect();
    let mut curves = Vec::new();
    for (k, branch) in branches.iter().enumerate() {
        for (j, name) in names.iter().enumerate() {
            let mut points: Vec<(f64, f64)> = branch.iter().map(|(at, values)| (*at, values[j])).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let label = match (names.len(), branches.len()) {
                (_, 1) => name.clone(),
                (1, _) => format!("branch {}", k + 1),
                _ => format!("{name}, branch {}", k + 1),
            };
            curves.push(Curve { label: Some(label), points, colour: Some(j), stroke: Stroke::Line(k) });
        }
    }
    for fold in folds {
        let distance = |sample: &&(f64, Vec<f64>)| (sample.0 - fold.to_f64()).abs();
        let nearest = branches.iter().flatten().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let dots = nearest.into_iter().flat_map(|(at, values)| values.iter().map(|&value| (*at, value)));
        // Gaps on both sides keep the fold off the frame.
        let (low, high) = extent(branches.iter().flatten().map(|sample| sample.0)).unwrap_or_default();
        let gaps = [-0.04, 0.04].map(|share| (fold.to_f64() + share * (high - low), f64::NAN));
        let points = dots.chain(gaps).collect();
        let label = Some(format!("{} = {fold}", with_symbols(parameter)));
        curves.push(Curve { label, points, colour: None, stroke: Stroke::Dots });
    }
    Figure { x_label: with_symbols(parameter), y_label: names.join(", "), curves, ..Figure::default() }
}
