//! Taylor series, against closed forms and plain recurrences.

use homotopia::{Format, Method, Model, Series, Style};
use proptest::prelude::*;
use rug::Rational;

use crate::support::{assert_close, assert_same, example, float, model, real, seeded, value};

fn taylor(mut model: Model) -> Model {
    model.method(Method::Taylor);
    model
}

/// w'' = (1 - w²) w'/20 - w, coefficient by coefficient.
#[test]
fn van_der_pol_to_300_terms() {
    let (mut w, mut square) = (vec![real(0), float("0.5")], Vec::new());
    for k in 0..299_usize {
        square.push((0..=k).fold(real(0), |sum, i| sum + w[i].clone() * &w[k - i]));
        let slope = |j: usize| w[j + 1].clone() * (j + 1);
        let damping = (0..=k).fold(slope(k), |sum, i| sum - slope(k - i) * &square[i]) / 20_u32;
        w.push((damping - &w[k]) / ((k + 1) * (k + 2)));
    }
    let series = taylor(model("w'' - 0.05*(1 - w^2)*w' + w = 0; w(0) = 0; w'(0) = 0.5", "")).series(300).unwrap();
    for (term, wanted) in series.terms("w").unwrap().iter().zip(&w[1..]) {
        assert_close(&float(&term.value(40).unwrap().to_string()), wanted, 1e-38);
    }
    assert_eq!(series.terms("w").unwrap().len(), 300);
}

#[test]
fn symbolic_coefficients_about_another_point() {
    let series = taylor(example("taylor", "")).series(4).unwrap();
    let stored = Series::from_json(&series.render(Format::Json, Style::default()).unwrap()).unwrap();
    for series in [series, stored] {
        assert_same(&series.coefficient("y", "(t - 1)^3").unwrap(), "(a + b)/6");
        assert_same(&series.coefficient("y", "(t - 1)^4").unwrap(), "(a + 2*b)/24");
        assert_eq!(series.terms("y").unwrap()[2].basis(), "(t - 1)^2");
        assert!(series.render(Format::Text, Style::default()).unwrap().contains("b*(t - 1)"));
    }
    let rounded = taylor(model("y' = 1/t; y(1) = 0", "")).series_for(40, Style::default().digits(5)).unwrap();
    assert!(rounded.render(Format::Text, Style::default()).unwrap().contains("+ 0.025641*(t - 1)^39"));
    let caputo = taylor(model("D^mu y = y^2; y(0) = 1", "")).series(2).unwrap();
    assert_same(&caputo.coefficient("y", "t^(2*mu)").unwrap(), "2/Gamma(2*mu + 1)");
}

#[test]
fn sums_of_singular_implicit_and_integral_equations() {
    let x = || float("0.4");
    for (text, truth) in [
        ("t^2*y'' + t*y' + (t^2 - 1)*y = 0; y(0) = 0; y'(0) = 1/2", x().j1()),
        ("y'' + 2/t*y' + y^5 = 0; y(0) = 1; y'(0) = 0", (x().square() / 3_u32 + 1_u32).sqrt().recip()),
        ("(t^2*y')'/t^2 + y = 0; y(0) = 1", x().sin() / x()),
        ("exp(y)*y' = 1; y(0) = 0", (x() + 1_u32).ln()),
        ("y' = 1/t; y(1/2) = 0", (x() * 2_u32).ln()),
        ("y' = y(t/2)^2; y(0) = 1", x().exp()),
        ("y' = y'(t/2)/2 + 1 + t; y(0) = 0", x() * 2_u32 + x().square() * 2_u32 / 3_u32),
        ("y = 1 + integral((t - s)*y(s), s, 0, t)", x().cosh()),
        ("p' = y; p^2 + y^2 = 1; p(0) = 0; y(0) = 1", x().cos()),
        ("D^0.5 y = -y; y(0) = 1", x().exp() * x().sqrt().erfc()),
        ("derivative conformable; D^0.5 y = y; y(0) = 1", (x().sqrt() * 2_u32).exp()),
        ("y_t + y*y_x = 0; y(x, 0) = x; x = 7", real(5)),
    ] {
        assert_close(&value(&taylor(model(text, "")), 70, "y", "0.4"), &truth, 1e-20);
    }
}

#[test]
fn what_has_no_taylor_series_is_refused() {
    for text in [
        "y'' = y; y(0) = 0; y(1) = 1",
        "D^mu y = t - y; y(0) = 1",
        "y'' + 2/t*y' + y = 0; y(0) = 1; y'(0) = 1",
        "y'^2 + y' = 1 + y; y(0) = 0",
        "y = t + integral(t*s*y(s), s, 0, 1)",
    ] {
        let error = taylor(model(text, "")).series(4).unwrap_err();
        assert!(error.message().contains("Taylor series"), "{text}: {error}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Each order of the perturbation series gains a degree, so its low powers are the Taylor series.
    #[test]
    fn it_is_the_perturbation_series_cut_by_degree(c in proptest::array::uniform8(-3..=3_i32)) {
        let text = format!(
            "u'' = {}*u*v + {}*t*u' + {}*u^3; v' = {}*u'^2 + {}*(1 + {}*t)*v + t^2/(2 + v^2); u(0) = 0; u'(0) = {}; v(0) = {}/2",
            c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
);
        let (ours, plain) = (taylor(model(&text, "")).series(5).unwrap(), model(&text, "hbar=-1").series(5).unwrap());
        for (name, degree) in ["u", "v"].into_iter().flat_map(|name| (0..=5).map(move |k| (name, k))) {
            let [got, wanted] = [&ours, &plain].map(|series| series.coefficient(name, &format!("t^{degree}")).unwrap());
            prop_assert_eq!(got.parse::<Rational>().unwrap(), wanted.parse::<Rational>().unwrap(), "{}", &text);
        }
    }
}
