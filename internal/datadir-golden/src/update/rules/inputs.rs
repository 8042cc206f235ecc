//! Rules that protect the test's own inputs.

use std::path::{Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::message::Message;
use datadir_fs::{message, paths};

use crate::test_info::CopyOrigin;
use crate::update::change::Change;
use crate::update::proposal::Proposal;

/// Refuses to overwrite an input that the test has requested, or a directory or symlink that leads
/// to one.
pub fn overwrites_input(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    let entry = change.canonical_entry();
    let mut inputs = stored.test.runtime.inputs();
    let mut overwritten = inputs.depending_on(&entry).map(Path::to_owned);
    if overwritten.is_none() && ignores_letter_case(&entry)? {
        let entry = in_lowercase(&entry);
        let is_within = |input: &&PathBuf| in_lowercase(&paths::resolve(input)).starts_with(&entry);
        overwritten = inputs.paths.iter().find(is_within).cloned();
    }
    let Some(input) = overwritten else { return Ok(None) };
    let hint = stored.location_hint();
    let input = stored.display_path(&input);
    Ok(Some(message!("that would overwrite the test's input {input}\nhint: {hint}", input)))
}

/// Returns whether canonical paths that differ only in letter case can refer to this entry.
///
/// On Windows and macOS, a canonical path has the same case as on disk. On Linux, it keeps the case
/// that the caller wrote, so a case-insensitive file system gives one entry several canonical
/// paths.
fn ignores_letter_case(canonical: &Path) -> Result<bool> {
    for path in canonical.ancestors() {
        let (Some(dir), Some(name)) = (path.parent(), path.file_name()) else { break };
        let name = name.to_string_lossy();
        let [lower, upper] = [name.to_lowercase(), name.to_uppercase()].map(|name| dir.join(name));
        if lower == upper {
            continue;
        }
        if !lower.exists() || !upper.exists() || paths::resolve(&lower) == paths::resolve(&upper) {
            return Ok(false);
        }
        // Both spellings exist. They are the same entry unless the directory lists each of them.
        let listed = datadir_fs::list(dir)?;
        return Ok(!(listed.contains(&lower) && listed.contains(&upper)));
    }
    Ok(false)
}

fn in_lowercase(path: &Path) -> PathBuf {
    path.to_string_lossy().to_lowercase().into()
}

/// Refuses to overwrite checked-in data if the output is a copy of that data.
///
/// [`overwrites_input`] does not cover this, because the test may have copied a whole directory
/// without requesting the entry itself.
pub fn overwrites_source_of_output(proposal: &Proposal) -> Result<Option<Message>> {
    let Proposal { stored, change, output: Some(output), .. } = proposal else { return Ok(None) };
    let output = paths::resolve(output);
    let entry = change.canonical_entry();
    let hint = stored.location_hint();
    for origin in stored.test.runtime.copy_origins(&output) {
        let source = &origin.source;
        let input = stored.display_path(source);
        if paths::resolve(source).starts_with(&entry)
            || paths::resolve_parent(source).starts_with(&entry)
        {
            return Ok(Some(message!(
                "the output is a copy of the test's input {input}, which would be overwritten\n\
                 hint: {hint}",
                input
            )));
        }
        if stores_copy_of_itself(change, &origin, &output) {
            return Ok(Some(message!(
                "it is inside the test's input {input}, and the output is a copy of that input\n\
                 hint: leave it out with `skip`, or {hint}",
                input
            )));
        }
    }
    Ok(None)
}

/// Returns whether the output contains a copy of the golden tree. Each update would then nest the
/// tree one level deeper.
fn stores_copy_of_itself(change: &Change, origin: &CopyOrigin, output: &Path) -> bool {
    let Some(skips) = change.kind.skips() else { return false };
    let source = paths::resolve(&origin.source);
    let Some(copied) = paths::rebase(&change.canonical_entry(), &source, &origin.copy) else {
        return false;
    };
    let Ok(relative) = copied.strip_prefix(output) else { return false };
    let is_written = change.is_new || change.writes().any(|edit| edit.path.starts_with(relative));
    is_written && !skips.covers(relative, true)
}

/// Refuses to overwrite or remove any case of the test's `each`. [`overwrites_input`] protects only
/// the case that is running.
pub fn overwrites_case(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    for dest in change.dests() {
        for path in dest.ancestors().take_while(|path| path.starts_with(&change.entry)) {
            if path.exists() && stored.test.runtime.would_be_case(path, path.is_dir())? {
                let hint = stored.location_hint();
                return Ok(Some(message!(
                    "that would overwrite {case}, which is a case of the test's own `each`\n\
                     hint: {hint}",
                    case = stored.display_path(path)
                )));
            }
        }
    }
    Ok(None)
}
