//! How a series is set out.

use homotopia_analysis::{Body, Listing, Parts};
use homotopia_syntax::{Choice, Diagnostic, Result, message};

/// How the coefficient of each basis function is set out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Coefficients {
    /// As a sum of monomials in brackets.
    #[default]
    Grouped,
    /// With the basis function in each monomial.
    Expanded,
    /// With its common factors drawn out.
    Factored,
}

/// The choices for writing a series.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Round the coefficients to this many digits.
    pub digits: Option<usize>,
    /// The form of the coefficients.
    pub coefficients: Coefficients,
    /// The sum, or each u_m.
    pub parts: Parts,
}

impl Style {
    /// The style to write `listing` in, or why what is stored cannot give it.
    pub fn suited_to(self, listing: &Listing) -> Result<Self> {
        let Body::Stored(stored_parts, _) = listing.body else { return Ok(self) };
        if (self.parts, stored_parts) == (Parts::Each, Parts::Sum) {
            return Err(Diagnostic::request("this series was stored as a sum, without its terms")
                .help(message!["store it with ", Choice::Each]));
        }
        let Some(stored) = listing.rounded_to else { return Ok(self) };
        let is_factored = self.coefficients == Coefficients::Factored;
        if self.parts == stored_parts && self.digits.is_none_or(|digits| digits == stored) && !is_factored {
            return Ok(Self { digits: Some(stored), ..self });
        }
        let cause = format!("this series was stored to {stored} digits, and can only be written as it was stored");
        let help = message![
            "summing, factoring or rounding it again could give a wrong digit; store it without ",
            Choice::Digits
        ];
        Err(Diagnostic::request(cause).help(help))
    }
}
