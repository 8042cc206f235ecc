//! `review` without a terminal, and `accept`.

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
    project.put("tests/t/text/changed.txt", "\u{feff}old line\r\n");
    project.put("tests/t/text/same.txt", "same\n");
    project.put("tests/t/pattern/log", "took [..] ms\nfailed\n");
    project.put("tests/t/tree/site/kept", "kept\n");
    project.put("tests/t/tree/site/removed", "removed\n");
    project.commit();
    project
}

fn assert_same_as_an_update(review: &str) {
    let project = with_every_kind_of_change();
    let before = project.contents("tests");
    let said = project.tool(review).exits(1).says("0 accepted, 0 rejected, 6 pending");
    for part in [
        "tests/t/text/changed.txt (changed, from t::text)",
        "- old line",
        "+ new line",
        "tests/t/text/second.txt (new, from t::text)",
        "+ another",
        "[6/6] tests/t/tree/site (changed",
        "+ recorded",
    ] {
        assert!(said.stdout.contains(part), "no {part:?} in:\n{}", said.stdout);
    }
    assert!(!said.stdout.contains("note:"), "{}", said.stdout);
    said.says("there is no terminal to ask on");
    assert_eq!(project.contents("tests"), before);

    project.tool("accept").exits(0).says("6 accepted, 0 pending");
    let accepted = project.contents("tests");
    assert_ne!(accepted, before);
    project.tool(review).exits(0).says("0 pending");

    project.command("git", "clean -fdq tests").exits(0);
    project.command("git", "checkout tests").exits(0);
    assert_eq!(project.contents("tests"), before);
    project.cargo("test").env("DATADIR_UPDATE", "1").exits(0);
    assert_eq!(project.contents("tests"), accepted);
}

#[test]
fn accepting_everything_gives_the_files_of_an_update() {
    assert_same_as_an_update("review");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn the_same_under_nextest() {
    assert_same_as_an_update("review --nextest");
}

#[test]
fn accept_takes_paths_and_leaves_out_what_has_changed() {
    let project = with_every_kind_of_change();
    project.tool("accept").exits(0).says("0 accepted, 0 pending");
    project.tool("review").exits(1);
    let before = project.contents("tests");
    for wrong in ["tests/t/text/same.txt", "tests/t/tree/site/sub", "tests/t/tex"] {
        let refusal =
            format!("no change is pending at or below {wrong}; give a path such as tests/");
        project.tool(&format!("accept tests/t/text {wrong}")).exits(2).says(&refusal);
    }
    assert_eq!(project.contents("tests"), before);

    let mut from_below = project.tool("accept ./changed.txt ../tree");
    let said = from_below
        .current_dir(project.top.join("tests/t/text"))
        .exits(1)
        .says("Accepted tests/t/text/changed.txt; the old one is saved as")
        .says("2 accepted, 4 pending");
    assert_eq!(project.read("tests/t/text/changed.txt"), "\u{feff}new line\r\n");
    assert!(project.has("tests/t/tree/site/sub/added") && !project.has("tests/t/text/second.txt"));
    let saved = project.contents("../tmp");
    let (copy, _) = saved.iter().find(|(_, bytes)| bytes.ends_with(b"old line\r\n")).unwrap();
    said.says(copy.strip_prefix("../tmp").unwrap().to_str().unwrap());

    project.put("tests/t/pattern/log", "edited by hand");
    project.put("tests/t/text/second.txt", "made by hand");
    (project.tool("accept --force").exits(1))
        .says("tests/t/pattern/log is left out: it has changed since the review")
        .says("tests/t/text/second.txt is left out")
        .says("2 accepted, 2 pending");
    assert_eq!(project.read("tests/t/pattern/log"), "edited by hand");
    assert_eq!(project.read("tests/t/text/second.txt"), "made by hand");
    assert_eq!(project.read("tests/data/t/records/reply"), "recorded\n");
}

#[cfg(unix)]
#[test]
fn accept_writes_through_no_link() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.golden("sub/a").assert_text("new"); }"#,
    );
    project.put("tests/t/f/sub/a", "old");
    project.tool("review").exits(1);
    std::fs::rename(project.top.join("tests/t/f/sub"), project.top.join("../away")).unwrap();
    std::os::unix::fs::symlink(project.top.join("../away"), project.top.join("tests/t/f/sub"))
        .unwrap();
    project.tool("accept").exits(1).says("tests/t/f/sub/a is left out");
    assert_eq!(project.read("../away/a"), "old");
}

#[test]
fn a_new_review_replaces_what_was_pending_unless_it_cannot_be_built() {
    let project = with_every_kind_of_change();
    project.tool("review").exits(1).says("6 pending");
    let said =
        project.tool("review --color always -- bytes").exits(1).says("0 rejected, 1 pending");
    let said = said.says("dropped 6 pending changes");
    assert!(said.stdout.contains('\x1b') && said.stderr.lines().next().unwrap().contains('\x1b'));
    let code = project.read("tests/t.rs");
    project.append("tests/t.rs", "const A: u8 = no_such_name;");
    project.tool("review").exits(2).says("the tests could not be built");
    project.put("tests/t.rs", code);

    // The target folder is shared, and the pending changes are not.
    Project::with_test("").tool("accept").exits(0).says("0 accepted");
    project.tool("accept").exits(0).says("1 accepted, 0 pending");
    assert!(project.has("tests/data/t/bytes/out.bin") && !project.has("tests/t/text/second.txt"));
}

#[test]
fn an_entry_that_a_test_also_asked_for_is_named() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn writes(d: DataDir) {
               d.dir();
               for key in ["read.txt", "folder/in.txt", "missed", "shadows", "own"] { d.golden(key).assert_text("new"); }
           }
           #[datadir] #[test] fn reads(d: DataDir) { assert_eq!(d.read_to_string("read.txt"), "old"); }
           #[datadir] #[test] fn lists(d: DataDir) { d.path("folder"); }
           #[datadir(each = "tests/t/writes/*.in")] #[test] fn misses(d: DataDir) { d.read("missed"); }
           #[datadir(root = "tests/t/writes")] #[test] fn looks(d: DataDir) { d.contains("shadows"); }"#,
    );
    for file in ["tests/data/read.txt", "tests/data/folder/in.txt", "tests/t/writes/a.in"] {
        project.put(file, "old");
    }
    let said = (project.tool("review").exits(1))
        .says(
            "t::reads also asks for tests/data/read.txt, and did not see this change: review again",
        )
        .says("t::lists also asks for tests/data/folder/in.txt")
        .says("t::misses also asks for tests/t/writes/missed")
        .says("t::looks also asks for tests/t/writes/shadows")
        .says("a test failed, so there may be more changes");
    assert_eq!(said.stdout.matches("also asks").count(), 4, "{}", said.stdout);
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
    project.put("tests/t/f/long", "old\n");
    project.put("tests/t/f/image", vec![0; 1_048_576]);
    project.put("tests/t/f/tree/gone", "what is lost\n");
    let said = project.tool("review").exits(1);
    let said = said.says("not text: 1048576 bytes -> 1048577 bytes").says("- what is lost");
    let count = |part: &str| said.stdout.matches(part).count();
    assert_eq!(count("end\n"), 3000);
    assert_eq!(count(&"x".repeat(3000)), 1);
    assert_eq!(count("+ in file"), 300);
    assert_eq!(count("new file: "), 302);
    let image = said.stdout.lines().find_map(|line| line.strip_prefix("new file: ")).unwrap();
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
    project.put("tests/t/f/words", "the price is 12 euros\r\n");
    project.put("tests/t/f/blanks", "a b\nend\nline\n");
    project.put("tests/t/f/utf16", b"\xff\xfeo\0l\0d\0\n\0");
    (project.tool("review").exits(1))
        .says("+ a⇥   b\n")
        .says("+ un caf<0xE9> noir\n")
        .says("not text: no file -> 4 bytes")
        .says("+ end·\n")
        .says("+ line␍\n")
        .says("+ ␛[2Kno<U+00A0>break (no newline)\n")
        .says("- old\n      1 + after\n")
        .says("- the price is 12 euros\n");
    (project.tool("review --pending --color always").exits(1))
        .says("\x1b[7m\x1b[31m12\x1b[0m")
        .says("\x1b[7m\x1b[32m13\x1b[0m");
}

#[test]
fn an_optional_suite_is_reviewed_only_where_its_cases_are() {
    let project = Project::with_test(
        r#"#[datadir(each = "here/*.in", optional, golden = "want/here")]
           #[test] fn here(case: Case) { case.golden().assert_text("new"); }
           #[datadir(each = "absent/*.in", optional, golden = "want/absent")]
           #[test] fn absent(case: Case) { case.golden().assert_text("new"); }"#,
    );
    project.put("here/a.in", "");
    for suite in ["here", "absent"] {
        project.put(format!("want/{suite}/a.in"), "old");
    }
    project.tool("review").exits(1).says("1 ignored").says("1 pending");
    project.tool("accept").exits(0).says("1 accepted");
    assert_eq!([project.read("want/here/a.in"), project.read("want/absent/a.in")], ["new", "old"]);
}
