//! The deformation equations, set out as a paper does.

mod coefficients;
mod index;

use homotopia_notation::Formula;

use crate::rewrite::Node;
use crate::{Equation, Problem};
use coefficients::Letters;
use index::Index;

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
    /// The names of L, N and R.
    operators: [String; 3],
}

impl Derivation {
    /// The zeroth-order and m-th order equations, and those of orders 1 to `order` in full.
    pub fn new(problem: &Problem, order: usize) -> Self {
        let mut letters = Letters::new(problem);
        let operators = [letters.fresh("L LL"), letters.fresh("N NN"), "R".to_owned()];
        let deriver = Deriver { problem, letters, operators };
        let section = |title: &str, lines| Section { title: title.to_owned(), remark: None, lines };
        let values = problem.scope.values().into_iter().map(|(name, value)| line(Formula::Name(name), value.formula()));
        let mut sections = vec![
            section("Nonlinear operators", deriver.each(|k, e| vec![deriver.nonlinear_operator(k, e)])),
            section("Values", values.collect()),
            section("Auxiliary linear operators", deriver.each(|k, e| vec![deriver.linear_operator(k, e)])),
            section("Initial guesses", deriver.guesses()),
            section("Zeroth-order deformation equations", deriver.zeroth_order()),
            deriver.general_order(),
            deriver.auxiliary_series(),
        ];
        sections.extend((1..=order).map(|m| section(&format!("Order {m}"), deriver.in_full(m as i64))));
        sections.retain(|section| !section.lines.is_empty());
        Self { sections }
    }
}

impl Deriver<'_> {
    fn each(&self, lines: impl Fn(usize, &Equation) -> Vec<Line>) -> Vec<Line> {
        self.problem.equations.iter().enumerate().flat_map(|(k, equation)| lines(k, equation)).collect()
    }

    fn applied(&self, operator: usize, equation: &Equation, operand: Formula) -> Formula {
        let (name, index) = (self.operators[operator].clone(), Box::new(Formula::name(&equation.name)));
        Formula::Operator { name, index, operand: Box::new(operand) }
    }

    fn nonlinear_at_phi(&self, equation: &Equation) -> Formula {
        self.applied(1, equation, self.letters.whole(self.letters.phi.clone(), true))
    }

    fn nonlinear_operator(&self, _: usize, equation: &Equation) -> Line {
        line(
            self.nonlinear_at_phi(equation),
            equation.nonlinear.formula(self.problem.variable(), &|u| self.letters.phi_of(u)),
        )
    }

    fn linear_operator(&self, k: usize, equation: &Equation) -> Line {
        let phi = self.letters.phi_of(k);
        let terms = equation.operator.terms.iter();
        let terms = terms
            .map(|(c, u)| Formula::product([c.shown.clone(), u.formula(phi.clone(), self.problem.variable(), None)]));
        line(self.applied(0, equation, phi.clone()), Formula::sum(terms))
    }

    fn guesses(&self) -> Vec<Line> {
        let functions = self.problem.equations.iter().map(|equation| equation.guess.formula(self.problem.variable()));
        let values = functions.chain(self.problem.constant.iter().map(homotopia_algebra::Scalar::formula));
        self.problem
            .names()
            .into_iter()
            .zip(values)
            .map(|(name, value)| line(self.letters.member(name, &Index::number(0)), value))
            .collect()
    }

    fn remark(&self) -> Option<String> {
        let (problem, m) = (self.problem, &self.letters.m);
        let (t, constant) = (problem.variable(), problem.scope.outline.constant.as_ref().map(|name| &name.text));
        match constant {
            _ if !problem.meets_conditions() => {
                Some("Only particular solutions are kept, so the conditions are missed.".to_owned())
            }
            Some(omega) if problem.oscillates() => Some(format!(
                "Here {t} stands for the phase {omega}*{t}. At order {m}, term {m} - 1 of {omega} is chosen so that no secular term arises."
            )),
            Some(name) => {
                Some(format!("At order {m}, term {m} - 1 of {name} is chosen so that all the conditions can be met."))
            }
            None => None,
        }
    }

    /// ħ H times `factors`.
    fn controlled(equation: &Equation, before: Option<Formula>, after: Formula) -> Formula {
        Formula::product(before.into_iter().chain([equation.hbar.formula(), equation.auxiliary.shown.clone(), after]))
    }

    /// The conditions on the functions that `member` gives, with their values or with zero.
    fn conditions(&self, homogeneous: bool, member: impl Fn(usize) -> Formula) -> Vec<Line> {
        let conditions = self.problem.conditions.iter().filter(|_| self.problem.meets_conditions());
        let value = |value: &homotopia_algebra::Scalar| if homogeneous { Formula::integer(0) } else { value.formula() };
        conditions.map(|c| line(c.formula(self.problem.variable(), &member), value(&c.value))).collect()
    }

    fn zeroth_order(&self) -> Vec<Line> {
        let (letters, q) = (&self.letters, Formula::name(&self.letters.q));
        let guess = |equation: &Equation| letters.member(&equation.name, &Index::number(0));
        let mut lines = self.each(|k, equation| {
            let change = self.applied(0, equation, Formula::sum([letters.phi_of(k), guess(equation).negated()]));
            let left = Formula::product([Formula::sum([Formula::integer(1), q.clone().negated()]), change]);
            vec![line(left, Self::controlled(equation, Some(q.clone()), self.nonlinear_at_phi(equation)))]
        });
        lines.extend(self.conditions(false, |u| letters.phi_of(u)));
        for (k, name) in self.problem.names().into_iter().enumerate() {
            let term = Formula::product([
                letters.member(name, &Index::named(&letters.m)),
                q.clone().pow(Formula::name(&letters.m)),
            ]);
            let (from, to) = (Box::new(Formula::integer(1)), Box::new(Formula::Infinity));
            let tail = Formula::Sigma { index: letters.m.clone(), from, to, body: Box::new(term) };
            lines.push(line(letters.phi_of(k), Formula::sum([letters.member(name, &Index::number(0)), tail])));
        }
        lines
    }

    /// L[u_m - χ_m u_(m-1)].
    fn increment(&self, equation: &Equation, m: &Index) -> Formula {
        let letters = &self.letters;
        let previous = Formula::product([letters.chi_at(m), letters.member(&equation.name, &m.plus(-1))]);
        self.applied(0, equation, Formula::sum([letters.member(&equation.name, m), previous.negated()]))
    }

    fn general_order(&self) -> Section {
        let (letters, m) = (&self.letters, Index::named(&self.letters.m));
        let residual = |equation: &Equation| letters.member(&format!("{}_{}", self.operators[2], equation.name), &m);
        let mut lines = self.each(|_, e| vec![line(self.increment(e, &m), Self::controlled(e, None, residual(e)))]);
        lines.extend(self.conditions(true, |u| letters.member(&self.problem.equations[u].name, &m)));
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
        Section { title: format!("{}-th order deformation equations", letters.m), remark, lines }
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
            lines.push(line(letters.whole(name.clone(), false), letters.meaning(id, true)));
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
        Section { title: "Auxiliary series".to_owned(), remark, lines }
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
        lines.extend(self.conditions(true, |u| letters.member(&self.problem.equations[u].name, &m)));
        lines
    }
}
