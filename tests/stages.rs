//! Piecewise series over long intervals.

use homotopia::{Format, Query};
use rug::Float;

use crate::support::*;

fn reached(text: &str, at: &str, tolerance: &str) -> Float {
    float(
        &model(text, "").eval(&Query::new().at(at).multistage(true).tolerance(tolerance).digits(70)).unwrap().rows()[0]
            [1],
    )
}

#[test]
fn the_tolerance_is_met_at_any_precision() {
    assert_close(&reached("y' = 1 - y^2; y(0) = 0", "30", "1e-60"), &real(30).tanh(), 1e-60);
    assert_close(&reached("y'' = -y; y(0) = 1; y'(0) = 0", "100", "1e-25"), &real(100).cos(), 1e-24);
    assert_close(&reached("y' = -y; y(0) = 1; hbar = -0.8", "100", "1e-15"), &real(-100).exp(), 1e-15);
}

#[test]
fn time_dependent_singular_and_implicit_equations() {
    assert_close(&reached("y' = cos(t)*y; y(1) = 1", "20", "1e-12"), &(real(20).sin() - real(1).sin()).exp(), 1e-12);
    let emden = "y'' + 2/t*y' + y^5 = 0; L[y] = y'' + 2/t*y'; y(0) = 1; y'(0) = 0";
    assert_close(&reached(emden, "12", "1e-12"), &(real(1) / 7), 1e-12);
    assert_close(&reached("y*y' = 1; y(0) = 3", "20", "1e-12"), &real(7), 1e-12);
}

/// The terms u_2 to u_30 are zero, which must not pass for convergence.
#[test]
fn a_gap_in_the_terms_does_not_mislead() {
    let wanted = runge_kutta(|_, y| vec![1.0 - y[0].powi(30)], &[0.0], 2.0)[0];
    assert_close(&reached("y' = 1 - y^30; y(0) = 0", "2", "1e-10"), &real(wanted), 1e-10);
}

#[test]
fn sir_matches_an_independent_calculation() {
    let model = example("sir-symbolic", "S0=990 I0=10 R0=0 beta=0.0005 gamma=0.25");
    let rows = model.eval(&Query::new().at("40").multistage(true).digits(20)).unwrap().rows();
    assert_eq!(rows[0][1..], ["209.83466768960909162", "14.472822706323492709", "775.69250960406741567"]);
}

#[test]
fn memory_and_poles_are_refused() {
    for (text, cause) in [
        ("D^0.5 y = -y; y(0) = 1", "memory of the Caputo derivative"),
        ("y' = -integral(y); y(0) = 1", "memory of the integral"),
        ("y' = -y(t/2); y(0) = 1", "delay"),
        ("y' = y^2; y(0) = 1", "cannot meet the tolerance beyond t = 0.99999999"),
    ] {
        let error = model(text, "").eval(&Query::new().at("2").multistage(true)).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn exported_pieces_join_up_and_follow_the_solution() {
    let mut json = Vec::new();
    model("y' = -y^2; y(0) = 1", "").pieces(&Query::new().over("0:9")).unwrap().write(&mut json, Format::Json).unwrap();
    let mut reached = "0".to_owned();
    for piece in serde_json::from_slice::<serde_json::Value>(&json).unwrap()["pieces"].as_array().unwrap() {
        assert_eq!(piece["from"], reached);
        reached = piece["to"].as_str().unwrap().to_owned();
        let got = value(&model("y' = 0; y(0) = 0", ""), 0, piece["series"]["y"].as_str().unwrap(), &reached);
        assert_close(&got, &(float(&reached) + 1_i32).recip(), 2e-12);
    }
    assert_eq!(reached, "9");
}

#[test]
fn the_stages_stop_at_a_branch_point() {
    // y = sin t, until the root vanishes at π/2.
    let done = run(&["eval", "-", "--at", "1.6", "--multistage"], b"y' = sqrt(1 - y^2); y(0) = 0");
    assert!(String::from_utf8(done.stderr).unwrap().contains("beyond t = 1.57"));
}
