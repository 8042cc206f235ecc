//! What a test may need that the journals do not show.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::calls::{Callers, Calls};
use super::test::Test;
use crate::source::Source;
use crate::workspace::Package;

pub struct Unfinished<'a> {
    /// Each stands for itself and for all that is below it.
    claims: HashMap<PathBuf, (&'a Test<'a>, Claim)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Claim {
    Own,
    Case,
    AbsentCase,
    BesideCase,
    Dir,
    SharedDir,
    SearchDirs,
}

impl<'a> Unfinished<'a> {
    pub fn new(
        tests: &'a [Test],
        packages: &[Package],
        sources: &[Source],
        calls: &[Calls],
    ) -> Self {
        let mut unfinished = Self { claims: HashMap::new() };
        for test in tests.iter().filter(|test| test.doubt.is_some()) {
            unfinished.claim_own_and_cases(test);
        }
        let readers: Vec<&Test> = tests.iter().filter(|test| test.reads_data()).collect();
        for (index, package) in packages.iter().enumerate() {
            let calls = &calls[index];
            for (callers, claim) in [
                (&calls.dir, Claim::Dir),
                (&calls.shared_dir, Claim::SharedDir),
                (&calls.search_dirs, Claim::SearchDirs),
            ] {
                // With `fn data() -> DataDir { data_dir!() }`, the call is in whoever calls `data`.
                let is_made_for_helpers = sources[index].functions.iter().any(|function| {
                    calls.data_dir.has_through_helper(function) && callers.has(function)
                });
                for test in &readers {
                    let is_own = test.package == index;
                    let is_helper = (is_own || package.helpers.contains(&test.package))
                        && test.functions.iter().any(|function| !function.is_test);
                    if (is_own && may_call(test, callers, claim))
                        || (is_helper && is_made_for_helpers)
                    {
                        unfinished.claim_given(test, claim);
                    }
                }
            }
        }
        for test in tests {
            if test.invocations.iter().any(|invocation| invocation.took_search_dirs) {
                unfinished.claim_given(test, Claim::SearchDirs);
            }
        }
        for test in tests {
            if test.functions.iter().any(|function| calls[test.package].parent.has(function)) {
                for dir in test.cases().filter_map(|case| case.path.parent()) {
                    unfinished.claim(test, Claim::BesideCase, dir);
                }
            }
        }
        // Last, as it is the least exact.
        for test in tests.iter().filter(|test| test.suites.iter().any(|suite| suite.lacks_cases)) {
            if let Some(golden) = &test.golden {
                unfinished.claim(test, Claim::AbsentCase, golden);
            }
        }
        unfinished
    }

    fn claim_own_and_cases(&mut self, test: &'a Test) {
        for folder in test.folders.own.iter().chain(test.folders.golden.first()) {
            self.claim(test, Claim::Own, folder);
        }
        for case in test.cases() {
            if let Some(golden) = &test.golden {
                self.claim(test, Claim::Case, &golden.join(&case.relative));
            }
            self.claim(test, Claim::Case, &case.path);
        }
    }

    /// The folders that a call would give.
    fn claim_given(&mut self, test: &'a Test, claim: Claim) {
        let folders = match claim {
            Claim::Dir => given_by_dir(test),
            Claim::SharedDir => Vec::from_iter(given_by_shared_dir(test)),
            _ => given_by_search_dirs(test),
        };
        for folder in folders {
            self.claim(test, claim, folder);
        }
    }

    fn claim(&mut self, test: &'a Test, claim: Claim, entry: &Path) {
        self.claims.entry(entry.to_owned()).or_insert((test, claim));
    }

    pub fn reason(&self, file: &Path) -> Option<String> {
        let (test, claim) = file.ancestors().find_map(|entry| self.claims.get(entry))?;
        let name = &test.name;
        let which = test.doubt.map(|doubt| format!(", which {doubt}")).unwrap_or_default();
        Some(match claim {
            Claim::Own => format!("it belongs to {name}{which}"),
            Claim::Case => format!("it belongs to a case of {name}{which}"),
            Claim::AbsentCase => format!("it may belong to a case of {name} that is not there"),
            Claim::BesideCase => format!("{name} may build a path to it, as it is beside a case"),
            Claim::Dir => format!("`dir()` may give it to {name}{which}"),
            Claim::SharedDir => format!("`shared_dir()` may give it to {name}{which}"),
            Claim::SearchDirs => format!("`search_dirs()` may lead {name} to it"),
        })
    }
}

/// Even a finished test may have the call in a branch that it did not take.
fn may_call(test: &Test, callers: &Callers, claim: Claim) -> bool {
    // Many types have a `dir()`, so one in a helper is too little to doubt a finished test.
    let trusts_helpers = claim == Claim::Dir && test.doubt.is_none();
    test.functions.iter().any(|function| {
        callers.has_directly(function) || (!trusts_helpers && callers.has_through_helper(function))
    })
}

/// The first folder of the search order that exists and is no root, for each case.
fn given_by_dir<'t>(test: &'t Test) -> Vec<&'t Path> {
    let is_root = |folder: &Path| test.folders.roots.iter().any(|root| root == folder);
    let mut folders = Vec::new();
    let mut has_case_in_root = false;
    for case in test.cases() {
        if is_root(case.folder()) {
            has_case_in_root = true;
        } else {
            folders.push(case.folder());
        }
    }
    if folders.is_empty() || has_case_in_root {
        let next = test.folders.search.iter().find(|folder| !is_root(folder) && folder.is_dir());
        folders.extend(next.map(PathBuf::as_path));
    }
    folders
}

fn given_by_shared_dir<'t>(test: &'t Test) -> Option<&'t Path> {
    test.folders.roots.iter().map(PathBuf::as_path).rfind(|root| root.is_dir())
}

fn given_by_search_dirs<'t>(test: &'t Test) -> Vec<&'t Path> {
    let of_cases = test.cases().map(|case| case.folder());
    of_cases.chain(test.folders.search.iter().map(PathBuf::as_path)).collect()
}
