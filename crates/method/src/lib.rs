//! The homotopy analysis method: system → problem → deformation equations → terms u_m.
//!
//! `problem` chooses L, H and the guess for a system that the front end has read, and `rewrite` turns N into a
//! [`Tape`] of recurrences in the embedding parameter. `derive` prints that tape and `solve` runs it in a
//! function `space`.

mod derive;
mod outside;
mod problem;
mod rewrite;
mod solve;
mod space;
mod taylor;

pub use derive::{Derivation, Line, Section};
pub use homotopia_model::{
    Condition, Constant, ConstantKind, Domain, Integration, Kernel, Limits, Model, Operand, Order, Point, Reader,
    Spatial, System, Term, TermKind, Unknown, describe, is_function_name, period,
};
pub use homotopia_syntax::Note;
pub use outside::explain;
pub use problem::{Decay, Equation, Hints, Method, Problem};
pub use rewrite::{Tape, closed_form};
pub use solve::{Combination, Expander, Expansion, Part, Recurrence, assumed_nonzero};
pub use taylor::Powers;
