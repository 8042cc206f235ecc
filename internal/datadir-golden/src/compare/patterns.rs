//! Implements `assert_matches` and `assert_output`.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{ExitStatus, Output};

use datadir_fs::error::{Error, Result};
use datadir_fs::text::with_lf;
use datadir_fs::{message, platform};

use super::stored_text::StoredText;
use crate::check::Check;
use crate::engine::patterns::{Matcher, Tokens, Transcript};
use crate::mismatch::{Actual, Mismatch};
use crate::test_info::TempPath;
use crate::update::change::EntryKind;

/// Matches `output` against the pattern in the golden file.
pub fn matches(check: &Check, output: &str) -> Result<()> {
    let stored = StoredText::read(check)?;
    let matcher = matcher(check, &stored, Tokens::default())?;
    let actual = with_lf(output);
    if stored.text().is_some_and(|pattern| matcher.matches(pattern, &actual)) {
        return check.passes(&EntryKind::File);
    }
    check.differs(&Mismatch {
        kind: EntryKind::File,
        actual: Actual::Bytes(output.as_bytes()),
        describe: &|style| Ok(matcher.diff(stored.require_text()?, &actual, style).into()),
        correction: &|| {
            let pattern = matcher.rewrite(stored.text().unwrap_or_default(), &actual);
            let mut correction = stored.replace_with(&pattern)?;
            correction.is_for_empty_output = matcher.matches("", &actual);
            Ok(correction)
        },
    })
}

/// Matches a program's exit status, stdout and stderr against the golden file.
pub fn output(check: &Check, output: &Output) -> Result<()> {
    let stored = StoredText::read(check)?;
    let matcher = matcher(check, &stored, Tokens::with_bytes())?;
    let actual = Transcript::new(&status_text(output.status), &output.stdout, &output.stderr);
    let expected = Transcript::parse(stored.text().unwrap_or_default());
    if expected.as_ref().is_ok_and(|expected| expected.matches(&actual, &matcher)) {
        return check.passes(&EntryKind::File);
    }
    let fresh_file = actual.to_file("", &matcher);
    check.differs(&Mismatch {
        kind: EntryKind::File,
        actual: Actual::Bytes(fresh_file.as_bytes()),
        describe: &|style| {
            stored.require_text()?;
            match &expected {
                Ok(expected) => Ok(expected.diff(&actual, &matcher, style).into()),
                Err(why) => {
                    let path = &check.stored.path;
                    let message = message!("cannot read {path} as a program's output: {why}", path);
                    Err(Error::new(ErrorKind::InvalidData, message))
                }
            }
        },
        correction: &|| {
            stored.replace_with(&actual.to_file(stored.text().unwrap_or_default(), &matcher))
        },
    })
}

fn status_text(status: ExitStatus) -> String {
    match (status.code(), platform::signal(status)) {
        (Some(code), _) => code.to_string(),
        (None, Some(signal)) => format!("signal {signal}"),
        (None, None) => status.to_string(),
    }
}

/// Creates the matcher for this comparison, and adds its variables to `tokens`.
fn matcher(check: &Check, stored: &StoredText, mut tokens: Tokens) -> Result<Matcher> {
    let leniency = check.options.leniency;
    let mut define =
        |name, value: &str| tokens.define(name, &leniency.with_slashes(&with_lf(value)));

    // If the file uses `[TMP]`, the variable needs a real path even if the test has not created its
    // temporary directory. An empty value would let `[TMP]` match output that has no path.
    let runtime = &check.stored.test.runtime;
    let uses_tmp = stored.text().is_some_and(|text| text.contains("[TMP]"));
    let tmp = match uses_tmp {
        true => Some(runtime.temp_path(TempPath::TestDir)?),
        false => runtime.existing_test_dir().map(Path::to_owned),
    };
    // `TMP` is defined even without a directory, so that an update escapes a literal `[TMP]`. It is
    // defined first, so that the user's own `TMP` replaces it.
    define("TMP", &tmp.unwrap_or_default().to_string_lossy());
    for (name, value) in &check.options.vars {
        define(name, value);
    }
    Ok(Matcher { tokens, leniency, unordered: check.options.unordered })
}
