//! Notices when a test requests a Git LFS pointer instead of the file that it stands for.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use crate::disk::incomplete::{Incomplete, has_pointer_contents};
use crate::message::Message;

thread_local! {
    /// The files that look like pointers, among those requested on this thread. They are tracked by
    /// thread, because a helper may read an input through a `data_dir!()` of its own.
    static REQUESTED: RefCell<Vec<PathBuf>> = const { RefCell::new(Vec::new()) };
}

/// Records `input` if it looks like a pointer, and returns whether it is a new one.
pub(super) fn note(input: &Path) -> bool {
    let add = |requested: &RefCell<Vec<PathBuf>>| {
        let mut requested = requested.borrow_mut();
        let is_new = !requested.iter().any(|known| known == input);
        requested.extend(is_new.then(|| input.to_owned()));
        is_new
    };
    // `try_with` fails in the destructor of a user's thread-local.
    has_pointer_contents(input) && REQUESTED.try_with(add).unwrap_or(true)
}

/// Returns the text of the warning `lfs-pointer`, if Git confirms that `input` is a pointer.
pub(super) fn warning(input: &Path) -> Option<Message> {
    Incomplete::within(input).map(|pointer| pointer.describe())
}

/// Returns the possible pointers that the test on this thread has requested.
pub(super) fn requested() -> Vec<PathBuf> {
    REQUESTED.try_with(|requested| requested.borrow().clone()).unwrap_or_default()
}

/// Starts a new list, because one thread may run several cases in turn.
pub(super) fn forget() {
    REQUESTED.take();
}
