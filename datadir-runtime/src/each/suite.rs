//! The cases of a function as the macro saw them, and the changes to them since the build.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::OnceLock;

use datadir_common::cases::{CasePatterns, Treatment};
use datadir_common::fields;
use datadir_fs::error::{Error, Result};
use datadir_fs::incomplete::Incomplete;
use datadir_fs::report;

use super::case_run::PlannedCase;
use crate::config::TestConfig;
use crate::config::call_site::TestFunction;
use crate::lifecycle::{CaseFile, Cases, Expectation, Xfail};
use crate::observers::Journal;

/// A function that has the `each` option. The macro generates one `static` of this type for it.
#[allow(
    missing_docs,
    reason = "these items are hidden, and most fields are the attribute's options"
)]
pub struct Suite {
    pub function: TestFunction,
    pub each: &'static [&'static str],
    pub exclude: &'static [&'static str],
    pub ignore: &'static [&'static str],
    pub xfail: &'static [&'static str],
    /// The contents of each `@file` list, such as `"@tests/known-failures.txt"`, at the time of the
    /// build.
    pub lists: &'static [&'static [u8]],
    /// Whether every list could be read and was valid at the time of the build.
    pub has_valid_lists: bool,
    pub cases: &'static [BuiltCase],
    pub state: SuiteState,
}

/// A case that existed at the time of the build, and so has its own test.
pub struct BuiltCase {
    /// The case's relative path, which does not have to be UTF-8.
    pub path: &'static [u8],
    /// The effect that `ignore` and `xfail` had on the case at the time of the build.
    pub treatment: Treatment,
}

/// The values that a [`Suite`] computes on first use.
pub struct SuiteState {
    loaded: OnceLock<Result<Loaded>>,
    /// Whether every case has been removed. This is only computed once a case is found to be
    /// missing.
    is_empty: OnceLock<bool>,
}

impl SuiteState {
    /// Creates the empty state.
    #[allow(clippy::new_without_default, reason = "it is only needed in a static")]
    pub const fn new() -> Self {
        Self { loaded: OnceLock::new(), is_empty: OnceLock::new() }
    }
}

struct Loaded {
    config: &'static TestConfig,
    cases: Cases,
    /// Whether the `@file` lists are unchanged since the build. If so, each case's `treatment` from
    /// the build is still correct, and the lists do not need to be parsed.
    are_lists_unchanged: bool,
}

impl Loaded {
    fn incomplete_checkout_hint(&self) -> Option<String> {
        let package = &self.config.package;
        let dir = &self.cases.dir;
        let cause = match package.exists {
            true => Incomplete::check_ancestors(dir).or_else(|| Incomplete::check_contents(dir))?,
            false => Incomplete::MissingPackage(package.dir.clone()),
        };
        Some(format!("hint: {}", cause.describe().text()))
    }
}

/// The result of matching the patterns against the files that exist now.
pub(super) struct CurrentCases {
    /// The cases that need to run, but have no test of their own.
    pub added: Vec<PlannedCase>,
    pub problems: Vec<String>,
}

impl Suite {
    /// Returns the case with this index, or `None` if it has been removed, excluded or ignored
    /// since the build.
    pub(super) fn built_case(&'static self, index: usize) -> Result<Option<PlannedCase>> {
        let loaded = self.loaded()?;
        let built = &self.cases[index];
        let relative = fields::to_path(built.path);
        let treatment = match loaded.are_lists_unchanged {
            true => built.treatment,
            false => loaded.cases.selection()?.treatment(&relative),
        };
        let path = loaded.cases.dir.join(&relative);
        let what = if datadir_fs::entry_metadata(&path)?.is_none() {
            self.require_some_case(loaded)?;
            "removed"
        } else if treatment == Treatment::Exclude {
            "excluded"
        } else if treatment == Treatment::Ignore && built.treatment != Treatment::Ignore {
            "ignored"
        } else {
            return self.plan(loaded, relative, treatment).map(Some);
        };
        let path = path.display();
        report::in_test_output(&format!("{path} was {what} after the build, so nothing ran"));
        Ok(None)
    }

    fn require_some_case(&self, loaded: &Loaded) -> Result<()> {
        let cases = &loaded.cases;
        let is_empty = || cases.list().is_ok_and(|listing| listing.cases.is_empty());
        if *self.state.is_empty.get_or_init(is_empty) {
            let dir = cases.dir.display();
            let mut message =
                format!("every case has been removed: nothing in {dir} matches {:?}", self.each);
            message.extend(loaded.incomplete_checkout_hint().map(|hint| format!("\n{hint}")));
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        Ok(())
    }

    pub(super) fn current_cases(&'static self) -> Result<CurrentCases> {
        let loaded = self.loaded()?;
        let listing = loaded.cases.list()?;
        let known_failures =
            listing.cases.iter().filter(|case| case.treatment == Treatment::Xfail).count();
        if known_failures > 0 {
            self.report_known_failures(known_failures, listing.cases.len());
        }

        let mut built = BTreeSet::new();
        for case in self.cases {
            built.insert(fields::to_path(case.path));
        }
        let mut added = Vec::new();
        for case in listing.cases {
            if case.treatment != Treatment::Ignore && !built.contains(&case.relative) {
                added.push(self.plan(loaded, case.relative, case.treatment)?);
            }
        }
        let mut problems = listing.problems;
        if !problems.is_empty() {
            problems.extend(loaded.incomplete_checkout_hint());
        }
        Ok(CurrentCases { added, problems })
    }

    /// Prints the number of known failures, because the harness reports each of them as `ok`.
    fn report_known_failures(&self, count: usize, total: usize) {
        let TestFunction { name, site, .. } = &self.function;
        let cases = if total == 1 { "case" } else { "cases" };
        let are = if count == 1 { "is a known failure" } else { "are known failures" };
        report::notice(&format!("{}::{name}: {count} of {total} {cases} {are}", site.module_path));
    }

    fn plan(
        &self,
        loaded: &'static Loaded,
        relative: PathBuf,
        treatment: Treatment,
    ) -> Result<PlannedCase> {
        let has_valid_lists =
            loaded.are_lists_unchanged || loaded.cases.selection()?.has_valid_lists();
        let xfail = match treatment {
            Treatment::Xfail => Xfail::Yes,
            _ if has_valid_lists => Xfail::No,
            _ => Xfail::Unknown,
        };
        let expectation = Expectation { xfail, ..Expectation::of(&self.function) };
        Ok(PlannedCase {
            config: loaded.config,
            function: self.function.name,
            file: CaseFile::new(&loaded.cases, relative),
            expectation,
        })
    }

    fn loaded(&'static self) -> Result<&'static Loaded> {
        self.state.loaded.get_or_init(|| self.load()).as_ref().map_err(Error::clone)
    }

    fn load(&'static self) -> Result<Loaded> {
        let config = TestConfig::of(&self.function.site)?;
        let owned = |strings: &[&str]| strings.iter().map(|&text| text.to_owned()).collect();
        let patterns = CasePatterns {
            each: owned(self.each),
            exclude: owned(self.exclude),
            ignore: owned(self.ignore),
            xfail: owned(self.xfail),
        };
        if let Some(journal) = Journal::of(config)? {
            journal.suite(config, self.function.name, &patterns)?;
        }
        let package = &config.package.dir;
        let mut are_lists_unchanged = self.has_valid_lists;
        for (file, built) in patterns.list_files().into_iter().zip(self.lists) {
            are_lists_unchanged &= fs::read(package.join(file)).is_ok_and(|now| now == *built);
        }
        Ok(Loaded { config, cases: Cases::new(package, patterns)?, are_lists_unchanged })
    }
}
