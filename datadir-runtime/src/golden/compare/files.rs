//! `assert_file` and `assert_tree`.

use std::path::{Path, PathBuf};

use super::conflicts;
use crate::disk::{paths, skips::Skips};
use crate::error::{Error, Result};
use crate::golden::check::Check;
use crate::golden::mismatch::{Actual, Mismatch};
use crate::golden::options::CompareOptions;
use crate::golden::trees::{self, Difference, EMPTY_MARKER, Leaf, Leaves, Links, Tally, describe};
use crate::golden::update::Correction;
use crate::golden::update::change::{Action, Edit, Shape};
use crate::message::{Message, message};

pub fn file(check: &Check, output: &Path) -> Result<()> {
    let options = check.options;
    let actual = Leaf::follow(output)?;
    require_two_entries(check, output)?;
    let expected = check.stored.contents.as_deref().map(Leaf::follow).transpose()?;
    if let Some(expected) = &expected {
        if expected.passes_for(&actual, options)? {
            return check.passes(&Shape::File);
        }
    }
    check.differs(&Mismatch {
        shape: Shape::File,
        actual: Actual::OnDisk(output),
        describe: &|style| match &expected {
            Some(expected) => describe::file(expected, &actual, options, style),
            None => Err(check.stored.miss()),
        },
        correction: &|| {
            let edit = Edit::whole(store(expected.as_ref(), &actual, options)?);
            Ok(Correction { edits: vec![edit], ..Correction::default() })
        },
    })
}

pub fn tree(check: &Check, output: &Path) -> Result<()> {
    let stored = &check.stored;
    let options = check.options;
    let skips = Skips::new(&options.skips)?;
    let links = Links::AsCompared(stored.test.declaration.package.link_farm());
    let actual = trees::leaves(output, &skips, links)?;
    require_two_entries(check, output)?;
    let expected =
        if stored.exists() { stored.checkout.leaves(&stored.path, &skips)? } else { Leaves::new() };
    let mut differences = trees::differences(&expected, &actual, options)?;
    // With no stored tree yet, there is nothing else to start from than the whole output.
    if options.allow_extra && stored.exists() {
        differences.retain(|difference| !difference.is_extra());
    }
    let shape = Shape::Tree(skips);
    if stored.exists() && differences.is_empty() {
        return check.passes(&shape);
    }
    check.differs(&Mismatch {
        shape,
        actual: Actual::OnDisk(output),
        describe: &|style| {
            let mut description = describe::tree(&differences, options, style)?;
            if let Some(note) = differences.iter().find_map(conflict_note) {
                description.push_line(note);
            }
            Ok(description)
        },
        correction: &|| {
            let Tally { missing, extra, changed } = Tally::of(&differences);
            Ok(Correction {
                edits: mirror(&expected, &differences, options)?,
                remark: format!(" ({missing} removed, {extra} added, {changed} changed)"),
                ..Correction::default()
            })
        },
    })
}

fn conflict_note(difference: &Difference) -> Option<Message> {
    conflicts::note(&difference.path, &difference.expected.as_ref()?.path)
}

/// An entry equals itself, whatever the test has done to it.
fn require_two_entries(check: &Check, output: &Path) -> Result<()> {
    if paths::resolve(output) != paths::resolve(&check.stored.path) {
        return Ok(());
    }
    // Under a plain `copy`, asking for the path again would restore the copy, and pass just the same.
    Err(Error::misuse(message!(
        "the output is the stored entry itself, {path}, so the comparison could never fail; give \
         the option `copy = \"once\"`, so that the test changes a copy, or write the output to a \
         `TmpPath`",
        path = check.stored.show(&check.stored.path),
    )))
}

/// A text keeps the form that it was saved in.
fn store(
    expected: Option<&Leaf>,
    actual: &Leaf,
    options: &CompareOptions,
) -> Result<Action<'static>> {
    let resaved = match expected {
        Some(expected) if !options.exact => expected.resaved(actual)?,
        _ => None,
    };
    Ok(match resaved {
        Some(bytes) => Action::Write { bytes: bytes.into(), is_executable: actual.is_executable() },
        None => Action::Copy(actual.clone()),
    })
}

/// The edits that make the stored tree like the output.
fn mirror(
    stored: &Leaves,
    differences: &[Difference],
    options: &CompareOptions,
) -> Result<Vec<Edit<'static>>> {
    let remove = |path: &Path| Edit { path: path.to_owned(), action: Action::Remove };
    let mut edits = Vec::new();
    let mut afterwards = stored.clone();
    for Difference { path, expected, actual } in differences {
        let Some(actual) = actual else {
            afterwards.remove(path);
            edits.push(remove(path));
            continue;
        };
        // Clutter stays, unless its folder becomes a file.
        let from_here = stored.range(path.clone()..).map(|(inner, _)| inner);
        for inner in from_here.take_while(|inner| inner.starts_with(path)) {
            if inner != path && trees::is_clutter(inner) {
                edits.push(remove(inner));
            }
        }
        afterwards.insert(path.clone(), actual.clone());
        edits.push(Edit { path: path.clone(), action: store(expected.as_ref(), actual, options)? });
    }

    // Git keeps no empty folder, and most projects have it ignore what file managers leave.
    let is_kept_by_git = |path: &PathBuf| !trees::is_clutter(path) || path.ends_with(".gitkeep");
    let needs_marker = !afterwards.keys().any(is_kept_by_git);
    let marker = PathBuf::from(EMPTY_MARKER);
    let has_marker = stored.contains_key(&marker);
    if needs_marker && !has_marker {
        let action = Action::Write { bytes: Vec::new().into(), is_executable: false };
        edits.push(Edit { path: marker, action });
    } else if has_marker && !needs_marker {
        edits.push(remove(&marker));
    }
    Ok(edits)
}
