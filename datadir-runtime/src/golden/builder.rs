//! `Golden`: the options of a comparison, and the calls that make it.

use std::ffi::OsStr;
use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::sync::Arc;

use super::check::Check;
use super::compare::{bytes, files, patterns, text};
use super::options::Options;
use super::stored::Lookup;
use crate::context::Test;
use crate::error::{Result, or_panic};

/// A stored file or folder to compare a test's output with. [`DataDir::golden`](crate::DataDir::golden)
/// and [`Case::golden`](crate::Case::golden) make one.
///
/// Each `assert_` method panics with a diff if the output differs or the file is missing. With
/// `DATADIR_UPDATE=1` it writes the file instead, says so on stderr, and passes. An option that the
/// method does not use also panics, as do two that contradict each other.
///
/// ```
/// # let datadir = datadir_runtime::data_dir!();
/// // server.log holds "listening on [HOST]:[..]", then a line "...", then "stopped".
/// let log = "listening on localhost:4021\nGET /\nGET /about\nstopped\n";
/// datadir.golden("server.log").var("HOST", "localhost").assert_matches(log);
/// ```
#[derive(Clone)]
#[must_use = "nothing is compared until an `assert_` method is called"]
pub struct Golden {
    test: Arc<Test>,
    key: PathBuf,
    lookup: Lookup,
    options: Options,
}

impl Golden {
    pub(crate) fn new(test: &Arc<Test>, key: &Path) -> Self {
        Self {
            test: Arc::clone(test),
            key: key.to_owned(),
            lookup: Lookup::Golden,
            options: Options::default(),
        }
    }

    /// `name` is that of the test's case.
    pub(crate) fn of_case(test: &Arc<Test>, name: &Path) -> Self {
        Self { lookup: Lookup::Case, ..Self::new(test, name) }
    }

    /// Changes the key's last extension, as [`Path::with_extension`] does.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.in").with_extension("txt").assert_text("Hello\n");
    /// ```
    pub fn with_extension(mut self, extension: impl AsRef<OsStr>) -> Self {
        self.key.set_extension(extension);
        self
    }

    /// For patterns and a program's output: `[NAME]` in the file stands for `value`, which
    /// is only ever text. A name is made of ASCII letters, digits, `_` and `-`.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("server.log").var("HOST", "[::1]").assert_matches("listening on [::1]:80\nstopped\n");
    /// ```
    pub fn var(mut self, name: impl AsRef<str>, value: impl fmt::Display) -> Self {
        self.options.vars.push((name.as_ref().to_owned(), value.to_string()));
        self
    }

    /// For patterns and a program's output: the lines may come in any order.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let golden = datadir.golden("server.log").var("HOST", "a");
    /// golden.unordered().assert_matches("stopped\nlistening on a:1\n");
    /// ```
    pub fn unordered(mut self) -> Self {
        self.options.unordered = true;
        self
    }

    /// For trees: leaves out, on both sides, what matches the glob as a line of `.gitignore` would.
    /// `"*.log"` goes by name at any depth, and `"/target"` or `"docs/*.html"` by the path from the top.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let built = datadir.overlay("site");
    /// std::fs::write(built.join("build.log"), "took 3 ms").unwrap();
    /// datadir.golden("site").skip("*.log").assert_tree(built);
    /// ```
    pub fn skip(mut self, glob: impl AsRef<str>) -> Self {
        self.options.skips.push(glob.as_ref().to_owned());
        self
    }

    /// For text, files and trees: the encoding, a byte-order mark and line ends count too, and an
    /// update stores the very bytes.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").exact().assert_text("Hello\n");
    /// ```
    pub fn exact(mut self) -> Self {
        self.options.exact = true;
        self
    }

    /// For text, patterns, a program's output, files and trees: spaces and tabs at the ends of lines,
    /// blank lines at the end, and the final newline do not count.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").trim_line_ends().assert_text("Hello  ");
    /// ```
    pub fn trim_line_ends(mut self) -> Self {
        self.options.trim_line_ends = true;
        self
    }

    /// For text, patterns and a program's output: `\` counts as `/`, on both sides and in variables.
    /// An update stores `/`.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let golden = datadir.golden("server.log").var("HOST", "run/a").slashes();
    /// golden.assert_matches("listening on run\\a:1\nstopped\n");
    /// ```
    pub fn slashes(mut self) -> Self {
        self.options.slashes = true;
        self
    }

    /// For trees: the output may hold more than the stored tree. An update then adds no entry, unless
    /// there is no stored tree yet.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// let built = datadir.overlay("site");
    /// std::fs::write(built.join("more.html"), "").unwrap();
    /// datadir.golden("site").allow_extra().assert_tree(built);
    /// ```
    pub fn allow_extra(mut self) -> Self {
        self.options.allow_extra = true;
        self
    }

    /// For JSON: two numbers may differ by this much, unless both are written as integers.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("sizes.json").abs_tolerance(0.01).assert_json(&[1.001, 2.5]);
    /// ```
    #[cfg(feature = "json")]
    pub fn abs_tolerance(mut self, tolerance: f64) -> Self {
        self.options.abs_tolerance = Some(tolerance);
        self
    }

    /// For JSON: two numbers may differ by this fraction of the larger, unless both are written as
    /// integers. With both tolerances, either suffices.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("sizes.json").rel_tolerance(0.01).assert_json(&[1.0, 2.51]);
    /// ```
    #[cfg(feature = "json")]
    pub fn rel_tolerance(mut self, tolerance: f64) -> Self {
        self.options.rel_tolerance = Some(tolerance);
        self
    }

    /// Passes if the text is the file's, read as by [`read_normalized`](crate::DataDir::read_normalized). CRLF counts as LF on
    /// both sides, and nothing is a wildcard.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_text("Hello\r\n");
    /// ```
    #[track_caller]
    pub fn assert_text(self, actual: impl AsRef<str>) {
        or_panic(text::text(&or_panic(self.start("assert_text")), actual.as_ref()));
    }

    /// Passes if the bytes are the file's.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_bytes(b"Hello\n");
    /// ```
    #[track_caller]
    pub fn assert_bytes(self, actual: impl AsRef<[u8]>) {
        or_panic(bytes::bytes(&or_panic(self.start("assert_bytes")), actual.as_ref()));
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
        or_panic(patterns::matches(&or_panic(self.start("assert_matches")), actual.as_ref()));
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
        or_panic(files::tree(&or_panic(self.start("assert_tree")), dir.as_ref()));
    }

    /// Passes if the file that your code wrote equals the stored one, as a file in
    /// [`assert_tree`](Self::assert_tree) does. A file that is not text is never held in memory.
    ///
    /// ```
    /// # let (datadir, tmp) = (datadir_runtime::data_dir!(), datadir_runtime::tmp_path!());
    /// datadir.golden("greeting.txt").assert_file(tmp.write("out.txt", "Hello\n"));
    /// ```
    #[track_caller]
    pub fn assert_file(self, path: impl AsRef<Path>) {
        or_panic(files::file(&or_panic(self.start("assert_file")), path.as_ref()));
    }

    /// Passes if a program's status, stdout and stderr fit the file. Each section is a pattern, as for
    /// [`assert_matches`](Self::assert_matches), and there `[%FF]` also stands for that byte.
    ///
    /// ```text
    /// status: 2
    /// --- stdout
    /// read [..] files
    /// --- stderr
    /// error: no such file: [TMP]/a.txt
    /// ```
    ///
    /// ```no_run
    /// # let datadir = datadir_runtime::data_dir!();
    /// let output = std::process::Command::new("rustc").arg("--version").output()?;
    /// datadir.golden("version.txt").assert_output(&output);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn assert_output(self, output: &Output) {
        or_panic(patterns::output(&or_panic(self.start("assert_output")), output));
    }

    /// Passes if `compare`, given the expected bytes and the actual ones, returns `Ok`. Its error is
    /// shown. An update refuses output that `compare` rejects against itself.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_with("HELLO\n", |expected, actual| {
    ///     if expected.eq_ignore_ascii_case(actual) { Ok(()) } else { Err("other letters".into()) }
    /// });
    /// ```
    #[track_caller]
    pub fn assert_with(
        self,
        actual: impl AsRef<[u8]>,
        mut compare: impl FnMut(&[u8], &[u8]) -> Result<(), Box<dyn std::error::Error>>,
    ) {
        or_panic(bytes::with(&or_panic(self.start("assert_with")), actual.as_ref(), &mut compare));
    }

    /// Passes if the value, written as JSON, equals the file's. It needs the feature `json`.
    ///
    /// Key order, spacing and the file's encoding do not count. Numbers are compared as exact decimals,
    /// so `1` equals `1.0`. NaN and the infinities are written as `null`.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("sizes.json").assert_json(&[1.0, 2.5]);
    /// ```
    #[cfg(feature = "json")]
    #[track_caller]
    pub fn assert_json(self, actual: &(impl serde::Serialize + ?Sized)) {
        let unwritable =
            |error| crate::Error::refusal(format!("cannot write the output as JSON: {error}"));
        let output = or_panic(serde_json::to_string(actual).map_err(unwritable));
        or_panic(super::compare::json::json(&or_panic(self.start("assert_json")), &output));
    }

    fn start(&self, call: &str) -> Result<Check<'_>> {
        self.options.validate(call)?;
        Check::start(&self.test, &self.key, self.lookup, &self.options)
    }
}

impl fmt::Debug for Golden {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Golden"))
            .field("test", &self.test.full_name())
            .field("key", &self.key)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
