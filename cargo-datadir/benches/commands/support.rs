//! Helpers for writing files, running Git and measuring CPU time.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

pub const CARGO_DATADIR: &str = env!("CARGO_BIN_EXE_cargo-datadir");

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Commits all files to a new repository. Git's background maintenance is disabled, because it
/// would disturb the measurements.
pub fn commit(root: &Path) {
    let settings =
        "-c gc.auto=0 -c maintenance.auto=false -c user.name=a -c user.email=a@example.com";
    for arguments in ["init -q", "add -A", "commit -qm a"] {
        cpu_seconds(root, "git", &format!("{settings} {arguments}"), 0);
    }
}

pub fn write(root: &Path, path: &str, contents: &str) {
    let path = root.join(path);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

/// Runs a program, checks its exit status, and returns the user and system time of it and its
/// children.
pub fn cpu_seconds(dir: &Path, program: &str, arguments: &str, status: i32) -> f64 {
    let before = seconds_of_children();
    let mut command = Command::new(program);
    let output =
        command.args(arguments.split(' ')).current_dir(dir).stdout(Stdio::null()).output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{}", String::from_utf8_lossy(&output.stderr));
    seconds_of_children() - before
}

#[allow(unsafe_code)]
fn seconds_of_children() -> f64 {
    // SAFETY: `rusage` contains only integers, and the call only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage), 0);
        usage
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    seconds(usage.ru_utime) + seconds(usage.ru_stime)
}
