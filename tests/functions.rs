//! asin, acos, asinh and erf, against their Maclaurin series, identities and MPFR.

use homotopia::{Format, Root, Style};
use rug::Float;

use crate::closed_forms::converges;
use crate::support::*;

fn second_order(text: &str) -> String {
    model(text, "").series(2).unwrap().render(Format::Text, Style::default()).unwrap()
}

#[test]
fn maclaurin_coefficients() {
    for (function, coefficients) in [
        ("asin", ["1", "1/6", "3/40"]),
        ("acos", ["-1", "-1/6", "-3/40"]),
        ("asinh", ["1", "-1/6", "3/40"]),
        ("erf", ["2/sqrt(pi)", "-2/(3*sqrt(pi))", "1/(5*sqrt(pi))"]),
    ] {
        // The first takes the recurrence of f, and the second its symbolic derivative.
        for equation in [format!("y' = {function}(t)"), format!("y'' = ({function}(t))'; y'(0) = {function}(0)")] {
            let series = model(&format!("{equation}; y(0) = 0"), "hbar=-1").series(7).unwrap();
            for (power, wanted) in [2, 4, 6].into_iter().zip(coefficients) {
                assert_same(&series.coefficient("y", &format!("t^{power}")).unwrap(), &format!("({wanted})/{power}"));
            }
        }
    }
}

#[test]
fn closed_forms() {
    converges("y' = asin(sin(y)); y(0) = 0.1", 14, |t| t.exp() / 10);
    converges("y' = cos(acos(y)); y(0) = 1/2", 14, |t| t.exp() / 2);
    converges("y' = sinh(asinh(y)); y(0) = 0.75", 14, |t| t.exp() * 3 / 4);
    converges("y' = 1 + erf(y) - erf(t); y(0) = 0", 30, |t| t);
}

#[test]
fn exact_values() {
    for (expression, wanted) in [
        ("asin(1)", "pi/2"),
        ("asin(-1/2)", "-pi/6"),
        ("asin(sqrt(2)/2)", "pi/4"),
        ("asin(sqrt(3)/2)", "pi/3"),
        ("acos(1)", "0"),
        ("acos(0)", "pi/2"),
        ("acos(-1)", "pi"),
        ("acos(-1/2)", "2*pi/3"),
        ("acos(1/sqrt(2))", "pi/4"),
        ("acos(-sqrt(3)/2)", "5*pi/6"),
        ("acos(-a) + acos(a)", "pi"),
        ("asin(-a) + asinh(-a) + erf(-a)", "-asin(a) - asinh(a) - erf(a)"),
        ("asin(0) + asinh(0) + erf(0)", "0"),
    ] {
        assert_same(&simplified(expression), wanted);
        assert_eq!(simplified(expression), simplified(wanted), "{expression} is not worked out");
    }
}

#[test]
fn values_have_every_digit_and_the_numerical_solution_agrees() {
    type Plain = fn(Float) -> Float;
    let functions: [(&str, Plain); 4] =
        [("asin", Float::asin), ("acos", Float::acos), ("asinh", Float::asinh), ("erf", Float::erf)];
    for (name, f) in functions {
        let line = model(&format!("y' = {name}(-2/3); y(0) = 0"), "hbar=-1");
        assert_close(&value(&line, 1, "y", "1"), &f(real(-2) / 3), 1e-39);

        let text = format!("y' = {name}(y); y(0) = 0.3");
        let compared = run(
            &["compare", "-", "--over", "0:0.2", "--order", "12", "--at", "0.2", "--format", "csv"],
            text.as_bytes(),
        );
        let table = String::from_utf8(compared.stdout).unwrap();
        let wanted = runge_kutta(|_, y| vec![f(real(y[0])).to_f64()], &[0.3], 0.2)[0];
        let numbers = table.lines().last().unwrap().split(',').filter_map(|cell| cell.parse::<f64>().ok());
        assert_eq!(numbers.filter(|x| (x - wanted).abs() < 1e-6).count(), 2, "{wanted} in\n{table}");
    }
}

#[test]
fn a_root_is_in_the_argument_and_not_in_the_name() {
    let root = Root::of("asinh(y) = 1").digits(12).solve("1").unwrap();
    assert_eq!(root.findings(), ["root: y = 1.17520119364"], "sinh(1)");
}

#[test]
fn every_spelling_is_the_same_function() {
    for (name, spellings) in [
        ("asin", &["arcsin(y)", "ArcSin[y]", r"\arcsin y", r"\arcsin\left(y\right)"][..]),
        ("acos", &["arccos(y)", "ArcCos[y]", r"\arccos{y}"]),
        ("asinh", &["arcsinh(y)", "arsinh(y)", "ArcSinh[y]", r"\operatorname{arcsinh} y", r"\mathrm{arsinh}(y)"]),
        ("erf", &["Erf[y]", r"\operatorname{erf}(y)", r"\operatorname{erf} y", r"\erf(y)"]),
    ] {
        let wanted = second_order(&format!("y' = {name}(y); y(0) = 1/3"));
        assert!(wanted.contains(&format!("{name}(1/3)")), "{wanted}");
        for spelling in spellings {
            assert_eq!(second_order(&format!("y' = {spelling}; y(0) = 1/3")), wanted, "{spelling}");
        }
    }
    let on_the_left = model("(asinh(y))' = 1; y(0) = 0", "hbar=-1").series(5).unwrap();
    assert_same(&on_the_left.coefficient("y", "t^3").unwrap(), "1/6");
}

/// Such models were read before these functions were.
#[test]
fn the_names_can_still_be_parameters_and_unknowns() {
    let free = ["y' = K*y + K(1 + y) + K y; y(0) = K^2", "K' = -K^2; K(0) = 1", "diff(K(t), t) = K(t); K(0) = 1"];
    let defined = ["y' = K*y + K(1 + y) + K y + K^2 y; y(0) = K^2; K = 2", "y' = K(t)*y; y(0) = 1; K(t) = 1 + t"];
    let cases = [
        (&free[..], &["asinh", "arcsinh", "ArcSin", "Erf"][..]),
        (&defined[..], &["asinh", "asin", "acos", "arcsin", "erf", "Erf"][..]),
    ];
    for (texts, names) in cases {
        for (text, name) in texts.iter().flat_map(|text| names.iter().map(move |name| (text, name))) {
            let plain = second_order(&text.replace('K', "Q"));
            let named = second_order(&text.replace('K', name));
            let words = |text: &str| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
            assert_eq!(words(&named.replace(name, "Q")), words(&plain), "{name} in {text}");
        }
    }
}
