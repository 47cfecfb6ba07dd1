//! Draws a colour map.

use std::sync::Arc;

use kuva::plot::{ColorMap, Heatmap};
use kuva::render::plots::Plot;

use crate::ColourMap;

impl ColourMap {
    /// Each value fills the cell around its point. The axes end at the outer points.
    pub(crate) fn plot(&self) -> Plot {
        let with_margins = |(low, high): (f64, f64), count: usize| {
            let half_step = (high - low) / (count.max(2) - 1) as f64 / 2.0;
            (low - half_step, high + half_step)
        };
        let (across, up) = (with_margins(self.across, self.rows[0].len()), with_margins(self.up, self.rows.len()));
        let finite = |value: &f64| if value.is_finite() { value.clamp(-1e300, 1e300) } else { f64::NAN };
        let colour = |share: f64| if share.is_nan() { "#FFFFFF".to_owned() } else { ColorMap::Viridis.map(share) };
        Heatmap::new()
            .with_data(self.rows.iter().map(|row| row.iter().map(finite)))
            .with_x_range(across.0, across.1)
            .with_y_range(up.0, up.1)
            .with_cell_size(1.0)
            .with_color_map(ColorMap::Custom(Arc::new(colour)))
            .into()
    }
}
