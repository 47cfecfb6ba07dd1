//! The dense path of a sum of products, for polynomials in any count of variables.
//!
//! A [`Packing`] makes them polynomials in one variable, and a [`Convolution`] multiplies those.

mod convolution;
mod lattice;
mod modulus;
mod packing;

pub use convolution::Sparse;
pub(crate) use convolution::{Convolution, Product, sum_of_products};
pub(crate) use packing::{Packing, Support};
