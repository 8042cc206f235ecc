//! The file names of journals, which distinguish retries of the same test.
//!
//! The attempt is stored in the file name instead of in the journal, because an older
//! `cargo datadir` rejects a record that it does not know.

use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

pub const EXTENSION: &str = "journal";

/// One attempt at running a test within a nextest run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attempt {
    /// A hash of the run's ID, the test binary's ID and the test's name.
    pub test: u64,
    /// The attempt number, which increases with each retry.
    pub number: u32,
}

/// Returns the start of a journal's file name, to which a random part is appended. The prefix
/// includes the current time, so that names do not collide if journals from several machines are
/// merged into one directory.
pub fn file_name_prefix(attempt: Option<Attempt>) -> String {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
    match attempt {
        Some(Attempt { test, number }) => format!("{now:x}-test-{test:016x}-attempt-{number}-"),
        None => format!("{now:x}-"),
    }
}

impl Attempt {
    /// Returns the attempt that wrote a journal, if the file name records one.
    pub fn of_file(journal: &Path) -> Option<Self> {
        let parts: Vec<&str> = journal.file_stem()?.to_str()?.split('-').collect();
        let [_time, "test", test, "attempt", number, _random] = parts[..] else { return None };
        Some(Self { test: u64::from_str_radix(test, 16).ok()?, number: number.parse().ok()? })
    }
}
