//! Tests of files that a test may need even though its journal does not show them.

use super::{FINISHED, beside_a_finished_test};
use crate::support::{Exits, Project};

#[test]
fn every_kind_of_inconclusive_test_keeps_its_own_dirs() {
    let project = beside_a_finished_test(
        r#"#[datadir] #[test] fn absent(d: DataDir) {}
           #[datadir] #[test] fn fails(d: DataDir) {}
           #[datadir] #[test] fn panics(d: DataDir) {}
           #[datadir] #[test] fn killed(d: DataDir) {}
           #[datadir] #[test] fn judged_elsewhere(d: DataDir) {}
           #[datadir] #[test] fn returns(d: DataDir) { if a() { return; } }
           #[datadir] #[test] fn by_system(d: DataDir) { d.golden(env::consts::OS); }
           #[datadir] #[test] fn asks_cfg(d: DataDir) { if cfg!(unix) {} }
           #[datadir] #[test] fn has_cfg(d: DataDir) { #[cfg(unix)] a(); }
           #[datadir] #[test] fn has_cfg_attr(d: DataDir) { #[cfg_attr(unix, b)] a(); }
           #[cfg(unix)] #[datadir] #[test] fn twin(d: DataDir) {}
           #[cfg(windows)] #[datadir] #[test] fn twin(d: DataDir) {}
           #[datadir] #[rstest] #[case(1)] fn cases(d: DataDir, #[case] n: u8) {}
           #[test] fn by_macro() { data_dir!(); }
           #[test] fn plain() {}
           macro_rules! skip { () => { leave!() } }
           macro_rules! leave { () => { return } }
           #[datadir] #[test] fn skips(d: DataDir) { skip!(); }
           #[cfg(unix)] #[datadir] #[tokio::test]
           pub(crate) async fn r#final(d: DataDir) { let cfg = 1; #[allow(a)] b(cfg); }"#,
    );
    project.check(
        "passed t::f\nfailed t::fails\npassed t::fails\npanicked t::panics\nkilled t::killed
         unknown t::judged_elsewhere\npassed t::returns\npassed t::asks_cfg\npassed t::has_cfg
         passed t::has_cfg_attr\npassed t::twin\npassed t::cases\nkilled t::by_macro\npassed t::skips
         passed t::by_system\npassed t::final\npassed t::generated",
        "unused  tests/t/f/a
         unused  tests/t/final/a
         unused  tests/t/shared
         unknown tests/t/absent/a: belongs to t::absent, which did not run
         unknown tests/data/t/absent/deep/a: t::absent
         unknown tests/t/fails/a: failed
         unknown tests/t/panics/a: expected failure
         unknown tests/t/killed/a: not known to have passed
         unknown tests/t/judged_elsewhere/a: not known to have passed
         unknown tests/t/returns/a: may return early
         unknown tests/t/by_system/windows: depends on the system
         unknown tests/t/skips/a: may return early
         unknown tests/t/asks_cfg/a: under `cfg`
         unknown tests/t/has_cfg/a: under `cfg`
         unknown tests/t/has_cfg_attr/a: under `cfg`
         unknown tests/t/twin/a: has the same name as another function
         unknown tests/t/cases/a: cases from another macro
         unknown tests/t/by_macro/a: `data_dir!`
         unknown tests/t/plain/a: does not use datadir
         unknown tests/t/generated/a: not found in the source",
    );
}

#[test]
fn all_cases_are_unknown_if_one_did_not_run() {
    let project = Project::with_test(
        r#"#[datadir(each = "tests/data/c/*", golden = "out")] #[test] fn f(d: DataDir) {}
           #[datadir(each = "tests/data/d/**/*.in", golden = "out")] #[test] fn g(case: Case) {}"#,
    );
    project.check(
        "passed t::f goldens=out case=tests/data/c/one input:in=tests/data/c/one/in",
        "used    tests/data/c/one/in
         unknown tests/data/c/one/more: a case of t::f, which did not run every case
         unknown tests/data/c/two/in: a case of t::f
         unknown out/two/expected: a case of t::f
         unknown out/t/f/own: belongs to t::f
         unused  out/three/expected
         unknown tests/data/d/sub/a.in: a case of t::g
         unknown tests/data/d/sub/a.out: the same file stem as
         unknown tests/data/sub/a.json: the same file stem as
         unknown out/sub/a.json: the same file stem as
         unused  out/sub/b.json",
    );
}

#[test]
fn a_test_missing_from_the_source_gets_its_cases_from_the_journal() {
    Project::with_test("").check(
        "passed t::f each=cases/* case=cases/one input:in=cases/one/in\npassed t::g input:x=tests/t/x",
        "used    cases/one/in
         unknown cases/two/in: a case of t::f",
    );
    Project::with_test("")
        .check("passed t::g input:x=tests/t/x", "used tests/t/x\nunused tests/t/y");
}

#[test]
fn dirs_that_dir_and_shared_dir_would_return_are_unknown() {
    let check = |code: &str, table: &str| beside_a_finished_test(code).check("passed t::f", table);
    let test = |body| format!("#[datadir] #[test] fn g(d: DataDir) {{ {body} }}");
    let by_dir = "unknown tests/t/a: `dir()` may expose it to t::g, which did not run
                  unused  tests/data/t/a";
    check(&test("d.dir()"), by_dir);
    check(&test("DataDir::dir(&d)"), by_dir);
    check(
        &(test("outer(&d)") + "fn outer(d: &D) { inner(d) } fn inner(d: &D) { outer(d); d.dir() }"),
        by_dir,
    );
    check(&(test("all!(d)") + "macro_rules! all { ($d:expr) => { $d.dir() } }"), by_dir);
    check(&test("d.dir()"), "unused tests/data/a");
    check(&test("let dir = dir(); x.dir + x.other()"), "unused tests/t/a");
    check(
        &test("d.shared_dir()"),
        "unknown tests/data/a: `shared_dir()` may expose\nunused tests/t/a",
    );
    check(&test("d.search_dirs()"), "unknown tests/data/a: `search_dirs()`\nunknown tests/t/a");
    check(
        "#[datadir] #[test] fn g(#[inject] db: Db) {} impl Fixture for Db { fn setup() { d.shared_dir() } }",
        "unknown tests/data/a: t::g",
    );
    check(
        "fn data() -> DataDir { data_dir!() } #[test] fn g() { data().shared_dir(); }",
        "unknown tests/data/a: t::data",
    );
    check(
        "fn data() { data_dir!() } #[test] fn g() { data(); } fn h() { x.shared_dir() }",
        "unused tests/data/a",
    );
    check(
        "#[datadir(root = \"other\")] #[test] fn g(d: DataDir) { d.shared_dir() }",
        "unused tests/data/a\nunused tests/other/a\nunknown other/a",
    );
}

#[test]
fn dir_of_a_case_is_its_dir_unless_that_is_a_root() {
    let check = |each: &str, table: &str| {
        let code = format!("#[datadir(each = {each:?})] #[test] fn g(d: DataDir) {{ d.dir() }}");
        beside_a_finished_test(&code).check("passed t::f", table);
    };
    check(
        "tests/data/c/*.in",
        "unknown tests/data/c/a.in\nunknown tests/data/c/b: `dir()`\nunused tests/t/b",
    );
    check(
        "tests/data/**/*.in",
        "unknown tests/data/a.in\nunknown tests/data/c/a.in\nunused tests/data/b\nunknown tests/t/b: `dir()`",
    );
}

#[test]
fn a_finished_test_may_have_a_call_in_a_branch_that_it_did_not_take() {
    let helpers = "fn shared(d: &D) { d.shared_dir() } fn other(x: &X) { x.dir() }";
    let test = |body| {
        Project::with_test(&format!("#[datadir] #[test] fn f(d: DataDir) {{ {body} }} {helpers}"))
    };
    test("if rare() { d.dir() }").check("passed t::f", "unknown tests/t/a");
    test("if rare() { shared(&d) }").check("passed t::f", "unknown tests/data/a");
    test("other(&x)").check("passed t::f", "unused tests/t/a");
    test("factory.cached(a, b, c)").check("passed t::f", "unknown tests/t/f/a: `cached`");
    test("")
        .check("passed t::f search_dirs:=", "unknown tests/data/a: `search_dirs()` may lead t::f");
}

#[test]
fn a_test_that_builds_a_path_beside_its_case_may_read_any_file_there() {
    let check = |body: &str, verdict: &str| {
        let project = Project::with_test(&format!(
            "#[datadir(each = \"tests/data/*.in\")] #[test] fn f(d: DataDir, case: Case) {{ {body} }}
             fn beside(path: &Path) {{ path.with_file_name(name()) }}"
        ));
        project.write("src/lib.rs", "pub fn parse(node: Node) { node.parent(); }");
        project.check(
            "passed t::f case=tests/data/a.in input:=tests/data/a.in",
            &format!("used tests/data/a.in\n{verdict} tests/data/7.bin\nunused tests/t/old/a"),
        );
    };
    check("case.path().with_file_name(n.to_string())", "unknown");
    check("case.source().parent().unwrap().read_dir()", "unknown");
    check("let mut path = case.path().to_owned(); path.pop(); path.push(name)", "unknown");
    check("beside(case.path())", "unknown");
    check("case.path().with_extension(other)", "unused");
    check("parse(case.read())", "unused");
}

#[test]
fn an_incomplete_last_record_leaves_its_test_inconclusive() {
    let project = beside_a_finished_test("");
    project.write_table_files("unknown tests/t/f/a");
    project.journal("passed t::f");
    let whole = project.read("../journals/1.journal");
    project.write("../journals/empty.journal", "");
    project.write("../journals/shard/header.journal", "datadir-jou");
    for torn in
        [&whole[..whole.len() - 1], &whole[..whole.len() - 4], &format!("{whole}use\t0\tinp")]
    {
        project.write("../journals/1.journal", torn);
        project
            .unused("--json")
            .exits(0)
            .has_verdicts("unknown tests/t/f/a: not known to have passed");
    }
}

#[test]
fn records_of_packages_outside_the_workspace_are_ignored() {
    let project = beside_a_finished_test("");
    project.journal("failed t::f input:a=tests/data/a");
    let journal = project.read("../journals/1.journal");
    project.write("../journals/name.journal", journal.replace(&project.name, "foreign"));
    project.write("../journals/dir.journal", journal.replacen("\t\t", "\tother\t", 1));
    project.check("passed t::f", "unused tests/data/a\nunused tests/t/f/a");
}

#[test]
fn the_root_of_a_test_that_did_not_run_comes_from_journals_and_settings() {
    let table = "unknown tests/fx/t/g/a: t::g\nunused tests/fx/a\nunlisted tests/data/a";
    let project = beside_a_finished_test(&FINISHED.replace("fn f", "fn g"));
    project.check("passed t::f root=fx", table);

    project.journal("");
    let run = |root: &str| project.unused("--json").env("DATADIR_ROOT", root).exits(1);
    run("fx").has_verdicts(table);
    run("").has_verdicts("unused tests/data/a");
    for (setting, inherited) in [
        ("\"fx\"", None),
        ("\"other\"", Some("fx")),
        ("{ value = \"fx\", force = true }", Some("other")),
        ("{ value = \"workspace/tests/fx\", relative = true }", None),
    ] {
        project.write("../.cargo/config.toml", format!("[env]\nDATADIR_ROOT = {setting}"));
        project
            .unused("--json")
            .envs(inherited.map(|root| ("DATADIR_ROOT", root)))
            .exits(1)
            .has_verdicts(table);
    }
    project.check("passed t::f root=./tests/fx", &format!("{table}\nunused tests/t/f/a"));
}

#[test]
fn the_root_option_is_not_mistaken_for_the_environment_variable() {
    let project = beside_a_finished_test(
        r#"#[datadir(root = "fx")] #[test] fn g(d: DataDir) {}
           #[cfg_attr(unix, datadir(root = "fx"))] #[cfg_attr(windows, datadir)] #[test] fn h(d: DataDir) {}"#,
    );
    project.check(
        "passed t::f\npassed t::g root=fx\npassed t::h root=fx\npassed t::gone root=fx",
        "unused tests/t/f/a\nunused tests/fx/t/f/a\nunknown tests/fx/t/h/a: options under `cfg`",
    );
}

#[test]
fn the_golden_dir_is_unknown_if_the_cases_are_not_checked_out() {
    let project = beside_a_finished_test(
        r#"#[datadir(each = "corpus/*.in", optional, golden = "out")] #[test] fn g(case: Case) {}"#,
    );
    project.check("passed t::f", "unknown out/sub/a.out: a case of t::g that does not exist");
}

#[test]
fn a_flat_test_that_did_not_run_keeps_its_top_level_files() {
    let project = beside_a_finished_test(
        r#"#[datadir(flat, golden = "out")] #[test] fn g(d: DataDir) { d.golden("page.html"); }"#,
    );
    project.check("passed t::f", "unknown out/page.html: may name it\nunused out/old.html");
}
