//! The plain sum u_0 + ... + u_M, and a watch on whether its terms still shrink.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use homotopia_algebra::{Coefficient, Function, Precision};
use homotopia_method::{Expansion, Note, Operand, Part, Point, TermKind};
use homotopia_question::point_as_given;
use homotopia_syntax::{Choice, Message, Result, message};
use rayon::prelude::*;
use rug::Float;

use super::grid::Grid;
use crate::Posed;
use crate::approximant::{Approximant, Sample, undefined};
use crate::certify::Computation;
use crate::numeric::{Numeric, size};

pub(super) struct Sum<'a> {
    grid: Grid<'a>,
    order: usize,
    /// The points at which the terms grow, found on the first run.
    growing: OnceLock<Vec<Point>>,
}

impl<'a> Sum<'a> {
    pub fn new(grid: Grid<'a>, order: usize) -> Self {
        Self { grid, order, growing: OnceLock::new() }
    }

    /// The points where the last two terms of an operand exceed two terms a quarter of the series earlier.
    fn growing_points<N: Numeric>(&self, expansion: &Expansion<N>, precision: Precision) -> Result<Vec<Point>> {
        let Grid { posed, quantities, points } = self.grid;
        let problem = posed.problem();
        let (m, earlier) = (self.order, self.order.saturating_sub((self.order / 4).max(2)));
        let orders = match m {
            0 | 1 => return Ok(Vec::new()),
            2 | 3 => [m, m, m - 1, 1],
            _ => [m, m - 1, earlier, earlier - 1],
        };
        let functions: Vec<Vec<Function<N>>> = orders.iter().map(|&m| expansion.functions(Part::Term(m))).collect();
        let of = |u: &Vec<Function<N>>| Approximant::new(problem, u, quantities.iter().map(|q| &q.term), precision);
        let mut terms = functions.iter().map(of).collect::<Result<Vec<_>>>()?;
        if problem.oscillates() {
            let frequency = of(&expansion.functions(Part::Sum(m)))?.frequency;
            terms.iter_mut().for_each(|term| term.frequency.clone_from(&frequency));
        }
        let mut probes: BTreeMap<&Point, BTreeSet<&Operand>> = BTreeMap::new();
        for quantity in quantities {
            quantity.term.walk(&mut |part| {
                let (operand, places) = match part.kind() {
                    TermKind::Operand(operand) => (operand, points),
                    TermKind::Value(operand, point) => (operand, std::slice::from_ref(point)),
                    _ => return,
                };
                for point in places {
                    probes.entry(point).or_default().insert(operand);
                }
            });
        }
        let growing = probes.into_par_iter().filter(|(point, operands)| {
            let samples: Vec<Sample<'_, N>> = terms.iter().map(|term| term.at(point)).collect();
            let largest = |samples: &[Sample<'_, N>], operand: &Operand| {
                let size =
                    |sample: &Sample<'_, N>| sample.operand(operand)?.as_ball().filter(|x| !x.may_be_zero()).map(size);
                samples.iter().filter_map(size).fold(Float::new(53), |a, b| a.max(&b))
            };
            operands.iter().any(|operand| {
                let before = largest(&samples[2..], operand);
                before > 0 && largest(&samples[..2], operand) > before
            })
        });
        Ok(growing.map(|(point, _)| point.clone()).collect())
    }

    pub fn warning(&self) -> Option<Note> {
        let points = self.growing.get()?;
        let (first, last) = (point_as_given(points.first()?, 4), point_as_given(points.last()?, 4));
        let place = if points.len() == 1 { first.to_string() } else { format!("{first} to {last}") };
        let stages = if self.grid.posed.problem().check_restartable().is_ok() {
            message![", ", Choice::Multistage]
        } else {
            Message::default()
        };
        let growing = format!(
            "the terms of order {} are growing at {} = {place}, so the series cannot be trusted there; ",
            self.order,
            self.grid.posed.problem().variable()
        );
        Some(Note::warning(message![growing, "try another hbar (see `optimize`)", stages, " or ", Choice::Pade]))
    }
}

impl Computation for Sum<'_> {
    fn posed(&self) -> &Posed {
        self.grid.posed
    }

    fn count(&self) -> usize {
        self.grid.count()
    }

    fn guard(&self) -> u32 {
        self.order.min(128) as u32
    }

    fn run<N: Numeric>(&self, wanted: &[usize], precision: Precision) -> Result<Vec<Result<N>>> {
        let Grid { posed, quantities, .. } = self.grid;
        let problem = posed.problem();
        let expansion = posed.expansion::<N>(self.order, precision)?;
        self.growing.get_or_init(|| self.growing_points(&expansion, precision).unwrap_or_default());
        let series = Approximant::new(
            problem,
            &expansion.functions(Part::Sum(self.order)),
            quantities.iter().map(|q| &q.term),
            precision,
        )?;
        // The quantities at one point share its operands.
        let row = |places: &[usize]| {
            let point = self.grid.entry(places[0]).1;
            let sample = series.at(point);
            let terms = places.iter().map(|&k| &self.grid.entry(k).0.term);
            terms.map(|term| sample.value(term).ok_or_else(|| undefined(problem, term, point))).collect::<Vec<_>>()
        };
        let is_same_point = |a: &usize, b: &usize| std::ptr::eq(self.grid.entry(*a).1, self.grid.entry(*b).1);
        Ok(wanted.par_chunk_by(is_same_point).flat_map_iter(row).collect())
    }
}
