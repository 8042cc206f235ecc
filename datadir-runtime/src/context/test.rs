//! `Test`: the state that one invocation's fixtures share.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::thread;

use super::cases::{CaseFile, Cases};
use super::copies::Copies;
use super::expectation::Expectation;
use super::folder::{FolderName, TestFolder};
use super::inputs::Inputs;
use super::ledger::Ledger;
use crate::declaration::{CopyMode, Declaration};
use crate::error::{Error, Result};
use crate::journal::{Journal, TestRecords};
use crate::run::Run;
use crate::search::{Search, TestLocation};
use crate::settings::Keep;
use crate::{report, sync};

/// What an attribute says of how its test is run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Role {
    pub expectation: Expectation,
    pub cases: Option<&'static Cases>,
}

pub(crate) enum Origin {
    Attribute(Role, Option<CaseFile>),
    /// `data_dir!()` or one of its siblings.
    Macro,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Passed,
    /// It failed or panicked, as it was meant to.
    StoppedAsExpected,
    Failed,
    Unknown,
}

/// Nothing here touches the disk until it is asked to, bar the journal.
pub(crate) struct Test {
    pub declaration: &'static Declaration,
    pub function: &'static str,
    pub case: Option<CaseFile>,
    pub role: Role,
    pub folder: TestFolder,
    is_from_macro: bool,
    search: OnceLock<Search>,
    ledger: OnceLock<Mutex<Ledger>>,
    inputs: Mutex<Inputs>,
    records: Option<TestRecords>,
    errors: Mutex<Vec<Error>>,
}

impl Test {
    pub fn new(
        declaration: &'static Declaration,
        function: &'static str,
        origin: Origin,
    ) -> Result<Self> {
        let is_from_macro = matches!(origin, Origin::Macro);
        let (name, role, case) = match origin {
            Origin::Macro => (
                FolderName::Thread(thread::current(), function),
                super::running_test().map(|test| test.role).unwrap_or_default(),
                None,
            ),
            Origin::Attribute(role, None) => (FolderName::Function(function), role, None),
            Origin::Attribute(role, Some(case)) => {
                (FolderName::Case(format!("{function}-{}", case.name)), role, Some(case))
            }
        };
        let records = match Journal::of(declaration)? {
            Some(journal) => {
                let origin = if is_from_macro { "macro" } else { "attribute" };
                Some(journal.test(
                    declaration,
                    origin,
                    function,
                    case.as_ref().map(|case| &*case.path),
                )?)
            }
            None => None,
        };
        let test = Self {
            declaration,
            function,
            case,
            role,
            folder: TestFolder::new(declaration, name),
            is_from_macro,
            search: OnceLock::new(),
            ledger: OnceLock::new(),
            inputs: Mutex::default(),
            records,
            errors: Mutex::default(),
        };
        if let Some(file) = test.case.as_ref().filter(|case| !case.is_folder) {
            test.note_input(Path::new(""), &file.path)?;
        }
        Ok(test)
    }

    /// With its crate, its modules and its case.
    pub fn full_name(&self) -> String {
        let name = format!("{}::{}", self.declaration.module_path, self.function);
        match &self.case {
            Some(case) => format!("{name}, case {:?}", case.name),
            None => name,
        }
    }

    pub fn search(&self) -> &Search {
        self.search.get_or_init(|| {
            let case_folder = |case: &CaseFile| {
                if case.is_folder { &case.path } else { case.parent() }.to_owned()
            };
            let location = TestLocation {
                package: &self.declaration.package.dir,
                source: &self.declaration.source,
                function: self.function,
                root: self.declaration.root(),
                case: self.case.as_ref().map(case_folder),
            };
            Search::new(location, self.full_name())
        })
    }

    pub(super) fn remember(&self, error: &Error) {
        if self.role.expectation.panic.is_some() {
            sync::lock(&self.errors).push(error.duplicate());
        }
    }

    /// The library's own error that a panic's message holds.
    pub(super) fn error_in(&self, panic: &str) -> Option<Error> {
        let errors = sync::lock(&self.errors);
        errors.iter().rfind(|error| panic.contains(error.message().text())).map(Error::duplicate)
    }

    pub fn run(&self) -> Result<&'static Run> {
        Run::get(&self.declaration.package.workspace, self.declaration.settings)
    }

    pub fn inputs(&self) -> MutexGuard<'_, Inputs> {
        sync::lock(&self.inputs)
    }

    /// The test has been given the checked-in entry at `source`, for `key`.
    pub fn note_input(&self, key: &Path, source: &Path) -> Result<()> {
        if self.inputs().add(source) { self.note_use("input", key, Some(source)) } else { Ok(()) }
    }

    /// Tells the journal, if there is one.
    pub fn note_use(&self, how: &str, key: &Path, path: Option<&Path>) -> Result<()> {
        match &self.records {
            Some(records) => records.used(how, key, path),
            None => Ok(()),
        }
    }

    /// The path to give the test for `source`: that very path, or its copy at `place` in the test's folder.
    pub fn hand_out(&self, key: &Path, place: &Path, source: PathBuf) -> Result<PathBuf> {
        self.note_input(key, &source)?;
        if self.declaration.copy == CopyMode::Never {
            return Ok(source);
        }
        self.copies().provide(place, &source)
    }

    /// The path to read for `source`: the test's copy if it has one, such as that at `place`.
    pub fn to_read(&self, key: &Path, place: &Path, source: PathBuf) -> Result<PathBuf> {
        self.note_input(key, &source)?;
        Ok(self.copies().to_read(place, &source)?.unwrap_or(source))
    }

    /// The test's threads take turns at this.
    pub fn copies(&self) -> Copies<'_> {
        Copies::new(
            self.declaration,
            &self.folder,
            self.search(),
            sync::lock(self.ledger.get_or_init(Mutex::default)),
        )
    }

    /// Never fails and never panics: it runs in `Drop`.
    pub(super) fn end(&self, outcome: Outcome) {
        if let Some(records) = self.records.as_ref().filter(|_| !self.is_from_macro) {
            records.ended(match outcome {
                Outcome::Passed => "passed",
                Outcome::StoppedAsExpected => "panicked",
                Outcome::Failed => "failed",
                Outcome::Unknown => "unknown",
            });
        }
        let may_have_failed = matches!(outcome, Outcome::Failed | Outcome::Unknown);
        if may_have_failed {
            let case = self.case.as_ref().map(|case| &*case.path);
            if let Some(list) = self.inputs().describe(case, &self.declaration.package.dir) {
                report::in_test_output(&list);
            }
        }
        match (self.declaration.settings.keep, outcome) {
            // Whoever judges the test later may still look inside.
            (_, Outcome::Unknown) | (Keep::All | Keep::Failed, Outcome::Failed) => {
                self.folder.report_kept()
            }
            (Keep::All, _) => {}
            (Keep::Failed | Keep::None, _) => self.folder.remove(),
        }
    }
}

impl Drop for Test {
    /// Nothing tells a macro how its test ends, except a panic that drops its last handle.
    fn drop(&mut self) {
        if self.is_from_macro {
            if thread::panicking() {
                self.end(Outcome::Unknown);
            } else if self.declaration.is_scoped {
                self.end(Outcome::Passed);
            }
        }
    }
}
