//! A problem: for each unknown the operators N and L, the function H, the guess and ħ, and the conditions.

mod choices;
mod constants;
mod decay;
mod deformed;
mod guess;
mod hints;
mod linear_parts;
mod operator;
mod oscillator;
mod restart;
mod review;
mod scope;
mod singular;
mod solvability;
mod symbols;

use std::collections::BTreeSet;
use std::sync::Arc;

use homotopia_algebra::{Coefficient, Function, Precision, Scalar};
use homotopia_model::{Condition, Domain, Limits, Model, Notes, Order, System, Term, Unknown, Unknowns};
use homotopia_notation::Formula;
use homotopia_question::Progress;
use homotopia_syntax::{Diagnostic, Note, Result, Span};
use rayon::prelude::*;

use crate::rewrite::{Context, Entry, Linear, Node, Rewriter, Start, WrittenFunction};
use crate::space::ClosedForms;
use crate::taylor::Scheme;
use crate::{Powers, Tape, explain};
use choices::{Choices, DefaultOperator};
use constants::{IntegrationConstants, RightSides};
pub use decay::Decay;
pub(crate) use deformed::DeformedCondition;
pub use hints::Hints;
use operator::AuxiliaryOperator;

/// HAM, or one of its special cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// The homotopy analysis method.
    #[default]
    Ham,
    /// The homotopy perturbation method: ħ = -1.
    Hpm,
    /// Adomian's decomposition: ħ = -1, with the source term in u_0.
    Adm,
    /// The series in powers of t - t0, cut by degree.
    Taylor,
}

impl Method {
    /// `ham`, `hpm`, `adm` or `taylor`.
    pub fn name(self) -> &'static str {
        ["ham", "hpm", "adm", "taylor"][self as usize]
    }
}

/// One unknown with its equation and its part of the scheme L[u_m - χ_m u_(m-1)] = ħ H R_m.
#[derive(Clone, Debug)]
pub struct Equation {
    /// The name of the unknown.
    pub name: String,
    /// Where the name first stands.
    pub span: Span,
    /// N[u], the left side less the right.
    pub nonlinear: Term,
    /// The order of the unknown's highest derivative.
    pub order: Order,
    /// u_0.
    pub guess: Function,
    /// The convergence-control parameter.
    pub hbar: Scalar,
    pub(crate) operator: AuxiliaryOperator,
    pub(crate) auxiliary: WrittenFunction,
    /// N[φ] on the tape, whose coefficient of q^(m-1) is R_m.
    pub(crate) rewritten: Linear,
    /// H N[φ] - L[φ], in which the leading derivative usually cancels before any term is computed.
    pub(crate) remainder: Linear,
    /// H N[u_0].
    pub(crate) first_residual: Function,
}

/// Everything that the solver needs.
#[derive(Clone, Debug)]
pub struct Problem {
    /// What the model says.
    pub system: System,
    /// One for each unknown function, in the order written.
    pub equations: Vec<Equation>,
    /// The first value λ_0 of each unknown constant.
    pub constants: Vec<Scalar>,
    /// The series that make up each N.
    pub tape: Tape,
    /// The method.
    pub method: Method,
    /// Who is told how far long work has come.
    pub progress: Progress,
    /// What the terms of a Taylor series are written in.
    pub powers: Powers,
    /// The recurrence that takes the place of the deformation equations, for a Taylor series.
    pub(crate) taylor: Option<Arc<Scheme>>,
    /// Order 0 of each node of the tape, as an exact closed form.
    pub(crate) starts: Vec<Start<Function>>,
    /// The nonlinear conditions that the series is to meet.
    pub(crate) deformed: Vec<DeformedCondition>,
    /// What the guesses meet: the linear conditions, and a stand-in for each other one.
    guess_conditions: Vec<Condition>,
    integration: IntegrationConstants,
    /// Differences of free orders that are taken to be positive.
    positive_differences: BTreeSet<Scalar>,
    /// Those of the system, and then the problem's own.
    notes: Notes,
    /// Those of them that hold for one series, but not for stages.
    series_notes: Vec<Note>,
}

impl Problem {
    /// Sets up `model`, with the default for each choice that it leaves open, which `hints` shape.
    pub fn new(model: &Model, method: Method, limits: Limits, hints: &Hints) -> Result<Self> {
        let system = System::read(model, limits)?;
        scope::check(&system)?;
        solvability::check_count(&system)?;
        // A method that fixes hbar takes a value for it, even if each equation has its own.
        system.check_overrides(if method == Method::Ham { &[] } else { &["hbar"] })?;
        let mut first_error = None;
        for conditions in hints.conditions_for_guess(&system) {
            let posed = Self::pose(system.clone(), &conditions, method, DefaultOperator::Usual(&hints.decays));
            match posed.or_else(|error| Self::pose_in_polynomials(&system, &conditions, method).ok_or(error)) {
                Ok(problem) => return Ok(problem),
                Err(error) => first_error.get_or_insert(error),
            };
        }
        Err(first_error.unwrap_or_else(|| {
            let error = Diagnostic::model("too many conditions: others give every value that a nonlinear one holds");
            system
                .nonlinear_conditions()
                .iter()
                .rev()
                .take(1)
                .fold(error, |error, last| error.at(&last.span))
                .help("remove one")
        }))
    }

    /// The same problem with its negative and fractional powers of the variable expanded about a point of the domain,
    /// so that no integral needs a logarithm. `None` if it has no such power, or is singular in its domain.
    pub fn in_polynomials(&self) -> Option<Self> {
        let coefficients = self.equations.iter().flat_map(|equation| equation.rewritten.functions());
        let of_node = |entry: &'_ Entry| {
            if let Node::Linear(linear) = &entry.node { linear.functions().cloned().collect() } else { Vec::new() }
        };
        let inner: Vec<Function> = self.tape.entries.iter().flat_map(of_node).collect();
        let mut functions = coefficients.chain(&inner).chain(self.starts.iter().map(|start| &start.value));
        functions.find(|f| f.terms().iter().any(|(basis, _)| basis.power.as_natural().is_none()))?;
        Some(Self {
            progress: self.progress.clone(),
            ..Self::pose_in_polynomials(&self.system, &self.guess_conditions, self.method)?
        })
    }

    fn pose_in_polynomials(system: &System, conditions: &[Condition], method: Method) -> Option<Self> {
        choices::is_clear_of_zero(system.domain())
            .then(|| Self::pose(system.clone(), conditions, method, DefaultOperator::ForPolynomials).ok())?
    }

    fn pose(system: System, conditions: &[Condition], method: Method, default: DefaultOperator<'_>) -> Result<Self> {
        let (whole, system) = (system.clone(), if system.lags().is_empty() { system } else { system.in_first_step()? });
        let mut notes = system.notes().clone();
        let mut choices = Choices::new(&system, conditions, method, default, &mut notes)?;
        if let Some(constant) = system.unknowns().constants.first() {
            solvability::start_constant(constant, &system, &mut choices, &mut notes)?;
        }
        let mut problem = Self::assemble(system, choices, method, notes)?;
        let deferred: Vec<Note> = review::on_deferred_terms(&problem).collect();
        problem.series_notes.extend(deferred);
        if method == Method::Taylor {
            let guesses: Vec<_> = problem.equations.iter().map(|own| (&own.guess, own.order.ceiling)).collect();
            problem.taylor = Some(Arc::new(Scheme::new(&problem.system, &guesses)?));
            // Nothing that was said of L or of the guess holds for it.
            (problem.notes, problem.series_notes) = (whole.notes().clone(), Vec::new());
        }
        problem.series_notes.extend(review::on_delays(&whole));
        problem.system = whole;
        for remark in review::remarks(&problem) {
            problem.note(remark);
        }
        Ok(problem)
    }

    /// Rewrites each equation about the guesses.
    fn assemble(system: System, choices: Choices, method: Method, notes: Notes) -> Result<Self> {
        let Choices {
            conditions,
            orders,
            operators,
            guesses,
            auxiliaries,
            hbars,
            mut integration,
            waves,
            assumed_positive,
            series_notes,
        } = choices;
        let mut rewriter = Rewriter::new(Context {
            space: ClosedForms::new(system.variable(), waves, Precision::EXACT),
            anchors: system.domain().anchors(),
            guesses: Some(&guesses),
            limits: *system.limits(),
        });
        let mut equations = Vec::new();
        for (k, (nonlinear, operator)) in system.equations().iter().zip(&operators).enumerate() {
            let rewritten = rewriter.rewrite(nonlinear)?;
            let mut remainder = rewritten.scaled(&auxiliaries[k]);
            let first_residual = rewriter.start_of(&remainder);
            for (coefficient, operand) in &operator.terms {
                let id = rewriter.operand(operand, &nonlinear.span).map_err(|error| error.at(&nonlinear.span))?;
                remainder = remainder.plus(Linear::from(id).scaled(&coefficient.times(&WrittenFunction::integer(-1))));
            }
            let name = &system.unknowns().functions[k];
            equations.push(Equation {
                name: name.text.clone(),
                span: name.span.clone(),
                nonlinear: nonlinear.clone(),
                order: orders[k].clone(),
                guess: guesses.functions[k].clone(),
                hbar: hbars[k].clone(),
                auxiliary: auxiliaries[k].clone(),
                operator: operator.clone(),
                rewritten,
                remainder,
                first_residual,
            });
        }
        let imposed = if system.omits_integration_constants() { &[] } else { system.nonlinear_conditions() };
        let deformed: Vec<DeformedCondition> =
            imposed.iter().map(|condition| DeformedCondition::new(condition, &mut rewriter)).collect::<Result<_>>()?;
        if !deformed.is_empty() {
            let tangents = deformed.iter().map(|condition| &condition.tangent);
            let linearised: Vec<Condition> = system.conditions().iter().chain(tangents).cloned().collect();
            integration = IntegrationConstants::new(&system, &linearised, &operators, &orders)?;
        }
        Ok(Self {
            equations,
            deformed,
            guess_conditions: conditions,
            constants: guesses.constants.iter().filter_map(Function::as_constant).collect(),
            tape: rewriter.tape,
            starts: rewriter.starts,
            system,
            method,
            progress: Progress::default(),
            powers: Powers::default(),
            taylor: None,
            integration,
            positive_differences: assumed_positive,
            notes,
            series_notes,
        })
    }

    /// G = H N - L of each equation, and then B - l of each nonlinear condition. These are the rows of the scheme.
    pub(crate) fn remainders(&self) -> impl Iterator<Item = &Linear> {
        let of_equations = self.equations.iter().map(|equation| &equation.remainder);
        of_equations.chain(self.deformed.iter().map(|condition| &condition.remainder))
    }

    /// H N[u_0] or B[u_0] of each row.
    pub(crate) fn first_residuals(&self) -> Vec<Function> {
        let of_equations = self.equations.iter().map(|equation| &equation.first_residual);
        of_equations.chain(self.deformed.iter().map(|condition| &condition.first_residual)).cloned().collect()
    }

    /// The ħ of each row.
    pub(crate) fn hbars(&self) -> impl Iterator<Item = &Scalar> {
        let of_conditions = self.deformed.iter().map(|condition| &self.equations[condition.equation]);
        self.equations.iter().chain(of_conditions).map(|equation| &equation.hbar)
    }

    /// The u with L[u] = `forcing` that meets the homogeneous conditions, unless the model says `constants none`.
    pub(crate) fn invert<C: Coefficient>(
        &self,
        forcing: &[Function<C>],
        precision: Precision,
    ) -> Result<Vec<Function<C>>> {
        let mut solutions = self.particular_solutions(forcing)?;
        if self.meets_conditions() {
            self.integration.fit(&mut solutions, &self.right_sides(forcing), |_| true, precision)?;
        }
        if self.oscillates() {
            solutions = solutions.into_iter().map(oscillator::without_secular_terms).collect();
        }
        Ok(solutions)
    }

    /// The sums that must vanish for a solution of L[u] = `forcing` to meet the homogeneous conditions.
    pub(crate) fn defects<C: Coefficient>(&self, forcing: &[Function<C>], precision: Precision) -> Result<Vec<C>> {
        self.integration.surplus(&self.particular_solutions(forcing)?, &self.right_sides(forcing), precision)
    }

    fn right_sides<'a, C>(&self, forcing: &'a [Function<C>]) -> RightSides<'a, C> {
        RightSides::Forced(&forcing[self.equations.len()..])
    }

    /// L⁻¹ of one function for each equation, without the constants of integration.
    fn particular_solutions<C: Coefficient>(&self, forcing: &[Function<C>]) -> Result<Vec<Function<C>>> {
        let invert = |(e, f): (&Equation, _)| {
            e.operator.invert(f).map_err(|error| explain(&error, self.variable()).at(&e.nonlinear.span))
        };
        self.equations.par_iter().zip(forcing).map(invert).collect::<Vec<_>>().into_iter().collect()
    }

    /// The linear conditions, which every partial sum meets.
    pub fn conditions(&self) -> &[Condition] {
        self.system.conditions()
    }

    /// The nonlinear conditions that the series is to meet, and that take the ħ of `equation`.
    pub fn nonlinear_conditions_of(&self, equation: usize) -> impl Iterator<Item = &Term> {
        self.deformed.iter().filter(move |own| own.equation == equation).map(|own| &own.nonlinear)
    }

    /// Where the conditions lie.
    pub fn domain(&self) -> &Domain {
        self.system.domain()
    }

    /// The name of the variable.
    pub fn variable(&self) -> &str {
        self.system.variable()
    }

    /// The unknown functions and constants.
    pub fn unknowns(&self) -> &Unknowns {
        self.system.unknowns()
    }

    /// An unknown as a formula: a function of the variable, or a constant.
    pub fn member(&self, unknown: Unknown) -> Formula {
        self.system.member(unknown)
    }

    /// The names of the unknown functions, and then those of the unknown constants.
    pub fn names(&self) -> Vec<&str> {
        self.unknowns().names()
    }

    /// Whether an unknown constant is a frequency ω, so that each series is a function of the phase ωt.
    pub fn oscillates(&self) -> bool {
        self.unknowns().frequency().is_some()
    }

    /// The unknown functions on a half-line whose L is left to a [`Decay`].
    pub fn decaying(&self) -> Vec<usize> {
        let is_open = |&k: &usize| {
            self.system.settings()[k].operator.is_none()
                && Decay::default().polynomial(k, &self.equations[k].order, &self.guess_conditions).is_some()
        };
        (0..self.equations.len()).filter(is_open).collect()
    }

    /// `L[u] = ...` and `guess[u] = ...`, as a model would give them, for all that [`Hints`] have shaped.
    pub fn hinted_statements(&self) -> Vec<String> {
        let (variable, decaying, mut statements) = (self.variable(), self.decaying(), Vec::new());
        let in_conditions: Vec<_> = self.system.nonlinear_conditions().iter().flat_map(Term::point_values).collect();
        for (k, Equation { name, operator, guess, .. }) in self.equations.iter().enumerate() {
            if decaying.contains(&k) {
                statements.push(format!("L[{name}] = {}", operator.formula(name, variable)));
            }
            let is_open = self.system.settings()[k].guess.is_none();
            if decaying.contains(&k) || is_open && in_conditions.iter().any(|(operand, _)| operand.is_of(k)) {
                statements.push(format!("guess[{name}] = {}", guess.formula(variable)));
            }
        }
        statements
    }

    /// A term of this problem as a formula.
    pub fn formula(&self, term: &Term) -> Formula {
        self.system.formula(term)
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        self.system.limits()
    }

    /// What the user should know.
    pub fn notes(&self) -> &[Note] {
        self.notes.as_slice()
    }

    /// Drops what holds only for one series: some remarks, and the history in place of a delay.
    pub fn suit_to_stages(&mut self) {
        self.equations.iter_mut().zip(self.system.equations()).for_each(|(own, whole)| own.nonlinear = whole.clone());
        for note in std::mem::take(&mut self.notes).as_slice() {
            if !self.series_notes.contains(note) {
                self.notes.add(note.clone());
            }
        }
    }

    /// Adds a remark, once.
    pub fn note(&mut self, note: Note) {
        self.notes.add(note);
    }

    /// Whether each u_m is made to meet the homogeneous conditions, as it is without `constants none`.
    pub fn meets_conditions(&self) -> bool {
        !self.system.omits_integration_constants()
    }
}
