//! The recurrence of a Taylor series, as the differential transform method sets it out.

use homotopia_algebra::Scalar;
use homotopia_model::{Operand, Spatial};
use homotopia_notation::{Elementary, Formula};

use super::coefficients::Letters;
use super::index::Index;
use super::{Line, Section, line};
use crate::Problem;
use crate::taylor::Scheme;

/// The factor by which the derivative in `u` multiplies the term of this `index`.
fn factor_of_derivative(u: &Operand, step: &Scalar, index: &Index) -> Formula {
    let exponent = Formula::product([step.formula(), index.formula()]);
    let plus = |offset: &Scalar| match offset.as_integer().filter(|_| step.is(1)) {
        Some(n) => index.plus(n.into()).formula(),
        None => Formula::sum([exponent.clone(), offset.formula()]),
    };
    let lowered = -&u.order.value;
    let scale = (!u.ratio.is(1)).then(|| u.ratio.formula().pow(plus(&lowered)));
    let factor = match u.order.value.as_natural() {
        Some(n) => Formula::product((0..n).rev().map(|j| plus(&-&Scalar::from(j)))),
        None => plus(&Scalar::one())
            .apply(Elementary::Gamma)
            .over(plus(&(&lowered + &Scalar::one())).apply(Elementary::Gamma)),
    };
    Formula::product([factor].into_iter().chain(scale))
}

impl Letters<'_> {
    /// The coefficient of degree `index` in a slot.
    pub(super) fn of_slot(&self, scheme: &Scheme, slot: usize, index: &Index) -> Formula {
        let (slot, shift) = &scheme.slots[slot];
        let index = index.plus((*shift).into());
        match (&slot.operand, index.as_number()) {
            (_, Some(..0)) => Formula::integer(0),
            (None, _) => self.delta_at(&index),
            (Some(u), _) => {
                let in_space = Operand { space: u.space.clone(), ..Operand::itself(u.unknown) };
                let coefficient = self.member(&self.expanded[u.unknown.as_function().unwrap_or_default()], &index);
                let coefficient = match u.space == Spatial::default() {
                    true => coefficient,
                    false => in_space.formula(coefficient, self.problem.variable(), None),
                };
                Formula::product([factor_of_derivative(u, &scheme.step, &index), coefficient])
            }
        }
    }
}

/// The series, its first coefficients and its recurrence, with that of the degrees below `order` in full.
pub(super) fn sections(problem: &Problem, scheme: &Scheme, order: usize) -> Vec<Section> {
    let (letters, start) = (Letters::new(problem), problem.domain().start());
    let (m, zero) = (Index::named(&letters.m), Formula::integer(0));
    let since = Formula::sum([Formula::name(problem.variable()), homotopia_model::negated(start.formula())]);
    let series = problem.unknowns().all().zip(&letters.expanded).map(|(unknown, name)| {
        let power = since.clone().pow(Formula::product([scheme.step.formula(), m.formula()]));
        let (from, to, body) =
            (zero.clone().into(), Formula::Infinity.into(), Formula::product([letters.member(name, &m), power]).into());
        line(problem.member(unknown), Formula::Sigma { index: letters.m.clone(), from, to, body })
    });
    let mut first = Vec::new();
    for (name, unknown) in letters.expanded.iter().zip(&scheme.unknowns) {
        first.extend(
            unknown.first.iter().zip(0..).map(|(c, k)| line(letters.member(name, &Index::number(k)), c.formula())),
        );
    }
    let of_degree = |index: &Index| {
        scheme.rows.iter().map(|(row, _)| line(letters.linear(row, index, 0), zero.clone())).collect::<Vec<_>>()
    };
    let mut recurrence = of_degree(&m);
    for (&id, name) in &letters.named {
        let index = Index::named_from(&letters.m, 1);
        first
            .push(line(letters.member(name, &Index::number(0)), scheme.starts[id.0].value.formula(problem.variable())));
        recurrence.push(Line {
            from: Some((letters.m.clone(), 1)),
            ..line(letters.member(name, &index), letters.recurrence(id, &index, 0))
        });
    }
    let mut remark = format!(
        "A coefficient of negative index is 0, and {0}_{1} is 1 for {1} = 0 and else 0.",
        letters.delta, letters.m
    );
    if let integrals @ [_, ..] = &letters.expanded[problem.equations.len()..] {
        remark += &format!(" The integrals have the coefficients {}.", integrals.join(", "));
    }
    let section = |title: String, lead: &str, remark, lines| Section { title, lead: lead.to_owned(), remark, lines };
    let in_full = (0..order).map(|k| {
        section(format!("Degree {k}"), &format!("At degree {k} this gives"), None, of_degree(&Index::number(k as i64)))
    });
    [
        section("Series".to_owned(), "We seek the series", None, series.collect()),
        section("First coefficients".to_owned(), "The initial values give the first coefficients", None, first),
        section("Recurrence".to_owned(), "Equating like powers gives the recurrence", Some(remark), recurrence),
    ]
    .into_iter()
    .chain(in_full)
    .collect()
}
