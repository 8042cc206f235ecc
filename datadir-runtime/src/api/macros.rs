//! Macros that create the fixtures in code that cannot use the attribute.

/// Creates a [`DataDir`](crate::DataDir) without the attribute.
///
/// Use this in a helper function, a doctest, a benchmark or a test with `harness = false`. It
/// accepts the [attribute's](macro@crate::datadir) options `copy`, `root`, `golden` and `flat`.
///
/// The macro searches as if the enclosing function were a test. For example, in `fn load` in
/// `tests/cli.rs`, it searches `tests/cli/load/` first. A helper that should search the directories
/// of the calling test must take that test's `&DataDir` instead. A doctest has no stable name, so
/// put its files in the shared root, which is usually `tests/data`.
///
/// Each call has its own temporary directory for copies. That directory is kept or removed by the
/// same rules as for [`tmp_path!`](crate::tmp_path), including the option `scoped`.
///
/// # Panics
///
/// Panics if a `DATADIR_*` environment variable has an invalid value, or if `DATADIR_JOURNAL` is
/// set and the journal cannot be written.
///
/// # Examples
///
/// ```
/// use datadir_runtime::data_dir;
///
/// assert_eq!(data_dir!().read_to_string("greeting.txt"), "Hello\n");
///
/// let copy = data_dir!(copy).path("greeting.txt");
/// std::fs::remove_file(copy)?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[macro_export]
macro_rules! data_dir {
    ($($options:tt)*) => {
        $crate::__fixture!(DataDir, $($options)*)
    };
}

/// Creates a [`TmpPath`](crate::TmpPath) without the attribute.
///
/// Each call creates a new directory that is named after the running test. Without the attribute,
/// datadir cannot see whether the test passes, so the directory is kept. A later `cargo test`
/// removes it, because by default datadir keeps only the temporary files of the last three runs.
///
/// `tmp_path!(scoped)` removes the directory when its last handle is dropped, unless the thread is
/// panicking or `DATADIR_KEEP=all` is set. Use that form in a helper that returns a guard.
///
/// # Panics
///
/// Panics if the directory cannot be created, and in the same cases as
/// [`data_dir!`](crate::data_dir).
///
/// # Examples
///
/// ```
/// let tmp = datadir_runtime::tmp_path!(scoped);
/// let file = tmp.write("a.txt", "");
/// drop(tmp);
/// # if std::env::var_os("DATADIR_KEEP").is_none() {
/// assert!(!file.exists());
/// # }
/// ```
#[macro_export]
macro_rules! tmp_path {
    () => {
        $crate::__fixture!(TmpPath,)
    };
    (scoped $(,)?) => {
        $crate::__fixture!(TmpPath, scoped)
    };
}

/// Creates a [`TmpFactory`](crate::TmpFactory) without the attribute.
///
/// Use this in the helper function that builds some shared data, so that tests only need to call
/// the helper.
///
/// # Panics
///
/// Panics in the same cases as [`data_dir!`](crate::data_dir).
///
/// # Examples
///
/// ```
/// fn corpus() -> std::path::PathBuf {
///     datadir_runtime::tmp_factory!().once("corpus", |dir| {
///         std::fs::write(dir.join("corpus.txt"), "word ".repeat(1000)).unwrap();
///     })
/// }
/// assert_eq!(corpus(), corpus());
/// ```
#[macro_export]
macro_rules! tmp_factory {
    () => {
        $crate::__fixture!(TmpFactory,)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __fixture {
    ($fixture:ident, $($options:tt)*) => {{
        // The type name of this item contains the name of the enclosing function.
        fn here() {}
        $crate::__private::standalone::<$crate::$fixture>(
            $crate::__private::site!(crate = $crate, $($options)*),
            ::core::any::type_name_of_val(&here),
        )
    }};
}
