//! Tests of `review` without a terminal, and of `accept`.

use crate::support::{Exits, Project};

const EVERY_KIND: &str = r#"
#[datadir] #[test] fn text(d: DataDir) {
    d.golden("changed.txt").assert_text("new line\n");
    d.golden("second.txt").assert_text("another\n");
    d.golden("same.txt").assert_text("same\n");
}
#[datadir] #[test] fn bytes(d: DataDir) { d.golden("out.bin").assert_bytes([0, 255]); }
#[datadir] #[test] fn pattern(d: DataDir) { d.golden("log").assert_matches("took 7 ms\ndone\n"); }
#[datadir] #[test] fn records(d: DataDir) { d.record("reply", || "recorded\n"); }
#[datadir] #[test] fn tree(d: DataDir, tmp: TmpPath) {
    tmp.write("kept", "kept\n");
    tmp.write("sub/added", "added\n");
    d.golden("site").assert_tree(&tmp);
}"#;

pub fn with_every_kind_of_change() -> Project {
    let project = Project::with_test(EVERY_KIND);
    project.write("tests/t/text/changed.txt", "\u{feff}old line\r\n");
    project.write("tests/t/text/same.txt", "same\n");
    project.write("tests/t/pattern/log", "took [..] ms\nfailed\n");
    project.write("tests/t/tree/site/kept", "kept\n");
    project.write("tests/t/tree/site/removed", "removed\n");
    project.commit();
    project
}

fn assert_same_as_an_update(review: &str) {
    let project = with_every_kind_of_change();
    let before = project.contents("tests");
    let output = project.tool(review).exits(1).prints("0 accepted, 0 rejected, 6 pending");
    for part in [
        "tests/t/text/changed.txt (changed, from t::text)",
        "- old line",
        "+ new line",
        "tests/t/text/second.txt (new, from t::text)",
        "+ another",
        "[6/6] tests/t/tree/site (changed",
        "+ recorded",
    ] {
        assert!(output.stdout.contains(part), "no {part:?} in:\n{}", output.stdout);
    }
    assert!(!output.stdout.contains("note:"), "{}", output.stdout);
    output.prints("the terminal is not interactive");
    assert_eq!(project.contents("tests"), before);

    project.tool("accept").exits(0).prints("6 accepted, 0 pending");
    let accepted = project.contents("tests");
    assert_ne!(accepted, before);
    project.tool(review).exits(0).prints("0 pending");

    project.command("git", "clean -fdq tests").exits(0);
    project.command("git", "checkout tests").exits(0);
    assert_eq!(project.contents("tests"), before);
    project.cargo("test").env("DATADIR_UPDATE", "1").exits(0);
    assert_eq!(project.contents("tests"), accepted);
}

#[test]
fn accepting_everything_produces_the_same_files_as_an_update() {
    assert_same_as_an_update("review");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn accepting_everything_under_nextest_produces_the_same_files_as_an_update() {
    assert_same_as_an_update("review --nextest");
}

#[test]
fn accept_takes_paths_and_skips_entries_that_have_changed() {
    let project = with_every_kind_of_change();
    project.tool("accept").exits(0).prints("0 accepted, 0 pending");
    project.tool("review").exits(1);
    let before = project.contents("tests");
    for wrong in ["tests/t/text/same.txt", "tests/t/tree/site/sub", "tests/t/tex"] {
        let refusal =
            format!("no change is pending at or below {wrong}\nhelp: pass a path such as tests/");
        project.tool(&format!("accept tests/t/text {wrong}")).exits(2).prints(&refusal);
    }
    assert_eq!(project.contents("tests"), before);

    let mut from_below = project.tool("accept ./changed.txt ../tree");
    let output = from_below
        .current_dir(project.root.join("tests/t/text"))
        .exits(1)
        .prints("Accepted tests/t/text/changed.txt; the old version is saved as")
        .prints("2 accepted, 4 pending");
    assert_eq!(project.read("tests/t/text/changed.txt"), "\u{feff}new line\r\n");
    assert!(project.has("tests/t/tree/site/sub/added") && !project.has("tests/t/text/second.txt"));
    let saved = project.contents("../tmp");
    let (copy, _) = saved.iter().find(|(_, bytes)| bytes.ends_with(b"old line\r\n")).unwrap();
    output.prints(copy.strip_prefix("../tmp").unwrap().to_str().unwrap());

    project.write("tests/t/pattern/log", "edited by hand");
    project.write("tests/t/text/second.txt", "made by hand");
    (project.tool("accept --force").exits(1))
        .prints("tests/t/pattern/log was not stored: it has changed since the review")
        .prints("tests/t/text/second.txt was not stored")
        .prints("2 accepted, 2 pending");
    assert_eq!(project.read("tests/t/pattern/log"), "edited by hand");
    assert_eq!(project.read("tests/t/text/second.txt"), "made by hand");
    assert_eq!(project.read("tests/data/t/records/reply"), "recorded\n");
}

#[cfg(unix)]
#[test]
fn accept_never_writes_through_a_symlink() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.golden("sub/a").assert_text("new"); }"#,
    );
    project.write("tests/t/f/sub/a", "old");
    project.tool("review").exits(1);
    std::fs::rename(project.root.join("tests/t/f/sub"), project.root.join("../away")).unwrap();
    std::os::unix::fs::symlink(project.root.join("../away"), project.root.join("tests/t/f/sub"))
        .unwrap();
    project.tool("accept").exits(1).prints("tests/t/f/sub/a was not stored");
    assert_eq!(project.read("../away/a"), "old");
}

#[test]
fn a_new_review_replaces_what_was_pending_unless_it_cannot_be_built() {
    let project = with_every_kind_of_change();
    project.tool("review").exits(1).prints("6 pending");
    let output =
        project.tool("review --color always -- bytes").exits(1).prints("0 rejected, 1 pending");
    let output = output.prints("discarding 6 pending changes");
    assert!(
        output.stdout.contains('\x1b') && output.stderr.lines().next().unwrap().contains('\x1b')
    );
    let code = project.read("tests/t.rs");
    project.append("tests/t.rs", "const A: u8 = no_such_name;");
    project.tool("review").exits(2).prints("failed to build the tests");
    project.write("tests/t.rs", code);

    // Projects share the target directory, but not their pending changes.
    Project::with_test("").tool("accept").exits(0).prints("0 accepted");
    project.tool("accept").exits(0).prints("1 accepted, 0 pending");
    assert!(project.has("tests/data/t/bytes/out.bin") && !project.has("tests/t/text/second.txt"));
}

#[test]
fn review_reports_an_entry_that_is_also_an_input() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn writes(d: DataDir) {
               d.dir();
               for key in ["read.txt", "dir/in.txt", "missed", "shadows", "own"] { d.golden(key).assert_text("new"); }
           }
           #[datadir] #[test] fn reads(d: DataDir) { assert_eq!(d.read_to_string("read.txt"), "old"); }
           #[datadir] #[test] fn lists(d: DataDir) { d.path("dir"); }
           #[datadir(each = "tests/t/writes/*.in")] #[test] fn misses(d: DataDir) { d.read("missed"); }
           #[datadir(root = "tests/t/writes")] #[test] fn looks(d: DataDir) { d.contains("shadows"); }"#,
    );
    for file in ["tests/data/read.txt", "tests/data/dir/in.txt", "tests/t/writes/a.in"] {
        project.write(file, "old");
    }
    let output = (project.tool("review").exits(1))
        .prints(
            "t::reads also uses tests/data/read.txt as an input, and ran without this change\n\
             help: run `cargo datadir review` again",
        )
        .prints("t::lists also uses tests/data/dir/in.txt")
        .prints("t::misses also uses tests/t/writes/missed")
        .prints("t::looks also uses tests/t/writes/shadows")
        .prints("a test failed, so there may be more changes");
    assert_eq!(output.stdout.matches("also uses").count(), 4, "{}", output.stdout);
}

#[test]
fn a_change_is_shown_whole_with_the_path_of_its_new_file() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir, tmp: TmpPath) {
               let lines: String = (1..=3000).map(|n| format!("line {n} {}end\n", "x".repeat(n))).collect();
               d.golden("long").assert_text(lines);
               d.golden("image").assert_bytes(vec![0; 1_048_577]);
               for n in 0..300 { tmp.write(format!("file{n}"), format!("in file {n}\n")); }
               d.golden("tree").assert_tree(&tmp);
           }"#,
    );
    project.write("tests/t/f/long", "old\n");
    project.write("tests/t/f/image", vec![0; 1_048_576]);
    project.write("tests/t/f/tree/gone", "what is lost\n");
    let output = project.tool("review").exits(1);
    let output =
        output.prints("binary file: 1048576 bytes -> 1048577 bytes").prints("- what is lost");
    let count = |part: &str| output.stdout.matches(part).count();
    assert_eq!(count("end\n"), 3000);
    assert_eq!(count(&"x".repeat(3000)), 1);
    assert_eq!(count("+ in file"), 300);
    assert_eq!(count("new contents: "), 302);
    let image = output.stdout.lines().find_map(|line| line.strip_prefix("new contents: ")).unwrap();
    assert_eq!(std::fs::read(image).unwrap().len(), 1_048_577);
}

#[test]
fn changed_words_are_marked_and_nothing_is_invisible() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) {
               d.golden("words").assert_text("the price is 13 euros\n");
               d.golden("blanks").assert_bytes("a\tb\nend \nline\r\n\x1b[2Kno\u{a0}break");
               d.golden("latin1").assert_bytes(b"un caf\xe9 noir\n");
               d.golden("noise").assert_bytes(b"\x89PN\xff");
               d.golden("utf16").assert_text("after\n");
           }"#,
    );
    project.write("tests/t/f/words", "the price is 12 euros\r\n");
    project.write("tests/t/f/blanks", "a b\nend\nline\n");
    project.write("tests/t/f/utf16", b"\xff\xfeo\0l\0d\0\n\0");
    (project.tool("review").exits(1))
        .prints("+ a⇥   b\n")
        .prints("+ un caf<0xE9> noir\n")
        .prints("binary file: no file -> 4 bytes")
        .prints("+ end·\n")
        .prints("+ line␍\n")
        .prints("+ ␛[2Kno<U+00A0>break (no newline)\n")
        .prints("- old\n      1 + after\n")
        .prints("- the price is 12 euros\n");
    (project.tool("review --pending --color always").exits(1))
        .prints("\x1b[7m\x1b[31m12\x1b[0m")
        .prints("\x1b[7m\x1b[32m13\x1b[0m");
}

#[test]
fn an_optional_suite_is_reviewed_only_where_its_cases_are() {
    let project = Project::with_test(
        r#"#[datadir(each = "here/*.in", optional, golden = "want/here")]
           #[test] fn here(case: Case) { case.golden().assert_text("new"); }
           #[datadir(each = "absent/*.in", optional, golden = "want/absent")]
           #[test] fn absent(case: Case) { case.golden().assert_text("new"); }"#,
    );
    project.write("here/a.in", "");
    for suite in ["here", "absent"] {
        project.write(format!("want/{suite}/a.in"), "old");
    }
    project.tool("review").exits(1).prints("1 ignored").prints("1 pending");
    project.tool("accept").exits(0).prints("1 accepted");
    assert_eq!([project.read("want/here/a.in"), project.read("want/absent/a.in")], ["new", "old"]);
}
