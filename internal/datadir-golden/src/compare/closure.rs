//! Implements `assert_with`.

use std::error::Error;

use datadir_fs::error::Result;

use super::bytes;
use crate::check::Check;
use crate::engine::diff;
use crate::mismatch::{Actual, Mismatch};
use crate::update::change::EntryKind;

/// The maximum number of characters that are shown of one line of the closure's error.
const WIDTH: usize = 1000;

/// The user's comparison, which receives the expected bytes and then the actual bytes.
pub type Closure<'a> = &'a mut dyn FnMut(&[u8], &[u8]) -> Result<(), Box<dyn Error>>;

/// Compares `actual` with the golden file by calling `closure`.
pub fn with(mut check: Check, actual: &[u8], closure: Closure) -> Result<()> {
    let mut error_for = |expected: &[u8]| closure(expected, actual).err().map(format_error);
    loop {
        let may_update = check.may_update();
        let expected = check.expected_bytes()?;
        let (error, self_mismatch) = check.unlocked(|| {
            let error = match &expected {
                Some(expected) => error_for(expected),
                None => Some(String::new()),
            };
            let would_store = may_update && error.is_some();
            (error, if would_store { error_for(actual) } else { None })
        })?;
        // Another comparison may have updated the file while the lock was released. If so, compare
        // again. That comparison has claimed the file, which stops this run from changing it a
        // second time, so the loop ends.
        if may_update && check.expected_bytes()? != expected {
            continue;
        }
        let Some(error) = error else { return check.passes(&EntryKind::File) };
        return check.differs(&Mismatch {
            kind: EntryKind::File,
            actual: Actual::Bytes(actual),
            describe: &|_| Ok(error.as_str().into()),
            correction: &|| {
                let mut correction = bytes::replace_with(&check, actual.into())?;
                correction.self_mismatch.clone_from(&self_mismatch);
                Ok(correction)
            },
        });
    }
}

/// Formats an error and its causes. The text is truncated, because the error may contain all of the
/// compared data.
fn format_error(error: Box<dyn Error>) -> String {
    let mut text = error.to_string();
    let mut next = error.source();
    while let Some(cause) = next {
        text += &format!(": {cause}");
        next = cause.source();
    }
    let shorten = |line: &str| match line.char_indices().nth(WIDTH) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    };
    let lines = text.replace('\0', "\\0").lines().map(shorten).collect();
    diff::join_truncated(lines).trim_end().to_owned()
}
