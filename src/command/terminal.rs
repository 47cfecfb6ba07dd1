//! Standard error: remarks, and on a terminal a progress bar for long work.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use crate::Note;
use indicatif::{ProgressBar, ProgressStyle};

/// Work that is shorter than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Writes a line to standard error. If that is closed there is no one to tell.
pub fn remark(text: impl Display) {
    clear_progress();
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn remarks(notes: &[Note]) {
    notes.iter().for_each(|note| remark(note.clone().worded(super::wording::as_flag)));
}

/// A function that shows what is counted, how many are done and how many there are.
pub fn progress_bar() -> impl Fn(&str, usize, usize) + Send + Sync {
    let (start, is_terminal) = (Instant::now(), io::stderr().is_terminal());
    move |what, done, total| {
        if is_terminal && start.elapsed() > DELAY {
            let style = ProgressStyle::with_template("{msg} {pos}/{len} {wide_bar}").expect("the template is valid");
            let bar = BAR.get_or_init(|| ProgressBar::new(0).with_style(style));
            bar.set_message(what.to_owned());
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }
}

/// Takes the bar off the screen, before anything else is written there.
pub fn clear_progress() {
    BAR.get().map(ProgressBar::finish_and_clear);
}
