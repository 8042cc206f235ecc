//! Tests what an update writes, and where.

use std::fs;

use datadir_runtime::data_dir;

use super::comparison::FILE;
use super::mismatches::{Call, compare};
use crate::support::*;

/// Creates a sandbox whose child compares the file `actual` with the golden key `expected`.
fn sandbox() -> Sandbox<Call> {
    Sandbox::running_with_arg(|call: Call| call.run(data_dir!().golden("expected")))
}

fn update(sandbox: &Sandbox<Call>, call: Call, actual: impl AsRef<[u8]>) -> Output {
    let output = compare(sandbox, call, &actual).updating().passes();
    sandbox.unchanged_by(|| compare(sandbox, call, actual).passes());
    output
}

#[test]
fn a_new_file_goes_to_the_tests_own_dir() {
    let sandbox = sandbox();
    for (existing, root, created) in [
        (&[][..], "", "tests/data/testsuite/golden/updates/sandbox"),
        (&["tests/testsuite/golden/updates"], "", "tests/data/testsuite/golden/updates/sandbox"),
        (
            &[
                "tests/data/testsuite/golden/updates/sandbox",
                "tests/testsuite/golden/updates/sandbox",
            ],
            "",
            "tests/testsuite/golden/updates/sandbox",
        ),
        (&[], "fx", "tests/fx/testsuite/golden/updates/sandbox"),
        (&["tests/fx", "fx"], "fx", "fx/testsuite/golden/updates/sandbox"),
        (
            &["tests/fx/testsuite/golden/updates/sandbox", "fx"],
            "fx",
            "tests/fx/testsuite/golden/updates/sandbox",
        ),
        (&[], "other/fx", "other/fx/testsuite/golden/updates/sandbox"),
    ] {
        sandbox.clear();
        for dir in existing {
            sandbox.create_dir(dir);
        }
        let output = compare(&sandbox, Call::Text, "new\n")
            .env("DATADIR_UPDATE", "yes")
            .env("DATADIR_ROOT", root)
            .passes();
        assert_eq!(files(&sandbox), [format!("{created}/expected")]);
        assert_eq!(
            slashed(&output.stderr),
            slashed(&format!("datadir: created {}/{created}/expected\n", sandbox.display()))
        );
        #[cfg(unix)]
        assert_eq!(mode(sandbox.join(created).join("expected")), mode(sandbox.root.join("actual")));
    }
}

#[test]
#[cfg(unix)]
fn a_unit_tests_new_file_stays_out_of_src() {
    let project = Project::new();
    let package = project.package("app", "");
    package.put("src/data/mod.rs", "");
    package.put("src/lib.rs", "mod data; #[test] fn t() { datadir_runtime::data_dir!(copy).golden(\"a\").assert_text(\"a\") }");
    // Run without `--nocapture`, so that only direct writes to stderr are visible.
    project.cargo(&package, "test --lib").updating().passes().says("datadir: created");
    assert_eq!(package.text("tests/data/lib/t/a"), "a");
}

fn utf16_by(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn a_file_matches_in_any_encoding_and_keeps_it_when_updated() {
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16_by(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16_by(text, u16::to_be_bytes),
    ];
    let sandbox = sandbox();
    for (form, call) in forms.iter().flat_map(|form| [(form, Call::Text), (form, Call::Matches)]) {
        let path = sandbox.put(FILE, form("é\nold\n"));
        #[cfg(unix)]
        chmod(&path, 0o640);
        sandbox.unchanged_by(|| update(&sandbox, call, "é\r\nold\n")).never_says("datadir:");
        update(&sandbox, call, "é\r\nnew\r\n")
            .says(format!("datadir: updated {}; the old version is saved as ", path.display()));
        assert_eq!(fs::read(&path).unwrap(), form("é\nnew\n"));
        #[cfg(unix)]
        assert_eq!(mode(&path), 0o640);
    }
}

#[test]
fn an_unknown_encoding_is_an_error_until_it_is_updated() {
    let sandbox = sandbox();
    sandbox.put(FILE, b"caf\xe9");
    compare(&sandbox, Call::Text, "café")
        .fails()
        .says("the byte 0xE9 at offset 3 (line 1) is not UTF-8");
    update(&sandbox, Call::Text, "café").says("it was in an unknown encoding, and is now UTF-8");
}

#[test]
fn an_update_keeps_patterns_and_escapes_output() {
    let sandbox = sandbox();
    for (call, old, actual, new) in [
        (
            Call::Matches,
            "took [..]ms\n...\nresult: 1\n",
            "took 5ms\na\nb\nresult: 2\n",
            "took [..]ms\n...\nresult: 2\n",
        ),
        (Call::Matches, "...\ncount: 1\n...\n", "a\ncount: 2\nb", "...\ncount: 2\n...\n"),
        (Call::Matches, "...\na\nb\n...\nc\n", "a\nx\na\nb\ny\nd\n", "...\na\nb\n...\nd\n"),
        (
            Call::Matches,
            "[HOST] up\n",
            "localhost up\nlocalhost down\n",
            "[HOST] up\n[HOST] down\n",
        ),
        (
            Call::Matches,
            "",
            "...\n[..] [.] [[] [TMP] [HOST] [other] ....\n",
            "[.]..\n[[]..] [[].] [[][] [[]TMP] [[]HOST] [other] ....\n",
        ),
        (Call::Unordered, "b [..]\ngone\na\n", "a\nnew\nb 1\n", "b [..]\na\nnew\n"),
    ] {
        sandbox.put(FILE, old);
        update(&sandbox, call, actual);
        assert_eq!(sandbox.text(FILE), new);
    }
}

#[test]
fn tmp_and_values_of_several_lines_are_written_as_variables() {
    let sandbox = Sandbox::running_with_arg(|last_lines: String| {
        let datadir = data_dir!(copy);
        let actual = format!(
            "{}\n<a\r\n[..]> {}\n{}",
            datadir.path("input").display(),
            std::process::id(),
            last_lines
        );
        datadir.golden("expected").var("BODY", "a\n[..]").var("EMPTY", "").assert_matches(actual);
    });
    sandbox.put("tests/data/input", "");
    sandbox.put(FILE, "<[BODY]> [..]\n");
    sandbox.given("a\n[..]\n").command().updating().passes();
    assert_eq!(slashed(&sandbox.text(FILE)), "[TMP]/input\n<[BODY]> [..]\n[BODY]\n");
    sandbox.given("a\n[..]\n").passes();
    sandbox.given("a\nno wildcard\n").fails();
}

#[test]
#[cfg(unix)]
fn an_update_replaces_a_symlink_and_leaves_its_target() {
    let sandbox = sandbox();
    sandbox.symlink(FILE, sandbox.put("README", "old"));
    update(&sandbox, Call::Bytes, "new").says("its target is unchanged");
    assert_eq!(sandbox.text("README"), "old");
}

#[test]
#[cfg(unix)]
fn two_comparisons_may_not_disagree_on_a_symlink() {
    let sandbox = Sandbox::running(|| {
        let golden = || data_dir!().golden("expected");
        golden().assert_text("old");
        assert!(
            panic_message(|| golden().assert_text("new")).contains("earlier in the run, this test")
        );
    });
    sandbox.symlink(FILE, sandbox.put("README", "old"));
    sandbox.unchanged_by(|| sandbox.command().updating().passes());
}

#[test]
#[cfg(unix)]
fn an_update_never_overwrites_code_or_writes_through_a_symlinked_parent() {
    let sandbox =
        Sandbox::running_with_arg(|key: String| data_dir!().golden(key).assert_text("new"));

    let expected = sandbox.put("tests/testsuite/golden/updates/expected.rs", "old");
    sandbox.given("expected.rs").updates();
    assert_eq!(read(expected), "new");

    sandbox.put("tests/data/main.rs", "a test binary");
    sandbox.symlink("tests/data/linked", sandbox.put("docs/page", "old").with_file_name(""));
    for (key, why) in
        [("main.rs", r#"a key such as "expected/main.rs""#), ("linked/page", "is a symlink")]
    {
        sandbox.given(key).refuses().says(why);
    }
}

#[test]
fn a_killed_update_leaves_the_old_file_or_the_new() {
    const SIZE: usize = 64 << 20;
    let sandbox =
        Sandbox::running(|| data_dir!().golden("expected").assert_bytes(vec![b'n'; SIZE]));
    let mut cut_short = 0;
    for _ in 0..5 {
        let _ = fs::remove_dir_all(sandbox.join("tests"));
        let path = sandbox.put(FILE, "old");
        let mut child = sandbox.command().updating().start();
        wait_for(|| {
            child.has_ended()
                || path.with_file_name("").names().len() > 1
                || fs::metadata(&path).unwrap().len() != 3
        });
        child.kill();
        let left = fs::read(&path).unwrap();
        assert!(left == b"old" || left == vec![b'n'; SIZE]);
        cut_short += usize::from(left == b"old");
    }
    assert!(cut_short > 0, "no update was killed before it finished");
}

#[cfg(unix)]
under_both_runners!(two_tests_that_disagree_fail);

#[cfg(unix)]
fn two_tests_that_disagree_fail(runner: Runner) {
    let project = Project::new();
    let package = project.package("app", "");
    let test = |name: &str, text: &str| {
        format!(
            "#[datadir_runtime::datadir] #[test] fn {name}(d: datadir_runtime::DataDir) {{ d.golden(\"a\").assert_text({text:?}) }}"
        )
    };
    package.put("tests/it.rs", test("first", "one") + &test("second", "two"));
    // The conflict is detected whether the first test updated the file or found that it already
    // matched.
    for old in ["neither", "one", "two"] {
        package.put("tests/data/a", old);
        project
            .test(runner, &package, "--test it")
            .updating()
            .fails()
            .says("two tests expect different content in")
            .says("  it::first\n")
            .says("  it::second\n")
            .says("1 passed");
    }
    package.put("tests/it.rs", test("first", "same") + &test("second", "same"));
    project.test(runner, &package, "--test it").updating().passes();
    assert_eq!(package.text("tests/data/a"), "same");
}
