//! The library's errors and notes, in the words of the Python package.

use homotopia::{Error, Note};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(
    _native,
    Failure,
    PyException,
    "Its arguments are the kind, the whole text, the cause, the help and the line."
);

/// An error of the library, on its way to Python.
pub struct Refusal(PyErr);

pub type Result<T> = std::result::Result<T, Refusal>;

impl Refusal {
    /// A fault in what was asked for.
    pub fn new(message: String) -> Self {
        Self(Failure::new_err(("Request", message.clone(), message, None::<String>, None::<usize>)))
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let error = error.worded(as_keyword);
        let text = error.to_string();
        let text = text.strip_prefix("error: ").unwrap_or(&text).to_owned();
        let (kind, help) = (format!("{:?}", error.kind()), error.help().map(str::to_owned));
        Self(Failure::new_err((kind, text, error.message().to_owned(), help, error.line())))
    }
}

impl From<Refusal> for PyErr {
    fn from(refusal: Refusal) -> Self {
        refusal.0
    }
}

/// A whole number as it is, and any other value as a string.
fn literal(value: &str) -> String {
    if value.parse::<i64>().is_ok() { value.to_owned() } else { format!("{value:?}") }
}

/// `over="0:1"` for the choice `over`, and the method or the setting for a choice that is no keyword.
pub fn as_keyword(choice: &str, value: Option<&str>) -> String {
    let assignment = value.and_then(|value| value.split_once('='));
    match (choice, value, assignment) {
        ("set", _, Some((name, value))) => format!(".set({name}={})", literal(value)),
        ("vary" | "space", _, Some((name, values))) => format!("{choice}={{{name:?}: {values:?}}}"),
        ("limit", _, Some((name, value))) => format!("settings.max_{} = {value}", name.replace('-', "_")),
        ("free" | "method", Some(value), _) => format!(".{choice}({value:?})"),
        ("set" | "free" | "method" | "solve" | "compact", ..) => format!(".{choice}()"),
        ("multistage" | "branches" | "update_hbar" | "each" | "expand" | "factor", None, _) => format!("{choice}=True"),
        (_, Some(value), _) => format!("{choice}={}", literal(value)),
        (_, None, _) => choice.to_owned(),
    }
}

/// Whether each note is a warning, with its text.
pub fn worded(notes: &[Note]) -> Vec<(bool, String)> {
    notes.iter().map(|note| (note.is_warning(), note.clone().worded(as_keyword).text().to_owned())).collect()
}
