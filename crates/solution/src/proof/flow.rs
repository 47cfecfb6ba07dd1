//! Encloses every solution of an explicit system that starts in a box, by Lohner's method on Taylor stages.
//!
//! On a stage with polynomials p, whose variational polynomials are Φ, a solution is p + Φ e + η with e its deviation at
//! the start. While it stays in a tube about p, η' = A η - d - D e, where A is a mean of the Jacobian in the tube, and d
//! and D are the defects of p and Φ. So |η| ≤ h exp(|A| h) (|d| + |D| |e|), and the tube is verified afterwards.

use homotopia_algebra::{Ball, Coefficient, Magnitude, Precision, Scalar, inverse_of_balls};
use homotopia_question::Progress;
use rug::Float;

use super::matrix::{self, Matrix};
use crate::taylor::{BoundEquations, Expansion, Integrator, PerDerivative, Sensitivity};

/// The tube is this many times the deviation that is expected, and is tried so often.
const TUBE_FACTOR: f64 = 4.0;
const TUBE_TRIES: usize = 5;
/// The pace of so many stages tells whether the rest would pass the limit.
const PACE_STAGES: usize = 1000;
const MAX_STAGES: f64 = 200_000.0;

/// The states centre + L u + B r, for each u in a box that never changes, and some r with |r| ≤ radii.
///
/// An entry is a derivative below the highest. The frame B turns with the flow, against the wrapping effect.
#[derive(Clone)]
pub(super) struct StateSet {
    pub centre: Vec<Ball>,
    pub linear: Matrix<Ball>,
    frame: Matrix<Ball>,
    radii: Vec<Magnitude>,
}

/// Why a proof fails.
pub(super) enum Obstacle {
    /// The equations may not be smooth just past this time.
    Singular(Scalar),
    /// The enclosure has grown too wide at this time.
    TooWide(Scalar),
    TooLong(Scalar),
    /// No box of initial values was shown to hold a solution.
    NotIsolated,
}

impl StateSet {
    /// The `values`, of which those in the places `open` also vary by u.
    pub fn new(values: &[Ball], open: &[usize], bits: u32) -> Self {
        let frame = matrix::identity(values.len(), bits);
        Self {
            centre: values.iter().map(matrix::midpoint).collect(),
            linear: matrix::from_fn(values.len(), open.len(), |i, j| frame[i][open[j]].clone()),
            radii: values.iter().map(|value| Magnitude::of(&value.radius())).collect(),
            frame,
        }
    }

    /// A bound on B r.
    pub fn remainder(&self) -> Vec<Magnitude> {
        matrix::bound(&matrix::map(&self.frame, Ball::magnitude), &self.radii, &vec![Magnitude::ZERO; self.radii.len()])
    }

    /// A bound on the deviation from the centre, where |u| ≤ `spread`.
    pub fn deviation(&self, spread: &[Magnitude]) -> Vec<Magnitude> {
        matrix::bound(&matrix::map(&self.linear, Ball::magnitude), spread, &self.remainder())
    }

    /// The set `centre` + Φ (L u + B r) + η.
    fn mapped(
        &self,
        centre: Vec<Ball>,
        flow: &Matrix<Ball>,
        eta: &[Magnitude],
        spread: &[Magnitude],
        bits: u32,
    ) -> Option<Self> {
        let linear = matrix::product(flow, &self.linear);
        let eta = matrix::bound(&matrix::map(&linear, |entry| Magnitude::of(&entry.radius())), spread, eta);
        let image = matrix::product(flow, &self.frame);
        let frame = matrix::orthogonalised(&image, &self.radii, bits);
        let inverse = inverse_of_balls(frame.clone())?;
        let added = matrix::bound(&matrix::map(&inverse, Ball::magnitude), &eta, &vec![Magnitude::ZERO; eta.len()]);
        let radii =
            matrix::bound(&matrix::map(&matrix::product(&inverse, &image), Ball::magnitude), &self.radii, &added);
        Some(Self { centre, linear: matrix::map(&linear, matrix::midpoint), frame, radii })
    }
}

/// The flow of one system at one accuracy.
pub(super) struct Flow<'a> {
    pub equations: &'a BoundEquations<'a>,
    pub sensitivity: &'a Sensitivity<'a>,
    /// The unknown and the order of the derivative that each entry of a state is.
    pub entries: &'a [(usize, usize)],
    /// The bound on |u|.
    pub spread: &'a [Magnitude],
    pub precision: Precision,
    pub progress: &'a Progress,
}

fn horner(coefficients: &[Float], s: &Ball) -> Ball {
    coefficients.iter().rev().fold(Ball::zero(), |sum, c| sum.times(s).plus(&Ball::of_float(c.clone())))
}

impl Flow<'_> {
    /// The state of the integrator that has these `entries`.
    pub fn state(&self, entries: impl IntoIterator<Item = Float>) -> PerDerivative<Float> {
        let mut entries = entries.into_iter();
        let zero = Float::new(self.precision.0);
        let orders = self.equations.equations.orders.iter();
        orders.map(|&order| entries.by_ref().take(order).chain([zero.clone()]).collect()).collect()
    }

    /// The radius that `tube` gives the known function of the variational equations with this number.
    fn radius(&self, tube: &[Magnitude], function: usize, k: usize) -> Magnitude {
        let unknown = function.checked_sub(self.equations.equations.orders.len());
        self.entries
            .iter()
            .position(|&entry| Some(entry) == unknown.map(|u| (u, k)))
            .map_or(Magnitude::ZERO, |i| tube[i])
    }

    /// A bound on |A| in the `tube`. The `columns` of Φ start as unit vectors.
    fn jacobian(&self, columns: &[Expansion<'_>], length: &Ball, tube: &[Magnitude]) -> Option<Matrix<Magnitude>> {
        let orders = &self.equations.equations.orders;
        let of_column =
            |column: &Expansion<'_>| column.frozen_outputs(length, &|function, k| self.radius(tube, function, k));
        let slopes: Matrix<Magnitude> = columns.iter().map(of_column).collect::<Option<_>>()?;
        Some(matrix::from_fn(columns.len(), columns.len(), |i, j| match self.entries[i] {
            (unknown, k) if k + 1 == orders[unknown] => slopes[j][unknown],
            _ if j == i + 1 => Magnitude::ONE,
            _ => Magnitude::ZERO,
        }))
    }

    /// A bound on |η| for the whole stage, in which the solutions start within `deviation` of the polynomials.
    fn eta(
        &self,
        solution: &Expansion<'_>,
        columns: &[Expansion<'_>],
        length: &Ball,
        deviation: &[Magnitude],
    ) -> Option<Vec<Magnitude>> {
        let size = columns.len();
        let h = length.magnitude();
        let defect = solution.enclosed_defects(length, &|_, _| Magnitude::ZERO)?.concat();
        let largest = matrix::from_fn(size, size, |i, j| {
            let (unknown, k) = self.entries[i];
            Magnitude::dot(columns[j].series[unknown][k].iter().enumerate().map(|(m, c)| (Magnitude::of(c), h.pow(m))))
        });
        let gronwall = |forcing: &[Magnitude], tube: &[Magnitude]| {
            let integral: Vec<Magnitude> = forcing.iter().map(|&g| g * h).collect();
            matrix::exponential(&self.jacobian(columns, length, tube)?, h, &integral)
        };
        let mut needed = matrix::bound(&largest, deviation, &gronwall(&defect, deviation)?);
        for _ in 0..TUBE_TRIES {
            let tube: Vec<Magnitude> = needed.iter().map(|&x| x * Magnitude::new(TUBE_FACTOR, 0)).collect();
            let of_column = |column: &Expansion<'_>| {
                column
                    .enclosed_defects(length, &|function, k| self.radius(&tube, function, k))
                    .map(|defects| defects.concat())
            };
            let defects: Matrix<Magnitude> = columns.iter().map(of_column).collect::<Option<_>>()?;
            let eta = gronwall(
                &matrix::bound(&matrix::from_fn(size, size, |i, j| defects[j][i]), deviation, &defect),
                &tube,
            )?;
            needed = matrix::bound(&largest, deviation, &eta);
            if matrix::is_within(&needed, &tube) {
                return Some(eta);
            }
        }
        None
    }

    /// The set after one stage of `integrator`, which is at its centre.
    fn stage(&self, integrator: &mut Integrator, set: &StateSet, limit: &Scalar) -> Result<StateSet, Obstacle> {
        let bits = self.precision.0;
        let start = integrator.time.clone();
        let singular = || Obstacle::Singular(start.clone());
        let order = integrator.accuracy.order;
        let floor = integrator.accuracy.floor() * &integrator.accuracy.tolerance;
        let solution = self.equations.expand(&integrator.now(), &integrator.state, &[], order).ok_or_else(singular)?;
        let along = |change: Vec<Float>| self.sensitivity.expand(&solution, &self.state(change)).ok_or_else(singular);

        let deviation = set.deviation(self.spread);
        let rounded = |(deviation, x): (&Magnitude, &Ball)| deviation.to_float() + (x.upper_bound() >> bits) + &floor;
        let pilot = along(deviation.iter().zip(&set.centre).map(rounded).collect())?;
        let pilot_ratio = |length: &Ball| self.sensitivity.error_ratio(&pilot, length, order, &floor);
        let length = integrator.advance(&solution, limit, &pilot_ratio).ok_or_else(singular)?.length;

        let units = matrix::map(&matrix::identity(deviation.len(), bits), |x| x.midpoint().clone());
        let columns: Vec<Expansion<'_>> = units.into_iter().map(along).collect::<Result<_, _>>()?;
        let too_wide = || Obstacle::TooWide(start.clone());
        let mut eta = self.eta(&solution, &columns, &length, &deviation).ok_or_else(too_wide)?;
        let at_end =
            |series: &Expansion<'_>, i: usize| horner(&series.series[self.entries[i].0][self.entries[i].1], &length);
        let centre: Vec<Ball> =
            self.entries.iter().map(|&(u, k)| Ball::of_float(integrator.state[u][k].clone())).collect();
        for (i, eta) in eta.iter_mut().enumerate() {
            *eta = *eta + at_end(&solution, i).minus(&centre[i]).magnitude();
        }
        let flow = matrix::from_fn(eta.len(), eta.len(), |i, j| at_end(&columns[j], i));
        set.mapped(centre, &flow, &eta, self.spread, bits).ok_or_else(too_wide)
    }

    /// The set at each of `stops`, which lead from the time of `integrator` to its end. It starts at the centre of `set`.
    pub fn enclose(
        &self,
        mut integrator: Integrator,
        mut set: StateSet,
        stops: &[Scalar],
    ) -> Result<Vec<StateSet>, Obstacle> {
        let mut sets = Vec::new();
        for stop in stops {
            while !(stop - &integrator.time).is_zero() {
                if integrator.count() as f64 + integrator.projected(PACE_STAGES) > MAX_STAGES
                    || self.progress.check().is_err()
                {
                    return Err(Obstacle::TooLong(integrator.time));
                }
                set = self.stage(&mut integrator, &set, stop)?;
                self.progress.report("percent of the proof", integrator.percent(), 100);
            }
            sets.push(set.clone());
        }
        Ok(sets)
    }
}
