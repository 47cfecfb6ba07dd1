//! Models that are made to fool the estimate of `solve`, against closed forms and against its proofs.

use homotopia::{ErrorKind, Format, Note, Query, Result};
use rug::Float;
use rug::float::Constant;

use crate::support::*;

/// A stiff unknown beside the others, which sends a system to collocation.
const STIFF: &str = "; z' = -1e8*(z - 1); z(0) = 1.5";

/// The first value that `solve` prints, and its notes.
fn printed(text: &str, query: &Query) -> Result<(String, Vec<Note>)> {
    let solutions = model(text, "").solve(query)?;
    let list = solutions.list();
    let values = list[0].values();
    Ok((values.of(&values.quantities()[0]).unwrap()[0].to_string(), solutions.notes().to_vec()))
}

#[track_caller]
fn assert_solves(text: &str, quantity: &str, truth: &Float) {
    let (value, _) = printed(text, &Query::new().of(quantity)).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_close(&float(&value), truth, 6e-10);
    assert_rounds_to(truth, &value);
}

#[track_caller]
fn assert_proves(text: &str, quantity: &str, digits: usize, truth: &Float) {
    let query = Query::new().of(quantity).digits(digits).prove(true);
    let (value, notes) = printed(text, &query).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert!(notes.iter().any(|note| note.text().contains("proven")), "{text}");
    assert_close(&float(&value), truth, 6.0 * 0.1_f64.powi(digits as i32));
    assert_rounds_to(truth, &value);
}

fn root_of_pi() -> Float {
    real(Constant::Pi).sqrt()
}

#[test]
fn a_solution_leaves_an_unstable_equilibrium_when_it_should() {
    for beside in ["", STIFF] {
        assert_solves(&format!("y' = (t - 12)*(y - 1); y(0) = 2{beside}"), "y(24)", &real(2));
        assert_solves(&format!("y' = 60*cos(t)*y*(1 - y); y(0) = 0.5{beside}"), "y(pi)", &real(0.5));
        // It must not reach the other equilibrium early, where two resolutions would agree again.
        let seeded = format!("y' = 100*(y - 1/3)*(4/3 - y); y(0) = 1/3 + 1e-50{beside}");
        let gain = real(110).exp() * float("1e-50");
        assert_solves(&seeded, "y(1.1)", &(gain.clone() / (gain + 1_u32) + real(1) / 3_u32));
    }
    assert_solves("y' = 1000*(y - 1) + 1e-100*t; y(0) = 1", "y(0.25)", &(real(250).exp() * float("1e-106") + 1_u32));
    // The Mittag-Leffler function of order 1/2 is exp(z²) erfc(-z).
    let growth = real(100).exp() * real(-10).erfc();
    assert_solves("D^0.5 y = 10*(y - 1); y(0) = 1 + 1e-40", "y(1)", &(growth * float("1e-40") + 1_u32));
}

#[test]
fn an_equilibrium_that_is_exact_is_kept() {
    assert_solves("y' = 100*(y - 1); y(0) = 1", "y(1000)", &real(1));
    for derivative in ["D^1", "D^0.5"] {
        let healthy = format!("{derivative} S = -2*S*I; {derivative} I = 2*S*I - I; S(0) = 1; I(0) = 0");
        assert_solves(&healthy, "S(300)", &real(1));
    }
}

#[test]
fn stages_have_no_floor() {
    assert_solves("y' = -y; y(0) = 1", "y(2000)", &real(-2000).exp());
    assert_solves("y' = (t - 40)*y; y(0) = 1", "y(80)", &real(1));
}

#[test]
fn a_pulse_is_found_wherever_it_stands() {
    let rational = real(Constant::Pi) * 5_u32 / 160_000_u32;
    for beside in ["", STIFF] {
        assert_solves(
            &format!("y' = 1/(1 + 1e8*(t - 8.3)^2)^4; y(0) = 1{beside}"),
            "y(1000)",
            &(rational.clone() + 1_u32),
        );
        assert_solves(&format!("y' = sech(1000*(t - 8.3))^2; y(0) = 1{beside}"), "y(1000)", &float("1.002"));
        let clocked = format!("y' = 1/(1 + 1e8*(x - 8.3)^2)^4; x' = 1; y(0) = 1; x(0) = 0{beside}");
        assert_solves(&clocked, "y(100)", &(rational.clone() + 1_u32));
    }
    assert_solves("u'' = 1/(1 + 1e8*(t - 0.31)^2)^4; u(0) = 0; u(1) = 0", "u'(1) - u'(0)", &rational);
    let history = "y' = y(t - 1); history[y] = 1 + exp(-1e6*(t + 0.37)^2)";
    assert_solves(history, "y(1)", &(root_of_pi() / 1000_u32 + 2_u32));
    let kernel = "u = t + integral(100*exp(-1e4*(s - 0.37)^2)*u(s), s, 0, 1)/10";
    let mass = root_of_pi() / 10_u32;
    assert_solves(kernel, "u(0)", &(mass.clone() * float("0.37") / (1_u32 - mass)));
}

#[test]
fn a_weak_pole_ends_a_solution_and_a_removable_one_does_not() {
    assert!(printed("y' = 1 + 1e-30/(t - 1.1)^2; y(0) = 0", &Query::new().at("3")).is_err());
    assert_solves("y' = (t^2 - 1.21)/(t - 1.1); y(0) = 0", "y(3)", &float("7.8"));
}

#[test]
fn cancellation_is_not_taken_for_zero() {
    for beside in ["", STIFF] {
        let sine = format!("y'' = -y; y(0) = 0; y'(0) = 1{beside}");
        assert_solves(&sine, "(1e-20 - y(1e-20))*1e60", &(real(1) / 6_u32));
        assert_solves(&sine, "log(1 + 1e-50*y(1))", &(real(1).sin() * float("1e-50")));
    }
    assert_solves("y' = 1 - y; y(0) = 0", "log(1 - y(200))", &real(-200));
    assert_solves("y' = (1 - cos(1e-30*t))*1e60; y(0) = 1", "y(1)", &(real(7) / 6_u32));
}

#[test]
fn formulas_keep_layers_and_spikes() {
    let cases = [
        ("y' = -y; y(0) = 1", "0:100000", "0.5", real(-0.5).exp()),
        ("y' = -2e6*(t - 0.37)*exp(-1e6*(t - 0.37)^2); y(0) = 1", "0:1", "0.37", real(2)),
        ("1e-5*y'' + y' = 0; y(0) = 1; y(1) = 2", "0:1", "1e-5", 2_u32 - real(-1).exp()),
    ];
    for (text, over, at, truth) in cases {
        let mut json = Vec::new();
        let formulas = model(text, "").solution_formulas(&Query::new().over(over)).unwrap();
        assert!(formulas.notes().iter().any(|note| note.text().contains("need not be exact")), "{text}");
        formulas.write(&mut json, Format::Json).unwrap();
        let document: serde_json::Value = serde_json::from_slice(&json).unwrap();
        let number =
            |formula: &serde_json::Value| value(&model("y' = 0; y(0) = 0", ""), 0, formula.as_str().unwrap(), at);
        let pieces = document["branches"][0]["pieces"].as_array().unwrap();
        assert!(pieces.windows(2).all(|pair| pair[0]["functions"] != pair[1]["functions"]), "{text}");
        let piece = pieces.iter().find(|piece| number(&piece["to"]) >= float(at)).unwrap();
        assert_close(&number(&piece["functions"]["y"]), &truth, 4e-10);
    }
}

/// The jump solves u = 0.01 + 10 u (1 - u), whose other root is negative.
#[test]
fn the_jump_at_the_start_continues_from_the_order_1() {
    let text = "derivative atangana-baleanu\nD^0.5 u = 20*u*(1 - u); u(0) = 0.01";
    assert_solves(text, "u(0)", &((float("81.4").sqrt() + 9_u32) / 20_u32));
}

#[test]
fn a_normalization_that_is_not_1_at_the_order_1_gets_a_warning() {
    let warns = |normalization: &str, values: &str| {
        let text = format!("derivative caputo-fabrizio\nnormalization {normalization}\nD^mu u = t; u(0) = 0");
        model(&text, values).series(1).unwrap().notes().iter().any(|note| note.text().contains("normalization is 2"))
    };
    for values in ["", "mu=0.5", "mu=1"] {
        assert!(warns("2/(2 - mu)", values) && !warns("1 - mu + mu/Gamma(mu)", values), "{values}");
    }
    assert!(!warns("2", "mu=0.5"));
}

#[test]
fn notes_on_a_series_are_true() {
    let notes = |text: &str, values: &str, query: Query| model(text, values).eval(&query).unwrap().notes().to_vec();
    let walls = notes("u_t = u_xx; u(x, 0) = 4*x*(1 - x); u(0, t) = 0; u(1, t) = 0", "x=0.5", Query::new().at("0.1"));
    assert!(!walls.iter().any(|note| note.text().contains("within")), "{walls:?}");
    // 1.22 has three digits of exp(0.2), and 1.2 has not.
    let is_blamed =
        |order| notes("y' = y; y(0) = 1", "", Query::new().at("0.2").order(order)).iter().any(Note::is_warning);
    assert!(!is_blamed(2) && is_blamed(1));
    // The series misses sin(pi) = 0 by 4e-4, and has sin(0) = 0 exactly.
    let verdict = |at| notes("y'' = -y; y(0) = 0; y'(0) = 1", "hbar=-1", Query::new().at(at).order(5))[0].to_string();
    assert!(verdict("pi").ends_with("told from zero there") && verdict("1,pi").contains("at a zero"));
    assert!(verdict("0,1").ends_with("relative to each value"));
}

#[test]
fn a_start_with_no_jacobian_is_named() {
    let cause = |text| printed(text, &Query::new().at("5")).unwrap_err().to_string();
    let garrappa = "D^0.5 x = (((y - 0.5)*(z - 0.3))^(1/6) + sqrt(t))/sqrt(pi); D^0.2 y = Gamma(2.2)*(x - 1)
        D^0.6 z = Gamma(2.8)/Gamma(2.2)*(y - 0.5); x(0) = 1; y(0) = 0.5; z(0) = 0.3";
    assert!(cause(garrappa).contains("Lipschitz"));
    assert!(!cause("y' = y + 1/t; y(0) = 1").contains("Lipschitz"));
}

#[test]
fn proofs_hold_the_closed_forms() {
    assert_proves("y' = 1 + y^2; y(0) = 0", "y(1.5) + y'(-1)", 40, &(real(1.5).tan() + real(1).cos().square().recip()));
    assert_proves("y'' = -y; y(0) = 0; y'(0) = 1", "y(300)", 15, &real(300).sin());
    assert_proves("y' = (t - 12)*(y - 1); y(0) = 2", "y(24)", 10, &real(2));
    assert_proves("y' = exp(-1e4*(t - 8.3)^2); y(0) = 1", "y(100)", 12, &(root_of_pi() / 100_u32 + 1_u32));
    assert_proves("y' = 0; log(y(0) - 1) = 1", "y(1)", 15, &(real(1).exp() + 1_u32));
    assert_proves("u'' = 6*u^2; u(0) = 1; u(1) = 1/4", "u(0.3)", 20, &float("1.69").recip());
    assert_proves("u'' = 900*u; u(0) = 1; u(1) = 0", "u(0.5)", 10, &(real(15).sinh() / real(30).sinh()));
    assert_proves("unknown k\nu'' + k*u = 0; u(0) = 0; u(1) = 0; u'(0) = 1", "k", 20, &real(Constant::Pi).square());
}

#[test]
fn a_proof_never_falls_back_on_an_estimate() {
    let cases = [
        ("D^0.5 y = -y; y(0) = 1", "y(1)", ErrorKind::Unsupported, "Caputo"),
        ("y' = -y(t - 1); y(0) = 1", "y(2)", ErrorKind::Unsupported, "delay"),
        ("u'' = u; u(0) = 1; u(inf) = 0", "u(1)", ErrorKind::Unsupported, "infinity"),
        ("y'^3 + y' = y; y(0) = 2", "y(1)", ErrorKind::Unsupported, "implicit"),
        ("y'' + 2/t*y' + y = 0; y(0) = 1; y'(0) = 0", "y(1)", ErrorKind::Unsupported, "singular"),
        ("y' = y; y(0) = 1", "y''(1)", ErrorKind::Unsupported, "above the order"),
        ("y' = -1e9*(y - cos(t)); y(0) = 1", "y(10)", ErrorKind::NoConvergence, "too stiff"),
        // The true value is a tie.
        ("y' = 1 - y; y(0) = 0", "y(log(8))", ErrorKind::NoConvergence, "too wide"),
    ];
    for (text, quantity, kind, cause) in cases {
        let error = printed(text, &Query::new().of(quantity).digits(2).prove(true)).unwrap_err();
        assert!(error.kind() == kind && error.message().contains(cause), "{text}: {error}");
    }
}

/// SplitMix64.
struct Draw(u64);

impl Draw {
    fn below(&mut self, count: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % u64::from(count)) as u32
    }

    /// A decimal of two digits, from 10^low up to 10^high.
    fn scale(&mut self, low: i32, high: i32) -> String {
        format!("{}e{}", 10 + self.below(90), low - 1 + self.below((high - low) as u32) as i32)
    }
}

/// A model, a quantity, and its value if that has a closed form.
fn drawn(draw: &mut Draw) -> (String, String, Option<Float>) {
    let beside = if draw.below(3) == 0 { STIFF } else { "" };
    let [a, b, c] = [(); 3].map(|()| draw.scale(0, 1));
    let [x, y, z] = [&a, &b, &c].map(|text| float(text));
    match draw.below(7) {
        0 => {
            let size = draw.scale(-9, 9);
            let truth = (y.square() / 2_u32 - x.square() / 2_u32).exp() / 7_u32 + z;
            let text = format!("y' = (t - {a})*(y - {size}*{c}); y(0) = {size}*({c} + 1/7){beside}");
            (text, format!("y({a} + {b})"), Some(truth * float(&size)))
        }
        1 => {
            let odds = (x * 6_u32 * y.sin()).exp() / z;
            let text = format!("y' = 6*{a}*cos(t)*y*(1 - y); y(0) = 1/(1 + {c}){beside}");
            (text, format!("y({b})"), Some(odds.clone() / (odds + 1_u32)))
        }
        2 => {
            let seed = draw.scale(-45, -5);
            let odds = (x * y).exp() * float(&seed);
            let text = format!("y' = {a}*(y - {c})*({c} + 1 - y); y(0) = {c} + {seed}/(1 + {seed}){beside}");
            (text, format!("y({b})"), Some(odds.clone() / (odds + 1_u32) + z))
        }
        3 => {
            let [width, height, end] = [draw.scale(-5, -2), draw.scale(-4, 3), draw.scale(2, 4)];
            let s = format!("((t - {a})/{width})");
            let ends = [-x.clone() / float(&width), (float(&end) - x) / float(&width)];
            let (shape, area) = match draw.below(3) {
                0 => (format!("exp(-{s}^2)"), root_of_pi()),
                1 => (format!("sech({s})^2"), real(2)),
                _ => (format!("1/(1 + {s}^2)"), ends[1].clone().atan() - ends[0].clone().atan()),
            };
            let text = format!("y' = {height}*{shape}; y(0) = {b}{beside}");
            (text, format!("y({end})"), Some(area * float(&width) * float(&height) + y))
        }
        4 => {
            let births = draw.scale(-3, -1);
            let people = draw.scale(0, 8);
            let text = format!(
                "S' = {births}*({people} - S) - (1 + {a})*S*I/{people}; I' = (1 + {a})*S*I/{people} - (1 + {births})*I; \
                 S(0) = {people}; I(0) = {people}*{}",
                draw.scale(-12, -2)
            );
            (text, format!("I(15*{b})"), None)
        }
        5 => {
            let text = format!("u'' = u - u^3 - u'/{a}/3 + cos(t)/{b}; u(0) = {}; u'(0) = 0", draw.scale(-20, 0));
            (text, format!("u(3*{c})"), None)
        }
        _ => (format!("u'' = 3*{a}*sinh(u) - u'*{b}/2 + t; u(0) = {c}/4; u(1) = 0"), "u'(1)".to_owned(), None),
    }
}

/// `HOMOTOPIA_DRAWS` sets the count of models.
#[test]
fn each_printed_digit_is_that_of_a_closed_form_or_an_enclosure() {
    let count = std::env::var("HOMOTOPIA_DRAWS").map_or(60, |count| count.parse().unwrap());
    let mut faults = Vec::new();
    for seed in 0..count {
        let mut draw = Draw(seed);
        let (text, quantity, closed_form) = drawn(&mut draw);
        let digits = 4 + draw.below(12) as usize;
        let query = Query::new().of(&quantity).digits(digits);
        let proof = || printed(&text, &query.clone().digits(digits + 4).prove(true)).map(|(value, _)| float(&value));
        let fault = match (printed(&text, &query), closed_form.map_or_else(proof, Ok)) {
            (Ok((value, notes)), Ok(truth)) if value == "0" => {
                let bound =
                    notes.iter().find_map(|note| Some(float(note.text().split("below ").nth(1)?.split(' ').next()?)));
                (!bound.is_some_and(|bound| truth.abs() <= bound)).then(|| "a false zero".to_owned())
            }
            (Ok((value, _)), Ok(truth)) => {
                std::panic::catch_unwind(|| assert_rounds_to(&truth, &value)).err().map(|_| value)
            }
            (Err(error), _) | (_, Err(error)) => Some(error.message().to_owned()),
        };
        faults.extend(fault.map(|fault| format!("{text} | {quantity} | {digits}: {fault}")));
    }
    assert!(faults.is_empty(), "{} of {count}:\n{}", faults.len(), faults.join("\n"));
}
