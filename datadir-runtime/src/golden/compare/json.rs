//! `assert_json`.

use std::io::ErrorKind;

use super::stored_text::StoredText;
use crate::error::{Error, Result, Shown};
use crate::golden::check::{Check, Mismatch, Output};
use crate::golden::json::{self, Tolerance};
use crate::golden::update::change::Shape;

/// `output` is the value as serde_json has written it.
pub fn json(check: &Check, output: &str) -> Result<()> {
    let invalid = |message: String| Error::new(ErrorKind::InvalidData, message);
    let actual = json::parse(output)
        .map_err(|fault| invalid(format!("the output is not valid as JSON: {}", fault.cause)))?;
    let stored = StoredText::read(check)?;
    let tolerance = Tolerance::new(check.options.abs_tolerance, check.options.rel_tolerance);
    let differences = json::parse(stored.text().unwrap_or_default())
        .map(|expected| json::differences(&expected, &actual, &tolerance));
    if differences.as_ref().is_ok_and(String::is_empty) {
        return check.passes(&Shape::File);
    }
    check.differs(&Mismatch {
        shape: Shape::File,
        output: Output::Bytes(&|| actual.indented().into_bytes().into()),
        describe: &|_| {
            stored.require_text()?;
            let unreadable = |fault| {
                invalid(format!("cannot read {} as JSON: {fault}", check.stored.path.shown()))
            };
            differences.as_ref().cloned().map_err(unreadable)
        },
        mend: &|| stored.replace_with(&actual.indented()),
    })
}
