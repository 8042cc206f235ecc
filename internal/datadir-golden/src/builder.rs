//! `Golden`: the options of a comparison, and the calls that make it.

use std::ffi::OsStr;
use std::fmt;
use std::path::{self, Path};
use std::process::Output;
use std::sync::Arc;

use datadir_fs::error::{Error, Result};
use datadir_fs::message;

use crate::check::{Check, GoldenSpec};
use crate::compare::{bytes, closure, files, patterns, text};
use crate::options::{Call, CompareOptions};
use crate::stored::Lookup;
use crate::test::Test;

/// A stored file or folder to compare a test's output with. `DataDir::golden`
/// and `Case::golden` make one.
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
#[must_use = "nothing is compared until a method such as `assert_text` is called"]
pub struct Golden {
    pub(super) spec: GoldenSpec,
}

/// Implements `DataDir::golden`. An associated function would become part of the public API.
pub fn golden_for_key(test: Test, key: &Path) -> Golden {
    Golden::new(test, key, Lookup::Golden)
}

/// Implements `Case::golden`, given the case's file name.
pub fn golden_for_case(test: Test, file_name: &Path) -> Golden {
    Golden::new(test, file_name, Lookup::Case)
}

impl Golden {
    fn new(test: Test, key: &Path, lookup: Lookup) -> Self {
        let spec = GoldenSpec {
            test: Arc::new(test),
            key: key.to_owned(),
            lookup,
            has_dotted_extension: false,
            options: CompareOptions::default(),
        };
        Self { spec }
    }

    /// Changes the key's last extension, as [`Path::with_extension`] does. Give it without a dot.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.in").with_extension("txt").assert_text("Hello\n");
    /// ```
    #[track_caller]
    pub fn with_extension(mut self, extension: impl AsRef<OsStr>) -> Self {
        let extension = extension.as_ref();
        self.spec.test.or_panic(validate_extension(extension));
        self.spec.key.set_extension(extension);
        self.spec.has_dotted_extension = extension.as_encoded_bytes().starts_with(b".");
        self
    }

    /// For a file that comes from elsewhere, such as a conformance corpus: this comparison never
    /// writes it, so a mismatch fails under an update or a review too.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").read_only().assert_text("Hello\n");
    /// ```
    pub fn read_only(mut self) -> Self {
        self.spec.options.read_only = true;
        self
    }

    /// For text, bytes and patterns: a missing file stands for empty output. An update that meets
    /// empty output removes the file, unless the search would then find another.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("warnings.txt").empty_if_missing().assert_text("");
    /// ```
    pub fn empty_if_missing(mut self) -> Self {
        self.spec.options.empty_if_missing = true;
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
        self.spec.options.vars.push((name.as_ref().to_owned(), value.to_string()));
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
        self.spec.options.unordered = true;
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
        self.spec.options.skips.push(glob.as_ref().to_owned());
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
        self.spec.options.exact = true;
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
        self.spec.options.leniency.trim_line_ends = true;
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
        self.spec.options.leniency.slashes = true;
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
        self.spec.options.allow_extra = true;
        self
    }

    /// Passes if the text is the file's, read as by `DataDir::read_normalized`.
    /// CRLF counts as LF on both sides, and nothing is a wildcard.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_text("Hello\r\n");
    /// ```
    #[track_caller]
    pub fn assert_text(self, actual: impl AsRef<str>) {
        let actual = actual.as_ref();
        self.run(Call::Text, |check| text::text(&check, actual));
    }

    /// Passes if the bytes are the file's.
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// datadir.golden("greeting.txt").assert_bytes(b"Hello\n");
    /// ```
    #[track_caller]
    pub fn assert_bytes(self, actual: impl AsRef<[u8]>) {
        let actual = actual.as_ref();
        self.run(Call::Bytes, |check| bytes::bytes(&check, actual));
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
        let actual = actual.as_ref();
        self.run(Call::Matches, |check| patterns::matches(&check, actual));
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
        let dir = dir.as_ref();
        self.run(Call::Tree, |check| files::tree(&check, dir));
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
        let path = path.as_ref();
        self.run(Call::File, |check| files::file(&check, path));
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
        self.run(Call::Output, |check| patterns::output(&check, output));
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
        let actual = actual.as_ref();
        self.run(Call::With, |check| closure::with(check, actual, &mut compare));
    }

    #[track_caller]
    pub(super) fn run(&self, call: Call, compare: impl FnOnce(Check) -> Result<()>) {
        self.spec.test.or_panic(self.spec.start(call).and_then(compare));
    }
}

fn validate_extension(extension: &OsStr) -> Result<()> {
    if extension.to_string_lossy().contains(path::is_separator) {
        return Err(Error::usage(message!(
            "`.with_extension({extension})` is not valid: it contains a path separator",
            extension = format!("{extension:?}")
        )));
    }
    Ok(())
}

impl fmt::Debug for Golden {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Golden")
            .field("test", &self.spec.test.full_name)
            .field("key", &self.spec.key)
            .field("options", &self.spec.options)
            .finish_non_exhaustive()
    }
}
