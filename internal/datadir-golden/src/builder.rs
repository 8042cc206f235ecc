//! Defines `Golden`, the public builder, and the methods that set its options.

use std::ffi::OsStr;
use std::fmt;
use std::path::{self, Path};
use std::sync::Arc;

use datadir_fs::error::{Error, Result};
use datadir_fs::message;

use crate::check::GoldenSpec;
use crate::options::CompareOptions;
use crate::stored::LookupKind;
use crate::test_info::TestInfo;

/// A comparison between a test's output and a golden file.
///
/// A *golden file* is a checked-in file that contains a test's expected output. A directory that is
/// used in the same way is a *golden tree*. To use one, create a `Golden` with `DataDir::golden` or
/// `Case::golden`, set any options, and call one of the `assert_` methods. If the output is
/// different, the test fails with a diff.
///
/// # Examples
///
/// ```
/// # let datadir = datadir_runtime::data_dir!();
/// // greeting.txt contains "Hello\n".
/// datadir.golden("greeting.txt").assert_text("Hello\n");
/// ```
///
/// If parts of the output change from run to run, write the golden file as a pattern. This is
/// `server.log`:
///
/// ```text
/// listening on [HOST]:[..]
/// ...
/// stopped
/// ```
///
/// ```
/// # let datadir = datadir_runtime::data_dir!();
/// let log = "listening on localhost:4021\nGET /\nGET /about\nstopped\n";
/// datadir.golden("server.log").var("HOST", "localhost").assert_matches(log);
/// ```
///
/// # Creating and updating golden files
///
/// You do not need to write golden files by hand. Run `DATADIR_UPDATE=1 cargo test`, which is
/// called an *update*. During an update, a comparison that would have failed stores the output,
/// prints the file's path to stderr, and passes. The old file is backed up first. Check the new
/// contents, and commit them.
///
/// To see each change before it is stored, install `cargo-datadir` and run `cargo datadir review`
/// instead. A *review* shows each diff and asks whether to accept it.
///
/// An update refuses to write anything that would destroy test data or code, or make the next run
/// fail. For example, it does not overwrite a file that the test has requested as an input, or let
/// two tests store different contents in one file. It also writes nothing for a case that matches
/// `xfail`, or if the mismatch is the panic that `#[should_panic]` expects.
///
/// # Where golden files are stored
///
/// The argument of `DataDir::golden` is a *key*, which is a relative path. By default, datadir
/// looks it up in the same search directories as any other test data. It always uses the checked-in
/// file, even if the test has the `copy` option. If the file does not exist, an update creates it
/// in the first of these directories that applies. The examples are for `fn greets` in
/// `tests/cli.rs`.
///
/// 1. The directory of the case, if the test uses `each`.
/// 2. The test's own directory, such as `tests/cli/greets/`, if it exists.
/// 3. The test's directory in a shared root, such as `tests/data/cli/greets/`.
///
/// To keep expected output separate from inputs, set the `golden` option, as in
/// `#[datadir(golden = "tests/expected")]`. datadir then looks for golden files only below that
/// directory, and creates new ones there, such as in `tests/expected/cli/greets/`.
///
/// # Comparisons
///
/// | Method | Compares |
/// |---|---|
/// | [`assert_text`](Self::assert_text) | Text, treating CRLF and LF as equal |
/// | [`assert_bytes`](Self::assert_bytes) | Bytes, exactly |
/// | [`assert_matches`](Self::assert_matches) | Text, with a pattern that can contain wildcards |
/// | [`assert_output`](Self::assert_output) | A program's exit status, stdout and stderr |
/// | [`assert_json`](Self::assert_json) | A value, as JSON (requires the `json` feature) |
/// | [`assert_file`](Self::assert_file) | A file on disk |
/// | [`assert_tree`](Self::assert_tree) | A directory and everything in it |
/// | [`assert_with`](Self::assert_with) | Bytes, using your own closure |
///
/// # Options
///
/// Set options before calling the `assert_` method. The second column names the `assert_` methods
/// that each option applies to.
///
/// | Option | Applies to |
/// |---|---|
/// | [`with_extension`](Self::with_extension) | All |
/// | [`read_only`](Self::read_only) | All |
/// | [`empty_if_missing`](Self::empty_if_missing) | `text`, `bytes`, `matches` |
/// | [`var`](Self::var) | `matches`, `output` |
/// | [`unordered`](Self::unordered) | `matches`, `output` |
/// | [`slashes`](Self::slashes) | `text`, `matches`, `output` |
/// | [`trim_line_ends`](Self::trim_line_ends) | `text`, `matches`, `output`, `file`, `tree` |
/// | [`exact`](Self::exact) | `text`, `file`, `tree` |
/// | [`skip`](Self::skip) | `tree` |
/// | [`allow_extra`](Self::allow_extra) | `tree` |
/// | [`abs_tolerance`](Self::abs_tolerance) | `json` |
/// | [`rel_tolerance`](Self::rel_tolerance) | `json` |
/// | [`redact`](Self::redact) | `json` |
///
/// # Panics
///
/// Every `assert_` method panics if:
///
/// - the output does not match or the golden file is missing, unless the file is being updated;
/// - an update refuses to store the output, or a file cannot be read or written;
/// - the key is empty, is an absolute path, or contains `..` or a name that the platform forbids;
/// - an option has an invalid value, does not apply to the method, or contradicts another option.
#[derive(Clone)]
#[must_use = "nothing is compared until a method such as `assert_text` is called"]
pub struct Golden {
    pub(super) spec: GoldenSpec,
}

/// Implements `DataDir::golden`. This is a free function because any public associated function of
/// `Golden` would be visible to users.
pub fn golden_for_key(test: TestInfo, key: &Path) -> Golden {
    Golden::new(test, key, LookupKind::Golden)
}

/// Implements `Case::golden`, given the case's file name.
pub fn golden_for_case(test: TestInfo, file_name: &Path) -> Golden {
    Golden::new(test, file_name, LookupKind::Case)
}

impl Golden {
    fn new(test: TestInfo, key: &Path, lookup: LookupKind) -> Self {
        let spec = GoldenSpec {
            test: Arc::new(test),
            key: key.to_owned(),
            lookup,
            has_dotted_extension: false,
            options: CompareOptions::default(),
        };
        Self { spec }
    }

    /// Replaces the last extension of the key, as [`Path::with_extension`] does.
    ///
    /// This is most useful with `Case::golden`, whose key is the file name of the case. Pass the
    /// extension without a leading dot. `".txt"` would name the file `a..txt`, and the comparison
    /// panics unless that file already exists.
    ///
    /// # Panics
    ///
    /// Panics if `extension` contains a path separator.
    ///
    /// # Examples
    ///
    /// ```
    /// use datadir_runtime::Case;
    ///
    /// // Compares the result for `a.in` with `a.out`, for `b.in` with `b.out`, and so on.
    /// fn check(case: &Case) {
    ///     let output = case.read_to_string().to_uppercase();
    ///     case.golden().with_extension("out").assert_text(output);
    /// }
    /// ```
    #[track_caller]
    pub fn with_extension(mut self, extension: impl AsRef<OsStr>) -> Self {
        let extension = extension.as_ref();
        self.spec.test.or_panic(validate_extension(extension));
        self.spec.key.set_extension(extension);
        self.spec.has_dotted_extension = extension.as_encoded_bytes().starts_with(b".");
        self
    }

    /// Prevents this comparison from changing the golden file, so a mismatch fails even during an
    /// update or a review.
    ///
    /// Use this for files that you do not maintain, such as those of a conformance suite.
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // The specification defines this output, so a difference is always a bug in our code.
    /// datadir.golden("greeting.txt").read_only().assert_text("Hello\n");
    /// ```
    pub fn read_only(mut self) -> Self {
        self.spec.options.read_only = true;
        self
    }

    /// Treats a missing golden file as empty, so that output which is usually empty needs no file.
    ///
    /// When the output becomes empty, an update deletes the golden file. The file is emptied
    /// instead if it is within a directory that other tests or cases search, or if deleting it
    /// would make the search find another file with the same key. Note that a misspelled key goes
    /// unnoticed as long as the output is empty.
    ///
    /// This option applies to [`assert_text`](Self::assert_text),
    /// [`assert_bytes`](Self::assert_bytes) and [`assert_matches`](Self::assert_matches).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // There is no warnings.txt, so this passes only if there are no warnings.
    /// let warnings: Vec<String> = Vec::new();
    /// datadir.golden("warnings.txt").empty_if_missing().assert_text(warnings.concat());
    /// ```
    pub fn empty_if_missing(mut self) -> Self {
        self.spec.options.empty_if_missing = true;
        self
    }

    /// Defines a pattern variable, so that `[NAME]` in the golden file matches `value`.
    ///
    /// The value is plain text, and is never treated as a pattern. An update replaces the value
    /// with `[NAME]` in the lines that it writes. The name may contain only ASCII letters, digits,
    /// `_` and `-`, or the comparison panics.
    ///
    /// This option applies to [`assert_matches`](Self::assert_matches) and
    /// [`assert_output`](Self::assert_output).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // server.log starts with "listening on [HOST]:[..]", so it works on any machine.
    /// let host = "build-07";
    /// let log = format!("listening on {host}:80\nstopped\n");
    /// datadir.golden("server.log").var("HOST", host).assert_matches(log);
    /// ```
    pub fn var(mut self, name: impl AsRef<str>, value: impl fmt::Display) -> Self {
        self.spec.options.vars.push((name.as_ref().to_owned(), value.to_string()));
        self
    }

    /// Allows the lines of the output to be in any order.
    ///
    /// This option applies to [`assert_matches`](Self::assert_matches) and
    /// [`assert_output`](Self::assert_output).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // workers.log lists worker 1 first, but either thread can finish first.
    /// let log = "worker 2 finished\nworker 1 finished\n";
    /// datadir.golden("workers.log").unordered().assert_matches(log);
    /// ```
    pub fn unordered(mut self) -> Self {
        self.spec.options.unordered = true;
        self
    }

    /// Ignores the entries that match `glob`, in both the output and the golden tree.
    ///
    /// The pattern uses the syntax of `.gitignore`. `"*.log"` matches a name at any depth, while
    /// `"/target"` and `"docs/*.html"` match paths from the top level of the tree. Call this method
    /// once for each pattern. An invalid pattern makes the comparison panic.
    ///
    /// This option applies to [`assert_tree`](Self::assert_tree).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// # let tmp = datadir_runtime::tmp_path!();
    /// std::fs::write(tmp.join("index.html"), "<h1>Home</h1>\n")?;
    /// // The log is different in every run, so it is not part of the golden tree.
    /// std::fs::write(tmp.join("build.log"), "took 3 ms\n")?;
    /// datadir.golden("site").skip("*.log").assert_tree(&tmp);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn skip(mut self, glob: impl AsRef<str>) -> Self {
        self.spec.options.skips.push(glob.as_ref().to_owned());
        self
    }

    /// Makes a text comparison exact, so that the encoding, the byte-order mark and the line
    /// endings must also match.
    ///
    /// An update then stores the exact bytes of the output. This option cannot be combined with
    /// [`trim_line_ends`](Self::trim_line_ends) or [`slashes`](Self::slashes).
    ///
    /// This option applies to [`assert_text`](Self::assert_text),
    /// [`assert_file`](Self::assert_file) and [`assert_tree`](Self::assert_tree).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // HTTP requires CRLF, so a request that uses LF must not pass.
    /// let request = "GET / HTTP/1.1\r\nHost: example.com\r\n\r\n";
    /// datadir.golden("request.txt").exact().assert_text(request);
    /// ```
    pub fn exact(mut self) -> Self {
        self.spec.options.exact = true;
        self
    }

    /// Ignores trailing spaces and tabs on each line, blank lines at the end, and the final
    /// newline.
    ///
    /// Use this if the output has trailing whitespace that an editor would remove from the golden
    /// file. Combined with [`unordered`](Self::unordered), it ignores all blank lines.
    ///
    /// This option applies to [`assert_text`](Self::assert_text),
    /// [`assert_matches`](Self::assert_matches), [`assert_output`](Self::assert_output),
    /// [`assert_file`](Self::assert_file) and [`assert_tree`](Self::assert_tree).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // The output pads its last column, but table.txt has no trailing spaces.
    /// let table = format!("{:6}{:6}\n{:6}{:<6}\n", "name", "size", "a.txt", 12);
    /// datadir.golden("table.txt").trim_line_ends().assert_text(table);
    /// ```
    pub fn trim_line_ends(mut self) -> Self {
        self.spec.options.leniency.trim_line_ends = true;
        self
    }

    /// Treats `\` as `/`, so that output with paths matches the same golden file on Windows and
    /// Unix.
    ///
    /// This affects the output, the golden file and the values of [`var`](Self::var). An update
    /// stores `/`.
    ///
    /// This option applies to [`assert_text`](Self::assert_text),
    /// [`assert_matches`](Self::assert_matches) and [`assert_output`](Self::assert_output).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // manifest.txt contains "site/index.html\n".
    /// let page = std::path::Path::new("site").join("index.html");
    /// datadir.golden("manifest.txt").slashes().assert_text(format!("{}\n", page.display()));
    /// ```
    pub fn slashes(mut self) -> Self {
        self.spec.options.leniency.slashes = true;
        self
    }

    /// Allows the output to have entries that are not in the golden tree.
    ///
    /// An update does not add the extra entries, unless the golden tree does not exist yet.
    ///
    /// This option applies to [`assert_tree`](Self::assert_tree).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// # let tmp = datadir_runtime::tmp_path!();
    /// std::fs::write(tmp.join("index.html"), "<h1>Home</h1>\n")?;
    /// std::fs::write(tmp.join("about.html"), "<h1>About</h1>\n")?;
    /// // The golden tree contains only index.html, which is the page that this test is about.
    /// datadir.golden("site").allow_extra().assert_tree(&tmp);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn allow_extra(mut self) -> Self {
        self.spec.options.allow_extra = true;
        self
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
