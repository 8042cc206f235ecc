//! Detects a checkout that is missing some of a test's data.
//!
//! Every cause is handled in the same way: a failure names the cause and its fix instead of
//! suggesting an update, and nothing is written to the checkout. Only [`has_pointer_contents`] is
//! cheap enough to call for every input. The other checks can run Git.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File, Metadata};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use crate::git::Repository;
use crate::message::Message;
use crate::{message, paths, sync};

/// The text that every Git LFS pointer starts with.
pub const POINTER_START: &str = "version https://git-lfs.github.com/spec/";

/// The reason why some of a test's data is not in the checkout.
#[derive(Clone)]
pub enum Incomplete {
    /// A Git LFS pointer whose file has not been fetched.
    LfsPointer(PathBuf),
    /// A submodule that is not checked out.
    Submodule(PathBuf),
    /// A package directory that does not exist, or that no longer contains the package.
    MissingPackage(PathBuf),
}

impl Incomplete {
    /// Checks whether `path`, which need not exist, is in a submodule that is not checked out.
    pub fn check_ancestors(path: &Path) -> Option<Self> {
        let nearest = nearest_existing(path)?;
        if !is_empty_dir(&nearest) {
            return None;
        }
        let dir = paths::resolve(&nearest);
        Repository::containing(&dir)?.has_submodule(&dir).then_some(Self::Submodule(dir))
    }

    /// Checks whether `path` is an LFS pointer, or is a directory that contains an LFS pointer or a
    /// submodule that is not checked out. The result for a directory is cached.
    pub fn check_contents(path: &Path) -> Option<Self> {
        // Thousands of tests may request the same large directory.
        static CHECKED_DIRS: LazyLock<Mutex<HashMap<PathBuf, Option<Incomplete>>>> =
            LazyLock::new(Mutex::default);
        if !path.is_dir() {
            return Self::find_lfs_pointer(Vec::from_iter(canonical_if_pointer(path)));
        }
        let mut checked = sync::lock(&CHECKED_DIRS);
        checked.entry(path.to_owned()).or_insert_with(|| Self::check_tree(path)).clone()
    }

    fn check_tree(root: &Path) -> Option<Self> {
        let mut pointers = Vec::new();
        let mut unvisited = vec![root.to_owned()];
        while let Some(dir) = unvisited.pop() {
            if let Some(submodule) = Self::check_ancestors(&dir) {
                return Some(submodule);
            }
            for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
                let path = entry.path();
                match entry.file_type() {
                    Ok(kind) if kind.is_dir() && may_contain_data(&path) => unvisited.push(path),
                    // Visit a broken symlink too, because it may point into an empty submodule.
                    Ok(kind) if kind.is_symlink() && !path.exists() => unvisited.push(path),
                    _ => pointers.extend(canonical_if_pointer(&path)),
                }
            }
        }
        Self::find_lfs_pointer(pointers)
    }

    /// Returns the first of `files` that Git LFS manages. A file that only looks like a pointer is
    /// ordinary test data.
    fn find_lfs_pointer(files: Vec<PathBuf>) -> Option<Self> {
        let repository = |file: &PathBuf| Repository::containing(file);
        for files in files.chunk_by(|one, other| repository(one) == repository(other)) {
            let in_lfs = repository(&files[0]).and_then(|git| git.stored_in_lfs(files));
            if let Some(pointer) = in_lfs.into_iter().flatten().next() {
                return Some(Self::LfsPointer(pointer));
            }
        }
        None
    }

    /// Returns the pointer, the submodule or the package directory.
    pub fn path(&self) -> &Path {
        let (Self::LfsPointer(path) | Self::Submodule(path) | Self::MissingPackage(path)) = self;
        path
    }

    /// Returns one line that names the cause and its fix.
    pub fn describe(&self) -> Message {
        match self {
            Self::LfsPointer(file) => message!(
                "{file} is a Git LFS pointer, not the file itself; fetch it with `git lfs pull`",
                file
            ),
            Self::Submodule(dir) => message!(
                "{dir} is a Git submodule that is not checked out; \
                 run `git submodule update --init`",
                dir
            ),
            Self::MissingPackage(dir) => message!(
                "the package directory {dir} does not exist or has no package in it; if the \
                 checkout has moved, rebuild the tests or set DATADIR_PACKAGE_DIR",
                dir
            ),
        }
    }
}

/// Returns whether the file looks like a Git LFS pointer. The file is opened only if its size is
/// possible for a pointer.
pub fn has_pointer_contents(path: &Path, metadata: &Metadata) -> bool {
    // The Git LFS specification limits a pointer to less than this many bytes.
    const SIZE_LIMIT: u64 = 1024;

    let sizes = POINTER_START.len() as u64..SIZE_LIMIT;
    if !metadata.is_file() || !sizes.contains(&metadata.len()) {
        return false;
    }
    let mut start = [0; POINTER_START.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == POINTER_START.as_bytes()
}

/// Returns whether a failure message should call this file a Git LFS pointer.
///
/// Unlike [`Incomplete::check_contents`], this relies on the contents alone if there is no
/// repository, as in a source archive. A wrong guess only adds an unnecessary hint to the message.
pub fn may_be_lfs_pointer(path: &Path) -> bool {
    let Some(file) = canonical_if_pointer(path) else { return false };
    let in_lfs = Repository::containing(&file).and_then(|git| git.stored_in_lfs(&[file]));
    in_lfs.is_none_or(|files| !files.is_empty())
}

/// Returns `path` or its nearest ancestor that exists. A broken symlink on the way is followed,
/// because its target may be in an empty submodule.
fn nearest_existing(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..paths::MAX_SYMLINKS {
        let nearest = path.ancestors().find(|ancestor| ancestor.symlink_metadata().is_ok())?;
        if nearest.exists() {
            return Some(nearest.to_owned());
        }
        path = nearest.with_file_name(fs::read_link(nearest).ok()?);
    }
    None
}

/// Returns whether `dir` is an empty directory, which is how Git leaves a submodule that is not
/// checked out.
fn is_empty_dir(dir: &Path) -> bool {
    // Directories that are not empty are cached, because every case of `each` may ask about the
    // same large one, and reading one entry makes the operating system read up to a thousand.
    static NOT_EMPTY: LazyLock<Mutex<HashSet<PathBuf>>> = LazyLock::new(Mutex::default);
    if sync::lock(&NOT_EMPTY).contains(dir) {
        return false;
    }
    let is_empty = fs::read_dir(dir).is_ok_and(|mut entries| entries.next().is_none());
    if !is_empty {
        sync::lock(&NOT_EMPTY).insert(dir.to_owned());
    }
    is_empty
}

/// Returns the file's canonical path if it looks like a pointer.
fn canonical_if_pointer(path: &Path) -> Option<PathBuf> {
    has_pointer_contents(path, &fs::metadata(path).ok()?).then(|| paths::resolve(path))
}

/// Returns `false` for Git's own directory and for a cache such as Cargo's target directory, which
/// can be very large.
fn may_contain_data(dir: &Path) -> bool {
    !dir.ends_with(".git") && !dir.join("CACHEDIR.TAG").exists()
}
