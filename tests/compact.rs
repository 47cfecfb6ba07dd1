//! The compact form is the expanded series.

use homotopia::{Format, Model};
use proptest::prelude::*;

use crate::support::*;

fn definitions(model: &Model, order: usize) -> String {
    let mut text = Vec::new();
    model.compact(order).unwrap().write(&mut text, Format::Text).unwrap();
    String::from_utf8(text).unwrap()
}

proptest! {
    #![proptest_config(seeded(20))]

    /// The definitions are read back as the abbreviations of another model.
    #[test]
    fn it_has_the_values_of_the_series([a, b, c] in [-3..4, -3..4, 1..4], order in 1..=5_usize, own_hbar: bool) {
        let second = if own_hbar { "hbar[y] = 2*hbar" } else { "" };
        let text = format!("D^mu x = {a}*x*y + k*y; D^mu y = {b}*x^2 - y/(1 + x); x(0) = {c}; y(0) = k; {second}");
        let settings = "mu=3/4 hbar=-0.7 k=2/3";
        let compact = definitions(&model(&text, ""), order).replace("\nx = ", "\nX = ").replace("\ny = ", "\nY = ");
        let reader = model(&format!("z' = 0; z(0) = 0; mu = 3/4; hbar = -0.7; k = 2/3\n{compact}"), "");
        for (name, defined) in [("x", "X"), ("y", "Y")] {
            assert_close(&value(&reader, 0, defined, "1/3"), &value(&model(&text, settings), order, name, "1/3"), 1e-38);
        }
    }
}

#[test]
fn its_length_grows_as_the_square_of_the_order() {
    let length = |order| definitions(&example("sir-fractional", ""), order).len();
    assert!(length(100) < 5 * length(50));
}

/// `lambda` is Python's, and `lambda_` is taken.
#[test]
fn the_table_of_a_sympy_module_has_the_new_name_of_an_unknown() {
    let text = b"lambda' = -lambda_*lambda^2; lambda(0) = 1";
    for options in [&["--compact"][..], &["--multistage", "--over", "0:1", "--set", "lambda_=1"]] {
        let module = run(&[&["series", "-", "--format", "sympy"], options].concat(), text).stdout;
        let module = String::from_utf8(module).unwrap();
        let name = module.split_once("series = {\"lambda\": ").unwrap().1.trim_end_matches(['}', '\n']);
        assert!(module.contains(&format!("\n{name} = sp.S(")), "{module}");
    }
}
