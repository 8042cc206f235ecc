//! Lists and compares files and directory trees on disk.

pub(crate) mod describe;
mod difference;
mod file_info;
mod listing;
mod text_detection;

pub(crate) use difference::{
    Difference, DifferenceCounts, EMPTY_MARKER, differences, is_incidental,
};
pub(crate) use file_info::{FileInfo, FileKind};
pub(crate) use listing::{FileMap, SymlinkMode, list_files};
