//! Tests of files that a string literal in the source code refers to.

use super::beside_a_finished_test;
use crate::support::Project;

#[track_caller]
fn check_helper(body: &str, table: &str) {
    beside_a_finished_test(&format!("fn helper() {{ {body} }}")).check("passed t::f", table);
}

#[test]
fn strings_in_a_test_are_keys_only_in_its_own_search_dirs() {
    let project = beside_a_finished_test(
        r#"#[datadir] #[test] fn g(d: DataDir) { d.read("in.txt"); d.path("site"); load("tests/t/f/by-path"); }
           #[datadir] #[rstest] #[case("from-attribute")] #[cfg(feature = "json")] fn h(d: DataDir) {}"#,
    );
    project.check(
        "passed t::f",
        "unknown tests/data/in.txt: \"in.txt\" at tests/t.rs:3 may name it
         unknown tests/t/site/deep/a
         unknown tests/data/from-attribute
         unknown tests/t/f/by-path
         unused  tests/data/json
         unused  tests/t/f/in.txt
         unused  tests/t/renamed/in.txt
         unused  tests/data/sub/in.txt",
    );
}

#[test]
fn other_strings_are_keys_in_all_the_packages_search_dirs() {
    let table =
        "unknown tests/data/in.txt\nunknown tests/t/f/in.txt\nunused tests/t/renamed/in.txt";
    for code in [
        r#"fn helper(d: &DataDir) { d.read("in.txt"); }"#,
        r#"#[test] fn plain() { load("in.txt"); }"#,
        r#"#[derive(Embed)] #[file = "in.txt"] struct A;"#,
        r#"fn data() { data_dir!() } #[datadir] #[test] fn g(d: DataDir) { data().read("in.txt"); }"#,
    ] {
        beside_a_finished_test(code).check("passed t::f", table);
    }
}

#[test]
fn a_finished_tests_string_counts_unless_it_asked_for_that_key() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.read(if a() { "taken" } else { "other" }); d.read(format!("{OS}.txt")); }"#,
    );
    let uses = "t::f input:taken=tests/t/f/taken input:linux.txt=tests/data/linux.txt";
    let table = "used tests/t/f/taken\nunknown tests/data/other\nused tests/data/linux.txt\nunknown tests/data/macos.txt";
    project.check(&format!("passed {uses}"), &format!("{table}\nunused tests/data/taken"));
    project.check(&format!("failed {uses}"), &format!("{table}\nunknown tests/data/taken"));
}

#[test]
fn a_placeholder_filled_with_the_case_name_protects_no_other_files() {
    let project = Project::with_test(
        r#"#[datadir(each = "tests/data/c/*.in", golden = "out")] #[test] fn f(d: DataDir, case: Case) {
               d.golden(format!("ast-{name}.txt")); d.golden(format!("all-{}.log", file)); d.golden(format!("{OS}.os")); d.read("extra");
           }"#,
    );
    project.check(
        "passed t::f goldens=out case=tests/data/c/one.in input:=tests/data/c/one.in \
         golden:ast-one.txt=out/ast-one.txt golden:all-one.in.log=out/all-one.in.log golden:linux.os=out/linux.os",
        "used    tests/data/c/one.in
         unknown tests/data/c/extra
         used    out/ast-one.txt
         unused  out/ast-two.txt: no case requests it
         unused  out/sub/ast-three.txt: no case requests it
         unused  out/all-two.in.log
         unknown out/macos.os
         unknown out/one.other: the same file stem as",
    );
}

#[test]
fn strings_match_any_extension_and_can_have_wildcards() {
    check_helper(
        r#"a("bare"); a("named.in"); a("dir.in"); format!("case-{n}.txt"); format!("{a}.{b}"); println!("{}"); a("*");
           a("deep/**/*.json"); a("all/**"); a("{}-end"); a("start-{}"); a("{}mid{}"); a("{}.ext");"#,
        "unknown tests/data/bare.tar.gz
         unused  tests/data/barely
         unknown tests/data/bare.d/a: the same file stem as tests/data/bare.tar.gz
         unknown tests/data/named.out
         unused  tests/data/dir/a
         unknown tests/data/case-7.txt
         unused  tests/data/other.txt
         unknown tests/data/deep/a.json
         unknown tests/data/deep/b/c/a.json
         unused  tests/data/deep/b/a.txt
         unknown tests/data/all/b/a
         unknown tests/data/the-end
         unknown tests/data/start-here
         unknown tests/data/amidst
         unknown tests/data/any.ext",
    );
    check_helper(r#"d.glob("*")"#, "unknown tests/data/a\nunknown tests/data/t/renamed/a");
    check_helper(
        r#"let d: DataDir = a(); d.read(format!("{a}.{b}"))"#,
        "unknown tests/data/a.txt\nunused tests/data/b",
    );
}

#[test]
fn paths_are_relative_to_the_package_or_the_source_file() {
    check_helper(
        r#"include_str!("data/old/a"); concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/old/b");
           format!("{}/tests/data/old/c", top); Path::new("tests").join("data").join("old").join("d");
           a("../workspace/tests/data/old/e"); run("tool --in=tests/data/old/f -v"); a("tests\\data\\old\\g");
           run("two words"); a("first line\ntests/data/old/h\n"); a("tests/data/old/with space");
           a("tests/data/more/{}.txt"); a("x/tests/data/old/suffix");"#,
        "unknown tests/data/old/a
         unknown tests/data/old/b
         unknown tests/data/old/c
         unknown tests/data/old/d
         unknown tests/data/old/e
         unknown tests/data/old/f
         unknown tests/data/old/g
         unknown tests/data/old/h
         unknown tests/data/old/with space
         unused  tests/data/words
         unused  tests/data/more/a.bin
         unused  tests/data/old/suffix",
    );
}

#[test]
fn a_whole_search_dir_counts_only_where_it_starts_a_path() {
    for body in [
        r#"fs::read_dir("tests/data")"#,
        r#"load("tests/data")"#,
        r#"top.join("tests").join("data").join(name)"#,
        r#"const DIR: &str = "tests";"#,
        r#"let dir = "tests"; a("tests");"#,
        r#"Path::new(file!()).parent().join("data")"#,
        r#"include_dir!("../tests/data")"#,
        r#"run("ls tests/data")"#,
        r#"d.path("t")"#,
        r#"load(d, "t/f")"#,
    ] {
        check_helper(body, "unknown tests/data/t/f/a");
    }
    for body in [
        r#"a("data"); a("tests"); a("t"); a("f")"#,
        r#"let name = "data";"#,
        r#"assert!(message.contains("tests/data")); println!("see tests/data")"#,
        r#"tmp.join("tests/data")"#,
        r#"Path::new("../workspace"); Path::new("."); Path::new("..")"#,
    ] {
        check_helper(body, "unused tests/data/t/f/a");
    }
    let with_root = r#"#[datadir(root = "tests/data")] mod m { #[datadir(root = "tests/data")] #[test] fn g(d: DataDir) {} }"#;
    beside_a_finished_test(with_root).check("passed t::f", "unused tests/data/a");
}

#[test]
fn strings_in_benches_examples_build_scripts_and_doctests_count() {
    let project = beside_a_finished_test("");
    project.write("benches/b.rs", r#"fn main() { read("tests/data/bench"); }"#);
    project.write("examples/e/main.rs", r#"fn main() { read("tests/data/example"); }"#);
    project.write("build.rs", r#"fn main() { read("tests/data/build"); }"#);
    project.write("GUIDE.md", "```\nread(\"guide\");\n```");
    project.write(
        "src/lib.rs",
        r#"#![doc = include_str!("../GUIDE.md")]
           #![doc = include_str!("../tests/data/page")]
           /// Words in prose, but "quoted".
           /// ```no_run
           /// # let path = Path::new("tests").join("data")
           /// #     .join("old/doctest");
           /// ```
           /// ```text
           /// isn't Rust: "text" (
           /// ```
           pub fn a() {}"#,
    );
    project.check(
        "passed t::f",
        "unknown tests/data/bench: benches/b.rs
         unknown tests/data/example: examples/e/main.rs
         unknown tests/data/build: build.rs
         unknown tests/data/guide
         unknown tests/data/page
         unknown tests/data/quoted
         unknown tests/data/old/doctest: src/lib.rs:1
         unknown tests/data/text
         unused  tests/data/prose",
    );
}

#[test]
fn strings_in_helper_packages_count() {
    let project = beside_a_finished_test("#[datadir] #[test] fn g(d: DataDir) { all(&d) }");
    project.append(
        "Cargo.toml",
        "dev.path = \"dev\"\n[dependencies]\nplain.path = \"plain\"\nbuilt.path = \"built\"\n[workspace]",
    );
    for name in ["dev", "plain", "built"] {
        project.package(name, name, "");
        let code = format!(
            "fn a() {{ b({name:?}); b(\"tests/data/old/top\") }} #[test] fn t() {{ b(\"test\") }}"
        );
        project.write(format!("{name}/src/lib.rs"), code);
    }
    project.write("built/Cargo.toml", project.read("built/Cargo.toml").replace("dev-dep", "dep"));
    project.append("dev/src/lib.rs", "fn all(d: &DataDir) { d.dir() }");
    project.append("plain/src/lib.rs", "const A: &str = \"tests/data/old/from-workspace\";");
    project.check(
        "passed t::f",
        "unknown tests/data/dev
         unknown tests/data/built
         unused  tests/data/plain
         unused  tests/data/test
         unknown tests/data/old/top
         unknown tests/data/old/from-workspace
         unknown tests/t/a: `dir()`",
    );
}

#[test]
fn a_helper_in_another_package_searches_that_package() {
    let project = Project::with_test(r#"#[test] fn plain() { dev::data().read("key"); }"#);
    project.append("Cargo.toml", "dev.path = \"dev\"\n[workspace]");
    project.package("dev", "dev", "");
    project.write("dev/src/lib.rs", "pub fn data() -> DataDir { data_dir!() }");
    project.check("", "unknown dev/tests/data/key\nunused dev/tests/data/other");
    project.append("tests/t.rs", "#[test] fn all() { dev::data().shared_dir(); }");
    project.check("", "unknown dev/tests/data/key\nunknown dev/tests/data/other");
}

#[test]
fn a_name_may_be_joined_to_the_dir_of_an_input_or_a_case() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.path("app/conf/main").with_file_name("beside").join("../above"); d.path("data"); }
           #[datadir(each = "tests/data/c/*/*.in")] #[test] fn g(case: Case) { case.source().join("../../common"); }
           fn load(path: &Path) { path.with_file_name("defaults") }"#,
    );
    project.check(
        "passed t::f input:app/conf/main=tests/data/app/conf/main golden:out/a=tests/data/out/a",
        "used    tests/data/app/conf/main
         unknown tests/data/app/conf/beside
         unknown tests/data/app/above
         unknown tests/data/app/conf/defaults
         unknown tests/data/app/conf/common: from the directory of
         used    tests/data/out/a
         unused  tests/data/out/beside
         unknown tests/data/c/one/a.in
         unknown tests/data/c/common",
    );
    let outside =
        r#"#[datadir(each = "tests/cases/*.in")] #[test] fn g(d: DataDir) { d.path("data"); }"#;
    Project::with_test(outside).check("", "unknown tests/cases/a.in\nunused tests/data/b");
}

#[test]
fn a_format_string_is_a_path_only_if_it_is_passed_to_a_data_dir() {
    check_helper(
        r#"json["$id"]; a("{}s"); a("{}.{}ms"); a("ab"); a("n{}x"); a("{}out"); a("{}.c");"#,
        "unused  tests/data/cases
         unused  tests/data/z.items
         unknown tests/data/ab
         unknown tests/data/n1x
         unknown tests/data/stdout
         unknown tests/data/a.c",
    );
    beside_a_finished_test(r#"#[test] fn g() { data_dir!().read(format!("{n}s")); }"#)
        .check("passed t::f", "unknown tests/data/cases");
}

#[test]
fn a_string_that_names_a_dir_counts_after_one_that_names_only_files() {
    check_helper(r#"a("old.in"); a("old");"#, "unknown tests/data/old/a");
}

#[test]
fn a_key_with_two_components_matches_no_top_level_file() {
    check_helper(
        r#"let d: DataDir = a(); d.read(format!("{a}/{b}"))"#,
        "unknown tests/data/a/b\nunused tests/data/top",
    );
}

#[test]
fn a_path_can_go_up_from_an_unknown_dir() {
    check_helper(
        r#"concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/old/a"); format!("{}/../old/b", top);
           Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/old/c");"#,
        "unknown tests/data/old/a\nunknown tests/data/old/b\nunknown tests/data/old/c\nunused tests/data/old/d",
    );
}

#[test]
fn a_path_may_start_above_the_package() {
    let project = Project::empty();
    project.write("Cargo.toml", "[workspace]\nmembers = [\"crates/app\"]");
    project.package("crates/app", "app", "");
    project.write(
        "crates/app/tests/t.rs",
        r#"#[datadir(root = "../common")] #[test] fn f(d: DataDir) {}
           fn helper() { package().parent().unwrap().join("common/old/a"); }"#,
    );
    project.check("", "unknown crates/common/old/a\nunused crates/common/old/b");
}

#[test]
fn a_file_with_the_stem_of_a_named_file_is_unknown() {
    check_helper(
        r#"cases.compile_fail("tests/t/ui/*.rs")"#,
        "unknown tests/t/ui/bad.rs\nunknown tests/t/ui/bad.stderr: the same file stem as tests/t/ui/bad.rs\nunused tests/t/ui/gone.stderr",
    );
}

#[test]
fn a_stringified_macro_argument_is_a_key() {
    let project = beside_a_finished_test(
        "macro_rules! repo { ($n:ident) => { #[datadir] #[test] fn $n(d: DataDir) { d.path(stringify!($n)); } } }
         macro_rules! plain { ($n:ident) => { #[datadir] #[test] fn $n(d: DataDir) {} } }
         repo!(huge); plain!(other);",
    );
    project.check(
        "passed t::f",
        "unknown tests/data/huge/a: \"huge\" at tests/t.rs may\nunused tests/data/other/a",
    );
}

#[test]
fn a_golden_key_is_looked_for_in_the_golden_dir_of_each_case() {
    let project = Project::with_test(
        r#"#[datadir(each = "c/**/*.in", golden = "out")] #[test] fn f(d: DataDir) { d.golden("summary"); }"#,
    );
    project.check(
        "",
        "unknown c/sub/a.in\nunknown out/sub/summary: may name it\nunused out/gone/summary",
    );
}
