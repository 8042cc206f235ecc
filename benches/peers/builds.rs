//! Measures compile times.

use std::cell::Cell;

use crate::crates::{CHECKOUT, Crate, Incremental, git, runtime, write};
use crate::package;
use crate::timing::{Cost, Figure, compare};

const BUILD: &str = "test --no-run --offline";
const TESTS: usize = 1000;

/// Measures a cold build. Cargo compiles a path dependency incrementally, which takes longer the
/// first time. `Incremental::Off` compiles datadir like the peers, as a dependency from Git is.
pub fn cold(incremental: Incremental) -> Figure {
    let ours = Crate::new("cold", &runtime(""));
    let peer = Crate::new("cold_peer", "rstest = '0.29'\nassert_fs = '1'\ninsta = '1'");
    compare(3, || ours.cold(BUILD, incremental), || peer.cold(BUILD, incremental)).by_cpu()
}

pub fn cold_core() -> Figure {
    let ours = Crate::new("core_only", &runtime(", default-features = false"));
    let peer = Crate::new("core_peer", "rstest = '0.29'\ntempfile = '3'\nfs_extra = '1'");
    compare(3, || ours.cold(BUILD, Incremental::On), || peer.cold(BUILD, Incremental::On)).by_cpu()
}

pub fn cold_example() -> Figure {
    let ours = Crate::new("cold", &runtime(""));
    git(&package(), &["clone", "-q", CHECKOUT, "clone"]);
    let clone = Crate { dir: package().join("clone") };
    compare(
        3,
        || clone.cold("test -p example", Incremental::On),
        || ours.cold(BUILD, Incremental::On),
    )
    .by_cpu()
}

/// Measures how many megabytes datadir adds to a test binary that only looks up a file. The build
/// is not incremental, as for a dependency from a registry or from Git.
pub fn binary_size(name: &str, options: &str) -> Figure {
    let package = Crate::new(name, &runtime(options));
    let megabytes = |source| {
        let binary = package.build(source, Incremental::Off).binary;
        binary.metadata().unwrap().len() as f64 / 1e6
    };
    let plain = megabytes(r#"#[test] fn t() { assert!(std::path::Path::new("a").exists()) }"#);
    let ours = megabytes(
        r#"#[datadir_runtime::datadir] #[test]
           fn t(data: datadir_runtime::DataDir) { assert!(data.path("a").exists()) }"#,
    );
    let value = ours - plain;
    Figure { value, text: format!("{value:.1} MB more than {plain:.1} MB without datadir") }
}

/// How the 1,000 tests of a crate are defined.
#[derive(Clone, Copy)]
pub enum Tests {
    /// Each test is a separate function that takes one fixture.
    Functions,
    /// One function runs on each of a thousand files.
    Cases,
}

/// A function that returns the source of a test file after the edit with the given number.
type Source = fn(u32) -> String;

pub fn rebuild(tests: Tests, incremental: Incremental) -> Figure {
    let source: Source = match tests {
        Tests::Functions => our_functions,
        Tests::Cases => our_cases,
    };
    compare_rebuilds(with_datadir(source), with_rstest(tests), incremental)
}

/// Measures the same tests without the attribute, but with the library linked. This is a lower
/// bound for the cost of any attribute.
pub fn rebuild_plain(tests: Tests) -> Figure {
    let source: Source = match tests {
        Tests::Functions => plain_functions,
        Tests::Cases => plain_cases,
    };
    compare_rebuilds(with_datadir(source), with_rstest(tests), Incremental::On)
}

pub fn rebuild_against_datatest() -> Figure {
    let manifest = "datatest-stable = '0.3'\n[[test]]\nname = 'it'\nharness = false";
    let peer = Edited::new("with_datatest", manifest, datatest_cases);
    compare_rebuilds(with_datadir(our_cases), peer, Incremental::On)
}

fn with_datadir(source: Source) -> Edited {
    Edited::new("with_datadir", &runtime(""), source)
}

fn with_rstest(tests: Tests) -> Edited {
    let source: Source = match tests {
        Tests::Functions => rstest_functions,
        Tests::Cases => rstest_cases,
    };
    Edited::new("with_rstest", "rstest = '0.29'", source)
}

/// A crate whose test file changes before each build.
struct Edited {
    package: Crate,
    source: Source,
    edits: Cell<u32>,
}

impl Edited {
    fn new(name: &str, dev_dependencies: &str, source: Source) -> Self {
        let package = Crate::new(name, dev_dependencies);
        for number in 0..TESTS {
            write(package.dir.join(format!("cases/{number}.txt")), "text");
        }
        Self { package, source, edits: Cell::new(0) }
    }

    fn rebuild(&self, incremental: Incremental) -> Cost {
        self.edits.set(self.edits.get() + 1);
        let source = (self.source)(self.edits.get());
        self.package.build(&source, incremental).cost
    }
}

fn compare_rebuilds(ours: Edited, peer: Edited, incremental: Incremental) -> Figure {
    // Build each crate once first, to compile the dependencies and fill the incremental cache.
    ours.rebuild(incremental);
    peer.rebuild(incremental);
    compare(9, || ours.rebuild(incremental), || peer.rebuild(incremental)).by_cpu()
}

/// Generates a file of test functions, of which each edit changes one. `start` returns the opening
/// of the test with a given name, and must bind the variable `data`.
fn functions(head: &str, edit: u32, start: fn(&str) -> String) -> String {
    let mut source = format!("{head}\n");
    for number in 0..TESTS {
        let key = if number == 0 { format!("edit {edit}") } else { number.to_string() };
        source += &start(&format!("test_{number}"));
        source += &format!(" assert!(data.contains({key:?})); }}\n");
    }
    source
}

fn our_functions(edit: u32) -> String {
    let head = "use datadir_runtime::{DataDir, datadir};";
    functions(head, edit, |name| format!("#[datadir] #[test] fn {name}(data: DataDir) {{"))
}

fn rstest_functions(edit: u32) -> String {
    let head = "use rstest::{fixture, rstest}; #[fixture] fn data() -> String { String::new() }";
    functions(head, edit, |name| format!("#[rstest] fn {name}(data: String) {{"))
}

const PLAIN_HELPER: &str = "fn data() -> datadir_runtime::DataDir { datadir_runtime::data_dir!() }";

fn plain_functions(edit: u32) -> String {
    functions(PLAIN_HELPER, edit, |name| format!("#[test] fn {name}() {{ let data = data();"))
}

/// Returns the body of a case, which reads the file at the expression `path`.
fn case_body(path: &str, edit: u32) -> String {
    format!("assert!(std::fs::read({path}).unwrap().len() != {edit}000);")
}

fn our_cases(edit: u32) -> String {
    let body = case_body("case.path()", edit);
    let attributes = r#"#[datadir_runtime::datadir(each = "cases/*")] #[test]"#;
    format!("{attributes} fn t(case: datadir_runtime::Case) {{ {body} }}")
}

fn rstest_cases(edit: u32) -> String {
    let body = case_body("path", edit);
    format!(r#"#[rstest::rstest] fn t(#[files("cases/*")] path: std::path::PathBuf) {{ {body} }}"#)
}

fn datatest_cases(edit: u32) -> String {
    let body = case_body("path", edit);
    let signature = "fn t(path: &std::path::Path) -> datatest_stable::Result<()>";
    let harness = r#"datatest_stable::harness! { { test = t, root = "cases" } }"#;
    format!("{signature} {{ {body} Ok(()) }} {harness}")
}

fn plain_cases(edit: u32) -> String {
    let body = case_body("data().path(n.to_string())", edit);
    let case = |number| format!("#[test] fn _{number}() {{ super::case({number}) }}\n");
    let cases: String = (0..TESTS).map(case).collect();
    format!("{PLAIN_HELPER} fn case(n: u32) {{ {body} }}\nmod t {{ {cases} }}")
}
