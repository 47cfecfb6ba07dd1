//! What the tests share.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use homotopia::{Format, Model, Number, Problem, Query, Series, Style};
use proptest::test_runner::{Config, RngSeed};
use rug::ops::Pow;
use rug::{Float, Rational};

pub use crate::calculator::is_same;

pub const BITS: u32 = 1000;

/// A model of `examples/`, with `NAME=VALUE` settings apart by blanks.
pub fn example(name: &str, settings: &str) -> Model {
    with(Model::open(format!("{}/examples/{name}.ham", env!("CARGO_MANIFEST_DIR"))).unwrap(), settings)
}

pub fn model(text: &str, settings: &str) -> Model {
    with(Model::parse(text).unwrap(), settings)
}

pub fn with(mut model: Model, settings: &str) -> Model {
    for (name, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap()) {
        model.set(name, value).unwrap();
    }
    model
}

pub fn float(text: &str) -> Float {
    Float::with_val(BITS, Float::parse(text).unwrap_or_else(|_| panic!("`{text}` is not a number")))
}

pub fn real<T>(value: T) -> Float
where
    Float: rug::Assign<T>,
{
    Float::with_val(BITS, value)
}

/// The value of `quantity` at one point, to 40 digits.
pub fn value(model: &Model, order: usize, quantity: &str, at: &str) -> Float {
    let values = model.pose(order).unwrap().values(&Query::new().at(at).order(order).of(quantity).digits(40)).unwrap();
    float(&values.of(&values.quantities()[0]).unwrap()[0].to_string())
}

#[track_caller]
pub fn assert_close(got: &Float, wanted: &Float, relative: f64) {
    let error = real(got - wanted).abs();
    assert!(error <= wanted.clone().abs() * relative, "got {got:.35}, wanted {wanted:.35}");
}

/// Asserts that `printed` is `truth` rounded at its last digit.
#[track_caller]
pub fn assert_rounds_to(truth: &Float, printed: &str) {
    let (digits, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let half_unit = real(10).pow(exponent.parse::<i32>().unwrap() - decimals) * 0.500_000_1;
    assert!(real(truth - &float(printed)).abs() <= half_unit, "{printed} is not {truth:.45}");
}

/// The exact value of a constant expression, read by a first-order equation that has it as its slope.
pub fn simplified(expression: &str) -> String {
    let model = model(&format!("variable tau; yy' = {expression}; yy(0) = 0"), "hbar=-1");
    model.series(1).unwrap().coefficient("yy", "tau").unwrap()
}

/// Asserts that two formulas are equal. The engine has no part in the judgement.
#[track_caller]
pub fn assert_same(got: &str, wanted: &str) {
    assert!(is_same(got, wanted), "got {got}, wanted {wanted}");
}

/// The power of the variable, and the exponent of each factor.
pub type Monomial = (Rational, BTreeMap<String, i64>);

/// The numbers in a series of plain powers, by monomial: one map for each entry of its JSON.
pub fn monomials(series: &Series, style: Style) -> Vec<BTreeMap<Monomial, String>> {
    let document: serde_json::Value = serde_json::from_str(&series.render(Format::Json, style).unwrap()).unwrap();
    let list = |value: &serde_json::Value| value.as_array().unwrap().clone();
    let entry = |entry: serde_json::Value| {
        let mut numbers = BTreeMap::new();
        for term in list(&entry["terms"]) {
            for monomial in list(&term["coefficient"]) {
                let factors = serde_json::from_value(monomial["factors"].clone()).unwrap();
                let power = term["power"].as_str().unwrap().parse().unwrap();
                assert!(numbers.insert((power, factors), monomial["number"].as_str().unwrap().to_owned()).is_none());
            }
        }
        numbers
    };
    list(&document["series"]).into_iter().map(entry).collect()
}

/// Property tests run the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2013), failure_persistence: None, ..Config::default() }
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_homotopia"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// Runs the command in the repository, with `input` on standard input.
pub fn run(arguments: &[&str], input: &[u8]) -> Output {
    let mut child =
        command().args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A refusal may come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

/// The standard output of a command line that must succeed.
pub fn output(line: &str) -> String {
    let done = run(&line.split(' ').collect::<Vec<_>>(), b"");
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8(done.stdout).unwrap()
}

#[track_caller]
pub fn snapshot(name: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

/// The classical Runge-Kutta method, as a solution that owes nothing to the engine.
pub fn runge_kutta(f: impl Fn(f64, &[f64]) -> Vec<f64>, start: &[f64], end: f64) -> Vec<f64> {
    let (steps, mut y) = (4000, start.to_vec());
    let h = end / f64::from(steps);
    for t in (0..steps).map(|k| f64::from(k) * h) {
        let moved = |slope: &[f64], by: f64| y.iter().zip(slope).map(|(y, s)| y + by * s).collect::<Vec<_>>();
        let a = f(t, &y);
        let b = f(t + h / 2.0, &moved(&a, h / 2.0));
        let c = f(t + h / 2.0, &moved(&b, h / 2.0));
        let d = f(t + h, &moved(&c, h));
        y = (0..y.len()).map(|k| y[k] + h / 6.0 * (a[k] + 2.0 * b[k] + 2.0 * c[k] + d[k])).collect();
    }
    y
}

/// The rows of the verdicts on `printed`.
pub fn checked(model: &Model, printed: &str, order: Option<usize>) -> Vec<Vec<String>> {
    model.check("printed", printed.as_bytes(), order).unwrap().table().rows()
}

/// Holds a number to its last digit.
#[track_caller]
pub fn assert_number(truth: &Float, number: &Number) {
    assert_rounds_to(truth, &number.to_string());
}

/// `model` as a problem of the default order.
pub fn posed(model: &Model) -> Problem {
    model.pose(homotopia::DEFAULT_ORDER).unwrap()
}
