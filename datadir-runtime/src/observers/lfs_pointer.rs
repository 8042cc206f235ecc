//! Notices when a test requests a Git LFS pointer instead of the file that it stands for.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use datadir_fs::incomplete::{Incomplete, has_pointer_contents};
use datadir_fs::message::Message;
use datadir_fs::warning::{Warning, WarningPolicy};

use super::event::Event;

thread_local! {
    /// The files that look like pointers, among those requested on this thread. They are tracked by
    /// thread, because a helper may read an input through a `data_dir!()` of its own.
    static REQUESTED: RefCell<Vec<PathBuf>> = const { RefCell::new(Vec::new()) };
}

/// Reacts to an event, and returns the text of the warning if Git confirms that an input is a pointer.
pub(super) fn observe(event: Event, policy: &WarningPolicy) -> Option<Message> {
    let Event::Input { path, .. } = event else { return None };
    if !note(path) || policy.allows(Warning::LfsPointer) {
        return None;
    }
    Incomplete::check_contents(path).map(|pointer| pointer.describe())
}

/// Records `input` if it looks like a pointer, and returns whether it is a new one.
fn note(input: &Path) -> bool {
    let add = |requested: &RefCell<Vec<PathBuf>>| {
        let mut requested = requested.borrow_mut();
        let is_new = !requested.iter().any(|known| known == input);
        requested.extend(is_new.then(|| input.to_owned()));
        is_new
    };
    // `try_with` fails in the destructor of a user's thread-local.
    has_pointer_contents(input) && REQUESTED.try_with(add).unwrap_or(true)
}

/// Returns the possible pointers that the test on this thread has requested.
pub(super) fn requested() -> Vec<PathBuf> {
    REQUESTED.try_with(|requested| requested.borrow().clone()).unwrap_or_default()
}

/// Starts a new list, because one thread may run several cases in turn.
pub(crate) fn forget_lfs_pointers() {
    REQUESTED.take();
}
