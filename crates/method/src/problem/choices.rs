//! The free choices of the method, L, u_0, H and ħ: as the model gives them, or by default.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use homotopia_algebra::{Function, Scalar};
use homotopia_model::{Condition, Constant, Domain, Notes, Operand, Order, Settings, System};
use homotopia_syntax::{Diagnostic, Note, Result};

use super::constants::IntegrationConstants;
use super::decay::Decay;
use super::guess::Guesser;
use super::linear_parts::LinearParts;
use super::operator::AuxiliaryOperator;
use super::singular::SingularPoint;
use super::{Method, oscillator};
use crate::closed_form;
use crate::rewrite::{Guesses, WrittenFunction};
use crate::space::Waves;

/// What L is where the model gives none.
#[derive(Clone, Copy)]
pub(super) enum DefaultOperator<'a> {
    /// The highest derivative with its factor; at a singular point, all the terms that lead there; or on a half-line
    /// an operator with its decay.
    Usual(&'a [Decay]),
    /// The same off a half-line, for a series of polynomials.
    ForPolynomials,
    /// These multiples of the highest derivatives, for a series of plain powers.
    Multiples(&'a [Scalar]),
}

/// Each list but that of the conditions has one entry for each unknown function.
#[derive(Clone)]
pub(super) struct Choices {
    /// What the guesses meet: the linear conditions, and a stand-in for each other one.
    pub conditions: Vec<Condition>,
    pub orders: Vec<Order>,
    pub operators: Vec<AuxiliaryOperator>,
    /// Those of the unknown constants are added by `solvability`.
    pub guesses: Guesses<Function>,
    pub auxiliaries: Vec<WrittenFunction>,
    pub hbars: Vec<Scalar>,
    pub integration: IntegrationConstants,
    /// Whether exp, sin and cos of the variable are kept closed.
    pub waves: Waves,
    /// Differences of free orders that are taken to be positive.
    pub assumed_positive: BTreeSet<Scalar>,
    /// Remarks that hold for one series, but not for stages.
    pub series_notes: Vec<Note>,
}

impl Choices {
    pub fn new(
        system: &System,
        conditions: &[Condition],
        method: Method,
        default: DefaultOperator<'_>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let parts = LinearParts::of(system, Waves::Closed)?;
        let (mut orders, mut operators, mut assumed_positive) = (Vec::new(), Vec::new(), BTreeSet::new());
        for (k, equation) in system.equations().iter().enumerate() {
            let order = Order::highest([equation], k).cloned().unwrap_or_default();
            let is_rival =
                |u: &&Operand| u.is_of(k) && u.space.is_identity() && u.order != order && !order.is_above(&u.order);
            if let Some(rival) = equation.operands().into_iter().find(is_rival) {
                notes.add(Note::info(format!("the order {} is taken to be above {}", order.value, rival.order.value)));
                assumed_positive.insert(&order.value - &rival.order.value);
            }
            operators.push(operator(system, conditions, &parts, k, &order, default, notes)?);
            orders.push(order);
        }
        let series_notes = match default {
            DefaultOperator::Multiples(_) => Vec::new(),
            _ => suit_singular_points(system, conditions, &orders, &mut operators, notes),
        };
        let integration = IntegrationConstants::new(system, conditions, &operators, &orders)?;

        let takes_waves = operators.iter().all(AuxiliaryOperator::takes_waves) && parts.has_only_natural_powers();
        let is_singular_by_default = |k: usize| operators[k].is_singular() && system.settings()[k].operator.is_none();
        let waves = match default {
            DefaultOperator::Usual(_) if (0..operators.len()).any(is_singular_by_default) => Waves::ExpandedPastSlopes,
            DefaultOperator::Usual(_) if takes_waves => Waves::Closed,
            DefaultOperator::Usual(_) | DefaultOperator::Multiples(_) => Waves::Expanded,
            DefaultOperator::ForPolynomials => Waves::ExpandedWithPowers,
        };
        let settings = system.settings();
        let auxiliaries: Vec<WrittenFunction> =
            settings.iter().map(|own| auxiliary_function(own, system.variable())).collect::<Result<_>>()?;
        let hbars = settings.iter().map(|own| hbar(own, method, notes)).collect();

        let guesser = Guesser { system, conditions, operators: &operators, integration: &integration };
        let mut particular = match method {
            Method::Adm => guesser.responses_to_sources(&auxiliaries, waves, notes)?,
            Method::Ham | Method::Hpm | Method::Taylor => vec![Function::default(); operators.len()],
        };
        for (k, own) in settings.iter().enumerate() {
            // The source of an integral form holds the initial value.
            let has_start = method == Method::Adm && !system.equations()[k].integrals().is_empty();
            if let Some(start) = own.start.clone().filter(|_| !has_start) {
                particular[k] = Function::constant(start);
            }
        }
        let decays = if let DefaultOperator::Usual(decays) = default { decays } else { &[] };
        for (k, decay) in decays.iter().enumerate() {
            if settings[k].operator.is_none() && decay.polynomial(k, &orders[k], conditions).is_some() {
                let beside = decay.beside_kernel(k, conditions, system.domain().start()).unwrap_or_default();
                particular[k] = particular[k].plus(&beside);
            }
        }
        let guesses = Guesses { functions: guesser.meeting_conditions(particular)?, constants: Vec::new() };
        Ok(Self {
            conditions: conditions.to_vec(),
            orders,
            operators,
            guesses,
            auxiliaries,
            hbars,
            integration,
            waves,
            assumed_positive,
            series_notes,
        })
    }
}

/// L for function k, whose highest derivative has this `order`.
fn operator(
    system: &System,
    conditions: &[Condition],
    parts: &LinearParts,
    k: usize,
    order: &Order,
    default: DefaultOperator<'_>,
    notes: &mut Notes,
) -> Result<AuxiliaryOperator> {
    if let Some(written) = &system.settings()[k].operator {
        return AuxiliaryOperator::written(written, k, system.variable());
    }
    let highest = Operand { order: order.clone(), ..Operand::derivative(k, 0) };
    match default {
        DefaultOperator::Multiples(factors) => {
            AuxiliaryOperator::new(vec![(Constant::from(factors[k].clone()).into(), highest)])
        }
        DefaultOperator::ForPolynomials => {
            operator(system, conditions, parts, k, order, DefaultOperator::Usual(&[]), notes)
        }
        DefaultOperator::Usual(_) if system.unknowns().frequency().is_some() => oscillator::operator(parts, &highest),
        DefaultOperator::Usual(decays) => {
            let factor = parts.constant_factor(k, |id| parts.is_operand(id, &highest));
            match decays.get(k).cloned().unwrap_or_default().polynomial(k, order, conditions) {
                Some(polynomial) => AuxiliaryOperator::polynomial(k, &polynomial, &factor),
                None => {
                    let Some(value) = factor_in_domain(system, parts, k, &highest, &factor) else {
                        return AuxiliaryOperator::new(vec![(factor, highest)]);
                    };
                    let operator = AuxiliaryOperator::new(vec![(Constant::from(value).into(), highest)])?;
                    let name = &system.unknowns().functions[k].text;
                    let shown = operator.formula(name, system.variable());
                    notes.add(Note::info(format!(
                        "taking L[{name}] = {shown}, with the factor that it has in the domain"
                    )));
                    Ok(operator)
                }
            }
        }
    }
}

/// The value of the factor of the `highest` derivative at the start, or in the middle of an interval, where the domain
/// lies away from 0 and that is not the `constant` part of the factor. For t y'' from t = 3, L = y'' would diverge.
fn factor_in_domain(
    system: &System,
    parts: &LinearParts,
    k: usize,
    highest: &Operand,
    constant: &WrittenFunction,
) -> Option<Scalar> {
    let domain = system.domain();
    let (factor, _) = parts.equations[k].terms.iter().find(|(_, id)| parts.is_operand(*id, highest))?;
    let anchor = domain.anchors().into_iter().next().filter(|_| is_clear_of_zero(domain))?;
    let value = anchor.value_of(&factor.value).ok()?;
    (!value.vanishes() && Some(&value) != constant.value.as_constant().as_ref()).then_some(value)
}

/// Whether the conditions lie at finite points, all on one side of 0.
pub(super) fn is_clear_of_zero(domain: &Domain) -> bool {
    match domain {
        Domain::Initial(start) => !start.is_zero(),
        Domain::Interval(start, end) => (start * end).generic_sign() == Some(Ordering::Greater),
        Domain::HalfLine(_) => false,
    }
}

/// Gives each singular equation that has no L in the model its singular one. Returns the warnings that hold for one
/// series, but not for stages.
fn suit_singular_points(
    system: &System,
    conditions: &[Condition],
    orders: &[Order],
    operators: &mut Vec<AuxiliaryOperator>,
    notes: &mut Notes,
) -> Vec<Note> {
    let open = (0..orders.len()).filter(|&k| system.settings()[k].operator.is_none());
    let points = open.filter_map(|k| Some((k, SingularPoint::find(system, k, &orders[k])?)));
    let (mut suited, mut changed, mut warnings) = (operators.clone(), Vec::new(), Vec::new());
    for (k, point) in points {
        if point.is_irregular() {
            notes.add(point.ill_posed(system));
            continue;
        }
        let operator = point.operator(system.variable());
        if operator.is_none() || !point.is_seen_at_order_zero(system) {
            warnings.push(point.unsuited(system));
        }
        if let Some(operator) = operator {
            suited[k] = operator;
            changed.push((k, point));
        }
    }
    if changed.is_empty() || IntegrationConstants::new(system, conditions, &suited, orders).is_err() {
        changed.iter().for_each(|(_, point)| notes.add(point.ill_posed(system)));
    } else {
        changed.iter().for_each(|(k, point)| notes.add(point.note(system, &suited[*k])));
        *operators = suited;
    }
    warnings
}

fn hbar(settings: &Settings, method: Method, notes: &mut Notes) -> Scalar {
    let value = &settings.hbar;
    if method == Method::Ham {
        return value.clone();
    }
    if value.is_constant() && !value.is(-1) {
        notes.add(Note::warning(format!("this method fixes hbar at -1, so the value {value} is not used")));
    }
    Scalar::from(-1)
}

fn auxiliary_function(settings: &Settings, variable: &str) -> Result<WrittenFunction> {
    let Some(term) = &settings.auxiliary else { return Ok(WrittenFunction::integer(1)) };
    let value = closed_form(term, variable)?;
    if value.is_zero() {
        return Err(Diagnostic::model("H must not be zero").at(&term.span).help("leave it out for H = 1"));
    }
    Ok(WrittenFunction { shown: value.formula(variable), value })
}
