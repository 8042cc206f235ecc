//! File system operations for datadir, and the errors, messages and warnings that they produce.
//!
//! This crate is internal to datadir and may change in any release. Depend on `datadir-runtime`
//! instead.

mod entry;

pub mod compare;
pub mod error;
pub mod git;
pub mod incomplete;
pub mod key;
pub mod lock;
pub mod message;
pub mod paths;
pub mod platform;
pub mod remove;
pub mod report;
pub mod size;
pub mod skips;
pub mod symlink_tree;
pub mod sync;
pub mod temp_entry;
pub mod text;
pub mod unique_name;
pub mod warning;

pub use entry::{SPECIAL_FILE, entry_metadata, exists, is_absent, list, read, require_file};
