//! Tests of `unused --delete`.

use super::beside_a_finished_test;
use crate::support::Exits;

#[test]
fn removes_only_files_that_git_can_restore() {
    let project = beside_a_finished_test("const A: &str = \"doubtful\";");
    project.journal("passed t::f input:a=tests/data/a");
    for name in ["a", "doubtful", "old/deep/one", "é *", "modified", "staged", "assumed"] {
        project.write(format!("tests/data/{name}"), "1234");
    }
    project.commit();
    project.command("git", "update-index --assume-unchanged tests/data/assumed").exits(0);
    for name in ["modified", "staged", "assumed", "untracked", "added"] {
        project.write(format!("tests/data/{name}"), "new");
    }
    project.command("git", "add tests/data/staged tests/data/added").exits(0);
    let mut expected = project.contents("tests");
    expected.retain(|path, _| !path.ends_with("one") && !path.ends_with("é *"));

    (project.unused("--delete").exits(1))
        .prints("Deleted 2 files (8 B)")
        .prints("tests/data/modified was not deleted: it has uncommitted changes")
        .prints("tests/data/staged was not deleted: it has uncommitted changes")
        .prints("tests/data/added was not deleted: it has uncommitted changes")
        .prints("tests/data/assumed was not deleted: it is marked `assume-unchanged`")
        .prints("tests/data/untracked was not deleted: Git does not track it");
    assert_eq!(project.contents("tests"), expected);
    assert!(!project.has("tests/data/old"));
}

#[test]
fn deletes_nothing_if_a_failed_test_is_missing_a_file() {
    let project = beside_a_finished_test("");
    project.write("tests/t/old_name/out.txt", "");
    project.write("tests/data/in.txt", "");
    project.commit();
    for lacking in ["miss:out.txt=", "golden:out.txt=tests/t/f/out.txt"] {
        project.journal(&format!("failed t::f input:in.txt=tests/data/in.txt {lacking}"));
        project
            .unused("--delete")
            .exits(1)
            .prints("nothing was deleted: t::f failed and is missing a file");
        assert!(project.has("tests/t/old_name/out.txt"));
    }
    project.journal("failed t::f input:in.txt=tests/data/in.txt\npassed t::f miss:optional=");
    project.unused("--delete").exits(1).prints("Deleted 1 file ");
}

#[test]
fn deletes_nothing_if_a_needed_file_is_a_git_lfs_pointer() {
    let project = beside_a_finished_test("");
    project.journal("passed t::f input:index.lst=tests/data/index.lst");
    project.write("tests/data/index.lst", "version https://git-lfs.github.com/spec/v1\nsize 8\n");
    project.write("tests/data/one.dat", "");
    project.commit();
    project.write(".gitattributes", "*.lst filter=lfs\n");
    project.unused("").exits(1).prints("`git lfs pull`");
    project.unused("--delete").exits(1).prints("nothing was deleted").prints("`git lfs pull`");
    assert!(project.has("tests/data/one.dat"));

    // Without the attribute, the file only looks like a pointer.
    project.write(".gitattributes", "");
    project.unused("--delete").exits(0).prints("Deleted 1 file ");
}

#[test]
fn works_in_a_workspace_below_the_repository_root() {
    let project = beside_a_finished_test("");
    project.journal("passed t::f");
    project.write("tests/data/old", "");
    project.write("tests/data/modified", "");
    for arguments in
        ["init -q ..", "add .", "-c user.name=a -c user.email=a@example.com commit -qm a"]
    {
        project.command("git", arguments).exits(0);
    }
    project.write("tests/data/modified", "new");
    project.unused("--delete").exits(1).prints("Deleted 1 file ");
    assert!(!project.has("tests/data/old") && project.has("tests/data/modified"));
    project.command("git", "checkout tests/data/modified").exits(0);
    project.unused("--delete").exits(0).prints("Deleted 1 file ");
}

#[cfg(unix)]
#[test]
fn prints_a_command_that_restores_exactly_the_deleted_files() {
    let few = ["a", "it's", "*", "deep/with space"].map(String::from).to_vec();
    let many = (0..50).map(|number| format!("line\nbreak {number}")).chain(few.clone()).collect();
    for (names, dir) in [(few.clone(), ""), (few, "tests"), (many, "tests")] {
        let project = beside_a_finished_test("");
        project.journal("passed t::f input:used=tests/data/used");
        for name in names.iter().map(String::as_str).chain(["used", "removed by hand"]) {
            project.write(format!("tests/data/{name}"), "committed");
        }
        project.commit();
        project.write("tests/data/used", "edited");
        std::fs::remove_file(project.root.join("tests/data/removed by hand")).unwrap();
        let before = project.contents("tests");

        let from = project.root.join("../journals");
        let mut delete = project.tool("unused --delete --from");
        let output = delete.arg(from).current_dir(project.root.join(dir)).exits(0);
        let output = output.prints("run the tests now");
        assert_eq!(project.contents("tests").len(), before.len() - names.len());
        run_in_shell(&project, dir, output.stderr.lines().last().unwrap());
        assert_eq!(project.contents("tests"), before);
    }
}

#[cfg(unix)]
#[test]
fn the_restore_command_still_works_after_another_deletion() {
    let project = beside_a_finished_test("");
    project.journal("passed t::f");
    let delete_many = |dir: &str| {
        for number in 0..30 {
            project.write(format!("tests/data/{dir}/{number}"), "committed");
        }
        project.command("git", "init -q").exits(0);
        project.command("git", &format!("add tests/data/{dir}")).exits(0);
        project.command("git", "-c user.name=a -c user.email=a@example.com commit -qm a").exits(0);
        project.unused("--delete").exits(0).stderr
    };
    let first = delete_many("first");
    delete_many("second");
    run_in_shell(&project, "", first.lines().last().unwrap());
    assert!(project.has("tests/data/first/29") && !project.has("tests/data/second"));
}

#[cfg(unix)]
fn run_in_shell(project: &crate::support::Project, dir: &str, line: &str) {
    project.command("sh", "-c").arg(line).current_dir(project.root.join(dir)).exits(0);
}
