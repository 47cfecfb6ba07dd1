//! A coefficient as lists of monomials, exact or rounded.

use homotopia_algebra::{Atom, Scalar};
use homotopia_notation::{Formula, Magnitude};
use rug::Rational;

/// ± magnitude × Π atom^exponent.
pub(crate) struct Monomial {
    pub negative: bool,
    pub magnitude: Magnitude,
    pub exponents: Vec<i32>,
}

/// Monomials in the same atoms, over one denominator.
pub(crate) struct Fraction {
    pub atoms: Vec<Atom>,
    pub monomials: Vec<Monomial>,
    /// Each factor with its negative exponent.
    pub denominator: Vec<(Formula, i32)>,
}

/// How to round: to how many digits, and whether an exact value may drop its trailing zeros.
#[derive(Clone, Copy)]
pub(crate) struct Rounding {
    pub digits: usize,
    pub trim: bool,
}

fn exact((exponents, number): (&[i32], Rational)) -> Monomial {
    Monomial { negative: number < 0, magnitude: Magnitude::Exact(number.abs()), exponents: exponents.to_vec() }
}

/// The constant atoms join the number, so that terms which differ only in those become one.
fn rounded(part: &Scalar, Rounding { digits, trim }: Rounding) -> Option<Vec<Monomial>> {
    let mut monomials = Vec::new();
    for (symbolic, constant) in part.split(Atom::is_constant) {
        let (row, _) = symbolic.monomials().next()?;
        let exponent = |atom: &Atom| symbolic.atoms().iter().position(|own| own == atom).map_or(0, |k| row[k]);
        let decimal = constant.decimal(digits)?;
        let is_exact = constant.as_rational() == Some(&decimal.to_rational());
        let (negative, is_zero) = (decimal.is_negative(), decimal.is_zero());
        let magnitude = match decimal.abs() {
            _ if constant.is(1) || constant.is(-1) => Magnitude::Exact(1.into()),
            decimal => Magnitude::Rounded(if is_exact && trim { decimal.trimmed() } else { decimal }),
        };
        monomials.extend((!is_zero).then(|| Monomial {
            negative,
            magnitude,
            exponents: part.atoms().iter().map(exponent).collect(),
        }));
    }
    Some(monomials)
}

/// The fractions that sum to `coefficient`. A number past the range of floating point stays exact.
pub(crate) fn fractions(coefficient: &Scalar, rounding: Option<Rounding>) -> Vec<Fraction> {
    let fraction = |part: Scalar| {
        let rounded = rounding.and_then(|rounding| rounded(&part, rounding));
        let factors = part.denominator_factors().filter(|(factor, _)| rounded.is_none() || !factor.is_constant());
        Fraction {
            denominator: factors.map(|(factor, k)| (factor.formula(), -(k as i32))).collect(),
            monomials: rounded.unwrap_or_else(|| part.monomials().map(exact).collect()),
            atoms: part.atoms().to_vec(),
        }
    };
    let whole = rounding.is_some() && coefficient.denominator_factors().any(|(factor, _)| factor.is_constant());
    let parts = if whole { vec![coefficient.clone()] } else { coefficient.partial_fractions() };
    parts.into_iter().map(fraction).filter(|fraction| !fraction.monomials.is_empty()).collect()
}
