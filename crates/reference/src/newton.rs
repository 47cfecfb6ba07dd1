//! Solves the equations for their highest derivatives, which need not stand alone on the left.

use nalgebra::{DMatrix, DVector};

const MAX_ITERATIONS: usize = 40;

/// Newton's method that keeps its Jacobian while that serves, as it always does for explicit equations.
#[derive(Default)]
pub(crate) struct Newton {
    inverse: Option<DMatrix<f64>>,
}

impl Newton {
    /// Moves `x` to a zero of `f`.
    pub fn solve(&mut self, x: &mut [f64], f: impl Fn(&[f64]) -> Vec<f64>) -> Option<()> {
        let mut previous = f64::INFINITY;
        for _ in 0..MAX_ITERATIONS {
            let value = DVector::from_vec(f(x));
            let fresh = self.inverse.is_none();
            if fresh {
                self.inverse = jacobian(x, &value, &f).try_inverse();
            }
            let step = self.inverse.as_ref()? * value;
            x.iter_mut().zip(&step).for_each(|(x, step)| *x -= step);
            let (size, scale) = (step.norm(), x.iter().map(|x| x * x).sum::<f64>().sqrt());
            let slow = size > 1e-3 * previous;
            if !size.is_finite() || size <= 1e-15 * scale || fresh && slow && size <= 1e-10 * (1.0 + scale) {
                return size.is_finite().then_some(());
            }
            if slow {
                self.inverse = None;
            }
            previous = size;
        }
        None
    }
}

fn jacobian(x: &[f64], value: &DVector<f64>, f: impl Fn(&[f64]) -> Vec<f64>) -> DMatrix<f64> {
    let column = |k: usize| {
        let (mut moved, step) = (x.to_vec(), 1e-7 * x[k].abs().max(value[k].abs()).max(1.0));
        moved[k] += step;
        (DVector::from_vec(f(&moved)) - value) / step
    };
    DMatrix::from_columns(&(0..x.len()).map(column).collect::<Vec<_>>())
}
