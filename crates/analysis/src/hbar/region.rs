//! The valid region of ħ: where the curve is flat, successive orders agree, and the residual is small.

use std::cmp::Ordering;

use homotopia_algebra::{Ball, Coefficient, Number, Precision};
use homotopia_method::Term;
use homotopia_question::Interval;
use homotopia_syntax::Result;
use rayon::prelude::*;
use rug::Float;

use super::family::Family;
use super::objective::Objective;
use super::zeros::{bisect, value};
use crate::numeric::size;
use crate::squared_residual::{counted_terms, diverges};

/// In the valid region, the squared residual is at most this share of the initial guess's.
pub const RESIDUAL_SHARE: f64 = 0.01;

/// Toward the ends of the region the lower order leaves the plateau first. It may stray by this many tolerances.
pub const ORDER_SLACK: f64 = 4.0;

/// A region is at least this share of its best ħ wide. Any curve is flat on a short stretch.
const LEAST_WIDTH: f64 = 0.05;

/// The quantity at one ħ, and what the last orders added to it.
pub(super) struct LastOrders {
    pub value: Ball,
    pub last_change: Ball,
    pub change_before: Ball,
    /// Of the last third of the orders together, which shows a slow oscillation.
    pub late_change: Ball,
}

impl LastOrders {
    /// Whether `gap` is within `tolerance` of the value.
    fn is_small(&self, gap: &Ball, tolerance: f64) -> bool {
        gap.may_be_zero() || size(gap) <= size(&self.value) * tolerance
    }

    /// Whether the orders still to come seem to add less than `tolerance`. One change alone vanishes wherever two
    /// curves cross. And changes of one sign that shrink by the ratio ρ add up to ρ/(1 - ρ) times the last.
    fn has_settled(&self, tolerance: f64) -> bool {
        let Self { last_change, change_before, late_change, .. } = self;
        let ratio = change_before.reciprocal().map_or(0.0, |inverse| last_change.times(&inverse).to_f64());
        let tail = if ratio < 1.0 { (ratio / (1.0 - ratio)).clamp(1.0, MAX_TAIL) } else { MAX_TAIL };
        self.is_small(last_change, tolerance / tail)
            && [change_before, late_change].into_iter().all(|change| self.is_small(change, ORDER_SLACK * tolerance))
    }
}

/// Changes that do not shrink are taken to go on for this many orders.
const MAX_TAIL: f64 = 20.0;

/// The values of ħ at which a series can be trusted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    /// The least.
    pub low: f64,
    /// The greatest.
    pub high: f64,
    /// The one of least residual.
    pub best: f64,
}

/// Whether an ħ-curve has a valid region.
#[derive(Clone, Copy, Debug)]
pub enum Validity {
    /// It has this one.
    Within(Region),
    /// The squared residual is nowhere small enough.
    Nowhere {
        /// Its least value, as a share of the initial guess's.
        least_share: f64,
    },
    /// Where the residual is small, successive orders do not agree on any stretch.
    Unsettled,
}

impl Validity {
    /// The region, if there is one.
    pub fn region(self) -> Option<Region> {
        if let Self::Within(region) = self { Some(region) } else { None }
    }
}

impl Family {
    /// Of the ħ in `range` at which `curve`, a function of x = 1 + ħ, has settled, takes that of least residual. Gives
    /// the stretch around it on which the curve stays within `tolerance` of its value there, and near the order before.
    pub(super) fn valid_region(
        &self,
        order: usize,
        curve: &(dyn Fn(&Float) -> Option<LastOrders> + Sync),
        range: (f64, f64),
        interval: &Interval,
        tolerance: f64,
    ) -> Result<Validity> {
        let terms = counted_terms(&self.posed, None, interval)?;
        let equations: Vec<&Term> = terms.iter().collect();
        let precision = Precision(128 + 8 * order as u32);
        let guess = Objective::new(self, 0, &equations, interval, precision)?;
        let initial = size(&guess.at(&[guess.float(0.0)], 3).ok_or_else(|| diverges(interval))?.value);
        let objective = Objective::new(self, order, &equations, interval, precision)?;
        let polynomial =
            objective.polynomial(&[0.0, 0.5, -0.5].map(|x| objective.float(x)), 3).map(|e| e.value.dense());
        let as_share = |e: Ball| if e.may_be_zero() { Float::new(53) } else { size(&e) / &initial };
        let share = |x: &Float| match &polynomial {
            Some(e) => Some(as_share(value(e, x))),
            None => Some(as_share(objective.at(std::slice::from_ref(x), 2)?.value)),
        };
        let steps = if polynomial.is_some() { 400 } else { 80 };
        let grid: Vec<Float> = (0..=steps)
            .map(|k| objective.float(1.0 + range.0 + (range.1 - range.0) * k as f64 / steps as f64))
            .collect();
        let shares: Vec<Option<Float>> = match polynomial {
            Some(_) => grid.par_iter().map(share).collect(),
            None => {
                let points: Vec<Vec<Float>> = grid.iter().map(|x| vec![x.clone()]).collect();
                objective.survey(&points, Some(&initial), 2).into_iter().map(|e| e.map(as_share)).collect()
            }
        };
        let points: Vec<Option<LastOrders>> = grid.par_iter().map(curve).collect();
        let known = || (0..=steps).filter_map(|k| Some((k, shares[k].as_ref()?, points[k].as_ref()?)));
        let least =
            known().map(|(_, share, _)| share).min_by(|a, b| a.total_cmp(b)).ok_or_else(|| diverges(interval))?;
        if *least > RESIDUAL_SHARE {
            return Ok(Validity::Nowhere { least_share: least.to_f64() });
        }
        let settled = known().filter(|(_, share, point)| **share <= RESIDUAL_SHARE && point.has_settled(tolerance));
        let Some((best, _, centre)) = settled.min_by(|a, b| a.1.total_cmp(b.1)) else { return Ok(Validity::Unsettled) };
        let flat = |x: &Float| {
            curve(x).is_some_and(|point| {
                centre.is_small(&point.value.minus(&centre.value), tolerance)
                    && centre.is_small(&point.last_change, ORDER_SLACK * tolerance)
            })
        };
        let small = |share: &Option<Float>| share.as_ref().is_some_and(|share| *share <= RESIDUAL_SHARE);
        let edge = |outwards: Vec<usize>| {
            let inside = outwards.iter().take_while(|&&k| small(&shares[k]) && flat(&grid[k])).count();
            let (last, beyond) = (grid[outwards[inside - 1]].clone(), outwards.get(inside).map(|&k| grid[k].clone()));
            let sign = |x: &Float| Some(if flat(x) && small(&share(x)) { Ordering::Less } else { Ordering::Greater });
            beyond.and_then(|beyond| bisect(last.clone(), beyond, 5, sign)).unwrap_or(last).to_f64() - 1.0
        };
        let (low, high) = (edge((0..=best).rev().collect()), edge((best..=steps).collect()));
        let best = grid[best].to_f64() - 1.0;
        let is_wide = high - low >= (LEAST_WIDTH * best.abs()).min((range.1 - range.0) / 2.0);
        Ok(if is_wide { Validity::Within(Region { low, high, best }) } else { Validity::Unsettled })
    }
}
