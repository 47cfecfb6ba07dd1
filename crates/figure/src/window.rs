//! The ranges and ticks of the axes, and curves cut to them.

pub(crate) type Point = (f64, f64);

/// Nearly flat data still gets this much room, relative to its size.
const LEAST_SPAN: f64 = 1e-6;

/// The ends of an axis, and the step between its ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub low: f64,
    pub high: f64,
    pub step: f64,
}

impl Axis {
    /// An axis over exactly this range, with round ticks at least `least_step` apart.
    pub fn exact((low, high): (f64, f64), least_step: f64) -> Self {
        let size = low.abs().max(high.abs());
        let pad = if high - low > LEAST_SPAN * size {
            0.0
        } else if size > 0.0 {
            0.05 * size
        } else {
            1.0
        };
        let rough = ((high - low + 2.0 * pad) / 8.0).max(least_step);
        let unit = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().map(|k| k * unit).find(|&step| step >= rough).unwrap_or(10.0 * unit);
        Self { low: low - pad, high: high + pad, step }
    }

    /// The same, widened to the next ticks.
    pub fn rounded(range: (f64, f64), least_step: f64) -> Self {
        let Self { low, high, step } = Self::exact(range, least_step);
        Self { low: (low / step + 1e-6).floor() * step, high: (high / step - 1e-6).ceil() * step, step }
    }

    /// The label of the tick at `x`.
    pub fn label(self, x: f64) -> String {
        let size = self.low.abs().max(self.high.abs());
        let decimals = |unit: f64| (unit.log10().floor() - self.step.log10().floor()).max(0.0) as usize;
        match x {
            _ if x.abs() < self.step / 1e3 => "0".to_owned(),
            _ if (1e-3..1e6).contains(&size) => format!("{x:.*}", decimals(1.0)),
            _ => format!("{x:.*e}", decimals(x.abs())),
        }
        .replace('-', "−")
    }

    /// Whether `x` lies on the axis.
    pub fn holds(self, x: f64) -> bool {
        (self.low..=self.high).contains(&x)
    }

    /// The stretches of a curve that lie on this vertical axis, each carried to the edge where it leaves.
    fn clip(self, points: &[Point]) -> Vec<Vec<Point>> {
        let mut stretches: Vec<Vec<Point>> = Vec::new();
        for pair in points.windows(2).filter(|pair| pair.iter().all(|p| p.0.is_finite() && p.1.is_finite())) {
            let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
            if y0.max(y1) < self.low || y0.min(y1) > self.high {
                continue;
            }
            let inside = |(x, y): Point| match y.clamp(self.low, self.high) {
                edge if edge != y => (x0 + (x1 - x0) * (edge - y0) / (y1 - y0), edge),
                _ => (x, y),
            };
            match stretches.last_mut() {
                Some(stretch) if stretch.last() == Some(&pair[0]) => stretch.push(inside(pair[1])),
                _ => stretches.push(vec![inside(pair[0]), inside(pair[1])]),
            }
        }
        stretches
    }
}

/// The stretches of a curve that lie between both axes.
pub(crate) fn clip(points: &[Point], across: Axis, up: Axis) -> Vec<Vec<Point>> {
    let mirrored = |points: Vec<Point>| Vec::from_iter(points.into_iter().map(|(x, y)| (y, x)));
    up.clip(points).into_iter().flat_map(|stretch| across.clip(&mirrored(stretch))).map(mirrored).collect()
}

/// 10^n with a raised exponent.
pub(crate) fn power_of_ten(n: f64) -> String {
    let raised = |c: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(c.to_digit(10).map_or(10, |d| d as usize)).unwrap_or('⁻');
    format!("10{}", (n.round() as i64).to_string().chars().map(raised).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_is_cut_where_it_leaves_the_axis() {
        let points = [(0.0, 0.0), (1.0, 2.0), (2.0, 1e300), (3.0, f64::NAN), (4.0, 0.5), (5.0, 0.25)];
        assert_eq!(Axis::rounded((0.0, 1.0), 0.0).clip(&points), [[(0.0, 0.0), (0.5, 1.0)], [(4.0, 0.5), (5.0, 0.25)]]);
    }
}
