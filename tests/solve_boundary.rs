//! Boundary-value problems on which two resolutions can agree and be wrong, or on which a plain search fails.

use homotopia::{Query, Solutions};
use rug::Float;
use rug::float::Constant;

use crate::support::*;

fn solve(text: &str, query: &Query) -> Solutions {
    model(text, "").solve(query).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The values of the first quantity, solution by solution and point by point.
fn first_column(solutions: &Solutions) -> Vec<String> {
    let column = |solution: homotopia::Solution| solution.values().of(&solution.values().quantities()[0]).unwrap();
    solutions.list().into_iter().flat_map(column).map(|number| number.to_string()).collect()
}

fn has_warning(solutions: &Solutions, words: &str) -> bool {
    solutions.notes().iter().any(|note| note.is_warning() && note.text().contains(words))
}

/// Asserts that the values have ten digits, all of them right, with no warning.
#[track_caller]
fn assert_values(text: &str, query: Query, truths: &[Float]) {
    let solutions = solve(text, &query.digits(10));
    assert!(!has_warning(&solutions, ""), "{text}: {:?}", solutions.notes());
    let printed = first_column(&solutions);
    assert_eq!(printed.len(), truths.len(), "{text}: {printed:?}");
    for (printed, truth) in printed.iter().zip(truths) {
        assert_rounds_to(truth, printed);
        assert_close(&float(printed), truth, 1e-9);
    }
}

#[track_caller]
fn assert_solves(text: &str, quantity: &str, truth: Float) {
    assert_values(text, Query::new().of(quantity), &[truth]);
}

#[track_caller]
fn assert_refuses(text: &str, quantity: &str, cause: &str) {
    let error = model(text, "").solve(&Query::new().of(quantity)).err().unwrap_or_else(|| panic!("{text}"));
    assert!(error.message().contains(cause), "{text}: {error}");
}

fn pi() -> Float {
    real(Constant::Pi)
}

/// The values on the half-line are those of `tests/data/solutions.txt`. These cuts change them by less than 1e-7.
#[test]
fn a_long_interval_has_the_branch_of_the_half_line() {
    let wall = "f''' + 3*f*f'' - 2*f'^2 + w = 0; w'' + 3*Pr*f*w' = 0; f(0) = 0; f'(0) = 0; w(0) = 1; Pr = 0.72";
    let disk = "a'' = a^2 - b^2 + c*a'; b'' = 2*a*b + c*b'; c' = -2*a; a(0) = 0; b(0) = 1; c(0) = 0";
    let wedge = "f''' + f*f'' - 0.15*(1 - f'^2) = 0; f(0) = 0; f'(0) = 0";
    let cases = [
        (format!("{wall}; f'(30) = 0; w(30) = 0"), Query::new().of("w'(0)"), "-0.5046341858"),
        (format!("{wall}; f'(30) = 0; w(30) = 0"), Query::new().of("w'(0)").vary("Pr", "0.72,1"), "-0.5046341858"),
        (format!("{disk}; a(25) = 0; b(25) = 0"), Query::new().of("b'(0)"), "-0.6159220144"),
        (format!("{wedge}; f'(10) = 1"), Query::new().of("f''(0)"), "0.216361406"),
    ];
    for (text, query, wanted) in cases {
        assert_close(&float(&first_column(&solve(&text, &query))[0]), &float(wanted), 1e-7);
    }
}

#[test]
fn an_eigenvalue_is_the_lowest_unless_it_is_guessed() {
    let eigenvalue = |text: &str, truth: Float| assert_solves(&format!("unknown k\n{text}"), "k", truth);
    eigenvalue("-y'' = k*y; y(0) = 0; y(10) = 0; y'(0) = 1", pi().square() / 100);
    eigenvalue("y'' + k^2*y = 0; y(0) = 0; y(20) = 0; y'(0) = 1", pi() / 20);
    eigenvalue("-y'' - 1000*y = k*y; y(0) = 0; y(3) = 0; y'(0) = 1", pi().square() / 9 - 1000);
    eigenvalue("-y'' + (t^2 - 30)*y = k*y; y(0) = 0; y(inf) = 0; y'(0) = 1", real(-27));
    eigenvalue("y'''' + k*y'' = 0; y(0) = 0; y'(0) = 0; y(20) = 0; y'(20) = 0; y''(0) = 1", pi().square() / 100);
    // A cantilever has cos(x) cosh(x) = -1, where x^4 = k L^4.
    let root = (0..200).fold(real(2), |x, _| (-x.cosh().recip()).acos());
    eigenvalue(
        "y'''' = k*y; y(0) = 0; y'(0) = 0; y''(30) = 0; y'''(30) = 0; y''(0) = 1",
        (root / 30_i32).square().square(),
    );
}

#[test]
fn a_sweep_keeps_its_mode() {
    let well = "unknown k\n-y'' = k*y; y(0) = 0; y(b) = 0; y'(0) = 1";
    for (guess, mode) in [("", 1_i32), ("; guess[k] = 40", 2)] {
        let truths = [1, 3, 10, 30].map(|length: i32| pi().square() * (mode * mode) / (length * length));
        assert_values(&format!("{well}{guess}"), Query::new().of("k").vary("b", "1,3,10,30"), &truths);
    }
}

/// The lowest eigenvalue of a tilted double well is even in the tilt. The next one nearly meets it at no tilt.
#[test]
fn a_sweep_keeps_its_mode_where_two_eigenvalues_nearly_meet() {
    let wells = "unknown k\n-y'' + ((t^2 - 4)^2 + a*t)*y = k*y; y(-5) = 0; y(5) = 0; y'(-5) = 1";
    let found = first_column(&solve(wells, &Query::new().of("k").vary("a", "-0.2,0.2")));
    assert_eq!(found[0], found[1]);
}

/// y'' + y' = -g with y(0) = 0 and y(inf) = 1 has y'(0) = 1 + the integral of g.
#[test]
fn a_half_line_is_cut_beyond_its_sources() {
    let forced = |source: &str| format!("y'' + y' = -({source}); y(0) = 0; y(inf) = 1");
    assert_solves(&forced("exp(-(t - 5000)^2)"), "y'(0)", pi().sqrt() + 1);
    assert_solves(&forced("1/cosh(t - 300)^2"), "y'(0)", real(3));
    assert_solves(&forced("tanh(t - 100) - tanh(t - 103)"), "y'(0)", real(7));
    assert_solves(&forced("1e-14*exp(-t/1e11)"), "y'(0)", float("1.001"));
    assert_solves(&forced("1e-3*exp(-t/1e6)"), "y'(0)", real(1001));
    let too_far = solve(&forced("1e-20/(1 + t/1e17)^3"), &Query::new().of("y'(0)"));
    assert!(has_warning(&too_far, "still changes"));
}

#[test]
fn a_slow_decay_is_named() {
    assert_refuses("(1 + t)*y'' + 1.1*y' = 0; y(0) = 1; y(inf) = 0", "y'(0)", "too slowly");
    // The same in the variable log(1 + t), as the error advises.
    assert_solves("y'' + y'/10 = 0; y(0) = 1; y(inf) = 0", "y'(0)", float("-0.1"));
    let tail = solve("y'' = exp(-t) + 1e-6*(1 + t)^(-2.1); y(0) = 0; y'(inf) = 0", &Query::new().of("y(inf)"));
    assert!(has_warning(&tail, "fewer than 10 digits"));
    assert_rounds_to(&(real(-1) - real(110_000).recip()), &first_column(&tail)[0]);
}

/// Far from the other end, v' = -2 sinh(v/2).
#[test]
fn a_flux_at_both_ends() {
    assert_solves("v'' = sinh(v); v'(0) = -12; v'(15) = 0", "v(0)", real(6).asinh() * 2);
    assert_solves("v'' = sinh(v); v'(0) = -200; v'(40) = 30", "v(0)", real(100).asinh() * 2);
    assert_solves("v'' = v^3 - 8; v'(0) = 0; v'(1) = 0", "v(0)", real(2));
}

#[test]
fn an_ill_conditioned_problem_is_solved() {
    // u = (1 - cos(w (t - pi/2))/cos(w pi/2))/w^2.
    let squared: Float = float("1e-40") + 1_i32;
    let resonant = (real(1) - (squared.clone().sqrt() * pi() / 2_i32).cos().recip()) / squared;
    assert_solves("u'' + (1 + 1e-40)*u = 1; u(0) = 0; u(pi) = 0", "u(pi/2)", resonant);
    // The odd part is t/2, and the even part is below 1e-18 between its layers.
    assert_solves("u''/100 - t*u' + u = 0; u(-1) = 1; u(1) = 2", "u(0.3)", float("0.15"));
    // u = tanh(25 t), to 20 digits.
    assert_solves("0.02*u'' + u*u' = 0; u(-1) = -1; u(1) = 1", "u(0.01)", real(0.25).tanh());
}

/// Troesch's problem has u'(0) = 8 exp(-n) tanh(n/4), to a relative exp(-n).
#[test]
fn a_thin_layer_is_not_taken_for_an_ill_conditioned_one() {
    assert_solves("u'' = 50*sinh(50*u); u(0) = 0; u(1) = 1", "u'(0)", real(-50).exp() * real(12.5).tanh() * 8);
}

#[test]
fn a_solution_that_is_not_unique_is_called_so() {
    assert_refuses("u'' + u = 0; u(0) = 1; u(pi) = -1", "u(1)", "not unique");
    assert_refuses("u'' = cos(pi*t); u'(0) = 0; u'(1) = 0", "u(1)", "not unique");
    assert!(has_warning(&solve("u'' + u = 0; u(0) = 0; u(pi) = 0", &Query::new().of("u(1)")), "may not be unique"));
}

#[test]
fn a_failed_search_says_what_stopped_it() {
    assert_refuses("u'' + 4*exp(u) = 0; u(0) = 0; u(1) = 0", "u(0.5)", "did not converge");
    assert_refuses("u'' = 1; u'(0) = 0; u'(1) = 0", "u(0.5)", "the Jacobian is singular");
    assert_refuses("u'' = 0; u(0) = 1; u(inf) = 0", "u(1)", "does not decay");
    assert_refuses("u'' = 1/(1 - t)^2; u(0) = 1; u(1) = 0", "u(0.5)", "no mesh resolves it near t = 1");
}

/// u = 4/3 (s^1.5 - s), where s is the distance from the singular end.
#[test]
fn a_singular_end_may_lie_anywhere() {
    assert_solves("u'' = 1/sqrt(1 - t); u(0) = 0; u(1) = 0", "u'(1)", real(4) / 3);
    assert_solves("u'' = 1/sqrt(t - 1); u(1) = 0; u(2) = 0", "u'(1)", real(-4) / 3);
}

/// y = exp(t) erfc(sqrt(t)).
#[test]
fn a_caputo_terminal_value() {
    let truths = [real(1), real(4).exp() * real(2).erfc()];
    assert_values("D^0.5 y = -y; y(1) = exp(1)*(1 - erf(1))", Query::new().at("0,4"), &truths);
}

#[test]
fn points_outside_the_conditions() {
    let truths = [-3, 2].map(|t: i32| real(1 - t).sinh() / real(1).sinh());
    assert_values("u'' = u; u(0) = 1; u(1) = 0", Query::new().at("-3,2"), &truths);
    assert_solves("u'' = u; u(0) = 1; u(inf) = 0", "u(-2)", real(2).exp());
    // u = 1/(1 - t).
    let pole = "u'' = 2*u^3; u(0) = 1; u(0.5) = 2";
    assert_solves(pole, "u(0.9)", real(10));
    assert_refuses(pole, "u(2)", "only from t = 0 to t = 1");
}

/// The radius tends to 1 at the rate 2a, and the frequency is its square.
#[test]
fn a_slow_drift_is_not_taken_for_a_closed_orbit() {
    let spiral = |a: &str| {
        format!("frequency w\nr = x^2 + y^2; x' = {a}*x*(1 - r) - y*r; y' = {a}*y*(1 - r) + x*r; x(0) = 2; y(0) = 0")
    };
    assert_solves(&spiral("1e-4"), "w", real(1));
    let slowest = solve(&spiral("1e-12"), &Query::new().of("w"));
    assert_eq!(first_column(&slowest), ["1.000000000"]);
    assert!(has_warning(&slowest, "not periodic"));
}

/// Van der Pol's cycle has the amplitude 2, up to the square of the damping.
#[test]
fn a_slow_drift_is_named_and_a_nearer_start_finds_the_cycle() {
    let from = |start: &str| format!("frequency w\nu'' + 1e-10*(u^2 - 1)*u' + u = 0; u(0) = {start}; u'(0) = 0");
    assert_refuses(&from("1"), "u(0)", "drifts");
    assert_eq!(first_column(&solve(&from("1.8"), &Query::new().of("u(0)"))), ["2.000000000"]);
}

#[test]
fn a_pendulum_from_near_the_top() {
    let truth = real(1).agm(&(float("3.14159") / 2_i32).cos());
    assert_solves("frequency w\nu'' + sin(u) = 0; u(0) = 3.14159; u'(0) = 0", "w", truth);
}
