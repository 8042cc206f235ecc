//! Comparing output with one stored file: as text, as a pattern, or as bytes.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::pattern::{Pattern, Vars};
use super::store::Entry;
use super::{align, diff, matching, rewrite};
use crate::disk::text::{self, Form};
use crate::disk::{self, compare};
use crate::error::{Context, Result};

/// The stored text, and how to save new text in its place.
struct Stored {
    /// `None` if the file is missing, or is unreadable as text and about to be replaced.
    text: Option<String>,
    form: Form,
    remark: &'static str,
}

impl Stored {
    fn read(entry: &Entry) -> Result<Self> {
        let none = |remark| Self { text: None, form: Form::default(), remark };
        if !entry.exists {
            return Ok(none(""));
        }
        match text::decode_file(&entry.path, &disk::read(&entry.path)?) {
            Ok((text, form)) => Ok(Self { text: Some(text), form, remark: "" }),
            Err(_) if entry.is_updating() => {
                Ok(none(" (it was in an unknown encoding, and is now UTF-8)"))
            }
            Err(error) => Err(error),
        }
    }

    fn update(&self, entry: &Entry, text: &str) -> Result<()> {
        entry.update(&text::encode(text, self.form), self.remark)
    }
}

pub(super) fn check_text(entry: &Entry, output: &str) -> Result<()> {
    let (stored, actual) = (Stored::read(entry)?, text::with_lf(output));
    match &stored.text {
        Some(expected) if *expected == actual => entry.accept(),
        _ if entry.is_updating() => stored.update(entry, &actual),
        expected => {
            let diff = expected
                .as_ref()
                .map(|expected| diff::of_texts(expected, &actual, diff::Style::of(entry)));
            Err(entry.mismatch(&diff.unwrap_or_default(), save(entry, output.as_bytes())))
        }
    }
}

pub(super) fn check_pattern(
    entry: &Entry,
    output: &str,
    mut vars: Vars,
    unordered: bool,
) -> Result<()> {
    let (stored, actual) = (Stored::read(entry)?, text::with_lf(output));
    let source = stored.text.as_deref().unwrap_or_default();
    // A folder that was never made cannot be in the output, so it is made only to be named.
    let folder = if source.contains("[TMP]") {
        Some(entry.test.folder()?)
    } else {
        entry.test.folder_if_made()
    };
    vars.define_tmp(folder);

    let pattern = Pattern::parse(source, &vars);
    if stored.text.is_some() && matching::matches(&pattern, &actual, unordered) {
        return entry.accept();
    }
    if entry.is_updating() {
        return stored.update(entry, &rewrite::to_match(&pattern, &actual, &vars, unordered));
    }
    let lines = pattern.lines_to_match(&actual);
    let steps = align::pattern(&pattern, &lines, unordered);
    let expected: Vec<&str> =
        (0..pattern.lines.len()).map(|index| pattern.source_of(index)).collect();
    let diff = diff::render(&steps, &expected, &lines, diff::Style::of(entry));
    Err(entry.mismatch(&diff, save(entry, output.as_bytes())))
}

pub(super) fn check_bytes(entry: &Entry, actual: &[u8]) -> Result<()> {
    let path = &entry.path;
    let mut difference = None;
    if entry.exists {
        disk::require_file(path)?;
        let compared = compare::open(path)
            .and_then(|mut stored| compare::first_difference(&mut stored, &mut &*actual));
        difference = compared.context("read", path)?;
        if difference.is_none() {
            return entry.accept();
        }
    }
    if entry.is_updating() {
        return entry.update(actual, "");
    }
    let details = difference
        .map(|offset| describe_bytes(path, actual, offset).context("read", path))
        .transpose()?;
    Err(entry.mismatch(&details.unwrap_or_default(), save(entry, actual)))
}

fn describe_bytes(path: &Path, actual: &[u8], offset: u64) -> std::io::Result<String> {
    const SHOWN: usize = 16;
    let mut file = File::open(path)?;
    let expected_length = file.metadata()?.len();
    let mut expected = Vec::new();
    file.seek(SeekFrom::Start(offset))?;
    file.take(SHOWN as u64).read_to_end(&mut expected)?;
    let rest = &actual[offset as usize..];
    let row = |bytes: &[u8]| {
        let hex: String = bytes
            .iter()
            .flat_map(|byte| format!("{byte:02x} ").into_bytes())
            .map(char::from)
            .collect();
        if bytes.is_empty() {
            "(the end)".into()
        } else {
            format!("{hex:48} \"{}\"", bytes.escape_ascii())
        }
    };
    Ok(format!(
        "expected {expected_length} bytes, got {}; they first differ at offset {offset}:\n  expected {}\n  actual   {}\n",
        actual.len(),
        row(&expected),
        row(&rest[..rest.len().min(SHOWN)]),
    ))
}

fn save(entry: &Entry, actual: &[u8]) -> Result<PathBuf> {
    let path = entry.place_for_actual()?;
    fs::write(&path, actual).context("write", &path).map(|()| path)
}
