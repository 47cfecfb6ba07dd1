//! The languages that formulas are written in, one a file.

mod julia;
mod latex;
mod maple;
mod mathematica;
mod matlab;
mod maxima;
mod sympy;
mod text;

pub use julia::Julia;
pub use latex::{Column, Latex, escape as escape_latex};
pub use maple::Maple;
pub use mathematica::Mathematica;
pub use matlab::Matlab;
pub use maxima::Maxima;
pub use sympy::Sympy;
pub use text::Text;
