//! A posed PDE at some places.

use std::sync::Arc;

use homotopia_algebra::{Coefficient, Precision, Profile, Scalar};
use homotopia_method::{Expansion, Point, Recurrence, Term, explain};
use homotopia_question::Quantity;
use homotopia_syntax::{Diagnostic, Note, Result};
use rayon::prelude::*;

use super::{Estimate, Posed};
use crate::numeric::Numeric;
use crate::space::{ExactSolution, Places, Sites};

impl Posed {
    /// The problem at the places of `grid`, where `terms` can be asked for beside the unknowns and the residuals.
    pub fn at_places(&self, grid: Places, terms: &[&Term]) -> Self {
        Self { sites: Some(Arc::new(Sites::new(&self.problem, grid, terms))), ..self.clone() }
    }

    /// Whether it has been given its places.
    pub fn is_placed(&self) -> bool {
        self.sites.is_some()
    }

    /// The places. An ODE has one, with no coordinate.
    pub fn grid(&self) -> Places {
        self.sites.as_ref().map(|sites| sites.grid.clone()).unwrap_or_default()
    }

    pub(crate) fn place_count(&self) -> usize {
        self.sites.as_ref().map_or(1, |sites| sites.places.len())
    }

    /// `x = 0.5` for the k-th place, if there are several.
    pub(crate) fn place_in_words(&self, k: usize) -> Option<String> {
        let sites = self.sites.as_ref().filter(|sites| sites.places.len() > 1)?;
        Some(homotopia_method::describe(&sites.places[k]))
    }

    /// All of `quantities` at the first place, then at the second, and so on.
    pub fn at_each_place(&self, quantities: &[Quantity]) -> Result<Vec<Quantity>> {
        let Some(sites) = &self.sites else { return Ok(quantities.to_vec()) };
        let pairs = sites.places.iter().flat_map(|place| quantities.iter().map(move |quantity| (place, quantity)));
        let at = |(place, Quantity { label, term }): (_, &Quantity)| {
            // Where a coefficient is singular the quantity has no value, which leaves a gap in a figure.
            let zero = Term::number(0, &term.span);
            let undefined = Term::new(homotopia_method::TermKind::Power(zero, Scalar::from(-1).into()), &term.span);
            match sites.localized(term, place) {
                Err(error) if sites.places.len() == 1 => Err(error),
                localized => Ok(Quantity { label: label.clone(), term: localized.unwrap_or(undefined) }),
            }
        };
        pairs.map(at).collect()
    }

    /// `quantity` at the place in the middle of the list.
    pub fn at_middle_place(&self, quantity: Quantity) -> Result<Quantity> {
        let Some(sites) = &self.sites else { return Ok(quantity) };
        let place = &sites.places[sites.places.len() / 2];
        let label = self.problem.formula(&quantity.term.at_place(place)?);
        Ok(Quantity { label, term: sites.localized(&quantity.term, place)? })
    }

    /// `term` at each place.
    pub(crate) fn localized(&self, term: &Term) -> Result<Vec<Term>> {
        match &self.sites {
            Some(sites) => sites.places.iter().map(|place| sites.localized(term, place)).collect(),
            None => Ok(vec![term.clone()]),
        }
    }

    /// A term at a place, in the unknowns of the model again.
    pub(crate) fn in_unknowns(&self, term: &Term) -> Term {
        self.sites.as_ref().map_or_else(|| term.clone(), |sites| sites.in_unknowns(term))
    }

    /// The series in profiles, which hold any symbol that is free.
    pub(crate) fn profiles(&self, order: usize, precision: Precision) -> Result<Expansion<Profile>> {
        self.solutions.expansions.profiles(&self.problem, order, precision)
    }

    /// `series` with the values that the model gives its coordinates.
    pub(crate) fn at_given_place<C: Coefficient>(
        &self,
        series: Expansion<C>,
        precision: Precision,
    ) -> Result<Expansion<C>> {
        let place = &self.problem.system.space().place;
        if place.is_empty() {
            return Ok(series);
        }
        let placed = series.derived(precision, |u| u.placed(place, |c| c.at(place)).map(|own| vec![own]));
        placed.map_err(|outside| explain(&outside, self.problem.variable()))
    }

    /// The series at each of the `sites`, in the arithmetic of `N`.
    pub(super) fn at_sites<N: Numeric>(
        &self,
        sites: &Sites,
        order: usize,
        precision: Precision,
    ) -> Result<Expansion<N>> {
        let (problem, recurrence) = (&*self.problem, Recurrence::of(&self.problem));
        let has_plain_terms = recurrence == Recurrence::WithoutHbar || problem.controls().is_empty();
        if has_plain_terms && N::of_ball(Coefficient::zero()).is_some() {
            let balls = sites.enclosed(problem, order, precision, || self.profiles(order, precision))?;
            return Ok(balls.map(precision, |c| N::of_ball(c.clone()).expect("N has balls")));
        }
        let exact = self.solutions.expansions.of::<Scalar>(problem, recurrence, order, Precision::EXACT)?;
        Ok(sites.exact(problem, &exact)?.map(precision, |c| N::lift(c, precision)))
    }

    /// The exact solution of a PDE, or the remark on why the one that the model gives is not used.
    pub(crate) fn exact_solution(&self) -> Option<std::result::Result<&ExactSolution, &Option<Note>>> {
        let places = &self.sites.as_ref()?.places;
        Some(self.solutions.exact.get_or_init(|| ExactSolution::verified(&self.problem.system, places)).as_ref())
    }

    /// For each of `points`, the exact solution's value of each of `quantities`.
    pub(super) fn exact_values(&self, quantities: &[Quantity], points: &[Point]) -> Result<Vec<Vec<Estimate>>> {
        let solution = match self.exact_solution() {
            Some(Ok(solution)) => solution,
            Some(Err(Some(remark))) => {
                return Err(
                    Diagnostic::model(remark.message()).help("correct it, or take the values at which it holds")
                );
            }
            _ => {
                let cause = "a partial differential equation can be compared only with an exact solution";
                let name = &self.problem.equations[0].name;
                return Err(
                    Diagnostic::unsupported(cause).help(format!("give one in the model, as `exact[{name}] = ...`"))
                );
            }
        };
        let column = |quantity: &Quantity| solution.values(&self.in_unknowns(&quantity.term), points);
        let columns: Vec<Vec<Estimate>> = quantities.par_iter().map(column).collect();
        Ok((0..points.len()).map(|k| columns.iter().map(|column| column[k]).collect()).collect())
    }
}
