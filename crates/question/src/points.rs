//! Lists and ranges of points, such as `0:1:0.1` and `0.5,pi/2,inf`.

use homotopia_algebra::Scalar;
use homotopia_model::{Point, Reader};
use homotopia_notation::{Decimal, Formula};
use homotopia_syntax::{Diagnostic, Message, Result, message};

pub(crate) const MAX_POINTS: usize = 1_000_000;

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

/// From `start` to `end` in equal steps.
pub(crate) fn range(start: &Scalar, end: &Scalar, step: Option<Scalar>) -> Result<Vec<Point>> {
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
pub fn listed(items: &[String]) -> String {
    match items {
        [first @ .., last] if first.len() > 4 => {
            format!("{}, ..., {last} ({} in all)", first[..3].join(", "), items.len())
        }
        _ => items.join(", "),
    }
}
