//! What every platform reports about a process.

/// A process that is running now.
#[derive(Clone, Debug)]
pub struct Process {
    pub id: u32,
    pub parent: u32,
    /// The program's name, without `.exe`.
    pub name: String,
    /// When it started, in the system's own unit. Ids are reused; with this and the boot they are not.
    pub started: u64,
}
