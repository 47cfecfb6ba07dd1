//! Closed-form series solutions of nonlinear differential equations, by the homotopy analysis method.
//!
//! A [`Model`] is read from the text of a `.ham` file. Its methods do what the commands of `homotopia` do.
//! For typed results, and to ask many questions of one solve, [pose](Model::pose) it as a [`Problem`].
//! To carry a question to another process, make it a [`Request`], which a [`Session`] answers. The command and the Python
//! package do so.
//!
//! ```
//! use homotopia::{Query, Format, Model, Style};
//!
//! // The solution is tanh(t) = t - t^3/3 + 2t^5/15 - ...
//! let mut model = Model::parse("y' = 1 - y^2; y(0) = 0")?;
//! assert_eq!(model.series(2)?.coefficient("y", "t")?, "-hbar^2 - 2*hbar");
//!
//! model.set("hbar", "-1")?;
//! let series = model.series(5)?;
//! assert_eq!(series.coefficient("y", "t^5")?, "2/15");
//! assert!(series.render(Format::Latex, Style::default())?.contains(r"\frac{2}{15} t^{5}"));
//!
//! let table = model.eval(&Query::new().at("0.5").order(40).digits(12))?;
//! assert_eq!(table.cell(0, "y").as_deref(), Some("0.462117157260"));
//! # Ok::<(), homotopia::Error>(())
//! ```
//!
//! Numbers go in and out as text, so that they are exact, or right to every digit. Nothing here prints or exits.
//! The `homotopia-*` crates behind this one are internal, and change without notice.

mod cancellation;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
mod derivation;
mod error;
mod examples;
mod figure;
mod format;
mod limits;
mod model;
mod note;
mod one_question;
mod pieces;
mod plot;
mod problem;
mod query;
mod reading;
mod report;
mod request;
mod results;
mod root;
mod series;
mod solve;
mod table;
mod view;

pub use cancellation::Cancellation;
pub use check::{Check, Verdict};
pub use derivation::Derivation;
pub use error::{Error, ErrorKind, Result, Wording};
pub use examples::examples;
pub use figure::Figure;
pub use format::Format;
pub use homotopia_syntax::Notation;
pub use limits::Limits;
pub use model::{Method, Model};
pub use note::Note;
pub use pieces::Pieces;
pub use plot::Plot;
pub use problem::Problem;
pub use query::Query;
pub use report::Report;
pub use request::{Answer, Question, Request, Session, Source};
pub use results::{
    Comparison, HbarCurves, Minima, Minimum, Number, Reach, Region, Residuals, Solution, Solutions, Values,
};
pub use root::{Iterates, Root};
pub use series::{Compact, Series, Style, Term};
pub use solve::{SolutionFormulas, Solved};
pub use table::Table;

/// The order that a request has until it is given one.
pub const DEFAULT_ORDER: usize = 6;

/// The significant digits of a table until it is given a count.
const DEFAULT_DIGITS: usize = 10;

/// Runs `work`, which recurses over expression trees, on a stack that is deep enough for the nesting limits.
fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 20, 128 << 20, work)
}

/// The same, and an exponent that overflows in it is an error.
fn with_deep_stack<T, E>(work: impl FnOnce() -> std::result::Result<T, E>) -> std::result::Result<T, E>
where
    E: From<homotopia_syntax::Diagnostic>,
{
    let outcome = on_deep_stack(|| homotopia_algebra::catch_overflow(work));
    outcome.map_err(|overflow| homotopia_method::Limits::exponent_overflow(overflow.limit))?
}

/// Runs `work` on a deep stack. Once it is cancelled, whatever it found in the parts that were left is discarded.
fn cancellable<T>(progress: &homotopia_question::Progress, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let result = with_deep_stack(work);
    progress.check()?;
    result
}

/// A result that comes with notes.
trait Noted {
    /// The same result, with `more` notes after its own.
    fn with_notes(self, more: Vec<Note>) -> Self;
}

macro_rules! noted {
    ($($result:ty)+) => {$(
        impl $result {
            /// What was assumed, and what calls for care.
            pub fn notes(&self) -> &[Note] {
                &self.notes
            }
        }

        impl Noted for $result {
            fn with_notes(mut self, more: Vec<Note>) -> Self {
                self.notes.extend(more);
                self
            }
        }
    )+};
}

noted! {
    Compact Comparison Derivation Figure HbarCurves Iterates Minima Pieces Report Residuals Series SolutionFormulas
    Solutions Table Values
}

/// Defines the methods that set one field of a request each.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($value:ident: $kind:ty) => $stored:expr;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $value: $kind) -> Self {
            self.$name = $stored;
            self
        }
    )*};
}
use setters;
