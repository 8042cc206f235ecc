//! Which files Git could bring back.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use datadir_common::paths;

/// The tag that `git ls-files -v` gives a file that is tracked in the ordinary way.
const TRACKED: u8 = b'H';
/// Those for `--assume-unchanged` and `--skip-worktree`.
const UNWATCHED: &[u8] = b"hsS";

/// The state of the files below one folder, by their paths from it.
pub struct Git<'a> {
    folder: &'a Path,
    tags: HashMap<Vec<u8>, u8>,
    changed: HashSet<Vec<u8>>,
}

impl<'a> Git<'a> {
    pub fn check_repository(folder: &Path) -> Result<()> {
        run(folder, &["rev-parse", "--verify", "HEAD"])
            .context("`--delete` needs a Git repository with a commit, to get files back from")?;
        Ok(())
    }

    pub fn read(folder: &'a Path) -> Result<Self> {
        let unstaged = ["diff", "--name-only", "--no-renames", "--relative", "-z"];
        let staged = [&unstaged[..], &["--cached"]].concat();
        let mut changed = HashSet::from_iter(list(folder, &unstaged)?);
        changed.extend(list(folder, &staged)?);
        let mut tags = HashMap::new();
        for line in list(folder, &["ls-files", "-v", "-z"])? {
            if let [tag, b' ', path @ ..] = &line[..] {
                tags.insert(path.to_vec(), *tag);
            }
        }
        Ok(Self { folder, tags, changed })
    }

    /// Why deleting the file would lose something.
    pub fn objection(&self, file: &Path) -> Option<&'static str> {
        let path = paths::portable(&paths::relative(self.folder, file));
        if !file.starts_with(self.folder) {
            return Some("it lies outside the workspace's folder");
        }
        if self.changed.contains(&path) {
            return Some("it has changes that are not committed");
        }
        match self.tags.get(&path) {
            Some(&TRACKED) => None,
            Some(tag) if UNWATCHED.contains(tag) => {
                Some("Git is told not to look for changes to it")
            }
            _ => Some("Git does not track it"),
        }
    }
}

/// The lines of a command that has `-z`.
fn list(folder: &Path, arguments: &[&str]) -> Result<Vec<Vec<u8>>> {
    let output = run(folder, arguments)?;
    Ok(output.split(|&byte| byte == 0).map(<[u8]>::to_vec).collect())
}

fn run(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>> {
    let output = Command::new("git").args(arguments).current_dir(folder).output();
    let output = output.context("cannot start git")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "git says: {}", complaint.trim());
    Ok(output.stdout)
}
