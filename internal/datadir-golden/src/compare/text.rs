//! Implements `assert_text`.

use std::io::Cursor;

use datadir_fs::error::{Context, Result};
use datadir_fs::text::with_lf;

use super::bytes;
use super::stored_text::StoredText;
use crate::check::Check;
use crate::engine::diff;
use crate::mismatch::{Actual, Mismatch};
use crate::trees::describe;
use crate::update::change::EntryKind;

/// Compares `output` with the golden file as text.
pub fn text(check: &Check, output: &str) -> Result<()> {
    if check.options.exact {
        return exact(check, output);
    }
    let leniency = check.options.leniency;
    let stored = StoredText::read(check)?;
    let output_with_lf = with_lf(output);
    let actual = leniency.normalize(&output_with_lf);
    if stored.text().is_some_and(|expected| leniency.normalize(expected) == actual) {
        return check.passes(&EntryKind::File);
    }
    check.differs(&Mismatch {
        kind: EntryKind::File,
        actual: Actual::Bytes(output.as_bytes()),
        describe: &|style| {
            let expected = leniency.normalize(stored.require_text()?);
            Ok(diff::of_texts(&expected, &actual, style).into())
        },
        correction: &|| {
            let mut correction = stored.replace_with(&leniency.with_slashes(&output_with_lf))?;
            correction.is_for_empty_output = actual.is_empty();
            Ok(correction)
        },
    })
}

/// Compares the exact bytes, but still shows a mismatch as a diff of lines if it can.
fn exact(check: &Check, output: &str) -> Result<()> {
    let actual = output.as_bytes();
    let expected = check.expected_bytes()?;
    if expected.as_deref() == Some(actual) {
        return check.passes(&EntryKind::File);
    }
    let expected = expected.unwrap_or_default();
    check.differs(&Mismatch {
        kind: EntryKind::File,
        actual: Actual::Bytes(actual),
        describe: &|style| {
            if let Ok(expected) = std::str::from_utf8(&expected) {
                return Ok(diff::of_texts(expected, output, style).into());
            }
            let mut expected = Cursor::new(expected.as_slice());
            let difference = describe::bytes(&mut expected, &mut Cursor::new(actual));
            Ok(difference.context("compare with", &check.stored.path)?.unwrap_or_default().into())
        },
        correction: &|| bytes::replace_with(check, actual.into()),
    })
}
