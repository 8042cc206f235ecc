//! Run folders: who shares one, and when it is removed.
#![cfg(unix)]

mod support;

use std::fs;
use std::path::PathBuf;

use datadir_runtime::{tmp_factory, tmp_path};
use support::*;

/// The child writes a file. With `PAUSE` it then waits for the signal `go`. At last it reads the file.
fn sandbox() -> Sandbox {
    Sandbox::running(|| {
        let file = tmp_path!().write("evidence", "here");
        println!("\nfolder {}", file.parent().unwrap().display());
        if !var("PAUSE").is_empty() {
            fs::write(signal("paused"), "").unwrap();
            wait_for(|| signal("go").exists());
        }
        assert_eq!(read(&file), "here");
        assert!(file.starts_with(tmp_factory!().base()));
    })
}

fn paused(sandbox: &Sandbox, command: &mut std::process::Command) -> Running {
    let child = command.env("PAUSE", "1").start();
    wait_for(|| sandbox.top.join("paused").exists());
    child
}

fn folders(output: &Output) -> Vec<PathBuf> {
    output
        .text()
        .lines()
        .filter_map(|line| Some(line.trim().strip_prefix("folder ")?.into()))
        .collect()
}

#[test]
fn the_last_three_runs_stay() {
    let sandbox = sandbox();
    for _ in 0..11 {
        sandbox.passes();
    }
    assert_eq!(sandbox.runs(), ["run-10", "run-11", "run-9"]);
    assert_eq!(mode(sandbox.user_folder()), 0o700);
    sandbox.command().env("DATADIR_KEEP_RUNS", "2").passes();
    assert_eq!(sandbox.runs(), ["run-11", "run-12"]);
}

#[test]
fn an_id_joins_processes_and_no_folder_is_used_twice() {
    let sandbox = sandbox();
    let run = || folders(&sandbox.command().env("DATADIR_RUN_ID", "job/1").passes()).remove(0);
    let first = run();
    fs::remove_dir_all(&first).unwrap();
    let second = run();
    assert!(first != second && first.parent() == second.parent());
}

#[test]
fn runs_are_counted_per_workspace() {
    let sandbox = sandbox();
    let first = folders(&sandbox.passes()).remove(0);
    let other = sandbox.top.folder("other");
    sandbox.command().env("DATADIR_PACKAGE_DIR", other).env("DATADIR_KEEP_RUNS", "1").passes();
    assert!(first.is_dir() && sandbox.user_folder().names().len() == 2);
}

#[test]
fn without_a_runner_the_process_is_the_run() {
    let sandbox = sandbox();
    for round in ["first", "second"] {
        // The shell ends before the test starts, so that no `cargo` is among the test's ancestors.
        let script = r#"(while kill -0 $$ 2>/dev/null; do sleep 0.01; done; "$0" "$1" --exact; touch "$2") &"#;
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", script])
            .arg(std::env::current_exe().unwrap())
            .args([&test_name(), round]);
        sandbox.prepare(&mut shell).env_remove("DATADIR_RUN_ID").passes();
        wait_for(|| sandbox.top.join(round).exists());
    }
    let user = sandbox.top.join("tmp").join(&sandbox.top.join("tmp").names()[0]);
    assert_eq!(user.join(&user.names()[0]).names(), ["lock", "run-1", "run-2"]);
}

#[test]
fn forty_runs_at_once_leave_a_slow_live_run_whole() {
    let sandbox = sandbox();
    let command = || {
        let mut command = sandbox.command();
        command.env("DATADIR_KEEP_RUNS", "1");
        command
    };
    let slow = paused(&sandbox, &mut command());
    let mut commands: Vec<_> = (0..40).map(|_| command()).collect();
    let children: Vec<Running> = commands.iter_mut().map(Run::start).collect();
    let runs: std::collections::BTreeSet<PathBuf> =
        children.into_iter().map(|child| folders(&child.passes())[0].with_file_name("")).collect();
    assert_eq!(runs.len(), 40);
    sandbox.top.put("go", "");
    slow.passes();
    command().passes();
    assert_eq!(sandbox.runs(), ["run-42"]);
}

#[test]
fn a_killed_run_stays_and_is_pruned_later() {
    let sandbox = sandbox();
    paused(&sandbox, &mut sandbox.command()).kill();
    let evidence = sandbox.kept()[0].join("evidence");
    for is_kept in [true, true, false] {
        sandbox.passes();
        assert_eq!(evidence.exists(), is_kept);
    }
}

#[test]
fn only_marked_folders_are_pruned() {
    let sandbox = sandbox();
    sandbox.passes();
    let runs = sandbox.runs_folder();
    runs.put("run-2/precious", "");
    runs.put("run-3/.datadir-run/mark", "something else");
    runs.put("notes/precious", "");
    // Evidence that someone moved away, with a link left in its place.
    fs::rename(runs.join("run-1"), sandbox.join("saved")).unwrap();
    runs.link("run-1", sandbox.join("saved"));
    for _ in 0..2 {
        sandbox.unchanged_by(|| sandbox.command().env("DATADIR_KEEP_RUNS", "1").passes());
    }
    assert_eq!(sandbox.runs(), ["notes", "run-1", "run-2", "run-3", "run-5"]);
    assert!(runs.join("run-2/precious").exists());
}

#[test]
fn a_per_user_folder_that_is_not_the_users_own_is_refused() {
    let sandbox = sandbox();
    let folder = sandbox.user_folder();
    std::os::unix::fs::symlink(&*sandbox, &folder).unwrap();
    sandbox
        .fails()
        .says(format!("cannot keep temporary folders in {}: it is a link", folder.display()));

    fs::remove_file(&folder).unwrap();
    chmod(folder.folder(""), 0o777);
    // Only root can make a folder that is someone else's.
    if is_root() {
        let mut command = sandbox.command();
        std::os::unix::fs::chown(&folder, Some(12345), None).unwrap();
        command.fails().says("it belongs to another user");
        assert_eq!((folder.names().len(), mode(&folder)), (0, 0o777));
    }
    sandbox.passes();
    assert_eq!(mode(folder), 0o700);
}

#[test]
fn basetemp_is_the_run_folder_and_is_emptied_once_per_run() {
    let sandbox = sandbox();
    let run = |id: &str| {
        folders(
            &sandbox
                .command()
                .env("DATADIR_BASETEMP", "out/base")
                .env("DATADIR_RUN_ID", id)
                .passes(),
        )
        .remove(0)
    };
    let (first, second) = (run("a"), run("a"));
    assert_eq!(first.parent().unwrap(), sandbox.join("out/base"));
    assert!(first != second && first.is_dir() && second.is_dir());
    let third = run("b");
    assert_eq!(
        sandbox.join("out/base").names(),
        [".datadir-run", third.file_name().unwrap().to_str().unwrap()]
    );
    assert_eq!(sandbox.top.join("tmp").names(), [""; 0]);
}

#[test]
fn many_processes_may_start_in_one_basetemp() {
    let sandbox = sandbox();
    for id in ["a", "b"] {
        let mut commands: Vec<_> = (0..20).map(|_| sandbox.command()).collect();
        let start = |command: &mut std::process::Command| {
            command.env("DATADIR_BASETEMP", "base").env("DATADIR_RUN_ID", id).start()
        };
        commands
            .iter_mut()
            .map(start)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|child| drop(child.passes()));
        assert_eq!(sandbox.join("base").names().len(), 21);
    }
}

#[test]
fn a_basetemp_with_a_users_files_is_refused_untouched() {
    let sandbox = sandbox();
    sandbox.put("plain/thesis.tex", "");
    sandbox.put("hidden/.profile", "");
    sandbox.put("lookalike/.datadir-run/notes", "");
    sandbox.link("linked/.datadir-run", sandbox.folder("empty"));
    for dir in ["plain", "hidden", "lookalike", "linked", "."] {
        let output =
            sandbox.unchanged_by(|| sandbox.command().env("DATADIR_BASETEMP", dir).fails());
        output.says("which datadir did not make, and each run empties this folder");
    }
    sandbox.unchanged_by(|| {
        sandbox
            .command()
            .env("DATADIR_BASETEMP", "plain/thesis.tex")
            .fails()
            .says("cannot use DATADIR_BASETEMP")
    });
}

#[test]
fn a_basetemp_in_use_is_refused() {
    let sandbox = sandbox();
    let first = paused(&sandbox, sandbox.command().env("DATADIR_BASETEMP", "base"));
    sandbox.unchanged_by(|| {
        sandbox.command().env("DATADIR_BASETEMP", "base").fails().says("another run is using it")
    });
    first.kill();
    sandbox.command().env("DATADIR_BASETEMP", "base").passes();
}

#[test]
fn a_wrong_setting_lists_the_right_ones() {
    let output = sandbox().command().env("DATADIR_KEEP", "always").fails();
    output
        .says("DATADIR_KEEP=\"always\" is not valid: use failed, all or none")
        .says("panicked at tests/runs.rs");
}

/// Two packages. One has unit tests, two test binaries and doctests, of two kinds; all share data.
fn suite(project: &Project) -> PathBuf {
    let workspace = project.workspace("ws", "members = [\"app\", \"other\"]");
    let dependencies = format!("[dependencies]\n{}", runtime_dependency());
    let library = r#"
        /// ```
        /// NAME::visit();
        /// ```
        /// ```edition2021
        /// NAME::visit();
        /// ```
        pub fn visit() {
            use std::io::Write;
            let log = |line: String| {
                let file = std::fs::OpenOptions::new().append(true).create(true).open(std::env::var("LOG").unwrap());
                file.unwrap().write_all(line.as_bytes()).unwrap();
            };
            let factory = datadir_runtime::tmp_factory!();
            let build = |kind: &str, dir: &std::path::Path| {
                log(format!("built {kind} NAME\n"));
                std::thread::sleep(std::time::Duration::from_millis(50));
                std::fs::write(dir.join("data"), "NAME").unwrap();
            };
            let cached = factory.cached("data", "1", |dir| build("cached", dir));
            for dir in [&factory.once("data", |dir| build("once", dir)), &cached] {
                assert_eq!(std::fs::read(dir.join("data")).unwrap(), b"NAME");
            }
            log(format!("visit {} {}\n", factory.base().display(), cached.ancestors().nth(2).unwrap().display()));
        }
        #[test] fn unit() { visit() }"#;
    for (dir, name) in
        [("ws/app", project.name.clone()), ("ws/other", format!("{}_other", project.name))]
    {
        project
            .package_named(dir, &name, &dependencies)
            .put("src/lib.rs", library.replace("NAME", &name));
    }
    for binary in ["a", "b"] {
        workspace.put(
            format!("app/tests/{binary}.rs"),
            format!(
                "use {}::visit; #[test] fn x() {{ visit() }} #[test] fn y() {{ visit() }}",
                project.name
            ),
        );
    }
    workspace
}

fn check_runs(runner: &str, visits: usize) {
    let project = Project::new();
    let workspace = suite(&project);
    for (number, clear, cached_builds) in [(1, "0", 2), (2, "0", 0), (3, "1", 2)] {
        let log = project.put("log", "");
        project
            .cargo(&workspace, runner)
            .env("LOG", &log)
            .env("DATADIR_CACHE_CLEAR", clear)
            .passes();
        let log = read(log);
        assert_eq!(
            (log.matches("built once").count(), log.matches("built cached").count()),
            (2, cached_builds),
            "{log}"
        );
        let visit = format!(
            "/run-{number} {}\n",
            Project::target().canonicalize().unwrap().join("datadir-cache").display()
        );
        assert_eq!(log.matches(&visit).count(), visits, "{log}");
    }
}

#[test]
fn one_run_under_cargo() {
    check_runs("test", 10);
}

#[test]
#[ignore = "needs cargo-nextest"]
fn one_run_under_nextest() {
    check_runs("nextest run -j4", 6);
}

/// Between two test processes only the runner lives. There, another run tries to prune this one.
fn check_gap(runner: &str) {
    let project = Project::new();
    let package = project.package("app", "");
    package.put("tests/a.rs", r#"#[test] fn a() { datadir_runtime::tmp_path!(); }"#);
    package.put(
        "tests/b.rs",
        r#"#[test] fn b() {
            if std::env::var("DATADIR_RUN_ID").is_ok() { return drop(datadir_runtime::tmp_path!()); }
            let mut other = std::process::Command::new(std::env::current_exe().unwrap());
            assert!(other.env("DATADIR_RUN_ID", "other").env("DATADIR_KEEP_RUNS", "1").status().unwrap().success());
        }"#,
    );
    let runs = || files(&project.join("tmp")).iter().filter(|path| path.ends_with("/mark")).count();
    project.cargo(&package, runner).passes();
    assert_eq!(runs(), 2);
    project.cargo(&package, "test --test a").env("DATADIR_KEEP_RUNS", "1").passes();
    assert_eq!(runs(), 1);
}

#[test]
fn a_run_is_live_while_its_cargo_is() {
    check_gap("test --tests");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn a_run_is_live_while_its_nextest_is() {
    check_gap("nextest run -j1");
}

fn make_older(run: &std::path::Path, minutes: u64) {
    let then = std::time::SystemTime::now() - std::time::Duration::from_secs(60 * minutes);
    fs::File::open(run).unwrap().set_modified(then).unwrap();
}

#[test]
fn the_runs_of_a_deleted_checkout_go_once_a_week_old() {
    const WEEK: u64 = 7 * 24 * 60;
    let sandbox = sandbox();
    let run_in = |name: &str| {
        let output =
            sandbox.command().env("DATADIR_PACKAGE_DIR", sandbox.top.folder(name)).passes();
        folders(&output)[0].parent().unwrap().to_owned()
    };
    let [old, young, alive] = ["deleted", "deleted", "alive"].map(run_in);
    let stranger = alive.with_file_name("run-9").put("file", "not marked").with_file_name("");
    fs::remove_dir(sandbox.top.join("deleted")).unwrap();
    [&old, &alive, &stranger].iter().for_each(|run| make_older(run, WEEK + 1));
    make_older(&young, WEEK - 10);
    sandbox.passes();
    assert_eq!(
        [&old, &young, &alive, &stranger].map(|run| run.exists()),
        [false, true, true, true]
    );

    make_older(&young, WEEK + 1);
    let (home, elsewhere) = (young.parent().unwrap(), sandbox.top.join("elsewhere"));
    assert_eq!(home.names(), ["lock", "run-2"]);
    fs::rename(home, &elsewhere).unwrap();
    std::os::unix::fs::symlink(&elsewhere, home).unwrap();
    sandbox.passes();
    assert!(young.exists(), "a link was followed");

    fs::remove_file(home).and_then(|()| fs::rename(elsewhere, home)).unwrap();
    sandbox.passes();
    assert!(!young.parent().unwrap().exists());
}

#[test]
fn a_run_that_cannot_see_its_cargo_stays_for_an_hour() {
    let sandbox = sandbox();
    let run = || {
        // The shell ends before the test starts, so that no `cargo` is among the test's ancestors.
        let script = r#"(while kill -0 $$ 2>/dev/null; do sleep 0.01; done; "$0" "$1" --exact; touch done) &"#;
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", script]).arg(std::env::current_exe().unwrap()).arg(test_name());
        sandbox.prepare(&mut shell).env_remove("DATADIR_RUN_ID").env("DATADIR_KEEP_RUNS", "1");
        shell.env("CARGO_PKG_NAME", "app").env("CARGO_MANIFEST_DIR", &*sandbox).passes();
        wait_for(|| fs::remove_file(sandbox.top.join("done")).is_ok());
    };
    run();
    run();
    let user = sandbox.top.join("tmp").join(&sandbox.top.join("tmp").names()[0]);
    let home = user.join(&user.names()[0]);
    make_older(&home.join("run-1"), 61);
    make_older(&home.join("run-2"), 55);
    run();
    assert_eq!(home.names(), ["lock", "run-2", "run-3"]);
}

#[test]
fn a_very_deep_folder_has_no_size_and_is_removed_later() {
    let sandbox = Sandbox::running(|| {
        let tmp = tmp_path!();
        if var("FAIL") == "1" {
            // From the inside, as the whole path is longer than any call takes.
            std::env::set_current_dir(&tmp).unwrap();
            for _ in 0..1900 {
                fs::create_dir("deep").unwrap();
                chmod(".", 0o500);
                std::env::set_current_dir("deep").unwrap();
            }
            panic!("failing");
        }
    });
    sandbox.command().env("FAIL", "1").fails().says("(size unknown)");
    sandbox.command().env("DATADIR_KEEP_RUNS", "1").passes();
    assert_eq!(sandbox.runs(), ["run-2"]);
}
