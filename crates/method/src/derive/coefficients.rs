//! The formula for a coefficient of a series on the tape: the same recurrences that the solver runs.

use std::collections::{BTreeMap, BTreeSet};

use homotopia_model::{Unknown, negated, power_formula};
use homotopia_notation::Formula;

use super::index::Index;
use crate::{Problem, Tape};

use crate::rewrite::{Linear, Node, NodeId};

/// A product with more Cauchy sums inside each other than this gets a name.
const MAX_NESTED_SUMS: usize = 3;

/// The letters of a derivation, chosen to differ from the model's names.
pub(super) struct Letters<'a> {
    pub problem: &'a Problem,
    tape: &'a Tape,
    taken: BTreeSet<String>,
    pub q: String,
    pub m: String,
    pub chi: String,
    pub phi: String,
    /// For a Taylor series: Kronecker's symbol, and the name of the coefficients of each unknown and integral.
    pub delta: String,
    pub expanded: Vec<String>,
    summation: Vec<String>,
    /// The series that are not written out where they are used.
    pub named: BTreeMap<NodeId, String>,
}

/// Whether a target that can leave out the arguments of a function does so.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arguments {
    Implicit,
    Written,
}

impl<'a> Letters<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let symbols = problem.parameters().into_iter().chain(problem.controls());
        let mut taken: BTreeSet<String> =
            symbols.filter_map(|x| x.name().or(x.function_name()).map(str::to_owned)).collect();
        taken.extend(problem.system.defined_names().map(str::to_owned));
        taken.extend(problem.names().into_iter().chain([problem.variable()]).map(str::to_owned));
        let blank = String::new;
        let mut letters = Self {
            problem,
            tape: problem.taylor.as_ref().map_or(&problem.tape, |scheme| &scheme.tape),
            delta: blank(),
            expanded: problem.names().into_iter().map(str::to_owned).collect(),
            taken,
            q: blank(),
            m: blank(),
            chi: blank(),
            phi: blank(),
            summation: Vec::new(),
            named: BTreeMap::new(),
        };
        (letters.q, letters.m) = (letters.fresh("q p s"), letters.fresh("m n r"));
        (letters.chi, letters.phi) = (letters.fresh("chi"), letters.fresh("phi varphi Phi psi"));
        letters.summation = (0..=MAX_NESTED_SUMS).map(|_| letters.fresh("i j k l n s")).collect();
        if let Some(scheme) = &problem.taylor {
            letters.delta = letters.fresh("delta");
            let integrals: Vec<String> =
                (letters.expanded.len()..scheme.unknowns.len()).map(|_| letters.fresh("W V")).collect();
            letters.expanded.extend(integrals);
        }
        letters.name_series();
        letters
    }

    /// The first of the words that is not in use, with a number after it if need be.
    pub fn fresh(&mut self, words: &str) -> String {
        let numbered = (1..).flat_map(|n| words.split(' ').map(move |word| format!("{word}{n}")));
        let mut candidates = words.split(' ').map(str::to_owned).chain(numbered);
        candidates.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }

    fn name_series(&mut self) {
        let problem = self.problem;
        let of_conditions = problem.deformed.iter().map(|condition| &condition.rewritten);
        let rewritten = problem.equations.iter().map(|equation| &equation.rewritten).chain(of_conditions);
        let rows: Vec<&Linear> = match &problem.taylor {
            Some(scheme) => scheme.rows.iter().map(|(row, _)| row).collect(),
            None => rewritten.collect(),
        };
        let (tape, roots) = (self.tape, rows.into_iter().flat_map(|linear| &linear.terms).map(|(_, id)| *id));
        // For each node that is written out: the sums in its formula.
        let mut sums: BTreeMap<NodeId, usize> = BTreeMap::new();
        for id in tape.needed_by(roots) {
            let node = &tape[id].node;
            let inner = node.inputs().iter().map(|input| sums.get(input).copied().unwrap_or(0)).sum::<usize>();
            let own = match node {
                Node::Operand(_) | Node::Value(..) | Node::Linear(_) | Node::Integral(..) => Some(inner),
                Node::Product(..) => Some(inner + 1),
                _ => None,
            };
            match own.filter(|&count| count <= MAX_NESTED_SUMS) {
                Some(count) => drop(sums.insert(id, count)),
                None => {
                    let name = self.fresh("A B C F G P Q U V W X Y Z");
                    self.named.insert(id, name);
                }
            }
        }
    }

    /// name_index(t).
    pub fn member(&self, name: &str, index: &Index) -> Formula {
        let is_constant = self.problem.unknowns().named(name).is_some_and(Unknown::is_constant);
        let coordinates = &self.problem.system.space().coordinates;
        let arguments = match self.problem.taylor.is_some() {
            true if !coordinates.is_empty() => vec![Formula::List(coordinates.iter().map(|x| x.formula()).collect())],
            false if !is_constant => vec![self.problem.system.argument()],
            _ => Vec::new(),
        };
        Formula::Member { name: name.to_owned(), index: Some(Box::new(index.formula())), arguments, implicit: true }
    }

    /// The name of an unknown.
    pub fn name_of(&self, unknown: Unknown) -> &'a str {
        &self.problem.unknowns().name(unknown).text
    }

    /// name(t; q), a whole series.
    pub fn whole(&self, name: String, arguments: Arguments) -> Formula {
        Formula::Member {
            name,
            index: None,
            arguments: vec![self.problem.system.argument(), Formula::name(&self.q)],
            implicit: arguments == Arguments::Implicit,
        }
    }

    /// φ_u(t; q).
    pub fn phi_of(&self, unknown: Unknown) -> Formula {
        let name = self.name_of(unknown);
        if unknown.is_constant() {
            return Formula::Member {
                name: name.to_owned(),
                index: None,
                arguments: vec![Formula::name(&self.q)],
                implicit: false,
            };
        }
        let own = format!("{}_{name}", self.phi);
        self.whole(if self.problem.equations.len() == 1 { self.phi.clone() } else { own }, Arguments::Implicit)
    }

    /// χ_index.
    pub fn chi_at(&self, index: &Index) -> Formula {
        match index.as_number() {
            Some(m) => Formula::integer((m > 1).into()),
            None => Formula::Member {
                name: self.chi.clone(),
                index: Some(Box::new(index.formula())),
                arguments: Vec::new(),
                implicit: true,
            },
        }
    }

    /// δ_index, which is 1 at 0 and else 0.
    pub fn delta_at(&self, index: &Index) -> Formula {
        let (name, arguments) = (self.delta.clone(), Vec::new());
        let symbol = || Formula::Member { name, index: Some(Box::new(index.formula())), arguments, implicit: true };
        index.as_number().map_or_else(symbol, |m| Formula::integer((m == 0).into()))
    }

    /// Σ_(k=first..last) body(k), written out if `last` is a number.
    fn sum(&self, first: i64, last: &Index, depth: usize, body: impl Fn(&Index) -> Formula) -> Formula {
        if let Some(last) = last.as_number() {
            return Formula::sum((first..=last).map(|k| body(&Index::number(k))));
        }
        let index = self.summation[depth.min(MAX_NESTED_SUMS)].clone();
        let body = Box::new(body(&Index::named_from(&index, first)));
        Formula::Sigma { index, from: Box::new(Formula::integer(first)), to: Box::new(last.formula()), body }
    }

    /// The coefficient of q^index in `linear`, inside `depth` sums.
    pub fn linear(&self, linear: &Linear, index: &Index, depth: usize) -> Formula {
        let terms =
            linear.terms.iter().map(|(c, id)| Formula::product([c.shown.clone(), self.coefficient(*id, index, depth)]));
        let first_only = match index.as_number() {
            Some(m) => Formula::integer((m == 0).into()),
            None if index.positive => Formula::integer(0),
            None if self.problem.taylor.is_some() => self.delta_at(index),
            None => Formula::sum([Formula::integer(1), self.chi_at(&index.plus(1)).negated()]),
        };
        let source =
            (!linear.source.value.is_zero()).then(|| Formula::product([linear.source.shown.clone(), first_only]));
        Formula::sum(terms.chain(source))
    }

    fn coefficient(&self, id: NodeId, index: &Index, depth: usize) -> Formula {
        self.named.get(&id).map_or_else(|| self.recurrence(id, index, depth), |name| self.member(name, index))
    }

    /// What defines the coefficient of q^index in a node. An index that is a name stands for one of at least 1,
    /// or at least 2 in a deferred node.
    pub fn recurrence(&self, id: NodeId, index: &Index, depth: usize) -> Formula {
        let variable = self.problem.variable();
        let of = |a: NodeId, k: &Index| self.coefficient(a, k, depth + 1);
        let zero = Index::number(0);
        let weighted = |a: NodeId, b: NodeId, weight: &dyn Fn(&Index) -> Formula| {
            self.sum(1, index, depth, |k| Formula::product([weight(k), of(a, k), of(b, &index.minus(k))]))
        };
        let divided =
            |below: Vec<Formula>, sum| Formula::product([Formula::integer(1).over(Formula::product(below)), sum]);
        match (&self.tape[id].node, index.as_number()) {
            (Node::Operand(u), _) => match (&self.problem.taylor, u.unknown) {
                (Some(scheme), Unknown::Function(slot)) => self.of_slot(scheme, slot, index),
                _ => u.formula(self.member(self.name_of(u.unknown), index), variable, None),
            },
            (Node::Value(u, point), _) => u.formula(self.member(self.name_of(u.unknown), index), variable, Some(point)),
            (Node::Linear(linear), _) => self.linear(linear, index, depth),
            (Node::Product(a, b), _) => {
                self.sum(0, index, depth, |k| Formula::product([of(*a, k), of(*b, &index.minus(k))]))
            }
            (Node::Integral(a, integration), _) => integration.formula(self.coefficient(*a, index, depth), variable),
            (Node::Deferred { kept, .. }, Some(0)) => kept.formula(variable),
            (Node::Deferred { of: a, deferred, .. }, Some(1)) => {
                Formula::sum([of(*a, index), deferred.formula(variable)])
            }
            (Node::Deferred { of: a, .. }, _) => self.coefficient(*a, index, depth),
            (Node::Quotient { above, below }, _) => {
                let carried = weighted(*below, id, &|_| Formula::integer(1));
                Formula::sum([self.coefficient(*above, index, depth), negated(carried)]).over(of(*below, &zero))
            }
            (Node::Power { base, exponent }, Some(0)) => power_formula(of(*base, index), &exponent.shown),
            (Node::Power { base, exponent }, _) => {
                let weight = |k: &Index| {
                    let rest = negated(index.minus(k).formula());
                    match (Formula::product([exponent.shown.clone(), k.formula()]), rest) {
                        (Formula::Number(a), Formula::Number(b)) => Formula::Number(a + b),
                        (a, b) => Formula::sum([a, b]),
                    }
                };
                divided(vec![index.formula(), of(*base, &zero)], weighted(*base, id, &weight))
            }
            (Node::Chain { function, argument, .. }, Some(0)) => of(*argument, index).apply(*function),
            (Node::Chain { argument, slope, .. }, _) => {
                divided(vec![index.formula()], weighted(*argument, *slope, &Index::formula))
            }
        }
    }

    /// A node as a function of q, by its name if it has one.
    fn series(&self, id: NodeId) -> Formula {
        self.named.get(&id).map_or_else(|| self.meaning(id), |name| self.whole(name.clone(), Arguments::Implicit))
    }

    /// A node as a function of q, written out.
    pub fn meaning(&self, id: NodeId) -> Formula {
        let variable = self.problem.variable();
        let of = |a: &NodeId| self.series(*a);
        match &self.tape[id].node {
            Node::Operand(u) => u.formula(self.phi_of(u.unknown), variable, None),
            Node::Value(u, point) => u.formula(self.phi_of(u.unknown), variable, Some(point)),
            Node::Linear(Linear { source, terms }) => {
                let terms = terms.iter().map(|(c, a)| Formula::product([c.shown.clone(), of(a)]));
                Formula::sum((!source.value.is_zero()).then(|| source.shown.clone()).into_iter().chain(terms))
            }
            Node::Product(a, b) if a == b => of(a).pow(Formula::integer(2)),
            Node::Product(a, b) => Formula::product([of(a), of(b)]),
            Node::Integral(a, integration) => integration.formula(of(a), variable),
            Node::Deferred { of: a, deferred, .. } => {
                let fading = Formula::sum([Formula::integer(1), Formula::name(&self.q).negated()]);
                Formula::sum([of(a), Formula::product([fading, deferred.formula(variable)]).negated()])
            }
            Node::Quotient { above, below } => of(above).over(of(below)),
            Node::Power { base, exponent } => power_formula(of(base), &exponent.shown),
            Node::Chain { function, argument, .. } => of(argument).apply(*function),
        }
    }
}
