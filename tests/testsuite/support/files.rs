//! Helpers for creating and inspecting directory trees.

use std::collections::BTreeMap;
use std::fs;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::Command;

/// A temporary directory outside the repository. It is removed on drop, regardless of its
/// permissions.
pub struct ScratchDir(PathBuf);

impl ScratchDir {
    pub fn new() -> Self {
        let dir =
            tempfile::Builder::new().prefix("dd").tempdir_in(scratch_parent()).unwrap().keep();
        #[cfg(unix)]
        chmod(&dir, 0o755);
        // On Windows, canonicalizing would add a `\\?\` prefix, which the library's paths do not
        // have.
        Self(if cfg!(unix) { dir.canonicalize().unwrap() } else { dir })
    }
}

/// Returns the system's temporary directory. When the tests run as root, child processes run as
/// another user, so this falls back to `/tmp` if other users cannot access that directory.
fn scratch_parent() -> PathBuf {
    let usual = std::env::temp_dir();
    #[cfg(unix)]
    if super::is_root() {
        let is_private = |dir: &Path| mode(dir) & 0o001 == 0;
        if usual.canonicalize().unwrap().ancestors().any(is_private) {
            return "/tmp".into();
        }
    }
    usual
}

impl std::ops::Deref for ScratchDir {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl Drop for ScratchDir {
    fn drop(&mut self) {
        if fs::remove_dir_all(&self.0).is_err() {
            let _ = Command::new("chmod").args(["-R", "u+rwx"]).arg(&self.0).output();
            let _ = fs::remove_dir_all(&self.0);
        }
    }
}

/// Shorthands for file operations. They create parent directories as needed, and panic on failure.
pub trait PathExt {
    fn put(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf;
    #[cfg(unix)]
    fn symlink(&self, name: impl AsRef<Path>, target: impl AsRef<Path>) -> PathBuf;
    fn create_dir(&self, name: impl AsRef<Path>) -> PathBuf;
    #[cfg(unix)]
    fn fifo(&self, name: impl AsRef<Path>) -> PathBuf;
    fn text(&self, name: impl AsRef<Path>) -> String;
    /// Returns the sorted names of this directory's entries, or none if the directory does not
    /// exist.
    fn names(&self) -> Vec<String>;
}

fn with_parents(path: PathBuf) -> PathBuf {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    path
}

impl PathExt for Path {
    fn put(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = with_parents(self.join(name));
        fs::write(&path, contents).unwrap();
        path
    }

    #[cfg(unix)]
    fn symlink(&self, name: impl AsRef<Path>, target: impl AsRef<Path>) -> PathBuf {
        let path = with_parents(self.join(name));
        std::os::unix::fs::symlink(target, &path).unwrap();
        path
    }

    fn create_dir(&self, name: impl AsRef<Path>) -> PathBuf {
        fs::create_dir_all(self.join(&name)).unwrap();
        self.join(name)
    }

    #[cfg(unix)]
    fn fifo(&self, name: impl AsRef<Path>) -> PathBuf {
        let path = with_parents(self.join(name));
        assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
        path
    }

    #[track_caller]
    fn text(&self, name: impl AsRef<Path>) -> String {
        read(self.join(name))
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self).into_iter().flatten();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }
}

#[track_caller]
pub fn read(path: impl AsRef<Path>) -> String {
    match fs::read_to_string(&path) {
        Ok(text) => text,
        Err(error) => panic!("{}: {error}", path.as_ref().display()),
    }
}

#[cfg(unix)]
pub fn chmod(path: impl AsRef<Path>, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

#[cfg(unix)]
pub fn mode(path: impl AsRef<Path>) -> u32 {
    fs::symlink_metadata(path).unwrap().mode() & 0o7777
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Dir { mode: u32 },
    File { mode: u32, modified: std::time::SystemTime, contents: Option<Vec<u8>> },
    Symlink(PathBuf),
    Special,
}

/// Returns every accessible entry below `root`, keyed by its relative path.
pub fn snapshot(root: &Path) -> BTreeMap<PathBuf, Node> {
    let mut nodes = BTreeMap::new();
    let mut pending = vec![root.to_owned()];
    while let Some(dir) = pending.pop() {
        for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
            let (path, Ok(metadata)) = (entry.path(), entry.metadata()) else { continue };
            #[cfg(unix)]
            let mode = metadata.mode() & 0o7777;
            #[cfg(not(unix))]
            let mode = u32::from(metadata.permissions().readonly());
            let node = if metadata.is_dir() {
                pending.push(path.clone());
                Node::Dir { mode }
            } else if metadata.is_file() {
                Node::File {
                    mode,
                    modified: metadata.modified().unwrap(),
                    contents: fs::read(&path).ok(),
                }
            } else {
                fs::read_link(&path).map_or(Node::Special, Node::Symlink)
            };
            nodes.insert(path.strip_prefix(root).unwrap().to_owned(), node);
        }
    }
    nodes
}

/// Returns the sorted relative paths of all entries below `root`, except directories.
pub fn files(root: &Path) -> Vec<String> {
    let leaves = snapshot(root).into_iter().filter(|(_, node)| !matches!(node, Node::Dir { .. }));
    leaves.map(|(path, _)| slashed(&path.to_string_lossy())).collect()
}

/// Replaces the platform's path separator with `/`.
pub fn slashed(text: &str) -> String {
    text.replace(std::path::MAIN_SEPARATOR, "/")
}

/// Encodes text as little-endian UTF-16 with a byte-order mark, which Windows calls "Unicode".
pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}
