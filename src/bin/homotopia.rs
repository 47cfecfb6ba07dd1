//! The `homotopia` command.

use std::process::ExitCode;

use homotopia::command::{self, Counting};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn main() -> ExitCode {
    command::run(std::env::args_os().collect()).into()
}
