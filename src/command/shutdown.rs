//! Ends the process early without leaving a half-written file: on Ctrl-C, a panic, or a lack of memory.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::terminal::remark;

/// The exit status for bad input, or a limit reached.
pub const REFUSED: u8 = 2;

const INTERRUPTED: i32 = 130;

/// The file that is being written, under its temporary name.
static SCRATCH: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Blocks each signal that is ignored, as a hang-up is under `nohup`, so that no later handler receives it.
/// Threads inherit that, so this comes before any is started.
#[cfg(unix)]
#[allow(unsafe_code)] // the standard library has no interface to signals
pub fn block_ignored_signals() {
    // SAFETY: all zeros is a valid `sigaction` and `sigset_t`. With no new action, `sigaction` only reads the present one.
    unsafe {
        let (mut ignored, mut action): (libc::sigset_t, libc::sigaction) = std::mem::zeroed();
        libc::sigemptyset(&raw mut ignored);
        for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
            if libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN {
                libc::sigaddset(&raw mut ignored, signal);
            }
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &raw const ignored, std::ptr::null_mut());
    }
}

#[cfg(not(unix))]
pub fn block_ignored_signals() {}

/// Creates a file that [`quit`] will remove.
pub fn create_scratch(path: &Path) -> io::Result<File> {
    // This fails only if the handler is already set.
    let _ = ctrlc::set_handler(|| quit(INTERRUPTED));
    let (owned, mut scratch) = (path.to_owned(), SCRATCH.lock().unwrap_or_else(PoisonError::into_inner));
    *scratch = Some(owned);
    File::create_new(path)
}

pub fn quit(status: i32) -> ! {
    let scratch = SCRATCH.lock().unwrap_or_else(PoisonError::into_inner);
    let _ = scratch.as_ref().map(std::fs::remove_file);
    std::process::exit(status)
}

/// A panic is a fault of this program, and is reported as one.
pub fn on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        remark(format_args!("error: internal fault: {panic}\nplease report it, with the model and the command"));
        quit(REFUSED.into());
    }));
}
