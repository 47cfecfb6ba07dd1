//! The native module of the Python package. Requests, answers and errors pass through it as JSON.
//!
//! It takes over the memory and the threads of its process, and ends it at the memory limit. So the package loads it
//! only in a process of its own, and as the command.

use std::ffi::OsString;
use std::io::{Cursor, ErrorKind};
use std::path::PathBuf;

use homotopia::Answer::{Report, Series, Solved, Table};
use homotopia::command::{self, Counting, as_keyword};
use homotopia::{Error, Format, Query, Request};
use pyo3::exceptions::{PyException, PyTypeError};
use pyo3::prelude::*;
use serde_json::json;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pyo3::create_exception!(_native, Failure, PyException, "Its argument is the library's error, as JSON.");

fn failure(error: Error) -> PyErr {
    Failure::new_err(json!(error.worded(as_keyword)).to_string())
}

/// Runs a command line, and gives its exit status.
#[pyfunction]
fn run_command(words: Vec<OsString>) -> u8 {
    command::run(words)
}

#[pyclass]
struct Session(homotopia::Session);

#[pymethods]
impl Session {
    /// Sets the megabytes and the threads that this process may use, so there is one session, made before all else.
    /// `progress` is called with what is counted, how many are done and how many there are.
    #[new]
    fn new(memory: Option<usize>, threads: Option<u16>, progress: Py<PyAny>) -> PyResult<Self> {
        command::guard_process(memory, threads).map_err(failure)?;
        Ok(Self(homotopia::Session::new(as_keyword, move |what, done, total| {
            command::note_progress(what, done, total);
            // The work goes on even if it cannot be shown.
            let _ = Python::attach(|py| progress.call1(py, (what, done, total)).map(drop));
        })))
    }

    fn ask(&mut self, py: Python<'_>, request: &str) -> PyResult<Answer> {
        py.detach(|| self.0.ask(&Request::from_json(request)?)).map(Answer).map_err(failure)
    }
}

#[pyclass]
struct Answer(homotopia::Answer);

#[pymethods]
impl Answer {
    fn summary(&self) -> String {
        let mut summary = json!(self.0);
        summary["notes"] = self.0.notes().iter().map(|note| json!(note.clone().worded(as_keyword))).collect();
        summary.to_string()
    }

    /// The result in `format`. A report names its figures after `stem`.
    fn write(&self, py: Python<'_>, format: &str, stem: &str) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        py.detach(|| self.0.write(&mut bytes, format.parse()?, stem)).map_err(failure)?;
        Ok(bytes)
    }

    /// The same, or nothing if that has more than `most` bytes.
    fn preview(&self, py: Python<'_>, format: &str, most: usize) -> PyResult<Option<Vec<u8>>> {
        let mut page = Cursor::new(vec![0; most].into_boxed_slice());
        match py.detach(|| self.0.write(&mut page, format.parse()?, "")) {
            Ok(()) => Ok(Some(page.get_ref()[..page.position() as usize].to_vec())),
            Err(error) if error.io_kind() == Some(ErrorKind::WriteZero) => Ok(None),
            Err(error) => Err(failure(error)),
        }
    }

    /// The name of the format that the ending of `path` stands for.
    fn format_of(&self, path: PathBuf) -> Option<String> {
        Format::of_path(&path).map(|format| format.to_string())
    }

    /// The files that belong beside the result in `format`.
    fn companions(&self, format: &str, stem: &str) -> PyResult<Vec<(String, Vec<u8>)>> {
        match &self.0 {
            Report(report) if format.parse().is_ok_and(Format::is_latex) => report.figures(stem).map_err(failure),
            _ => Ok(Vec::new()),
        }
    }

    fn coefficient(&self, unknown: &str, basis: &str) -> PyResult<String> {
        let Series(series, _) = &self.0 else { return Err(PyTypeError::new_err("this result is no series")) };
        series.coefficient(unknown, basis).map_err(failure)
    }

    /// The summary of further values of the solution at place `index`.
    fn values(&mut self, py: Python<'_>, index: usize, at: Option<&str>, of: &str, digits: usize) -> PyResult<String> {
        let Solved(solved) = &mut self.0 else { return Err(PyTypeError::new_err("this result is no solution")) };
        let query = at.into_iter().fold(Query::new().of(of).digits(digits), Query::at);
        let values = py.detach(|| solved.values(index, &query)).map_err(failure)?;
        Ok(Self(Table(values.table())).summary())
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Answer, Failure, Session, run_command};
}
