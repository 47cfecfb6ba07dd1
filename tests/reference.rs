//! The values in `data/reference-values.json`, which an independent implementation computed in 80-digit floats.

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
        let series = example(&name, "").series(order).or_else(|_| example(&name, &settings).series(order)).unwrap();
        let text = series.render(Format::Text, Style::default()).unwrap().replace("\n    ", " ");
        for (unknown, values) in case["values"].as_object().unwrap() {
            let (left, right) = text
                .lines()
                .filter_map(|line| line.split_once(") = "))
                .find(|(left, _)| left.starts_with(&format!("{unknown}(")))
                .unwrap();
            let variable = &left[unknown.len() + 1..];
            let given = settings.replace(' ', "\n");
            let holder =
                model(&format!("variable tau; yy' = 0; yy(0) = 0\nzz = {right}\n{variable} = 0.8\n{given}"), "");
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
