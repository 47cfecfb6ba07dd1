//! Typed results as tables, figures and documents. Nothing is solved here.

mod compact;
mod definitions;
mod derivation;
mod draw;
mod factored;
mod file;
mod json;
mod monomials;
mod pieces;
mod report;
mod series;
mod solution;
mod stream;
mod style;
mod table;
mod tabulate;

pub use compact::write_compact;
pub use definitions::write_definitions;
pub use derivation::write_derivation;
pub use draw::{draw_diagram, draw_field, draw_hbar_curves, draw_plot, draw_portrait};
pub use factored::factored_formula;
pub use file::FormulaFormat;
pub use json::{read_series, write_series_json};
pub use pieces::write_pieces;
pub use report::{Block, Document};
pub use series::write_series;
pub use solution::write_solution;
pub use style::{Coefficients, Style};
pub use table::{TableFormat, write_table};
pub use tabulate::{Cell, Table};
