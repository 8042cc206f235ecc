//! Asks Git which new files it would ignore. Only Git knows all its settings, and what it tracks.

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use datadir_common::fields;

use super::change::Change;
use crate::disk::paths;
use crate::message::{Message, message};

/// Of the files that some changes would create, those that a clone would lack.
pub struct IgnoredFiles {
    real_paths: HashSet<PathBuf>,
}

impl IgnoredFiles {
    /// Call it before the changes are stored. It runs Git at most twice for each repository, however
    /// many they are. Where Git is absent or fails, nothing counts as ignored.
    pub fn among<'a>(changes: impl IntoIterator<Item = &'a Change<'a>>) -> Self {
        let mut by_repository: HashMap<PathBuf, Vec<PathBuf>> = HashMap::new();
        for change in changes {
            let entry = paths::resolve_parent(&change.entry);
            let Some(top) = entry.ancestors().find(|dir| dir.join(".git").exists()) else {
                continue;
            };
            for file in new_files(change) {
                let within = paths::relative(top, &file);
                by_repository.entry(top.to_owned()).or_default().push(within);
            }
        }
        let mut real_paths = HashSet::new();
        for (top, files) in by_repository {
            // A tracked file is never ignored. But the index may be large, so it is read only if a
            // pattern matches.
            let matching = check_ignore(&top, &["--no-index"], &files).unwrap_or_default();
            let ignored = check_ignore(&top, &[], &matching).unwrap_or_default();
            real_paths.extend(ignored.iter().map(|file| top.join(file)));
        }
        Self { real_paths }
    }

    /// The text of the warning for one of the changes. It does not name the test.
    pub fn warning(&self, change: &Change) -> Option<Message> {
        let entry = paths::resolve_parent(&change.entry);
        let targets = change.writes().map(|edit| edit.target(&entry));
        let ignored: Vec<PathBuf> = targets.filter(|file| self.real_paths.contains(file)).collect();
        let (file, others) = ignored.split_first()?;
        let more = match others.len() {
            0 => String::new(),
            count => format!(" (and {count} more of that tree)"),
        };
        Some(message!(
            "Git ignores the new {file}{more}, so a clone would lack it; \
             `git check-ignore -v` names the rule: narrow that, or store the file under another name",
            file,
        ))
    }
}

/// Their real paths. Those below a `.gitignore` that the change itself edits are left out: Git cannot
/// tell yet, and storing such a file has a notice of its own.
fn new_files(change: &Change) -> Vec<PathBuf> {
    let entry = paths::resolve_parent(&change.entry);
    let new_rules = change.edits.iter().filter(|edit| edit.path.ends_with(".gitignore"));
    let undecided: HashSet<&Path> = new_rules.filter_map(|edit| edit.path.parent()).collect();
    let mut files = Vec::new();
    for edit in change.writes() {
        let file = edit.target(&entry);
        let is_undecided = edit.path.ancestors().any(|folder| undecided.contains(folder));
        if !is_undecided && file.symlink_metadata().is_err() {
            files.push(file);
        }
    }
    files
}

/// Those of `files` that `git check-ignore` prints. They are relative to the repository's `top`.
fn check_ignore(top: &Path, flags: &[&str], files: &[PathBuf]) -> Option<Vec<PathBuf>> {
    if files.is_empty() {
        return None;
    }
    let mut input = Vec::new();
    for file in files {
        // Without `./`, a name that starts with `:` would be read as an option of the path.
        input.extend([b"./", &paths::portable(file)[..], b"\0"].concat());
    }
    let mut git = Command::new("git");
    git.current_dir(top).args(["check-ignore", "-z", "--stdin"]).args(flags);
    // In a hook, these name the repository that runs it, which may be another.
    git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    git.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = git.spawn().ok()?;
    let mut stdin = child.stdin.take()?;
    // Git answers while it reads, so one thread alone could wait on a full pipe for ever.
    let output = thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(&input));
        child.wait_with_output()
    });
    let stdout = output.ok()?.stdout;
    let printed = stdout.split(|&byte| byte == 0).filter_map(|path| path.strip_prefix(b"./"));
    Some(printed.map(fields::to_path).collect())
}
