//! The engine against the textbook recurrence on random PDEs, with each function of x held as its Taylor series.

use homotopia::Style;
use proptest::prelude::*;
use rug::Float;
use rug::ops::Pow;

use crate::support::{assert_close, float, model, real, seeded, value};

const ORDER: usize = 3;

/// Each order takes up to three derivatives.
const LENGTH: usize = 3 * ORDER + 1;

const X: &str = "0.6";
const T: &str = "0.3";

/// The Taylor coefficients at X.
type Jet = Vec<Float>;

/// The coefficient of t^(kμ), for each k.
type Term = Vec<Jet>;

fn jet(coefficient: impl Fn(usize) -> Float) -> Jet {
    (0..LENGTH).map(coefficient).collect()
}

fn product(a: &Jet, b: &Jet) -> Jet {
    jet(|n| (0..=n).fold(real(0), |sum, k| sum + real(&a[k] * &b[n - k])))
}

fn plus(a: &Jet, factor: &Float, b: &Jet) -> Jet {
    jet(|n| real(factor * &b[n]) + &a[n])
}

fn derivative(a: &Jet, order: usize) -> Jet {
    (0..order).fold(a.clone(), |a, _| jet(|n| a.get(n + 1).map_or(real(0), |c| real(c * (n as u32 + 1)))))
}

fn reciprocal(a: &Jet) -> Jet {
    let mut inverse: Jet = vec![a[0].clone().recip()];
    for n in 1..LENGTH {
        inverse.push(-(1..=n).fold(real(0), |sum, k| sum + real(&a[k] * &inverse[n - k])) / &a[0]);
    }
    inverse
}

/// The function whose n-th derivative at X is given.
fn of_derivatives(nth: impl Fn(u32) -> Float) -> Jet {
    jet(|n| nth(n as u32) / real(Float::factorial(n as u32)))
}

fn exponential(rate: f64) -> Jet {
    of_derivatives(|n| (float(X) * rate).exp() * real(rate).pow(n))
}

fn sine(rate: u32, quarter_turns: u32) -> Jet {
    let quarter = real(rug::float::Constant::Pi) / 2_u32;
    of_derivatives(|n| (float(X) * rate + quarter.clone() * (n + quarter_turns)).sin() * real(rate).pow(n))
}

const PROFILES: [&str; 10] =
    ["1", "x", "sin(x)", "cos(2*x)", "exp(-x/2)", "sqrt(x)", "tanh(x)", "sech(x)^2", "tan(x)", "1/(1 + exp(x))"];

fn profile(index: usize) -> Jet {
    let (one, half) = (jet(|n| real(u32::from(n == 0))), real(0.5));
    let hyperbolic = |sign: i32| {
        plus(&plus(&jet(|_| real(0)), &half, &exponential(1.0)), &(half.clone() * sign), &exponential(-1.0))
    };
    let sech = reciprocal(&hyperbolic(1));
    match index {
        0 => one,
        1 => jet(|n| if n == 0 { float(X) } else { real(u32::from(n == 1)) }),
        2 => sine(1, 0),
        3 => sine(2, 1),
        4 => exponential(-0.5),
        5 => of_derivatives(|n| (0..n).fold(float(X).sqrt(), |c, k| c * (real(0.5) - k) / float(X))),
        6 => product(&hyperbolic(-1), &sech),
        7 => product(&sech, &sech),
        8 => product(&sine(1, 0), &reciprocal(&sine(1, 1))),
        _ => reciprocal(&plus(&one, &real(1), &exponential(1.0))),
    }
}

/// number × profile × the product of some derivatives of u in x.
#[derive(Clone, Debug)]
struct Monomial {
    number: i32,
    profile: usize,
    derivatives: Vec<usize>,
}

/// The coefficient of q^m in the product of these derivatives of φ.
fn coefficient(u: &[Term], derivatives: &[usize], m: usize) -> Term {
    let mut sum: Term = vec![jet(|_| real(0)); m + 1];
    let Some((first, rest)) = derivatives.split_first() else {
        sum[0][0] = real(u32::from(m == 0));
        return sum;
    };
    for j in 0..=m {
        let others = coefficient(u, rest, m - j);
        for (k, a) in u[j].iter().enumerate() {
            for (l, b) in others.iter().enumerate() {
                sum[k + l] = plus(&sum[k + l], &real(1), &product(&derivative(a, *first), b));
            }
        }
    }
    sum
}

/// u_m = (χ_m + ħ χ_m) u_(m-1) - ħ J^μ[right side at order m - 1].
fn textbook(right_side: &[Monomial], initial: usize, mu: &Float, hbar: &Float) -> Float {
    let gamma = |k: usize| (mu.clone() * k as u32 + 1_u32).gamma();
    let mut u: Vec<Term> = vec![vec![profile(initial)]];
    for m in 1..=ORDER {
        let mut next: Term = vec![jet(|_| real(0)); m + 1];
        for (k, a) in u[m - 1].iter().enumerate().filter(|_| m > 1) {
            next[k] = plus(&next[k], &(hbar.clone() + 1_u32), a);
        }
        for monomial in right_side {
            for (k, a) in coefficient(&u, &monomial.derivatives, m - 1).iter().enumerate() {
                let factor = -hbar.clone() * monomial.number * gamma(k) / gamma(k + 1);
                next[k + 1] = plus(&next[k + 1], &factor, &product(a, &profile(monomial.profile)));
            }
        }
        u.push(next);
    }
    let powers = u.iter().flat_map(|term| term.iter().zip(0_u32..));
    powers.fold(real(0), |sum, (a, k)| sum + float(T).pow(mu.clone() * k) * &a[0])
}

fn monomials() -> impl Strategy<Value = Vec<Monomial>> {
    let parts = (prop_oneof![-3..0, 1..4], prop_oneof![Just(0), 0..5_usize], prop::collection::vec(0..4_usize, 0..3));
    prop::collection::vec(
        parts.prop_map(|(number, profile, derivatives)| Monomial { number, profile, derivatives }),
        1..4,
    )
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_engine_is_the_textbook_recurrence(
        right_side in monomials(),
        initial in 1..PROFILES.len(),
        mu in prop::sample::select(vec!["1", "0.5", "0.8"]),
        hbar in prop::sample::select(vec!["-1", "-0.7"]),
    ) {
        let written = |monomial: &Monomial| {
            let factors = monomial.derivatives.iter().map(|&n| format!("*{}", ["u", "u_x", "u_xx", "u_xxx"][n]));
            format!("({})*({}){}", monomial.number, PROFILES[monomial.profile], factors.collect::<String>())
        };
        let sum = right_side.iter().map(written).collect::<Vec<_>>().join(" + ");
        let text = format!("D_t^mu u = {sum}; u(x, 0) = {}", PROFILES[initial]);
        let wanted = textbook(&right_side, initial, &float(mu), &float(hbar));
        let settings = format!("mu={mu} hbar={hbar} x={X}");
        assert_close(&value(&model(&text, &settings), ORDER, "u", T), &wanted, 1e-37);

        // The exact series and the compact one are put to numbers as the right side of an ordinary equation.
        let exact = model(&text, "").series(ORDER).unwrap().render(homotopia::Format::Text, Style::default()).unwrap();
        let compact = model(&text, "").compact(ORDER).unwrap();
        let mut definitions = Vec::new();
        compact.write(&mut definitions, homotopia::Format::Text).unwrap();
        for formulas in [exact.replace("u(x, t) =", "u ="), String::from_utf8(definitions).unwrap()] {
            let slope = format!("variable s; y' = u + 0*x*mu*t; y(0) = 0; t = {T}; x = {X}; mu = {mu}; h = {hbar}\n{}", formulas.replace("hbar", "h"));
            assert_close(&value(&model(&slope, ""), 1, "y", "1"), &wanted, 1e-37);
        }
    }
}
