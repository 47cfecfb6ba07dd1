//! Partial differential equations: closed forms, the claims on accuracy, and the conditions in space.

use homotopia::{ErrorKind, Format, Model, Note, Plot, Query, Series, Style};
use rug::Float;
use rug::ops::Pow;

use crate::support::{assert_close, assert_number, checked, example, float, model, real, value};

/// The examples that are held against their closed forms here.
pub const EXAMPLES: [&str; 3] = ["burgers-coupled", "fisher", "kdv"];

fn notes_of_eval(model: &Model, query: &Query) -> Vec<Note> {
    model.eval(query).unwrap().notes().to_vec()
}

#[track_caller]
fn note_with<'a>(notes: &'a [Note], words: &str) -> &'a Note {
    notes.iter().find(|note| note.text().contains(words)).unwrap_or_else(|| panic!("no `{words}` in {notes:#?}"))
}

fn soliton(x: &str, t: &str) -> Float {
    (real(float(x) - float(t)) / 2_u32).cosh().square().recip() / 2_u32
}

#[test]
fn the_series_sum_to_the_soliton_and_to_the_front() {
    assert_close(&value(&example("kdv", "mu=1 x=0.7"), 60, "u", "0.5"), &soliton("0.7", "0.5"), 1e-38);
    let front = ((float("0.3") - float("0.1") * 5_u32).exp() + 1_u32).square().recip();
    assert_close(&value(&example("fisher", "x=0.3"), 60, "u", "0.1"), &front, 1e-38);
}

/// D^μ u = u_xx from sin(2x) has the solution sin(2x) E_μ(-4 t^μ).
#[test]
fn a_linear_equation_gives_the_mittag_leffler_function() {
    let heat = model("D_t^mu u = u_xx; u(x, 0) = sin(2*x)", "mu=0.75 hbar=-0.9 x=0.4");
    let z = float("0.2").pow(float("0.75")) * -4_i32;
    let term = |k: u32| z.clone().pow(k) / (float("0.75") * k + 1_u32).gamma();
    let sum = (0..200).map(term).fold(real(0), |sum, term| sum + term);
    assert_close(&value(&heat, 100, "u", "0.2"), &(sum * float("0.8").sin()), 1e-35);
}

/// The terms are those of the Taylor series in t of each exact solution.
#[test]
fn terms_are_as_short_as_a_paper_has_them() {
    for (text, basis, wanted) in [
        ("u_t = u_xx + 6*u*(1 - u); u(x, 0) = 1/(1 + exp(x))^2", "t", "10*exp(x)/(exp(x) + 1)^3"),
        ("u_t + 6*u*u_x + u_xxx = 0; u(x, 0) = sech(x/2)^2/2", "t", "sinh(x/2)/(2*cosh(x/2)^3)"),
        ("u_t + u*u_x = sin(2*x)/2; u(x, 0) = sin(x)", "t", "0"),
        ("u_t = u_x - u + 1 - tanh(x)^2 + tanh(x) - 2*sech(x)^2; u(x, 0) = tanh(x)", "t", "0"),
        ("u_t = u*exp(x/2) - exp(5*x/6); u(x, 0) = exp(x/3)", "t", "0"),
        ("u_t = (u^2)_xx + (u^2)_yy + u; u(x, y, 0) = sqrt(x*y)", "t^2", "sqrt(x*y)/2"),
        ("u_t = u_xx; u(x, 0) = f(x)", "t^2", "f''''(x)/2"),
    ] {
        assert_eq!(model(text, "hbar=-1").series(2).unwrap().coefficient("u", basis).unwrap(), wanted, "{text}");
    }
}

/// exp(xt) and x² exp(t) solve these.
#[test]
fn a_rate_may_vary_in_space_and_an_argument_may_be_scaled() {
    let rate = model("u_t = u_x + (x - t)*exp(x*t); u(x, 0) = 1", "x=1.5");
    assert_close(&value(&rate, 25, "u", "0.01"), &float("0.015").exp(), 1e-30);
    let delayed = model("u_t = u_xx(x/2, t/2)*u(x/2, t/2)*2; u(x, 0) = x^2", "x=3");
    assert_close(&value(&delayed, 40, "u", "1"), &(real(1).exp() * 9_u32), 1e-38);
}

#[test]
fn a_table_runs_over_the_grid() {
    let problem = example("kdv", "mu=1").pose(30).unwrap();
    let values = problem.values(&Query::new().space("x", "-1:1:1").at("0.1,0.2").of("u").of("u_t + u_x + 1")).unwrap();
    assert_eq!(values.coordinate("x").unwrap(), [-1.0, -1.0, 0.0, 0.0, 1.0, 1.0]);
    assert_eq!(values.points(), [0.1, 0.2].repeat(3));
    let places = ["-1", "0", "1"].into_iter().flat_map(|x| ["0.1", "0.2"].map(|t| soliton(x, t)));
    places.zip(values.of("u").unwrap()).for_each(|(truth, number)| assert_number(&truth, &number));
    assert!(values.of(&values.quantities()[1]).unwrap().iter().all(|number| number.to_f64() == 1.0));
}

/// At order 1 the residual of u_t = u_xx from sin(x) is -t sin(x), whose square has the integral sin(x)²/3.
#[test]
fn the_squared_residual_is_the_mean_over_the_places() {
    let problem = model("u_t = u_xx; u(x, 0) = sin(x)", "").pose(1).unwrap();
    let query = Query::new().space("x", "pi/6,pi/2").over("0:1");
    assert_number(&(real(5) / 24_u32), &problem.squared_residuals(&query).unwrap().total()[1]);
    // With hbar free the residual is (1 + hbar + hbar t) sin(x), which is least at -9/14.
    assert_number(&(real(-9) / 14_u32), &problem.minima(&query).unwrap().list()[0].hbars[0]);
}

#[test]
fn an_exact_solution_is_used_only_if_it_is_one() {
    let query = Query::new().at("0.1").order(12);
    let with = |exact: &str| model(&format!("u_t = u_xx; u(x, 0) = sin(x); exact[u] = {exact}"), "x=0");
    note_with(&notes_of_eval(&with("exp(-t)*sin(x)"), &query.clone().of("u_x")), "of the exact solution");
    for (wrong, missed) in [
        ("exp(-t)*sin(x) + 1e-30*x*t", "u_t = u_xx"),
        ("exp(-t)*sin(x) + x", "u(x, 0) = sin(x)"),
        ("exp(-4*t)*sin(2*x)", "u(x, 0) = sin(x)"),
        ("exp(-t)*sin(x) + sqrt(-1 - t^2 - x^2)", "has no value"),
    ] {
        assert!(note_with(&notes_of_eval(&with(wrong), &query), missed).is_warning(), "{wrong}");
        assert!(with(wrong).compare(&query.clone().over("0:1")).is_err());
    }
    assert!(!note_with(&notes_of_eval(&example("kdv", "mu=0.9 x=1"), &query), "whole orders").is_warning());

    let source = "D_t^a u + u*u_x = 2*x*t^(2 - a)/Gamma(3 - a) + x*t^4; u(x, 0) = 0; exact[u] = x*t^2";
    let comparison =
        model(source, "a=0.6 x=2").pose(6).unwrap().comparison(&Query::new().over("0:1").at("0.5")).unwrap();
    assert_eq!(comparison.numerical("u").unwrap(), [0.5]);
}

/// The true error is known from the exact solution, which the model is not told.
#[test]
fn with_no_exact_solution_a_wrong_value_gets_a_warning() {
    type Solution = fn(f64, f64) -> f64;
    let models: [(&str, Solution); 4] = [
        ("u_t + 6*u*u_x + u_xxx = 0; u(x, 0) = sech(x/2)^2/2", |x, t| 0.5 / ((x - t) / 2.0).cosh().powi(2)),
        ("u_t = u_xx + 6*u*(1 - u); u(x, 0) = 1/(1 + exp(x))^2", |x, t| (1.0 + (x - 5.0 * t).exp()).powi(-2)),
        ("u_tt = u_xx; u(x, 0) = 1/(1 + x^2); u_t(x, 0) = 0", |x, t| {
            0.5 / (1.0 + (x - t).powi(2)) + 0.5 / (1.0 + (x + t).powi(2))
        }),
        ("u_t - u_xxt = u; u(x, 0) = cos(0.99*x)", |x, t| (0.99 * x).cos() * (t / 1.9801).exp()),
    ];
    let (mut warned, mut vouched) = (0, 0);
    for (text, solution) in models {
        for (x, order) in [0.0, 0.9].into_iter().flat_map(|x| [1, 2, 5, 12].map(|order| (x, order))) {
            let problem = model(text, &format!("x={x}")).pose(order).unwrap();
            for t in [0.01, 0.1, 0.4, 1.0, 3.5] {
                let values = problem.values(&Query::new().at(&t.to_string()).digits(15)).unwrap();
                let error = (values.of("u").unwrap()[0].to_f64() / solution(x, t) - 1.0).abs();
                let warns = values.notes().iter().any(Note::is_warning);
                assert!(warns || error < 1e-3, "{text} at x = {x}, t = {t}, order {order}: {error}");
                *(if warns { &mut warned } else { &mut vouched }) += 1;
            }
        }
    }
    assert!(warned > 40 && vouched > 40, "{warned} warnings, {vouched} notes");
}

#[test]
fn each_condition_in_space_is_judged() {
    for (condition, words, is_warning) in [
        ("u(0, t) = 0", "the series meets it", false),
        ("u(0, t) = u(1, t)", "the series meets it", false),
        ("u_x(0, t) = pi*exp(-k*pi^2*t)", "only as it converges", false),
        ("u(1, t) = 1", "does not meet", true),
        ("u(0, t) = 1e-9*t^3", "does not meet", true),
        ("u_x(0, t) = pi*exp(-k*t)", "does not meet", true),
        ("u(inf, t) = 0", "neither imposed", true),
    ] {
        let series = model(&format!("u_t = k*u_xx; u(x, 0) = sin(pi*x); {condition}"), "").series(3).unwrap();
        assert_eq!(note_with(series.notes(), words).is_warning(), is_warning, "{condition}");
    }
}

#[test]
fn rounded_coefficients_are_those_of_the_exact_series() {
    for (name, settings) in
        [("kdv", "mu=0.5"), ("kdv", "mu=0.5 hbar=-0.9 x=0.5"), ("burgers-coupled", "a=0.5 b=0.5 hbar=-1")]
    {
        let (model, style) = (example(name, settings), Style::default().digits(12));
        let written = |series: Series| series.render(Format::Json, style).unwrap();
        assert_eq!(written(model.series_for(11, style).unwrap()), written(model.series(11).unwrap()), "{name}");
    }
}

#[test]
fn a_stored_series_opens_again() {
    for text in
        ["D^mu u = u*u_x + u_yy; u(x, y, 0) = g(x, y) + f(x)", "u_t = u_xx - u^2; u(x, 0) = sech(k*x) + 1/(1 + exp(x))"]
    {
        let (series, style) = (model(text, "").series(2).unwrap(), Style::default());
        let stored = Series::from_json(&series.render(Format::Json, style).unwrap()).unwrap();
        let printed = stored.render(Format::Text, style).unwrap();
        assert!(printed.contains("u(x, "));
        assert!(checked(&model(text, ""), &printed, Some(2)).iter().all(|row| row[3] == "agrees"), "{text}");
    }
}

#[test]
fn check_finds_a_wrong_term_and_takes_another_form() {
    let kdv = example("kdv", "mu=1 hbar=-1");
    let verdict = |printed: &str| checked(&kdv, printed, None)[0][3].clone();
    assert_eq!(verdict("u_1(x, t) = t*sech(x/2)^2*tanh(x/2)/2"), "agrees");
    assert_eq!(verdict("u_1(x, t) = 4*t*csch(x)^3*sinh(x/2)^4"), "agrees");
    assert_eq!(verdict("u_1(x, t) = t*sech(x/2)*tanh(x/2)/2"), "differs");
}

#[test]
fn figures_show_profiles_and_the_field() {
    let svg = |plot: Plot, query: Query| {
        let mut bytes = Vec::new();
        example("fisher", "").plot(plot, &query.space("x", "-4:4")).unwrap().write(&mut bytes, Format::Svg).unwrap();
        String::from_utf8(bytes).unwrap()
    };
    let profiles = svg(Plot::Solution, Query::new().at("0,0.1"));
    assert!(["t = 0.1", "exact"].iter().all(|label| profiles.contains(label)));
    let map = svg(Plot::Error, Query::new().over("0:0.2"));
    assert!(map.contains("error of u") && map.matches("<rect").count() > 81 * 81);
}

#[test]
fn what_has_no_series_in_time_is_refused_by_name() {
    for (text, cause) in [
        ("D_t^a u = D_x^b u; u(x, 0) = x", "fractional derivative in space"),
        ("u_t = \\frac{\\partial^{1.5} u}{\\partial x^{1.5}}; u(x, 0) = x", "fractional derivative in space"),
        ("u_xt = sin(u); u(x, 0) = x", "without one in space"),
        ("u_t = u_xx; u(x, 0) = x; L[u] = u_t - u_xx", "L must act in t alone"),
        ("u_t = u_xx; u(x, 0) = x; u(t, t) = 0", "no variable but its own"),
        ("u_t = u_xx + Gamma(x); u(x, 0) = x", "Gamma takes only constants"),
    ] {
        let error = Model::parse(text).and_then(|model| model.series(3)).unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.message().contains(cause), "{text}: {error}");
    }
    let (kdv, query) = (example("kdv", "mu=1"), Query::new().at("1"));
    assert!(kdv.solve(&query).unwrap_err().message().contains("partial differential equation"));
    assert!(kdv.eval(&query).unwrap_err().message().contains("no value for x"));
    assert!(
        model("u_t = u_x; u(x, 0) = 1/x", "x=0").eval(&query).unwrap_err().message().contains("no finite real value")
    );
    assert!(model("u_tt = u_xx; u(x, 0) = x", "").series(1).unwrap_err().help().unwrap().contains("u_t(x, 0) = 0"));
}
