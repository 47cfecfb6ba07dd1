//! Models as people type them give the series of the clean model.

use homotopia::{Format, Limits, Model, Style};

use crate::support::*;

/// The series, without the underscores in which two spellings of a name may differ.
fn series(model: &Model) -> homotopia::Result<String> {
    Ok(model.series(2)?.render(Format::Text, Style::default())?.replace('_', ""))
}

#[test]
fn files_as_people_save_them() {
    let files: Vec<_> =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/typed")).unwrap().flatten().collect();
    for file in &files {
        let name = file.file_name().into_string().unwrap();
        let (typed, clean) = (Model::open(file.path()).unwrap(), example(name.split("--").next().unwrap(), ""));
        assert_eq!(series(&typed).unwrap(), series(&clean).unwrap(), "{name}");
    }
    assert_eq!(files.len(), 10);
}

#[test]
fn every_spelling() {
    let mut failures = Vec::new();
    for group in include_str!("data/spellings.txt").split("====\n").skip(1) {
        let mut texts = group.split("----\n");
        let wanted = series(&model(texts.next().unwrap(), "")).unwrap();
        for text in texts {
            match Model::parse(text).and_then(|model| series(&model)) {
                Ok(got) if got == wanted => {}
                Ok(got) => failures.push(format!("{text}gives\n{got}")),
                Err(error) => failures.push(error.to_string()),
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn every_encoding_and_line_end() {
    let text = "# é\ny' = µ*y²\ny(0) = 1\n";
    let wanted = series(&model("y' = mu*y^2; y(0) = 1", "")).unwrap();
    for end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', end);
        let wide =
            |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
        let files: [Vec<u8>; 7] = [
            text.clone().into_bytes(),
            format!("\u{feff}{text}").into_bytes(),
            text.chars().map(|c| c as u8).collect(),
            wide("\u{feff}", u16::to_le_bytes),
            wide("\u{feff}", u16::to_be_bytes),
            wide("", u16::to_le_bytes),
            wide("", u16::to_be_bytes),
        ];
        for bytes in files {
            assert_eq!(series(&Model::from_reader("m", &bytes[..], Limits::default()).unwrap()).unwrap(), wanted);
        }
    }
}

#[test]
fn nothing_is_read_silently() {
    for (text, remark) in [
        ("y' = ry; y(0) = 1; r = 2", "note: `ry` is read as r*y"),
        ("y' = ry; y(0) = 1", "warning: `ry` is one free symbol"),
        ("y' = gama*y; y(0) = 1; gamma = 2", "warning: `gama` has no value, while `gamma` has one"),
        ("y' = a*y + b; y(0) = 1", "note: free symbols: a, b"),
        ("y' = x*y; y(0) = 1", "warning: `x` is a free symbol and the variable is t"),
        ("y' = r(1 - y); y(0) = 1", "note: `r(1 - y)` is read as a product"),
    ] {
        let notes = model(text, "").series(1).unwrap().notes().to_vec();
        assert!(notes.iter().any(|note| note.to_string().starts_with(remark)), "{text}: {notes:?}");
    }
}

#[test]
fn an_option_never_changes_what_the_model_means() {
    // In each, b is made of free symbols.
    for (text, b) in [("y' = a*Pi*y", "Pi"), ("y' = a*E^(1/2)*y", "E^(1/2)"), ("y' = a*betay*y", "betay")] {
        for (value, a) in [("Sqrt[2]", "sqrt(2)"), ("2*β/β", "2")] {
            let model = model(&format!("{text}; y(0) = 1"), &format!("hbar=-1 a={value}"));
            assert_same(&model.series(1).unwrap().coefficient("y", "t").unwrap(), &format!("{a}*{b}"));
        }
    }
    // Nor does a printed series.
    let model = model("y' = k*y; y(0) = 1; k = 2*Pi; hbar = -1", "");
    let verdicts = |printed: &str| checked(&model, printed, Some(1));
    assert_eq!(verdicts("y[t_] := 1 + Sqrt[4] Pi t"), verdicts("y = 1 + sqrt(4) Pi t"));
}

#[test]
fn an_option_is_read_in_the_notation_of_the_model() {
    // Each model is y = 2 + t, which is 3 at 1.
    let plain = "y' = 1; y(0) = 2; k = 5";
    let latex = r"\dot y = 1, y(0) = 2, k = 5, k_1 = 7";
    let maple = "diff(y(t), t) = 1: y(0) = 2: k[h, 1] := 5: `&beta;` := 7:";
    let mathematica = "y[1]'[t] == 1; y[1][0] == 2; k = 5; k\\[Beta] = 7; n = 2 y[1][t]";
    let matlab = "syms y(t); diff(y) == 1; y(0) == 2";
    let sympy = "import sympy as s\nEq(y(t).diff(t), 1); ics = {y(0): 2}";
    for (text, quantity, wanted) in [
        (plain, "y(0^+)", 2.0),
        (plain, "ky", 15.0),
        (plain, "y*Sin[Pi/2]", 3.0),
        (latex, "k^ty + k_1y", 36.0),
        (latex, r"{y \over 2} + \left. y + t \right|_{t=0}", 3.5),
        (maple, "k[h, 1]*y(t) + `&beta;`*D(y)(1/2) + Sqrt[4]", 24.0),
        (mathematica, "1/2 y[1][t] + k (t) + k\\[Beta]", 13.5),
        (mathematica, "n(0) + n(t)", 10.0),
        (matlab, "y^2^3", 729.0),
        (sympy, "s.sqrt(4)*y(t) + S(1)/2", 6.5),
    ] {
        println!("{quantity}");
        assert_close(&value(&model(text, "hbar=-1"), 1, quantity, "1"), &real(wanted), 1e-30);
    }
    assert_eq!(value(&model("syms y(t); diff(y) == a; y(0) == 0", "hbar=-1 a=2^2^3"), 1, "y", "1"), 64);
    assert_eq!(value(&model(matlab, "hbar=-1"), 1, "y", "2^2^3"), 66);
}

#[test]
fn every_function_without_brackets_has_a_record() {
    // The grammar has to spell these out, so this holds its list to the records.
    for name in
        "sin cos tan sec csc cot sinh cosh tanh sech csch coth exp ln log arctan arcsin arccos arsinh erf".split(' ')
    {
        let slope = |call: &str| series(&model(&format!("y' = {call}; y(0) = 1/2"), "")).unwrap();
        assert_eq!(slope(&format!("\\{name} y")), slope(&format!("{name}(y)")), "{name}");
    }
}
