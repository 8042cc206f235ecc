//! Rules that protect the package's source code and the data of other tests.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::message::{Message, quoted};
use datadir_fs::{message, paths};

use super::sources::{self, Sources};
use crate::stored::{LookupKind, StoredEntry};
use crate::update::change::Change;
use crate::update::claims;
use crate::update::proposal::Proposal;

/// Refuses to update a tree that is, or contains, one of the test's search directories.
pub fn overwrites_search_dir(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    if !change.kind.is_tree() {
        return Ok(None);
    }
    let entry = paths::resolve(&change.entry);
    let mut dirs = stored.test.search.dirs.iter().chain(&stored.search_dirs);
    let Some(dir) = dirs.find(|dir| paths::resolve(dir).starts_with(&entry)) else {
        return Ok(None);
    };
    let hint = stored.location_hint();
    Ok(Some(message!("that would overwrite the data directory {dir}\nhint: {hint}", dir)))
}

/// Refuses to write or remove a file that may be part of the package's source code.
pub fn overwrites_code(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    let sources = Sources::of(stored.test);
    // A macro can also declare a module, so any `.rs` file in a directory of modules may be code.
    let is_suspect =
        |file: &Path| file.exists() && !stored.is_own() && sources.may_contain_modules(&stored.dir);
    let mut rust_files = change.dests().filter(|file| sources::is_rust(file));
    let Some(code) = rust_files.find(|file| is_suspect(file) || sources.is_code(file)) else {
        return Ok(None);
    };
    let hint = key_hint(stored, &Path::new("expected").join(stored.key.path()));
    Ok(Some(message!(
        "{code} is among the package's modules, so it may be source code\n\
         hint: {hint}, or set the `golden` option",
        code,
        hint
    )))
}

/// Refuses to update a tree that holds the data of another source file, module or test.
///
/// Updating a tree deletes files, and a key such as `"cli"` may find the data directory of `cli.rs`
/// or of `fn cli`.
pub fn overwrites_other_test_data(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    if !change.kind.is_tree() || change.is_new {
        return Ok(None);
    }
    let Some(owner) = owner_of_data(stored, change) else { return Ok(None) };
    let hint = key_hint(stored, Path::new("expected"));
    Ok(Some(message!(
        "that would overwrite the data directory of {owner}\nhint: {hint}",
        owner,
        hint
    )))
}

/// Returns a hint that suggests another key. `Case::golden` takes no key, so its hint suggests
/// another extension.
fn key_hint(stored: &StoredEntry, example: &Path) -> Message {
    match stored.lookup {
        LookupKind::Case => "use `with_extension`".into(),
        LookupKind::Golden | LookupKind::Recording => {
            message!("use a key such as {key}", key = quoted(example))
        }
    }
}

/// Returns the name of the source file, module or test whose data the change would edit, if any.
fn owner_of_data(stored: &StoredEntry, change: &Change) -> Option<Message> {
    let sources = Sources::of(stored.test);
    let order = &stored.test.search;
    let is_shared = order.is_root(&stored.dir) || !stored.is_own();
    let mut roots: Vec<PathBuf> = order.roots.iter().map(|root| root.dir.clone()).collect();
    roots.extend(stored.golden_dir().map(Path::to_owned));

    let mut edited_dirs = BTreeSet::new();
    for edit in &change.edits {
        let dirs = edit.path.ancestors().skip(1);
        edited_dirs.extend(dirs.map(|relative| paths::join(&change.entry, relative)));
    }
    for dir in &edited_dirs {
        let mut owner = sources.adjacent_owner(dir);
        if owner.is_none() && is_shared {
            owner = roots.iter().find_map(|root| sources.owner_in_root(root, dir));
        }
        if let Some(file) = owner {
            return Some(message!("{file}", file));
        }
    }
    // The data directory of a source file or module has a subdirectory for each of its tests and
    // modules, so the key may name one of those.
    let name = stored.key.path().to_str()?;
    if is_shared && !roots.contains(&stored.dir) && sources.has_test_or_module(name) {
        return Some(message!("the test or module `{name}`", name));
    }
    None
}

/// Refuses to change a file that an earlier comparison in this run has claimed. Otherwise that
/// comparison would fail in the next run.
pub fn undoes_earlier_comparison(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    let entry = change.canonical_entry();
    let state_dir = stored.test.state_dir()?;
    for edit in &change.edits {
        let Some(earlier) = claims::find_claiming_test(&state_dir, &edit.dest(&entry))? else {
            continue;
        };
        let this = claims::test_label(stored.test);
        let file = edit.dest(&change.entry);
        let location =
            if file == change.entry { message!("this file") } else { message!("{file}", file) };
        if earlier == this {
            return Ok(Some(message!(
                "earlier in the run, this test expected different content in {location}\n\
                 hint: give each comparison its own file, or make the output the same each time",
                location
            )));
        }
        return Ok(Some(message!(
            "two tests expect different content in {location}:\n  {earlier}\n  {this}\n\
             hint: give each test its own file, or make the output the same each time",
            location,
            earlier,
            this
        )));
    }
    Ok(None)
}
