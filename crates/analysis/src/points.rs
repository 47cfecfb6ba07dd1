//! Lists and ranges of points, such as `0:1:0.1` and `0.5,pi/2,inf`.

use homotopia_algebra::Scalar;
use homotopia_method::{Point, Problem, Reader};
use homotopia_notation::{Decimal, Formula};
use homotopia_syntax::{Choice, Diagnostic, Message, Result, message};

const MAX_POINTS: usize = 1_000_000;

/// A range with no step has this many.
const DEFAULT_STEPS: i64 = 10;

/// A constant with no free symbol.
pub fn read_number(reader: &mut Reader, origin: &Message, text: &str) -> Result<Scalar> {
    let value = reader.read_constant(origin, text)?;
    if !value.is_constant() {
        return Err(Diagnostic::request(message![format!("`{}` in ", text.trim()), origin, " is not a number"])
            .help("use numbers, pi, or names with values"));
    }
    Ok(value)
}

fn range(start: &Scalar, end: &Scalar, step: Option<Scalar>) -> Result<Vec<Point>> {
    let length = end - start;
    let step = step.unwrap_or_else(|| &length * &Scalar::ratio(1, DEFAULT_STEPS));
    let ratio = if length.is_zero() { Some(length) } else { length.over(&step) };
    let steps = ratio.map(|r| r.as_rational().map_or_else(|| r.estimate(), |r| r.clone().floor().to_f64()));
    let Some(steps) = steps.filter(|&steps| steps >= 0.0) else {
        return Err(Diagnostic::request(format!("a step of {step} never gets from {start} to {end}"))
            .help("write a range as START:END:STEP"));
    };
    if steps >= MAX_POINTS as f64 {
        return Err(Diagnostic::limit(format!("too many points: the limit is {MAX_POINTS}")).help("take a larger step"));
    }
    Ok((0..=steps as usize).map(|k| Point::Finite(start + &(&step * &k.into()))).collect())
}

/// The points in `text`, which messages call `origin`.
pub fn read_points(reader: &mut Reader, origin: &Message, text: &str) -> Result<Vec<Point>> {
    let mut points = Vec::new();
    for item in text.split(',') {
        if matches!(item.trim(), "inf" | "infinity" | "∞") {
            points.push(Point::Infinity);
            continue;
        }
        let parts = item.split(':').map(|part| read_number(reader, origin, part)).collect::<Result<Vec<_>>>()?;
        match parts.as_slice() {
            [x] => points.push(Point::Finite(x.clone())),
            [start, end] => points.extend(range(start, end, None)?),
            [start, end, step] => points.extend(range(start, end, Some(step.clone()))?),
            _ => {
                return Err(
                    Diagnostic::request(format!("`{item}` is not a range")).help("write a range as START:END:STEP")
                );
            }
        }
    }
    Ok(points)
}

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

    /// The interval that a problem has of itself: that of its conditions, or one period.
    pub fn natural(problem: &Problem) -> Option<Self> {
        let domain = problem.domain();
        let period =
            || Self { start: Scalar::default(), end: Point::Finite(homotopia_method::period()), is_period: true };
        domain.end().map(|end| Self::new(domain.start().clone(), end)).or_else(|| problem.oscillates().then(period))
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

/// A value that the user gave: in full if it is a decimal of ordinary length, else rounded to `digits`.
pub fn as_given(value: &Scalar, digits: usize) -> Formula {
    let full = value.decimal(60).map(Decimal::trimmed).filter(|d| Some(&d.to_rational()) == value.as_rational());
    full.or_else(|| value.decimal(digits)).map_or_else(|| value.formula(), Formula::Decimal)
}

/// The same for a point.
pub fn point_as_given(point: &Point, digits: usize) -> Formula {
    match point {
        Point::Finite(x) => as_given(x, digits),
        Point::Infinity => Formula::Infinity,
    }
}

/// A point to double precision.
pub fn abscissa(point: &Point) -> f64 {
    let Point::Finite(x) = point else { return f64::INFINITY };
    // The nearest double, where an estimate is rounded toward zero.
    x.as_rational().map_or_else(|| x.estimate(), |exact| rug::Float::with_val(53, exact).to_f64())
}

/// `a, b, c`, or of many the first few and the last.
pub(crate) fn listed(items: &[String]) -> String {
    match items {
        [first @ .., last] if first.len() > 4 => {
            format!("{}, ..., {last} ({} in all)", first[..3].join(", "), items.len())
        }
        _ => items.join(", "),
    }
}
