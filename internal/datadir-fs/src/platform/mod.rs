//! Everything that differs between systems, behind one interface.

mod executable;
#[cfg(target_os = "linux")]
mod linux;
mod lock;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(not(any(unix, windows)))]
mod other;
#[cfg(not(target_os = "linux"))]
mod portable;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
#[cfg(windows)]
mod windows_api;

use std::ffi::OsStr;
use std::path::{self, PathBuf};

pub use executable::{is_executable, signal, with_executable};
#[cfg(target_os = "linux")]
pub use linux::{boot_id, copy_file, process};
pub use lock::{LockMode, lock, unlock};
#[cfg(target_os = "macos")]
pub use macos::process;
#[cfg(not(any(unix, windows)))]
pub use other::*;
#[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
pub use portable::process;
#[cfg(not(target_os = "linux"))]
pub use portable::{boot_id, copy_file};
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use {windows::*, windows_api::process};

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

pub const LIBRARY_PATH_VARIABLE: &str = if cfg!(windows) {
    "PATH"
} else if cfg!(target_os = "macos") {
    "DYLD_FALLBACK_LIBRARY_PATH"
} else {
    "LD_LIBRARY_PATH"
};

/// False on WebAssembly, where asking for a process id or the temporary folder panics.
pub const HAS_PROCESSES: bool = !cfg!(target_family = "wasm");

pub fn temp_dir() -> PathBuf {
    let fallback = PathBuf::from("/tmp");
    if !HAS_PROCESSES {
        return fallback;
    }
    // `absolute` fails for a `TMPDIR` that is set but empty.
    path::absolute(std::env::temp_dir()).unwrap_or(fallback)
}

/// Why this system cannot have a file of this name.
pub fn name_problem(name: &OsStr) -> Option<&'static str> {
    if cfg!(windows) { windows_name_problem(&name.to_string_lossy()) } else { None }
}

/// Why Windows cannot have a file of this name. The names that the library makes avoid these
/// everywhere, so that a folder is called the same on every system.
pub fn windows_name_problem(name: &str) -> Option<&'static str> {
    if name.contains(|c| c < ' ' || r#"<>:"/\|?*"#.contains(c)) {
        return Some(r#"Windows allows no control character and none of < > : " | ? * in a name"#);
    }
    if name.ends_with(['.', ' ']) {
        return Some("Windows drops a dot or a space at the end of a name");
    }
    if is_windows_device(name) {
        return Some("Windows reserves this name for a device");
    }
    None
}

fn is_windows_device(name: &str) -> bool {
    let before_dot = name.split('.').next().unwrap_or(name);
    let stem = before_dot.trim_end().to_ascii_uppercase();
    match stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        Some(port) => port.chars().count() == 1 && "123456789¹²³".contains(port),
        None => ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()),
    }
}
