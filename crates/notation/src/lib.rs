//! Formulas, the functions in them, and how each target writes them. Nothing here computes.

mod decimal;
pub mod elementary;
mod formula;
mod greek;
mod layout;
mod syntax;
mod target;
pub mod targets;
mod writer;
mod written;

pub use decimal::Decimal;
pub use elementary::Elementary;
pub use formula::Formula;
pub use greek::{LETTERS, is_greek, with_symbols};
pub use layout::{Content, DefinitionsFile, Entry, EquationGroup, Frame, IndexFrom, LongSum, Name, SeriesFile, Signs};
pub use target::Target;
pub use targets::escape_latex;
pub use writer::Notation;
pub use written::{Factor, Magnitude};

/// Runs one level of a recursion over a formula, on a further stack if this one is nearly full. The threads that share
/// long work belong to the caller, and their stacks may be small.
pub fn with_room<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, level)
}
