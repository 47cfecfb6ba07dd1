//! Formulas as an author would set them, and phase portraits. `checks/` typesets them.

use homotopia::{Format, Query, Style};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

/// The right side of the first formula of a series of order 1 at hbar = -1, whose slope is `expression`.
fn factored(expression: &str) -> String {
    let series = model(&format!("variable tau; yy' = {expression}; yy(0) = 0"), "hbar=-1").series(1).unwrap();
    let text = series.render(Format::Text, Style::default().factor(true)).unwrap();
    let formula = text.lines().skip_while(|line| !line.starts_with("yy")).collect::<String>();
    formula.split_once(" = ").unwrap().1.replace("tau", "1")
}

fn coefficients() -> impl Strategy<Value = String> {
    let leaves = ["a", "b", "beta", "2", "3/4", "-5", "pi", "Gamma(1/2)", "Gamma(a + 1)", "(1 + a)", "(2*a - 3*b)"];
    select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(3, 10, 2, |inner| {
        let forms =
            ["A + B", "A - B", "A*B", "A^2*B", "A*(1 + b)^2", "A/(1 + a) + B", "A/b - B/(a - b)^2", "A/Gamma(1/2)"];
        (select(forms.to_vec()), inner.clone(), inner).prop_map(|(form, a, b)| {
            format!("({})", form.replace('A', &format!("({a})")).replace('B', &format!("({b})")))
        })
    })
}

/// The value of `expression` in a and b, at numbers that no factor singles out.
fn at_a_point(expression: &str) -> rug::Float {
    let text = format!("yy' = 1000*a*b*beta + ({expression}); yy(0) = 0; a = 13/17; b = 29/11; beta = 7/23");
    value(&model(&text, "hbar=-1"), 1, "yy", "1")
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_factored_coefficient_equals_the_expanded_one(expression in coefficients()) {
        let (got, wanted) = (at_a_point(&factored(&expression)), at_a_point(&expression));
        prop_assert!(real(&got - &wanted).abs() <= wanted.abs() * 1e-35, "{}", factored(&expression));
    }
}

#[test]
fn factored_series_are_read_back_as_right() {
    for (name, order) in [("sir-symbolic", 3), ("sir-mixed-orders", 3), ("blasius", 3), ("eco-epidemic-symbolic", 2)] {
        let model = example(name, "");
        let text = model.series(order).unwrap().render(Format::Text, Style::default().factor(true)).unwrap();
        assert_eq!(model.check(name, text.as_bytes(), Some(order)).unwrap().differences(), 0, "{text}");
    }
}

#[test]
fn known_factors_are_drawn_out() {
    assert_eq!(factored("(9*hh + 9*hh^2 + 3*hh^3)/Gamma(mu + 1)"), "3*hh*(3 + 3*hh + hh^2)/Gamma(mu + 1)*1");
    assert_eq!(factored("a + 3*a*b + 3*a*b^2 + a*b^3"), "a*(1 + b)^3*1");
    assert_eq!(factored("a/Gamma(3/2)"), "2*a/sqrt(pi)*1");
}

#[test]
fn terms_look_as_in_the_paper() {
    let text = output("series examples/sir-symbolic.ham --order 2 --each --factor");
    assert!(text.contains("(1 + hbar)"), "{text}");
    snapshot("factored-terms", &text);
}

#[test]
fn aligned_equations_have_one_number_each() {
    let latex = output("series examples/sir-fractional.ham --order 6 --factor --format latex --align");
    let rows: Vec<&str> = latex.lines().filter(|line| line.contains('&')).collect();
    assert!(rows.len() > 20, "{latex}");
    assert_eq!(rows.iter().filter(|row| !row.contains("\\nonumber")).count(), 3, "{latex}");
}

/// The orbit of u'' = -u is the unit circle, so both axes run from -1 to 1, and neither to t = 7.
#[test]
fn a_phase_portrait_has_the_quantities_on_its_axes() {
    let query = Query::new().over("0:7").of("u'").against("u");
    let mut svg = Vec::new();
    let figure = model("u'' = -u; u(0) = 1; u'(0) = 0", "").plot_solution(&query).unwrap();
    figure.write(&mut svg, Format::Svg).unwrap();
    let svg = String::from_utf8(svg).unwrap();
    assert!(svg.contains(">u<") && !svg.contains(">t<") && !svg.contains(">6<"), "{svg}");
    assert_eq!(svg.matches("0.5<").count(), 4, "{svg}");
}
