//! Golden files: what a mismatch says, and what an update writes.

mod support;

use std::fs;
use std::process::Command;

use datadir_runtime::data_dir;
use support::*;

const FILE: &str = "tests/data/expected";

/// The child compares the file `actual` with the key `expected`, by the call that `HOW` names.
fn sandbox() -> Sandbox {
    Sandbox::running(|| {
        let (golden, actual) = (data_dir!().golden("expected"), signal("actual"));
        match var("HOW").as_str() {
            "text" => golden.assert_text(read(actual)),
            "bytes" => golden.assert_bytes(fs::read(actual).unwrap()),
            "matches" => golden.var("HOST", "localhost").assert_matches(read(actual)),
            _ => golden.unordered().assert_matches(read(actual)),
        }
    })
}

fn compare(sandbox: &Sandbox, how: &str, actual: impl AsRef<[u8]>) -> Command {
    sandbox.top.put("actual", actual);
    let mut command = sandbox.command();
    command.env("HOW", how);
    command
}

fn update(sandbox: &Sandbox, how: &str, actual: impl AsRef<[u8]>) -> Output {
    let output = compare(sandbox, how, &actual).env("DATADIR_UPDATE", "1").passes();
    sandbox.unchanged_by(|| compare(sandbox, how, actual).passes());
    output
}

/// What stands between the first line of the failure and the line about the actual output.
#[track_caller]
fn difference(how: &str, expected: impl AsRef<[u8]>, actual: impl AsRef<[u8]>) -> String {
    let sandbox = sandbox();
    let path = sandbox.put(FILE, expected);
    let output = sandbox.unchanged_by(|| compare(&sandbox, how, &actual).fails());
    assert_eq!(std::path::Path::new(&output.after("\nthe output differs from ")), path);
    let (_, rest) = output.stderr.split_once("\nthe output differs from ").unwrap();
    let (_, rest) = rest.split_once('\n').unwrap();
    let (details, rest) = rest.split_once("actual output: ").unwrap();
    let (saved, rest) = rest.split_once('\n').unwrap();
    assert!(fs::read(saved).unwrap() == actual.as_ref());
    assert!(rest.starts_with("to accept it, run again with DATADIR_UPDATE=1"));
    details.to_owned()
}

#[test]
fn a_mismatch_warns_of_a_file_that_is_not_the_tests_own() {
    let sandbox = sandbox();
    sandbox.put("tests/data/expected", "old");
    let advice = "to accept it, run again with DATADIR_UPDATE=1";
    (compare(&sandbox, "text", "new").fails())
        .says(format!("{advice} (other tests may share the stored one)\n"));
    sandbox.put("tests/golden_files/sandbox/expected", "old");
    compare(&sandbox, "text", "new").fails().says(format!("{advice}\n"));
}

#[test]
fn text_mismatch() {
    let numbers: String = (1..=20).map(|number| format!("line {number}\n")).collect();
    assert_eq!(
        difference(
            "text",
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
        let details = difference("text", expected, actual);
        assert!(details.contains(shown), "{expected:?} against {actual:?}:\n{details}");
    }
}

#[test]
fn pattern_mismatch_blames_only_the_lines_that_differ() {
    assert_eq!(
        difference(
            "matches",
            "on [HOST]:[..]\n...\nresult: 1\n",
            "on localhost:80\nnoise\nmore noise\nresult: 2\n"
        ),
        "- expected + actual\n     1   on [HOST]:[..]\n     2   ...\n     3 - result: 1\n     4 + result: 2\n"
    );
    assert_eq!(
        difference("unordered", "a [..]\nb\nc\n", "c\nd\na 1\n"),
        "- expected + actual\n     1   a [..]\n     2 - b\n     3   c\n     2 + d\n"
    );
}

#[test]
fn bytes_mismatch() {
    assert_eq!(
        difference("bytes", b"PNG\r\n\x1a", b"PNG\n"),
        "expected 6 bytes, got 4; they first differ at offset 3:
  expected 0d 0a 1a                                         \"\\r\\n\\x1a\"
  actual   0a                                               \"\\n\"
"
    );
    let long = vec![7; 200_000];
    assert!(difference("bytes", &long, &long[1..]).contains("offset 199999:\n  expected 07 "));
}

#[test]
fn huge_mismatches_give_bounded_messages() {
    let lines = |word: &dyn Fn(u32) -> &'static str| -> String {
        (0..300_000).map(|number| format!("{} {number}\n", word(number))).collect()
    };
    let old = lines(&|_| "old");
    for (how, expected, actual) in [
        ("text", &old, lines(&|_| "new")),
        ("text", &old, lines(&|number| if number % 1000 == 5 { "new" } else { "old" })),
        ("matches", &old, lines(&|_| "new")),
        ("unordered", &lines(&|_| "old[..]"), lines(&|_| "new")),
    ] {
        let details = difference(how, expected, actual);
        assert!(
            details.lines().count() <= 200
                && details.contains(" - old")
                && details.contains(" + new"),
            "{how}:\n{details}"
        );
    }
    let line = "x".repeat(1_000_000);
    let details = difference("text", format!("{line}old{line}"), format!("{line}new{line}"));
    assert!(
        details.len() < 1000
            && details.contains("(from column 999951) …")
            && details.contains("xnewx"),
        "{details}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn colour_only_on_a_terminal_and_without_no_color() {
    let sandbox = sandbox();
    sandbox.put(FILE, "old\n");
    compare(&sandbox, "text", "new\n").fails().never_says("\x1b[");
    let run = |no_color: &str, stdout_too: bool| {
        use rustix::pty;
        let terminal = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
        pty::unlockpt(&terminal).unwrap();
        let name = pty::ptsname(&terminal, []).unwrap().into_string().unwrap();
        let open = || fs::File::options().write(true).open(&name).unwrap();
        let mut command = sandbox.harness(&[&test_name(), "--exact"]);
        command.env("HOW", "text").env("NO_COLOR", no_color).stderr(open());
        if stdout_too {
            command.stdout(open());
        }
        let mut seen = command.output().unwrap().stdout;
        drop(command);
        // Once no one has the terminal open, reading it ends in an error.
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
    for how in ["text", "bytes", "matches"] {
        (sandbox.unchanged_by(|| compare(&sandbox, how, "").fails()))
            .says("no golden file \"expected\" for golden_files::sandbox\nsearched, from")
            .says("hint: did you mean \"expectd\"")
            .says("to create tests/data/golden_files/sandbox/expected, run again with DATADIR_UPDATE=1");
    }
}

#[test]
fn a_new_file_goes_to_the_tests_own_folder() {
    let sandbox = sandbox();
    for (existing, root, created) in [
        (&[][..], "", "tests/data/golden_files/sandbox"),
        (&["tests/golden_files"], "", "tests/data/golden_files/sandbox"),
        (
            &["tests/data/golden_files/sandbox", "tests/golden_files/sandbox"],
            "",
            "tests/golden_files/sandbox",
        ),
        (&[], "fx", "tests/fx/golden_files/sandbox"),
        (&["tests/fx", "fx"], "fx", "fx/golden_files/sandbox"),
        (&["tests/fx/golden_files/sandbox", "fx"], "fx", "tests/fx/golden_files/sandbox"),
        (&[], "other/fx", "other/fx/golden_files/sandbox"),
    ] {
        fs::remove_dir_all(&*sandbox).unwrap();
        existing.iter().chain(&[""]).for_each(|dir| drop(sandbox.folder(dir)));
        let output = compare(&sandbox, "text", "new\n")
            .env("DATADIR_UPDATE", "yes")
            .env("DATADIR_ROOT", root)
            .passes();
        assert_eq!(files(&sandbox), [format!("{created}/expected")]);
        assert_eq!(
            slashed(&output.stderr),
            slashed(&format!("datadir: created {}/{created}/expected\n", sandbox.display()))
        );
        #[cfg(unix)]
        assert_eq!(mode(sandbox.join(created).join("expected")), mode(sandbox.top.join("actual")));
    }
}

#[test]
#[cfg(unix)]
fn a_unit_tests_new_file_stays_out_of_src() {
    let project = Project::new();
    let package = project.package("app", "");
    package.put("src/data/mod.rs", "");
    package.put("src/lib.rs", "mod data; #[test] fn t() { datadir_runtime::data_dir!(copy).golden(\"a\").assert_text(\"a\") }");
    // Without `--nocapture`, so that only the real stderr shows.
    project
        .cargo(&package, "test --lib")
        .env("DATADIR_UPDATE", "1")
        .passes()
        .says("datadir: created");
    assert_eq!(package.text("tests/data/lib/t/a"), "a");
}

fn utf16_by(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn a_file_compares_clean_however_it_was_saved_and_keeps_its_form() {
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16_by(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16_by(text, u16::to_be_bytes),
    ];
    let sandbox = sandbox();
    for (form, how) in forms.iter().flat_map(|form| [(form, "text"), (form, "matches")]) {
        let path = sandbox.put(FILE, form("é\nold\n"));
        #[cfg(unix)]
        chmod(&path, 0o640);
        sandbox.unchanged_by(|| update(&sandbox, how, "é\r\nold\n")).never_says("datadir:");
        update(&sandbox, how, "é\r\nnew\r\n")
            .says(format!("datadir: updated {}; the old one is saved as ", path.display()));
        assert_eq!(fs::read(&path).unwrap(), form("é\nnew\n"));
        #[cfg(unix)]
        assert_eq!(mode(&path), 0o640);
    }
}

#[test]
fn an_unknown_encoding_is_an_error_until_it_is_updated() {
    let sandbox = sandbox();
    sandbox.put(FILE, b"caf\xe9");
    compare(&sandbox, "text", "café")
        .fails()
        .says("the byte 0xE9 at offset 3 (line 1) is not UTF-8");
    update(&sandbox, "text", "café").says("it was in an unknown encoding, and is now UTF-8");
}

#[test]
fn an_update_keeps_patterns_and_escapes_output() {
    let sandbox = sandbox();
    for (how, old, actual, new) in [
        (
            "matches",
            "took [..]ms\n...\nresult: 1\n",
            "took 5ms\na\nb\nresult: 2\n",
            "took [..]ms\n...\nresult: 2\n",
        ),
        ("matches", "...\ncount: 1\n...\n", "a\ncount: 2\nb", "...\ncount: 2\n...\n"),
        ("matches", "...\na\nb\n...\nc\n", "a\nx\na\nb\ny\nd\n", "...\na\nb\n...\nd\n"),
        ("matches", "[HOST] up\n", "localhost up\nlocalhost down\n", "[HOST] up\n[HOST] down\n"),
        (
            "matches",
            "",
            "...\n[..] [.] [[] [TMP] [HOST] [other] ....\n",
            "[.]..\n[[]..] [[].] [[][] [[]TMP] [[]HOST] [other] ....\n",
        ),
        ("unordered", "b [..]\ngone\na\n", "a\nnew\nb 1\n", "b [..]\na\nnew\n"),
    ] {
        sandbox.put(FILE, old);
        update(&sandbox, how, actual);
        assert_eq!(sandbox.text(FILE), new);
    }
}

#[test]
fn tmp_and_values_of_several_lines_are_written_as_variables() {
    let sandbox = Sandbox::running(|| {
        let datadir = data_dir!(copy);
        let actual = format!(
            "{}\n<a\r\n[..]> {}\n{}",
            datadir.path("input").display(),
            std::process::id(),
            var("MORE")
        );
        datadir.golden("expected").var("BODY", "a\n[..]").var("EMPTY", "").assert_matches(actual);
    });
    sandbox.put("tests/data/input", "");
    sandbox.put(FILE, "<[BODY]> [..]\n");
    sandbox.command().env("DATADIR_UPDATE", "1").env("MORE", "a\n[..]\n").passes();
    assert_eq!(slashed(&sandbox.text(FILE)), "[TMP]/input\n<[BODY]> [..]\n[BODY]\n");
    sandbox.command().env("MORE", "a\n[..]\n").passes();
    sandbox.command().env("MORE", "a\nno wildcard\n").fails();
}

#[test]
#[cfg(unix)]
fn an_update_replaces_a_link_and_leaves_its_target() {
    let sandbox = sandbox();
    sandbox.link(FILE, sandbox.put("README", "old"));
    update(&sandbox, "bytes", "new").says("its target is unchanged");
    assert_eq!(sandbox.text("README"), "old");
}

#[test]
#[cfg(unix)]
fn two_comparisons_may_not_disagree_on_a_link() {
    let sandbox = Sandbox::running(|| {
        let golden = || data_dir!().golden("expected");
        golden().assert_text("old");
        assert!(
            panic_message(|| golden().assert_text("new")).contains("this test, earlier in the run")
        );
    });
    sandbox.link(FILE, sandbox.put("README", "old"));
    sandbox.unchanged_by(|| sandbox.command().env("DATADIR_UPDATE", "1").passes());
}

#[test]
#[cfg(unix)]
fn an_update_spares_code_and_writes_through_no_linked_parent() {
    let sandbox = Sandbox::running(|| data_dir!().golden(var("KEY")).assert_text("new"));
    let update = |key: &str| sandbox.command().env("DATADIR_UPDATE", "1").env("KEY", key).start();
    let expected = sandbox.put("tests/golden_files/expected.rs", "old");
    update("expected.rs").passes();
    assert_eq!(read(expected), "new");

    sandbox.put("tests/golden_files/main.rs", "the tests themselves");
    sandbox.link("tests/data/linked", sandbox.put("docs/page", "old").with_file_name(""));
    for (key, why) in
        [("main.rs", r#"a key such as "expected/main.rs""#), ("linked/page", "is a link")]
    {
        assert!(!sandbox.unchanged_by(|| update(key).finish()).says(why).success);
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
        let mut child = sandbox.command().env("DATADIR_UPDATE", "1").start();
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
    assert!(cut_short > 0, "no kill came in time");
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

#[cfg(unix)]
fn check_disagreement(runner: &str) {
    let project = Project::new();
    let package = project.package("app", "");
    let test = |name: &str, text: &str| {
        format!(
            "#[datadir_runtime::datadir] #[test] fn {name}(d: datadir_runtime::DataDir) {{ d.golden(\"a\").assert_text({text:?}) }}"
        )
    };
    package.put("tests/it.rs", test("first", "one") + &test("second", "two"));
    // Whether the earlier test wrote the file or only found it right.
    for old in ["neither", "one", "two"] {
        package.put("tests/data/a", old);
        (project.cargo(&package, runner).env("DATADIR_UPDATE", "1").fails())
            .says("two tests expect different content in")
            .says("  it::first\n")
            .says("  it::second\n")
            .says("1 passed");
    }
    package.put("tests/it.rs", test("first", "same") + &test("second", "same"));
    project.cargo(&package, runner).env("DATADIR_UPDATE", "1").passes();
    assert_eq!(package.text("tests/data/a"), "same");
}

#[test]
#[cfg(unix)]
fn two_tests_that_disagree_fail_under_cargo() {
    check_disagreement("test --test it");
}

#[test]
#[ignore = "needs cargo-nextest"]
#[cfg(unix)]
fn two_tests_that_disagree_fail_under_nextest() {
    check_disagreement("nextest run --no-fail-fast --test it");
}

#[test]
fn a_recording_is_made_once_and_never_in_ci() {
    let sandbox = Sandbox::running(|| {
        let answer = data_dir!().record("api/answer", || {
            println!("\nfetching");
            var("ANSWER")
        });
        println!("\ngot {}", String::from_utf8(answer).unwrap());
    });
    let run = |answer: &str, ci: &str| {
        sandbox.command().env("ANSWER", answer).env("CI", ci).start().finish()
    };
    let refused = sandbox.unchanged_by(|| run("1", "true"));
    assert!(
        !refused
            .says("no recording \"api/answer\"")
            .says("CI is set")
            .never_says("fetching")
            .success
    );

    let path =
        sandbox.join("tests/data/golden_files/a_recording_is_made_once_and_never_in_ci/api/answer");
    run("1", "").says("got 1").says(format!("datadir: recorded {}", path.display()));
    sandbox.unchanged_by(|| run("2", "true")).says("got 1").never_says("fetching");
    fs::remove_file(path).unwrap();
    (sandbox.unchanged_by(|| sandbox.command().env("TF_BUILD", "True").fails())).says("CI is set");
    run("3", "false").says("got 3");
}

#[test]
fn two_tests_that_record_one_key_at_once_both_get_the_stored_answer() {
    let sandbox = Sandbox::running(|| {
        let answer = data_dir!().record("answer", || {
            if var("ANSWER") == "slow" {
                fs::write(signal("fetching"), "").unwrap();
                wait_for(|| signal("go").exists());
            }
            var("ANSWER")
        });
        println!("\ngot {}", String::from_utf8(answer).unwrap());
    });
    sandbox.with("DATADIR_RUN_ID", "one");
    let slow = sandbox.command().env("ANSWER", "slow").start();
    wait_for(|| sandbox.top.join("fetching").exists());
    sandbox.command().env("ANSWER", "quick").passes().says("got quick");
    sandbox.top.put("go", "");
    slow.passes().says("got quick");

    let [recording] = &files(&sandbox)[..] else { panic!("not one recording") };
    assert_eq!(sandbox.text(recording), "quick");
}
