//! Points out merge conflict markers in a golden file that does not match.

use std::fs;
use std::path::Path;

use datadir_fs::message;
use datadir_fs::message::Message;

use crate::engine::conflicts;

/// The size of the largest file that is searched for markers, which requires reading it into
/// memory.
const MAX_FILE_SIZE: u64 = 16 << 20;

/// Returns a note for the failure message if the file at `contents` has conflict markers. The note
/// refers to the file as `name`.
pub fn note(name: &Path, contents: &Path) -> Option<Message> {
    let metadata = fs::metadata(contents).ok()?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_SIZE {
        return None;
    }
    let bytes = fs::read(contents).ok()?;
    let line = conflicts::first_marker(&String::from_utf8_lossy(&bytes))?;
    Some(message!(
        "{name} has a merge conflict marker on line {line}\n\
         hint: if a merge left it there, resolve the conflict",
        name,
    ))
}
