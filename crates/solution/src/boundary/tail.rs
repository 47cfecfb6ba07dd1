//! A solution can look settled long before a source or a coefficient sets in. So each term that depends on the variable
//! alone is enclosed over the tail of a half-line, octave by octave, and the cut is put beyond its last feature.
//!
//! A feature is an octave on which the term varies most: a pulse, a step, or the scale of a slow decay. A power has none.

use homotopia_algebra::{Ball, Bounds, Precision};
use homotopia_kernel::{Checked, Node, Program};
use homotopia_model::Domain;
use homotopia_question::Progress;
use homotopia_syntax::Note;
use rug::Float;

use super::branch::Branch;
use super::half_line::Reach;
use super::obstacle::place;
use super::settle::Settler;
use crate::discrete::Spline;
use crate::program::Input;
use crate::real::Real;

/// The tail is searched up to 2^this.
const OCTAVES: i32 = 100;
const BITS: u32 = 64;
// Variations are log2 of the width of an enclosure.
/// One this far below the value is rounding.
const ROUNDING: f64 = -50.0;
/// It must rise by the first and then fall by the second, to have had a peak.
const RISE: f64 = 0.01;
const FALL: f64 = 1.0;
/// The cut lies this factor beyond the octave of the last feature.
const MARGIN: f64 = 1.5;

/// It is infinite where there is no enclosure.
fn variation(enclosure: Option<&Bounds>) -> f64 {
    let Some(ball) = enclosure.map(Bounds::to_ball).filter(Ball::is_finite) else { return f64::INFINITY };
    let width = Real::log2(&ball.radius());
    if width < Real::log2(ball.midpoint()) + ROUNDING { f64::NEG_INFINITY } else { width }
}

/// The place of the last peak.
fn last_peak(variations: impl Iterator<Item = f64>) -> Option<usize> {
    let mut before = f64::NEG_INFINITY;
    let mut summit = None;
    let mut last = None;
    for (k, variation) in variations.enumerate() {
        if variation > before + RISE || variation == f64::INFINITY {
            summit = Some((k, variation));
        } else if let Some((peak, _)) = summit.take_if(|(_, height)| variation < *height - FALL) {
            last = Some(peak);
        }
        before = variation;
    }
    last
}

/// The normalised time by which each term in the variable alone has had its last feature.
fn horizon(spline: &Spline) -> f64 {
    let (scheme, inputs) = (&spline.scheme, &spline.scheme.equations.inputs);
    let graph = scheme.equations.rough.graph();
    let has_variable = graph.influence(|_, node| *node == Node::Variable);
    let has_function =
        graph.influence(|_, node| matches!(node, Node::Input(k) if !matches!(inputs[*k], Input::Constant(_))));
    let nodes = graph.primal_nodes();
    let is_term = |&id: &usize| has_variable[id] && !has_function[id];
    let terms: Vec<usize> = (0..nodes.len()).filter(is_term).collect();
    if !terms.iter().any(|&id| matches!(nodes[id], Node::Call(..) | Node::Reciprocal(_) | Node::Power(..))) {
        return 0.0;
    }
    let parameters = Vec::from_iter(scheme.formulation.slot.iter().map(|slot| slot.value.clone()));
    let program = Program::new(graph, Checked::<Bounds>::new(Precision(BITS)), &parameters);
    let point = |x: f64| Bounds::of_ball(&Ball::of_float(Float::with_val(BITS, x)));
    let constant = |input: &Input| match input {
        Input::Constant(k) => Some(point(spline.constants()[*k])),
        _ => None,
    };
    let constants: Vec<Option<Bounds>> = inputs.iter().map(constant).collect();
    let on_octave = |k: i32| {
        let [from, to] = [k - 1, k].map(|k| point(spline.variable_at(f64::from(k).exp2())));
        program.values(&Some(from.hull(&to)), &constants)
    };
    let octaves: Vec<Vec<Option<Bounds>>> = (0..=OCTAVES).map(on_octave).collect();
    let peaks = terms.iter().filter_map(|&id| last_peak(octaves.iter().map(|values| variation(values[id].as_ref()))));
    peaks.max().map_or(0.0, |k| (k as f64).exp2())
}

/// A cut beyond the features of the equations of a `spline`.
pub(super) fn reach_of_features(spline: &Spline) -> Reach {
    Reach { farthest: 0.0, least_length: MARGIN * horizon(spline) }
}

impl Branch {
    /// The same with a half-line cut beyond the features of its equations, or else with a warning.
    pub(crate) fn past_features(mut self, progress: &Progress) -> Self {
        let Domain::HalfLine(_) = self.spline.scheme.formulation.domain else { return self };
        let reach = reach_of_features(&self.spline);
        if reach.least_length <= self.spline.end() {
            return self;
        }
        if let Ok(spline) = Settler::new(&self.pins, progress).settle(self.spline.clone(), reach) {
            self.spline = spline;
            return self;
        }
        let horizon = self.spline.variable_at(reach.least_length / MARGIN);
        let place = place(&self.spline.scheme.formulation.variable, horizon);
        self.noting(Note::warning(format!(
            "a term of the equations still changes up to {place}, and the solution could not be followed so far: \
             these digits leave out its effect"
        )))
    }
}
