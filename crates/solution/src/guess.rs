//! First guesses that meet the conditions.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use crate::discrete::{Collocation, Scheme, Spline};

/// The constants that guesses start from. An equation or a condition may have no value at the first ones.
pub(crate) const LEVELS: [f64; 4] = [0.0, 1.0, 0.4, 3.0];
/// Each further degree costs this much more, so that the polynomial has the least degree that will do.
const COST_OF_DEGREE: f64 = 30.0;
/// The count of Legendre coefficients that the conditions may use.
const FREE_COEFFICIENTS: usize = 3;

/// How freely each unknown of one piece of this `length` may move. The constants keep their guesses.
fn freedoms(scheme: &Scheme, length: f64) -> Vec<f64> {
    let of_degree = |derivative: f64, degree: f64| length.powf(-derivative) * COST_OF_DEGREE.powf(-degree);
    let mut freedoms: Vec<f64> = scheme.states.iter().map(|&(_, k)| of_degree(k.into(), k.into())).collect();
    freedoms.resize(scheme.state_size(), 0.0);
    for &order in &scheme.orders {
        freedoms.extend((0..FREE_COEFFICIENTS).map(|n| of_degree(order, order + n as f64)));
        freedoms.resize(freedoms.len() + scheme.degree - FREE_COEFFICIENTS, 0.0);
    }
    freedoms
}

/// The polynomials on the normalised times [0, `end`] that are nearest to the constant `level` and meet the conditions.
///
/// The conditions may be nonlinear, so each step is Gauss and Newton's. They may be met only roughly.
pub(crate) fn polynomial(scheme: &Arc<Scheme>, end: f64, level: f64) -> Spline {
    let constants: Vec<f64> = scheme.formulation.constants.iter().map(|constant| constant.guess).collect();
    let mut spline = Spline::of(scheme, vec![0.0, end], &constants, |_, k, _| if k == 0 { level } else { 0.0 });
    let equations = Collocation::new(scheme, &spline.mesh, &[]);
    // A first piece may be tiny, and then the conditions are all at its start.
    let freedoms = freedoms(scheme, if end < 0.01 { 1.0 } else { (end * scheme.span.rough).abs() });
    for _ in 0..20 {
        let (rows, mut residual) =
            (equations.condition_gradients(&spline.x), DVector::from_vec(equations.condition_residuals(&spline.x)));
        let mut matrix = DMatrix::from_fn(rows.len(), freedoms.len(), |k, j| rows[k].at(j) * freedoms[j]);
        if !matrix.iter().chain(&residual).all(|entry| entry.is_finite()) || residual.iter().all(|r| r.abs() < 1e-13) {
            break;
        }
        for (mut row, entry) in matrix.row_iter_mut().zip(residual.iter_mut()) {
            let norm = row.norm().max(f64::MIN_POSITIVE);
            row /= norm;
            *entry /= norm;
        }
        let svd = matrix.try_svd(true, true, f64::EPSILON, 1000);
        let Some(step) = svd.and_then(|svd| svd.solve(&residual, 1e-12).ok()) else { break };
        spline.x.iter_mut().zip(step.iter().zip(&freedoms)).for_each(|(x, (step, freedom))| *x -= step * freedom);
    }
    spline
}

/// The guesses that the model gives, on the mesh of `others`, which stands in where it gives none.
pub(crate) fn written(others: &Spline) -> Option<Spline> {
    let (scheme, formulation) = (&others.scheme, &others.scheme.formulation);
    let compile = |terms: &Vec<_>| formulation.compile(terms, 64).ok().filter(|program| program.inputs.is_empty());
    let programs: Vec<_> =
        formulation.functions.iter().map(|function| function.guess.as_ref().and_then(compile)).collect();
    let derivative = |function: usize, k: u32, s: f64| {
        let t = scheme.start.rough + s * scheme.span.rough;
        let value = programs[function].as_ref().map(|program| program.outputs(&t, &[])[k as usize]);
        value.filter(|value| value.is_finite()).unwrap_or_else(|| others.derivative(function, k, s))
    };
    programs
        .iter()
        .any(Option::is_some)
        .then(|| Spline::of(scheme, others.mesh.clone(), others.constants(), derivative))
}
