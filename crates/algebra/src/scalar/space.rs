//! A scalar as a function of the coordinates: its derivatives, and its value at a place.

use homotopia_notation::with_room;

use super::Scalar;
use crate::atom::Kind;
use crate::poly::{Poly, Term};
use crate::rule::evaluate;
use crate::{Atom, Coefficient, Elementary, Number, Place};

impl Atom {
    /// ∂self/∂x.
    fn derivative(&self, x: &Self) -> Scalar {
        if !self.varies_in_space() {
            return Scalar::default();
        }
        let own = || Scalar::from(self.clone());
        let logarithmic = |base: &Scalar| base.derivative(x).over(base).expect("a base is not zero");
        with_room(|| match &*self.0 {
            Kind::Pi | Kind::Symbol { .. } | Kind::Coordinate(_) => Scalar::from(i32::from(self == x)),
            Kind::Root { base, degree } => &(&own() * &logarithmic(base)) * &Scalar::ratio(1, (*degree).into()),
            Kind::Power { base, exponent } => {
                let logarithm = base.apply(Elementary::Log).expect("the base of a real power is positive");
                &own() * &Scalar::dot(&[(exponent, &logarithmic(base)), (&exponent.derivative(x), &logarithm)])
            }
            Kind::Call(function, argument) | Kind::Generator(function, argument) => {
                let rule = function.record().derivative.expect("a function with no derivative takes only constants");
                &evaluate(&rule, argument).expect("the argument is no constant") * &argument.derivative(x)
            }
            Kind::Arbitrary { orders, .. } if orders.iter().all(|(own, _)| own != x) => Scalar::default(),
            Kind::Arbitrary { name, orders } => {
                let orders = orders.iter().map(|(own, n)| (own.clone(), n + u32::from(own == x))).collect();
                Self::new(Kind::Arbitrary { name: name.clone(), orders }).into()
            }
        })
    }

    /// The value at `place`, if it is real and finite. An arbitrary function has none.
    pub(crate) fn at(&self, place: &Place) -> Option<Scalar> {
        if !self.varies_in_space() {
            return Some(self.clone().into());
        }
        with_room(|| match &*self.0 {
            Kind::Root { base, degree } => base.at(place)?.raised(&Scalar::ratio(1, (*degree).into())),
            Kind::Power { base, exponent } => base.at(place)?.raised(&exponent.at(place)?),
            Kind::Call(function, argument) | Kind::Generator(function, argument) => {
                argument.at(place)?.apply(*function)
            }
            Kind::Arbitrary { orders, .. } if orders.iter().any(|(x, _)| place.contains_key(x)) => None,
            _ => Some(place.get(self).cloned().unwrap_or_else(|| self.clone().into())),
        })
    }
}

/// ∂poly/∂x = Σ (∂poly/∂atom) (∂atom/∂x).
fn derivative_of_poly(poly: &Poly, x: &Atom) -> Scalar {
    let mut factors = Vec::new();
    for (column, atom) in poly.atoms().iter().enumerate() {
        let slope = atom.derivative(x);
        if slope.is_zero() {
            continue;
        }
        let lowered = |(row, c): (&[i32], &rug::Integer)| -> Term {
            let mut lower = row.to_vec();
            lower[column] -= 1;
            (lower, (c * row[column]).into())
        };
        let terms = poly.terms().filter(|(row, _)| row[column] != 0).map(lowered);
        factors.push((Scalar::of_poly(Poly::from_terms(poly.atoms().to_vec(), terms.collect())), slope));
    }
    Scalar::dot(&factors.iter().map(|(a, b)| (a, b)).collect::<Vec<_>>())
}

impl Scalar {
    /// Whether a coordinate is in it.
    pub fn varies_in_space(&self) -> bool {
        self.all_atoms().any(Atom::varies_in_space)
    }

    /// 1 over the factors of the denominator.
    pub(crate) fn inverse_denominator(&self) -> Self {
        Self::assembled(1.into(), Poly::one(), self.denominator().to_vec())
    }

    /// The scalar times its denominator.
    pub(crate) fn without_denominator(&self) -> Self {
        Self::assembled(self.number.clone(), self.numerator().clone(), Vec::new())
    }

    /// ∂self/∂x. That of N/Π F^k is N'/Π F^k - Σ k (F'/F) N/Π F^k.
    pub(super) fn by_coordinate(&self, x: &Atom) -> Self {
        let scale = &self.inverse_denominator() * &self.number.clone().into();
        let mut factors = vec![(derivative_of_poly(self.numerator(), x), scale)];
        for (factor, multiplicity) in self.denominator() {
            let inverse = Self::assembled((-i64::from(*multiplicity)).into(), Poly::one(), vec![(factor.clone(), 1)]);
            factors.push((self.clone(), &derivative_of_poly(factor, x) * &inverse));
        }
        Self::dot(&factors.iter().map(|(a, b)| (a, b)).collect::<Vec<_>>())
    }

    /// The value at `place`, if it is real and finite.
    pub(super) fn at_place(&self, place: &Place) -> Option<Self> {
        if place.is_empty() || !self.varies_in_space() {
            return Some(self.clone());
        }
        let above = self.without_denominator();
        let images: Vec<(&Atom, Self)> =
            above.atoms().iter().map(|atom| Some((atom, atom.at(place)?))).collect::<Option<_>>()?;
        let image_of = |atom: &Atom| images.iter().find(|(own, _)| *own == atom).map(|(_, image)| image);
        let mut terms = Vec::new();
        for (shape, weight) in above.split(|atom| !atom.varies_in_space()) {
            let mut powers = shape.atoms().iter().zip(shape.exponents(0));
            terms.push(powers.try_fold(weight, |product, (atom, &e)| Some(&product * &image_of(atom)?.powi(e)?))?);
        }
        self.denominator_factors()
            .try_fold(Self::sum(terms), |value, (factor, k)| Some(&value * &factor.at(place)?.recip()?.pow(k)))
    }
}
