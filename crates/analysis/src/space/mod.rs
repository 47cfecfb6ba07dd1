//! The analysis of a PDE. At a place its series is one in time alone, so the rest of the analysis serves as it is.

mod conditions;
mod estimate;
mod exact;
mod field;
mod grid;
mod sites;

pub(crate) use conditions::review_conditions;
pub(crate) use exact::ExactSolution;
pub use field::{FieldMap, profiles};
pub use grid::Places;
pub(crate) use sites::Sites;
