//! Numbers from a series: its values with every digit certified, and how far it can be trusted.

mod approximant;
mod approximation;
mod certify;
mod check;
mod compare;
mod decay;
mod hbar;
mod numeric;
mod plot;
mod points;
mod quadrature;
mod quantity;
mod residual;
mod root;
mod table;

pub use approximation::{Approximation, Stages};
pub use check::{Checked, Printed};
pub use compare::compare;
pub use decay::{choose_decays, decays_for_order};
pub use hbar::{CurveRequest, Family, Minimum, rounded_series};
pub use plot::{Layer, Shown, plot};
pub use points::{Interval, read_number, read_points};
pub use quantity::Quantity;
pub use residual::squared_residuals;
pub use root::{NewtonHam, ScalarEquation};
pub use table::{Cell, Table};
