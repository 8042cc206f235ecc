//! Tests compile errors that appear only when a real crate is built.

use crate::support::*;

/// `datadir-macros/tests` checks the full text of each error. trybuild does not compile in test
/// mode, however, so it cannot see any errors that the test harness would add.
#[test]
fn a_mistake_in_a_real_test_gives_one_error() {
    let project = Project::new();
    let package = project.package("app", "");
    package.put("tests/data/a", "");
    for (source, message) in [
        ("#[datadir(cpy)] #[test] fn t(_: DataDir) {}", "unknown option `cpy`"),
        (
            "#[datadir(cpy)] mod m { use super::*; #[test] fn t(_: DataDir) {} #[test] fn u(_: DataDir) {} }",
            "unknown option",
        ),
        ("#[datadir] #[test] fn t(#[inject] _: String) {}", "`String` is not a fixture"),
        (
            "use datadir as dd; #[datadir] mod m { use super::*; #[dd(copy)] #[test] fn t(_: DataDir) {} }",
            "do not rename it",
        ),
        ("#[datadir] #[test] fn t(_: Case) {}", "requires the `each` option"),
        (
            "#[datadir(each = 1)] #[test] fn t(_: Case) {}",
            "expected a non-empty path in quotes for `each`",
        ),
        (
            "#[datadir(each = \"tests/data/*\")] #[test] fn t(_: Case, _n: u8) {}",
            "every parameter of a test that uses `each` must be a fixture",
        ),
        (
            "#[datadir(each = \"tests/data/*\", xfail = \"a\")] #[test] #[should_panic] fn t() {}",
            "`xfail` cannot be used with `#[should_panic]`",
        ),
    ] {
        package.put("tests/it.rs", format!("use datadir_runtime::*; {source}"));
        project
            .cargo(&package, "check --test it")
            .fails()
            .says(message)
            .says("due to 1 previous error")
            .never_says("warning");
    }

    package.put("tests/it.rs", "use datadir_runtime::*; #[test] #[datadir] fn t(_: DataDir) {}");
    project
        .cargo(&package, "check --test it")
        .fails()
        .says("error: functions used as tests can not have any arguments")
        .says("write `#[datadir]`, then `#[test]`");
}

#[test]
fn too_many_cases_is_an_error() {
    let project = Project::new();
    let package = project.package("app", "");
    let first = package.put("cases/0", "");
    for number in 1..=20_000 {
        std::fs::hard_link(&first, package.join(format!("cases/{number}"))).unwrap();
    }
    package.put("tests/it.rs", "#[datadir_runtime::datadir(each = \"cases/*\")] #[test] fn t() {}");
    project
        .cargo(&package, "check --test it")
        .fails()
        .says("`each` matches 20001 cases, but the limit is 20000");
}

/// The documentation quotes this error and explains how to fix it.
#[test]
fn each_conflicts_with_a_module_of_the_same_name() {
    let project = Project::new();
    let package = project.package("app", "");
    package.put(
        "tests/it.rs",
        "mod parse {} #[datadir_runtime::datadir(each = \"*\")] #[test] fn parse() {}",
    );
    let error = "error[E0428]: the name `parse` is defined multiple times";
    project.cargo(&package, "check --test it").fails().says(error);
    assert!(read(format!("{CHECKOUT}/docs/each.md")).contains(error));
}
