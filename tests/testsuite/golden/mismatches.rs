//! Tests the messages that describe a mismatch.

use std::fs;
use std::process::Command;

use datadir_runtime::{Golden, data_dir};

use super::comparison::{self, Comparison, FILE};
use crate::support::*;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum Call {
    Text,
    Bytes,
    Matches,
    Unordered,
}

impl Call {
    /// Runs the comparison in the child process, on the output that the parent passed to
    /// [`compare`].
    pub(super) fn run(self, golden: Golden) {
        let actual = sandbox_root().join("actual");
        match self {
            Self::Text => golden.assert_text(read(actual)),
            Self::Bytes => golden.assert_bytes(fs::read(actual).unwrap()),
            Self::Matches => golden.var("HOST", "localhost").assert_matches(read(actual)),
            Self::Unordered => golden.unordered().assert_matches(read(actual)),
        }
    }
}

pub(super) fn compare(sandbox: &Sandbox<Call>, call: Call, actual: impl AsRef<[u8]>) -> Command {
    sandbox.root.put("actual", actual);
    sandbox.given(call).command()
}

/// Creates a sandbox whose child compares the file `actual` with the golden key `expected`.
fn sandbox() -> Sandbox<Call> {
    Sandbox::running_with_arg(|call: Call| call.run(data_dir!().golden("expected")))
}

/// Returns the part of the failure message between its first line and the path of the actual
/// output.
#[track_caller]
fn difference(call: Call, expected: impl AsRef<[u8]>, actual: impl AsRef<[u8]>) -> String {
    let sandbox = sandbox();
    let path = sandbox.put(FILE, expected);
    let output = sandbox.unchanged_by(|| compare(&sandbox, call, &actual).fails());
    assert_eq!(std::path::Path::new(&output.after("\nthe output differs from ")), path);
    let (_, rest) = output.stderr.split_once("\nthe output differs from ").unwrap();
    let (_, rest) = rest.split_once('\n').unwrap();
    let (details, rest) = rest.split_once("actual output: ").unwrap();
    let (saved, rest) = rest.split_once('\n').unwrap();
    assert!(fs::read(saved).unwrap() == actual.as_ref());
    assert!(rest.starts_with("hint: to accept the new output, run again with DATADIR_UPDATE=1"));
    details.to_owned()
}

#[test]
fn a_mismatch_mentions_that_a_golden_file_may_be_shared() {
    let sandbox = sandbox();
    sandbox.put("tests/data/expected", "old");
    let advice = "to accept the new output, run again with DATADIR_UPDATE=1";
    compare(&sandbox, Call::Text, "new")
        .fails()
        .says(format!("{advice} (other tests may share this golden file)\n"));
    sandbox.put("tests/testsuite/golden/mismatches/sandbox/expected", "old");
    compare(&sandbox, Call::Text, "new").fails().says(format!("{advice}\n"));
}

#[test]
fn a_text_mismatch_shows_a_diff_with_context() {
    let numbers: String = (1..=20).map(|number| format!("line {number}\n")).collect();
    assert_eq!(
        difference(
            Call::Text,
            &numbers,
            numbers.replace("line 2\n", "line two\n").replace("line 17\n", "")
        ),
        "- expected + actual
     1   line 1
     2 - line 2
     2 + line two
     3   line 3
     4   line 4
     5   line 5
      :
    14   line 14
    15   line 15
    16   line 16
    17 - line 17
    18   line 18
    19   line 19
    20   line 20
"
    );
}

#[test]
fn invisible_differences_are_shown() {
    for (expected, actual, shown) in [
        ("a\n", "a  \n", "+ a··\n"),
        ("a b\n", "a\tb\n", "+ a→b\n"),
        ("a b\n", "a\u{a0}b\n", "+ a\\u{a0}b\n"),
        ("ab\n", "a\u{200b}b\n", "+ a\\u{200b}b\n"),
        ("ab\n", "\x1b[1mab\r\r\n", "+ \\u{1b}[1mab\\r\n"),
        ("é\n", "e\u{301}\n", "+ e\\u{301}\n"),
        ("a\n", "a", "- (a newline at the end)\n"),
        ("a", "a\n", "+ (a newline at the end)\n"),
        ("a\n", "", "- a\n"),
        ("[..]\n...\n", "x\ny\n", "- [..]\n"),
    ] {
        let details = difference(Call::Text, expected, actual);
        assert!(details.contains(shown), "{expected:?} against {actual:?}:\n{details}");
    }
}

#[test]
fn a_pattern_mismatch_marks_only_the_lines_that_differ() {
    assert_eq!(
        difference(
            Call::Matches,
            "on [HOST]:[..]\n...\nresult: 1\n",
            "on localhost:80\nnoise\nmore noise\nresult: 2\n"
        ),
        "- expected + actual\n     1   on [HOST]:[..]\n     2   ...\n     3 - result: 1\n     4 + result: 2\n"
    );
    assert_eq!(
        difference(Call::Unordered, "a [..]\nb\nc\n", "c\nd\na 1\n"),
        "- expected + actual\n     1   a [..]\n     2 - b\n     3   c\n     2 + d\n"
    );
}

#[test]
fn every_kind_of_mismatch_mentions_merge_conflict_markers() {
    let sandbox = Sandbox::running_with_arg(|comparison: Comparison| {
        comparison.run(data_dir!().golden("expected"))
    });
    for call in comparison::Call::ALL {
        sandbox.given(Comparison::new(call, "3\n"));
        call.store(&sandbox, "<<<<<<< HEAD\r\n1\r\n=======\r\n2\r\n>>>>>>> topic\r\n");
        let line = if call == comparison::Call::Output { 3 } else { 1 };
        sandbox.fails().says(format!("has a merge conflict marker on line {line}\nhint: "));
        call.store(&sandbox, "Heading\n=======\n");
        sandbox.fails().never_says("merge conflict");
    }
}

#[test]
fn a_bytes_mismatch_shows_the_first_differing_offset() {
    assert_eq!(
        difference(Call::Bytes, b"PNG\r\n\x1a", b"PNG\n"),
        "expected 6 bytes, got 4; they first differ at offset 3:
  expected 0d 0a 1a                                         \"\\r\\n\\x1a\"
  actual   0a                                               \"\\n\"
"
    );
    let long = vec![7; 200_000];
    assert!(difference(Call::Bytes, &long, &long[1..]).contains("offset 199999:\n  expected 07 "));
}

#[test]
fn huge_mismatches_give_bounded_messages() {
    let lines = |word: &dyn Fn(u32) -> &'static str| -> String {
        (0..300_000).map(|number| format!("{} {number}\n", word(number))).collect()
    };
    let old = lines(&|_| "old");
    for (call, expected, actual) in [
        (Call::Text, &old, lines(&|_| "new")),
        (Call::Text, &old, lines(&|number| if number % 1000 == 5 { "new" } else { "old" })),
        (Call::Matches, &old, lines(&|_| "new")),
        (Call::Unordered, &lines(&|_| "old[..]"), lines(&|_| "new")),
    ] {
        let details = difference(call, expected, actual);
        assert!(details.lines().count() <= 200, "{call:?}:\n{details}");
        assert!(details.contains(" - old"), "{call:?}:\n{details}");
        assert!(details.contains(" + new"), "{call:?}:\n{details}");
    }
    let line = "x".repeat(1_000_000);
    let details = difference(Call::Text, format!("{line}old{line}"), format!("{line}new{line}"));
    assert!(details.len() < 1000, "{details}");
    assert!(details.contains("(from column 999951) …"), "{details}");
    assert!(details.contains("xnewx"), "{details}");
}

#[test]
#[cfg(target_os = "linux")]
fn color_is_used_only_on_a_terminal_and_without_no_color() {
    let sandbox = sandbox();
    sandbox.put(FILE, "old\n");
    compare(&sandbox, Call::Text, "new\n").fails().never_says("\x1b[");
    let run = |no_color: &str, stdout_too: bool| {
        use rustix::pty;
        let terminal = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
        pty::unlockpt(&terminal).unwrap();
        let name = pty::ptsname(&terminal, []).unwrap().into_string().unwrap();
        let open = || fs::File::options().write(true).open(&name).unwrap();
        let mut command = sandbox.capturing();
        command.env("NO_COLOR", no_color).stderr(open());
        if stdout_too {
            command.stdout(open());
        }
        let mut seen = command.output().unwrap().stdout;
        drop(command);
        // Reading from the terminal ends with an error once all its writers have closed it.
        let _ = std::io::Read::read_to_end(&mut fs::File::from(terminal), &mut seen);
        String::from_utf8(seen).unwrap().replace('\r', "")
    };
    assert!(run("", true).contains("\x1b[32m     1 + new\x1b[0m"));
    assert!(run("1", true).contains("\n     1 + new\n"));
    // The harness prints a failure on stdout, as in `cargo test > log`.
    assert!(run("", false).contains("\n     1 + new\n"));
}

#[test]
fn a_missing_file_fails_and_writes_nothing() {
    let sandbox = sandbox();
    sandbox.put("tests/data/expectd", "");
    for call in [Call::Text, Call::Bytes, Call::Matches] {
        sandbox.unchanged_by(|| compare(&sandbox, call, "").fails())
            .says("no golden file \"expected\" for testsuite::golden::mismatches::sandbox\nsearched these")
            .says("hint: did you mean \"expectd\"")
            .says("to create tests/data/testsuite/golden/mismatches/sandbox/expected, run again with DATADIR_UPDATE=1");
    }
}

#[test]
fn unused_options_and_bad_input_panic() {
    let golden = || data_dir!().golden("input.txt");
    for (message, expected) in [
        (
            panic_message(|| golden().var("A", 1).assert_text("shared\n")),
            "`.var` has no effect on `assert_text`",
        ),
        (
            panic_message(|| golden().unordered().assert_bytes("shared\n")),
            "`.unordered` has no effect on `assert_bytes`",
        ),
        (
            panic_message(|| golden().skip("a").assert_matches("shared\n")),
            "`.skip` has no effect on `assert_matches`",
        ),
        (
            panic_message(|| golden().var("[A]", 1).assert_matches("shared\n")),
            "\"[A]\" is not valid",
        ),
        (panic_message(|| golden().skip("/").assert_tree(".")), "cannot skip \"/\""),
        (panic_message(|| data_dir!().golden("../x").assert_text("")), "could lead out"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}
