//! An update never overwrites what the test was given.

use std::path::{Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::message::Message;
use datadir_fs::{message, paths};

use crate::test::CopyOrigin;
use crate::update::change::Change;
use crate::update::proposal::Proposal;

pub fn overwrites_input(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    let entry = change.real_entry();
    let mut inputs = stored.test.runtime.inputs();
    let mut overwritten = inputs.depending_on(&entry).map(Path::to_owned);
    if overwritten.is_none() && has_other_spellings(&entry)? {
        let entry = in_lowercase(&entry);
        let is_within = |input: &&PathBuf| in_lowercase(&paths::resolve(input)).starts_with(&entry);
        overwritten = inputs.paths.iter().find(is_within).cloned();
    }
    let Some(input) = overwritten else { return Ok(None) };
    let advice = stored.advice_on_location();
    let input = stored.show(&input);
    Ok(Some(message!("that would overwrite the test's input {input}\nhint: {advice}", input)))
}

/// Whether two real paths that differ in letter case lead to this one entry. On Windows and macOS a
/// real path is spelt as on disk, but not on Linux, where a mounted disk may ignore case too.
fn has_other_spellings(real: &Path) -> Result<bool> {
    for path in real.ancestors() {
        let (Some(dir), Some(name)) = (path.parent(), path.file_name()) else { break };
        let name = name.to_string_lossy();
        let [lower, upper] = [name.to_lowercase(), name.to_uppercase()].map(|name| dir.join(name));
        if lower == upper {
            continue;
        }
        if !lower.exists() || !upper.exists() || paths::resolve(&lower) == paths::resolve(&upper) {
            return Ok(false);
        }
        let listed = datadir_fs::list(dir)?;
        return Ok(!(listed.contains(&lower) && listed.contains(&upper)));
    }
    Ok(false)
}

fn in_lowercase(path: &Path) -> PathBuf {
    path.to_string_lossy().to_lowercase().into()
}

/// The test may have copied a whole folder, and so never have asked for the entry itself.
pub fn overwrites_source_of_output(proposal: &Proposal) -> Result<Option<Message>> {
    let Proposal { stored, change, output: Some(output), .. } = proposal else { return Ok(None) };
    let output = paths::resolve(output);
    let entry = change.real_entry();
    let advice = stored.advice_on_location();
    for origin in stored.test.runtime.copy_origins(&output) {
        let source = &origin.source;
        let input = stored.show(source);
        if paths::resolve(source).starts_with(&entry)
            || paths::resolve_parent(source).starts_with(&entry)
        {
            return Ok(Some(message!(
                "the output is a copy of the test's input {input}, which would be overwritten\n\
                 hint: {advice}",
                input
            )));
        }
        if stores_copy_of_itself(change, &origin, &output) {
            return Ok(Some(message!(
                "it is inside the test's input {input}, and the output is a copy of that input\n\
                 hint: leave it out with `skip`, or {advice}",
                input
            )));
        }
    }
    Ok(None)
}

/// Whether the output holds a copy of the stored tree, which each update would store one level deeper.
fn stores_copy_of_itself(change: &Change, origin: &CopyOrigin, output: &Path) -> bool {
    let Some(skips) = change.shape.skips() else { return false };
    let source = paths::resolve(&origin.source);
    let Some(copied) = paths::rebase(&change.real_entry(), &source, &origin.copy) else {
        return false;
    };
    let Ok(within) = copied.strip_prefix(output) else { return false };
    let is_written = change.is_new || change.writes().any(|edit| edit.path.starts_with(within));
    is_written && !skips.covers(within, true)
}

/// Another case is no input of this invocation, but its own test needs it.
pub fn overwrites_case(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    for target in change.targets() {
        for path in target.ancestors().take_while(|path| path.starts_with(&change.entry)) {
            if path.exists() && stored.test.runtime.would_be_case(path, path.is_dir())? {
                let advice = stored.advice_on_location();
                return Ok(Some(message!(
                    "that would overwrite {case}, which is a case of the test's own `each`\n\
                     hint: {advice}",
                    case = stored.show(path)
                )));
            }
        }
    }
    Ok(None)
}
