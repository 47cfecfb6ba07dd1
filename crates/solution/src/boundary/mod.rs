//! Boundary-value problems: finding a solution in doubles, finding the others, and following one along a parameter.

mod branch;
mod deflation;
mod fold;
mod half_line;
mod long_interval;
mod mesh;
mod modes;
mod obstacle;
mod path;
mod periodic;
mod search;
mod settle;
mod tail;
mod truncation;
mod widening;

pub(crate) use branch::Branch;
pub(crate) use fold::Fold;
pub(crate) use half_line::Reach;
pub(crate) use obstacle::Obstacle;
pub(crate) use path::{Tracer, is_same, parameter};
pub(crate) use periodic::orbit;
pub use search::Branches;
pub(crate) use search::Search;
