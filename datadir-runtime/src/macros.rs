//! The fixtures, for code that has no attribute.

/// A [`DataDir`](crate::DataDir) where there is no attribute: in a helper, a doctest, a benchmark or a
/// `harness = false` test.
///
/// It takes the attribute's `copy` and `root` options, and searches as for a test named like the
/// function that it is written in. To search the calling test's folders, pass its `&DataDir` instead.
/// In a doctest, rely on the package's shared root alone.
///
/// Each call has a temporary folder of its own, which stays until the run is pruned.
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
/// Each call makes a new folder. Nothing tells how the test ends, so the folder stays until the run
/// is pruned.
///
/// ```
/// let tmp = datadir_runtime::tmp_path!();
/// assert_eq!(tmp.read_dir().unwrap().count(), 0);
/// ```
#[macro_export]
macro_rules! tmp_path {
    () => {
        $crate::__fixture!(TmpPath,)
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
