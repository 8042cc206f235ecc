//! Running a child and reading what it said.

use std::io::{Read, Seek};
use std::panic::{self, AssertUnwindSafe};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::slashed;

/// What a child said. Its checks return it, so that they can be chained.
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

    /// The rest of the line after the first `start`.
    #[track_caller]
    pub fn after(&self, start: &str) -> String {
        let text = self.text();
        let (_, rest) =
            text.split_once(start).unwrap_or_else(|| panic!("no {start:?} in:\n{text}"));
        rest.lines().next().unwrap_or_default().to_owned()
    }

    /// The names in the harness's `--list`, without this `prefix`.
    pub fn listed_tests(&self, prefix: &str) -> Vec<String> {
        let names = self.stdout.lines().filter_map(|line| line.strip_suffix(": test"));
        names.filter_map(|name| name.strip_prefix(prefix)).map(Into::into).collect()
    }

    #[track_caller]
    pub fn expect_success(self, success: bool) -> Self {
        assert!(self.success == success, "the child's success is not {success}:\n{}", self.text());
        self
    }
}

/// A child that is killed if the test ends first.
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

    /// With `SIGKILL`, so that nothing of the child's runs afterwards.
    pub fn kill(self) {}
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Short forms for running a command and judging its outcome.
pub trait Run {
    fn start(&mut self) -> Running;

    /// Makes the run an update.
    fn updating(&mut self) -> &mut Self;

    #[track_caller]
    fn passes(&mut self) -> Output {
        self.start().passes()
    }

    #[track_caller]
    fn fails(&mut self) -> Output {
        self.ends().expect_success(false)
    }

    /// Runs it, whatever the outcome.
    fn ends(&mut self) -> Output {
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

/// The limit only turns a hang into a failure; nothing is timed by it.
#[track_caller]
pub fn wait_for(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(600), "waited in vain");
        thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
pub fn panic_message<T>(action: impl FnOnce() -> T) -> String {
    let Err(payload) = panic::catch_unwind(AssertUnwindSafe(action)) else {
        panic!("it did not panic")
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
