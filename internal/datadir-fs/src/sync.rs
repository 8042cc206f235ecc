//! Locking among threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks whether or not a holder panicked: one test's failure must not fail the next.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
