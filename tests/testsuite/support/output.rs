//! Runs child processes and checks their output.

use std::io::{Read, Seek};
use std::panic::{self, AssertUnwindSafe};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::slashed;

/// The output of a child process. The assertion methods return `self`, so they can be chained.
pub struct Output {
    pub success: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn text(&self) -> String {
        format!("{}{}", self.stdout, self.stderr)
    }

    #[track_caller]
    pub fn says(self, expected: impl AsRef<str>) -> Self {
        let text = slashed(&self.text());
        let expected = slashed(expected.as_ref());
        assert!(text.contains(&expected), "expected:\n{expected}\n\nin:\n{text}");
        self
    }

    #[track_caller]
    pub fn never_says(self, unwanted: &str) -> Self {
        assert!(
            !self.text().contains(unwanted),
            "did not expect {unwanted:?} in:\n{}",
            self.text()
        );
        self
    }

    /// Returns the rest of the line after the first occurrence of `start`.
    #[track_caller]
    pub fn after(&self, start: &str) -> String {
        let text = self.text();
        let (_, rest) =
            text.split_once(start).unwrap_or_else(|| panic!("no {start:?} in:\n{text}"));
        rest.lines().next().unwrap_or_default().to_owned()
    }

    /// Returns the test names in the output of `--list` that start with `prefix`, without the
    /// prefix.
    pub fn listed_tests(&self, prefix: &str) -> Vec<String> {
        let names = self.stdout.lines().filter_map(|line| line.strip_suffix(": test"));
        names.filter_map(|name| name.strip_prefix(prefix)).map(Into::into).collect()
    }

    #[track_caller]
    pub fn expect_success(self, success: bool) -> Self {
        assert!(self.success == success, "expected success to be {success}:\n{}", self.text());
        self
    }
}

/// A running child process, which is killed when this value is dropped.
pub struct Running {
    child: Child,
    streams: [fs::File; 2],
}

impl Running {
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    pub fn finish(mut self) -> Output {
        let success = self.child.wait().unwrap().success();
        let [stdout, stderr] = self.streams.each_mut().map(|file| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
            String::from_utf8_lossy(&bytes).into_owned()
        });
        Output { success, stdout, stderr }
    }

    #[track_caller]
    pub fn passes(self) -> Output {
        self.finish().expect_success(true)
    }

    /// Kills the child with `SIGKILL`, so that it cannot run any cleanup code.
    pub fn kill(self) {}
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Shorthands for running a command and checking its exit status.
pub trait Run {
    fn start(&mut self) -> Running;

    /// Sets `DATADIR_UPDATE=1`.
    fn updating(&mut self) -> &mut Self;

    #[track_caller]
    fn passes(&mut self) -> Output {
        self.start().passes()
    }

    #[track_caller]
    fn fails(&mut self) -> Output {
        self.run_unchecked().expect_success(false)
    }

    /// Runs the command without checking its exit status.
    fn run_unchecked(&mut self) -> Output {
        self.start().finish()
    }
}

impl Run for Command {
    fn updating(&mut self) -> &mut Self {
        self.env("DATADIR_UPDATE", "1")
    }

    fn start(&mut self) -> Running {
        let streams = [(); 2].map(|()| tempfile::tempfile().unwrap());
        let [stdout, stderr] = streams.each_ref().map(|file| file.try_clone().unwrap());
        Running {
            child: self.stdin(Stdio::null()).stdout(stdout).stderr(stderr).spawn().unwrap(),
            streams,
        }
    }
}

/// Waits until `condition` returns `true`. The timeout only turns a hang into a failure. No test
/// uses it to measure time.
#[track_caller]
pub fn wait_for(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(600), "timed out while waiting");
        thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
pub fn panic_message<T>(action: impl FnOnce() -> T) -> String {
    let Err(payload) = panic::catch_unwind(AssertUnwindSafe(action)) else {
        panic!("expected a panic")
    };
    match payload.downcast::<String>() {
        Ok(text) => *text,
        Err(other) => other.downcast::<&str>().unwrap().to_string(),
    }
}

pub fn passes(check: impl FnOnce()) -> bool {
    panic::catch_unwind(AssertUnwindSafe(check)).is_ok()
}

#[track_caller]
pub fn assert_panics_with<T>(expected: &str, action: impl FnOnce() -> T) {
    let message = slashed(&panic_message(action));
    assert!(message.contains(&slashed(expected)), "expected:\n{expected}\n\nin:\n{message}");
}
