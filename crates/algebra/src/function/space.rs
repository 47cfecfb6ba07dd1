//! A function whose coefficients, rates and frequencies depend on the coordinates.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Basis, Function, Outside, Wave};
use crate::{Atom, Coefficient, Place, Scalar};

impl<C: Coefficient> Function<C> {
    /// ∂self/∂x. That of exp(σt) is σ' t exp(σt), and likewise for a frequency.
    pub fn by_coordinate(&self, x: &Atom) -> Result<Self, Outside> {
        let of_term = |(basis, c): &(Basis, C)| {
            if basis.power.varies_in_space() {
                return Err(Outside::Space(basis.clone()));
            }
            let mut terms = vec![(basis.clone(), c.derivative(x))];
            if let Some(wave) = &basis.wave {
                let raised = |sine: bool| Basis {
                    wave: Some(Arc::new(Wave { sine, ..Wave::clone(wave) })),
                    power: &basis.power + &Scalar::one(),
                };
                let (growth, turn) = (wave.rate.derivative(x), wave.frequency.derivative(x));
                let slopes = [(wave.sine, growth), (!wave.sine, if wave.sine { turn } else { -&turn })];
                let varying = slopes.into_iter().filter(|(_, slope)| !slope.is_zero());
                terms.extend(varying.map(|(sine, slope)| (raised(sine), c.scaled(&slope))));
            }
            Ok(terms)
        };
        let parts: Vec<_> = self.terms.par_iter().map(of_term).collect();
        Ok(parts.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }

    /// The function of time at `place`, where `value` gives a coefficient there.
    pub fn placed<D: Coefficient>(
        &self,
        place: &Place,
        value: impl Fn(&C) -> Option<D>,
    ) -> Result<Function<D>, Outside> {
        let of_term = |(Basis { wave, power }, c): &(Basis, C)| {
            let Wave { rate, frequency, sine } = wave.as_deref().cloned().unwrap_or_default();
            let Some((wave, sign)) = Wave::standard(rate.at(place)?, frequency.at(place)?, sine) else {
                return Some((Basis::default(), D::zero()));
            };
            let value = value(c)?;
            Some((Basis { wave, power: power.at(place)? }, if sign == 1 { value } else { value.scaled(&sign.into()) }))
        };
        self.terms.iter().map(|term| of_term(term).ok_or_else(|| Outside::Space(term.0.clone()))).collect()
    }
}
