//! Coefficients that record how they were computed, rather than being expanded.
//!
//! A solver that runs on these yields a straight-line program, whose length grows only as the square of the order.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use homotopia_notation::Formula;
use rustc_hash::FxHashMap;

use crate::{Atom, Coefficient, Place, Precision, Scalar};

/// An exact factor, times a recorded step unless it is a plain scalar. Only a zero factor is known to be zero.
#[derive(Clone, Debug)]
pub struct Recorded {
    factor: Scalar,
    step: Option<Arc<Step>>,
}

/// A factor, and the steps that it multiplies.
type Summand = (Scalar, Vec<Arc<Step>>);

/// Σ factor × Π operands.
#[derive(Debug)]
struct Step {
    terms: Vec<Summand>,
    /// The derivatives that have been asked for, so that each is recorded once.
    derivatives: Mutex<Vec<(Atom, Recorded)>>,
}

impl Step {
    fn shared(terms: Vec<Summand>) -> Option<Arc<Self>> {
        Some(Arc::new(Self { terms, derivatives: Mutex::default() }))
    }

    fn derivative(&self, x: &Atom) -> Recorded {
        let kept = || self.derivatives.lock().unwrap_or_else(PoisonError::into_inner);
        let find = |known: &[(Atom, Recorded)]| known.iter().find(|(own, _)| own == x).map(|(_, slope)| slope.clone());
        if let Some(known) = find(&kept()) {
            return known;
        }
        let slope = homotopia_notation::with_room(|| leibniz(&self.terms, x));
        // Of two threads that get here, both return the derivative of the first.
        let mut known = kept();
        known.push((x.clone(), slope));
        find(&known).expect("it was just added")
    }
}

/// The derivative of a sum of products, with like terms collected.
fn leibniz(terms: &[Summand], x: &Atom) -> Recorded {
    let mut places: FxHashMap<Vec<*const Step>, usize> = FxHashMap::default();
    let mut sum: Vec<Summand> = Vec::new();
    let mut add = |factor: Scalar, operands: Vec<Arc<Step>>| {
        let mut key: Vec<*const Step> = operands.iter().map(Arc::as_ptr).collect();
        key.sort_unstable();
        let place = *places.entry(key).or_insert_with(|| {
            sum.push((Scalar::default(), operands));
            sum.len() - 1
        });
        sum[place].0 = &sum[place].0 + &factor;
    };
    for (factor, operands) in terms {
        add(factor.derivative(x), operands.clone());
        for (k, operand) in operands.iter().enumerate() {
            let slope = operand.derivative(x);
            add(factor * &slope.factor, [&operands[..k], slope.step.as_slice(), &operands[k + 1..]].concat());
        }
    }
    Recorded::of_terms(sum)
}

impl Recorded {
    /// A scalar of one term, which can be multiplied out at no cost. Any other becomes a step.
    fn of(value: Scalar) -> Self {
        match value.term_count() {
            1 => Self { factor: value, step: None },
            _ => Self { factor: Scalar::one(), step: Step::shared(vec![(value, Vec::new())]) },
        }
    }

    fn of_terms(mut terms: Vec<Summand>) -> Self {
        terms.retain(|(factor, _)| !factor.is_zero());
        match terms.as_mut_slice() {
            [(factor, operands)] if operands.len() < 2 => Self { factor: factor.clone(), step: operands.pop() },
            all if all.iter().all(|(factor, operands)| operands.is_empty() && factor.as_rational().is_some()) => {
                Self::of(Scalar::sum(terms.into_iter().map(|(factor, _)| factor).collect()))
            }
            _ => Self { factor: Scalar::one(), step: Step::shared(terms) },
        }
    }
}

impl Coefficient for Recorded {
    fn lift(value: &Scalar, _: Precision) -> Self {
        Self::of(value.clone())
    }

    fn zero() -> Self {
        Self::of(Scalar::default())
    }

    fn is_zero(&self) -> bool {
        self.factor.is_zero()
    }

    fn may_be_zero(&self) -> bool {
        self.is_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        Self::sum(vec![self.clone(), other.clone()])
    }

    fn sum(terms: Vec<Self>) -> Self {
        Self::of_terms(terms.into_iter().map(|term| (term.factor, term.step.into_iter().collect())).collect())
    }

    /// A symbolic factor is applied in a step of its own, so that factors do not pile up from order to order.
    fn scaled(&self, factor: &Scalar) -> Self {
        let product = &self.factor * factor;
        if product.as_rational().is_some() {
            return Self { factor: product, step: self.step.clone() };
        }
        Self { factor: Scalar::one(), step: Step::shared(vec![(product, self.step.iter().cloned().collect())]) }
    }

    fn derivative(&self, x: &Atom) -> Self {
        leibniz(&[(self.factor.clone(), self.step.iter().cloned().collect())], x)
    }

    /// The steps hold at every place, so none can be taken at one.
    fn at(&self, _: &Place) -> Option<Self> {
        None
    }

    fn dot(pairs: &[(&Self, &Self)]) -> Self {
        Self::of_terms(
            pairs
                .iter()
                .map(|(a, b)| (&a.factor * &b.factor, a.step.iter().chain(&b.step).cloned().collect()))
                .collect(),
        )
    }
}

/// The steps behind some recorded values, as definitions in an order in which they can be evaluated.
pub struct Program {
    prefix: String,
    /// The steps are kept, so that no address is used twice.
    numbers: FxHashMap<*const Step, (usize, Arc<Step>)>,
    /// Each name with its formula.
    pub definitions: Vec<(Formula, Formula)>,
    /// The factors in the steps.
    pub scalars: BTreeSet<Scalar>,
}

impl Program {
    /// The names are `prefix` and a number.
    pub fn new(prefix: String) -> Self {
        Self { prefix, numbers: FxHashMap::default(), definitions: Vec::new(), scalars: BTreeSet::new() }
    }

    fn term<'a>(&mut self, factor: &Scalar, operands: impl IntoIterator<Item = &'a Arc<Step>>) -> Formula {
        self.scalars.extend((!factor.is_constant()).then(|| factor.clone()));
        let names: Vec<Formula> = operands.into_iter().map(|step| self.name(step)).collect();
        Formula::product(std::iter::once(factor.display_formula()).chain(names))
    }

    fn name(&mut self, step: &Arc<Step>) -> Formula {
        if !self.numbers.contains_key(&Arc::as_ptr(step)) {
            let value = Formula::sum(
                step.terms.iter().map(|(factor, operands)| self.term(factor, operands)).collect::<Vec<_>>(),
            );
            self.numbers.insert(Arc::as_ptr(step), (self.definitions.len(), Arc::clone(step)));
            self.definitions.push((Formula::Name(format!("{}{}", self.prefix, self.definitions.len() + 1)), value));
        }
        self.definitions[self.numbers[&Arc::as_ptr(step)].0].0.clone()
    }

    /// `value` in terms of the definitions, which grow by those that it needs.
    pub fn formula(&mut self, value: &Recorded) -> Formula {
        self.term(&value.factor, &value.step)
    }
}
