//! Numbers from a series, with every digit certified.

mod approximant;
mod certify;
mod points;
mod table;
mod values;

pub use points::read_points;
pub use table::{Cell, Table};
pub use values::{Quantity, values};
