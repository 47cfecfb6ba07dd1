//! Judges whether two formulas are equal with no help from the engine, by their values in MPFR.

use std::hash::{DefaultHasher, Hash, Hasher};

use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

/// Rounding at these bits stays far below the tolerance.
const BITS: u32 = 1000;
const TOLERANCE: f64 = 1e-200;
/// So many sets of values are tried, since a root or an arc sine is real only for some.
const SAMPLES: usize = 40;
const LEAST_REAL_SAMPLES: usize = 3;

/// A recursive descent over the plain notation, which evaluates as it reads.
struct Calculator<'a> {
    rest: &'a str,
    sample: usize,
}

impl<'a> Calculator<'a> {
    fn accept(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Float {
        let mut sum = self.product();
        loop {
            if self.accept('+') {
                sum += self.product();
            } else if self.accept('-') {
                sum -= self.product();
            } else {
                return sum;
            }
        }
    }

    fn product(&mut self) -> Float {
        let mut product = self.power();
        loop {
            if self.accept('*') {
                product *= self.power();
            } else if self.accept('/') {
                product /= self.power();
            } else {
                return product;
            }
        }
    }

    fn power(&mut self) -> Float {
        if self.accept('-') {
            return -self.power();
        }
        let base = self.atom();
        if self.accept('^') { base.pow(self.power()) } else { base }
    }

    fn bracketed(&mut self) -> Option<Float> {
        let value = self.accept('(').then(|| self.sum())?;
        assert!(self.accept(')'), "a bracket is open before `{}`", self.rest);
        Some(value)
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let end = text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '.').unwrap_or(text.len());
        assert!(end > 0, "a number or a name is missing before `{text}`");
        self.rest = &text[end..];
        &text[..end]
    }

    fn atom(&mut self) -> Float {
        if let Some(value) = self.bracketed() {
            return value;
        }
        match (self.word(), self.bracketed()) {
            ("pi", None) => Float::with_val(BITS, Constant::Pi),
            (name, None) if name.starts_with(char::is_alphabetic) => self.symbol(name),
            (number, None) => Float::with_val(BITS, Float::parse(number).unwrap()),
            ("acos", Some(x)) => x.acos(),
            ("asin", Some(x)) => x.asin(),
            ("asinh", Some(x)) => x.asinh(),
            ("erf", Some(x)) => x.erf(),
            ("Gamma", Some(x)) => x.gamma(),
            ("sqrt", Some(x)) => x.sqrt(),
            (name, Some(_)) => panic!("the calculator has no function `{name}`"),
        }
    }

    /// An arbitrary value between exp(-4) and exp(2).
    fn symbol(&self, name: &str) -> Float {
        let mut hasher = DefaultHasher::new();
        (name, self.sample).hash(&mut hasher);
        let fraction = Float::with_val(BITS, hasher.finish()) / u64::MAX;
        (fraction * 6_i32 - 4_i32).exp()
    }
}

fn evaluate(formula: &str, sample: usize) -> Float {
    let mut calculator = Calculator { rest: formula, sample };
    let value = calculator.sum();
    assert_eq!(calculator.rest.trim(), "", "`{formula}` is not read to its end");
    value
}

/// Whether `got` has the value of `wanted` wherever that is real.
pub fn is_same(got: &str, wanted: &str) -> bool {
    let pairs = (0..SAMPLES).map(|sample| (evaluate(got, sample), evaluate(wanted, sample)));
    let real: Vec<_> = pairs.filter(|(_, wanted)| wanted.is_finite()).collect();
    assert!(real.len() >= LEAST_REAL_SAMPLES, "`{wanted}` is hardly ever real");
    real.into_iter().all(|(got, wanted)| (got - &wanted).abs() <= (wanted.abs() + 1_i32) * TOLERANCE)
}

#[test]
fn equal_formulas_are_told_from_others() {
    for (left, right) in [
        ("(a + b)^2", "a^2 + 2*a*b + b^2"),
        ("-a^2 + 1/2/a - 2^-1", "0.5*(1/a - 1) - a*a"),
        ("Gamma(mu + 1)/Gamma(1/2)", "mu*Gamma(mu)/sqrt(pi)"),
    ] {
        assert!(is_same(left, right), "{left}");
    }
    for (left, right) in [("a - b", "b - a"), ("a1", "a2"), ("1 + 10^-100", "1"), ("sqrt(-a)", "0"), ("1/0", "1")] {
        assert!(!is_same(left, right), "{left}");
    }
}
