//! Finds solutions of a boundary-value problem in doubles, from no guess but the conditions.
//!
//! A half-line starts short, where the highest derivatives rule and a polynomial is a good guess, and then grows.

use std::cell::Cell;
use std::sync::Arc;

use homotopia_algebra::Scalar;
use homotopia_model::{Domain, Operand, Point, Term, TermKind};
use homotopia_question::Progress;
use homotopia_syntax::{Note, Result};

use super::branch::Branch;
use super::deflation::Deflation;
use super::half_line::Reach;
use super::long_interval::{ends_at_rest, short_lengths};
use super::mesh::uniform;
use super::modes::{eigenfunction, shifts, zeros};
use super::obstacle::Obstacle;
use super::path::{Tracer, is_same, parameter};
use super::settle::{PATIENCE, Settler, scheme};
use super::tail::reach_of_features;
use crate::discrete::{Collocation, Pin, Resolution, Scheme, Spline};
use crate::formulation::{Formulation, Jacobian, UnknownConstant, constant, difference};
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
/// The same with the Jacobian in MPFR.
const PRECISE_BUDGET: usize = 400;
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
    /// What has stopped the attempt that tells most.
    obstacle: Cell<Obstacle>,
}

impl<'a> Search<'a> {
    /// `parameter` is the value of the last constant, if that is a parameter.
    pub fn new(mut formulation: Formulation, parameter: Option<&Scalar>, progress: &'a Progress) -> Result<Self> {
        if let (Some(value), Some(last)) = (parameter, formulation.constants.last_mut()) {
            last.guess = value.estimate();
        }
        let scheme = scheme(Arc::new(formulation), Resolution::SEARCH)?;
        let pins = parameter.map(|value| Pin { column: scheme.state_size() - 1, value: value.clone() });
        Ok(Self {
            scheme,
            pins: pins.into_iter().collect(),
            progress,
            budget: Cell::new(0),
            obstacle: Cell::new(Obstacle::Exhausted),
        })
    }

    /// Why nothing was found.
    pub fn obstacle(&self) -> Obstacle {
        self.obstacle.get()
    }

    fn renew_budget(&self) {
        self.budget.set(if self.scheme.formulation.jacobian == Jacobian::Doubles { BUDGET } else { PRECISE_BUDGET });
    }

    /// Keeps what has stopped an attempt.
    fn noted<T>(&self, outcome: std::result::Result<T, Obstacle>) -> Option<T> {
        outcome.map_err(|obstacle| self.obstacle.set(self.obstacle().or_greater(obstacle))).ok()
    }

    fn settle(&self, guess: Spline) -> Option<Spline> {
        let outcome = self.settler(PATIENCE).settle(guess.clone(), Reach::default());
        // A slow source keeps the limits away until it has decayed.
        if let Err(Obstacle::NoDecay(cut)) = outcome
            && let reach = reach_of_features(&guess)
            && guess.variable_at(reach.least_length) > cut
        {
            return self.noted(Settler::new(&self.pins, self.progress).settle(guess, reach));
        }
        self.noted(outcome)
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
        Branch::new(spline, self.pins.clone())
    }

    pub fn find(&self, branches: Branches) -> Vec<Branch> {
        let mut found = self.first();
        let needs_precision = match found.first() {
            Some(first) => first.mode().is_none() && first.defeats_doubles(self.progress),
            None => self.obstacle().calls_for_precision(&self.scheme.formulation),
        };
        if needs_precision && let Some(branch) = self.first_precisely() {
            return vec![branch];
        }
        match branches {
            _ if found.is_empty() => {}
            Branches::First => found.truncate(1),
            Branches::All => found = self.all(found),
        }
        found
    }

    /// The solution that the model's guess leads to.
    fn written(&self) -> Option<Spline> {
        let has_guess = self.scheme.formulation.constants.iter().any(|constant| constant.is_guessed);
        self.lengths(&OTHER_LENGTHS).into_iter().find_map(|length| {
            self.renew_budget();
            let plain = self.polynomial(length, 0.0, 8);
            let near_guess =
                || has_guess.then(|| Deflation::new(plain.clone(), &self.pins, [].iter()).near_constants())?;
            self.settle(guess::written(&plain).or_else(near_guess)?)
        })
    }

    /// The solution on this normalised `length` that the plainest guess leads to.
    fn plain(&self, length: f64) -> Option<Spline> {
        self.renew_budget();
        let mut guesses = guess::LEVELS.map(|level| self.polynomial(length, level, 3)).to_vec();
        // Mostly the conditions determine the polynomial, and the guesses are the same.
        guesses.dedup_by(|a, b| a.x.iter().zip(&b.x).all(|(a, b)| (a - b).abs() < 0.05));
        guesses.into_iter().find_map(|guess| self.settle(guess.clone()).or_else(|| self.settle(self.deformed(&guess)?)))
    }

    /// The solution that a constant leads to. A polynomial that meets a steep condition can lie much farther off.
    fn level(&self) -> Option<Spline> {
        self.renew_budget();
        let plain = self.polynomial(self.lengths(&FIRST_LENGTHS)[0], 0.0, 8);
        guess::LEVELS.into_iter().find_map(|level| {
            let constant = |_, k: u32, _| if k == 0 { level } else { 0.0 };
            self.settle(Spline::of(&self.scheme, plain.mesh.clone(), plain.constants(), constant))
        })
    }

    /// The solution that continues from a short interval.
    fn lengthened(&self) -> Option<Spline> {
        // Only the whole problem says why there is no solution.
        let obstacle = self.obstacle();
        let short = short_lengths(&self.scheme).into_iter().find_map(|length| self.plain(length));
        self.obstacle.set(obstacle);
        self.renew_budget();
        self.settler(PATIENCE).lengthen(short?).ok()
    }

    /// The solution that is meant, and then one that it has displaced.
    fn first(&self) -> Vec<Branch> {
        let eigenfunction = eigenfunction(&self.scheme, self.pins.len());
        let mode = self.scheme.formulation.mode;
        if let Some(guessed) = self.written() {
            return match eigenfunction.zip(mode) {
                Some((function, mode)) => self.in_mode(Some(guessed), function, mode),
                None => vec![self.branch(guessed)],
            };
        }
        let plain = self.lengths(&FIRST_LENGTHS).into_iter().find_map(|length| self.plain(length));
        let stands_for_half_line = |plain: &Spline| eigenfunction.is_none() && ends_at_rest(plain);
        let lengthened = plain.as_ref().is_none_or(stands_for_half_line).then(|| self.lengthened()).flatten();
        let found = match (plain, lengthened) {
            (Some(plain), Some(lengthened)) if !is_same(&plain, &lengthened) => {
                let note = Note::info("of several solutions, this is the one that continues from a short interval");
                return vec![self.branch(lengthened).noting(note), self.branch(plain)];
            }
            (plain, lengthened) => plain.or(lengthened),
        };
        let found = found.or_else(|| Some(self.others(Vec::new(), 1).pop()?.spline)).or_else(|| self.level());
        match eigenfunction {
            Some(function) => self.in_mode(found, function, mode.unwrap_or(0)),
            None => found.into_iter().map(|spline| self.branch(spline)).collect(),
        }
    }

    /// The first solution with the Jacobian in MPFR.
    fn first_precisely(&self) -> Option<Branch> {
        let search =
            Self::new(self.scheme.formulation.precise(), self.pins.first().map(|pin| &pin.value), self.progress)
                .ok()?;
        let found = search.written().or_else(|| search.plain(1.0));
        self.obstacle.set(search.obstacle());
        found.map(|spline| search.branch(spline))
    }

    /// The mode whose eigenfunction has the `wanted` count of zeros, or else the nearest, by inverse iteration from `found`.
    fn in_mode(&self, found: Option<Spline>, function: usize, wanted: usize) -> Vec<Branch> {
        let miss = |spline: &Spline| zeros(spline, function).abs_diff(wanted);
        let nearer = |start: &Spline, to_beat: usize| {
            self.renew_budget();
            shifts(start).find_map(|shift| {
                let settler = self.settler(PATIENCE_WITH_OTHERS);
                let (mode, _) = settler.resolve::<f64>(self.near_eigenvalue(start, shift)?).ok()?;
                let mode = (miss(&mode) < to_beat).then(|| settler.settle(mode, Reach::default()).ok())??;
                (miss(&mode) < to_beat).then_some(mode)
            })
        };
        let from_scratch = || nearer(&self.polynomial(self.lengths(&OTHER_LENGTHS)[0], 0.0, 8), usize::MAX);
        let Some(found) = found.or_else(from_scratch) else { return Vec::new() };
        let mut best = found.clone();
        while miss(&best) > 0
            && let Some(mode) = nearer(&best, miss(&best))
        {
            best = mode;
        }
        let name = &self.scheme.formulation.constants[0].name;
        let count = zeros(&best, function);
        let note = match (wanted, miss(&best)) {
            (_, 0) if miss(&found) == 0 => return vec![self.branch(best)],
            (0, 0) => {
                Note::info(format!("this is the fundamental mode, with no zero inside; `guess[{name}]` picks another"))
            }
            (_, 0) => Note::info(format!("the mode of the first value is kept, with its count of zeros: {wanted}")),
            (0, _) => Note::info(format!("no lower mode was found, though this one has zeros inside: {count}")),
            _ => Note::warning(format!("the mode has changed: its count of zeros is {count}, and was {wanted}")),
        };
        let displaced = (miss(&best) < miss(&found)).then(|| self.branch(found));
        [self.branch(best).noting(note)].into_iter().chain(displaced).collect()
    }

    /// The guess that inverse iteration makes of `start`, with the first constant held at `shift`.
    fn near_eigenvalue(&self, start: &Spline, shift: f64) -> Option<Spline> {
        let constants = [&[shift], &start.constants()[1..]].concat();
        let guess = Spline::of(&self.scheme, start.mesh.clone(), &constants, |u, k, s| start.derivative(u, k, s));
        Deflation::new(guess, &self.pins, [].iter()).near_constants()
    }

    /// Every solution that is found: the first of those that are `known`, and then the others by their distance from it.
    fn all(&self, known: Vec<Branch>) -> Vec<Branch> {
        let origin = known[0].spline.initial_state().to_vec();
        let distance = |branch: &Branch| {
            branch.spline.initial_state().iter().zip(&origin).map(|(a, b)| (a - b).abs()).sum::<f64>()
        };
        let mut all = self.others(known, MAX_BRANCHES);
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
            self.renew_budget();
            let guess = self.polynomial(length, 0.0, 8);
            let mut deflation = Deflation::new(guess, &self.pins, known.iter().map(|branch| &branch.spline));
            while known.len() < most
                && self.progress.check().is_ok()
                && let Some(candidate) = deflation.next()
            {
                let settled = self.settler(PATIENCE_WITH_OTHERS).settle::<f64>(candidate, Reach::default()).ok();
                let new = settled.filter(|spline| !known.iter().any(|branch| is_same(&branch.spline, spline)));
                known.extend(new.map(|spline| self.branch(spline)));
            }
        }
        known
    }

    /// The solutions near other values of the first unknown constant, which for an eigenvalue are the next modes.
    fn other_modes(&self, known: &Spline) -> Vec<Spline> {
        let mode = |factor: &f64| {
            let constants = known.constants();
            let plain = self.polynomial(self.lengths(&OTHER_LENGTHS)[0], 0.0, 8);
            let start = Spline::of(&self.scheme, plain.mesh.clone(), constants, |u, k, s| plain.derivative(u, k, s));
            let guess = self.near_eigenvalue(&start, constants[0] + factor * constants[0].abs().max(1.0))?;
            self.settler(PATIENCE_WITH_OTHERS).settle(guess, Reach::default()).ok()
        };
        self.renew_budget();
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
        self.renew_budget();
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
            Some(self.noted(Settler { pins: &pins, ..self.settler(0) }.resolve::<f64>(guess))?.0)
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
