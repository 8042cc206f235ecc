//! Finds the golden file or recording for a key, or chooses the path for a new one.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::incomplete::Incomplete;
use datadir_fs::key::Key;
use datadir_fs::message::{Message, quoted};
use datadir_fs::{message, paths};

use crate::checkout::Checkout;
use crate::test_info::{GoldenDir, TestInfo};

/// The kind of request, which determines the directories in which a key is looked up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LookupKind {
    /// `DataDir::golden` searches below the directory that the `golden` option names, or uses the
    /// normal search order if the option is not set.
    Golden,
    /// `Case::golden` searches one directory. For the case `source/x/a.sql` of `source/**/*.sql`,
    /// that is `<golden>/x`, or `source/x` if the `golden` option is not set.
    Case,
    /// `DataDir::record` uses the normal search order.
    Recording,
}

/// The location of a golden file, golden tree or recording, which may not exist yet.
pub struct StoredEntry<'a> {
    pub test: &'a TestInfo,
    pub checkout: Checkout,
    pub key: Key,
    pub lookup: LookupKind,
    /// The directories in which the key is looked up, the most specific first.
    pub search_dirs: Vec<PathBuf>,
    /// The search directory that contains the entry, or in which it would be created.
    pub dir: PathBuf,
    /// The entry's path in the checkout, which is `dir` joined with the key.
    pub path: PathBuf,
    /// The path from which to read the entry, or `None` if it is missing. In a review, this may be
    /// the pending version.
    pub read_path: Option<PathBuf>,
}

impl<'a> StoredEntry<'a> {
    /// Looks up `key`. A missing entry is not an error.
    pub fn find(test: &'a TestInfo, key: &Path, lookup: LookupKind) -> Result<Self> {
        let key = Key::new(key, "give the golden file or directory a name, such as \"expected\"")?;
        let checkout = Checkout::of(test);
        let search_dirs = search_dirs(test, lookup);
        let (dir, read_path) = match checkout.find(&search_dirs, &key)? {
            Some(found) => (found.dir, Some(found.read_path)),
            None => (dir_for_new_entry(test, lookup, &search_dirs), None),
        };
        let path = dir.join(key.path());
        let stored = Self { test, checkout, key, lookup, search_dirs, dir, path, read_path };
        stored.require_no_mistaken_root()?;
        Ok(stored)
    }

    pub fn exists(&self) -> bool {
        self.read_path.is_some()
    }

    /// Reads the entry, which must be a file. Returns `None` if it is missing.
    pub fn read(&self) -> Result<Option<Vec<u8>>> {
        self.read_path.as_deref().map(datadir_fs::read).transpose()
    }

    /// Shortens `path` for a message, by making it relative to the package if it is inside it.
    pub fn display_path<'p>(&self, path: &'p Path) -> &'p Path {
        paths::in_package(path, self.test.package_dir)
    }

    /// Returns the directory of the `golden` option, if this lookup uses it.
    pub fn golden_dir(&self) -> Option<&Path> {
        golden_dir(self.test, self.lookup).map(|golden| golden.dir.as_path())
    }

    /// Returns whether the entry is in the test's own directory or that of its case, instead of a
    /// shared directory.
    pub fn is_own(&self) -> bool {
        if self.lookup == LookupKind::Case || self.golden_dir().is_some() {
            return self.search_dirs[0] == self.dir;
        }
        own_dirs(self.test).any(|dir| *dir == self.dir)
    }

    /// Returns whether deleting the file is safe: no other test's search leads to it, and this
    /// test's search would not find another file instead.
    pub fn can_be_removed(&self) -> Result<bool> {
        let is_shared_by_cases = self.lookup != LookupKind::Case
            && self.test.case.as_ref().is_some_and(|case| !case.is_dir);
        // Any test can reach a file in a subdirectory of a shared search directory, with a key such
        // as `subdir/a.txt`.
        let search = &self.test.search;
        let is_shared =
            |dir: &PathBuf| search.own_dirs.iter().any(|own| own != dir && own.starts_with(dir));
        let is_below_shared_dir =
            search.dirs.iter().any(|dir| is_shared(dir) && self.dir.starts_with(dir))
                && !search.own_dirs.iter().any(|own| self.dir.starts_with(own));
        if !self.is_own() || is_shared_by_cases || is_below_shared_dir {
            return Ok(false);
        }
        let mut others = self.search_dirs.clone();
        others.retain(|dir| *dir != self.dir);
        Ok(self.checkout.find(&others, &self.key)?.is_none())
    }

    /// Checks for data that was not fully checked out, such as a Git LFS pointer or an empty
    /// submodule.
    pub fn incomplete_checkout(&self) -> Option<Incomplete> {
        let mut candidates = self.search_dirs.iter().map(|dir| dir.join(self.key.path()));
        self.test
            .runtime
            .incomplete_checkout()
            .or_else(|| candidates.find_map(|path| Incomplete::check_ancestors(&path)))
            .or_else(|| Incomplete::check_contents(&self.path))
    }

    /// Returns a hint on how to keep the entry separate from the test's inputs.
    pub fn location_hint(&self) -> &'static str {
        match self.lookup {
            LookupKind::Golden => {
                "use another key, or keep the golden files separate by setting `golden = \
                 \"tests/expected\"`"
            }
            LookupKind::Case => {
                "name another file with `with_extension`, or keep the golden files separate by \
                 setting `golden = \"tests/expected\"`"
            }
            LookupKind::Recording => {
                "use another key, or create that file yourself in the directory where you want it"
            }
        }
    }

    /// Returns the error to report if the entry is missing.
    pub fn missing_error(&self) -> Error {
        let noun = if self.lookup == LookupKind::Recording { "recording" } else { "golden file" };
        let what = message!("no {noun} {key}", key = Message::key(self.key.path()));
        let message = self.test.runtime.describe_missing(what, &self.key, &self.search_dirs);
        match self.lookup {
            LookupKind::Recording => Error::missing_input(message),
            // `missing_input` creates a setup error, which `xfail` does not accept as the expected
            // failure. A missing golden file does count as that failure.
            LookupKind::Golden | LookupKind::Case => Error::new(ErrorKind::NotFound, message),
        }
    }

    /// Returns an error if the test seems to use the `root` option where it needs `golden`.
    ///
    /// With `each = "source/*"` and `root = "target"`, the key `a.rs` finds `source/a.rs` first.
    /// Every case would be compared with itself and pass, and the files in `target` would never be
    /// read.
    fn require_no_mistaken_root(&self) -> Result<()> {
        let test = self.test;
        let (Some(case), Some(root_option)) = (&test.case, test.root_option) else {
            return Ok(());
        };
        let Some(relative) = paths::rebase(&self.path, &case.path, &case.relative) else {
            return Ok(());
        };
        if self.lookup == LookupKind::Recording || test.golden_dir.is_some() {
            return Ok(());
        }
        let case_file = paths::resolve(&self.path);
        let is_alternative = |other: &&PathBuf| {
            case_file.exists()
                && other.exists()
                && other.is_dir() == case_file.is_dir()
                && paths::resolve(other) != case_file
        };
        let order = &self.test.search;
        for root in &order.roots {
            let mut candidates = Vec::new();
            // A case that is a directory may intentionally override a shared file with the same
            // key.
            if !case.is_dir {
                let levels = order.dirs.iter().filter(|dir| dir.starts_with(&root.dir));
                candidates.extend(levels.map(|dir| dir.join(self.key.path())));
            }
            candidates.push(root.dir.join(&relative));
            if let Some(other) = candidates.iter().find(is_alternative) {
                return Err(Error::usage(message!(
                    "the golden key {key} finds the case's own file, {case_file}, instead of {other}, \
                     so the case would be compared with itself\n\
                     hint: replace `root = {root_option:?}` with `golden = {root_dir}`",
                    key = Message::key(self.key.path()),
                    case_file = self.display_path(&self.path),
                    other = self.display_path(other),
                    root_dir = quoted(&paths::relative(test.package_dir, &root.dir)),
                )));
            }
        }
        Ok(())
    }
}

fn golden_dir(test: &TestInfo, lookup: LookupKind) -> Option<&GoldenDir> {
    test.golden_dir.as_ref().filter(|_| lookup != LookupKind::Recording)
}

fn search_dirs(test: &TestInfo, lookup: LookupKind) -> Vec<PathBuf> {
    match (golden_dir(test, lookup), &test.case) {
        (None, Some(case)) if lookup == LookupKind::Case => vec![case.parent().to_owned()],
        (None, _) => test.search.dirs.clone(),
        (Some(golden), None) => golden.levels.clone(),
        (Some(golden), Some(case)) if case.is_dir && lookup == LookupKind::Golden => {
            vec![golden.dir.join(&case.relative)]
        }
        (Some(golden), Some(case)) => {
            let case_parent = case.relative.parent().unwrap_or(Path::new(""));
            vec![paths::join(&golden.dir, case_parent)]
        }
    }
}

/// Returns the directory of the test's case, followed by the test's own directories.
fn own_dirs(test: &TestInfo) -> impl Iterator<Item = &PathBuf> {
    test.case.iter().map(|case| &case.search_dir).chain(&test.search.own_dirs)
}

/// Chooses the directory in which to create a missing entry. `docs/golden.md` lists the rules.
fn dir_for_new_entry(test: &TestInfo, lookup: LookupKind, search_dirs: &[PathBuf]) -> PathBuf {
    if let Some(golden) = golden_dir(test, lookup) {
        let use_top_level = test.case.is_none() && (golden.is_flat || is_doctest(test));
        return if use_top_level { golden.dir.clone() } else { search_dirs[0].clone() };
    }
    if lookup == LookupKind::Case {
        return search_dirs[0].clone();
    }
    let order = &test.search;
    // `src/data` is more likely to be a module than a directory of test data.
    let src = test.package_dir.join("src");
    let in_use = order.roots.iter().rfind(|root| root.dir.is_dir() && !root.dir.starts_with(&src));
    let root = in_use.unwrap_or(&order.default_root);
    if is_doctest(test) {
        return root.dir.clone();
    }
    own_dirs(test).find(|dir| dir.is_dir()).unwrap_or(&root.own).clone()
}

/// Returns whether the test is a doctest.
///
/// A doctest has no stable name, because rustdoc generates one from the doctest's index or line
/// number. A directory with that name would no longer be found after an edit earlier in the file.
fn is_doctest(test: &TestInfo) -> bool {
    let module_path = test.module_path;
    let is_merged = module_path.contains("::__doctest_");
    let is_built_alone = module_path.split("::").next() == Some("rust_out");
    is_merged || is_built_alone
}
