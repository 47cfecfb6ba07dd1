//! What a series and a solution are both asked, and what both give: quantities at points, sweeps of a parameter,
//! tables of values and sampled curves. It solves nothing.

mod interval;
mod points;
mod progress;
mod quantity;
mod results;
mod sweep;

pub use interval::Interval;
pub use points::{abscissa, as_given, listed, point_as_given, read_number, read_points};
pub use progress::Progress;
pub use quantity::{Quantity, terms};
pub use results::{Plot, Reference, SampledLayer, Shown, Traces, Values};
pub use sweep::Sweep;
