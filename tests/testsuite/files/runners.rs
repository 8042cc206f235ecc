//! Checks that one invocation of `cargo test` or nextest counts as a single run, across packages,
//! test binaries and doctests.

use std::path::PathBuf;

use crate::support::*;

under_both_runners!(all_test_binaries_share_one_run, a_run_is_not_pruned_while_its_runner_is_alive);

/// Creates a workspace with two packages. Both have a unit test and two kinds of doctest, and one
/// also has two integration test binaries. All the tests use `once` and `cached`.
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
                let file = std::fs::OpenOptions::new().append(true).create(true).open(LOG);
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
    let library = library.replace("LOG", &format!("{:?}", project.join("log")));
    for (dir, suffix) in [("ws/app", ""), ("ws/other", "_other")] {
        let name = format!("{}{suffix}", project.name);
        let package = project.package_named(dir, &name, &dependencies);
        package.put("src/lib.rs", library.replace("NAME", &name));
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

fn all_test_binaries_share_one_run(runner: Runner) {
    // nextest runs no doctests.
    let (arguments, visits) = match runner {
        Runner::Libtest => ("", 10),
        Runner::Nextest => ("-j4", 6),
    };
    let project = Project::new();
    let workspace = suite(&project);
    for (number, clear, cached_builds) in [(1, "0", 2), (2, "0", 0), (3, "1", 2)] {
        let log = project.put("log", "");
        project.test(runner, &workspace, arguments).env("DATADIR_CACHE_CLEAR", clear).passes();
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

/// Between two test processes, only the runner is alive. This test checks that another run cannot
/// prune the run directory even though the process that created it has exited.
fn a_run_is_not_pruned_while_its_runner_is_alive(runner: Runner) {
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
    project.test(runner, &package, "--tests -j1").passes();
    assert_eq!(runs(), 2);
    project.cargo(&package, "test --test a").env("DATADIR_KEEP_RUNS", "1").passes();
    assert_eq!(runs(), 1);
}
