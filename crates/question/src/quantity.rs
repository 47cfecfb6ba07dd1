//! What can be asked of a series or a solution.

use std::collections::BTreeSet;

use homotopia_model::{Operand, Order, Point, Reader, System, Term, TermKind};
use homotopia_notation::Formula;
use homotopia_syntax::{Choice, Diagnostic, Name, Result, message};

/// An expression in the unknowns, with the heading of its column.
#[derive(Clone, Debug)]
pub struct Quantity {
    /// The heading.
    pub label: Formula,
    /// The expression.
    pub term: Term,
}

impl Quantity {
    /// Each unknown function.
    pub fn functions(system: &System) -> Vec<Self> {
        let unknown = |(k, name): (usize, &Name)| Self {
            label: Formula::name(&name.text),
            term: Term::new(TermKind::Operand(Operand::derivative(k, 0)), &name.span),
        };
        system.unknowns().functions.iter().enumerate().map(unknown).collect()
    }

    /// Each unknown constant.
    pub fn constants(system: &System) -> Vec<Self> {
        system.unknowns().constants.iter().filter_map(|constant| Self::read(system, &constant.name.text).ok()).collect()
    }

    /// The unknown constant of a series, which has at most one.
    pub fn constant(system: &System) -> Option<Self> {
        Self::constants(system).pop()
    }

    /// The derivatives at the start that no condition gives, such as f''(0) in a boundary layer.
    pub fn open_at_start(system: &System) -> Vec<Self> {
        let start = Point::Finite(system.domain().start().clone());
        let mut open = Vec::new();
        for (function, name) in system.unknowns().functions.iter().enumerate() {
            let order = Order::highest(system.equations(), function).map_or(0, |order| order.ceiling);
            for operand in (0..order).map(|k| Operand::derivative(function, k)) {
                if system.conditions().iter().all(|condition| condition.as_value() != Some((&operand, &start))) {
                    let term = Term::new(TermKind::Value(operand, start.clone()), &name.span);
                    open.push(Self { label: system.formula(&term), term });
                }
            }
        }
        open
    }

    /// What an ħ-curve usually shows: the unknown constant, or else the first unknown's lowest derivative at the start that
    /// the conditions leave open, or else its value at `point`.
    pub fn for_hbar_curve(system: &System, point: &Point) -> Self {
        let is_of_first = |quantity: &Self| quantity.term.point_values()[0].0.is_of(0);
        let open = || system.domain().end().and(Self::open_at_start(system).into_iter().find(is_of_first));
        Self::constant(system).or_else(open).unwrap_or_else(|| {
            let term =
                Term::new(TermKind::Value(Operand::derivative(0, 0), point.clone()), &system.equations()[0].span);
            Self { label: system.formula(&term), term }
        })
    }

    /// What a phase portrait shows, and last what it is drawn `against`. By default that is every other unknown, or the
    /// derivative of the only one.
    pub fn for_portrait(system: &System, of: &[String], against: &str) -> Result<Vec<Self>> {
        let across = Self::read(system, against)?;
        let mut shown: Vec<Self> = of.iter().map(|text| Self::read(system, text)).collect::<Result<_>>()?;
        if of.is_empty() {
            shown = Self::functions(system);
            shown.retain(|quantity| quantity.label.to_string() != across.label.to_string());
        }
        if shown.is_empty() {
            shown.push(Self::read(system, &format!("{}'", across.label))?);
        }
        shown.push(across);
        match shown.iter().find(|quantity| quantity.is_number()) {
            Some(number) => Err(Diagnostic::request(format!("`{}` is one number, and has no orbit", number.label))
                .help(message!["name a function, as in ", Choice::Against.with(&system.unknowns().functions[0].text)])),
            None => Ok(shown),
        }
    }

    /// Whether it has one value, rather than one at each point.
    pub fn is_number(&self) -> bool {
        !self.term.varies()
    }

    /// The expression `text`.
    pub fn read(system: &System, text: &str) -> Result<Self> {
        Self::read_with(system, text, None)
    }

    /// The same, where a `parameter` that is being varied may stand without a value.
    pub fn read_with(system: &System, text: &str, parameter: Option<&str>) -> Result<Self> {
        let term = Reader::for_questions(system).read(Choice::Of.origin(), text)?;
        let mut symbols = BTreeSet::new();
        term.collect_symbols(&mut symbols);
        if let Some(name) = symbols
            .iter()
            .filter(|x| !x.is_coordinate())
            .filter_map(|x| x.name().or(x.function_name()))
            .find(|&name| Some(name) != parameter)
        {
            return Err(Diagnostic::request(format!("`{name}` is not an unknown, and has no value"))
                .at(&term.span)
                .help(format!("the unknowns are {}", system.unknowns().names().join(", "))));
        }
        // In an oscillator the term has factors of the frequency that the user did not write.
        let as_written = |_| Reader::for_questions(system).read_as_written(Choice::Of.origin(), text);
        let plain = system.unknowns().frequency().map(as_written).transpose()?;
        Ok(Self { label: system.formula(plain.as_ref().unwrap_or(&term)), term })
    }
}

/// The term of each quantity.
pub fn terms(quantities: &[Quantity]) -> Vec<&Term> {
    quantities.iter().map(|quantity| &quantity.term).collect()
}
