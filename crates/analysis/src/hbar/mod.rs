//! The series as a function of ħ: ħ-curves, and the ħ of least squared residual. The problem is solved once for all ħ.

mod accuracy;
mod caution;
mod curve;
mod descent;
mod family;
mod objective;
mod operands;
mod optimize;
mod region;
mod zeros;

pub use curve::{Crossings, CurveRequest, HbarCurves, curve_precision};
pub(crate) use family::substituted;
pub use optimize::{Minima, MinimaRequest, Minimum};
pub use region::{ORDER_SLACK, RESIDUAL_SHARE, Region, Validity};
