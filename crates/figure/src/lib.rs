//! Line plots and colour maps as SVG, PNG and PDF. It knows nothing of series.

mod draw;
mod map;
mod scene;
mod window;

/// A file format for figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Image {
    Svg,
    Png,
    Pdf,
}

/// How a curve is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    /// A line with the n-th dash pattern, of which 0 is solid.
    Line(usize),
    /// Markers, for a reference solution.
    Dots,
    /// A larger marker, where an orbit starts.
    Start,
}

/// One curve. A point that is not finite is a gap.
#[derive(Clone, Debug)]
pub struct Curve {
    /// Its entry in the legend.
    pub label: Option<String>,
    /// Its points, in order.
    pub points: Vec<(f64, f64)>,
    /// The number of its colour. Without one it is black.
    pub colour: Option<usize>,
    /// How it is drawn.
    pub stroke: Stroke,
}

/// Values at equal steps over a rectangle, which are shown as colours.
#[derive(Clone, Debug)]
pub struct ColourMap {
    /// What the values are.
    pub label: String,
    /// The first and the last abscissa.
    pub across: (f64, f64),
    /// The first and the last ordinate.
    pub up: (f64, f64),
    /// The values, from the bottom up. One that is not finite is left blank.
    pub rows: Vec<Vec<f64>>,
}

/// Curves, or a colour map, on one pair of axes.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    /// The label of the horizontal axis.
    pub x_label: String,
    /// The label of the vertical axis.
    pub y_label: String,
    /// Whether the vertical axis is logarithmic. The ordinates are then log10 of the values, which may be past `f64`.
    pub logarithmic: bool,
    /// The ordinates to show, where the curves run off to much larger ones.
    pub window: Option<(f64, f64)>,
    /// The abscissas to show, where they are a quantity rather than the variable.
    pub across: Option<(f64, f64)>,
    /// A stretch of the horizontal axis to shade.
    pub band: Option<(f64, f64)>,
    /// The curves.
    pub curves: Vec<Curve>,
    /// The colour map, in a figure that has no curves.
    pub map: Option<ColourMap>,
}

impl Figure {
    /// Whether there is nothing to draw.
    pub fn is_blank(&self) -> bool {
        let ordinates = self.curves.iter().flat_map(|curve| &curve.points).map(|point| &point.1);
        !ordinates.chain(self.map.iter().flat_map(|map| map.rows.iter().flatten())).any(|y| y.is_finite())
    }
}

/// The least and greatest of the finite `values`.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values.into_iter().filter(|x| x.is_finite()).map(|x| (x, x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}
