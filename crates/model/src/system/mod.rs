//! A system: what a model says, with each equation matched to its unknown function.

mod condition;
mod constraints;
mod domain;
mod first_kind;
mod free_orders;
mod history;
mod matching;
mod nonsingular;
mod oscillator;
mod reading;
mod review;
mod settings;
mod space;
mod start;

use std::collections::BTreeMap;

use homotopia_algebra::{Atom, Scalar};
use homotopia_notation::Formula;
use homotopia_syntax::{Fractional, Note, Result, Setting, Spellings};
use rug::Rational;

use crate::lower::{Abbreviations, FreeOrders, Lowering, Scope};
use crate::outline::{Declarations, Outline};
use crate::{Limits, Model, Notes, Operand, Point, Term, Unknown, Unknowns};
pub use condition::Condition;
pub use domain::Domain;
pub use oscillator::period;
use reading::{Reading, Relations};
pub use settings::Settings;
use settings::SettingsReader;
pub use space::Space;

/// The equations and conditions of a model, with the choices that it makes. It never changes once it is read.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) scope: Scope,
    pub(crate) abbreviations: Abbreviations,
    equations: Vec<Term>,
    conditions: Vec<Condition>,
    nonlinear_conditions: Vec<Term>,
    domain: Domain,
    space: Space,
    settings: Vec<Settings>,
    constant_guesses: Vec<Option<Scalar>>,
    /// Whether some function has no `hbar[u]` of its own.
    uses_shared_hbar: bool,
    constants_none: bool,
    notes: Notes,
}

/// The scope in which each free order has the range that the conditions allow.
fn with_bounded_orders(scope: Scope, relations: &Relations, outline: &Outline, notes: &mut Notes) -> Result<Scope> {
    let reading = relations.read(&scope, notes)?;
    Ok(Scope { free_orders: free_orders::bound(&reading, &outline.order_ranges, notes)?, ..scope })
}

/// The scope in which function k is the unknown of equation k.
fn with_matched_unknowns(scope: Scope, relations: &Relations, notes: &mut Notes) -> Result<Scope> {
    let reading = relations.read(&scope, notes)?;
    let matched = matching::unknown_of_each(&reading.equations, &scope.unknowns.functions)?;
    let functions = matched.iter().map(|&k| scope.unknowns.functions[k].clone()).collect();
    let counts = reading.condition_counts();
    let condition_counts = Some(matched.iter().map(|&k| counts[k]).collect());
    Ok(Scope {
        unknowns: Unknowns { functions, ..scope.unknowns },
        free_orders: FreeOrders { condition_counts, ..scope.free_orders },
        ..scope
    })
}

impl System {
    /// Reads `model`. Its relations are read several times, since each reading settles something that their meaning
    /// depends on: which are conditions, then the ranges of free orders, then the numbering of the unknowns.
    pub fn read(model: &Model, limits: Limits) -> Result<Self> {
        let outline = Outline::new(model)?;
        let mut notes = outline.notes.clone();
        let scope = Scope::new(&outline, limits);
        let relations = Relations::sort(&outline.relations, &scope, &mut notes)?;
        let scope = with_bounded_orders(scope, &relations, &outline, &mut notes)?;
        let scope = with_matched_unknowns(scope, &relations, &mut notes)?;
        let reading = relations.read(&scope, &mut notes)?;
        let mut system = Self::with_settings(reading, &relations, &outline.declarations, notes)?;
        system.complete_histories()?;
        system.take_second_kind()?;
        system.prepare_constraints()?;
        system.take_chosen_derivative()?;
        if system.is_partial() {
            system.check_is_evolution()?;
        }
        Ok(system)
    }

    /// Brings the equations into the form that their kind of derivative needs.
    fn take_chosen_derivative(&mut self) -> Result<()> {
        let (kind, span) = (self.scope.vocabulary.derivative, self.equations[0].span.clone());
        if kind == Fractional::Conformable {
            self.notes
                .add(Note::info("`D^` is the conformable derivative: a power of the variable times an ordinary one"));
        }
        if !kind.is_nonsingular() {
            return Ok(());
        }
        let normalization =
            Lowering::new(&self.scope, &mut self.abbreviations, &mut self.notes).normalization(&span)?;
        self.review_normalization();
        self.take_integral_forms(&normalization)
    }

    fn with_settings(
        reading: Reading,
        relations: &Relations,
        declarations: &Declarations,
        mut notes: Notes,
    ) -> Result<Self> {
        let Reading { scope, mut abbreviations, mut equations, mut conditions, mut nonlinear_conditions } = reading;
        let domain = Domain::of(&conditions, &nonlinear_conditions, &equations);
        if let Some(frequency) = scope.unknowns.frequency() {
            equations = oscillator::equations_in_phase(&equations, &domain, frequency)?;
            nonlinear_conditions = oscillator::conditions_in_phase(&mut conditions, nonlinear_conditions, frequency);
        }
        let Unknowns { functions, constants } = &scope.unknowns;
        let mut lowering = Lowering::new(&scope, &mut abbreviations, &mut notes);
        let space = Space::read(&scope, &relations.in_space, &mut lowering)?;
        let mut reader = SettingsReader { declarations, scope: &scope, lowering };
        let settings = functions.iter().map(|function| reader.of_function(function)).collect::<Result<_>>()?;
        let constant_guesses =
            constants.iter().map(|constant| reader.guess_of_constant(&constant.name)).collect::<Result<_>>()?;
        Ok(Self {
            uses_shared_hbar: functions.iter().any(|function| declarations.setting(Setting::Hbar, function).is_none()),
            constants_none: declarations.constants_none,
            domain,
            space,
            nonlinear_conditions,
            scope,
            abbreviations,
            equations,
            conditions,
            settings,
            constant_guesses,
            notes,
        })
    }

    /// The system in the time since `start`, where each function and its derivatives have the values in `state`.
    /// Of the settings only hbar is kept, since the others were chosen for the first start.
    pub fn restarted(&self, start: &Scalar, state: &[Vec<Scalar>]) -> Self {
        let mut conditions = Vec::new();
        for (function, values) in state.iter().enumerate() {
            conditions.extend(values.iter().zip(0..).map(|(value, order)| Condition {
                terms: vec![(Scalar::one(), Operand::derivative(function, order), Point::Finite(Scalar::default()))],
                value: value.clone(),
                span: self.unknowns().functions[function].span.clone(),
            }));
        }
        let only_hbar = |settings: &Settings| Settings { hbar: settings.hbar.clone(), ..Settings::default() };
        Self {
            equations: self.equations.iter().map(|equation| equation.shifted(start)).collect(),
            domain: Domain::of(&conditions, &[], &[]),
            nonlinear_conditions: Vec::new(),
            conditions,
            settings: self.settings.iter().map(only_hbar).collect(),
            constants_none: false,
            ..self.clone()
        }
    }

    /// The name of the variable.
    pub fn variable(&self) -> &str {
        self.scope.variable()
    }

    /// The coordinates of a PDE, with its conditions in space.
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// Whether it is a PDE.
    pub fn is_partial(&self) -> bool {
        !self.space.coordinates.is_empty()
    }

    /// What an unknown function is a function of, as the argument of a [`Formula::Member`].
    pub fn argument(&self) -> Formula {
        Formula::arguments(self.space.coordinates.iter().map(Atom::formula), self.variable())
    }

    /// What it is solved for.
    pub fn unknowns(&self) -> &Unknowns {
        &self.scope.unknowns
    }

    /// An unknown as a formula: a function of the variable, or a constant.
    pub fn member(&self, unknown: Unknown) -> Formula {
        let arguments = match unknown {
            Unknown::Function(_) => vec![self.argument()],
            Unknown::Constant(_) => Vec::new(),
        };
        Formula::Member { name: self.unknowns().name(unknown).text.clone(), index: None, arguments, implicit: true }
    }

    /// A term of this system as a formula.
    pub fn formula(&self, term: &Term) -> Formula {
        term.formula(self.variable(), &|unknown| self.member(unknown))
    }

    /// For each unknown function, the left side of its equation less the right. An oscillator's is in the phase.
    pub fn equations(&self) -> &[Term] {
        &self.equations
    }

    /// The linear conditions, in the order written.
    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    /// The conditions that are not linear or that hold an unknown constant, each as its left side less its right.
    pub fn nonlinear_conditions(&self) -> &[Term] {
        &self.nonlinear_conditions
    }

    /// Where the conditions lie.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// For each unknown function, what the model chooses for it.
    pub fn settings(&self) -> &[Settings] {
        &self.settings
    }

    /// For each unknown constant, its guess if the model has one.
    pub fn constant_guesses(&self) -> &[Option<Scalar>] {
        &self.constant_guesses
    }

    /// Whether the model says `constants none`, so that no constants of integration are to be added.
    pub fn omits_integration_constants(&self) -> bool {
        self.constants_none
    }

    /// The names with constant values that the equations, conditions and settings use.
    pub fn values(&self) -> Vec<(String, Scalar)> {
        self.abbreviations.values()
    }

    /// Every name that has a value or is an abbreviation, used or not.
    pub fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.scope.vocabulary.definitions.keys().map(String::as_str)
    }

    /// The range (low, high] of the symbol of each free order.
    pub fn order_ranges(&self) -> &BTreeMap<String, (Rational, Rational)> {
        &self.scope.free_orders.ranges
    }

    /// The spellings of the model's names, with which a later text is parsed.
    pub fn spellings(&self) -> &Spellings {
        &self.scope.vocabulary.spellings
    }

    /// The limits that it was read with.
    pub fn limits(&self) -> &Limits {
        &self.scope.limits
    }

    /// How the text was read, where it could have been meant otherwise.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }
}
