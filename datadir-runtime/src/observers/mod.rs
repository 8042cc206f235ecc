//! Everything that reacts to what a test does. The observers never affect which path a lookup
//! finds, or what is copied.
//!
//! A test reports each [`Event`] to [`Observers::notify`], which passes it on to these modules:
//!
//! | Module | Reaction |
//! |---|---|
//! | `inputs` | Lists the test's inputs if it fails. |
//! | `journal` | Records what the test used, for `cargo datadir`. |
//! | `changed_input` | Warns if a checked-in file changes during the test. |
//! | `missing_data` | Notices Git LFS pointers, and submodules that are not checked out. |
//! | `protected_inputs` | Keeps an update of a golden file from changing the inputs. |
//! | `retries` | Reverts a failed attempt's changes to golden files, if nextest retries the test. |

mod changed_input;
mod event;
mod inputs;
mod journal;
mod missing_data;
#[cfg(feature = "golden")]
mod protected_inputs;
#[cfg(feature = "golden")]
mod retries;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use changed_input::WatchedFiles;
use datadir_fs::error::Result;
use datadir_fs::incomplete::Incomplete;
use datadir_fs::message::Message;
use datadir_fs::sync;
use datadir_fs::warning::Warning;
pub(crate) use event::{Ending, Event, Origin, Query};
pub(crate) use inputs::Inputs;
pub(crate) use journal::Journal;
use journal::TestRecords;
use missing_data::MissingData;

use crate::config::TestConfig;

/// The state that the observers keep for one test.
pub(crate) struct Observers {
    config: &'static TestConfig,
    inputs: Mutex<Inputs>,
    records: Option<TestRecords>,
    watched: WatchedFiles,
    missing_data: MissingData,
    #[cfg(feature = "golden")]
    pub protected_inputs: protected_inputs::ProtectedInputs,
}

impl Observers {
    /// Starts to observe a test. This does no I/O, except to write the journal and, if nextest is
    /// retrying the test, to discard the changes of earlier attempts.
    pub fn start(
        config: &'static TestConfig,
        origin: Origin,
        function: &str,
        case: Option<&Path>,
    ) -> Result<Arc<Self>> {
        let records = match Journal::of(config)? {
            Some(journal) => Some(journal.start_test(config, origin, function, case)?),
            None => None,
        };
        #[cfg(feature = "golden")]
        retries::start_attempt(config)?;
        let inputs = Mutex::new(Inputs::new(case));
        Ok(Arc::new(Self {
            config,
            inputs,
            records,
            watched: WatchedFiles::default(),
            missing_data: MissingData::new(origin),
            #[cfg(feature = "golden")]
            protected_inputs: Default::default(),
        }))
    }

    /// Reacts to an event, and returns the warnings that it causes.
    ///
    /// `self` belongs to the fixture that reported the event. `running` belongs to the `#[datadir]`
    /// test that is using that fixture, if there is one. They differ if the fixture came from
    /// `data_dir!()` in a helper, or is kept in a `static`.
    pub fn notify(&self, event: Event, running: Option<&Self>) -> Result<Vec<(Warning, Message)>> {
        let is_repeat = self.inputs().observe(event, &self.config.package.dir);
        if let Some(records) = &self.records {
            let of_running = running.and_then(|running| running.records.as_ref());
            records.observe(event, is_repeat, of_running)?;
        }
        #[cfg(feature = "golden")]
        retries::observe(event, self.config)?;
        let mut warnings = Vec::new();
        if let Some(running) = running {
            for text in running.watched.observe(event, self.config) {
                warnings.push((Warning::ChangedInput, text));
            }
        }
        if !is_repeat {
            #[cfg(feature = "golden")]
            self.protected_inputs.observe(event);
            let text = self.missing_data.observe(event, &self.config.settings.warnings);
            warnings.extend(text.map(|text| (Warning::LfsPointer, text)));
        }
        Ok(warnings)
    }

    /// Locks the list of inputs, which the test's threads share.
    pub fn inputs(&self) -> MutexGuard<'_, Inputs> {
        sync::lock(&self.inputs)
    }

    /// Checks whether an input is a Git LFS pointer, or a lookup has searched an empty submodule.
    /// This can run Git.
    pub fn find_missing_data(&self, search_dirs: &[PathBuf]) -> Option<Incomplete> {
        self.missing_data.check(search_dirs)
    }
}
