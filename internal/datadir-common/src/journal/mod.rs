//! The journal format. The runtime writes journals, and `cargo datadir` reads them.
//!
//! `docs/journal.md` specifies the format. Journals are stored data, so any change to the format
//! needs a new [`VERSION`].

mod file_name;
mod format;
mod record;

pub use file_name::{Attempt, EXTENSION, file_name_prefix};
pub use format::InvalidRecord;
pub use record::{
    Ending, HEADER, Origin, Record, SuiteOption, UseKind, VERSION, recorded_option_dir,
};
