//! An update leaves alone what belongs to other tests, and the package's code.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use datadir_fs::error::Result;
use datadir_fs::message::{Message, quoted};
use datadir_fs::{message, paths};

use super::sources::{self, Sources};
use crate::stored::{Lookup, StoredEntry};
use crate::update::change::Change;
use crate::update::claims;
use crate::update::proposal::Proposal;

pub fn overwrites_search_dir(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    if !change.shape.is_tree() {
        return Ok(None);
    }
    let entry = paths::resolve(&change.entry);
    let mut dirs = stored.test.search.dirs.iter().chain(&stored.search_dirs);
    let Some(dir) = dirs.find(|dir| paths::resolve(dir).starts_with(&entry)) else {
        return Ok(None);
    };
    let advice = stored.advice_on_location();
    Ok(Some(message!("that would overwrite the data directory {dir}\nhint: {advice}", dir)))
}

pub fn overwrites_code(Proposal { stored, change, .. }: &Proposal) -> Result<Option<Message>> {
    let sources = Sources::of(stored.test);
    // A macro can declare a module too, so in a folder of modules every `.rs` file is suspect.
    let is_suspect =
        |file: &Path| file.exists() && !stored.is_own() && sources.holds_modules(&stored.dir);
    let mut rust_files = change.targets().filter(|file| sources::is_rust(file));
    let Some(code) = rust_files.find(|file| is_suspect(file) || sources.is_code(file)) else {
        return Ok(None);
    };
    let advice = advice_on_key(stored, &Path::new("expected").join(stored.key.path()));
    Ok(Some(message!(
        "{code} is among the package's modules, so it may be source code\n\
         hint: {advice}, or set the `golden` option",
        code,
        advice
    )))
}

/// A tree's update deletes, and a key such as "cli" may find the data of `cli.rs`, or of `fn cli`.
pub fn overwrites_their_data(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    if !change.shape.is_tree() || change.is_new {
        return Ok(None);
    }
    let Some(owner) = owner_of_data(stored, change) else { return Ok(None) };
    let advice = advice_on_key(stored, Path::new("expected"));
    Ok(Some(message!(
        "that would overwrite the data directory of {owner}\nhint: {advice}",
        owner,
        advice
    )))
}

/// A case has no key to choose.
fn advice_on_key(stored: &StoredEntry, example: &Path) -> Message {
    match stored.lookup {
        Lookup::Case => "use `with_extension`".into(),
        Lookup::Golden | Lookup::Recording => {
            message!("use a key such as {key}", key = quoted(example))
        }
    }
}

fn owner_of_data(stored: &StoredEntry, change: &Change) -> Option<Message> {
    let sources = Sources::of(stored.test);
    let order = &stored.test.search;
    let is_shared = order.is_root(&stored.dir) || !stored.is_own();
    let mut roots: Vec<PathBuf> = order.roots.iter().map(|root| root.dir.clone()).collect();
    roots.extend(stored.golden_dir().map(Path::to_owned));

    let mut edited_dirs = BTreeSet::new();
    for edit in &change.edits {
        let dirs = edit.path.ancestors().skip(1);
        edited_dirs.extend(dirs.map(|within| paths::join(&change.entry, within)));
    }
    for dir in &edited_dirs {
        let mut owner = sources.owner_beside(dir);
        if owner.is_none() && is_shared {
            owner = roots.iter().find_map(|root| sources.owner_below(root, dir));
        }
        if let Some(file) = owner {
            return Some(message!("{file}", file));
        }
    }
    // In the folder of a file or a module, each of its tests and modules has a folder.
    let name = stored.key.path().to_str()?;
    if is_shared && !roots.contains(&stored.dir) && sources.has_test_or_module(name) {
        return Some(message!("the test or module `{name}`", name));
    }
    None
}

/// If two tests could each store their own content in one file, one would fail in the next plain run.
pub fn undoes_their_comparison(
    Proposal { stored, change, .. }: &Proposal,
) -> Result<Option<Message>> {
    let entry = change.real_entry();
    for edit in &change.edits {
        let Some(earlier) = claims::holder(stored.test, &edit.target(&entry))? else { continue };
        let this = claims::claimant(stored.test);
        let file = edit.target(&change.entry);
        let place =
            if file == change.entry { message!("this file") } else { message!("{file}", file) };
        if earlier == this {
            return Ok(Some(message!(
                "earlier in the run, this test expected different content in {place}\n\
                 hint: give each comparison its own file, or make the output the same each time",
                place
            )));
        }
        return Ok(Some(message!(
            "two tests expect different content in {place}:\n  {earlier}\n  {this}\n\
             hint: give each test its own file, or make the output the same each time",
            place,
            earlier,
            this
        )));
    }
    Ok(None)
}
