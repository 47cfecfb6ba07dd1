//! Kernels, other fractional derivatives, constraints and delays, each against a closed form.

use homotopia::{Format, Model, Query, Style};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

use crate::support::{assert_close, assert_rounds_to, assert_same, example, float, model, real, value};

/// The examples that are held against their closed forms here and in `taylor.rs`.
pub const EXAMPLES: [&str; 8] =
    ["abel", "constraint", "damped-fractional", "fredholm", "hutchinson", "relaxation", "taylor", "volterra"];

fn pi() -> Float {
    real(Constant::Pi)
}

/// The last quantity of the solution at a point has `digits` digits, all of them those of `truth`.
#[track_caller]
fn assert_solves(model: &Model, at: &str, digits: usize, truth: &Float) {
    let row = model.solve(&Query::new().at(at).digits(digits)).unwrap().table().rows().remove(0);
    let printed = row.last().unwrap();
    assert!(printed.split('e').next().unwrap().trim_start_matches(['-', '0', '.']).len() >= digits, "{printed}");
    assert_rounds_to(truth, printed);
}

/// So has the series of `order`, to nine digits.
#[track_caller]
fn assert_both(model: &Model, at: &str, order: usize, truth: &Float) {
    assert_solves(model, at, 18, truth);
    let row = model.eval(&Query::new().at(at).order(order).digits(14)).unwrap().rows().remove(0);
    assert_close(&float(row.last().unwrap()), truth, 1e-9);
}

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        let error = Model::parse(text).and_then(|model| model.eval(&Query::new().at("0.5"))).unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

/// E_μ(z), by its series.
fn mittag_leffler(mu: &Float, z: &Float) -> Float {
    (0..200_u32).fold(real(0), |sum, k| sum + z.clone().pow(k) / Float::with_val(150, mu.clone() * k + 1_u32).gamma())
}

#[test]
fn volterra_equations_as_each_system_writes_them() {
    let cosh = real(1).cosh();
    for text in [
        "u(t) = 1 + integral((t - s)*u(s), s, 0, t)",
        "u(x) = 1 + \\int_0^x (x - t) u(t) \\, dt",
        "u(z) = 1 + int((z - s)*u(s), s = 0..z)",
        "u[x] == 1 + Integrate[(x - t) u[t], {t, 0, x}]",
        "Eq(u(t), 1 + Integral((t - s)*u(s), (s, 0, t)))",
        "Eq(u(t), 1 + integrate((t - s)*u(s), (s, 0, t)))",
        "k(t) = t; u(t) = 1 + integral(k(t - s)*u(s), s, 0, t)",
        "K(t, s) = t - s; u(t) = 1 + integral(K(t, s)*u(s), s, 0, t)",
        "u(t) = 1 + integral(s*u(t - s), s, 0, t)",
    ] {
        assert_both(&model(text, ""), "1", 12, &cosh);
    }
    assert_both(&model("u(x) = x + integral(sin(x - s)*u(s), s, 0, x)", ""), "1", 12, &(real(7) / 6_u32));
    assert_both(&model("u(x) = 1 + integral(u(s)/s, s, 1, x)", ""), "1.2", 20, &float("1.2"));
    assert_both(&example("volterra", ""), "1", 12, &(real(-1).exp() * 2_u32));
    assert_solves(&example("volterra", ""), "30", 10, &(real(-30).exp() * 31_u32));
}

#[test]
fn a_kernel_that_is_far_sharper_than_the_pieces() {
    let sharp = model("u = 1/4 + 3*exp(-5000*t)/4 + 3750*integral(exp(-5000*(t - s))*u(s), s, 0, t)", "");
    assert_solves(&sharp, "2", 12, &real(1));
}

#[test]
fn abels_equations() {
    let z = pi() * float("0.3");
    let truth = z.clone().exp() * z.sqrt().erfc();
    assert_both(&example("abel", ""), "0.3", 50, &truth);
    let tempered = model("u(t) = exp(-t) - integral(exp(s - t)*u(s)/sqrt(t - s), s, 0, t)", "");
    assert_solves(&tempered, "0.3", 6, &(truth * float("-0.3").exp()));
    assert_both(&model("integral(u(s)/sqrt(x - s), s, 0, x) = x", ""), "2", 2, &(real(8).sqrt() / pi()));
    let free = model("u(t) = 1 + integral((t - s)^(a - 1)*u(s), s, 0, t)/Gamma(a); guess[u] = 1", "hbar=-1");
    assert_same(&free.series(2).unwrap().coefficient("u", "t^(2*a)").unwrap(), "1/Gamma(2*a + 1)");
}

#[test]
fn equations_of_the_first_kind() {
    assert_both(&model("x*exp(x) = integral(exp(x - s)*u(s), s, 0, x)", ""), "1", 20, &real(1).exp());
    assert_both(&model("integral((x - s)*u(s), s, 0, x) = 1 - cos(x)", ""), "1", 2, &real(1).cos());
    assert_refused(&[
        ("integral(u(s), s, 0, x) = 1 + x", "has no solution"),
        ("integral(t*u(s), s, 0, 1) = t", "ill-posed"),
    ]);
}

#[test]
fn fredholm_equations() {
    assert_both(&example("fredholm", ""), "0.5", 45, &float("0.5"));
    assert_both(&model("u'(x) = 1 - x/3 + \\int_0^1 x t u(t) dt, u(0) = 0", ""), "0.7", 14, &float("0.7"));
    let green = "u(x) = x + integral(s*(1 - x)*u(s), s, 0, x) + integral(x*(1 - s)*u(s), s, x, 1)";
    assert_both(&model(green, ""), "0.5", 14, &(float("0.5").sin() / real(1).sin()));
    let inseparable = "u(x) = exp(x) - (exp(x + 1) - 1)/(2*(x + 1)) + integral(exp(x*s)*u(s), s, 0, 1)/2";
    assert_solves(&model(inseparable, ""), "0.5", 25, &float("0.5").exp());
    let mean = example("fredholm", "").solve(&Query::new().of("integral(u(s), s, 0, 1)")).unwrap().table().rows();
    assert_eq!(mean, [["0.5000000000"]]);
    assert_refused(&[
        (inseparable, "a series needs a kernel"),
        ("u = 1 + integral(u(s)/(t - s), s, 0, t)", "diverges"),
        ("u = 1 + integral(u(s), s, t - 1, t)", "such a limit"),
        ("u = 1 + integral(u(t)*u(s), s, 0, t)", "cannot be taken at"),
        ("u'' = u; u(0) = 0; u(1) = integral(u(s), s, 0, 1)", "a condition with an integral"),
    ]);
}

/// D^μ u = -u from 1 has the solution k K(-μ k t^ν/M) with k = M/(M + 1 - μ), where K is exp or E_μ.
#[test]
fn relaxation_with_each_derivative() {
    let mu = float("0.8");
    let normalization = real(1) - &mu + mu.clone() / mu.clone().gamma();
    let k = normalization.clone() / (normalization.clone() + 1_u32 - &mu);
    let z = -mu.clone() * &k / &normalization;
    let truths = [
        ("caputo", mittag_leffler(&mu, &real(-1))),
        ("caputo-fabrizio", z.clone().exp() * &k),
        ("atangana-baleanu", mittag_leffler(&mu, &z) * &k),
        ("conformable", (-mu.clone().recip()).exp()),
    ];
    for (kind, truth) in &truths {
        assert_both(&example("relaxation", &format!("mu=0.8 derivative={kind}")), "1", 45, truth);
        let heat = format!("derivative {kind}; normalization 0.2 + 0.8/Gamma(0.8); D_t^0.8 u = u_xx; u(x, 0) = cos(x)");
        assert_close(&value(&model(&heat, "x=0"), 45, "u", "1"), truth, 1e-9);
    }
    let query = Query::new().at("1").vary("derivative", "caputo, caputo-fabrizio,atangana-baleanu,conformable");
    let rows = example("relaxation", "mu=0.8").solve(&query).unwrap().table().rows();
    for (row, (kind, truth)) in rows.iter().zip(&truths) {
        assert_eq!(row[0], *kind);
        assert_rounds_to(truth, &row[2]);
    }
}

#[test]
fn the_series_is_that_of_the_integral_form() {
    let text = "derivative caputo-fabrizio\nnormalization 2/(2 - mu)\nD^mu u = -u^2; u(0) = 3";
    let series = model(text, "").series(1).unwrap();
    assert_same(&series.coefficient("u", "1").unwrap(), "3 + 9*hbar*(1 - mu)*(2 - mu)/2");
    assert_same(&series.coefficient("u", "t").unwrap(), "9*hbar*mu*(2 - mu)/2");
    // At order 1 the normalization still counts.
    assert_same(&model(text, "mu=1").series(1).unwrap().coefficient("u", "t").unwrap(), "9*hbar/2");
}

#[test]
fn a_jump_gets_a_warning_with_its_size() {
    let warnings = |text: &str| {
        let notes = model(text, "a=0.75").series(1).unwrap().notes().to_vec();
        notes.iter().filter(|note| note.is_warning()).map(|note| note.text().to_owned()).collect::<String>()
    };
    for mark in ["CF D^a", "CFD^a", "^{CF}\\mathcal{D}^{a}", "D_{CF}^{a}"] {
        let warning = warnings(&format!("{mark} u = -u^2; u(0) = 3"));
        assert!(warning.contains("Caputo-Fabrizio") && warning.ends_with("u jumps by -2.25"), "{mark}: {warning}");
    }
    for mark in ["{}_{0}^{ABC}D_{t}^{a}", "ᴬᴮᶜD^a"] {
        assert!(warnings(&format!("{mark} u = -u; u(0) = 1")).contains("Atangana-Baleanu"), "{mark}");
    }
    assert_eq!(warnings("CF D^a u = t - u + 1; u(0) = 1"), "");
    assert_refused(&[
        ("{}^{CF}D^{0.5} u = v; {}^{C}D^{0.5} v = u; u(0) = 1; v(0) = 1", "cannot have both"),
        ("derivative caputo-fabricio; D^0.5 u = u; u(0) = 1", "not supported"),
        ("CF D^1.5 u = u; u(0) = 1; u'(0) = 0", "order up to 1"),
        ("CF D^0.5 u = u'; u(0) = 1", "no other derivative"),
        ("CF D^0.5 u = u", "needs its value at 0"),
    ]);
}

#[test]
fn constraints_of_index_one() {
    assert_both(&example("constraint", ""), "0.25", 40, &float("0.25").cos());
    let staged = example("constraint", "").eval(&Query::new().at("1.4").multistage(true)).unwrap();
    assert_rounds_to(&float("1.4").cos(), &staged.cell(0, "q").unwrap());
    let coupled = "x' = -y; y + z = 3*x; y - z = -x; x(0) = 1; y(0) = 1; z(0) = 2";
    assert_both(&model(coupled, ""), "1", 40, &(real(-1).exp() * 2_u32));
    assert_both(
        &model("diff(y(t), t) = -z(t); 2*z(t) - y(t) = 0; y(0) = 1", ""),
        "1",
        40,
        &(float("-0.5").exp() / 2_u32),
    );
    let fractional = model("D^0.8 x = -y^3; y^3 = x; x(0) = 1; y(0) = 1", "");
    assert_solves(&fractional, "1", 12, &mittag_leffler(&float("0.8"), &real(-1)).cbrt());
    let pendulum = "x'' = -l*x; y'' = -l*y - 1; x^2 + y^2 = 1; x(0) = 1; y(0) = 0; x'(0) = 0; y'(0) = 0";
    assert_refused(&[
        (pendulum, "index"),
        (&format!("{pendulum}; l(0) = 0"), "index"),
        ("p' = q; p^2 + q^2 = 1; p(0) = 1; q(0) = 0", "index"),
        ("p' = q; p^2 + q^2 = 1; p(0) = 0.5; q(0) = 1", "inconsistent: they miss this constraint by 0.25"),
    ]);
}

/// The solution of D^μ y = -y(t - τ) with the history 1, by the method of steps.
fn by_steps(t: &str, lag: &str, mu: &str) -> Float {
    let term = |k: u32| {
        let (since, power) = (float(t) - float(lag) * (f64::from(k) - 1.0), float(mu) * k);
        if since > 0 {
            since.pow(&power) / (power + 1_u32).gamma() * if k.is_multiple_of(2) { 1 } else { -1 }
        } else {
            real(0)
        }
    };
    (0..20).fold(real(0), |sum, k| sum + term(k))
}

#[test]
fn constant_delays_in_solve_and_in_stages() {
    let hutchinson = (float("0.9") + float("1.8") - (float("0.9").exp() - 1_u32)).exp() / 2_u32;
    for (text, at, truth) in [
        ("y' = -y(t - 1); history[y] = 1", "10.3", by_steps("10.3", "1", "1")),
        ("y'(t) = -y(t - 0.7), \\quad y(t) = 1, \\quad -0.7 \\le t \\le 0", "7", by_steps("7", "0.7", "1")),
        ("dsolve({diff(y(t), t) = -y(t - 1), y(0) = 1}, numeric)", "2.5", by_steps("2.5", "1", "1")),
        ("NDSolve[{y'[t] == -y[t - Pi/2], y[t /; t <= 0] == Sin[t]}, y, {t, 0, 20}]", "20", real(20).sin()),
        // A jump at the start, at a delay that no double holds.
        ("y' = -y(t - 0.3); history[y] = 0; y(0) = 1", "1.7", by_steps("1.4", "0.3", "1")),
        ("y' = y'(t - 1)/2 + 1; history[y] = 0", "4.5", float("7.09375")),
        (include_str!("../examples/hutchinson.ham"), "2", hutchinson),
    ] {
        assert_solves(&model(text, ""), at, 25, &truth);
        let staged = model(text, "").eval(&Query::new().at(at).multistage(true).digits(25)).unwrap();
        assert_rounds_to(&truth, &staged.cell(0, "y").unwrap());
    }
    assert_solves(&model("D^0.8 y = -y(t - 1); history[y] = 1", ""), "2.5", 8, &by_steps("2.5", "1", "0.8"));
    let series = model("y' = -y(t - 1); history[y] = 1", "").series(3).unwrap();
    assert!(series.notes().iter().any(|note| note.is_warning() && note.text().contains("only up to t = 1")));
}

/// The jumps lie where the mesh cannot, so the digits that this spoils must not be printed.
#[test]
fn delays_with_no_common_divisor_give_no_wrong_digit() {
    let text = "y' = y(t - 1) + y(t - sqrt(2)); history[y] = 0; y(0) = 1";
    let row = model(text, "").solve(&Query::new().at("1.9").digits(24)).unwrap().table().rows().remove(0);
    assert_rounds_to(&(float("3.8") - real(2).sqrt()), &row[1]);
}

#[test]
fn a_free_order_takes_the_range_that_it_is_given() {
    let series = example("damped-fractional", "hbar=-1").series(1).unwrap();
    assert!(series.render(Format::Text, Style::default()).unwrap().contains("Holds for 0 < b <= 1"));
    assert_same(&series.coefficient("y", "t^(3 - b)").unwrap().replace('b', "(1/3)"), "-1/Gamma(4 - 1/3)");
    for range in ["b \\in (0, 1)", "1 > b > 0", "0 < a, b < 1; 0 < b < a < 1"] {
        let series = model(&format!("y'' + D^b y + y = 0; y(0) = 0; y'(0) = 1; {range}"), "").series(1).unwrap();
        assert!(series.notes().iter().any(|note| note.text().ends_with("b lies in (0, 1]")), "{range}");
    }
    let alone = model("D^b y = y; y(0) = 0; y'(0) = 1; 0 < b < 1", "").series(1).unwrap();
    assert!(alone.notes().iter().any(|note| note.is_warning() && note.text().contains("not used")));
}
