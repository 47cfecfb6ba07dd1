//! What stops the search for a solution of a boundary-value problem.

use homotopia_model::Domain;
use homotopia_notation::Decimal;
use homotopia_syntax::{Choice, Diagnostic, Message, message};
use rug::Float;

use crate::discrete::{Collocation, Spline, lost_digits};
use crate::formulation::{End, Formulation, Jacobian};

/// A Jacobian that loses more digits than this is not to be trusted in doubles.
pub(super) const LOST_IN_DOUBLES: f64 = 11.0;
/// The error of a guess, or of a search, may hide a greater loss behind one of this size.
pub(super) const SUSPECT: f64 = 5.0;

/// Why an attempt failed. Of several, the greatest tells most. A number is a value of the variable.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Obstacle {
    /// It was cancelled, or has used up its budget.
    Exhausted,
    /// The equations have no value at the guess.
    Undefined,
    Diverged,
    /// A real power has a negative base.
    NotReal,
    /// No mesh resolves the solution near this place.
    Unresolved(f64),
    IllConditioned,
    /// Up to a cut at this place, the solution has not come near its limits.
    NoDecay(f64),
    /// It comes nearer, but at a rate that no cut will satisfy.
    SlowDecay,
}

/// `x = 1.5`.
pub(super) fn place(variable: &str, t: f64) -> String {
    format!("{variable} = {}", Decimal::of_float(&Float::with_val(53, t), 3).trimmed())
}

impl Obstacle {
    /// The one that tells more.
    pub fn or_greater(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// Why Newton's method has failed from `guess`.
    pub(super) fn of_newton(equations: &Collocation, guess: &[f64]) -> Self {
        let formulation = &equations.scheme.formulation;
        let is_on_interval = matches!(formulation.domain, Domain::Interval(..));
        let is_in_doubles = formulation.jacobian == Jacobian::Doubles;
        let limit = if is_in_doubles { SUSPECT } else { LOST_IN_DOUBLES };
        if is_in_doubles && !equations.residual(guess).iter().all(|r| r.is_finite()) {
            Self::Undefined
        } else if is_on_interval && lost_digits(equations, guess) > limit {
            Self::IllConditioned
        } else {
            Self::Diverged
        }
    }

    /// Whether the Jacobian in MPFR may get past it. Doubles also lose the distance from a singular end that is not 0.
    pub(super) fn calls_for_precision(self, formulation: &Formulation) -> bool {
        let Domain::Interval(start, _) = &formulation.domain else { return false };
        let is_blurred = |end: End| (end == End::Right || !start.is_zero()) && formulation.is_singular_at(end);
        formulation.jacobian == Jacobian::Doubles
            && (self == Self::IllConditioned || is_blurred(End::Left) || is_blurred(End::Right))
    }

    pub fn diagnostic(self, variable: &str) -> Diagnostic {
        let vary_or_guess = || {
            message![
                "for these values there may be none. Continue from values that have one with ",
                Choice::Vary,
                ", which reports where a branch turns back; or give a first guess, as in `guess[u] = x*(1 - x)`"
            ]
        };
        let (cause, help): (String, Message) = match self {
            Self::Exhausted => ("the search took too many pieces".into(), vary_or_guess()),
            Self::Diverged => ("Newton's method did not converge from any guess".into(), vary_or_guess()),
            Self::Undefined => (
                "the equations have no finite value at any guess that was tried".into(),
                "give a first guess at which they have one, as in `guess[u] = 1 + x`".into(),
            ),
            Self::NotReal => ("the base of a fractional power turns negative".into(), vary_or_guess()),
            Self::Unresolved(t) => (
                format!("no mesh resolves it near {}", place(variable, t)),
                "the equation or its solution may be singular there".into(),
            ),
            Self::IllConditioned => (
                "Newton's method stopped where the Jacobian is singular or too ill-conditioned".into(),
                "there may be no solution, as at a resonance, or no unique one. Check that the conditions are independent"
                    .into(),
            ),
            Self::NoDecay(t) => {
                (format!("it does not decay to its limits at infinity, up to {}", place(variable, t)), vary_or_guess())
            }
            Self::SlowDecay => (
                "it decays to its limits too slowly for any cut of the half-line".into(),
                format!("write the problem in the variable log(1 + {variable}), in which a power decays fast").into(),
            ),
        };
        Diagnostic::no_convergence(format!("no solution was found: {cause}")).help(help)
    }
}

/// The error for a `solution` whose condition number has risen with the resolution, until it lost so many digits.
pub(super) fn ill_conditioned(solution: &Spline, lost: f64) -> Diagnostic {
    let condition = format!("the condition number passes 1e{}", lost.min(300.0) as usize);
    // A singular system that is inconsistent has a solution as large as its condition number.
    if solution.initial_state().iter().any(|entry| entry.abs().log10() > lost / 2.0) {
        return Diagnostic::no_convergence(format!("no solution was found: {condition}, and the values rise with it"))
            .help("there may be none, as at a resonance");
    }
    Diagnostic::no_convergence(format!("the solution is not unique, or too ill-conditioned to tell: {condition}"))
        .help("if the conditions leave a level, a multiple or a shift open, replace one of them by one that fixes it")
}
