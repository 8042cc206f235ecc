//! Tests of a workspace member that is outside the workspace root.

use crate::support::{Exits, Project};

/// Creates a workspace whose root package and member `../m` have the same tests and file names.
pub fn with_an_outside_member() -> Project {
    let project = Project::empty();
    project.package("", &project.name, "[workspace]\nmembers = [\"../m\"]");
    project.package("../m", &format!("{}-m", project.name), "");
    let manifest = project.read("../m/Cargo.toml");
    project
        .write("../m/Cargo.toml", manifest.replace("[lib]", "workspace = \"../workspace\"\n[lib]"));
    for (package, output) in [(".", "top"), ("../m", "member")] {
        let code = format!(
            "use datadir_runtime::*;
             #[datadir] #[test] fn f(d: DataDir) {{ d.golden(\"out\").assert_text({output:?}); }}"
        );
        project.write(format!("{package}/tests/t.rs"), code);
        project.write(format!("{package}/tests/t/f/out"), "old");
    }
    project
}

#[test]
fn each_package_gets_its_own_golden_file() {
    let project = with_an_outside_member();
    project.tool("review").exits(1).prints("../m/tests/t/f/out (changed").prints("2 pending");
    let code = project.read("../m/tests/t.rs");
    project.append("../m/tests/t.rs", "");
    project.tool("accept").exits(1).prints("../m/tests/t.rs has changed");
    project.write("../m/tests/t.rs", code);

    project.tool("accept").exits(0).prints("2 accepted");
    assert_eq!(project.read("tests/t/f/out"), "top");
    assert_eq!(project.read("../m/tests/t/f/out"), "member");
    let table = "used tests/t/f/out\nused ../m/tests/t/f/out\nunused ../m/tests/t/f/old";
    project.write_table_files(table);
    project.tool("unused --json").exits(1).has_verdicts(table);
    project.commit();
    project.tool("unused --delete").exits(1).prints("old was not deleted: it is outside");
}
