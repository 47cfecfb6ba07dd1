//! Tells a caller how far long work has come, and lets the caller stop it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use homotopia_syntax::{Diagnostic, ErrorKind, Result};

type Listener = dyn Fn(&str, usize, usize) + Send + Sync;

/// A listener and a flag that cancels the work, each of which may be absent.
#[derive(Clone, Default)]
pub struct Progress {
    listener: Option<Arc<Listener>>,
    cancelled: Option<Arc<AtomicBool>>,
}

impl Progress {
    /// `listener` gets what is being counted, how many are done, and how many there are.
    pub fn listen(&mut self, listener: impl Fn(&str, usize, usize) + Send + Sync + 'static) {
        self.listener = Some(Arc::new(listener));
    }

    /// The work stops soon after `flag` is set.
    pub fn cancel_on(&mut self, flag: Arc<AtomicBool>) {
        self.cancelled = Some(flag);
    }

    /// For a step of larger work: it can be cancelled, but is not reported.
    pub fn unreported(&self) -> Self {
        Self { listener: None, cancelled: self.cancelled.clone() }
    }

    /// `done` of `total` are done.
    pub fn report(&self, what: &str, done: usize, total: usize) {
        if let Some(listener) = &self.listener {
            listener(what, done, total);
        }
    }

    /// An error if the work has been cancelled. Every long loop calls this.
    pub fn check(&self) -> Result<()> {
        match &self.cancelled {
            Some(flag) if flag.load(Ordering::Relaxed) => {
                Err(Diagnostic::new(ErrorKind::Cancelled, "the work was cancelled"))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}
