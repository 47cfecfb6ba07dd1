//! O. Abu Arqub and A. El-Ajou (2013), the fractional SIR model. The numbers here are the paper's.

use homotopia::{Format, Model, Style};

use crate::support::*;

/// The power of t, the power of hbar1, and the printed coefficient.
type Printed = (&'static str, i64, &'static str);

/// The paper prints the same coefficients of t^6 in both cases.
const SIXTH_POWER: [&[Printed]; 3] = [
    &[
        ("6", 1, "7.87319999999999e-7"),
        ("6", 2, "0.0000392931"),
        ("6", 3, "0.0001802925000000004"),
        ("6", 4, "0.00015235312500000003"),
        ("6", 5, "0.0000234140625"),
        ("6", 6, "3.164062499999999e-7"),
    ],
    &[
        ("6", 0, "7.085879999999998e-7"),
        ("6", 1, "0.0000373976999999999"),
        ("6", 2, "0.00017605350000000002"),
        ("6", 3, "0.00015095250000000002"),
        ("6", 4, "0.000023371875000000004"),
        ("6", 5, "3.164062499999999e-7"),
    ],
    &[
        ("6", 0, "7.873200000000002e-8"),
        ("6", 1, "0.0000018954"),
        ("6", 2, "0.000004239"),
        ("6", 3, "0.000001400625"),
        ("6", 4, "4.218749999999999e-8"),
    ],
];

const CASE_1: [&[Printed]; 3] = [
    &[
        ("0", 0, "20"),
        ("1", 1, "18"),
        ("1", 2, "45"),
        ("1", 3, "60"),
        ("1", 4, "45.000000000000014"),
        ("1", 5, "18"),
        ("1", 6, "2.99999999999996"),
        ("2", 1, "1.35"),
        ("2", 2, "6.07500000000001"),
        ("2", 3, "11.7"),
        ("2", 4, "11.47499999999998"),
        ("2", 5, "5.67"),
        ("2", 6, "1.125"),
    ],
    &[
        ("0", 0, "15"),
        ("1", 0, "2.7"),
        ("2", 0, "0.24300000000000002"),
        ("2", 1, "1.125"),
        ("2", 2, "2.25"),
        ("2", 3, "2.25"),
        ("2", 4, "1.1250000000000004"),
        ("2", 5, "0.225"),
    ],
    &[("0", 0, "10"), ("1", 0, "0.3"), ("2", 0, "0.027000000000000003")],
];

const CASE_2: [&[Printed]; 3] = [
    &[("0", 0, "20"), ("1", 1, "18"), ("5/4", 2, "39.71745544755014"), ("3/2", 3, "45.13516668382049")],
    &[("0", 0, "15"), ("1", 0, "16.2"), ("5/4", 0, "-35.74570990279513"), ("3/2", 0, "40.621650015438455")],
    &[("0", 0, "10"), ("1", 0, "1.8"), ("5/4", 0, "-3.971745544755014"), ("3/2", 0, "4.513516668382048")],
];

const THREE_QUARTERS: &str = "mu1=0.75 mu2=0.75 mu3=0.75 hbar2=-1 hbar3=-1";

/// The paper computed in double precision, so its last two digits are noise.
fn assert_printed(model: &Model, printed: [&[Printed]; 3]) {
    for (k, ours) in monomials(&model.series(6).unwrap(), Style::default().digits(20)).into_iter().enumerate() {
        for &(power, degree, number) in printed[k].iter().chain(SIXTH_POWER[k]) {
            let factors = (degree > 0).then(|| ("hbar1".to_owned(), degree)).into_iter().collect();
            assert_close(&float(&ours[&(power.parse().unwrap(), factors)]), &float(number), 2e-14);
        }
    }
}

fn flat(model: &Model) -> String {
    model.series(6).unwrap().render(Format::Text, Style::default().expand(true).digits(16)).unwrap()
}

#[test]
fn psi_7_of_case_1() {
    let model = example("sir-three-hbars", "hbar2=-1 hbar3=-1");
    assert_printed(&model, CASE_1);
    snapshot("abu_arqub_case_1", &flat(&model));
}

#[test]
fn psi_7_of_case_2_comes_from_the_first_derivative_as_operator() {
    let model = example("sir-fractional-as-printed", THREE_QUARTERS);
    assert_printed(&model, CASE_2);
    snapshot("abu_arqub_case_2", &flat(&model));
}

#[test]
fn the_scheme_that_the_text_states_gives_another_series() {
    let ours = monomials(&example("sir-mixed-orders", THREE_QUARTERS).series(6).unwrap(), Style::default().digits(20));
    let wanted = 18 / real(1.75).gamma();
    assert_close(&float(&ours[0][&((3, 4).into(), [("hbar1".to_owned(), 1)].into())]), &wanted, 1e-18);
    assert_rounds_to(&wanted, "19.585174538");
    assert!(ours[0].keys().all(|(power, _)| *power != 1));
}

#[test]
fn symbolic_first_and_second_terms() {
    let text = include_str!("../examples/sir-fractional-as-printed.ham");
    let mut model = model(&text.replace("= 20", "= NS").replace("= 15", "= NI").replace("= 10", "= NR"), "");
    model.free("beta").unwrap().free("gamma").unwrap();
    let (first, second) = (model.series(1).unwrap(), model.series(2).unwrap());
    // The coefficient of t in u_1, and of t^(2 - mu) and t^2 in u_2, whose coefficient of t is that of u_1.
    let printed = [
        (
            "S",
            "beta*hbar1*NI*NS",
            "beta*hbar1*NI*NS*2*hbar1/(2*Gamma(3 - mu1))",
            "beta*hbar1*NI*NS*(beta*hbar1*NI + hbar2*(gamma - beta*NS))/2",
        ),
        (
            "I",
            "hbar2*(gamma*NI - beta*NI*NS)",
            "-hbar2*NI/(2*Gamma(3 - mu2))*(-gamma*hbar2*2 + beta*NS*2*hbar2)",
            "-hbar2*NI/2*(-beta^2*hbar2*NS^2 - gamma*hbar2*gamma + beta*NS*(beta*hbar1*NI + 2*hbar2*gamma))",
        ),
        (
            "R",
            "-gamma*hbar3*NI",
            "gamma*hbar3*NI/2*(-2*hbar3/Gamma(3 - mu3))",
            "gamma*hbar3*NI/2*(-gamma*hbar2 + beta*hbar2*NS)",
        ),
    ];
    for (k, (name, linear, fractional, quadratic)) in printed.into_iter().enumerate() {
        assert_same(&first.coefficient(name, "t").unwrap(), linear);
        assert_same(&second.coefficient(name, "t").unwrap(), &format!("2*({linear})"));
        assert_same(&second.coefficient(name, &format!("t^(2 - mu{})", k + 1)).unwrap(), fractional);
        assert_same(&second.coefficient(name, "t^2").unwrap(), quadratic);
    }
    snapshot("abu_arqub_symbolic_terms", &second.render(Format::Text, Style::default().each(true)).unwrap());
}

#[test]
fn deformation_equations_have_cauchy_sums_from_zero() {
    let text = example("sir-mixed-orders", "").derive(3).unwrap().render(Format::Text).unwrap();
    for line in [
        "(1 - q)*L_S[phi_S - S_0] = q*hbar1*N_S[phi]",
        "L_I[I_m - chi_m*I_{m-1}] = hbar2*R_{I,m}",
        "R_{I,m} = D^mu2 I_{m-1} - beta*sum_{i=0}^{m-1} S_i*I_{m-1-i} + gamma*I_{m-1}",
        "L_S[S_3 - S_2] = hbar1*(D^mu1 S_2 + beta*(S_0*I_2 + S_1*I_1 + S_2*I_0))",
        "R_m(0) = 0",
    ] {
        assert!(text.contains(line), "no `{line}` in\n{text}");
    }
    snapshot("abu_arqub_derivation", &text);
}
