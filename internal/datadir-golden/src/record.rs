//! Recordings: a costly answer, fetched once and then checked in.

use std::fs;
use std::path::{Path, PathBuf};

use datadir_common::hash;
use datadir_fs::error::{Context, Result};
use datadir_fs::{paths, report};

use crate::stored::{Lookup, StoredEntry};
use crate::test::{Test, Usage};
use crate::update::change::{Action, Change, Edit, Shape};
use crate::update::{self, Proposal, claims, rules, warnings};

/// Implements `DataDir::record`: returns the stored recording, or calls `make` and stores the result.
pub fn replay_or_record(
    test: &Test,
    key: &Path,
    make: Box<dyn FnOnce() -> Vec<u8> + '_>,
) -> Result<Vec<u8>> {
    let stored = StoredEntry::find(test, key, Lookup::Recording)?;
    if let Some(contents) = &stored.contents {
        return replay(&stored, contents);
    }
    // Before the costly call, whose answer would be lost.
    require_allowed(&stored)?;
    let bytes = make();

    let _lock = update::lock_checkout(test)?;
    let now = StoredEntry::find(test, key, Lookup::Recording)?;
    if let Some(contents) = &now.contents {
        // Another test recorded it meanwhile, and that is what every later run will see.
        return replay(&now, contents);
    }
    let change = change_for(&stored, &bytes);
    // The closure may have requested more inputs.
    rules::check_complete_checkout(&Proposal::of(&stored, &change))?;
    let note = recorder_note(&stored)?;
    let recorder = format!("{}\n{}", test.full_name, claims::claimant(test));
    fs::write(&note, recorder).context("write", &note)?;
    update::submit(&stored, &change)?;
    test.runtime.report_use(Usage::Recording, stored.key.path(), &stored.path)?;
    Ok(bytes)
}

fn require_allowed(stored: &StoredEntry) -> Result<()> {
    if stored.test.settings.in_ci && stored.incomplete_checkout().is_none() {
        let advice = "note: recordings are not created in CI\n\
             hint: run the test locally, and commit the new file";
        return Err(stored.miss().with_line(advice));
    }
    let change = change_for(stored, &[]);
    let proposal = Proposal::of(stored, &change);
    rules::check_recording(&proposal)?;
    warnings::before_recording(&proposal)
}

fn change_for<'b>(stored: &StoredEntry, bytes: &'b [u8]) -> Change<'b> {
    Change {
        entry: stored.path.clone(),
        shape: Shape::Recording,
        is_new: true,
        edits: vec![Edit::whole(Action::Write { bytes: bytes.into(), is_executable: false })],
        detail: String::new(),
    }
}

fn replay(stored: &StoredEntry, contents: &Path) -> Result<Vec<u8>> {
    stored.test.runtime.report_use(Usage::Recording, stored.key.path(), &stored.path)?;
    if let Some(notice) = notice_of_sharing(stored) {
        report::notice(&notice);
    }
    datadir_fs::read(contents)
}

/// The cases of one function share a folder, and so may share a key by mistake.
fn notice_of_sharing(stored: &StoredEntry) -> Option<String> {
    if !claims::is_one_of_several_cases(stored.test) {
        return None;
    }
    let name = &stored.test.full_name;
    let claimant = claims::claimant(stored.test);
    let note = fs::read_to_string(recorder_note(stored).ok()?).ok()?;
    let (other_name, other_claimant) = note.split_once('\n')?;
    if claimant == other_claimant {
        return None;
    }
    let (this, recorder) =
        if name == other_name { (&claimant, other_claimant) } else { (name, other_name) };
    Some(format!(
        "{this} replays {}, which {recorder} has just recorded; if each case needs its own \
         recording, put the case's name in the key and delete that file",
        stored.path.display()
    ))
}

/// The file that says which test of this run recorded the entry: its name on one line, and on the
/// next its [`claims::claimant`].
fn recorder_note(stored: &StoredEntry) -> Result<PathBuf> {
    let hash = hash::of_parts(&[paths::bytes(&stored.path)]);
    stored.test.state_file(&format!("recorded-{hash:016x}"))
}
