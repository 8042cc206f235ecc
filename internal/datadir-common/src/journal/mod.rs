//! The records of a journal, which the runtime writes and `cargo datadir` reads.
//!
//! `docs/journal.md` gives the format. It is stored data: a change to it needs a new [`VERSION`].

mod file_name;
mod format;
mod record;

pub use file_name::{Attempt, EXTENSION, file_name_prefix};
pub use format::InvalidRecord;
pub use record::{
    Ending, HEADER, Origin, Record, SuiteOption, UseKind, VERSION, recorded_option_dir,
};
