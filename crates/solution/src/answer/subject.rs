//! What is asked of one system: its quantities and points, with their defaults.

use homotopia_model::{Point, Reader, System};
use homotopia_question::{Interval, Quantity, read_points};
use homotopia_syntax::{Choice, Result};

/// The texts of a question.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Texts<'a> {
    pub of: &'a [String],
    pub against: Option<&'a str>,
    pub at: Option<&'a str>,
    pub over: Option<&'a str>,
}

/// What the points are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// By default, the numbers that the conditions leave open. An interval has ten steps.
    Table,
    /// By default, the unknown functions along an interval in this many steps.
    Curves(usize),
    /// The unknowns, along an interval.
    Formulas,
}

/// Quantities at points.
#[derive(Clone, Debug)]
pub(super) struct Subject {
    pub quantities: Vec<Quantity>,
    /// `None` where each quantity is one number.
    pub points: Option<Vec<Point>>,
    /// The start, at which such a number is taken.
    anywhere: [Point; 1],
}

impl Subject {
    /// The quantities may hold a `parameter` that has no value.
    pub fn read(system: &System, texts: Texts<'_>, purpose: Purpose, parameter: Option<&str>) -> Result<Self> {
        let has_points = texts.at.is_some() || texts.over.is_some();
        let open = if system.domain().end().is_some() { Quantity::open_at_start(system) } else { Vec::new() };
        let numbers = [Quantity::constants(system), open].concat();
        let quantities = match (texts.of, purpose) {
            (of, _) if texts.against.is_some() => {
                Quantity::for_portrait(system, of, texts.against.unwrap_or_default())?
            }
            ([], Purpose::Table) if !has_points && !numbers.is_empty() => numbers,
            ([], Purpose::Table | Purpose::Formulas) => {
                [Quantity::functions(system), Quantity::constants(system)].concat()
            }
            ([], Purpose::Curves(_)) => Quantity::functions(system),
            (of, _) => of.iter().map(|text| Quantity::read_with(system, text, parameter)).collect::<Result<_>>()?,
        };
        let points = match (texts.at, purpose) {
            (Some(text), _) => Some(read_points(&mut Reader::for_questions(system), &Choice::At.origin(), text)?),
            (None, _) if quantities.iter().all(Quantity::is_number) => None,
            (None, Purpose::Table | Purpose::Formulas) => Some(Interval::shown(system, texts.over)?.grid(10)?),
            (None, Purpose::Curves(steps)) => Some(Interval::shown(system, texts.over)?.grid(steps)?),
        };
        Ok(Self { quantities, points, anywhere: [Point::Finite(system.domain().start().clone())] })
    }

    /// The points, or the start if there are none.
    pub fn points(&self) -> &[Point] {
        self.points.as_deref().unwrap_or(&self.anywhere)
    }
}
