//! Runs the tape: the next coefficient in q of every series on it.

use std::sync::Arc;

use homotopia_algebra::{Coefficient, Function, Outside, Precision, Scalar};
use homotopia_syntax::Result;
use rayon::prelude::*;

use crate::rewrite::{Linear, Node, NodeId};
use crate::{Problem, Tape, explain};

/// The coefficients of q^0, q^1, ... so far. An unknown shares them with its node.
pub(crate) type Coefficients<C> = Vec<Arc<Function<C>>>;

/// The state of a tape.
pub(crate) struct Run<'a, C> {
    tape: &'a Tape,
    problem: &'a Problem,
    precision: Precision,
    /// The nodes that are needed. Those of one layer depend, at the same order, only on earlier layers.
    layers: Vec<Vec<NodeId>>,
    series: Vec<Coefficients<C>>,
    /// Whether a Cauchy sum reads the earlier orders of each node. If not, they are dropped.
    remembered: Vec<bool>,
}

impl<'a, C: Coefficient> Run<'a, C> {
    /// The nodes that the solver needs, at order 0.
    pub fn new(problem: &'a Problem, precision: Precision) -> Self {
        let tape = &problem.tape;
        let needed =
            tape.needed_by(problem.equations.iter().flat_map(|equation| &equation.remainder.terms).map(|(_, id)| *id));
        let mut series = vec![Vec::new(); tape.entries.len()];
        needed.iter().for_each(|id| series[id.0].push(Arc::new(tape[*id].start.lift(precision))));
        let (mut depths, mut layers) = (vec![0; tape.entries.len()], Vec::<Vec<NodeId>>::new());
        let mut remembered = vec![false; tape.entries.len()];
        for id in needed {
            match &tape[id].node {
                Node::Operand(_) | Node::Linear(_) | Node::Integral(_) | Node::Deferred { .. } => {}
                Node::Product(a, b) => (remembered[a.0], remembered[b.0]) = (true, true),
                recurrence => recurrence.inputs().into_iter().chain([id]).for_each(|id| remembered[id.0] = true),
            }
            depths[id.0] = tape[id]
                .node
                .inputs()
                .iter()
                .filter(|input| **input < id)
                .map(|input| depths[input.0] + 1)
                .max()
                .unwrap_or(0);
            layers.resize(layers.len().max(depths[id.0] + 1), Vec::new());
            layers[depths[id.0]].push(id);
        }
        Self { problem, tape, precision, layers, series, remembered }
    }

    /// G_m of each equation, for m ≥ 1, from the terms of the unknowns up to m. Order m may be run again.
    pub fn remainders(&mut self, m: usize, unknowns: &[Coefficients<C>]) -> Result<Vec<Function<C>>> {
        self.advance(m, unknowns)?;
        Ok(self.problem.equations.par_iter().map(|equation| self.linear(&equation.remainder, m)).collect())
    }

    /// Computes the coefficients of q^m, for m ≥ 1, from those of the unknowns up to m.
    fn advance(&mut self, m: usize, unknowns: &[Coefficients<C>]) -> Result<()> {
        for layer in &self.layers {
            let next = |&id: &NodeId| match &self.tape[id].node {
                Node::Operand(u) if u.order.ceiling == 0 && u.ratio.is(1) => Ok(Arc::clone(&unknowns[u.unknown][m])),
                _ => self.coefficient(id, m, unknowns).map(Arc::new),
            };
            for (id, next) in layer.iter().zip(layer.par_iter().map(next).collect::<Vec<_>>()) {
                self.series[id.0].truncate(m);
                if !self.remembered[id.0] {
                    self.series[id.0][m - 1] = Arc::default();
                }
                self.series[id.0]
                    .push(next.map_err(|error| explain(&error, self.problem.variable()).at(&self.tape[*id].span))?);
            }
        }
        Ok(())
    }

    /// The coefficient of q^m in `linear`, for m ≥ 1.
    fn linear(&self, linear: &Linear, m: usize) -> Function<C> {
        Function::sum(linear.terms.iter().map(|(c, id)| self.multiplied(&self.series[id.0][m], &c.value)))
    }

    fn multiplied(&self, f: &Function<C>, known: &Function) -> Function<C> {
        known.as_constant().map_or_else(|| f.times(&known.lift(self.precision)), |c| f.scaled(&c))
    }

    /// Σ_(k=first..m) a_k b_(m-k).
    fn cauchy(&self, a: NodeId, b: NodeId, first: usize, m: usize) -> Function<C> {
        let (a, b) = (&self.series[a.0], &self.series[b.0]);
        Function::dot(&(first..=m).map(|k| (&*a[k], &*b[m - k])).collect::<Vec<_>>())
    }

    /// Σ_(k=1..m) weight(k) a_k b_(m-k).
    fn weighted_cauchy(&self, a: NodeId, b: NodeId, m: usize, weight: impl Fn(usize) -> Scalar) -> Function<C> {
        let weighted: Vec<Function<C>> = (1..=m).map(|k| self.series[a.0][k].scaled(&weight(k))).collect();
        Function::dot(
            &weighted.iter().zip(self.series[b.0][..m].iter().rev()).map(|(a, b)| (a, &**b)).collect::<Vec<_>>(),
        )
    }

    /// a², with each product a_j a_k computed once.
    fn square(&self, a: NodeId, m: usize) -> Function<C> {
        let a = &self.series[a.0];
        let half =
            Function::dot(&(0..m.div_ceil(2)).map(|k| (&*a[k], &*a[m - k])).collect::<Vec<_>>()).scaled(&2.into());
        if m.is_multiple_of(2) { Function::sum([half, a[m / 2].times(&a[m / 2])]) } else { half }
    }

    fn coefficient(
        &self,
        id: NodeId,
        m: usize,
        unknowns: &[Coefficients<C>],
    ) -> std::result::Result<Function<C>, Outside> {
        let of = |a: &NodeId| &self.series[a.0][m];
        let fraction = |k: usize| Scalar::ratio(k as i64, m as i64);
        Ok(match &self.tape[id].node {
            Node::Operand(operand) => operand.of(&unknowns[operand.unknown][m])?,
            Node::Linear(linear) => self.linear(linear, m),
            Node::Product(a, b) if a == b => self.square(*a, m),
            Node::Product(a, b) => self.cauchy(*a, *b, 0, m),
            Node::Integral(a) => of(a).integral()?,
            Node::Deferred { of: a, deferred } if m == 1 => of(a).plus(&deferred.lift(self.precision)),
            Node::Deferred { of: a, .. } => Function::clone(of(a)),
            Node::Quotient { above, below, inverse } => {
                self.multiplied(&of(above).minus(&self.cauchy(*below, id, 1, m)), inverse)
            }
            Node::Power { base, exponent, inverse } => {
                let weight = |k: usize| &(&exponent.value * &fraction(k)) - &fraction(m - k);
                self.multiplied(&self.weighted_cauchy(*base, id, m, weight), inverse)
            }
            Node::Chain { argument, slope, .. } => self.weighted_cauchy(*argument, *slope, m, fraction),
        })
    }
}
