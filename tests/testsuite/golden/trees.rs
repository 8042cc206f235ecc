//! Tests `assert_tree`.

use std::fs;
use std::path::PathBuf;

use crate::support::*;
use datadir_runtime::data_dir;

/// Creates a sandbox whose child compares the directory `actual` with a golden key, skipping
/// `*.log`. The key is the child's argument, initially `expected`. Also returns the paths of the
/// expected and actual directories.
fn sandbox() -> (Sandbox<String>, PathBuf, PathBuf) {
    let sandbox = Sandbox::running_with_arg(|key: String| {
        data_dir!().golden(key).skip("*.log").assert_tree(sandbox_root().join("actual"));
    });
    sandbox.given("expected");
    let expected = sandbox.join("tests/data/expected");
    let actual = sandbox.root.create_dir("actual");
    (sandbox, expected, actual)
}

#[test]
fn encodings_empty_dirs_and_skipped_names_are_ignored() {
    let (sandbox, expected, actual) = sandbox();
    expected.put("a/text", "\u{feff}one\r\n");
    actual.put("a/text", "one\n");
    expected.create_dir("empty");
    expected.put("old.log", "");
    actual.put("also_empty/new.log", "");
    #[cfg(unix)]
    actual.fifo("pipe.log");
    sandbox.passes();
}

#[test]
#[cfg(unix)]
fn every_kind_of_difference_is_reported_and_updated() {
    let (sandbox, expected, actual) = sandbox();
    for (name, old, new) in [
        ("binary", &b"\0\r\n"[..], &b"\0\n"[..]),
        ("marked", b"a", b"\xef\xbb\xbfa"),
        ("same", b"", b""),
        ("text", b"one\r\ntwo\r\n", b"one\n2\n"),
        ("tool", b"", b""),
    ] {
        expected.put(name, old);
        actual.put(name, new);
    }
    chmod(actual.join("tool"), 0o755);
    expected.symlink("link", "same");
    actual.symlink("link", "text");
    expected.put("gone/deep/file", "");
    expected.put("kept/notes.log", "");
    expected.put("kept/file", "");
    actual.put("stray", "");
    actual.put("new.log", "");

    sandbox.fails().says(
        "2 missing, 1 extra, 5 changed
changed: binary (expected a file of 3 bytes, got a file of 2 bytes)
missing: gone/deep/file
missing: kept/file
changed: link (expected a symlink to same, got a symlink to text)
changed: marked (the output has a different byte-order mark)
changed: text
changed: tool (should not be executable)
extra:   stray

text
- expected + actual
     1   one
     2 - two
     2 + 2
actual output: ",
    );
    assert_eq!(sandbox.kept()[0].text("expected/text"), "one\n2\n");

    sandbox.updates().says("(2 removed, 1 added, 5 changed)");
    assert_eq!(
        expected.names(),
        ["binary", "kept", "link", "marked", "same", "stray", "text", "tool"]
    );
    assert_eq!(expected.text("text"), "one\r\n2\r\n");
    assert_eq!(expected.join("kept").names(), ["notes.log"]);
}

#[test]
#[cfg(unix)]
fn a_missing_tree_fails_and_is_created_by_an_update() {
    let (sandbox, _, actual) = sandbox();
    chmod(actual.put("a/b", "b"), 0o444);
    sandbox.fails().says("no golden file \"expected\"");
    sandbox.updates().says("datadir: created");
    assert_eq!(mode(sandbox.join("tests/data/testsuite/golden/trees/sandbox/expected/a/b")), 0o644);
}

#[test]
#[cfg(unix)]
fn an_update_never_writes_through_a_stored_symlink() {
    let (sandbox, expected, actual) = sandbox();
    let outside = sandbox.create_dir("outside");
    expected.symlink("file", outside.put("inner", "precious"));
    expected.symlink("dir", &outside);
    expected.put("was_dir/inner", "");
    expected.create_dir("was_dir/empty");
    expected.put("was_file", "");
    for name in ["file", "dir/inner", "was_dir", "was_file/inner"] {
        actual.put(name, "new");
    }
    let before = snapshot(&outside);
    sandbox.updates();
    assert_eq!(files(&expected), files(&actual));
    assert_eq!(snapshot(&outside), before);
}

#[test]
#[cfg(unix)]
fn an_update_that_could_do_harm_is_refused() {
    let (sandbox, expected, actual) = sandbox();
    sandbox.put("tests/data/testsuite/golden/trees/other_test/input", "");
    sandbox.symlink("tests/data/linked", sandbox.put("src/lib.rs", "").with_file_name(""));
    sandbox.put("src/inner/file", "");
    sandbox.put("tests/data/file", "");
    sandbox.put("tests/testsuite/golden/trees.rs", "mod code;");
    sandbox.put("tests/testsuite/golden/trees/code/mod.rs", "");
    for (source, data) in [("tests/cli.rs", "cli"), ("src/net/mod.rs", "net")] {
        sandbox.put(source, "#[datadir] #[test] fn t() {}");
        sandbox.put(format!("tests/data/{data}/t/input"), "");
    }
    expected.put("entry/notes.log", "");
    actual.put("entry", "");
    for (key, why) in [
        ("testsuite/golden/trees", "that would overwrite the data directory"),
        ("linked", "it is a symlink"),
        ("linked/inner", "linked is a symlink"),
        ("code", "code/mod.rs is among the package's modules"),
        ("cli", "that would overwrite the data directory of"),
        ("net", "src/net/mod.rs\nhint: use a key"),
        ("file", "needs a directory"),
        ("expected", "would remove entries that `skip` leaves out"),
    ] {
        sandbox.given(key).refuses().says(why);
    }
    actual.fifo("pipe");
    sandbox.given("expected").fails().says("pipe: it is a FIFO");
}

#[test]
fn a_tree_and_a_file_in_it_may_not_disagree() {
    let sandbox = Sandbox::running_with_arg(|tree_first: bool| {
        let tmp = datadir_runtime::tmp_path!();
        tmp.write("file", "from the tree");
        let tree = || data_dir!().golden("expected").assert_tree(&tmp);
        let file = || data_dir!().golden("expected/file").assert_text("alone");
        let (first, second): (&dyn Fn(), &dyn Fn()) =
            if tree_first { (&tree, &file) } else { (&file, &tree) };
        first();
        assert!(panic_message(second).contains("earlier in the run, this test"));
    });
    for tree_first in [true, false] {
        sandbox.put("tests/data/expected/file", "old");
        sandbox.given(tree_first).command().updating().passes();
    }
}

#[test]
fn a_huge_difference_gives_a_bounded_message() {
    let (sandbox, expected, actual) = sandbox();
    for number in 0..500 {
        expected.put(number.to_string(), "old\n".repeat(50));
        fs::write(actual.join(number.to_string()), "new\n".repeat(50)).unwrap();
    }
    let output = sandbox.fails().says("0 missing, 0 extra, 500 changed");
    assert!(output.stderr.lines().count() < 215, "{}", output.stderr);
}

#[test]
fn an_empty_tree_is_missing_until_it_has_a_marker() {
    let (sandbox, _, actual) = sandbox();
    sandbox.fails().says("no golden file \"expected\"");
    sandbox.updates();
    let stored = "tests/data/testsuite/golden/trees/sandbox/expected";
    assert_eq!(files(&sandbox), [format!("{stored}/.datadir-empty")]);

    let file = actual.put("a", "");
    sandbox.fails().says("0 missing, 1 extra, 0 changed");
    sandbox.updates();
    assert_eq!(files(&sandbox), [format!("{stored}/a")]);
    fs::remove_file(file).unwrap();
    sandbox.updates();
    assert_eq!(files(&sandbox), [format!("{stored}/.datadir-empty")]);
}

#[test]
fn os_metadata_and_gitkeep_files_in_the_stored_tree_are_ignored_and_kept() {
    let (sandbox, expected, actual) = sandbox();
    let clutter = [".DS_Store", "desktop.ini", "empty/.gitkeep", "sub/Thumbs.db"];
    for name in clutter {
        expected.put(name, "");
    }
    sandbox.passes();
    actual.put("z", "");
    sandbox.updates();
    assert_eq!(files(&expected), [&clutter[..], &["z"]].concat());

    actual.put("sub", "now a file");
    sandbox.updates();
    assert_eq!(expected.text("sub"), "now a file");
    actual.put("other/.DS_Store", "");
    sandbox.fails().says("extra:   other/.DS_Store");
}

#[test]
#[cfg(unix)]
fn an_absolute_symlink_within_the_output_is_stored_as_relative() {
    let sandbox = Sandbox::running(|| {
        let tmp = datadir_runtime::tmp_path!();
        tmp.write_link("bin/current", tmp.write("v1/tool", ""));
        tmp.write_link("top", &tmp);
        tmp.write_link("null", "/dev/null");
        data_dir!().golden("expected").assert_tree(&tmp);
    });
    let expected = sandbox.create_dir("tests/data/expected");
    sandbox.updates();
    let texts = ["bin/current", "top", "null"]
        .map(|symlink| fs::read_link(expected.join(symlink)).unwrap());
    assert_eq!(texts, ["../v1/tool", ".", "/dev/null"].map(PathBuf::from));
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_look_alike_are_shown_with_escapes() {
    let (sandbox, expected, actual) = sandbox();
    expected.put("caf\u{e9}", "");
    sandbox.fails().says("missing: caf\u{e9}\n");
    actual.put("cafe\u{301}", "");
    sandbox.fails().says("missing: caf\u{e9}  (caf\\u{e9})\n").says("extra:   cafe\\u{301}");
}

#[test]
fn storing_a_file_that_is_special_to_git_prints_a_notice() {
    let (sandbox, expected, actual) = sandbox();
    expected.put("plain", "");
    actual.put("plain", "new");
    sandbox.updates().never_says("Git");
    for (file, special) in [
        ("a/.gitignore", ".gitignore"),
        (".gitattributes", ".gitattributes"),
        (".git/HEAD", ".git"),
    ] {
        actual.put(file, "");
        sandbox
            .updates()
            .says(format!("/{special} is special to Git"))
            .says(format!(".skip({special:?})"));
    }
}

#[test]
fn skipped_paths_in_a_tree_can_be_compared_separately() {
    let sandbox = Sandbox::running(|| {
        let tmp = datadir_runtime::tmp_path!();
        tmp.write("a.txt", "a");
        tmp.write("a.log", "took 3 ms");
        let datadir = data_dir!();
        datadir.golden("out").skip("a.log").skip("/logs/").assert_tree(&tmp);
        datadir.golden("out/a.log").assert_matches("took 3 ms");
        datadir.golden("out/logs/b").assert_text("b");
    });
    sandbox.updates();
    assert_eq!(
        files(
            &sandbox
                .join("tests/data/testsuite/golden/trees/skipped_paths_in_a_tree_can_be_compared_separately/out")
        ),
        ["a.log", "a.txt", "logs/b"]
    );
}

#[test]
fn the_whole_old_tree_is_saved() {
    let (sandbox, expected, actual) = sandbox();
    for name in ["same", "changed", "sub/gone"] {
        expected.put(name, name);
    }
    actual.put("same", "same");
    actual.put("changed", "new");
    let saved = PathBuf::from(sandbox.updates().after("the old version is saved as "));
    assert_eq!(files(&saved), ["changed", "same", "sub/gone"]);
    assert_eq!(saved.text("changed"), "changed");
    assert_eq!(saved.text("sub/gone"), "sub/gone");
}

#[test]
#[cfg(unix)]
fn an_update_that_cannot_be_finished_changes_nothing() {
    let (sandbox, expected, actual) = sandbox();
    actual.put("a", "new");
    chmod(actual.put("unreadable", "new"), 0);
    let update = || sandbox.command().updating().fails().says("Permission denied");
    sandbox.unchanged_by(update);
    expected.put("a", "old");
    expected.put("gone", "old");
    sandbox.unchanged_by(update);
}
