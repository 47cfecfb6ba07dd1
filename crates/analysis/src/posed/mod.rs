//! A posed problem, which is solved once however much is asked of it.

mod placed;
mod recipe;
mod survey;
mod yardstick;

use std::sync::{Arc, OnceLock};

use homotopia_algebra::{Atom, Precision, Scalar};
use homotopia_method::{Equation, Expansion, Method, Point, Powers, Problem, Recurrence};
use homotopia_notation::Formula;
use homotopia_question::{Quantity, Reference};
use homotopia_solution::Goal;
use homotopia_syntax::{Choice, Diagnostic, Note, Result, message};

use crate::Estimate;
use crate::expansions::Expansions;
use crate::numeric::Numeric;
use crate::space::{ExactSolution, Sites};
pub use recipe::Recipe;
use yardstick::Yardstick;

/// What has been computed for a problem, whatever its ħ.
#[derive(Default)]
struct Solutions {
    expansions: Expansions,
    yardstick: Yardstick,
    exact: OnceLock<std::result::Result<ExactSolution, Option<Note>>>,
}

/// A problem with its expansions and its numerical solution.
///
/// Each is computed when it is first needed, and kept. An expansion goes on from the order that it has reached.
/// Clones share them, and so do the problems that differ from this one only in ħ.
#[derive(Clone)]
pub struct Posed {
    recipe: Recipe,
    /// The order that the default L on a half-line is chosen for.
    planned_order: usize,
    problem: Arc<Problem>,
    solutions: Arc<Solutions>,
    /// Where a PDE is evaluated.
    sites: Option<Arc<Sites>>,
    /// Whether its series meets the conditions in space.
    boundary_notes: Vec<Note>,
}

impl std::fmt::Debug for Posed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.problem.fmt(f)
    }
}

impl Posed {
    /// Poses the problem of `recipe`, without a look at the conditions in space.
    pub(crate) fn unreviewed(recipe: &Recipe, planned_order: usize) -> Result<Self> {
        let (problem, solutions) = (Arc::new(recipe.problem(planned_order)?), Arc::default());
        Ok(Self { recipe: recipe.clone(), planned_order, problem, solutions, sites: None, boundary_notes: Vec::new() })
    }

    /// The same, with what a look at the conditions in space has found.
    pub(crate) fn with_boundary_notes(mut self, notes: Vec<Note>) -> Self {
        let problem = Arc::make_mut(&mut self.problem);
        notes.iter().for_each(|note| problem.note(note.clone()));
        Self { boundary_notes: notes, ..self }
    }

    /// Whether its series misses a condition in space, or could not be checked against one.
    pub(crate) fn may_miss_a_condition(&self) -> bool {
        self.boundary_notes.iter().any(Note::is_warning)
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What it was posed from.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// N[u] for each equation.
    pub fn residuals(&self) -> Vec<Quantity> {
        let residual = |equation: &Equation| Quantity {
            label: Formula::Name(format!("N_{}", equation.name)),
            term: equation.nonlinear.clone(),
        };
        self.problem.equations.iter().map(residual).collect()
    }

    /// Refuses a problem in which anything but ħ is free.
    pub fn require_numbers(&self) -> Result<()> {
        let mut parameters = self.problem.parameters();
        if let Some(name) = parameters.iter().find_map(Atom::function_name) {
            return Err(Diagnostic::request(format!("numbers are needed, but the function {name} is arbitrary"))
                .help(format!("define it in the model, as in `{name}(x) = sin(x)`")));
        }
        parameters.retain(|symbol| !(symbol.is_coordinate() && self.is_placed()));
        let names: Vec<&str> = parameters.iter().filter_map(Atom::name).collect();
        let Some(first) = names.first() else { return Ok(()) };
        Err(Diagnostic::request(format!("numbers are needed, but there is no value for {}", names.join(", ")))
            .help(message!["give each a value in the model, or with ", Choice::Set.with(format!("{first}=VALUE"))]))
    }

    /// Refuses a problem in which no ħ is free.
    pub fn require_free_hbar(&self) -> Result<()> {
        if self.free_hbars().is_empty() {
            let help = message![
                "take its value away with ",
                Choice::Free.with("hbar"),
                ", and use ",
                Choice::Method.with("ham")
            ];
            return Err(Diagnostic::request("no hbar is free, so there is nothing to vary").help(help));
        }
        Ok(())
    }

    /// The names of the free ħ.
    pub fn free_hbars(&self) -> Vec<String> {
        self.problem.controls().iter().filter_map(Atom::name).map(str::to_owned).collect()
    }

    /// The same problem with other ħ, which `change` gives to its equations.
    pub(crate) fn with_hbars(&self, change: impl FnOnce(&mut Problem) -> Result<()>) -> Result<Self> {
        let mut problem = Problem::clone(&self.problem);
        change(&mut problem)?;
        Ok(Self { problem: Arc::new(problem), ..self.clone() })
    }

    /// The problem of `recipe`, which differs from ours in the values of ħ, with `note` added.
    fn posed_again(&self, recipe: Recipe, note: Option<Note>) -> Result<Self> {
        let mut problem = recipe.problem(self.planned_order)?;
        self.boundary_notes.iter().cloned().chain(note).for_each(|note| problem.note(note));
        // A name with a value can be part of a product, so setting one may change more than ħ.
        let only_hbar_differs = problem.parameters() == self.problem.parameters();
        let solutions = if only_hbar_differs { Arc::clone(&self.solutions) } else { Arc::default() };
        Ok(Self { recipe, problem: Arc::new(problem), solutions, ..self.clone() })
    }

    fn with_values(&self, values: &[(String, String)], note: Option<Note>) -> Result<Self> {
        let mut recipe = self.recipe.clone();
        for (name, value) in values {
            recipe.set_hbar(name, value)?;
        }
        self.posed_again(recipe, note)
    }

    /// The problem in which each named free ħ has its value. Other names are passed over.
    pub fn with_hbar_values(&self, values: impl IntoIterator<Item = (String, String)>) -> Result<Self> {
        let free = self.free_hbars();
        self.with_values(&values.into_iter().filter(|(name, _)| free.contains(name)).collect::<Vec<_>>(), None)
    }

    /// The problem with -1 for each free ħ whose name passes `test`.
    pub fn with_default_hbar(&self, test: impl Fn(&str) -> bool) -> Result<Self> {
        let mut names = self.free_hbars();
        names.retain(|name| test(name));
        let Some(first) = names.first() else { return Ok(self.clone()) };
        let taken = format!("taking {} = -1; choose another value with ", names.join(" = "));
        let note = Note::info(message![taken, Choice::Set.with(format!("{first}=VALUE"))]);
        let values: Vec<_> = names.into_iter().map(|name| (name, "-1".to_owned())).collect();
        self.with_values(&values, Some(note))
    }

    /// The problem with every value known. A free ħ is taken as -1.
    pub fn numeric(&self) -> Result<Self> {
        self.require_numbers()?;
        self.with_default_hbar(|_| true)
    }

    /// The problem without the remarks that hold only for one series.
    pub fn for_stages(&self) -> Self {
        let mut problem = Problem::clone(&self.problem);
        problem.suit_to_stages();
        Self { problem: Arc::new(problem), ..self.clone() }
    }

    /// The t0 of a Taylor series in t - t0, and else 0. With it comes the problem whose terms are in that difference.
    pub(crate) fn centred(&self) -> (Scalar, Self) {
        let start = self.problem.domain().start();
        if self.problem.method != Method::Taylor || start.is_zero() {
            return (Scalar::default(), self.clone());
        }
        let mut problem = Problem::clone(&self.problem);
        problem.powers = Powers::SinceStart;
        (start.clone(), Self { problem: Arc::new(problem), ..self.clone() })
    }

    /// The problem with nothing free but ħ. If no ħ is free, a value that the model gives `hbar` is set aside.
    pub fn with_free_hbar(&self) -> Result<Self> {
        self.require_numbers()?;
        if !self.free_hbars().is_empty() {
            return Ok(self.clone());
        }
        let note = Note::info("the value of hbar is set aside, since hbar is what varies");
        let mut recipe = self.recipe.clone();
        let freed = recipe.free("hbar").and_then(|()| self.posed_again(recipe, Some(note))).ok();
        let can_vary = |freed: &Self| freed.require_numbers().is_ok() && !freed.free_hbars().is_empty();
        Ok(freed.filter(can_vary).unwrap_or_else(|| self.clone()))
    }

    /// Has the series solved with at least `precision`, so that later requests up to that need no second solve.
    pub fn reserve(&self, precision: Precision) {
        self.solutions.expansions.reserve(precision);
    }

    /// The precision up to which no further solve is needed.
    pub(crate) fn kept_precision(&self) -> Precision {
        self.solutions.expansions.precision()
    }

    /// The exact series up to `order`, in the form that is fastest to write out.
    pub(crate) fn exact(&self, order: usize) -> Result<Expansion<Scalar>> {
        self.solutions.expansions.of(&self.problem, Recurrence::exact(&self.problem), order, Precision::EXACT)
    }

    /// The series up to `order`, in the arithmetic of `N`.
    pub(crate) fn expansion<N: Numeric>(&self, order: usize, precision: Precision) -> Result<Expansion<N>> {
        match &self.sites {
            Some(sites) => self.at_sites(sites, order, precision),
            None => self.solutions.expansions.numeric(&self.problem, order, precision),
        }
    }

    /// What [`Self::numerical`] gives.
    pub fn reference(&self) -> Reference {
        if self.problem.system.is_partial() { Reference::Exact } else { Reference::Numerical }
    }

    /// For each of `points`, the solution's value of each of `quantities`. It is solved again only if it must go further.
    pub fn numerical(&self, quantities: &[Quantity], points: &[Point], goal: Goal) -> Result<Vec<Vec<Estimate>>> {
        match self.reference() {
            Reference::Exact => self.exact_values(quantities, points),
            Reference::Numerical => self.solutions.yardstick.values(&self.problem, quantities, points, goal),
        }
    }
}
