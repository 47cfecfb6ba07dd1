//! Residuals, hbar-curves and optimal hbar, against closed forms.

use homotopia::Query;
use rug::Float;

use crate::support::*;

const DECAY: &str = "y' = -y; y(0) = 1";

/// At hbar = -1 the residual of y' = -y is (-t)^M/M!.
#[test]
fn squared_residuals_far_below_double_precision() {
    let query = Query::new().over("0:1").orders(&[0, 3, 100]).digits(25);
    let residuals = posed(&model(DECAY, "hbar=-1")).squared_residuals(&query).unwrap();
    assert_eq!(residuals.orders(), [0, 3, 100]);
    for (value, m) in residuals.of("y").unwrap().iter().zip([0_i32, 3, 100]) {
        assert_number(&(real(m + 1).gamma().square() * (2 * m + 1)).recip(), value);
    }
    assert_eq!(
        model(DECAY, "hbar=-1").residual(&Query::new().at("2").order(3).digits(4)).unwrap().rows(),
        [["2", "-1.333"]]
    );
}

/// For D^a y = -y it is (-t^a)^M/Gamma(M a + 1), whose square is not smooth at 0.
#[test]
fn fractional_residuals_are_accurate_near_zero() {
    let rows = model("D^0.1 y = -y; y(0) = 1", "hbar=-1")
        .residual(&Query::new().over("0:1").order(2).digits(25))
        .unwrap()
        .rows();
    for (row, m) in rows.iter().zip(0_i32..) {
        let a = float("0.1") * m;
        assert_rounds_to(&(real(&a + 1_i32).gamma().square() * (a * 2_i32 + 1_i32)).recip(), &row[1]);
    }
    // With y = 1, the residual of D^0.9 y = t^(-0.4) has the square t^(-0.8).
    let singular =
        model("D^0.9 y = t^(-0.4); y(0) = 1", "hbar=-1").residual(&Query::new().over("0:1").order(1)).unwrap();
    assert_eq!(singular.rows(), [["0", "5.000000000"], ["1", "0"]]);
}

#[test]
fn an_integral_with_no_closed_form_is_taken_by_quadrature() {
    // With y = 1 + t, the residual is -integral(1/y) = -log(1 + t).
    let model = model("y'' = integral(1/y); y(0) = 1; y'(0) = 1", "hbar=-1");
    assert_rounds_to(&-real(2).ln(), &model.residual(&Query::new().at("1").order(0).digits(30)).unwrap().rows()[0][1]);
}

/// At order 1, y = 1 + hbar t^a/Gamma(a + 1), so E = (1 + hbar)^2 + 2 (1 + hbar) hbar b + hbar^2 c on [0, 1].
#[test]
fn the_optimum_of_a_quadratic() {
    for a in ["1", "0.2"] {
        let gamma = (float(a) + 1_i32).gamma();
        let (b, c): (Float, Float) = (1 / ((float(a) + 1) * &gamma), 1 / ((2 * float(a) + 1) * gamma.square()));
        let best: Float = -(b.clone() + 1_i32) / (1 + 2 * b.clone() + &c);
        let problem = posed(&model(&format!("D^{a} y = -y; y(0) = 1"), ""));
        let minima = problem.minima(&Query::new().over("0:1").order(1).digits(30)).unwrap();
        let [minimum] = &minima.list()[..] else { panic!("{minima:?}") };
        assert!(minima.is_complete());
        assert_number(&best, &minimum.hbars[0]);
        assert_number(&(1 + (b + 1_i32) * best), &minimum.residual);
    }
}

#[test]
fn the_optimum_of_sir_matches_an_independent_calculation() {
    let rows = example("sir", "").optimize(&Query::new().over("0:1").digits(8)).unwrap().rows();
    assert_eq!(rows[0], ["-0.97487326", "1.8421194e-12"]);
    assert!(rows.windows(2).all(|pair| float(&pair[0][1]) < float(&pair[1][1])));
}

/// Dividing and multiplying by 1 + y^2 changes nothing, but hides that the residual is a polynomial in hbar.
#[test]
fn the_scan_finds_the_minima_that_root_isolation_does() {
    let minima = |text| model(text, "").optimize(&Query::new().over("0:1").order(4).range("-1.9:-0.1")).unwrap().rows();
    let plain = minima("y' = 1 - y^2; y(0) = 0.5");
    assert_eq!(minima("y' = 1 - y^2*(1 + y^2)/(1 + y^2); y(0) = 0.5"), plain);
    assert!(plain.len() > 1);
}

#[test]
fn uncoupled_equations_each_get_their_own_optimum() {
    let query = Query::new().over("0:1").order(1);
    let alone =
        |rate: u32| model(&format!("y' = -{rate}*y; y(0) = 1"), "").optimize(&query).unwrap().rows()[0][0].clone();
    let both =
        model("x' = -x; y' = -2*y; x(0) = 1; y(0) = 1; hbar[x] = h1; hbar[y] = h2", "").optimize(&query).unwrap();
    assert_eq!(both.rows()[0][..2], [alone(1), alone(2)]);
}

#[test]
fn an_exact_solution_has_residual_zero() {
    let rows =
        model("y' + y = t; L[y] = y' + y; y(0) = 1", "").optimize(&Query::new().over("0:1").order(3)).unwrap().rows();
    assert_eq!(rows, [["-1.000000000", "0"]]);
}

#[test]
fn curves_cross_where_the_next_term_vanishes() {
    // u_2(1) = hbar (1 + hbar) + hbar^2/2.
    let curves = posed(&model(DECAY, "")).hbar_curves(&Query::new().of("y(1)").orders(&[1, 2]).points(3)).unwrap();
    let [crossing] = &curves.crossings(1, 2).unwrap()[..] else { panic!("{curves:?}") };
    assert_number(&(real(-2) / 3), crossing);
    assert_eq!(curves.hbars(), [-2.0, -1.0, 0.0]);
    assert_number(&real(0.5), &curves.at_order(2).unwrap()[1]);
}

#[test]
fn a_flat_curve_with_a_large_residual_is_not_valid() {
    // y'(0) is flat about hbar = -1, but the solution 1/(1 - t) does not reach t = 3.
    let problem = posed(&model("y' = y^2; y(0) = 1", ""));
    let region = |over| problem.hbar_curves(&Query::new().of("y'(0)").over(over)).unwrap().region();
    assert!(region("0:0.2").is_some_and(|region| region.low < -1.0 && -1.0 < region.high));
    assert_eq!(region("0:3"), None);
}

#[test]
fn a_fractional_series_has_no_slope_at_zero() {
    let error = example("sir-fractional", "mu=0.75").hcurve(&Query::new().of("S'(0)")).unwrap_err();
    assert!(error.message().contains("`S'(0)` does not exist"), "{error}");
}

#[test]
fn pade_approximants_survive_a_degenerate_table() {
    let pade = |text, degree, at| model(text, "hbar=-1").eval(&Query::new().at(at).pade(degree).digits(20));
    // The [2/2] approximant of exp(-t) at 1 is 7/19.
    assert_rounds_to(&(real(7) / 19), &pade(DECAY, 2, "1").unwrap().rows()[0][1]);
    assert_eq!(pade("y' = -y^2; y(0) = 1", 6, "9").unwrap().rows()[0][1], "0.10000000000000000000");
    assert_eq!(pade("y' = 2*t; y(0) = 1", 4, "3").unwrap().rows()[0][1], "10.000000000000000000");
    assert_rounds_to(&real(4).tanh(), &pade("y' = 1 - y^2; y(0) = 0", 40, "4").unwrap().rows()[0][1]);
    assert!(pade("y' = y^2; y(0) = 1", 3, "1").unwrap_err().help().unwrap().contains("pole"));
}

#[test]
fn a_diagonal_approximant_does_not_depend_on_hbar() {
    let at = |hbar| example("sir", hbar).eval(&Query::new().at("7").pade(4).digits(20)).unwrap().rows();
    assert_eq!(at("hbar=-1"), at("hbar=-0.3"));
}

#[test]
fn growing_terms_get_a_warning() {
    // The radius of convergence is 1.
    let warns = |at| {
        let table = model("y' = -y^2; y(0) = 1", "hbar=-1").eval(&Query::new().at(at).order(20)).unwrap();
        table.notes().iter().any(|note| note.is_warning() && note.text().contains("growing"))
    };
    assert_eq!([warns("0.95"), warns("1.05")], [false, true]);
}

/// At order 1, u = -hbar1 t and v = -2 hbar2 t. The coupling forces u = v, and then (u' - 1)² + (v' - 2)² is least at
/// u' = 3/2. The Hessian of E has a condition number of about 1e20.
#[test]
fn the_minimum_is_found_along_a_valley_too_narrow_for_doubles() {
    let text = "u' = 1e10*(u - v) + 1; v' = 1e10*(u - v) + 2; u(0) = 0; v(0) = 0; hbar[u] = hbar1; hbar[v] = hbar2";
    let table = model(text, "").optimize(&Query::new().order(1).over("0:1").range("-2:2").digits(8)).unwrap();
    assert_eq!(table.rows()[0], ["-1.5000000", "-0.75000000", "0.50000000"]);
}

#[test]
fn a_valid_region_holds_the_solution() {
    let mut found = 0;
    for (end, order) in [(2, 8), (5, 8), (5, 12), (10, 8), (10, 12)] {
        let sir = |_, y: &[f64]| vec![-0.01 * y[0] * y[1], 0.01 * y[0] * y[1] - 0.02 * y[1]];
        let (wanted, quantity) = (runge_kutta(sir, &[20.0, 15.0], end.into())[0], format!("S({end})"));
        let curves = posed(&example("sir", "")).hbar_curves(&Query::new().of(&quantity).order(order)).unwrap();
        let Some(region) = curves.region() else { continue };
        for hbar in [region.low, region.best, region.high] {
            assert_close(&value(&example("sir", &format!("hbar={hbar}")), order, &quantity, "0"), &real(wanted), 0.01);
        }
        found += 1;
    }
    assert!(found >= 3);
}

#[test]
fn a_minimum_that_is_still_large_gets_a_warning() {
    let warns = |model: homotopia::Model, over: &str| {
        posed(&model).minima(&Query::new().over(over).order(8)).unwrap().notes().iter().any(homotopia::Note::is_warning)
    };
    assert!(warns(model("y' = y^2; y(0) = 1", ""), "0:3"));
    assert!(warns(example("sir", ""), "0:20"));
    assert!(!warns(example("sir", ""), "0:2"));
}

/// At order 10 the curve is flat about hbar = -0.57, but 2% from the solution, about which the orders swing slowly.
#[test]
fn a_plateau_that_the_orders_swing_through_is_not_valid() {
    let curves = posed(&model("y' = 1 - y^3; y(0) = 0", "")).hbar_curves(&Query::new().of("y(1)").order(10)).unwrap();
    assert_eq!(curves.region(), None);
}

/// Several points share one denominator, and a single point has its own elimination.
#[test]
fn a_pade_approximant_is_the_same_at_one_point_and_at_several() {
    let models = [
        example("sir-fractional", "mu=0.7"),
        model("y' = 1 - y^2; y(0) = 0", ""),
        model("y' = y^2; y(0) = 1/7", ""),
        model("y'' = -y^3; y(0) = 1; y'(0) = 0", ""),
        model("D^(1/3) y = t - y; y(0) = 0", ""),
        model("y' = t - y^2; y(0) = 1", "hbar=-0.7"),
    ];
    for (model, degree) in models.iter().flat_map(|model| (1..=6).map(move |degree| (model, degree))) {
        let rows = |at: &str| model.eval(&Query::new().at(at).pade(degree).digits(25)).unwrap().rows();
        assert_eq!(rows("0,0.3,2.5"), ["0", "0.3", "2.5"].map(|at| rows(at).remove(0)), "degree {degree}");
    }
}
