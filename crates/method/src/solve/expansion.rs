//! The terms of a solved series, with ħ put in on the way out.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use homotopia_algebra::{Atom, Basis, Coefficient, Elementary, Function, Precision, Scalar};
use homotopia_notation::Formula;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::recurrence::Coefficients;
use super::{Part, transform};

/// What the stored terms are.
#[derive(Clone, Debug)]
pub(super) enum Stored {
    /// The u_m themselves.
    Terms,
    /// The w_n, for this one ħ.
    WithoutHbar(Scalar),
    /// Polynomials in the p_i, each written as the free ħ_i that it belongs to.
    InControls(Vec<Atom>),
}

/// The solved series of all unknowns, up to some order.
#[derive(Clone, Debug)]
pub struct Expansion<C = Scalar> {
    terms: Vec<Coefficients<Function<C>>>,
    stored: Stored,
    precision: Precision,
    /// The weights in the whole sum for a free ħ, which all unknowns share.
    free_weights: OnceLock<Vec<Scalar>>,
}

fn has_only_coordinates(x: &Scalar) -> bool {
    let mut symbols = BTreeSet::new();
    x.collect_symbols(&mut symbols);
    symbols.iter().all(Atom::is_coordinate)
}

/// The symbolic denominators in `scalars`, less those that cannot be zero.
pub fn assumed_nonzero<'a>(scalars: impl IntoIterator<Item = &'a Scalar>) -> Vec<Scalar> {
    let scalars = scalars.into_iter();
    let mut divisors: BTreeSet<Scalar> = scalars.filter(|x| !x.is_constant()).flat_map(Scalar::divisors).collect();
    let never_zero = |x: &Scalar| {
        let positive_order =
            x.bounds().is_some_and(|(low, high)| low > 0 || high < 0 || low == 0 && x.as_symbol().is_some());
        positive_order
            || matches!(x.formula(), Formula::Call(Elementary::Exp | Elementary::Gamma | Elementary::Cosh, _))
            || x.varies_in_space() && x.generic_sign().is_some() && has_only_coordinates(x)
    };
    divisors.retain(|x| !x.is_constant() && !never_zero(x));
    divisors.into_iter().collect()
}

impl Expansion {
    /// The symbolic denominators, which the result assumes are not zero.
    pub fn assumed_nonzero(&self) -> Vec<Scalar> {
        assumed_nonzero(self.terms.iter().flatten().flat_map(|u| u.scalars()))
    }

    /// The coefficients of `part`, to be computed one at a time so that they can be streamed.
    /// Past the order that was solved for, only those of basis functions that come no later are right.
    pub fn combination(&self, unknown: usize, part: Part) -> Combination<'_> {
        let mut groups: Vec<_> = self.groups(unknown, part).into_iter().collect();
        Basis::sort_for_reading(&mut groups, |(basis, _)| basis);
        let weights = self.free_weights(part).map_or_else(|| self.weights(part).into(), Cow::Borrowed);
        Combination { weights, groups, stored: &self.stored, part }
    }

    fn free_weights(&self, part: Part) -> Option<&[Scalar]> {
        let Stored::WithoutHbar(hbar) = &self.stored else { return None };
        let hbar = hbar.as_symbol().filter(|_| part == Part::Sum(self.order()))?;
        // They are not computed under the lock, since a thread that waits for others takes up other work.
        let new = self.free_weights.get().is_none().then(|| transform::free_weights(hbar, self.order()));
        Some(self.free_weights.get_or_init(|| new.unwrap_or_default()))
    }
}

impl<C: Coefficient> Expansion<C> {
    pub(super) fn from_terms(terms: Vec<Coefficients<Function<C>>>, stored: Stored, precision: Precision) -> Self {
        Self { terms, stored, precision, free_weights: OnceLock::new() }
    }

    /// The same terms with `convert` of each coefficient, which is of that `precision`.
    pub fn map<D: Coefficient>(&self, precision: Precision, convert: impl Fn(&C) -> D + Sync) -> Expansion<D> {
        let converted =
            |series: &Coefficients<Function<C>>| series.par_iter().map(|u| u.map(&convert).into()).collect();
        Expansion::from_terms(self.terms.iter().map(converted).collect(), self.stored.clone(), precision)
    }

    /// Series that are `convert` of each term of one of these, which is linear and does not touch ħ.
    pub fn derived<D: Coefficient, E: Send>(
        &self,
        precision: Precision,
        convert: impl Fn(&Function<C>) -> Result<Vec<Function<D>>, E> + Sync,
    ) -> Result<Expansion<D>, E> {
        let of_series = |series: &Coefficients<Function<C>>| series.par_iter().map(|u| convert(u)).collect::<Vec<_>>();
        let mut images: Vec<Vec<Vec<Function<D>>>> = Vec::new();
        for series in &self.terms {
            images.push(of_series(series).into_iter().collect::<Result<_, E>>()?);
        }
        // The first image of each series comes first, then the second of each, and so on.
        let mut terms = Vec::new();
        for k in 0..images[0][0].len() {
            for series in &mut images {
                terms.push(series.iter_mut().map(|own| std::mem::take(&mut own[k]).into()).collect());
            }
        }
        Ok(Expansion::from_terms(terms, self.stored.clone(), precision))
    }

    /// The order reached.
    pub fn order(&self) -> usize {
        self.terms[0].len() - 1
    }

    /// The weight of each stored term in `part`.
    fn weights(&self, part: Part) -> Vec<C> {
        let integer = |n: i32| C::lift(&n.into(), self.precision);
        match (&self.stored, part) {
            (Stored::WithoutHbar(hbar), _) => transform::weights(hbar, part, self.precision),
            (Stored::Terms, Part::Term(m)) => (0..=m).map(|n| integer((n == m).into())).collect(),
            _ => vec![integer(1); part.order() + 1],
        }
    }

    /// For each unknown, the last order at which each basis function comes among the stored terms.
    pub fn last_orders(&self) -> Vec<BTreeMap<&Basis, usize>> {
        let last = |unknown| {
            self.groups(unknown, Part::Sum(self.order()))
                .into_iter()
                .map(|(basis, group)| (basis, group[group.len() - 1].0))
                .collect()
        };
        (0..self.terms.len()).map(last).collect()
    }

    /// For each basis function, the stored terms that have it, by order.
    fn groups(&self, unknown: usize, part: Part) -> FxHashMap<&Basis, Vec<(usize, &C)>> {
        let mut groups: FxHashMap<&Basis, Vec<(usize, &C)>> = FxHashMap::default();
        for (n, u) in self.terms[unknown].iter().enumerate().take(part.order() + 1) {
            u.terms().iter().for_each(|(basis, c)| groups.entry(basis).or_default().push((n, c)));
        }
        groups
    }

    /// The sum up to `order` as Σ weight × functions, where the weights hold as much of ħ as they can.
    pub fn summands(&self, order: usize) -> Vec<(C, Vec<Function<C>>)> {
        let Stored::WithoutHbar(_) = self.stored else {
            return vec![(C::lift(&Scalar::one(), self.precision), self.functions(Part::Sum(order)))];
        };
        let stored = |n: usize| self.terms.iter().map(|series| Function::clone(&series[n])).collect();
        self.weights(Part::Sum(order)).into_iter().enumerate().map(|(n, weight)| (weight, stored(n))).collect()
    }

    /// `part` of each unknown, from terms that are not [`Stored::InControls`].
    pub fn functions(&self, part: Part) -> Vec<Function<C>> {
        debug_assert!(!matches!(self.stored, Stored::InControls(_)), "those terms are read through a combination");
        let stored_as_is =
            matches!(&self.stored, Stored::WithoutHbar(hbar) if hbar.is(-1)) || matches!(self.stored, Stored::Terms);
        if let (Part::Term(m), true) = (part, stored_as_is) {
            return self.terms.iter().map(|series| Function::clone(&series[m])).collect();
        }
        let weights = self.weights(part);
        let function = |unknown: usize| {
            let groups = self.groups(unknown, part).into_par_iter();
            groups
                .map(|(basis, group)| (basis.clone(), weighted_sum(&group, &weights)))
                .collect::<Vec<_>>()
                .into_iter()
                .collect()
        };
        (0..self.terms.len()).map(function).collect()
    }
}

fn weighted_sum<C: Coefficient>(group: &[(usize, &C)], weights: &[C]) -> C {
    C::dot(&group.iter().map(|&(n, c)| (c, &weights[n])).filter(|(_, weight)| !weight.is_zero()).collect::<Vec<_>>())
}

/// One part of one unknown's exact series, in reading order.
pub struct Combination<'a> {
    groups: Vec<(&'a Basis, Vec<(usize, &'a Scalar)>)>,
    weights: Cow<'a, [Scalar]>,
    stored: &'a Stored,
    part: Part,
}

impl Combination<'_> {
    /// The count of basis functions.
    pub fn size(&self) -> usize {
        self.groups.len()
    }

    /// The whole function.
    pub fn function(&self) -> Function {
        self.terms_where(|_| true).into_iter().collect()
    }

    /// The terms whose basis functions pass `test`.
    pub fn terms_where(&self, test: impl Fn(&Basis) -> bool + Sync) -> Vec<(Basis, Scalar)> {
        (0..self.size()).into_par_iter().filter(|&k| test(self.groups[k].0)).map(|k| self.term(k)).collect()
    }

    /// The k-th basis function and its coefficient, which may be zero.
    pub fn term(&self, k: usize) -> (Basis, Scalar) {
        let (basis, group) = &self.groups[k];
        let sum = weighted_sum(group, &self.weights);
        match self.stored {
            Stored::InControls(hbars) => (Basis::clone(basis), transform::substitute(sum, hbars, self.part)),
            _ => (Basis::clone(basis), sum),
        }
    }
}
