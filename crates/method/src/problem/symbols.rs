//! The free symbols of a problem, by their role.

use std::collections::BTreeSet;

use homotopia_algebra::{Atom, Function, Scalar};
use homotopia_model::{Domain, Point, Term};

use super::{Equation, Problem};

impl Problem {
    /// The free symbols, leaving out those that are only in ħ.
    pub fn parameters(&self) -> BTreeSet<Atom> {
        let mut symbols = BTreeSet::from_iter(self.system.space().coordinates.iter().cloned());
        for equation in &self.equations {
            equation.nonlinear.collect_symbols(&mut symbols);
            let coefficients = equation.operator.terms.iter().map(|(c, _)| &c.value);
            let functions = coefficients.chain([&equation.guess, &equation.auxiliary.value]);
            let orders = equation.operator.terms.iter().map(|(_, u)| &u.order.value);
            functions.flat_map(Function::scalars).chain(orders).for_each(|x| x.collect_symbols(&mut symbols));
        }
        // A delay is in the system alone, since its history stands for it in the series.
        self.system
            .equations()
            .iter()
            .chain(self.system.nonlinear_conditions())
            .for_each(|condition| condition.collect_symbols(&mut symbols));
        for condition in self.conditions() {
            condition.value.collect_symbols(&mut symbols);
            for (c, _, point) in &condition.terms {
                c.collect_symbols(&mut symbols);
                if let Point::Finite(x) = point {
                    x.collect_symbols(&mut symbols);
                }
            }
        }
        symbols
    }

    /// What the series needs to be positive: differences of free orders, and on a half-line the symbols in a rate.
    pub fn assumed_positive(&self) -> Vec<Scalar> {
        let mut symbols = BTreeSet::new();
        if let Domain::HalfLine(_) = self.domain() {
            let own = |e: &Equation| [e.operator.kernel(), vec![e.guess.clone(), e.first_residual.clone()]].concat();
            for (basis, _) in self.equations.iter().flat_map(own).flat_map(Function::into_terms) {
                basis.wave.iter().for_each(|wave| wave.rate.collect_symbols(&mut symbols));
            }
        }
        let kernels =
            self.system.equations().iter().flat_map(Term::integrals).map(|(_, kernel)| kernel.integration.order());
        let orders: BTreeSet<Scalar> =
            kernels.filter(|order| order.bounds().is_none() && !order.is_constant()).collect();
        self.positive_differences.iter().cloned().chain(orders).chain(symbols.into_iter().map(Scalar::from)).collect()
    }

    /// All free symbols: the parameters, and those of ħ.
    pub fn symbols(&self) -> BTreeSet<Atom> {
        &self.parameters() | &self.controls()
    }

    /// The free symbols that are only in ħ.
    pub fn controls(&self) -> BTreeSet<Atom> {
        let mut symbols = BTreeSet::new();
        self.equations.iter().for_each(|equation| equation.hbar.collect_symbols(&mut symbols));
        &symbols - &self.parameters()
    }
}
