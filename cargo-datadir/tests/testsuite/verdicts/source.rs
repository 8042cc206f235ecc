//! Tests of how the source code is searched for tests that never ran.

use super::{FINISHED, beside_a_finished_test};
use crate::support::Project;

#[test]
fn every_file_that_a_target_includes_under_any_cfg_is_read() {
    let project = beside_a_finished_test(
        r#"#[cfg(windows)] mod plain;
           mod nested;
           mod missing;
           mod inline { pub mod inner; #[path = "odd.rs"] mod by_path; }
           #[path = "moved"] mod elsewhere { mod inner; }
           #[cfg_attr(windows, path = "sys/windows.rs")] mod sys;
           #[path = "t.rs"] mod circle;
           #[path = "t/real.rs"] mod hidden;
           cfg_if! { if #[cfg(a)] { mod chosen; } }
           include!("t/included.rs");
           macro_rules! modules { ($($name:ident),*) => { $(mod $name;)* } }
           modules!(declared);
           other!(not_declared);
           mod auto { automod::dir!("tests/auto"); }"#,
    );
    let reached = "plain nested/mod nested/child inline/inner inline/odd moved/inner sys/windows \
                   sys/mod t/real chosen t/included declared auto/one plain/below";
    project.append(
        "Cargo.toml",
        "[[test]]\nname = \"t\"\n[[test]]\nname = \"gone\"\npath = \"gone.rs\"",
    );
    project.write(
        "Cargo.toml",
        project.read("Cargo.toml").replace("[lib]", "autotests = false\n[lib]"),
    );
    let mut table = String::new();
    for (number, file) in reached.split_whitespace().enumerate() {
        let more = match file {
            "nested/mod" => "mod child;",
            "plain" => "mod below;",
            _ => "",
        };
        project.write(format!("tests/{file}.rs"), format!("const A: &str = \"n{number}\"; {more}"));
        table += &format!("unknown tests/data/n{number}: tests/{file}.rs:1\n");
    }
    for file in ["hidden", "not_declared"] {
        project.write(format!("tests/{file}.rs"), "const A: &str = \"unreached\";");
    }
    project.check("passed t::f", &(table + "unused tests/data/unreached"));
}

#[test]
fn a_module_that_two_targets_share_is_tested_in_each() {
    let project = Project::with_test("mod common;");
    project.write("tests/other-one.rs", "#!/usr/bin/env rust 'x\nmod common;");
    project.write("tests/common/mod.rs", format!("\u{feff}{FINISHED}"));
    let ran = |target| format!("passed {target}::common::f file=tests/common/mod.rs\n");
    project.check(&ran("t"), "unknown tests/common/f/a: other_one::common::f");
    project.check(&(ran("t") + &ran("other_one")), "unused tests/common/f/a");
}

#[test]
fn options_come_from_modules_and_from_every_cfg() {
    let project = beside_a_finished_test(
        r#"#[datadir(root = "outer", golden = "gold")] mod r#mod {
               #[test] fn inherits(d: DataDir) {}
               #[test] fn temporary(tmp: TmpPath) {}
               #[test] fn has_no_fixture() {}
               #[quickcheck] fn checked(d: DataDir) {}
               fn helper(d: &DataDir) {}
               mod deeper { #[datadir(root = "inner")] #[test] fn overrides(d: DataDir) {} }
               #[cfg_attr(a, datadir_runtime::datadir(root = "inner"))] #[test] fn both(d: DataDir) {}
               #[test] fn ran(d: DataDir) {}
           }
           #[renamed(root = "inner")] #[test] #[other(root = "no")] fn aliased(d: DataDir) {}
           #[datadir(each = "[")] #[test] fn never_compiled(d: DataDir) {}"#,
    );
    project.check(
        "passed t::f\npassed t::r#mod::ran root=outer goldens=gold",
        "unknown  outer/t/mod/inherits/a: t::mod::inherits
         unknown  gold/t/mod/inherits/a
         unknown  outer/t/mod/temporary/a
         unknown  outer/t/mod/checked/a
         unused   outer/t/mod/has_no_fixture/a
         unused   outer/t/mod/helper/a
         unused   outer/t/mod/ran/a
         unknown  inner/t/mod/deeper/overrides/a
         unknown  gold/t/mod/deeper/overrides/a
         unused   outer/t/mod/deeper/overrides/a
         unknown  inner/t/mod/both/a
         unknown  outer/t/mod/both/a
         unknown  inner/t/aliased/a
         unlisted no/a",
    );
}

#[test]
fn tests_generated_by_macros_are_found() {
    let project = beside_a_finished_test(
        r#"macro_rules! one { ($name:ident, $key:expr) => { #[datadir] #[test] fn $name(d: DataDir) { d.read($key); d.read("fixed"); } } }
           macro_rules! many { ($($name:ident)*) => { $(one!($name, "x");)* } }
           macro_rules! suite { () => { #[datadir] #[test] fn works(d: DataDir) {} mod inner { #[test] fn a() {} } } }
           macro_rules! cases { ($name:ident, $glob:literal, $other:expr) => { #[datadir(each = $glob)] #[test] fn $name(case: Case) {} } }
           macro_rules! pasted { ($name:ident) => { paste! { #[datadir] #[test] fn [<test_ $name>](d: DataDir) {} } } }
           macro_rules! given { ($(#[$a:meta])* $name:ident) => { $(#[$a])* fn $name(d: DataDir) {} } }
           macro_rules! no_tests { ($name:ident) => { fn $name() {} } }
           one!(ran, "first");
           #[cfg(windows)] one!(compiled_out, "second");
           many!(nested);
           mod windows { suite!(); }
           cases!(parses, "tests/data/c/*.in", "tests/data/c/no");
           mod paste { pasted!(a); }
           given!(#[datadir] #[test] attributed);
           no_tests!(helper);
           foreign::tests! { from_a_crate }
           proptest! { #[datadir] #[test] fn inside(d: DataDir) {} }
           fn body() { foreign!(in_a_function); }"#,
    );
    project.check(
        "passed t::f\npassed t::ran",
        "unknown tests/t/ran/a: made by a macro
         unknown tests/t/compiled_out/a: t::compiled_out
         unknown tests/data/second: \"second\"
         unknown tests/t/f/fixed: \"fixed\"
         unknown tests/t/nested/a
         unknown tests/t/windows/works/a
         unknown tests/t/windows/inner/a/a
         unused  tests/t/windows/other/a
         unknown tests/data/c/a.in: a case of t::parses
         unknown tests/data/c/no: may name it
         unknown tests/t/paste/test_a/a
         unknown tests/t/attributed/a
         unused  tests/t/helper/a
         unknown tests/t/from_a_crate/a
         unknown tests/t/inside/a
         unused  tests/t/in_a_function/a",
    );
}

#[test]
fn data_dir_calls_outside_tests_are_found() {
    let project = Project::with_test(
        r#"fn helper() { data_dir!(root = "fx"); }
           impl A for &'static a::B {}
           static DATA: LazyLock<DataDir> = LazyLock::new(|| data_dir!());
           macro_rules! data { () => { data_dir!(root = "by_macro") } }
           #[test] fn calls_macro() { data!(); }
           trait T { fn no_body(); fn with_body() { static INNER: u8 = data_dir!(); } }"#,
    );
    project.check(
        "",
        "unknown fx/t/helper/a
         unused  fx/a
         unknown tests/t/DATA/a
         unknown by_macro/t/calls_macro/a
         unused  by_macro/a
         unknown tests/t/with_body/a
         unused  tests/t/no_body/a",
    );
}
