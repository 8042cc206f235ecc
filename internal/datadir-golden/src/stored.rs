//! Finds the stored entry for a golden key or a recording, or the place for a new one.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use datadir_fs::error::{Error, Result};
use datadir_fs::incomplete::Incomplete;
use datadir_fs::key::Key;
use datadir_fs::message::{Message, quoted};
use datadir_fs::{message, paths};

use crate::checkout::Checkout;
use crate::test::{GoldenDir, Test};

/// Which folders a key is looked for in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lookup {
    /// Those below the option `golden`, or without it the search order.
    Golden,
    /// One folder: the case's place below the option `golden`, or without it the folder that holds
    /// the case.
    Case,
    /// The search order.
    Recording,
}

pub struct StoredEntry<'a> {
    pub test: &'a Test,
    pub checkout: Checkout,
    pub key: Key,
    pub lookup: Lookup,
    /// The folders that the key is looked for in, the most specific first.
    pub search_dirs: Vec<PathBuf>,
    /// The one that it is in, or would go to.
    pub dir: PathBuf,
    /// That joined with the key.
    pub path: PathBuf,
    /// Where to read it; `None` if it is missing.
    pub contents: Option<PathBuf>,
}

impl<'a> StoredEntry<'a> {
    pub fn find(test: &'a Test, key: &Path, lookup: Lookup) -> Result<Self> {
        let key = Key::new(key, "give the golden file or directory a name, such as \"expected\"")?;
        let checkout = Checkout::of(test);
        let search_dirs = search_dirs(test, lookup);
        let (dir, contents) = match checkout.find(&search_dirs, &key)? {
            Some(found) => (found.dir, Some(found.contents)),
            None => (dir_for_new_entry(test, lookup, &search_dirs), None),
        };
        let path = dir.join(key.path());
        let stored = Self { test, checkout, key, lookup, search_dirs, dir, path, contents };
        stored.require_no_mistaken_root()?;
        Ok(stored)
    }

    pub fn exists(&self) -> bool {
        self.contents.is_some()
    }

    /// The bytes of an entry that must be a file; `None` if it is missing.
    pub fn read(&self) -> Result<Option<Vec<u8>>> {
        self.contents.as_deref().map(datadir_fs::read).transpose()
    }

    /// A path for a message, relative to the package where it lies inside.
    pub fn show<'p>(&self, path: &'p Path) -> &'p Path {
        paths::in_package(path, self.test.package_dir)
    }

    /// The folder of the option `golden`, if that is where the key is looked for.
    pub fn golden_dir(&self) -> Option<&Path> {
        golden_dir(self.test, self.lookup).map(|golden| golden.dir.as_path())
    }

    /// Whether it is in a folder of the test itself or of its case, and so no other test's.
    pub fn is_own(&self) -> bool {
        if self.lookup == Lookup::Case || self.golden_dir().is_some() {
            return self.search_dirs[0] == self.dir;
        }
        own_dirs(self.test).any(|dir| *dir == self.dir)
    }

    /// Returns whether deleting the file is safe: no other test's search leads to it, and this
    /// test's search would not find another file instead.
    pub fn can_be_removed(&self) -> Result<bool> {
        let is_shared_by_cases =
            self.lookup != Lookup::Case && self.test.case.as_ref().is_some_and(|case| !case.is_dir);
        let is_above = |own: &PathBuf| *own != self.dir && own.starts_with(&self.dir);
        let is_shared_level = self.test.search.own_dirs.iter().any(is_above);
        if !self.is_own() || is_shared_by_cases || is_shared_level {
            return Ok(false);
        }
        let mut others = self.search_dirs.clone();
        others.retain(|dir| *dir != self.dir);
        Ok(self.checkout.find(&others, &self.key)?.is_none())
    }

    /// Returns why the checkout lacks the test's inputs or this entry, if it does.
    pub fn incomplete_checkout(&self) -> Option<Incomplete> {
        let mut candidates = self.search_dirs.iter().map(|dir| dir.join(self.key.path()));
        self.test
            .runtime
            .incomplete_checkout()
            .or_else(|| candidates.find_map(|path| Incomplete::check_ancestors(&path)))
            .or_else(|| Incomplete::check_contents(&self.path))
    }

    /// How a test can keep its expected output apart from its inputs.
    pub fn advice_on_location(&self) -> &'static str {
        match self.lookup {
            Lookup::Golden => {
                "use another key, or keep the golden files separate by setting `golden = \
                 \"tests/expected\"`"
            }
            Lookup::Case => {
                "name another file with `with_extension`, or keep the golden files separate by \
                 setting `golden = \"tests/expected\"`"
            }
            Lookup::Recording => {
                "use another key, or create that file yourself in the directory where you want it"
            }
        }
    }

    /// The error for an entry that is missing.
    pub fn miss(&self) -> Error {
        let noun = if self.lookup == Lookup::Recording { "recording" } else { "golden file" };
        let what = message!("no {noun} {key}", key = Message::key(self.key.path()));
        let message = self.test.runtime.describe_missing(what, &self.key, &self.search_dirs);
        match self.lookup {
            Lookup::Recording => Error::missing_input(message),
            // Unlike a missing input, this may be how a known failure fails.
            Lookup::Golden | Lookup::Case => Error::new(ErrorKind::NotFound, message),
        }
    }

    /// With `each = "source/*"` and `root = "target"`, the key `a.rs` finds `source/a.rs` first. Every
    /// case would pass against itself, while the files in `target` are never looked at.
    fn require_no_mistaken_root(&self) -> Result<()> {
        let test = self.test;
        let (Some(case), Some(root_option)) = (&test.case, test.root_option) else {
            return Ok(());
        };
        let Some(relative) = paths::rebase(&self.path, &case.path, &case.relative) else {
            return Ok(());
        };
        if self.lookup == Lookup::Recording || test.golden_dir.is_some() {
            return Ok(());
        }
        let own = paths::resolve(&self.path);
        let is_alternative = |other: &&PathBuf| {
            own.exists()
                && other.exists()
                && other.is_dir() == own.is_dir()
                && paths::resolve(other) != own
        };
        let order = &self.test.search;
        for root in &order.roots {
            let mut places = Vec::new();
            // A case that is a folder may well override a shared file of the same key.
            if !case.is_dir {
                let levels = order.dirs.iter().filter(|dir| dir.starts_with(&root.dir));
                places.extend(levels.map(|dir| dir.join(self.key.path())));
            }
            places.push(root.dir.join(&relative));
            if let Some(other) = places.iter().find(is_alternative) {
                return Err(Error::usage(message!(
                    "the golden key {key} finds the case's own file, {own}, instead of {other}, \
                     so the case would be compared with itself\n\
                     hint: replace `root = {root_option:?}` with `golden = {root_dir}`",
                    key = Message::key(self.key.path()),
                    own = self.show(&self.path),
                    other = self.show(other),
                    root_dir = quoted(&paths::relative(test.package_dir, &root.dir)),
                )));
            }
        }
        Ok(())
    }
}

fn golden_dir(test: &Test, lookup: Lookup) -> Option<&GoldenDir> {
    test.golden_dir.as_ref().filter(|_| lookup != Lookup::Recording)
}

fn search_dirs(test: &Test, lookup: Lookup) -> Vec<PathBuf> {
    match (golden_dir(test, lookup), &test.case) {
        (None, Some(case)) if lookup == Lookup::Case => vec![case.parent().to_owned()],
        (None, _) => test.search.dirs.clone(),
        (Some(golden), None) => golden.levels.clone(),
        (Some(golden), Some(case)) if case.is_dir && lookup == Lookup::Golden => {
            vec![golden.dir.join(&case.relative)]
        }
        (Some(golden), Some(case)) => {
            let above_case = case.relative.parent().unwrap_or(Path::new(""));
            vec![paths::join(&golden.dir, above_case)]
        }
    }
}

/// The folders of the test's case and of the test itself.
fn own_dirs(test: &Test) -> impl Iterator<Item = &PathBuf> {
    test.case.iter().map(|case| &case.search_dir).chain(&test.search.own_dirs)
}

fn dir_for_new_entry(test: &Test, lookup: Lookup, search_dirs: &[PathBuf]) -> PathBuf {
    if let Some(golden) = golden_dir(test, lookup) {
        let goes_to_top = test.case.is_none() && (golden.is_flat || is_doctest(test));
        return if goes_to_top { golden.dir.clone() } else { search_dirs[0].clone() };
    }
    if lookup == Lookup::Case {
        return search_dirs[0].clone();
    }
    let order = &test.search;
    // A `src/data` is more often a module than a folder of test data.
    let src = test.package_dir.join("src");
    let in_use = order.roots.iter().rfind(|root| root.dir.is_dir() && !root.dir.starts_with(&src));
    let root = in_use.unwrap_or(&order.default_root);
    if is_doctest(test) {
        return root.dir.clone();
    }
    own_dirs(test).find(|dir| dir.is_dir()).unwrap_or(&root.own).clone()
}

/// rustdoc names a doctest's module after its rank, or its function after its line. A folder of that
/// name would be lost with the next edit above it.
fn is_doctest(test: &Test) -> bool {
    let module_path = test.module_path;
    let is_merged = module_path.contains("::__doctest_");
    let is_built_alone = module_path.split("::").next() == Some("rust_out");
    is_merged || is_built_alone
}
