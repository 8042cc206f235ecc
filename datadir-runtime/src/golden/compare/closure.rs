//! `assert_with`.

use std::error::Error;

use super::bytes;
use crate::error::Result;
use crate::golden::check::Check;
use crate::golden::engine::diff;
use crate::golden::mismatch::{Actual, Mismatch};
use crate::golden::update::change::Shape;

/// Characters shown of one line of the closure's error.
const WIDTH: usize = 1000;

/// Given the expected bytes and the actual ones.
pub type Closure<'a> = &'a mut dyn FnMut(&[u8], &[u8]) -> Result<(), Box<dyn Error>>;

pub fn with(mut check: Check, actual: &[u8], closure: Closure) -> Result<()> {
    let mut objection_to = |expected: &[u8]| closure(expected, actual).err().map(with_causes);
    loop {
        let may_update = check.may_update();
        let expected = check.expected_bytes()?;
        let (objection, self_mismatch) = check.unlocked(|| {
            let objection = match &expected {
                Some(expected) => objection_to(expected),
                None => Some(String::new()),
            };
            let would_store = may_update && objection.is_some();
            (objection, if would_store { objection_to(actual) } else { None })
        })?;
        // Another comparison may have stored the file meanwhile. Its claim lets that happen once.
        if may_update && check.expected_bytes()? != expected {
            continue;
        }
        let Some(objection) = objection else { return check.passes(&Shape::File) };
        return check.differs(&Mismatch {
            shape: Shape::File,
            actual: Actual::Bytes(actual),
            describe: &|_| Ok(objection.as_str().into()),
            correction: &|| {
                let mut correction = bytes::replace_with(&check, actual.into())?;
                correction.self_mismatch.clone_from(&self_mismatch);
                Ok(correction)
            },
        });
    }
}

/// Bounded, as the closure's error may well print both images.
fn with_causes(error: Box<dyn Error>) -> String {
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
    diff::bounded(lines).trim_end().to_owned()
}
