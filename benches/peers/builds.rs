//! Compile times.

use std::cell::Cell;
use std::process::Command;

use crate::crates::{CHECKOUT, Crate, runtime, write};
use crate::package;
use crate::timing::compare;

const BUILD: &str = "test --no-run --offline";

pub fn cold() {
    let ours = Crate::new("ours", &runtime(""));
    let peer = Crate::new("peer", "rstest = '0.29'\nassert_fs = '1'\ninsta = '1'");
    compare("cold build", 3, &|| ours.cold(BUILD), &|| peer.cold(BUILD));

    let clone = Crate(package().join("clone"));
    assert!(
        Command::new("git")
            .args(["clone", "-q", CHECKOUT])
            .arg(&clone.0)
            .status()
            .unwrap()
            .success()
    );
    compare(
        "the README's first command, in a fresh clone",
        3,
        &|| clone.cold("test -p example"),
        &|| ours.cold(BUILD),
    );

    let ours = Crate::new("ours_core", &runtime(", default-features = false"));
    let peer = Crate::new("peer_core", "rstest = '0.29'\ntempfile = '3'\nfs_extra = '1'");
    compare("cold build, without default features", 3, &|| ours.cold(BUILD), &|| peer.cold(BUILD));
}

/// The text of a test file after each edit.
type Source<'a> = &'a dyn Fn(u32) -> String;
type Edited<'a> = (&'a Crate, Source<'a>);

fn compare_rebuilds(work: &str, is_incremental: bool, ours: Edited, peer: Edited) {
    let edits = Cell::new(0);
    let rebuild = |(edited, source): Edited| {
        edits.set(edits.get() + 1);
        edited.build(&source(edits.get()), is_incremental).0
    };
    // Once each, to build the dependencies and fill the incremental cache.
    let _ = (rebuild(ours), rebuild(peer));
    let how = if is_incremental { "incremental" } else { "not incremental" };
    compare(&format!("{work}, {how}"), 9, &|| rebuild(ours), &|| rebuild(peer));
}

fn thousand_tests(head: &str, attributes: &str, fixture: &str, edit: u32) -> String {
    let test = |number: u32| {
        let key = if number == 0 { format!("edit {edit}") } else { number.to_string() };
        format!(
            "{attributes}\nfn test_{number}(data: {fixture}) {{ assert!(data.contains({key:?})); }}\n"
        )
    };
    head.to_owned() + &(0..1000).map(test).collect::<String>()
}

pub fn rebuilds() {
    let (ours, rstest) =
        (Crate::new("ours", &runtime("")), Crate::new("with_rstest", "rstest = '0.29'"));
    let datatest = Crate::new(
        "with_datatest",
        "datatest-stable = '0.3'\n[[test]]\nname = 'it'\nharness = false",
    );
    for each in [&ours, &rstest, &datatest] {
        (0..1000).for_each(|number| write(each.0.join(format!("cases/{number}.txt")), "text"));
    }
    let our_tests = |edit| {
        thousand_tests(
            "use datadir_runtime::{DataDir, datadir};",
            "#[datadir] #[test]",
            "DataDir",
            edit,
        )
    };
    let fixture = "use rstest::{fixture, rstest}; #[fixture] fn data() -> String { String::new() }";
    let rstest_tests = |edit| thousand_tests(fixture, "#[rstest]", "String", edit);

    let body =
        |path: &str, edit| format!("assert!(std::fs::read({path}).unwrap().len() != {edit}000);");
    let our_cases = |edit| {
        let body = body("case.path()", edit);
        format!(
            "#[datadir_runtime::datadir(each = \"cases/*\")] #[test] fn t(case: datadir_runtime::Case) {{ {body} }}"
        )
    };
    let rstest_cases = |edit| {
        format!(
            "#[rstest::rstest] fn t(#[files(\"cases/*\")] path: std::path::PathBuf) {{ {} }}",
            body("path", edit)
        )
    };
    let datatest_cases = |edit| {
        let harness = "datatest_stable::harness! { { test = t, root = \"cases\" } }";
        format!(
            "fn t(path: &std::path::Path) -> datatest_stable::Result<()> {{ {} Ok(()) }} {harness}",
            body("path", edit)
        )
    };
    // The least that any attribute could cost: the same tests written out, with the library linked.
    let helper = "fn data() -> datadir_runtime::DataDir { datadir_runtime::data_dir!() }";
    let plain_tests = |edit| {
        let with_parameters = thousand_tests(helper, "#[test]", "DataDir", edit);
        with_parameters.replace("(data: DataDir) {", "() { let data = data();")
    };
    let plain_cases = |edit| {
        let body = body("data().path(n.to_string())", edit);
        let case = |number| format!("#[test] fn _{number}() {{ super::case({number}) }}\n");
        let cases: String = (0..1000).map(case).collect();
        format!("{helper} fn case(n: u32) {{ {body} }}\nmod t {{ {cases} }}")
    };
    for is_incremental in [false, true] {
        for (work, source, peer) in [
            ("rebuild 1,000 tests", &our_tests as Source, &rstest_tests as Source),
            ("  as plain #[test]s", &plain_tests, &rstest_tests),
            ("rebuild 1,000 cases", &our_cases, &rstest_cases),
            ("  as plain #[test]s", &plain_cases, &rstest_cases),
        ] {
            compare_rebuilds(work, is_incremental, (&ours, source), (&rstest, peer));
        }
    }
    compare_rebuilds(
        "  against datatest-stable",
        true,
        (&ours, &our_cases),
        (&datatest, &datatest_cases),
    );

    let (_, program) = ours.build(&our_cases(1), true);
    let with_journal = || ours.run(&program, &[("DATADIR_JOURNAL", "journal")], true);
    compare("run 1,000 trivial cases, with the journal", 41, &with_journal, &|| {
        ours.run(&program, &[], true)
    });
}
