//! Checks that the generated code triggers no lints, even with strict settings, in each edition.

use crate::support::*;

const LIB: &str = r#"
//! A crate with strict lints enabled.
#![no_std]
#![no_implicit_prelude]
#![deny(warnings, clippy::pedantic, unused_qualifications, rust_2018_idioms, unreachable_pub, missing_docs)]
#![forbid(unsafe_code, non_snake_case, non_upper_case_globals, dead_code, unused_imports)]

#[cfg(test)]
#[::datadir_runtime::datadir(copy)]
mod tests {
    use ::core::cell::RefCell;
    use ::core::prelude::v1::{Ok, Result, test};
    use ::core::{assert, panic};
    use ::datadir_runtime::{Case, DataDir, Error, Fixture, TestContext, TmpPath, datadir};

    struct Cell(RefCell<Checker>);
    struct Checker(bool);

    impl Checker {
        fn check(&self) {
            assert!(self.0);
        }
    }

    impl Fixture for Cell {
        fn setup(_: &TestContext) -> Self {
            Self(RefCell::new(Checker(true)))
        }
    }

    #[test]
    fn plain(datadir: DataDir, _tmp: &TmpPath, _: TmpPath) {
        const KEY: &str = "a";
        assert!(datadir.contains(KEY) && ::datadir_runtime::data_dir!().contains(KEY));
    }

    #[test]
    #[allow(clippy::semicolon_if_nothing_returned)]
    fn last_expression_borrows_a_fixture(#[inject] cell: Cell) {
        cell.0.borrow().check()
    }

    #[test]
    fn result(datadir: DataDir) -> Result<(), Error> {
        datadir.try_path("a")?;
        Ok(())
    }

    #[test]
    #[should_panic(expected = "always")]
    fn diverges(_: DataDir) {
        panic!("always")
    }

    #[datadir(each = "tests/data/*")]
    #[test]
    fn cases(case: Case) -> Result<(), Error> {
        ::datadir_runtime::data_dir!().try_path(case.name())?;
        Ok(())
    }
}
"#;

/// Code that must still get the warning that it would get without the attribute.
const WARNS: &str = "#[datadir_runtime::datadir] #[test] fn t(idle: datadir_runtime::DataDir) {}";

fn check(edition: &str) {
    let project = Project::new();
    let manifest = format!("edition = \"{edition}\"\n[dev-dependencies]\n{}", runtime_dependency());
    let package = project.package_named("app", &project.name, &manifest);
    package.put("src/lib.rs", LIB);
    package.put("tests/warns.rs", WARNS);
    // These names include similar-looking letters from two scripts, and two encodings of one
    // letter.
    for name in ["a", "README", "日本", "ѕ", "s", "ſ", "\u{212b}x", "\u{c5}y", "gen", "async"] {
        package.join("tests/data").put(name, "");
    }
    project.cargo(&package, "test --lib").passes().says("15 passed").never_says("warning");
    project.cargo(&package, "clippy --lib --profile test").passes().never_says("warning");
    project.cargo(&package, "check --test warns").passes().says("unused variable: `idle`");
}

#[test]
fn no_lints_in_edition_2018() {
    check("2018");
}

#[test]
fn no_lints_in_edition_2021() {
    check("2021");
}

#[test]
fn no_lints_in_edition_2024() {
    check("2024");
}
