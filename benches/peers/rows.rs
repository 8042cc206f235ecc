//! Lists the benchmarks and their limits.

use crate::builds::{self, Tests};
use crate::crates::Incremental;
use crate::mismatches::{self, Kind};
use crate::timing::Figure;
use crate::{files, growth, suites};

/// One benchmark.
pub struct Row {
    pub name: &'static str,
    work: &'static str,
    limit: Option<f64>,
    measure: fn() -> Figure,
}

/// The limit for the time that ten times the work takes, as a multiple of the original time.
const LINEAR: f64 = 15.0;
/// The limit for a large mismatch, as a multiple of insta's time. It amounts to about 3 seconds.
const LARGE_MISMATCH: f64 = 1.25;

#[rustfmt::skip]
pub const ROWS: &[Row] = &[
    row("files/copy-large", "copy 5,000 files, against tempfile and fs_extra", files::copy_large).at_most(0.5),
    row("files/copy-small", "copy 10 files, against the same", files::copy_small),
    row("files/lookup", "look up a key, against `join` and `exists`", files::lookup).at_most(1.0),
    row("files/first-lookup", "a test's first lookup, which computes the search order", files::first_lookup),
    row("files/empty-dir", "create a temporary directory, against tempfile", files::empty_dir),
    row("files/passing-test", "create one and remove it, against the same", files::dir_of_a_passing_test),
    row("files/join-run", "join a new run, once per process", files::join_run),

    row("cases/watch", "1,000 cases that watch an input, against unwatched", suites::watching_inputs).at_most(1.2),
    row("cases/journal", "1,000 cases with the journal, against without", suites::journal),

    row("growth/copy", "copy 50,000 files", growth::copy).at_most(LINEAR),
    row("growth/dirs", "keep 10,000 temporary directories in one run", growth::dirs).at_most(LINEAR),
    row("growth/misses", "look up 1,000 missing keys among 1,000 files", growth::misses).at_most(LINEAR),
    row("growth/unordered", "match 20,000 unordered lines", growth::unordered).at_most(LINEAR),
    row("growth/glob", "glob 20,000 files, then copy their directory", growth::glob).at_most(LINEAR),
    row("growth/requests", "look up one key 1,000,000 times", growth::requests).at_most(LINEAR),
    row("growth/json", "compare 10 MB of JSON", growth::json).at_most(LINEAR),
    row("growth/missing-golden", "2,000 cases with no golden file", suites::missing_golden_files).at_most(LINEAR),
    row("growth/removed-cases", "2,000 cases whose directory was deleted", suites::removed_cases).at_most(LINEAR),
    row("growth/update", "create 2,000 golden files under Git", suites::update_under_git).at_most(LINEAR),
    row("growth/update-loop", "one test that updates a golden file for each of 2,000 inputs", suites::update_in_a_loop).at_most(LINEAR),
    row("growth/xfail-build", "build 10,000 cases with an xfail list", suites::xfail_build).at_most(LINEAR),
    row("growth/xfail-run", "run them", suites::xfail_run).at_most(LINEAR),

    row("mismatch/text", "report 50,000 changed lines, against insta", || mismatches::report(Kind::Text)).at_most(LARGE_MISMATCH),
    row("mismatch/tree", "the same for a file in a tree", || mismatches::report(Kind::Tree)).at_most(LARGE_MISMATCH),
    row("mismatch/json", "the same for a JSON array", || mismatches::report(Kind::Json)).at_most(LARGE_MISMATCH),
    row("mismatch/pattern", "the same for a pattern", || mismatches::report(Kind::Pattern)).at_most(LARGE_MISMATCH),
    row("mismatch/unordered", "the same for an unordered pattern", || mismatches::report(Kind::Unordered)).at_most(LARGE_MISMATCH),
    row("mismatch/output", "the same for a program's output", || mismatches::report(Kind::Output)).at_most(LARGE_MISMATCH),
    row("mismatch/update-pattern", "update that pattern, against insta's report", || mismatches::update(Kind::Pattern)).at_most(LARGE_MISMATCH),
    row("mismatch/update-unordered", "the same for an unordered pattern", || mismatches::update(Kind::Unordered)).at_most(LARGE_MISMATCH),
    row("mismatch/update-output", "the same for a program's output", || mismatches::update(Kind::Output)).at_most(LARGE_MISMATCH),

    row("memory/json", "compare 10 MB of JSON, in MiB", growth::json_memory).at_most(120.0),
    row("memory/copy", "copy a file of 1 GiB", growth::huge_copy),
    row("memory/bytes", "compare it by assert_bytes", growth::huge_bytes),
    row("memory/file", "compare it by assert_file", growth::huge_file),
    row("memory/mismatch", "the same, with a different last byte", growth::huge_mismatch),

    row("cold/default", "build, against rstest, assert_fs and insta", || builds::cold(Incremental::On)).at_most(0.45),
    row("cold/whole", "the same without incremental compilation", || builds::cold(Incremental::Off)).at_most(0.45),
    row("cold/core", "no default features, against rstest, tempfile and fs_extra", builds::cold_core).at_most(0.7),
    row("cold/example", "test the example in a clone, against our own build", builds::cold_example),

    row("size/default", "a test binary that only looks up a file, in MB", || builds::binary_size("size", "")).at_most(17.0),
    row("size/core", "the same with no default features",
        || builds::binary_size("size_core", ", default-features = false")).at_most(13.0),

    row("rebuilds/incremental/tests", "1,000 tests, against rstest",
        || builds::rebuild(Tests::Functions, Incremental::On)).at_most(1.1),
    row("rebuilds/incremental/cases", "1,000 cases, against rstest's `files`",
        || builds::rebuild(Tests::Cases, Incremental::On)).at_most(1.1),
    row("rebuilds/whole/tests", "1,000 tests, against rstest",
        || builds::rebuild(Tests::Functions, Incremental::Off)).at_most(1.1),
    row("rebuilds/whole/cases", "1,000 cases, against rstest's `files`",
        || builds::rebuild(Tests::Cases, Incremental::Off)).at_most(1.1),
    row("rebuilds/plain/tests", "the tests with no attribute, against rstest",
        || builds::rebuild_plain(Tests::Functions)),
    row("rebuilds/plain/cases", "the cases with no attribute, against rstest",
        || builds::rebuild_plain(Tests::Cases)),
    row("rebuilds/datatest", "1,000 cases, against datatest-stable", builds::rebuild_against_datatest),
];

const fn row(name: &'static str, work: &'static str, measure: fn() -> Figure) -> Row {
    Row { name, work, limit: None, measure }
}

impl Row {
    const fn at_most(mut self, limit: f64) -> Self {
        self.limit = Some(limit);
        self
    }

    pub fn heading(&self) -> String {
        let limit = self.limit.map(|limit| format!("; at most {limit}")).unwrap_or_default();
        format!("{}: {}{limit}", self.name, self.work)
    }

    /// Measures the row, prints the result, and returns whether it is within the limit.
    pub fn measure_and_print(&self) -> bool {
        let figure = (self.measure)();
        let is_above = self.limit.is_some_and(|limit| figure.value > limit);
        let verdict = if is_above { "ABOVE THE LIMIT: " } else { "" };
        println!("{}\n    {verdict}{}", self.heading(), figure.text);
        !is_above
    }
}
