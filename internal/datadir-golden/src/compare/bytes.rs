//! Implements `assert_bytes`.

use std::borrow::Cow;
use std::io::Cursor;

use datadir_fs::compare;
use datadir_fs::error::{Context, Result};

use crate::check::Check;
use crate::mismatch::{Actual, Mismatch};
use crate::trees::{FileInfo, describe};
use crate::update::Correction;
use crate::update::change::{Action, Edit, EntryKind};

/// Compares `actual` with the golden file, byte for byte.
pub fn bytes(check: &Check, actual: &[u8]) -> Result<()> {
    let output = &mut Cursor::new(actual);
    // The golden file may be huge, so it is streamed and not read into memory.
    let difference = match &check.stored.read_path {
        Some(path) => {
            datadir_fs::require_file(path)?;
            let mut expected = compare::open(path).context("read", path)?;
            describe::bytes(&mut expected, output).context("read", path)?
        }
        None if check.options.empty_if_missing => {
            describe::bytes(&mut Cursor::new(&[][..]), output)
                .context("read", &check.stored.path)?
        }
        None => Some(String::new()),
    };
    let Some(difference) = difference else { return check.passes(&EntryKind::File) };
    check.differs(&Mismatch {
        kind: EntryKind::File,
        actual: Actual::Bytes(actual),
        describe: &|_| Ok(difference.as_str().into()),
        correction: &|| replace_with(check, actual.into()),
    })
}

/// Returns a correction that replaces the golden file's contents with `bytes`. An executable file
/// stays executable.
pub fn replace_with<'b>(check: &Check, bytes: Cow<'b, [u8]>) -> Result<Correction<'b>> {
    let old = match &check.stored.read_path {
        Some(path) => FileInfo::at(path)?,
        None => None,
    };
    let is_executable = old.is_some_and(|old| old.is_executable());
    Ok(Correction {
        is_for_empty_output: bytes.is_empty(),
        edits: vec![Edit::whole(Action::Write { bytes, is_executable })],
        ..Correction::default()
    })
}
