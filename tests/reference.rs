//! The values in `data/reference-values.json`, which independent implementations computed: most in 80-digit floats,
//! and the last seven exactly, by `checks/reference_values.py`.

use std::collections::BTreeSet;

use homotopia::{Format, Series, Style};
use serde_json::Value;

use crate::support::*;

fn cases() -> Vec<(String, String, usize, Value)> {
    let cases: Vec<Value> = serde_json::from_str(include_str!("data/reference-values.json")).unwrap();
    let case = |case: Value| {
        let settings =
            case["set"].as_object().unwrap().iter().map(|(name, value)| format!("{name}={} ", value.as_str().unwrap()));
        let name = case["model"].as_str().unwrap().trim_end_matches(".ham").to_owned();
        (name, settings.collect(), case["order"].as_u64().unwrap() as usize, case)
    };
    cases.into_iter().map(case).collect()
}

#[test]
fn every_example_has_its_reference_values() {
    let solved =
        crate::solve::tabulated().filter_map(|[path, ..]| path.strip_prefix("examples/")?.strip_suffix(".ham"));
    let others = solved.chain(crate::partial::EXAMPLES).chain(crate::memory::EXAMPLES).map(str::to_owned);
    let covered: BTreeSet<String> = cases().into_iter().map(|(name, ..)| name).chain(others).collect();
    assert_eq!(covered, homotopia::examples().map(|(name, _)| name.to_owned()).collect());
    for (name, settings, order, case) in cases() {
        let model = example(&name, &settings);
        for (unknown, values) in case["values"].as_object().unwrap() {
            for (at, wanted) in case["at"].as_array().unwrap().iter().zip(values.as_array().unwrap()) {
                assert_close(
                    &value(&model, order, unknown, at.as_str().unwrap()),
                    &float(wanted.as_str().unwrap()),
                    1e-29,
                );
            }
        }
    }
}

/// The series is solved with its symbols free, printed, and only then given the values.
#[test]
fn every_symbolic_series_has_the_reference_values() {
    for (name, settings, order, case) in cases() {
        let series = example(&name, "").series(order).unwrap_or_else(|error| panic!("{name}: {error}"));
        let text = series.render(Format::Text, Style::default()).unwrap().replace("\n    ", " ");
        let formula = |unknown: &str| {
            let mut equations = text.lines().filter_map(|line| line.split_once(" = "));
            equations.find(|(left, _)| left.split('(').next() == Some(unknown)).unwrap()
        };
        let unknowns = case["values"].as_object().unwrap();
        let mut given = settings.replace(' ', "\n");
        // The functions give the name of the variable, and may hold an unknown constant.
        let statements = unknowns.keys().map(|unknown| match formula(unknown) {
            (left, _) if left != unknown => format!("{} = 0.8\n", &left[unknown.len() + 1..left.len() - 1]),
            (left, right) => format!("{left} = {right}\n"),
        });
        given.extend(statements.collect::<BTreeSet<_>>());
        for (unknown, values) in unknowns {
            let holder = model(&format!("variable tau; yy' = 0; yy(0) = 0\nzz = {}\n{given}", formula(unknown).1), "");
            assert_close(&value(&holder, 0, "zz", "0"), &float(values[1].as_str().unwrap()), 1e-29);
        }
    }
}

#[test]
fn every_series_reads_back_from_json() {
    for (name, ..) in cases() {
        let series = example(&name, "").series(2).unwrap();
        let each = Style::default().each(true);
        for (stored, wanted) in [
            (Style::default(), Style::default()),
            (each, each),
            (each, Style::default()),
            (each.digits(8), each.digits(8)),
        ] {
            let read = Series::from_json(&series.render(Format::Json, stored).unwrap()).unwrap();
            let value = |series: &Series| series.render(Format::Json, wanted).unwrap();
            assert_eq!(value(&read), value(&series), "{name}");
        }
    }
}
