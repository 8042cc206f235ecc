//! Describes a comparison as a value that can be passed to a child process. This module contains
//! only helpers.

use std::path::PathBuf;
use std::process::{self, Command};

use datadir_runtime::{Golden, tmp_path};

use crate::support::*;

/// The path at which the key `expected` is stored.
pub const FILE: &str = "tests/data/expected";

/// The `assert_` methods of `Golden`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Call {
    Text,
    Bytes,
    Matches,
    Output,
    File,
    Tree,
    With,
    Json,
}

impl Call {
    pub const ALL: [Self; 8] = [
        Self::Text,
        Self::Bytes,
        Self::Matches,
        Self::Output,
        Self::File,
        Self::Tree,
        Self::With,
        Self::Json,
    ];

    pub fn method(self) -> String {
        format!("assert_{self:?}").to_lowercase()
    }

    /// Clears the package, then creates the entry `expected` as this method would store it for the
    /// output `text`. Returns the file that contains the text.
    pub fn store<Arg>(self, sandbox: &Sandbox<Arg>, text: impl AsRef<[u8]>) -> PathBuf {
        sandbox.clear();
        match self {
            Self::Tree => sandbox.join(FILE).put("a", text),
            Self::Output => sandbox
                .put(FILE, [b"status: 0\n--- stdout\n", text.as_ref(), b"--- stderr\n"].concat()),
            _ => sandbox.put(FILE, text),
        }
    }
}

/// The options of `Golden`, each with a fixed argument.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Setting {
    Var,
    Unordered,
    Skip,
    Exact,
    TrimLineEnds,
    Slashes,
    AllowExtra,
    AbsTolerance,
    RelTolerance,
    Redact,
    EmptyIfMissing,
    ReadOnly,
}

impl Setting {
    pub fn apply(self, golden: Golden) -> Golden {
        match self {
            Self::Var => golden.var("DIR", "a\\b"),
            Self::Unordered => golden.unordered(),
            Self::Skip => golden.skip("/more"),
            Self::Exact => golden.exact(),
            Self::TrimLineEnds => golden.trim_line_ends(),
            Self::Slashes => golden.slashes(),
            Self::AllowExtra => golden.allow_extra(),
            Self::AbsTolerance => golden.abs_tolerance(0.5),
            Self::RelTolerance => golden.rel_tolerance(0.5),
            Self::Redact => golden.redact("."),
            Self::EmptyIfMissing => golden.empty_if_missing(),
            Self::ReadOnly => golden.read_only(),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Comparison {
    call: Call,
    settings: Vec<Setting>,
    /// The actual output. For a tree, this is the contents of the file `a`.
    actual: String,
    /// Whether a tree also has the file `more`.
    has_more: bool,
}

impl Comparison {
    pub fn new(call: Call, actual: impl Into<String>) -> Self {
        Self { call, settings: Vec::new(), actual: actual.into(), has_more: false }
    }

    pub fn with(mut self, settings: &[Setting]) -> Self {
        self.settings.extend(settings);
        self
    }

    pub fn with_more(mut self) -> Self {
        self.has_more = true;
        self
    }

    pub fn run(self, mut golden: Golden) {
        for setting in self.settings {
            golden = setting.apply(golden);
        }
        let actual = self.actual;
        let tmp = tmp_path!(scoped);
        let file = tmp.write("a", &actual);
        if self.has_more {
            tmp.write("more", "");
        }
        match self.call {
            Call::Text => golden.assert_text(actual),
            Call::Bytes => golden.assert_bytes(actual),
            Call::Matches => golden.assert_matches(actual),
            Call::Output => golden.assert_output(&output_of(actual.as_bytes(), b"")),
            Call::File => golden.assert_file(file),
            Call::Tree => golden.assert_tree(&tmp),
            Call::With => golden.assert_with(actual, equal_ignoring_case),
            Call::Json => golden.assert_json(&actual.parse::<f64>().unwrap_or_default()),
        }
    }
}

fn equal_ignoring_case(expected: &[u8], actual: &[u8]) -> Result<(), Box<dyn std::error::Error>> {
    if actual.starts_with(b"corrupt") {
        Err("cannot decode".into())
    } else if expected.eq_ignore_ascii_case(actual) {
        Ok(())
    } else {
        Err(format!("{} against {}", expected.len(), actual.len()).into())
    }
}

pub fn output_of(stdout: &[u8], stderr: &[u8]) -> process::Output {
    process::Output { status: Default::default(), stdout: stdout.into(), stderr: stderr.into() }
}

/// Runs `command` as `cargo datadir review` would, and returns its output. Asserts that the package
/// is unchanged.
pub fn review<Arg>(sandbox: &Sandbox<Arg>, mut command: Command) -> Output {
    let journal = sandbox.root.join("tmp/journal");
    let _ = std::fs::remove_dir_all(&journal);
    command.env("DATADIR_UPDATE", "review").env("DATADIR_JOURNAL", journal);
    sandbox.unchanged_by(|| command.run_unchecked())
}

/// Returns the contents of the files that the last [`review`] left pending.
pub fn pending_files<Arg>(sandbox: &Sandbox<Arg>) -> Vec<String> {
    let written = sandbox.root.create_dir("tmp/journal/pending/written");
    files(&written).iter().map(|file| written.text(file)).collect()
}

/// Runs an update, a normal run, and a second update, which must change nothing.
#[track_caller]
pub fn update_twice<Arg>(sandbox: &Sandbox<Arg>) -> Output {
    let first = sandbox.updates();
    sandbox.unchanged_by(|| sandbox.updates()).never_says("datadir:");
    first
}
