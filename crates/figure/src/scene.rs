//! Two touches to the scene that kuva lays out, so that dash patterns can be told apart.

use kuva::render::render::{Primitive, Scene};

/// Only curves and their swatches in the legend have this width.
pub(crate) const CURVE_WIDTH: f64 = 2.0;

const SWATCH_GAIN: f64 = 20.0;

/// Lengthens the swatches of the legend, which are shorter than one pattern.
pub(crate) fn widen_legend(scene: &mut Scene) {
    let swatch = |element: &Primitive| match element {
        Primitive::Line { x1, stroke_width: CURVE_WIDTH, .. } => Some(*x1),
        _ => None,
    };
    let Some(left) = scene.elements.iter().find_map(swatch) else { return };
    for element in &mut scene.elements {
        match element {
            Primitive::Line { x2, stroke_width: CURVE_WIDTH, .. } => *x2 = left + 12.0 + SWATCH_GAIN,
            Primitive::Text { x, .. } if *x > left => *x += SWATCH_GAIN,
            Primitive::Circle { cx, .. } if *cx > left => *cx += SWATCH_GAIN / 2.0,
            _ => {}
        }
    }
    scene.width += SWATCH_GAIN;
}

type Point = (f64, f64);

/// The drawn pieces of the line through `points`. `pattern` has the lengths of dashes and gaps in turn.
fn dashes(points: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let (mut pieces, mut k, mut left) = (Vec::new(), 0, pattern[0]);
    for ends in points.windows(2) {
        let ((x, y), (dx, dy)) = (ends[0], (ends[1].0 - ends[0].0, ends[1].1 - ends[0].1));
        let (length, mut done) = (dx.hypot(dy), 0.0);
        while length - done > 1e-9 {
            let step = left.min(length - done);
            let piece = [done, done + step].map(|along| (x + dx * along / length, y + dy * along / length));
            pieces.extend((k % 2 == 0).then(|| piece.to_vec()));
            (done, left) = (done + step, left - step);
            if left <= 0.0 {
                k = (k + 1) % pattern.len();
                left = pattern[k];
            }
        }
    }
    pieces
}

/// Draws each dash as a line of its own. The rasteriser would restart the pattern at every point, and not scale it.
pub(crate) fn cut_dashes(scene: &mut Scene) {
    let cut = |element: Primitive| {
        let (points, stroke, pattern) = match element {
            Primitive::PolyLine { points, stroke, stroke_dasharray: Some(pattern), .. } => (points, stroke, pattern),
            Primitive::Line { x1, y1, x2, y2, stroke, stroke_dasharray: Some(pattern), .. } => {
                (vec![(x1, y1), (x2, y2)], stroke, pattern)
            }
            solid => return vec![solid],
        };
        let pattern: Vec<f64> = pattern.split(' ').filter_map(|word| word.parse().ok()).collect();
        let line = |points| Primitive::PolyLine {
            points,
            stroke: stroke.clone(),
            stroke_width: CURVE_WIDTH,
            stroke_dasharray: None,
        };
        dashes(&points, &pattern).into_iter().map(line).collect()
    };
    scene.elements = std::mem::take(&mut scene.elements).into_iter().flat_map(cut).collect();
}

#[test]
fn a_pattern_runs_on_round_a_corner() {
    let pieces = dashes(&[(0.0, 0.0), (4.0, 0.0), (4.0, 4.0)], &[3.0, 2.0]);
    assert_eq!(pieces, [[(0.0, 0.0), (3.0, 0.0)], [(4.0, 1.0), (4.0, 4.0)]]);
}
