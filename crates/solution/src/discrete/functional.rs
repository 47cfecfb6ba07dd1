//! Linear functions of the vector of unknowns, such as the value of a derivative at a point.

use std::sync::Arc;

use rug::Float;

use super::banded::Row;
use crate::real::{Real, Twofold, Weights};

/// factor × Σ weight_n x_(column + n), for n below `count`.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub column: usize,
    pub count: usize,
    pub factor: Arc<Twofold>,
    pub weights: Arc<Weights>,
}

impl Band {
    fn add_to<N: Real>(&self, sum: &mut N, x: &[N], bits: u32) {
        let mut own = N::of_double(0.0, bits);
        for (weight, x) in N::list(&self.weights)[..self.count].iter().zip(&x[self.column..]) {
            own.add_product(weight, x);
        }
        sum.add_product(&own, N::of(&self.factor));
    }
}

/// A constant plus some bands.
#[derive(Clone, Debug, Default)]
pub(crate) struct Functional {
    pub constant: Option<Twofold>,
    pub bands: Vec<Band>,
}

impl Functional {
    pub fn value<N: Real>(&self, x: &[N], bits: u32) -> N {
        let mut sum = self.constant.as_ref().map_or_else(|| N::of_double(0.0, bits), |own| N::of(own).clone());
        self.bands.iter().for_each(|band| band.add_to(&mut sum, x, bits));
        sum
    }

    /// The functional of the unknowns that follow the `known` ones.
    pub fn after(mut self, known: &[Float], bits: u32) -> Self {
        if self.first_column() < known.len() {
            let mut sum = self.constant.map_or_else(|| Float::new(bits), |own| own.precise);
            for band in self.bands.extract_if(.., |band| band.column < known.len()) {
                band.add_to(&mut sum, known, bits);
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
pub(crate) fn gradient<'a>(terms: impl Iterator<Item = (f64, &'a Functional)> + Clone) -> Row {
    let terms = terms.filter(|(slope, own)| *slope != 0.0 && !own.bands.is_empty());
    let first = terms.clone().map(|(_, own)| own.first_column()).min().unwrap_or(0);
    let mut row = Row { first, entries: Vec::new() };
    for (slope, functional) in terms {
        for band in &functional.bands {
            row.add(band.column, slope * band.factor.rough, &band.weights.rough[..band.count]);
        }
    }
    row
}
