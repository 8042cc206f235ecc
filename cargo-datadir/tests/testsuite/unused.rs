//! Tests of `unused` with real test runs and the journals that the runtime writes.

use crate::support::{Exits, Project};

const FIRST: &str = r#"#![allow(unused)]
use datadir_runtime::*;
mod helper;

#[datadir] #[test] fn reads(d: DataDir) {
    d.read("in.txt");
    d.golden("expected.txt").assert_text("0\n");
    assert!(d.contains("flag"));
    assert!(d.path("site").join("deep/page").is_file());
    assert!(d.path("map.shp").with_extension(["db", "f"].concat()).is_file());
    let included = d.read_to_string("main.conf");
    assert!(d.path("main.conf").with_file_name(included).is_file());
}
#[datadir(each = "cases/*.in", exclude = "@cases/excluded.list")] #[test] fn cases(d: DataDir, case: Case) {
    d.golden(format!("{}.out", case.name())).assert_text(case.read_to_string());
}
#[datadir] #[test] #[ignore] fn slow(d: DataDir) {
    d.read(["ow", "n"].concat());
    d.read("for-slow");
}
#[cfg(feature = "extra")] #[datadir(root = "../whole")] #[test] fn extra(d: DataDir) {
    assert_eq!(d.shared_dir().read_dir().unwrap().count(), 1);
}
#[test] fn by_hand() {
    std::fs::read(std::path::Path::new("../common").join("by-hand")).unwrap();
}"#;

const SECOND: &str = r#"#[cfg(test)] #[datadir_runtime::datadir(golden = "expected")] mod tests {
    use datadir_runtime::DataDir;
    #[test] fn unit(d: DataDir) {
        d.read("for-second");
        d.read("link");
        d.golden("out.txt").assert_text("0\n");
    }
}"#;

const EVERY_ROW: &str = "
    used     first/tests/t/reads/in.txt
    used     first/tests/t/expected.txt
    used     common/flag
    used     common/site/deep/page
    used     common/map.shp
    used     common/main.conf
    used     common/for-second
    used     common/link
    used     first/cases/a.in
    used     first/cases/a.out
    used     first/cases/excluded.list
    used     second/expected/lib/tests/unit/out.txt
    unlisted first/tests/helper.rs
    unlisted first/tests/snapshots/a.snap
    unlisted common/README.md
    unlisted common/LICENSE
    unlisted common/.keep
    unlisted common/ignored.log
    unlisted common/kept.bin
    unlisted first/cases/broken.in
    unknown  common/t/slow/own: t::slow, which did not run
    unknown  whole/anything: `shared_dir()` may expose it to t::extra
    unknown  common/for-slow: \"for-slow\" at first/tests/t.rs
    unknown  common/by-hand: \"../common/by-hand\"
    unknown  common/for-bench: second/benches/b.rs
    unknown  common/map.dbf: the same file stem as common/map.shp
    unknown  common/included.conf: common/main.conf mentions it
    unknown  common/for-script: generate.sh mentions it
    unknown  second/src/lib/table.bin: below src
    unknown  first/cases/generator.toml: with this extension
    unused   first/tests/t/renamed/in.txt: no test is named `renamed`
    unused   first/cases/deleted.out: no case requests it
    unused   second/expected/lib/tests/deleted/out.txt: no test is named `deleted`
    unused   common/in.txt: shadowed by first/tests/t/reads/in.txt
    unused   common/nobodys: no test requests it";

/// Creates two packages that share one root. Also returns the verdict table of their files.
fn two_packages(name: Option<&str>) -> (Project, String) {
    let project = Project::empty();
    let name = name.unwrap_or(&project.name);
    project.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"first\", \"second\"]");
    project.write(".cargo/config.toml", "[env]\nDATADIR_ROOT = \"../common\"");
    project.write(".gitignore", "*.log");
    project.package("first", &format!("{name}-1"), "[features]\nextra = []");
    project.package(
        "second",
        &format!("{name}-2"),
        "[package.metadata.datadir]\nkeep = [\"../common/*.bin\"]",
    );
    project.write("first/tests/t.rs", FIRST);
    project.write("first/tests/helper.rs", "");
    project.write("first/cases/excluded.list", "broken.in");
    project.write("second/src/lib.rs", SECOND);
    project.write(
        "second/benches/b.rs",
        r#"#[test] fn b() { std::fs::read("../common/for-bench").unwrap(); }"#,
    );
    project.write("common/main.conf", "included.conf");
    project.write("generate.sh", "date > common/for-script");
    #[cfg(unix)]
    std::os::unix::fs::symlink("target", project.root.join("common/link")).unwrap();
    let table = format!("{EVERY_ROW}\n{}", if cfg!(unix) { "used common/target" } else { "" });
    project.write_table_files(&table);
    project.commit();
    (project, table)
}

#[test]
fn every_rule_applies_and_the_tests_pass_after_delete() {
    let (project, table) = two_packages(None);
    let mut from_a_member = project.tool("unused --json");
    from_a_member.current_dir(project.root.join("second/src")).env("DATADIR_UPDATE", "nonsense");
    from_a_member.exits(1).has_verdicts(&table).prints("test reads ... ok");

    project.tool("unused --delete").exits(0).prints("Deleted 5 files");
    let left: Vec<_> = table.lines().filter(|line| !line.contains("unused ")).collect();
    project.tool("unused --json").exits(0).has_verdicts(&left.join("\n"));
    (project.cargo("test --workspace --all-features --all-targets -- --include-ignored").exits(0))
        .prints("test slow ... ok")
        .prints("test extra ... ok")
        .prints("test b ... ok");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn two_partitions_give_the_verdict_of_a_whole_run_in_another_checkout() {
    let (project, table) = two_packages(None);
    let whole = project.tool("unused --nextest --json").exits(1).has_verdicts(&table);
    let (other, _) = two_packages(Some(&project.name));
    let mut halves = Vec::new();
    for shard in ["1", "2"] {
        let mut run =
            project.cargo(&format!("nextest run --workspace --partition slice:{shard}/2"));
        run.env("DATADIR_JOURNAL", "../journal").exits(0);
        std::fs::rename(project.root.join("../journal"), other.root.join("..").join(shard))
            .unwrap();
        halves.push(other.tool(&format!("unused --json --from ../{shard}")).exits(1).stdout);
    }
    drop(project);
    let merged = other.tool("unused --json --from ../1 --from ../2").exits(1).has_verdicts(&table);
    assert_eq!(merged.stdout, whole.stdout);

    let unused =
        |json: &str| serde_json::from_str::<serde_json::Value>(json).unwrap()["unused"].take();
    for half in halves {
        assert_ne!(half, whole.stdout);
        for row in unused(&half).as_array().unwrap() {
            assert!(
                table.contains(&format!("unused   {}:", row["path"].as_str().unwrap())),
                "{row}"
            );
        }
    }
}

/// Asserts that each kind of inconclusive test keeps both its own file, which no string names, and a
/// shared file.
fn assert_inconclusive_tests_keep_their_files(arguments: &str) {
    let test = |name: &str, attributes: &str, first: &str| {
        let reads = format!("d.read([\"ow\", \"n\"].concat()); d.read(\"{name}.txt\");");
        format!("#[datadir] #[test] {attributes} fn {name}(d: DataDir) {{ {first}; {reads} }}\n")
    };
    let in_t = [
        ("fails", "", "panic!()"),
        ("ignored", "#[ignore]", ""),
        ("filtered", "", ""),
        ("compiled_out", "#[cfg(feature = \"off\")]", ""),
        ("expects_a_panic", "#[should_panic]", "panic!()"),
        ("returns", "", "if true { return }"),
    ];
    let project =
        Project::with_test(&in_t.map(|(name, more, first)| test(name, more, first)).concat());
    project.append(
        "tests/t.rs",
        r#"#[cfg(feature = "off")] mod other_system;
           #[datadir(each = "tests/data/c/*", ignore = "ignored", xfail = "fails")] #[test]
           fn cases(d: DataDir, case: Case) { assert_ne!(case.name(), "fails"); d.read(["ow", "n"].concat()); }"#,
    );
    project.append(
        "Cargo.toml",
        "[features]\noff = []\n[[test]]\nname = \"gated\"\nrequired-features = [\"off\"]",
    );
    let elsewhere = [
        ("other_system/mod", "absent", ""),
        ("gated", "not_built", ""),
        ("a", "aborts", "std::process::exit(3)"),
    ];
    let mut table = String::from(
        "used tests/data/c/passes/own\nunknown tests/data/c/ignored/own\nunknown tests/data/c/fails/own\n\
         unused tests/t/renamed/own\nunused tests/data/renamed.txt\n",
    );
    for (file, name, first) in elsewhere {
        project.write(
            format!("tests/{file}.rs"),
            format!("use datadir_runtime::*;{}", test(name, "", first)),
        );
    }
    let dirs = elsewhere.map(|(file, name, _)| (file.trim_end_matches("/mod"), name));
    for (dir, name) in in_t.map(|(name, ..)| ("t", name)).into_iter().chain(dirs) {
        table += &format!(
            "unknown tests/{dir}/{name}/own: ::{name}, which\nunknown tests/data/{name}.txt\n"
        );
    }
    project.write_table_files(&table);
    project.tool(arguments).exits(1).has_verdicts(&table).prints("a test failed");
}

#[test]
fn a_test_that_does_not_finish_keeps_its_files() {
    assert_inconclusive_tests_keep_their_files(
        "unused --json -- --no-fail-fast --workspace -- --skip filtered",
    );
}

#[test]
#[ignore = "needs cargo-nextest"]
fn a_test_that_does_not_finish_under_nextest_keeps_its_files() {
    assert_inconclusive_tests_keep_their_files("unused --nextest --json -- -E not(test(filtered))");
}

fn assert_no_test_and_no_build(runner: &str) {
    let project = Project::with_test("#[datadir] #[test] fn f(d: DataDir) {}");
    project.write("tests/t/f/a", "");
    let only_this = format!("unused --json {runner}-- -p {} no_such_test", project.name);
    project.tool(&only_this).exits(0).has_verdicts("unknown tests/t/f/a: did not run");

    project.write("tests/data/old", "");
    project.commit();
    project.append("tests/t.rs", "const A: u8 = no_such_name;");
    let output = project.tool(format!("unused --delete {runner}").trim()).exits(2);
    assert_eq!(output.prints("no_such_name").prints("error: failed to build the tests").stdout, "");
    assert!(project.has("tests/data/old"));
}

#[test]
fn running_no_tests_is_not_an_error_but_a_failed_build_is() {
    assert_no_test_and_no_build("");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn running_no_tests_under_nextest_is_not_an_error_but_a_failed_build_is() {
    assert_no_test_and_no_build("--nextest ");
}

#[test]
fn doctests_can_run_alone_and_a_failed_test_sets_the_exit_status() {
    let project = Project::with_test("#[test] fn plain() { panic!() }");
    project.write(
        "src/lib.rs",
        "//! ```\n//! datadir_runtime::data_dir!().read([\"a\", \"b\"].concat());\n//! ```",
    );
    project.write("tests/data/ab", "");
    project.tool("unused --json -- --doc").exits(0).has_verdicts("used tests/data/ab");
    project.write("tests/data/ab", "");
    project.append("tests/t.rs", "const KEY: &str = \"ab\";");
    project
        .tool("unused --json")
        .exits(1)
        .has_verdicts("unknown tests/data/ab")
        .prints("a test failed");
}

#[test]
fn files_that_are_reached_without_a_key_are_not_deleted() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn lists(d: DataDir) {
               assert_eq!(d.path("site/index.md").parent().unwrap().read_dir().unwrap().count(), 2);
           }
           #[datadir(each = "tests/cases/*_input.json")] #[test] fn cases(case: Case) {
               std::fs::read(case.path().to_str().unwrap().replace("_input", "_expected")).unwrap();
           }"#,
    );
    let table = "used    tests/data/site/index.md
                 unknown tests/data/site/about.md
                 used    tests/cases/add_input.json
                 unknown tests/cases/add_expected.json
                 unused  tests/cases/gone_expected.json";
    project.write_table_files(table);
    project.commit();
    project.tool("unused --json --delete").exits(0).has_verdicts(table).prints("Deleted 1 file");
    project.cargo("test").exits(0);
}

#[test]
fn a_file_that_is_read_beside_a_case_in_a_search_dir_is_not_deleted() {
    let project = Project::with_test(
        r#"#[datadir(each = "tests/data/*.in")] #[test] fn cases(case: Case) {
               std::fs::read(case.path().with_file_name(case.read().len().to_string())).unwrap();
           }"#,
    );
    let table = "used tests/data/a.in\nunknown tests/data/2: beside a case";
    project.write_table_files(table);
    project.commit();
    project.tool("unused --json --delete").exits(0).has_verdicts(table);
    project.cargo("test").exits(0);
}

#[test]
#[ignore = "needs cargo-nextest"]
fn the_last_nextest_attempt_decides_how_a_test_ended() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn flaky(d: DataDir) {
               d.read("in");
               assert_eq!(std::env::var("NEXTEST_ATTEMPT").unwrap(), "2");
           }"#,
    );
    let run = |retries: &str, status| {
        let mut nextest = project.cargo(&format!("nextest run --retries {retries}"));
        nextest.env("DATADIR_JOURNAL", "../journals").exits(status);
    };
    project.write("tests/t/flaky/in", "");
    run("1", 0);
    project.tool("unused --from ../journals").exits(0).never_prints("failed");
    // A failure in a separate run, such as on another platform, does not count as an earlier
    // attempt.
    run("0", 100);
    project.tool("unused --from ../journals").exits(1).prints("a test failed");
}

#[test]
fn flat_and_optional_tests_keep_their_files() {
    let project = Project::with_test(
        r#"#[datadir(golden = "flat", flat)] #[test] fn f(d: DataDir) { d.golden("page").assert_text("0\n"); }
           #[datadir(each = "corpus/*.in", optional, golden = "out")] #[test] fn g(case: Case) {}"#,
    );
    let table = "used flat/page\nunused flat/gone\nunknown out/a.json: t::g";
    project.write_table_files(table);
    project.tool("unused --json").exits(1).has_verdicts(table).prints("1 ignored");
}
