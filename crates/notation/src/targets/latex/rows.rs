//! Breaks one equation into rows: between terms, and inside a term only where that is wider than a row.

use super::boxes::{Item, Kind, Points, width};

/// The indent of a row that continues an equation, and the sign that starts one inside a product.
const INDENT: Points = 10.0;
const TIMES: Points = 12.3;
/// A term that must be broken is not started with less room than this.
const LEAST_START: Points = 70.0;
/// A fraction is this much wider than its wider part.
const FRACTION_MARGIN: Points = 4.0;
const DIGITS_AT_ONCE: usize = 10;

/// Rows that are filled from the left.
pub(super) struct Rows {
    rows: Vec<String>,
    room: Points,
    used: Points,
}

/// Whether a line must not break between two boxes.
fn is_joined(before: &Item<'_>, after: &Item<'_>) -> bool {
    let is_argument = matches!(after.kind, Kind::Enclosed { open: "(" | "[", .. });
    matches!(before.kind, Kind::Sign | Kind::Times | Kind::Prefix | Kind::Suffix)
        || matches!(after.kind, Kind::Suffix)
        || after.text.starts_with("\\,")
        || is_argument
}

fn has_sign(item: &Item<'_>) -> bool {
    matches!(&item.kind, Kind::Enclosed { inner, .. } if inner.iter().any(|own| matches!(own.kind, Kind::Sign)))
}

impl Rows {
    /// The rows of `items`, each at most `room` wide.
    pub fn of(items: &[Item<'_>], room: Points) -> Vec<String> {
        let mut rows = Self { rows: vec![String::new()], room, used: 0.0 };
        rows.sum(items);
        rows.rows.iter().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    }

    fn put(&mut self, text: &str, width: Points) {
        self.rows.last_mut().into_iter().for_each(|row| row.push_str(text));
        self.used += width;
    }

    fn put_all(&mut self, items: &[Item<'_>]) {
        items.iter().for_each(|item| self.put(item.text, item.width));
    }

    fn fits(&self, width: Points) -> bool {
        self.used + width <= self.room
    }

    fn fits_a_row(&self, width: Points) -> bool {
        INDENT + TIMES + width <= self.room
    }

    fn new_row(&mut self) {
        self.rows.push("\\quad {}".to_owned());
        self.used = INDENT;
    }

    fn sum(&mut self, items: &[Item<'_>]) {
        let starts_term = |item: &Item<'_>| matches!(item.kind, Kind::Sign | Kind::NewLine);
        let terms = items.chunk_by(|before, after| !starts_term(after) || matches!(before.kind, Kind::Sign));
        for (k, mut term) in terms.enumerate() {
            let starts_with_fraction = term.iter().take(2).any(|item| matches!(item.kind, Kind::Fraction(..)));
            let is_kept_whole = starts_with_fraction || self.fits_a_row(width(term) - TIMES);
            let needed = if is_kept_whole { width(term) } else { LEAST_START };
            if matches!(term[0].kind, Kind::NewLine) {
                term = &term[1..];
                self.new_row();
            } else if k > 0 && !self.fits(needed) {
                self.new_row();
            }
            self.product(term);
        }
    }

    fn product(&mut self, items: &[Item<'_>]) {
        for (k, factor) in items.chunk_by(is_joined).enumerate() {
            let needed = if self.fits_a_row(width(factor)) { width(factor) } else { LEAST_START };
            if k > 0 && !self.fits(needed) {
                self.new_row();
                if !matches!(factor[0].kind, Kind::Times) {
                    self.put("\\times ", TIMES);
                }
            }
            if self.fits(width(factor)) {
                self.put_all(factor);
            } else {
                factor.iter().for_each(|item| crate::with_room(|| self.open(item)));
            }
        }
    }

    fn enclose(&mut self, open: &str, inner: &[Item<'_>], close: &str) {
        self.put(open, 2.0 * open.matches('\\').count() as f64 + 6.0);
        self.sum(inner);
        self.put(close, if close.contains('^') { 18.0 } else { 6.0 });
        self.put(" ", 0.0);
    }

    /// Puts a box that may be too wide for the rest of the row.
    fn open(&mut self, item: &Item<'_>) {
        match &item.kind {
            _ if self.fits(item.width) => self.put(item.text, item.width),
            Kind::Enclosed { open, inner, close } if inner.len() > 1 || !self.fits_a_row(item.width) => {
                self.enclose(open, inner, close);
            }
            Kind::Fraction(above, below) if !self.fits_a_row(item.width) => self.fraction(above, below),
            Kind::Digits if !self.fits_a_row(item.width) => {
                for digits in item.text.as_bytes().chunks(DIGITS_AT_ONCE).map(String::from_utf8_lossy) {
                    if !self.fits(5.0 * digits.len() as f64) {
                        self.new_row();
                    }
                    self.put(&digits, 5.0 * digits.len() as f64);
                }
            }
            Kind::Enclosed { .. } | Kind::Fraction(..) | Kind::Digits | Kind::Plain if item.width > 2.0 * TIMES => {
                self.new_row();
                self.put(item.text, item.width);
            }
            _ => self.put(item.text, item.width),
        }
    }

    /// a c/b as a/b times c, where a is what precedes the first bracket. It is a c times b^-1 if b is too wide too.
    fn fraction(&mut self, above: &[Item<'_>], below: &[Item<'_>]) {
        let enclosed = |inner: &[_], close: &str| {
            let kind = Kind::Enclosed { open: "\\Bigl(", inner: inner.to_vec(), close: close.to_owned() };
            Item { text: "", width: Points::INFINITY, kind }
        };
        let is_sum = above.iter().any(|item| matches!(item.kind, Kind::Sign));
        let mut factors = if is_sum { vec![enclosed(above, "\\Bigr)")] } else { above.to_vec() };
        if !self.fits_a_row(width(below) + FRACTION_MARGIN) {
            factors.push(enclosed(below, "\\Bigr)^{-1}"));
            return self.product(&factors);
        }
        let simple = factors.iter().take_while(|item| matches!(item.kind, Kind::Digits | Kind::Plain)).count();
        let is_before_sum = factors.get(simple).is_some_and(|item| item.text.starts_with("\\left(") && has_sign(item));
        let kept = if is_before_sum && width(&factors[..simple]) <= width(below) { simple } else { 0 };
        let text = |items: &[Item<'_>]| items.iter().map(|item| item.text).collect::<String>();
        let numerator = if kept == 0 { "1".to_owned() } else { text(&factors[..kept]) };
        let front = format!("\\frac{{{numerator}}}{{{}}} ", text(below));
        let dot = matches!(factors[kept].kind, Kind::Digits).then_some(Item {
            text: "\\cdot ",
            width: 7.3,
            kind: Kind::Times,
        });
        let front = Item { text: &front, width: width(below) + FRACTION_MARGIN, kind: Kind::Plain };
        factors.splice(..kept, [front].into_iter().chain(dot));
        self.product(&factors);
    }
}
