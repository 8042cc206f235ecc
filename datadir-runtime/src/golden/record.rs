//! Recordings: a costly answer, fetched once and then checked in.

use std::fs;
use std::path::{Path, PathBuf};

use super::stored::{Lookup, Stored};
use super::update::change::{Action, Change, Edit, Shape};
use super::update::rules::{self, Proposal};
use super::update::{self, claims};
use crate::context::Test;
use crate::disk::{self, paths};
use crate::error::{Context, Result};
use crate::report;

pub(crate) fn replay_or_record(
    test: &Test,
    key: &Path,
    make: Box<dyn FnOnce() -> Vec<u8> + '_>,
) -> Result<Vec<u8>> {
    let stored = Stored::find(test, key, Lookup::Recording)?;
    if let Some(contents) = &stored.contents {
        return replay(&stored, contents);
    }
    // Before the costly call, whose answer would be lost.
    let change = change_for(&stored, &[]);
    rules::check_recording(&Proposal {
        stored: &stored,
        change: &change,
        output: None,
        self_mismatch: None,
    })?;
    let bytes = make();

    let _turn = update::take_turn(test)?;
    let now = Stored::find(test, key, Lookup::Recording)?;
    if let Some(contents) = &now.contents {
        // Another test recorded it meanwhile, and that is what every later run will see.
        return replay(&now, contents);
    }
    let note = recorder_note(&stored)?;
    fs::write(&note, claims::claimant(test)).context("write", &note)?;
    report::notice(&update::submit(&stored, &change_for(&stored, &bytes))?);
    test.note_input(stored.key.path(), &stored.path)?;
    Ok(bytes)
}

fn change_for<'b>(stored: &Stored, bytes: &'b [u8]) -> Change<'b> {
    let edits = vec![Edit::whole(Action::Write { bytes: bytes.into(), is_executable: false })];
    Change {
        entry: stored.path.clone(),
        shape: Shape::Recording,
        is_new: true,
        edits,
        remark: String::new(),
    }
}

fn replay(stored: &Stored, contents: &Path) -> Result<Vec<u8>> {
    let (test, this) = (stored.test, claims::claimant(stored.test));
    test.note_input(stored.key.path(), &stored.path)?;
    // The cases of one function share a folder, and so may share a key by mistake.
    let is_one_of_several = test.case.is_some() || this != test.full_name();
    if is_one_of_several
        && let Ok(note) = recorder_note(stored)
        && let Ok(recorder) = fs::read_to_string(note)
        && recorder != this
    {
        report::notice(&format!(
            "{this} replays {}, which {recorder} has just recorded; if each needs its own answer, \
             put the case's name in the key, and delete that file",
            stored.path.display()
        ));
    }
    disk::read(contents)
}

/// The file that names the test which recorded this entry, if one of this run did.
fn recorder_note(stored: &Stored) -> Result<PathBuf> {
    Ok(stored
        .test
        .run()?
        .state(&format!("recorded-{:016x}", paths::hash(&[paths::bytes(&stored.path)]))))
}
