//! Implements `assert_json`.

use std::io::ErrorKind;

use datadir_fs::error::{Error, Result};
use datadir_fs::message;

use crate::check::Check;
use crate::compare::stored_text::StoredText;
use crate::engine::json::{self, JsonPath, Tolerance};
use crate::mismatch::{Actual, Mismatch};
use crate::update::Correction;
use crate::update::change::EntryKind;

/// Compares `output`, which is the test's value as serde_json serialized it, with the golden file.
pub fn json(check: &Check, output: &str) -> Result<()> {
    let options = check.options;
    let mut actual = json::parse(output).map_err(|error| {
        let message = format!("cannot compare the output as JSON: {}", error.cause);
        Error::new(ErrorKind::InvalidData, message)
    })?;
    let mut redactions = Vec::new();
    // Look up every path before redacting any, because one path may be inside another.
    let mut unmatched = Vec::new();
    for written in &options.redactions {
        let path = parse_redaction(written)?;
        if path.matches_nothing(&actual) {
            unmatched.push(written.clone());
        }
        redactions.push(path);
    }
    json::redact(&mut actual, &redactions);

    let stored = StoredText::read(check)?;
    let replace_with = |text: &str| -> Result<Correction> {
        let mut correction = stored.replace_with(text)?;
        correction.unmatched_redactions.clone_from(&unmatched);
        Ok(correction)
    };
    let tolerance = Tolerance::new(
        options.abs_tolerance.unwrap_or_default(),
        options.rel_tolerance.unwrap_or_default(),
    );
    let differences = match json::parse(stored.text().unwrap_or_default()) {
        Ok(mut expected) => {
            let has_unredacted_value = json::redact(&mut expected, &redactions);
            let differences = json::differences(&expected, &actual, &tolerance);
            if !differences.is_empty() {
                Ok(differences)
            } else if has_unredacted_value && check.may_update() {
                // Storing `actual` instead would also change numbers that are within the tolerance.
                let reason = "the golden file still contains a value that `redact` hides";
                return check.passes_and_updates(replace_with(&expected.indented())?, reason);
            } else {
                return check.passes(&EntryKind::File);
            }
        }
        Err(error) => Err(error),
    };
    let file = actual.indented();
    check.differs(&Mismatch {
        kind: EntryKind::File,
        actual: Actual::Bytes(file.as_bytes()),
        describe: &|_| {
            stored.require_text()?;
            match &differences {
                Ok(lines) => Ok(lines.as_str().into()),
                Err(error) => Err(Error::new(
                    ErrorKind::InvalidData,
                    message!("cannot read {path} as JSON: {error}", path = check.stored.path),
                )),
            }
        },
        correction: &|| replace_with(&file),
    })
}

/// Parses the argument of `redact`.
pub fn parse_redaction(path: &str) -> Result<JsonPath> {
    JsonPath::parse(path).map_err(|cause| {
        Error::usage(format!(
            "`.redact({path:?})` is not valid: {cause}\n\
             hint: write a path such as .items[].id or .[0][\"a b\"]"
        ))
    })
}
