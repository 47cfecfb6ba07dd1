//! The error of a collocation that comes from a pulse which its nodes miss.

use rug::Float;

use super::collocation::Collocation;
use super::features::may_hide_one;
use super::pulses::{Sampled, sharp_nodes};
use crate::program::Input;
use crate::real::Real;

impl Collocation {
    /// log2 of the relative error that a pulse between the nodes of a piece makes, in the equations or in a history.
    pub(super) fn unseen_error<N: Real>(&self, piece: usize, x: &[N], samples: &[Vec<f64>], weights: &[f64]) -> f64 {
        let scheme = &*self.scheme;
        let program = &scheme.equations;
        let stations = &self.nodes[piece * scheme.degree..][..scheme.degree];
        let times = |lag: &Float| Vec::from_iter(stations.iter().map(|station| station.t.precise.minus(lag)));
        // What a residual of 1 in an equation changes: its highest derivative, by 1 over its largest factor.
        let effect = |function: usize| {
            let order = &scheme.formulation.functions[function].order;
            let leads = samples.iter().filter_map(|values| program.partial(values, function, function, order));
            let lead = Some(leads.map(f64::abs).fold(0.0, f64::max)).filter(|lead| lead.is_normal()).unwrap_or(1.0);
            (weights[piece * scheme.block_size() + scheme.coefficients_of(function)] / lead).log2()
        };
        let mut errors = Vec::new();
        if !sharp_nodes(program).is_empty() {
            let sampled = Sampled { program, nodes: &scheme.nodes, times: times(&Float::new(1)), samples };
            let inputs = |node: usize| {
                stations[node].inputs(x, scheme.bits).iter().map(|input| input.precise(scheme.bits)).collect()
            };
            errors
                .extend(sampled.mismatches(inputs).into_iter().flatten().enumerate().map(|(k, size)| size + effect(k)));
        }
        for (place, input) in program.inputs.iter().enumerate() {
            let Input::Derivative(u) = input else { continue };
            let history = &scheme.histories[u.function];
            let is_in_history = stations.iter().all(|station| station.inputs[place].is_of_history);
            if u.lag.is_zero() || !is_in_history || sharp_nodes(history).is_empty() {
                continue;
            }
            let times = times(&homotopia_kernel::float(&u.lag, scheme.bits));
            let values: Vec<_> = times.iter().map(|t| history.rough.values(&t.to_f64(), &[])).collect();
            errors.extend(may_hide_one(history, &values).then_some(0.0));
            let sampled = Sampled { program: history, nodes: &scheme.nodes, times, samples: &values };
            if let Some(mismatches) = sampled.mismatches(|_| Vec::new()) {
                let slope = |k: usize| {
                    samples
                        .iter()
                        .map(|values| program.rough.gradient(values, k).inputs[place].abs())
                        .fold(0.0, f64::max)
                };
                errors.extend(
                    (0..scheme.orders.len())
                        .map(|k| mismatches[u.order.ceiling as usize] + slope(k).log2() + effect(k)),
                );
            }
        }
        errors.into_iter().fold(f64::NEG_INFINITY, f64::max).min(0.0)
    }
}
