//! The journal: what each test used, for `cargo datadir`. Its format is in `docs/cargo-datadir.md`.
//!
//! Each record is written as it happens, since a process may be killed, and a `DataDir` in a static
//! is never dropped.

use std::borrow::Cow;
use std::fs::{self, File, OpenOptions};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use datadir_common::cases::Options;

use crate::declaration::Declaration;
use crate::disk::{fields, paths};
use crate::error::{Context, Error, Result};
use crate::state::process;
use crate::{platform, sync};

/// The runtime's manifest states it too, for `cargo datadir` to check before it runs any test.
const VERSION: &[u8] = b"1";

/// This process's file.
pub(crate) struct Journal {
    file: File,
    path: PathBuf,
    workspace: &'static Path,
    /// By their numbers, whether declarations have their `site` record yet.
    described: Mutex<Vec<bool>>,
    tests: AtomicUsize,
}

/// One invocation's part in it.
pub(crate) struct TestRecords {
    journal: &'static Journal,
    id: String,
}

impl Journal {
    /// `None` unless `DATADIR_JOURNAL` is set.
    pub fn of(declaration: &'static Declaration) -> Result<Option<&'static Self>> {
        let Some(folder) = &declaration.settings.journal else { return Ok(None) };
        let workspace = &declaration.package.workspace;
        let open = || Self::create(&workspace.join(folder), workspace);
        let journal = process::JOURNAL.get_or_init(open).as_ref().map_err(Error::duplicate)?;
        journal.describe(declaration)?;
        Ok(Some(journal))
    }

    fn create(folder: &Path, workspace: &'static Path) -> Result<Self> {
        fs::create_dir_all(folder).context("use DATADIR_JOURNAL", folder)?;
        loop {
            // With the time, so that the folders of several machines can be merged into one.
            let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
            let path = folder.join(format!("{now:x}-{}.journal", platform::process_id()));
            let file = match OpenOptions::new().append(true).create_new(true).open(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                opened => opened.context("write the journal", &path)?,
            };
            let (described, tests) = Default::default();
            let journal = Self { file, path, workspace, described, tests };
            return journal.write(&[b"datadir-journal", VERSION]).map(|()| journal);
        }
    }

    fn describe(&self, declaration: &Declaration) -> Result<()> {
        let Declaration { number, package, file, module_path, golden_option, .. } = declaration;
        let mut described = sync::lock(&self.described);
        if described.len() <= *number {
            described.resize(number + 1, false);
        }
        if !described[*number] {
            // Even an absolute root is given from the package, so that it holds in another checkout.
            let option = |folder: Option<&Path>| match folder {
                Some(dir) if dir.has_root() => {
                    paths::portable(&Path::new(".").join(paths::relative(&package.dir, dir)))
                }
                _ => folder.map(paths::portable).unwrap_or_default(),
            };
            self.write(&[
                b"site",
                number.to_string().as_bytes(),
                package.name.as_bytes(),
                &self.relative(&package.dir),
                &self.relative(&paths::normalize(&package.dir.join(file))),
                module_path.as_bytes(),
                &option(declaration.root()),
                &option(*golden_option),
            ])?;
            described[*number] = true;
        }
        Ok(())
    }

    pub fn suite(
        &self,
        declaration: &Declaration,
        function: &str,
        options: &Options,
    ) -> Result<()> {
        let site = declaration.number.to_string();
        for (option, strings) in options.by_name() {
            for text in strings {
                self.write(&["suite", &site, function, option, text].map(str::as_bytes))?;
            }
        }
        Ok(())
    }

    /// `origin` is `"attribute"` or `"macro"`.
    pub fn test(
        &'static self,
        declaration: &Declaration,
        origin: &str,
        function: &str,
        case: Option<&Path>,
    ) -> Result<TestRecords> {
        let id = self.tests.fetch_add(1, Ordering::Relaxed).to_string();
        let site = declaration.number.to_string();
        let case = case.map(|path| self.relative(path)).unwrap_or_default();
        self.write(&[
            b"test",
            id.as_bytes(),
            site.as_bytes(),
            origin.as_bytes(),
            function.as_bytes(),
            &case,
        ])?;
        Ok(TestRecords { journal: self, id })
    }

    fn relative<'p>(&self, path: &'p Path) -> Cow<'p, [u8]> {
        // By its bytes where that works, which is many times quicker than by its names.
        match paths::bytes(path).strip_prefix(paths::bytes(self.workspace)) {
            Some([b'/', rest @ ..]) if cfg!(unix) => rest.into(),
            _ => paths::portable(&paths::relative(self.workspace, path)).into(),
        }
    }

    /// One write for a record, so that those of parallel tests do not mix.
    fn write(&self, record: &[&[u8]]) -> Result<()> {
        (&self.file)
            .write_all(fields::line(record).as_bytes())
            .context("write the journal", &self.path)
    }
}

impl TestRecords {
    pub fn used(&self, how: &str, key: &Path, path: Option<&Path>) -> Result<()> {
        let path = path.map(|path| self.journal.relative(path)).unwrap_or_default();
        self.journal.write(&[
            b"use",
            self.id.as_bytes(),
            how.as_bytes(),
            &paths::portable(key),
            &path,
        ])
    }

    /// If this cannot be written, the test counts as unfinished, which condemns no file.
    pub fn ended(&self, how: &str) {
        let _ = self.journal.write(&[b"end", self.id.as_bytes(), how.as_bytes()]);
    }
}
