//! A coefficient as lists of monomials, exact or rounded.

use homotopia_algebra::{Atom, Scalar};
use homotopia_notation::{Formula, Magnitude};

/// ± magnitude × Π atom^exponent.
struct Monomial {
    negative: bool,
    magnitude: Magnitude,
    exponents: Vec<i32>,
}

/// Monomials in the same atoms, over one denominator.
pub(crate) struct Fraction {
    exact: Scalar,
    /// What is written in place of the exact monomials.
    rounded: Option<Vec<Monomial>>,
    /// Each factor with its negative exponent.
    pub denominator: Vec<(Formula, i32)>,
}

impl Fraction {
    pub fn atoms(&self) -> &[Atom] {
        self.exact.atoms()
    }

    /// The count of monomials.
    pub fn len(&self) -> usize {
        let exact = || if self.exact.is_zero() { 0 } else { self.exact.term_count() };
        self.rounded.as_ref().map_or_else(exact, Vec::len)
    }

    /// The place and the exponent of each atom in the k-th monomial.
    pub fn powers(&self, k: usize) -> impl Iterator<Item = (usize, i32)> {
        let row = self.rounded.as_ref().map_or_else(|| self.exact.exponents(k), |rounded| &rounded[k].exponents);
        row.iter().copied().enumerate().filter(|(_, e)| *e != 0)
    }

    /// Whether the number in the k-th monomial is negative, and its size. An exact one is reduced only now.
    pub fn number(&self, k: usize) -> (bool, Magnitude) {
        if let Some(rounded) = &self.rounded {
            return (rounded[k].negative, rounded[k].magnitude.clone());
        }
        let number = self.exact.factor(k);
        (number.is_negative(), Magnitude::Exact(number.abs()))
    }
}

/// How to round: to how many digits, and whether an exact value may drop its trailing zeros.
#[derive(Clone, Copy)]
pub(crate) struct Rounding {
    pub digits: usize,
    pub trim: bool,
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
        let denominator = factors.map(|(factor, k)| (factor.formula(), -(k as i32))).collect();
        Fraction { exact: part, rounded, denominator }
    };
    let whole = rounding.is_some() && coefficient.denominator_factors().any(|(factor, _)| factor.is_constant());
    let parts = if whole { vec![coefficient.clone()] } else { coefficient.partial_fractions() };
    parts.into_iter().map(fraction).filter(|fraction| fraction.len() > 0).collect()
}
