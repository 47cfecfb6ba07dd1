//! The terms of the series. Where it can, the solver runs once without ħ, which is put in on the way out.
//!
//! `recurrence` and `solver` work in any function space. `inverse`, `expander` and `expansion` are for closed forms.

mod expander;
mod expansion;
mod inverse;
mod part;
mod recurrence;
mod solver;
mod taylor;
mod transform;

pub use expander::{Expander, Recurrence};
pub use expansion::{Combination, Expansion, assumed_nonzero};
pub use part::Part;
