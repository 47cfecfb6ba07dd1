//! Series against solutions that are known in closed form.

use homotopia::Method;
use rug::Float;
use rug::ops::Pow;

use crate::support::*;

/// Asserts that the series at hbar = -1 and at hbar = -0.9 converge to `solution` at t = 0.25.
#[track_caller]
pub fn converges(text: &str, order: usize, solution: impl Fn(Float) -> Float) {
    for hbar in ["hbar=-1", "hbar=-0.9"] {
        assert_close(&value(&model(text, hbar), order, "y", "0.25"), &solution(real(0.25)), 1e-11);
    }
}

#[test]
fn polynomial_equations_of_any_order() {
    converges("y' = 1 + y^2; y(0) = 0", 24, Float::tan);
    converges("2*y' = -y^3; y(0) = 1", 30, |t| (t + 1_i32).sqrt().recip());
    converges("y'''' = y; y(0) = 0; y'(0) = 1; y''(0) = 0; y'''(0) = -1", 14, Float::sin);
    converges("y' = t*y; y(1) = 1", 30, |t| ((t.square() - 1_i32) / 2_i32).exp());
    converges("x' = -y; y' = x; x(0) = 1; y(0) = 0", 20, Float::sin);
    converges("y = y'; y(0) = 1", 20, Float::exp);
}

#[test]
fn caputo_relaxation_is_mittag_leffler() {
    converges("D^(1/2) y = -y; y(0) = 1", 40, |t| t.clone().exp() * t.sqrt().erfc());
    let series = model("D^alpha y = k*y; y(0) = A; y'(0) = B", "hbar=-1").series(4).unwrap();
    assert_same(&series.coefficient("y", "t^(3*alpha)").unwrap(), "A*k^3/Gamma(3*alpha + 1)");
    assert_same(&series.coefficient("y", "t^(4*alpha + 1)").unwrap(), "B*k^4/Gamma(4*alpha + 2)");
}

#[test]
fn an_order_above_two_takes_three_conditions() {
    let text = "D^2.5 y = Gamma(4)/Gamma(1.5)*t^0.5 + (y - t^3 - t^2)^2; y(0) = 0; y'(0) = 0; y''(0) = 2";
    converges(text, 14, |t| t.clone().pow(3) + t.square());
}

#[test]
fn an_integer_value_of_a_free_order_gives_rationals() {
    let series = example("sir-fractional", "mu=1 hbar=-1").series(2).unwrap();
    assert_eq!(series.coefficient("S", "t^2").unwrap(), "-9/200");
}

#[test]
fn adomian_starts_from_the_source_term() {
    let mut model = model("y' = 1 + y^2; y(0) = 0", "");
    let hpm = model.method(Method::Hpm).series(3).unwrap();
    let adm = model.method(Method::Adm).series(3).unwrap();
    // Adomian's terms are t, t^3/3, 2t^5/15 and 17t^7/315. From u_0 = 0, every other term is zero.
    assert_eq!([&hpm, &adm].map(|series| series.coefficient("y", "t^3").unwrap()), ["1/3", "1/3"]);
    assert_eq!([&hpm, &adm].map(|series| series.coefficient("y", "t^7").unwrap()), ["0", "17/315"]);
}

#[test]
fn abbreviations_and_conditions_can_be_used_in_equations() {
    let text = "y' = r*y*(1 - y/K); K = 4*y(0); r = 2*s; s = 1/2; y(0) = y0; y0 = 1";
    converges(text, 24, |t| 4 / (1 + 3 * (-t).exp()));
}
