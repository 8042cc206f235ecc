//! Tests which processes share a run directory, and when it is removed.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::support::*;
use datadir_runtime::{TmpPath, datadir, tmp_factory, tmp_path};

/// Creates a sandbox whose child writes a file and reads it back. If its argument is `true`, the
/// child waits for the signal `go` in between.
fn sandbox() -> Sandbox<bool> {
    let sandbox = Sandbox::running_with_arg(|pauses: bool| {
        let file = tmp_path!().write("evidence", "here");
        println!("\ndir {}", file.parent().unwrap().display());
        if pauses {
            send_signal("paused");
            await_signal("go");
        }
        assert_eq!(read(&file), "here");
        assert!(file.starts_with(tmp_factory!().base()));
    });
    sandbox.given(false);
    sandbox
}

/// Starts a child, and waits until it has paused.
fn paused(sandbox: &Sandbox<bool>) -> Running {
    let child = sandbox.given(true).command().start();
    sandbox.given(false);
    sandbox.await_signal("paused");
    child
}

/// Returns the temporary directory that the child printed.
fn temp_dir_of(output: &Output) -> PathBuf {
    output.after("\ndir ").into()
}

/// Runs the child without `cargo` among its ancestors, by letting the shell exit before the test
/// starts.
fn run_as_orphan(sandbox: &Sandbox<bool>) {
    let script =
        r#"(while kill -0 $$ 2>/dev/null; do sleep 0.01; done; "$0" "$1" --exact; touch done) &"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script]).arg(std::env::current_exe().unwrap()).arg(test_name());
    sandbox.prepare(&mut shell).env_remove("DATADIR_RUN_ID").passes();
    wait_for(|| fs::remove_file(sandbox.root.join("done")).is_ok());
}

/// Returns the directory that contains an orphan's runs. Unlike other children, an orphan runs as
/// the parent's user.
fn orphans_runs(sandbox: &Sandbox<bool>) -> PathBuf {
    let tmp = sandbox.root.join("tmp");
    let user = tmp.join(&tmp.names()[0]);
    user.join(&user.names()[0])
}

#[test]
fn the_last_three_runs_are_kept() {
    let sandbox = sandbox();
    for _ in 0..11 {
        sandbox.passes();
    }
    assert_eq!(sandbox.runs(), ["run-10", "run-11", "run-9"]);
    assert_eq!(mode(sandbox.user_dir()), 0o700);
    sandbox.command().env("DATADIR_KEEP_RUNS", "2").passes();
    assert_eq!(sandbox.runs(), ["run-11", "run-12"]);
}

#[test]
fn processes_with_the_same_id_share_a_run_but_never_a_temp_dir() {
    let sandbox = sandbox();
    let run = || temp_dir_of(&sandbox.command().env("DATADIR_RUN_ID", "job/1").passes());
    let first = run();
    fs::remove_dir_all(&first).unwrap();
    let second = run();
    assert!(first != second && first.parent() == second.parent());
}

#[test]
fn runs_are_counted_per_workspace() {
    let sandbox = sandbox();
    let first = temp_dir_of(&sandbox.passes());
    let other = sandbox.root.create_dir("other");
    sandbox.command().env("DATADIR_PACKAGE_DIR", other).env("DATADIR_KEEP_RUNS", "1").passes();
    assert!(first.is_dir() && sandbox.user_dir().names().len() == 2);
}

#[test]
fn without_a_runner_each_process_is_a_separate_run() {
    let sandbox = sandbox();
    run_as_orphan(&sandbox);
    run_as_orphan(&sandbox);
    assert_eq!(orphans_runs(&sandbox).names(), ["lock", "run-1", "run-2"]);
}

/// Starts the children as close to simultaneously as possible, and returns their outputs.
fn run_together(sandbox: &Sandbox<bool>, count: usize) -> Vec<Output> {
    let mut commands: Vec<Command> = (0..count).map(|_| sandbox.command()).collect();
    let children: Vec<Running> = commands.iter_mut().map(Run::start).collect();
    children.into_iter().map(Running::passes).collect()
}

#[test]
fn forty_concurrent_runs_do_not_prune_a_slow_run() {
    let sandbox = sandbox();
    let slow = paused(sandbox.with_env("DATADIR_KEEP_RUNS", "1"));
    let outputs = run_together(&sandbox, 40);
    let runs: BTreeSet<PathBuf> =
        outputs.iter().map(|output| temp_dir_of(output).with_file_name("")).collect();
    assert_eq!(runs.len(), 40);
    sandbox.send_signal("go");
    slow.passes();
    sandbox.passes();
    assert_eq!(sandbox.runs(), ["run-42"]);
}

#[test]
fn a_killed_run_is_kept_and_pruned_later() {
    let sandbox = sandbox();
    paused(&sandbox).kill();
    let evidence = sandbox.kept()[0].join("evidence");
    for is_kept in [true, true, false] {
        sandbox.passes();
        assert_eq!(evidence.exists(), is_kept);
    }
}

#[test]
fn only_marked_dirs_are_pruned() {
    let sandbox = sandbox();
    sandbox.passes();
    let runs = sandbox.runs_dir();
    runs.put("run-2/precious", "");
    runs.put("run-3/.datadir-run/mark", "something else");
    runs.put("notes/precious", "");
    // Simulate a user who has moved a run directory elsewhere and left a symlink in its place.
    fs::rename(runs.join("run-1"), sandbox.join("saved")).unwrap();
    runs.symlink("run-1", sandbox.join("saved"));
    for _ in 0..2 {
        sandbox.unchanged_by(|| sandbox.command().env("DATADIR_KEEP_RUNS", "1").passes());
    }
    assert_eq!(sandbox.runs(), ["notes", "run-1", "run-2", "run-3", "run-5"]);
    assert!(runs.join("run-2/precious").exists());
}

#[test]
fn a_per_user_dir_that_the_user_does_not_own_is_refused() {
    let sandbox = sandbox();
    let dir = sandbox.user_dir();
    std::os::unix::fs::symlink(&*sandbox, &dir).unwrap();
    sandbox
        .fails()
        .says(format!("cannot create temporary directories in {}: it is a symlink", dir.display()));

    fs::remove_file(&dir).unwrap();
    chmod(dir.create_dir(""), 0o777);
    // Only root can create a directory that belongs to another user.
    if is_root() {
        let mut command = sandbox.command();
        std::os::unix::fs::chown(&dir, Some(12345), None).unwrap();
        command.fails().says("it belongs to another user");
        assert_eq!(dir.names().len(), 0);
        assert_eq!(mode(&dir), 0o777);
    }
    sandbox.passes();
    assert_eq!(mode(dir), 0o700);
}

#[test]
fn basetemp_is_the_run_dir_and_is_emptied_once_per_run() {
    let sandbox = sandbox();
    sandbox.with_env("DATADIR_BASETEMP", "out/base");
    let run = |id: &str| temp_dir_of(&sandbox.command().env("DATADIR_RUN_ID", id).passes());
    let first = run("a");
    let second = run("a");
    assert_eq!(first.parent().unwrap(), sandbox.join("out/base"));
    assert!(first != second && first.is_dir() && second.is_dir());
    let third = run("b");
    assert_eq!(
        sandbox.join("out/base").names(),
        [".datadir-run", third.file_name().unwrap().to_str().unwrap()]
    );
    assert_eq!(sandbox.root.join("tmp").names(), [""; 0]);
}

#[test]
fn many_processes_may_start_in_one_basetemp() {
    let sandbox = sandbox();
    sandbox.with_env("DATADIR_BASETEMP", "base");
    for id in ["a", "b"] {
        run_together(sandbox.with_env("DATADIR_RUN_ID", id), 20);
        assert_eq!(sandbox.join("base").names().len(), 21);
    }
}

#[test]
fn a_basetemp_with_other_files_is_refused_and_left_unchanged() {
    let sandbox = sandbox();
    sandbox.put("plain/thesis.tex", "");
    sandbox.put("hidden/.profile", "");
    sandbox.put("lookalike/.datadir-run/notes", "");
    sandbox.symlink("linked/.datadir-run", sandbox.create_dir("empty"));
    for dir in ["plain", "hidden", "lookalike", "linked", "."] {
        let output = sandbox.with_env("DATADIR_BASETEMP", dir).fails();
        output.says("which datadir did not create, and every run empties this directory");
    }
    sandbox
        .with_env("DATADIR_BASETEMP", "plain/thesis.tex")
        .fails()
        .says("cannot use DATADIR_BASETEMP");
}

#[test]
fn a_basetemp_in_use_is_refused() {
    let sandbox = sandbox();
    let first = paused(sandbox.with_env("DATADIR_BASETEMP", "base"));
    sandbox.fails().says("another run is using it");
    first.kill();
    sandbox.command().passes();
}

#[test]
fn an_invalid_setting_lists_the_valid_values() {
    let output = sandbox().command().env("DATADIR_KEEP", "always").fails();
    output
        .says("DATADIR_KEEP=\"always\" is not valid\nhint: use failed, all or none")
        .says("panicked at tests/testsuite/files/runs.rs");
}

fn make_older(run: &std::path::Path, minutes: u64) {
    let then = std::time::SystemTime::now() - std::time::Duration::from_secs(60 * minutes);
    fs::File::open(run).unwrap().set_modified(then).unwrap();
}

#[test]
fn the_runs_of_a_deleted_checkout_are_removed_after_a_week() {
    const WEEK: u64 = 7 * 24 * 60;
    let sandbox = sandbox();
    let run_in = |name: &str| {
        let output =
            sandbox.command().env("DATADIR_PACKAGE_DIR", sandbox.root.create_dir(name)).passes();
        temp_dir_of(&output).parent().unwrap().to_owned()
    };
    let [old, young, alive] = ["deleted", "deleted", "alive"].map(run_in);
    let unmarked = alive.with_file_name("run-9").put("file", "not marked").with_file_name("");
    fs::remove_dir(sandbox.root.join("deleted")).unwrap();
    for run in [&old, &alive, &unmarked] {
        make_older(run, WEEK + 1);
    }
    make_older(&young, WEEK - 10);
    sandbox.passes();
    assert_eq!(
        [&old, &young, &alive, &unmarked].map(|run| run.exists()),
        [false, true, true, true]
    );

    make_older(&young, WEEK + 1);
    let home = young.parent().unwrap();
    let elsewhere = sandbox.root.join("elsewhere");
    assert_eq!(home.names(), ["lock", "run-2"]);
    fs::rename(home, &elsewhere).unwrap();
    std::os::unix::fs::symlink(&elsewhere, home).unwrap();
    sandbox.passes();
    assert!(young.exists(), "a symlink was followed");

    fs::remove_file(home).and_then(|()| fs::rename(elsewhere, home)).unwrap();
    sandbox.passes();
    assert!(!young.parent().unwrap().exists());
}

#[test]
fn a_run_that_cannot_find_its_cargo_process_is_kept_for_an_hour() {
    let sandbox = sandbox();
    sandbox.with_env("DATADIR_KEEP_RUNS", "1");
    sandbox.with_env("CARGO_PKG_NAME", "app").with_env("CARGO_MANIFEST_DIR", &*sandbox);
    run_as_orphan(&sandbox);
    run_as_orphan(&sandbox);
    let runs = orphans_runs(&sandbox);
    make_older(&runs.join("run-1"), 61);
    make_older(&runs.join("run-2"), 55);
    run_as_orphan(&sandbox);
    assert_eq!(runs.names(), ["lock", "run-2", "run-3"]);
}

#[test]
fn a_very_deep_dir_has_an_unknown_size_and_is_removed_later() {
    let sandbox = Sandbox::running_with_arg(|fails: bool| {
        let tmp = tmp_path!();
        if fails {
            // Use relative paths, because the full path is too long for any system call.
            std::env::set_current_dir(&tmp).unwrap();
            for _ in 0..1900 {
                fs::create_dir("deep").unwrap();
                chmod(".", 0o500);
                std::env::set_current_dir("deep").unwrap();
            }
            panic!("failing");
        }
    });
    sandbox.given(true).fails().says("(size unknown)");
    sandbox.given(false).command().env("DATADIR_KEEP_RUNS", "1").passes();
    assert_eq!(sandbox.runs(), ["run-2"]);
}

#[datadir]
#[test]
fn nests_dirs(tmp: TmpPath) {
    let depth: usize = child_arg();
    fs::create_dir_all(tmp.join("d/".repeat(depth))).unwrap();
    assert_eq!(depth, 0, "on purpose");
}

#[test]
#[cfg(target_os = "linux")]
fn a_dir_that_is_as_deep_as_a_path_allows_gets_the_ordinary_report() {
    let sandbox = Sandbox::<usize>::with_arg_type();
    let mut command = sandbox.given(1900_usize).tests("nests_dirs");
    command.env("RUST_MIN_STACK", "1000000").fails().says("datadir: kept ").says("1 failed");
}
