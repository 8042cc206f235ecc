//! `assert_text`.

use std::io::Cursor;

use super::stored_text::{self, StoredText};
use crate::disk::{self, text};
use crate::error::{Context, Result};
use crate::golden::check::{Check, Mismatch, Output};
use crate::golden::display::{bytes, diff};
use crate::golden::update::change::Shape;

pub fn text(check: &Check, output: &str) -> Result<()> {
    if check.options.exact {
        return exact(check, output);
    }
    let (stored, options) = (StoredText::read(check)?, check.options);
    let with_lf = text::with_lf(output);
    let to_store = options.with_slashes(&with_lf);
    let actual = options.trimmed(&to_store);
    if stored
        .text()
        .is_some_and(|expected| options.trimmed(&options.with_slashes(expected)) == actual)
    {
        return check.passes(&Shape::File);
    }
    check.differs(&Mismatch {
        shape: Shape::File,
        output: Output::Bytes(&|| output.as_bytes().into()),
        describe: &|style| {
            Ok(diff::of_texts(
                &options.trimmed(&options.with_slashes(stored.require_text()?)),
                &actual,
                style,
            ))
        },
        mend: &|| stored.replace_with(&to_store),
    })
}

fn exact(check: &Check, output: &str) -> Result<()> {
    let stored = check.stored.contents.as_deref().map(disk::read).transpose()?;
    if stored.as_deref() == Some(output.as_bytes()) {
        return check.passes(&Shape::File);
    }
    let stored = stored.unwrap_or_default();
    check.differs(&Mismatch {
        shape: Shape::File,
        output: Output::Bytes(&|| output.as_bytes().into()),
        describe: &|style| match str::from_utf8(&stored) {
            Ok(expected) => Ok(diff::of_texts(expected, output, style)),
            Err(_) => {
                bytes::describe(&mut Cursor::new(&stored[..]), &mut Cursor::new(output.as_bytes()))
                    .context("compare with", &check.stored.path)
            }
        },
        mend: &|| stored_text::write_bytes(check, output.as_bytes()),
    })
}
