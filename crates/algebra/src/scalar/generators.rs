//! The normal form of exp, sin, cos, sinh and cosh of the coordinates, in which what is zero vanishes.
//!
//! A polynomial is rewritten only where it holds two atoms that are related. So sin(2x) and cos(x)² stay as they are
//! written until they meet sin(x).

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::Scalar;
use crate::atom::Kind;
use crate::poly::{Poly, Term};
use crate::{Atom, Coefficient, Elementary};

/// sin(nx) is written in sin(x) and cos(x) up to this n, and exp(nx) in exp(x) up to the second.
const MAX_ANGLE_MULTIPLE: u32 = 24;
const MAX_RATE_MULTIPLE: u32 = 1000;

/// The functions that can be written in one another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Exponential,
    Circular,
    Hyperbolic,
}

impl Family {
    fn of(function: Elementary) -> Self {
        match function {
            Elementary::Sin | Elementary::Cos => Self::Circular,
            Elementary::Sinh | Elementary::Cosh => Self::Hyperbolic,
            _ => Self::Exponential,
        }
    }
}

/// One atom of a polynomial.
#[derive(Clone, Copy)]
struct Generator<'a> {
    column: usize,
    function: Elementary,
    argument: &'a Scalar,
}

fn generator(function: Elementary, argument: &Scalar) -> Scalar {
    Atom::new(Kind::Generator(function, argument.clone())).into()
}

/// `poly` with one step of the normal form applied, or `None` if it has that form.
pub(super) fn reduce(poly: &Poly) -> Option<Scalar> {
    let last_atoms = poly.atoms().iter().enumerate().rev().map_while(|(column, atom)| match &*atom.0 {
        Kind::Generator(function, argument) => Some(Generator { column, function: *function, argument }),
        _ => None,
    });
    let generators: Vec<Generator<'_>> = last_atoms.collect();
    let pairs = || {
        let all = generators.iter().enumerate().flat_map(|(k, a)| generators[..k].iter().map(move |b| (*a, *b)));
        all.filter(|(a, b)| a.argument.symbolic == b.argument.symbolic)
    };
    let is_one_family = |a: Generator<'_>, b: Generator<'_>| Family::of(a.function) == Family::of(b.function);
    let in_common_argument = pairs().find_map(|(a, b)| match is_one_family(a, b) {
        true => in_common_divisor(poly, a, b),
        false => in_exponentials(poly, a, b),
    });
    in_common_argument.or_else(|| {
        let mut partners = pairs().filter(|&(a, b)| is_one_family(a, b) && a.argument == b.argument);
        partners.find_map(|(odd, even)| by_pythagoras(poly, odd, even))
    })
}

/// Σ image(exponent) × the terms with that exponent in `column`, without it.
fn with_powers(poly: &Poly, column: usize, image: impl Fn(i32) -> Option<Scalar>) -> Option<Scalar> {
    let mut groups: BTreeMap<i32, Vec<Term>> = BTreeMap::new();
    for (row, c) in poly.terms() {
        let mut rest = row.to_vec();
        groups.entry(std::mem::take(&mut rest[column])).or_default().push((rest, c.clone()));
    }
    let mut factors = Vec::new();
    for (exponent, terms) in groups {
        factors.push((image(exponent)?, Scalar::of_poly(Poly::from_terms(poly.atoms().to_vec(), terms))));
    }
    Some(Scalar::dot(&factors.iter().map(|(a, b)| (a, b)).collect::<Vec<_>>()))
}

/// function(n x) in functions of x, by the addition theorems.
fn of_multiple(function: Elementary, n: u32, x: &Scalar) -> Option<Scalar> {
    use Elementary::*;
    let (odd, even, sign) = match Family::of(function) {
        Family::Exponential => return (n <= MAX_RATE_MULTIPLE).then(|| generator(Exp, x).pow(n)),
        _ if n > MAX_ANGLE_MULTIPLE => return None,
        Family::Circular => (generator(Sin, x), generator(Cos, x), Scalar::from(-1)),
        Family::Hyperbolic => (generator(Sinh, x), generator(Cosh, x), Scalar::one()),
    };
    let (mut sine, mut cosine) = (odd.clone(), even.clone());
    for _ in 1..n {
        let signed = &sine * &sign;
        (sine, cosine) =
            (Scalar::dot(&[(&sine, &even), (&cosine, &odd)]), Scalar::dot(&[(&cosine, &even), (&signed, &odd)]));
    }
    Some(if matches!(function, Sin | Sinh) { sine } else { cosine })
}

/// Of two commensurate arguments, writes the larger as a multiple of their common divisor.
fn in_common_divisor(poly: &Poly, a: Generator<'_>, b: Generator<'_>) -> Option<Scalar> {
    let (p, q) = (&a.argument.number, &b.argument.number);
    let divisor = Rational::from((Integer::from(p.numer().gcd_ref(q.numer())), p.denom().clone().lcm(q.denom())));
    let larger = if p > q { a } else { b };
    let multiple = Rational::from(&larger.argument.number / &divisor).numer().to_u32().filter(|&n| n > 1)?;
    let image = of_multiple(larger.function, multiple, &(larger.argument * &Scalar::ratio(1, multiple.into())))?;
    with_powers(poly, larger.column, |exponent| image.powi(exponent))
}

/// Beside an exponential of a commensurate argument, sinh and cosh are written as exponentials.
fn in_exponentials(poly: &Poly, exponential: Generator<'_>, other: Generator<'_>) -> Option<Scalar> {
    if (exponential.function, Family::of(other.function)) != (Elementary::Exp, Family::Hyperbolic) {
        return None;
    }
    let (unit, multiple) = other.argument.without_multiplier();
    let rising = generator(Elementary::Exp, &unit).powi(multiple)?;
    let falling = if other.function == Elementary::Sinh { -&rising.recip()? } else { rising.recip()? };
    let image = &(&rising + &falling) * &Scalar::ratio(1, 2);
    with_powers(poly, other.column, |exponent| image.powi(exponent))
}

/// Writes cos² as 1 - sin², and sinh² as cosh² - 1. Where that function alone is a divisor, its partner is rewritten.
fn by_pythagoras(poly: &Poly, odd: Generator<'_>, even: Generator<'_>) -> Option<Scalar> {
    let degrees = poly.degrees();
    let is_divisor = |own: Generator<'_>| degrees[own.column].0 < 0;
    let (usual, other) = if odd.function == Elementary::Sin { (even, odd) } else { (odd, even) };
    let (bound, free) = if is_divisor(usual) && !is_divisor(other) { (other, usual) } else { (usual, other) };
    let (least, highest) = (degrees[bound.column].0.min(0), degrees[bound.column].1);
    if highest < least + 2 {
        return None;
    }
    let free_square = generator(free.function, free.argument).pow(2);
    let square = match bound.function {
        Elementary::Sinh => &free_square - &Scalar::one(),
        Elementary::Cosh => &free_square + &Scalar::one(),
        _ => &Scalar::one() - &free_square,
    };
    let mut groups: BTreeMap<u32, Vec<Term>> = BTreeMap::new();
    for (row, c) in poly.terms() {
        let (mut reduced, squares) = (row.to_vec(), (row[bound.column] - least) / 2);
        reduced[bound.column] -= 2 * squares;
        groups.entry(squares.unsigned_abs()).or_default().push((reduced, c.clone()));
    }
    // The parts are added before they are normalised, since each by itself might prefer the other function.
    let part = |(squares, terms)| (square.pow(squares), Poly::from_terms(poly.atoms().to_vec(), terms));
    let parts: Vec<(Scalar, Poly)> = groups.into_iter().map(part).collect();
    let products: Vec<_> = parts.iter().map(|(a, b)| (a.number.numer().clone(), a.numerator(), b)).collect();
    Some(Scalar::of_poly(Poly::sum_of_products(&products)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Number;
    use Elementary::*;

    fn of(function: Elementary, above: i64, below: i64) -> Scalar {
        (&Scalar::from(Atom::coordinate("x")) * &Scalar::ratio(above, below)).apply(function).unwrap()
    }

    #[test]
    fn the_identities_hold_by_form() {
        let (one, two) = (Scalar::one(), Scalar::from(2));
        let square = |function, power: i32| of(function, 1, 1).powi(power).unwrap();
        for (left, right) in [
            (&square(Sin, 2) + &square(Cos, 2), one.clone()),
            (&square(Tanh, 2) + &square(Cosh, -2), one.clone()),
            (&square(Tan, 2) + &one, square(Cos, -2)),
            (&square(Tanh, -2) - &one, square(Sinh, -2)),
            (&square(Sin, -2) + &square(Cos, -2), &square(Sin, -2) * &square(Cos, -2)),
            (of(Sin, 1, 1), &(&of(Sin, 1, 2) * &of(Cos, 1, 2)) * &two),
            (&of(Cos, 5, 1) + &of(Cos, 1, 1), &(&of(Cos, 3, 1) * &of(Cos, 2, 1)) * &two),
            (&of(Exp, 1, 2) * &of(Exp, 1, 3), of(Exp, 5, 6)),
            (&of(Cosh, 1, 1) + &of(Sinh, 1, 1), of(Exp, 1, 1)),
            (&one + &of(Tanh, 1, 2), two.over(&(&one + &of(Exp, -1, 1))).unwrap()),
        ] {
            assert!((&left - &right).is_zero(), "{left} = {right}");
            assert!(!(&left + &right).is_zero());
        }
    }

    #[test]
    fn a_function_alone_stays_as_it_is_written() {
        assert_eq!(of(Cos, 2, 1).pow(2).to_string(), "cos(2*x)^2");
    }
}
