//! The figure that presents a typed result: its legend, colours and window.

mod diagram;
mod field;
mod hbar;
mod plot;

pub use diagram::draw_diagram;
pub use field::draw_field;
pub use hbar::draw_hbar_curves;
pub use plot::{draw_plot, draw_portrait};
