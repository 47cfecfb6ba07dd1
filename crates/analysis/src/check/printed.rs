//! Reads series as a paper prints them, with the precision of each coefficient.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use homotopia_algebra::{Atom, Basis, Function, Scalar};
use homotopia_method::{Expansion, Part, Problem, Reader, closed_form};
use homotopia_syntax::{
    Choice, Diagnostic, Expr, ExprKind, Message, Result, Source, Spellings, Statement, closest, message, parse_model,
};

use super::rounding::{Givens, Standing, add_half_unit};

/// A wave is expanded to no more terms than this.
const MAX_TAYLOR_TERMS: u32 = 1000;

/// A file of printed series, and of definitions of the coefficients that they use.
pub struct Printed {
    relations: Vec<(Expr, Expr)>,
    /// Those of the model, with what this file adds to them.
    spellings: Spellings,
}

/// One printed series. Its basis functions are those of t - `centre`.
#[derive(Clone)]
pub(super) struct Claim {
    pub label: String,
    pub unknown: usize,
    /// The m of u_m, or none for the sum.
    pub index: Option<usize>,
    pub value: Function,
    /// The basis functions in the order printed.
    pub bases: Vec<Basis>,
    /// For each rounded number: how far `value` moves when that changes by half a unit, and its count of digits.
    pub slack: Vec<(Function, usize)>,
    /// The name of a coefficient that the file defines, such as A1.
    pub names: BTreeMap<Basis, String>,
    /// Whether dots, or an O(...) that is no power of the variable, allow any term to be left out.
    has_gap: bool,
    /// The n of O(t^n).
    remainder: Option<Scalar>,
    /// Zero, or the c of O((t - c)^n).
    pub centre: Scalar,
    /// The basis functions that stand next to a gap, so that their coefficients may be cut short.
    pub beside_gap: BTreeSet<Basis>,
}

fn is_gap(expr: &Expr) -> bool {
    expr.kind == ExprKind::Gap || matches!(&expr.kind, ExprKind::Apply(head, _) if head.as_name() == Some("O"))
}

/// The n and c of a term O((t - c)^n), or O[t - c]^n as Mathematica writes it, where c is 0 or the `start`.
fn remainder_of(term: &Expr, start: &Scalar, reader: &mut Reader) -> Option<(Scalar, Scalar)> {
    let mut inner = term.clone();
    let symbol = match &mut inner.kind {
        ExprKind::Power(base, _) => &mut **base,
        _ => &mut inner,
    };
    let (_, argument) = symbol.as_applied().filter(|_| is_gap(symbol))?;
    *symbol = argument.clone();
    let size = closed_form(&reader.lower(&inner).ok()?, reader.variable()).ok()?;
    [Scalar::default(), start.clone()].into_iter().find_map(|centre| match size.shifted(&centre).ok()?.terms() {
        [(basis, c)] if c.is(1) && basis.wave.is_none() && !basis.is_one() => Some((basis.power.clone(), centre)),
        _ => None,
    })
}

/// Takes the gaps out: one is 0 in a sum, and 1 beside a factor.
fn close_gaps(expr: &mut Expr, neutral: &str) {
    if is_gap(expr) {
        expr.kind = ExprKind::Number(neutral.to_owned());
    }
    let neutral = if matches!(expr.kind, ExprKind::Product(_)) { "1" } else { "0" };
    expr.children_mut().into_iter().for_each(|child| close_gaps(child, neutral));
}

/// Writes a defined coefficient out, so that its decimals count as rounded.
fn inline(expr: &mut Expr, definitions: &BTreeMap<String, &Expr>) {
    match expr.as_name().and_then(|name| definitions.get(name)) {
        Some(value) => expr.kind = value.kind.clone(),
        None => expr.children_mut().into_iter().for_each(|child| inline(child, definitions)),
    }
}

/// The unknown and the index that a left side such as `S`, `S(t)`, `S_2` or `psi_S` stands for.
fn target(name: &str, problem: &Problem) -> Option<(usize, Option<usize>)> {
    let names = problem.names();
    let exact = |name: &str| names.iter().position(|own| *own == name);
    let indexed =
        |(k, own): (usize, &&str)| Some((k, Some(name.strip_prefix(own)?.trim_start_matches('_').parse().ok()?)));
    let partial_sum = || exact(name.strip_prefix("psi_")?.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_'));
    exact(name).or_else(partial_sum).map(|k| (k, None)).or_else(|| names.iter().enumerate().find_map(indexed))
}

impl Printed {
    /// Parses `source`, with the model's `spellings`.
    pub fn parse(source: &Arc<Source>, spellings: &Spellings) -> Result<Self> {
        let relation = |statement| match statement {
            Statement::Relation(left, right) => Ok((left, right)),
            _ => Err(Diagnostic::request(format!("{} holds a statement of a model", source.name))
                .help("give the model first, then the printed series")),
        };
        let mut spellings = spellings.clone();
        let relations = parse_model(source, &mut spellings)?.into_iter().map(relation).collect::<Result<_>>()?;
        Ok(Self { relations, spellings })
    }

    /// Whether `name` stands in it.
    pub fn mentions(&self, name: &str) -> bool {
        self.relations.iter().any(|(_, right)| right.any(&|part| part.as_name() == Some(name)))
    }

    pub(super) fn claims(&self, problem: &Problem) -> Result<Vec<Claim>> {
        let mut reader = Reader::for_printed_series(&problem.system, &self.spellings);
        let (mut series, mut definitions) = (Vec::new(), BTreeMap::new());
        let unknowns = problem.names().join(", ");
        let mut variables = BTreeSet::new();
        problem.system.argument().collect_names(&mut variables);
        for (left, right) in &self.relations {
            let is_argument = |x: &Expr| x.as_name().is_some_and(|name| variables.iter().any(|own| own == name));
            let name = match &left.kind {
                ExprKind::Apply(head, arguments) if arguments.iter().all(is_argument) => head.as_name(),
                _ => left.as_name(),
            };
            match name.map(|name| (name, target(name, problem))) {
                Some((name, Some(target)))
                    if target.1.is_none() || !self.mentions(name) || right.as_name() == Some(name) =>
                {
                    series.push((name, target, right));
                }
                Some((name, _)) if self.mentions(name) && reader.define(name, right) => {
                    definitions.insert(name.to_owned(), right);
                }
                _ => {
                    return Err(Diagnostic::request(format!(
                        "`{}` is no unknown, no term of one, and no new coefficient that a series uses",
                        left.span.excerpt()
                    ))
                    .at(&left.span)
                    .help(message![
                        format!("the unknowns are {unknowns}. Give values of parameters with "),
                        Choice::Set
                    ]));
                }
            }
        }
        if series.is_empty() {
            return Err(Diagnostic::request("there is no series to check")
                .help(format!("write a line like `S = 20 - 3 t + ...` for one of {unknowns}")));
        }
        let (known, givens) = (problem.symbols(), Givens::of(problem));
        let claim = |(name, (unknown, index), right): (&str, _, &Expr)| {
            let mut terms = if let ExprKind::Sum(terms) = &right.kind { terms.clone() } else { vec![right.clone()] };
            let (remainder, centre) =
                terms.last().and_then(|last| remainder_of(last, problem.domain().start(), &mut reader)).unzip();
            terms.truncate(terms.len() - usize::from(remainder.is_some()));
            let mut claim = Claim {
                label: name.to_owned(),
                unknown,
                index,
                value: Function::default(),
                bases: Vec::new(),
                slack: Vec::new(),
                names: BTreeMap::new(),
                has_gap: terms.iter().any(|term| term.any(&is_gap)),
                remainder,
                centre: centre.unwrap_or_default(),
                beside_gap: BTreeSet::new(),
            };
            let mut values = Vec::new();
            for (k, term) in terms.iter().enumerate() {
                let mut named = None;
                term.walk(&mut |part| named = named.or(part.as_name().filter(|name| definitions.contains_key(*name))));
                let mut term = term.clone();
                inline(&mut term, &definitions);
                let beside_gap =
                    terms[k.saturating_sub(1)..terms.len().min(k + 2)].iter().any(|near| near.any(&is_gap));
                let value = claim.add(term, beside_gap, &mut reader, &known, &givens)?;
                claim
                    .names
                    .extend(value.terms().iter().filter_map(|(basis, _)| Some((basis.clone(), named?.to_owned()))));
                values.push(value);
            }
            Ok(Claim { value: Function::sum(values), ..claim })
        };
        series.into_iter().map(claim).collect()
    }
}

impl Claim {
    /// Whether it says that terms are left out.
    pub fn is_cut_short(&self) -> bool {
        self.has_gap || self.remainder.is_some()
    }

    /// The n of O(t^n).
    pub fn remainder(&self) -> Option<&Scalar> {
        self.remainder.as_ref()
    }

    /// Whether it ends in O(t^n), and `basis` is a lower power.
    pub fn is_below_remainder(&self, basis: &Basis) -> bool {
        let is_lower = |n: &Scalar| (&basis.power - n).generic_sign() == Some(Ordering::Less);
        basis.wave.is_none() && self.remainder().is_some_and(is_lower)
    }

    /// Whether a term of `basis` need not be printed. O(t^n) does not cover the lower powers.
    pub fn may_omit(&self, basis: &Basis) -> bool {
        self.has_gap || self.remainder.is_some() && !self.is_below_remainder(basis)
    }

    fn is_plain(&self) -> bool {
        self.bases.iter().all(|basis| basis.wave.is_none())
    }

    /// Plain powers with dots, read as the start of a Taylor series. Any other claim stays as it is.
    pub fn as_taylor_series(&self) -> Self {
        let highest = self.bases.iter().filter_map(|basis| basis.power.as_natural()).max();
        let implied = highest.filter(|_| self.has_gap && self.is_plain()).map(|n| Scalar::from(n + 1));
        Self { remainder: self.remainder.clone().or(implied), ..self.clone() }
    }

    /// `f` as it is to be compared. Plain powers with a remainder are a Taylor series, so there `f` is expanded.
    pub fn comparable(&self, f: Function) -> Function {
        let Some(n) = self.remainder().filter(|_| self.is_plain()) else { return f };
        let count = (n.estimate().ceil() as u32).saturating_add(1).min(MAX_TAYLOR_TERMS);
        if self.centre.is_zero() {
            return f.with_waves_expanded(count);
        }
        let (mut terms, mut derivative) = (Vec::new(), f.clone());
        for k in 0..count {
            let Ok(value) = derivative.at(&self.centre) else { return f };
            terms.push((Basis::monomial(k.into()), value));
            derivative = derivative.derivative(1).scaled(&Scalar::ratio(1, i64::from(k) + 1));
        }
        f.shifted(&self.centre).unwrap_or_else(|_| terms.into_iter().collect())
    }

    /// What it stands for in `expansion`, where a sum is that of `order`.
    pub fn derived(&self, expansion: &Expansion, order: usize) -> Function {
        self.comparable(expansion.combination(self.unknown, self.index.map_or(Part::Sum(order), Part::Term)).function())
    }

    /// Records the basis functions and the slack of one printed term, and returns its value.
    fn add(
        &mut self,
        mut term: Expr,
        beside_gap: bool,
        reader: &mut Reader,
        known: &BTreeSet<Atom>,
        givens: &Givens,
    ) -> Result<Function> {
        close_gaps(&mut term, "0");
        let mut function = |expr: &Expr| {
            let no_power = |_| Diagnostic::request("a series with this remainder must be a polynomial").at(&expr.span);
            closed_form(&reader.lower(expr)?, reader.variable())?.shifted(&self.centre).map_err(no_power)
        };
        let value = function(&term)?;
        let mut symbols = BTreeSet::new();
        value.scalars().for_each(|x: &Scalar| x.collect_symbols(&mut symbols));
        if let Some(name) = symbols.difference(known).find_map(Atom::name) {
            let names = || known.iter().filter_map(Atom::name);
            let help = closest(name, names()).map_or_else(
                || match names().next() {
                    Some(_) => Message::from(format!("its free symbols are: {}", Vec::from_iter(names()).join(", "))),
                    None => {
                        message![
                            "the convergence-control parameter is `hbar`, and ",
                            Choice::Free,
                            " frees a name with a value"
                        ]
                    }
                },
                |other| format!("did you mean `{other}`?").into(),
            );
            return Err(Diagnostic::request(format!("the model has no name `{name}`")).at(&term.span).help(help));
        }
        let mut reach = value.terms().to_vec();
        for k in 0..givens.rounded_numbers(&mut term, Standing::Alone).len() {
            let mut moved = term.clone();
            let digits = add_half_unit(givens.rounded_numbers(&mut moved, Standing::Alone).swap_remove(k));
            let slack = function(&moved)?.minus(&value);
            reach.extend_from_slice(slack.terms());
            self.slack.push((slack, digits));
        }
        for (basis, _) in reach {
            if beside_gap {
                self.beside_gap.insert(basis.clone());
            }
            if !self.bases.contains(&basis) {
                self.bases.push(basis);
            }
        }
        Ok(value)
    }
}
