//! `assert_bytes` and `assert_with`.

use std::cell::RefCell;
use std::io::Cursor;

use super::stored_text::write_bytes;
use crate::disk::{self, compare};
use crate::error::{Context, MARK, Result};
use crate::golden::check::{Check, Mend, Mismatch, Output};
use crate::golden::display::{bytes, diff};
use crate::golden::update::change::Shape;

/// Given the expected bytes and the actual ones.
pub type Comparison<'a> = &'a mut dyn FnMut(&[u8], &[u8]) -> Result<(), Box<dyn std::error::Error>>;

pub fn bytes(check: &Check, actual: &[u8]) -> Result<()> {
    let path = check.stored.contents.as_deref();
    if let Some(path) = path {
        disk::require_file(path)?;
        let difference = compare::open(path)
            .and_then(|mut stored| compare::first_difference(&mut stored, &mut &*actual));
        if difference.context("read", path)?.is_none() {
            return check.passes(&Shape::File);
        }
    }
    let path = path.unwrap_or(&check.stored.path);
    check.differs(&Mismatch {
        shape: Shape::File,
        output: Output::Bytes(&|| actual.into()),
        describe: &|_| {
            compare::open(path)
                .and_then(|mut stored| bytes::describe(&mut stored, &mut Cursor::new(actual)))
                .context("read", path)
        },
        mend: &|| write_bytes(check, actual),
    })
}

pub fn with(check: &Check, actual: &[u8], comparison: Comparison) -> Result<()> {
    let comparison = RefCell::new(comparison);
    let objection =
        |expected: &[u8]| Some(with_causes(&*comparison.borrow_mut()(expected, actual).err()?));
    let stored = check.stored.contents.as_deref().map(disk::read).transpose()?;
    let why = match stored.as_deref().map(objection) {
        Some(None) => return check.passes(&Shape::File),
        why => why.flatten().unwrap_or_default(),
    };
    check.differs(&Mismatch {
        shape: Shape::File,
        output: Output::Bytes(&|| actual.into()),
        describe: &|_| Ok(why.clone()),
        mend: &|| Ok(Mend { self_mismatch: objection(actual), ..write_bytes(check, actual)? }),
    })
}

/// Bounded, as the closure's error may well print both images.
fn with_causes(error: &dyn std::error::Error) -> String {
    const WIDTH: usize = 1000;
    let mut text = error.to_string();
    for cause in std::iter::successors(error.source(), |cause| cause.source()) {
        text += &format!(": {cause}");
    }
    let shorten = |line: &str| match line.char_indices().nth(WIDTH) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    };
    diff::bounded(text.replace(MARK, "\\0").lines().map(shorten).collect()).trim_end().to_owned()
}
