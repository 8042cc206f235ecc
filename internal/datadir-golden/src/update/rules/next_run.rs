//! Rules that ensure that the next run after an update gets the same inputs, and passes.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use datadir_common::wildcard::Wildcard;
use datadir_fs::error::Result;
use datadir_fs::message;
use datadir_fs::message::Message;

use crate::stored::StoredEntry;
use crate::update::proposal::Proposal;

/// Refuses to store output that the closure of `assert_with` rejects when compared with itself.
pub fn could_never_pass(proposal: &Proposal) -> Result<Option<Message>> {
    let Some(why) = &proposal.self_mismatch else { return Ok(None) };
    Ok(Some(message!(
        "the closure rejects the output when it is compared with itself ({why}), so no golden \
         file could pass\n\
         hint: fix the closure or the output"
    )))
}

/// Refuses to create a file or directory that would change the test's inputs in later runs.
pub fn changes_inputs(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    let mut seen = HashSet::new();
    for edit in change.writes() {
        let file = edit.dest(&change.entry);
        for new in file.ancestors() {
            if !seen.insert(new.to_owned()) || datadir_fs::entry_metadata(new)?.is_some() {
                break;
            }
            if let Some(effect) = effect_of(stored, new, new != file)? {
                let hint = stored.location_hint();
                let new = stored.display_path(new);
                return Ok(Some(message!(
                    "creating {new} would {effect}\nhint: {hint}",
                    new,
                    effect
                )));
            }
        }
    }
    Ok(None)
}

/// Describes how creating `new` would change the test's inputs, if it would.
fn effect_of(stored: &StoredEntry, new: &Path, is_dir: bool) -> Result<Option<Message>> {
    if stored.test.runtime.would_be_case(new, is_dir)? {
        return Ok(Some("add a case to the test's own `each`".into()));
    }
    let dirs = &stored.test.search.dirs;
    for (level, dir) in dirs.iter().enumerate() {
        let later_dirs = &dirs[level + 1..];
        let effect = match new.strip_prefix(dir) {
            Ok(_) if new == dir => effect_of_search_dir(stored, dir, later_dirs),
            Ok(key) => effect_of_key(stored, key, is_dir, later_dirs),
            Err(_) => None,
        };
        if effect.is_some() {
            return Ok(effect);
        }
    }
    Ok(None)
}

/// Describes how creating the search directory `new` would change the result of `dir()` or
/// `shared_dir()`. `dir()` returns the first existing directory that is not a shared root, and
/// `shared_dir()` returns the last existing root.
fn effect_of_search_dir(
    stored: &StoredEntry,
    new: &Path,
    later_dirs: &[PathBuf],
) -> Option<Message> {
    let inputs = stored.test.runtime.inputs();
    let (call, old) = if stored.test.search.is_root(new) {
        ("shared_dir", inputs.shared_dir.as_ref().filter(|old| !later_dirs.contains(old))?)
    } else {
        ("dir", inputs.dir.as_ref().filter(|old| later_dirs.contains(old))?)
    };
    Some(message!(
        "change what `{call}()` returns, which is currently {old}",
        old = stored.display_path(old)
    ))
}

/// Describes how creating `key` in a search directory would shadow an input or match a `glob`.
fn effect_of_key(
    stored: &StoredEntry,
    key: &Path,
    is_dir: bool,
    later_dirs: &[PathBuf],
) -> Option<Message> {
    let mut inputs = stored.test.runtime.inputs();
    for hidden in later_dirs.iter().map(|dir| dir.join(key)) {
        if inputs.contains(&hidden) {
            return Some(message!(
                "hide the test's input {hidden}",
                hidden = stored.display_path(&hidden)
            ));
        }
    }
    for glob in &inputs.globs {
        let glob = glob.to_string_lossy();
        if Wildcard::new(&glob).is_ok_and(|wildcard| wildcard.matches(key, is_dir)) {
            return Some(message!("add an input, because the test's `glob({glob:?})` matches it"));
        }
    }
    None
}
