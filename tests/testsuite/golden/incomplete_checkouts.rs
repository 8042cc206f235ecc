//! Tests Git LFS pointers, submodules that are not checked out, and packages that have moved.

use std::fs;

use datadir_runtime::{Case, DataDir, TmpFactory, data_dir, datadir, tmp_path};

use super::comparison::{pending_files, review};
use crate::support::*;

const POINTER: &str = "version https://git-lfs.github.com/spec/v1\n\
    oid sha256:4d7a214614ab2935c943f9e0ff69d22eadbb8f32b1258daaa5e2ca24d17e2393\nsize 12345\n";
const FETCH: &str = "`git lfs pull`";
const INITIALIZE: &str = "`git submodule update --init`";

/// How a test obtains `tests/data/corpus/big.csv`.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Request {
    #[default]
    Nothing,
    Read,
    Copy,
    Glob,
    InHelper,
    DirInHelper,
    OnThread,
    Contains,
    CountMatches,
    WholeDir,
    SearchDirs,
    MatchesIfAny,
}

impl Request {
    fn text(self, datadir: &DataDir) -> String {
        const KEY: &str = "corpus/big.csv";
        match self {
            Self::Nothing => String::new(),
            Self::Read => datadir.read_to_string(KEY),
            Self::Copy => read(datadir.copy(KEY)),
            Self::Glob => read(&datadir.glob("corpus/*.csv")[0]),
            Self::InHelper => data_dir!().read_to_string(KEY),
            Self::DirInHelper => data_dir!().path("corpus").text("big.csv"),
            Self::OnThread => {
                std::thread::spawn(|| data_dir!().read_to_string(KEY)).join().unwrap()
            }
            Self::Contains => datadir.contains(KEY).to_string(),
            Self::CountMatches => datadir.glob("**/*.csv").len().to_string(),
            Self::WholeDir => datadir.path("corpus").text("big.csv"),
            Self::SearchDirs => datadir.search_dirs().last().unwrap().text(KEY),
            Self::MatchesIfAny => format!("{:?}", datadir.try_glob("corpus/*").unwrap_or_default()),
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Storing {
    Text(Request),
    Tree,
    Recording(Request),
}

fn sandbox() -> Sandbox<Storing> {
    Sandbox::running_with_arg(|storing: Storing| {
        let datadir = data_dir!(golden = "tests/expected", flat);
        let rows = |request: Request| format!("{} rows", request.text(&datadir).lines().count());
        match storing {
            Storing::Text(request) => datadir.golden("big.out").assert_text(rows(request)),
            Storing::Recording(request) => drop(datadir.record("rows.txt", || rows(request))),
            Storing::Tree => {
                let tmp = tmp_path!();
                tmp.write("sub/big.csv", "a,b");
                datadir.golden("tree").assert_tree(&tmp);
            }
        }
    })
}

fn track_with_lfs<Arg>(sandbox: &Sandbox<Arg>) {
    sandbox.git(&["init"]);
    sandbox.put(".gitattributes", "*.csv filter=lfs -text\n");
    sandbox.put("tests/data/corpus/big.csv", POINTER);
}

/// Makes `dir` an empty submodule, as it would be after a clone without `--recurse-submodules`.
fn add_empty_submodule<Arg>(sandbox: &Sandbox<Arg>, dir: &str) {
    sandbox.clear();
    sandbox.git(&["init"]);
    let entry = format!("160000,{},{dir}", "1".repeat(40));
    sandbox.git(&["update-index", "--add", "--cacheinfo", &entry]);
    sandbox.create_dir(dir);
}

#[track_caller]
fn assert_nothing_is_stored(sandbox: &Sandbox<Storing>, fix: &str) {
    sandbox.fails().says(fix).never_says("DATADIR_UPDATE").never_says("datadir review");
    sandbox.refuses().says("cannot update").says(fix);
    review(sandbox, sandbox.command()).expect_success(false).says(fix);
    assert!(pending_files(sandbox).is_empty());
}

#[test]
fn output_computed_from_a_pointer_is_not_stored() {
    let sandbox = sandbox();
    track_with_lfs(&sandbox);
    sandbox.put("tests/expected/big.out", "1000 rows");
    // Turning off the warning must not allow the update.
    sandbox.with_env("DATADIR_ALLOW", "lfs-pointer");
    for request in [
        Request::Read,
        Request::Copy,
        Request::Glob,
        Request::InHelper,
        Request::DirInHelper,
        Request::OnThread,
        Request::WholeDir,
        Request::SearchDirs,
    ] {
        assert_nothing_is_stored(sandbox.given(Storing::Text(request)), FETCH);
        sandbox.given(Storing::Recording(request)).fails().says("cannot record").says(FETCH);
    }
    sandbox.given(Storing::Text(Request::Nothing)).updates();
}

#[test]
fn a_golden_file_that_is_a_pointer_is_not_replaced() {
    let sandbox = sandbox();
    sandbox.git(&["init"]);
    sandbox.put(".gitattributes", "big.* filter=lfs\n");
    sandbox.put("tests/expected/big.out", POINTER);
    sandbox.put("tests/expected/tree/sub/big.csv", POINTER);
    assert_nothing_is_stored(sandbox.given(Storing::Text(Request::Nothing)), FETCH);
    assert_nothing_is_stored(sandbox.given(Storing::Tree), FETCH);
}

#[test]
fn without_the_git_attribute_a_pointer_is_ordinary_data() {
    let sandbox = sandbox();
    track_with_lfs(&sandbox);
    sandbox.put(".gitattributes", "*.bin filter=lfs\n*.csv filter=other\n");
    sandbox.put("tests/expected/big.out", POINTER);
    sandbox.with_env("DATADIR_STRICT", "1").given(Storing::Text(Request::Read));
    sandbox.fails().says("DATADIR_UPDATE=1").never_says("LFS");
    sandbox.updates().never_says("LFS");
    assert_eq!(sandbox.text("tests/expected/big.out"), "3 rows");
}

#[datadir(each = "tests/testsuite/golden/incomplete_checkouts/*.bin")]
#[test]
fn rejects(case: Case) {
    assert!(!case.read().starts_with(b"\x89PNG"));
    println!("ran to the end");
}

#[test]
fn a_test_that_passes_on_a_pointer_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.git(&["init"]);
    sandbox.put(".gitattributes", "*.bin filter=lfs\n");
    let case = sandbox.put("tests/testsuite/golden/incomplete_checkouts/x.bin", POINTER);
    let run = || sandbox.tests("rejects::");

    let output = run().passes();
    assert_eq!(output.text().matches("[lfs-pointer]").count(), 1);
    output.says(format!("{} is a Git LFS pointer", case.display())).says(FETCH);
    run().env("DATADIR_STRICT", "1").fails().says("[lfs-pointer]").says("ran to the end");
    run().env("DATADIR_STRICT", "1").env("DATADIR_ALLOW", "lfs-pointer").passes().never_says("LFS");
}

#[test]
fn a_passing_test_does_not_run_git() {
    let sandbox = sandbox();
    track_with_lfs(&sandbox);
    sandbox.put("tests/expected/big.out", "3 rows");
    let log = sandbox.root.join("tmp/trace");
    sandbox.with_env("GIT_TRACE", &log).given(Storing::Text(Request::Read));

    sandbox.put("tests/data/corpus/big.csv", POINTER.replace("version", "another"));
    sandbox.passes();
    assert!(!log.exists());
    // A file of 1,024 bytes is too large to be a pointer, whatever it starts with.
    sandbox.put("tests/data/corpus/big.csv", format!("{:1024}", POINTER.trim_end()));
    sandbox.passes();
    assert!(!log.exists());
    sandbox.put("tests/data/corpus/big.csv", POINTER);
    sandbox.passes().says("[lfs-pointer]");
    assert!(log.exists());
}

#[test]
fn nothing_is_stored_while_a_submodule_is_not_checked_out() {
    let sandbox = sandbox();
    for submodule in ["tests", "tests/data", "tests/expected"] {
        add_empty_submodule(&sandbox, submodule);
        assert_nothing_is_stored(sandbox.given(Storing::Text(Request::Nothing)), INITIALIZE);
        assert_nothing_is_stored(sandbox.given(Storing::Tree), INITIALIZE);
    }
    add_empty_submodule(&sandbox, "tests/expected/tree/sub");
    assert_nothing_is_stored(sandbox.given(Storing::Tree), INITIALIZE);

    add_empty_submodule(&sandbox, "tests/data");
    sandbox.given(Storing::Recording(Request::Nothing)).fails().says(INITIALIZE);
    sandbox.with_env("CI", "1").fails().says(INITIALIZE).never_says("run the test locally");
}

#[test]
fn the_hint_for_a_missing_input_names_its_submodule() {
    let sandbox = sandbox();
    for submodule in ["tests/data", "tests/data/corpus"] {
        add_empty_submodule(&sandbox, submodule);
        for request in [Request::Read, Request::Glob] {
            let hint = sandbox.given(Storing::Text(request)).fails().after("hint: ");
            assert!(hint.contains(submodule) && hint.contains(INITIALIZE), "{hint}");
        }
    }

    let sandbox = Sandbox::new();
    add_empty_submodule(&sandbox, "tests/testsuite/golden/incomplete_checkouts");
    let output = sandbox.tests("rejects::").fails().says("0 passed; 2 failed");
    assert_eq!(output.text().matches(INITIALIZE).count(), 2);
}

#[datadir]
#[test]
fn reads_by_itself(datadir: DataDir) {
    child_arg::<Request>().text(&datadir);
}

#[test]
fn any_failure_mentions_a_submodule_among_the_inputs() {
    let sandbox = Sandbox::<Request>::with_arg_type();
    add_empty_submodule(&sandbox, "tests/data/corpus");
    sandbox.given(Request::WholeDir).tests("reads_by_itself").fails().says(INITIALIZE);
}

#[test]
fn an_empty_dir_or_a_checked_out_submodule_is_written_to() {
    let sandbox = sandbox();
    sandbox.given(Storing::Text(Request::Nothing));
    add_empty_submodule(&sandbox, "vendor");
    sandbox.create_dir("tests/expected");
    sandbox.updates();

    add_empty_submodule(&sandbox, "tests/expected");
    sandbox.git(&["init", "tests/expected"]);
    sandbox.updates();
}

#[test]
fn a_package_that_has_moved_is_not_created_again() {
    let project = Project::new();
    let package = project.package("before", "");
    package.put(
        "tests/t.rs",
        r#"use datadir_runtime::data_dir;
           #[test] fn compares() { data_dir!().golden("a").assert_text("a") }
           #[test] fn records() { data_dir!().record("b", || "b"); }"#,
    );
    let build = project.cargo(&package, "test --test t --no-run --message-format=json").passes();
    let binary = Project::executable(&build);
    fs::rename(&package, project.join("after")).unwrap();

    let fix = "rebuild the tests or set DATADIR_PACKAGE_DIR";
    project.program(&binary).arg("compares").fails().says(fix).never_says("DATADIR_UPDATE");
    let output = project.program(&binary).updating().fails().says("0 passed; 2 failed");
    output.says("cannot update").says("cannot record").says(fix);
    assert!(!package.exists());

    // An editor may create `target` again, and so may datadir's own settings.
    package.create_dir("target");
    for _run in 0..2 {
        let mut update = project.program(&binary);
        update.updating().env("DATADIR_JOURNAL", "journal").env("DATADIR_BASETEMP", "tmp/base");
        update.fails().says("0 passed; 2 failed").says(fix);
    }
    assert!(!package.join("tests").exists());
}

#[test]
#[cfg(unix)]
fn a_symlink_into_an_empty_submodule_counts_as_that_submodule() {
    let sandbox = sandbox();
    for (symlink, target) in
        [("tests/data", "../vendor/data"), ("tests/data/corpus", "../../vendor/data/corpus")]
    {
        add_empty_submodule(&sandbox, "vendor");
        sandbox.symlink(symlink, target);
        for request in [Request::Read, Request::Contains, Request::Glob] {
            sandbox.given(Storing::Text(request)).fails().says(INITIALIZE);
        }
        assert_nothing_is_stored(sandbox.given(Storing::Text(Request::MatchesIfAny)), INITIALIZE);
    }
    add_empty_submodule(&sandbox, "vendor");
    sandbox.symlink("tests/data/corpus/big.csv", "../../../vendor/big.csv");
    assert_nothing_is_stored(sandbox.given(Storing::Text(Request::MatchesIfAny)), INITIALIZE);
}

#[test]
fn a_lookup_that_reaches_an_empty_submodule_stops_an_update() {
    let sandbox = sandbox();
    add_empty_submodule(&sandbox, "tests/data/corpus");
    sandbox.put("tests/data/other.csv", "");
    for request in [Request::Contains, Request::CountMatches] {
        assert_nothing_is_stored(sandbox.given(Storing::Text(request)), INITIALIZE);
    }
    sandbox.given(Storing::Text(Request::Nothing)).updates();
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Sharing {
    #[default]
    Nothing,
    Once,
    Cached,
    CachedFromOnce,
}

#[datadir(golden = "tests/expected", flat)]
#[test]
fn uses_shared_data(datadir: DataDir, factory: TmpFactory) {
    let build = |dir: &std::path::Path| drop(dir.put("copy", Request::Read.text(&datadir)));
    let dir = match child_arg() {
        Sharing::Nothing => return,
        Sharing::Once => factory.once("corpus", build),
        Sharing::Cached => factory.cached("corpus", "1", build),
        Sharing::CachedFromOnce => factory.cached("derived", "1", |dir| {
            dir.put("copy", factory.once("corpus", build).text("copy"));
        }),
    };
    datadir.golden("big.out").assert_text(dir.text("copy"));
}

#[test]
fn shared_data_that_was_built_from_a_pointer_is_not_stored_by_a_later_test() {
    for sharing in [Sharing::Once, Sharing::Cached, Sharing::CachedFromOnce] {
        let sandbox = Sandbox::<Sharing>::with_arg_type();
        track_with_lfs(&sandbox);
        sandbox.given(sharing).with_env("DATADIR_CACHE_DIR", sandbox.root.join("tmp/cache"));
        for _process in 0..2 {
            let mut update = sandbox.tests("uses_shared_data");
            update.updating().env("DATADIR_RUN_ID", "one run");
            sandbox.unchanged_by(|| update.fails()).says("cannot update").says(FETCH);
        }
        sandbox.put("tests/data/corpus/big.csv", "fetched");
        sandbox.tests("uses_shared_data").updating().passes();
        assert_eq!(sandbox.text("tests/expected/big.out"), "fetched");
    }
}
