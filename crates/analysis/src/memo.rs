//! Values that are computed once and shared among threads.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use homotopia_algebra::Ball;
use rug::float::OrdFloat;

pub(crate) struct Memo<K, V>(Mutex<BTreeMap<K, Arc<V>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Ord, V> Memo<K, V> {
    /// The lock is not held during `compute`, since a thread that waits for others takes up other work.
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> Arc<V> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = known().get(&key).cloned();
        found.unwrap_or_else(|| {
            let value = Arc::new(compute());
            Arc::clone(known().entry(key).or_insert(value))
        })
    }
}

/// Values at the nodes of a quadrature.
pub(crate) type AtNodes<V> = Memo<OrdFloat, V>;

impl<V> AtNodes<V> {
    pub fn at(&self, t: &Ball, compute: impl FnOnce() -> V) -> Arc<V> {
        self.get(t.midpoint().clone().into(), compute)
    }
}
