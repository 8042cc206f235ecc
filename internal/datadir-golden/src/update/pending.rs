//! Saves a pending change for `cargo datadir` to show and apply.
//!
//! The files that the change writes and removes are recorded in the [`PendingDir`]. The change
//! itself is described by a file of tab-separated fields, which `review/description.rs` reads:
//!
//! ```text
//! datadir-pending <version>
//! change  <file|recording|tree>  <entry>  <new|old>  <fingerprint>  <test>  <detail>
//! skip    <pattern>
//! write   <path within the entry>
//! remove  <path within the entry>
//! ```

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use datadir_common::fields;
use datadir_common::hash::{self, Fnv};
use datadir_fs::error::{Context, Result};
use datadir_fs::{paths, temp_entry};

use super::apply;
use super::change::{Change, Edit, EntryKind};
use crate::checkout::PendingDir;
use crate::trees::FileKind;

/// The header of a change that every version of `cargo datadir` can show correctly.
pub const HEADER_V1: &str = "datadir-pending\t1\n";
/// The header of a change that removes a whole golden file. A `cargo datadir` that knows only
/// version 1 would show no difference for it.
pub const HEADER_V2: &str = "datadir-pending\t2\n";

/// Saves `change` as a pending change, and returns the path of its description.
pub fn save(dir: &PendingDir, change: &Change, test: &str) -> Result<PathBuf> {
    let entry = paths::resolve_parent(&change.entry);
    let mut writes: Vec<Edit> = Vec::new();
    for edit in &change.edits {
        if edit.writes() {
            writes.push(edit.borrowed());
        } else {
            write_marker(&dir.removed(&edit.dest(&entry)))?;
        }
    }
    if !change.removes_entry() {
        apply::write(&dir.written(&entry), &change.kind, &writes)?;
    }

    let changes = dir.changes();
    fs::create_dir_all(&changes).context("create the directory", &changes)?;
    let description = describe(dir, change, test, fingerprint(&entry, &change.kind)?);
    let name = format!("{:016x}", hash::of_parts(&[description.as_bytes()]));
    let file = changes.join(name);
    temp_entry::write(&file, description.as_bytes())?;
    Ok(file)
}

fn write_marker(marker: &Path) -> Result<()> {
    let dir = marker.parent().unwrap_or(marker);
    fs::create_dir_all(dir).context("create the directory", dir)?;
    fs::write(marker, "").context("write", marker)
}

/// Returns the contents of the file that describes `change`.
pub fn describe(dir: &PendingDir, change: &Change, test: &str, fingerprint: u64) -> String {
    let version = if change.removes_entry() { HEADER_V2 } else { HEADER_V1 };
    let kind = match change.kind {
        EntryKind::File => "file",
        EntryKind::Recording => "recording",
        EntryKind::Tree(_) => "tree",
    };
    let entry = paths::relative(&dir.workspace, &paths::resolve_parent(&change.entry));
    let new_or_old = if change.is_new { "new" } else { "old" };

    let mut text = version.to_owned();
    text += &fields::line(&[
        b"change",
        kind.as_bytes(),
        &paths::portable(&entry),
        new_or_old.as_bytes(),
        fingerprint.to_string().as_bytes(),
        test.as_bytes(),
        change.detail.as_bytes(),
    ]);
    for pattern in change.kind.skip_patterns() {
        text += &fields::line(&[b"skip", pattern.as_bytes()]);
    }
    for edit in &change.edits {
        let action = if edit.writes() { "write" } else { "remove" };
        text += &fields::line(&[action.as_bytes(), &paths::portable(&edit.path)]);
    }
    text
}

/// Returns a hash of the entry's current contents in the checkout. The entry may be missing.
///
/// The hash is stored in pending changes, so the way in which it is computed must not change.
pub fn fingerprint(entry: &Path, kind: &EntryKind) -> Result<u64> {
    let mut fingerprint = hash::of_parts(&[&[u8::from(entry.is_dir())]]);
    for (path, info) in apply::stored_files(entry, kind)? {
        let metadata = match &info.kind {
            FileKind::File { is_executable, length } => format!("file {is_executable} {length}"),
            FileKind::Symlink { target } => format!("link {}", target.display()),
        };
        let name = path.as_os_str().as_encoded_bytes();
        fingerprint = hash::of_parts(&[&fingerprint.to_le_bytes(), name, metadata.as_bytes()]);
        if let FileKind::File { .. } = info.kind {
            let mut with_contents = Fnv::resume(fingerprint);
            let mut file = File::open(&info.path).context("read", &info.path)?;
            io::copy(&mut file, &mut with_contents).context("read", &info.path)?;
            fingerprint = with_contents.finish();
        }
    }
    Ok(fingerprint)
}
