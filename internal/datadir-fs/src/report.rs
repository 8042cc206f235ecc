//! The ways in which the library speaks without failing.

use std::io::{self, Write};
use std::panic;

/// Writes a line to the real stderr, which the harness shows even for a test that passes.
pub fn notice(message: &str) {
    // One write, so that the lines of parallel tests do not mix.
    let _ = io::stderr().write_all(format!("datadir: {message}\n").as_bytes());
}

/// Adds a line to the test's own output, which the harness shows if the test fails.
pub fn in_test_output(message: &str) {
    // `eprintln!` panics on a closed stderr, and this is called from `Drop`.
    let _ = panic::catch_unwind(|| eprintln!("datadir: {message}"));
}

/// A number of bytes, for people.
pub fn format_size(bytes: u64) -> String {
    if bytes < 1024 {
        return format!("{bytes} B");
    }
    let mut size = bytes as f64 / 1024.0;
    for unit in ["KiB", "MiB", "GiB"] {
        if size < 1024.0 {
            return format!("{size:.1} {unit}");
        }
        size /= 1024.0;
    }
    format!("{size:.1} TiB")
}
