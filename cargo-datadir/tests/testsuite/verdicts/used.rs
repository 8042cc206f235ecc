//! Tests of which files are used, which are unused, and which are not listed.

use super::beside_a_finished_test;
use crate::support::{Exits, Project};

const INSTA_SNAPSHOT: &str = "---\nsource: tests/t.rs\nexpression: a\n---\n1\n";

#[test]
fn inputs_golden_files_and_whole_dirs_are_used() {
    beside_a_finished_test("").check(
        "passed t::f input:a=tests/data/a golden:b=tests/t/f/b contains:c=tests/t/c input:d=tests/data/d",
        "used   tests/data/a
         used   tests/t/f/b/tree/file
         used   tests/t/c
         used   tests/data/d/deep/file
         unused tests/data/a2: no test requests it
         unused tests/t/f/old: no test requests it
         unused tests/t/renamed/a: no test is named `renamed`
         unused tests/data/t/renamed/deep/a: no test is named `renamed`
         unlisted tests/elsewhere/file",
    );
}

#[test]
fn a_shadowed_file_names_the_one_that_wins() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.read("in.txt"); d.path("sub/site"); d.golden("g"); }
           #[datadir(golden = "out")] #[test] fn g(d: DataDir) { d.golden("o.txt"); d.read("i"); }"#,
    );
    project.check(
        "passed t::f input:in.txt=tests/t/f/in.txt input:sub/site=tests/t/sub/site golden:g=tests/t/g.txt
         passed t::g goldens=out golden:o.txt=out/t/g/o.txt input:i=tests/t/g/i",
        "used   tests/t/f/in.txt
         unused tests/data/in.txt: shadowed by tests/t/f/in.txt
         used   tests/t/sub/site/a
         unknown tests/t/sub/other/a: from the directory of tests/t/sub/site
         unused tests/data/sub/site/a: shadowed by tests/t/sub/site
         unused tests/data/g: shadowed by tests/t/g.txt
         used   out/t/g/o.txt
         unused out/o.txt: shadowed by out/t/g/o.txt
         unused tests/data/o.txt: no test requests it
         used   tests/t/g/i
         unused tests/data/i: shadowed by tests/t/g/i",
    );
}

#[test]
fn keys_match_with_a_different_case_or_escaped_bytes() {
    beside_a_finished_test("").check(
        "passed t::f input:X=tests/data/In.TXT input:Y=tests/data/SITE input:Z=tests/data/z input:%25=tests/data/5%25%20a",
        "used   tests/data/in.txt
         used   tests/data/Site/a
         used   tests/data/z
         used   tests/data/5% a
         unused tests/data/other/Z",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn names_can_differ_only_in_case_or_be_invalid_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let project = beside_a_finished_test("");
    project.write(std::ffi::OsStr::from_bytes(b"tests/data/\xff"), "");
    project.write_table_files(
        "used tests/data/z\nused tests/data/d/a\nunused tests/data/Z\nunused tests/data/D/a",
    );
    project
        .journal("passed t::f input:%FF=tests/data/%FF input:z=tests/data/z input:d=tests/data/d");
    project.unused("").exits(1).prints("3 used, 2 unused");
}

#[cfg(unix)]
#[test]
fn symlinks_and_their_targets_are_used() {
    let project = beside_a_finished_test("");
    project.write_table_files(
        "used tests/data/v2.0/app\nused tests/t/f/site/a\nused tests/data/real/x\n. docs/a",
    );
    for (link, target) in [
        ("tests/t/f/site/current", "../../../data/v2/app"),
        ("tests/data/v2", "v2.0"),
        ("tests/t/through", "../data/real"),
        ("docs/logo", "../tests/data/logo"),
        ("tests/data/t", "../../docs"),
        ("tests/data/dangling", "nowhere"),
    ] {
        std::os::unix::fs::symlink(target, project.root.join(link)).unwrap();
    }
    project.check(
        "passed t::f input:site=tests/t/f/site input:through/x=tests/t/through/x",
        "used tests/t/f/site/a
         used tests/t/f/site/current
         used tests/data/v2
         used tests/data/v2.0/app
         used tests/t/through
         used tests/data/real/x
         used tests/data/logo
         used tests/data/t
         unused tests/data/dangling",
    );
}

#[test]
fn exempt_files_are_not_listed() {
    let project = beside_a_finished_test("#[path = \"t/helper.rs\"] mod helper;");
    project.append(
        "Cargo.toml",
        "[package.metadata.datadir]\nkeep = [\"tests/data/*.bin\", \"**/kept/\"]",
    );
    project.append("Cargo.toml", "[workspace.metadata.datadir]\nkeep = [\"tests/t/by-workspace\"]");
    project.write(".gitignore", "*.log\n");
    project.write("tests/t/snapshots/t__a.snap", INSTA_SNAPSHOT);
    project.write("tests/ui.rs", super::FINISHED);
    project.write("tests/data/submodule/.git", "gitdir: elsewhere");
    project.command("git", "init -q").exits(0);
    project.check(
        "passed t::f\npassed ui::f file=tests/ui.rs",
        "unlisted tests/t/helper.rs
         unused   tests/t/no_module.rs
         unlisted tests/data/README.md
         unlisted tests/data/LICENSE-MIT
         unused   tests/data/readmes.txt
         unlisted tests/data/.gitattributes
         unlisted tests/data/.cache/a
         unlisted tests/data/run.log
         unlisted tests/t/snapshots/t__a.snap
         unlisted tests/ui/wrong.stderr
         unlisted tests/data/submodule/a
         unlisted tests/data/a.bin
         unused   tests/data/deeper/a.bin
         unlisted tests/data/kept/deep/a
         unused   tests/t/kept
         unlisted tests/t/by-workspace",
    );
}

#[test]
fn a_snap_file_belongs_to_another_tool_only_if_it_has_that_tools_header() {
    let project = beside_a_finished_test(
        r#"#[datadir(each = "tests/c/*.in")] #[test] fn g(case: Case) {}
           #[datadir(golden = "tests/snapshots")] #[test] fn h(d: DataDir) {}"#,
    );
    project.write("tests/c/insta.snap", INSTA_SNAPSHOT);
    project.write("tests/c/crlf.snap", INSTA_SNAPSHOT.replace('\n', "\r\n"));
    project.write("tests/c/yaml.snap", "---\nname: a\n");
    project.write("tests/data/image.snap", INSTA_SNAPSHOT);
    project.write("tests/data/jest.js.snap", "// Jest Snapshot v1\n");
    project.write("tests/snapshots/insta.snap", INSTA_SNAPSHOT);
    project.check(
        "passed t::f\npassed t::h goldens=tests/snapshots
         passed t::g case=tests/c/a.in input:=tests/c/a.in golden:a.snap=tests/c/a.snap",
        "used     tests/c/a.in
         used     tests/c/a.snap
         unused   tests/c/deleted.snap: no case requests it
         unused   tests/c/yaml.snap
         unused   tests/snapshots/t/deleted/out.snap
         unlisted tests/c/insta.snap
         unlisted tests/c/crlf.snap
         unlisted tests/c/insta.snap.new
         unlisted tests/data/image.snap.png
         unlisted tests/data/jest.js.snap
         unlisted tests/snapshots/insta.snap
         unlisted tests/snapshots/other.svg",
    );
}

#[test]
fn cases_and_pattern_lists_are_used_and_excluded_files_are_not_listed() {
    let project = Project::with_test(
        r#"#[datadir(each = ["tests/data/c/*.in"], exclude = ["*.part.in", "helpers"], ignore = "@tests/data/none", xfail = "@tests/data/list")]
           #[test] fn f(d: DataDir, case: Case) { d.golden(format!("{}.out", case.name())); }"#,
    );
    project.write("tests/data/list", "");
    project.check(
        "passed t::f case=tests/data/c/a.in input:=tests/data/c/a.in golden:a.out=tests/data/c/a.out",
        "used     tests/data/c/a.in
         used     tests/data/c/a.out
         used     tests/data/list
         used     tests/data/none
         unlisted tests/data/c/b.part.in
         unknown  tests/data/c/b.out: the same file stem as tests/data/c/b.part.in
         unlisted tests/data/c/helpers/x
         unused   tests/data/c/deleted.out: no case requests it
         unused   tests/data/c/below_a_root.other",
    );
}

#[test]
fn a_package_that_only_uses_temporary_dirs_has_no_data_dir() {
    let project = Project::with_test("#[datadir] #[test] fn f(tmp: TmpPath) {}");
    project.check("passed t::f", "unlisted tests/data/a\nunlisted tests/t/b");
}

#[test]
fn files_that_may_not_be_test_data_are_unknown() {
    let project = beside_a_finished_test(
        r#"#[datadir(each = "*.md")] #[test] fn pages(case: Case) {}
           #[datadir(each = "samples/*")] #[test] fn samples(d: DataDir) {}
           #[datadir(each = "corpus/*.in")] #[test] fn corpus(case: Case) {}
           #[datadir(root = "../beyond")] #[test] fn outside(d: DataDir) {}"#,
    );
    project.write("src/lib.rs", "mod tests { #[datadir] #[test] fn unit(d: DataDir) {} }");
    let unit = format!("passed {}::tests::unit file=src/lib.rs", project.name.replace('-', "_"));
    project.check(
        &format!(
            "passed t::f\n{unit}\npassed t::outside root=../beyond
             passed t::pages case=guide.md input:=guide.md
             passed t::corpus case=corpus/a.in
             passed t::samples case=samples/a input:x.txt=samples/a/x.txt
             passed t::samples case=samples/idle"
        ),
        "used     guide.md
         unlisted Cargo.toml
         unknown  docs/other.md: contains a whole package
         unknown  src/data/table.bin: below src
         unused   src/lib/tests/unit/old.txt
         unused   tests/data/project/src/old.txt
         used     samples/a/x.txt
         unused   samples/a/old.txt
         unknown  samples/a/Cargo.toml: with this extension
         unknown  samples/idle/y.txt: would disappear
         unknown  corpus/a.in
         unused   corpus/deeper/b.in
         unknown  ../beyond/a: outside the workspace",
    );
}

#[test]
fn a_target_dir_inside_a_data_dir_is_skipped() {
    let project = beside_a_finished_test("");
    project.journal("passed t::f");
    project.write("tests/data/built/a", "");
    project.unused("").env("CARGO_TARGET_DIR", "tests/data/built").exits(0).prints("0 data files");
}
