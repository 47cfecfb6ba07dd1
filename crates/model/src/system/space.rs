//! What a PDE has beside the parts of any system.

use homotopia_algebra::{Atom, Place};
use homotopia_syntax::{Diagnostic, Result};

use super::System;
use super::domain::Domain;
use crate::lower::{Lowering, Scope};
use crate::outline::Relation;
use crate::{Order, Term, TermKind};

/// The space of a system. An ODE has no coordinate.
#[derive(Clone, Debug, Default)]
pub struct Space {
    /// The coordinates, in the order of the arguments.
    pub coordinates: Vec<Atom>,
    /// The values that the model gives some of them. A series is solved without these, and then taken there.
    pub place: Place,
    /// The conditions on its boundary, each as its left side less its right. No series is made to meet them.
    pub conditions: Vec<Term>,
}

impl Space {
    pub(super) fn read(scope: &Scope, conditions: &[Relation], lowering: &mut Lowering<'_>) -> Result<Self> {
        let names = scope.vocabulary.fields.iter().flat_map(|fields| &fields.space);
        let mut place = Place::new();
        for (name, value) in &scope.vocabulary.place {
            let value = scope.require_constant(&lowering.lower(value)?, format!("the value of {name}"))?.value;
            place.insert(Atom::coordinate(name), value);
        }
        let conditions = conditions.iter().map(|relation| lowering.difference(relation)).collect::<Result<_>>()?;
        Ok(Self { coordinates: names.map(|name| Atom::coordinate(name)).collect(), place, conditions })
    }
}

impl System {
    /// Refuses a PDE that is no initial-value problem in time.
    pub(super) fn check_is_evolution(&self) -> Result<()> {
        let (t, unknowns) = (self.variable(), self.unknowns());
        if let Some(constant) = unknowns.constants.first() {
            return Err(Diagnostic::unsupported("a partial differential equation cannot have an unknown constant")
                .at(&constant.name.span)
                .help("give it a value, or leave it free"));
        }
        let of_conditions =
            self.conditions.iter().map(super::Condition::difference).chain(self.nonlinear_conditions.clone());
        for condition in of_conditions {
            let is_spatial = |kind: &TermKind| matches!(kind, TermKind::Value(u, _) if !u.space.is_identity());
            if condition.find(&is_spatial).is_some() || !self.nonlinear_conditions.is_empty() {
                return Err(Diagnostic::unsupported(format!(
                    "a condition in {t} must be linear in the unknowns and their derivatives by {t} alone"
                ))
                .at(&condition.span)
                .help(format!("give the initial values, as in `{} = sin(x)`", self.initial_example())));
            }
        }
        if let (Domain::HalfLine(_), Some(last)) = (&self.domain, self.conditions.last()) {
            return Err(Diagnostic::unsupported(
                "a partial differential equation cannot have a condition at infinite time",
            )
            .at(&last.span)
            .help("give initial values"));
        }
        for (k, equation) in self.equations.iter().enumerate() {
            let (name, pure) =
                (&unknowns.functions[k].text, Order::highest([equation], k).cloned().unwrap_or_default());
            let is_higher = |u: &&crate::Operand| u.is_of(k) && u.order.is_above(&pure);
            let has_only_space =
                pure.ceiling == 0 && equation.operands().iter().any(|u| u.is_of(k) && !u.space.is_identity());
            let has_integral = !equation.integrals().is_empty();
            if equation.operands().iter().any(is_higher) || has_only_space && !has_integral {
                return Err(Diagnostic::unsupported(format!(
                    "the highest derivative of {name} by {t} must stand in its equation without one in space"
                ))
                .at(&equation.span)
                .help(format!("the series is one in {t}, which is the last argument of the unknowns")));
            }
        }
        Ok(())
    }

    /// `u(x, 0)`.
    pub fn initial_example(&self) -> String {
        let coordinates: String = self.space.coordinates.iter().map(|x| format!("{}, ", x.formula())).collect();
        format!("{}({coordinates}0)", self.unknowns().functions[0].text)
    }
}
