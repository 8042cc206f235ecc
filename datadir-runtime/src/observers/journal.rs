//! Writes the journal, which tells `cargo datadir` what each test used.
//!
//! Each record is written immediately, because the process may be killed, and a `DataDir` in a
//! `static` is never dropped.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use datadir_common::cases::CasePatterns;
use datadir_common::journal::{
    self, Attempt, EXTENSION, HEADER, Origin, Record, SuiteOption, UseKind, VERSION,
};
use datadir_common::paths;
use datadir_fs::error::{Context, Error, Result};
use datadir_fs::{sync, unique_name};

use super::event::Event;
use crate::config::TestConfig;
use crate::settings::Update;

static JOURNAL: OnceLock<Result<Journal>> = OnceLock::new();

/// The journal file of this process.
pub(crate) struct Journal {
    file: File,
    path: PathBuf,
    workspace: &'static Path,
    /// The numbers of the configurations whose `site` record has been written.
    sites: Mutex<Vec<usize>>,
    next_test_id: AtomicUsize,
}

/// A handle for writing the records of one test.
pub(super) struct TestRecords {
    journal: &'static Journal,
    id: usize,
    origin: Origin,
    is_review: bool,
}

impl Journal {
    /// Returns the journal, or `None` if `DATADIR_JOURNAL` is not set.
    pub fn of(config: &'static TestConfig) -> Result<Option<&'static Self>> {
        let Some(dir) = &config.settings.journal else { return Ok(None) };
        let workspace = &config.package.workspace;
        let attempt = config.settings.nextest_attempt;
        let create = || Self::create(&workspace.join(dir), workspace, attempt);
        let journal = JOURNAL.get_or_init(create).as_ref().map_err(Error::clone)?;
        journal.record_site(config)?;
        Ok(Some(journal))
    }

    fn create(dir: &Path, workspace: &'static Path, attempt: Option<Attempt>) -> Result<Self> {
        fs::create_dir_all(dir).context("use DATADIR_JOURNAL", dir)?;
        // The file is opened here, because tempfile would make it readable only by its owner.
        let open = |path: &Path| File::options().append(true).create_new(true).open(path);
        let prefix = journal::file_name_prefix(attempt);
        let (mut file, path) = unique_name::create(dir, &prefix, &format!(".{EXTENSION}"), open)
            .context("write a journal in", dir)?;
        let header = format!("{HEADER}{VERSION}\n");
        file.write_all(header.as_bytes()).context("write the journal", &path)?;
        Ok(Self { file, path, workspace, sites: Mutex::default(), next_test_id: 0.into() })
    }

    fn record_site(&self, config: &TestConfig) -> Result<()> {
        // The lock is held while writing, so that another thread cannot write a `test` record
        // before its `site` record.
        let mut sites = sync::lock(&self.sites);
        if sites.contains(&config.number) {
            return Ok(());
        }
        let package = &config.package;
        let as_recorded = |dir| journal::recorded_option_dir(dir, &package.dir);
        self.write(&Record::Site {
            id: config.number,
            package_name: package.name.to_owned(),
            package_dir: self.relative(&package.dir),
            file: self.relative(&paths::normalize(&package.dir.join(&config.file))),
            module_path: config.module_path.to_owned(),
            root: config.root().map(as_recorded),
            golden: config.golden_option.map(as_recorded),
        })?;
        sites.push(config.number);
        Ok(())
    }

    /// Records the patterns of a function that has the `each` option.
    pub fn suite(
        &self,
        config: &TestConfig,
        function: &str,
        patterns: &CasePatterns,
    ) -> Result<()> {
        for (option, values) in [
            (SuiteOption::Each, &patterns.each),
            (SuiteOption::Exclude, &patterns.exclude),
            (SuiteOption::Ignore, &patterns.ignore),
            (SuiteOption::Xfail, &patterns.xfail),
        ] {
            for value in values {
                self.write(&Record::Suite {
                    site: config.number,
                    function: function.to_owned(),
                    option,
                    value: value.clone(),
                })?;
            }
        }
        Ok(())
    }

    pub(super) fn start_test(
        &'static self,
        config: &TestConfig,
        origin: Origin,
        function: &str,
        case: Option<&Path>,
    ) -> Result<TestRecords> {
        let id = self.next_test_id.fetch_add(1, Ordering::Relaxed);
        self.write(&Record::Test {
            id,
            site: config.number,
            origin,
            function: function.to_owned(),
            case: case.map(|path| self.relative(path)),
        })?;
        let is_review = config.settings.update == Update::AfterReview;
        Ok(TestRecords { journal: self, id, origin, is_review })
    }

    fn relative(&self, path: &Path) -> PathBuf {
        paths::relative(self.workspace, path)
    }

    /// Writes a record with a single call, so that the records of parallel tests do not interleave.
    fn write(&self, record: &Record) -> Result<()> {
        let line = record.to_line();
        (&self.file).write_all(line.as_bytes()).context("write the journal", &self.path)
    }
}

impl TestRecords {
    /// Records an event.
    ///
    /// `of_running` holds the records of the `#[datadir]` test that is running. They differ from
    /// `self` if the event comes from a helper's `data_dir!()`, or from a fixture in a `static`.
    pub fn observe(&self, event: Event, is_repeat: bool, of_running: Option<&Self>) -> Result<()> {
        match event {
            Event::Input { key, path, .. } => {
                if !is_repeat {
                    self.record_use(UseKind::Input, key, Some(path))?;
                }
                // In a review, record a helper's input for the calling test too, so that the
                // caller's pending change becomes stale if that input changes.
                match of_running {
                    Some(caller) if self.is_review && self.origin == Origin::Macro => {
                        caller.record_use(UseKind::Input, key, Some(path))
                    }
                    _ => Ok(()),
                }
            }
            Event::Found { key, path } => self.record_use(UseKind::Contains, key, Some(path)),
            Event::NotFound { key } => self.record_use(UseKind::Miss, key, None),
            Event::SearchDirs => self.record_use(UseKind::SearchDirs, Path::new(""), None),
            #[cfg(feature = "golden")]
            Event::Golden { key, path } => self.record_use(UseKind::Golden, key, Some(path)),
            Event::Ended(ending) if self.origin == Origin::Attribute => {
                // An error can be ignored. Without this record, `cargo datadir unused` assumes that
                // the test stopped early, and keeps its files.
                let _ = self.journal.write(&Record::End { test: self.id, ending });
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn record_use(&self, kind: UseKind, key: &Path, path: Option<&Path>) -> Result<()> {
        let path = path.map(|path| self.journal.relative(path)).unwrap_or_default();
        self.journal.write(&Record::Use { test: self.id, kind, key: key.to_owned(), path })
    }
}
