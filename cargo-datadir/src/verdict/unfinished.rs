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
            let golden = test.folders.golden.first();
            unfinished.claim(test, Claim::Own, test.folders.own.iter().chain(golden));
            for case in test.cases() {
                let golden = test.golden.as_ref().map(|golden| golden.join(&case.relative));
                unfinished.claim(test, Claim::Case, golden.iter().chain([&case.path]));
            }
        }
        let readers: Vec<&Test> = tests.iter().filter(|test| test.reads_data()).collect();
        for (index, (package, calls)) in packages.iter().zip(calls).enumerate() {
            for (callers, claim) in [
                (&calls.dir, Claim::Dir),
                (&calls.shared_dir, Claim::SharedDir),
                (&calls.search_dirs, Claim::SearchDirs),
            ] {
                // With `fn data() -> DataDir { data_dir!() }`, the call is in whoever calls `data`.
                let is_made_for_helpers = (sources[index].functions.iter())
                    .any(|it| calls.data_dir.has_through_helper(it) && callers.has(it));
                for test in &readers {
                    let is_own = test.package == index;
                    let is_helper = (is_own || package.helpers.contains(&test.package))
                        && test.functions.iter().any(|function| !function.is_test);
                    if (is_own && may_call(test, callers, claim))
                        || (is_helper && is_made_for_helpers)
                    {
                        unfinished.claim(test, claim, given_by(claim, test));
                    }
                }
            }
        }
        for test in tests {
            if test.invocations.iter().any(|invocation| invocation.took_search_dirs) {
                unfinished.claim(test, Claim::SearchDirs, given_by(Claim::SearchDirs, test));
            }
        }
        unfinished
    }

    fn claim<P>(&mut self, test: &'a Test, claim: Claim, entries: impl IntoIterator<Item = P>)
    where
        P: Into<PathBuf>,
    {
        for entry in entries {
            self.claims.entry(entry.into()).or_insert((test, claim));
        }
    }

    pub fn reason(&self, file: &Path) -> Option<String> {
        let (test, claim) = file.ancestors().find_map(|entry| self.claims.get(entry))?;
        let name = &test.name;
        let which = test.doubt.map(|doubt| format!(", which {doubt}")).unwrap_or_default();
        Some(match claim {
            Claim::Own => format!("it belongs to {name}{which}"),
            Claim::Case => format!("it belongs to a case of {name}{which}"),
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
    test.functions
        .iter()
        .any(|it| if trusts_helpers { callers.has_directly(it) } else { callers.has(it) })
}

/// The folders that the call would give.
fn given_by<'t>(claim: Claim, test: &'t Test) -> Vec<&'t Path> {
    let roots = &test.folders.roots;
    let search = test.folders.search.iter().map(PathBuf::as_path);
    let of_cases = test.cases().map(|case| case.folder());
    let is_specific = |folder: &&Path| !roots.iter().any(|root| root == folder);
    match claim {
        Claim::SharedDir => Vec::from_iter(roots.iter().map(|it| &**it).rfind(|it| it.is_dir())),
        Claim::Dir => {
            let (specific, in_root): (Vec<_>, Vec<_>) = of_cases.partition(is_specific);
            let goes_on = specific.is_empty() || !in_root.is_empty();
            let next = search.filter(is_specific).find(|folder| goes_on && folder.is_dir());
            specific.into_iter().chain(next).collect()
        }
        _ => of_cases.chain(search).collect(),
    }
}
