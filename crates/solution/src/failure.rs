//! The errors for an initial-value problem that has no solution, or whose solution ends.

use homotopia_notation::Decimal;
use homotopia_syntax::{Choice, Diagnostic, message};
use rug::Float;

/// Why an initial-value problem could not be followed further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// No first piece meets the equations and the conditions.
    NoStart,
    /// The same, where a function of the unknowns has no finite derivative at the initial values.
    NoJacobian,
    Unbounded,
    /// It is finite, but past what a double holds.
    Huge,
    Singular,
    /// It has taken as many pieces as are allowed.
    TooLong,
}

/// Where and why an initial-value problem could not be followed further.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Breakdown {
    pub t: f64,
    pub cause: Cause,
}

impl Breakdown {
    pub fn diagnostic(self, variable: &str) -> Diagnostic {
        let place = format!("{variable} = {}", Decimal::of_float(&Float::with_val(53, self.t), 6).trimmed());
        let earlier = "ask for points before that";
        match self.cause {
            Cause::NoStart => Diagnostic::no_convergence(format!("no solution was found that starts at {place}"))
                .help("the equations may be too singular there, or may not agree with the initial values"),
            Cause::NoJacobian => Diagnostic::no_convergence(format!(
                "no solution was found that starts at {place}, where a term has no finite derivative"
            ))
            .help("equations that are singular there, or not Lipschitz, may have several solutions or none"),
            Cause::Unbounded => {
                Diagnostic::undefined(format!("the solution ends at {place}, where it grows without bound"))
                    .help(earlier)
            }
            Cause::Singular => {
                Diagnostic::undefined(format!("the solution ends at {place}, where it is singular or no longer real"))
                    .help(earlier)
            }
            Cause::Huge => Diagnostic::limit(format!("the solution passes 1e200 near {place}")).help(earlier),
            Cause::TooLong => Diagnostic::limit(format!("the solution takes too many pieces: it reached {place}"))
                .help(message![earlier, ", or for fewer ", Choice::Digits]),
        }
    }
}
