//! Prints messages that do not fail the test.

use std::io::{self, Write};
use std::panic;

/// Writes a line directly to stderr. This bypasses the harness's output capture, so the line is
/// shown even if the test passes.
pub fn notice(message: &str) {
    // A single write keeps the lines of parallel tests from being interleaved.
    let _ = io::stderr().write_all(format!("datadir: {message}\n").as_bytes());
}

/// Adds a line to the test's captured output, which the harness shows if the test fails.
pub fn in_test_output(message: &str) {
    // `eprintln!` panics if it cannot write to stderr. This function is called from `Drop`, where a
    // panic could abort the process.
    let _ = panic::catch_unwind(|| eprintln!("datadir: {message}"));
}

/// Formats a number of bytes in binary units, such as `1.5 MiB`.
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
