//! The operands of the equations at the nodes of a quadrature, as polynomials in x. Each node is computed once, and then
//! serves every ħ.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use homotopia_algebra::{Argument, Ball, Basis, Coefficient, Function, Precision};
use homotopia_method::{Expansion, Operand, Problem};
use rayon::prelude::*;

use crate::memo::AtNodes;
use crate::polynomial::Polynomial;

/// weight(x) × Σ coefficient × basis function, where a basis function is named by its place.
struct Summand {
    weight: Polynomial<Ball>,
    terms: Vec<(usize, Ball)>,
}

pub(super) struct Operands {
    bases: Vec<Basis>,
    /// For each operand, what it is the sum of.
    summands: Vec<Vec<Summand>>,
    precision: Precision,
    known: AtNodes<Option<Vec<Polynomial<Ball>>>>,
}

/// `weight` × `function`, with one summand for each monomial in the coefficients.
fn split(weight: &Polynomial<Ball>, function: &Function<Polynomial<Ball>>, bases: &[Basis]) -> Vec<Summand> {
    let mut by_key: BTreeMap<u128, Vec<(usize, Ball)>> = BTreeMap::new();
    for (basis, coefficient) in function.terms() {
        let place = bases.partition_point(|own| own < basis);
        coefficient.by_key().for_each(|(key, c)| by_key.entry(key).or_default().push((place, c.clone())));
    }
    by_key.into_iter().map(|(key, terms)| Summand { weight: weight.shifted(key), terms }).collect()
}

impl Operands {
    /// The `operands` of the sum up to `order`. `None` if one of them exists only for the whole sum.
    pub fn new(
        problem: &Problem,
        expansion: &Expansion<Polynomial<Ball>>,
        order: usize,
        operands: &[&Operand],
        precision: Precision,
    ) -> Option<Self> {
        let parts = expansion.summands(order);
        let of_operand = |operand: &&Operand| {
            let unknown = problem.unknowns().position(operand.unknown);
            parts.par_iter().map(|(_, functions)| operand.of(&functions[unknown]).ok()).collect::<Option<Vec<_>>>()
        };
        let functions = operands.iter().map(of_operand).collect::<Option<Vec<_>>>()?;
        let bases: BTreeSet<&Basis> = functions.iter().flatten().flat_map(|f| f.terms()).map(|(own, _)| own).collect();
        let bases: Vec<Basis> = bases.into_iter().cloned().collect();
        let summands = |own: &Vec<Function<Polynomial<Ball>>>| {
            parts.par_iter().zip(own).flat_map_iter(|((weight, _), f)| split(weight, f, &bases)).collect()
        };
        Some(Self { summands: functions.iter().map(summands).collect(), bases, precision, known: AtNodes::default() })
    }

    fn compute(&self, t: &Ball) -> Option<Vec<Polynomial<Ball>>> {
        let values = Argument::new(t.clone(), self.precision).values(&self.bases).ok()?;
        let value = |Summand { terms, .. }: &Summand| {
            Polynomial::constant(Ball::dot(&terms.iter().map(|(place, c)| (c, &values[*place])).collect::<Vec<_>>()))
        };
        let operand = |summands: &Vec<Summand>| {
            let values: Vec<_> = summands.iter().map(value).collect();
            Polynomial::dot(&summands.iter().map(|own| &own.weight).zip(&values).collect::<Vec<_>>())
        };
        Some(self.summands.iter().map(operand).collect())
    }

    /// Each operand at `t`, if all have a value there.
    pub fn at(&self, t: &Ball) -> Arc<Option<Vec<Polynomial<Ball>>>> {
        self.known.at(t, || self.compute(t))
    }
}
