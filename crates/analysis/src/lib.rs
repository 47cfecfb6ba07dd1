//! Numbers from a series, with every digit certified.

mod approximant;
mod certify;
mod check;
mod points;
mod root;
mod table;
mod values;

pub use check::{Checked, Printed};
pub use points::{read_number, read_points};
pub use root::{NewtonHam, ScalarEquation};
pub use table::{Cell, Table};
pub use values::{Quantity, values};
