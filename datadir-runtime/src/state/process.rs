//! What lasts as long as the process.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, OnceLock};

use crate::config::TestConfig;
use crate::config::call_site::CallSite;
use crate::disk::lock::Lock;
use crate::error::Result;
use crate::journal::Journal;
use crate::run::Run;
use crate::settings::Settings;

/// A collection that all threads share. It is lazy because a hash table cannot be made in a constant.
type Shared<T> = LazyLock<Mutex<T>>;

/// The environment, as it was when it was first needed.
pub(crate) static SETTINGS: OnceLock<Result<Settings>> = OnceLock::new();

/// Each place where tests are written, worked out once.
pub(crate) static CONFIGS: Shared<HashMap<&CallSite, &TestConfig>> = Shared::new(Mutex::default);

/// This process's file in the folder `DATADIR_JOURNAL`.
pub(crate) static JOURNAL: OnceLock<Result<Journal>> = OnceLock::new();

/// The run that this process has joined, by workspace.
pub(crate) static RUNS: Shared<HashMap<&Path, &Run>> = Shared::new(Mutex::default);

/// A time in nanoseconds, which tells this process from an earlier one with the same id.
pub(crate) static STARTED: OnceLock<u128> = OnceLock::new();

/// A lock on each cache entry that was handed out, so that no other process removes it.
pub(crate) static CACHE_LOCKS: Shared<HashMap<PathBuf, Lock>> = Shared::new(Mutex::default);

/// The path of each copy that was made, and that of its source, which an update must not overwrite.
pub(crate) static COPY_ORIGINS: Shared<BTreeSet<(PathBuf, PathBuf)>> = Shared::new(Mutex::default);

/// How often each large folder was listed for a hint. Without a limit, 1,000 misses among 1,000 files
/// would compare a million names.
pub(crate) static HINT_LISTINGS: Shared<HashMap<PathBuf, usize>> = Shared::new(Mutex::default);

/// The paths that `&datadir[key]` has lent, as `Index` must return a reference.
pub(crate) static LENT_PATHS: Shared<HashSet<&Path>> = Shared::new(Mutex::default);
