//! A snapshot of the source code and the tests' inputs at the time of a review, used to detect
//! stale changes. It is saved next to the review's journals, in this tab-separated format:
//!
//! ```text
//! datadir-baseline  1
//! source     <path>  <hash>
//! input      <path>  <hash>
//! golden     <path>
//! recording  <path>
//! end
//! ```

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use datadir_common::fields;
use datadir_common::hash::Fnv;
use datadir_fs::paths;
use datadir_golden::review::PendingChange;
use ignore::{DirEntry, WalkBuilder};

use crate::git;
use crate::state_dir::CACHE_TAG;
use crate::workspace::Workspace;

const FILE_NAME: &str = "baseline";
const FIRST_LINE: &str = "datadir-baseline\t1\n";
const LAST_LINE: &str = "end\n";

/// Maps the canonical path of each file to a hash of its contents.
pub type Hashes = BTreeMap<PathBuf, u64>;

#[derive(Default)]
pub struct Baseline {
    pub sources: Hashes,
    /// The hashes of the input files of every test that has a pending change. An input that is a
    /// directory contributes all the files below it.
    pub inputs: Hashes,
    /// The golden files and trees that the review proposed to change, including any accepted since.
    pub goldens: HashSet<PathBuf>,
    /// The recordings that the review proposed to create, including any accepted since.
    pub recordings: HashSet<PathBuf>,
}

impl Baseline {
    pub fn new(sources: Hashes, inputs: Hashes, changes: &[PendingChange]) -> Self {
        let mut baseline = Self { sources, inputs, ..Self::default() };
        for change in changes {
            let entry = change.entry().to_owned();
            if change.is_recording() {
                baseline.recordings.insert(entry);
            } else {
                baseline.goldens.insert(entry);
            }
        }
        baseline
    }

    pub fn save(&self, review_dir: &Path, workspace: &Workspace) -> Result<()> {
        let field = |path: &Path| paths::portable(&paths::relative(&workspace.real_dir, path));
        let mut text = FIRST_LINE.to_owned();
        for (kind, hashes) in [("source", &self.sources), ("input", &self.inputs)] {
            for (path, hash) in hashes {
                let hash = hash.to_string();
                text += &fields::line(&[kind.as_bytes(), &field(path), hash.as_bytes()]);
            }
        }
        for (kind, entries) in [("golden", &self.goldens), ("recording", &self.recordings)] {
            for entry in entries {
                text += &fields::line(&[kind.as_bytes(), &field(entry)]);
            }
        }
        text += LAST_LINE;
        let file = review_dir.join(FILE_NAME);
        fs::write(&file, text).with_context(|| format!("failed to write {}", file.display()))
    }

    pub fn load(review_dir: &Path, workspace: &Workspace) -> Result<Option<Self>> {
        let file = review_dir.join(FILE_NAME);
        let bytes = match fs::read(&file) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes.with_context(|| format!("failed to read {}", file.display()))?,
        };
        let baseline = Self::parse(&bytes, &workspace.real_dir).with_context(|| {
            format!(
                "{} is damaged, or was written by another version of cargo-datadir\n\
                 help: run `cargo datadir review` again",
                file.display()
            )
        })?;
        Ok(Some(baseline))
    }

    fn parse(bytes: &[u8], workspace: &Path) -> Option<Self> {
        let text = str::from_utf8(bytes).ok()?;
        let body = text.strip_prefix(FIRST_LINE)?.strip_suffix(LAST_LINE)?;
        let to_path = |field| paths::normalize(&workspace.join(fields::to_path(field)));
        let to_hash = |field| str::from_utf8(field).ok()?.parse().ok();
        let records: Vec<_> = body.lines().map(fields::split).collect::<Option<_>>()?;
        let mut baseline = Self::default();
        for record in &records {
            let record: Vec<&[u8]> = record.iter().map(Vec::as_slice).collect();
            match record[..] {
                [b"source", path, hash] => {
                    baseline.sources.insert(to_path(path), to_hash(hash)?);
                }
                [b"input", path, hash] => {
                    baseline.inputs.insert(to_path(path), to_hash(hash)?);
                }
                [b"golden", path] => {
                    baseline.goldens.insert(to_path(path));
                }
                [b"recording", path] => {
                    baseline.recordings.insert(to_path(path));
                }
                _ => return None,
            }
        }
        Some(baseline)
    }
}

/// Hashes every `.rs` file and `Cargo.toml` in the workspace, except untracked files that are
/// hidden, ignored, or in a build or cache directory.
pub fn hash_sources(workspace: &Workspace) -> Hashes {
    let is_source = |path: &PathBuf| {
        path.ends_with("Cargo.toml") || path.extension().is_some_and(|extension| extension == "rs")
    };
    let build_dirs = real_build_dirs(workspace);
    let mut files = BTreeSet::new();
    // Also start from each member, which may be outside the root or in a hidden or ignored
    // directory.
    let mut roots = BTreeSet::from([workspace.real_dir.clone()]);
    roots.extend(workspace.package_dirs().map(paths::resolve));
    for top in roots {
        // Skip a member whose manifest an earlier iteration has already found.
        if files.contains(&top.join("Cargo.toml")) {
            continue;
        }
        let mut walk = walk(&top, &build_dirs);
        // Skip hidden and ignored files. Do not apply the `.gitignore` files above `top` (the
        // `parents` option), because an enclosing repository may ignore the whole workspace.
        walk.hidden(true).git_ignore(true).require_git(false);
        files.extend(walk.build().flatten().map(DirEntry::into_path).filter(is_source));
        // The walk skips hidden and ignored files even if Git tracks them, so add those back.
        files.extend(git::tracked_files(&top).into_iter().flatten().filter(is_source));
    }
    hash_files(files)
}

/// Hashes every file at or below these canonical paths. Each file is read once, even if many tests
/// use it.
pub fn hash_inputs<'p>(inputs: impl Iterator<Item = &'p PathBuf>, workspace: &Workspace) -> Hashes {
    let build_dirs = real_build_dirs(workspace);
    let mut files = BTreeSet::new();
    for input in inputs.collect::<BTreeSet<_>>() {
        if input.is_dir() {
            let entries = walk(input, &build_dirs).follow_links(true).build();
            files.extend(entries.flatten().map(DirEntry::into_path));
        } else {
            files.insert(input.clone());
        }
    }
    hash_files(files)
}

fn real_build_dirs(workspace: &Workspace) -> Vec<PathBuf> {
    workspace.build_dirs.iter().map(|dir| paths::resolve(dir)).collect()
}

/// Creates a directory walker that skips directories which change on their own: `.git`, Cargo's
/// build directories and other caches.
fn walk(top: &Path, build_dirs: &[PathBuf]) -> WalkBuilder {
    let build_dirs = build_dirs.to_vec();
    let mut walk = WalkBuilder::new(top);
    walk.standard_filters(false).filter_entry(move |entry| {
        let path = entry.path();
        let is_dir = entry.file_type().is_some_and(|kind| kind.is_dir());
        let is_cache = is_dir && path.join(CACHE_TAG).exists();
        !is_cache && !path.ends_with(".git") && !build_dirs.iter().any(|dir| dir == path)
    });
    walk
}

/// Hashes files. A path that is not a readable file is treated as absent.
fn hash_files(paths: BTreeSet<PathBuf>) -> Hashes {
    let mut hashes = Hashes::new();
    for path in paths {
        // Opening a FIFO would block.
        if path.is_file()
            && let Ok(hash) = hash_file(&path)
        {
            hashes.insert(path, hash);
        }
    }
    hashes
}

fn hash_file(path: &Path) -> io::Result<u64> {
    let mut hash = Fnv::default();
    io::copy(&mut File::open(path)?, &mut hash)?;
    Ok(hash.finish())
}
