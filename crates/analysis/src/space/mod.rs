//! The analysis of a PDE. At a place its series is one in time alone, so the rest of the analysis serves as it is.

mod exact;
mod grid;
mod sites;

pub(crate) use exact::ExactSolution;
pub use grid::Places;
pub(crate) use sites::Sites;
