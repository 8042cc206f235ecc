//! Tests of `cargo datadir clean`.

use crate::support::{Exits, Project};

#[test]
fn removes_runs_the_cache_and_pending_changes() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn fails(tmp: TmpPath) { tmp.write("big", vec![1; 3 << 20]); panic!(); }
           #[datadir] #[test] fn caches(factory: TmpFactory) {
               factory.cached("a", "1", |dir| std::fs::write(dir.join("big"), vec![1; 2 << 20]).unwrap());
           }
           #[datadir] #[test] fn changes(d: DataDir) { d.golden("big").assert_bytes(vec![0; 1 << 20]); }"#,
    );
    project.write(".cargo/config.toml", "[env]\nDATADIR_CACHE_DIR = \"../cache\"");
    project.tool("review").exits(1).prints("1 pending");
    let before = project.contents("tests");
    let big_files = || project.contents("..").keys().filter(|path| path.ends_with("big")).count();
    assert_eq!(big_files(), 2);

    (project.tool("clean").exits(0))
        .prints("Removed 6.0 MiB: 3.0 MiB of runs, 2.0 MiB of cache, 1.0 MiB of review data");
    assert_eq!(big_files(), 0);
    project.tool("accept").exits(0).prints("0 accepted, 0 pending");
    assert_eq!(project.contents("tests"), before);
    project.tool("clean").exits(0).prints("Removed 0 B");
}

#[test]
fn leaves_basetemp_alone_while_a_run_is_starting_in_it() {
    let project = Project::with_test("");
    project.write("base/.datadir-run/mark", "datadir run 1\nfinished");
    project.write("base/test-1-1/file", "");
    let clean = || project.tool("clean").env("DATADIR_BASETEMP", "base").exits(0);

    let lock = std::fs::File::create(project.root.join("base/.datadir-run/lock")).unwrap();
    lock.lock().unwrap();
    clean();
    assert!(project.has("base/test-1-1/file"));
    lock.unlock().unwrap();
    clean();
    assert!(!project.has("base/test-1-1"));
}
