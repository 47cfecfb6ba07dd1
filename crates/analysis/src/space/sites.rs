//! The series of a PDE at some places, as a list of series in time.
//!
//! A site is one derivative in space at one place. With n unknowns, unknown k at site s is function s n + k.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::{Mutex, PoisonError};

use homotopia_algebra::{Atom, Ball, Coefficient, Function, Outside, Place, Precision, Profile, Scalar};
use homotopia_method::{Expansion, Operand, Problem, Spatial, Term, TermKind, Unknown, explain};
use homotopia_syntax::Result;

use super::Places;

/// The last series in balls, which mostly serves the next question too.
struct Kept {
    hbars: Vec<Scalar>,
    precision: Precision,
    series: Expansion<Ball>,
}

pub(crate) struct Sites {
    pub grid: Places,
    pub places: Vec<Place>,
    list: Vec<Spatial>,
    numbers: BTreeMap<Spatial, usize>,
    unknowns: usize,
    kept: Mutex<Option<Kept>>,
}

/// `term` with `change` of each operand.
fn with_operands(term: &Term, change: impl Fn(&Operand) -> Operand) -> Term {
    let Ok(changed) = term.try_map_leaves(&|leaf| {
        Ok::<_, Infallible>(match leaf.kind() {
            TermKind::Operand(u) => Term::new(TermKind::Operand(change(u)), &leaf.span),
            TermKind::Value(u, point) => Term::new(TermKind::Value(change(u), point.clone()), &leaf.span),
            _ => leaf.clone(),
        })
    });
    changed
}

impl Sites {
    /// Those that the unknowns, the equations and `terms` need on `grid`.
    pub fn new(problem: &Problem, grid: Places, terms: &[&Term]) -> Self {
        let (places, identity) = (grid.all(), Spatial::default());
        let all = problem.system.equations().iter().chain(terms.iter().copied());
        let operands =
            all.flat_map(|term| term.operands().into_iter().chain(term.point_values().into_iter().map(|(u, _)| u)));
        let wanted: Vec<&Spatial> = [&identity].into_iter().chain(operands.map(|u| &u.space)).collect();
        let (mut list, mut numbers) = (Vec::new(), BTreeMap::new());
        for site in places.iter().flat_map(|place| wanted.iter().filter_map(|spatial| spatial.at(place))) {
            numbers.entry(site).or_insert_with_key(|site| {
                list.push(site.clone());
                list.len() - 1
            });
        }
        Self { grid, places, list, numbers, unknowns: problem.equations.len(), kept: Mutex::default() }
    }

    /// One of the terms that the sites were made for, at `place` and in the functions of the list.
    pub fn localized(&self, term: &Term, place: &Place) -> Result<Term> {
        Ok(with_operands(&term.at_place(place)?, |u| {
            let function = u.unknown.as_function().map_or(0, |k| self.numbers[&u.space] * self.unknowns + k);
            Operand { unknown: Unknown::Function(function), space: Spatial::default(), ..u.clone() }
        }))
    }

    /// A localized term in the unknowns again.
    pub fn in_unknowns(&self, term: &Term) -> Term {
        with_operands(term, |u| {
            let function = u.unknown.as_function().unwrap_or(0);
            let space = self.list[function / self.unknowns].clone();
            Operand { unknown: Unknown::Function(function % self.unknowns), space, ..u.clone() }
        })
    }

    /// `u` at every site. Each derivative is formed once.
    fn each<C: Coefficient, D: Coefficient>(
        &self,
        u: &Function<C>,
        placed: impl Fn(&Function<C>, &Place) -> std::result::Result<Function<D>, Outside>,
    ) -> std::result::Result<Vec<Function<D>>, Outside> {
        let mut derivatives: BTreeMap<&BTreeMap<Atom, u32>, Function<C>> = BTreeMap::new();
        let mut functions = Vec::new();
        for site in &self.list {
            if !derivatives.contains_key(&site.orders) {
                derivatives.insert(&site.orders, site.derivative_of(u)?);
            }
            functions.push(placed(&derivatives[&site.orders], &site.place)?);
        }
        Ok(functions)
    }

    /// The list of series, exactly.
    pub fn exact(&self, problem: &Problem, series: &Expansion) -> Result<Expansion> {
        let placed = |u: &Function, place: &Place| u.placed(place, |c| c.at(place));
        series.derived(Precision::EXACT, |u| self.each(u, placed).map_err(|e| explain(&e, problem.variable())))
    }

    /// The list of series in balls, from the profiles that `solve` gives. A value that does not exist is indeterminate.
    pub fn enclosed(
        &self,
        problem: &Problem,
        order: usize,
        precision: Precision,
        solve: impl FnOnce() -> Result<Expansion<Profile>>,
    ) -> Result<Expansion<Ball>> {
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let hbars: Vec<Scalar> = problem.equations.iter().map(|equation| equation.hbar.clone()).collect();
        let serves = |own: &&Kept| own.hbars == hbars && own.precision >= precision && own.series.order() >= order;
        if let Some(own) = kept().as_ref().filter(serves) {
            return Ok(own.series.clone());
        }
        let placed = |u: &Function<Profile>, place: &Place| {
            let undefined = |_| Function::constant(Ball::indeterminate(precision.0));
            Ok(u.placed(place, |c| Some(c.value(place, precision))).unwrap_or_else(undefined))
        };
        let series = solve()?.derived(precision, |u| {
            problem.progress.check()?;
            self.each(u, placed).map_err(|e| explain(&e, problem.variable()))
        })?;
        *kept() = Some(Kept { hbars, precision, series: series.clone() });
        Ok(series)
    }
}
