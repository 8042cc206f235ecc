//! Checks the build script that `docs/each.md` recommends.

use crate::support::*;

/// The `build.rs` that `docs/each.md` shows.
const BUILD_SCRIPT: &str = r#"
fn main() {
    println!("cargo::rerun-if-changed=tests/cases");
}
"#;

#[test]
fn gives_a_new_case_its_own_test() {
    let project = Project::new();
    let package = project.package("app", "");
    package.put(
        "tests/it.rs",
        r#"#[datadir_runtime::datadir(each = "tests/cases/*")] #[test] fn parses() {}"#,
    );
    let list = || project.cargo(&package, "test --test it -- --list").passes();
    let add_case = |name: &str| {
        package.put(format!("tests/cases/{name}"), "");
        list().listed_tests("parses::")
    };

    assert_eq!(add_case("one"), ["added_since_build", "one"]);
    assert_eq!(add_case("two"), ["added_since_build", "one"]);

    package.put("build.rs", BUILD_SCRIPT);
    assert_eq!(list().listed_tests("parses::"), ["added_since_build", "one", "two"]);
    assert_eq!(add_case("zero"), ["added_since_build", "one", "two", "zero"]);
}
