//! Solves the deformation equations, order by order, in any function space.
//!
//! With G = H N - L and F_m = L[u_m], the scheme L[u_m - χ_m u_(m-1)] = ħ H R_m reads
//! F_1 = ħ H N[u_0] and F_m = (1 + ħ) F_(m-1) + ħ G_(m-1).
//!
//! A nonlinear condition B is one more such row, after those of the equations, with its linearisation for L.

use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_syntax::Result;

use super::recurrence::{Coefficients, Run};
use crate::Problem;
use crate::rewrite::Start;
use crate::space::Space;

/// The weights in F_m = kept × F_(m-1) + gain × G_(m-1), for one row.
pub(super) struct Weights {
    pub kept: Scalar,
    pub gain: Scalar,
}

/// The inverse of L in a function space, with the conditions.
pub(super) trait Inverse<F> {
    /// The u with L[u] = `forcing` that meets the homogeneous conditions. The rows past those of the equations are
    /// the right sides of the linearised conditions.
    fn solve(&self, forcing: &[F]) -> Result<Vec<F>>;
    /// The terms of the unknown constants that let the next order meet every condition.
    /// `remainders` is what G_m would be if those terms were zero.
    fn constant_terms(&self, remainders: &[F]) -> Result<Vec<F>>;
}

/// The problem at its initial guess.
pub(super) struct OrderZero<'a, K> {
    /// u_0 of each unknown function, and then of each unknown constant.
    pub guesses: Vec<K>,
    /// The start of each node of the tape.
    pub starts: &'a [Start<K>],
    /// H N[u_0] of each equation, and then B[u_0] of each nonlinear condition.
    pub residuals: Vec<K>,
}

/// The terms so far, with all that the next order needs. After an error it stands at the last whole order.
pub(super) struct Solver<F, K> {
    /// The terms of each unknown function, and then of each unknown constant.
    pub terms: Vec<Coefficients<F>>,
    run: Run<F, K>,
    weights: Vec<Weights>,
    first_residuals: Vec<F>,
    /// F_m at the order reached.
    forcing: Vec<F>,
}

impl<F: Clone + Default + Send + Sync, K: Clone + Default + Send + Sync> Solver<F, K> {
    pub fn new<S: Space<Function = F, Known = K>>(
        space: &S,
        problem: &Problem,
        start: OrderZero<'_, K>,
        weights: Vec<Weights>,
    ) -> Self {
        Self {
            terms: start.guesses.iter().map(|guess| vec![Arc::new(space.embed(guess))]).collect(),
            run: Run::new(space, &problem.tape, problem.remainders(), start.starts),
            first_residuals: start.residuals.iter().map(|residual| space.embed(residual)).collect(),
            forcing: vec![F::default(); weights.len()],
            weights,
        }
    }

    /// The order reached.
    pub fn order(&self) -> usize {
        self.terms[0].len() - 1
    }

    /// Goes on to `order`, if that has not been reached.
    pub fn reach<S: Space<Function = F, Known = K>>(
        &mut self,
        space: &S,
        inverse: &impl Inverse<F>,
        problem: &Problem,
        order: usize,
    ) -> Result<()> {
        for m in self.order() + 1..=order {
            problem.progress.check()?;
            if let Err(error) = self.add_order(space, inverse, problem, m) {
                self.terms.iter_mut().for_each(|series| series.truncate(m));
                return Err(error);
            }
            problem.progress.report("order", m, order);
        }
        Ok(())
    }

    fn add_order<S: Space<Function = F, Known = K>>(
        &mut self,
        space: &S,
        inverse: &impl Inverse<F>,
        problem: &Problem,
        m: usize,
    ) -> Result<()> {
        let driving = match m {
            1 => self.first_residuals.clone(),
            _ => self.run.remainders(space, problem, &problem.tape, m - 1, &self.terms)?,
        };
        let next_forcing = |((Weights { kept, gain }, last), driving): ((&Weights, &F), F)| {
            let gained = space.scaled(&driving, gain);
            if kept.is_zero() { gained } else { space.sum(vec![space.scaled(last, kept), gained]) }
        };
        let forcing: Vec<F> = self.weights.iter().zip(&self.forcing).zip(driving).map(next_forcing).collect();
        let functions = inverse.solve(&forcing)?;

        let count = functions.len();
        let with_zero_constants = functions.into_iter().chain(std::iter::repeat(F::default()));
        for (series, term) in self.terms.iter_mut().zip(with_zero_constants) {
            series.push(Arc::new(term));
        }
        if self.terms.len() > count {
            let remainders = self.run.remainders(space, problem, &problem.tape, m, &self.terms)?;
            for (series, term) in self.terms[count..].iter_mut().zip(inverse.constant_terms(&remainders)?) {
                series[m] = Arc::new(term);
            }
        }
        if self.weights.iter().any(|weights| !weights.kept.is_zero()) {
            self.forcing = forcing;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use homotopia_algebra::{Ball, Elementary, Function, Number, Precision};
    use homotopia_syntax::Source;
    use rug::Float;

    use super::*;
    use crate::rewrite::Guesses;
    use crate::space::Nonlinear;
    use crate::{Hints, Integration, Limits, Method, Model, Operand, Point};

    const STEPS: usize = 1000;
    const STEP: f64 = 0.5 / STEPS as f64;

    /// Functions as their values at equal steps on [0, 1/2], which have no closed form. An empty list is zero.
    struct Samples;

    fn sampled(f: impl Fn(usize) -> f64) -> Vec<f64> {
        (0..=STEPS).map(f).collect()
    }

    fn at(f: &[f64], k: usize) -> f64 {
        f.get(k).copied().unwrap_or(0.0)
    }

    fn ball(x: f64) -> Ball {
        Ball::of_float(Float::with_val(64, x))
    }

    impl Space for Samples {
        type Function = Vec<f64>;
        type Known = Vec<f64>;

        fn known(&self, f: &Function) -> Vec<f64> {
            let f = f.lift::<Ball>(Precision(64));
            sampled(|k| f.value(&ball(k as f64 * STEP), Precision(64)).unwrap().to_f64())
        }
        fn embed(&self, known: &Vec<f64>) -> Vec<f64> {
            known.clone()
        }
        fn sum(&self, terms: Vec<Vec<f64>>) -> Vec<f64> {
            sampled(|k| terms.iter().map(|f| at(f, k)).sum())
        }
        fn scaled(&self, f: &Vec<f64>, factor: &Scalar) -> Vec<f64> {
            let factor = factor.estimate();
            sampled(|k| at(f, k) * factor)
        }
        fn times(&self, f: &Vec<f64>, known: &Vec<f64>) -> Vec<f64> {
            self.dot(&[(f, known)])
        }
        fn dot(&self, pairs: &[(&Vec<f64>, &Vec<f64>)]) -> Vec<f64> {
            sampled(|k| pairs.iter().map(|(f, g)| at(f, k) * at(g, k)).sum())
        }
        fn operand(&self, operand: &Operand, u: &Vec<f64>) -> Result<Vec<f64>> {
            let slope = |f: Vec<f64>, _| sampled(|k| (at(&f, k.max(1)) - at(&f, k.max(1) - 1)) / STEP);
            Ok((0..operand.order.ceiling).fold(u.clone(), slope))
        }
        fn value(&self, operand: &Operand, point: &Point, u: &Vec<f64>) -> Result<Vec<f64>> {
            let place = if let Point::Finite(t) = point { (t.estimate() / STEP).round() as usize } else { STEPS };
            Ok(vec![at(&self.operand(operand, u)?, place); STEPS + 1])
        }
        fn integral(&self, _: &Integration, f: &Vec<f64>) -> Result<Vec<f64>> {
            Ok(sampled(|k| (0..k).map(|j| f64::midpoint(at(f, j), at(f, j + 1)) * STEP).sum()))
        }
    }

    impl Nonlinear for Samples {
        fn power(&self, f: &Vec<f64>, exponent: &Scalar) -> Option<Vec<f64>> {
            Some(sampled(|k| at(f, k).powf(exponent.estimate())))
        }
        fn call(&self, function: Elementary, f: &Vec<f64>) -> Option<Vec<f64>> {
            f.iter().map(|&x| Some(ball(x).apply(function)?.to_f64())).collect()
        }
    }

    /// L is the first derivative.
    impl Inverse<Vec<f64>> for Samples {
        fn solve(&self, forcing: &[Vec<f64>]) -> Result<Vec<Vec<f64>>> {
            forcing.iter().map(|f| self.integral(&Integration::default(), f)).collect()
        }
        fn constant_terms(&self, _: &[Vec<f64>]) -> Result<Vec<Vec<f64>>> {
            Ok(Vec::new())
        }
    }

    fn solution_at_one_half(text: &str) -> f64 {
        let model = Model::parse(Source::new("model", text)).unwrap();
        let problem = Problem::new(&model, Method::Hpm, Limits::default(), &Hints::default()).unwrap();
        let guesses = Guesses { functions: vec![Samples.known(&problem.equations[0].guess)], constants: Vec::new() };
        let mut starts = Vec::new();
        for entry in &problem.tape.entries {
            starts.push(Start::of(&entry.node, &Samples, &guesses, &starts).unwrap());
        }
        let residuals = vec![Start::of_linear(&problem.equations[0].rewritten, &Samples, &starts)];
        let weights = vec![Weights { kept: Scalar::default(), gain: Scalar::from(-1) }];
        let mut solver = Solver::new(
            &Samples,
            &problem,
            OrderZero { guesses: guesses.functions, starts: &starts, residuals },
            weights,
        );
        for order in [5, 20] {
            solver.reach(&Samples, &Samples, &problem, order).unwrap();
        }
        solver.terms[0].iter().map(|u| u[STEPS]).sum()
    }

    #[test]
    fn the_same_solver_runs_on_sampled_functions() {
        let closed_forms = [
            ("y' = sin(y); y(0) = 1", 2.0 * (0.5_f64.exp() * 0.5_f64.tan()).atan()),
            ("y' = t/y; y(0) = 2", 4.25_f64.sqrt()),
            ("y' = y^(1/2); y(0) = 4", 2.25 * 2.25),
            ("y' = 1 - integral(y); y(0) = 0", 0.5_f64.sin()),
        ];
        for (text, wanted) in closed_forms {
            assert!((solution_at_one_half(text) - wanted).abs() < 1e-6, "{text}");
        }
    }
}
