//! Finds solutions of a boundary-value problem in doubles, from no guess but the conditions.
//!
//! A half-line starts short, where the highest derivatives rule and a polynomial is a good guess, and then grows.

use std::cell::Cell;
use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::{Domain, Operand, Point, Term, TermKind};
use homotopia_question::Progress;
use homotopia_syntax::Result;

use super::deflation::Deflation;
use super::half_line::Reach;
use super::mesh::uniform;
use super::path::{Tracer, is_same, parameter};
use super::settle::{Branch, PATIENCE, Settler, scheme};
use crate::discrete::{Collocation, Pin, Resolution, Scheme, Spline};
use crate::formulation::{Formulation, UnknownConstant, constant, difference};
use crate::guess;
use crate::real::scalar_of_double;

/// The lengths at which a half-line is first cut.
const FIRST_LENGTHS: [f64; 3] = [2.0, 8.0, 0.25];
/// The lengths on which other solutions are looked for. Theirs are often the thicker layers.
const OTHER_LENGTHS: [f64; 2] = [6.0, 14.0];
/// Other eigenvalues are looked for at these distances from the first, as multiples of it.
const MODE_SHIFTS: [f64; 7] = [-2.0, 1.5, 3.5, 7.5, 15.5, 24.5, 35.5];
/// One way to a solution is given up after solving this many pieces, in all its rounds.
const BUDGET: usize = 6000;
/// No more solutions than this are looked for. An eigenvalue problem has no end of them.
const MAX_BRANCHES: usize = 6;
/// What is found on a short half-line by chance is given up sooner.
const PATIENCE_WITH_OTHERS: usize = 4;

/// Which solutions of a boundary-value problem are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branches {
    /// The one that the model's guess leads to, or else the plainest guess.
    First,
    /// The others too.
    All,
}

/// The search on one formulation.
pub(crate) struct Search<'a> {
    scheme: Arc<Scheme>,
    pins: Vec<Pin>,
    progress: &'a Progress,
    budget: Cell<usize>,
}

impl<'a> Search<'a> {
    /// `parameter` is the value of the last constant, if that is a parameter.
    pub fn new(mut formulation: Formulation, parameter: Option<&Scalar>, progress: &'a Progress) -> Result<Self> {
        if let (Some(value), Some(last)) = (parameter, formulation.constants.last_mut()) {
            last.guess = value.estimate();
        }
        let scheme = scheme(Arc::new(formulation), Resolution::SEARCH)?;
        let pins = parameter.map(|value| Pin { column: scheme.state_size() - 1, value: value.clone() });
        Ok(Self { scheme, pins: pins.into_iter().collect(), progress, budget: Cell::new(0) })
    }

    fn settler(&self, patience: usize) -> Settler<'_> {
        Settler { pins: &self.pins, progress: self.progress, patience, budget: Some(&self.budget) }
    }

    fn lengths(&self, on_half_line: &[f64]) -> Vec<f64> {
        let formulation = &self.scheme.formulation;
        let Domain::HalfLine(start) = &formulation.domain else { return vec![1.0] };
        let points = formulation.conditions.iter().flat_map(Term::point_values);
        let inner = points.filter_map(|(_, point)| match point {
            Point::Finite(t) => Some((t - start).estimate()),
            Point::Infinity => None,
        });
        let last_condition = inner.fold(0.0, f64::max);
        on_half_line.iter().map(|length| 2.0 * last_condition + length).collect()
    }

    /// Polynomials near `level` that meet the conditions, on `pieces` pieces.
    fn polynomial(&self, length: f64, level: f64, pieces: usize) -> Spline {
        guess::polynomial(&self.scheme, length, level).moved(&self.scheme, uniform(length, pieces))
    }

    fn branch(&self, spline: Spline) -> Branch {
        Branch { spline, pins: self.pins.clone() }
    }

    pub fn find(&self, branches: Branches) -> Vec<Branch> {
        match branches {
            Branches::First => self.first().into_iter().collect(),
            Branches::All => self.all(),
        }
    }

    /// The solution that the model's guess leads to, or else the plainest guess.
    fn first(&self) -> Option<Branch> {
        let settle = |guess: Spline| self.settler(PATIENCE).settle(guess, Reach::default());
        let written = |&length: &f64| {
            self.budget.set(BUDGET);
            let plain = self.polynomial(length, 0.0, 8);
            let has_guess = self.scheme.formulation.constants.iter().any(|constant| constant.is_guessed);
            let near_guess =
                || has_guess.then(|| Deflation::new(plain.clone(), &self.pins, [].iter()).near_constants())?;
            settle(guess::written(&plain).or_else(near_guess)?)
        };
        let plain = |&length: &f64| {
            self.budget.set(BUDGET);
            let mut guesses = guess::LEVELS.map(|level| self.polynomial(length, level, 3)).to_vec();
            // Mostly the conditions determine the polynomial, and the guesses are the same.
            guesses.dedup_by(|a, b| a.x.iter().zip(&b.x).all(|(a, b)| (a - b).abs() < 0.05));
            guesses.into_iter().find_map(|guess| settle(guess.clone()).or_else(|| settle(self.deformed(&guess)?)))
        };
        let found = self.lengths(&OTHER_LENGTHS).iter().find_map(written);
        let found = found.or_else(|| self.lengths(&FIRST_LENGTHS).iter().find_map(plain));
        found.map(|spline| self.branch(spline)).or_else(|| self.others(Vec::new(), 1).pop())
    }

    /// Every solution that is found: the first, and then the others by their distance from it.
    fn all(&self) -> Vec<Branch> {
        let Some(first) = self.first() else { return Vec::new() };
        let origin = first.spline.initial_state().to_vec();
        let distance = |branch: &Branch| {
            branch.spline.initial_state().iter().zip(&origin).map(|(a, b)| (a - b).abs()).sum::<f64>()
        };
        let mut all = self.others(vec![first], MAX_BRANCHES);
        for spline in [self.other_modes(&all[0].spline), self.round_folds(&all[0].spline).unwrap_or_default()].concat()
        {
            if !all.iter().any(|branch| is_same(&branch.spline, &spline)) {
                all.push(self.branch(spline));
            }
        }
        all.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        all.truncate(MAX_BRANCHES);
        all
    }

    /// Adds to the `known` solutions by deflation, up to `most`.
    fn others(&self, mut known: Vec<Branch>, most: usize) -> Vec<Branch> {
        for length in self.lengths(&OTHER_LENGTHS) {
            self.budget.set(BUDGET);
            let guess = self.polynomial(length, 0.0, 8);
            let mut deflation = Deflation::new(guess, &self.pins, known.iter().map(|branch| &branch.spline));
            while known.len() < most
                && self.progress.check().is_ok()
                && let Some(candidate) = deflation.next()
            {
                let settled = self.settler(PATIENCE_WITH_OTHERS).settle::<f64>(candidate, Reach::default());
                let new = settled.filter(|spline| !known.iter().any(|branch| is_same(&branch.spline, spline)));
                known.extend(new.map(|spline| self.branch(spline)));
            }
        }
        known
    }

    /// The solutions near other values of the first unknown constant, which for an eigenvalue are the next modes.
    fn other_modes(&self, known: &Spline) -> Vec<Spline> {
        let mode = |factor: &f64| {
            let mut constants = known.constants().to_vec();
            constants[0] += factor * constants[0].abs().max(1.0);
            let plain = self.polynomial(self.lengths(&OTHER_LENGTHS)[0], 0.0, 8);
            let guess = Spline::of(&self.scheme, plain.mesh.clone(), &constants, |u, k, s| plain.derivative(u, k, s));
            let guess = Deflation::new(guess, &self.pins, [].iter()).near_constants()?;
            self.settler(PATIENCE_WITH_OTHERS).settle(guess, Reach::default())
        };
        self.budget.set(BUDGET);
        let has_constant = known.constants().len() > self.pins.len();
        MODE_SHIFTS.iter().filter(|_| has_constant).filter_map(mode).collect()
    }

    /// `guess` in the scheme of the zeroth-order deformation equation, with this q.
    fn with_q(&self, guess: &Spline, q: f64) -> Option<Spline> {
        let leads = Collocation::new(&self.scheme, &guess.mesh, &self.pins).leading_coefficients(&guess.x);
        let deformed = scheme(Arc::new(zeroth_order(&self.scheme.formulation, &leads)), Resolution::SEARCH).ok()?;
        let constants = [guess.constants(), &[q]].concat();
        Some(Spline::of(&deformed, guess.mesh.clone(), &constants, |u, k, s| guess.derivative(u, k, s)))
    }

    /// The solutions at which the path in q from `known` comes back to q = 1, after a fold on either side.
    fn round_folds(&self, known: &Spline) -> Option<Vec<Spline>> {
        let seed = self.with_q(known, 1.0)?;
        let tracer = Tracer { low: 0.1, high: 10.0, gap: 0.1, fixed: &self.pins, progress: self.progress };
        let mut found = Vec::new();
        self.budget.set(BUDGET);
        for path in [-1.0, 1.0].map(|direction| tracer.trace(&seed, direction)) {
            for pair in
                path[1..].windows(2).filter(|pair| (parameter(&pair[0]) - 1.0) * (parameter(&pair[1]) - 1.0) <= 0.0)
            {
                let guess = pair[0].moved(&self.scheme, pair[0].mesh.clone());
                found.extend(self.settler(PATIENCE_WITH_OTHERS).settle::<f64>(guess, Reach::default()));
            }
        }
        Some(found)
    }

    /// Follows the zeroth-order deformation equation (1 - q) L[u] + q N[u] = 0 up to q = 1, with L the highest derivative.
    fn deformed(&self, guess: &Spline) -> Option<Spline> {
        let solve = |guess: Spline, q: f64| {
            let pin = Pin { column: guess.scheme.state_size() - 1, value: scalar_of_double(q) };
            let pins = [self.pins.as_slice(), &[pin]].concat();
            Settler { pins: &pins, ..self.settler(0) }.resolve::<f64>(guess).map(|(spline, _)| spline)
        };
        let start = |q: f64| Some((solve(self.with_q(guess, q)?, q)?, q));
        let ((mut solution, mut q), mut factor) = ([1e-2, 1e-5, 1e-9].into_iter().find_map(start)?, 3.0_f64);
        for _ in 0..100 {
            let next = (q * factor).min(1.0);
            match solve(solution.clone(), next) {
                Some(found) if next == 1.0 => return Some(found.moved(&self.scheme, found.mesh.clone())),
                Some(found) => (solution, q, factor) = (found, next, factor.powf(1.3).min(4.0)),
                None if factor > 1.03 => factor = (next / q).powf(0.4),
                None => break,
            }
        }
        None
    }
}

/// The equations (1 - q) lead × D^n u + q N[u] = 0, with q as one more constant.
fn zeroth_order(original: &Formulation, leads: &[f64]) -> Formulation {
    let (mut deformed, span) = (original.clone(), original.span());
    let q = constant(original.constants.len(), span);
    deformed.constants.push(UnknownConstant { name: String::new(), guess: 0.0, is_guessed: false });
    let product = |factors: Vec<Term>| Term::new(TermKind::Product(factors), span);
    for (k, equation) in deformed.equations.iter_mut().enumerate() {
        let highest = Operand { order: original.functions[k].order.clone(), ..Operand::derivative(k, 0) };
        let (lead, highest) =
            (Term::number(scalar_of_double(leads[k]), span), Term::new(TermKind::Operand(highest), span));
        let linear = product(vec![difference(Term::number(1, span), q.clone()), lead, highest]);
        *equation = Term::new(TermKind::Sum(vec![linear, product(vec![q.clone(), equation.clone()])]), span);
    }
    deformed
}
