//! An oscillator with unknown frequency ω. In the phase ωt its period is 2π, whatever ω is.

use homotopia_algebra::Scalar;
use homotopia_syntax::{Diagnostic, Result};

use super::condition::Condition;
use super::domain::Domain;
use crate::{Operand, Term, TermKind, Unknown};

/// The period of an oscillator in its phase.
pub fn period() -> Scalar {
    &Scalar::pi() * &2.into()
}

fn refused(needs: &str, help: &str) -> Diagnostic {
    Diagnostic::unsupported(format!("`frequency` needs {needs}")).help(help)
}

/// The equations of an oscillator, for its unknowns as functions of the phase.
pub(super) fn equations_in_phase(equations: &[Term], domain: &Domain, frequency: Unknown) -> Result<Vec<Term>> {
    let is_foreign = |kind: &TermKind| match kind {
        TermKind::Operand(u) => u.order.is_fractional() || u.is_delayed() || u.unknown == frequency,
        other => matches!(other, TermKind::Variable | TermKind::Integral(..)),
    };
    if let Some(term) = equations.iter().find_map(|equation| equation.find(&is_foreign)) {
        let help = "write it in ordinary time, without forcing and without the frequency";
        return Err(refused("an equation in the unknowns and their whole derivatives alone", help).at(&term.span));
    }
    if *domain != Domain::Initial(Scalar::default()) {
        return Err(refused("initial values at 0", "give them as in `u(0) = A; u'(0) = 0`").at(&equations[0].span));
    }
    Ok(equations.iter().map(|equation| equation.in_phase(frequency)).collect())
}

/// The `nonlinear` conditions in the phase. A velocity is ω u' there, so a `linear` condition on one joins them.
pub(super) fn conditions_in_phase(linear: &mut Vec<Condition>, nonlinear: Vec<Term>, frequency: Unknown) -> Vec<Term> {
    let is_plain = |condition: &Condition| {
        condition.as_value().is_some_and(|(u, _)| u.order.ceiling == 0 || condition.value.is_zero())
    };
    let moved = linear.extract_if(.., |condition| !is_plain(condition)).map(|condition| condition.difference());
    nonlinear.into_iter().chain(moved).map(|condition| condition.in_phase(frequency)).collect()
}

impl Term {
    /// The term for unknowns that are functions of the phase ωt, where ω is the `frequency`: u' becomes ω u'.
    pub(crate) fn in_phase(&self, frequency: Unknown) -> Self {
        self.substituted(&|leaf| {
            let (u, omega) = match leaf.kind() {
                TermKind::Operand(u) => (u, TermKind::Operand(Operand::itself(frequency))),
                TermKind::Value(u, point) => (u, TermKind::Value(Operand::itself(frequency), point.clone())),
                _ => return None,
            };
            let power = TermKind::Power(Self::new(omega, &leaf.span), u.order.value.clone().into());
            (u.order.ceiling > 0).then(|| TermKind::Product(vec![Self::new(power, &leaf.span), leaf.clone()]))
        })
    }
}
