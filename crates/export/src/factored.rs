//! A coefficient as an author would set it: its common factors drawn out, in a readable order, over one denominator.

use std::cmp::Reverse;

use homotopia_algebra::{Atom, Basis, Factored, Function, Scalar};
use homotopia_notation::{Elementary, Formula, is_greek};
use rug::Rational;

use crate::monomials::Rounding;

/// A sum of more terms than this stands after the fraction, where it can run over lines.
const LONGEST_ABOVE_BAR: usize = 4;

/// The kinds of factor, in the order in which they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Constant,
    GreekParameter,
    Parameter,
    Hbar,
    Function,
    Space,
}

fn place(atom: &Atom) -> Place {
    let stem = atom.name().and_then(|name| name.split(|c: char| !c.is_ascii_alphabetic()).next());
    match stem {
        _ if atom.varies_in_space() => Place::Space,
        _ if atom.is_constant() => Place::Constant,
        Some("hbar") => Place::Hbar,
        Some(stem) if is_greek(stem) => Place::GreekParameter,
        Some(_) => Place::Parameter,
        None => Place::Function,
    }
}

/// Each power as a base and its exponent, in reading order. The powers of π and of its root become one.
fn in_reading_order<'a>(powers: impl Iterator<Item = (&'a Atom, i32)>) -> Vec<(Place, Formula, i32)> {
    let root = Formula::Pi.apply(Elementary::Sqrt);
    let (mut halves_of_pi, mut listed) = (0_i64, Vec::new());
    for (atom, exponent) in powers.filter(|(_, exponent)| *exponent != 0) {
        match atom.power_formula(exponent) {
            (Formula::Pi, exponent) => halves_of_pi += 2 * i64::from(exponent),
            (base, exponent) if base == root => halves_of_pi += i64::from(exponent),
            (base, exponent) => listed.push((place(atom), base, exponent)),
        }
    }
    if halves_of_pi != 0 {
        let size = halves_of_pi.abs();
        let power = if size == 1 { root } else { Formula::Pi.pow(Formula::Number((size, 2).into())) };
        listed.push((Place::Constant, power, halves_of_pi.signum() as i32));
    }
    listed.sort_by_key(|(place, ..)| *place);
    listed
}

fn raised(base: Formula, exponent: i32) -> Formula {
    let power = base.pow(Formula::integer(i64::from(exponent).abs()));
    if exponent < 0 { Formula::integer(1).over(power) } else { power }
}

/// `number` times `factors`, with a fraction of two numbers in front unless more is below the bar.
fn scaled(number: Formula, factors: impl IntoIterator<Item = Formula>) -> Formula {
    match (number.unsigned(), Formula::product(factors)) {
        ((negative, Formula::Number(n)), rest)
            if !n.is_integer() && !rest.is(1) && !matches!(rest, Formula::Quotient(..)) =>
        {
            let product = Formula::Product(vec![Formula::Number(n), rest]);
            if negative { product.negated() } else { product }
        }
        ((negative, size), rest) => Formula::product([if negative { size.negated() } else { size }, rest]),
    }
}

/// A constant, rounded if that is asked for and floating point can settle it.
fn number(constant: &Scalar, rounding: Option<Rounding>) -> Formula {
    let rounded = rounding.filter(|_| !constant.is(1) && !constant.is(-1)).and_then(|Rounding { digits, trim }| {
        let decimal = constant.decimal(digits)?;
        Some(if trim && constant.as_rational() == Some(&decimal.to_rational()) { decimal.trimmed() } else { decimal })
    });
    rounded.map_or_else(|| constant.formula(), Formula::Decimal)
}

/// A polynomial by ascending degree.
struct Polynomial {
    terms: Vec<Formula>,
    /// What was divided out, so that the first term is positive, or is 1 in a rounded polynomial.
    scale: Scalar,
    place: Place,
}

impl Polynomial {
    /// One whose integers have no more digits than the `rounding` stays exact.
    fn new(sum: &Scalar, rounding: Option<Rounding>) -> Self {
        let is_short = |rounding: &Rounding| {
            let has_few_digits = |(_, n): (_, Rational)| n.abs().to_string().len() <= rounding.digits;
            !sum.atoms().iter().any(Atom::is_constant) && sum.monomials().all(has_few_digits)
        };
        let rounding = rounding.filter(|rounding| !is_short(rounding));
        let mut parts = sum.split(|atom| rounding.is_some() && atom.is_constant());
        parts.retain(|(_, constant)| !constant.vanishes());
        parts.sort_by_cached_key(|(monomial, _)| {
            let powers = monomial.atoms().iter().zip(monomial.exponents(0));
            let mut powers: Vec<_> = powers.map(|(atom, &e)| (place(atom), atom.clone(), Reverse(e))).collect();
            powers.sort();
            (monomial.exponents(0).iter().map(|&e| i64::from(e)).sum::<i64>(), powers)
        });
        let first = parts.first().map_or_else(Scalar::one, |(_, constant)| constant.clone());
        let is_negative = first.as_rational().is_some_and(|n| n.is_negative());
        let scale = if rounding.is_some() { first } else { Scalar::from(if is_negative { -1 } else { 1 }) };
        let term = |(monomial, constant): &(Scalar, Scalar)| {
            let powers = in_reading_order(monomial.atoms().iter().zip(monomial.exponents(0).iter().copied()));
            let factor = number(&constant.over(&scale).unwrap_or_default(), rounding);
            scaled(factor, powers.into_iter().map(|(_, base, e)| raised(base, e)))
        };
        let terms = parts.iter().map(term).collect();
        Self { terms, place: sum.atoms().iter().map(place).max().unwrap_or(Place::Constant), scale }
    }
}

/// A fraction, times sums that may be long.
pub(crate) struct FactoredCoefficient {
    /// It has the sign.
    pub fraction: Formula,
    /// The terms of each sum.
    pub long_sums: Vec<Vec<Formula>>,
}

impl FactoredCoefficient {
    /// With a `rounding`, every factor that holds no symbol joins the number.
    pub fn new(coefficient: &Scalar, rounding: Option<Rounding>) -> Self {
        let Factored { number: front, mut powers, mut sums } = coefficient.factored();
        let mut front = Scalar::from(front);
        let mut absorb = |factor: &Scalar, exponent: i32| front = &front * &factor.powi(exponent).unwrap_or_default();
        if rounding.is_some() {
            powers.extract_if(.., |(atom, _)| atom.is_constant()).for_each(|(atom, e)| absorb(&atom.into(), e));
            sums.extract_if(.., |(sum, _)| sum.is_constant()).for_each(|(sum, k)| absorb(&sum, k));
        }
        let mut factors = in_reading_order(powers.iter().map(|(atom, e)| (atom, *e)));
        let mut polynomials: Vec<(Polynomial, i32)> =
            sums.iter().map(|(sum, k)| (Polynomial::new(sum, rounding), *k)).collect();
        // Those in hbar alone come first, beside its own power.
        polynomials.sort_by_key(|(own, _)| (own.place == Place::Space, own.terms.len()));
        let mut long_sums = Vec::new();
        for (Polynomial { terms, scale, place }, k) in polynomials {
            absorb(&scale, k);
            match k {
                1 if terms.len() > LONGEST_ABOVE_BAR => long_sums.push(terms),
                _ => factors.push((place.max(Place::Hbar), Formula::sum(terms), k)),
            }
        }
        factors.sort_by_key(|(place, ..)| *place);
        let fraction = scaled(number(&front, rounding), factors.into_iter().map(|(_, base, e)| raised(base, e)));
        Self { fraction, long_sums }
    }

    /// The coefficient times `further` factors, which stay off the fraction bar.
    pub fn times(self, further: Vec<Formula>) -> Formula {
        let (negative, fraction) = self.fraction.unsigned();
        let sums = self.long_sums.into_iter().map(Formula::sum);
        let mut factors: Vec<Formula> =
            [fraction].into_iter().chain(sums).chain(further).filter(|x| !x.is(1)).collect();
        let product =
            if factors.len() > 1 { Formula::Product(factors) } else { factors.pop().unwrap_or(Formula::integer(1)) };
        if negative { product.negated() } else { product }
    }
}

/// `function` of `argument`, with each coefficient factored, and perhaps rounded to `digits`.
pub fn factored_formula(function: &Function, argument: &Formula, digits: Option<usize>) -> Formula {
    let mut terms: Vec<&(Basis, Scalar)> = function.terms().iter().collect();
    Basis::sort_for_reading(&mut terms, |(basis, _)| basis);
    let rounding = digits.map(|digits| Rounding { digits, trim: true });
    Formula::sum(
        terms.into_iter().map(|(basis, c)| FactoredCoefficient::new(c, rounding).times(basis.factors(argument))),
    )
}
