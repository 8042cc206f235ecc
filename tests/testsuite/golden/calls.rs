//! Tests each `assert_` method of `Golden`, and each option in combination with each method.

use std::fs;
use std::path::PathBuf;

use datadir_runtime::data_dir;

use super::comparison::Call::{self, File, Json, Matches, Output, Text, Tree};
use super::comparison::Setting::*;
use super::comparison::{Comparison, FILE};
use crate::support::{PathExt as _, Sandbox, assert_panics_with, files, read, utf16};

/// Creates a sandbox whose child compares its output with the golden key `expected`.
fn sandbox() -> Sandbox<Comparison> {
    Sandbox::running_with_arg(|comparison: Comparison| {
        comparison.run(data_dir!().golden("expected"))
    })
}

#[test]
fn each_option_accepts_output_that_fails_without_it() {
    const PATTERNS: &[Call] = &[Matches, Output];
    let sandbox = sandbox();
    for (settings, calls, stored, actual) in [
        (&[Var][..], PATTERNS, "in [DIR]\n", "in a\\b\n"),
        (&[Unordered], PATTERNS, "a\nb\n", "b\na\n"),
        (&[TrimLineEnds], &[Text, Matches, Output, File, Tree], "a \nb\n\n\n", "a\nb\t "),
        (&[TrimLineEnds], PATTERNS, "took [..]\nb\n", "took \nb "),
        (&[Unordered, TrimLineEnds], PATTERNS, "b\nit took [..]\n", "it took \nb"),
        (&[Slashes], &[Text, Matches, Output], "a/b c\\d\n", "a\\b c/d\n"),
        (&[Var, Slashes], PATTERNS, "[DIR]/c\n", "a/b\\c\n"),
        (&[AbsTolerance], &[Json], "1.0", "1.5"),
        (&[RelTolerance], &[Json], "10", "20"),
    ] {
        let all_but_the_last = &settings[..settings.len() - 1];
        for &call in calls {
            call.store(&sandbox, stored);
            sandbox.given(Comparison::new(call, actual).with(settings));
            sandbox.unchanged_by(|| sandbox.updates());

            sandbox.given(Comparison::new(call, actual).with(all_but_the_last));
            sandbox.fails().says("the output differs");

            sandbox.given(Comparison::new(call, format!("9{actual}")).with(settings));
            sandbox.fails().says("the output differs");
            sandbox.updates();
        }
    }
    for setting in [Skip, AllowExtra] {
        let with_more = || Comparison::new(Tree, "old").with_more();
        Tree.store(&sandbox, "old");
        sandbox.given(with_more().with(&[setting])).passes();
        sandbox.given(with_more()).fails().says("extra:   more");
    }
}

#[test]
fn an_option_that_a_call_does_not_use_panics() {
    let golden = || data_dir!().golden("input.txt");
    for (setting, name, users) in [
        (Var, "var", &[Matches, Output][..]),
        (Unordered, "unordered", &[Matches, Output]),
        (Skip, "skip", &[Tree]),
        (Exact, "exact", &[Text, File, Tree]),
        (TrimLineEnds, "trim_line_ends", &[Text, Matches, Output, File, Tree]),
        (Slashes, "slashes", &[Text, Matches, Output]),
        (AllowExtra, "allow_extra", &[Tree]),
        (AbsTolerance, "abs_tolerance", &[Json]),
        (RelTolerance, "rel_tolerance", &[Json]),
    ] {
        for call in Call::ALL.into_iter().filter(|call| !users.contains(call)) {
            let expected = format!("`.{name}` has no effect on `{}`", call.method());
            assert_panics_with(&expected, || {
                Comparison::new(call, "").with(&[setting]).run(golden())
            });
        }
    }
    for setting in [TrimLineEnds, Slashes] {
        let golden = setting.apply(golden().exact());
        assert_panics_with("contradict each other", || golden.assert_text("shared\n"));
    }
}

#[test]
fn exact_compares_and_stores_the_bytes_unchanged() {
    let sandbox = sandbox();
    for call in [Text, File, Tree] {
        for (stored, actual) in [
            (b"a\r\n".to_vec(), "a\n"),
            (b"a\n".into(), "a\r\n"),
            ("\u{feff}a".into(), "a"),
            (utf16("a"), "a"),
        ] {
            let file = call.store(&sandbox, stored);
            sandbox.given(Comparison::new(call, actual)).passes();
            sandbox.given(Comparison::new(call, actual).with(&[Exact]));
            sandbox.fails().says("the output differs");
            sandbox.updates();
            assert_eq!(read(file), actual);
        }
    }
}

#[test]
fn allow_extra_adds_entries_only_to_a_new_tree() {
    let sandbox = sandbox();
    Tree.store(&sandbox, "old");
    let stored = sandbox.join(FILE);
    stored.put("gone", "");
    sandbox.given(Comparison::new(Tree, "new").with(&[AllowExtra]).with_more()).updates();
    assert_eq!(files(&stored), ["a"]);
    assert_eq!(stored.text("a"), "new");

    sandbox.clear();
    sandbox.updates();
    assert_eq!(
        files(&sandbox.join("tests/data/testsuite/golden/calls/sandbox/expected")),
        ["a", "more"]
    );
}

#[test]
fn every_call_saves_its_output_and_passes_after_an_update() {
    let sandbox = sandbox();
    for call in Call::ALL {
        let shown = match call {
            Text | Matches | File => "+ 22",
            Call::Bytes => "at offset 0",
            Output => "--- stdout\n- expected",
            Tree => "changed: a",
            Call::With => "2 against 2",
            Json => ".: expected 1, got 22.0",
        };
        call.store(&sandbox, "1\n");
        sandbox.given(Comparison::new(call, "22"));
        let saved = PathBuf::from(sandbox.fails().says(shown).after("actual output: "));
        let saved_file = if call == Tree { saved.join("a") } else { saved };
        assert!(read(saved_file).contains("22"));
        sandbox.updates().says("datadir: updated");
        sandbox.unchanged_by(|| sandbox.updates()).never_says("datadir:");

        sandbox.clear();
        sandbox.fails().says("no golden file");
        sandbox.updates().says("datadir: created");
    }
}

#[test]
fn every_call_follows_the_update_rules() {
    let sandbox = Sandbox::running_with_arg(|call: Call| {
        let datadir = data_dir!();
        datadir.path("expected");
        Comparison::new(call, "2").run(datadir.golden("expected"));
    });
    for call in Call::ALL {
        call.store(&sandbox, "1\n");
        sandbox.given(call).refuses().says("that would overwrite the test's input");
    }
}

#[test]
fn assert_with_uses_the_closure_which_must_accept_the_stored_output() {
    let sandbox = sandbox();
    sandbox.put(FILE, "SAME");
    sandbox.given(Comparison::new(Call::With, "same"));
    sandbox.unchanged_by(|| sandbox.updates());
    sandbox.given(Comparison::new(Call::With, "corrupt"));
    sandbox.refuses().says("rejects the output when it is compared with itself (cannot decode)");
}

#[test]
fn a_file_is_compared_as_in_a_tree() {
    let sandbox = sandbox();
    let stored = sandbox.put(FILE, utf16("old\r\n"));
    sandbox.given(Comparison::new(File, "new\n")).updates();
    assert_eq!(fs::read(&stored).unwrap(), utf16("new\r\n"));

    let long = "é".repeat(100_000);
    sandbox.put(FILE, format!("a{long}\r\n"));
    sandbox.given(Comparison::new(File, format!("a{long}\n"))).passes();
    // This file is binary, even though its zero byte comes after the first chunk.
    sandbox.put(FILE, format!("a{long}\0\r\n"));
    sandbox.given(Comparison::new(File, format!("a{long}\0\n")));
    sandbox.fails().says("they first differ at offset 200002");
    #[cfg(unix)]
    {
        crate::support::chmod(sandbox.put(FILE, "a"), 0o755);
        sandbox.given(Comparison::new(File, "a")).fails().says("should be executable");
        sandbox.updates();
    }
    assert_panics_with("it is a directory, not a file", || {
        data_dir!().golden("input.txt").assert_file(".")
    });
}

#[test]
fn byte_escapes_are_literal_in_other_patterns() {
    let sandbox = sandbox();
    sandbox.put(FILE, "[%41]");
    sandbox.given(Comparison::new(Matches, "[%41]")).passes();
}

#[test]
fn the_slashes_option_stores_forward_slashes_after_tmp_too() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy);
        let line = format!("read {}\\x\n", datadir.path("dir/input").display());
        datadir.golden("expected").slashes().assert_matches(line);
    });
    sandbox.put("tests/data/dir/input", "");
    sandbox.put(FILE, "");
    sandbox.updates();
    assert_eq!(sandbox.text(FILE), "read [TMP]/dir/input/x\n");
}

#[test]
fn unordered_with_trim_line_ends_ignores_blank_lines() {
    let sandbox = Sandbox::running_with_arg(|output: String| {
        data_dir!().golden("log").unordered().trim_line_ends().assert_matches(output);
    });
    sandbox.given("a\n\nb\n").updates();
    for output in ["a\n\nb\n", "b\na\n\n", "\nb \na"] {
        sandbox.given(output).passes();
    }
    sandbox.given("a\n\nc\n").fails();
}
