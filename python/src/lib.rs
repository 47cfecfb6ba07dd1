//! The native module of the Python package.
//!
//! It takes over the memory and the threads of its process, and ends it at the memory limit. So the package loads it
//! only in a process of its own, and as the command.

mod answer;
mod failure;
mod question;
mod request;

use std::ffi::OsString;

use homotopia::command::{self, Counting};
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Runs a command line, and gives its exit status.
#[pyfunction]
fn run_command(words: Vec<OsString>) -> u8 {
    command::run(words)
}

/// Sets the megabytes and the threads that this process may use. It comes before any other call.
#[pyfunction]
fn guard_process(memory: Option<usize>, threads: Option<u16>) -> failure::Result<()> {
    Ok(command::guard_process(memory, threads)?)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{answer::Answer, failure::Failure, guard_process, question::ask, run_command};
}
