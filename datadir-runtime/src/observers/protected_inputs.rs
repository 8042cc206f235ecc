//! Tells `datadir-golden` what the test has requested, so that an update leaves it intact.

use std::sync::{Mutex, MutexGuard};

use datadir_fs::sync;
use datadir_golden::Inputs;

use super::event::{Event, Query};

/// The requests that an update of a golden file must not affect.
#[derive(Default)]
pub(crate) struct ProtectedInputs(Mutex<Inputs>);

impl ProtectedInputs {
    /// Reacts to an event. The caller leaves out repeated requests for an input.
    pub(super) fn observe(&self, event: Event) {
        match event {
            Event::Input { path, .. } => self.lock().paths.push(path.to_owned()),
            Event::Queried(Query::Glob(pattern)) => {
                self.lock().globs.insert(pattern.to_owned());
            }
            Event::Queried(Query::Dir(dir)) => self.lock().dir = Some(dir.to_owned()),
            Event::Queried(Query::SharedDir(dir)) => self.lock().shared_dir = Some(dir.to_owned()),
            _ => {}
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Inputs> {
        sync::lock(&self.0)
    }
}
