//! A quantity over a rectangle, as a colour map.

use homotopia_analysis::FieldMap;
use homotopia_figure::{ColourMap, Figure};
use homotopia_notation::with_symbols;
use homotopia_question::Shown;

/// Raises the lowest tenth of the logarithms to one level, since the plunge at the start would take up all the colours.
fn floored(rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut finite: Vec<f64> = rows.iter().flatten().copied().filter(|value| value.is_finite()).collect();
    finite.sort_by(f64::total_cmp);
    let floor = finite.get(finite.len() / 10).copied().unwrap_or_default();
    rows.iter().map(|row| row.iter().map(|&value| if value < floor { floor } else { value }).collect()).collect()
}

/// A residual or an error is shown by its logarithm.
pub fn draw_field(field: &FieldMap) -> Figure {
    let [(horizontal, across), (vertical, up)] = &field.axes;
    let name = field.label.to_string();
    let quantity = match field.shown {
        Shown::Solution | Shown::Series => name,
        Shown::Residual => format!("log₁₀ |{name}|"),
        Shown::Error => format!("log₁₀ |error of {name}|"),
    };
    let label = if field.fixed.is_empty() { quantity } else { format!("{quantity} at {}", field.fixed) };
    let rows =
        if matches!(field.shown, Shown::Residual | Shown::Error) { floored(&field.rows) } else { field.rows.clone() };
    let ends = |values: &[f64]| (values[0], values[values.len() - 1]);
    let map = ColourMap { label: with_symbols(&label), across: ends(across), up: ends(up), rows };
    Figure { x_label: with_symbols(horizontal), y_label: with_symbols(vertical), map: Some(map), ..Figure::default() }
}
