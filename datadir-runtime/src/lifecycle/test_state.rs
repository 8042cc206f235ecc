//! The state that a test's fixtures share.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::thread;

use datadir_fs::error::{Error, Result};
use datadir_fs::incomplete::Incomplete;
use datadir_fs::message::Message;
use datadir_fs::warning::Warning;
use datadir_fs::{message, report, sync};

use super::cases::CaseFile;
use super::copies::{Copies, MadeCopies};
use super::running::{self, RunningTest, running_test};
use super::test_dir::{DirName, TestDir};
use crate::config::{CopyMode, TestConfig};
use crate::copy::CheckedInDirs;
use crate::observers::{Ending, Event, Observers, Origin};
use crate::run::Run;
use crate::search::{HintContext, Search, TestLocation};
use crate::settings::Keep;

/// A test's search order, temporary directory and copies, each of which is created on first use.
pub(crate) struct Test {
    pub config: &'static TestConfig,
    pub function: &'static str,
    pub case: Option<CaseFile>,
    pub dir: TestDir,
    pub observers: Arc<Observers>,
    origin: Origin,
    /// The test that was running when this value was created.
    created_in: Weak<RunningTest>,
    search: OnceLock<Search>,
    copies: Mutex<MadeCopies>,
}

impl Test {
    /// Creates the state for a function that has the attribute.
    pub(super) fn for_attribute(
        config: &'static TestConfig,
        function: &'static str,
        case: Option<CaseFile>,
        running: &Arc<RunningTest>,
    ) -> Result<Self> {
        let name = match &case {
            Some(case) => format!("{function}-{}", case.name),
            None => function.to_owned(),
        };
        let test = Self {
            config,
            function,
            case,
            dir: TestDir::new(config, DirName::Given(name)),
            observers: Arc::clone(&running.observers),
            origin: Origin::Attribute,
            created_in: Arc::downgrade(running),
            search: OnceLock::new(),
            copies: Mutex::default(),
        };
        if let Some(file) = test.case.as_ref().filter(|case| !case.is_dir) {
            test.report(Event::Input { key: Path::new(""), path: &file.path, is_exposed: false })?;
        }
        Ok(test)
    }

    /// Creates the state for a call of `data_dir!`, `tmp_path!` or `tmp_factory!`.
    pub fn for_macro(config: &'static TestConfig, function: &'static str) -> Result<Self> {
        let name = DirName::OfThread { thread: thread::current(), fallback: function };
        Ok(Self {
            config,
            function,
            case: None,
            dir: TestDir::new(config, name),
            observers: Observers::start(config, Origin::Macro, function, None)?,
            origin: Origin::Macro,
            created_in: running_test().as_ref().map(Arc::downgrade).unwrap_or_default(),
            search: OnceLock::new(),
            copies: Mutex::default(),
        })
    }

    /// Returns the `#[datadir]` test that is using this value. On a spawned thread, that is the
    /// test that created the value.
    pub fn running(&self) -> Option<Arc<RunningTest>> {
        running_test().or_else(|| self.created_in.upgrade())
    }

    /// Returns the function's name with its crate, its modules and its case.
    pub fn full_name(&self) -> String {
        let name = format!("{}::{}", self.config.module_path, self.function);
        match &self.case {
            Some(case) => format!("{name}, case {:?}", case.name),
            None => name,
        }
    }

    /// Returns the full name, followed by the harness's name for the running test if that differs.
    ///
    /// The names differ in a helper, and where rstest adds a case, as in `parses::case_1`. For a
    /// case of `each`, this returns only the full name.
    pub fn name_as_run(&self) -> String {
        let name = self.full_name();
        let thread = thread::current();
        let differs = |thread: &&str| *thread != "main" && !thread.ends_with(self.function);
        match thread.name().filter(differs) {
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
            let hint_context = HintContext {
                name: self.full_name(),
                case: self.case.as_ref().map(|case| case.path.clone()),
                has_package: self.config.package.exists,
                makes_copies: self.config.copy != CopyMode::Never,
            };
            Search::for_test(location, hint_context)
        })
    }

    pub fn run(&self) -> Result<&'static Run> {
        Run::get(&self.config.package.workspace, self.config.settings)
    }

    /// Locks the list of copies, which the test's threads share.
    pub fn copies(&self) -> Copies<'_> {
        let checked_in = CheckedInDirs {
            symlink_tree: self.config.package.symlink_tree(),
            data: &self.search().order.dirs,
        };
        Copies::new(&self.dir, self.config.copy, checked_in, sync::lock(&self.copies))
    }

    /// Returns the path that the test should use for the checked-in `source`.
    ///
    /// In copy mode, that is a copy at `dest`, which is relative to the test's temporary directory.
    /// Otherwise it is `source` itself.
    pub fn provide_path(&self, key: &Path, dest: &Path, source: PathBuf) -> Result<PathBuf> {
        if self.config.copy == CopyMode::Never {
            return self.provide_source(key, source);
        }
        self.report(Event::Input { key, path: &source, is_exposed: false })?;
        let copy = self.copies().provide(dest, &source)?;
        for lost_edit in copy.lost_edits {
            self.warn(Warning::LostEdit, lost_edit);
        }
        Ok(copy.path)
    }

    /// Returns the checked-in `source` itself, even in copy mode.
    pub fn provide_source(&self, key: &Path, source: PathBuf) -> Result<PathBuf> {
        self.report(Event::Input { key, path: &source, is_exposed: true })?;
        Ok(source)
    }

    /// Returns the test's copy of `source` if it has one, and otherwise `source`. `dest` is the
    /// path at which [`provide_path`](Self::provide_path) would put that copy.
    pub fn path_to_read(&self, key: &Path, dest: &Path, source: PathBuf) -> Result<PathBuf> {
        self.report(Event::Input { key, path: &source, is_exposed: false })?;
        if self.config.copy == CopyMode::Never {
            return Ok(source);
        }
        Ok(self.copies().copy_to_read(dest, &source)?.unwrap_or(source))
    }

    /// Tells the observers what has happened, and emits the warnings that they return.
    pub fn report(&self, event: Event) -> Result<()> {
        let running = self.running();
        let of_running = running.as_ref().map(|running| &*running.observers);
        for (warning, text) in self.observers.notify(event, of_running)? {
            self.warn(warning, text);
        }
        Ok(())
    }

    /// Checks for data that was not fully checked out, such as a Git LFS pointer or an empty
    /// submodule.
    ///
    /// This can run Git, so call it only when the test is failing or is about to store its output.
    pub fn incomplete_checkout(&self) -> Option<Incomplete> {
        let search = self.search();
        search.incomplete_checkout(&search.order.dirs).or_else(|| self.missing_data())
    }

    /// Checks whether an input is a Git LFS pointer, or a lookup has searched an empty submodule.
    pub fn missing_data(&self) -> Option<Incomplete> {
        let of_requests = self.observers.find_missing_data(&self.search().order.dirs);
        of_requests.or_else(|| Run::missing_shared_data(&self.config.package.workspace))
    }

    /// Returns the value, or panics at the user's line with the error's message.
    #[track_caller]
    pub fn or_panic<T>(&self, result: Result<T>) -> T {
        match result {
            Ok(value) => value,
            Err(error) => self.panic_with(&error),
        }
    }

    /// Panics at the user's line with the error's message.
    #[track_caller]
    pub fn panic_with(&self, error: &Error) -> ! {
        running::panic_with(error, self.running())
    }

    /// Emits a warning that starts with the test's name.
    ///
    /// Under `DATADIR_STRICT`, the test fails when it ends. If it does not have the attribute,
    /// datadir cannot see it end, so this panics immediately instead.
    pub fn warn(&self, warning: Warning, text: impl Into<Message>) {
        let result = self.try_warn(warning, text.into());
        if self.running().is_none() {
            self.or_panic(result);
        }
    }

    /// Like [`warn`](Self::warn), but returns an error under `DATADIR_STRICT`, so that the caller
    /// stops.
    pub fn try_warn(&self, warning: Warning, text: Message) -> Result<()> {
        let text = message!("{test}: {text}", test = self.name_as_run(), text);
        self.config.settings.warnings.emit(warning, &text).inspect_err(|error| {
            if let Some(running) = self.running() {
                running.fail(&format!("error: {error}"));
            }
        })
    }

    /// Reports the outcome, and keeps or removes the temporary directory. This runs in `Drop`, so
    /// it never fails or panics.
    pub(super) fn end(&self, ending: Ending) {
        let _ = self.report(Event::Ended(ending));
        if ending == Ending::Failed || (ending == Ending::Unknown && thread::panicking()) {
            self.note_incomplete_checkout();
        }
        match (self.config.settings.keep, ending) {
            // The outcome is not known yet. Another crate's test attribute may still look inside
            // the directory.
            (_, Ending::Unknown) => self.dir.report_kept(),
            (Keep::All | Keep::Failed, Ending::Failed) => self.dir.report_kept(),
            (Keep::All, _) => {}
            (Keep::Failed | Keep::None, _) => self.dir.remove(),
        }
    }

    fn note_incomplete_checkout(&self) {
        match self.incomplete_checkout() {
            // The printed list of inputs already says that this file is a pointer.
            Some(Incomplete::LfsPointer(file)) if self.observers.inputs().contains(&file) => {}
            Some(cause) => report::in_test_output(&format!("note: {}", cause.describe().text())),
            None => {}
        }
    }
}

impl Drop for Test {
    /// Ends a `Test` that a macro such as `tmp_path!` created. The only sign of a failure is that a
    /// panic drops this value. Without a panic, it counts as passed only if it has the `scoped`
    /// option, and otherwise its directory is kept.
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
