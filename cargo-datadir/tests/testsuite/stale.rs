//! Tests of stale changes, which the tests may no longer produce.

use crate::support::{Exits, Project};

fn assert_reverted_code_stores_nothing(review: &str) {
    let code = r#"#[datadir] #[test] fn f(d: DataDir) {
        d.golden("out").assert_text("first");
        if "first".len() > 5 { d.record("reply", || "recorded"); }
    }"#;
    let project = Project::with_test(code);
    project.write("tests/t/f/out", "first");
    project.commit();
    project.write("tests/t.rs", project.read("tests/t.rs").replace("first", "second"));
    project.tool(review).exits(1).never_prints("since the review");
    project.command("git", "checkout tests/t.rs").exits(0);

    let cause = "tests/t.rs has changed since the review";
    let marked = project.tool("review --pending").exits(1).prints(&format!("stale: {cause}"));
    assert_eq!(marked.stdout.matches("stale").count(), 1);
    project.tool("diff").exits(0).prints(cause).prints("+second");
    (project.tool("accept").exits(1))
        .prints(&format!("tests/t/f/out is stale: {cause}"))
        .prints("review` again, or pass `--force`")
        .prints("1 accepted, 1 pending");
    assert_eq!(project.read("tests/t/f/out"), "first");
    assert_eq!(project.read("tests/t/f/reply"), "recorded");

    project.tool("accept --force").exits(0);
    assert_eq!(project.read("tests/t/f/out"), "second");
}

#[test]
fn the_output_of_reverted_code_is_not_stored() {
    assert_reverted_code_stores_nothing("review");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn the_output_of_reverted_code_is_not_stored_under_nextest() {
    assert_reverted_code_stores_nothing("review --nextest");
}

#[test]
fn the_contents_of_sources_and_manifests_count_and_nothing_else() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.golden("out").assert_text("new"); }"#,
    );
    project.write(".gitignore", "/scratch");
    project.write("../.gitignore", "*");
    project.write("tools/old.rs", "");
    project.tool("review").exits(1);
    for file in ["Cargo.toml", "src/lib.rs", "tools/old.rs"] {
        let contents = project.read(file);
        project.append(file, "");
        project.tool("accept").exits(1).prints(&format!("{file} has changed"));
        std::fs::remove_file(project.root.join(file)).unwrap();
        project.write(file, contents);
    }
    std::fs::rename(project.root.join("tools/old.rs"), project.root.join("../old.rs")).unwrap();
    project.tool("accept").exits(1).prints("tools/old.rs has changed");
    project.write("tools/old.rs", "");
    project.write("build.rs", "");
    project.tool("accept").exits(1).prints("build.rs has changed");
    std::fs::remove_file(project.root.join("build.rs")).unwrap();

    for file in ["README.md", "scratch/a.rs", "other-target/CACHEDIR.TAG", "other-target/a.rs"] {
        project.write(file, "");
    }
    project.tool("accept").exits(0).prints("1 accepted");
}

#[test]
fn a_tracked_source_counts_even_if_it_matches_gitignore() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) { d.golden("out").assert_text("new"); }"#,
    );
    project.write("generated/table.rs", "");
    project.commit();
    project.write(".gitignore", "/generated");
    project.tool("review").exits(1);
    project.append("generated/table.rs", "// edited");
    project.tool("accept").exits(1).prints("generated/table.rs has changed");
}

#[test]
fn an_input_makes_only_the_changes_of_its_own_test_stale() {
    let project = Project::with_test(
        r#"#[datadir(each = "tests/c/*.in")] #[test] fn cases(case: Case) {
               case.golden().with_extension("out").assert_text(case.read_to_string());
           }
           #[datadir] #[test] fn late(d: DataDir) { d.golden("late.out").assert_text(""); d.read("late"); }
           #[datadir(copy)] #[test] fn whole_dir(d: DataDir) { d.path("site"); d.golden("whole_dir.out").assert_text(""); }
           fn helper() { data_dir!().read("helped"); }
           #[datadir] #[test] fn helped(d: DataDir) { helper(); d.golden("helped.out").assert_text(""); }
           #[test] fn macros() { data_dir!().read("macros"); data_dir!().golden("macros.out").assert_text(""); }"#,
    );
    for input in ["c/a.in", "c/b.in", "data/late", "data/site/page", "data/macros", "data/helped"] {
        project.write(format!("tests/{input}"), "old");
    }
    project.tool("review").exits(1).prints("6 pending");
    let mut stale = Vec::new();
    for (input, golden) in [
        ("tests/c/a.in", "a.out"),
        ("tests/data/late", "late.out"),
        ("tests/data/site/deep/added", "whole_dir.out"),
        ("tests/data/macros", "macros.out"),
        ("tests/data/helped", "helped.out"),
    ] {
        project.write(input, "new");
        stale.push(format!("{golden} is stale: {input} has changed"));
    }
    let output = project.tool("accept").exits(1).prints("1 accepted, 5 pending");
    stale.iter().fold(output, |output, line| output.prints(line));
    assert!(project.has("tests/c/b.out"));
}

#[test]
fn accepting_one_change_makes_no_other_stale() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir, tmp: TmpPath) {
               d.dir();
               d.record("reply", || "recorded");
               tmp.write("Cargo.toml", "new");
               tmp.write("src/lib.rs", "new");
               d.golden("app").assert_tree(&tmp);
               for key in ["b.rs", "c.rs", "z"] { d.golden(key).assert_text("new"); }
           }"#,
    );
    project.write("tests/t/f/b.rs", "old");
    project.write("tests/t/f/app/src/gone.rs", "old");
    project.tool("review").exits(1).prints("5 pending");
    for entry in ["reply", "app", "b.rs"] {
        project.tool(&format!("accept tests/t/f/{entry}")).exits(1).prints("1 accepted");
    }
    project.tool("accept").exits(0).prints("2 accepted");
}

#[test]
fn accepting_an_input_makes_the_changes_of_its_readers_stale() {
    let project = Project::with_test(
        r#"#[datadir] #[test] fn writes(d: DataDir) { d.golden("shared/m.rs").assert_text("new"); }
           #[datadir] #[test] fn reads(d: DataDir) { d.golden("a").assert_text(d.read_to_string("shared/m.rs")); }
           #[datadir] #[test] fn lists(d: DataDir) { d.path("shared"); d.golden("z").assert_text(""); }
           #[datadir] #[test] fn other(d: DataDir) { d.golden("z").assert_text(""); }"#,
    );
    // This path sorts after the paths of the changes that depend on it.
    project.write("tests/t/shared/m.rs", "old");
    project.write("tests/t/reads/a", "");
    project.tool("review").exits(1).prints("4 pending");
    for summary in ["2 accepted, 2 pending", "0 accepted, 2 pending"] {
        (project.tool("accept").exits(1))
            .prints("reads/a is stale: tests/t/shared/m.rs has changed")
            .prints("lists/z is stale: tests/t/shared/m.rs has changed")
            .prints(summary);
    }
}
