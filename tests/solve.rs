//! `solve` against closed forms and published values. Each digit that it prints must be right.

use homotopia::{ErrorKind, Format, Model, Query, Solutions};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

use crate::support::*;

/// The rows of `tests/data/solutions.txt`: a model, its options, and what it must give.
pub fn tabulated() -> impl Iterator<Item = [&'static str; 3]> {
    let rows = include_str!("data/solutions.txt").lines().filter(|line| !line.starts_with('#'));
    rows.map(|line| line.split(" | ").collect::<Vec<_>>().try_into().unwrap())
}

fn assert_tabulated(folder: &str) {
    let rows: Vec<_> = tabulated().filter(|[path, ..]| path.starts_with(folder)).collect();
    assert!(rows.len() >= 5);
    for [path, options, wanted] in rows {
        let arguments: Vec<&str> = ["solve", path, "--format", "csv"].into_iter().chain(options.split(' ')).collect();
        let done = run(&arguments, b"");
        let (table, remarks) = (String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap());
        assert!(done.status.success() && !remarks.contains("warning"), "{path}: {remarks}");
        let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split(',').collect()).collect();
        let mut words = wanted.split(' ');
        let within: f64 = words.next().unwrap().parse().unwrap();
        for (name, values) in words.map(|word| word.split_once('=').unwrap()) {
            let column = rows[0].iter().position(|heading| *heading == name);
            let column = column.unwrap_or_else(|| panic!("{path} has no column {name}:\n{table}"));
            assert_eq!(values.split(',').count(), rows.len() - 1, "{path}:\n{table}");
            for (row, wanted) in rows[1..].iter().zip(values.split(',').map(float)) {
                let error = (float(row[column]) - &wanted).abs();
                assert!(error <= wanted.abs() * within, "{name} of {path}:\n{table}");
            }
        }
    }
}

#[test]
fn the_flows() {
    assert_tabulated("tests/data/flows");
}

#[test]
fn the_horizons() {
    assert_tabulated("tests/data/horizons");
}

#[test]
fn the_examples() {
    assert_tabulated("examples");
}

fn solve(text: &str, query: &Query) -> Solutions {
    model(text, "").solve(query).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The values of the first quantity, solution by solution and point by point.
fn first_column(solutions: &Solutions) -> Vec<String> {
    let column = |own: homotopia::Solution| own.values().of(&own.values().quantities()[0]).unwrap();
    solutions.list().into_iter().flat_map(column).map(|number| number.to_string()).collect()
}

/// Asserts that `quantity` has `digits` digits, all of them right, with no warning.
#[track_caller]
fn assert_solves(text: &str, quantity: &str, digits: usize, truth: Float) {
    let solutions = solve(text, &Query::new().of(quantity).digits(digits));
    assert!(!solutions.notes().iter().any(|note| note.is_warning()), "{text}: {:?}", solutions.notes());
    let printed = first_column(&solutions).remove(0);
    let mantissa = printed.split('e').next().unwrap().replace(['-', '.'], "");
    assert_eq!(mantissa.trim_start_matches('0').len(), digits, "{text}: {printed}");
    assert_rounds_to(&truth, &printed);
}

fn pi() -> Float {
    real(Constant::Pi)
}

#[test]
fn initial_values_of_every_kind() {
    assert_solves("y' = 1 + y^2; y(0) = 0", "y(1.5)", 60, real(1.5).tan());
    assert_solves("y' = 1 + y^2; y(0) = 0", "y(1) - 2*y(-1)", 20, real(1).tan() * 3);
    assert_solves("y' = -y; y(0) = 1", "y(100)", 15, real(-100).exp());
    assert_solves("y'' + 2/t*y' + y^5 = 0; y(0) = 1; y'(0) = 0", "y(3)", 25, real(0.5));
    assert_solves("y'' + 2/t*y' + y = 0; y(0) = 1", "y(2)", 15, real(2).sin() / 2);
    assert_solves("y' = 1/sqrt(t); y(0) = 0", "y(2)", 10, real(8).sqrt());
    assert_solves("y' = t^(-0.9)/10; y(0) = 0", "y(1)", 6, real(1));
    assert_solves("y'^3 + y' = exp(3*t) + y; y(0) = 1", "y(2)", 15, real(2).exp());
    assert_solves("y' = -1e9*(y - cos(t)) - sin(t); y(0) = 0", "y(10)", 15, real(10).cos());
    assert_solves("y = 1 - integral(y^2)", "y(2)", 20, real(3).recip());
    assert_solves("y' = 1 - 2*y(t/2)^2; y(0) = 0", "y(3)", 20, real(3).sin());
    assert_solves("y' = 0; log(y(0) - 1) = 1", "y(1)", 15, real(1).exp() + 1);
    assert_solves("y' = y; y(0)^3 + y(0) = 10", "y'''(1)", 15, real(1).exp() * 2);
}

#[test]
fn no_pulse_is_stepped_over() {
    assert_solves("y' = exp(-1e6*(t - 8.3)^2); y(0) = 0", "y(1000)", 10, pi().sqrt() / 1000);
    assert_solves("x' = 1; y' = exp(-1e4*(x - 8.3)^2); x(0) = 0; y(0) = 1", "y(100)", 10, pi().sqrt() / 100 + 1);
    assert_solves("y' = tanh(1e3*(t - 7.01)) - tanh(1e3*(t - 7.02)); y(0) = 1", "y(900)", 10, float("1.02"));
    assert_solves("y' = exp(-1e6*t); y(0) = 1", "y(1e4)", 10, float("1.000001"));
    assert_solves("y'' = exp(-1e8*(t - 0.3)^2); y(0) = 0; y(1) = 0", "y'(1) - y'(0)", 10, pi().sqrt() / 10_000);
}

#[test]
fn caputo_orders_against_mittag_leffler() {
    for (order, slope, t) in [("0.1", "", 1), ("0.5", "", 9), ("0.99", "", 5), ("1.8", "y'(0) = 0", 20)] {
        let term = |k: i32| (-real(t).pow(float(order))).pow(k) / (float(order) * k + 1_i32).gamma();
        let sum = (0..1500).fold(real(0), |sum, k| sum + term(k));
        assert_solves(&format!("D^{order} y = -y; y(0) = 1; {slope}"), &format!("y({t})"), 12, sum);
    }
    assert_solves("y'' + D^1.5 y + y = 2 + 4*sqrt(t/pi) + t^2; y(0) = 0; y'(0) = 0", "y(3)", 12, real(9));
    assert_solves("D^1.5 u = 4*sqrt(t/pi) + u^2 - t^4; u(0) = 0; u(1) = 1", "u(0.3)", 8, float("0.09"));
}

#[test]
fn boundary_values_of_every_kind() {
    let sheet = "f(0) = 0; f'(0) = 1; f'(inf) = 0; f''' + f*f'' - f'^2";
    assert_solves(&format!("{sheet} = 9999*f'"), "f''(0)", 12, real(-100));
    for (k, squared) in [("3", real(0.25)), ("-0.2", real(1.25))] {
        assert_solves(&format!("{sheet} + ({k})*(2*f'*f''' - f''^2 - f*f'''') = 0"), "f''(0)", 10, -squared.sqrt());
    }
    assert_solves("u'' = 6*u^2; u(0) = 1; u(inf) = 0", "u(99)", 10, real(10_000).recip());
    assert_solves("u'' + 2/t*u' = 4*u; u'(0) = 0; u(1) = 1", "u(0)", 30, real(2).sinh().recip() * 2);
    assert_solves("1e-6*u'' + t*u' = 0; u(-1) = -1; u(1) = 1", "u(0.001)", 10, real(0.5).sqrt().erf());
    assert_solves("u'' = u - cos(t); u(0) = u(2*pi); u'(0) = u'(2*pi)", "u(1)", 15, real(1).cos() / 2);
    assert_solves("u'' = 0; u(0) = 0; u'(1) + u(1)^3 = 10", "u(0.5)", 15, real(1));
    let two = "unknown a\nunknown b\nu'' = a + b*u; u(0) = 3; u'(0) = 0; u(1) = 2 + cosh(1); u'(1) = sinh(1)";
    assert_solves("unknown k\nu'' + k*u = 0; u(0) = 0; u(pi) = 0; u'(0) = 1; guess[k] = 37", "k", 12, real(36));
    assert_solves(two, "a + 10*b", 15, real(8));
    assert_solves("u'' = 3/4/sqrt(1 - t); u(0) = 1; u(1) = 0", "u'(1) + 1", 14, real(1));
}

#[test]
fn frequencies_and_limit_cycles() {
    // The pendulum has omega = agm(1, cos(A/2)).
    assert_solves("frequency omega\nu'' + sin(u) = 0; u(0) = 3; u'(0) = 0", "omega", 25, real(1).agm(&real(1.5).cos()));
    assert_solves("frequency w\nx' = y; y' = -9*x; x(0) = 0; y(0) = 3", "x(100)", 15, real(300).sin());
    assert_solves(
        "frequency w\nu'' + 4*u = 0; u(0) = 1; u'(0) = 5",
        "u'(1)",
        15,
        real(2).cos() * 5 - real(2).sin() * 2,
    );
    // Hopf's normal form has the unit circle as its cycle, with the frequency 2.
    let hopf = "frequency w\nr = x^2 + y^2; x' = x - 2*y - x*r; y' = 2*x + y - y*r; x(0) = 0.1; y(0) = 0.2";
    assert_solves(hopf, "w + x(0)", 20, real(3));
}

#[test]
fn what_has_no_solution_gets_no_number() {
    let cases = [
        ("u'' + 4*exp(u) = 0; u(0) = 0; u(1) = 0", "u(0.5)", "no solution"),
        ("u'' + 3.5139*exp(u) = 0; u(0) = 0; u(1) = 0", "u(0.5)", "no solution"),
        ("u'' + pi^2*u = 1; u(0) = 0; u(1) = 0", "u(0.5)", "no solution"),
        ("u'' = 0; u(0) = 1; u(inf) = 0", "u(1)", "no solution"),
        ("u' = -u; u(0) = 1; u(inf) = 1", "u(1)", "no solution"),
        ("frequency w\nu'' + u'/10 + u = 0; u(0) = 1; u'(0) = 0", "w", "no solution"),
        ("y' = 1 + y^2; y(0) = 0", "y(2)", "ends at t = 1.5708, where it grows without bound"),
        ("y' = -1/y; y(0) = 1", "y(1)", "ends at t = 0.5,"),
        ("y'' + 2/t*y' + y^1.5 = 0; y(0) = 1; y'(0) = 0", "y(4)", "ends at t = 3.65375,"),
        ("y' = 1/t; y(0) = 0", "y(1)", "no solution"),
        ("D^0.5 y = 1/t; y(0) = 1", "y(1)", "no solution"),
        ("D^1.5 y = y; y(0) = 1; y(inf) = 0", "y(1)", "condition at infinity"),
        ("frequency w\nu = 2 - u^3; u(0) = 1", "w", "needs a derivative"),
        ("y' = -y; y(0) = 1", "y(1e400)", "too far"),
        ("y' = 1/y; y(0) = 0", "y'(0)", "no solution"),
        ("u'' + 2/t*u' = 4*u; u'(0) = 0; u(1) = 1", "u(-1)", "outside"),
        ("u'' = u; u(0) = 1", "u(2)", "too few conditions"),
        ("u' = a*u; u(0) = 1", "u(2)", "no value for a"),
        ("D^0.5 y = -y; y(0) = 1", "y'(0)", "no finite real value"),
    ];
    for (text, quantity, cause) in cases {
        let error = model(text, "").solve(&Query::new().of(quantity)).err().unwrap_or_else(|| panic!("{text}"));
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

/// The solution is exp(-t), but each rounding error grows as exp(t).
#[test]
fn digits_that_cannot_be_reached_are_not_printed() {
    let unstable = "y'' = y; y(0) = 1; y'(0) = -1";
    assert_solves(unstable, "y(40)", 10, real(-40).exp());
    let error = model(unstable, "").solve(&Query::new().of("y(1000)*exp(1000)").digits(1)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoConvergence);
}

#[test]
fn a_zero_is_printed_as_zero() {
    let solutions = solve("y'' = -y; y(0) = 0; y'(0) = 1", &Query::new().at("0,pi"));
    assert_eq!(first_column(&solutions), ["0", "0"]);
    assert!(!solutions.notes()[0].is_warning() && solutions.notes()[0].text().contains("y at t = 3.14159"));
}

#[test]
fn branches() {
    // f = s - (1 - exp(-a t))/a, where a^2 - s a + 1 = 0.
    let sheet = "f''' + f*f'' - f'^2 = 0; f(0) = 2.5; f'(0) = -1; f'(inf) = 0";
    assert_eq!(first_column(&solve(sheet, &Query::new().branches(true))), ["2.000000000", "0.5000000000"]);
    let modes =
        solve("unknown k\nu'' + k*u = 0; u(0) = 0; u(pi) = 0; u'(0) = 1", &Query::new().branches(true).digits(3));
    assert_eq!(first_column(&modes)[..3], ["1.00", "4.00", "9.00"]);
    let heated = format!("{}; theta'' + 6*f*theta' = 0; theta(0) = 1; theta(inf) = 0", sheet.replace("2.5", "2.9"));
    let slopes = first_column(&solve(&heated, &Query::new().branches(true).digits(4)));
    assert_eq!(slopes, ["2.500", "0.4000"]);
    assert_eq!(solve("u'' = u^3; u(0) = 1; u(1) = 2", &Query::new().branches(true)).list().len(), 1);
}

/// u'(0) = k tanh(k/4), where lambda = k^2/(2 cosh(k/4)^2). That is greatest where (k/4) tanh(k/4) = 1.
#[test]
fn a_sweep_goes_round_the_fold_of_bratu() {
    let solutions =
        example("bratu", "").solve(&Query::new().of("u'(0)").vary("lambda", "1,2,3.5138,4").digits(25)).unwrap();
    let quarter = (0..400).fold(real(1), |x, _| (x.clone().tanh().recip() + x) / 2_i32);
    assert_number(&(8 * (quarter.clone() / quarter.clone().cosh()).square()), &solutions.critical_values()[0]);
    let list = solutions.list();
    assert_eq!(list.iter().map(homotopia::Solution::branch).collect::<Vec<_>>(), [1, 1, 1, 2, 2, 2]);
    for (own, slope) in list.iter().zip(first_column(&solutions)) {
        let lambda = float(&own.parameter().unwrap().to_string());
        let k = (float(&slope).square() + 2_i32 * lambda.clone()).sqrt();
        assert_close(&(k.clone() * (k.clone() / 4_i32).tanh()), &float(&slope), 1e-23);
        assert_eq!(k < quarter.clone() * 4_i32, own.branch() == 1);
    }
    assert!(solutions.notes().iter().any(|note| note.is_warning() && note.text().ends_with("lambda = 4")));
}

#[test]
fn a_number_against_a_parameter_is_drawn_as_a_diagram() {
    let query = Query::new().of("u'(0)").vary("lambda", "1:4");
    let mut svg = Vec::new();
    example("bratu", "").plot(homotopia::Plot::Solution, &query).unwrap().write(&mut svg, Format::Svg).unwrap();
    let svg = String::from_utf8(svg).unwrap();
    assert!(svg.contains("branch 2") && svg.contains("3.51383"));
}

/// The sheet with suction s has solutions from s = 2 on.
#[test]
fn a_fold_on_a_half_line_from_a_value_with_no_solution() {
    let sheet = "f''' + f*f'' - f'^2 = 0; f(0) = s; f'(0) = -1; f'(inf) = 0";
    let solutions = solve(sheet, &Query::new().vary("s", "1.5,2.5").digits(8));
    assert_eq!(first_column(&solutions), ["2.0000000", "0.50000000"]);
    assert_eq!(solutions.critical_values()[0].to_string(), "2.0000000");
}

#[test]
fn an_order_or_an_end_is_varied_without_continuation() {
    let ends = solve("u'' = u; u(0) = 0; u(L) = 1", &Query::new().vary("L", "1,2"));
    for (length, slope) in [1, 2].into_iter().zip(first_column(&ends)) {
        assert_rounds_to(&real(length).sinh().recip(), &slope);
    }
    let orders = solve("D^mu y = 1; y(0) = 0", &Query::new().of("y(1)").vary("mu", "0.5,1"));
    assert_rounds_to(&real(1.5).gamma().recip(), &first_column(&orders)[0]);
}

/// The text of a formula is an expression of the model language, which gives its exact value.
#[test]
fn the_formulas_have_the_digits_that_they_claim() {
    type Truth = fn(Float) -> Float;
    let cases: [(&str, &str, Truth); 3] = [
        ("y'' = -y; y(0) = 0; y'(0) = 1", "0:30", Float::sin),
        ("D^0.5 y = -y; y(0) = 1", "0:100", |t| t.clone().exp() * t.sqrt().erfc()),
        ("y'' = y; y(0) = 1; y(inf) = 0", "0:20", |t| (-t).exp()),
    ];
    for (text, over, truth) in cases {
        let mut json = Vec::new();
        let formulas = model(text, "").solution_formulas(&Query::new().over(over).digits(12)).unwrap();
        formulas.write(&mut json, Format::Json).unwrap();
        let document: serde_json::Value = serde_json::from_slice(&json).unwrap();
        for piece in document["branches"][0]["pieces"].as_array().unwrap() {
            let [from, to, formula] =
                [&piece["from"], &piece["to"], &piece["functions"]["y"]].map(|own| own.as_str().unwrap());
            for share in ["0", "0.001", "0.37", "1"] {
                let constants = format!(
                    "variable s; v' = 0; v(0) = {formula}; w' = 0; w(0) = t; t = {from} + {share}*({to} - {from})"
                );
                let constants = Model::parse(&constants).unwrap();
                let [got, t] = ["v", "w"].map(|name| value(&constants, 0, name, "0"));
                assert!((got - truth(t)).abs() < 1e-12, "{text}: {formula}");
            }
        }
    }
}

/// Each stage of the finer run of a round reports its progress.
#[test]
fn chaos_takes_two_rounds_and_few_stages() {
    let reports = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let (sink, mut lorenz) = (reports.clone(), example("lorenz", ""));
    lorenz.on_progress(move |what, done, _| sink.lock().unwrap().extend((what == "percent").then_some(done)));
    lorenz.solve(&Query::new().at("50").digits(6)).unwrap();
    let reports = reports.lock().unwrap();
    assert_eq!(reports.iter().filter(|&&done| done == 100).count(), 2);
    assert!(reports.len() < 4000, "{} stages", reports.len());
}

#[test]
fn a_sweep_of_initial_values_has_the_closed_form_at_each_value() {
    let query = Query::new().of("y(1)/a").vary("a", "1,2,3").digits(20);
    let found = first_column(&solve("y' = -(a - 2)*y^a; y(0) = -a/4", &query));
    let truths = [-real(1).exp() / 4_i32, real(-0.25), -(real(34) / 9_i32).sqrt().recip() / 3_i32];
    assert_eq!(found.len(), truths.len());
    truths.iter().zip(found).for_each(|(truth, printed)| assert_rounds_to(truth, &printed));
}
