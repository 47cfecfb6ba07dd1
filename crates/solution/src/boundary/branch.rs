//! One solution of a boundary-value problem, and its passage to any resolution.
//!
//! An error of the discretisation is magnified by the condition number. Two resolutions that are both too coarse for that
//! can agree on a wrong solution, so the resolution is raised until it exceeds the digits that are lost.

use std::sync::Arc;

use homotopia_model::Domain;
use homotopia_question::Progress;
use homotopia_syntax::{Choice, Diagnostic, Note, Result, message};
use rug::Float;

use super::half_line::Reach;
use super::obstacle::{LOST_IN_DOUBLES, Obstacle, SUSPECT, ill_conditioned};
use super::settle::{LATER_CUT, Settler, scheme, transferred};
use crate::discrete::{Collocation, Pin, Resolution, Spline, lost_digits};
use crate::formulation::Jacobian;

/// A resolution must have this many digits more than are lost. One that is raised gets the second count.
const LEAST_SPARE: f64 = 3.0;
const AMPLE_SPARE: f64 = 8.0;
/// A resolution that shows a loss of more digits than doubles allow.
const PROBE: Resolution = Resolution { digits: 12 };
/// The resolution is not raised for a loss of more digits.
const MAX_LOST: f64 = 60.0;

/// One solution of a boundary-value problem, from which it can be solved to any resolution.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub spline: Spline,
    pub pins: Vec<Pin>,
    /// How it was chosen, and what calls for care.
    pub notes: Vec<Note>,
    /// The least resolution that its condition number allows, or why none will do.
    least: Result<Resolution>,
}

impl Branch {
    pub fn new(spline: Spline, pins: Vec<Pin>) -> Self {
        Self { spline, pins, notes: Vec::new(), least: Ok(Resolution { digits: 0 }) }
    }

    pub fn noting(mut self, note: Note) -> Self {
        self.notes.push(note);
        self
    }

    pub fn at_least(self, resolution: Resolution) -> Self {
        Self { least: Ok(resolution), ..self }
    }

    /// log10 of the condition number, as last solved.
    pub fn lost_digits(&self) -> f64 {
        let Spline { scheme, mesh, x } = &self.spline;
        lost_digits(&Collocation::new(scheme, mesh, &self.pins), x)
    }

    /// Whether every function is zero.
    pub fn is_zero(&self) -> bool {
        let Spline { scheme, x, .. } = &self.spline;
        let is_constant = |k: usize| (scheme.states.len()..scheme.state_size()).contains(&(k % scheme.block_size()));
        x.iter().enumerate().all(|(k, &entry)| entry == 0.0 || is_constant(k))
    }

    /// What to say of the solution zero, if that is the only one shown.
    pub fn note_on_zero(&self) -> Note {
        if self.lost_digits() > LOST_IN_DOUBLES {
            return Note::warning("this solution is zero, and may not be unique: the Jacobian is singular there");
        }
        Note::info(message!["this solution is zero; look for others with ", Choice::Branches, ", or give a guess"])
    }

    /// Whether it is too ill-conditioned for doubles, so that errors may have put a layer anywhere.
    pub(super) fn defeats_doubles(&self, progress: &Progress) -> bool {
        let Spline { scheme: coarse, mesh, .. } = &self.spline;
        let is_nonlinear = matches!(coarse.formulation.domain, Domain::Interval(..)) && !coarse.equations.is_linear();
        if !is_nonlinear || self.is_zero() || self.lost_digits() < SUSPECT {
            return false;
        }
        let Ok(fine) = scheme(Arc::clone(&coarse.formulation), PROBE) else { return false };
        match Settler::new(&self.pins, progress).resolve::<Float>(self.spline.moved(&fine, mesh.clone())) {
            Ok((solution, _)) => Self::new(solution.rough(), self.pins.clone()).lost_digits() > LOST_IN_DOUBLES,
            Err(obstacle) => obstacle == Obstacle::IllConditioned,
        }
    }

    /// Goes over to the Jacobian in MPFR.
    fn make_precise(&mut self) -> Result<()> {
        let old = &self.spline.scheme;
        self.spline = transferred(&self.spline, &scheme(Arc::new(old.formulation.precise()), old.resolution)?);
        Ok(())
    }

    /// The solution at `resolution`, or at the least that its condition number allows. A half-line is cut later each time,
    /// so that two resolutions differ by the effect of that too.
    pub fn refine(&mut self, resolution: Resolution, reach: Reach, progress: &Progress) -> Result<Spline<Float>> {
        let reach = Reach { least_length: reach.least_length.max(LATER_CUT * self.spline.end()), ..reach };
        loop {
            let resolution = resolution.max(self.least.clone()?);
            let formulation = Arc::clone(&self.spline.scheme.formulation);
            let is_in_doubles = formulation.jacobian == Jacobian::Doubles;
            let guess = self.spline.moved(&scheme(Arc::clone(&formulation), resolution)?, self.spline.mesh.clone());
            let outcome = Settler::new(&self.pins, progress).settle::<Float>(guess, reach);
            progress.check()?;
            let solution = match outcome {
                Ok(solution) => solution,
                Err(obstacle) if obstacle.calls_for_precision(&formulation) => {
                    self.make_precise()?;
                    continue;
                }
                Err(Obstacle::IllConditioned) => return Err(self.give_up(Obstacle::IllConditioned.diagnostic(""))),
                Err(obstacle) => return Err(obstacle.diagnostic(&formulation.variable)),
            };
            let lost = match formulation.domain {
                Domain::Interval(..) if !self.is_zero() => {
                    lost_digits(&Collocation::new(&solution.scheme, &solution.mesh, &self.pins), &solution.x)
                }
                _ => 0.0,
            };
            if is_in_doubles && lost > LOST_IN_DOUBLES {
                self.make_precise()?;
                continue;
            }
            self.spline = solution.rough();
            if lost + LEAST_SPARE <= resolution.digits as f64 {
                return Ok(solution);
            }
            if lost > MAX_LOST {
                return Err(self.give_up(ill_conditioned(&self.spline, lost)));
            }
            self.least = Ok(Resolution { digits: ((lost + AMPLE_SPARE) as usize).max(4 * resolution.digits / 3) });
        }
    }

    /// Keeps an `error` that a coarser resolution would only hide.
    fn give_up(&mut self, error: Diagnostic) -> Diagnostic {
        self.least = Err(error.clone());
        error
    }
}
