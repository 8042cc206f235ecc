//! The information about a process that is available on Linux, macOS and Windows.

/// A running process.
#[derive(Clone, Debug)]
pub struct Process {
    /// The process ID.
    pub id: u32,
    /// The ID of the parent process.
    pub parent: u32,
    /// The program's name, which Linux and macOS truncate. On Windows, it is in lowercase and has
    /// no `.exe`.
    pub name: String,
    /// The start time, in a platform-specific unit. Process IDs are reused, but the combination of
    /// process ID, start time and boot ID is unique.
    pub started: u64,
}
