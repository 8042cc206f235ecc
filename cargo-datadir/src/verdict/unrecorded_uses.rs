//! Finds the files that a test may use even though no journal shows it. A file is unknown if it is:
//!
//! - in a directory that is named after an [inconclusive](super::test) test, or among that test's
//!   cases and their golden files;
//! - in a directory that `dir()`, `shared_dir()` or `search_dirs()` would return to a test, if the
//!   test or one of its helpers contains that call (see `may_call` for one exception);
//! - in or below the directory that contains a case, if the test or one of its helpers calls
//!   `parent`, `with_file_name` or a similar method;
//! - in the `golden` directory of a test whose `each` has a pattern that matches nothing, because
//!   the cases may be in a submodule that is not checked out.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::call_graph::{CallGraph, Callers};
use super::test::Test;
use crate::source::PackageSource;
use crate::workspace::Package;

pub struct UnrecordedUses<'a> {
    /// Maps a path to a test that may use it, and how. A directory covers everything below it.
    routes: HashMap<PathBuf, (&'a Test<'a>, UseRoute)>,
}

/// The way in which a test may reach a path.
#[derive(Clone, Copy, PartialEq)]
enum UseRoute {
    /// The path is a directory that is named after the test.
    Own,
    /// The path is one of the test's cases, or that case's path in the `golden` directory.
    Case,
    /// The path is the `golden` directory, and one of the `each` patterns matches nothing.
    AbsentCase,
    /// The path is the parent of a case, and the test calls `parent` or a similar method.
    BesideCase,
    /// `dir()` returns the path.
    Dir,
    /// `shared_dir()` returns the path.
    SharedDir,
    /// `search_dirs()` returns the path.
    SearchDirs,
}

impl<'a> UnrecordedUses<'a> {
    pub fn new(
        tests: &'a [Test],
        packages: &[Package],
        sources: &[PackageSource],
        calls: &[CallGraph],
    ) -> Self {
        let mut unrecorded = Self { routes: HashMap::new() };
        for test in tests.iter().filter(|test| test.inconclusive_reason.is_some()) {
            unrecorded.add_own_dirs_and_cases(test);
        }
        let readers: Vec<&Test> = tests.iter().filter(|test| test.reads_data()).collect();
        for (index, package) in packages.iter().enumerate() {
            let calls = &calls[index];
            for (callers, route) in [
                (&calls.dir, UseRoute::Dir),
                (&calls.shared_dir, UseRoute::SharedDir),
                (&calls.search_dirs, UseRoute::SearchDirs),
            ] {
                // Given `fn data() -> DataDir { data_dir!() }`, the call `data().dir()` returns one
                // of the search directories of `data`, not of the function that contains the call.
                let is_called_on_a_helper = sources[index].functions.iter().any(|function| {
                    calls.data_dir.is_called_through_helper_by(function)
                        && callers.is_called_by(function)
                });
                for test in &readers {
                    let is_own = test.package == index;
                    let is_helper = (is_own || package.helpers.contains(&test.package))
                        && test.functions.iter().any(|function| !function.is_test);
                    if (is_own && may_call(test, callers, route))
                        || (is_helper && is_called_on_a_helper)
                    {
                        unrecorded.add_returned_dirs(test, route);
                    }
                }
            }
        }
        for test in tests {
            if test.invocations.iter().any(|invocation| invocation.called_search_dirs) {
                unrecorded.add_returned_dirs(test, UseRoute::SearchDirs);
            }
        }
        for test in tests {
            if test
                .functions
                .iter()
                .any(|function| calls[test.package].parent.is_called_by(function))
            {
                for dir in test.cases().filter_map(|case| case.path.parent()) {
                    unrecorded.add(test, UseRoute::BesideCase, dir);
                }
            }
        }
        // This rule comes last because its reason is the least specific, and `add` keeps the first
        // reason for a path.
        for test in
            tests.iter().filter(|test| test.suites.iter().any(|suite| suite.has_unmatched_pattern))
        {
            if let Some(golden) = &test.golden {
                unrecorded.add(test, UseRoute::AbsentCase, golden);
            }
        }
        unrecorded
    }

    fn add_own_dirs_and_cases(&mut self, test: &'a Test) {
        for dir in test.dirs.own.iter().chain(test.dirs.golden.first()) {
            self.add(test, UseRoute::Own, dir);
        }
        for case in test.cases() {
            if let Some(golden) = &test.golden {
                self.add(test, UseRoute::Case, &golden.join(&case.relative));
            }
            self.add(test, UseRoute::Case, &case.path);
        }
    }

    /// Adds the directories that the method for `route` would return to `test`.
    fn add_returned_dirs(&mut self, test: &'a Test, route: UseRoute) {
        let dirs = match route {
            UseRoute::Dir => returned_by_dir(test),
            UseRoute::SharedDir => Vec::from_iter(returned_by_shared_dir(test)),
            _ => returned_by_search_dirs(test),
        };
        for dir in dirs {
            self.add(test, route, dir);
        }
    }

    fn add(&mut self, test: &'a Test, route: UseRoute, entry: &Path) {
        self.routes.entry(entry.to_owned()).or_insert((test, route));
    }

    pub fn reason(&self, file: &Path) -> Option<String> {
        let (test, route) = file.ancestors().find_map(|entry| self.routes.get(entry))?;
        let name = &test.name;
        let which = test
            .inconclusive_reason
            .map(|inconclusive_reason| format!(", which {inconclusive_reason}"))
            .unwrap_or_default();
        Some(match route {
            UseRoute::Own => format!("it belongs to {name}{which}"),
            UseRoute::Case => format!("it belongs to a case of {name}{which}"),
            UseRoute::AbsentCase => {
                format!("it may belong to a case of {name} that does not exist")
            }
            UseRoute::BesideCase => {
                format!("it is beside a case of {name}, which may build a path to it")
            }
            UseRoute::Dir => format!("`dir()` may expose it to {name}{which}"),
            UseRoute::SharedDir => format!("`shared_dir()` may expose it to {name}{which}"),
            UseRoute::SearchDirs => format!("`search_dirs()` may lead {name} to it"),
        })
    }
}

/// Returns `true` if the test may call the method for `route`. This checks the source code, because
/// even a conclusive test can have the call in a branch that it did not take.
fn may_call(test: &Test, callers: &Callers, route: UseRoute) -> bool {
    // Many other types have a `dir()` method. So if a conclusive test has that call only in a
    // helper, rely on its journal, which shows whether it was `DataDir::dir`.
    let ignores_helpers = route == UseRoute::Dir && test.inconclusive_reason.is_none();
    test.functions.iter().any(|function| {
        callers.is_called_directly_by(function)
            || (!ignores_helpers && callers.is_called_through_helper_by(function))
    })
}

/// Returns the directories that `dir()` would return to the test or to any of its cases. Each is
/// the first search directory that exists and is not a shared root.
fn returned_by_dir<'t>(test: &'t Test) -> Vec<&'t Path> {
    let is_root = |dir: &Path| test.dirs.roots.iter().any(|root| root == dir);
    let mut dirs = Vec::new();
    let mut has_case_in_root = false;
    for case in test.cases() {
        if is_root(case.dir()) {
            has_case_in_root = true;
        } else {
            dirs.push(case.dir());
        }
    }
    if dirs.is_empty() || has_case_in_root {
        let next = test.dirs.search.iter().find(|dir| !is_root(dir) && dir.is_dir());
        dirs.extend(next.map(PathBuf::as_path));
    }
    dirs
}

fn returned_by_shared_dir<'t>(test: &'t Test) -> Option<&'t Path> {
    test.dirs.roots.iter().map(PathBuf::as_path).rfind(|root| root.is_dir())
}

fn returned_by_search_dirs<'t>(test: &'t Test) -> Vec<&'t Path> {
    let of_cases = test.cases().map(|case| case.dir());
    of_cases.chain(test.dirs.search.iter().map(PathBuf::as_path)).collect()
}
