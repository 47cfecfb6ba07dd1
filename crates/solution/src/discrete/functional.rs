//! Linear functions of the vector of unknowns, such as the value of a derivative at a point.

use std::sync::Arc;

use rug::Float;

use super::banded::{Entry, Row};
use crate::real::{Real, Twofold, Weights};
use crate::sliced::Sliced;

/// The vector of unknowns, made ready for many functionals.
pub(crate) struct Prepared<'a, N> {
    pub x: &'a [N],
    /// At the first column of each function's coefficients, those in fixed point. It may be empty.
    pub sliced: Vec<Option<Sliced>>,
    pub bits: u32,
}

/// The unknowns of the earlier pieces, and their errors in any unit.
#[derive(Clone, Copy, Default)]
pub(crate) struct Known<'a> {
    pub x: &'a [Float],
    pub errors: &'a [f64],
}

/// factor × Σ weight_n x_(column + n), for n below `count`.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub column: usize,
    pub count: usize,
    pub factor: Arc<Twofold>,
    pub weights: Arc<Weights>,
}

impl Band {
    /// Σ weight_n x_(column + n).
    fn dot<N: Real>(&self, x: &[N], bits: u32) -> N {
        N::dot(&N::list(&self.weights)[..self.count], &x[self.column..], bits)
    }

    /// The same in fixed point, where the unknowns have that form.
    fn sliced_dot<N: Real>(&self, Prepared { sliced, bits, .. }: &Prepared<'_, N>) -> Option<N> {
        let takes_all_weights = self.count > 1 && self.count == self.weights.rough.len();
        let coefficients = sliced.get(self.column)?.as_ref().filter(|_| takes_all_weights)?;
        Some(N::of_float(coefficients.dot(self.weights.sliced(*bits)?, *bits)))
    }

    fn add_to<N: Real>(&self, sum: &mut N, dot: N) {
        if self.factor.rough == 1.0 && self.factor.precise == 1 {
            sum.add(&dot)
        } else {
            sum.add_product(&dot, N::of(&self.factor))
        }
    }
}

/// A constant plus some bands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Functional {
    pub constant: Option<Twofold>,
    pub bands: Vec<Band>,
    /// The error of the constant, where that comes from earlier pieces.
    pub inherited: f64,
    /// Whether it is a value before the start.
    pub is_of_history: bool,
}

impl Functional {
    pub fn value<N: Real>(&self, x: &[N], bits: u32) -> N {
        self.of(&Prepared { x, sliced: Vec::new(), bits })
    }

    pub fn of<N: Real>(&self, unknowns: &Prepared<'_, N>) -> N {
        let mut sum = self.constant.as_ref().map_or_else(|| N::of_double(0.0, unknowns.bits), |c| N::of(c).clone());
        for band in &self.bands {
            band.add_to(&mut sum, band.sliced_dot(unknowns).unwrap_or_else(|| band.dot(unknowns.x, unknowns.bits)));
        }
        sum
    }

    /// The sum of the absolute values of its terms, which its rounding error is relative to.
    pub fn majorant<N: Real>(&self, x: &[N]) -> f64 {
        let of_band = |band: &Band| {
            let terms =
                band.weights.rough[..band.count].iter().zip(&x[band.column..]).map(|(w, x)| (w * x.rough()).abs());
            band.factor.rough.abs() * terms.sum::<f64>()
        };
        self.bands.iter().map(of_band).sum()
    }

    /// The functional of the unknowns that follow the known ones.
    pub fn after(mut self, Known { x: known, errors }: Known<'_>, bits: u32) -> Self {
        if self.first_column() < known.len() {
            let mut sum = self.constant.map_or_else(|| Float::new(bits), |constant| constant.precise);
            for band in self.bands.extract_if(.., |band| band.column < known.len()) {
                band.add_to(&mut sum, band.dot(known, bits));
                self.inherited += band.factor.rough * band.dot(errors, bits);
            }
            self.constant = Some(sum.into());
        }
        self.bands.iter_mut().for_each(|band| band.column -= known.len());
        self
    }

    pub fn first_column(&self) -> usize {
        self.bands.iter().map(|band| band.column).min().unwrap_or(usize::MAX)
    }
}

/// The gradient of Σ slope × functional.
pub(crate) fn gradient<'a, N: Entry>(terms: impl Iterator<Item = (N, &'a Functional)> + Clone) -> Row<N> {
    let terms = terms.filter(|(slope, functional)| slope.magnitude() != 0.0 && !functional.bands.is_empty());
    let first = terms.clone().map(|(_, functional)| functional.first_column()).min().unwrap_or(0);
    let mut row = Row { first, entries: Vec::new() };
    for (slope, functional) in terms {
        for band in &functional.bands {
            row.add(band.column, slope.times(N::of(&band.factor)), &N::list(&band.weights)[..band.count]);
        }
    }
    row
}
