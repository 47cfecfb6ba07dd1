//! P. K. Bera, S. Sarwardi and Md. A. Khan, an eco-epidemic model by HPM.

use homotopia::{Format, Style};

use crate::support::*;

const PRINTED: &str = include_str!("../examples/printed/bera.txt");
const VALUES: &str = "hbar=-1 r=0.1 K=0.3 c1=0.1 c2=0.2 delta=0.1 e=0.1 d1=0.2 d2=0.2 S0=0.01 I0=0.01 P0=0.01";

/// The printed coefficients with their right values, where they differ.
fn verdicts() -> Vec<(String, String)> {
    let rows = checked(&example("eco-epidemic-as-printed", "hbar=-1"), PRINTED, Some(2));
    rows.into_iter()
        .filter(|row| row[2].starts_with(['A', 'B', 'C']))
        .map(|row| (row[2].clone(), row[4].clone()))
        .collect()
}

#[test]
fn ten_of_the_23_coefficients_are_right() {
    let verdicts = verdicts();
    let right: Vec<&str> =
        verdicts.iter().filter(|(_, value)| value.is_empty()).map(|(name, _)| name.as_str()).collect();
    assert_eq!((verdicts.len(), right.join(" ").as_str()), (23, "A1 A2 A3 A4 A8 B1 B5 C1 C4 C5"));
    assert_same(&verdicts[6].1, "c1^2*S0*P0^2/(2*d2^2)");
    let table = run(&["check", "examples/eco-epidemic-as-printed.ham", "examples/printed/bera.txt"], b"");
    assert_eq!(table.status.code(), Some(1));
    snapshot("bera_check", &String::from_utf8(table.stdout).unwrap());
}

#[test]
fn seven_more_hold_when_the_death_rates_are_equal() {
    let holds = |(name, right): &(String, String)| {
        let printed = PRINTED.lines().find_map(|line| line.strip_prefix(&format!("{name} = "))).unwrap();
        !right.is_empty() && is_same(&printed.replace("d2", "d1"), &right.replace("d2", "d1"))
    };
    let names: Vec<String> = verdicts().into_iter().filter(holds).map(|(name, _)| name).collect();
    assert_eq!(names.join(" "), "B2 B3 B6 B7 C2 C6 C7");
}

#[test]
fn their_series_misses_its_initial_value() {
    let model = example("eco-epidemic-as-printed", VALUES);
    assert_rounds_to(&value(&model, 2, "S", "0"), "0.0099535");
    assert!(model.series(2).unwrap().notes().iter().any(|note| note.is_warning() && note.text().contains("misses")));
}

#[test]
fn their_values_are_resonant_from_order_3() {
    let secular = |order| {
        example("eco-epidemic-as-printed", VALUES).series(order).unwrap().coefficient("S", "t*exp(t/10)").unwrap()
    };
    assert_eq!(secular(2), "0");
    assert_ne!(secular(3), "0");
    let symbolic = example("eco-epidemic-as-printed", "hbar=-1").series(3).unwrap();
    assert!(symbolic.render(Format::Text, Style::default()).unwrap().lines().nth(1).unwrap().contains("d1 - 2*r"));
}
