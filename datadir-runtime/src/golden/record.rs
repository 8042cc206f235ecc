//! Recordings: a costly answer, fetched once and then checked in.

use std::io::ErrorKind;
use std::path::Path;

use super::store;
use crate::error::{Error, Result, or_panic};
use crate::fixtures::DataDir;
use crate::search::{Missing, Search};
use crate::{disk, report};

impl DataDir {
    /// The checked-in file for `key` if there is one. Otherwise it calls `make`, and saves the result
    /// where a new golden file would go. To record again, delete the file.
    ///
    /// # Panics
    ///
    /// If the file is missing while `CI` is set, or cannot be read or written.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// # fn download(_: &str) -> Vec<u8> { unreachable!() }
    /// let page = datadir.record("site/index.html", || download("https://example.com/"));
    /// assert!(page.starts_with(b"<h1>"));
    /// ```
    #[track_caller]
    pub fn record<B: Into<Vec<u8>>>(
        &self,
        key: impl AsRef<Path>,
        make: impl FnOnce() -> B,
    ) -> Vec<u8> {
        or_panic(self.replay_or_record(key.as_ref(), Box::new(|| make().into())))
    }

    fn replay_or_record(
        &self,
        key: &Path,
        make: Box<dyn FnOnce() -> Vec<u8> + '_>,
    ) -> Result<Vec<u8>> {
        let (key, search) = (Search::key(key)?, self.test.search());
        if let Some(path) = search.find(&key)? {
            return disk::read(&path);
        }
        if self.test.settings.golden.in_ci {
            let miss =
                search.miss(&format!("no recording {:?}", key.path()), Missing::Output(&key));
            let advice =
                "CI is set, so none is made: run the test without CI, and commit the new file";
            return Err(Error::new(ErrorKind::NotFound, format!("{miss}\n{advice}")));
        }
        let bytes = make();
        let path = search.new_path(&key);
        if !store::create(&path, &bytes)? {
            // Another test recorded it meanwhile, and that is what every later run will see.
            return disk::read(&path);
        }
        report::notice(&format!("recorded {}", path.display()));
        Ok(bytes)
    }
}
