//! The inputs of a program at a place on a mesh, as functionals of the unknowns.

use std::sync::Arc;

use homotopia_kernel::float;
use homotopia_model::Point;
use rug::Float;

use super::functional::{Band, Functional};
use super::kernel::Quadrature;

use super::scheme::{Integration, Scheme, Tap};
use crate::program::{Derivative, Input};
use crate::real::{Real, Twofold, Weights};

/// A delayed place this near a break, relative to the normalised time that it is seen from, counts as before it.
const NEAR_BREAK: f64 = 1e-14;

/// A place on a mesh.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub piece: usize,
    /// In [-1, 1].
    x: Float,
    pub s: Float,
    /// The node that it is, whose weights are in a table.
    node: Option<usize>,
}

/// Where an input is taken.
enum Location {
    Here,
    /// At this multiple of the variable.
    Delayed(Float),
    Fixed(Place),
    /// This much earlier, where the history has the derivative of this order.
    Lagged(Float, usize),
}

enum Source {
    Function(Tap, Location),
    Constant(usize),
    Transform(usize),
}

/// What has been computed at one place, for each integration, so that inputs can share it.
#[derive(Default)]
struct Shared {
    local: Vec<(usize, Arc<Twofold>, Arc<Weights>)>,
    memory: Vec<(usize, Vec<Arc<Weights>>)>,
}

/// Samples some inputs on a mesh, whose breaks are normalised times. Infinity is its right end.
pub(crate) struct Sampler<'a> {
    scheme: &'a Scheme,
    mesh: &'a [f64],
    sources: Vec<Source>,
}

impl<'a> Sampler<'a> {
    pub fn new(scheme: &'a Scheme, mesh: &'a [f64], inputs: &[Input]) -> Self {
        let mut sampler = Self { scheme, mesh, sources: Vec::new() };
        let source = |input: &Input| match input {
            Input::Constant(k) => Source::Constant(*k),
            Input::Transform(k) => Source::Transform(*k),
            Input::OuterVariable => unreachable!("it stands only in a kernel, which is not sampled"),
            Input::Derivative(derivative) => Source::Function(scheme.tap(derivative), sampler.location(derivative)),
        };
        sampler.sources = inputs.iter().map(source).collect();
        sampler
    }

    fn location(&self, Derivative { ratio, at, lag, order, .. }: &Derivative) -> Location {
        match at {
            None if !lag.is_zero() => Location::Lagged(float(lag, self.scheme.bits), order.ceiling as usize),
            None if ratio.is(1) => Location::Here,
            None => Location::Delayed(float(ratio, self.scheme.bits)),
            Some(Point::Infinity) => Location::Fixed(self.end_of(self.mesh.len() - 2)),
            Some(Point::Finite(t)) => Location::Fixed(self.place_of(&float(&(t * ratio), self.scheme.bits))),
        }
    }

    fn number(&self, x: f64) -> Float {
        Float::with_val(self.scheme.bits, x)
    }

    /// Half the length of a piece, in normalised time.
    fn half(&self, piece: usize) -> Float {
        (self.number(self.mesh[piece + 1]) - self.mesh[piece]) >> 1
    }

    fn within(&self, piece: usize, x: f64, node: Option<usize>) -> Place {
        let s = (self.number(x) + 1_u32) * self.half(piece) + self.mesh[piece];
        Place { piece, x: self.number(x), s, node }
    }

    pub fn node(&self, piece: usize, node: usize) -> Place {
        self.within(piece, self.scheme.nodes[node], Some(node))
    }

    pub fn end_of(&self, piece: usize) -> Place {
        self.within(piece, 1.0, None)
    }

    /// The place of a normalised time. One that rounding has put outside the mesh is its end.
    pub fn at_normalised(&self, s: Float) -> Place {
        let s = s.clamp(&0.0, &self.mesh[self.mesh.len() - 1]);
        let piece = self.mesh[1..self.mesh.len() - 1].partition_point(|end| s > *end);
        let x = (s.clone() - self.mesh[piece]) / self.half(piece) - 1_u32;
        Place { piece, x, s, node: None }
    }

    /// The place of a value of the variable.
    pub fn place_of(&self, t: &Float) -> Place {
        self.at_normalised(self.scheme.normalised(t))
    }

    /// Each input at `place`.
    pub fn inputs(&self, place: &Place) -> Vec<Functional> {
        let mut shared = Shared::default();
        let functional = |source: &Source| match source {
            Source::Constant(k) => self.unknown(place.piece * self.scheme.block_size() + self.scheme.constant_of(*k)),
            Source::Transform(k) => self.transform(&self.scheme.quadratures[*k], place),
            Source::Function(tap, Location::Lagged(lag, order)) => self.lagged(tap, place, lag, *order),
            Source::Function(tap, Location::Here) => self.derivative(tap, place, &mut shared),
            Source::Function(tap, Location::Fixed(fixed)) => self.derivative(tap, fixed, &mut Shared::default()),
            Source::Function(tap, Location::Delayed(ratio)) => {
                let earlier = self.place_of(&(self.scheme.variable_at(&place.s) * ratio));
                self.derivative(tap, &earlier, &mut Shared::default())
            }
        };
        self.sources.iter().map(functional).collect()
    }

    /// A derivative a `lag` before `place`. At a break it has its value from the left, as the end of a piece needs.
    fn lagged(&self, tap: &Tap, place: &Place, lag: &Float, order: usize) -> Functional {
        let t = self.scheme.variable_at(&place.s) - lag;
        let s = self.scheme.normalised(&t);
        let nudged = s.to_f64() - NEAR_BREAK * place.s.to_f64();
        if nudged <= 0.0 {
            let value = self.scheme.histories[tap.function].outputs(&t, &[]).swap_remove(order);
            return Functional { constant: Some(value.into()), is_of_history: true, ..Functional::default() };
        }
        let piece = self.mesh[1..self.mesh.len() - 1].partition_point(|&end| nudged > end);
        let x = (s.clone() - self.mesh[piece]) / self.half(piece) - 1_u32;
        self.derivative(tap, &Place { piece, x, s, node: None }, &mut Shared::default())
    }

    /// An integral with a kernel at `place`, from the last piece back, since a kernel is mostly largest there.
    fn transform(&self, quadrature: &Quadrature, place: &Place) -> Functional {
        let (scheme, t) = (self.scheme, self.scheme.variable_at(&place.s));
        let limits = [quadrature.from.clone(), quadrature.to.clone().unwrap_or_else(|| t.clone())];
        let mut integrator = quadrature.at(t);
        let band = |piece: usize| {
            let ends = [piece, piece + 1].map(|k| scheme.variable_at(&self.number(self.mesh[k])));
            let (least, most) = if ends[0] < ends[1] { (&ends[0], &ends[1]) } else { (&ends[1], &ends[0]) };
            let [low, high] = limits.clone().map(|limit| limit.clamp(least, most));
            let weights = (low != high).then(|| integrator.moments(&ends, low, high))?;
            let column = piece * scheme.block_size() + scheme.coefficients_of(quadrature.function);
            Some(Band {
                column,
                count: scheme.degree,
                factor: Arc::clone(&scheme.one),
                weights: Arc::new(weights.into()),
            })
        };
        Functional { bands: (0..self.mesh.len() - 1).rev().filter_map(band).collect(), ..Functional::default() }
    }

    /// One entry of the vector of unknowns.
    pub fn unknown(&self, column: usize) -> Functional {
        let (factor, weights) = (Arc::clone(&self.scheme.one), Arc::clone(&self.scheme.unit_weight));
        Functional { bands: vec![Band { column, count: 1, factor, weights }], ..Functional::default() }
    }

    /// D^β u = Σ u^(k)(a) (t - a)^(k-β)/Γ(k - β + 1) + J^(n-β) D^n u, where a is the start of the piece or of the mesh.
    fn derivative(&self, tap: &Tap, place: &Place, shared: &mut Shared) -> Functional {
        let scheme = self.scheme;
        let (block, coefficients) = (scheme.block_size(), scheme.coefficients_of(tap.function));
        let mut bands = Vec::new();
        for (state, integration) in &tap.of_states {
            bands.push(match tap.is_local {
                true => self.on_own_piece(integration, place, place.piece * block + state, 1, shared),
                false => self.since_start(integration, place, *state),
            });
        }
        let column = place.piece * block + coefficients;
        bands.push(self.on_own_piece(&tap.of_highest, place, column, scheme.degree, shared));
        if !tap.is_local && !tap.of_highest.order.is_zero() {
            let id = tap.of_highest.id;
            let known = shared.memory.iter().position(|(known, _)| *known == id).unwrap_or_else(|| {
                shared.memory.push((id, self.memory(&tap.of_highest, place)));
                shared.memory.len() - 1
            });
            bands.extend(shared.memory[known].1.iter().enumerate().map(|(piece, weights)| Band {
                column: piece * block + coefficients,
                count: weights.rough.len(),
                factor: Arc::clone(&scheme.one),
                weights: Arc::clone(weights),
            }));
        }
        Functional { bands, ..Functional::default() }
    }

    /// The integral over the piece of `place` of `count` Legendre polynomials.
    fn on_own_piece(&self, of: &Integration, place: &Place, column: usize, count: usize, shared: &mut Shared) -> Band {
        let known = shared.local.iter().position(|(id, ..)| *id == of.id).unwrap_or_else(|| {
            let factor = of.power.of(self.half(place.piece) * &self.scheme.span.precise);
            let weights = match place.node {
                Some(node) => of.at_node(self.scheme, node),
                None => of.weights(&place.x, self.scheme.degree),
            };
            shared.local.push((of.id, Arc::new(factor.into()), weights));
            shared.local.len() - 1
        });
        let (_, factor, weights) = shared.local[known].clone();
        Band { column, count, factor, weights }
    }

    /// The integral of a constant from the start of the mesh.
    fn since_start(&self, of: &Integration, place: &Place, column: usize) -> Band {
        let factor = of.power.of(place.s.times(&self.scheme.span.precise)) * &of.moments.scale.precise;
        Band { column, count: 1, factor: Arc::new(factor.into()), weights: Arc::clone(&self.scheme.unit_weight) }
    }

    /// The weights of the coefficients of each earlier piece. A far piece needs only its first few.
    fn memory(&self, of: &Integration, place: &Place) -> Vec<Arc<Weights>> {
        let resolution = self.scheme.resolution;
        let bits = resolution.memory_bits();
        let distances: Vec<Float> =
            self.mesh[..=place.piece].iter().map(|&end| Float::with_val(bits, &place.s - end)).collect();
        let power = |distance: &Float| of.power.of(distance.times(&self.scheme.span.precise));
        let powers: Vec<Float> = distances.iter().map(power).collect();
        let weights = |piece: usize| {
            let length = Float::with_val(bits, self.mesh[piece + 1]) - self.mesh[piece];
            let z = distances[piece].plus(&distances[piece + 1]) / length;
            let bits_per_term = z.to_f64().acosh() / std::f64::consts::LN_2;
            let count = (((10.0 - resolution.tolerance()) / bits_per_term) as usize).saturating_add(1);
            let mut moments = of.moments.beyond(&z, &powers[piece], &powers[piece + 1], count.min(self.scheme.degree));
            moments.iter_mut().for_each(|moment| moment.set_prec(self.scheme.bits));
            Arc::new(moments.into())
        };
        (0..place.piece).map(weights).collect()
    }
}
