//! The fixtures, for code that has no attribute.

/// A [`DataDir`](crate::DataDir) where there is no attribute: in a helper, a doctest, a benchmark or a
/// `harness = false` test.
///
/// It takes the attribute's `copy`, `root`, `golden` and `flat` options, and searches as for a test named like
/// the function that it is written in. To search the calling test's folders, pass its `&DataDir` instead.
/// In a doctest, rely on the package's shared root alone.
///
/// Each call has a temporary folder of its own, which stays until the run is pruned. With the option
/// `scoped` it goes sooner, as for [`tmp_path!`](crate::tmp_path).
///
/// ```
/// use datadir_runtime::data_dir;
///
/// assert_eq!(data_dir!().read_to_string("greeting.txt"), "Hello\n");
///
/// let copy = data_dir!(copy).path("greeting.txt");
/// std::fs::remove_file(copy).unwrap();
/// ```
#[macro_export]
macro_rules! data_dir {
    ($($options:tt)*) => {
        $crate::__fixture!(DataDir, $($options)*)
    };
}

/// A [`TmpPath`](crate::TmpPath) where there is no attribute.
///
/// Each call makes a new folder, named after the running test. Nothing tells how the test ends, so the
/// folder stays until the run is pruned.
///
/// With `tmp_path!(scoped)` it goes when its last handle is dropped, unless the thread is panicking or
/// `DATADIR_KEEP=all`. Use that in a helper which returns a guard.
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

/// A [`TmpFactory`](crate::TmpFactory) where there is no attribute, such as in the one helper that
/// knows how to build some shared data.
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
        // Its type's name holds the name of the function around it.
        fn here() {}
        $crate::__private::standalone::<$crate::$fixture>(
            $crate::__private::site!(crate = $crate, $($options)*),
            ::core::any::type_name_of_val(&here),
        )
    }};
}
