//! Implements recordings, which are expensive results that are computed once and then checked in.

use std::fs;
use std::path::{Path, PathBuf};

use datadir_common::hash;
use datadir_fs::error::{Context, Result};
use datadir_fs::{paths, report};

use crate::stored::{LookupKind, StoredEntry};
use crate::test_info::{TestInfo, Usage};
use crate::update::change::{Action, Change, Edit, EntryKind};
use crate::update::{self, Proposal, claims, rules, warnings};

/// Implements `DataDir::record`. Returns the stored recording if there is one, and otherwise calls
/// `make` and stores its result.
pub fn replay_or_record(
    test: &TestInfo,
    key: &Path,
    make: Box<dyn FnOnce() -> Vec<u8> + '_>,
) -> Result<Vec<u8>> {
    let stored = StoredEntry::find(test, key, LookupKind::Recording)?;
    if let Some(contents) = &stored.read_path {
        return replay(&stored, contents);
    }
    // Check the rules first, so that an expensive result is not computed and then discarded.
    require_allowed(&stored)?;
    let bytes = make();

    let _lock = update::lock_workspace_of(test)?;
    let current = StoredEntry::find(test, key, LookupKind::Recording)?;
    if let Some(contents) = &current.read_path {
        // Another test recorded it in the meantime. Use that version, because later runs will too.
        return replay(&current, contents);
    }
    let change = change_for(&stored, &bytes);
    // Check again, because `make` may have requested inputs that are not fully checked out.
    rules::check_complete_checkout(&Proposal::of(&stored, &change))?;
    let recorded_by = recorded_by_file(&stored)?;
    let recorder = format!("{}\n{}", test.full_name, claims::test_label(test));
    fs::write(&recorded_by, recorder).context("write", &recorded_by)?;
    update::submit(&stored, &change)?;
    test.runtime.report_use(Usage::Recording, stored.key.path(), &stored.path)?;
    Ok(bytes)
}

/// Returns an error if the recording must not be created, and emits any warnings about it.
fn require_allowed(stored: &StoredEntry) -> Result<()> {
    if stored.test.settings.in_ci && stored.incomplete_checkout().is_none() {
        let hint = "note: recordings are not created in CI\n\
             hint: run the test locally, and commit the new file";
        return Err(stored.missing_error().with_line(hint));
    }
    let change = change_for(stored, &[]);
    let proposal = Proposal::of(stored, &change);
    rules::check_recording(&proposal)?;
    warnings::before_recording(&proposal)
}

/// Returns the change that creates the recording with these contents.
fn change_for<'b>(stored: &StoredEntry, bytes: &'b [u8]) -> Change<'b> {
    Change {
        entry: stored.path.clone(),
        kind: EntryKind::Recording,
        is_new: true,
        edits: vec![Edit::whole(Action::Write { bytes: bytes.into(), is_executable: false })],
        detail: String::new(),
    }
}

fn replay(stored: &StoredEntry, contents: &Path) -> Result<Vec<u8>> {
    stored.test.runtime.report_use(Usage::Recording, stored.key.path(), &stored.path)?;
    if let Some(notice) = shared_key_notice(stored) {
        report::notice(&notice);
    }
    datadir_fs::read(contents)
}

/// Returns a notice if another case created this recording earlier in the run. The cases of one
/// function share a directory, so they may use the same key by mistake.
fn shared_key_notice(stored: &StoredEntry) -> Option<String> {
    if !claims::is_one_of_several_cases(stored.test) {
        return None;
    }
    let name = &stored.test.full_name;
    let label = claims::test_label(stored.test);
    let recorded_by = fs::read_to_string(recorded_by_file(stored).ok()?).ok()?;
    let (other_name, other_label) = recorded_by.split_once('\n')?;
    if label == other_label {
        return None;
    }
    let (this, recorder) =
        if name == other_name { (&label, other_label) } else { (name, other_name) };
    Some(format!(
        "{this} replays {}, which {recorder} has just recorded; if each case needs its own \
         recording, put the case's name in the key and delete that file",
        stored.path.display()
    ))
}

/// Returns the path of the file that says which test of this run created the recording. Its first
/// line is the test's name, and its second is the [`claims::test_label`].
fn recorded_by_file(stored: &StoredEntry) -> Result<PathBuf> {
    let hash = hash::of_parts(&[paths::bytes(&stored.path)]);
    stored.test.state_file(&format!("recorded-{hash:016x}"))
}
