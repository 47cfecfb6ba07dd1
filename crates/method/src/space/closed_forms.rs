//! The space of finite sums of c t^a exp(σt) cos(ωt), and the like with sin.

use std::marker::PhantomData;

use homotopia_algebra::{Coefficient, Elementary, Function, Precision, Scalar};
use homotopia_syntax::Result;

use super::{Nonlinear, Space, nonlinear};
use crate::{Integration, Operand, Point, explain};

/// What becomes of exp, sin and cos of the variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Waves {
    /// They are basis functions.
    Closed,
    /// They leave the space, as they do beside a Caputo derivative, and are expanded in powers.
    Expanded,
    /// The same, but sin(t) and its like keep their first term t at order 0, which a singular L counts on.
    ExpandedPastSlopes,
    /// Waves leave the space, and so does every power of the variable but 1, t, t², ..., since 1/t would lead to logarithms.
    ExpandedWithPowers,
}

/// Closed forms whose coefficients are of the type `C`. Known functions stay exact.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClosedForms<'a, C = Scalar> {
    /// The name of the variable, for messages.
    pub variable: &'a str,
    pub precision: Precision,
    waves: Waves,
    coefficient: PhantomData<C>,
}

impl<'a, C> ClosedForms<'a, C> {
    pub fn new(variable: &'a str, waves: Waves, precision: Precision) -> Self {
        Self { variable, precision, waves, coefficient: PhantomData }
    }

    /// Whether a function that starts as its argument does, such as sin(t), has that argument for its order 0.
    pub fn keeps_slopes(&self) -> bool {
        self.waves == Waves::ExpandedPastSlopes
    }

    /// Whether the variable may have a negative or a fractional power.
    pub fn has_real_powers(&self) -> bool {
        self.waves != Waves::ExpandedWithPowers
    }
}

impl<C: Coefficient> Space for ClosedForms<'_, C> {
    type Function = Function<C>;
    type Known = Function;

    fn known(&self, closed_form: &Function) -> Function {
        closed_form.clone()
    }

    fn embed(&self, known: &Function) -> Function<C> {
        known.lift(self.precision)
    }

    fn sum(&self, terms: Vec<Function<C>>) -> Function<C> {
        Function::sum(terms)
    }

    fn scaled(&self, f: &Function<C>, factor: &Scalar) -> Function<C> {
        f.scaled(factor)
    }

    fn times(&self, f: &Function<C>, known: &Function) -> Function<C> {
        match known.as_constant() {
            Some(factor) => f.scaled(&factor),
            None => f.times(&self.embed(known)),
        }
    }

    fn dot(&self, pairs: &[(&Function<C>, &Function<C>)]) -> Function<C> {
        Function::dot(pairs)
    }

    fn operand(&self, operand: &Operand, u: &Function<C>) -> Result<Function<C>> {
        operand.of(u).map_err(|outside| explain(&outside, self.variable))
    }

    fn value(&self, operand: &Operand, point: &Point, u: &Function<C>) -> Result<Function<C>> {
        operand.at(u, point).map(Function::constant).map_err(|outside| explain(&outside, self.variable))
    }

    fn integral(&self, integration: &Integration, f: &Function<C>) -> Result<Function<C>> {
        integration.of(f).map_err(|outside| explain(&outside, self.variable))
    }
}

impl Nonlinear for ClosedForms<'_> {
    fn power(&self, f: &Function, exponent: &Scalar) -> Option<Function> {
        let is_polynomial = |f: &Function| f.terms().iter().all(|(basis, _)| basis.power.as_natural().is_some());
        nonlinear::power(f, exponent).filter(|power| self.has_real_powers() || is_polynomial(power))
    }

    fn call(&self, function: Elementary, f: &Function) -> Option<Function> {
        nonlinear::call(function, f, self.waves == Waves::Closed)
    }
}
