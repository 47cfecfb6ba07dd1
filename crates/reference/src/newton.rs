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

/// Moves `x` to a zero of `f` from a rough start: each step is halved until the next is shorter (Deuflhard's test).
pub(crate) fn solve_damped(x: &mut Vec<f64>, f: impl Fn(&[f64]) -> Vec<f64>) -> Option<()> {
    let mut value = DVector::from_vec(f(x));
    for _ in 0..MAX_ITERATIONS {
        let matrix = jacobian(x, &value, &f).lu();
        let step = matrix.solve(&value)?;
        let moved = |scale: f64| x.iter().zip(&step).map(|(x, step)| x - scale * step).collect::<Vec<f64>>();
        let size = 1.0 + x.iter().map(|x| x * x).sum::<f64>().sqrt();
        if step.norm() <= 1e-11 * size {
            *x = moved(1.0);
            return Some(());
        }
        let better = (0..16).map(|k| moved(0.5_f64.powi(k))).find_map(|next| {
            let value = DVector::from_vec(f(&next));
            (matrix.solve(&value)?.norm() < step.norm()).then_some((next, value))
        });
        let Some(better) = better else { return (step.norm() <= 1e-8 * size).then_some(()) };
        (*x, value) = better;
    }
    None
}
