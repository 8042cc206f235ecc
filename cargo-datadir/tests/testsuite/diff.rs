//! Tests of `cargo datadir diff`.

use std::io;

use crate::review::with_every_kind_of_change;
use crate::support::{Exits, Project};

/// Creates a project whose test compares each file in `../new` with a golden file, and
/// `../new/tree` with a golden tree.
fn mirror() -> Project {
    Project::with_test(
        r#"#[datadir] #[test] fn f(d: DataDir) {
               for path in std::fs::read_dir("../new").unwrap().map(|entry| entry.unwrap().path()) {
                   let golden = d.golden(path.file_name().unwrap());
                   if path.is_dir() { golden.exact().assert_tree(&path) } else { golden.assert_bytes(std::fs::read(&path).unwrap()) }
               }
           }"#,
    )
}

/// Asserts that applying the output of `diff` with Git has the same result as `accept`. Returns the
/// patch.
#[track_caller]
pub fn assert_patch_equals_accept(project: &Project) -> String {
    project.tool("review").exits(1);
    let patch = project.tool("diff").exits(0).stdout;
    project.write("../changes.patch", &patch);
    // Git's tree hash also covers symlinks and the executable bit.
    let tree = || {
        project.command("git", "add -A tests").exits(0);
        project.command("git", "write-tree").exits(0).stdout
    };
    let before = tree();
    project.tool("accept").exits(0);
    let accepted = tree();
    assert_ne!(accepted, before);

    project.command("git", &format!("read-tree -u --reset {}", before.trim())).exits(0);
    project.command("git", "apply ../changes.patch").exits(0);
    assert_eq!(tree(), accepted, "{patch}");
    patch
}

#[test]
fn git_apply_leaves_the_same_files_as_accept() {
    let project = mirror();
    let long: String = (0..40).map(|number| format!("{number}\n")).collect();
    let edited = long.replace("1\n", "one\n").replace("35\n", "");
    for (name, old, new) in [
        ("changed", Some(&*long), Some(&*edited)),
        ("new", None, Some("a\n")),
        ("crlf", Some("a\r\nb\r\n"), Some("a\r\nc\r\n")),
        ("to crlf", Some("a\n"), Some("a\r\n")),
        ("lone cr", Some("a\rb\rc\n"), Some("a\rx\rc\n")),
        ("loses newline", Some("a\nb\n"), Some("a\nb")),
        ("gains newline", Some("a"), Some("a\n")),
        ("has no newline", Some("a\nb"), Some("x\nb")),
        ("emptied", Some("a\n"), Some("")),
        ("filled", Some(""), Some("a\n")),
        ("an empty file", None, Some("")),
        ("bom é", Some("\u{feff}a\n"), Some("\u{feff}b\n")),
        ("escapes", Some("-- a\n"), Some("++ \x1b[31mred\x1b[0m \t\n")),
        ("tree/removed file", Some("a\n"), None),
        ("tree/removed empty", Some(""), None),
        ("tree/was a file", Some("a\n"), None),
        ("tree/deep/new", None, Some("a\n")),
    ] {
        if let Some(old) = old {
            project.write(format!("tests/t/f/{name}"), old);
        }
        if let Some(new) = new {
            project.write(format!("../new/{name}"), new);
        }
    }
    project.write("../new/tree/was a file/inner", "a\n");
    project.commit();
    let patch = assert_patch_equals_accept(&project);
    assert!(patch.contains("--- /dev/null\n+++ b/tests/t/f/new\n@@ -0,0 +1,1 @@\n+a\n"), "{patch}");
}

#[test]
fn git_apply_accepts_the_diff_of_any_edit() {
    let project = mirror();
    // Use a linear congruential generator, so that every run has the same cases.
    let mut state = 1_u32;
    let mut text = || {
        let mut text = String::new();
        for _ in 0..30 {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            text += ["a\n", "a\n", "a\n", "a\n", "b\n", "\n", "c", ""][(state >> 29) as usize];
        }
        text
    };
    for number in 0..200 {
        project.write(format!("tests/t/f/tree/{number}"), text());
        project.write(format!("../new/tree/{number}"), text());
    }
    project.commit();
    assert_patch_equals_accept(&project);
}

#[cfg(target_os = "linux")]
#[test]
fn git_apply_handles_symlinks_modes_and_unusual_names() {
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = mirror();
    for name in ["kept", "made executable", "to link"] {
        project.write(format!("tests/t/f/tree/{name}"), "a\n");
    }
    for name in ["kept", "made executable", "new script", "to file", "tab\t\"quote\\"] {
        project.write(format!("../new/tree/{name}"), "a\n");
    }
    project.write(std::ffi::OsStr::from_bytes(b"../new/tree/\xff"), "a\n");
    for name in ["made executable", "new script"] {
        let file = project.root.join("../new/tree").join(name);
        std::fs::set_permissions(file, PermissionsExt::from_mode(0o755)).unwrap();
    }
    for (link, target) in [
        ("tests/t/f/tree/to file", "kept"),
        ("tests/t/f/tree/moved", "kept"),
        ("../new/tree/moved", "new script"),
        ("../new/tree/to link", "kept"),
    ] {
        symlink(target, project.root.join(link)).unwrap();
    }
    project.commit();
    (project.tool("review").exits(1))
        .prints("it was a symlink to kept\n    it becomes a symlink to new script")
        .prints("it becomes executable");
    assert_patch_equals_accept(&project);
}

#[test]
fn the_workspace_can_be_below_the_repository_root() {
    let project = mirror();
    project.write("tests/t/f/changed", "old\n");
    project.write("../new/changed", "new\n");
    project.write("../new/new", "new\n");
    project.command("git", "init -q ..").exits(0);
    assert_patch_equals_accept(&project);
}

#[test]
fn a_binary_file_shows_its_sizes_and_does_not_break_git_apply() {
    let project = with_every_kind_of_change();
    project.tool("review").exits(1);
    let output = project.tool("diff").exits(0);
    let output =
        output.prints("Binary file tests/data/t/bytes/out.bin: no file -> 2 bytes; new file: ");
    project.write("../changes.patch", output.stdout);
    project.command("git", "apply ../changes.patch").exits(0);
    assert_eq!(project.read("tests/t/text/second.txt"), "another\n");
}

#[test]
fn only_the_color_option_colors_a_redirected_patch() {
    let project = with_every_kind_of_change();
    project.tool("review").exits(1);
    let plain = project.tool("diff").exits(0).stdout;
    for (name, value) in [("CARGO_TERM_COLOR", "always"), ("CLICOLOR_FORCE", "1")] {
        for arguments in ["diff", "diff --color auto"] {
            assert_eq!(project.tool(arguments).env(name, value).exits(0).stdout, plain);
        }
    }
    for arguments in ["diff --color always", "--color always diff"] {
        assert!(project.tool(arguments).exits(0).stdout.contains('\x1b'));
    }
}

#[test]
fn diff_takes_paths_changes_nothing_and_survives_a_closed_pipe() {
    let project = with_every_kind_of_change();
    project.tool("review").exits(1);
    project.tool("diff tests/t/pattern").exits(0).prints("-failed\n+done\n").never_prints("text");
    for (command, status) in [("diff", 0), ("review --pending", 1)] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        project.tool(command).stdout(writer).exits(status).never_prints("error");
    }
    project.tool("accept").exits(0).prints("6 accepted");
}
