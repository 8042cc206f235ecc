//! Runs the cases of `each`, whose list was made at compile time and may be out of date.

use std::collections::BTreeSet;
use std::future::Future;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::process::{ExitCode, Termination};
use std::thread;

use crate::context::{CaseFile, Expect, Invocation, catch_unwind_async};
use crate::disk::{self, paths, wildcard::Wildcard};
use crate::error::{Error, Result, or_panic};
use crate::settings::Settings;
use crate::site::{Package, Site};
use crate::{platform, report};

/// One function with `each`.
pub struct Suite {
    /// Where it is.
    pub site: &'static Site,
    /// Its name.
    pub function: &'static str,
    /// What each case must do.
    pub expect: Expect,
    /// The `each` option.
    pub pattern: &'static str,
    /// The matches at the time of the build, each from the first wildcard on.
    pub cases: &'static [&'static [u8]],
}

impl Suite {
    /// The test for one case.
    #[track_caller]
    pub fn run<T: Termination>(&self, index: usize, body: fn(Invocation) -> T) {
        if let Some(test) = self.start(index) {
            self.require_success(body(test).report());
        }
    }

    /// The test for one case of an async function.
    pub async fn run_async<F: Future<Output: Termination>>(
        &self,
        index: usize,
        body: fn(Invocation) -> F,
    ) {
        if let Some(test) = self.start(index) {
            self.require_success(Box::pin(body(test)).await.report());
        }
    }

    /// The test for every match that the build did not see.
    #[track_caller]
    pub fn run_newcomers<T: Termination>(&self, body: fn(Invocation) -> T) {
        let mut failed = Vec::new();
        for case in or_panic(self.newcomers()) {
            let test = self.start_newcomer(&case);
            if !self.passed(panic::catch_unwind(AssertUnwindSafe(|| body(test).report()))) {
                failed.push(case);
            }
        }
        require_none(&failed);
    }

    /// The same for an async function.
    pub async fn run_newcomers_async<F: Future<Output: Termination>>(
        &self,
        body: fn(Invocation) -> F,
    ) {
        let mut failed = Vec::new();
        for case in or_panic(self.newcomers()) {
            let result = catch_unwind_async(body(self.start_newcomer(&case))).await;
            if !self.passed(result.map(Termination::report)) {
                failed.push(case);
            }
        }
        require_none(&failed);
    }

    /// `None` if the case is gone and the test should just return.
    #[track_caller]
    fn start(&self, index: usize) -> Option<Invocation> {
        let should_panic = self.should_panic();
        match self.case_if_present(index) {
            Ok(Some(path)) => Some(self.invoke(&path)),
            // Under `#[should_panic]`, it is a panic that passes and a return that fails.
            Ok(None) => match self.expect {
                Expect::PanicWith(expected) => panic::resume_unwind(Box::new(expected)),
                _ if should_panic => panic::resume_unwind(Box::new("")),
                _ => None,
            },
            Err(error) if should_panic => {
                report::in_test_output(&error.to_string());
                None
            }
            Err(error) => panic!("{error}"),
        }
    }

    fn case_if_present(&self, index: usize) -> Result<Option<PathBuf>> {
        let (folder, wildcard) = self.locate()?;
        let path_of = |case: &[u8]| folder.join(platform::path_from_bytes(case));
        let path = path_of(self.cases[index]);
        if disk::inspect(&path)?.is_some() {
            return Ok(Some(path));
        }
        if !self.cases.iter().any(|case| path_of(case).exists()) {
            self.matches(&folder, &wildcard)?;
        }
        report::in_test_output(&format!(
            "{} was removed after the build, so nothing ran",
            path.display()
        ));
        Ok(None)
    }

    fn newcomers(&self) -> Result<Vec<PathBuf>> {
        let (folder, wildcard) = self.locate()?;
        let mut built = BTreeSet::new();
        built.extend(self.cases.iter().map(|case| platform::path_from_bytes(case)));
        let matches = self.matches(&folder, &wildcard)?;
        Ok(matches
            .iter()
            .filter(|case| !built.contains(*case))
            .map(|case| folder.join(case))
            .collect())
    }

    /// The folder before the first wildcard, and the rest of the pattern.
    fn locate(&self) -> Result<(PathBuf, Wildcard)> {
        let package = Package::of(self.site, Settings::get()?)?;
        let (base, wildcard) = Wildcard::with_base(self.pattern).map_err(Error::refusal)?;
        Ok((paths::normalize(&package.dir.join(base)), wildcard))
    }

    fn matches(&self, folder: &Path, wildcard: &Wildcard) -> Result<Vec<PathBuf>> {
        let matches = wildcard.find(folder).map_err(|error| Error::described(&error))?;
        if matches.is_empty() {
            let message = format!(
                "every case is gone: nothing in {} matches {:?}",
                folder.display(),
                self.pattern
            );
            return Err(Error::new(std::io::ErrorKind::NotFound, message));
        }
        Ok(matches)
    }

    #[track_caller]
    fn start_newcomer(&self, path: &Path) -> Invocation {
        report::in_test_output(&format!(
            "running {}, which was added after the build",
            path.display()
        ));
        self.invoke(path)
    }

    #[track_caller]
    fn invoke(&self, path: &Path) -> Invocation {
        let is_folder = path.is_dir();
        let name = if is_folder { path.file_name() } else { path.file_stem() };
        let name = name.unwrap_or_default().to_string_lossy().into_owned();
        let case = CaseFile { path: path.to_owned(), is_folder, name };
        Invocation::of_case(self.site, self.function, self.expect, Some(case))
    }

    fn should_panic(&self) -> bool {
        matches!(self.expect, Expect::Panic | Expect::PanicWith(_))
    }

    /// A removed case has no passing value of the user's type to return, so every case's test returns `()`.
    #[track_caller]
    fn require_success(&self, code: ExitCode) {
        // Under `#[should_panic]`, a panic from here would pass for the test's own.
        assert!(code == ExitCode::SUCCESS || self.should_panic(), "the test returned a failure");
    }

    fn passed(&self, result: thread::Result<ExitCode>) -> bool {
        match result {
            Ok(code) => code == ExitCode::SUCCESS && !self.should_panic(),
            Err(payload) => self.expect.allows(&*payload),
        }
    }
}

#[track_caller]
fn require_none(failed: &[PathBuf]) {
    let list: String =
        failed.iter().flat_map(|case| ["\n  ".into(), case.to_string_lossy()]).collect();
    assert!(
        failed.is_empty(),
        "these cases were added after the build, and failed:{list}\nto give each a test of its own, touch the source file and build again"
    );
}
