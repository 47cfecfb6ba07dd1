//! A progress bar on standard error, for long work, on a terminal only.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work that is shorter than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// A listener for `Model::on_progress`.
pub fn listener() -> impl Fn(&str, usize, usize) + Send + Sync {
    let (start, is_terminal) = (Instant::now(), std::io::stderr().is_terminal());
    move |what, done, total| {
        if what == "order" {
            crate::memory::note_order(done, total);
        }
        if is_terminal && start.elapsed() > DELAY {
            let style = || {
                ProgressStyle::with_template("{msg} {pos}/{len} {wide_bar}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let bar = BAR.get_or_init(|| ProgressBar::new(0).with_style(style()));
            bar.set_message(what.to_owned());
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }
}

/// Takes the bar off the screen, before anything else is written there.
pub fn clear() {
    BAR.get().map(ProgressBar::finish_and_clear);
}
