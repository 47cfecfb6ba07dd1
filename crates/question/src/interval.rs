//! The interval of a question, with its defaults.

use homotopia_algebra::Scalar;
use homotopia_model::{Domain, Point, Reader, System, period};
use homotopia_syntax::{Choice, Diagnostic, Message, Result, message};

use crate::points::{MAX_POINTS, as_given, point_as_given, range, read_number, read_points};

/// The length that a table or a figure shows of a half-line or of an oscillation.
const SHOWN_LENGTH: i32 = 10;

/// An interval, which may reach to infinity.
#[derive(Clone, Debug)]
pub struct Interval {
    /// The left end.
    pub start: Scalar,
    /// The right end.
    pub end: Point,
    /// Whether it is one period of an oscillator's phase, rather than an interval of the variable.
    pub is_period: bool,
}

impl Interval {
    /// From `start` to `end`.
    pub fn new(start: Scalar, end: Point) -> Self {
        Self { start, end, is_period: false }
    }

    /// The interval that a system has of itself: that of its conditions, or one period.
    pub fn natural(system: &System) -> Option<Self> {
        let domain = system.domain();
        let one_period = |_| Self { start: Scalar::default(), end: Point::Finite(period()), is_period: true };
        let of_conditions = domain.end().map(|end| Self::new(domain.start().clone(), end));
        of_conditions.or_else(|| system.unknowns().frequency().map(one_period))
    }

    /// The interval `over`, or else the natural one.
    pub fn asked(system: &System, over: Option<&str>) -> Result<Self> {
        let is_needed = || {
            Diagnostic::request("an interval is needed").help(message!["give one, as in ", Choice::Over.with("0:1")])
        };
        match over {
            Some(text) => Self::read(&mut Reader::for_questions(system), &Choice::Over.origin(), text),
            None => Self::natural(system).ok_or_else(is_needed),
        }
    }

    /// The part of that which a figure or a table shows.
    pub fn shown(system: &System, over: Option<&str>) -> Result<Self> {
        let interval = Self::asked(system, over)?;
        let is_half_line = interval.end == Point::Infinity && matches!(system.domain(), Domain::HalfLine(_));
        if !is_half_line && !interval.is_period {
            return Ok(interval);
        }
        let end = Point::Finite(&interval.start + &SHOWN_LENGTH.into());
        Ok(Self::new(interval.start, end))
    }

    /// Reads `START:END`.
    pub fn read(reader: &mut Reader, origin: &Message, text: &str) -> Result<Self> {
        let malformed = || {
            Diagnostic::request(message![format!("`{text}` in "), origin, " is not an interval"])
                .help("write START:END with START below END, as in 0:1")
        };
        let (start, end) = text.split_once(':').filter(|(_, end)| !end.contains([':', ','])).ok_or_else(malformed)?;
        let (start, end) = (read_number(reader, origin, start)?, read_points(reader, origin, end)?.remove(0));
        match &end {
            Point::Finite(end) if (end - &start).constant_sign() != Some(std::cmp::Ordering::Greater) => {
                Err(malformed())
            }
            _ => Ok(Self::new(start, end)),
        }
    }

    /// The right end, which must be finite.
    pub fn finite_end(&self) -> Result<&Scalar> {
        match &self.end {
            Point::Finite(end) => Ok(end),
            Point::Infinity => Err(Diagnostic::request("this needs a finite interval")
                .help(message!["give one, as in ", Choice::Over.with("0:10")])),
        }
    }

    /// The ends of `steps` equal steps.
    pub fn grid(&self, steps: usize) -> Result<Vec<Point>> {
        let end = self.finite_end()?;
        range(&self.start, end, Some(&(end - &self.start) * &Scalar::ratio(1, steps.clamp(1, MAX_POINTS) as i64)))
    }
}

impl std::fmt::Display for Interval {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.is_period {
            return f.write_str("one period of the phase");
        }
        let close = if self.end == Point::Infinity { ')' } else { ']' };
        write!(f, "[{}, {}{close}", as_given(&self.start, 6), point_as_given(&self.end, 6))
    }
}
