//! The basis functions t^a exp(σt) cos(ωt) and t^a exp(σt) sin(ωt).

use std::cmp::Ordering;
use std::sync::Arc;

use homotopia_notation::Formula;

use crate::{Elementary, Number, Precision, Scalar};

/// exp(σt) cos(ωt), or the same with sin. The frequency is not written negative, and a sine has one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wave {
    /// σ.
    pub rate: Scalar,
    /// ω.
    pub frequency: Scalar,
    /// Whether it is the sine.
    pub sine: bool,
}

/// t^power times a wave.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Basis {
    /// `None` for a plain power.
    pub wave: Option<Arc<Wave>>,
    /// The exponent of t.
    pub power: Scalar,
}

impl Ord for Basis {
    /// By wave and then by power. Neighbours mostly share their wave, which equality sees at once.
    fn cmp(&self, other: &Self) -> Ordering {
        if self.wave == other.wave { self.power.cmp(&other.power) } else { self.wave.cmp(&other.wave) }
    }
}

impl PartialOrd for Basis {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Wave {
    /// The wave in its standard form, with the sign that this takes out. `None` for sin(0).
    pub fn standard(rate: Scalar, frequency: Scalar, sine: bool) -> Option<(Option<Arc<Self>>, i32)> {
        let flipped = frequency.is_written_negative();
        let frequency = if flipped { -&frequency } else { frequency };
        match (frequency.is_zero(), sine) {
            (true, true) => None,
            (true, false) if rate.is_zero() => Some((None, 1)),
            _ => Some((Some(Arc::new(Self { rate, frequency, sine })), if flipped && sine { -1 } else { 1 })),
        }
    }

    /// The wave at `t`.
    pub fn value<N: Number>(&self, t: &N) -> Option<N> {
        let turn = if self.sine { Elementary::Sin } else { Elementary::Cos };
        let factors =
            [(&self.rate, Elementary::Exp), (&self.frequency, turn)].into_iter().filter(|(speed, _)| !speed.is_zero());
        factors.map(|(speed, function)| t.scaled(speed).apply(function)).reduce(|a, b| Some(a?.times(&b?)))?
    }
}

impl Basis {
    /// t^power.
    pub fn monomial(power: Scalar) -> Self {
        Self { wave: None, power }
    }

    /// Whether this is the function 1.
    pub fn is_one(&self) -> bool {
        self.wave.is_none() && self.power.is_zero()
    }

    /// The value at `t`. At zero it is the limit from the right, so sin(t)/t is 1.
    pub fn value<N: Number>(&self, t: &N, precision: Precision) -> Option<N> {
        if t.is_zero() {
            let (power, size) = match self.wave.as_deref() {
                Some(Wave { sine: true, frequency, .. }) => (&self.power + &Scalar::one(), frequency.clone()),
                _ => (self.power.clone(), Scalar::one()),
            };
            return Some(N::lift(&(&Scalar::default().raised(&power)? * &size), precision));
        }
        let power = t.power(&self.power)?;
        self.wave.as_ref().map_or(Some(power.clone()), |wave| Some(power.times(&wave.value(t)?)))
    }

    /// The limit as t grows, if there is one. Free symbols are taken as positive.
    pub fn limit(&self) -> Option<Scalar> {
        let rate = self.wave.as_ref().map_or(Some(Ordering::Equal), |wave| wave.rate.generic_sign())?;
        let decays = rate == Ordering::Less || rate == Ordering::Equal && self.power.generic_sign()? == Ordering::Less;
        if decays { Some(Scalar::default()) } else { self.is_one().then(Scalar::one) }
    }

    /// The factors that make it up, as formulas in `argument`.
    pub fn factors(&self, argument: &Formula) -> Vec<Formula> {
        let t = || argument.clone();
        let mut factors = vec![t().pow(self.power.formula())];
        if let Some(wave) = &self.wave {
            let turn = if wave.sine { Elementary::Sin } else { Elementary::Cos };
            for (speed, function) in [(&wave.rate, Elementary::Exp), (&wave.frequency, turn)] {
                factors.extend((!speed.is_zero()).then(|| Formula::product([speed.formula(), t()]).apply(function)));
            }
        }
        factors.retain(|factor| !factor.is(1));
        factors
    }

    /// The function as a formula in `variable`.
    pub fn formula(&self, variable: &str) -> Formula {
        if self.power.as_integer().is_some_and(|n| n < 0) {
            let wave = Self { power: Scalar::default(), ..self.clone() }.formula(variable);
            return wave.over(Self::monomial(-&self.power).formula(variable));
        }
        Formula::product(self.factors(&Formula::name(variable)))
    }

    /// Sorts `items` as a reader expects: slow waves before fast ones, and low powers before high ones.
    pub fn sort_for_reading<T>(items: &mut [T], basis: impl Fn(&T) -> &Self) {
        // The bits of a non-negative float order as it does.
        let size = |x: &Scalar| x.estimate().abs().to_bits();
        items.sort_by_cached_key(|item| {
            let Self { wave, power } = basis(item);
            let speeds =
                wave.as_ref().map(|w| (size(&w.rate), w.rate.clone(), size(&w.frequency), w.frequency.clone()));
            (speeds, (power.estimate() * 1e9) as i64, power.clone(), wave.as_ref().is_some_and(|wave| wave.sine))
        });
    }
}
