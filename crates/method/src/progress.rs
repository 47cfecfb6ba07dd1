//! Tells a caller how far long work has come.

use std::fmt;
use std::sync::Arc;

type Listener = dyn Fn(&str, usize, usize) + Send + Sync;

/// A listener, or none.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Listener>>);

impl Progress {
    /// `listener` gets what is being counted, how many are done, and how many there are.
    pub fn new(listener: impl Fn(&str, usize, usize) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    /// `done` of `total` are done.
    pub fn report(&self, what: &str, done: usize, total: usize) {
        self.0.iter().for_each(|listener| listener(what, done, total));
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}
