//! `Test`: the state that one invocation's fixtures share.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};
use std::thread;

use datadir_common::journal::{Ending, Origin, UseKind};

use super::cases::CaseFile;
use super::copies::{Copies, MadeCopies};
use super::inputs::Inputs;
use super::pointers;
use super::running::{self, RunningTest, TestPlan, running_test};
use super::test_dir::{DirName, TestDir};
use crate::config::{CopyMode, TestConfig};
use crate::disk::incomplete::Incomplete;
use crate::error::Result;
use crate::journal::{Journal, TestRecords};
use crate::message::{Message, message};
use crate::run::Run;
use crate::search::{Search, TestInfo, TestLocation};
use crate::settings::{Keep, Update};
use crate::warning::Warning;
use crate::{report, sync};

/// Nothing here touches the disk until it is asked to, bar the journal.
pub(crate) struct Test {
    pub config: &'static TestConfig,
    pub function: &'static str,
    pub case: Option<CaseFile>,
    pub dir: TestDir,
    origin: Origin,
    /// The test that was running when this was made.
    made_in: Weak<RunningTest>,
    search: OnceLock<Search>,
    copies: Mutex<MadeCopies>,
    inputs: Mutex<Inputs>,
    records: Option<TestRecords>,
}

/// Tells the journal of a new test, if there is a journal.
pub(super) fn start_records(
    config: &'static TestConfig,
    origin: Origin,
    function: &str,
    case: Option<&CaseFile>,
) -> Result<Option<TestRecords>> {
    let Some(journal) = Journal::of(config)? else { return Ok(None) };
    let case = case.map(|case| case.path.as_path());
    journal.start_test(config, origin, function, case).map(Some)
}

impl Test {
    pub(super) fn of_attribute(
        config: &'static TestConfig,
        function: &'static str,
        case: Option<CaseFile>,
        running: &Arc<RunningTest>,
    ) -> Result<Self> {
        let name = match &case {
            Some(case) => DirName::Given(format!("{function}-{}", case.name)),
            None => DirName::Given(function.to_owned()),
        };
        let mut test = Self::new(config, function, name, Origin::Attribute, Some(running));
        test.records = running.records;
        test.case = case;
        if let Some(file) = test.case.as_ref().filter(|case| !case.is_dir) {
            test.note_input(Path::new(""), &file.path)?;
        }
        Ok(test)
    }

    /// For `data_dir!()` or one of its siblings.
    pub fn of_macro(config: &'static TestConfig, function: &'static str) -> Result<Self> {
        let name = DirName::OfThread { thread: thread::current(), fallback: function };
        let mut test = Self::new(config, function, name, Origin::Macro, running_test().as_ref());
        test.records = start_records(config, Origin::Macro, function, None)?;
        Ok(test)
    }

    fn new(
        config: &'static TestConfig,
        function: &'static str,
        name: DirName,
        origin: Origin,
        running: Option<&Arc<RunningTest>>,
    ) -> Self {
        Self {
            config,
            function,
            case: None,
            dir: TestDir::new(config, name),
            origin,
            made_in: running.map(Arc::downgrade).unwrap_or_default(),
            search: OnceLock::new(),
            copies: Mutex::default(),
            inputs: Mutex::default(),
            records: None,
        }
    }

    /// The test that is using this now. On a spawned thread, that is the one which made it.
    fn running(&self) -> Option<Arc<RunningTest>> {
        running_test().or_else(|| self.made_in.upgrade())
    }

    /// The role of the test that is using this now.
    pub fn plan(&self) -> TestPlan {
        self.running().map(|running| running.plan).unwrap_or_default()
    }

    /// With its crate, its modules and its case.
    pub fn full_name(&self) -> String {
        let name = format!("{}::{}", self.config.module_path, self.function);
        match &self.case {
            Some(case) => format!("{name}, case {:?}", case.name),
            None => name,
        }
    }

    /// The same, with the harness's name for the running test if that says more: where the fixture was
    /// made in a helper, or where rstest adds a case, as in `parses::case_1`.
    pub fn name_as_run(&self) -> String {
        let name = self.full_name();
        let thread = thread::current();
        let says_more = |thread: &&str| *thread != "main" && !thread.ends_with(self.function);
        match thread.name().filter(says_more) {
            Some(thread) if self.case.is_none() => format!("{name} (as {thread})"),
            _ => name,
        }
    }

    pub fn search(&self) -> &Search {
        self.search.get_or_init(|| {
            let location = TestLocation {
                package: &self.config.package.dir,
                source_file: &self.config.source_file,
                function: self.function,
                root: self.config.root(),
                case: self.case.as_ref().map(|case| case.search_dir().to_owned()),
            };
            let test_info = TestInfo {
                name: self.full_name(),
                case: self.case.as_ref().map(|case| case.path.clone()),
                has_package: self.config.package.exists,
                makes_copies: self.config.copy != CopyMode::Never,
            };
            Search::for_test(location, test_info)
        })
    }

    pub fn run(&self) -> Result<&'static Run> {
        Run::get(&self.config.package.workspace, self.config.settings)
    }

    pub fn inputs(&self) -> MutexGuard<'_, Inputs> {
        sync::lock(&self.inputs)
    }

    /// The test's threads take turns at this.
    pub fn copies(&self) -> Copies<'_> {
        Copies::new(self, sync::lock(&self.copies))
    }

    /// The path to give the test for `source`: that very path, or its copy at `place` in the test's folder.
    pub fn provide_path(&self, key: &Path, place: &Path, source: PathBuf) -> Result<PathBuf> {
        if self.config.copy == CopyMode::Never {
            return self.provide_source(key, source);
        }
        self.note_input(key, &source)?;
        self.copies().provide(place, &source)
    }

    /// Gives the test the checked-in path itself, through which it could write.
    pub fn provide_source(&self, key: &Path, source: PathBuf) -> Result<PathBuf> {
        self.note_input(key, &source)?;
        let settings = self.config.settings;
        // In an update, another test may rightly store its output there.
        let is_watching = settings.golden.update != Update::Now
            && !settings.warnings.allows(Warning::ChangedInput);
        if is_watching {
            if let Some(running) = self.running() {
                running.watched.add(&source);
            }
        }
        Ok(source)
    }

    /// The path to read for `source`: the test's copy if it has one, such as that at `place`.
    pub fn path_to_read(&self, key: &Path, place: &Path, source: PathBuf) -> Result<PathBuf> {
        self.note_input(key, &source)?;
        Ok(self.copies().copy_to_read(place, &source)?.unwrap_or(source))
    }

    /// The test has been given the checked-in entry at `source`, for `key`.
    pub fn note_input(&self, key: &Path, source: &Path) -> Result<()> {
        if self.inputs().add(source) {
            self.record_use(UseKind::Input, key, Some(source))?;
            self.check_for_pointer(source);
        }
        // What a helper reads can make the pending change of the test that calls it stale.
        let is_review = self.config.settings.golden.update == Update::AfterReview;
        if is_review && self.origin == Origin::Macro {
            if let Some(records) = self.running().and_then(|running| running.records) {
                records.record_use(UseKind::Input, key, Some(source))?;
            }
        }
        Ok(())
    }

    fn check_for_pointer(&self, input: &Path) {
        let is_wanted = !self.config.settings.warnings.allows(Warning::LfsPointer);
        if pointers::note(input) && is_wanted {
            if let Some(text) = pointers::warning(input) {
                self.warn(Warning::LfsPointer, text);
            }
        }
    }

    /// Returns why the checkout lacks data that this test may need, if it does.
    ///
    /// This can run Git, so call it only when the test is failing or is about to write.
    pub fn incomplete_checkout(&self) -> Option<Incomplete> {
        let mut inputs = pointers::requested();
        inputs.extend_from_slice(self.inputs().entries());
        let search = self.search();
        search
            .incomplete_checkout(&search.order.dirs)
            .or_else(|| inputs.iter().find_map(|input| Incomplete::within(input)))
    }

    /// Tells the journal, if there is one.
    pub fn record_use(&self, kind: UseKind, key: &Path, path: Option<&Path>) -> Result<()> {
        match &self.records {
            Some(records) => records.record_use(kind, key, path),
            None => Ok(()),
        }
    }

    /// The value, or a panic at the user's line.
    #[track_caller]
    pub fn or_panic<T>(&self, result: Result<T>) -> T {
        match result {
            Ok(value) => value,
            Err(error) => running::panic_with(&error, self.running()),
        }
    }

    /// Gives a warning that starts with the test's name. Under `DATADIR_STRICT` the test fails at its
    /// end; without the attribute nothing sees that end, so it panics at once.
    pub fn warn(&self, warning: Warning, text: impl Into<Message>) {
        let result = self.warn_before_write(warning, text);
        if self.running().is_none() {
            self.or_panic(result);
        }
    }

    /// The same, but under `DATADIR_STRICT` the error also stops the caller.
    pub fn warn_before_write(&self, warning: Warning, text: impl Into<Message>) -> Result<()> {
        let text = message!("{test}: {text}", test = self.name_as_run(), text = text.into());
        self.config.settings.warnings.emit(warning, &text).inspect_err(|error| {
            if let Some(running) = self.running() {
                running.fail(&format!("error: {error}"));
            }
        })
    }

    /// Never fails and never panics: it runs in `Drop`.
    pub(super) fn end(&self, ending: Ending) {
        if let (Origin::Attribute, Some(records)) = (self.origin, &self.records) {
            records.record_end(ending);
        }
        if matches!(ending, Ending::Failed | Ending::Unknown) {
            let case = self.case.as_ref().map(|case| case.path.as_path());
            if let Some(list) = self.inputs().describe(case, &self.config.package.dir) {
                report::in_test_output(&list);
            }
        }
        if ending == Ending::Failed || (ending == Ending::Unknown && thread::panicking()) {
            match self.incomplete_checkout() {
                // The list of inputs has marked it.
                Some(Incomplete::LfsPointer(file)) if self.inputs().contains(&file) => {}
                Some(cause) => {
                    report::in_test_output(&format!("note: {}", cause.describe().text()))
                }
                None => {}
            }
        }
        match (self.config.settings.keep, ending) {
            // Whoever judges the test later may still look inside.
            (_, Ending::Unknown) => self.dir.report_kept(),
            (Keep::All | Keep::Failed, Ending::Failed) => self.dir.report_kept(),
            (Keep::All, _) => {}
            (Keep::Failed | Keep::None, _) => self.dir.remove(),
        }
    }
}

impl Drop for Test {
    /// Nothing tells a macro how its test ends, except a panic that drops its last handle.
    fn drop(&mut self) {
        if self.origin == Origin::Macro {
            if thread::panicking() {
                self.end(Ending::Unknown);
            } else if self.config.is_scoped {
                self.end(Ending::Passed);
            }
        }
    }
}
