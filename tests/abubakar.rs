//! S. Abubakar et al. (2013), SIR with births by HPM. `data/abubakar-tables.csv` holds their Tables 1 to 4.

use homotopia::{Method, Model};

use crate::support::*;

#[test]
fn equations_1_19_to_1_21() {
    let mut model = example("sir-births", "");
    for name in ["S0", "I0", "R0", "beta", "delta", "mu"] {
        model.free(name).unwrap();
    }
    let rows = checked(model.method(Method::Hpm), include_str!("../examples/printed/abubakar.txt"), Some(2));
    assert_eq!(rows.iter().map(|row| &row[3]).collect::<Vec<_>>(), ["agrees"; 9]);
}

fn of_table(table: &str) -> Model {
    let rates = [("0.001", "0.15"), ("0.002", "0.15"), ("0.001", "0.1"), ("0.002", "0.1")];
    let (alpha, gamma) = rates[table.parse::<usize>().unwrap() - 1];
    example("sir-births", &format!("hbar=-1 alpha={alpha} gamma={gamma}"))
}

#[test]
fn tables_1_to_4_agree_but_for_the_infected_in_2_and_4() {
    for line in include_str!("data/abubakar-tables.csv").lines().skip(1) {
        let [table, t, printed @ ..] = &line.split(',').collect::<Vec<_>>()[..] else { panic!("short line") };
        for (name, printed) in ["S", "I", "R"].into_iter().zip(printed) {
            let error = (value(&of_table(table), 2, name, t) - float(printed)).abs();
            let misprinted = name == "I" && matches!(*table, "2" | "4") && *t != "0";
            // The tables round the coefficient of t^2 to four decimals.
            assert_eq!(error > 0.00501, misprinted, "table {table}, {name}({t}) is off by {error:.4}");
        }
    }
}

#[test]
fn the_right_coefficients_behind_tables_2_and_4() {
    for (table, right, implied) in [("2", "-0.0546875", "-0.02857"), ("4", "-0.0921875", "-0.00894")] {
        let printed = format!("I = 25 + ... {implied} t^2");
        let rows = checked(&of_table(table), &printed, Some(2));
        assert_eq!(rows[1][3], "differs");
        assert_same(&of_table(table).series(2).unwrap().coefficient("I", "t^2").unwrap(), right);
    }
}
