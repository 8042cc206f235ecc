//! Golden files: expected output that is stored with the tests, and rewritten on request.

mod align;
mod diff;
mod file;
mod guard;
mod matching;
mod mirror;
mod pattern;
mod record;
mod rewrite;
mod store;
mod tree;

use std::fmt;
use std::path::{Path, PathBuf};

use crate::copy::NameRules;
use crate::error::{Error, Result, or_panic};
use crate::fixtures::DataDir;
use pattern::Vars;
use store::Entry;

impl DataDir {
    /// The expected output stored under `key`: always the checked-in file, also in copy mode.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_text("Hello\n");
    /// ```
    pub fn golden(&self, key: impl AsRef<Path>) -> Golden {
        Golden {
            data: self.clone(),
            key: key.as_ref().to_owned(),
            vars: Vec::new(),
            unordered: false,
            skips: Vec::new(),
        }
    }
}

/// A stored file or folder to compare a test's output with. [`DataDir::golden`] makes one.
///
/// Each `assert_` method panics with a diff if the output differs or the file is missing. With
/// `DATADIR_UPDATE=1` it writes the file instead, says so on stderr, and passes. An option that the
/// method does not use also panics.
///
/// ```
/// # let datadir = datadir_runtime::data_dir!();
/// // server.log holds "listening on [HOST]:[..]", then a line "...", then "stopped".
/// let log = "listening on localhost:4021\nGET /\nGET /about\nstopped\n";
/// datadir.golden("server.log").var("HOST", "localhost").assert_matches(log);
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is compared until an `assert_` method is called"]
pub struct Golden {
    data: DataDir,
    key: PathBuf,
    vars: Vec<(String, String)>,
    unordered: bool,
    skips: Vec<String>,
}

impl Golden {
    /// For [`assert_matches`](Self::assert_matches): `[NAME]` in the file stands for `value`, which
    /// is only ever text. A name is made of ASCII letters, digits, `_` and `-`.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("server.log").var("HOST", "[::1]").assert_matches("listening on [::1]:80\nstopped\n");
    /// ```
    pub fn var(mut self, name: impl AsRef<str>, value: impl fmt::Display) -> Self {
        self.vars.push((name.as_ref().to_owned(), value.to_string()));
        self
    }

    /// For [`assert_matches`](Self::assert_matches): the lines may come in any order.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let golden = datadir.golden("server.log").var("HOST", "a");
    /// golden.unordered().assert_matches("stopped\nlistening on a:1\n");
    /// ```
    pub fn unordered(mut self) -> Self {
        self.unordered = true;
        self
    }

    /// For [`assert_tree`](Self::assert_tree): leaves out, on both sides and at any depth, every entry
    /// whose name matches the glob.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let built = datadir.overlay("site");
    /// std::fs::write(built.join("build.log"), "took 3 ms").unwrap();
    /// datadir.golden("site").skip("*.log").assert_tree(built);
    /// ```
    pub fn skip(mut self, glob: impl AsRef<str>) -> Self {
        self.skips.push(glob.as_ref().to_owned());
        self
    }

    /// Passes if the text is the file's, read as by [`DataDir::read_normalized`]. CRLF counts as LF on
    /// both sides, and nothing is a wildcard.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_text("Hello\r\n");
    /// ```
    #[track_caller]
    pub fn assert_text(self, actual: impl AsRef<str>) {
        or_panic(file::check_text(&or_panic(self.entry("assert_text")), actual.as_ref()));
    }

    /// Passes if the bytes are the file's.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_bytes(b"Hello\n");
    /// ```
    #[track_caller]
    pub fn assert_bytes(self, actual: impl AsRef<[u8]>) {
        or_panic(file::check_bytes(&or_panic(self.entry("assert_bytes")), actual.as_ref()));
    }

    /// Like [`assert_text`](Self::assert_text), but the file is a pattern.
    ///
    /// | in the file | stands for |
    /// |---|---|
    /// | `[..]` | any part of a line |
    /// | a line `...` | any number of lines |
    /// | `[TMP]` | the test's temporary folder |
    /// | `[NAME]` | the value given to [`var`](Self::var) |
    /// | `[[]`, `[.]` | a literal `[`, a literal `.` |
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("server.log").var("HOST", "a").assert_matches("listening on a:1\nstopped\n");
    /// ```
    #[track_caller]
    pub fn assert_matches(self, actual: impl AsRef<str>) {
        or_panic(self.check_pattern(actual.as_ref()));
    }

    /// Passes if the folder has the stored folder's entries and no others, with the same contents
    /// (text as in [`assert_text`](Self::assert_text)), link targets and executable bits. Empty folders
    /// are ignored, as Git cannot store them.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let tmp = datadir_runtime::tmp_path!();
    /// tmp.write("index.html", "<h1>Home</h1>\n");
    /// datadir.golden("site").assert_tree(&tmp);
    /// ```
    #[track_caller]
    pub fn assert_tree(self, dir: impl AsRef<Path>) {
        or_panic(self.check_tree(dir.as_ref()));
    }

    fn check_pattern(&self, actual: &str) -> Result<()> {
        let entry = self.entry("assert_matches")?;
        file::check_pattern(&entry, actual, Vars::new(&self.vars)?, self.unordered)
    }

    fn check_tree(&self, actual: &Path) -> Result<()> {
        let entry = self.entry("assert_tree")?;
        let mut names = NameRules::default();
        self.skips.iter().try_for_each(|pattern| names.skip(pattern))?;
        tree::check(&entry, actual, &names)
    }

    /// Finds the stored file for `call`, once it is clear that no option would go unused.
    fn entry(&self, call: &str) -> Result<Entry<'_>> {
        for (option, is_set, used_by) in [
            ("var", !self.vars.is_empty(), "assert_matches"),
            ("unordered", self.unordered, "assert_matches"),
            ("skip", !self.skips.is_empty(), "assert_tree"),
        ] {
            if is_set && call != used_by {
                return Err(Error::refusal(format!(
                    "`.{option}` has no effect on `{call}`: it is for `{used_by}`"
                )));
            }
        }
        Entry::find(&self.data.test, &self.key)
    }
}
