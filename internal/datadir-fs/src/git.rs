//! Runs Git to find ignored files, LFS files and submodules, because only Git knows all of its
//! configuration.
//!
//! If Git is not installed or fails, each query behaves as if there were no repository.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::thread;

use datadir_common::fields;

use crate::{paths, sync};

/// Environment variables that change how Git matches paths.
const PATHSPEC_VARIABLES: [&str; 4] =
    ["GIT_LITERAL_PATHSPECS", "GIT_GLOB_PATHSPECS", "GIT_NOGLOB_PATHSPECS", "GIT_ICASE_PATHSPECS"];

/// Environment variables that name a repository. Git sets them when it runs a hook.
pub const REPOSITORY_VARIABLES: [&str; 4] =
    ["GIT_DIR", "GIT_COMMON_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"];

/// Returns a Git command that runs in `dir`, and that matches paths in the default way.
pub fn command(dir: &Path, arguments: &[&str]) -> Command {
    let mut git = Command::new("git");
    git.current_dir(dir).args(arguments);
    for variable in PATHSPEC_VARIABLES {
        git.env_remove(variable);
    }
    git
}

/// A Git working tree. Its methods take canonical paths.
#[derive(Clone, PartialEq)]
pub struct Repository {
    root: PathBuf,
}

impl Repository {
    /// Returns the innermost working tree that contains `path`, without running Git.
    pub fn containing(path: &Path) -> Option<Self> {
        let root = path.ancestors().find(|dir| dir.join(".git").exists())?;
        Some(Self { root: root.to_owned() })
    }

    /// Returns the paths in `files` that Git ignores.
    pub fn ignored(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        // A tracked file is never ignored, so Git needs the index to answer. The index may be
        // large, so first check without it whether any pattern matches.
        let matching = self.check_ignore(&["--no-index"], files);
        self.check_ignore(&[], &matching)
    }

    fn check_ignore(&self, flags: &[&str], files: &[PathBuf]) -> Vec<PathBuf> {
        if files.is_empty() {
            return Vec::new();
        }
        let arguments = [&["check-ignore", "-z", "--stdin"], flags].concat();
        let printed = self.run(&arguments, files).unwrap_or_default();
        printed.iter().map(|path| self.absolute(path)).collect()
    }

    /// Returns the paths in `files` that have the attribute `filter=lfs`, or `None` if Git fails.
    pub fn stored_in_lfs(&self, files: &[PathBuf]) -> Option<Vec<PathBuf>> {
        let printed = self.run(&["check-attr", "-z", "--stdin", "filter"], files)?;
        // Git prints the path, the attribute's name and its value.
        let in_lfs = printed.chunks_exact(3).filter(|record| record[2] == b"lfs");
        Some(in_lfs.map(|record| self.absolute(&record[0])).collect())
    }

    /// Returns whether Git lists `dir` as a submodule. Each index is read once per process.
    pub fn has_submodule(&self, dir: &Path) -> bool {
        static SUBMODULES: Mutex<Vec<(Repository, HashSet<PathBuf>)>> = Mutex::new(Vec::new());
        let mut known = sync::lock(&SUBMODULES);
        if !known.iter().any(|(repository, _)| repository == self) {
            known.push((self.clone(), self.submodules()));
        }
        known.iter().any(|(_, submodules)| submodules.contains(dir))
    }

    fn submodules(&self) -> HashSet<PathBuf> {
        const SUBMODULE_MODE: &[u8] = b"160000 ";
        let mut submodules = HashSet::new();
        for entry in self.run(&["ls-files", "-z", "--stage"], &[]).unwrap_or_default() {
            if entry.starts_with(SUBMODULE_MODE) {
                let path = entry.splitn(2, |&byte| byte == b'\t').last().unwrap_or_default();
                submodules.insert(self.absolute(path));
            }
        }
        submodules
    }

    /// Converts a path that Git printed, which is relative to the root, to an absolute path.
    fn absolute(&self, printed: &[u8]) -> PathBuf {
        paths::normalize(&self.root.join(fields::to_path(printed)))
    }

    /// Runs Git with `files` on its standard input, and returns the NUL-terminated fields that it
    /// prints. Returns `None` if Git does not exit successfully.
    fn run(&self, arguments: &[&str], files: &[PathBuf]) -> Option<Vec<Vec<u8>>> {
        let mut input = Vec::new();
        for file in files {
            // Without `./`, Git would read a leading `:` as pathspec magic.
            let relative = paths::portable(&paths::relative(&self.root, file));
            input.extend([b"./", &relative[..], b"\0"].concat());
        }
        let mut git = command(&self.root, arguments);
        for variable in REPOSITORY_VARIABLES {
            git.env_remove(variable);
        }
        git.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = git.spawn().ok()?;
        let mut stdin = child.stdin.take()?;
        // Git writes while it reads, so a single thread could block forever on a full pipe.
        let output = thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(&input));
            child.wait_with_output()
        });
        let output = output.ok().filter(|output| output.status.success())?;
        let printed = output.stdout.strip_suffix(b"\0").unwrap_or_default();
        Some(printed.split(|&byte| byte == 0).map(<[u8]>::to_vec).collect())
    }
}
