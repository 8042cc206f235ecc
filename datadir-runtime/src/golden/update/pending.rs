//! Puts a change aside, for `cargo datadir` to show and apply.
//!
//! What it writes and removes goes to the [`PendingFolder`], and its description to a file of records:
//!
//! ```text
//! datadir-pending 1
//! change  <file|recording|tree>  <entry>  <new|old>  <fingerprint>  <test>  <remark>
//! skip    <pattern>
//! write   <path within the entry>
//! remove  <path within the entry>
//! ```

use std::fs;
use std::io::BufRead;
use std::path::Path;

use super::apply;
use super::change::{Change, Edit, Shape};
use crate::disk::{self, compare, fields, paths, skips::Skips};
use crate::error::{Context, Result};
use crate::golden::checkout::PendingFolder;
use crate::golden::trees::LeafKind;

pub const HEADING: &str = "datadir-pending\t1\n";

/// Returns the notice.
pub fn put_aside(folder: &PendingFolder, change: &Change, test: &str) -> Result<String> {
    let entry = paths::resolve_parent(&change.entry);
    let mut writes: Vec<Edit> = Vec::new();
    for edit in &change.edits {
        if edit.writes() {
            writes.push(edit.borrowed());
        } else {
            let mark = folder.removed(&edit.target(&entry));
            fs::create_dir_all(mark.parent().unwrap_or(&mark))
                .and_then(|()| fs::write(&mark, ""))
                .context("write", &mark)?;
        }
    }
    apply::write(&folder.written(&entry), &change.shape, &writes)?;

    let changes = folder.changes();
    fs::create_dir_all(&changes).context("make the folder", &changes)?;
    let description = describe(folder, change, test, fingerprint(&entry, &change.shape)?);
    save(&changes.join(format!("{:016x}", paths::hash(&[description.as_bytes()]))), &description)?;
    Ok(format!("to be reviewed: {}", change.entry.display()))
}

pub fn describe(folder: &PendingFolder, change: &Change, test: &str, fingerprint: u64) -> String {
    let shape = match change.shape {
        Shape::File => "file",
        Shape::Recording => "recording",
        Shape::Tree(_) => "tree",
    };
    let entry =
        paths::portable(&paths::relative(&folder.workspace, &paths::resolve_parent(&change.entry)));
    let (age, fingerprint) = (if change.is_new { "new" } else { "old" }, fingerprint.to_string());
    let [age, fingerprint, test, remark] =
        [age, &fingerprint, test, &change.remark].map(str::as_bytes);
    let mut text = HEADING.to_owned()
        + &fields::line(&[b"change", shape.as_bytes(), &entry, age, fingerprint, test, remark]);
    for pattern in change.shape.skips().into_iter().flat_map(Skips::written) {
        text += &fields::line(&[b"skip", pattern.as_bytes()]);
    }
    for edit in &change.edits {
        text += &fields::line(&[
            if edit.writes() { b"write" } else { b"remove" },
            &paths::portable(&edit.path),
        ]);
    }
    text
}

/// By way of a draft, so that a killed process leaves no half of a description.
pub fn save(path: &Path, description: &str) -> Result<()> {
    let draft = disk::draft_path(path.parent().unwrap_or(path));
    fs::write(&draft, description).and_then(|()| fs::rename(&draft, path)).context("write", path)
}

/// A hash of what the checkout holds at an entry, or of its absence.
pub fn fingerprint(entry: &Path, shape: &Shape) -> Result<u64> {
    let mut hash = paths::hash(&[&[u8::from(entry.is_dir())]]);
    for (path, leaf) in apply::stored_leaves(entry, shape)? {
        let kind = match &leaf.kind {
            LeafKind::File { is_executable, length } => format!("file {is_executable} {length}"),
            LeafKind::Link { text } => format!("link {}", text.display()),
        };
        hash = paths::hash(&[&hash.to_le_bytes(), paths::bytes(&path), kind.as_bytes()]);
        if matches!(leaf.kind, LeafKind::File { .. }) {
            let mut file = compare::open(&leaf.path).context("read", &leaf.path)?;
            while let chunk @ [_, ..] = file.fill_buf().context("read", &leaf.path)? {
                let length = chunk.len();
                hash = paths::hash_more(hash, chunk);
                file.consume(length);
            }
        }
    }
    Ok(hash)
}
