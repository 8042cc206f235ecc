//! Making and looking at trees of files.

use std::collections::BTreeMap;
use std::fs;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::Command;

/// A folder outside the checkout, removed whatever its permissions.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Self {
        let dir =
            tempfile::Builder::new().prefix("dd").tempdir_in(scratch_parent()).unwrap().keep();
        #[cfg(unix)]
        chmod(&dir, 0o755);
        // On Windows that would add a `\\?\`, which the library's own paths lack.
        Self(if cfg!(unix) { dir.canonicalize().unwrap() } else { dir })
    }
}

/// The system's temporary folder. But root's children run as another user, to whom it may be closed.
fn scratch_parent() -> PathBuf {
    let usual = std::env::temp_dir();
    #[cfg(unix)]
    if super::is_root() {
        let is_closed = |folder: &Path| mode(folder) & 0o001 == 0;
        if usual.canonicalize().unwrap().ancestors().any(is_closed) {
            return "/tmp".into();
        }
    }
    usual
}

impl std::ops::Deref for Scratch {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if fs::remove_dir_all(&self.0).is_err() {
            let _ = Command::new("chmod").args(["-R", "u+rwx"]).arg(&self.0).output();
            let _ = fs::remove_dir_all(&self.0);
        }
    }
}

/// Short forms for a path's file operations, which make parents and panic on failure.
pub trait Tree {
    fn put(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf;
    #[cfg(unix)]
    fn link(&self, name: impl AsRef<Path>, text: impl AsRef<Path>) -> PathBuf;
    fn folder(&self, name: impl AsRef<Path>) -> PathBuf;
    #[cfg(unix)]
    fn fifo(&self, name: impl AsRef<Path>) -> PathBuf;
    fn text(&self, name: impl AsRef<Path>) -> String;
    /// The sorted names in this folder; none if it is not there.
    fn names(&self) -> Vec<String>;
}

fn with_parents(path: PathBuf) -> PathBuf {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    path
}

impl Tree for Path {
    fn put(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = with_parents(self.join(name));
        fs::write(&path, contents).unwrap();
        path
    }

    #[cfg(unix)]
    fn link(&self, name: impl AsRef<Path>, text: impl AsRef<Path>) -> PathBuf {
        let path = with_parents(self.join(name));
        std::os::unix::fs::symlink(text, &path).unwrap();
        path
    }

    fn folder(&self, name: impl AsRef<Path>) -> PathBuf {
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
    Folder { mode: u32 },
    File { mode: u32, modified: std::time::SystemTime, contents: Option<Vec<u8>> },
    Link(PathBuf),
    Special,
}

/// Everything below `root` that can be seen, by relative path.
pub fn snapshot(root: &Path) -> BTreeMap<PathBuf, Node> {
    let mut nodes = BTreeMap::new();
    let mut pending = vec![root.to_owned()];
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (path, Ok(metadata)) = (entry.path(), entry.metadata()) else { continue };
            #[cfg(unix)]
            let mode = metadata.mode() & 0o7777;
            #[cfg(not(unix))]
            let mode = u32::from(metadata.permissions().readonly());
            let node = if metadata.is_dir() {
                pending.push(path.clone());
                Node::Folder { mode }
            } else if metadata.is_file() {
                Node::File {
                    mode,
                    modified: metadata.modified().unwrap(),
                    contents: fs::read(&path).ok(),
                }
            } else {
                fs::read_link(&path).map_or(Node::Special, Node::Link)
            };
            nodes.insert(path.strip_prefix(root).unwrap().to_owned(), node);
        }
    }
    nodes
}

/// The files and links below `root`, as sorted relative paths.
pub fn files(root: &Path) -> Vec<String> {
    let leaves =
        snapshot(root).into_iter().filter(|(_, node)| !matches!(node, Node::Folder { .. }));
    leaves.map(|(path, _)| slashed(&path.to_string_lossy())).collect()
}

/// With `/` between the names of its paths, on every system.
pub fn slashed(text: &str) -> String {
    text.replace(std::path::MAIN_SEPARATOR, "/")
}

/// The text, saved as Windows saves "Unicode".
pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}
