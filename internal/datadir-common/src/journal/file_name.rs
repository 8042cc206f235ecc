//! A journal's file name, which tells the attempts at one test apart.
//!
//! That is not a record, because a released `cargo datadir` refuses a record that it does not know,
//! but takes any name.

use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

pub const EXTENSION: &str = "journal";

/// One of the times that nextest ran a test, within one run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attempt {
    /// A hash of the run's id and the test's name.
    pub test: u64,
    /// A retry has a higher one.
    pub number: u32,
}

/// What goes before the random part. It has the time, so that the folders of several machines can be
/// merged into one.
pub fn file_name_prefix(attempt: Option<Attempt>) -> String {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
    match attempt {
        Some(Attempt { test, number }) => format!("{now:x}-test-{test:016x}-attempt-{number}-"),
        None => format!("{now:x}-"),
    }
}

impl Attempt {
    /// The one that wrote this journal, if its name says so.
    pub fn of_file(journal: &Path) -> Option<Self> {
        let parts: Vec<&str> = journal.file_stem()?.to_str()?.split('-').collect();
        let [_time, "test", test, "attempt", number, _random] = parts[..] else { return None };
        Some(Self { test: u64::from_str_radix(test, 16).ok()?, number: number.parse().ok()? })
    }
}
