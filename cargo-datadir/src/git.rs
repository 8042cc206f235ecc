//! Asks Git which files it tracks, which it ignores, and which it can restore.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use datadir_common::{fields, paths};
use datadir_fs::git::{self, Repository};

/// The tag that `git ls-files -v` prints for an ordinary tracked file.
const TRACKED: u8 = b'H';
/// The tags for files marked with `--assume-unchanged` or `--skip-worktree`. `git diff` does not
/// report edits to such files.
const UNWATCHED: &[u8] = b"hsS";

/// Returns the untracked files and directories below `dir` that Git ignores. The contents of
/// ignored directories and nested repositories are not listed.
pub fn ignored_paths(dir: &Path) -> Result<Vec<PathBuf>> {
    ls_files(dir, &["--others", "--ignored", "--exclude-standard", "--directory"])
}

/// Returns the files below `dir` that Git tracks.
pub fn tracked_files(dir: &Path) -> Result<Vec<PathBuf>> {
    ls_files(dir, &["--cached"])
}

/// Runs `git ls-files` in `dir`. Returns an empty list if `dir` is not in a repository.
fn ls_files(dir: &Path, options: &[&str]) -> Result<Vec<PathBuf>> {
    if Repository::containing(dir).is_none() {
        return Ok(Vec::new());
    }
    let mut command = git::command(dir, &["ls-files", "-z"]);
    // In a Git hook, these environment variables would select the hook's repository even if `dir`
    // is in a nested one.
    for name in git::REPOSITORY_VARIABLES {
        command.env_remove(name);
    }
    let lines = run(command.args(options))?;
    Ok(lines.iter().map(|line| dir.join(fields::to_path(line))).collect())
}

/// The Git status of the files below one directory.
pub struct GitStatus<'a> {
    dir: &'a Path,
    /// The tag from `git ls-files -v` for each tracked file, by its path relative to `dir`.
    tags: HashMap<Vec<u8>, u8>,
    changed: HashSet<Vec<u8>>,
}

impl<'a> GitStatus<'a> {
    /// Returns an error unless `dir` is in a repository that has a commit.
    pub fn check_repository(dir: &Path) -> Result<()> {
        run(&mut git::command(dir, &["rev-parse", "--verify", "HEAD"])).map_err(|error| {
            anyhow!(
                "`--delete` needs a Git repository with a commit: {error:#}\n\
                 help: commit the data files first, so that Git can restore any that are deleted"
            )
        })?;
        Ok(())
    }

    pub fn read(dir: &'a Path) -> Result<Self> {
        let diff = ["diff", "--name-only", "--no-renames", "--relative", "-z"];
        let mut changed = HashSet::from_iter(run(&mut git::command(dir, &diff))?);
        changed.extend(run(git::command(dir, &diff).arg("--cached"))?);
        let mut tags = HashMap::new();
        for line in run(&mut git::command(dir, &["ls-files", "-v", "-z"]))? {
            if let [tag, b' ', path @ ..] = &line[..] {
                tags.insert(path.to_vec(), *tag);
            }
        }
        Ok(Self { dir, tags, changed })
    }

    /// Returns why Git could not restore `file` if it were deleted, or `None` if it could.
    pub fn why_not_restorable(&self, file: &Path) -> Option<&'static str> {
        let path = paths::portable(&paths::relative(self.dir, file));
        if !file.starts_with(self.dir) {
            return Some("it is outside the workspace root");
        }
        if self.changed.contains(&path) {
            return Some("it has uncommitted changes");
        }
        match self.tags.get(&path) {
            Some(&TRACKED) => None,
            Some(tag) if UNWATCHED.contains(tag) => {
                Some("it is marked `assume-unchanged` or `skip-worktree` in Git")
            }
            _ => Some("Git does not track it"),
        }
    }
}

/// Runs a Git command, and returns its output split at NUL bytes.
fn run(command: &mut Command) -> Result<Vec<Vec<u8>>> {
    let output = command.output().context("failed to run git")?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "git failed: {}", stderr.trim());
    let lines = output.stdout.split(|&byte| byte == 0).filter(|line| !line.is_empty());
    Ok(lines.map(<[u8]>::to_vec).collect())
}
