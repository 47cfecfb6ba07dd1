//! Values at points, and squared residuals order by order.

use homotopia_analysis::Residuals;
use homotopia_question::Values;

use super::{Cell, Table, row};

/// The headings of the columns that say where a row of `values` is taken.
pub(super) fn place_headings(values: &Values) -> Vec<Cell> {
    let coordinates = values.coordinates.iter().map(|(name, _)| name);
    coordinates.chain(values.points.as_ref().map(|_| &values.variable)).map(|name| Cell::name(name)).collect()
}

/// The cells of row k under those headings.
pub(super) fn place_cells(values: &Values, k: usize) -> Vec<Cell> {
    let coordinates = values.coordinates.iter().map(|(_, column)| Cell::given(&column[k], values.digits));
    coordinates.chain(values.points.as_ref().map(|points| Cell::point(&points[k], values.digits))).collect()
}

impl From<&Values> for Table {
    fn from(values: &Values) -> Self {
        let cells = |(k, numbers): (usize, &Vec<_>)| [place_cells(values, k), row(None, numbers)].concat();
        Self {
            columns: place_headings(values)
                .into_iter()
                .chain(values.labels.iter().cloned().map(Cell::Formula))
                .collect(),
            rows: values.rows.iter().enumerate().map(cells).collect(),
            notes: values.notes.clone(),
            ..Self::default()
        }
    }
}

impl From<&Residuals> for Table {
    fn from(Residuals { unknowns, interval, places, orders, rows }: &Residuals) -> Self {
        let mean = if *places > 1 { format!(", averaged over {places} places") } else { String::new() };
        let names = unknowns.iter().map(|name| Cell::name(&format!("E_{name}")));
        let total = (unknowns.len() > 1).then(|| Cell::text("total"));
        Self {
            columns: std::iter::once(Cell::text("order")).chain(names).chain(total).collect(),
            rows: orders.iter().zip(rows).map(|(&order, numbers)| row(Some(Cell::count(order)), numbers)).collect(),
            findings: vec![format!("E is the integral of the squared residual over {interval}{mean}.")],
            ..Self::default()
        }
    }
}
