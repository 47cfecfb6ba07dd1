//! The `homotopia` command, which parses arguments and calls the library. The program and the Python package share it.
//!
//! It takes over the process, whose global allocator must be [`Counting`]. It is no part of the public interface.

mod arguments;
mod command_line;
mod commands;
mod memory;
mod output;
mod place;
mod shutdown;
mod terminal;
mod wording;

use std::ffi::OsString;
use std::io::ErrorKind;
use std::sync::OnceLock;

pub use memory::{Counting, note_progress};
pub use wording::as_keyword;

use command_line::{Known, command_line};

/// Enough that the library need not add a stack of its own.
const STACK: usize = 128 << 20;

/// The words that the command was started with.
static WORDS: OnceLock<Vec<OsString>> = OnceLock::new();

/// Readies a process that serves the library to another: past `memory` megabytes, or on a panic, it ends with a message.
/// This must come before any big number exists.
pub fn guard_process(memory: Option<usize>, threads: Option<u16>) -> crate::Result<()> {
    memory::count_big_numbers();
    shutdown::on_panic();
    let limit = memory.map(|megabytes| ("memory".to_owned(), megabytes.to_string()));
    commands::resources(limit.as_slice(), threads).map(drop)
}

/// Runs the command line `words`, of which the first is the name of the program, and gives the exit status.
pub fn run(words: Vec<OsString>) -> u8 {
    shutdown::block_ignored_signals();
    memory::count_big_numbers();
    shutdown::on_panic();
    // The library deepens the stack for its own work, but results are also copied and dropped here.
    let run = || commands::run(&command_line(Known::All).get_matches_from(WORDS.get_or_init(|| words)));
    let has_room = memory::address_space().is_none_or(|space| space >= memory::LEAST_ADDRESS_SPACE);
    match if has_room { stacker::grow(STACK, run) } else { run() } {
        Ok(status) => status,
        // The reader has all that it wanted.
        Err(error) if error.io_kind() == Some(ErrorKind::BrokenPipe) => 0,
        Err(error) => {
            terminal::remark(error.worded(wording::as_flag));
            shutdown::REFUSED
        }
    }
}
