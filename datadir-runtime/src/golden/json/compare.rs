//! `assert_json`.

use std::io::ErrorKind;

use crate::error::{Error, Result};
use crate::golden::check::Check;
use crate::golden::compare::stored_text::StoredText;
use crate::golden::engine::json::{self, JsonPath, Tolerance};
use crate::golden::mismatch::{Actual, Mismatch};
use crate::golden::update::change::Shape;
use crate::message::message;

/// `output` is the value as serde_json has written it.
pub fn json(check: &Check, output: &str) -> Result<()> {
    let options = check.options;
    let mut actual = json::parse(output).map_err(|error| {
        let message = format!("the output is not valid as JSON: {}", error.cause);
        Error::new(ErrorKind::InvalidData, message)
    })?;
    let mut redactions = Vec::new();
    // All are looked for before any is applied, as one may lie inside another.
    let mut unmatched = Vec::new();
    for written in &options.redactions {
        let path = parse_redaction(written)?;
        if path.leads_nowhere(&actual) {
            unmatched.push(written.clone());
        }
        redactions.push(path);
    }
    json::redact(&mut actual, &redactions);

    let stored = StoredText::read(check)?;
    let absolute = options.abs_tolerance.unwrap_or_default();
    let relative = options.rel_tolerance.unwrap_or_default();
    let differences = json::parse(stored.text().unwrap_or_default()).map(|mut expected| {
        json::redact(&mut expected, &redactions);
        json::differences(&expected, &actual, &Tolerance::new(absolute, relative))
    });
    if differences.as_ref().is_ok_and(String::is_empty) {
        return check.passes(&Shape::File);
    }
    let file = actual.indented();
    check.differs(&Mismatch {
        shape: Shape::File,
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
        correction: &|| {
            let mut correction = stored.replace_with(&file)?;
            correction.unmatched_redactions.clone_from(&unmatched);
            Ok(correction)
        },
    })
}

pub fn parse_redaction(path: &str) -> Result<JsonPath> {
    JsonPath::parse(path).map_err(|cause| {
        Error::misuse(format!(
            "`.redact({path:?})` is not valid: {cause}; write a path such as .items[].id or .[0][\"a b\"]"
        ))
    })
}
