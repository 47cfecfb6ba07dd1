//! A series in closed form that can go on to a higher order.

use homotopia_algebra::{Atom, Coefficient, Function, Precision, Scalar};
use homotopia_syntax::Result;

use super::expansion::{Expansion, Stored};
use super::inverse::{ClosedFormInverse, Solvability};
use super::solver::{OrderZero, Solver, Weights};
use super::taylor::TaylorSolver;
use crate::space::{ClosedForms, Waves};
use crate::{Powers, Problem};

/// How ħ enters the recurrence. Two problems that differ only in ħ, and agree in this, have the same stored terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Recurrence {
    /// The terms are the w_n, which serve every ħ that all equations share.
    WithoutHbar,
    /// The terms are polynomials in the p_i, each written as the free ħ_i that it belongs to. Only a
    /// [`Combination`](super::Combination) reads them.
    InControls(Vec<Atom>),
    /// The terms are the u_m themselves, for this ħ of each equation.
    WithHbars(Vec<Scalar>),
    /// The terms are those of a Taylor series, each of one degree.
    Taylor(Powers),
}

impl Recurrence {
    /// The recurrence that serves coefficients of any kind.
    pub fn of(problem: &Problem) -> Self {
        if problem.taylor.is_some() {
            return Self::Taylor(problem.powers);
        }
        let hbars: Vec<Scalar> = problem.equations.iter().map(|equation| equation.hbar.clone()).collect();
        let shared = hbars.iter().all(|hbar| *hbar == hbars[0]);
        // A deferred term holds q itself, which is p only at ħ = -1.
        let transforms = hbars[0].is(-1) || !problem.tape.has_deferred_terms();
        if shared && transforms { Self::WithoutHbar } else { Self::WithHbars(hbars) }
    }

    /// The fastest for exact coefficients.
    pub fn exact(problem: &Problem) -> Self {
        let controls = problem.controls();
        let hbars: std::collections::BTreeSet<&Scalar> = problem.equations.iter().map(|e| &e.hbar).collect();
        let as_control = |hbar: &&Scalar| hbar.as_symbol().filter(|symbol| controls.contains(symbol)).cloned();
        match hbars.iter().map(as_control).collect::<Option<Vec<Atom>>>() {
            Some(symbols) if symbols.len() > 1 && !problem.tape.has_deferred_terms() => Self::InControls(symbols),
            _ => Self::of(problem),
        }
    }

    fn weights(&self, hbar: &Scalar) -> Weights {
        match self {
            Self::WithoutHbar | Self::Taylor(_) => Weights { kept: Scalar::default(), gain: Scalar::from(-1) },
            Self::InControls(_) => Weights { kept: Scalar::default(), gain: -hbar },
            Self::WithHbars(_) => Weights { kept: hbar + &Scalar::one(), gain: hbar.clone() },
        }
    }
}

/// What gives the terms. Both run a tape by the same recurrences.
enum Engine<C> {
    Deformation(Solver<Function<C>, Function>, Option<Solvability>),
    Taylor(TaylorSolver<C>),
}

/// The solver for closed forms with coefficients of the type `C`, at the order that it has reached.
pub struct Expander<C> {
    engine: Engine<C>,
    recurrence: Recurrence,
    precision: Precision,
}

impl<C: Coefficient> Expander<C> {
    /// Order 0 of `problem`.
    pub fn new(problem: &Problem, recurrence: Recurrence, precision: Precision) -> Result<Self> {
        if let (Some(scheme), Recurrence::Taylor(powers)) = (&problem.taylor, &recurrence) {
            let engine = Engine::Taylor(TaylorSolver::new(problem, scheme, *powers, precision));
            return Ok(Self { engine, recurrence, precision });
        }
        let functions = problem.equations.iter().map(|equation| equation.guess.clone());
        let start = OrderZero {
            guesses: functions.chain(problem.constants.iter().cloned().map(Function::constant)).collect(),
            starts: &problem.starts,
            residuals: problem.first_residuals(),
        };
        let weights = problem.hbars().map(|hbar| recurrence.weights(hbar)).collect();
        let space = ClosedForms::new(problem.variable(), Waves::Closed, precision);
        let solver = Solver::new(&space, problem, start, weights);
        Ok(Self { engine: Engine::Deformation(solver, Solvability::new(problem)?), recurrence, precision })
    }

    /// The working precision.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// The series up to `order`. Only the orders that are new are computed.
    ///
    /// `problem` is the one given to [`Self::new`], or that with another ħ of the same [`Recurrence`].
    pub fn expand(&mut self, problem: &Problem, order: usize) -> Result<Expansion<C>> {
        problem.limits().check_order(order)?;
        let space = ClosedForms::new(problem.variable(), Waves::Closed, self.precision);
        let terms = match &mut self.engine {
            Engine::Deformation(solver, solvability) => {
                let inverse =
                    ClosedFormInverse { problem, solvability: solvability.as_ref(), precision: self.precision };
                solver.reach(&space, &inverse, problem, order)?;
                &solver.terms
            }
            Engine::Taylor(solver) => {
                solver.reach(&space, problem, order)?;
                &solver.terms
            }
        };
        let stored = match &self.recurrence {
            Recurrence::WithoutHbar => Stored::WithoutHbar(problem.equations[0].hbar.clone()),
            Recurrence::InControls(hbars) => Stored::InControls(hbars.clone()),
            Recurrence::WithHbars(_) | Recurrence::Taylor(_) => Stored::Terms,
        };
        let terms = terms.iter().map(|series| series[..=order].to_vec()).collect();
        Ok(Expansion::from_terms(terms, stored, self.precision))
    }
}

impl<C: Coefficient> Expansion<C> {
    /// Solves `problem` with coefficients of any kind, and keeps nothing but the terms.
    pub fn new(problem: &Problem, order: usize, precision: Precision) -> Result<Self> {
        Expander::new(problem, Recurrence::of(problem), precision)?.expand(problem, order)
    }
}

impl Expansion {
    /// Solves `problem` exactly, and keeps nothing but the terms.
    pub fn exact(problem: &Problem, order: usize) -> Result<Self> {
        Expander::new(problem, Recurrence::exact(problem), Precision::EXACT)?.expand(problem, order)
    }
}
