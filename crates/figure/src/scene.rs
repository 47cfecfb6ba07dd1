//! Two touches to the scene that kuva lays out, so that dash patterns can be told apart.

use std::fmt::Write;

use kuva::render::render::{Primitive, Scene};

/// Only curves and their swatches in the legend have this width.
pub(crate) const CURVE_WIDTH: f64 = 2.0;

const SWATCH_GAIN: f64 = 20.0;

/// Lengthens the swatches of the legend, which are shorter than one pattern.
pub(crate) fn widen_legend(scene: &mut Scene) {
    let mut left = f64::INFINITY;
    for element in &mut scene.elements {
        match element {
            Primitive::Line { x1, x2, stroke_width: CURVE_WIDTH, .. } => {
                left = *x1;
                *x2 = *x1 + 12.0 + SWATCH_GAIN;
            }
            Primitive::Text { x, .. } if *x > left => *x += SWATCH_GAIN,
            Primitive::Circle { cx, .. } if *cx > left => *cx += SWATCH_GAIN / 2.0,
            _ => {}
        }
    }
    scene.width += SWATCH_GAIN;
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(' ').filter_map(|word| word.parse().ok()).collect()
}

/// Draws each dash as a line of its own. The rasteriser would restart the pattern at every point of a curve.
pub(crate) fn cut_dashes(scene: &mut Scene) {
    for element in &mut scene.elements {
        let Primitive::Path(path) = element else { continue };
        let Some(pattern) = path.stroke_dasharray.take().map(|text| numbers(&text)) else { continue };
        let points = numbers(&std::mem::take(&mut path.d));
        let _ = write!(path.d, "M {} {} ", points[0], points[1]);
        let (mut k, mut left) = (0, pattern[0]);
        for ends in points.windows(4).step_by(2) {
            let (dx, dy) = (ends[2] - ends[0], ends[3] - ends[1]);
            let (length, mut done) = (dx.hypot(dy), 0.0);
            while length - done > 1e-9 {
                let step = left.min(length - done);
                (done, left) = (done + step, left - step);
                let _ = write!(
                    path.d,
                    "{} {:.2} {:.2} ",
                    ["L", "M"][k % 2],
                    ends[0] + dx * done / length,
                    ends[1] + dy * done / length
                );
                if left <= 0.0 {
                    k = (k + 1) % pattern.len();
                    left = pattern[k];
                }
            }
        }
    }
}
