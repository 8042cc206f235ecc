//! Implements `assert_file` and `assert_tree`.

use std::path::{Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::message::Message;
use datadir_fs::skips::Skips;
use datadir_fs::{message, paths};

use crate::check::Check;
use crate::conflict_note;
use crate::mismatch::{Actual, Mismatch};
use crate::options::CompareOptions;
use crate::trees::{
    self, Difference, DifferenceCounts, EMPTY_MARKER, FileInfo, FileMap, SymlinkMode, describe,
};
use crate::update::Correction;
use crate::update::change::{Action, Edit, EntryKind};

/// Compares the file at `output` with the golden file.
pub fn file(check: &Check, output: &Path) -> Result<()> {
    let options = check.options;
    let actual = FileInfo::follow(output)?;
    require_distinct_paths(check, output)?;
    let expected = check.stored.read_path.as_deref().map(FileInfo::follow).transpose()?;
    if let Some(expected) = &expected {
        if expected.matches(&actual, options)? {
            return check.passes(&EntryKind::File);
        }
    }
    check.differs(&Mismatch {
        kind: EntryKind::File,
        actual: Actual::OnDisk(output),
        describe: &|style| match &expected {
            Some(expected) => describe::file(expected, &actual, options, style),
            None => Err(check.stored.missing_error()),
        },
        correction: &|| {
            let edit = Edit::whole(store(expected.as_ref(), &actual, options)?);
            Ok(Correction { edits: vec![edit], ..Correction::default() })
        },
    })
}

/// Compares the directory at `output` with the golden tree.
pub fn tree(check: &Check, output: &Path) -> Result<()> {
    let stored = &check.stored;
    let options = check.options;
    let skips = Skips::new(&options.skips)?;
    let symlink_mode = SymlinkMode::Normalized(stored.test.symlink_tree());
    let actual = trees::list_files(output, &skips, symlink_mode)?;
    require_distinct_paths(check, output)?;
    let expected = if stored.exists() {
        stored.checkout.list_files(&stored.path, &skips)?
    } else {
        FileMap::new()
    };
    let mut differences = trees::differences(&expected, &actual, options)?;
    // If there is no golden tree yet, an update must store the whole output, even with
    // `allow_extra`.
    if options.allow_extra && stored.exists() {
        differences.retain(|difference| !difference.is_extra());
    }
    let kind = EntryKind::Tree(skips);
    if stored.exists() && differences.is_empty() {
        return check.passes(&kind);
    }
    check.differs(&Mismatch {
        kind,
        actual: Actual::OnDisk(output),
        describe: &|style| {
            let mut description = describe::tree(&differences, options, style)?;
            if let Some(note) = differences.iter().find_map(conflict_note) {
                description.push_line(note);
            }
            Ok(description)
        },
        correction: &|| {
            let DifferenceCounts { missing, extra, changed } = DifferenceCounts::of(&differences);
            Ok(Correction {
                edits: tree_edits(&expected, &differences, options)?,
                detail: format!(" ({missing} removed, {extra} added, {changed} changed)"),
                ..Correction::default()
            })
        },
    })
}

fn conflict_note(difference: &Difference) -> Option<Message> {
    conflict_note::note(&difference.path, &difference.expected.as_ref()?.path)
}

/// Fails if `output` is the golden file or tree itself, because that comparison would always pass.
fn require_distinct_paths(check: &Check, output: &Path) -> Result<()> {
    if paths::resolve(output) != paths::resolve(&check.stored.path) {
        return Ok(());
    }
    // The hint names `copy = "once"` because with plain `copy`, requesting the path again restores
    // the copy, and the comparison would still always pass.
    Err(Error::usage(message!(
        "cannot compare {path} with itself, because the comparison would always pass\n\
         hint: set the option `copy = \"once\"` so that the test changes a copy, or write the \
         output to a `TmpPath`",
        path = check.stored.display_path(&check.stored.path),
    )))
}

/// Returns the action that stores `actual`. Unless `exact` is set, text is converted to the
/// encoding and line endings of `expected` where possible.
fn store(
    expected: Option<&FileInfo>,
    actual: &FileInfo,
    options: &CompareOptions,
) -> Result<Action<'static>> {
    let reencoded = match expected {
        Some(expected) if !options.exact => expected.reencode(actual)?,
        _ => None,
    };
    Ok(match reencoded {
        Some(bytes) => Action::Write { bytes: bytes.into(), is_executable: actual.is_executable() },
        None => Action::Copy(actual.clone()),
    })
}

/// Returns the edits that make the golden tree equal to the output.
fn tree_edits(
    stored: &FileMap,
    differences: &[Difference],
    options: &CompareOptions,
) -> Result<Vec<Edit<'static>>> {
    let remove = |path: &Path| Edit { path: path.to_owned(), action: Action::Remove };
    let mut edits = Vec::new();
    // Git does not store empty directories, so an empty tree needs a marker file. Files such as
    // `.DS_Store` do not count as contents, because most projects list them in `.gitignore`.
    let is_kept_by_git = |path: &Path| !trees::is_incidental(path) || path.ends_with(".gitkeep");
    let mut file_count = stored.keys().filter(|path| is_kept_by_git(path)).count();
    for Difference { path, expected, actual } in differences {
        let Some(actual) = actual else {
            file_count -= usize::from(is_kept_by_git(path));
            edits.push(remove(path));
            continue;
        };
        // An update normally keeps files such as `.DS_Store`, but has to remove them if a file
        // replaces their directory.
        let from_here = stored.range(path.clone()..).map(|(inner, _)| inner);
        for inner in from_here.take_while(|inner| inner.starts_with(path)) {
            if inner != path && trees::is_incidental(inner) {
                edits.push(remove(inner));
            }
        }
        file_count += usize::from(expected.is_none() && is_kept_by_git(path));
        edits.push(Edit { path: path.clone(), action: store(expected.as_ref(), actual, options)? });
    }

    let needs_marker = file_count == 0;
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
