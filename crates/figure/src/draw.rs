//! Draws a figure with kuva. Its logarithmic axis stops at 1e-10, so ours is a linear axis of exponents.

use std::sync::Arc;

use kuva::backend::pdf::PdfBackend;
use kuva::backend::png::PngBackend;
use kuva::backend::svg::SvgBackend;
use kuva::plot::{LegendPosition, LinePlot, LineStyle, ScatterPlot};
use kuva::render::annotations::ShadedRegion;
use kuva::render::layout::{Layout, TickFormat};
use kuva::render::plots::Plot;
use kuva::render::render::render_multiple;

use crate::scene::{CURVE_WIDTH, cut_dashes, widen_legend};
use crate::window::{Axis, clip, power_of_ten};
use crate::{Curve, Figure, Image, Stroke, extent};

/// The palette of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#666666"];
const DASHES: [&str; 5] = ["9 5", "2 4", "10 4 2 4", "16 5", "5 3"];

/// A PNG is this many times the nominal size: 300 dots an inch at 6.5 inches.
const PNG_SCALE: f32 = 2.5;

/// kuva reads `$...$` as mathematics.
fn plain(label: &str) -> String {
    label.replace('$', "\\$")
}

fn plots(curve: &Curve, across: Axis, up: Axis) -> Vec<Plot> {
    let colour = curve.colour.map_or("#000000", |k| COLOURS[k % COLOURS.len()]);
    let mut label = curve.label.as_deref().map(plain);
    let Stroke::Line(dash) = curve.stroke else {
        let inside = curve.points.iter().copied().filter(|&(x, y)| across.holds(x) && up.holds(y));
        let size = if curve.stroke == Stroke::Start { 5.5 } else { 3.2 };
        let dots = ScatterPlot::new().with_data(inside).with_color(colour).with_size(size);
        return vec![label.into_iter().fold(dots, ScatterPlot::with_legend).into()];
    };
    let style =
        dash.checked_sub(1).map_or(LineStyle::Solid, |k| LineStyle::Custom(DASHES[k % DASHES.len()].to_owned()));
    let line = |points| {
        let line = LinePlot::new()
            .with_data(points)
            .with_color(colour)
            .with_stroke_width(CURVE_WIDTH)
            .with_line_style(style.clone());
        label.take().into_iter().fold(line, LinePlot::with_legend).into()
    };
    clip(&curve.points, across, up).into_iter().map(line).collect()
}

impl Figure {
    /// The horizontal and the vertical axis, and what stands between them.
    fn content(&self) -> Result<(Axis, Axis, Vec<Plot>), String> {
        if self.is_blank() {
            return Err("there is no finite value to draw".to_owned());
        }
        if let Some(map) = &self.map {
            return Ok((Axis::exact(map.across, 0.0), Axis::exact(map.up, 0.0), vec![map.plot()]));
        }
        let points = || self.curves.iter().flat_map(|curve| &curve.points);
        let bounded = |(low, high): (f64, f64)| (low.clamp(-1e300, 1e300), high.clamp(-1e300, 1e300));
        let x = match self.across {
            Some(range) => Axis::rounded(bounded(range), 0.0),
            None => Axis::exact(extent(points().map(|p| p.0)).ok_or("there are no points to draw")?, 0.0),
        };
        let range = self.window.or_else(|| extent(points().map(|p| p.1))).unwrap_or_default();
        let y = Axis::rounded(bounded(range), f64::from(u8::from(self.logarithmic)));
        Ok((x, y, self.curves.iter().flat_map(|curve| plots(curve, x, y)).collect()))
    }

    /// The bytes of the figure in `format`.
    pub fn draw(&self, format: Image) -> Result<Vec<u8>, String> {
        let ((x, y, plots), logarithmic) = (self.content()?, self.logarithmic);
        let mut layout = Layout::auto_from_plots(&plots)
            .with_width(780.0)
            .with_height(460.0)
            .with_box_axes()
            .with_show_grid(false)
            .with_font_family("DejaVu Sans, Verdana, sans-serif")
            .with_label_size(17)
            .with_tick_size(14)
            .with_body_size(14)
            .with_legend_position(LegendPosition::OutsideRightTop)
            .with_legend_box(false)
            .with_x_label(plain(&self.x_label))
            .with_y_label(plain(&self.y_label))
            .with_x_axis_min(x.low)
            .with_x_axis_max(x.high)
            .with_x_tick_step(x.step)
            .with_x_tick_format(TickFormat::Custom(Arc::new(move |tick| x.label(tick))))
            .with_y_axis_min(y.low)
            .with_y_axis_max(y.high)
            .with_y_tick_step(y.step)
            .with_y_tick_format(TickFormat::Custom(Arc::new(move |tick| {
                if logarithmic { power_of_ten(tick) } else { y.label(tick) }
            })));
        (layout.x_range, layout.y_range) = ((x.low, x.high), (y.low, y.high));
        if let Some(map) = &self.map {
            layout = layout.with_title(plain(&map.label)).with_title_size(17);
        }
        if let Some((low, high)) = self.band {
            layout =
                layout.with_shaded_region(ShadedRegion::vertical(low, high).with_color("#888888").with_opacity(0.15));
        }
        let mut scene = render_multiple(plots, layout);
        widen_legend(&mut scene);
        match format {
            Image::Svg => Ok(SvgBackend::default().render_scene(&scene).into_bytes()),
            Image::Pdf => PdfBackend::new().render_scene(&scene),
            Image::Png => {
                cut_dashes(&mut scene);
                PngBackend::new().with_scale(PNG_SCALE).render_scene(&scene)
            }
        }
    }
}
