//! Bounds on the size of a request.

use homotopia_method as method;
use serde::{Deserialize, Serialize};

/// What a request may not exceed. The defaults are well above real use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// The order of a series.
    pub order: usize,
    /// The digits of a number in a model, and those that are asked for.
    pub digits: usize,
    /// An exponent, or the order of a derivative.
    pub exponent: usize,
    /// The bytes of a file that is read.
    pub file_size: usize,
    /// The depth of brackets and powers. It is at most 1000.
    pub nesting: usize,
}

impl Default for Limits {
    fn default() -> Self {
        let method::Limits { order, digits, exponent } = method::Limits::default();
        Self { order, digits, exponent, file_size: 2_000_000, nesting: homotopia_syntax::DEFAULT_NESTING }
    }
}

impl Limits {
    /// The same limits, cut to what the engine's integers can hold.
    pub(crate) fn of_method(self) -> method::Limits {
        method::Limits {
            order: self.order.min(1_000_000),
            digits: self.digits.min(10_000_000),
            exponent: self.exponent.min(1_000_000),
        }
    }
}

pub(crate) fn check_digits(limits: &method::Limits, digits: usize) -> crate::Result<()> {
    if digits == 0 {
        return Err(crate::Error::new("no digits are asked for", "ask for at least 1"));
    }
    Ok(limits.check_digits(digits as f64)?)
}
