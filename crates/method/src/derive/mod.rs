//! The deformation equations, set out as a paper does.

mod coefficients;
mod index;
mod taylor;

use homotopia_algebra::Scalar;
use homotopia_model::{Condition, ConstantKind, Unknown, negated};
use homotopia_notation::Formula;

use crate::problem::DeformedCondition;
use crate::rewrite::Node;
use crate::{Equation, Problem};
use coefficients::{Arguments, Letters};
use index::Index;

const ZEROTH_ORDER_LEAD: &str = "As the embedding parameter goes from 0 to 1, this is deformed into the solution by the \
                                 zeroth-order deformation equations";

/// `left = right`, perhaps only for some orders.
#[derive(Clone, Debug)]
pub struct Line {
    /// The left side.
    pub left: Formula,
    /// The right side.
    pub right: Formula,
    /// The index, and the least value for which the line holds.
    pub from: Option<(String, i64)>,
}

fn line(left: Formula, right: Formula) -> Line {
    Line { left, right, from: None }
}

/// Lines under a title.
#[derive(Clone, Debug)]
pub struct Section {
    /// The title.
    pub title: String,
    /// The words that lead to the lines in running text.
    pub lead: String,
    /// A sentence to go before the lines.
    pub remark: Option<String>,
    /// The lines.
    pub lines: Vec<Line>,
}

/// The equations of the method for one problem.
#[derive(Clone, Debug)]
pub struct Derivation {
    /// The sections, in order.
    pub sections: Vec<Section>,
}

struct Deriver<'a> {
    problem: &'a Problem,
    letters: Letters<'a>,
    /// The names of the operators L and N.
    linear: String,
    nonlinear: String,
}

impl Derivation {
    /// The zeroth-order and m-th order equations, and those of orders 1 to `order` in full.
    pub fn new(problem: &Problem, order: usize) -> Self {
        let mut letters = Letters::new(problem);
        let (linear, nonlinear) = (letters.fresh("L LL"), letters.fresh("N NN"));
        let deriver = Deriver { problem, letters, linear, nonlinear };
        let section = |title: &str, lead: &str, lines: Vec<Line>| {
            let lead = lead.replace("(s)", if lines.len() > 1 { "s" } else { "" });
            Section { title: title.to_owned(), lead, remark: None, lines }
        };
        let values =
            problem.system.values().into_iter().map(|(name, value)| line(Formula::Name(name), value.formula()));
        let values =
            values.chain(problem.system.space().place.iter().map(|(x, value)| line(x.formula(), value.formula())));
        if let Some(scheme) = &problem.taylor {
            let values = Some(section("Values", "We take the value(s)", values.collect()))
                .filter(|values| !values.lines.is_empty());
            return Self { sections: values.into_iter().chain(taylor::sections(problem, scheme, order)).collect() };
        }
        let mut sections = vec![
            section(
                "Nonlinear operators",
                "The model defines the nonlinear operator(s)",
                deriver.each(|_, e| vec![deriver.nonlinear_operator(e)]),
            ),
            section("Values", "We take the value(s)", values.collect()),
            section(
                "Auxiliary linear operators",
                "We choose the auxiliary linear operator(s)",
                deriver.each(|k, e| vec![deriver.linear_operator(k, e)]),
            ),
            section("Initial guesses", "The initial approximation is", deriver.guesses()),
            section("Zeroth-order deformation equations", ZEROTH_ORDER_LEAD, deriver.zeroth_order()),
            deriver.general_order(),
            deriver.auxiliary_series(),
        ];
        sections.extend(
            (1..=order).map(|m| {
                section(&format!("Order {m}"), &format!("At order {m} this gives"), deriver.in_full(m as i64))
            }),
        );
        sections.retain(|section| !section.lines.is_empty());
        Self { sections }
    }
}

impl Deriver<'_> {
    fn each(&self, lines: impl Fn(usize, &Equation) -> Vec<Line>) -> Vec<Line> {
        self.problem.equations.iter().enumerate().flat_map(|(k, equation)| lines(k, equation)).collect()
    }

    fn applied(operator: &str, equation: &Equation, operand: Formula) -> Formula {
        let (name, index) = (operator.to_owned(), Box::new(Formula::name(&equation.name)));
        Formula::Operator { name, index, operand: Box::new(operand) }
    }

    fn nonlinear_at_phi(&self, equation: &Equation) -> Formula {
        Self::applied(&self.nonlinear, equation, self.letters.whole(self.letters.phi.clone(), Arguments::Implicit))
    }

    fn nonlinear_operator(&self, equation: &Equation) -> Line {
        line(
            self.nonlinear_at_phi(equation),
            equation.nonlinear.formula(self.problem.variable(), &|u| self.letters.phi_of(u)),
        )
    }

    fn linear_operator(&self, k: usize, equation: &Equation) -> Line {
        let phi = self.letters.phi_of(Unknown::Function(k));
        let terms = equation.operator.terms.iter();
        let terms = terms
            .map(|(c, u)| Formula::product([c.shown.clone(), u.formula(phi.clone(), self.problem.variable(), None)]));
        line(Self::applied(&self.linear, equation, phi.clone()), Formula::sum(terms))
    }

    fn guesses(&self) -> Vec<Line> {
        let functions = self.problem.equations.iter().map(|equation| equation.guess.formula(self.problem.variable()));
        let values = functions.chain(self.problem.constants.iter().map(Scalar::formula));
        self.problem
            .names()
            .into_iter()
            .zip(values)
            .map(|(name, value)| line(self.letters.member(name, &Index::number(0)), value))
            .collect()
    }

    /// How the conditions are met, where that is not by the constants of integration alone.
    fn remark(&self) -> Option<String> {
        if !self.problem.meets_conditions() {
            return Some("Only particular solutions are kept, so the conditions are missed.".to_owned());
        }
        let constant = self.problem.unknowns().constants.first()?;
        let (name, t, m) = (&constant.name.text, self.problem.variable(), &self.letters.m);
        let chosen = format!("At order {m}, term {m} - 1 of {name} is chosen so that");
        Some(match constant.kind {
            ConstantKind::Eigenvalue => format!("{chosen} all the conditions can be met."),
            ConstantKind::Frequency => {
                format!("Here {t} stands for the phase {name}*{t}. {chosen} no secular term arises.")
            }
        })
    }

    /// ħ H times `factors`.
    fn controlled(equation: &Equation, before: Option<Formula>, after: Formula) -> Formula {
        Formula::product(before.into_iter().chain([equation.hbar.formula(), equation.auxiliary.shown.clone(), after]))
    }

    fn imposed_conditions(&self) -> &[Condition] {
        if self.problem.meets_conditions() { self.problem.conditions() } else { &[] }
    }

    fn hbar_of(&self, condition: &DeformedCondition) -> Formula {
        self.problem.equations[condition.equation].hbar.formula()
    }

    /// (1 - q) l[φ - u_0] = q ħ B[φ].
    fn deformed_on_phi(&self, condition: &DeformedCondition) -> Line {
        let (variable, q, phi) = (self.problem.variable(), Formula::name(&self.letters.q), |u| self.letters.phi_of(u));
        let DeformedCondition { tangent, nonlinear, .. } = condition;
        let at_guess = (!tangent.value.is_zero()).then(|| negated(tangent.value.formula()));
        let change = Formula::sum([tangent.formula(variable, &phi)].into_iter().chain(at_guess));
        line(
            Formula::product([Formula::sum([Formula::integer(1), q.clone().negated()]), change]),
            Formula::product([q, self.hbar_of(condition), nonlinear.formula(variable, &phi)]),
        )
    }

    /// l[u_m] - χ_m l[u_(m-1)] = ħ B_(m-1).
    fn deformed_on_term(&self, condition: &DeformedCondition, m: &Index) -> Line {
        let letters = &self.letters;
        let tangent_at = |index: &Index| {
            condition.tangent.formula(self.problem.variable(), &|u| letters.member(letters.name_of(u), index))
        };
        let previous = Formula::product([letters.chi_at(m), tangent_at(&m.plus(-1))]);
        line(
            Formula::sum([tangent_at(m), negated(previous)]),
            Formula::product([self.hbar_of(condition), letters.linear(&condition.rewritten, &m.plus(-1), 0)]),
        )
    }

    /// φ meets the linear conditions with their values, and the others as they are deformed.
    fn conditions_on_phi(&self) -> Vec<Line> {
        let left = |condition: &Condition| condition.formula(self.problem.variable(), &|u| self.letters.phi_of(u));
        let linear = self.imposed_conditions().iter().map(|condition| line(left(condition), condition.value.formula()));
        linear.chain(self.problem.deformed.iter().map(|condition| self.deformed_on_phi(condition))).collect()
    }

    /// The term u_m meets the linear ones with zero on the right.
    fn conditions_on_term(&self, m: &Index) -> Vec<Line> {
        let term = |unknown| self.letters.member(self.letters.name_of(unknown), m);
        let left = |condition: &Condition| condition.formula(self.problem.variable(), &term);
        let linear = self.imposed_conditions().iter().map(|condition| line(left(condition), Formula::integer(0)));
        linear.chain(self.problem.deformed.iter().map(|condition| self.deformed_on_term(condition, m))).collect()
    }

    fn zeroth_order(&self) -> Vec<Line> {
        let (letters, q) = (&self.letters, Formula::name(&self.letters.q));
        let guess = |equation: &Equation| letters.member(&equation.name, &Index::number(0));
        let mut lines = self.each(|k, equation| {
            let change = Self::applied(
                &self.linear,
                equation,
                Formula::sum([letters.phi_of(Unknown::Function(k)), guess(equation).negated()]),
            );
            let left = Formula::product([Formula::sum([Formula::integer(1), q.clone().negated()]), change]);
            vec![line(left, Self::controlled(equation, Some(q.clone()), self.nonlinear_at_phi(equation)))]
        });
        lines.extend(self.conditions_on_phi());
        for unknown in self.problem.unknowns().all() {
            let name = letters.name_of(unknown);
            let term = Formula::product([
                letters.member(name, &Index::named(&letters.m)),
                q.clone().pow(Formula::name(&letters.m)),
            ]);
            let (from, to) = (Box::new(Formula::integer(1)), Box::new(Formula::Infinity));
            let tail = Formula::Sigma { index: letters.m.clone(), from, to, body: Box::new(term) };
            lines.push(line(letters.phi_of(unknown), Formula::sum([letters.member(name, &Index::number(0)), tail])));
        }
        lines
    }

    /// L[u_m - χ_m u_(m-1)].
    fn increment(&self, equation: &Equation, m: &Index) -> Formula {
        let letters = &self.letters;
        let previous = Formula::product([letters.chi_at(m), letters.member(&equation.name, &m.plus(-1))]);
        Self::applied(&self.linear, equation, Formula::sum([letters.member(&equation.name, m), previous.negated()]))
    }

    fn general_order(&self) -> Section {
        let (letters, m) = (&self.letters, Index::named(&self.letters.m));
        let residual = |equation: &Equation| letters.member(&format!("R_{}", equation.name), &m);
        let mut lines = self.each(|_, e| vec![line(self.increment(e, &m), Self::controlled(e, None, residual(e)))]);
        lines.extend(self.conditions_on_term(&m));
        lines.extend(self.each(|_, e| vec![line(residual(e), letters.linear(&e.rewritten, &m.plus(-1), 0))]));
        let first = Formula::Member {
            name: letters.chi.clone(),
            index: Some(Box::new(Formula::integer(1))),
            arguments: Vec::new(),
            implicit: true,
        };
        lines.push(line(first, Formula::integer(0)));
        lines.push(Line { from: Some((letters.m.clone(), 2)), ..line(letters.chi_at(&m), Formula::integer(1)) });
        let remark = self.remark();
        let title = format!("{}-th order deformation equations", letters.m);
        Section {
            lead: format!("Equating like powers of the embedding parameter gives the {title}"),
            title,
            remark,
            lines,
        }
    }

    fn auxiliary_series(&self) -> Section {
        let letters = &self.letters;
        let mut lines = Vec::new();
        for (&id, name) in &letters.named {
            let special = match self.problem.tape[id].node {
                Node::Deferred { .. } => 2,
                Node::Quotient { .. } | Node::Power { .. } | Node::Chain { .. } => 1,
                _ => 0,
            };
            let defined = |index: &Index| line(letters.member(name, index), letters.recurrence(id, index, 0));
            lines.push(line(letters.whole(name.clone(), Arguments::Written), letters.meaning(id)));
            lines.extend((0..special).map(|k| defined(&Index::number(k))));
            lines.push(Line {
                from: Some((letters.m.clone(), special)),
                ..defined(&Index::named_from(&letters.m, special))
            });
        }
        let remark = self.problem.tape.has_deferred_terms().then(|| {
            format!(
                "A function that leaves the function space is expanded about one value of its argument. The rest of the \
                 argument enters at order 1, so N holds {0} itself; at {0} = 1 it is the equation as given.",
                letters.q
            )
        });
        let lead = "The nonlinear terms are expanded by the auxiliary series".to_owned();
        Section { title: "Auxiliary series".to_owned(), lead, remark, lines }
    }

    fn in_full(&self, m: i64) -> Vec<Line> {
        let (letters, m, before) = (&self.letters, Index::number(m), Index::number(m - 1));
        let mut lines = self.each(|_, e| {
            vec![line(self.increment(e, &m), Self::controlled(e, None, letters.linear(&e.rewritten, &before, 0)))]
        });
        lines.extend(
            letters
                .named
                .iter()
                .map(|(&id, name)| line(letters.member(name, &before), letters.recurrence(id, &before, 0))),
        );
        lines.extend(self.conditions_on_term(&m));
        lines
    }
}
