//! Formulas, and how each target writes them. Nothing here computes.

mod calculus;
mod decimal;
mod formula;
mod greek;
mod latex;
mod monomial;
mod names;
mod writer;

pub use decimal::Decimal;
pub use formula::{Elementary, Formula};
pub use greek::{LETTERS, is_greek, with_symbols};
pub use latex::escape as escape_latex;
pub use monomial::{Factor, Magnitude};
pub use writer::{Dialect, Notation};
