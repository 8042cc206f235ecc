//! The pending changes, as `review` and `accept` share them. The rules of an update are the runtime's.

use std::path::PathBuf;

use anyhow::Result;
use datadir_common::paths;
use datadir_runtime::__private::tool::{self, Pending, PendingChange};

use crate::interrupt::Interrupts;
use crate::state::State;
use crate::terminal;
use crate::workspace::Workspace;

pub struct Changes<'a> {
    pub pending: Pending,
    workspace: &'a Workspace,
    /// The workspace's folder without links, as the entries' paths are.
    real_folder: PathBuf,
    interrupts: Interrupts,
}

impl<'a> Changes<'a> {
    pub fn open(workspace: &'a Workspace, state: &State) -> Result<Self> {
        Ok(Self {
            pending: Pending::open(&state.review(), &workspace.folder)?,
            workspace,
            real_folder: tool::resolve(&workspace.folder),
            interrupts: Interrupts::watch()?,
        })
    }

    pub fn show(&self, change: &PendingChange) -> String {
        let relative = paths::relative(&self.real_folder, change.entry());
        self.workspace.show(&self.workspace.folder.join(relative))
    }

    /// Whether it was stored. If not, it is named and stays pending.
    pub fn accept(&self, change: &PendingChange) -> Result<bool> {
        let entry = self.show(change);
        if self.pending.is_stale(change)? {
            terminal::warn(format_args!(
                "{entry} is left out: it has changed since the review; review again"
            ));
            return Ok(false);
        }
        Ok(self.interrupts.defer(|| match self.pending.accept(change) {
            Ok(notice) => {
                // The runtime's notice starts with a verb and the entry's whole path.
                let whole = change.entry().display().to_string();
                let details = notice.split_once(&whole).map_or("", |(_, details)| details);
                terminal::status("Accepted", format_args!("{entry}{details}"));
                true
            }
            Err(error) => {
                terminal::warn(format_args!("{entry} is left out: {error}"));
                false
            }
        }))
    }

    pub fn reject(&self, change: &PendingChange) -> Result<()> {
        Ok(self.interrupts.defer(|| self.pending.reject(change))?)
    }
}
