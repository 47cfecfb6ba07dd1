//! The weighted norm in which Newton steps and discretisation errors are measured.

use super::scheme::Scheme;

/// No size counts as smaller than this, so that its reciprocal is a double.
const TINY: f64 = 1e-250;

/// The largest absolute values of a solution on some pieces.
#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    /// For each function, that of itself and of each derivative below its order.
    pub functions: Vec<Vec<f64>>,
    pub constants: Vec<f64>,
}

fn largest<'a>(sizes: impl IntoIterator<Item = &'a f64>) -> f64 {
    sizes.into_iter().copied().fold(0.0, f64::max)
}

impl Sizes {
    fn all(&self) -> impl Iterator<Item = &f64> {
        self.functions.iter().flatten().chain(&self.constants)
    }

    fn all_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.functions.iter_mut().flatten().chain(&mut self.constants)
    }

    pub fn map(mut self, f: impl Fn(f64) -> f64) -> Self {
        self.all_mut().for_each(|size| *size = f(*size));
        self
    }

    pub fn max(mut self, other: &Self) -> Self {
        self.all_mut().zip(other.all()).for_each(|(size, other)| *size = size.max(*other));
        self
    }

    pub fn largest(&self) -> f64 {
        largest(self.all())
    }

    pub fn largest_of_functions(&self) -> f64 {
        largest(self.functions.iter().flatten())
    }

    /// The size of each entry of the state of a piece.
    pub fn of_state(&self, scheme: &Scheme) -> impl Iterator<Item = f64> {
        scheme.states.iter().map(|&(function, k)| self.functions[function][k as usize]).chain(self.constants.clone())
    }

    /// The sizes, with no derivative above the one below over the `extent` of the domain.
    pub fn gentle(mut self, extent: f64) -> Self {
        for sizes in &mut self.functions {
            (1..sizes.len()).for_each(|k| sizes[k] = sizes[k].min(sizes[k - 1] / extent));
        }
        self
    }

    /// The sizes, raised where they are so small that they may be rounding errors.
    ///
    /// A function is at least `floor` times the largest. A derivative is at least √`floor` times the one below over the
    /// `extent` of the domain.
    pub fn floored(mut self, floor: f64, extent: f64) -> Self {
        let least_function = floor * largest(self.functions.iter().map(|sizes| &sizes[0]));
        for sizes in &mut self.functions {
            let mut least = least_function;
            for size in sizes {
                *size = size.max(least).max(TINY);
                least = *size / extent * floor.sqrt();
            }
        }
        self.constants.iter_mut().for_each(|size| *size = size.max(floor.sqrt()));
        self
    }

    /// For each unknown of a piece of length 2h, the relative change in the solution that a change of 1 in it makes.
    ///
    /// A coefficient of the highest derivative, of order n, changes the derivative of order k by about h^(n-k).
    pub fn weights(&self, scheme: &Scheme, h: f64) -> impl Iterator<Item = f64> {
        let of_coefficients = self.functions.iter().zip(&scheme.orders).flat_map(move |(sizes, order)| {
            let effects = sizes.iter().zip(0..).map(|(size, k)| h.powf(order - f64::from(k)) / size);
            std::iter::repeat_n(effects.fold(TINY, f64::max).min(TINY.recip()), scheme.degree)
        });
        self.of_state(scheme).map(f64::recip).chain(of_coefficients)
    }
}
