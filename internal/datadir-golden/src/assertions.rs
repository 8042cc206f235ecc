//! The methods of `Golden` that compare the output with the golden file.

use std::path::Path;
use std::process::Output;

use datadir_fs::error::Result;

use crate::builder::Golden;
use crate::check::Check;
use crate::compare::{bytes, closure, files, patterns, text};
use crate::options::Assertion;

impl Golden {
    /// Asserts that `actual` is the same as the text in the golden file.
    ///
    /// CRLF and LF are treated as equal, and the file can be UTF-8, or UTF-16 with a byte-order
    /// mark. The file is not a pattern. To use wildcards, call
    /// [`assert_matches`](Self::assert_matches).
    ///
    /// # Panics
    ///
    /// Unless the golden file is being updated, panics if the text differs, or if the file is
    /// missing or cannot be decoded. See also the [panics that all comparisons share](Self#panics).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // greeting.txt contains "Hello\n". Both kinds of line ending match it.
    /// datadir.golden("greeting.txt").assert_text("Hello\n");
    /// datadir.golden("greeting.txt").assert_text("Hello\r\n");
    /// ```
    #[track_caller]
    pub fn assert_text(self, actual: impl AsRef<str>) {
        let actual = actual.as_ref();
        self.run(Assertion::Text, |check| text::text(&check, actual));
    }

    /// Asserts that `actual` is the same as the golden file, byte for byte.
    ///
    /// Use this for binary output. A mismatch shows the offset of the first byte that differs.
    ///
    /// # Panics
    ///
    /// Unless the golden file is being updated, panics if the bytes differ or the file is missing.
    /// See also the [panics that all comparisons share](Self#panics).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // header.bin contains a magic number, followed by a big-endian version.
    /// let header = [*b"DATA", 2_u32.to_be_bytes()].concat();
    /// datadir.golden("header.bin").assert_bytes(header);
    /// ```
    #[track_caller]
    pub fn assert_bytes(self, actual: impl AsRef<[u8]>) {
        let actual = actual.as_ref();
        self.run(Assertion::Bytes, |check| bytes::bytes(&check, actual));
    }

    /// Asserts that `actual` matches the pattern in the golden file.
    ///
    /// Use this when parts of the output change from run to run. The file is read as in
    /// [`assert_text`](Self::assert_text), and can contain this syntax:
    ///
    /// | Syntax | Matches |
    /// |---|---|
    /// | `[..]` | Any text within a line |
    /// | `...` on a line by itself | Any number of lines, including none |
    /// | `[TMP]` | The path of the test's temporary directory |
    /// | `[NAME]` | The value that was set with [`var`](Self::var) |
    /// | `[[]`, `[.]` | A literal `[` and a literal `.` |
    ///
    /// Everything else is literal text, including a `[NAME]` that is not defined. An update keeps
    /// the lines that still match, with their wildcards.
    ///
    /// # Panics
    ///
    /// Unless the golden file is being updated, panics if the text does not match, or if the file
    /// is missing or cannot be decoded. See also the [panics that all comparisons
    /// share](Self#panics).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // timing.log contains "wrote 3 rows in [..] ms\n".
    /// let start = std::time::Instant::now();
    /// let log = format!("wrote 3 rows in {} ms\n", start.elapsed().as_millis());
    /// datadir.golden("timing.log").assert_matches(log);
    /// ```
    #[track_caller]
    pub fn assert_matches(self, actual: impl AsRef<str>) {
        let actual = actual.as_ref();
        self.run(Assertion::Matches, |check| patterns::matches(&check, actual));
    }

    /// Asserts that the directory `dir` has the same contents as the golden tree.
    ///
    /// Each file is compared as in [`assert_file`](Self::assert_file), and symlinks must have the
    /// same targets. Empty directories are ignored, because Git cannot store them. A mismatch lists
    /// the files that are missing, extra or changed. An update makes the golden tree mirror `dir`,
    /// so it deletes the files that are not in the output. A file such as `.gitkeep` or `.DS_Store`
    /// in the golden tree does not have to be in the output, and is kept.
    ///
    /// # Panics
    ///
    /// Panics if `dir` is not a directory, is the golden tree itself, or contains a FIFO, socket or
    /// device that is not skipped. Unless the golden tree is being updated, also panics if the
    /// trees differ or the golden tree is missing. See also the [panics that all comparisons
    /// share](Self#panics).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// # let tmp = datadir_runtime::tmp_path!();
    /// // The golden tree `site` contains one file, index.html.
    /// std::fs::write(tmp.join("index.html"), "<h1>Home</h1>\n")?;
    /// datadir.golden("site").assert_tree(&tmp);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn assert_tree(self, dir: impl AsRef<Path>) {
        let dir = dir.as_ref();
        self.run(Assertion::Tree, |check| files::tree(&check, dir));
    }

    /// Asserts that the file at `path` is the same as the golden file.
    ///
    /// Use this when the code under test writes its output to disk. Text files are compared as in
    /// [`assert_text`](Self::assert_text). Other files are compared byte for byte, without reading
    /// them into memory. On Unix, the executable bit must also match.
    ///
    /// # Panics
    ///
    /// Panics if `path` is not a file, or is the golden file itself. Unless the golden file is
    /// being updated, also panics if the files differ or the golden file is missing. See also the
    /// [panics that all comparisons share](Self#panics).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// # let tmp = datadir_runtime::tmp_path!();
    /// let path = tmp.join("out.txt");
    /// std::fs::write(&path, "Hello\n")?;
    /// datadir.golden("greeting.txt").assert_file(&path);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn assert_file(self, path: impl AsRef<Path>) {
        let path = path.as_ref();
        self.run(Assertion::File, |check| files::file(&check, path));
    }

    /// Asserts that a program's exit status, stdout and stderr match the golden file.
    ///
    /// The file has this format:
    ///
    /// ```text
    /// status: 2
    /// --- stdout
    /// read [..] files
    /// --- stderr
    /// error: no such file: [TMP]/a.txt
    /// ```
    ///
    /// Each section is a pattern, as in [`assert_matches`](Self::assert_matches). In addition, an
    /// escape such as `[%FF]` matches the byte with that hex value, so the output does not have to
    /// be UTF-8.
    ///
    /// # Panics
    ///
    /// Unless the golden file is being updated, panics if the output does not match, or if the file
    /// is missing or malformed. See also the [panics that all comparisons share](Self#panics).
    ///
    /// # Examples
    ///
    /// ```no_run
    /// # let datadir = datadir_runtime::data_dir!();
    /// use std::process::Command;
    ///
    /// // The stdout section of version.txt is "rustc [..]".
    /// let output = Command::new("rustc").arg("--version").output()?;
    /// datadir.golden("version.txt").assert_output(&output);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[track_caller]
    pub fn assert_output(self, output: &Output) {
        self.run(Assertion::Output, |check| patterns::output(&check, output));
    }

    /// Asserts that the closure `compare` accepts `actual`.
    ///
    /// Use this for a comparison that datadir does not provide, such as comparing images with a
    /// tolerance. The closure receives the bytes of the golden file and then the actual bytes. It
    /// returns `Ok` if they match, and otherwise an error to show in the failure message.
    ///
    /// An update stores `actual` unchanged. It first calls the closure with `actual` as both
    /// arguments, and refuses to store the output if that returns an error.
    ///
    /// # Panics
    ///
    /// Unless the golden file is being updated, panics if the closure returns an error or the file
    /// is missing. See also the [panics that all comparisons share](Self#panics).
    ///
    /// # Examples
    ///
    /// ```
    /// # let datadir = datadir_runtime::data_dir!();
    /// // mean.txt contains "0.333\n".
    /// let mean = (1.0_f64 / 3.0).to_string();
    /// datadir.golden("mean.txt").assert_with(mean, |expected, actual| {
    ///     let expected: f64 = std::str::from_utf8(expected)?.trim().parse()?;
    ///     let actual: f64 = std::str::from_utf8(actual)?.trim().parse()?;
    ///     if (expected - actual).abs() > 0.001 {
    ///         return Err(format!("expected about {expected}, got {actual}").into());
    ///     }
    ///     Ok(())
    /// });
    /// ```
    #[track_caller]
    pub fn assert_with(
        self,
        actual: impl AsRef<[u8]>,
        mut compare: impl FnMut(&[u8], &[u8]) -> Result<(), Box<dyn std::error::Error>>,
    ) {
        let actual = actual.as_ref();
        self.run(Assertion::With, |check| closure::with(check, actual, &mut compare));
    }

    /// Starts a comparison, runs it, and panics at the line of the `assert_` call if it fails.
    #[track_caller]
    pub(super) fn run(&self, assertion: Assertion, compare: impl FnOnce(Check) -> Result<()>) {
        self.spec.test.or_panic(self.spec.start(assertion).and_then(compare));
    }
}
