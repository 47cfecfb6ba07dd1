//! Boundary-value problems: finding a solution in doubles, finding the others, and following one along a parameter.

mod deflation;
mod fold;
mod half_line;
mod mesh;
mod path;
mod periodic;
mod search;
mod settle;
mod truncation;

pub(crate) use fold::Fold;
pub(crate) use half_line::Reach;
pub(crate) use path::{Tracer, is_same, parameter};
pub(crate) use periodic::orbit;
pub use search::Branches;
pub(crate) use search::Search;
pub(crate) use settle::Branch;
