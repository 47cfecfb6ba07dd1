//! The function space of `solve`, and the equations in it.
//!
//! On each piece of a mesh, the highest derivative of each unknown is a sum of Legendre polynomials. The lower
//! derivatives are its integrals, of whole or fractional order. The equations hold at the nodes of each piece.

mod banded;
mod collocation;
mod features;
mod functional;
mod growth;
mod kernel;
mod legendre;
mod newton;
mod norm;
mod power;
mod precise;
mod pulses;
mod sampler;
mod scheme;
mod spline;
mod unseen;

pub(crate) use collocation::{Collocation, Pin};
pub(crate) use functional::{Functional, Known};
pub(crate) use legendre::Nodes;
pub(crate) use newton::{Linearisation, converge, lost_digits, polish};
pub(crate) use norm::Sizes;
pub(crate) use precise::converge_precisely;
pub(crate) use sampler::Sampler;
pub(crate) use scheme::{Resolution, Scheme};
pub(crate) use spline::Spline;
