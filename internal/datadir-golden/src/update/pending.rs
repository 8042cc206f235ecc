//! Puts a change aside, for `cargo datadir` to show and apply.
//!
//! What it writes and removes goes to the [`PendingDir`], and its description to a file of fields,
//! which `tool/description.rs` reads:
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
use datadir_fs::skips::Skips;
use datadir_fs::{paths, temp_entry};

use super::apply;
use super::change::{Change, Edit, Shape};
use crate::checkout::PendingDir;
use crate::trees::LeafKind;

/// Of every change that a command which knows only this version shows rightly.
pub const VERSION_1: &str = "datadir-pending\t1\n";
/// Of a change that removes a whole golden file, which such a command would show as no difference.
pub const VERSION_2: &str = "datadir-pending\t2\n";

/// Returns the path of its description.
pub fn save(dir: &PendingDir, change: &Change, test: &str) -> Result<PathBuf> {
    let entry = paths::resolve_parent(&change.entry);
    let mut writes: Vec<Edit> = Vec::new();
    for edit in &change.edits {
        if edit.writes() {
            writes.push(edit.borrowed());
        } else {
            write_mark(&dir.removed(&edit.target(&entry)))?;
        }
    }
    if !change.removes_entry() {
        apply::write(&dir.written(&entry), &change.shape, &writes)?;
    }

    let changes = dir.changes();
    fs::create_dir_all(&changes).context("create the directory", &changes)?;
    let description = describe(dir, change, test, fingerprint(&entry, &change.shape)?);
    let name = format!("{:016x}", hash::of_parts(&[description.as_bytes()]));
    let file = changes.join(name);
    temp_entry::write(&file, description.as_bytes())?;
    Ok(file)
}

fn write_mark(mark: &Path) -> Result<()> {
    let dir = mark.parent().unwrap_or(mark);
    fs::create_dir_all(dir).context("create the directory", dir)?;
    fs::write(mark, "").context("write", mark)
}

pub fn describe(dir: &PendingDir, change: &Change, test: &str, fingerprint: u64) -> String {
    let version = if change.removes_entry() { VERSION_2 } else { VERSION_1 };
    let shape = match change.shape {
        Shape::File => "file",
        Shape::Recording => "recording",
        Shape::Tree(_) => "tree",
    };
    let entry = paths::relative(&dir.workspace, &paths::resolve_parent(&change.entry));
    let age = if change.is_new { "new" } else { "old" };

    let mut text = version.to_owned();
    text += &fields::line(&[
        b"change",
        shape.as_bytes(),
        &paths::portable(&entry),
        age.as_bytes(),
        fingerprint.to_string().as_bytes(),
        test.as_bytes(),
        change.detail.as_bytes(),
    ]);
    for pattern in change.shape.skips().into_iter().flat_map(Skips::patterns) {
        text += &fields::line(&[b"skip", pattern.as_bytes()]);
    }
    for edit in &change.edits {
        let action = if edit.writes() { "write" } else { "remove" };
        text += &fields::line(&[action.as_bytes(), &paths::portable(&edit.path)]);
    }
    text
}

/// A hash of what the checkout holds at an entry, or of its absence. It is stored, so the way in which
/// it is made must stay.
pub fn fingerprint(entry: &Path, shape: &Shape) -> Result<u64> {
    let mut fingerprint = hash::of_parts(&[&[u8::from(entry.is_dir())]]);
    for (path, leaf) in apply::stored_leaves(entry, shape)? {
        let kind = match &leaf.kind {
            LeafKind::File { is_executable, length } => format!("file {is_executable} {length}"),
            LeafKind::Link { text } => format!("link {}", text.display()),
        };
        let name = path.as_os_str().as_encoded_bytes();
        fingerprint = hash::of_parts(&[&fingerprint.to_le_bytes(), name, kind.as_bytes()]);
        if let LeafKind::File { .. } = leaf.kind {
            let mut with_contents = Fnv::resume(fingerprint);
            let mut file = File::open(&leaf.path).context("read", &leaf.path)?;
            io::copy(&mut file, &mut with_contents).context("read", &leaf.path)?;
            fingerprint = with_contents.finish();
        }
    }
    Ok(fingerprint)
}
