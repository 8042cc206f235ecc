//! Runs the cases of `each`, whose list was made at compile time and may be out of date.

use std::collections::BTreeSet;
use std::future::Future;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::{ExitCode, Termination};
use std::sync::OnceLock;
use std::{fs, thread};

use datadir_common::cases::{Listing, Options, Treatment};

use crate::context::{CaseFile, Cases, Expectation, Invocation, Role, catch_unwind_async};
use crate::declaration::{Declaration, Encoded};
use crate::error::{Error, Result, or_panic};
use crate::journal::Journal;
use crate::{disk, platform, report};

/// The most paths or problems that one message lists.
const MOST_LISTED: usize = 50;

/// One function with `each`, as the macro describes it.
pub struct Suite {
    /// Where it is written, and with which options.
    pub declaration: Encoded,
    /// Its name.
    pub function: &'static str,
    /// What each case must do.
    pub expectation: &'static str,
    /// The strings of `each`, `exclude`, `ignore` and `xfail`.
    pub options: [&'static [&'static str]; 4],
    /// The contents of each `@file` list at the time of the build.
    pub lists: &'static [&'static [u8]],
    /// Whether each could be read then, and was valid.
    pub has_whole_lists: bool,
    /// For each case of the build: a flag, its relative path, and a zero. The flag is `x` for a known
    /// failure, `i` for an ignored case, and otherwise `-`.
    pub cases: &'static [u8],
    /// Worked out by the first case to run.
    pub state: SuiteState,
}

/// What a [`Suite`] has found out in this process.
pub struct SuiteState {
    loaded: OnceLock<Result<Loaded, String>>,
    /// Whether nothing matches any more; asked only once a case is missing.
    is_empty: OnceLock<bool>,
}

impl SuiteState {
    /// Nothing yet.
    #[allow(clippy::new_without_default, reason = "it is only needed in a static")]
    pub const fn new() -> Self {
        Self { loaded: OnceLock::new(), is_empty: OnceLock::new() }
    }
}

struct Loaded {
    declaration: &'static Declaration,
    cases: Cases,
    /// The lists are as they were at the build, so no case needs to look itself up in them.
    has_built_lists: bool,
}

/// A case that is to run.
struct CaseRun {
    loaded: &'static Loaded,
    function: &'static str,
    case: CaseFile,
    expectation: Expectation,
}

impl Suite {
    /// The test for the case that starts at this offset in `cases`.
    #[track_caller]
    pub fn run<T: Termination>(&'static self, offset: usize, body: impl Fn(Invocation) -> T) {
        if let Some(run) = self.built_case(offset) {
            let test = or_panic(run.start());
            run.finish(panic::catch_unwind(AssertUnwindSafe(|| body(test).report())));
        }
    }

    /// The same for an async function.
    pub async fn run_async<F: Future<Output: Termination>>(
        &'static self,
        offset: usize,
        body: impl Fn(Invocation) -> F,
    ) {
        if let Some(run) = self.built_case(offset) {
            let result = catch_unwind_async(body(or_panic(run.start()))).await;
            run.finish(result.map(Termination::report));
        }
    }

    /// The extra test: runs every match that the build did not see, and checks the suite as a whole.
    #[track_caller]
    pub fn run_newcomers<T: Termination>(&'static self, body: impl Fn(Invocation) -> T) {
        let (runs, problems) = or_panic(self.newcomers());
        let mut failed = Vec::new();
        for run in runs {
            let test = or_panic(run.start_as_newcomer());
            failed.extend(
                run.complaint(&panic::catch_unwind(AssertUnwindSafe(|| body(test).report()))),
            );
        }
        require_none(&problems, &failed);
    }

    /// The same for an async function.
    pub async fn run_newcomers_async<F: Future<Output: Termination>>(
        &'static self,
        body: impl Fn(Invocation) -> F,
    ) {
        let (runs, problems) = or_panic(self.newcomers());
        let mut failed = Vec::new();
        for run in runs {
            let result = catch_unwind_async(body(or_panic(run.start_as_newcomer()))).await;
            failed.extend(run.complaint(&result.map(Termination::report)));
        }
        require_none(&problems, &failed);
    }

    /// `None` if there is nothing to run and the test should just return.
    #[track_caller]
    fn built_case(&'static self, offset: usize) -> Option<CaseRun> {
        // Under `#[should_panic]`, it is a panic that passes and a return that fails.
        match (self.built_case_if_present(offset), Expectation::decode(self.expectation).panic) {
            (Ok(None), Some(expected)) => panic::resume_unwind(Box::new(expected)),
            (Ok(run), _) => run,
            (Err(error), Some(_)) => {
                report::in_test_output(&error.to_string());
                None
            }
            (Err(error), None) => panic!("{error}"),
        }
    }

    fn built_case_if_present(&'static self, offset: usize) -> Result<Option<CaseRun>> {
        let loaded = self.load()?;
        let (relative, as_built) = self.built_cases(offset).next().expect("the offset of a case");
        let treatment = if loaded.has_built_lists {
            as_built
        } else {
            loaded.cases.selection()?.treatment(&relative)
        };
        let path = loaded.cases.folder.join(&relative);
        let what = if disk::inspect(&path)?.is_none() {
            let list = || list(&loaded.cases).is_ok_and(|listing| listing.cases.is_empty());
            if *self.state.is_empty.get_or_init(list) {
                let (folder, patterns) = (loaded.cases.folder.display(), self.options[0]);
                let message =
                    format!("every case is gone: nothing in {folder} matches {patterns:?}");
                return Err(Error::new(std::io::ErrorKind::NotFound, message));
            }
            "removed"
        } else if treatment == Treatment::Exclude {
            "excluded"
        } else if treatment == Treatment::Ignore && as_built != Treatment::Ignore {
            "ignored"
        } else {
            return self.case_run(loaded, relative, treatment).map(Some);
        };
        report::in_test_output(&format!(
            "{} was {what} after the build, so nothing ran",
            path.display()
        ));
        Ok(None)
    }

    fn built_cases(&self, offset: usize) -> impl Iterator<Item = (PathBuf, Treatment)> {
        self.cases[offset..].split(|&byte| byte == 0).filter_map(|case| {
            let (flag, path) = case.split_first()?;
            let treatment = match flag {
                b'x' => Treatment::Xfail,
                b'i' => Treatment::Ignore,
                _ => Treatment::Run,
            };
            Some((platform::path_from_bytes(path), treatment))
        })
    }

    /// The cases to run, and what is wrong with the suite.
    fn newcomers(&'static self) -> Result<(Vec<CaseRun>, Vec<String>)> {
        let loaded = self.load()?;
        let mut built = BTreeSet::new();
        built.extend(self.built_cases(0).map(|(path, _)| path));
        let Listing { cases, problems } = list(&loaded.cases)?;
        let mut runs = Vec::new();
        for (relative, treatment) in cases {
            if treatment != Treatment::Ignore && !built.contains(&relative) {
                runs.push(self.case_run(loaded, relative, treatment)?);
            }
        }
        Ok((runs, problems))
    }

    fn case_run(
        &self,
        loaded: &'static Loaded,
        relative: PathBuf,
        treatment: Treatment,
    ) -> Result<CaseRun> {
        let expectation = Expectation {
            is_known_failure: treatment == Treatment::Xfail,
            may_be_known_failure: !loaded.has_built_lists
                && !loaded.cases.selection()?.has_whole_lists(),
            ..Expectation::decode(self.expectation)
        };
        Ok(CaseRun {
            loaded,
            function: self.function,
            case: CaseFile::new(&loaded.cases, relative),
            expectation,
        })
    }

    fn load(&'static self) -> Result<&'static Loaded> {
        let load = || -> Result<Loaded> {
            let declaration = Declaration::of(self.declaration)?;
            let [each, exclude, ignore, xfail] =
                self.options.map(|strings| strings.iter().map(|&text| text.to_owned()).collect());
            let options = Options { each, exclude, ignore, xfail };
            if let Some(journal) = Journal::of(declaration)? {
                journal.suite(declaration, self.function, &options)?;
            }
            let package = &declaration.package.dir;
            let is_as_built = |(file, built): (&str, &&[u8])| {
                fs::read(package.join(file)).is_ok_and(|now| now == *built)
            };
            let has_built_lists = self.has_whole_lists
                && options.list_files().into_iter().zip(self.lists).all(is_as_built);
            Ok(Loaded { declaration, cases: Cases::new(package, options)?, has_built_lists })
        };
        let loaded = self.state.loaded.get_or_init(|| load().map_err(|error| error.to_string()));
        loaded.as_ref().map_err(|message| Error::refusal(message.clone()))
    }
}

fn list(cases: &Cases) -> Result<Listing> {
    cases.selection()?.list().map_err(|error| Error::described(&error))
}

impl CaseRun {
    fn start(&self) -> Result<Invocation> {
        let role = Role { expectation: self.expectation, cases: Some(&self.loaded.cases) };
        Invocation::new(self.loaded.declaration, self.function, role, Some(self.case.clone()))
    }

    fn start_as_newcomer(&self) -> Result<Invocation> {
        report::in_test_output(&format!(
            "running {}, which was added after the build",
            self.case.path.display()
        ));
        self.start()
    }

    /// Ends a case's own test. That returns `()`, as a removed case has no value of the user's type.
    #[track_caller]
    fn finish(&self, result: thread::Result<ExitCode>) {
        match result {
            Ok(code) if code == ExitCode::SUCCESS && self.expectation.is_known_failure => {
                panic!("{}", self.passes_now())
            }
            _ if self.expectation.is_known_failure => {}
            Err(payload) => panic::resume_unwind(payload),
            // Under `#[should_panic]`, a panic from here would pass for the test's own.
            Ok(code) => assert!(
                code == ExitCode::SUCCESS || self.expectation.panic.is_some(),
                "the test returned a failure"
            ),
        }
    }

    /// A line for the extra test's message, if a newcomer did not do as it should.
    fn complaint(&self, result: &thread::Result<ExitCode>) -> Option<String> {
        let passed = match result {
            Ok(code) => *code == ExitCode::SUCCESS && self.expectation.panic.is_none(),
            Err(payload) => self.expectation.allows(&**payload),
        };
        match (passed, self.expectation.is_known_failure) {
            (true, true) => Some(self.passes_now()),
            (false, false) => Some(self.case.path.display().to_string()),
            _ => None,
        }
    }

    fn passes_now(&self) -> String {
        let relative = &self.case.relative;
        let entry = self
            .loaded
            .cases
            .selection()
            .ok()
            .and_then(|selection| selection.xfail_entry(relative));
        format!(
            "{} is a known failure, but it passes: remove {}, or narrow it if it is a glob",
            relative.display(),
            entry.unwrap_or_else(|| "its entry of `xfail`".into())
        )
    }
}

#[track_caller]
fn require_none(problems: &[String], failed: &[String]) {
    let listed = |lines: &[String], separator: &str| match lines.split_at_checked(MOST_LISTED) {
        Some((shown, rest @ [_, ..])) => {
            format!("{}{separator}and {} more", shown.join(separator), rest.len())
        }
        _ => lines.join(separator),
    };
    let mut message = listed(problems, "\n");
    if !failed.is_empty() {
        message += &format!(
            "\nthese cases were added after the build, and failed:\n  {}\n\
             to give each a test of its own, touch the source file and build again",
            listed(failed, "\n  ")
        );
    }
    assert!(message.is_empty(), "{}", message.trim_start());
}
