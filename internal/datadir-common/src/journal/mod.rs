//! The journal format. The runtime writes journals, and `cargo datadir` reads them.
//!
//! `docs/journal.md` specifies the format. Users keep journals between releases, so if you change
//! the format, increase [`VERSION`] and keep reading the older versions too.

mod file_name;
mod format;
mod record;

pub use file_name::{Attempt, EXTENSION, file_name_prefix};
pub use format::InvalidRecord;
pub use record::{
    Ending, HEADER, Origin, Record, SuiteOption, UseKind, VERSION, recorded_option_dir,
};
