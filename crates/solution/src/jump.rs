//! The jump at the start of a Caputo-Fabrizio or Atangana-Baleanu model.
//!
//! There its integral form is the algebraic system N(u) = u - u(0) - c f(u) = 0, with c = (1 - μ)/M. Of its roots the one
//! that continues from μ = 1 is wanted, so (1 - q) (u - u(0)) + q N(u) = 0 is followed from q = 0 to 1.

use homotopia_model::{System, Term};
use homotopia_syntax::{Diagnostic, Result};
use nalgebra::{DMatrix, DVector};

use crate::formulation::Formulation;
use crate::program::{Compiled, Input};
use crate::real::scalar_of_double;

const MAX_STEPS: usize = 2000;
const LEAST_STEP: f64 = 1e-14;
const NEWTON_STEPS: usize = 8;
const CONVERGED: f64 = 1e-10;
/// The second Newton step must be below this fraction of the first, so that the root is the one on the path.
const MAX_CONTRACTION: f64 = 0.1;

/// The equations of the functions that jump, at the start.
struct Start<'a> {
    formulation: &'a Formulation,
    program: Compiled,
    functions: Vec<usize>,
    initial: DVector<f64>,
}

impl Start<'_> {
    /// Which of the functions that jump `input` is the present value of.
    fn column(&self, input: &Input) -> Option<usize> {
        let Input::Derivative(u) = input else { return None };
        self.functions.iter().position(|&function| function == u.function && u.order.value.is_zero() && u.lag.is_zero())
    }

    /// Any other input at the start: a history, a given value, or an integral, which is empty.
    fn known(&self, input: &Input) -> Option<f64> {
        let Input::Derivative(u) = input else { return matches!(input, Input::Transform(_)).then_some(0.0) };
        if u.order.value.estimate() < 0.0 {
            return Some(0.0);
        }
        if u.lag.is_zero() {
            return self
                .formulation
                .initial_value(u.function, u.order.value.as_natural()?)
                .map(|value| value.estimate());
        }
        let history = self.formulation.compile(&self.formulation.functions[u.function].history, 64).ok()?;
        let t = self.formulation.domain.start() - &u.lag;
        history.outputs(&t.estimate(), &[]).get(u.order.ceiling as usize).copied()
    }

    /// The Newton step at `u`.
    fn newton_step(&self, u: &DVector<f64>, q: f64) -> Option<DVector<f64>> {
        let value = |input: &Input| self.column(input).map(|j| u[j]).or_else(|| self.known(input));
        let inputs: Vec<f64> = self.program.inputs.iter().map(value).collect::<Option<_>>()?;
        let values = self.program.rough.values_and_slopes(&self.formulation.domain.start().estimate(), &inputs);
        let mut residual = (u - &self.initial) * (1.0 - q);
        let mut jacobian = DMatrix::identity(u.len(), u.len()) * (1.0 - q);
        for (row, &output) in self.program.graph().outputs().iter().enumerate() {
            residual[row] += q * values[output];
            for (slope, input) in self.program.rough.gradient(&values, row).inputs.into_iter().zip(&self.program.inputs)
            {
                self.column(input).into_iter().for_each(|j| jacobian[(row, j)] += q * slope);
            }
        }
        // The determinant is 1 at q = 0, and changes its sign only at a fold or a pole.
        let factors = jacobian.lu();
        factors.solve(&-residual).filter(|step| factors.determinant() > 0.0 && step.iter().all(|x| x.is_finite()))
    }

    /// The root at `q` near `u`.
    fn corrected(&self, mut u: DVector<f64>, q: f64) -> Option<DVector<f64>> {
        let mut last_size = f64::INFINITY;
        for _ in 0..NEWTON_STEPS {
            let step = self.newton_step(&u, q)?;
            u += &step;
            let floor = CONVERGED.sqrt() * u.amax() + f64::MIN_POSITIVE;
            let size = step.iter().zip(&u).map(|(step, u)| step.abs() / (u.abs() + floor)).fold(0.0, f64::max);
            if size < CONVERGED {
                return Some(u);
            }
            (size <= MAX_CONTRACTION * last_size).then_some(())?;
            last_size = size;
        }
        None
    }

    fn root(&self) -> Option<DVector<f64>> {
        let mut u = self.initial.clone();
        let mut q = 0.0;
        let mut step: f64 = 1.0;
        for _ in 0..MAX_STEPS {
            let next = (q + step).min(1.0);
            match self.corrected(u.clone(), next) {
                Some(root) if next == 1.0 => return Some(root),
                Some(root) => (u, q, step) = (root, next, 2.0 * step),
                None if step > LEAST_STEP => step /= 4.0,
                None => break,
            }
        }
        None
    }
}

impl Formulation {
    /// The same, with its values after the jump for the guess of each function that jumps. A guess in the model stays.
    pub fn with_jumps(mut self, system: &System) -> Result<Self> {
        let settings = system.settings();
        let jumps = |&k: &usize| settings[k].start.is_some() && system.has_nonsingular_kernel();
        let functions: Vec<usize> = (0..settings.len()).filter(jumps).collect();
        if functions.is_empty() || functions.iter().any(|&k| settings[k].guess.is_some()) {
            return Ok(self);
        }
        let initial = DVector::from_iterator(
            functions.len(),
            functions.iter().flat_map(|&k| &settings[k].start).map(|x| x.estimate()),
        );
        let program = self.compile(functions.iter().map(|&k| &self.equations[k]), 64)?;
        let start = Start { formulation: &self, program, functions, initial };
        if start.program.inputs.iter().any(|input| start.column(input).is_none() && start.known(input).is_none()) {
            return Ok(self);
        }
        let no_root = || {
            Diagnostic::no_convergence(
                "no solution was found for the jump at the start that continues from the order 1",
            )
            .at(self.span())
            .help("take an order nearer to 1; or give the value after the jump as a guess, as in `guess[u] = 2`")
        };
        let roots: Vec<(usize, f64)> =
            start.functions.iter().copied().zip(start.root().ok_or_else(no_root)?.iter().copied()).collect();
        for (function, root) in roots {
            self.functions[function].guess = Some(vec![Term::number(scalar_of_double(root), self.span())]);
        }
        Ok(self)
    }
}
