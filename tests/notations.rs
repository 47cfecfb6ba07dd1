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
