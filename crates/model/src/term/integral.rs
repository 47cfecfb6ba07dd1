//! Integrals: their limits and kernels, and what they make of a closed form.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use homotopia_algebra::{Coefficient, Complex, Function, Outside, Scalar};
use homotopia_notation::Formula;

use super::{Term, power_formula};

/// The map from g to ∫ (t - s)^exponent g(s) ds. The default is the plain integral from 0 to t.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Integration {
    /// The lower limit. It is 0 if the exponent is not.
    pub from: Scalar,
    /// The upper limit of a Fredholm integral. That of a Volterra integral is the variable.
    pub to: Option<Scalar>,
    /// Zero, or above -1 and no whole number.
    pub exponent: Scalar,
}

/// All of an integral but its integrand.
#[derive(Clone, Debug, Default)]
pub struct Kernel {
    /// The limits, and the power of t - s.
    pub integration: Integration,
    /// The rest of the kernel, in which the variable is the dummy s, and t is the outer variable. It has no unknown.
    pub factor: Option<Term>,
}

impl From<Integration> for Kernel {
    fn from(integration: Integration) -> Self {
        Self { integration, factor: None }
    }
}

impl Integration {
    /// Γ(order) times the fractional integral of this order from 0.
    pub fn of_order(order: &Scalar) -> Self {
        Self { exponent: order - &Scalar::one(), ..Self::default() }
    }

    /// The exponent plus 1.
    pub fn order(&self) -> Scalar {
        &self.exponent + &Scalar::one()
    }

    /// Whether it has a power of t - s.
    pub fn is_fractional(&self) -> bool {
        !self.exponent.is_zero()
    }

    /// Its result for `f`. With the order α, t^b gives Γ(α) Γ(b + 1)/Γ(b + 1 + α) t^(b + α).
    pub fn of<C: Coefficient>(&self, f: &Function<C>) -> Result<Function<C>, Outside> {
        if self.is_fractional() {
            let order = self.order();
            let factor = |b: &Scalar| {
                let next = Some(b + &Scalar::one()).filter(|next| !next.generic_sign().is_some_and(Ordering::is_le))?;
                Some(&order.gamma()? * &next.gamma_ratio(&(&next + &order))?)
            };
            return f.map_powers(&order, factor).map_err(Outside::Integral);
        }
        let antiderivative = f.particular_solution(&[Complex::default()])?;
        let lower = Function::constant(antiderivative.at(&self.from)?);
        Ok(match &self.to {
            Some(end) => Function::constant(antiderivative.at(end)?).minus(&lower),
            None => antiderivative.minus(&lower),
        })
    }

    /// The integral of `integrand`, which is a formula in `variable`.
    pub fn formula(&self, integrand: Formula, variable: &str) -> Formula {
        Kernel::from(self.clone()).formula(integrand, variable)
    }
}

impl Kernel {
    /// The integral of `integrand`, which is a formula in `variable`. Only a plain one keeps that for its dummy.
    pub fn formula(&self, mut integrand: Formula, variable: &str) -> Formula {
        let Integration { from, to, exponent } = &self.integration;
        let mut dummy = variable.to_owned();
        if self.factor.is_some() || self.integration != Integration::default() {
            let factor = |dummy: &str| self.factor.as_ref().map(|factor| factor.kernel_formula(dummy, variable));
            let mut taken = BTreeSet::from([dummy]);
            let parts = [from.formula(), exponent.formula()].into_iter().chain(factor(variable));
            parts.for_each(|part| part.collect_names(&mut taken));
            integrand.collect_names(&mut taken);
            let names = ["s", "tau", "xi"].map(String::from).into_iter().chain((1..).map(|n| format!("s{n}")));
            dummy = names.into_iter().find(|name| !taken.contains(name)).unwrap_or_default();

            integrand.change_variable(variable, &dummy);
            let distance = Formula::sum([Formula::name(variable), Formula::name(&dummy).negated()]);
            let power = power_formula(distance, &exponent.formula());
            integrand = Formula::product(factor(&dummy).into_iter().chain([power, integrand]));
        }
        let to = to.as_ref().map_or_else(|| Formula::name(variable), Scalar::formula);
        Formula::Integral { of: Box::new(integrand), variable: dummy, from: Box::new(from.formula()), to: Box::new(to) }
    }
}
