//! Which files Git could bring back.

use std::collections::HashSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use datadir_common::paths;

/// The state of the files below one folder, by their paths from it.
pub struct Git<'a> {
    folder: &'a Path,
    /// Each after the letter that `git ls-files -v` gives it.
    tracked: HashSet<Vec<u8>>,
    changed: HashSet<Vec<u8>>,
}

impl<'a> Git<'a> {
    pub fn check_repository(folder: &Path) -> Result<()> {
        run(folder, &["rev-parse", "--verify", "HEAD"])
            .context("`--delete` needs a Git repository with a commit, to get files back from")?;
        Ok(())
    }

    pub fn read(folder: &'a Path) -> Result<Self> {
        let list = |arguments: &[&str]| -> Result<HashSet<Vec<u8>>> {
            Ok(run(folder, arguments)?.split(|&byte| byte == 0).map(<[u8]>::to_vec).collect())
        };
        let diff = ["diff", "--name-only", "--no-renames", "--relative", "-z"];
        let mut changed = list(&diff)?;
        changed.extend(list(&[&diff[..], &["--cached"]].concat())?);
        Ok(Self { folder, tracked: list(&["ls-files", "-v", "-z"])?, changed })
    }

    /// Why deleting the file would lose something.
    pub fn objection(&self, file: &Path) -> Option<&'static str> {
        let path = paths::portable(&paths::relative(self.folder, file));
        let is_tracked_as = |letter| self.tracked.contains(&[&[letter, b' '], &*path].concat());
        if self.changed.contains(&path) {
            Some("it has changes that are not committed")
        } else if is_tracked_as(b'H') {
            None
        } else if b"hsS".iter().copied().any(is_tracked_as) {
            Some("Git is told not to look for changes to it")
        } else {
            Some("Git does not track it")
        }
    }
}

fn run(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>> {
    let output = Command::new("git").args(arguments).current_dir(folder).output();
    let output = output.context("cannot start git")?;
    ensure!(
        output.status.success(),
        "git says: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(output.stdout)
}
