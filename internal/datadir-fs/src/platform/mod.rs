//! Platform-specific code, behind an interface that is the same on every platform. The other
//! library modules do not call an operating system's own API.

mod executable;
#[cfg(target_os = "linux")]
mod linux;
mod lock;
#[cfg(target_os = "macos")]
mod macos;
mod names;
#[cfg(not(any(unix, windows)))]
mod other;
#[cfg(not(target_os = "linux"))]
mod portable;
mod process_info;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
#[cfg(windows)]
mod windows_api;

use std::path::{self, PathBuf};

pub use executable::{is_executable, signal, with_executable};
#[cfg(target_os = "linux")]
pub use linux::{boot_id, copy_file, process};
pub use lock::{LockMode, lock, unlock};
#[cfg(target_os = "macos")]
pub use macos::process;
pub use names::{name_problem, windows_name_problem};
#[cfg(not(any(unix, windows)))]
pub use other::*;
#[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
pub use portable::process;
#[cfg(not(target_os = "linux"))]
pub use portable::{boot_id, copy_file};
pub use process_info::Process;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use {windows::*, windows_api::process};

/// The environment variable that lists the directories in which to search for dynamic libraries.
pub const LIBRARY_PATH_VARIABLE: &str = if cfg!(windows) {
    "PATH"
} else if cfg!(target_os = "macos") {
    "DYLD_FALLBACK_LIBRARY_PATH"
} else {
    "LD_LIBRARY_PATH"
};

/// Whether the platform has processes. On WebAssembly it does not, and asking the standard library
/// for the process ID or the temporary directory panics.
pub const HAS_PROCESSES: bool = !cfg!(target_family = "wasm");

/// Returns the absolute path of the system's temporary directory.
pub fn temp_dir() -> PathBuf {
    let fallback = PathBuf::from("/tmp");
    if !HAS_PROCESSES {
        return fallback;
    }
    // `absolute` fails for a `TMPDIR` that is set but empty.
    path::absolute(std::env::temp_dir()).unwrap_or(fallback)
}
